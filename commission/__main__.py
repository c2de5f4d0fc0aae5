import sys

from commission.cli.main import main

sys.exit(main())
