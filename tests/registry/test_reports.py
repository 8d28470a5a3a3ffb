import time
from datetime import UTC, datetime

import pytest

from fibrelab.registry import ledger
from stored_batches import evaluation, refused


def render(issue):
    return {"report.pdf": issue.number.encode()}


def test_reports_are_numbered_without_gaps_and_kept(registry):
    for batch in ("B1", "B2", "B3"):
        registry.store(evaluation(batch))
    first = registry.store_report("B1", by="Manager", render=render)
    with pytest.raises(ZeroDivisionError):
        registry.store_report("B2", by="Manager", render=lambda issue: 1 / 0)
    registry.store_report("B2", by="Manager", render=render)
    registry.store_report("B3", by="Manager", render=render, prefix="LAB-A")
    year = first.issued_at.year
    numbers = [f"TR-{year}-0001", f"TR-{year}-0002", f"LAB-A-{year}-0001"]
    assert [each.number for each in registry.reports()] == numbers
    assert registry.reports("B1") == [first]
    assert registry.report_file(numbers[1], "report.pdf") == numbers[1].encode()
    with refused("not-found", saying="It has report.pdf"):
        registry.report_file(numbers[1], "report.html")


def test_an_issued_report_is_amended_never_replaced(filled):
    (first,) = filled.reports()
    with refused("already-issued"):
        filled.store_report("B1", by="Manager", render=render)
    with refused("nothing-to-amend"):
        filled.store_report("B2", by="Manager", render=render, changes="A width")
    filled.store(evaluation("B1", ratio=0.9))
    with refused("batch-revised"):
        filled.store_report("B1", by="Manager", render=render, revision=1, changes="A width")
    amendment = filled.store_report("B1", by="Manager", render=render, changes="A width")
    assert (amendment.replaces, amendment.revision) == (first.number, 2)
    assert filled.report_file(first.number, "report.pdf") == b"%PDF"


def test_rendering_may_read_the_registry(filled):
    issue = filled.store_report("B2", by="Manager", render=lambda issue: filled.source(issue.batch_id).files)
    assert list(filled.report_files(issue.number)) == ["0.csv", "1.csv", "2.csv"]


def test_a_project_gains_a_revision_only_when_its_check_changes(registry):
    verdicts = {"P2": "conforms", "P1": "pending"}
    assert registry.store_project("Tunnel", '{"n": 1, "program_version": "1"}', verdicts).new
    assert not registry.store_project("Tunnel", '{"program_version": "2", "n": 1}', verdicts).new
    assert registry.store_project("Tunnel", '{"n": 2}', verdicts | {"P1": "conforms"}).revision == 2
    (summary,) = registry.projects()
    assert list(summary.verdicts.items()) == [("P2", "conforms"), ("P1", "conforms")]
    assert registry.project_json("Tunnel", 1) == '{"n": 1, "program_version": "1"}'
    with refused("not-found"):
        registry.project_json("Floor")
    with refused("value-invalid"):
        registry.store_project("Floor", "not JSON", {})


def issue(registry, batch_id):
    registry.store(evaluation(batch_id))
    return registry.store_report(batch_id, by="Manager", render=lambda _: {"report.pdf": b"%PDF"}).number


def test_a_laboratory_sets_the_next_number_and_never_back(registry):
    series = issue(registry, "B1").removesuffix("-0001")
    assert registry.set_next_report_number(f"{series}-42", by="Manager") == f"{series}-0042"
    assert registry.set_next_report_number(f"{series}-0042", by="Manager") == f"{series}-0042"
    assert [issue(registry, each) for each in ("B2", "B3")] == [f"{series}-0042", f"{series}-0043"]
    with refused("number-taken"):
        registry.set_next_report_number(f"{series}-0043", by="Manager")
    with refused("value-invalid"):
        registry.set_next_report_number("44", by="Manager")
    assert registry.verify().intact


@pytest.mark.parametrize(("zone", "year"), [("NZDT-13", 2027), ("UTC0", 2026), ("HST10", 2026)])
def test_the_year_is_the_laboratorys(registry, monkeypatch, zone, year):
    class NewYearsEve(datetime):
        @classmethod
        def now(cls, tz):
            return cls(2026, 12, 31, 20, 0, tzinfo=UTC)

    try:
        with monkeypatch.context() as patch:
            patch.setattr(ledger, "datetime", NewYearsEve)
            patch.setenv("TZ", zone)
            time.tzset()
            assert issue(registry, "B1") == f"TR-{year}-0001"
    finally:
        time.tzset()
