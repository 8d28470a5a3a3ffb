import csv

import openpyxl
from playwright.sync_api import expect

from browsing import downloaded, drop, paste
from fibrelab.web.tokens import add_token


def test_dropped_files_are_described_by_hand_and_a_beam_is_excluded_by_keyboard(named, page, example):
    page.goto("/")
    page.get_by_role("link", name="New batch").click()
    page.get_by_label("Batch id").fill("2026/041")
    drop(page, example("example-3-1", "B*.csv"))
    expect(page.locator(".sketches polyline")).to_have_count(12)

    page.get_by_label("Mix id").fill("C80/95-SF60")
    page.get_by_label("Cast", exact=True).fill("31.2.2026")
    rows = csv.DictReader(example("example-3-1")["specimens.csv"].decode("utf-8-sig").splitlines())
    block = "".join(f"{row['width_mm']}\t{row['hsp_mm']}\t500\r\n" for row in rows).replace(".", ",")
    paste(page, "Width b of B01", block)
    page.get_by_role("button", name="Evaluate and save").click()
    expect(page.get_by_text('"31.2.2026" is not a date')).to_be_visible()
    expect(page.get_by_label("Cast", exact=True)).to_be_focused()
    page.get_by_label("Cast", exact=True).fill("2.3.2026")
    page.get_by_role("button", name="Evaluate and save").click()

    # Guide, example 3.1.
    expect(page.locator(".tiles")).to_contain_text("R₁7/R₃8")
    expect(page.locator(".tiles")).to_contain_text("7d")
    expect(page.locator("img.plot")).to_have_count(13)
    beam = page.get_by_role("region", name="Beam B03")
    beam.get_by_text("Exclude this beam").press("Enter")
    page.keyboard.press("Tab")
    page.keyboard.type("no\n")
    expect(beam.get_by_role("alert")).to_contain_text("Give the reason in words")
    beam.get_by_label("Reason").fill("Honeycombing")
    page.keyboard.press("Enter")
    expect(page.locator("#changes")).to_contain_text("valid → excluded")
    assert openpyxl.load_workbook(downloaded(page, "Workbook")).sheetnames


def test_a_paste_goes_by_the_beams_names_or_not_at_all(page, root):
    page.goto("/enter")
    page.locator("#files").set_input_files(sorted((root / "raw_data" / "example-3-2").glob("B0[12].csv")))
    paste(page, "Beam of B01", "B02\t152\nB01\t151\n")
    widths = page.locator(".width_mm input")
    for label, block in (
        ("Beam of B01", "B01\t1\nB07\t2\n"),
        ("Beam of B01", "149\t125\n150\t125\n"),
        ("Width b of B01", "width\n1\n2\n"),
        ("Gauge offset of B01", "1\t2\t3\t4\t5\t6\n"),
    ):
        page.locator("#pasted").evaluate("(told) => told.textContent = ''")
        paste(page, label, block)
        expect(page.locator("#pasted")).to_contain_text("Nothing was pasted")
    assert [each.input_value() for each in widths.all()] == ["151", "152"]
    widths.first.press("Enter")
    expect(widths.last).to_be_focused()


def test_what_was_typed_outlasts_a_refusal_and_a_lost_connection(page, client):
    client.site.upload_limit_bytes = 10_000
    page.goto("/enter")
    page.get_by_label("Mix id").fill("Typed")
    drop(page, {"B.csv": b"1" * 10_001})
    expect(page.get_by_role("alert")).to_contain_text("larger than the limit")
    page.context.set_offline(True)
    page.get_by_role("button", name="Evaluate and save").click()
    expect(page.get_by_role("alert")).to_contain_text("does not answer")
    expect(page.get_by_label("Mix id")).to_have_value("Typed")


def test_signing_in_leads_to_the_page_that_was_asked_for(page, tmp_path):
    _, secret = add_token(tmp_path / "tokens.json", "Technician", writes=True)
    page.goto("/materials")
    page.get_by_label("Access token").fill(secret)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Materials")).to_be_visible()
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()


def test_no_page_is_wider_than_a_tablet(page, client, example, upload):
    upload(client, example("troubled"))
    page.set_viewport_size({"width": 768, "height": 1024})
    material = "mix=C40-SF35&version=1"
    for path in (
        "/",
        "/batch?id=troubled",
        "/batch/edit?id=troubled",
        "/materials",
        f"/material?{material}",
        f"/material/parameters?{material}&code=ss674",
        "/docs",
    ):
        assert page.goto(path).ok, path
        assert page.evaluate("document.documentElement.scrollWidth") <= 768, path
