"""The confidence in a limit, against tabulated tolerance factors and against simulated mixes."""

import numpy as np
import pytest
from pytest import approx

from fibrelab.statistics.confidence import confidence, further_beams


def of(values, limit):
    return confidence(len(values), values.mean(), values.std(ddof=1), limit)


@pytest.mark.parametrize(
    ("n", "k", "level"), [(3, 7.656, 0.95), (10, 2.911, 0.95), (12, 2.736, 0.95), (6, 2.336, 0.75)]
)
def test_a_tabulated_tolerance_bound_has_its_own_confidence(n, k, level):
    assert confidence(n, 5.0, 0.4, 5.0 - 0.4 * k) == approx(level, abs=2e-4)


@pytest.mark.parametrize("n", [3, 12, 100, 5000])
def test_it_rises_from_nothing_to_certainty_with_the_margin(n):
    found = np.array([confidence(n, margin, 1.0, 0.0) for margin in (-1e6, *np.linspace(-6, 12, 400), 1e6)])
    assert (found[0], found[-1]) == approx((0, 1), abs=1e-9)
    assert np.diff(found).min() > -1e-12


@pytest.mark.parametrize("n", [3, 6, 12])
def test_a_mix_on_its_limit_gets_a_high_confidence_as_seldom_as_that_says(n):
    beams = np.random.default_rng(n).normal(3 + 1.645 * 0.6, 0.6, (4000, n))
    found = np.array([of(each, 3) for each in beams])
    assert [np.mean(found > level) for level in (0.25, 0.5, 0.75, 0.95)] == approx(
        [0.75, 0.5, 0.25, 0.05], abs=0.02
    )


def test_mixes_reach_the_class_that_their_beams_give_as_often_as_its_confidence_says():
    """The mixes range widely, so that nothing but its beams tells of one. Those with a usual scatter are kept."""
    random = np.random.default_rng(1)
    means, deviations = random.uniform(5, 15, 40_000), np.exp(random.uniform(np.log(0.1), np.log(5), 40_000))
    beams = random.normal(means, deviations, (12, 40_000)).T
    usual = abs(beams.std(axis=1, ddof=1) - 0.9) < 0.6
    means, deviations, beams = means[usual], deviations[usual], beams[usual]
    classes = np.floor(beams.mean(axis=1) - 1.71 * beams.std(axis=1, ddof=1))
    found, true = np.array(list(map(of, beams, classes))), means - 1.645 * deviations >= classes
    for low, high in ((0.4, 0.65), (0.65, 0.8), (0.8, 0.95), (0.95, 1)):
        among = (found > low) & (found <= high)
        assert among.sum() > 800
        assert true[among].mean() == approx(found[among].mean(), abs=0.02)


@pytest.mark.parametrize("n", [3, 6, 12])
def test_the_further_beams_settle_it_more_often_than_not(n):
    random, settled = np.random.default_rng(n), []
    for mean in random.uniform(4, 8, 4000):
        beams = random.normal(mean, 0.6, 8 * n)
        if more := further_beams(n, of(beams[:n], 5)):
            settled.append(not 0.05 < of(beams[: n + more], 5) < 0.95)
    assert 0.5 < np.mean(settled) < 0.75


def test_further_beams_at_the_ends_and_in_the_middle():
    """At one half, 1.645 / sqrt(r - 1) must fall to the quartile 0.674: r = 6.95."""
    assert [further_beams(12, each) for each in (0.01, 0.5, 0.96)] == [0, 72, 0]
