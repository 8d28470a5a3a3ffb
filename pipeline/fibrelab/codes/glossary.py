"""What every design parameter means.

Keys share a line only where they are the same quantity under the names of different codes. A comparison puts
those in one row, and no others.
"""

from typing import NamedTuple

from fibrelab.codes.symbols import symbol, unit

_KEYS = {
    "Residual strengths from the beams": {
        "Characteristic residual flexural strength at a CMOD of 0.5 mm": "f_R1k_MPa",
        "Characteristic residual flexural strength at a CMOD of 2.5 mm": "f_R3k_MPa",
        "Characteristic residual flexural strength at a CMOD of 3.5 mm": "f_R4k_MPa",
        "Characteristic equivalent flexural strength for service": "f_eq2k_MPa",
        "Mean equivalent flexural strength for service": "f_eq2m_MPa",
        "Characteristic equivalent flexural strength for the ultimate state": "f_eq3k_MPa",
    },
    "Factors": {
        "Orientation factor, which multiplies": "eta_f kappa_O",
        "Orientation factor, which divides": "K",
        "Redundancy factor": "eta_det",
        "Size factor for a large tension zone": "kappa_G",
        "Size factor for the member's depth": "kappa_h",
        "Partial factor": "gamma_f gamma_SF gamma_F gamma_c",
        "Partial factor in service": "gamma_f_service gamma_SF_service gamma_F_service gamma_c_service",
        "Strength reduction factor": "phi_p",
    },
    "Tension after cracking": {
        "Characteristic residual tensile strength at a narrow crack": "f_ft_R1_MPa f_Ftsk_MPa f_Fts_MPa",
        "Characteristic residual tensile strength at a wide crack": "f_ft_R3_MPa f_Ftuk_MPa f_Ftu_MPa",
        "Characteristic residual tensile strength at the end of the linear model": "f_Ftu_linear_MPa",
        "Residual tensile strength at a narrow crack, after orientation": "f_ft_R1_ef_MPa f_Fts_ef_MPa",
        "Residual tensile strength at a wide crack, after orientation": "f_ft_R3_ef_MPa f_Ftu_ef_MPa",
        "Start of the sloping law, after orientation": "f_Ft1_ef_MPa",
        "End of the sloping law, after orientation": "f_Ft3_ef_MPa f_Ftu_linear_ef_MPa",
        "Stress just after cracking, with the size factor": "sigma_2_MPa",
        "Stress at a strain of 0.025, with the size factor": "sigma_3_MPa",
        "Design stress at cracking": "sigma_1d_MPa",
        "Design residual tensile strength at the start of the sloping law": (
            "f_ftd_R1_MPa f_Ft1d_MPa f_Ftsd_linear_MPa sigma_2d_MPa"
        ),
        "Design residual tensile strength at a wide crack": "f_ftd_R3_MPa f_Ftud_MPa",
        "Design stress at the end of the sloping law, from both strengths": "f_Ft3d_MPa f_Ftud_linear_MPa",
        "Design stress at a strain of 0.025": "sigma_3d_MPa",
        "Residual tensile strength in service": "f_ftd_R1_service_MPa f_Ftsd_MPa sigma_service_MPa",
        "Share of the tensile strength that the fibres hold": "k_f",
        "Design shear strength from the fibres": "tau_fd_MPa",
        "Constant post-crack strength, without a factor": "sigma_p_MPa",
        "Post-crack strength that holds the cracking moment": "sigma_p_least_MPa",
        "Post-crack strength over the cracking strength": "mu",
        "Relative post-crack strength that holds the cracking moment": "mu_crit",
        "Ultimate moment over the cracking moment": "m_infinity",
    },
    "The concrete": {
        "Characteristic compressive strength": "f_ck_MPa",
        "Mean compressive strength": "f_cm_MPa",
        "Design compressive strength": "f_cd_MPa",
        "Design compressive strength without bars": "f_cd_no_bars_MPa",
        "Factor on the compressive strength without bars": "alpha_cc_f",
        "Factor for the brittleness of strong concrete": "eta_cc",
        "Factor for lasting load": "k_tc",
        "Yield strength in compression": "sigma_cy_MPa",
        "Yield strength in compression over the cracking strength": "omega",
        "Mean tensile strength": "f_ctm_MPa f_fctm_ax_MPa",
        "Characteristic tensile strength": "f_ctk_MPa f_fctk_ax_MPa",
        "Design tensile strength": "f_ctd_MPa",
        "Mean flexural tensile strength at the member's depth": "f_ctm_fl_MPa",
        "Mean flexural tensile strength of a test beam": "f_fctm_fl_MPa",
        "Characteristic flexural tensile strength of a test beam": "f_fctk_fl_MPa",
        "Stress at cracking, with the effect of depth": "sigma_1_MPa",
        "Cracking strength of the closed-form model": "sigma_cr_MPa",
        "Secant modulus": "E_cm_MPa E_fcm_MPa",
        "Tangent modulus": "E_ci_MPa",
        "Modulus of the closed-form model": "E_MPa",
    },
    "Strains and lengths": {
        "Depth of the member": "depth_mm",
        "Effective depth": "effective_depth_mm",
        "Characteristic length": "l_cs_mm",
        "Ultimate crack opening": "w_u_mm",
        "Ultimate tensile strain": "eps_ftu eps_Fu eps_3 eps_tu",
        "Ultimate tensile strain of the rigid-plastic law": "eps_Ftud",
        "Ultimate tensile strain of the other laws": "eps_Ftu",
        "Ultimate tensile strain over the cracking strain": "beta_tu",
        "Strain at the mean tensile strength": "eps_ctm",
        "Strain after the drop from the mean tensile strength": "eps_F0",
        "Strain at cracking, with the effect of depth": "eps_1",
        "Strain after the drop from that": "eps_2",
        "Cracking strain of the closed-form model": "eps_cr",
        "Compressive strain at the top of the parabola": "eps_c2",
        "Ultimate compressive strain": "eps_cu",
        "Ultimate compressive strain over the cracking strain": "lambda_cu",
        "Exponent of the parabola": "n_parabola",
        "Plastic rotation allowed": "theta_pl_d_rad",
    },
    "Compression in a non-linear analysis": {
        "Strain at the peak": "eps_c1",
        "Strain at which the stress is spent": "eps_cu1",
        "Shape of the curve up to the peak": "k_rising",
        "Shape of the curve past the peak": "k_falling",
    },
    "Proposed for the class, and used in no law": {
        "Usual mean compressive strength": "f_cm_class_MPa",
        "Usual residual compressive strength": "sigma_R_class_MPa",
        "Strain at the peak, for analysis": "eps_f1",
        "Ultimate strain, for analysis": "eps_fu1",
        "Strain at the top of the parabola, for design": "eps_f2",
        "Ultimate strain, for design": "eps_fu",
    },
}
_ACCIDENTAL = "Accidental situation"
GROUPS = (*_KEYS, _ACCIDENTAL)


class Term(NamedTuple):
    symbol: str
    meaning: str
    unit: str
    group: str


def accidental(key: str) -> str:
    """The key of a design strength or a partial factor in the accidental situation."""
    return key.replace("_MPa", "_accidental_MPa") if key.endswith("_MPa") else f"{key}_accidental"


def _terms() -> dict[str, Term]:
    terms = {}
    for group, meanings in _KEYS.items():
        for meaning, keys in meanings.items():
            for key in keys.split():
                terms[key] = Term(symbol(key), meaning, unit(key), group)
                if meaning.startswith("Design") or meaning == "Partial factor":
                    own = accidental(key)
                    terms[own] = Term(symbol(own), f"{meaning}, accidental", unit(key), _ACCIDENTAL)
    return terms


GLOSSARY = _terms()
