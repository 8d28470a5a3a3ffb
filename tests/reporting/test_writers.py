"""Users' text stays text in every form."""

import io
import math
import re

import openpyxl
import pytest
from PIL import Image
from pypdf import PdfReader

from fibrelab.model.batch import Source
from fibrelab.model.settings import Laboratory
from fibrelab.reporting import document as d
from fibrelab.reporting.html import to_html
from fibrelab.reporting.letterhead import letterhead
from fibrelab.reporting.outputs import render
from fibrelab.reporting.pdf import to_pdf
from fibrelab.reporting.workbook import Sheet, to_xlsx
from reporting.made import evaluation, html_text, pdf_pages, squeezed

MARKUP = ['#read("x") $a$ *b* _c_ @d ] \\', '"><script>1</script> &amp; {{ 7*7 }}', "=1+1", "<r>x</r>"]
SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="60" height="20">{}</svg>'


def document_of(text):
    blocks = [
        d.Paragraph(text),
        d.Note(text, d.Span(text, "bold")),
        d.Fields([(text, text)]),
        d.Tiles([d.Tile(text, text, text)]),
        d.Table([d.Column(text, text)], [[text]], [[text]], text, text),
        d.Figure(SVG.format(""), text, text, text),
    ]
    return d.Document("Title", text, "R1", d.Letterhead(text, [text]), blocks, [d.Section(text, [])])


@pytest.mark.parametrize("text", MARKUP)
def test_markup_is_printed_as_typed(text):
    document = document_of(text)
    page = to_html(document)
    assert "".join(pdf_pages(to_pdf(document))).count(squeezed(text)) == 20
    assert html_text(page).count(squeezed(text)) == 21  # The list of sections has one more.
    assert b"<script" not in page


def test_unprintable_characters_are_shown_as_such():
    document = document_of("a\x00b\udc80c\u202ed")
    assert "a\ufffdb\ufffdc\ufffdd" in html_text(to_html(document))
    assert to_pdf(document).startswith(b"%PDF")


def test_a_row_that_does_not_fit_its_table_is_refused():
    table = d.Table([d.Column("a"), d.Column("b")], [["1"]])
    with pytest.raises(ValueError, match="wrong heading"):
        to_pdf(d.Document("", "", "", d.Letterhead(""), [table], []))


def test_only_symbols_get_subscripts():
    parts = d.symbols('f_R1k and f_eq2, not f_R1_MPa, f_R1.csv or "F_L"')
    assert [part.text for part in parts if isinstance(part, d.Span)] == ["R1k", "eq,2"]


def test_the_files_need_nothing_from_the_machine_or_the_network():
    files = render(evaluation(), ["html", "pdf"])
    links = re.findall(r'(?:src|href)="([^"]*)"', files["report.html"].decode())
    assert {link[:5] for link in links} == {"data:", "#sect"}
    pages = PdfReader(io.BytesIO(files["report.pdf"])).pages
    fonts = {
        font["/BaseFont"]
        for page in pages
        for font in (each.get_object() for each in page["/Resources"]["/Font"].values())
    }
    assert fonts
    assert all("DejaVuSans" in font for font in fonts)


def test_spreadsheet_text_is_never_a_formula_or_a_link():
    texts = [*MARKUP, "+1", "@SUM(A1)", "{=1+1}", "http://example.org", "007"]
    content = to_xlsx([Sheet("S", texts, [texts, [math.nan] * len(texts)])], title="t")
    rows = list(openpyxl.load_workbook(io.BytesIO(content))["S"].rows)
    assert len(rows) == 2
    for row in rows:
        assert [(cell.value.strip(), cell.data_type, cell.hyperlink) for cell in row] == [
            (text, "s", None) for text in texts
        ]


def picture(form, mode="RGB"):
    stream = io.BytesIO()
    Image.new(mode, (3000, 1000)).save(stream, form)
    return stream.getvalue()


def head(logo):
    return letterhead(Laboratory(name="Lab", logo="logo"), Source("B", {"logo": logo}))


@pytest.mark.parametrize(
    "logo",
    [picture("PNG"), picture("JPEG", "CMYK"), SVG.format('<circle r="9"/><script>1</script>').encode()],
    ids=["png", "jpeg", "svg"],
)
def test_a_logo_is_shown_at_a_modest_size(logo):
    document = d.Document("", "", "", head(logo), [], [])
    assert [each.image.size for each in PdfReader(io.BytesIO(to_pdf(document))).pages[0].images] == [
        (720, 240)
    ]
    assert b"data:image/png" in to_html(document)


@pytest.mark.parametrize(
    "logo",
    [b"", b"text", picture("PNG")[:200], b"<svg", SVG.format('<image href="other.png"/>').encode()],
    ids=["empty", "no picture", "cut short", "broken svg", "linked svg"],
)
def test_a_bad_logo_is_remarked_on_and_stops_nothing(logo):
    assert (
        squeezed("The logo could not be read")
        in pdf_pages(to_pdf(d.Document("", "", "", head(logo), [], [])))[0]
    )


def test_a_hash_can_be_copied_from_the_pdf():
    digest = "0123456789abcdef" * 4
    pdf = to_pdf(d.Document("", "", "", d.Letterhead(""), [d.Paragraph(d.Span(digest, "code"))], []))
    assert digest in PdfReader(io.BytesIO(pdf)).pages[0].extract_text()
