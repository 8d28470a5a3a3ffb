"""The sheet's columns that settle a doubt."""

from pathlib import Path

import pytest

import fibrelab
from beams import codes, write_batch
from fibrelab.evaluation.beam import evaluate_beam
from fibrelab.model.batch import Specimen
from fibrelab.model.settings import Settings


def first_beam(header, cells):
    sheet = f"specimen,{header}\nB1,{cells}\nB2\nB3\n"
    return fibrelab.evaluate(write_batch(Path("batch"), {"specimens.csv": sheet})).specimens[0]


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [
        ("load_zero_kN", "0.2", "no reason"),
        ("load_zero_kN,correction", "0.2,yes", "no reason"),
        ("load_zero_kN,correction", "3000,Not tared", "-100 to 100 kN"),
        ("slip_mm,correction", "0.2,It slipped", "its place and its size"),
        ("f_R1_MPa,valid_to_mm,correction", "4,2,It fell off", "no record to correct"),
    ],
)
def test_a_correction_needs_its_figures_a_record_and_a_reason(header, cells, cause):
    beam = first_beam(header, cells)
    assert (beam.status, beam.f_R1_MPa) == ("failed", None)
    assert "specimens.csv, line 2" in beam.reason
    assert cause in beam.reason


def test_a_correction_under_a_misspelt_heading_leaves_the_beam_in_doubt():
    beam = first_beam("load_zero,correction", "0.4,Not tared")
    assert (codes(beam, "warning"), len(beam.doubtful)) == ({"correction-empty"}, 5)


@pytest.mark.parametrize("heading", ["slump_mm", "accepted", "corrections", "valid to"])
def test_a_laboratorys_own_column_of_a_like_name_is_passed_over(heading):
    beam = first_beam(heading, "120")
    assert (beam.status, beam.accepted, beam.correction) == ("valid", None, None)


@pytest.mark.parametrize(
    "text",
    [
        "yes",
        "x",
        "?",
        "ok?",
        "not accepted",
        "Not yet checked",
        "rejected",
        "Fail: noisy",
        "pending",
        "TBD",
        "to check",
    ],
)
def test_a_note_that_settles_nothing_is_no_acceptance(text):
    assert first_beam("accept", text).accepted is None


@pytest.mark.parametrize(
    "text", ["No slip on the video", "Not a slip but a crack", "Failed fibres seen", "Geprüft"]
)
def test_a_reason_is_one(text):
    assert first_beam("accept", text).accepted == text


def test_a_correction_with_its_figure_and_its_reason_leaves_no_doubt():
    beam = first_beam("valid_to_mm,correction", "3.9,It fell off")
    assert (beam.status, beam.doubtful) == ("valid", ())


@pytest.mark.parametrize(
    ("header", "cells", "status"),
    [("exclude", "Dropped", "excluded"), ("crack_outside_notch", "yes", "rejected")],
)
def test_a_beam_that_is_set_aside_needs_no_sound_record(header, cells, status):
    files = {"specimens.csv": f"specimen,{header}\nB1,{cells}\nB2\nB3\n", "B1.csv": "nothing"}
    results = fibrelab.evaluate(write_batch(Path("batch"), files))
    beam = results.specimens[0]
    assert (beam.status, codes(beam, "error"), results.complete) == (status, set(), True)


def test_a_missing_value_is_not_also_doubtful():
    sheet = "specimen,f_R1_MPa,f_R3_MPa,correction\nA1,4,4,Not tared\n"
    results = fibrelab.evaluate(write_batch(Path("batch"), {"specimens.csv": sheet}, beams=0))
    assert results.specimens[0].doubtful == ("f_R1", "f_R3")


def test_typed_strengths_are_no_results_of_a_third_point_test():
    settings = Settings(
        id="batch",
        kind="third-point",
        mix={"id": "M"},
        geometry={"width_mm": 150, "depth_mm": 150, "span_mm": 450},
    )
    beam, _ = evaluate_beam(Specimen("A1", strengths={"f_R1": 4}), settings)
    assert (beam.status, codes(beam, "error")) == ("failed", {"kind-mismatch"})
