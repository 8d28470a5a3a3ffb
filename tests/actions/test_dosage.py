"""The dosage of simulated mix families whose true strengths are known."""

from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

import fibrelab
from families import MIX, series, sheet, trial, trial_folder
from fibrelab.statistics.line import fit_line
from stored_batches import refused


@pytest.fixture(scope="module")
def family():
    return [trial(each) for each in (20, 40, 60)]


def test_the_line_and_the_dosage_by_hand(family):
    """With weights 12 / m², the line's variance at 37 kg/m³ is 0.01 (1 / 4.083 + 10.06² / 636.7) = 0.00404.

    So f_R3k = 3.7 - 1.692 sqrt(0.37² + 0.00404) = 3.065 there, 3.023 at 36.5 and 2.983 at 36 kg/m³.
    """
    found = fibrelab.fit_dosage(family, "R13/R33")
    fit = found.fits["f_R3"]
    assert (fit.intercept_MPa, fit.slope_MPa_per_kg_m3, fit.cov) == approx((0, 0.1, 0.1), abs=1e-9)
    at = found.dosages_kg_m3.index(37)
    assert (fit.safe_MPa[at], fit.upper_MPa[at]) == approx((3.065, 3.7 + 1.692 * 0.0636), abs=0.001)
    assert (found.required_kg_m3, "f_R3 governs" in found.statement) == (36.5, True)


def test_the_pair_of_en_14889_is_of_means_and_takes_f_R4(family):
    """The mean f_R4 is 1 MPa at 25 kg/m³, and its lower bound 0.034 MPa less."""
    found = fibrelab.fit_dosage(family, "en14889-1")
    assert (found.target, found.required_kg_m3, found.fits["f_R4"].limit_MPa) == ("EN 14889", 26, 1)


@pytest.mark.parametrize(("target", "required"), [("R11/R31", 20), ("R15/R35", None), ("6b", None)])
def test_nothing_is_extrapolated(family, target, required):
    found = fibrelab.fit_dosage(family, target)
    assert (found.required_kg_m3, found.dosages_kg_m3[0], found.dosages_kg_m3[-1]) == (required, 20, 60)
    assert "Nothing is extrapolated" in found.statement


def test_a_trial_that_misses_the_class_is_never_overruled_by_the_line(family):
    """A mean of 3.6 MPa gives f_R3k = 2.98 MPa."""
    assert fibrelab.fit_dosage([*family, trial(38, f_R3=3.6)], "R33").required_kg_m3 == 38.5
    overdosed = fibrelab.fit_dosage([*family, trial(80, f_R3=3.6)], "R33")
    assert overdosed.required_kg_m3 is None
    assert "dosage-misfit" in [each.code for each in overdosed.findings]


def test_the_method_of_the_code_holds():
    """Capped at 0.6 of the mean, f_R1k reaches 3 MPa at 40 kg/m³."""
    capped = [trial(each, evaluation={"annex_l_method": "lognormal-75-capped"}) for each in (20, 30, 60)]
    assert fibrelab.fit_dosage(capped, "3a").required_kg_m3 == 40
    assert fibrelab.fit_dosage(capped, "R13").required_kg_m3 < 30


@pytest.mark.parametrize("between", [0, 0.08])
def test_about_one_further_beam_in_twenty_falls_under_the_characteristic_line(between):
    random, x, at, under = np.random.default_rng(1), np.array([20.0, 30, 40, 50]), np.array([35.0]), []
    for _ in range(3000):
        beams = x / 10 * (random.normal(1, between, 4) + random.normal(0, 0.2, (12, 4)))
        line = fit_line(x, np.full(4, 12.0), beams.mean(axis=0), beams.std(axis=0, ddof=1), at)
        under.append(3.5 * random.normal(1, np.hypot(0.2, between), 100) < line.characteristic[0])
    assert 0.035 < np.mean(under) < 0.055


@pytest.mark.parametrize(
    "mix", [{"fibre": "Other 80/60"}, {"concrete_class": "C50/60"}, {"fibre": None}, {"concrete_class": None}]
)
def test_another_or_an_unnamed_mix_needs_confirming(family, mix):
    members = [*family, trial(30, mix=mix)]
    with refused("family-unconfirmed"):
        fibrelab.fit_dosage(members, "R33")
    found = fibrelab.fit_dosage(members, "R33", one_family=True)
    assert "family-unconfirmed" in [each.code for each in found.findings]


@pytest.mark.parametrize(
    "changes",
    [
        {"mix": {"fibre_type": "polymer"}},
        {"mix": {"fibre_dosage_kg_m3": None}},
        {"mix": {"fibre_dosage_kg_m3": 0}},
        {"simulated": False},
    ],
)
def test_what_no_confirmation_allows(family, changes):
    with refused("dosage-refused"):
        fibrelab.fit_dosage([*family, trial(30, **changes)], one_family=True)


def test_further_refusals(family, root):
    def with_beams(f_R3):
        settings = {"simulated": True, "mix": MIX | {"fibre_dosage_kg_m3": 30}}
        return [*family, fibrelab.evaluate(sheet(series(4, 0.4, len(f_R3)), f_R3), settings=settings)]

    for code, members, target in [
        ("values-doubtful", with_beams([3, 3.2, 3.1, None]), None),
        ("dosage-refused", with_beams([3, 3.2]), None),
        ("dosage-refused", with_beams([3, 3.2, 3.1]), "EN 14889"),
        ("dosage-refused", [*family, root / "raw_data" / "third-point"], None),
        ("dosage-refused", family[:1], None),
        ("dosage-refused", family, "C50/60-R13/R33"),
        ("duplicate-record", [*family, family[0]], None),
        ("class-invalid", family, "strong"),
        ("usage", [*family, 30], None),
    ]:
        with refused(code):
            fibrelab.fit_dosage(members, target)


def test_it_draws_on_given_axes(family):
    axes, found = Figure().add_subplot(), fibrelab.fit_dosage(family, "R13/R33")
    assert found.plot(axes, "f_R1") is axes
    assert axes.lines[0].get_xydata()[[0, -1]] == approx(np.array([[20, 3], [60, 7]]))
    assert "36.5 kg/m³" in found._repr_html_()


def test_the_command_takes_folders_and_materials(cli):
    for each in (20, 40, 60):
        trial_folder(each)
    ended = cli("dosage", "trials", "--class", "R13/R33", "--plot", "dosage.png")
    assert (ended.status, "needs 36.5 kg/m³" in ended.out) == (0, True)
    assert Path("dosage.png").read_bytes().startswith(b"\x89PNG")
    assert cli("dosage", "trials", "--class", "8a").status == 3

    cli("run", "trials", "--formats", "json")
    stored = ["dosage", "SF20@1", "SF40@1", "trials/T60", "--class", "R13/R33", "--json"]
    found = cli(*stored).json
    assert (found["required_kg_m3"], found["findings"][-1]["message"]) == (
        36.5,
        "Not approved for design: SF20@1 and SF40@1.",
    )
    cli("registry", "withdraw", "SF40@1", "--by", "NAME", "--reason", "wrong cement")
    assert "SF40@1: it is withdrawn" in cli(*stored).json["findings"][0]["message"]
    assert "trails is no folder" in cli("dosage", "trails").err
    assert cli("dosage").status == cli("dosage", "trials", "--re3", 50).status == 2


@pytest.mark.parametrize(
    ("ratio", "dosages"), [(60, [25, 30, 40]), (30, [15, 15, 20]), (100, [65, None, None])]
)
def test_table_b_1_is_marked_as_one_makers_figures(cli, ratio, dosages):
    assert list(cli("dosage", "--re3", ratio, "--json").json["indicated_kg_m3"].values()) == dosages
    assert "One maker's figures" in cli("dosage", "--re3", ratio).out
