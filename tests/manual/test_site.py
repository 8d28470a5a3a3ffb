"""A month on site. Class 3 asks for 3 fibre samples and 2 beams in each started 100 m³ (Tan, 2022, 1.7)."""

from datetime import date, timedelta
from pathlib import Path

from playwright.sync_api import expect

from manual.walk import pages_of

LABORATORY = '[laboratory]\nname = "Example laboratory"\nsignatories = [{ name = "Laboratory manager" }]\n'
STANDING = "[aria-label=Standing]"


def test_a_month_on_site(follow, cli):
    poured = (date.today().replace(day=1) - timedelta(days=1)).replace(day=1)
    test_day = str(poured + timedelta(days=28))
    Path("lab.toml").write_text(LABORATORY, encoding="utf-8")
    assert cli("example", "exports").status == cli("run", "exports", "--formats", "json").status == 0
    walk = follow("site.md")
    page = walk.page
    walk.serve()

    walk.press("Projects")
    walk.press("New project")
    for name in ("Project id", "Mix id", "Specified class", "Minimum dosage"):
        walk.fill(name)
    walk.choose("The results are")
    walk.field("example-3-1").check()
    walk.press("Set the project up")
    walk.press("Initial testing")
    walk.fill_grid("Sample of a new sample")
    walk.press("Save the samples")
    expect(page.locator(STANDING)).to_contain_text("Verdict: conforms")

    walk.press("Project north")
    walk.fill("Pour")
    walk.fill("Date", str(poured))
    walk.fill("Volume")
    walk.press("Add the pour")
    expect(page.locator(".tiles strong")).to_have_text(["3", "2", test_day])
    walk.says("3 fibre samples and 2 beams")
    walk.sees(STANDING, "A week after that day", f"due by {poured + timedelta(days=35)}")
    walk.picture("h1", STANDING)
    walk.fill_grid("Sample of a new sample")
    walk.press("Save the samples")
    walk.unfold("Enter another laboratory's results")
    walk.fill("Laboratory")
    walk.fill("Its report number")
    walk.fill("Tested on", test_day)
    walk.fill_grid("Beam of a new beam")
    walk.press("Save the results")
    expect(page.locator("#beams .badge")).to_have_text(["met", "met"])

    walk.press("Project north")
    walk.fill("Pour")
    walk.fill("Volume")
    walk.press("Add the pour")
    walk.press("Project north")
    walk.picture("#attention")
    walk.sees("#attention tr:has-text('P2')", "9 fibre samples")
    walk.sees("#attention tr", "sample A2 is under 48 kg/m³", "P1", "A2", "48")

    walk.press("P1")
    walk.sees("#samples", "0.80 of the minimum dosage", "0.8")
    expect(page.locator("h1")).to_contain_text("nonconforming")
    walk.choose("Decision")
    reason, decider = walk.fill("Why"), walk.fill("Decided by")
    walk.press("Record the decision")
    walk.picture("h1", STANDING, "#samples table", "#dispositions")
    walk.sees("h1", "resolved")
    walk.sees(STANDING, "does not conform")

    walk.press("Project north")
    expect(page.get_by_label("Pours from")).to_have_value(str(poured))
    walk.press("Review and issue")
    walk.choose("Issued by")
    walk.press("Issue report")
    with page.expect_download() as waiting:
        page.locator("#report .issued a").first.click()
    pdf = waiting.value.path().read_bytes()
    for words in (f"QA-{date.today().year}-0001", "SIMULATED", reason, decider):
        assert words in pages_of(pdf)[0]
    walk.picture_of(pdf, 0.7)
    walk.end()
