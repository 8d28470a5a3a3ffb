from datetime import date

import numpy as np
import pytest
from pytest import approx

from fibrelab.codes.specified import parse_class
from fibrelab.model.project import Project
from fibrelab.model.qa import INITIAL, ControlBeam
from fibrelab.qa.evidence import Evidence
from fibrelab.qa.limits import limits_of
from fibrelab.qa.pour_log import LoggedPour
from fibrelab.qa.risks import accepted, one_class_lower, simulated_beams
from fibrelab.qa.verdicts import judge_pour
from fibrelab.qa.windows import Running, windows
from projects import Site

COV, CORRELATION = np.array([0.15, 0.15]), np.array([[1, 0.8], [0.8, 1]])


def limits(rule):
    specification = {"mix": "M", "execution_class": 3, "specified_class": "R14/R34", "least_dosage_kg_m3": 40}
    return limits_of(Project(id="x", specification=specification, acceptance={"rule": rule}))


@pytest.mark.parametrize(
    ("rule", "per_pour", "per_cent"),
    [
        ("every-beam", 2, (85, 58, 8)),
        ("every-beam", 6, (62, 19, 0)),
        ("running", 2, (94, 33, 0)),
        ("running", 6, (94, 33, 0)),
    ],
)
def test_the_shares_accepted_are_those_of_an_independent_simulation(rule, per_pour, per_cent):
    beams = simulated_beams(limits(rule), per_pour, COV, CORRELATION)
    found = [accepted(beams, {"f_R1": 4 * x, "f_R3": 4 * x}, per_pour, limits(rule)) for x in (1, 0.9, 0.75)]
    print(found)
    assert [100 * each for each in found] == approx(per_cent, abs=3)


@pytest.mark.parametrize("rule", ["every-beam", "running"])
def test_the_simulation_passes_the_very_pours_that_the_verdicts_pass(rule):
    rules, logged = limits(rule), LoggedPour("P", 2, date(2026, 4, 6), 50, None, None, ())
    beams, outcomes = simulated_beams(rules, 2, 2 * COV, CORRELATION), set()
    for index in range(200):
        given = [
            ControlBeam(
                id="B", batch="b", pour="P", f_R1_MPa=a, f_R3_MPa=b, met=min(a, b) >= rules.beam_MPa["f_R1"]
            )
            for a, b in (3.5 * beams[:, index].T).tolist()
        ]
        evidence = {INITIAL: Evidence(given[:-2]), "p": Evidence(given[-2:])}
        pour, _ = judge_pour(
            logged, evidence["p"], windows([logged], evidence, rules).get("P", Running()), 1, rules
        )
        assert accepted(beams[:, [index]], {"f_R1": 3.5, "f_R3": 3.5}, 2, rules) == (
            pour.verdict == "conforms"
        )
        outcomes.add(pour.verdict)
    assert outcomes == {"conforms", "does-not-conform"}


def test_a_project_shows_the_risks_of_its_own_scatter_and_counts():
    site = Site().change("project.toml", "R13/R33", "R33").change("pours.csv", ",80", ",250")
    risks = site.change("pours.csv", ",100", ",300").check().risks
    # The 16 beams have m = 4.5125 and s = 0.4660. Six pass together with a probability of 0.95 to the sixth.
    assert (risks.beams_per_pour, risks.scatter_from_beams, risks.cov) == (6, 16, {"f_R3": 0.103})
    assert risks.good_rejected == approx(1 - 0.95**6, abs=0.01)
    assert risks == site.check().risks


def test_the_scatter_is_assumed_at_first_and_there_is_no_risk_without_beams():
    site = Site().change("initial/batch.toml", '"M"', '"trial"')
    assert (site.check().risks.scatter_from_beams, site.check().risks.cov["f_R1"]) == (None, 0.15)
    site.change("project.toml", "class = 3", "class = 2").change("control/batch.toml", '"M"', '"N"')
    assert site.check().risks is None


@pytest.mark.parametrize("rows", ["{n},,4,4\n", "{n},,4,0\n", "{n},,4.{n},4.{n}\n"])
def test_beams_without_scatter_or_strength_still_give_risks(rows):
    site = Site().add_batch("initial", "".join(rows.format(n=n) for n in range(12)), '[mix]\nid = "M"')
    assert 0.09 < site.change("control/batch.toml", '"M"', '"N"').check().risks.good_rejected < 0.2


@pytest.mark.parametrize(
    ("text", "lower"), [("R14/R33", [3, 2]), ("R11", [0.5]), ("4c", [3.5, 3.2]), ("1b", [0.5, 0.35])]
)
def test_one_class_lower(text, lower):
    assert list(one_class_lower(parse_class(text)).values()) == lower
