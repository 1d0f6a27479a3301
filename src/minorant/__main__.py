import sys

from minorant._interfaces.cli import main

sys.exit(main())
