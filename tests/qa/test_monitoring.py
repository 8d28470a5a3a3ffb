import datetime
import runpy
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from fibrelab import qa
from fibrelab.examples.batches import lay_out
from fibrelab.examples.tunnel import RAW_DATA_DAY, tunnel
from projects import FAIL, FEW, PASS, Site, codes


def test_the_chart_with_a_limit_that_the_project_sets_by_hand():
    chart = (
        Site()
        .add("project.toml", "[monitoring]", "baseline_pours = 0", "ewma_limit_sd = 3")
        .check()
        .charts[0]
    )
    # The initial beams have m = 4.5 and s = 0.5222; 3 sqrt(0.2 / 1.8) is 1, and a pour has two beams.
    assert (chart.baseline, chart.ewma_limit) == approx((4.5, 4.5 - 0.5222 / 2**0.5), abs=1e-4)
    # Both pours have a mean of 4.55.
    assert [point.ewma for point in chart.points] == approx([4.51, 4.518])
    # With P1's 4.4 and 4.7 there are 14 beams: m = 4.5071, s = 0.4843, k = 1.71.
    assert chart.points[0].running_characteristic == approx(3.679, abs=1e-3)


def test_steps_between_pours_widen_a_set_limit():
    site = (
        Site().add("project.toml", "[monitoring]", "ewma_limit_sd = 3").add_batch("initial", "I,,5,5\n", "")
    )
    rows = "".join(f"B{n},P{1 + n // 3},{4 + n // 3 * 2},4\n" for n in range(6))
    chart = site.add_batch("control", rows).check().charts[0]
    # The means differ by 2, which is 1.128 standard deviations.
    assert (chart.baseline, chart.ewma_limit) == approx((5, 5 - 2 / 1.128), abs=1e-3)
    assert site.add_batch("control", "A,P1,4,4\n").check().charts[0].ewma_limit is None


@pytest.fixture(scope="module")
def simulation(root):
    return runpy.run_path(str(root / "benchmarks" / "drift.py"))


@pytest.mark.parametrize("beams", [2, 6])
@pytest.mark.parametrize("between", [0, 0.5])
@pytest.mark.parametrize(("cov", "lognormal"), [(0.2, False), (0.1, True), (0.3, True)])
def test_at_most_5_per_cent_of_steady_projects_ever_warn(simulation, beams, between, cov, lognormal):
    assert simulation["false_alarms"](2000, beams, cov, between, lognormal) <= 0.05


@pytest.mark.parametrize(("beams", "pours"), [(2, 11), (6, 5)])
def test_a_fall_of_one_deviation_is_caught_as_soon_as_the_manual_says(simulation, beams, pours):
    assert np.median(simulation["delays"](2000, beams, 0, 25)) <= pours


def test_the_check_warns_where_the_simulation_does(simulation):
    random = np.random.default_rng(4)
    pours = [np.round(random.normal(4.5 - 0.9 * (n > 15), 0.3, 2), 3) for n in range(25)]
    site = Site().write("pours.csv", "pour,volume\n" + "".join(f"P{n},50\n" for n in range(25)))
    rows = (f"B{n}-{k},P{n},4.5,{value}\n" for n, pour in enumerate(pours) for k, value in enumerate(pour))
    drifting = [point.drifting for point in site.add_batch("control", "".join(rows)).check().charts[1].points]
    simulated = simulation["warns"]([each[None, None] for each in (np.array([4.0, 5.0] * 6), *pours)])[0]
    assert 15 < drifting.index(True) == simulated.argmax()


def test_a_lasting_fall_does_not_become_the_baseline():
    chart = produced([4.5] * 15 + [3.8] * 60).charts[1]
    assert (chart.points[-1].drifting, chart.baseline) == (True, approx(4.5, abs=0.05))


def produced(means):
    random = np.random.default_rng(1)
    site = Site().change("project.toml", "class = 3", "class = 1")
    site.write("pours.csv", "pour,volume\n" + "".join(f"P{n},50\n" for n in range(1, len(means) + 1)))
    rows = (
        f"B{n}-{k},P{n},4.5,{random.normal(mean, 0.05):.3f}\n"
        for n, mean in enumerate(means, 1)
        for k in (1, 2)
    )
    return site.add_batch("control", "".join(rows)).check()


def test_a_slow_loss_is_warned_of_while_every_pour_conforms():
    check = produced([4.5] * 8 + list(np.linspace(4.5, 3.5, 10)))
    assert (check.conforms, codes(check)) == (True, {"drift"})
    assert check.findings[0].message.startswith("f_R3 has drifted down")
    assert codes(produced([4.5] * 18)) == codes(produced(np.linspace(4.5, 6, 18))) == set()


def test_wide_scatter_lowers_the_running_characteristic_value_though_each_beam_passes():
    check = produced([3.2, 6.0] * 5)
    assert (check.conforms, codes(check)) == (True, {"characteristic-low"})
    assert check.findings[0].severity == "warning"
    recovered = produced([3.2, 6.0] * 5 + [4.5] * 6)
    assert {(each.code, each.severity) for each in recovered.findings} == {("characteristic-low", "info")}


def test_the_tunnel_has_its_planted_troubles_and_no_others(root):
    check = qa.check(root / "raw_data" / "tunnel", RAW_DATA_DAY)
    assert {pour.id: (pour.verdict, pour.state) for pour in check.pours if pour.state != "closed"} == {
        "P08": (FAIL, "nonconforming"),
        "P11": (FEW, "overdue"),
        "P25": (FAIL, "resolved"),
        "P26": (FEW, "pending"),
        "P27": (FEW, "pending"),
    }
    assert (len(check.pours), check.initial_testing.verdict, check.complete) == (27, PASS, True)
    assert [beam.f_R3_MPa for beam in check.pours[7].beams] == approx([5.4, 2.2], abs=0.01)
    assert codes(check) == {"drift"}
    assert not any(point.drifting for chart in check.charts for point in chart.points[:14])
    assert all(point.drifting for point in check.charts[-1].points[20:26])


def test_the_tunnel_shows_every_state_today_and_in_later_years(root):
    lay_out(Path("tunnel"), tunnel())
    assert all(qa.check("tunnel").states().values())
    assert all(qa.check(root / "raw_data" / "tunnel", datetime.date(2036, 8, 1)).states().values())


def test_the_tunnel_is_what_the_generator_lays_out_and_is_labelled(root):
    folder = root / "raw_data" / "tunnel"
    files = tunnel(RAW_DATA_DAY)
    assert {path.relative_to(folder).as_posix() for path in folder.rglob("*.*")} == set(files)
    assert (folder / "pours.csv").read_bytes() == files["pours.csv"]
    assert all("simulated = true" in path.read_text() for path in folder.rglob("*.toml"))
