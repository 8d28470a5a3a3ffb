import io
import re
import statistics

import openpyxl
import pytest
from pytest import approx

from beams import GEOMETRY, export
from fibrelab.web.pages.class_chart import HEIGHT, WIDTH, class_chart
from stored_batches import evaluation

BATCH = "example-3-2"
F_R3 = {"B01": 1.60, "B02": 1.47, "B03": 2.89, "B04": 2.49, "B05": 2.21}
"""Guide, example 3.2."""


def exclude(client, beam, reason, revision=1):
    query = {"id": BATCH, "revision": revision, "beam": beam}
    return client.post("/batch/exclude", params=query, data={"reason": reason})


def as_workbook(sheet):
    book = openpyxl.Workbook()
    for line in sheet.decode("utf-8-sig").splitlines():
        book.active.append(line.split(","))
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize("sheet", ["specimens.csv", "specimens.xlsx", None])
def test_excluding_a_beam_makes_a_revision_whatever_sheet_the_batch_had(client, example, upload, sheet):
    files = example()
    text = files.pop("specimens.csv")
    files |= {sheet: as_workbook(text) if sheet.endswith("xlsx") else text} if sheet else {}
    before = upload(client, files).json()["results"]["specimens"]
    assert exclude(client, "B03", '=Dropped; "twice", hard').status_code == 303
    after = client.get(f"/api/v1/batches/{BATCH}?revision=2").json()
    assert (after["specimens"][2]["status"], after["specimens"][2]["reason"]) == (
        "excluded",
        '=Dropped; "twice", hard',
    )
    assert [each["f_R3_MPa"] for each in after["specimens"]] == [each["f_R3_MPa"] for each in before]
    mean = statistics.mean(value for beam, value in F_R3.items() if beam != "B03")
    assert after["statistics"]["f_R3"]["mean_MPa"] == approx(mean, abs=0.03)
    assert client.site.registry.verify(reevaluate=True).intact


def test_an_excluded_beam_can_count_again(client, example, upload):
    first = upload(client, example()).json()["results"]["statistics"]
    exclude(client, "B03", "Dropped")
    assert "valid →</span> excluded" in client.get(f"/batch?id={BATCH}").text
    client.post(f"/batch/include?id={BATCH}&revision=2&beam=B03")
    assert client.get(f"/api/v1/batches/{BATCH}?revision=3").json()["statistics"] == first
    earlier = client.get(f"/batch?id={BATCH}&revision=1").text
    assert "An earlier revision" in earlier
    assert "Exclude this beam" not in earlier


def test_an_exclusion_needs_a_reason_and_the_latest_revision(client, example, upload, refused):
    upload(client, example())
    refused(exclude(client, "B01", " "), 422, "value-missing")
    refused(exclude(client, "B01", "no"), 422, "exclusion-refused")
    refused(exclude(client, "B01", "-"), 422, "exclusion-refused")
    refused(exclude(client, "B99", "Dropped"), 404, "not-found")
    exclude(client, "B01", "Dropped")
    refused(exclude(client, "B02", "Dropped"), 409, "batch-revised")
    assert client.site.latest_revision(BATCH) == 2


def test_excluding_does_not_make_a_shifted_row_look_sound(client, example, upload, refused):
    upload(client, example() | {"specimens.csv": b"specimen,width_mm,hsp_mm\nB01,150,50,125\nB02,150,125\n"})
    assert "line 2" in refused(exclude(client, "B02", "Dropped"), 422, "sheet-invalid")


def test_only_a_signatory_issues_and_a_second_report_is_an_amendment(
    client, example, upload, refused, tmp_path
):
    (tmp_path / "lab.toml").write_text(
        '[laboratory]\nname = "L"\nsignatories = [{name = "Laboratory manager"}]\n'
    )
    upload(client, example())
    issue = f"/batch/issue?id={BATCH}&revision=1"
    assert "<option>Laboratory manager</option>" in client.get(issue).text
    refused(client.post(issue, data={"by": "Visitor"}), 422, "not-a-signatory")
    client.post(issue, data={"by": "Laboratory manager"})
    refused(client.post(issue, data={"by": "Laboratory manager"}), 409, "already-issued")
    client.post(issue, data={"by": "Laboratory manager", "changes": "A misprint"})
    first, second = client.site.registry.reports()
    assert second.replaces == first.number
    assert f"/api/v1/reports/{first.number}/files/report.pdf" in client.get(f"/batch?id={BATCH}").text


def test_users_text_stays_text_on_every_page(client, example, upload):
    text = "<script>'x"
    files = example(pattern="B0[123].csv")
    files[f"{text}.csv"] = files.pop("B01.csv")
    files["batch.toml"] = f'id = "{text}"\n[mix]\nfibre = "{text}"\n[test]\ncuring = "{text}"\n'.encode()
    upload(client, files)
    for path, query in {
        "/": {},
        "/batch": {"id": text},
        "/batch/edit": {"id": text},
        "/materials": {"search": text},
        "/material": {"mix": text},
        "/material/parameters": {"mix": text, "version": 1, "code": "ss674", "orientation": text},
        "/batch/input": {"id": text, "revision": 1, "name": text},
    }.items():
        page = client.get(path, params=query, headers={"Accept": "text/html"}).text
        assert "&lt;script&gt;" in page, path
        assert "<script>" not in page, path


def test_a_raw_file_comes_back_byte_for_byte_as_an_attachment(client, example, upload):
    upload(client, example())
    answer = client.get(f"/batch/input?id={BATCH}&revision=1&name=B01.csv")
    assert answer.content == example()["B01.csv"]
    assert answer.headers["Content-Disposition"].startswith('attachment; filename="B01.csv"')


def test_stored_values_are_shown_even_if_todays_program_would_give_others(client):
    client.site.registry.store(evaluation(f_R1=(5.1, 5.5, 5.9)))
    page = client.get("/batch?id=B1").text
    assert "The curves cannot be shown" not in page
    assert "Evaluated by an earlier release" in page
    assert ">5.50<" in page


def test_materials_are_searched_by_least_class(client):
    client.site.registry.store(evaluation("A", "weak", (1.4, 1.5, 1.6)))
    client.site.registry.store(evaluation("B", "strong", (5.4, 5.5, 5.6)))
    page = client.get("/materials?least_class=4c").text
    assert ("strong@1" in page, "weak@1" in page) == (True, False)
    assert client.get("/materials?compare=weak@1").text.count("<circle") == 1
    assert 'aria-invalid="true"' in client.get("/materials?least_class=best").text


@pytest.mark.parametrize(("f_R1", "ratio", "name"), [(4.2, 0.9, "4c"), (1.2, 0.5, "1a"), (9.0, 1.3, "8e")])
def test_a_material_lies_in_the_field_of_its_class(client, f_R1, ratio, name):
    client.site.registry.store(evaluation(f_R1=(f_R1,) * 3, ratio=ratio))
    chart = class_chart({1: client.site.registry.material("M@1")})
    x, y = chart.points[0].x, chart.points[0].y
    assert 0 < x < WIDTH and 0 < y < HEIGHT
    assert [c.name for c in chart.cells if c.x < x < c.x + c.width and c.y < y < c.y + c.height] == [name]


@pytest.mark.parametrize("code", ["ss674", "annex-l", "annex-l-2018", "mc2010", "rilem", "mobasher"])
def test_parameters_are_shown_by_every_code(client, code):
    client.site.registry.store(evaluation())
    query = {"mix": "M", "version": 1, "code": code, "concrete_class": "C35/45", "depth_mm": "200,0"}
    page = client.get("/material/parameters", params=query)
    assert page.status_code == 200
    assert "f_ck_MPa" in page.text
    assert "M@1 is a draft" in page.text
    assert (
        b"value,f_ck_MPa,35" in client.get("/material/parameters", params=query | {"download": "csv"}).content
    )


def test_a_version_is_withdrawn_with_a_reason(client, refused):
    client.site.registry.store(evaluation())
    withdraw = "/material/withdraw?mix=M&version=1"
    refused(client.post(withdraw, data={"by": "NAME"}), 422, "value-missing")
    client.post(withdraw, data={"by": "NAME", "reason": "Wrong fibres"})
    assert "Wrong fibres" in client.get("/material?mix=M").text
    assert client.site.registry.material("M@1").status == "withdrawn"


def test_a_refused_choice_is_marked_at_its_own_field(client, form):
    client.site.registry.store(evaluation())
    shown = form("/material/parameters", mix="M", version=1, code="mc2010", orientation="0,5")
    assert shown.mistaken == {"orientation"}
    assert "0.5 would raise the strengths" in shown.text


def test_the_page_takes_a_method_and_marks_one_that_gives_nothing(client, form):
    client.site.registry.store(evaluation())
    query = {"mix": "M", "version": 1, "code": "ss674"}
    assert (
        "values, by the normal rule of EN 1990"
        in form("/material/parameters", **query, method="en1990-normal").text
    )
    assert form("/material/parameters", **query, method="en1990-known").mistaken == {"method"}


def test_a_large_batch_is_shown_fifteen_beams_at_a_time(client, upload):
    files = {f"B{n:02}.csv": export(n) for n in range(1, 19)}
    upload(client, files | {"batch.toml": f'id = "B"\n{GEOMETRY}'})
    first, last = (client.get("/batch", params={"id": "B", "offset": offset}).text for offset in (0, 15))
    assert re.findall(r"Load of beam (\w+)", last) == ["B16", "B17", "B18"]
    assert (first.count("Load of beam"), "18 of 18 beams valid" in last) == (15, True)
    typed = {"load_zero_kN": "0.1", "reason": "The cell was not tared"}
    address = client.post("/batch/correct?id=B&revision=1&beam=B17", data=typed).headers["Location"]
    assert address == "/batch?id=B&revision=2&offset=15#beam-17"
    assert 'id="beam-17" aria-label="Beam B17"' in client.get(address).text


def test_codes_are_compared_and_a_mistake_names_its_code(client, form):
    client.site.registry.store(evaluation())
    query = {"mix": "M", "version": 1, "code": "ss674", "beside": ["mc2010", "ss674"]}
    shown = form("/material/parameters", **query, orientation="0,5")
    assert "Orientation factor, which divides– 2K" in shown.text
    assert shown.text.count("M@1 is a draft") == 1
    assert "code=mc2010&amp;orientation=2.0" in shown.answer.text
    refused = form("/material/parameters", **query, orientation="2")
    assert refused.mistaken == {"orientation"}
    assert "SS 674: 2 lies outside" in refused.text
    assert form("/material/parameters", **query | {"beside": "aci"}).mistaken == {"code"}
