from itertools import accumulate

import numpy as np
import pytest
from pytest import approx

from fibrelab import qa
from fibrelab.examples.tunnel import tunnel
from fibrelab.model.qa import Monitoring
from fibrelab.qa.monitoring import baseline
from projects import FAIL, FEW, PASS, Site, codes


def test_the_chart_by_hand():
    chart = Site().add("project.toml", "[monitoring]", "baseline_pours = 0").check().charts[0]
    # The initial beams have m = 4.5 and s = 0.5222; 3 sqrt(0.2 / 1.8) is 1, and a pour has two beams.
    assert (chart.baseline, chart.ewma_limit) == approx((4.5, 4.5 - 0.5222 / 2**0.5), abs=1e-4)
    # Both pours have a mean of 4.55.
    assert [point.ewma for point in chart.points] == approx([4.51, 4.518])
    # With P1's 4.4 and 4.7 there are 14 beams: m = 4.5071, s = 0.4843, k = 1.71.
    assert chart.points[0].running_characteristic == approx(3.679, abs=1e-3)


def test_steps_between_pours_widen_the_limit():
    # The means differ by 2, which is 1.128 standard deviations.
    level, limit = baseline([], [[4, 4, 4], [6, 6, 6]], 3, Monitoring())
    assert (level, limit) == approx((5, 5 - 2 / 1.128), abs=1e-3)
    assert baseline([4, 5, 6], [[4, 5]], 2, Monitoring()) is None


@pytest.mark.parametrize(("between", "least", "most"), [(0, 0.05, 0.2), (0.5, 0.15, 0.35)])
def test_false_alarms_in_50_steady_pours_are_as_rare_as_the_manual_says(between, least, most):
    random = np.random.default_rng(0)
    alarms = []
    for _ in range(500):
        shared, own = random.normal(size=(51, 1)), random.normal(size=(51, 12))
        initial, *pours = between**0.5 * shared + (1 - between) ** 0.5 * own
        pours = np.array(pours)[:, :2]
        level, limit = baseline(initial.tolist(), pours[:5].tolist(), 2, Monitoring())
        ewma = accumulate(pours.mean(axis=1), lambda last, mean: 0.8 * last + 0.2 * mean, initial=level)
        alarms.append(min(ewma) < limit)
    print(f"{np.mean(alarms):.0%} of the charts warned")
    assert least < np.mean(alarms) < most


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


def test_the_tunnel_has_its_planted_troubles_and_no_others(root):
    check = qa.check(root / "raw_data" / "tunnel")
    assert {pour.id: pour.verdict for pour in check.pours if pour.verdict != PASS} == {
        "P08": FAIL,
        "P11": FEW,
    }
    assert (len(check.pours), check.initial_testing.verdict, check.complete) == (24, PASS, True)
    assert [beam.f_R3_MPa for beam in check.pours[7].beams] == approx([5.4, 2.8], abs=0.01)
    assert [finding.code for finding in check.findings] == ["drift"] * 3
    for chart in check.charts:
        assert not any(point.drifting for point in chart.points[:14])
        assert chart.points[-1].drifting


def test_the_tunnel_is_what_the_generator_lays_out_and_is_labelled(root):
    folder = root / "raw_data" / "tunnel"
    files = tunnel()
    assert {path.relative_to(folder).as_posix() for path in folder.rglob("*.*")} == set(files)
    assert (folder / "pours.csv").read_bytes() == files["pours.csv"]
    assert all("simulated = true" in path.read_text() for path in folder.rglob("*.toml"))
