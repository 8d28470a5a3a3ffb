"""The simulated batches of shared/faults/batches, whose right answers its README gives."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import fibrelab
import fibrelab.qa
from beams import codes, message, write_batch
from fibrelab.statistics.variation import plainly_over
from projects import FAIL, FEW, PASS, Site
from reporting.made import html_text, missing
from stored_batches import refused

HEADER = "specimen,f_R1_MPa,f_R3_MPa,width_mm,hsp_mm,span_mm,accept\n"
ROWS = "A1,4.5,4.5\nA2,5.0,5.0\nA3,5.5,5.5\n"
"""By ss674, 5 - 1.89 x 0.5 = 4.055 MPa. Capped, 0.6 x 5 = 3 MPa."""


@pytest.fixture
def faults(shared):
    return shared / "faults/batches"


def run(settings, rows=ROWS, name="batch", mix=""):
    folder = write_batch(
        Path(name), {"specimens.csv": HEADER + rows}, beams=0, settings=f'{settings}\n[mix]\nid = "M"\n{mix}'
    )
    return fibrelab.run(folder, formats=["html"])[0]


def test_excluded_beams_go_wherever_the_class_goes(faults, cli):
    told = [cli("run", faults / "low-beams-excluded", "--formats", "html").out]
    report = html_text(Path("reports/excl/report.html").read_bytes())
    assert missing(report, "R₁4/R₃4", "looked low", "would be: SS 674 R₁3/R₃2") == []
    assert "R13/R32" in told[0]
    cli("registry", "approve", "EXCL@1", "--by", "Engineer")
    for command in (
        ["registry", "show"],
        ["registry", "export"],
        ["registry", "export", "--format", "csv"],
        ["params", "--code", "ss674"],
        ["params", "--code", "annex-l", "--json"],
    ):
        out = cli(*command, "EXCL").out
        assert [words for words in ("excl-14", "looked low", "R13/R32") if words not in out] == [], command


def test_an_accepted_beam_reaches_a_pool_and_its_parameters():
    run("", name="one")
    run("", "B1,4.6,4.6\nB2,5.1,5.1,105,125,500,Narrow mould\n", name="two")
    with fibrelab.Registry() as registry:
        pooled = registry.pool("M")
    assert [dict(each) for each in pooled.interventions] == [
        {"batch": "two", "beam": "B2", "action": "accepted", "reason": "Narrow mould"}
    ]
    assert "Narrow mould" in message(fibrelab.design_parameters(pooled, "ss674"), "beams-accepted")


def test_a_known_variation_that_is_plainly_too_low_gives_no_verdict(faults):
    (outcome,) = fibrelab.run(faults / "known-cov-too-low", formats=[])
    assert (outcome.results.provisional, outcome.results.conformity.conforms) == (True, None)
    assert "5% is declared as known, and the beams show 28% in f_R1" in message(
        outcome.results, "values-doubtful"
    )
    with fibrelab.Registry() as registry:
        with refused("values-doubtful", saying="known_cov"):
            registry.approve("KNOWN@1", by="Engineer")
        with refused("known-cov-too-low", "values-doubtful"):
            fibrelab.issue_report(registry, "known", by="Manager")


@pytest.mark.parametrize(("true_cov", "lowest", "highest"), [(0.15, 0, 0.025), (0.30, 0.8, 1)])
def test_a_true_variation_is_seldom_doubted_and_one_of_twice_the_size_mostly(true_cov, lowest, highest):
    series = np.random.default_rng(1).normal(5, 5 * true_cov, (1000, 12)).tolist()
    assert lowest <= np.mean([plainly_over(each, 0.15) is not None for each in series]) <= highest


def test_the_verdict_names_a_missed_ductility_condition_in_its_line(faults, cli):
    out = cli("run", faults / "ductility-missed", "--formats", "html").out
    (line,) = [each for each in out.splitlines() if "meets the specified class" in each]
    assert "(3.2b) is missed" in line
    report = html_text(Path("reports/duct/report.html").read_bytes())
    assert missing(report, "R₁4/R₃2; the ductility condition f R3k ≥ 0.5 f R1k (3.2b) is missed.") == []


def test_so_does_that_on_a_project(cli):
    rows = "".join(f"I{n},,{8 + n % 2 / 10},{3.3 + n % 2 / 10}\n" for n in range(1, 13))
    Site().add_batch("initial", rows, '[mix]\nid = "M"\n')
    assert (
        "The project conforms; the ductility condition" in cli("qa", "check", "site", "--formats", "json").out
    )


def test_a_project_warns_of_a_weak_batch_as_a_pool_does(faults):
    project = faults / "project-weak-initial-batch"
    check = fibrelab.qa.check(project)
    fibrelab.run([project / name for name in ("i1", "i2", "i3")], formats=[])
    with fibrelab.Registry() as registry:
        pooled = registry.pool("Q")
    assert "Batch i3 has a mean f_R1 of 3.80 MPa" in message(check, "batches-differ")
    assert message(check, "batches-differ").replace("Initial testing: ", "") == message(
        pooled, "batches-differ"
    )
    values = [each.value_MPa for each in check.initial_testing.requirements]
    assert values == [pooled.statistics[name].characteristic_MPa for name in ("f_R1", "f_R3")]


def test_low_beams_set_aside_from_the_initial_testing_are_seen(faults):
    check = fibrelab.qa.check(faults / "project-low-beams-excluded")
    assert {"low-result-set-aside", "beams-excluded"} <= codes(check)
    assert check.initial_testing.classes_of_all_beams["ss674"] == "R13/R32"
    assert [each.reason for each in check.initial_testing.interventions] == ["looked low"] * 3


@pytest.mark.parametrize(
    ("settings", "verdict"),
    [
        ("", PASS),
        ("fibre_dosage_kg_m3 = 45\n", FEW),
        ('[evaluation]\nmethod = "rilem-2000"\n', FEW),
    ],
)
def test_initial_batches_that_a_pool_refuses_show_no_conformity(settings, verdict):
    site = Site().write("initial/batch.toml", '[mix]\nid = "M"\nfibre_dosage_kg_m3 = 40\n')
    site.add_batch("more", "J1,,4.4,4.4\n", f'[mix]\nid = "m"\n{settings}')
    assert site.check().initial_testing.verdict == verdict


def test_a_code_may_have_its_own_method():
    usual = run('[specification]\nspecified_class = "4c"').results
    assert (usual.classes.annex_l.designation, usual.classes.annex_l.under_capped_value) == ("4c", "3c")
    assert (usual.conformity.conforms, "method-sensitive" in codes(usual, "warning")) == (True, True)
    own = run(
        '[specification]\nspecified_class = "4c"\n[evaluation]\nannex_l_method = "lognormal-75-capped"'
    ).results
    assert own.classes.designations() == {"ss674": "R14/R34", "annex_l": "3c", "mc2010": "4c"}
    assert (own.conformity.conforms, own.conformity.requirements[0].value_MPa) == (False, approx(3))
    with fibrelab.Registry() as registry:
        assert [each.version for each in registry.materials(least_class="4c")] == [1]


def test_a_project_takes_the_method_of_its_class():
    site = Site().write(
        "initial/batch.toml", '[mix]\nid = "M"\n[evaluation]\nannex_l_method = "lognormal-75-capped"'
    )
    assert site.check().initial_testing.verdict == PASS
    initial = site.change("project.toml", "R13/R33", "3c").check().initial_testing
    assert (initial.verdict, initial.requirements[0].value_MPa) == (FAIL, approx(0.6 * 4.5))


@pytest.mark.parametrize("settings", ["", '[specification]\nspecified_class = "R12/R32"'])
def test_another_method_is_information_while_no_specified_class_is_at_stake(settings):
    assert "method-sensitive" in codes(run(settings).results, "info")


def test_the_capped_class_stands_beside_that_of_annex_l(cli):
    run("")
    assert (
        missing(html_text(Path("reports/batch/report.html").read_bytes()), "capped rule (unconfirmed): 3c")
        == []
    )
    for command in (["run", "batch", "--formats", "json"], ["registry", "show", "M@1"]):
        assert "(unconfirmed): 3c." in cli(*command).out


@pytest.mark.parametrize(
    ("mix", "differs"),
    [
        ('concrete_class = "c 30/37"\nfibre = "hook  60"', None),
        ('concrete_class = "C35/45"', "concrete class is C35/45 here, but C30/37 in batch first"),
        ('fibre = "Wave 50"', "fibre is Wave 50"),
        ("fibre_dosage_kg_m3 = 35", "is 35 here, but 40"),
    ],
)
def test_a_batch_that_contradicts_its_mix_is_warned_of_twice(mix, differs, cli):
    run("", name="first", mix='concrete_class = "C30/37"\nfibre = "Hook 60"\nfibre_dosage_kg_m3 = 40')
    stored = run("", name="second", mix=mix)
    approved = json.loads(cli("registry", "approve", "M@2", "--by", "Engineer", "--json").out)
    for told in (message(stored, "mix-differs"), message(fibrelab.Material(**approved), "mix-differs")):
        assert differs in told if differs else not told


def test_every_refusal_says_first_that_the_approved_version_was_withdrawn(cli):
    run("")
    cli("registry", "approve", "M@1", "--by", "Engineer")
    cli("registry", "withdraw", "M", "--by", "Manager", "--reason", "Wrong fibre")
    run("", "A1,5,5\nA2,5,5\n")
    for command in (
        "registry show M",
        "registry export M",
        "params M --code ss674",
        "registry approve M@2 --by E",
    ):
        first = cli(*command.split(), "--json").json["findings"][0]["message"]
        assert first.startswith("The approved version M@1 was withdrawn on"), command
        assert "Wrong fibre" in first


def test_all_beams_promise_no_class_where_an_excluded_one_has_no_value():
    sheet = "specimen,f_R1_MPa,f_R3_MPa,exclude\n" + ROWS + "A4,5.0,,It stopped early\n"
    results = fibrelab.evaluate(write_batch(Path("batch"), {"specimens.csv": sheet}, beams=0))
    assert results.classes_of_all_beams["ss674"] == "R14/R34 or lower"
