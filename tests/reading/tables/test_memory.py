"""The limits, scaled down. benchmarks/memory.py runs them at their full size."""

import random
import tracemalloc

import numpy as np
import pytest

from beams import codes
from fibrelab.model.finding import FibrelabError
from fibrelab.reading import limits
from fibrelab.reading.tables import delimited
from fibrelab.reading.tables.formats import read_tables
from fibrelab.reading.tables.stack import Stack

ROWS, COLUMNS = 20_000, 15
TABLE_BYTES = 8 * ROWS * (COLUMNS + 1)
NAMES = "Time (s),Load (kN),CMOD (mm)" + ",Other" * (COLUMNS - 3) + "\n"


def record(row="{0},{1},{2}", spare=",1.5", rows=range(ROWS)):
    return "".join(row.format(each, 9.5, each / 5000) + spare * (COLUMNS - 3) + "\n" for each in rows)


@pytest.fixture
def peak(monkeypatch):
    monkeypatch.setattr(delimited, "_CHUNK_BYTES", 8192)
    tracemalloc.start()
    yield lambda: tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()


SHAPES = {
    "plain": (record, 1),
    "last row cut short": (lambda: record() + "20000,9.5", 1),
    "decimal commas": (lambda: record().replace(",", ";").replace(".", ","), 1),
    "quoted": (lambda: record('"{0}","{1}","{2}"', ',"1.5"'), 1),
    "quoted lines": (lambda: "".join(f'"{line}"\n' for line in record().splitlines()), 1),
    "time stamps": (lambda: record("2026-03-30 10:00:00,{1},{2}"), 1),
    "headers and messages": (
        lambda: NAMES.join(
            record(rows=range(at, at + 1000)) + "Paused\n" + record(rows=range(at + 1000, at + 2000))
            for at in range(0, ROWS, 2000)
        ),
        2,
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_readings_stand_in_memory_once_or_twice_where_blocks_are_joined(shape, request):
    text, copies = SHAPES[shape]
    data = (NAMES + text()).encode()
    peak = request.getfixturevalue("peak")
    (table,) = read_tables("B1.csv", data)
    assert len(table.lines) >= ROWS
    assert peak() < (copies + 0.5) * TABLE_BYTES


def test_too_many_cells_are_refused_before_they_are_held(monkeypatch, request):
    monkeypatch.setattr(limits, "CELLS", ROWS * COLUMNS // 10)
    data = (NAMES + record()).encode()
    peak = request.getfixturevalue("peak")
    with pytest.raises(FibrelabError, match="cells or more"):
        delimited.read_runs("B1.csv", data, None)
    assert peak() < 0.3 * TABLE_BYTES


@pytest.mark.parametrize("limit", ["BLOCKS", "TEXT_CELLS"])
def test_too_much_text_between_the_readings_is_refused(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 20)
    with pytest.raises(FibrelabError) as refusal:
        read_tables("B1.csv", ((NAMES + record(rows=range(5))) * 21).encode())
    assert codes(refusal.value) == {"input-too-large"}


@pytest.mark.parametrize("seed", range(10))
def test_rows_of_unequal_length_are_fitted_in_place(seed):
    pick, stack, expected = random.Random(seed).choice, Stack(), []
    for _ in range(12):
        rows, width = pick([1, 30, 1500]), pick([2, 4, 4, 7])
        values = len(expected) + np.arange(rows * width, dtype=float).reshape(rows, width)
        stack.add(values, np.arange(rows))
        expected += [[np.nan] * 4 if width > 4 else row + [np.nan] * (4 - width) for row in values.tolist()]
    np.testing.assert_array_equal(stack.finished(4)[0], expected)
