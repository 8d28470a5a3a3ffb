"""From exports to a signed report. The strengths and the class are those of Tan (2022), Example 3.1."""

from pathlib import Path

from playwright.sync_api import expect

from certificates import PASSWORD, certificate, is_validly_signed
from manual.walk import pages_of

BEAM = "[aria-label='Beam B07']"
RESULTS = "[aria-label=Results]"


def test_from_exports_to_a_signed_report(follow):
    walk = follow("laboratory.md")
    page = walk.page
    walk.console()
    export, first, last = Path(walk.typed()), int(walk.typed()), int(walk.typed())
    lines = export.read_bytes().splitlines(keepends=True)
    export.write_bytes(b"".join(lines[: first - 1] + lines[last:]))

    Path("our.p12").write_bytes(certificate())
    walk.fill("Name of the laboratory")
    signatories = page.get_by_role("heading", name=walk.control("Signatories")).locator("..")
    signatories.get_by_role("textbox").first.fill(walk.typed())
    walk.field("Certificate").set_input_files("our.p12")
    walk.fill("Its password", PASSWORD)
    walk.press("Save the laboratory")

    walk.press("New batch")
    with page.expect_file_chooser() as choosing:
        page.get_by_text(walk.control("choose files")).click()
    choosing.value.set_files(sorted(Path(walk.typed()).iterdir()))
    expect(page.locator(".sketches polyline")).to_have_count(12)
    walk.picture("h1", ".drop", ".sketches", ".fields.batch", "#entry .card")
    walk.press("Evaluate and save")

    walk.sees(".tiles", "marked provisional", "provisional")
    walk.sees(
        "aside:has(#material)", "neither approved nor issued", "cannot be approved", "No report is issued"
    )
    expect(page.locator("#doubts h2")).to_have_text(walk.control("To settle"))
    walk.press("B07")
    walk.sees(BEAM, "jumps from 2.42 to 2.63 mm")
    walk.sees(BEAM, "?11.3")
    walk.picture(BEAM)
    walk.unfold("Accept the values as read")
    reason = walk.fill("Why the values hold")
    walk.press("Accept, as a new revision")

    walk.sees(RESULTS, "R₁7/R₃8")
    walk.sees(RESULTS, "7.07 and 8.77 MPa", "fR1k = 7.07", "fR3k = 8.77", "Conforms to the specified class")
    walk.fill("Approved by")
    walk.press("Approve for design")
    expect(page.locator("#material")).to_contain_text("Approved by Laboratory manager")
    walk.picture("header.top .brand", ".heading", f"{RESULTS} .plot", "#report")

    walk.press("Review and issue")
    walk.choose("Issued by")
    walk.fill("Password of the certificate", PASSWORD)
    walk.press("Issue report")
    number = page.locator("#report p").first.inner_text().split()[0]
    pdf = walk.download("PDF")
    assert is_validly_signed(pdf)
    printed = " ".join(pages_of(pdf))
    assert number in printed
    assert reason in printed
    assert "DRAFT" not in printed

    Path("report.pdf").write_bytes(pdf)
    walk.press("Reports")
    walk.press("Verify a PDF")
    with page.expect_navigation():
        walk.field("The report's PDF").set_input_files("report.pdf")
    walk.sees(".note.good", "whether it has been amended", number, "It has not been amended.")
    walk.picture("h1", ".card")
    walk.end()
