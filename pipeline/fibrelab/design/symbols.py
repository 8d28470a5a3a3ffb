"""What the design parameters mean, for a calculation sheet."""

MEANINGS = {
    "f_ck_MPa": "Characteristic compressive strength",
    "f_cm_MPa": "Mean compressive strength",
    **dict.fromkeys(("f_ctm_MPa", "f_fctm_ax_MPa"), "Mean tensile strength"),
    "f_ctk_MPa": "Characteristic tensile strength",
    "f_ctd_MPa": "Design tensile strength",
    "f_cd_MPa": "Design compressive strength",
    "f_cd_no_bars_MPa": "Design compressive strength without bars",
    **dict.fromkeys(("E_cm_MPa", "E_fcm_MPa"), "Secant modulus"),
    **dict.fromkeys(("f_R1k_MPa", "f_R3k_MPa", "f_R4k_MPa"), "Characteristic residual flexural strength"),
    **dict.fromkeys(("f_eq2k_MPa", "f_eq2m_MPa", "f_eq3k_MPa"), "Equivalent flexural strength"),
    **dict.fromkeys(("eta_f", "kappa_O", "K"), "Orientation factor"),
    **dict.fromkeys(("kappa_G", "kappa_h"), "Size factor"),
    "eta_det": "Redundancy factor",
    **dict.fromkeys(("f_ft_R3_MPa", "f_Ftuk_MPa"), "Characteristic residual tensile strength"),
    **dict.fromkeys(("f_ft_R3_ef_MPa", "f_Ftu_ef_MPa"), "Effective residual tensile strength"),
    **dict.fromkeys(
        (
            "f_ftd_R1_MPa",
            "f_ftd_R3_MPa",
            "f_Ftud_MPa",
            "f_Ft1d_MPa",
            "f_Ft3d_MPa",
            "sigma_2d_MPa",
            "sigma_3d_MPa",
        ),
        "Design residual tensile strength",
    ),
    **dict.fromkeys(("f_Ftsd_linear_MPa", "f_Ftud_linear_MPa"), "Design strength of the linear model"),
    **dict.fromkeys(
        ("f_ftd_R1_service_MPa", "f_Ftsd_MPa", "sigma_service_MPa"), "Residual tensile strength in service"
    ),
    "sigma_1d_MPa": "Design stress at cracking",
    "l_cs_mm": "Characteristic length",
    "k_f": "Share of the tensile strength that the fibres hold",
    "tau_fd_MPa": "Shear strength from the fibres",
}
