import html
import io
import shutil
from datetime import UTC, date, datetime

import openpyxl
import pytest
from PIL import Image
from pypdf import PdfReader

from fibrelab import qa
from fibrelab.actions.check import check_project
from fibrelab.model.issue import ReportIssue
from fibrelab.model.qa import Period
from fibrelab.reporting.outputs import PROJECT_FILE_NAMES, render_project
from fibrelab.reporting.project.charts import control_charts
from projects import PRODUCTION, Site


@pytest.fixture(scope="module")
def tunnel(root):
    return qa.check(root / "raw_data" / "tunnel", date(2026, 7, 27))


def pages(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def test_page_one_answers_and_the_rest_shows_why(tunnel):
    first, *rest = pages(render_project(tunnel, ["pdf"])["qa.pdf"])
    for part in (
        "Simulated data",
        "C50-SF42-SEG",
        "does not conform",
        "P08-B2",
        "has 3 of 6",
        "drifted",
        "Rule.",
        "As of 2026-07-27, 1 pour has an open failure and 1 pour is overdue.",
        "concession, 2026-07-27",
        "To test on 2026-07-30: 2 beams.",
        "this rule rejects",
        "a draft, not issued",
    ):
        assert part in first
    text = " ".join([first, *rest])
    for part in ("Control charts", "Fibre content by pour", "12 of 12", "unconfirmed", "End of report"):
        assert part in text
    assert all(pour.id in text and str(pour.date) in text for pour in tunnel.pours)
    assert all(batch.input_sha256 in text for batch in tunnel.batches)


def test_the_charts_need_only_the_stored_json(tunnel):
    figures = control_charts(qa.Check.model_validate_json(tunnel.model_dump_json()))
    assert len(figures) == 3
    for figure, specified in zip(figures, (3, 3, 40), strict=True):
        for label in (
            "EWMA",
            "Warning limit of the EWMA",
            "Running characteristic value",
            f"Specified: {specified}",
        ):
            assert f"<!-- {label} -->" in figure.svg
    assert ["Result under its limit" in figure.svg for figure in figures] == [False, True, True]
    assert "<!-- Drift -->" in figures[2].svg


def test_the_workbook_holds_numbers_with_units(tunnel):
    book = openpyxl.load_workbook(io.BytesIO(render_project(tunnel, ["xlsx"])["qa.xlsx"]))

    def rows(name):
        header, *body = book[name].values
        return {row[0]: dict(zip(header, row, strict=True)) for row in body}

    under_sampled = rows("Pours")["P11"]
    assert [under_sampled[key] for key in ("volume_m3", "beams_required", "verdict")] == [
        130.5,
        4,
        "too few samples",
    ]
    assert rows("Beams")["P08-B2"]["f_R3_MPa"] == pytest.approx(2.2, abs=0.01)
    sample = rows("Fibre samples")["P01-F1"]
    assert sample["content_kg_m3"] == sample["mass_g"] / 8
    last = rows("Control charts")["P24"]
    assert last["fibre_content_ewma_kg_m3"] < last["fibre_content_ewma_limit_kg_m3"]


@pytest.mark.filterwarnings("error:Glyph")
def test_users_text_stays_text():
    name = "=<b>$Ω_#隧道"
    site = Site()
    for file in ("pours.csv", "fibres.csv", "control/specimens.csv"):
        site.change(file, "P1", name)
    files = render_project(site.check(), PROJECT_FILE_NAMES)
    assert b"<b>$" not in files["qa.html"]
    assert "=<b>$Ω_#" in " ".join(pages(files["qa.pdf"]))
    cell = openpyxl.load_workbook(io.BytesIO(files["qa.xlsx"]))["Pours"]["A3"]
    assert (cell.value, cell.data_type) == (name, "s")


def test_a_project_that_has_not_begun_gets_its_report_with_the_laboratorys_head(tmp_path):
    site = Site().write("pours.csv", "pour,volume\n")
    (site.folder / "fibres.csv").unlink()
    for batch in ("initial", "control"):
        shutil.rmtree(site.folder / batch)
    (tmp_path / "lab.toml").write_text(
        'registry = "r.db"\n[laboratory]\nname = "Test hall"\nlogo = "logo.png"\n'
    )
    Image.new("RGB", (40, 20)).save(tmp_path / "logo.png")
    outcome = check_project(site.folder)
    assert (outcome.findings, len(outcome.files), outcome.registry) == ((), 4, str(tmp_path / "r.db"))
    first = pages(outcome.files[2].read_bytes())[0]
    assert ("Test hall" in first, "Conformity is not shown" in first) == (True, True)
    assert b"data:image/png" in outcome.files[1].read_bytes()


def texts(check, **options):
    """Of the HTML report and of the workbook."""
    files = render_project(check, ["html", "xlsx"], **options)
    book = openpyxl.load_workbook(io.BytesIO(files["qa.xlsx"]))
    return files["qa.html"].decode(), " ".join(
        str(cell) for sheet in book for row in sheet.values for cell in row
    )


def test_a_period_leaves_out_other_pours_but_none_that_is_open(tunnel):
    for text in texts(tunnel, period=Period(start=date(2026, 6, 1), end=date(2026, 6, 4))):
        shown = [pour.id for pour in tunnel.pours if f"{pour.id}-F1" in text]
        # The beams of P09 and P10, cast on 4 and 7 May, were due in the period.
        assert shown == ["P08", "P09", "P10", "P11", "P17", "P18"]
        assert "2026-06-01 to 2026-06-04: 2 pours, 174 m³; also 4 from other days" in text
    assert "up to 2020-01-01: no pour" in texts(tunnel, period=Period(end=date(2020, 1, 1)))[0]
    with pytest.raises(ValueError, match="ends before it starts"):
        Period(start=date(2026, 6, 2), end=date(2026, 6, 1))


def test_a_report_is_a_draft_until_it_is_issued_and_an_amendment_says_so():
    check = (
        Site().add("project.toml", "[[laboratory.signatories]]", 'name = "Ann"', 'role = "Manager"').check()
    )
    at = datetime(2026, 7, 1, 9, tzinfo=UTC)
    issue = ReportIssue(number="EL-7", batch_id="site", revision=1, issued_by="Ann", issued_at=at)
    assert all("Draft" in text for text in texts(check))
    for text in texts(check, issue=issue):
        assert ("Draft" in text, "Amend" in text) == (False, False)
        assert all(part in text for part in ("EL-7", "Ann, Manager", "2026-07-01 09:00 UTC"))
    amended = texts(check, issue=issue.model_copy(update={"replaces": "EL-6", "changes": "P2 was added"}))
    assert all("Amendment: replaces report EL-6." in text and "P2 was added" in text for text in amended)
    assert "Amended quality-assurance report" in amended[0]


def test_no_advice_reaches_a_client():
    site = (
        Site()
        .add_record("more", "E", "P1", settings=PRODUCTION)
        .add_record("bad", "F", "P2", record=b"nothing")
    )
    site.add("fibres.csv", "X,P7,20", "Y,P1,many").add("pours.csv", "P3,2026-04-08,").dispose(
        "P1,waived,Al,,Fine"
    )
    check = site.add_batch("unread", "G,P2,4,4\n", "not toml").check()
    advice = {each.advice for each in check.findings} | {text for pour in check.pours for text in pour.advice}
    assert len(advice - {""}) > 5
    for text in map(html.unescape, texts(check)):
        assert [each for each in advice if each and each in text] == []
        assert 'The log has no pour "P7"' in text


@pytest.mark.parametrize("release", ["1.0.0", "1.1.0"])
def test_a_check_of_an_earlier_release_is_printed_without_states(root, release):
    check = qa.Check.model_validate_json(
        (root / "tests" / "compatibility" / release / "qa.json").read_bytes()
    )
    assert all("too few samples" in text and "As of 2" not in text for text in texts(check))


def test_the_table_marks_a_pour_that_passes_without_its_weak_beam_and_page_one_a_planned_pour():
    site = Site().add("control/specimens.csv", "W,P1,2.0,2.1,Dropped").add("pours.csv", "P3,2026-07-01,20")
    text = " ".join(pages(render_project(site.check("2026-06-01"), ["pdf"])["qa.pdf"]))
    assert (text.count("conforms †"), "† A result was set aside" in text) == (1, True)
    assert "3 pours, 200 m³, with 1 still to be cast" in text
