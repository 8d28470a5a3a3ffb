"""Which values are doubtful or missing, and what a correction does, on a simulated beam of known loads."""

import re

import numpy as np
import pytest
from pytest import approx

import fibrelab
from beams import LOADS_KN, codes, loads, message, polyline, readings
from fibrelab.curves.doubt import moved
from fibrelab.evaluation.beam import evaluate_beam
from fibrelab.model.batch import Specimen
from fibrelab.model.correction import Correction
from fibrelab.model.record import Record
from spoilers import settings

ALL = ("f_L", "f_R1", "f_R2", "f_R3", "f_R4")
THIRD_POINT = {"kind": "third-point", "width_mm": 150, "depth_mm": 150, "span_mm": 450}


def judged(time, load, cmod, correction=None, *, twins=None, cells=None, **test):
    lines = np.arange(1, len(load) + 1)
    record = Record(
        1e3 * np.array(load, float), np.array(cmod, float), "cmod", lines, time, twins=twins, cells=cells
    )
    result = evaluate_beam(Specimen("B", record=record, correction=correction), settings(**test))[0]
    assert all(each.doubts is not None for each in result.findings if each.severity == "warning")
    return result


def finding(result, code):
    (found,) = [each for each in result.findings if each.code == code]
    return found


def is_sound(result):
    return loads(result) == approx(LOADS_KN, abs=0.06) and not codes(result, "warning")


def slipped(size, row=900, rows=1):
    """Row 900 is at 1.1 mm. From 1.5 mm on the load falls by 2 kN/mm, so 0.1 mm is 2 %."""
    time, load, cmod = readings()
    return time, load, cmod + size * np.clip((np.arange(len(cmod)) - row) / rows, 0, 1)


def inserted(row, kept, closing):
    """An interruption of a second a reading, in which the load goes through the shares `kept`."""
    time, load, cmod = readings()
    time = np.concatenate(
        (time[: row + 1], time[row] + 1 + np.arange(len(kept)), time[row + 1 :] + len(kept))
    )
    return (
        time,
        np.insert(load, row + 1, load[row] * kept),
        np.insert(cmod, row + 1, cmod[row] - closing * (1 - kept)),
    )


@pytest.mark.parametrize("timed", [True, False])
@pytest.mark.parametrize("rows", [1, 20])
@pytest.mark.parametrize("size", [0.3, -0.3])
def test_a_slip_casts_doubt_on_what_it_moves_and_its_offer_restores_the_values(size, rows, timed):
    time, load, cmod = slipped(size, rows=rows)
    record = (time if timed else None), load, cmod
    result = judged(*record)
    assert {"f_R3", "f_R4"} <= set(result.doubtful) <= {"f_R2", "f_R3", "f_R4"}
    found = finding(result, "gauge-slip")
    assert (found.offer.slip_at_mm, found.offer.slip_mm) == approx((1.1, size), abs=0.012)
    assert found.advice.startswith(
        f"Give slip_at_mm = {found.offer.slip_at_mm} and slip_mm = {found.offer.slip_mm} in"
    )
    assert is_sound(judged(*record, found.offer))
    assert is_sound(judged(*record, Correction(slip_at_mm=1.1, slip_mm=size)))


def test_a_slip_before_the_lop():
    result = judged(*slipped(0.06, row=48))
    assert result.doubtful == ("f_L",)
    assert is_sound(judged(*slipped(0.06, row=48), finding(result, "gauge-slip").offer))


@pytest.mark.parametrize("rows", [1, 20])
@pytest.mark.parametrize("given", [0.2, 0.8, -0.5])
def test_a_wrong_figure_leaves_the_doubt_and_the_offer_is_the_total(given, rows):
    result = judged(*slipped(0.5, rows=rows), Correction(slip_at_mm=1.1, slip_mm=given))
    assert "f_R3" in result.doubtful
    assert finding(result, "gauge-slip").offer.slip_mm == approx(0.5, abs=0.005)


def test_a_slip_given_at_the_wrong_place_or_where_there_is_none_casts_doubt():
    assert judged(*slipped(0.5), Correction(slip_at_mm=3.4, slip_mm=0.5)).doubtful
    invented = judged(*readings(), Correction(slip_at_mm=1.1, slip_mm=0.3))
    assert "f_R3" in invented.doubtful
    assert finding(invented, "gauge-slip").offer is None


def test_a_slip_that_moves_no_value_is_information():
    result = judged(*slipped(0.02))
    assert is_sound(result)
    assert "0.02 mm too much" in message(result, "gauge-slip")


def test_a_slip_that_only_loses_a_value_still_has_its_offer():
    _, load, cmod = polyline((0, 0), (0.015, 15), (0.1, 10), (4.1, 10))
    cmod[2000:] -= 0.8
    result = judged(None, load, cmod)
    assert (result.F_R4_kN, result.doubtful) == (None, ())
    assert judged(None, load, cmod, finding(result, "gauge-slip").offer).F_R4_kN == 10


@pytest.mark.parametrize("size", [0.1, -0.1])
def test_a_wiggle_that_leaves_no_offset_is_no_slip(size):
    time, load, cmod = readings()
    cmod[850:862] += size * np.sin(np.linspace(0, np.pi, 12))
    assert not codes(judged(time, load, cmod))


def test_a_gauge_that_sticks_and_catches_up_casts_doubt_only_on_what_it_missed():
    time, load, cmod = readings()
    cmod[1230:1440] = cmod[1230]
    assert judged(time, load, cmod).doubtful == ("f_R3",)


def test_a_gauge_that_slows_down_for_good_casts_doubt():
    time, load, cmod = readings()
    result = judged(time, load, np.where(cmod > 2.2, 2.2 + 0.5 * (cmod - 2.2), cmod))
    assert (result.doubtful, result.F_R4_kN) == (("f_R3",), None)


@pytest.mark.parametrize("lands_at", [2, 5, 0, -4])
def test_a_gauge_that_saturates_or_falls_off_leaves_no_value_beyond(lands_at):
    time, load, cmod = readings()
    cmod[1171:] = lands_at
    result = judged(time, load, cmod)
    assert (loads(result), result.doubtful) == (approx([16, 10, 11, None, None], abs=0.03), ())
    offer = finding(result, "gauge-lost").offer
    assert offer.valid_to_mm == approx(2, abs=0.021)
    assert codes(judged(time, load, cmod, offer), "warning") == {"record-short"}


@pytest.mark.parametrize(("end", "expected"), [(2.5, 9), (2.499, None)])
def test_a_record_is_ended_at_the_very_displacement_given(end, expected):
    result = judged(*readings(), Correction(valid_to_mm=end))
    assert loads(result)[3:] == approx([expected, None], abs=0.03)


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"slip_at_mm": 6, "slip_mm": 0.1}, "slip_at_mm"),
        ({"slip_at_mm": -1, "slip_mm": 0.1}, "slip_at_mm"),
        ({"slip_mm": 0.1}, "slip_at_mm"),
        ({"slip_at_mm": 1}, "slip_mm"),
        ({"valid_to_mm": 7}, "valid_to_mm"),
        ({"valid_to_mm": 0}, "valid_to_mm"),
        ({"load_zero_kN": 1200}, "load_zero_kN"),
    ],
)
def test_a_correction_that_makes_no_sense_fails_the_beam(given, named):
    result = judged(*readings(), Correction(**given))
    assert result.status == "failed"
    assert named in finding(result, "correction-invalid").advice


@pytest.mark.parametrize("zero", [1.2, -0.6])
def test_a_load_zero_is_doubtful_until_it_is_rightly_given(zero):
    time, load, cmod = readings()
    result = judged(time, load + zero, cmod)
    found = finding(result, "load-offset")
    assert (result.doubtful, found.offer) == (ALL, Correction(load_zero_kN=zero))
    assert found.advice.startswith(
        f"Give load_zero_kN = {zero} in the sheet, with the reason under correction."
    )
    assert is_sound(judged(time, load + zero, cmod, found.offer))
    for wrong in (zero - 0.8, zero + 0.8):
        assert (
            finding(judged(time, load + zero, cmod, Correction(load_zero_kN=wrong)), "load-offset").offer
            == found.offer
        )


def test_an_offer_keeps_the_corrections_already_given():
    time, load, cmod = slipped(0.3)
    offer = finding(judged(time, load + 2, cmod, Correction(load_zero_kN=2)), "gauge-slip").offer
    assert is_sound(judged(time, load + 2, cmod, offer))


def test_a_starting_load_is_real_up_to_0_5_kn_or_the_preload_or_where_the_record_shows_zero():
    # The load rises by 1/6 kN a reading.
    time, load, cmod = readings()
    assert is_sound(judged(time[3:], load[3:], cmod[3:]))
    time, load, cmod = time[12:], load[12:], cmod[12:]
    assert judged(time, load, cmod).doubtful == judged(time, load, cmod, preload_kN=1.5).doubtful == ALL
    assert is_sound(judged(time, load, cmod, preload_kN=2))
    kept = np.append(np.linspace(1, 0, 20), [0.001] * 5)
    assert is_sound(judged(None, [*load, *load[-1] * kept], [*cmod, *cmod[-1] - 0.3 * (1 - kept)]))
    assert judged(None, [*load, 0, 0, 0], [*cmod, *cmod[-3:]]).doubtful == ALL


def test_a_zero_that_has_drifted_shows_after_the_final_unloading():
    _, load, cmod = readings()
    kept = np.append(np.linspace(1, 0, 20), [0] * 10)
    load, cmod = np.append(load, load[-1] * kept), np.append(cmod, cmod[-1] - 0.3 * (1 - kept))
    assert "f_R4" in judged(None, load + np.minimum(np.arange(len(load)) / 1800, 1), cmod).doubtful


@pytest.mark.parametrize("noise_after", [0, 0.01])
def test_clipping_casts_doubt_on_what_was_clipped(noise_after):
    time, load, cmod = readings()
    clipped = np.minimum(load, 14) + np.random.default_rng(0).normal(0, noise_after, len(load))
    assert finding(judged(time, clipped, cmod), "load-clipped").doubts == ("f_L",)


@pytest.mark.parametrize(("amplitude", "doubtful"), [(0.05, ()), (0.5, ALL)])
def test_hum(amplitude, doubtful):
    time, load, cmod = readings()
    assert judged(time, load + amplitude * np.sin(2 * np.pi * 50.3 * time), cmod).doubtful == doubtful


def test_noise_and_coarse_steps():
    time, load, cmod = readings()
    assert judged(time, load + np.random.default_rng(0).normal(0, 0.3, len(load)), cmod).doubtful == ALL
    assert judged(time, load.round(), cmod).doubtful == ALL


@pytest.mark.parametrize(("after", "doubtful"), [(0.54, ()), (0.56, ("f_R1",))])
def test_a_value_interpolated_across_more_than_0_1_mm(after, doubtful):
    _, load, cmod = polyline((0, 0), (0.015, 15), (0.45, 10), (0.54, 8), (4, 8))
    kept = (cmod <= 0.45) | (cmod >= after)
    assert judged(None, load[kept], cmod[kept]).doubtful == doubtful


def test_a_jump_across_a_lop_that_is_still_rising():
    assert judged(None, [0, 12, 20, 20, 20], [0, 0.012, 0.3, 0.5, 0.55]).doubtful == ("f_L",)


def test_a_pause_in_logging_casts_doubt_only_if_a_value_lies_in_it():
    assert is_sound(judged(*(np.delete(each, slice(1060, 1120)) for each in readings())))
    assert judged(*(np.delete(each, slice(100, 500)) for each in readings())).doubtful == ("f_L",)


def test_a_loop_is_reported_and_casts_no_doubt():
    loop = 1 - 0.9 * (1 - abs(np.linspace(-1, 1, 60)))
    result = judged(*inserted(1050, loop, 0.2))
    assert (loads(result), result.doubtful) == (approx(LOADS_KN, abs=0.03), ())
    assert "1.60 mm" in message(result, "unloading")
    assert codes(result, "warning") == {"unloading"}
    assert is_sound(judged(*inserted(1790, loop, 0.2)))


@pytest.mark.parametrize("relaxation", [0, 0.05])
def test_a_pause_of_the_machine_is_no_sticking(relaxation):
    assert not codes(judged(*inserted(1200, 1 - relaxation * (1 - np.exp(-np.arange(90) / 15)), 0)))


@pytest.mark.parametrize("leap", [-0.02, 0, 0.05])
def test_a_drop_at_a_crack_is_neither_a_loop_nor_a_slip(leap):
    time, load, cmod = readings()
    load[850:880] *= np.linspace(0.8, 1, 30)
    cmod[850:] += leap
    assert not codes(judged(time, load, cmod))


def test_a_load_that_only_rises_is_not_unstable():
    assert "instability" not in codes(judged(*polyline((0, 0), (0.005, 5), (0.06, 5.5), (0.5, 25), (4, 30))))


@pytest.mark.parametrize("timed", [True, False])
def test_rows_in_reverse_order_and_a_time_that_counts_down(timed):
    time, load, cmod = readings()
    reverse = judged(time[::-1] if timed else None, load[::-1], cmod[::-1])
    assert is_sound(reverse)
    assert codes(reverse) == {"rows-reordered"}
    assert is_sound(judged(2000 - time, load, cmod))


def test_twin_gauges_may_differ_in_proportion_but_not_part_company():
    time, load, cmod = readings()
    assert is_sound(judged(time, load, cmod, twins=np.outer(cmod, [-0.08, 0.08])))
    behind = (cmod - np.minimum(cmod, 2)) / 2
    result = judged(time, load, cmod - behind, twins=np.outer(behind, [-1, 1]))
    found = finding(result, "channels-disagree")
    assert (found.doubts, found.offer.valid_to_mm) == (("f_R3",), approx(2, abs=0.021))
    ended = judged(time, load, cmod - behind, found.offer, twins=np.outer(behind, [-1, 1]))
    assert (loads(ended), ended.doubtful) == (approx([16, 10, 11, None, None], abs=0.03), ())


def test_twin_load_cells_keep_their_shares():
    time, load, cmod = readings()
    assert is_sound(judged(time, load, cmod, cells=1e3 * np.outer(load, [0.4, 0.6])))
    for second in (0 * load, np.where(cmod > 2, 0, load / 2)):
        cells = np.column_stack((load / 2, second))
        result = judged(time, cells.sum(axis=1), cmod, cells=1e3 * cells)
        assert {"f_R3", "f_R4"} <= set(finding(result, "channels-disagree").doubts)


def test_a_third_point_beam_has_doubts_on_its_own_strengths():
    _, load, deflection = polyline((0, 0), (0.05, 30), (0.08, 34), (0.3, 20), (3.6, 4))

    def doubtful(load, deflection):
        return fibrelab.evaluate_curve(load_kN=load, deflection_mm=deflection, **THIRD_POINT).doubtful

    assert doubtful(load, deflection) == ()
    assert doubtful(load + 2, deflection) == ("f_cr", "f_max", "f_e3")
    assert doubtful(load, deflection + 0.4 * (deflection > 0.5)) == ("f_e3",)
    assert "f_max" in doubtful(load, np.minimum(deflection, 0.055))


def test_an_unloading_that_the_gauge_hardly_sees_is_no_sticking():
    result = judged(*inserted(900, 0.2 + 0.8 * abs(np.linspace(-1, 1, 90)), closing=0))
    assert (loads(result), codes(result, "warning")) == (approx(LOADS_KN, abs=0.06), {"unloading"})


def test_a_logger_that_stops_with_the_machine_is_no_sticking():
    time, load, cmod = readings()
    assert is_sound(judged(time + 300 * (cmod > 1), load, cmod))


def test_a_slip_is_not_excused_by_a_jolt_of_the_load():
    time, load, cmod = slipped(0.6)
    jolt = 0.2 * (time > time[900]) * np.exp(-abs(time - time[901]) / 3)
    assert {"f_R3", "f_R4"} <= set(judged(time, load * (1 - jolt), cmod).doubtful)


def test_a_slip_under_control_by_the_gauge_shows_in_the_load():
    """The gauge reads 0.3 mm more at 0.4 mm, so the machine closes the crack by that and opens it again."""
    time, load, cmod = readings()
    crack = np.where(cmod > 0.4, cmod - 0.3, cmod)
    unloaded = np.interp(0.4, cmod, load) * np.clip(1 - (0.4 - crack) / 0.07, 0, 1)
    load = np.where(cmod > 0.7, np.interp(crack, cmod, load), np.where(cmod > 0.4, unloaded, load))
    assert {"f_R1", "f_R3", "f_R4"} <= set(judged(time, load, cmod).doubtful)


def test_a_load_that_bleeds_away_on_a_stopped_machine_is_no_fracture():
    time, load, cmod = (each[:951] for each in inserted(900, np.linspace(1, -0.25, 50).clip(0), closing=0))
    cmod[901:] += np.linspace(0, 0.015, 50)
    assert loads(judged(time, load, cmod))[2:] == [None] * 3


@pytest.mark.parametrize("decimals", [2, 3, 4, 9])
def test_the_plateau_of_a_curve_drawn_with_straight_lines_is_no_clipping(decimals):
    _, load, cmod = polyline((0, 0), (0.012, 12), (0.03, 15), (0.3, 17.5), (4, 17.5), step=0.0005)
    assert judged(None, load.round(decimals), cmod).doubtful == ()


def test_a_preload_of_just_half_a_kilonewton_is_real():
    time, load, cmod = readings()
    assert is_sound(judged(time, np.maximum(load, 0.5), cmod))


def test_a_drift_of_the_load_shows_once_the_beam_is_unloaded():
    time, load, cmod = (each[:1851] for each in inserted(1800, np.linspace(1, -1, 50).clip(0), closing=0.3))
    assert "f_R4" in judged(time, load + 2 * time / time[-1], cmod).doubtful


@pytest.mark.parametrize(("name", "columns"), [("T3", [6, 7]), ("T9", [7, 8])])
def test_a_measured_beam_that_rocks_onto_its_supports_has_gauges_that_agree(shared, name, columns):
    size = {"width_mm": 302, "depth_mm": 99, "span_mm": 1800}
    path = shared / f"records/bmcs/{name}.csv"
    result = fibrelab.evaluate_file(path, kind="third-point", channels={"deflection": columns}, **size)
    assert "channels-disagree" not in codes(result, "warning")


def test_a_gauge_that_sticks_is_seen_under_a_measured_load_with_its_noise(shared):
    lines = (shared / "records/ks75/KS75B.ASC").read_text(encoding="latin-1").splitlines()
    rows = np.array(
        [line.strip(" ,").split(",") for line in lines if re.match(r"\s*-?\d.*,", line)][:-1], float
    )
    load, cmod = rows[:, 1] + rows[:, 2], rows[:, 4:8].mean(axis=1)
    assert judged(None, load, cmod).doubtful == ()
    stuck = np.where(np.maximum.accumulate(cmod) > 1, np.maximum(1, cmod - 0.3), cmod)
    assert {"f_R2", "f_R3"} <= set(judged(None, load, stuck).doubtful)


def test_a_load_zero_that_raises_a_sound_record_is_not_taken_for_a_preload():
    time, load, cmod = readings()
    assert judged(time, load, cmod, Correction(load_zero_kN=-0.5)).doubtful == ALL
    assert is_sound(judged(time, load - 0.5, cmod, Correction(load_zero_kN=-0.5)))


@pytest.mark.parametrize(
    ("value", "other", "doubtful"),
    [
        (5, 5.099, False),
        (5, 5.101, True),
        (5.101, 5, True),
        (0, 0.05, False),
        (0, 0.051, True),
        (5, None, True),
    ],
)
def test_a_value_is_doubtful_if_it_moves_by_more_than_2_per_cent_and_0_05_mpa(value, other, doubtful):
    assert bool(moved({"f_R1": value}, [{"f_R1": other}])) == doubtful


@pytest.mark.parametrize(
    ("size", "place", "seating"), [(0.005, 0.0002, True), (0.02, 0.0002, False), (0.005, 0.03, False)]
)
def test_only_a_small_slip_under_the_preload_is_seating(size, place, seating):
    # At 0.05 mm the load is 18 kN and rises by 200 kN/mm, so 0.005 mm is over 5 %.
    _, load, cmod = polyline((0, 0), (0.01, 10), (0.08, 24), (4, 20), step=0.0001)
    result = judged(0.2 * np.arange(len(cmod)), load, cmod + size * (cmod > place))
    assert (result.doubtful, "gauge-slip" in codes(result)) == (((), False) if seating else (("f_L",), True))


def test_a_slip_does_not_hide_an_earlier_gap():
    _, load, cmod = polyline((0, 0), (0.015, 15), (0.45, 10), (0.54, 8), (4, 8))
    kept = (cmod <= 0.45) | (cmod >= 0.56)
    assert judged(None, load[kept], (cmod + 0.2 * (cmod > 2))[kept]).doubtful == ("f_R1",)


def test_what_the_gauge_does_after_the_end_of_the_test_does_not_count():
    _, load, cmod = polyline((0, 0), (0.015, 15), (0.1, 12), (5, 4))
    assert not codes(judged(None, load, np.minimum(cmod, 4.5)))
    offer = finding(judged(None, load, cmod + 0.3 * (cmod > 1) + 0.3 * (cmod > 4.5)), "gauge-slip").offer
    assert (offer.slip_at_mm, offer.slip_mm) == approx((1, 0.3), abs=0.005)


def test_unless_the_load_climbs_to_its_highest_without_the_gauge():
    _, load, deflection = polyline((0, 0), (0.05, 30), (0.3, 25), (5, 45))
    result = fibrelab.evaluate_curve(load_kN=load, deflection_mm=np.minimum(deflection, 3.5), **THIRD_POINT)
    assert result.doubtful == ("f_max",)


def test_a_notched_beam_may_not_rock_between_its_gauges():
    time, load, cmod = readings()
    apart = np.outer(np.clip(cmod - 0.1, 0, 0.25), [-1, 1])
    assert "f_R3" in finding(judged(time, load, cmod, twins=apart), "channels-disagree").doubts


@pytest.mark.parametrize(("size", "doubtful"), [(0.055, ()), (0.07, ("f_R4",)), (0.076, ("f_R3", "f_R4"))])
def test_a_slip_is_weighed_at_a_quarter_more_than_its_size(size, doubtful):
    """The load falls by 2 kN/mm, and 0.05 MPa is 0.156 kN. So a slip counts from 0.078 / 1.25 = 0.0625 mm on.

    For F_R3 = 9 kN, 2 % is more: 0.18 kN, and so 0.072 mm.
    """
    _, load, cmod = polyline((0, 0), (0.02, 16), (0.5, 10), (1.5, 11), (4.5, 5))
    assert judged(None, load, cmod + size * (cmod > 1.1)).doubtful == doubtful


def test_a_notched_beam_does_not_rock_so_its_gauges_must_agree_from_the_start():
    _, load, cmod = polyline((0, 0), (0.02, 12), (0.1, 18), (4.2, 14))
    one_sticks = np.outer(np.minimum(cmod, 0.025), [-1, 1])
    assert "f_L" in finding(judged(None, load, cmod, twins=one_sticks), "channels-disagree").doubts


@pytest.mark.parametrize(("before", "doubted"), [(0.0075, False), (0.005, True)])
def test_a_slip_between_two_rates_may_be_larger_by_their_difference(before, doubted):
    """0.1 mm in 10 steps, at 1 kN/mm: 1.25 x 0.1 is under 0.156 kN, but 10 x 0.005 more is over."""
    start = round(1.1 / before)
    steps = np.repeat([0.001, before, 0.0075, 0.015 - before], [100, start, 10, 420])
    opening = np.append(0, steps.cumsum())
    load = np.interp(opening, (0, 0.02, 0.5, 1.5, 6), (0, 16, 9, 8, 3.5))
    cmod = opening + 0.1 * np.clip((np.arange(len(opening)) - 100 - start) / 10, 0, 1)
    assert ("f_R4" in judged(None, load, cmod).doubtful) == doubted
