from scotm._cli import main

raise SystemExit(main())
