from scotm._cli.main import main

raise SystemExit(main())
