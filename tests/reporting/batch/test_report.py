"""The report as a client reads it: every item of EN 14651, clause 10, and ISO/IEC 17025, 7.8."""

import hashlib
import io
import re
from dataclasses import replace
from typing import get_args
from xml.etree import ElementTree

import pytest
from PIL import Image
from pypdf import PdfReader

from fibrelab.evaluation.batch import evaluate
from fibrelab.model.finding import FibrelabError
from fibrelab.model.settings import Method, ReportOptions
from fibrelab.reading.folders.source import load_source
from fibrelab.reporting.batch.report import batch_report
from fibrelab.reporting.outputs import render
from fibrelab.reporting.tree import as_tree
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
    "declaration": ["declares that the tests were carried out in accordance with EN 14651:2005, except"],
}
ISO_17025 = {
    "title": ["Test report"],
    "laboratory": ["Example Laboratory", "1 Test Road, Exampleton"],
    "customer": ["Example Tunnels", "2 Client Street", "PO-77"],
    "number": ["Report no. TR-2026-0007"],
    "receipt and sampling": ["Date of receipt 2026-03-04", "At the mixer, by the customer"],
    "issue": ["Date of issue 2026-04-01 09:30 UTC", "Authorised by Signatory A, Laboratory manager"],
    "decision rule": ["Decision rule. Simple acceptance"],
    "uncertainty": ["expanded uncertainty", "± 0.07", "k = 2"],
    "condition, place and environment": [
        "State on receipt",
        "Place of testing Example Laboratory",
        "Environment",
    ],
    "editions": [
        "follow its final draft as Ruiz et al. (2023)",
        "have not been compared with the published standards",
    ],
    "scope": ["The results relate only to the items tested"],
    "program and revision": ["fibrelab 0.9.7", "2026-041, revision 2"],
    "end": ["End of report"],
}
FURTHER = {
    "raw files": ["B1.csv", hashlib.sha256(b"B1").hexdigest()],
    "first crack": ["B1 11.25 3.60 0.012 12.50 4.00 0.019 15.00 4.80 0.032"],
    "energy and f_eq, with their origin": ["B1 41.7 4.85 4.35 CMOD"],
    "characteristic f_eq": ["Characteristic 4.41 3.96"],
    # 5.5 - 2.920 x sqrt(4 / 3) x 0.5 = 3.814
    "other methods": ["Normal rule of EN 1990 EN 1990, Annex D, known at second hand 4.80 3.81"],
    "margins": ["R₁4 fR1k 4.55 4.00 +0.55 met", "R₁5 fR1k 4.55 5.00 −0.45 not reached"],
    "lower classes": ["Normal rule of EN 1990 R₁3/R₃3"],
    "standing of rules": ["areas unconfirmed", "with fR1k. known at second hand"],
}
REQUIRED = EN_14651 | ISO_17025
ADVICE = re.compile(
    r"fibrelab (?!\d)|`|--\w|\.toml|\.csv|\[\w+\]|\b[a-z]+_[a-z]\w+|\b"
    r"(Give|Check|Enter|Export|Run|Add|Remove) (?!of )[a-z]"
)
"""A command, an option, a file format, a table or key of the settings, or an instruction."""


def pdf_of(made):
    return PdfReader(io.BytesIO(render(made, ["pdf"], ISSUE)["report.pdf"]))


def words_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in pdf.pages).split())


def texts_of(**settings):
    files = render(evaluation(**SUPPLIED | settings), ["html", "pdf"], ISSUE)
    return pdf_pages(files["report.pdf"]), html_text(files["report.html"])


@pytest.fixture(scope="module")
def issued():
    return texts_of()


@pytest.fixture(scope="module")
def in_full():
    return texts_of(report={"form": "full"})


@pytest.mark.parametrize("item", REQUIRED)
def test_both_forms_hold_each_required_item(issued, in_full, item):
    for pages, page in (issued, in_full):
        assert missing("".join(pages), *REQUIRED[item]) == []
        assert missing(page, *REQUIRED[item]) == []


@pytest.mark.parametrize("item", FURTHER)
def test_only_the_full_form_holds_the_further_items(issued, in_full, item):
    assert missing("".join(in_full[0]), *FURTHER[item]) == missing(in_full[1], *FURTHER[item]) == []
    assert missing("".join(issued[0]), *FURTHER[item]) != []


@pytest.mark.parametrize("pixels", [(1200, 900), (900, 1200)])
def test_twelve_beams_take_at_most_four_pages_with_photos_and_fibre_counts(pixels):
    photo = io.BytesIO()
    Image.new("RGB", pixels, "grey").save(photo, "JPEG")
    beams = [beam(f"B{n}", 5 + n / 10, fibre_count=75 + n, photos=(f"B{n}.jpg",)) for n in range(12)]
    pdf = pdf_of(evaluation(beams, files={each.photos[0]: photo.getvalue() for each in beams}, **SUPPLIED))
    assert len(pdf.pages) <= 4
    # 75 fibres on 15 x 12.5 cm.
    assert missing(squeezed(words_of(pdf)), "Photos", "B0 75 0.40") == []


@pytest.mark.parametrize(
    ("pixels", "shape"),
    [((1200, 900), 3 / 4), ((1250, 1000), 3 / 4), ((900, 1200), 4 / 3), ((400, 1600), 4 / 3)],
)
def test_an_upright_photo_fills_its_column_and_a_lying_one_takes_no_more_room(pixels, shape):
    photo = io.BytesIO()
    Image.new("RGB", pixels, "grey").save(photo, "JPEG")
    beams, files = [beam("B1", 5, photos=("B1.jpg",))], {"B1.jpg": photo.getvalue()}
    report = batch_report(evaluation(beams, files=files, report={"form": "full"}))
    (section,) = (each for each in as_tree(report)["sections"] if each["title"] == "Photos")
    frame = ElementTree.fromstring(section["blocks"][0]["pictures"][0]["svg"])
    assert int(frame.get("height")) / int(frame.get("width")) == shape


def batches_with_findings(root, shared):
    yield from (root / "raw_data" / name for name in ("example-3-1", "troubled", "third-point"))
    yield from sorted(each.parent for each in shared.glob("faults/**/batch.toml"))[::4]


@pytest.mark.parametrize("form", ["short", "full"])
def test_a_report_holds_statements_and_never_advice(root, shared, form):
    for folder in batches_with_findings(root, shared):
        try:
            made = evaluate(load_source(folder))
        except FibrelabError:
            continue
        batch = made.results.batch.model_copy(update={"report": ReportOptions(form=form)})
        made = replace(made, results=made.results.model_copy(update={"batch": batch}), curves={})
        text = words_of(pdf_of(made))
        before, _, after = text.partition("SHA-256 of all input")
        text = before + after.partition("Basis and declaration")[2]
        found = [each for each, _ in made.results.grouped_findings()]
        for name in (each.id for each in made.results.specimens):
            text = text.replace(name, "")
        unwanted = {*(each.advice for each in found if each.advice), *get_args(Method)}
        unwanted |= {each.code for each in found if "-" in each.code}
        assert [each for each in unwanted if each in text] == [], folder
        assert [text[each.start() - 40 : each.end() + 40] for each in ADVICE.finditer(text)] == [], folder


def test_the_laboratory_chooses_the_codes_and_how_the_standard_is_cited():
    pages, _ = texts_of(report={"form": "full", "classes": ["ss674"], "standard": "EN 14651:2005+A1:2007"})
    phrases = (
        "R₁4/R₃3",
        "in accordance with EN 14651:2005+A1:2007",
        "adds to that edition has not been compared",
    )
    assert missing("".join(pages), *phrases) == []
    unwanted = ["Model Code", "MC2010", "4.5b", "Annex L class"]
    assert missing("".join(pages), *unwanted) == unwanted


def test_page_one_answers_the_question(issued):
    answers = (
        "Mix C40-SF45",
        "SS 674:2021 R₁4/R₃3",
        "Annex L (final draft) 4.5b",
        "Model Code 2010 4b",
        "Does not conform to the specified class R₁4/R₃4",
        "fR3k = 3.64 < 4.00 MPa",
        "Characteristic (MPa) 4.80 4.55 4.09 3.64 3.18",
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
        ("example-3-1", ["R₁7/R₃8", "Annex L (final draft) 7d", "fR1k = 7.07", "fR3k = 8.77"]),
        ("troubled", ["1 excluded, 1 rejected"]),
        ("third-point", ["Modulus of rupture", "no EN 14651 class"]),
    ],
)
def test_page_one_of_the_example_batches(root, folder, phrases):
    pdf = render(evaluate(load_source(root / "raw_data" / folder)), ["pdf"])["report.pdf"]
    assert missing(pdf_pages(pdf)[0], "Simulated data.", "The mean and the envelope", *phrases) == []
