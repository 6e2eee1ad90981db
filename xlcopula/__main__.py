from xlcopula.cli import main

raise SystemExit(main())
