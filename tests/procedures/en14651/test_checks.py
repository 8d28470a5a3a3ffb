from datetime import date, timedelta

import pytest
from pytest import approx

import fibrelab
from beams import codes, evaluated, message, readings
from fibrelab.model.geometry import Geometry
from fibrelab.model.record import Curve
from fibrelab.model.settings import Conditions, Mix
from fibrelab.procedures.en14651.checks import check_history, check_scope
from fibrelab.procedures.en14651.geometry import geometry
from fibrelab.procedures.en14651.stiffness import implied_modulus


@pytest.mark.parametrize(
    ("name", "inside", "outside"),
    [
        ("hsp_mm", 126, 126.1),
        ("hsp_mm", 124, 123.9),
        ("span_mm", 502, 502.1),
        ("width_mm", 147, 146.9),
        ("notch_width_mm", 5, 5.1),
        ("gauge_offset_mm", 5, 5.1),
    ],
)
def test_dimensions_on_and_beyond_their_tolerance(name, inside, outside):
    assert not geometry({name: inside})[2]
    (finding,) = geometry({name: outside})[2]
    assert f"{outside} mm" in finding.message


@pytest.mark.parametrize(
    ("notched", "tested", "expected"),
    [(25, 28, []), (26, 28, ["curing-short"]), (4, 7, ["test-age"]), (30, 28, ["dates-out-of-order"])],
)
def test_age_and_curing(notched, tested, expected):
    cast = date(2026, 3, 2)
    history = Conditions(cast=cast, notched=cast + timedelta(notched), tested=cast + timedelta(tested))
    assert [each.code for each in check_history(history)] == expected


def test_scope():
    assert not list(check_scope(Mix(id="M", fibre_length_mm=60, aggregate_size_mm=32)))
    assert "fibres of 61 mm" in next(check_scope(Mix(id="M", fibre_length_mm=61))).message


def test_rates_are_measured_and_held_against_clause_8_2():
    time, load, cmod = readings()
    orderly = evaluated(time, load, cmod)
    assert (orderly.initial_rate_mm_min, orderly.final_rate_mm_min) == approx((0.05, 0.2), rel=0.02)
    assert "0.4 mm/min after" in message(evaluated(time / 2, load, cmod), "loading-rate")
    slow = evaluated(time[::2], load[::2], cmod[::2])
    assert codes(slow, "warning") == {"logging-rate"}
    assert "2.5 Hz" in message(slow, "logging-rate")
    assert "0.5 Hz" in message(slow, "logging-rate")


def test_the_modulus_of_a_standard_beam_is_0_032_times_its_slope():
    assert implied_modulus(1e6, Curve(None, None, "cmod"), Geometry()) == approx(32e3, rel=0.012)
    # 1.5 x 500³ / (48 x 150⁴ / 12)
    assert implied_modulus(1e6, Curve(None, None, "deflection"), Geometry()) == approx(92.6e3, rel=0.001)


@pytest.mark.parametrize(("load_factor", "cmod_factor"), [(1, 25.4), (1, 0.1), (9.81, 1), (0.1, 1)])
@pytest.mark.parametrize("step", [1, 20])
def test_a_wrong_unit_shows_in_the_slope(load_factor, cmod_factor, step):
    _, load, cmod = readings()
    assert "slope-implausible" in codes(
        evaluated(None, load[::step] * load_factor, cmod[::step] * cmod_factor)
    )
    assert "slope-implausible" not in codes(evaluated(None, load[::step], cmod[::step]))


@pytest.mark.parametrize(
    ("load_factor", "cmod_factor"), [(1e3, 1), (1e-3, 1), (1, 1e3), (1, 1e-3), (0, 1), (1, 0)]
)
def test_a_unit_that_is_out_by_a_thousand_gives_no_values(load_factor, cmod_factor):
    time, load, cmod = readings()
    result = evaluated(time, load * load_factor, cmod * cmod_factor)
    assert (result.status, result.f_L_MPa, codes(result, "error")) == ("failed", None, {"record-implausible"})


def test_dimensions_that_changed_places_fail_the_beam():
    assert "notch's depth" in evaluated(*readings(), hsp_mm=25).reason
    assert "geometry-invalid" in codes(evaluated(*readings(), hsp_mm=500, span_mm=125), "error")
    assert "geometry-invalid" in codes(evaluated(*readings(), hsp_mm=150, depth_mm=125), "error")


def test_a_dimension_that_is_not_given_is_named():
    _, load, cmod = readings()
    result = fibrelab.evaluate_curve(load_kN=load, cmod_mm=cmod, width_mm=151, span_mm=500)
    assert "nominal: h_sp 125 mm." in message(result, "geometry-assumed")
