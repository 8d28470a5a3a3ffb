"""Appendix E of the thesis on ground slabs."""

import pytest
from pytest import approx

from designing import check, codes, material
from fibrelab.model.finding import FibrelabError

FIBRE = {"f_cr_MPa": 4.8, "f_e3_MPa": 1.9, "f_plastic_MPa": 6.8, "f_t_MPa": 2.2, "E_MPa": 27_500}, 125
PLAIN = {"f_cr_MPa": 4.1, "f_e3_MPa": 0, "f_t_MPa": 2.2, "E_MPa": 24_000}, 150


def loaded(slab, position="interior", actions=None, **member):
    stated, depth = slab
    subgrade = 0.25 if position == "interior" else 0.3
    base = {"depth_mm": depth, "position": position, "subgrade_N_mm3": subgrade, "contact_area_mm2": 10_000}
    return check("ground-slab", "point-load", stated, base | member, actions)


@pytest.mark.parametrize(
    ("slab", "position", "radius", "westergaard", "meyerhof"),
    [
        (FIBRE, "interior", 367.9, 62.6, 138.8),
        (FIBRE, "edge", 351.5, 38.0, 91.8),
        (FIBRE, "corner", 351.5, 32.8, 58.1),
        (PLAIN, "interior", 407.7, 76.4, 117.8),
        (PLAIN, "edge", 389.5, 46.3, 77.2),
        (PLAIN, "corner", 389.5, 40.2, 48.6),
    ],
)
def test_westergaard_and_meyerhof(slab, position, radius, westergaard, meyerhof):
    """For the fibre slab the thesis prints 62.4 and 32.4 kN, and goes on with 62.6 and 32.8 kN."""
    values = loaded(slab, position).values
    computed = values["l_mm"], values["P_westergaard_kN"], values["P_meyerhof_kN"]
    assert computed == approx((radius, westergaard, meyerhof), abs=0.1)


@pytest.mark.parametrize(("slab", "falkner", "shentu"), [(FIBRE, 395.4, 516.1), (PLAIN, 278.9, 806.8)])
def test_falkner_and_shentu(slab, falkner, shentu):
    values = loaded(slab, width_mm=3000).values
    assert (values["P_falkner_kN"], values["P_shentu_kN"]) == approx((falkner, shentu), abs=0.15)
    assert not {"P_falkner_kN", "P_shentu_kN"} & loaded(slab, "edge").values.keys()


def test_deflections():
    """The thesis prints 0.22 mm for the first, where its own numbers give 0.23."""
    assert loaded(FIBRE).values["settlement_mm"] == approx(0.23, abs=0.005)
    assert loaded(PLAIN).values["settlement_mm"] == approx(0.23, abs=0.005)
    assert loaded(FIBRE, "edge").values["settlement_mm"] == approx(0.44, abs=0.005)
    assert loaded(FIBRE, "corner", corner_distance_mm=212).values["settlement_mm"] == approx(0.50, abs=0.005)


def test_loads_are_held_against_meyerhof_and_westergaard():
    result = loaded(FIBRE, actions={"P_Ed_kN": 100, "P_service_kN": 60})
    assert [each.utilisation for each in result.verifications] == approx([150 / 138.8, 60 / 62.6], abs=0.001)
    assert result.passed is False


def test_a_mix_stands_in_with_a_warning():
    result = loaded((material(f_L=4.8, f_R1=3, f_R3=2, f_eq3=1.9), 125))
    assert result.values["M_0_kNm_m"] == approx(6.7 * 125**2 / 6000)
    assert "strength-assumed" in codes(result)


def test_refusals():
    with pytest.raises(FibrelabError, match="concentrated load"):
        loaded(FIBRE, contact_area_mm2=1e6)
    with pytest.raises(FibrelabError, match="f_cr_MPa"):
        loaded(({"class": "C30/37-R13/R32"}, 125))
