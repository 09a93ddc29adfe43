"""Run the command line as ``python -m dominance``."""

import sys

from dominance.cli import main

if __name__ == "__main__":
    sys.exit(main())
