"""A registry that release 1.0.0 wrote, of simulated beams. Its file is never regenerated.

Approved: M1, twelve plain beams that snap, as R14/R33; "untared", whose load cell reads 3 kN too much, as R13/R33;
and "sound", the same beams with a true zero, as R12/R32. "untared-draft" is like the second, and still a draft.
"""

import gzip
import shlex
from dataclasses import replace
from pathlib import Path

import pytest

import fibrelab
from fibrelab.actions.genuine import verify_report
from fibrelab.design import check_member
from fibrelab.evaluation.batch import evaluate
from fibrelab.reading.folders.source import load_source
from fibrelab.web.pages.wording import for_the_page
from stored_batches import refused

WRITTEN = Path(__file__).parent / "data" / "written-by-1.0.0.db.gz"


@pytest.fixture
def old():
    Path("registry.db").write_bytes(gzip.decompress(WRITTEN.read_bytes()))
    with fibrelab.Registry("registry.db") as registry:
        yield registry


def test_corrected_values_are_listed_and_the_registry_still_verifies(old, cli):
    ended = cli("registry", "verify", "--reevaluate", "--json")
    assert (ended.status, ended.json["intact"], ended.json["reevaluated"]) == (0, True, 4)
    assert [(each["code"], each["severity"]) for each in ended.json["findings"]] == [
        *[("results-corrected", "warning")] * 3,
        ("results-corrected", "info"),
    ]


@pytest.mark.parametrize(("mix", "lower"), [("M1", True), ("untared", True), ("sound", False)])
def test_an_approved_material_says_so_wherever_it_is_served(old, cli, mix, lower):
    served = [
        old.material(mix),
        *old.versions(mix),
        *(each for each in old.materials(status="approved") if each.mix.id == mix),
        fibrelab.design_parameters(old.material(mix), "ss674"),
    ]
    for each in served:
        assert (each.status, each.provisional) == ("approved", lower)
        assert ("material-outdated" in {finding.code for finding in each.findings}) == lower
    for command in (
        ["registry", "show"],
        ["params", "--code", "ss674"],
        ["registry", "export", "--format", "csv"],
    ):
        assert ("material-outdated" in cli(*command, mix).out) == lower


@pytest.mark.parametrize(("mix", "passes"), [("untared", None), ("sound", True)])
def test_no_member_passes_on_it(old, mix, passes):
    member = {
        "check": "bending",
        "code": "ss674",
        "material": {"mix": mix, "concrete_class": "C30/37"},
        "member": {"width_mm": 1000, "depth_mm": 200},
        "actions": {"M_Ed_kNm": 1},
    }
    assert check_member(member, lookup=old.material).passed is passes


def test_a_draft_that_is_now_in_doubt_is_neither_approved_nor_issued(old):
    with refused("values-doubtful"):
        old.approve("untared-draft@1", by="Engineer")
    with refused("results-differ", "values-doubtful"):
        fibrelab.issue_report(old, "untared-draft", by="Manager")


def test_a_batch_is_evaluated_again_without_its_folder(old, cli):
    before = old.results("untared")
    first, second, unknown = cli("registry", "reevaluate", "untared", "sound", "none", "--json").json[
        "batches"
    ]
    assert (first["stored"]["revision"], first["results"]["provisional"]) == (2, True)
    assert (second["stored"]["revision"], second["results"]["provisional"]) == (2, False)
    assert unknown["findings"][0]["code"] == "not-found"
    assert old.results("untared", 1) == before
    assert not old.reevaluate("sound").new
    assert old.approve("sound@2", by="Engineer").classes.ss674.designation == "R12/R32"
    assert fibrelab.issue_report(old, "sound", by="Manager").revision == 2
    assert old.verify(reevaluate=True).intact


@pytest.mark.parametrize(("mix", "lower"), [("untared", True), ("sound", False)])
def test_a_genuine_report_is_not_passed_as_sound_where_its_values_are_too_high(old, mix, lower):
    old.store_report(old.material(mix).batches[0].id, by="Manager", render=lambda _: {"report.pdf": b"%PDF"})
    found = verify_report(old, b"%PDF")
    assert (found.genuine, found.outdated, "earlier release" in found.statements[-1]) == (True, lower, lower)


def advised(finding):
    return shlex.split(finding.advice.partition("`")[2].rpartition("`")[0])[1:]


@pytest.mark.parametrize("batch_id", ["B1", "Ring 12 'east'", "-$5"])
def test_the_advised_command_can_be_pasted(cli, root, batch_id):
    real = evaluate(load_source(root / "raw_data" / "example-3-2"))
    batch = real.results.batch.model_copy(update={"id": batch_id})
    with fibrelab.Registry("other lab.db", create=True) as registry:
        registry.store(replace(real, results=real.results.model_copy(update={"batch": batch})))
        (finding,) = registry.verify(reevaluate=True).findings
    assert advised(finding)[-1] == batch_id
    (outcome,) = cli(*advised(finding)[:2], "--json", *advised(finding)[2:]).json["batches"]
    assert outcome["stored"]
    assert (
        for_the_page(finding.advice)
        == "Press Evaluate again on the batch's page, and review the new revision."
    )


def test_the_command_names_no_registry_where_it_is_the_usual_one(old):
    assert advised(old.verify(reevaluate=True).findings[0])[:2] == ["registry", "reevaluate"]
    assert len(advised(old.verify(reevaluate=True).findings[0])) == 3
