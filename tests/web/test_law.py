"""The tension law on the page and in the API."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from cohesive import computed, logged, write_batch


@pytest.fixture
def stored(client, upload, example):
    answer = upload(client, example()).json()
    return answer["results"]["batch"]["id"], answer["results"]["batch"]["mix"]["id"]


def test_the_api_answers_as_the_command_does(client, stored, cli, root, refused):
    batch, mix = stored
    printed = cli("law", root / "raw_data/example-3-2", "--json").json
    of_batch = client.get(f"/api/v1/batches/{batch}/law").json()
    of_material = client.get(f"/api/v1/materials/{mix}/law?version=1").json()
    for answer in (of_batch, of_material):
        assert answer["stress_MPa"] == pytest.approx(printed["stress_MPa"], rel=1e-3)
    assert (of_material["subject"], of_material["status"]) == (f"Material {mix}@1", "draft")

    assert "softType 4" in client.get(f"/api/v1/batches/{batch}/law?export=oofem").text
    refused(client.get(f"/api/v1/batches/{batch}/law?export=opensees"), 422, "export-incomplete")
    refused(client.get(f"/api/v1/batches/{batch}/law?element_size=5"), 422, "value-invalid")
    refused(client.get("/api/v1/batches/none/law"), 404, "not-found")


def test_a_doubtful_batch_is_refused_in_the_api_and_on_the_page(client, upload, example, refused):
    upload(client, example("troubled"))
    assert "B04" in refused(client.get("/api/v1/batches/troubled/law"), 409, "values-doubtful")
    shown = client.get("/batch/law?id=troubled").text
    assert "B04 (refused)" in shown
    assert "Download the material" not in shown
    assert client.get("/batch/law?id=troubled&export=oofem&basis=mean").status_code == 422


def test_an_implausible_modulus_is_shown_and_not_exported(client, upload, refused):
    folder = write_batch([logged(computed((0, 0.06, 4), (4, 1.2, 0.6), modulus=85_000))])
    upload(client, {path.name: path.read_bytes() for path in folder.iterdir()})
    assert client.get("/api/v1/batches/lining/law").json()["beams"][0]["status"] == "doubtful"
    refused(client.get("/api/v1/batches/lining/law?export=oofem"), 422, "law-doubtful")
    shown = client.get("/batch/law?id=lining").text
    assert "B1 (doubtful)" in shown
    assert "Download the material" not in shown


def test_from_a_batch_and_a_material_to_a_file_for_opensees(page, stored):
    batch, mix = stored
    for start in (f"/batch?id={batch}", f"/material?mix={mix}"):
        page.goto(start)
        page.get_by_role("link", name="Tension law").click()
        expect(page.get_by_role("cell", name="Characteristic, ss674")).to_be_visible()
    page.get_by_label("Program").select_option("opensees")
    page.get_by_label("Compressive strength").fill("30")
    page.get_by_role("button", name="Download the material").click()
    expect(page.get_by_text("Give the size across the crack among the choices.")).to_be_visible()
    page.get_by_label("Element size").fill("37,5")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the material").click()
    assert download.value.suggested_filename.endswith("characteristic law.tcl")
    assert "elements of 37.5 mm" in Path(download.value.path()).read_text()
