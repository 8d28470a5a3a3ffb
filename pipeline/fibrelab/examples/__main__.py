"""`python -m fibrelab.examples raw_data` writes the simulated batches anew."""

import sys
from pathlib import Path

from fibrelab.examples.batches import RAW_DATA
from fibrelab.files import write_whole

for batch, make in RAW_DATA.items():
    for name, content in make().items():
        write_whole(Path(sys.argv[1], batch, name), content)
