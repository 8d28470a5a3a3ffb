"""A batch that is refused outside its project's folder. The limit for a beam is 3 MPa."""

import shutil
from datetime import date
from pathlib import Path

import pytest

import fibrelab
from fibrelab.actions.check import check_project
from fibrelab.actions.issue import issue_project_report
from fibrelab.actions.project_entry import Clerk
from fibrelab.actions.revise import revised
from fibrelab.evaluation.batch import evaluate
from fibrelab.model.batch import Source
from fibrelab.model.results import Evaluation
from projects import (
    BEAM_HEADER,
    FAIL,
    FEW,
    GEOMETRY,
    PASS,
    PRODUCTION,
    Site,
    codes,
    states,
    strong_record,
    verdicts,
)
from stored_batches import refused

SOUND = "X,P1,4.1,4.3\nY,P1,4.5,4.4\nZ,P2,4.6,4.7\n"
WEAK = "W,P1,2.0,2.1\n"


@pytest.fixture
def run(location):
    def run(rows, settings=PRODUCTION, name="late", **how):
        Path(name).mkdir(exist_ok=True, parents=True)
        Path(name, "batch.toml").write_text(settings)
        Path(name, "specimens.csv").write_text(BEAM_HEADER + rows)
        (outcome,) = fibrelab.run(name, registry=location, formats=["json"], **how)
        return [each.code for each in outcome.findings]

    return run


@pytest.fixture
def now(registry, location):
    check_project(Site().folder, registry=location, formats=["json"])
    return lambda: registry.project_check("site")


def on_the_page(registry, edits, batch="late"):
    source, results = revised(registry.source(batch), registry.results(batch), edits)
    registry.store(Evaluation(results, {}, source), origin="page", after=len(registry.revisions(batch)))


@pytest.fixture
def edited(now, run, registry):
    run(SOUND)
    on_the_page(registry, {"Y": {"exclude": "Dropped"}})
    assert now().conforms


def test_a_failing_beam_holds_its_pour_and_the_report(edited, now, run, registry, location):
    assert run(SOUND + WEAK) == ["revision-conflict"]
    head = registry.verify().head_sha256
    assert (run(SOUND + WEAK), registry.verify().head_sha256) == (["revision-conflict"], head)
    for check in (now(), check_project("site", registry=location, formats=["json"]).check):
        assert (verdicts(check), states(check), check.open) == ([FEW, PASS], ["overdue", "closed"], True)
    with refused("results-disputed", saying="in beam W of pour P1. There, W misses the limits."):
        issue_project_report(registry, "site", by="Manager")
    assert registry.verify(reevaluate=True).intact


@pytest.mark.parametrize(
    ("rows", "settings", "expected"),
    [
        (SOUND.replace("4.6", "2.6"), PRODUCTION, [PASS, FEW]),
        (SOUND.replace("4.6", "3.1"), PRODUCTION, [PASS, FEW]),
        (SOUND.replace("X,P1", "X,P2"), PRODUCTION, [FEW, FEW]),
        (SOUND.replace("Z,P2,4.6,4.7\n", ""), PRODUCTION, [PASS, FEW]),
        (SOUND.replace("4.7", "4.7,,yes"), PRODUCTION, [PASS, FEW]),
        (SOUND + "W,P-1,2.0,2.1\n", PRODUCTION, [FEW, PASS]),
        (SOUND, PRODUCTION.replace('"M"', '"N"'), [FEW, FEW]),
        (SOUND, PRODUCTION + "[test]\ntested = 2026-09-01\n", [FEW, FEW]),
        (SOUND, PRODUCTION + 'fibre = "Hooked"\n', [PASS, PASS]),
    ],
)
def test_it_holds_the_pours_of_the_beams_that_it_changes(edited, now, run, rows, settings, expected):
    assert run(rows, settings) == ["revision-conflict"]
    assert (verdicts(now()), now().complete) == (expected, FEW not in expected)


def test_an_entry_on_the_page_of_something_else_settles_nothing(edited, now, run, registry):
    run(SOUND + WEAK)
    on_the_page(registry, {"X": {"exclude": "Dropped"}})
    assert verdicts(now()) == [FEW, PASS]


@pytest.mark.parametrize("cure", ["page", "replace", "undo", "correct"])
def test_it_is_settled_when_the_two_agree(edited, now, run, registry, cure):
    run(changed := SOUND.replace("4.1", "2.1"))
    if cure == "page":
        on_the_page(registry, {"X": {"f_R1_MPa": "2.1"}})
    elif cure == "replace":
        run(changed, replace=True)
    else:
        run(SOUND, PRODUCTION + "# corrected\n" * (cure == "correct"))
    check, stays = now(), cure in ("page", "replace")
    assert (verdicts(check), check.complete) == ([FAIL if stays else PASS, PASS], True)
    assert ("failure-gone" in codes(check)) != stays


def test_a_weak_beam_that_the_page_set_aside_is_not_disputed_anew(now, run, registry):
    run(SOUND + WEAK)
    on_the_page(registry, {"W": {"exclude": "Dropped"}})
    assert run(SOUND + WEAK, PRODUCTION + "# seen\n") == ["revision-conflict"]
    assert now().conforms


def test_a_folder_does_not_settle_what_the_api_was_refused(edited, now, run, registry):
    files = {"batch.toml": PRODUCTION.encode(), "specimens.csv": (BEAM_HEADER + SOUND + WEAK).encode()}
    with refused("revision-conflict"):
        registry.store(evaluate(Source("late", files)), origin="api")
    assert run(SOUND) == ["revised-elsewhere"]
    assert verdicts(now()) == [FEW, PASS]


@pytest.mark.parametrize("cure", ["id", "folder", "page"])
def test_other_beams_under_a_taken_id_hold_their_pour_until_they_have_their_own(now, run, location, cure):
    run(SOUND)
    assert run("W,P2,2.0,2.1\n", name="week-2/late") == ["batch-id-taken"]
    assert (run(SOUND), verdicts(now())) == ([], [PASS, FEW])
    if cure == "id":
        run("W,P2,2.0,2.1\n", 'id = "week-2"\n' + PRODUCTION, "week-2/late")
    elif cure == "folder":
        run("W,P2,2.0,2.1\n", name="week-3")
    else:
        assert "W of P2 with f_R1 = 2.00 MPa and f_R3 = 2.10 MPa." in now().findings[0].advice
        beam = {"specimen": "W", "pour": "P2", "f_R1_MPa": "2", "f_R3_MPa": "2.1"}
        Clerk(location, "site", "page", None).add_results("W-1", "Laboratory", date(2026, 5, 5), [beam])
    assert (verdicts(now()), now().complete) == ([PASS, FAIL], True)


def test_another_sites_batch_under_the_id_of_one_in_the_folder_holds_nothing(now, run):
    assert run("A,P1,2.0,2.1\n", PRODUCTION.replace('"M"', '"N"'), "far/control") == ["batch-id-taken"]
    assert now().conforms


def test_it_holds_a_project_that_is_set_up_later(run, registry, location):
    run(SOUND)
    on_the_page(registry, {"Y": {"exclude": "Dropped"}})
    run(SOUND + WEAK)
    assert verdicts(check_project(Site().folder, registry=location, formats=["json"]).check) == [FEW, PASS]


def test_it_holds_the_initial_testing(now, registry, location):
    on_the_page(registry, {"I1": {"f_R1_MPa": "5.1"}}, "initial")
    shutil.copytree("site/initial", "initial")
    with Path("initial/specimens.csv").open("a") as sheet:
        sheet.write("I13,,1,1\n")
    fibrelab.run("initial", registry=location, formats=["json"])
    assert now().initial_testing.verdict == FEW


@pytest.mark.parametrize(
    ("given", "rows", "settings", "name", "expected"),
    [
        ("W,P2,2.0,2.1\n", "W,P2,4.0,4.1\n", 'id = "week-2"\n', "week-2/late", PASS),
        ("W,P2,2.0,2.1\n", "W,P2,2.0,2.1,Dropped\n", "", "week-2/late", PASS),
        ("W,P-2,2.0,2.1\n", "W,P2,2.0,2.1\n", "", "week-2/later", FAIL),
        ("W,P2,2.0,2.1\nV,P2,,\n", "W,P2,2.0,2.1\nV,P2,4.0,4.1\n", "", "week-2/later", FAIL),
    ],
    ids=["strength", "excluded", "pour", "supplied"],
)
def test_a_batch_that_is_corrected_on_the_way_holds_nothing(now, run, given, rows, settings, name, expected):
    run(SOUND)
    assert (run(given, name="week-2/late"), verdicts(now())) == (["batch-id-taken"], [PASS, FEW])
    run(rows, settings + PRODUCTION, name)
    assert (verdicts(now()), now().complete) == ([PASS, expected], True)
    assert ("failure-gone" in codes(now())) == (expected == PASS)


def test_the_second_batch_of_an_id_in_one_run_holds_its_pour(now, run, location):
    run(SOUND, name="lab/1/late", store=False)
    run(WEAK, name="lab/2/late", store=False)
    fibrelab.run("lab", registry=location, formats=["json"])
    assert verdicts(now()) == [FEW, PASS]
    run(WEAK, 'id = "second"\n' + PRODUCTION, "lab/2/late")
    assert (verdicts(now()), now().complete) == ([FAIL, PASS], True)


@pytest.mark.parametrize(
    "fault", ["[test]\ntested = soon\n", "[geometry]\nwidth_mm = 0.15\n", "colour = 1\n"]
)
@pytest.mark.parametrize(
    ("rows", "name"), [(WEAK, "late"), (WEAK, "renamed"), (WEAK.replace("W", "V"), "late")]
)
def test_a_batch_that_cannot_be_evaluated_holds_its_pour(now, run, registry, fault, rows, name):
    assert run(WEAK, PRODUCTION + fault) == ["settings-invalid"]
    head = registry.verify().head_sha256
    run(WEAK, PRODUCTION + fault)
    assert (verdicts(now()), registry.verify().head_sha256) == ([FEW, PASS], head)
    assert "late could not be evaluated" in now().findings[0].statement
    run(rows, name=name)
    assert (verdicts(now()), now().complete) == ([FAIL, PASS], True)


FAULTY = PRODUCTION + '[test]\ntested = "03/07/2026"\n'


@pytest.mark.parametrize("rows", [SOUND, SOUND + WEAK, SOUND.replace("4.1", "1.1")])
def test_a_stored_batch_that_can_no_longer_be_evaluated_holds_all_its_pours(now, run, rows):
    """The faulty edit may have changed a date or a dimension too."""
    run(SOUND)
    assert (run(rows, FAULTY), verdicts(now())) == (["settings-invalid"], [FEW, FEW])
    run(SOUND)
    assert now().conforms


@pytest.mark.parametrize(
    ("rows", "expected"),
    [(SOUND, PASS), ("X,P1,1.4,1.6\n", FEW), ("X,P1,1.4,1.6,Dropped\n", PASS), ("V,P1,,\n", FEW)],
    ids=["copy", "namesake", "excluded", "no result"],
)
def test_another_holds_the_beams_that_the_registry_lacks_and_that_are_to_count(now, run, rows, expected):
    run(SOUND)
    run(rows, FAULTY, "other")
    assert verdicts(now()) == [expected, PASS]


@pytest.mark.parametrize(("seed", "expected"), [(1, PASS), (2, FEW)], ids=["copy", "namesake"])
def test_a_beam_that_was_not_evaluated_is_known_by_its_record(now, run, seed, expected):
    for name, settings, own in (("late", PRODUCTION + GEOMETRY, 1), ("other", FAULTY, seed)):
        Path(name).mkdir()
        Path(name, "X.csv").write_bytes(strong_record() + b"\n" * own)
        run("X,P1\n", settings, name)
    assert verdicts(now()) == [expected, PASS]


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(
    ("first", "second", "pour"),
    [("L-1", "L-2", "P2"), ("L-1", "L-2", "P1"), ("beams", "beams", "P2"), ("beams", "beams", "P1")],
)
def test_a_folder_and_beams_that_are_named_alike_lift_no_hold(now, run, location, jobs, first, second, pour):
    run(f"B1,{pour},4.5,4.4\nB2,{pour},4.7,4.6\n", f'id = "{second}"\n' + PRODUCTION, "lab/2/beams")
    run("B1,P1,1.4,1.5\nB2,P1,1.6,1.7\n", f'id = "{first}"\n' + FAULTY, "lab/1/beams", store=False)
    for _ in range(2):
        fibrelab.run("lab", registry=location, formats=["json"], jobs=jobs)
        assert verdicts(now())[0] == FEW
    fibrelab.run("lab/2", registry=location, formats=["json"])
    assert verdicts(now())[0] == FEW


def test_the_first_folder_does_not_lift_the_hold_of_one_with_a_copy_of_its_settings(now, run, location):
    settings = 'id = "L-1"\n' + PRODUCTION
    run("B1,P1,4.4,4.5\nB2,P1,4.6,4.7\n", settings, "lab/1")
    run("B1,P1,1.4,1.5\nB2,P1,1.6,1.7\n", settings, "lab/2", store=False)
    for folder in ("lab", "lab/1"):
        fibrelab.run(folder, registry=location, formats=["json"])
        assert verdicts(now()) == [FEW, PASS]


def test_it_does_not_settle_a_refusal_that_had_results(edited, now, run):
    run(changed := SOUND.replace("4.1", "2.1"))
    run(changed, PRODUCTION + "colour = 1\n")
    told = [each.statement for each in now().findings if each.code == "results-disputed"]
    assert ["was refused" in each for each in told] == [True, False]


@pytest.mark.parametrize("mix", ["M", "N"])
def test_another_jobs_namesakes_lift_no_hold(edited, now, run, mix):
    run(SOUND + WEAK)
    settings = 'id = "far"\nproject = "bridge"\n' + PRODUCTION.replace("M", mix)
    assert run(SOUND + "W,P1,5.0,5.1\n", settings, "bridge/late") == []
    assert (verdicts(now())[0], "results-disputed" in codes(now())) == (FEW, True)


@pytest.mark.parametrize("fault", ["[test]\n[test]\n", "[test\n", "[mix]\nfibre = \n", 'project = "\n'])
def test_its_names_are_read_whatever_else_is_wrong_in_its_settings(now, run, fault):
    assert (run(WEAK, PRODUCTION + fault), verdicts(now())) == (["settings-invalid"], [FEW, PASS])


def test_stored_initial_testing_that_can_no_longer_be_evaluated_is_held(now, registry, location):
    Path("site/initial/batch.toml").write_text('[mix]\nid = "M"\n[test]\ntested = "03/07/2026"\n')
    fibrelab.run("site/initial", registry=location, formats=["json"])
    assert (now().initial_testing.verdict, now().conforms) == (FEW, False)
    Site()
    fibrelab.run("site/initial", registry=location, formats=["json"])
    assert now().conforms


def test_a_batch_whose_sheet_cannot_be_read_stops_the_report(now, run, registry, location):
    run(WEAK, store=False)
    Path("late/specimens.csv").write_text(BEAM_HEADER.replace("exclude", "exlude") + WEAK)
    fibrelab.run("late", registry=location, formats=["json"])
    with refused("results-disputed", saying="its beams are not known"):
        issue_project_report(registry, "site", by="Manager")
    run(WEAK)
    assert (verdicts(now()), now().complete) == ([FAIL, PASS], True)


def test_a_folder_that_waits_for_its_beams_holds_nothing(now, run):
    assert (run(""), now().conforms) == (["no-batch"], True)


@pytest.mark.parametrize(
    ("fault", "name"), [("", "lab/3"), ("colour = 1\n", "lab/2"), ("colour = 1\n", "lab/3")]
)
def test_a_copied_folder_holds_nothing_once_it_has_its_own_id(now, run, location, fault, name):
    run("B1,P1,4.4,4.5\nB2,P1,4.6,4.7\n", 'id = "L-1"\n' + PRODUCTION, "lab/1")
    run(rows := "B1,P1,4.8,4.9\nB2,P1,4.9,5.0\n", 'id = "L-1"\n' + PRODUCTION + fault, "lab/2", store=False)
    fibrelab.run("lab", registry=location, formats=["json"])
    assert verdicts(now()) == [FEW, PASS]
    for each in (rows, rows.replace("4.8", "4.85")):  # A later correction does not bring the hold back.
        run(each.replace("P1", "P2"), 'id = "L-3"\n' + PRODUCTION, name)
        assert now().conforms


def test_replacing_with_another_folder_ends_no_hold(now, run):
    run(SOUND)
    run(SOUND + WEAK, FAULTY, "copy/late")
    assert (run(SOUND), verdicts(now())) == ([], [FEW, FEW])
    assert f"It came from {Path('copy/late').resolve()}." in now().findings[0].advice
    assert (run(SOUND, replace=True), verdicts(now())) == ([], [FEW, FEW])
    run(SOUND, name="copy/late")
    assert (now().conforms, "failure-gone" in codes(now())) == (True, True)


def test_the_same_results_by_another_way_end_the_hold(now, run, registry):
    run(SOUND)
    run(changed := SOUND.replace("4.1", "4.2"), FAULTY)
    files = {"batch.toml": PRODUCTION.encode(), "specimens.csv": (BEAM_HEADER + changed).encode()}
    registry.store(evaluate(Source("late", files)), origin="api")
    assert now().conforms


def test_a_check_holds_the_pours_that_a_faulty_batch_had_before(now, location):
    site = Site().add_batch("week", "E,P1,4.1,4.3\n", 'id = "L-1"\n' + PRODUCTION)
    assert check_project(site.folder, registry=location, formats=["json"]).check.conforms
    site.add_batch("week", "E,P2,4.1,4.3\n", 'id = "L-1"\n' + FAULTY)
    for _ in range(2):
        assert verdicts(check_project(site.folder, registry=location, formats=["json"]).check) == [FEW, FEW]


def test_replacing_in_a_check_ends_no_hold_of_an_upload(now, registry, location):
    on_the_page(registry, {"A": {"f_R1_MPa": "4.5"}}, "control")
    sheet = Path("site/control/specimens.csv").read_text() + WEAK
    with refused("revision-conflict"):
        files = {"batch.toml": PRODUCTION.encode(), "specimens.csv": sheet.encode()}
        registry.store(evaluate(Source("control", files)), origin="api")
    check = check_project("site", registry=location, formats=["json"], replacing=True).check
    assert verdicts(check) == [FEW, PASS]


def test_a_folder_that_is_put_back_to_an_earlier_revision_counts_again(now, run):
    for rows, expected in [(SOUND + WEAK, FAIL), (SOUND, PASS), (SOUND + WEAK, FAIL)]:
        run(rows)
        assert verdicts(now()) == [expected, PASS]


def test_more_initial_testing_that_names_the_project_is_held(now, run):
    run("J1,,1.0,1.1\n", 'project = "site"\ncolour = 1\n[mix]\nid = "M"\n')
    assert now().initial_testing.verdict == FEW


def test_other_beams_that_are_refused_from_the_same_folder_lift_no_hold(now, run):
    run(WEAK, FAULTY)
    run("V,P2,2.2,2.3\n", FAULTY)
    assert verdicts(now()) == [FEW, FEW]


def test_a_change_on_the_page_does_not_answer_a_refused_date(edited, now, run, registry):
    run(SOUND, PRODUCTION + "[test]\ntested = 2026-09-01\n")
    on_the_page(registry, {"X": {"exclude": "Dropped"}})
    assert verdicts(now()) == [FEW, FEW]


@pytest.mark.parametrize(
    ("given", "rows", "mix"),
    [(WEAK, WEAK, "N"), ("W,P1,,\n", "W,P2,,,Lost\n", "M")],
    ids=["mix", "no result"],
)
def test_a_beam_that_only_looks_the_same_lifts_no_hold(now, run, given, rows, mix):
    run(given, FAULTY)
    run(rows, PRODUCTION.replace("M", mix), "other")
    assert verdicts(now())[0] == FEW


def test_an_excluded_record_holds_nothing(now, run):
    Path("late").mkdir()
    Path("late/X.csv").write_bytes(strong_record())
    run("X,P1,,,Dropped\n", FAULTY)
    assert now().conforms


@pytest.mark.parametrize(
    ("name", "settings", "conforms"),
    [
        ("late", PRODUCTION, False),
        ("site/initial", '[mix]\nid = "M"\n', False),
        ("late", PRODUCTION.replace("M", "N"), True),
        ("late", 'project = "bridge"\n' + PRODUCTION, True),
        ("late", '[mix]\nid = "M"\n', True),
    ],
    ids=["control", "initial", "other mix", "other project", "trial"],
)
def test_an_unreadable_sheet_stops_only_a_project_that_it_may_be_of(
    now, run, location, name, settings, conforms
):
    run(WEAK, settings, name, store=False)
    Path(name, "specimens.csv").write_text(BEAM_HEADER.replace("exclude", "exlude") + WEAK)
    fibrelab.run(name, registry=location, formats=["json"])
    run(SOUND, name="other")
    assert now().conforms == conforms
