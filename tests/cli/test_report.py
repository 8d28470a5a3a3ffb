import hashlib
import io
from pathlib import Path

import pytest

from reporting.registered import evaluated, store

ISSUE = ("report", "issue", "2026/41", "--by", "Ζ. Signatory")


@pytest.fixture(autouse=True)
def _stored(_own_folder):
    store(evaluated())


def test_issue_amend_list_and_get(cli):
    assert "No report has been issued" in cli("report", "list").out
    first = cli(*ISSUE, "--json").json
    amended = cli(*ISSUE, "--changes", "Address corrected")
    assert (amended.status, f"It replaces {first['number']}" in amended.out) == (0, True)

    old, new = cli("report", "list", "2026/41", "--json").json["reports"]
    assert (old["replaced_by"], new["replaced_by"], new["changes"]) == (
        new["number"],
        None,
        "Address corrected",
    )
    assert cli("report", "list").out.count(new["number"]) == 2

    assert f"replaced by {new['number']}" in cli("report", "get", old["number"], "--out", "copy").out
    copies = {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in Path("copy").glob("*/*/*")}
    assert copies == {file["name"]: file["sha256"] for file in first["files"]}
    assert [Path(file["path"]).is_file() for file in first["files"]] == [True] * 4


@pytest.mark.parametrize(
    ("arguments", "status", "code"),
    [
        (("issue", "2026/41"), 2, "usage"),
        (("issue", "2026/41", "--by", "Visitor"), 1, "not-a-signatory"),
        (("issue", "other", "--by", "Visitor"), 1, "not-found"),
        (("list", "other"), 1, "not-found"),
        (("get", "TR-1"), 1, "not-found"),
    ],
)
def test_refusals_are_json(cli, arguments, status, code):
    ended = cli("report", *arguments, "--json")
    assert (ended.status, ended.json["findings"][0]["code"]) == (status, code)
    assert not Path("reports").exists()


def test_a_report_whose_files_cannot_be_written_is_still_issued_and_says_so(cli):
    Path("reports").write_text("a file in the folder's place")
    ended = cli(*ISSUE)
    (report,) = cli("report", "list", "--json").json["reports"]
    assert ended.status == 1
    assert f"fibrelab report get {report['number']}" in ended.err


def test_verify_knows_an_issued_pdf_and_what_has_become_of_it(cli):
    first = cli(*ISSUE, "--json").json
    paths = {each["name"]: each["path"] for each in first["files"]}
    ended = cli("report", "verify", paths["report.pdf"])
    assert (ended.status, first["number"] in ended.out, "not been amended" in ended.out) == (0, True, True)
    store(evaluated(width_mm=156))
    assert cli("report", "verify", paths["report.pdf"], "--json").json["batch_revised"]
    numbers = [cli(*ISSUE, "--changes", why, "--json").json["number"] for why in ("Width", "A misprint")]
    ended = cli("report", "verify", paths["report.pdf"], "--json")
    assert (ended.status, ended.json["replaced_by"], ended.json["batch_revised"]) == (0, numbers[1], False)

    Path("changed.pdf").write_bytes(Path(paths["report.pdf"]).read_bytes() + b"\n")
    Path("empty.pdf").touch()
    for path in ("changed.pdf", "empty.pdf", paths["results.json"]):
        assert cli("report", "verify", path).status == 3
    assert f"bears the number {first['number']}" in cli("report", "verify", "changed.pdf").out
    assert cli("report", "verify", "absent.pdf").status == 1


@pytest.mark.parametrize(("answer", "issued"), [("n", 0), ("", 0), ("y", 1)])
def test_at_a_terminal_the_report_is_shown_first(cli, monkeypatch, answer, issued):
    monkeypatch.setattr("fibrelab.cli.asking.at_a_terminal", lambda: True)
    monkeypatch.setattr("sys.stdin", io.StringIO(f"{answer}\n"))
    ended = cli(*ISSUE)
    assert all(
        words in ended.out for words in ("characteristic", "draft.pdf", "in the name of Ζ. Signatory?")
    )
    assert (ended.status, len(cli("report", "list", "--json").json["reports"])) == (1 - issued, issued)
