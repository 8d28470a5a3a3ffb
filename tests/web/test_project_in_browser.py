"""A project that has no folder, run in Chromium."""

import datetime
import re

from playwright.sync_api import expect
from pypdf import PdfReader

from browsing import downloaded, drop, paste
from projects import strong_record

TODAY = datetime.date.today()
LAST_MONTH = (TODAY.replace(day=1) - datetime.timedelta(days=1)).replace(day=1)


def press(page, name):
    page.get_by_role("button", name=name).click()


def enter_pour(page, name, day, volume):
    page.goto("/project?id=north")
    form = page.locator("#new-pour")
    for label, text in (("Pour", name), ("Date", str(day)), ("Volume", volume)):
        form.get_by_label(label).fill(text)
    press(page, "Add the pour")
    expect(page.locator("h1")).to_contain_text(f"Pour {name}")


def enter_samples(page, prefix):
    page.get_by_label("Sample of a new sample").first.focus()
    paste(page, None, "".join(f"{prefix}{n}\t{content}\n" for n, content in enumerate(("41,5", "39", "43"))))
    press(page, "Save the samples")
    expect(page.locator("#samples")).to_contain_text("41.5")


def enter_results(page, report, rows):
    page.get_by_text("Enter another laboratory's results").click()
    for label, text in (("Laboratory", "Other"), ("Its report number", report), ("Tested on", str(TODAY))):
        page.get_by_label(label, exact=True).fill(text)
    page.get_by_label("Beam of a new beam").first.focus()
    # In the order of an EN 14651 report: f_L, then f_R1 to f_R4.
    paste(page, None, "".join(f"{name}\t5.5\t{f_R1}\t6\t{f_R3}\t1\n" for name, f_R1, f_R3 in rows))
    press(page, "Save the results")
    expect(page.locator("#beams")).to_contain_text(report)


def test_from_nothing_through_a_failed_pour_and_its_concession_to_a_monthly_report(named, page, client):
    page.goto("/projects")
    page.get_by_role("link", name="New project").click()
    typed = {"Project id": "north", "Mix id": "M", "Specified class": "R13/R33", "Minimum dosage": "40"}
    for label, text in typed.items():
        page.get_by_label(label).fill(text)
    press(page, "Set the project up")
    page.locator("#pours").get_by_role("link", name="Initial testing").click()
    enter_samples(page, "I")
    enter_results(page, "O-1", [(f"I{n}", 4.6 + n / 20, 5.2 - n / 20) for n in range(12)])
    expect(page.get_by_text("Verdict: conforms")).to_be_visible()

    # Class 3 asks for 3 fibre samples and 2 beams in each started 100 m³.
    enter_pour(page, "P2", TODAY, "250")
    expect(page.locator("h1")).to_contain_text("pending")
    expect(page.locator(".tiles strong")).to_have_text(["9", "6", str(TODAY + datetime.timedelta(days=28))])

    enter_pour(page, "P1", LAST_MONTH, "80")
    enter_samples(page, "A")
    page.get_by_role("link", name="Attach beams with their records").click()
    page.get_by_label("Batch id").fill("control-1")
    drop(page, {"A1.csv": strong_record()})
    expect(page.locator(".sketches polyline")).to_have_count(1)
    paste(page, "Width b of A1", "150\t125\t500\n")
    press(page, "Evaluate and save")
    expect(page.get_by_text("Every beam that counts reaches the limits")).to_be_visible()
    page.get_by_role("link", name="Pour P1").click()
    # Under the running rule a single beam needs 0.75 × 3 = 2.25 MPa.
    enter_results(page, "O-2", [("A2", 2.2, 4.4)])
    expect(page.locator("h1")).to_contain_text("nonconforming")
    page.goto("/project?id=north")
    expect(page.locator("#attention tr").first).to_contain_text("P1")

    page.locator("#attention").get_by_role("link", name="P1").first.click()
    page.get_by_label("Decision").select_option("concession")
    page.locator("#dispositions").get_by_label("Why").fill("The ring lies in rock")
    page.get_by_label("Decided by").fill("Site engineer")
    press(page, "Record the decision")
    expect(page.locator("h1")).to_contain_text("resolved")
    expect(page.get_by_text("Verdict: does not conform")).to_be_visible()

    page.goto("/project?id=north")
    press(page, "Review and issue")
    page.get_by_label("Issued by").fill("QA manager")
    press(page, "Issue report")
    number = f"QA-{TODAY.year}-0001"
    text = re.sub(r"\s+", " ", PdfReader(downloaded(page, number)).pages[0].extract_text())
    assert all(words in text for words in (number, str(LAST_MONTH), "The ring lies in rock", "Site engineer"))
    pours = client.get("/api/v1/projects/north").json()["pours"]
    assert [(each["verdict"], each["state"]) for each in pours] == [
        ("does-not-conform", "resolved"),
        ("too-few-samples", "pending"),
    ]
