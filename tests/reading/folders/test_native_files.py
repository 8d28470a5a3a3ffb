"""Zwick's own files, alone and beside their exports."""

import gzip
from pathlib import Path

import pytest

from beams import codes, message
from fibrelab.evaluation.batch import evaluate
from fibrelab.reading.folders.source import find_batches, load_source
from layouts import HEADER, body, read

NATIVE, EXPORT = gzip.compress(b"\xaf\xbe\xad\xde" + bytes(range(256))), (HEADER + body()).encode()


def folder(*names, sheet=None):
    for name in names:
        (path := Path("all", name)).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(EXPORT if name.endswith(".csv") else NATIVE)
    if sheet:
        Path("all/specimens.csv").write_text(sheet)
    return "all"


def results(*names, **options):
    return evaluate(load_source(folder(*names, **options))).results


@pytest.mark.parametrize("name", ["B1.zs2", "B1.ZSE", "B1.csv"])
def test_it_is_refused_with_advice(name):
    assert "In testXpert, export" in read(NATIVE, name).reason


@pytest.mark.parametrize("sheet", [None, "specimen\nB1\nB2\n"])
def test_a_beam_with_no_export_fails_and_one_with_an_export_does_not(sheet):
    one, two = results("B1.zs2", "B1.csv", "B2.zs2", sheet=sheet).specimens
    assert (one.status, two.status) == ("valid", "failed") and "Zwick" in two.reason


def test_the_file_of_a_series_beside_its_exports_is_told_and_fails_nothing():
    found = results("order 41.zs2", "B1.csv")
    assert found.complete and "order 41.zs2" in message(found, "file-ignored")


def test_one_that_the_sheet_does_not_list_is_told():
    assert "record-unlisted" in codes(results("B1.csv", "B2.zs2", sheet="specimen\nB1\n"))


def test_a_folder_of_them_is_a_batch_unless_it_lies_among_the_exports():
    found = find_batches([folder("a/B1.csv", "a/raw/B1.zs2", "b/B1.zs2")])
    assert [each.as_posix() for each in found] == ["all/a", "all/b"]
