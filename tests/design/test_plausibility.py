"""Slips in a member's file that would err on the unsafe side."""

import pytest
from pytest import approx

from designing import TESTED, beam, check, codes, material, slab
from fibrelab.design import check_member
from fibrelab.model.finding import FibrelabError

CLASS = "C30/37-R13/R32"
GROUND = {"depth_mm": 150, "subgrade_N_mm3": 0.05, "contact_area_mm2": 10_000}
STRIP = slab(depth_mm=200)


def bars(**layer):
    return {"bars": [{"diameter_mm": 25, "depth_mm": 120, **layer}]}


def links(spacing):
    return beam(links={"diameter_mm": 12, "spacing_mm": spacing}, d_dg_mm=32, torsion_bars_mm2=600)


def stated(code, name, mix, member, **values):
    case = {"code": code, "check": name, "material": {"mix": "M", **values}, "member": member}
    return check_member(case, lookup={"M": mix}.get)


@pytest.mark.parametrize(
    ("member", "options", "said"),
    [
        ({"span_mm": 12}, {}, "span_mm = 12: .* Give it in mm"),
        ({"span_mm": 600}, {}, "span_mm = 600: at this depth"),
        ({"span_mm": 300, "depth_mm": 300, "support": "cantilever"}, {}, "must exceed 300 mm"),
        ({"joint_spacing_mm": 30}, {}, "joint_spacing_mm = 30"),
        ({"joint_spacing_mm": 600}, {}, "joint_spacing_mm = 600"),
        ({"depth_mm": 20}, {}, "depth_mm = 20"),
        (bars(spacing_mm=15), {}, "spacing_mm = 15"),
        (bars(spacing_mm=49), {}, "gap of less than 25 mm"),
        (bars(count=21), {}, "closer than their diameter"),
        ({"links": {"diameter_mm": 8, "spacing_mm": 20}}, {}, "links.spacing_mm"),
        ({"links": {"diameter_mm": 8, "spacing_mm": 100, "legs": 100}}, {}, "closer than their diameter"),
        ({"unit_weight_kN_m3": 2.4}, {}, "kN/m³"),
        ({"E_s_MPa": 200}, {}, "Give it in MPa"),
        ({"span_mm": 5000}, {"deflection_limit_mm": 250}, "span's divisor"),
        ({}, {"characteristic_length_mm": 12.5}, "characteristic_length_mm"),
        ({}, {"f_ct_eff_MPa": 29}, "f_ct_eff_MPa = 29"),
    ],
)
def test_a_slip_of_the_unit_is_refused(member, options, said):
    with pytest.raises(FibrelabError, match=said):
        check("ss674", "bending", CLASS, STRIP | member, **options)


@pytest.mark.parametrize("slip", [{"f_e3_MPa": 45}, {"f_e3_MPa": 20}, {"f_cr_MPa": 40}, {"E_MPa": 280_000}])
def test_per_cents_and_old_units_are_no_strengths(slip):
    with pytest.raises(FibrelabError, match=next(iter(slip))):
        check("ground-slab", "point-load", {"f_cr_MPa": 4, "f_e3_MPa": 2, "E_MPa": 28_000} | slip, GROUND)


@pytest.mark.parametrize(
    ("code", "name", "action"),
    [
        ("ss674", "shear", "N_Ed_kN"),
        ("ss674", "torsion", "N_Ed_kN"),
        ("ss674", "punching", "sigma_cp_MPa"),
        ("rilem", "shear", "N_Ed_kN"),
        ("rilem", "minimum-reinforcement", "prestress_kN"),
    ],
)
def test_newtons_earn_no_help_from_compression(code, name, action):
    with pytest.raises(FibrelabError, match=f"{action} gives an axial stress"):
        check(code, name, material(**TESTED), beam(), {action: 20_000})


@pytest.mark.parametrize(("span", "marked"), [(800, True), (4000, False)])
def test_a_short_span_is_marked(span, marked):
    member = STRIP | {"span_mm": span}
    result = check("ss674", "deflection", CLASS, member, {"M_service_kNm": 20}, creep_coefficient=2)
    assert ("input-unusual" in codes(result)) is marked


@pytest.mark.parametrize(("moment", "marked"), [(0.03, True), (30, False), (0, False)])
def test_meganewtons_are_marked(moment, marked):
    assert (
        "input-unusual" in codes(check("ss674", "bending", CLASS, slab(), {"M_Ed_kNm": moment}))
    ) is marked


@pytest.mark.parametrize(
    ("code", "name", "most"),
    [
        ("ss674", "shear", 405),
        ("annex-l-2018", "shear", 405),
        ("rilem", "shear", 405),
        ("annex-l-2018", "torsion", 250),
    ],
)
def test_links_count_only_where_every_crack_crosses_one(code, name, most):
    """0.75 times 540 mm, and an eighth of the perimeter of 2000 mm."""
    assert check(code, name, material(**TESTED), links(most)).passed is None
    with pytest.raises(FibrelabError, match=f"up to a spacing of {most} mm"):
        check(code, name, material(**TESTED), links(most + 1))


def test_links_in_punching_are_held_to_the_same_spacing():
    member, options = (
        links(500) | {"column_diameter_mm": 300},
        {"tau_Rd_c_MPa": 1, "rho_w": 0.004, "eta_s": 0.8},
    )
    with pytest.raises(FibrelabError, match="up to a spacing of 405 mm"):
        check("annex-l-2018", "punching", CLASS, member, {"V_Ed_kN": 500}, **options)


@pytest.mark.parametrize("code", ["ss674", "annex-l-2018", "rilem"])
def test_a_strip_that_the_default_makes_a_beam_is_told_so(code):
    weak = material(f_R1=1.5, f_R3=1.0, f_eq3=1.0)
    default, as_beam, as_slab = (
        check(code, "shear", weak, STRIP | {"d_dg_mm": 32} | kind, {"V_Ed_kN": 20})
        for kind in ({}, {"kind": "beam"}, {"kind": "slab"})
    )
    assert [each.passed for each in (default, as_beam, as_slab)] == [False, False, True]
    assert any('For a slab strip give kind = "slab"' in each.advice for each in default.findings)
    assert "kind-assumed" not in codes(as_beam) | codes(as_slab)


@pytest.mark.parametrize("actions", [{}, {"M_Ed_kNm": 10}])
def test_a_withdrawn_version_never_passes(actions):
    assert check("ss674", "bending", material(status="withdrawn", **TESTED), slab(), actions).passed is False


@pytest.mark.parametrize(
    ("code", "name", "member", "key"),
    [
        *(("ground-slab", "point-load", GROUND, key) for key in ("f_cr_MPa", "f_e3_MPa", "f_plastic_MPa")),
        *(("mobasher", "bending", slab(None), key) for key in ("sigma_p_MPa", "f_c_MPa")),
    ],
)
def test_a_file_cannot_override_its_mix(code, name, member, key):
    with pytest.raises(FibrelabError, match=f"the stated {key} would override"):
        stated(code, name, material(**TESTED), member, **{key: 12})


def test_what_is_stated_beside_a_mix_is_marked():
    mix = material(f_L=4.2, f_R1=3.8, f_R3=2.9)
    ground = stated("ground-slab", "point-load", mix, GROUND, f_e3_MPa=2)
    assert ground.values["f_plastic_MPa"] == approx(6.2)
    assert "value-stated" in codes(ground) & codes(
        stated("mobasher", "bending", mix, slab(None), sigma_p_MPa=2)
    )
    assert "value-stated" not in codes(stated("ss674", "bending", mix, slab()))


@pytest.mark.parametrize(
    ("code", "name", "member", "used", "spare"),
    [
        ("ground-slab", "point-load", GROUND, {"f_cr_MPa": 4, "f_eq3k_MPa": 2}, "f_R3k_MPa"),
        ("mobasher", "bending", slab(None), {"f_R1k_MPa": 4, "f_R4k_MPa": 3}, "f_R3k_MPa"),
        ("ss674", "bending", slab(), {"f_R1k_MPa": 4, "f_R3k_MPa": 3}, "f_eq3k_MPa"),
    ],
)
def test_a_stated_strength_that_plays_no_part_is_named(code, name, member, used, spare):
    member = {key: value for key, value in member.items() if value}
    result = check(code, name, {"concrete_class": "C30/37", **used, spare: 1}, member)
    assert [each.message.split(" use of ")[1] for each in result.findings if each.code == "input-unused"] == [
        f"{spare}."
    ]


def test_a_refusal_keeps_its_advice_apart_from_its_place_and_statement():
    with pytest.raises(FibrelabError) as refusal:
        check("ss674", "required-strength", CLASS, slab())
    (finding,) = refusal.value.findings
    assert finding.statement == "The member: this check needs M_Ed_kNm."
    assert finding.advice == "Give it under [actions]."
