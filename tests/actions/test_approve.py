from datetime import UTC, datetime

import pytest

from fibrelab.model.finding import warning
from stored_batches import evaluation, refused

FOUR = (5.0, 5.5, 6.0, 5.2)


def test_each_step_keeps_who_when_and_why(filled):
    start = datetime.now(UTC).replace(microsecond=0)
    filled.approve("M@2", by=" Second engineer ", reason="More beams")
    history = filled.withdraw("M@1", by="Manager", reason="Wrong fibre").history
    assert [(step.status, step.by, step.reason) for step in history[1:]] == [
        ("approved", "Engineer", None),
        ("superseded", "Second engineer", "Version 2 was approved."),
        ("withdrawn", "Manager", "Wrong fibre"),
    ]
    assert start <= history[-1].at <= datetime.now(UTC)
    assert filled.material("M").history[-1].reason == "More beams"


def test_no_earlier_version_comes_back_after_a_withdrawal(filled):
    filled.approve("M@2", by="Engineer")
    filled.withdraw("M", by="Manager", reason="Load cell out of calibration")
    with refused("not-found", saying="no approved version"):
        filled.material("M")
    assert [each.status for each in filled.versions("M")] == ["superseded", "withdrawn"]
    assert "Load cell out of calibration" in filled.material("M@2").findings[0].message


def test_only_a_draft_can_be_approved(filled):
    filled.store(evaluation("B3"))
    filled.store(evaluation("B4"))
    filled.approve("M@3", by="Engineer")
    filled.withdraw("M@4", by="Manager", reason="A trial")
    before = filled.verify()
    for version, why in enumerate(["superseded", "later version 3", "approved", "withdrawn"], start=1):
        with refused("status-conflict", saying=why):
            filled.approve(f"M@{version}", by="Engineer")
    with refused("status-conflict"):
        filled.withdraw("M@4", by="Manager", reason="Again")
    assert filled.verify() == before


def test_a_step_needs_a_version_a_name_and_a_reason(filled):
    with refused("value-missing", saying="M@2"):
        filled.approve("M", by="Engineer")
    with refused("value-missing"):
        filled.approve("M@2", by="  ")
    with refused("value-missing"):
        filled.withdraw("M@1", by="Manager", reason="")
    for garbled in ("A\0B", "A\udcffB"):
        with refused("value-invalid"):
            filled.approve("M@2", by=garbled)
    assert filled.material("M").version == 1


@pytest.mark.parametrize(
    "codes", [["geometry-assumed"], ["unit-assumed"], ["duplicate-record", "values-doubtful"]], ids=str
)
def test_a_doubt_stops_approval_only_on_a_beam_that_counts(registry, codes):
    doubt = [warning(codes[0], "A doubt.")]
    registry.store(evaluation("B1", f_R1=FOUR, beams={1: {"findings": doubt}}))
    registry.store(evaluation("B2", f_R1=FOUR, beams={1: {"findings": doubt, "status": "excluded"}}))
    with refused(*codes, saying="for S1"):
        registry.approve("M@1", by="Engineer")
    assert registry.approve("M@2", by="Engineer").status == "approved"


@pytest.mark.parametrize(
    ("given", "code"),
    [
        ({"f_R1": (5.0, 5.5)}, "few-specimens"),
        ({"beams": {0: {"status": "rejected"}}}, "few-specimens"),
        ({"f_R1": FOUR, "beams": {0: {"status": "failed"}}}, "record-failed values-doubtful"),
        ({"beams": {0: {"doubtful": ("f_R4",)}}}, "values-doubtful"),
    ],
)
def test_an_unfit_batch_is_refused(registry, given, code):
    registry.store(evaluation(**given))
    with refused(*code.split()) as caught:
        registry.approve("M@1", by="Engineer")
    assert registry.obstacles("M@1") == caught.value.findings
    assert registry.material("M@1").status == "draft"


def test_a_draft_on_an_outdated_revision_is_refused(registry):
    registry.store(evaluation())
    registry.store(evaluation(f_R1=FOUR))
    with refused("batch-revised", saying="revision 2"):
        registry.approve("M@1", by="Engineer")
    assert registry.obstacles("M@2") == ()


def test_approval_takes_away_only_the_warning_that_it_is_a_draft(registry):
    registry.store(evaluation())
    found = {each.code for each in registry.approve("M@1", by="Engineer").findings}
    assert found & {"not-approved", "few-specimens"} == {"few-specimens"}
