"""What the report says of its own limits."""

from dataclasses import replace

import pytest

from fibrelab.model.classes import requirement
from fibrelab.model.finding import error, warning
from fibrelab.model.results import SpecimenResult
from fibrelab.reporting.batch import cells
from fibrelab.reporting.outputs import render
from reporting.made import ISSUE, beam, evaluation, missing, pdf_pages, report_text, unnotched_beam

THREE = evaluation().results.specimens


def test_what_was_not_supplied_is_shown_so():
    labels = ("Laboratory", "Customer", "Date of casting", "Age at testing", "Curing", "Departures stated")
    phrases = [f"{label} not supplied" for label in labels]
    assert missing(report_text(evaluation()), *phrases, "No measurement uncertainty is stated") == []


def test_beams_that_do_not_count_stay_with_their_reasons():
    beams = [
        *THREE,
        beam("B4", 1.0, status="excluded", reason="Dropped before the test"),
        SpecimenResult(
            id="B5", file="B5.csv", status="failed", findings=[error("c", "B5.csv: no CMOD channel.")]
        ),
    ]
    phrases = (
        "provisional, because the evaluation failed for B5",
        "5 in all: 3 valid, 1 excluded, 1 failed",
        "B4 (excluded) 4.8 1.0",
        "B4 Excluded, and not counted. Dropped before the test",
        "B5 Could not be evaluated. B5: no CMOD channel.",
    )
    assert missing(report_text(evaluation(beams)), *phrases) == []


def test_assumed_dimensions_are_not_passed_off_as_measured():
    assumed = beam("B1", 5, findings=[warning("geometry-assumed", "Nominal geometry.")])
    assert missing(report_text(evaluation([assumed])), "Geometry assumed.", "B1 150.0* 125.0* 500.0*") == []


def test_departures_stand_apart_from_other_findings():
    beams = [
        beam("B1", 5, findings=[warning("curing-short", "It departs."), warning("outlier", "It is odd.")])
    ]
    departures = (
        report_text(evaluation(beams)).partition("Departurefromthestandard")[2].partition("Remark")[0]
    )
    assert missing(departures, "B1 It departs.", "It is odd.") == ["It is odd."]


def test_many_warnings_leave_the_curves_on_page_one():
    many = [warning(f"kind-{n}", f"Warning {n} is a long one. " * 8) for n in range(9)]
    first = pdf_pages(render(evaluation(findings=many, simulated=True), ["pdf"])["report.pdf"])[0]
    assert (
        missing(first, "Warning 0", "more stand under Departures and remarks", "The mean and the envelope")
        == []
    )


def test_an_amendment_names_what_it_replaces_and_why():
    amended = ISSUE.model_copy(update={"replaces": "TR-2026-0003", "changes": "Width of B2 corrected"})
    phrases = ("Amended test report", "replaces report TR-2026-0003", "What changed: Width of B2 corrected")
    assert missing(report_text(evaluation(), amended), *phrases) == []


@pytest.mark.parametrize(
    ("count", "specified", "verdict"),
    [(3, "R14/R33", "Conforms to"), (3, "5a", "Does not conform to"), (2, "R11", "No verdict on")],
)
def test_the_verdict(count, specified, verdict):
    text = report_text(evaluation(THREE[:count], specification={"specified_class": specified}))
    assert missing(text, f"{verdict} the specified class") == []


def test_a_value_just_under_a_limit_is_never_printed_on_it():
    beams = [beam(f"B{n}", 3.9999) for n in range(3)]
    made = evaluation(beams, specification={"specified_class": "R14"}, report={"form": "full"})
    assert missing(report_text(made), "fR1k = 3.99 < 4.00 MPa", "3.99 4.00 −0.01 not met") == []


@pytest.mark.parametrize(
    ("value", "limit", "printed"),
    [(3.531, 3.534, "3.54"), (3.538, 3.536, "3.53"), (5, 1.875, "1.88"), (2, 2, "2.00")],
)
def test_a_printed_limit_never_contradicts_the_verdict(value, limit, printed):
    assert cells.limit(requirement("", "", value, limit, "")) == printed


def test_polymer_fibres_have_an_indicative_annex_l_class():
    text = report_text(evaluation(mix={"id": "M", "fibre_type": "polymer"}))
    assert missing(text, "indicative for polymer fibres") == []


def test_unnotched_beams_get_statistics_and_no_class():
    made = evaluation(
        [unnotched_beam(f"T{n}", 5 + n) for n in range(3)], kind="third-point", report={"form": "full"}
    )
    text = "".join(pdf_pages(render(made, ["pdf"], ISSUE)["report.pdf"]))
    # 6 - 1.89 x 1 = 4.11
    phrases = ("T0 37.50 4.00 5.00 3.10 62 31.4", "T0 70.0 4.3 8.1 15.2", "Characteristic 4.00 4.11 2.54")
    assert missing(text, *phrases, "no EN 14651 class", "ASTM C1018, known at second hand") == []
    unwanted = ["Annex L class", "MC2010", "Classes and margins", "in accordance with EN 14651"]
    assert missing(text, *unwanted) == unwanted


@pytest.mark.parametrize(
    "beams", [[], [SpecimenResult(id="B1", status="failed")]], ids=["no beam", "all failed"]
)
@pytest.mark.parametrize("kind", ["notched", "third-point"])
def test_a_batch_without_a_value_still_gets_its_files(beams, kind):
    files = render(evaluation(beams, kind=kind), ["pdf", "xlsx"])
    assert missing("".join(pdf_pages(files["report.pdf"])), "0 valid", "There are no curves") == []


def test_a_class_of_the_model_code_comes_with_the_condition_that_it_misses():
    weak = [beam(f"B{n}", 1.5) for n in range(3)]  # 1.5 MPa is under 0.4 of f_Lk = 4.8 MPa.
    said = "1.50 MPa does not exceed the 1.92 MPa that the Model Code 2010, 5.6.3, asks"
    first = pdf_pages(render(evaluation(weak, report={"classes": ["mc2010"]}), ["pdf"])["report.pdf"])[0]
    assert missing(first, said) == []
    assert missing(report_text(evaluation(weak, report={"classes": ["ss674"]})), said) == [said]


def test_a_verdict_keeps_its_cautions_where_the_classes_of_its_code_are_not_given():
    beams = [*THREE, beam("B4", 1.0, status="excluded", reason="Low")]
    settings = {"mix": {"id": "M", "fibre_type": "polymer"}, "specification": {"specified_class": "3c"}}
    made = evaluation(beams, report={"classes": []}, **settings)
    of_all = {"classes_of_all_beams": {"ss674": None, "annex_l": "1a", "mc2010": None}}
    text = report_text(replace(made, results=made.results.model_copy(update=of_all)))
    assert (
        missing(text, "the classes would be: Annex L 1a.", "for polymer fibres its class is indicative") == []
    )


def test_like_findings_are_shortened_but_no_outlier_is():
    def found(n):
        return [warning("unloading", f"Unloaded at {n} mm."), warning("outlier", f"Beam B{n} is out by {n}.")]

    text = report_text(evaluation([beam(f"B{n}", 5, findings=found(n)) for n in (1, 2, 3)]))
    phrases = ("• B1: Unloaded at 1 mm. Likewise B2 and B3, with other figures.", "Beam B3 is out by 3.")
    assert missing(text, *phrases, "Unloaded at 2") == ["Unloaded at 2"]
