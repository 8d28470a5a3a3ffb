"""The design charts of the guide's Appendix A (Tan, 2022), for a constant stress in the fibres.

All is without dimension: `depth_ratio` is d / h, `fibre_ratio` is f_ftd,R3 / f_ck, `steel_ratio` is
A_s f_yd / (b d f_ck), `x_over_d` places the neutral axis, and K is M / (b d² f_ck).
"""

from collections.abc import Iterator
from itertools import product

from fibrelab.design.clauses import GUIDE, out_of_range
from fibrelab.design.sheet import Sheet

_BLOCK = 0.8 * 0.85 / 1.5
MAX_X_OVER_D = 0.45
MAX_FIBRE_SHARE = 0.5
_DEPTH_RATIOS = (0.80, 0.85, 0.90, 0.95)
_FIBRE_RATIOS = (0.0, 0.05, 0.10, 0.15, 0.20, 0.25)
_POINTS = 20
_COLUMNS = ("depth_ratio", "fibre_ratio", "x_over_d", "steel_ratio", "K", "K_f_over_K")


def steel_ratio(x_over_d: float, depth_ratio: float, fibre_ratio: float) -> float:
    """(A-9)."""
    return _BLOCK * x_over_d - (1 / depth_ratio - x_over_d) * fibre_ratio


def neutral_axis(steel: float, depth_ratio: float, fibre_ratio: float) -> float:
    """(A-9), solved for x / d."""
    return (steel + fibre_ratio / depth_ratio) / (_BLOCK + fibre_ratio)


def moment_ratio(x_over_d: float, depth_ratio: float, steel: float) -> tuple[float, float]:
    """K by (A-6), and the fibres' share of it."""
    fibres = (_BLOCK * x_over_d - steel) * (0.5 / depth_ratio + 0.1 * x_over_d)
    total = fibres + steel * (1 - 0.4 * x_over_d)
    return total, max(fibres / total, 0) if total else 0.0


def _line(depth_ratio: float, fibre_ratio: float) -> Iterator[tuple[float, ...]]:
    """From no bars at all to the deepest axis; the share of the fibres marks where it is valid."""
    first = neutral_axis(0, depth_ratio, fibre_ratio)
    for index in range(_POINTS + 1 if first < MAX_X_OVER_D else 0):
        x_over_d = first + (MAX_X_OVER_D - first) * index / _POINTS
        steel = max(steel_ratio(x_over_d, depth_ratio, fibre_ratio), 0)
        yield depth_ratio, fibre_ratio, x_over_d, steel, *moment_ratio(x_over_d, depth_ratio, steel)


def design_chart(sheet: Sheet) -> None:
    given = sheet.optional("depth_ratio")
    ratios = product((given,) if given else _DEPTH_RATIOS, _FIBRE_RATIOS)
    sheet.table("design_chart", _COLUMNS, (row for each in ratios for row in _line(*each)))
    scope = f"up to C50/60, in a persistent situation, while K_f / K is at most {MAX_FIBRE_SHARE}"
    sheet.note("chart-range", f"The charts hold {scope}. They do not limit the tensile strain.")
    if sheet.gives("steel_ratio") or sheet.gives("fibre_ratio"):
        _read_off(sheet)


def _read_off(sheet: Sheet) -> None:
    depth_ratio, steel = sheet.number("depth_ratio"), sheet.number("steel_ratio")
    x_over_d = neutral_axis(steel, depth_ratio, sheet.number("fibre_ratio"))
    K, share = moment_ratio(x_over_d, depth_ratio, steel)
    if x_over_d > MAX_X_OVER_D or share > MAX_FIBRE_SHARE:
        ends = f"the charts end at x / d = {MAX_X_OVER_D} and K_f / K = {MAX_FIBRE_SHARE}"
        statement = f"{ends}; this section has {x_over_d:.2f} and {share:.2f}."
        raise out_of_range(statement, 'Use check = "bending".')
    fibres = "(0.8 (0.85 / 1.5) x_over_d − steel_ratio) (0.5 / depth_ratio + 0.1 x_over_d)"
    sheet.formula(
        "x_over_d = (steel_ratio + fibre_ratio / depth_ratio) / (0.8 (0.85 / 1.5) + fibre_ratio)",
        f"K = {fibres} + steel_ratio (1 − 0.4 x_over_d)",
    )
    if share:
        sheet.formula(f"K_f_over_K = {fibres} / K")
    sheet.step("x_over_d", x_over_d, f"{GUIDE} (A-9)")
    sheet.step("K", K, f"{GUIDE} (A-6)")
    sheet.step("K_f_over_K", share, f"{GUIDE}, Appendix A")
