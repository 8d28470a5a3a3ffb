"""A project in the registry: which batches count for it, and what its three ways in do to each other."""

import datetime
import io
import shutil
from pathlib import Path

import pytest
from pypdf import PdfReader

import fibrelab
from fibrelab.actions.check import check_project
from fibrelab.actions.issue import issue_project_report
from fibrelab.actions.project_entry import Clerk
from fibrelab.actions.revise import revised
from fibrelab.evaluation.batch import evaluate
from fibrelab.model.batch import Source
from fibrelab.model.results import Evaluation
from fibrelab.qa.claims import may_mean
from projects import BEAM_HEADER, FAIL, FEW, PASS, PRODUCTION, Site, codes, states, verdicts
from stored_batches import refused

DAY = datetime.date(2026, 6, 1)
WEAK = "W1,P1,2.0,2.1\n"
LEAN = {"sample": "Lean", "pour": "P1", "content_kg_m3": "10"}
CONCESSION = {
    "pour": "p1",
    "action": "concession",
    "by": "Engineer",
    "date": "2026-06-01",
    "reason": "In rock",
}


@pytest.fixture
def checked(location):
    return lambda folder="site", **how: check_project(folder, registry=location, formats=["json"], **how)


@pytest.fixture
def site(registry, checked):
    made = Site()
    assert checked().check.conforms
    return made


@pytest.fixture
def clerk(site, location):
    return Clerk(location, "site", "page", "Inspector")


@pytest.fixture
def arrives(location):
    """A batch that is run from a folder of its own."""

    def run(rows=WEAK, settings=PRODUCTION, name="late"):
        Path(name).mkdir(exist_ok=True)
        Path(name, "batch.toml").write_text(settings)
        Path(name, "specimens.csv").write_text(BEAM_HEADER + rows)
        (outcome,) = fibrelab.run(name, registry=location, formats=["json"])
        return outcome

    return run


def second_project(checked):
    other = Site("other").change("project.toml", '"site"', '"other"')
    shutil.move("other/initial", "other/its-initial")
    shutil.move("other/control", "other/its-control")
    checked("other")
    return other


def test_its_files_are_kept_byte_for_byte(site, registry, cli, location):
    assert cli("qa", "files", "site", "--out", "back", "--registry", location).status == 0
    for name in ("project.toml", "pours.csv", "fibres.csv"):
        assert Path("back", name).read_bytes() == Path("site", name).read_bytes()


def test_a_batch_counts_however_it_came_in(site, registry, arrives, checked):
    control = arrives().control
    assert (control.project, control.met, control.limits_MPa) == ("site", False, {"f_R1": 3, "f_R3": 3})
    assert verdicts(registry.project_check("site")) == verdicts(checked().check) == [FAIL, PASS]


@pytest.mark.parametrize("settings", [PRODUCTION.replace('"M"', '"N"'), 'project = "far"\n' + PRODUCTION])
def test_a_batch_of_another_mix_or_project_does_not(site, registry, arrives, settings):
    arrives(settings=settings)
    assert FAIL not in verdicts(registry.project_check("site"))


def test_a_batch_that_two_projects_could_claim_holds_both_until_it_names_one(
    site, registry, arrives, checked
):
    second_project(checked)
    arrives()
    for name in ("site", "other"):
        check = registry.project_check(name)
        assert (verdicts(check), "project-unclear" in codes(check), check.open) == ([FEW, PASS], True, True)
    arrives(settings='project = "Other"\n' + PRODUCTION)
    assert registry.project_check("site").conforms
    assert verdicts(registry.project_check("other")) == [FAIL, PASS]


def test_a_batch_whose_pour_no_project_has_is_pointed_out(site, registry, arrives):
    arrives("W1,P9,4.0,4.1\n")
    check = registry.project_check("site")
    assert "batch-unused" in codes(check) and check.conforms


@pytest.mark.parametrize("settings", [PRODUCTION, '[mix]\nid = "M"\n'])
def test_a_weak_beam_with_a_mistyped_pour_holds_the_nearest(site, registry, arrives, settings):
    arrives("W1,P-1,2.0,2.1\n", settings)
    check = registry.project_check("site")
    assert (verdicts(check), check.complete) == ([FEW, PASS], False)
    for elsewhere in ('project = "far"\n' + settings, settings + "[test]\ntested = 2025-05-05\n"):
        arrives("W1,P-1,2.0,2.1\n", elsewhere)
        assert registry.project_check("site").conforms


@pytest.mark.parametrize("dates", ["tested = 2025-05-05", "cast = 2025-04-07"])
def test_the_beams_of_an_earlier_job_pass_no_pour_of_that_name(clerk, registry, arrives, dates):
    clerk.add_pours([{"pour": "P3", "date": "2026-04-08", "volume_m3": "50"}])
    arrives("X1,P3,4.0,4.1\nX2,P3,4.2,4.3\n", f"{PRODUCTION}[test]\n{dates}\n")
    check = registry.project_check("site")
    assert (check.pours[2].beams_counted, "dates-conflict" in codes(check)) == (0, True)


def test_a_beams_own_date_of_casting_is_held_against_its_pour(clerk, registry, site):
    clerk.add_pours([{"pour": "P3", "date": "2026-04-08", "volume_m3": "50"}])
    sheet = "specimen,pour,f_R1_MPa,f_R3_MPa,cast\nX1,P3,4.0,4.1,2025-04-07\nX2,P3,4.2,4.3,2026-04-08\n"
    registry.store(
        evaluate(Source("late", {"batch.toml": PRODUCTION.encode(), "specimens.csv": sheet.encode()}))
    )
    check = registry.project_check("site")
    assert (check.pours[2].beams_counted, "dates-conflict" in codes(check)) == (1, True)


def test_another_site_with_folders_of_the_same_names_replaces_no_result(site, registry, checked):
    assert verdicts(checked(site.add("control/specimens.csv", WEAK).folder).check) == [FAIL, PASS]
    other = Site("other").change("project.toml", '"site"', '"other"')
    other.add_batch("control", "A,P1,5.4,4.6\nB,P1,5.7,4.5\nC,P2,5.3,4.2\nD,P2,5.8,4.9\n")
    check = checked("other", replacing=True).check
    assert ("batch-id-taken" in codes(check), verdicts(check)) == (True, [FEW, FEW])
    assert verdicts(registry.project_check("site")) == [FAIL, PASS]


def test_a_folder_that_is_used_again_for_other_beams_replaces_none(site, registry, arrives):
    arrives()
    assert [each.code for each in arrives("X1,P2,4.0,4.1\n").findings] == ["batch-id-taken"]
    assert verdicts(registry.project_check("site")) == [FAIL, PASS]


def test_a_check_of_the_folder_undoes_nothing_that_was_entered(site, clerk, checked, registry):
    clerk.add_pours([{"pour": "P3", "date": "2026-04-08", "volume_m3": "120,5"}])
    outcome = checked()
    assert [each.code for each in outcome.findings] == ["revised-elsewhere"]
    assert [(each.id, each.beams_required) for each in outcome.check.pours][2] == ("P3", 4)
    assert not outcome.stored.new

    site.add("pours.csv", "P4,2026-04-09,50")
    with refused("revision-conflict", "failure-in-folder") as caught:
        checked()
    assert all(name in str(caught.value) for name in ("P3", "P4", "--replace"))
    assert [each.id for each in checked(replacing=True).check.pours] == ["P1", "P2", "P4"]


def test_a_check_does_not_bring_back_a_beam_that_the_page_excluded(site, registry, checked):
    source, results = revised(
        registry.source("control"), registry.results("control"), {"A": {"exclude": "Dropped"}}
    )
    registry.store(Evaluation(results, {}, source), origin="page", after=1)
    assert verdicts(checked().check) == [FEW, PASS]
    site.change("control/specimens.csv", "4.8", "4.9")
    check = checked().check
    assert ("revision-conflict" in codes(check), PASS in verdicts(check)) == (True, False)
    assert len(registry.revisions("control")) == 2


def test_replacing_one_side_undoes_nothing_else_and_nothing_unseen(site, clerk, registry, checked):
    def exclude(name):
        source, results = revised(
            registry.source("control"), registry.results("control"), {name: {"exclude": "Dropped"}}
        )
        after = len(registry.revisions("control"))
        registry.store(Evaluation(results, {}, source), origin="page", after=after)

    exclude("A")
    clerk.add_samples([{"sample": "Lean", "pour": "P2", "content_kg_m3": "20"}])
    site.change("control/specimens.csv", "4.8", "4.9")
    assert verdicts(checked(replacing=True).check) == [PASS, FAIL]

    exclude("B")
    site.add("pours.csv", "P3,2026-04-09,50")
    assert verdicts(checked(replacing=True).check) == [FEW, FAIL, FEW]

    clerk.change_pour("P3", {"volume_m3": "60"})
    site.add("pours.csv", "P4,2026-04-09,50").change("control/specimens.csv", "4.3", "4.35")
    with pytest.raises(fibrelab.FibrelabError) as caught:
        checked()
    assert [each.statement.split()[:2] for each in caught.value.findings] == [
        ["Project", "site"],
        ["Batch", "control"],
        ["The", "folder"],
    ]


def test_a_weak_beam_counts_though_its_folder_is_refused(site, clerk, registry, checked):
    clerk.change_pour("P1", {"element": "Ring 1"})
    site.add("pours.csv", "P3,2026-04-09,50").add_batch("late", WEAK)
    with refused("revision-conflict", "failure-in-folder"):
        checked()
    assert verdicts(registry.project_check("site")) == [FAIL, PASS]


def test_a_pour_takes_its_samples_to_a_new_name(clerk):
    clerk.add_pours([{"pour": "P3", "date": "2026-04-08", "volume_m3": "50"}])
    clerk.add_samples([{"sample": "Lean", "pour": "p3", "content_kg_m3": "20"}])
    clerk.decide(CONCESSION | {"pour": "P3", "action": "removed"})
    pour = clerk.change_pour("P3", {"pour": "Ring 3"}).pours[2]
    assert (pour.id, pour.verdict, pour.state) == ("Ring 3", FAIL, "resolved")


def test_a_concession_resolves_a_pour_and_covers_no_later_failure(clerk, registry):
    failed = clerk.add_results("X-1", "Other laboratory", DAY, [beam("X1", "P1", 2.5)])
    assert (verdicts(failed), states(failed)) == ([FAIL, PASS], ["nonconforming", "closed"])
    resolved = clerk.decide(CONCESSION, failed.pours[0].fingerprint)
    assert (verdicts(resolved), states(resolved), resolved.open) == (
        [FAIL, PASS],
        ["resolved", "closed"],
        False,
    )
    assert (
        states(clerk.add_results("X-2", "Other laboratory", DAY, [beam("X2", "P1", 1.5)]))[0]
        == "nonconforming"
    )
    with refused("project-revised"):
        clerk.decide(CONCESSION, failed.pours[0].fingerprint)


def beam(name, pour, strength):
    return {"specimen": name, "pour": pour, "f_R1_MPa": str(strength), "f_R3_MPa": "4.0"}


@pytest.mark.parametrize(
    ("step", "code"),
    [
        (lambda clerk: clerk.add_pours([{"pour": " p1", "date": "2026-04-08", "volume_m3": "9"}]), "pour-repeated"),
        (lambda clerk: clerk.add_pours([{"pour": "P3", "date": "2026-04-08", "volume_m3": "1,250"}]), "sheet-invalid"),
        (lambda clerk: clerk.add_samples([{"sample": "S", "pour": "P7", "content_kg_m3": "40"}]), "pour-unknown"),
        (lambda clerk: clerk.add_results("X", "Lab", DAY, [beam("X1", "P7", 4)]), "pour-unknown"),
        (lambda clerk: clerk.add_results("control", "Lab", DAY, [beam("X1", "P1", 4)]), "batch-id-taken"),
        (lambda clerk: clerk.decide(CONCESSION), "status-conflict"),
        (lambda clerk: clerk.change_pour("P1", {"pour": "P5"}), "status-conflict"),
        (lambda clerk: clerk.change_pour("P1", {"pour": "p2"}), "pour-repeated"),
        (lambda clerk: clerk.add_results("X", "Lab", DAY, [beam("X1", "P1", 45)]), "strength-implausible"),
        (lambda clerk: clerk.add_results("X", "Lab", DAY, [beam("A", "P1", 4)]), "duplicate-record"),
        (lambda clerk: clerk.add_results("X", "Lab", DAY.replace(month=1), [beam("X1", "P1", 4)]), "dates-conflict"),
        (lambda clerk: clerk.add_results("X", "Lab", DAY, [{"specimen": "X1", "pour": "P1"}]), "value-missing"),
        (lambda clerk: clerk.add_samples([{"sample": "S", "pour": "P1"}]), "value-missing"),
        (lambda clerk: clerk.add_samples([{"sample": "S", "pour": "P1", "mass_g": "20"}]), "value-missing"),
        (lambda clerk: clerk.add_results("X", "Lab", DAY, [beam("X1", "P1", 4) | {"f_R3_MPa": ""}]), "value-missing"),
        (lambda clerk: clerk.add_samples([LEAN | {"date": "2099-01-01"}]), "value-invalid"),
        (lambda clerk: clerk.exclude_sample(5, "no", 1), "value-missing"),
        (lambda clerk: clerk.change_pour("P1", {"volume_m3": "90"}, revision=7), "project-revised"),
    ],
)  # fmt: skip
def test_a_faulty_entry_is_refused_and_leaves_no_trace(clerk, registry, step, code):
    before = registry.verify().head_sha256
    with pytest.raises(fibrelab.FibrelabError) as caught:
        step(clerk)
    assert (caught.value.findings[0].code, registry.verify().head_sha256) == (code, before)


def test_a_failure_that_was_typed_away_stays_in_view(site, checked):
    site.change("control/specimens.csv", "4.4", "2.4")
    assert verdicts(checked().check) == [FAIL, PASS]
    site.change("control/specimens.csv", "2.4", "4.4")
    assert "failure-gone" in codes(checked().check)


def test_so_does_one_that_no_stored_check_has_seen(site, registry, arrives):
    arrives()
    arrives("W1,P1,4.0,4.1\n")
    check = registry.project_check("site")
    assert "failure-gone" in codes(check) and "revision 1 of batch late" in check.pours[0].remarks[0]


def test_so_does_one_that_a_lower_limit_has_cleared(clerk, arrives):
    arrives()
    check = clerk.change_settings({"specification.specified_class": "R12/R32"}, 1)
    assert verdicts(check) == [PASS, PASS] and "failure-gone" in codes(check)


def test_a_report_is_numbered_by_period_and_amended(site, registry, clerk):
    april = {"start": datetime.date(2026, 4, 1), "end": datetime.date(2026, 4, 30), "by": "Manager"}
    first = issue_project_report(registry, "site", **april)
    with refused("already-issued"):
        issue_project_report(registry, "site", **april)
    clerk.add_results("X-1", "Other laboratory", DAY, [beam("X1", "P1", 2.5)])
    second = issue_project_report(registry, "site", changes="Beam X1 came late", **april)
    whole = issue_project_report(registry, "site", by="Manager")
    assert [each.number[-4:] for each in (first, second, whole)] == ["0001", "0002", "0003"]
    assert (second.replaces, whole.replaces) == (first.number, None)
    text = PdfReader(io.BytesIO(registry.report_file(second.number, "qa.pdf"))).pages[0].extract_text()
    assert all(words in text for words in (first.number, "Beam X1 came late", "P1"))
    assert registry.verify(reevaluate=True).intact


def test_a_later_months_report_has_the_results_and_the_concession_of_that_month(clerk, registry):
    clerk.add_results("X-1", "Other laboratory", DAY, [beam("X1", "P1", 2.5)])
    clerk.decide(CONCESSION)
    june = issue_project_report(registry, "site", by="Manager", start=DAY, end=DAY.replace(day=30))
    text = registry.report_file(june.number, "qa.html").decode()
    assert all(words in text for words in ("In rock", "X1", "also 1 from other days"))


def test_a_scheduled_check_fails_only_on_what_is_open(site, cli, location):
    site.add("pours.csv", "P3,2026-06-01,50")

    def status(day, *subject):
        options = "--registry", location, "--formats", "json", "--as-of", day
        return cli("qa", "check", *subject, *options).status

    assert (status("2026-07-06", "site"), status("2026-07-06", "site", "--only-open")) == (3, 0)
    assert [status(day, "--project", "site", "--only-open") for day in ("2026-07-06", "2026-07-07")] == [0, 3]


@pytest.mark.parametrize(
    ("mix", "rows", "expected", "conforms"),
    [
        ("", WEAK, [FEW, PASS], False),
        ('[mix]\nid = "M."\n', WEAK, [FEW, PASS], False),
        ("", "S1,P1,4.0,4.1\n", [PASS, PASS], True),
    ],
)
def test_a_weak_beam_whose_mix_is_lacking_or_misspelt_holds_its_pour(
    site, registry, arrives, mix, rows, expected, conforms
):
    arrives(rows, 'purpose = "production"\n' + mix)
    check = registry.project_check("site")
    assert (verdicts(check), check.conforms, "batch-unused" in codes(check)) == (expected, conforms, True)


@pytest.mark.parametrize(
    ("given", "meant"),
    [("C50/SF42 SEG", True), ("C50-SF42", True), ("C50-SF24-SEG", True), ("C50-SF30-SEG", False), ("5042", False)],
)  # fmt: skip
def test_a_mix_with_other_digits_is_another_mix(given, meant):
    assert may_mean("C50-SF42-SEG", given) == meant


def test_initial_testing_that_once_failed_stays_in_view(site, checked):
    site.add_batch("more", "J1,,1,1\nJ2,,1.1,1.2\n", '[mix]\nid = "M"\n')
    assert checked().check.initial_testing.verdict == FAIL
    shutil.rmtree("site/more")
    assert (checked().stored.new, checked().stored.new) == (True, False)
    site.add("pours.csv", "P3,2026-04-09,50")
    check = checked().check
    assert (check.initial_testing.verdict, "failure-gone" in codes(check)) == (PASS, True)
    assert "did not conform in revision 2" in check.initial_testing.remarks[-1]


def test_so_does_initial_testing_that_a_lower_class_has_cleared(clerk, registry, arrives):
    arrives("J1,,2.2,2.2\nJ2,,2.3,2.3\n", 'project = "site"\n[mix]\nid = "M"\n')
    assert registry.project_check("site").initial_testing.verdict == FAIL
    clerk.change_settings({"specification.specified_class": "R12/R32"}, 1)
    check = registry.project_check("site")
    assert (check.initial_testing.verdict, "failure-gone" in codes(check)) == (PASS, True)


@pytest.mark.parametrize("cure", ["page", "replace", "undo"])
def test_a_failure_in_a_refused_folder_holds_its_pour_until_the_two_agree(
    site, clerk, registry, checked, cure
):
    clerk.change_pour("P2", {"element": "Ring 2"})
    clerk.add_samples([{"sample": "More", "pour": "P2", "content_kg_m3": "42"}])
    site.add("fibres.csv", "Lean,P1,10")
    for _ in range(2):
        with refused("revision-conflict", "failure-in-folder"):
            checked()
    check = registry.project_check("site")
    assert (verdicts(check), check.pours[1].element, registry.projects()[0].revision) == (
        [FEW, PASS],
        "Ring 2",
        4,
    )
    with refused("failure-in-folder"):
        issue_project_report(registry, "site", by="Manager")

    if cure == "page":
        clerk.add_samples([LEAN])
        checked()
    elif cure == "replace":
        checked(replacing=True)
    else:
        site.change("fibres.csv", "Lean,P1,10\n", "")
        assert checked().check.pours[1].element == "Ring 2"
    check = registry.project_check("site")
    assert (verdicts(check), check.complete) == ([PASS if cure == "undo" else FAIL, PASS], True)


def test_a_sample_that_the_page_set_aside_is_no_new_failure_of_the_folder(site, clerk, registry, checked):
    site.add("fibres.csv", "Lean,P1,10")
    checked()
    clerk.exclude_sample(11, "Spilt", 2)
    site.add("fibres.csv", "More,P2,42")
    with refused("revision-conflict", "failure-in-folder"):
        checked()
    assert verdicts(registry.project_check("site")) == [PASS, FEW]


def test_a_beam_that_fails_by_its_only_strength_is_taken(clerk):
    check = clerk.add_results("X", "Lab", DAY, [beam("X1", "P1", 2) | {"f_R3_MPa": ""}])
    assert verdicts(check) == [FAIL, PASS]
