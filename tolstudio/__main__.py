"""`python -m tolstudio`."""

from tolstudio.cli.main import main

raise SystemExit(main())
