import sys

from sleepweb.cli import main

sys.exit(main())
