import io
import shutil

import openpyxl
import pytest
from PIL import Image
from pypdf import PdfReader

from fibrelab import qa
from fibrelab.actions.check import check_project
from fibrelab.reporting.outputs import PROJECT_FILE_NAMES, render_project
from fibrelab.reporting.project.charts import control_charts
from projects import Site


@pytest.fixture(scope="module")
def tunnel(root):
    return qa.check(root / "raw_data" / "tunnel")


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
    ):
        assert part in first
    text = " ".join(rest)
    for part in ("Control charts", "Fibre content by pour", "12 of 12", "unconfirmed", "End of report"):
        assert part in text
    assert all(pour.id in text and str(pour.date) in text for pour in tunnel.pours)
    assert all(batch.input_sha256 in text for batch in tunnel.batches)


def test_the_charts_need_only_the_stored_json(tunnel):
    figures = control_charts(qa.Check.model_validate_json(tunnel.model_dump_json()))
    assert len(figures) == 3
    for figure, specified in zip(figures, (3, 3, 40), strict=True):
        for label in ("EWMA", "Drift", "Running characteristic value", f"Specified: {specified}"):
            assert f"<!-- {label} -->" in figure.svg
    assert ["Result under its limit" in figure.svg for figure in figures] == [False, True, False]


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
    assert rows("Beams")["P08-B2"]["f_R3_MPa"] == pytest.approx(2.8, abs=0.01)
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
