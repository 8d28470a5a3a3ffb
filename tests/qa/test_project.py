from dataclasses import replace
from datetime import date

import pytest

from fibrelab import FibrelabError
from fibrelab.actions.start import new_project
from fibrelab.model.batch import Source
from fibrelab.qa.folder import batch_paths, evaluate_batches, read_project_files
from fibrelab.qa.project import project_input, project_of
from fibrelab.qa.review import review
from projects import FEW, GEOMETRY, PRODUCTION, Site, codes, strong_record, verdicts

DAY = date(2026, 6, 1)
SPECIFICATION = {"mix": "M", "execution_class": 3, "specified_class": "4c", "least_dosage_kg_m3": 40}


def from_bytes(site):
    source, findings = read_project_files(site.folder)
    batches = {name: replace(each, curves={}) for name, each in evaluate_batches(site.folder)[0].items()}
    return review(project_input(source, batches, findings=findings), DAY)


def test_bytes_give_the_check_that_their_folder_gives():
    site = Site().add_record("deep/more", "E", "P1").dispose("P1,retest,Al,2026-05-06,To be sure")
    assert from_bytes(site) == site.check(str(DAY))
    assert list(batch_paths(site.folder)) == ["control", "deep/more", "initial"]


@pytest.mark.parametrize("width", ["150", "151"])
@pytest.mark.parametrize("ending", [b"", b"\n\n"])
def test_one_record_in_two_batches_is_caught_without_curves(width, ending):
    settings = PRODUCTION + GEOMETRY.replace("150", width)
    site = (
        Site().add_record("one", "E", "P1").add_record("two", "F", "P2", settings, strong_record() + ending)
    )
    assert (verdicts(from_bytes(site)), codes(from_bytes(site))) == ([FEW, FEW], {"duplicate-record"})


def test_a_new_project_is_empty_and_takes_the_running_rule():
    files = new_project({"id": "east", "name": 'The "east" drive', "specification": SPECIFICATION})
    check = review(project_input(Source("any", files), {}), DAY)
    assert (check.project.id, check.project.name, check.pours) == ("east", 'The "east" drive', ())
    assert (check.project.acceptance.rule, check.limits.beam_MPa["f_R1"]) == ("running", 3)
    assert (check.complete, check.conforms, check.open, codes(check)) == (True, False, False, {"no-pours"})


def test_a_new_project_keeps_a_rule_that_is_named_and_refuses_a_faulty_class():
    files = new_project({"id": "a", "specification": SPECIFICATION, "acceptance": {"rule": "every-beam"}})
    assert project_of(Source("a", files)).acceptance.beam_ratio == 1
    with pytest.raises(FibrelabError, match="not a class"):
        new_project({"id": "a", "specification": SPECIFICATION | {"specified_class": "strong"}})


@pytest.mark.parametrize("setting", ['rule = "average"', "grace_days = -1"])
def test_a_faulty_rule_is_refused_with_one_finding(setting):
    with pytest.raises(FibrelabError, match=setting.split()[0]) as refused:
        Site().add("project.toml", "[acceptance]", setting).check()
    assert len(refused.value.findings) == 1


def test_the_laboratorys_encoding_holds_for_a_projects_sheets():
    site = Site().write("lab.toml", '[channels]\nencoding = "cp1250"\n')
    site.write(
        "pours.csv", "pour,date,volume_m3,element\nP1,2026-04-06,80,Łuk\nP2,2026-04-07,9,\n".encode("cp1250")
    )
    check = site.check()
    assert (check.pours[0].element, "encoding-assumed" in codes(check)) == ("Łuk", False)
