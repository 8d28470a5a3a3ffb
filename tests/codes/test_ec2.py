import pytest
from pytest import approx

from fibrelab.codes import ec2


@pytest.mark.parametrize(
    ("f_ck", "eps_c2", "eps_cu2", "exponent"),
    [
        (50, 2.0, 3.5, 2.0),
        (55, 2.1995, 3.1252, 1.7511),
        (60, 2.2880, 2.8835, 1.5895),
        (90, 2.6, 2.6, 1.4),
        (100, 2.6, 2.6, 1.4),
    ],
)
def test_parabola_rectangle(f_ck, eps_c2, eps_cu2, exponent):
    """By hand from the formulas of Table 3.1, with strains in per mille."""
    computed = (1000 * ec2.eps_c2(f_ck), 1000 * ec2.eps_cu2(f_ck), ec2.exponent(f_ck))
    assert computed == approx((eps_c2, eps_cu2, exponent), abs=0.0001)


def test_flexural_tensile_strength_falls_to_the_axial_one():
    assert [ec2.f_ctm_fl(3, depth) for depth in (100, 600, 900)] == approx([4.5, 3, 3])
