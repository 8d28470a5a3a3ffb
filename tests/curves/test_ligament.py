import numpy as np
import pytest
from pytest import approx

from cohesive import BY_FINITE_ELEMENTS, STANDARD, by_finite_elements
from fibrelab.curves.ligament import ligament_of, respond, rise
from fibrelab.model.geometry import Geometry


@pytest.mark.parametrize("name", BY_FINITE_ELEMENTS)
def test_loads_agree_with_another_finite_element_model(shared, name):
    known, cmod = by_finite_elements(shared, name), np.geomspace(0.003, 4, 40)
    state = respond(ligament_of(known.beam), known.modulus, known.w, known.stress, cmod)
    assert state.balanced
    assert state.load == approx(np.interp(cmod, known.cmod, known.load), rel=0.012)


@pytest.mark.parametrize("name", BY_FINITE_ELEMENTS)
def test_the_rise_under_a_straight_law_agrees_with_another_finite_element_model(shared, name):
    known = by_finite_elements(shared, name)
    f_t, fall = known.stress[0], (known.stress[0] - known.stress[1]) / known.w[1]
    load, cmod = rise(ligament_of(known.beam), fall / known.modulus)
    assert f_t * load == approx(np.interp(cmod * f_t / known.modulus, known.cmod, known.load), rel=0.015)
    assert f_t * load[-1] == approx(known.load[known.cmod < 0.06].max(), rel=0.012)


@pytest.mark.parametrize("notch", [0.2, 0.35, 0.5])
def test_elastic_cmod_is_that_of_tadas_formula_for_a_span_of_four_depths(notch):
    beam = Geometry(width_mm=80, depth_mm=100, hsp_mm=100 * (1 - notch), span_mm=400)
    shape = 0.76 - 2.28 * notch + 3.87 * notch**2 - 2.04 * notch**3 + 0.66 / (1 - notch) ** 2
    assert 1 / ligament_of(beam).load_per_cmod == approx(6 * 400 * notch * shape / (80 * 100), rel=0.02)


def test_a_gauge_below_the_beam_reads_the_turn_of_the_notch():
    """The profile of an elastic crack is that of Jenq and Shah (1985), known at second hand.

    The reading is corrected by EN 14651, 9.1.
    """
    beam = Geometry(width_mm=80, depth_mm=100, hsp_mm=70, span_mm=400)
    below = ligament_of(beam.model_copy(update={"gauge_offset_mm": 5}))
    turn = (2 - 1.081 + 1.149 * 0.3) / 2 / 30
    assert ligament_of(beam).load_per_cmod / below.load_per_cmod == approx((1 + 5 * turn) / 1.05, rel=0.01)


def test_a_constant_stress_tends_to_the_rigid_plastic_load():
    state = respond(ligament_of(STANDARD), 35_000, np.array([0.0, 9]), np.ones(2), np.array([8.0]))
    assert state.load[0] == approx(2 * 150 * 125**2 / 500, rel=0.015)


def test_derivatives_are_those_of_the_load():
    ligament, w, stress = ligament_of(STANDARD), np.array([0, 0.06, 0.5, 4]), np.array([4, 1, 1.5, 0.5])
    cmod, step = np.array([0.02, 0.1, 1, 3]), 1e-4

    def load(stress, cmod):
        return respond(ligament, 30_000, w, stress, cmod).load

    state = respond(ligament, 30_000, w, stress, cmod)
    changes = [(load(stress + step * unit, cmod) - state.load) / step for unit in np.eye(4)]
    assert state.per_stress == approx(np.transpose(changes), rel=0.01, abs=5)
    assert state.per_cmod == approx((load(stress, cmod + 1e-6) - state.load) / 1e-6, rel=0.01)
