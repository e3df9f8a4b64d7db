import sys

from cijie.cli.main import main

sys.exit(main())
