import math
import random

import pytest
from pytest import approx

from fibrelab.codes import laws, mobasher
from fibrelab.codes.parameters import design_parameters
from fibrelab.design.handover import to_structuralcodes
from fibrelab.design.section import Bar, Plane, Section

ELASTIC = laws.joined([(0.001, 30.0)], [(0.001, 30.0)])


def test_an_elastic_rectangle_follows_beam_theory():
    section = Section(200, 300, ELASTIC)
    assert section.forces(Plane(-0.0004, 2e-6)) == approx((30_000 * 60_000 * 0.0001, 30_000 * 4.5e8 * 2e-6))
    plane = section.under(27e6, 180e3)
    assert (plane.top, plane.curvature) == approx((-0.0004, 2e-6))
    assert section.under(91e6) is None, "30 MPa at the faces is 90 kNm"


def test_axial_limits():
    law = laws.joined(laws.parabola_rectangle(20, 0.002, 0.0035), laws.straight(1, 1, 0.02))
    section = Section(100, 100, law, (Bar(100, 20), Bar(100, 80)))
    assert section.axial_limits() == approx((-110e3, 280e3))
    assert section.ultimate(281e3) is None
    assert section.ultimate(-111e3) is None


def test_a_law_that_softens_to_nothing_still_carries_a_moment():
    """Under a triangle of tension and a thin compression zone, M tends to f b h² / 6."""
    law = laws.joined(laws.parabola_rectangle(5000, 0.002, 0.0035), laws.straight(1, 0, 0.02))
    section = Section(100, 100, law)
    assert section.moment(section.ultimate()) == approx(1e6 / 6, rel=0.01)


def test_limits_on_the_bars_and_on_the_crack():
    law = laws.joined(laws.parabola_rectangle(20, 0.002, 0.0035), laws.straight(0.5, 0.5, 0.025))
    assert Section(1000, 200, law, (Bar(200, 160),), bar_strain_limit=0.01).ultimate().strain(160) == approx(
        0.01
    )
    plane = Section(1000, 400, law, opening_limit=3.5).ultimate()
    assert plane.strain(400) * (400 - plane.neutral_axis) == approx(3.5)


@pytest.mark.parametrize("top", [0.5, 3, 9, 14])
def test_agrees_with_the_closed_forms_of_soranakom_and_mobasher(top):
    section, eps_cr = Section(1000, 150, mobasher.law(1, 38, 3.8, 0.66, 32_000)), 3.8 / 32_000
    k, m, phi = mobasher.response(top, 0.66, 10)
    plane = section.at_curvature(phi * 2 * eps_cr / 150)
    assert (plane.neutral_axis, section.moment(plane)) == approx(
        (150 * k, m * 3.8 * 1000 * 150**2 / 6), rel=2e-4
    )


@pytest.mark.parametrize("seed", range(24))
def test_agrees_with_structuralcodes_on_random_sections(seed):
    pytest.importorskip("structuralcodes")
    from structuralcodes.geometry import RectangularGeometry, add_reinforcement
    from structuralcodes.materials.basic import ElasticPlasticMaterial
    from structuralcodes.sections import BeamSection

    draw = random.Random(seed)
    width, depth = draw.uniform(200, 1200), draw.uniform(120, 600)
    code = ("ss674", "annex-l", "mc2010", "rilem")[seed % 4]
    strengths = "/".join(f"R{index}{draw.randint(2, 6)}" for index in (1, 3, 4))
    parameters = design_parameters(
        f"{draw.choice(['C25/30', 'C40/50', 'C70/85'])}-{strengths}",
        code,
        depth_mm=depth,
        tension_block=draw.choice([None, "linear", "constant"]),
    )
    shares = [draw.uniform(0.75, 0.92), draw.uniform(0.08, 0.25)][: seed % 3]
    bars = tuple(Bar(draw.uniform(0.001, 0.015) * width * depth, share * depth) for share in shares)
    axial = draw.choice([0, draw.uniform(0, 0.4)]) * width * depth * parameters.values["f_cd_MPa"]
    section = Section(width, depth, parameters.laws["uls"], bars, f_y=435)

    geometry = RectangularGeometry(width, depth, to_structuralcodes(parameters))
    steel = ElasticPlasticMaterial(200_000, 435, 7850, eps_su=0.1)
    for bar in bars:
        geometry = add_reinforcement(
            geometry, (0, depth / 2 - bar.depth), math.sqrt(4 * bar.area / math.pi), steel
        )
    theirs = BeamSection(geometry).section_calculator.calculate_bending_strength(n=-axial)
    assert section.moment(section.ultimate(axial)) == approx(-theirs.m_y, rel=0.001)
