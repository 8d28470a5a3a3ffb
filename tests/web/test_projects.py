import io
import re

from pypdf import PdfReader


def test_a_checked_project_shows_its_pours_verdicts_and_charts(client, cli, root):
    assert "No projects yet" in client.get("/projects").text
    assert client.get("/project?id=none").status_code == 404
    cli("qa", "check", root / "raw_data" / "tunnel", "--registry", client.site.location, "--formats", "json")
    (project,) = client.site.registry.projects()
    assert "The project does not conform." in client.get("/projects").text

    page = client.get("/project", params={"id": project.project_id}).text
    table = page.partition("<h2>Pours</h2>")[2].partition("</table>")[0]
    rows = [re.sub(r"<[^>]*>", "", row).strip() for row in table.split("<tr>")[2:]]
    for row, (pour, verdict) in zip(rows, project.verdicts.items(), strict=True):
        assert row.startswith(pour)
        assert row.endswith(verdict.replace("-", " "))
    assert page.count('alt="Control chart') == 3

    query = {"id": project.project_id, "revision": 1, "form": "pdf"}
    report = PdfReader(io.BytesIO(client.get("/project/report", params=query).content))
    assert "does not conform" in report.pages[0].extract_text()

    assert "has been revised" not in page
    client.post("/batch/exclude?id=tunnel-control-P08&revision=1&beam=P08-B2", data={"reason": "Dropped"})
    assert (
        "has been revised since this check" in client.get("/project", params={"id": project.project_id}).text
    )
