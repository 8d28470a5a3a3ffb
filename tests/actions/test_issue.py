from dataclasses import replace

import pytest

from fibrelab.actions.issue import issue_report
from fibrelab.actions.registry import Registry
from fibrelab.model.finding import FibrelabError
from fibrelab.model.results import Results
from reporting.made import html_text, missing, pdf_pages
from reporting.registered import evaluated

BATCH, NAME = "2026/41", "Ζ. Signatory"


@pytest.fixture
def registry():
    with Registry("registry.db", create=True) as opened:
        yield opened


def refusal(registry, **options):
    before = registry.reports()
    with pytest.raises(FibrelabError) as caught:
        issue_report(registry, BATCH, **{"by": NAME} | options)
    assert registry.reports() == before
    return caught.value.findings[0]


def test_a_report_is_numbered_signed_and_kept_with_its_curves(registry):
    registry.store(evaluated())
    issue = issue_report(registry, BATCH, by=" ζ.  SIGNATORY")
    assert issue.number == f"EL/FRC-{issue.issued_at.year}-0001"
    assert set(registry.report_files(issue.number)) == {
        "results.json",
        "report.html",
        "report.pdf",
        "results.xlsx",
    }
    text = "".join(pdf_pages(registry.report_file(issue.number, "report.pdf")))
    phrases = (issue.number, f"{NAME}, Laboratory manager", "Curves of each beam", "B2 4.8 4.8", "DRAFT")
    assert missing(text, *phrases) == ["DRAFT"]


def test_an_amendment_has_its_own_number_and_leaves_the_first_as_it_was(registry):
    registry.store(evaluated())
    first = issue_report(registry, BATCH, by=NAME)
    kept = registry.report_files(first.number)
    registry.store(evaluated(width_mm=156))
    assert refusal(registry).code == "already-issued"
    second = issue_report(registry, BATCH, by=NAME, changes="Width corrected")
    assert (second.number[-4:], second.replaces, second.revision) == ("0002", first.number, 2)
    text = html_text(registry.report_file(second.number, "report.html"))
    assert missing(text, f"replaces report {first.number}", "Width corrected", "B2 4.6 4.6") == []
    assert registry.report_files(first.number) == kept


def test_only_a_listed_signatory_may_issue(registry):
    registry.store(evaluated())
    finding = refusal(registry, by="Visitor")
    assert finding.code == "not-a-signatory"
    assert NAME in finding.message


def test_without_a_list_anyone_named_may_issue(registry):
    registry.store(evaluated(lab=""))
    assert refusal(registry, by=" ").code == "value-missing"
    assert issue_report(registry, BATCH, by="Visitor").number.startswith("TR-")


def test_a_report_on_assumed_geometry_stays_a_draft(registry):
    registry.store(evaluated(width_mm=None))
    assert refusal(registry).code == "geometry-assumed"


def test_a_revision_that_was_not_reviewed_is_not_issued(registry):
    registry.store(evaluated())
    registry.store(evaluated(width_mm=156))
    assert refusal(registry, revision=1).code == "batch-revised"


def stored_by_another_version(registry, **first_beam):
    made = evaluated()
    first, *others = made.results.specimens
    update = {"program_version": "0.1", "specimens": (first.model_copy(update=first_beam), *others)}
    registry.store(replace(made, results=made.results.model_copy(update=update)))


def test_stored_values_that_the_records_no_longer_give_are_refused(registry):
    stored_by_another_version(registry, f_R1_MPa=4.25)
    finding = refusal(registry)
    assert finding.code == "results-differ"
    first = evaluated().results.specimens[0]
    assert finding.statement.endswith(f". Beam {first.id}: f_R1 from 4.3 to {first.f_R1_MPa:.1f} MPa.")
    assert finding.advice.startswith("Evaluate the batch again with `fibrelab registry reevaluate ")


def test_a_new_version_with_the_same_values_issues_the_stored_results(registry):
    stored_by_another_version(registry)
    number = issue_report(registry, BATCH, by=NAME).number
    assert Results.model_validate_json(registry.report_file(number, "results.json")) == registry.results(
        BATCH
    )
