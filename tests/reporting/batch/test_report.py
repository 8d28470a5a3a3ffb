"""The report as a client reads it: every item of EN 14651, clause 10, and ISO/IEC 17025, 7.8."""

import hashlib

import pytest

from fibrelab.evaluation.batch import evaluate
from fibrelab.reading.folders.source import load_source
from fibrelab.reporting.outputs import render
from reporting.made import ISSUE, SUPPLIED, beam, evaluation, html_text, missing, pdf_pages, squeezed

EN_14651 = {
    "specimen": ["B1", "B2", "B3"],
    "mix": ["C40-SF45, Segment mix", "steel, Hooked 60/0.75", "Fibre dosage 45 kg/m³"],
    "dates": ["Date of casting 2026-03-02", "Date of notching 2026-03-24", "Date of testing 2026-03-30"],
    "age": ["Age at testing 28 days"],
    "number": ["Number of beams 3"],
    "curing and moisture": ["Curing In water at 20 °C", "Moisture state Surface moist"],
    "width, hsp, span, depth, notch, y, rates": ["B1 150.0 125.0 500.0 150.3 4.2 2.5 0.051 0.203 CMOD"],
    "curves": ["Curves of each beam"],
    "LOP and residual strengths to 0.1 MPa, with loads": ["B3 4.8 6.0 5.4 4.8 4.2 15.00 18.75"],
    "standard": ["EN 14651:2005"],
    "departures": ["Departures stated Notched with a dry saw"],
    "fibre distribution": ["Even over the crack face"],
    "declaration": ["declares that the tests were carried out in accordance with EN 14651, except"],
}
ISO_17025 = {
    "title": ["Test report"],
    "laboratory": ["Example Laboratory", "1 Test Road, Exampleton"],
    "customer": ["Example Tunnels", "2 Client Street", "PO-77"],
    "number": ["Report no. TR-2026-0007"],
    "receipt and sampling": ["Date of receipt 2026-03-04", "At the mixer, by the customer"],
    "issue": ["Date of issue 2026-04-01 09:30 UTC", "Authorised by Signatory A, Laboratory manager"],
    "decision rule": ["Decision rule. Simple acceptance"],
    "uncertainty": ["Expanded uncertainty", "B1 ± 0.07", "k = 2"],
    "scope": ["The results relate only to the items tested"],
    "end": ["End of report"],
}
FURTHER = {
    "raw files": ["B1.csv", hashlib.sha256(b"B1").hexdigest()],
    "program and revision": ["fibrelab 0.9.7", "2026-041, revision 2"],
    "first crack": ["B1 11.25 3.60 0.012 12.50 4.00 0.019 15.00 4.80 0.032"],
    "energy and f_eq, with their origin": ["B1 41.7 4.85 4.35 CMOD"],
    "characteristic f_eq": ["Characteristic 4.41 3.96"],
    # 5.5 - 2.920 x sqrt(4 / 3) x 0.5 = 3.814
    "other methods": ["en1990-normal EN 1990, Annex D, known at second hand 4.80 3.81"],
    "margins": ["R₁4 fR1k 4.55 4.00 +0.55 met", "R₁5 fR1k 4.55 5.00 −0.45 not reached"],
    "lower classes": ["en1990-normal R₁3/R₃3"],
    "standing of rules": ["areas unconfirmed", "with fR1k. known at second hand"],
}
ITEMS = EN_14651 | ISO_17025 | FURTHER


@pytest.fixture(scope="module")
def issued():
    files = render(evaluation(**SUPPLIED), ["html", "pdf"], ISSUE)
    return pdf_pages(files["report.pdf"]), html_text(files["report.html"])


@pytest.mark.parametrize("item", ITEMS)
def test_both_forms_hold_each_required_item(issued, item):
    pages, page = issued
    assert missing("".join(pages), *ITEMS[item]) == []
    assert missing(page, *ITEMS[item]) == []


def test_page_one_answers_the_question(issued):
    answers = (
        "Mix C40-SF45",
        "SS 674:2021 R₁4/R₃3",
        "Annex L 4.5b",
        "Model Code 2010 4b",
        "Does not conform to the specified class R₁4/R₃4",
        "fR3k = 3.64 < 4.00 MPa",
        "ss674 4.80 4.55 4.09 3.64 3.18",
        "Initial testing asks for 12",
        "The mean and the envelope",
    )
    assert missing(issued[0][0], *answers) == []


def test_every_page_has_the_number_and_its_place_and_only_the_last_the_end(issued):
    pages = issued[0]
    for number, page in enumerate(pages, start=1):
        assert missing(page, "TR-2026-0007", f"Page {number} of {len(pages)}") == []
        assert ("Endofreport" in page) == (number == len(pages))
        assert "DRAFT" not in page


def test_every_page_of_a_simulated_draft_says_so():
    pages = pdf_pages(render(evaluation(simulated=True), ["pdf"])["report.pdf"])
    assert [missing(page, "DRAFT", "SIMULATED DATA") for page in pages] == [[]] * len(pages)
    assert "declaresthat" not in "".join(pages)


def test_sixty_beams_with_long_names_in_three_alphabets_are_all_there():
    names = [f"Δοκός_Балка_Poutre-préfabriquée_2026-03-30_{n:02}" for n in range(60)]
    beams = [beam(name, 5 + n / 60) for n, name in enumerate(names)]
    made = evaluation(beams, curves={}, customer={"name": "Łódź Ελλάς Россия " * 8})
    text = "".join(pdf_pages(render(made, ["pdf"])["report.pdf"]))
    assert missing(text, *(f"{name} 4.8" for name in names), "Łódź Ελλάς Россия " * 8) == []


def test_a_reason_longer_than_a_page_is_printed_to_its_end():
    reason = "The crack ran oddly. " * 600 + "Last words."
    made = evaluation([beam("B1", 5, status="excluded", reason=reason)], curves={})
    pages = pdf_pages(render(made, ["pdf"])["report.pdf"])
    assert sum(squeezed("crack ran oddly") in page for page in pages) > 1
    assert missing("".join(pages), "Last words.") == []


@pytest.mark.parametrize(
    ("folder", "phrases"),
    [
        # Tan (2022), Example 3.1: f_R1k = 7.078 and f_R3k = 8.778 MPa.
        ("example-3-1", ["R₁7/R₃8", "Annex L 7d", "fR1k = 7.07", "fR3k = 8.77"]),
        ("troubled", ["1 excluded, 1 rejected"]),
        ("third-point", ["Modulus of rupture", "no EN 14651 class"]),
    ],
)
def test_page_one_of_the_example_batches(root, folder, phrases):
    pdf = render(evaluate(load_source(root / "raw_data" / folder)), ["pdf"])["report.pdf"]
    assert missing(pdf_pages(pdf)[0], "Simulated data.", "The mean and the envelope", *phrases) == []
