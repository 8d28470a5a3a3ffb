import io

import openpyxl
import pytest
from pytest import approx

from fibrelab.web.shelf import Shelf

NAMED = {"id": "2026-041", "mix.id": "C30/37-SF40"}


def with_header(record, header):
    return header + b"\n" + record.split(b"\n", 2)[2]


def test_no_dimension_is_filled_in_and_an_empty_one_is_not_taken_as_measured(client, form, example):
    dropped = form().post(files=example(pattern="B0*"))
    assert dropped.answer.text.count("<polyline") == 5
    assert {text for name, text in dropped.values.items() if name.endswith("_mm")} == {""}
    assert dropped.save(NAMED).answer.status_code == 303
    assert [each.code for each in client.site.registry.obstacles("C30/37-SF40@1")] == ["geometry-assumed"]
    page = client.get("/batch?id=2026-041").text
    assert "Geometry assumed" in page
    assert "Approve for design" not in page
    assert "Issue report" not in page


def test_every_mistake_stands_at_its_field_and_nothing_typed_is_lost(client, form, example):
    wrong = {
        "test.cast": "03/04/2026",
        "mix.concrete_class": "strong",
        "mix.fibre_dosage_kg_m3": "much",
        "specification.specified_class": "9z",
        "geometry.span_mm": "0,5",
        "beam-0-width_mm": "15",
        "beam-1-hsp_mm": "12x5",
        "beam-2-specimen": "B01",
        "mix.id": "",
    }
    right = {"id": '<b>"x', "test.tested": "30.3.2026", "beam-3-width_mm": "150,4", "customer.name": "A & B"}
    refused = form().post(files=example(pattern="B0*")).save(wrong | right)
    assert refused.answer.status_code == 422
    assert refused.mistaken == set(wrong)
    assert {name: refused.values[name] for name in wrong | right} == wrong | right
    assert "the day or the month could stand first" in refused.text
    assert "batch.toml" not in refused.text
    assert client.site.registry.count_batches() == 0


def test_typed_values_reach_the_results(client, form, example):
    sizes = {"beam-0-width_mm": "150,5", "beam-0-hsp_mm": "124,5", "geometry.span_mm": "500"}
    typed = {"mix.fibre_dosage_kg_m3": "6,5", "test.tested": "30.3.2026", "beam-0-specimen": "=First"}
    form().post(files=example(pattern="B01.csv")).save(NAMED | sizes | typed)
    results = client.site.registry.results("2026-041")
    beam = results.specimens[0]
    assert (beam.id, results.batch.mix.fibre_dosage_kg_m3, str(results.batch.test.tested)) == (
        "=First",
        6.5,
        "2026-03-30",
    )
    assert beam.f_R1_MPa == approx(3 * beam.F_R1_kN * 1000 * 500 / (2 * 150.5 * 124.5**2))


def test_unclear_columns_are_chosen_from_the_preview(client, form, example):
    files = {name: with_header(data, b"a,b,c") for name, data in example(pattern="B0*").items()}
    dropped = form().post(files=files)
    assert "no load channel" in dropped.text
    assert '<details id="columns" open' in dropped.answer.text
    assert dropped.save(NAMED).mistaken == {"files"}
    chosen = dropped.post({"column:b": "load", "column:c": "cmod"})
    assert "Confirm it under Columns and units" in chosen.text
    chosen.save(NAMED | {"channels.load_unit": "kN", "channels.cmod_unit": "mm", "geometry.span_mm": "500"})
    results = client.site.registry.results("2026-041")
    assert results.specimens[0].f_R3_MPa == approx(1.60, rel=0.03)  # Guide, example 3.2, at nominal size.
    assert "unit-assumed" not in {finding.code for finding, _ in results.grouped_findings()}


def test_a_workbook_gives_a_row_for_each_beam_once_its_columns_are_known(form, example):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, data in example(pattern="B0[12].csv").items():
        sheet = book.create_sheet(name[:3])
        sheet.append(["a", "b", "c"])
        for line in data.decode().splitlines()[2::5]:
            sheet.append([float(cell) for cell in line.split(",")])
    book.save(stream := io.BytesIO())
    chosen = form().post(files={"all.xlsx": stream.getvalue()}).post({"column:b": "load", "column:c": "cmod"})
    assert [chosen.values[f"beam-{n}-table"] for n in (0, 1)] == ["B01", "B02"]


@pytest.mark.parametrize("name", ["troubled", "third-point"])
def test_a_dropped_folder_gives_the_results_of_the_command(client, form, example, cli, root, name):
    assert form().post(files=example(name)).save().answer.status_code == 303
    printed = cli("run", root / "raw_data" / name, "--no-registry", "--formats", "json", "--json").json
    stored = client.get(f"/api/v1/batches/{name}").json()
    for key in ("specimens", "statistics", "classes", "findings"):
        assert stored[key] == printed["batches"][0]["results"][key]


def test_a_sheet_joins_the_records_in_either_order_and_keeps_what_was_typed(form, example):
    sheet = {"specimens.csv": b"specimen;width\nB02;149,5\nB01;150,5\n"}
    records = example(pattern="B0[12].csv")
    late = form().post(files=records).post({"beam-0-pour": "P1"}, files=sheet).values
    assert (late["beam-1-file"], late["beam-1-width_mm"], late["beam-1-pour"]) == ("B01.csv", "150,5", "P1")
    early = form().post(files=sheet).post(files=records).values
    assert (early["beam-1-file"], early["beam-1-width_mm"]) == ("B01.csv", "150,5")
    assert "beam-2-file" not in late | early


def test_faulty_settings_and_shifted_sheets_are_not_taken_in(form, example):
    dropped = form().post(NAMED, files=example(pattern="B0*"))
    for name, data in (("batch.toml", b"idd = 1"), ("specimens.csv", b"specimen,width_mm\nB01,150,5\n")):
        refused = dropped.post(files={name: data})
        assert (refused.mistaken, refused.values) == ({"files"}, dropped.values)


def test_records_dropped_with_a_faulty_sheet_are_not_kept_without_rows(form, example):
    refused = form().post(files=example() | {"specimens.csv": b"specimen,width_mm\nB01,150,5\n"})
    assert refused.mistaken == {"files"}
    assert not [name for name in refused.values if name.startswith("file:")]


def test_a_sheet_may_name_records_in_a_subfolder(client, form, example):
    first, second = example(pattern="B0[12].csv").values()
    files = {"B01.csv": first, "late/B02.csv": second, "specimens.csv": b"file\nB01.csv\nlate/B02.csv\n"}
    form().post(files=files).save(NAMED)
    assert [each.status for each in client.site.registry.results("2026-041").specimens] == ["valid"] * 2


def test_a_file_that_takes_anothers_place_is_announced(form, example):
    first, second = example(pattern="B0[12].csv").values()
    again = form().post(files={"Export.csv": first}).post(files={"Export.csv": second})
    assert "Replaced by the new file of the same name: Export.csv" in again.text


def test_a_removed_record_does_not_count(client, form, example):
    form().post(files=example()).post({"remove": "B02.csv"}).save()
    results = client.site.registry.results("example-3-2")
    assert [each.id for each in results.specimens] == ["B01", "B03", "B04", "B05"]
    assert "B02.csv" not in [each.name for each in results.batch.files]


def test_files_that_the_server_has_lost_are_asked_for_again(client, form, example):
    dropped = form().post(files=example(pattern="B01.csv"))
    client.site.dropped = Shelf(10**6)
    refused = dropped.save(NAMED | {"beam-0-width_mm": "151"})
    assert "Drop them again" in refused.text
    refused.post(files=example(pattern="B01.csv")).save({"geometry.span_mm": "500"})
    assert client.site.registry.results("2026-041").specimens[0].geometry.width_mm == 151


def test_a_new_batch_never_replaces_another(client, form, example, upload):
    upload(client, example())
    assert form().post(files=example(pattern="B01.csv")).save(NAMED | {"id": "example-3-2"}).mistaken == {
        "id"
    }


def test_the_laboratorys_settings_apply_and_are_shown(client, form, example, tmp_path):
    (tmp_path / "lab.toml").write_text('[geometry]\nwidth_mm = 151\n[evaluation]\nmethod = "en1990-normal"\n')
    dropped = form().post(files=example(pattern="B0*"))
    assert "an empty cell takes 151 mm" in dropped.text
    dropped.save(NAMED)
    assert client.site.registry.results("2026-041").method == "en1990-normal"
    assert b"151" not in client.site.registry.source("2026-041").files["batch.toml"]


def test_editing_keeps_what_the_form_does_not_show(client, form, example, upload):
    files = example()
    files["batch.toml"] += (
        b'[Customer]\nADDRESS = "Street\\nTown"\n[channels]\nload = 2\n[laboratory]\nname = "Lab"\n'
    )
    files["specimens.csv"] = b'specimen,file,f_R1_MPa,width_mm\nB01,B01.csv,,150\nT1,,"1,7",\n'
    before = upload(client, files).json()["results"]
    editing = form("/batch/edit", id="example-3-2")
    editing.save()
    assert client.site.latest_revision("example-3-2") == 1
    editing.save({"test.operator": "Technician"})
    after = client.get("/api/v1/batches/example-3-2?revision=2").json()
    assert after["batch"]["test"]["operator"] == "Technician"
    assert after["specimens"] == before["specimens"]
    for table in ("customer", "channels", "laboratory", "simulated"):
        assert after["batch"][table] == before["batch"][table]
    assert "changed in the meantime" in editing.save({"test.operator": "Another"}).text


def test_dimensions_that_no_beam_has_are_marked_at_their_field(client, form, example):
    wrong = {"beam-0-hsp_mm": "25", "beam-1-hsp_mm": "150", "beam-2-span_mm": "150"}
    refused = form().post(files=example(pattern="B0*")).save(NAMED | wrong | {"beam-1-depth_mm": "125"})
    assert refused.mistaken == set(wrong)
    assert "25 looks like the notch" in refused.text
    assert client.site.registry.count_batches() == 0
