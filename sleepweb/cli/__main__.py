"""Lets `python -m sleepweb.cli` run the command."""

import sys

from sleepweb.cli import main

sys.exit(main())
