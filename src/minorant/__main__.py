import sys

from minorant._cli.main import main

sys.exit(main())
