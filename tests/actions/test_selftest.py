import json
from datetime import date
from pathlib import Path

from pypdf import PdfReader


def test_the_record_is_dated_and_holds_expected_and_obtained_values(cli):
    ended = cli("selftest", "--out", "records", "--json")
    assert (ended.status, ended.json["passed"]) == (0, True)
    as_json, as_pdf = map(Path, ended.json["files"])
    record = json.loads(as_json.read_text(encoding="utf-8"))
    assert abs((date.fromisoformat(record["run_at"][:10]) - date.today()).days) <= 1
    assert {7.1, 1.06, "7d", 43.5, 138.8} <= {each["expected"] for each in record["checks"]}
    text = " ".join(page.extract_text() for page in PdfReader(as_pdf).pages)
    assert "7.078" in text and "19 of 19 values agree" in text


def test_a_wrong_formula_fails_it(cli, monkeypatch):
    monkeypatch.setattr("fibrelab.statistics.characteristic.k_n", lambda n: 1.64)
    ended = cli("selftest")
    assert ended.status == 3
    assert "DIFFERS" in ended.out
