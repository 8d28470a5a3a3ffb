"""One maker's figures for R_e,3 by dosage (thesis on ground slabs, Table B-1)."""

DOSAGES_KG_M3 = (15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65)
R_E3_PERCENT: dict[str, tuple[int | None, ...]] = {
    "RC-8/60-BN": (42, 52, 60, 68, 75, 80, 86, 90, 95, 99, 102),
    "RC-65/60-BN": (38, 47, 56, 63, 69, 75, 80, 85, 89, 93, 97),
    "RL-45/50-BN": (None, 38, 45, 52, 58, 63, 68, 72, 77, 80, 84),
}
STANDING = (
    "One maker's figures for three of its hooked steel fibres, from third-point tests by JSCE-SF4 (thesis on ground "
    "slabs, Table B-1). They are an indication for planning trial mixes. They are no test result, and give no class."
)


def indicated_dosages(R_e3_percent: float) -> dict[str, int | None]:
    """By fibre, the lowest dosage of the table that reaches the ratio."""
    return {
        fibre: next(
            (d for d, ratio in zip(DOSAGES_KG_M3, column, strict=True) if ratio and ratio >= R_e3_percent),
            None,
        )
        for fibre, column in R_E3_PERCENT.items()
    }
