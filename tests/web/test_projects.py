import io
import re

import pytest
from pypdf import PdfReader

from projects import BEAM_HEADER, FAIL, FEW, PASS, PRODUCTION, Site, verdicts

NORTH = {
    "id": "north/1",
    "specification": {
        "mix": "M",
        "execution_class": 3,
        "specified_class": "R13/R33",
        "least_dosage_kg_m3": 40,
    },
    "acceptance": {"rule": "every-beam"},
}


def test_a_checked_project_shows_its_pours_and_follows_its_batches(client, cli, root):
    assert "No projects yet" in client.get("/projects").text
    assert client.get("/project?id=none").status_code == 404
    cli("qa", "check", root / "raw_data" / "tunnel", "--registry", client.site.location, "--formats", "json")
    assert "The project does not conform." in client.get("/projects").text

    def row_of(pour):
        table = client.get("/project?id=tunnel").text.partition("<h2>Pours</h2>")[2].partition("</table>")[0]
        rows = (" ".join(re.sub(r"<[^>]*>", " ", row).split()) for row in table.split("<tr>"))
        return next(row for row in rows if row.startswith(pour))

    assert row_of("P08").endswith("nonconforming does not conform")
    assert client.get("/project?id=tunnel").text.count('alt="Control chart') == 3
    query = {"id": "tunnel", "revision": 1, "form": "pdf"}
    report = PdfReader(io.BytesIO(client.get("/project/report", params=query).content))
    assert "does not conform" in report.pages[0].extract_text()

    client.post("/batch/exclude?id=tunnel-control-P08&revision=1&beam=P08-B2", data={"reason": "Dropped"})
    assert "does not conform" not in row_of("P08")
    assert "did not conform in revision 1" in client.get("/project?id=tunnel").text


def test_a_lims_runs_a_project(client, upload, refused):
    def post(step, **body):
        return client.post(f"/api/v1/projects/north/1/{step}", json=body)

    def pour(answer):
        assert answer.is_success, answer.text
        return answer.json()["pours"][0]

    assert client.post("/api/v1/projects", json=NORTH).status_code == 201
    refused(client.post("/api/v1/projects", json=NORTH), 409, "project-id-taken")
    entered = pour(post("pours", pours=[{"pour": "P1", "date": "2026-04-06", "volume_m3": 101.125}]))
    assert (entered["volume_m3"], entered["fibre_samples_required"], entered["verdict"]) == (101.125, 6, FEW)
    assert pour(post("pours/P1", volume_m3=80))["beams_required"] == 2
    post(
        "samples",
        samples=[{"sample": f"S{n}", "pour": "P1", "mass_g": 400 + n, "volume_l": 10} for n in range(3)],
    )
    beams = [{"specimen": f"B{n}", "pour": "P1", "f_R1_MPa": 4 + n, "f_R3_MPa": 4.125} for n in range(2)]
    assert (
        pour(post("results", id="O-1", laboratory="Other", tested="2026-05-04", beams=beams))["verdict"]
        == PASS
    )

    sheet = b"specimen,pour,f_R1_MPa,f_R3_MPa\nB9,P1,0,4\n"
    upload(
        client,
        {"batch.toml": b'id = "late"\npurpose = "production"\n[mix]\nid = "M"\n', "specimens.csv": sheet},
    )
    failed = pour(client.get("/api/v1/projects/north/1"))
    assert (failed["verdict"], failed["state"]) == (FAIL, "nonconforming")
    decision = {"pour": "P1", "action": "removed", "by": "Engineer", "reason": "Broken out"}
    refused(post("dispositions", fingerprint="none", **decision), 409, "project-revised")
    decided = pour(post("dispositions", fingerprint=failed["fingerprint"], **decision))
    assert (decided["verdict"], decided["state"]) == (FAIL, "resolved")
    assert pour(client.get("/api/v1/projects/north/1?as_of=2026-05-05"))["state"] == "nonconforming"
    assert client.get("/api/v1/projects/north/1/files/qa.pdf").content.startswith(b"%PDF")


def test_a_new_project_starts_with_the_running_rule(client):
    given = {key: NORTH[key] for key in ("id", "specification")}
    assert client.post("/api/v1/projects", json=given).json()["project"]["acceptance"]["rule"] == "running"


def settings_on_the_page(client, revision):
    """As a browser would send them back."""
    text = client.get("/project/settings?id=north/1").text
    typed = dict(re.findall(r'<input id="[^"]+" name="([^"]+)" value="([^"]*)"', text))
    return f"/project/settings?id=north/1&revision={revision}", typed | {"specification.execution_class": "3"}


def test_a_change_of_rule_takes_that_rules_limit_for_a_beam(client):
    given = NORTH | {"acceptance": {"rule": "running"}}
    assert client.post("/api/v1/projects", json=given).json()["limits"]["beam_MPa"]["f_R1"] == 0.75 * 3
    address, typed = settings_on_the_page(client, 1)
    client.post(address, data=typed | {"acceptance.rule": "every-beam"})
    assert client.get("/api/v1/projects/north/1").json()["limits"]["beam_MPa"]["f_R1"] == 3


def test_saving_the_settings_takes_the_laboratorys_present_details(client):
    client.post("/api/v1/projects", json=NORTH)
    client.site.folder.mkdir(exist_ok=True)
    (client.site.folder / "lab.toml").write_text('[laboratory]\nname = "Site laboratory"\n')
    address, typed = settings_on_the_page(client, 1)
    client.post(address, data=typed)
    assert client.get("/api/v1/projects/north/1").json()["project"]["laboratory"]["name"] == "Site laboratory"


def test_half_a_character_is_refused(client, refused):
    client.post("/api/v1/projects", json=NORTH)
    body = r'{"pours": [{"pour": "P1", "date": "2026-04-06", "volume_m3": 5, "element": "\ud83d"}]}'
    headers = {"content-type": "application/json"}
    refused(
        client.post("/api/v1/projects/north/1/pours", content=body, headers=headers), 422, "value-invalid"
    )


@pytest.mark.parametrize(
    ("settings", "fields", "code"),
    [
        (PRODUCTION + "colour = 1\n", {"id": "late"}, "settings-invalid"),
        (PRODUCTION + "[test]\ntested = soon\n", {}, "settings-invalid"),
        ('id = "late"\n' + PRODUCTION, {"id": "other"}, "value-invalid"),
    ],
)
def test_an_upload_that_is_refused_holds_its_pour_until_it_is_sent_again(
    client, cli, upload, refused, settings, fields, code
):
    cli("qa", "check", Site().folder, "--registry", client.site.location, "--formats", "json")
    sheet = {"specimens.csv": BEAM_HEADER + "W,P1,2.0,2.1\n"}

    def now():
        check = client.site.registry.project_check("site")
        return verdicts(check), check.complete

    assert now() == ([PASS, PASS], True)
    refused(upload(client, sheet | {"batch.toml": settings}, data=fields), 422, code)
    assert now() == ([FEW, PASS], False)
    assert upload(client, sheet | {"batch.toml": PRODUCTION}).status_code == 201
    assert now() == ([FAIL, PASS], True)
