from scotm._command.cli.main import main

raise SystemExit(main())
