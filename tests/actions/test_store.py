"""No way into the registry undoes another."""

import json
import shutil
from pathlib import Path

import pytest

import fibrelab
from campaigns import batch, change
from fibrelab.actions.revise import revised
from fibrelab.evaluation import beam
from fibrelab.model.comparison import differences
from fibrelab.model.results import Evaluation
from stored_batches import evaluation, refused


def run(registry_at, formats=("json",), **options):
    """For JSON alone, an unchanged batch is not evaluated again."""
    (outcome,) = fibrelab.run("b", registry=registry_at, formats=formats, **options)
    return outcome


def exclude(registry, beam_id, origin="page"):
    after = registry.revisions("b")[-1].revision
    source, results = revised(
        registry.source("b"), registry.results("b"), {beam_id: {"exclude": "Honeycomb"}}
    )
    return registry.store(Evaluation(results, {}, source), origin=origin, after=after)


def excluded(results):
    return [each.id for each in results.specimens if each.status == "excluded"]


@pytest.fixture
def edited(registry, location):
    batch("b")
    beams = [each.id for each in run(location).results.specimens]
    exclude(registry, beams[1])
    return beams


def test_an_unchanged_folder_adds_nothing_and_shows_the_latest_revision(registry, location, edited):
    outcome = run(location)
    assert (outcome.complete, outcome.stored.revision, outcome.stored.new) == (True, 2, False)
    assert [each.code for each in outcome.findings] == ["revised-elsewhere"]
    written = fibrelab.Results.model_validate_json(outcome.files[0].read_bytes())
    assert excluded(written) == excluded(outcome.results) == excluded(registry.results("b")) == [edited[1]]


def test_a_changed_folder_is_refused_with_what_differs_on_each_side(cli, registry, location, edited):
    before = run(location).files[0].read_bytes()
    with Path("b/batch.toml").open("a") as settings:
        settings.write('fibre = "Hooked"\n')
    ended = cli("run", "b", "--registry", location, "--formats", "json")
    assert ended.status == 1
    assert f'on the page since revision 1: beam {edited[1]} has exclude = "Honeycomb".' in ended.out
    assert 'in the folder since revision 1: mix.fibre = "Hooked" in batch.toml.' in ended.out
    assert (len(registry.revisions("b")), Path("reports/b/results.json").read_bytes()) == (2, before)

    assert cli("run", "b", "--registry", location, "--formats", "json", "--replace").status == 0
    assert excluded(registry.results("b")) == []
    change("b")
    assert run(location).stored.revision == 4


def test_evaluating_again_leaves_a_revision_the_pages(registry, location, edited):
    latest = registry.results("b")
    lower = latest.model_copy(update={"complete": False})
    assert registry.store(Evaluation(lower, {}, registry.source("b"))).revision == 3
    assert registry.reevaluate("b").revision == 4
    assert excluded(run(location).results) == [edited[1]]
    change("b")
    assert [each.code for each in run(location).findings] == ["revision-conflict"]


def test_a_folder_may_go_back_to_what_it_was(registry, location):
    settings = (batch("b") / "batch.toml").read_bytes()
    run(location)
    change("b")
    run(location)
    Path("b/batch.toml").write_bytes(settings)
    assert run(location).stored.revision == 3


def test_the_revision_that_a_user_saw_is_checked_as_the_new_one_is_written(registry, location):
    registry.store(evaluation())
    with fibrelab.Registry(location) as another_server:
        another_server.store(evaluation(f_R1=(4.0, 4.5, 5.0)), origin="page", after=1)
    for seen in (0, 1):
        with refused("batch-revised", saying="revision 2"):
            registry.store(evaluation(f_R1=(3.0, 3.5, 4.0)), origin="page", after=seen)


def test_what_the_page_of_an_earlier_release_revised_is_not_undone(root):
    shutil.copytree(root / "tests/actions/data/revised-on-the-page-of-1.0.0", ".", dirs_exist_ok=True)
    assert excluded(run("registry.db").results) == ["B2"]
    change("b")
    assert [each.code for each in run("registry.db").findings] == ["revision-conflict"]


@pytest.mark.parametrize(("share", "same"), [(4e-15, True), (2e-9, True), (5e-7, True), (5e-6, False)])
def test_results_within_the_tolerance_are_the_same(registry, location, share, same):
    batch("b")
    (outcome,) = fibrelab.run("b", store=False, formats=["json"])
    elsewhere = json.loads(outcome.files[0].read_text(), parse_float=lambda text: float(text) * (1 + share))
    results = fibrelab.Results.model_validate(elsewhere)
    assert (not differences(results, outcome.results)) == same
    registry.store(Evaluation(results, {}, fibrelab.actions.run.load_source("b")))
    assert registry.verify(reevaluate=True).intact == same
    assert run(location, ["xlsx"]).stored.new != same


@pytest.mark.parametrize(
    ("fault", "code"), [(MemoryError(), "out-of-memory"), (ImportError("failed to map"), "library-failed")]
)
def test_a_fault_of_the_machine_is_no_revision(registry, location, monkeypatch, fault, code):
    batch("b")
    run(location)
    sound = beam.curve_of

    def once(*arguments):
        monkeypatch.setattr(beam, "curve_of", sound)
        raise fault

    monkeypatch.setattr(beam, "curve_of", once)
    outcome = run(location, ["json", "xlsx"])
    assert [each.status for each in outcome.results.specimens] == ["failed", *["valid"] * 4]
    assert ([each.code for each in outcome.findings], outcome.stored) == ([code], None)
    assert len(registry.revisions("b")) == 1
