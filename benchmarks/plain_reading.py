"""The least that any program must do with a folder of batches: read each record."""

import sys
from pathlib import Path

import pandas as pd

for path in Path(sys.argv[1]).glob("*/B*.csv"):
    pd.read_csv(path, skiprows=1)
