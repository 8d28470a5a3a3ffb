import numpy as np
import pytest
from pytest import approx

import fibrelab
from beams import NOMINAL, codes, evaluated, polyline
from fibrelab.curves.path import area, between, first_passage
from fibrelab.model.geometry import Geometry
from fibrelab.procedures.third_point.formulas import elastic_modulus, stress

THIRD_POINT = {"kind": "third-point", "width_mm": 150, "depth_mm": 150, "span_mm": 450}


def by_deflection(*corners, step=0.001, **options):
    _, load, deflection = polyline(*corners, step=step)
    return fibrelab.evaluate_curve(load_kN=load, deflection_mm=deflection, **(options or NOMINAL))


def test_area_by_hand_leaves_out_a_loop():
    load, displacement = np.array([0.0, 4, 0, 4, 8]), np.array([0.0, 2, 1, 2, 4])
    assert area(*first_passage(load, displacement)) == approx(16)
    assert area(*between(*first_passage(load, displacement), 1, 3)) == approx(8)


def test_a_load_constant_at_f_l_gives_f_eq_equal_to_f_l():
    for result in (
        by_deflection((0, 0), (0.04, 15), (4, 15)),
        evaluated(*polyline((0, 0), (0.015, 15), (4, 15))),
    ):
        assert (result.f_eq2_MPa, result.f_eq3_MPa) == approx((4.8, 4.8))


def test_softening_by_hand():
    # Past the LOP: 1.25 J in the first 0.1 mm, then 10 kN. Plain concrete owns 0.15 x 15 = 2.25 J.
    result = by_deflection((0, 0), (0.04, 15), (0.14, 10), (4, 10))
    assert result.f_eq2_MPa == approx(0.32 * (1.25 + 5.5 - 2.25) / 0.5)
    assert result.f_eq3_MPa == approx(0.32 * (1.25 + 25.5 - 2.25) / 2.5)
    assert (result.energy_J, result.toughness_from) == (approx(0.3 + 1.25 + 28.8), "deflection")


def test_hardening_by_hand():
    # The LOP is 15 kN at 0.05 mm. Part I lies above it: a triangle of 0.25 J, then 5 kN.
    result = by_deflection((0, 0), (0.05, 15), (0.15, 20), (4, 20))
    assert result.f_eq2_MPa == approx(0.32 * (15 + (0.25 + 2.75) / 0.65))
    assert result.f_eq3_MPa == approx(0.32 * (15 + (0.25 + 12.75) / 2.65))


def test_cmod_is_turned_into_deflection_by_clause_9_1():
    # 0.1 mm of CMOD is 0.085 mm of deflection, and the curve starts at 0.04 mm.
    result = evaluated(*polyline((0, 0), (0.02, 15), (0.12, 10), (4, 10)))
    assert result.f_eq2_MPa == approx(0.32 * (0.085 * 12.5 + 0.565 * 10 - 2.25) / 0.5)
    assert result.energy_J == approx(0.017 * 7.5 + 0.085 * 12.5 + (3.02 - 0.142) * 10)
    assert result.toughness_from == "cmod"


def test_a_lop_between_readings_starts_the_area_there():
    # F_L = 15 kN at 0.05 mm, on a line that rises by 5 kN/mm: part I is a triangle.
    result = fibrelab.evaluate_curve(load_kN=[0, 14.9, 34.9], deflection_mm=[0, 0.03, 4.03], **NOMINAL)
    assert result.f_eq2_MPa == approx(0.32 * (15 + 5 * 0.65 / 2))


def test_measured_deflection_is_preferred_unless_its_gauge_stopped():
    _, load, cmod = polyline((0, 0), (0.04, 15), (0.14, 10), (4, 10))
    spoilt = 7 - cmod
    spoilt[[300, 900]] = np.nan, 30
    measured = evaluated(None, load, cmod, deflection_mm=spoilt)
    assert (measured.energy_J, measured.toughness_from) == (approx(30.35), "deflection")
    assert evaluated(None, load, cmod, deflection_mm=np.minimum(cmod, 1)).toughness_from == "cmod"


def test_a_short_record_has_no_f_eq3_and_a_broken_beam_has_zero():
    short = by_deflection((0, 0), (0.04, 15), (2.6, 15))
    assert (short.f_eq2_MPa, short.f_eq3_MPa, short.energy_J) == (approx(4.8), None, None)
    broken = by_deflection((0, 0), (0.04, 15), (0.24, 0))
    assert (broken.f_eq2_MPa, broken.f_eq3_MPa, broken.energy_J) == (0, 0, approx(1.8))


def test_modulus_of_appendix_d():
    # The thesis prints a depth of 31 mm for 131 mm, and 27.8 GPa.
    assert elastic_modulus(333e3, Geometry(width_mm=122, hsp_mm=131, span_mm=450), 0.15) == approx(
        27.9e3, abs=50
    )


@pytest.mark.parametrize(
    ("crack", "f_cr", "peak", "f_max", "mean", "f_e3", "ratio"),
    [
        (36.6, 4.9, 41.7, 5.6, 14.7, 1.96, 35),
        (36.0, 4.8, 41.3, 5.5, 16.5, 2.2, 40),
        (31.3, 4.2, 36.4, 4.85, 9.9, 1.32, 27.2),
        (33.7, 4.5, 38.9, 5.2, 15.1, 2.0, 38.5),
        (37.1, 4.9, 42.8, 5.7, 14.0, 1.9, 33.3),
        (31.9, 4.3, 37.8, 5.05, 13.5, 1.8, 35.6),
    ],
)
def test_beams_of_appendix_f(crack, f_cr, peak, f_max, mean, f_e3, ratio):
    """Curves with the printed loads. The thesis forms R_e,3 from rounded strengths."""
    level = (3 * mean - 0.025 * crack - 0.015 * (crack + peak) - 0.06 * peak) / (0.06 + 2.8)
    result = by_deflection((0, 0), (0.05, crack), (0.08, peak), (0.2, level), (3.2, level), **THIRD_POINT)
    assert (result.f_cr_MPa, result.f_max_MPa, result.f_e3_MPa) == approx((f_cr, f_max, f_e3), abs=0.055)
    assert result.R_e3_percent == approx(ratio, abs=0.7)
    assert result.f_L_MPa is result.f_R1_MPa is None


@pytest.mark.parametrize("start", [[(0, 0)], [(0, 0), (0.02, 3)]])
def test_an_elastic_plastic_curve_gives_indices_of_5_10_and_20(start):
    yields_at = start[-1][0] + (30 - start[-1][1]) / 600
    result = by_deflection(*start, (yields_at, 30), (3.2, 30), step=0.0007, **THIRD_POINT)
    assert approx((5, 10, 20), rel=0.002) == (result.I5, result.I10, result.I20)
    # 23/1296 x 600,000 x 450³ / 42,187,500 x (1 + 216/115 / 9 x 1.15)
    assert result.E_GPa == approx(28.52, abs=0.01)


def test_a_third_point_record_that_stops_early():
    short = by_deflection((0, 0), (0.05, 30), (0.4, 30), **THIRD_POINT)
    assert (short.I10, short.I20, short.f_e3_MPa) == (approx(10, rel=0.002), None, None)
    assert "record-short" in codes(short)
    broken = by_deflection((0, 0), (0.05, 30), (0.1, 0), **THIRD_POINT)
    assert (broken.I20, broken.f_e3_MPa) == approx(
        (2, stress(500, Geometry(hsp_mm=150, span_mm=450))), rel=0.002
    )
    assert "beam-broken" in codes(broken)


def test_a_typed_third_point_curve_cracks_at_its_first_corner():
    result = by_deflection((0, 0), (0.05, 30), (3.2, 30), step=0.01, **THIRD_POINT)
    assert (result.f_cr_MPa, result.I5, result.I10, result.I20) == approx((4, 5, 10, 20))
    assert codes(result, "warning") == {"first-crack-coarse"}
    seated = by_deflection((0, 0), (0.01, 3), (0.05, 30), (3.2, 30), step=0.01, **THIRD_POINT)
    assert seated.f_cr_MPa is seated.I5 is None
