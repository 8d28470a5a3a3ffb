"""Ways in which a gauge or a load cell misleads, each of which could give a wrong value unseen."""

import numpy as np
import pytest
from pytest import approx

import fibrelab
from beams import BEAM, LOADS_KN, codes, evaluated, loads, message, polyline, readings
from fibrelab.curves.first_crack import find_first_crack

THIRD_POINT = {"kind": "third-point", "width_mm": 150, "depth_mm": 150, "span_mm": 450}


def followed_by(record, load, gauge):
    return None, np.append(record[1], load), np.append(record[2], gauge)


@pytest.mark.parametrize("lands_at", [5, 1, -3])
def test_a_beam_that_snaps_has_no_strength_on_the_way_to_where_the_gauge_lands(lands_at):
    result = evaluated(*followed_by([each[:240] for each in readings()], [0.02] * 40, [lands_at] * 40))
    assert loads(result) == approx([16, 0, 0, 0, 0], abs=0.03)
    assert codes(result, "warning") == {"beam-broken"}


@pytest.mark.parametrize("rows", [1, 9, 200])
def test_rows_of_no_load_on_a_gauge_that_stands_are_a_stopped_machine(rows):
    result = evaluated(*followed_by(readings(end=2.0), [0.01] * rows, [1.9995] * rows))
    assert (loads(result)[3:], codes(result, "warning")) == ([None, None], {"record-short"})


def test_a_gauge_that_is_driven_on_without_load_shows_a_fracture():
    result = evaluated(*followed_by(readings(end=2.0), [0.01, 0.02] * 15, 2 + np.arange(1, 31) / 300))
    assert (loads(result)[3:], result.doubtful) == ([0, 0], ())


def test_a_third_point_beam_that_snaps_has_no_toughness():
    _, load, deflection = followed_by(polyline((0, 0), (0.05, 30)), [0.02] * 9, [5] * 9)
    result = fibrelab.evaluate_curve(load_kN=load, deflection_mm=deflection, **THIRD_POINT)
    assert (result.I20, result.energy_J) == approx((1, 0.75), rel=0.01)


def test_a_leap_under_an_area_is_reported():
    _, load, deflection = polyline((0, 0), (0.05, 30), (0.4, 10), (3.2, 10))
    kept = (deflection <= 0.05) | (deflection >= 0.4)
    result = fibrelab.evaluate_curve(load_kN=load[kept], deflection_mm=deflection[kept], **THIRD_POINT)
    assert "from 0.05 to 0.40 mm" in message(result, "cmod-jump")


def test_a_dip_that_comes_with_a_leap_of_the_crack_is_kept():
    time, load, cmod = readings()
    cmod[700:] += 0.05
    load[700] = 2
    assert codes(evaluated(time, load, cmod), "warning") == {"instability"}


@pytest.mark.parametrize("taken_off_to", [7, -5])
def test_a_gauge_taken_off_after_unloading_changes_nothing(taken_off_to):
    load, gauge = (
        [*np.linspace(7.9, 0, 30), *[0] * 3000],
        [*np.linspace(2.99, 2.7, 30), *[taken_off_to] * 3000],
    )
    result = evaluated(*followed_by(readings(end=3.0), load, gauge))
    assert loads(result) == approx([16, 10, 11, 9, None], abs=0.03)
    assert codes(result, "warning") == {"record-short"}


def test_a_gauge_taken_off_after_a_whole_test_is_no_broken_beam():
    assert not codes(evaluated(*followed_by(readings(), [0] * 50, [9] * 50)), "warning")


def test_a_gauge_at_the_end_of_its_range_is_no_broken_beam():
    _, load, cmod = followed_by(polyline((0, 0), (0.015, 15), (4, 8)), [0] * 9, [4] * 9)
    assert evaluated(None, load, np.minimum(cmod, 3)).F_R4_kN is None


@pytest.mark.parametrize("residual", [4.5, 0.5])
def test_the_lone_peak_of_a_coarse_curve_is_no_spike(residual):
    cmod = np.array([0, 0.02, *np.arange(1, 42) / 10])
    assert evaluated(None, [0, 15, *(residual * (1 - cmod[2:] / 100))], cmod).F_L_kN == 15


def test_the_sparse_end_of_a_hardening_curve_is_no_trailer():
    record = followed_by(polyline((0, 0), (0.015, 15), (0.5, 16)), [20, 24, 28, 28], [1.5, 2.5, 3.5, 4])
    assert "trailer-dropped" not in codes(evaluated(*record))


@pytest.mark.parametrize(("load_step", "gauge_step"), [(0.1, 1e-5), (1e-4, 0.002), (0.01, 0.01)])
def test_coarse_resolution_raises_no_warning(load_step, gauge_step):
    for seed in range(5):
        time, load, cmod = readings(seed=seed)
        result = evaluated(
            time, np.round(load / load_step) * load_step, np.round(cmod / gauge_step) * gauge_step
        )
        assert not codes(result, "warning")
        assert loads(result) == approx(LOADS_KN, abs=0.1)


@pytest.mark.parametrize(("seating", "warned"), [(0.002, False), (0.006, True), (0.04, True)])
def test_seating_that_cuts_a_rising_lop(seating, warned):
    corners = (0, 0), (seating + 0.001, 1), (seating + 0.012, 12), (0.1, 20), (4, 10)
    assert ("seating-large" in codes(evaluated(*polyline(*corners, step=0.0002)))) == warned


def test_seating_does_not_matter_where_the_peak_is_still_within_the_range():
    assert not codes(evaluated(*polyline((0, 0), (0.016, 1), (0.03, 15), (4, 10), step=0.0002)), "warning")


@pytest.mark.parametrize(("factor", "used"), [(1000, False), (1.33, False), (1.27, True), (0.67, False)])
def test_a_second_gauge_that_disagrees_is_not_used(factor, used):
    time, load, cmod = readings()
    result = evaluated(time, load, cmod, deflection_mm=factor * 0.861 * cmod)
    assert (result.toughness_from == "deflection", "deflection-unused" not in codes(result)) == (used, used)


def test_neither_a_first_long_step_nor_a_loop_is_instability():
    assert "instability" not in codes(evaluated(None, [0, 15, 10, 10], [0, 0.05, 0.5, 4]))
    _, load, cmod = polyline((0, 0), (0.015, 15), (0.1, 10), (4, 10))
    down = 1 - abs(np.linspace(-1, 1, 41))
    looped = evaluated(None, np.insert(load, 300, 10 * (1 - down)), np.insert(cmod, 300, 0.3 - 0.1 * down))
    assert codes(looped, "warning") == {"unloading"}


@pytest.mark.parametrize(("step", "least_found"), [(5, 0), (2, 38)])
def test_r2_on_slow_logging_is_near_the_truth_or_null(step, least_found):
    records = (readings(seed=seed) for seed in range(40))
    cracks = (find_first_crack(1e3 * load[:600:step], cmod[:600:step]).r2 for _, load, cmod in records)
    found = [each.load for each in cracks if each]
    assert len(found) >= least_found
    assert sum(abs(each / BEAM.first_crack - 1) > 0.05 for each in found) <= 2
