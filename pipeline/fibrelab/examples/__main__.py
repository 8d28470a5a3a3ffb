"""`python -m fibrelab.examples raw_data` writes the simulated batches and the project anew."""

import sys
from pathlib import Path

from fibrelab.examples.batches import RAW_DATA
from fibrelab.examples.tunnel import RAW_DATA_DAY, tunnel
from fibrelab.files import write_whole

for batch, make in (RAW_DATA | {"tunnel": lambda: tunnel(RAW_DATA_DAY)}).items():
    for name, content in make().items():
        write_whole(Path(sys.argv[1], batch, name), content)
