import io
import json
import zipfile

import pytest
from pypdf import PdfReader

from fibrelab.actions import issue as issuing
from stored_batches import evaluation

MIX = "C30/37-SF40"


def zipped(files, compression=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", compression) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


@pytest.fixture
def filled(client):
    registry = client.site.registry
    for batch, mix, values in (
        ("A", MIX, (3.4, 3.5, 3.6)),
        ("B", MIX, (5.4, 5.5, 5.6)),
        ("C", "other", (1.4, 1.5, 1.6)),
    ):
        registry.store(evaluation(batch, mix, values))
    registry.approve(f"{MIX}@1", by="Laboratory manager")
    return client


def test_an_upload_gives_the_classes_of_guide_example_3_1(client, example, upload):
    answer = upload(client, example("example-3-1"))
    assert answer.status_code == 201
    classes = answer.json()["results"]["classes"]
    assert (classes["ss674"]["R1"], classes["ss674"]["R3"], classes["annex_l"]["designation"]) == (7, 8, "7d")
    assert client.get("/api/v1/batches/example-3-1").json() == answer.json()["results"]


def test_an_upload_is_the_same_revision_as_its_folder_under_the_same_lab_toml(
    client, example, upload, cli, tmp_path
):
    (tmp_path / "lab.toml").write_text('[laboratory]\nname = "Test house"\nlogo = "logo.svg"\n')
    (tmp_path / "logo.svg").write_text("<svg/>")
    files = example() | {"photo.jpg": b"\xff\xd8", "Thumbs.db": b"\0"}
    (tmp_path / "batch").mkdir()
    for name, data in files.items():
        (tmp_path / "batch" / name).write_bytes(data)
    assert cli("run", "batch", "--formats", "json").status == 0
    answer = upload(client, files)
    assert (answer.status_code, answer.json()["stored"]["new"]) == (200, False)
    assert answer.json()["results"]["batch"]["laboratory"]["name"] == "Test house"


def test_a_password_in_an_uploaded_lab_toml_is_not_stored(client, example, upload):
    upload(client, example() | {"lab.toml": b'registry = "postgresql://lab:hunter2@db.invalid/lab"\n'})
    assert b"hunter2" not in client.site.registry.source("example-3-2").files["lab.toml"]


def test_a_zip_of_a_folder_takes_the_folders_name(client, example):
    files = {f"2026-041/{name}": data for name, data in example(pattern="B0*").items()}
    files |= {"__MACOSX/._B01.csv": b"\0", "2026-041/old/B01.csv": files["2026-041/B01.csv"]}
    results = client.post("/api/v1/batches", files={"any": ("x.zip", zipped(files))}).json()["results"]
    assert (results["batch"]["id"], len(results["specimens"])) == ("2026-041", 5)


def test_uploads_without_an_id_do_not_revise_each_other(client, example, upload):
    answers = [upload(client, example(pattern=name)).json()["stored"] for name in ("B01.csv", "B02.csv")]
    assert [each["revision"] for each in answers] == [1, 1]


def test_a_broken_record_stops_no_other(client, example, upload):
    answer = upload(client, example() | {"B02.csv": b""}).json()
    assert answer["complete"] is False
    assert [each["status"] for each in answer["results"]["specimens"]].count("valid") == 4


def test_faulty_uploads_are_refused_and_store_nothing(client, example, upload, refused):
    assert "Did you mean" in refused(
        upload(client, example() | {"batch.toml": b"idd = 1"}), 422, "settings-invalid"
    )
    refused(client.post("/api/v1/batches", json={}), 422, "no-batch")
    refused(upload(client, example(), data={"id": "another"}), 422, "value-invalid")
    refused(upload(client, {"a.zip": b"no zip"}), 422, "file-unreadable")
    refused(upload(client, {"a.zip": zipped(example(), zipfile.ZIP_BZIP2)}), 422, "file-unreadable")
    refused(upload(client, {"a.zip": zipped({"one/B.csv": b"1", "two/B.csv": b"2"})}), 422, "several-batches")
    twice = [("files", ("B.csv", b"1")), ("files", ("B.csv", b"2"))]
    refused(client.post("/api/v1/batches", files=twice), 422, "name-invalid")
    torn = {"content": b"torn", "headers": {"Content-Type": "multipart/form-data; boundary=x"}}
    refused(client.post("/api/v1/batches", **torn), 400, "request-invalid")
    assert client.get("/api/v1/batches").json()["total"] == 0


def test_a_zip_is_held_to_the_limit_when_unpacked(serve, upload, refused):
    answer = upload(serve(limit_mb=1), {"a.zip": zipped({"B.csv": bytes(1_000_001)})})
    assert "1 MB" in refused(answer, 413, "input-too-large")


@pytest.mark.parametrize("name", ["../B.csv", "a/../../B.csv", "..\\B.csv", "/B.csv", "C:B.csv"])
def test_a_name_that_leads_outside_the_folder_is_refused(client, upload, refused, name):
    refused(upload(client, {name: b"1"}), 422, "name-invalid")
    refused(upload(client, {"a.zip": zipped({name: b"1"})}), 422, "name-invalid")


def test_a_batch_id_is_never_a_path(client, example, upload, tmp_path):
    stored = upload(client, example(pattern="B0*"), data={"id": '../"å/x'}).json()["stored"]
    assert stored["batch_id"] == '../"å/x'
    answer = client.get("/api/v1/batches/..%2F%22%C3%A5%2Fx/files/results.json")
    assert answer.json()["batch"]["id"] == stored["batch_id"]
    assert "/" not in answer.headers["Content-Disposition"]
    assert [each.name for each in tmp_path.rglob("*")] == ["registry.db"]


@pytest.mark.parametrize("mix", [MIX, "C30%2F37-SF40"])
def test_a_mix_is_its_approved_version_as_the_command_prints_it(filled, cli, mix):
    assert filled.get(f"/api/v1/materials/{mix}").json() == cli("registry", "show", MIX, "--json").json
    draft = filled.get(f"/api/v1/materials/{mix}?version=2").json()
    assert (draft["schema"], draft["version"], draft["status"]) == ("fibrelab.material/1", 2, "draft")


@pytest.mark.parametrize(
    ("mix", "escaped"), [("a/parameters", "a%2Fparameters"), ("1%2F", "1%252F"), ("m@1", "m@1")]
)
def test_any_id_can_be_asked_for(client, mix, escaped):
    client.site.registry.store(evaluation("A", mix))
    assert client.get(f"/api/v1/materials/{escaped}?version=1").json()["mix"]["id"] == mix


def test_parameters_are_those_of_the_command(filled, cli):
    answer = filled.get(f"/api/v1/materials/{MIX}/parameters?code=annex-l&orientation=1&depth_mm=200")
    printed = cli("params", MIX, "--code", "annex-l", "--orientation", 1, "--depth", 200, "--json").json
    assert answer.json() == printed
    assert answer.json()["values"]["f_R1k_MPa"] == 3.0


def test_materials_are_filtered_and_paged(filled):
    def found(query):
        answer = filled.get(f"/api/v1/materials?{query}").json()
        return answer["total"], [(each["mix"]["id"], each["version"]) for each in answer["materials"]]

    assert found("limit=1&offset=1") == (3, [(MIX, 1)])
    assert found("status=approved") == (1, [(MIX, 1)])
    assert found("least_class=4c") == (1, [(MIX, 2)])
    assert found("search=OTH") == (1, [("other", 1)])
    assert filled.get("/api/v1/batches", params={"mix": MIX}).json()["total"] == 2


@pytest.mark.parametrize(
    ("path", "status", "code", "words"),
    [
        ("materials/other", 404, "not-found", "no approved version"),
        ("materials/other?version=7", 404, "not-found", "no version 7"),
        ("materials?limit=0", 422, "value-invalid", "limit"),
        ("materials?staus=approved", 422, "value-invalid", "staus"),
        (f"materials/{MIX}?versoin=2", 422, "value-invalid", "versoin"),
        (f"materials/{MIX}/parameters", 422, "value-invalid", "code"),
        (f"materials/{MIX}/parameters?code=aci", 422, "value-invalid", "ss674"),
        (f"materials/{MIX}/parameters?code=ss674&orientaton=1", 422, "value-invalid", "orientaton"),
        (f"materials/{MIX}/parameters?code=ss674&orientation=nan", 422, "value-invalid", "orientation"),
        ("batches/none/reports", 404, "not-found", "none"),
        (f"materials/{MIX}/parameters?code=ss674&depth=150", 422, "value-invalid", "Is it depth_mm?"),
        (
            f"materials/{MIX}/parameters?code=ss674&concrete=C30/37",
            422,
            "value-invalid",
            "Is it concrete_class?",
        ),
        ("batches?colour=red", 422, "value-invalid", "Known here: limit, offset and mix."),
        ("batches/A?revison=1", 422, "value-invalid", "revison"),
        ("batches/A/files/registry.db", 422, "value-invalid", "report.pdf"),
        ("nothing", 404, "not-found", "/docs"),
    ],
)
def test_a_refusal_names_its_cause(filled, refused, path, status, code, words):
    assert words in refused(filled.get(f"/api/v1/{path}"), status, code)


def test_a_report_is_a_draft_until_it_is_issued(client, example, upload):
    upload(client, example())
    draft = client.get("/api/v1/batches/example-3-2/files/report.pdf")
    assert "draft" in PdfReader(io.BytesIO(draft.content)).pages[0].extract_text().lower()
    number = issuing.issue_report(client.site.registry, "example-3-2", by="Laboratory manager").number
    assert client.get("/api/v1/batches/example-3-2/reports").json()["reports"][0]["number"] == number
    kept = client.site.registry.report_file(number, "report.pdf")
    assert client.get("/api/v1/batches/example-3-2/files/report.pdf").content == kept
    assert client.get(f"/api/v1/reports/{number}/files/report.pdf").content == kept


def test_openapi_describes_the_api_and_its_page_loads_nothing_from_elsewhere(client):
    described = client.get("/openapi.json").json()
    assert all(path.startswith("/api/v1/") for path in described["paths"])
    assert "fibrelab.material/1" in json.dumps(described["components"]["schemas"]["Material"])
    page = client.get("/docs").text
    assert all(path in page for path in described["paths"])
    assert "//" not in page


def test_parameters_follow_the_method_asked_for(filled):
    path = f"/api/v1/materials/{MIX}/parameters?code=annex-l&method="
    assert filled.get(path + "en1990-normal").json()["method"] == "en1990-normal"
    assert filled.get(path + "student").status_code == 422


def test_status_changes_are_followed_by_their_cursor(filled, refused):
    path = "/api/v1/status-changes"
    first = filled.get(f"{path}?since=2020-01-01T08:00:00+08:00").json()
    assert [(each["mix"], each["version"], each["status"]) for each in first["changes"]] == [
        (MIX, 1, "approved")
    ]
    filled.site.registry.approve(f"{MIX}@2", by="Laboratory manager")
    then = filled.get(path, params={"after": first["cursor"]}).json()
    assert [(each["version"], each["status"]) for each in then["changes"]] == [
        (1, "superseded"),
        (2, "approved"),
    ]
    assert "zone" in refused(filled.get(f"{path}?since=2020-01-01"), 422, "value-invalid")
    refused(filled.get(f"{path}?after=1-{'0' * 16}"), 409, "cursor-unknown")
