"""`python -m fibrelab_flows` is the `fibrelab-flows` command."""

import sys

from fibrelab_flows.cli import main

if __name__ == "__main__":
    sys.exit(main())
