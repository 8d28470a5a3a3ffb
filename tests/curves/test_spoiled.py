"""No wrong value goes unflagged, and sound beams carry no doubt: on spoiled simulations, and on the shared files."""

import csv

import numpy as np
import pytest
from pytest import approx

import fibrelab
from beams import codes, loads
from fibrelab.model.results import STRENGTHS
from spoilers import SPOILERS, cohesive_beams, doubts, sound_run

RECORDS = """slip-before-lop gauge-slides-off load-not-tared one-of-two-gauges-sticks first-crack-coarse-gauge
    first-crack-preload-cycles mains-hum plain-beam-snaps gauge-falls-off short-last-row-zero
    gauge-saturates-then-unloaded idle-drift reverse-order"""


@pytest.fixture(scope="module")
def beams(shared):
    return cohesive_beams(shared)


@pytest.mark.parametrize("spoil", SPOILERS, ids=lambda spoil: spoil.__name__)
def test_no_value_of_a_spoiled_record_is_wrong_without_being_doubtful_or_missing(beams, spoil):
    for seed in range(61):
        random = np.random.default_rng(seed)
        rates = {} if seed else {"rates": [1000]}
        run = spoil(sound_run(beams, random, teeth=False, **rates), random)
        assert not run.wrong(run.evaluated(seed)), (seed, run.about)


def test_97_percent_of_sound_beams_carry_no_doubt(beams):
    runs = (
        sound_run(beams, np.random.default_rng(seed), *([] if seed > 2 else [[1000]])) for seed in range(300)
    )
    results = [run.evaluated() for run in runs]
    assert all(None not in loads(each) for each in results)
    assert sum(bool(doubts(each)) for each in results) <= 9


@pytest.mark.parametrize("name", RECORDS.split())
def test_the_faulty_records(shared, cli, name):
    folder = shared / "faults" / "records"
    with (folder / "expected.csv").open(encoding="utf-8") as stream:
        (row,) = [each for each in csv.DictReader(stream) if each["file"] == f"{name}.csv"]
    result = fibrelab.SpecimenResult(
        **cli("curve", folder / row["file"], *row["options"].split(), "--json").json
    )
    assert result.status == "valid"
    for strength, load in zip(STRENGTHS, loads(result), strict=True):
        if load is None or strength in result.doubtful:
            assert row["outcome"] == "safe"
        else:
            assert load == approx(float(row[f"F{strength[1:]}_kN"]), rel=0.02)


def specimens(folder):
    return [fibrelab.evaluate_file(file) for file in sorted(folder.glob("B*.csv"))]


def test_beams_without_fibres_have_no_residual_strength(shared):
    assert [loads(each)[1:] for each in specimens(shared / "faults/batches/plain-beams")] == [[0] * 4] * 12


def test_beams_that_were_stopped_early_have_missing_values(shared):
    results = specimens(shared / "faults/batches/weak-beams-stop-early")
    assert [loads(each)[3:] == [None, None] for each in results] == [False] * 9 + [True] * 3
    assert not any(each.doubtful for each in results)


@pytest.mark.parametrize(
    ("name", "column", "width", "depth"),
    [("T1", 6, 303, 99), ("T3", 6, 303, 98), ("T6", 7, 204, 79), ("T9", 7, 301, 100), ("T12", 7, 300, 100)],
)
def test_the_measured_reinforced_beams(shared, name, column, width, depth):
    size = {"width_mm": width, "depth_mm": depth, "span_mm": 1800}
    file, channels = shared / "records" / "bmcs" / f"{name}.csv", {"deflection": [column, column + 1]}
    result = fibrelab.evaluate_file(file, kind="third-point", channels=channels, **size)
    assert not codes(result) & {"unloading", "strength-implausible", "rows-reordered"}
    assert name != "T6" or result.f_e3_MPa == approx(3.97, rel=0.015)


def test_the_examples_carry_no_doubt(root):
    files = list((root / "raw_data").rglob("[BT]*.csv"))
    assert len(files) > 30
    for file in files:
        result = fibrelab.evaluate_file(file, kind="third-point" if file.name[0] == "T" else "notched")
        assert (result.status, result.doubtful) == ("valid", ()), file
