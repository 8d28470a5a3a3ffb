"""The symbol and the unit that a key stands for: f_ftd_R1_MPa is f_ftd,R1 in MPa."""

import re

_UNITS = {
    "kNm_m": ("kNm/m", 3),
    "kN_m2": ("kN/m²", -3),
    "kN_m3": ("kN/m³", -6),
    "N_mm3": ("N/mm³", 0),
    "per_m": ("1/m", -3),
    "kNm": ("kNm", 6),
    "kN": ("kN", 3),
    "mm2": ("mm²", 0),
    "mm4": ("mm⁴", 0),
    **{each: (each, 0) for each in ("MPa", "mm", "rad", "years")},
}
"""By a key's ending: the unit, and the power of ten that turns it into N and mm."""
_NAMES = {
    "width_mm": "b",
    "depth_mm": "h",
    "effective_depth_mm": "d",
    "span_mm": "L",
    "joint_spacing_mm": "L_j",
    "flange_width_mm": "b_f",
    "flange_depth_mm": "h_f",
    "contact_area_mm2": "A",
    "subgrade_N_mm3": "k",
    "column_width_mm": "c_1",
    "column_depth_mm": "c_2",
    "column_diameter_mm": "c",
    "corner_distance_mm": "a_1",
    "b_mm": "b_0",
    "torsion_bars_mm2": "A_sl",
    "creep_coefficient": "phi",
    "poisson_ratio": "nu",
    "restraint_factor": "R",
    "imposed_strain": "eps_imposed",
    "partial_factor": "gamma",
    "unit_weight_kN_m3": "gamma",
    "dead_kN_m2": "g",
    "live_kN_m2": "q",
    "live_point_kN": "Q",
    "prestress_kN": "P",
    "prestress_eccentricity_mm": "e_p",
    "sound_share": "k_sound",
    "unbarred_share": "k_unbarred",
    "deflection_mm": "delta",
    "settlement_mm": "delta",
    "rotation_rad": "theta",
    "curvature_at_M_max_per_m": "kappa_M_max",
}
_SPELLED = "alpha beta gamma delta eps zeta eta theta kappa lambda mu nu rho sigma tau phi omega curvature"
_GREEK = dict(zip(_SPELLED.split(), "αβγδεζηθκλμνρστφωκ", strict=True))
_SHORTER = {
    "accidental": "acc",
    "service": "ser",
    "characteristic": "char",
    "required": "req",
    "no_bars": "nb",
    "effective": "eff",
    "reduced": "red",
    "uncracked": "uncr",
    "elastic": "el",
    "plastic": "pl",
}
_WRITTEN = {
    "f_ctk": "f_ctk,0.05",
    "m_infinity": "m_∞",
    "f_e3": "f_e,3",
    "R3_required": "R_3,req",
    "phi_s_star": "Ø_s*",
    "phi_s_f": "Ø_s,f",
    "interaction": "η_TV",
    "w_uls": "w_ULS",
    "w_at_bars": "w_bars",
    "w_below_bars": "w_below",
    "P_westergaard": "P_cr",
    "P_meyerhof": "P_u",
    "P_falkner": "P_u,Falkner",
    "P_shentu": "P_u,Shentu",
    "dia": "Ø",
    "cot_theta": "cot θ",
    "cot_alpha": "cot α",
    "sin_alpha": "sin α",
    "eps_sm_less_eps_cm": "(ε_sm − ε_cm)",
    "A_sw_s": "(A_sw/s)",
    "A_sw_s_min": "(A_sw/s)_min",
    "A_sw_s_required": "(A_sw/s)_req",
    "x_u_over_d": "x_u/d",
    "x_over_d": "(x/d)",
    "K_f_over_K": "K_f/K",
    "span_over_d": "L/d",
    "span_over_d_limit": "(L/d)_lim",
    "span_over_d_limit_modified": "(L/d)_lim,mod",
    "depth_ratio": "(d/h)",
    "steel_ratio": "ω_s",
    "fibre_ratio": "ω_f",
}


def _ending(key: str) -> str:
    return next((each for each in _UNITS if f"_{key}".endswith(f"_{each}")), "")


def unit(key: str) -> str:
    """Empty for a ratio."""
    return _UNITS.get(_ending(key), ("", 0))[0]


def power_of_ten(key: str) -> int:
    return _UNITS.get(_ending(key), ("", 0))[1]


def name_of(key: str) -> str:
    """What a formula calls it."""
    return _NAMES.get(key) or key.removesuffix(f"_{_ending(key)}")


def symbol(key: str) -> str:
    """What follows an underscore is a subscript."""
    if (name := name_of(key)) in _WRITTEN:
        return _WRITTEN[name]
    letter, _, rest = re.sub("|".join(_SHORTER), lambda word: _SHORTER[word[0]], name).partition("_")
    return "_".join(filter(None, (_GREEK.get(letter, letter), rest.replace("_", ","))))
