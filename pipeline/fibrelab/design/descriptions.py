"""The descriptions that design parameters have as steps of a check's JSON. Readers are shown the glossary's."""

_KEYS = {
    "Characteristic compressive strength": "f_ck_MPa",
    "Mean tensile strength": "f_ctm_MPa f_fctm_ax_MPa",
    "Characteristic tensile strength": "f_ctk_MPa",
    "Design tensile strength": "f_ctd_MPa",
    "Design compressive strength": "f_cd_MPa",
    "Design compressive strength without bars": "f_cd_no_bars_MPa",
    "Secant modulus": "E_cm_MPa E_fcm_MPa",
    "Characteristic residual flexural strength": "f_R1k_MPa f_R3k_MPa f_R4k_MPa",
    "Equivalent flexural strength": "f_eq2k_MPa f_eq2m_MPa f_eq3k_MPa",
    "Orientation factor": "eta_f kappa_O K",
    "Size factor": "kappa_G kappa_h",
    "Redundancy factor": "eta_det",
    "Characteristic residual tensile strength": "f_ft_R3_MPa f_Ftuk_MPa",
    "Effective residual tensile strength": "f_ft_R3_ef_MPa f_Ftu_ef_MPa",
    "Design residual tensile strength": "f_ftd_R1_MPa f_ftd_R3_MPa f_Ftud_MPa f_Ft1d_MPa f_Ft3d_MPa "
    "sigma_2d_MPa sigma_3d_MPa",
    "Design strength of the linear model": "f_Ftsd_linear_MPa f_Ftud_linear_MPa",
    "Residual tensile strength in service": "f_ftd_R1_service_MPa f_Ftsd_MPa sigma_service_MPa",
    "Design stress at cracking": "sigma_1d_MPa",
    "Characteristic length": "l_cs_mm",
    "Share of the tensile strength that the fibres hold": "k_f",
    "Shear strength from the fibres": "tau_fd_MPa",
}
DESCRIPTIONS = {key: meaning for meaning, keys in _KEYS.items() for key in keys.split()}
