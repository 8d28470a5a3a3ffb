"""Prints the peak memory for simulated records at the limits of `reading/limits.py`, under a cap of 4 GB.

python benchmarks/memory.py [--share 0.1] [SHAPE ...]

The share scales the number of rows. It needs Linux, and 3 GB of disk.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fibrelab.examples.batches import beams_through
from fibrelab.examples.simulation import simulate
from fibrelab.reading import limits

CAP_BYTES = 4_000_000_000
ROWS_AT_ONCE = 10_000
CAPPED = f"""
import atexit, resource, runpy, sys
resource.setrlimit(resource.RLIMIT_AS, ({CAP_BYTES}, {CAP_BYTES}))
atexit.register(lambda: print(open("/proc/self/status").read(), file=sys.stderr))
runpy.run_module("fibrelab", run_name="__main__")
"""


@dataclass(frozen=True)
class Shape:
    row: str = "{0:.5f},{1:.4f},{2:.6f}"
    """The time in seconds, the load and the CMOD; then the hour, the minute and the second."""
    spare: str = ",1.2345"
    spares: int = 0
    end: str = "\n"
    decimal_commas: bool = False
    header_every: int = limits.ROWS


SHAPES = {
    "narrow": Shape(),
    "long": Shape(spare=",1.234", spares=12),
    "wide": Shape(spare=",1.234", spares=997),
    "commas-crlf": Shape(spare=",1.234", spares=12, end="\r\n", decimal_commas=True),
    "quoted": Shape('"{0:.5f}","{1:.4f}","{2:.6f}"', ',"1.234"', 8),
    "stamps": Shape("2026-03-30 {3:02.0f}:{4:02.0f}:{5:08.5f},{1:.4f},{2:.6f}", ",1.23", 11),
    "blocks": Shape(spare=",1.234", spares=12, header_every=ROWS_AT_ONCE),
}


def write(path: Path, shape: Shape, share: float) -> int:
    """As many rows as the limits allow. The last is cut short, as by a logger that was stopped."""
    ((_, beam),) = beams_through(5, [4], [3], 0)
    readings = simulate(beam, 0)
    time, load, cmod = readings.time, readings.load / 1e3, readings.displacement
    marks = str.maketrans(",.", ";,") if shape.decimal_commas else {}
    names = ["Time (s)", "Load (kN)", "CMOD (mm)", *(f"Ch {each}" for each in range(shape.spares))]
    header, spares = ",".join(names) + shape.end, shape.spare * shape.spares + shape.end
    length = len(shape.row.format(1000, 10, 1, 0, 0, 0) + spares)
    rows = int(0.999 * share * min(limits.ROWS, limits.CELLS / len(names), limits.FILE_BYTES / length))
    noise = np.random.default_rng(0)
    with path.open("w", encoding="ascii", newline="") as stream:
        for start in range(0, rows, ROWS_AT_ONCE):
            at = np.arange(start, min(start + ROWS_AT_ONCE, rows)) * time[-1] / rows
            loads = np.interp(at, time, load) + noise.normal(0, 0.005, len(at))
            gauge = np.interp(at, time, cmod) + noise.normal(0, 0.0001, len(at))
            cells = np.column_stack([at, loads, gauge, at // 3600, at // 60 % 60, at % 60]).tolist()
            text = "".join(shape.row.format(*each) + spares for each in cells)
            stream.write((header * (start % shape.header_every == 0) + text).translate(marks))
        stream.write(shape.row.format(*cells[-1]).translate(marks))
    return rows


def measured(command: list[str], folder: Path, size: int) -> str:
    """The command reports its own peaks as it ends, so none is missed."""
    ended = subprocess.run(
        [sys.executable, "-c", CAPPED, *command], cwd=folder, capture_output=True, text=True, check=False
    )
    if ended.returncode:
        return f"FAILED: {(ended.stdout + ended.stderr.partition('Name:')[0])[-400:]}"
    mapped, resident = (1024 * int(each) for each in re.findall(r"Vm(?:Peak|HWM):\s*(\d+)", ended.stderr))
    return f"{resident / 1e9:.2f} GB resident, {resident / size:.1f} x the file; {mapped / 1e9:.2f} GB of the cap"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", nargs="*", help=", ".join(SHAPES))
    parser.add_argument("--share", type=float, default=1.0)
    given = parser.parse_args()
    if set(given.shapes) - set(SHAPES):
        parser.error(f"The shapes are {', '.join(SHAPES)}.")
    for name in given.shapes or SHAPES:
        with tempfile.TemporaryDirectory() as scratch:
            record = Path(scratch) / "batch" / "B1.csv"
            record.parent.mkdir()
            rows, size = write(record, SHAPES[name], given.share), record.stat().st_size
            print(f"{name}: {rows:,} rows, {size / 1e9:.2f} GB", flush=True)
            for command in (["curve", str(record)], ["run", str(record.parent)]):
                print(f"  {command[0]:6}{measured(command, Path(scratch), size)}", flush=True)
