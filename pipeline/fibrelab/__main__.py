"""`python -m fibrelab`, for where the scripts folder is not on the path."""

import sys

from fibrelab.cli import main

if __name__ == "__main__":
    sys.exit(main())
