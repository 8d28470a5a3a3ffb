"""One known curve, and ways to write it."""

import io
from pathlib import Path

import openpyxl

import fibrelab
from beams import NOMINAL, readings

ROWS = [tuple(map(float, row)) for row in zip(*readings(), strict=True)]
OTHER_ROWS = [(time, 0.5 * load, cmod) for time, load, cmod in ROWS[:1780]]
HEADER = "Time (s),Load (kN),CMOD (mm)\n"


def body(template="{t:.1f},{f:.4f},{c:.5f}", rows=ROWS):
    return "".join(
        template.format(t=t, f=f, n=1e3 * f, c=c, um=1e3 * c, i=i) + "\n"
        for i, (t, f, c) in enumerate(rows, 1)
    )


def read(content, name="B1.csv", **options):
    """The tests run in a folder of their own."""
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return fibrelab.evaluate_file(name, **(NOMINAL | options))


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
