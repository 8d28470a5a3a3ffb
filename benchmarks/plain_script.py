"""What an engineer would write for one batch: no checks, no statistics, no report and no registry."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

plt.switch_backend("agg")
together, everything = plt.subplots()
for path in sorted(Path(sys.argv[1]).glob("B*.csv")):
    record = pd.read_csv(path, skiprows=1)
    load, cmod = record["Load (kN)"], record["CMOD (mm)"]
    print(path.stem, load[cmod <= 0.05].max(), np.interp([0.5, 1.5, 2.5, 3.5], cmod, load))
    figure, axes = plt.subplots()
    axes.plot(cmod, load)
    axes.set(title=path.stem, xlabel="CMOD (mm)", ylabel="Load (kN)")
    figure.savefig(f"{path.stem}.png")
    plt.close(figure)
    everything.plot(cmod, load)
together.savefig("all.png")
