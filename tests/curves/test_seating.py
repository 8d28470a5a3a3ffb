"""The seating that is found in simulated records, against that which was put into them."""

import numpy as np
import pytest
from pytest import approx

from cohesive import BY_FINITE_ELEMENTS, by_finite_elements, logged
from fibrelab.curves.inverse import fit_law
from fibrelab.curves.stations import stations_of
from fibrelab.evaluation.beam_law import doubts_of


def fitted(known, seed, **how):
    record = logged(known, seed, end=0.4, **how)
    stations = stations_of(record.load, record.displacement)
    return fit_law(stations, known.beam), stations


@pytest.mark.parametrize("how", [{}, {"rate": 0.2}, {"rate": 10}, {"seating": 0.006}], ids=str)
def test_sound_records_are_not_doubted(shared, how):
    for number, name in enumerate(BY_FINITE_ELEMENTS * 3):
        known = by_finite_elements(shared, name)
        fit, stations = fitted(known, 100 + number, **how)
        assert not list(doubts_of(fit, stations))
        assert fit.stress[0] == approx(known.stress[0], rel=0.08)


@pytest.mark.parametrize("fading", [0.1, 0.25, 0.5])
def test_slow_seating_does_not_raise_the_strength_on_average(shared, fading):
    beams = [by_finite_elements(shared, name) for name in BY_FINITE_ELEMENTS * 2]
    found = [fitted(known, seed, seating=0.004, fading=fading)[0] for seed, known in enumerate(beams)]
    shares = [fit.stress[0] / known.stress[0] for fit, known in zip(found, beams, strict=True)]
    assert np.mean(shares) == approx(1, abs=0.06)


def test_seating_that_is_used_up_evenly_is_measured(shared):
    fit, stations = fitted(by_finite_elements(shared, "softening-1"), 0, seating=0.003, rate=10)
    shares = np.maximum.accumulate(stations.load) / stations.lop
    assert fit.seating.left == approx(0.003 * (1 - shares / 0.15).clip(0), abs=0.0003)
