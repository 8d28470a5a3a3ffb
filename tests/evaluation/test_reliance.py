"""One function decides whether a series may be relied on, and the verdict, approval, issue and QA all follow it."""

import ast
from pathlib import Path

import pytest
from pytest import approx

import fibrelab
from beams import GEOMETRY, message, write_batch
from fibrelab.evaluation.reliance import reliance
from fibrelab.model.finding import warning
from fibrelab.model.results import SpecimenResult
from projects import FAIL, FEW, PASS, PRODUCTION, Site, verdicts
from stored_batches import refused

SPECIFIED = '[mix]\nid = "M"\n[specification]\nspecified_class = "R12/R32"\n'
HEADER = "specimen,f_R1_MPa,f_R3_MPa,f_R4_MPa,width_mm,accept,exclude\n"
SOUND = "A1,4.0,4.0,3.0,150\nA2,4.5,4.5,3.5,150\nA3,5.0,5.0,4.0,150\n"


def run(rows, header=HEADER, beams=0):
    files = {"specimens.csv": header + rows}
    folder = write_batch(Path("batch"), files, beams=beams, settings=SPECIFIED + GEOMETRY)
    (outcome,) = fibrelab.run(folder, formats=[])
    return outcome.results


def assert_unusable(results, *codes):
    assert results.provisional
    assert "values-doubtful" in {each.code for each in results.findings}
    assert {results.conformity.conforms, *(each.met for each in results.conformity.requirements)} == {None}
    with fibrelab.Registry() as registry:
        assert registry.material("M@1").provisional
        assert registry.batches()[0].provisional
        assert "provisional" in fibrelab.design_parameters(registry.material("M@1"), "ss674").label
        with refused(*codes, "values-doubtful"):
            registry.approve("M@1", by="Engineer")
        with refused(*codes, "values-doubtful"):
            fibrelab.issue_report(registry, "batch", by="Manager")


def assert_usable(results):
    assert not results.provisional
    with fibrelab.Registry() as registry:
        assert not registry.approve("M@1", by="Engineer").provisional
        assert not registry.batches()[0].provisional


@pytest.mark.parametrize(
    ("row", "codes"),
    [
        ("A4,4.5,4.5,3.5,105.4", ()),
        ("A4,4.5,,3.5,150", ()),
        ("A4,4.5,4.5,,150", ()),
        ("A4,4.5,4.5,3.5,105.4,yes", ()),
        ("A4,4.5,4.5,3.5,105.4,no", ()),
        ("A4,4.5,four,3.5,150", ("record-failed",)),
        ("A4,4.5,four,3.5,150,Looked at", ("record-failed",)),
    ],
)
def test_an_open_doubt_or_a_missing_value_stops_every_use(row, codes):
    results = run(f"{SOUND}{row}\n")
    assert results.classes.ss674.designation == "R13/R33"
    assert_unusable(results, *codes)


@pytest.mark.parametrize(
    "row", ["", "A4,4.5,4.5,3.5,105.4,Cast in a narrow mould", "A4,4.5,,,105.4,,Dropped"]
)
def test_a_reason_settles_it(row):
    results = run(f"{SOUND}{row}\n")
    assert results.conformity.conforms
    assert_usable(results)


def test_an_accepted_value_stays_listed_as_doubtful():
    beam = run(f"{SOUND}A4,4.5,4.5,3.5,105.4,Narrow mould\n").specimens[3]
    assert (beam.doubtful, beam.accepted) == (("f_R1", "f_R3", "f_R4"), "Narrow mould")


def test_accepting_a_beam_without_a_value_does_not_let_the_others_speak_for_it():
    results = run(f"{SOUND}A4,4.5,,,150,The machine stopped\n")
    assert results.statistics["f_R1"].characteristic_MPa == approx(4.5 - 1.83 * (0.5 / 3) ** 0.5)
    assert (results.statistics["f_R3"].characteristic_MPa, results.conformity.conforms) == (None, None)
    assert not results.provisional
    assert "f_R3 and f_R4" in message(results, "characteristic-withheld")


def test_a_value_that_no_beam_has_is_no_doubt():
    assert_usable(run("A1,4,4\nA2,4.5,4.5\nA3,5,5\n"))


@pytest.mark.parametrize(("typed", "provisional"), [("3.2,2.9", False), ("3.2,", True)])
def test_typed_beams_beside_records_need_only_what_a_class_needs(typed, provisional):
    assert run(f"B1\nB2\nB3,{typed}\n", beams=2).provisional == provisional


def test_no_reason_makes_one_record_count_twice():
    folder = write_batch(Path("batch"), settings=SPECIFIED + GEOMETRY)
    (folder / "B4.csv").write_bytes((folder / "B1.csv").read_bytes())
    results = run("".join(f"B{n},,,,,Looked at\n" for n in range(1, 5)), beams=3)
    assert_unusable(results, "duplicate-record")


@pytest.mark.parametrize(
    ("sizes", "doubtful"),
    [
        (["150,125,500", "105.4,125,500", "150,125,500"], [False, True, False]),
        (["150,150,500"] * 3, [True] * 3),
        (["125,150,500"] * 3, [True] * 3),
        (["150,125,450"] * 3, [True] * 3),
        (["153.5,122,500", "147,128,503", "150,125,497"], [False] * 3),
        (["100,83,300"] * 3, [False] * 3),
        (["100,83,300", "110,83,300", "100,83,300"], [False, True, False]),
    ],
)
def test_a_dimension_far_from_the_standard_or_from_the_others_is_a_doubt(sizes, doubtful):
    rows = "".join(f"A{n},4,4,{each}\n" for n, each in enumerate(sizes))
    results = run(rows, "specimen,f_R1_MPa,f_R3_MPa,width_mm,hsp_mm,span_mm\n")
    assert [bool(each.doubtful) for each in results.specimens] == doubtful


@pytest.mark.parametrize(
    ("rows", "verdict"),
    [
        ("E1,P1,4.4,4.6,4,105.4,\n", FEW),
        ("E1,P1,4.4,2.0,4,105.4,\n", FEW),
        ("E1,P1,4.4,4.6,4,105.4,Narrow mould\n", PASS),
        ("E1,P1,4.4,2.0,4,105.4,Narrow mould\n", FAIL),
        ("E1,P1,4.4,4.6,,150,\nE2,P2,4.5,4.7,4,150,\n", FEW),
        ("E1,P1,4.4,2.0,,150,\nE2,P2,4.5,4.7,4,150,\n", FAIL),
    ],
)
def test_a_beam_in_doubt_passes_no_pour_and_holds_up_no_other(rows, verdict):
    header = "specimen,pour,f_R1_MPa,f_R3_MPa,f_R4_MPa,width_mm,accept\n"
    assert verdicts(Site().add_batch("more", rows, PRODUCTION, header).check()) == [verdict, PASS]


def test_the_terminal_marks_values_and_classes_and_gives_no_verdict(cli):
    run(f"{SOUND}A4,4.5,4.5,3.5,105.4\n")
    ended = cli("run", "batch", "--formats", "json")
    assert ended.status == 3
    for words in ("?4.5", "Provisional classes", "no verdict"):
        assert words in ended.out
    assert "meets" not in ended.out
    assert "provisional" in cli("registry", "list").out


def test_beams_that_stop_early_give_no_verdict(shared):
    results = fibrelab.evaluate(shared / "faults/batches/weak-beams-stop-early")
    assert (results.provisional, results.conformity.conforms) == (True, None)


def test_a_warning_that_does_not_say_casts_doubt_on_every_strength():
    assert warning("new-check", "Something is odd.").casts_doubt_on("f_R3")
    assert not warning("new-check", "Something is odd.", doubts=["f_L"]).casts_doubt_on("f_R3")


def test_every_warning_on_a_beam_says_what_it_casts_doubt_on():
    package = Path(fibrelab.__file__).parent
    parts = ("reading/channels/*.py", "curves/*.py", "procedures/**/*.py", "validation/plausibility.py")
    of_a_batch = ("check_history", "check_scope")
    calls = [
        (f"{path.name}, line {node.lineno}", {each.arg for each in node.keywords})
        for part in (*parts, "validation/dimensions.py", "evaluation/beam.py", "evaluation/record.py")
        for path in package.glob(part)
        for function in ast.parse(path.read_text(encoding="utf-8")).body
        if getattr(function, "name", "") not in of_a_batch
        for node in ast.walk(function)
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "warning"
    ]
    assert len(calls) > 15
    assert [place for place, keywords in calls if "doubts" not in keywords] == []


def test_a_known_variation_counts_against_every_beam_only_if_it_is_plainly_too_low():
    # 3, 4 and 5 MPa vary by 25 %.
    beams = [SpecimenResult(id=f"B{n}", f_R1_MPa=n) for n in (3, 4, 5)]
    assert not reliance(beams, "notched", known_cov=0.25).objections
    against = reliance(beams, "notched", known_cov=0.05).against("B4")
    assert [each.code for each in against] == ["known-cov-too-low"]


@pytest.mark.parametrize(
    ("other", "provisional"),
    [
        ({"f_R3_MPa": 4}, True),
        ({"f_R2_MPa": 4}, True),
        ({"f_R2_MPa": 4, "status": "excluded"}, False),
        ({"f_eq2_MPa": 4}, False),
    ],
)
def test_a_record_needs_the_main_strengths_of_the_other_valid_beams(other, provisional):
    beams = [
        SpecimenResult(id=name, read_from="cmod", f_R1_MPa=4, **more)
        for name, more in (("A", {}), ("B", other))
    ]
    assert reliance(beams, "notched").provisional == provisional


def test_a_typed_beam_needs_what_the_other_typed_beams_have():
    assert run("A1,4,4,5\nA2,4.5,4.5,5\nA3,5,5,\n", "specimen,f_R1_MPa,f_R3_MPa,f_L_MPa\n").provisional


def test_no_reason_makes_a_slipped_decimal_mark_a_strength():
    rows = "A1,4,4,5\nA2,4.5,4.5,5\nA3,5,5,52,Looked at\n"
    assert_unusable(run(rows, "specimen,f_R1_MPa,f_R3_MPa,f_L_MPa,accept\n"), "strength-implausible")


def test_typed_beams_without_dimensions_are_not_taken_for_standard_ones():
    rows = "specimen,f_R1_MPa,f_R3_MPa,width_mm,hsp_mm,span_mm\nA1,4,4,100,83,300\nA2,4.5,4.5\nA3,5,5\n"
    results = fibrelab.evaluate(write_batch(Path("batch"), {"specimens.csv": rows}, beams=0, settings=""))
    assert [each.geometry is None for each in results.specimens] == [False, True, True]
    assert not results.provisional
