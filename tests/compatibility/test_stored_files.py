"""What a release has stored must open in every later one. Its folder here is never regenerated or edited.

The batch is simulated. Its valid beams have f_R1 of 4.0, 3.5 and 4.5 MPa, and f_R3 of 4.0, 3.0 and 5.0 MPa.
"""

import hashlib
import json
import shutil
from pathlib import Path

import pytest
from pytest import approx

import fibrelab
from fibrelab import qa
from fibrelab.actions.registry import database_of
from fibrelab.registry import machines, refusals

MIX, BATCH, REPORT = "C30/37-SF40", "2026-001", "EL-2026-0001"
RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/registry.db"))
VERDICTS = {"P1": "conforms", "P2": "too-few-samples"}


@pytest.fixture(autouse=True, params=RELEASES, ids=lambda path: path.name)
def _stored(request, tmp_path):
    shutil.copytree(request.param, tmp_path, dirs_exist_ok=True)


def characteristic(record):
    return [record.statistics[name].characteristic_MPa for name in ("f_R1", "f_R3")]


def holds(now, then):
    """Keys may have been added."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


@pytest.mark.parametrize(
    ("name", "model"),
    [("results.json", fibrelab.Results), ("material.json", fibrelab.Material), ("qa.json", qa.Check)],
)
def test_a_json_file_opens_whole(name, model):
    text = Path(name).read_text(encoding="utf-8")
    assert holds(model.model_validate_json(text).model_dump(mode="json"), json.loads(text))


def test_the_batch_and_the_project_give_their_results():
    assert characteristic(fibrelab.evaluate("project/initial")) == approx([4 - 1.89 * 0.5, 4 - 1.89])
    assert {pour.id: pour.verdict for pour in qa.check("project").pours} == VERDICTS


def test_the_registry_opens_whole():
    with fibrelab.Registry("registry.db") as registry:
        assert registry.verify().intact
        material = registry.material(MIX)
        assert (material.version, material.history[-1].by) == (1, "NAME")
        assert characteristic(material) == characteristic(registry.results(BATCH)) == approx([3.055, 2.11])
        assert registry.source(BATCH).files["B1.csv"] == Path("project/initial/B1.csv").read_bytes()
        pdf = registry.report_file(REPORT, "report.pdf")
        assert hashlib.sha256(pdf).hexdigest() == registry.report_files(REPORT)["report.pdf"]
        assert registry.projects()[0].verdicts == VERDICTS
        assert fibrelab.design_parameters(material, "ss674").values["f_ft_R3_MPa"] == approx(0.37 * 2)


def test_the_registry_takes_new_work():
    with Path("project/initial/specimens.csv").open("a", encoding="utf-8") as sheet:
        sheet.write("B5,,,,no,,5.1,4.0,4.0\n")
    (outcome,) = fibrelab.run("project/initial", formats=["json"])
    assert (outcome.stored.revision, outcome.stored.version) == (2, 2)
    with fibrelab.Registry("registry.db") as registry:
        assert fibrelab.issue_report(registry, BATCH, by="NAME", changes="B5 added").replaces == REPORT
        assert registry.verify().intact


def test_the_project_keeps_its_rule_and_goes_on_in_the_registry(cli):
    with fibrelab.Registry("registry.db") as registry:
        (project,) = registry.projects()
        assert {
            each.id: each.verdict for each in registry.project_check(project.project_id).pours
        } == VERDICTS
    assert cli("qa", "check", "project", "--formats", "json").status == 3
    with fibrelab.Registry("registry.db") as registry:
        check = registry.project_check(project.project_id)
        assert (check.project.acceptance.rule, {each.id: each.verdict for each in check.pours}) == (
            "every-beam",
            VERDICTS,
        )
        assert (
            registry.project_source(project.project_id).files["pours.csv"]
            == Path("project/pours.csv").read_bytes()
        )
        assert registry.verify().intact


def test_what_the_laboratory_has_kept_since_release_1_2_is_there():
    with fibrelab.Registry("registry.db") as registry, database_of(registry).reading() as connection:
        beam = registry.results(BATCH).specimens[0]
        kept = (
            beam.fibre_count,
            beam.photos,
            [each.name for each in machines.known(connection).values()],
            [each.number for each in registry.project_reports()],
        )
    has_them = Path("project/initial/B1.png").exists()
    assert kept == ((75, ("B1.png",), ["Frame 2"], ["EL-QA-2026-0001"]) if has_them else (None, (), [], []))


def test_the_batches_that_were_refused_since_release_1_3_are_there():
    with fibrelab.Registry("registry.db") as registry, database_of(registry).reading() as connection:
        kept = [(each.results.specimens[1].f_R3_MPa, each.settled) for each in refusals.every(connection)]
        has_them = "trial" in [each.batch_id for each in registry.batches()]
    assert kept == ([(3.1, True), (2.1, False)] if has_them else [])
