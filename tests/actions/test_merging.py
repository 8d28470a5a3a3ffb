"""A project's folder and the page, each changing its sheets."""

import shutil
from pathlib import Path

import openpyxl
import pytest

from fibrelab.actions.check import check_project
from fibrelab.actions.project_entry import Clerk
from fibrelab.model.finding import FibrelabError
from projects import FAIL, FEW, PASS, Site, states, verdicts
from stored_batches import refused

CONCESSION = {"pour": "P1", "action": "concession", "by": "Engineer", "date": "2026-06-01", "reason": "Rock"}
P3 = {"pour": "P3", "date": "2026-04-08", "volume_m3": "50"}
P4 = "P4,2026-04-09,50"
HELD = ("revision-conflict", "failure-in-folder")


@pytest.fixture
def checked(location):
    return lambda folder="site", **how: check_project(folder, registry=location, formats=["json"], **how)


@pytest.fixture
def clerk(registry, location):
    return Clerk(location, "site", "page", "Inspector")


@pytest.fixture
def site(checked, clerk):
    """P1 fails on a sample, and has a concession that was entered on the page."""
    made = Site().add("fibres.csv", "Lean,P1,10")
    checked()
    clerk.decide(CONCESSION)
    return made


@pytest.fixture
def copy(cli, location):
    def copy(out="copy"):
        assert cli("qa", "files", "site", "--out", out, "--registry", location).status == 0
        return Path(out)

    return copy


def pours(outcome):
    return [each.id for each in outcome.check.pours]


def test_changes_to_different_sheets_both_stand_week_after_week(site, clerk, checked, registry):
    for week in range(3, 6):
        site.add("pours.csv", f"P{week},2026-04-{week + 10},50")
        outcome = checked()
        assert (pours(outcome)[-1], states(outcome.check)[0]) == (f"P{week}", "resolved")
        (remark,) = outcome.findings
        assert remark.code == "revised-elsewhere" and "dispositions.csv" in remark.statement
        assert not checked().stored.new
        clerk.decide(CONCESSION | {"pour": f"P{week}", "action": "removed"})
    assert states(checked().check) == ["resolved", "closed", "resolved", "resolved", "resolved"]
    assert registry.project_source("site").files["pours.csv"] == Path("site/pours.csv").read_bytes()
    assert registry.verify(reevaluate=True).intact


def test_a_failure_that_the_folder_adds_is_not_covered_by_the_pages_concession(site, checked):
    site.add("fibres.csv", "Leaner,P1,9")
    assert states(checked().check)[0] == "nonconforming"


def test_a_conflict_names_its_sheet_and_replacing_drops_only_that_sheets_entries(site, clerk, checked):
    clerk.add_pours([P3])
    site.add("pours.csv", P4).add("project.toml", "[acceptance]", "grace_days = 3")
    with refused(*HELD, saying="the folder's pours.csv would undo") as caught:
        checked()
    told = str(caught.value)
    assert all(each in told for each in ("pour P3 was added", "pour P4 was added", "qa files", "--replace"))
    assert "disposition" not in told and "grace_days" not in told
    outcome = checked(replacing=True)
    assert (pours(outcome), states(outcome.check)[0]) == (["P1", "P2", "P4"], "resolved")
    assert outcome.check.project.acceptance.grace_days == 3


def test_the_cure_that_it_gives_needs_no_replace(site, clerk, checked, copy):
    clerk.add_pours([P3])
    shutil.copy(copy() / "pours.csv", "site")
    site.add("pours.csv", P4)
    assert pours(checked()) == ["P1", "P2", "P3", "P4"]


def test_a_change_that_both_made_is_no_conflict_even_after_the_page_went_on(site, clerk, checked):
    clerk.add_pours([P3, P3 | {"pour": "P5"}])
    site.add("pours.csv", "P3,2026-04-08,50.0")
    assert pours(checked()) == ["P1", "P2", "P3", "P5"]
    clerk.change_pour("P3", {"volume_m3": "60"})
    assert checked().check.pours[2].volume_m3 == 60


def test_a_row_that_the_folder_removes_is_a_change(site, clerk, checked):
    clerk.add_pours([P3])
    site.change("pours.csv", "P2,2026-04-07,100\n", "")
    with refused(*HELD, saying="the row of pour P2 was removed"):
        checked()


def test_a_workbook_and_the_pages_csv_are_one_sheet(site, clerk, checked, registry):
    book = openpyxl.Workbook()
    for line in Path("site/pours.csv").read_text().splitlines():
        book.active.append(line.split(","))
    Path("site/pours.csv").unlink()
    book.save("site/pours.xlsx")
    checked()
    clerk.add_pours([P3])
    site.add("fibres.csv", "S1,P3,40")
    assert checked().check.pours[2].fibre_samples_counted == 1
    assert "pours.xlsx" not in registry.project_source("site").files
    book.active.append(P4.split(","))
    book.save("site/pours.xlsx")
    with refused(*HELD, saying="pours.xlsx"):
        checked()


def test_settings_are_one_more_sheet(site, clerk, checked):
    clerk.change_settings({"specification.specified_class": "R14/R34"}, 2)
    site.add("pours.csv", P4).add("project.toml", "# seen")
    assert checked().check.project.specification.specified_class == "R14/R34"
    site.add("project.toml", "[acceptance]", "grace_days = 3")
    with refused(*HELD, saying="project.toml"):
        checked()


def test_an_older_copy_of_the_folder_does_not_undo_an_entry_that_a_newer_one_took_over(site, checked, copy):
    with (copy() / "dispositions.csv").open("a") as sheet:
        sheet.write("P2,removed,Engineer,2026-06-02,Cracked\n")
    assert len(checked("copy").check.pours[1].dispositions) == 1
    with refused(*HELD, saying="the row of disposition P1 was removed"):
        checked()


def test_a_copy_that_is_out_of_date_undoes_nothing(site, clerk, checked, copy):
    clerk.add_pours([P3])
    copy()
    clerk.add_pours([P3 | {"pour": "P5"}])
    assert pours(checked("copy")) == pours(checked()) == ["P1", "P2", "P3", "P5"]


def test_a_project_that_was_set_up_on_the_page_takes_a_folder_that_keeps_its_settings(clerk, checked, copy):
    specification = {"mix": "M", "execution_class": 3, "specified_class": "R14/R34", "least_dosage_kg_m3": 40}
    clerk.set_up({"id": "site", "specification": specification}, Path())
    Site()
    with refused(*HELD, saying='specification.specified_class = "R13/R33"'):
        checked()
    shutil.copy(copy() / "project.toml", "site")
    check = checked().check
    assert (verdicts(check), check.project.specification.specified_class) == ([PASS, PASS], "R14/R34")


def test_the_laboratorys_details_are_no_entry_of_the_page(clerk, checked, copy):
    Path("lab.toml").write_text('[laboratory]\nname = "Old name"\n')
    specification = {"mix": "M", "execution_class": 3, "specified_class": "4c", "least_dosage_kg_m3": 40}
    clerk.set_up({"id": "site", "specification": specification}, Path())
    (copy() / "lab.toml").write_text('[laboratory]\nname = "New name"\n')
    assert checked("copy").check.project.laboratory.name == "New name"


def test_a_sheet_that_cannot_be_read_replaces_no_entry(site, checked):
    site.write("dispositions.csv", "not,a,sheet\n1,2,3\n")
    with refused(*HELD, saying="dispositions.csv"):
        checked()


def test_a_failure_in_any_sheet_of_a_refused_folder_is_held(site, clerk, checked, registry):
    clerk.change_pour("P1", {"element": "Ring 1"})
    site.add("pours.csv", P4).add("fibres.csv", "Thin,initial,10")
    with refused(*HELD):
        checked()
    check = registry.project_check("site")
    assert (check.initial_testing.verdict, verdicts(check)) == (FEW, [FAIL, PASS])


def test_an_entry_that_was_a_mistake_is_taken_back_by_replacing(site, checked):
    assert states(checked(replacing=True).check)[0] == "resolved"
    site.dispose()
    outcome = checked()
    assert states(outcome.check)[0] == "resolved" and "--replace would drop" in outcome.findings[0].advice
    assert states(checked(replacing=True).check)[0] == "nonconforming"


def test_a_conflict_tells_of_the_other_entries_that_replacing_would_drop(site, clerk, checked):
    clerk.add_pours([P3])
    site.dispose().add("pours.csv", P4)
    with refused(*HELD, "revised-elsewhere", saying="dispositions.csv"):
        checked()


@pytest.mark.parametrize(
    "spoil",
    [
        lambda site: site.add("fibres.csv", "Smudged,P2,1O"),
        lambda site: site.add("fibres.csv", "Thin,P-2,10"),
        lambda site: site.change("pours.csv", "07,100", "07,250"),
        lambda site: site.add_batch("more", "W,P2,2.0,2.1\n", "oops"),
    ],
    ids=["unreadable", "mistyped pour", "more concrete", "batch"],
)
def test_a_doubt_in_a_refused_folder_is_held_too(site, clerk, checked, registry, spoil):
    clerk.add_pours([P3])
    spoil(site.add("pours.csv", P4))
    with pytest.raises(FibrelabError):
        checked()
    assert verdicts(registry.project_check("site")) == [FAIL, FEW, FEW]


@pytest.mark.parametrize(
    ("spoil", "merged"),
    [
        (lambda site: site.add("fibres.csv", "Late,P2,32.1"), FAIL),
        (lambda site: site.change("pours.csv", "07,100", "07,280"), FEW),
        (lambda site: site.change("project.toml", "= 40", "= 41"), FAIL),
    ],
    ids=["mean", "volume", "dosage"],
)
def test_a_pour_is_held_that_only_the_rows_of_both_sides_would_stop(
    clerk, checked, registry, copy, spoil, merged
):
    """P2's samples on the page have a mean of 34.5 kg/m³. That gives 33.9 with the late one, and 0.85 x 41 is 34.85."""
    site = Site().change("fibres.csv", "F7,P2,39\nF8,P2,41\nF9,P2,43\n", "")
    checked()
    contents = ("34.2", "34.5", "34.8")
    clerk.add_samples([{"sample": f"S{each}", "pour": "P2", "content_kg_m3": each} for each in contents])
    assert registry.project_check("site").conforms
    spoil(site.add("fibres.csv", "More,P1,42"))
    with refused(*HELD):
        checked()
    assert verdicts(registry.project_check("site"))[1] == FEW
    own = [line for line in Path("site/fibres.csv").read_text().splitlines() if line.startswith("Late")]
    shutil.copy(copy() / "fibres.csv", "site")
    site.add("fibres.csv", *own)
    check = checked().check
    assert (verdicts(check)[1], check.complete) == (merged, True)


@pytest.mark.parametrize(
    ("rule", "day", "expected"),
    [
        ("running", "", [FEW, FEW]),
        ("every-beam", "2026-04-06", [PASS, PASS]),
        ("running", "2026-04-07", [PASS, FEW]),
        ("running", "2026-04-08", [PASS, PASS]),
    ],
)
def test_a_new_pour_in_a_refused_folder_holds_only_the_windows_that_it_would_enter(
    clerk, checked, registry, rule, day, expected
):
    site = Site().add("project.toml", "[acceptance]", f'rule = "{rule}"')
    checked()
    clerk.change_pour("P1", {"element": "Ring 1"})
    site.add("pours.csv", f"P10,{day},50")
    with refused(*HELD):
        checked()
    assert verdicts(registry.project_check("site")) == expected


def test_an_unreadable_batch_is_held_though_the_conflict_bears_on_no_pour(site, clerk, checked, registry):
    clerk.change_settings({"name": "East drive"}, 2)
    site.add("project.toml", "[monitoring]", "baseline_pours = 6").add_batch("more", "W,P2,2.0,2.1\n", "oops")
    with refused("revision-conflict"):
        checked()
    assert verdicts(registry.project_check("site")) == [FAIL, FEW]
