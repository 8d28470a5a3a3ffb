"""Exposure: the crack widths that it allows, and the surface layer in which corroding fibres do not count."""

from dataclasses import replace

from fibrelab.codes.rilem import RILEM
from fibrelab.codes.symbols import name_of
from fibrelab.design.clauses import GUIDE, out_of_range
from fibrelab.design.section import Section
from fibrelab.design.sheet import Sheet

_DRY = ("X0", "XC1")
"""RILEM's exposure class 1. Its class 2 is taken as XC2 to XC4, and its classes 3 and 4 as XD and XS."""
_W_MAX_AT_50_YEARS = {
    **dict.fromkeys(("XC2", "XC3"), 0.5),
    "XC4": 0.4,
    **dict.fromkeys(("XS1", "XS2", "XD1", "XD2"), 0.3),
    **dict.fromkeys(("XS3", "XD3"), 0.2),
}
_RILEM_LAYER_MM, _RILEM_HARMLESS_CRACK_MM, _RILEM_W_MAX_MM = 15.0, 0.2, 0.3


def c_f_dur(w_k: float, w_lim: float) -> float:
    """Depth in mm within which steel fibres do not count (C4.1)."""
    return 10 * max(w_k / w_lim, 1)


def has_chlorides(exposure: str) -> bool:
    return exposure.startswith(("XD", "XS"))


def verify_crack_width(sheet: Sheet, width: float, source: str) -> None:
    """Against the lower of the given limit and that of the exposure."""
    sheet.step("w_k_mm", width, source)
    limits = [(sheet.number("w_max_mm"), "given")] if sheet.gives("w_max_mm") else []
    if exposure := sheet.read("exposure"):
        table = _table_3 if sheet.case.code == "rilem" else _table_7_1
        if tabulated := table(sheet, exposure):
            sheet.step("w_max_mm", tabulated[0], tabulated[1], remark=f"in exposure {exposure}")
            limits.append(tabulated)
        elif not limits:
            raise out_of_range(
                f"no crack width is tabulated for this member in exposure {exposure}: the guide's Table 7.1 is for "
                "SS 674 without bars from XC2 on, and RILEM's Table 3 for XC2 to XC4.",
                "Give w_max_mm.",
            )
    if limits:
        limit, clause = min(limits)
        sheet.verify("Crack width", width, limit, "mm", clause)


def _table_7_1(sheet: Sheet, exposure: str) -> tuple[float, str] | None:
    if sheet.case.code != "ss674" or sheet.bars.meet_minimum or exposure in _DRY:
        return None
    if sheet.material.of_polymer and sheet.gives("w_max_mm"):
        return None
    refuse_suspended_without_bars(sheet)
    longer = 0.1 if sheet.number("working_life_years") == 100 else 0
    return round(_W_MAX_AT_50_YEARS[exposure] - longer, 1), f"{GUIDE}, Table 7.1"


def refuse_suspended_without_bars(sheet: Sheet) -> None:
    """In the harshest exposure, fibres that corrode do not carry a deck, slab or beam alone (guide, 7.2)."""
    exposure = sheet.inputs.get("exposure")
    if sheet.case.code != "ss674" or exposure not in ("XS3", "XD3"):
        return
    if sheet.material.of_polymer or sheet.inputs.get("fibres_protected") or sheet.bars.meet_minimum:
        return
    use = sheet.read("use")
    if not sheet.read("ground_supported", use in ("ground", "segment")):
        advice = "Give minimum reinforcement" + (
            "." if use else ", or the use of a member that the ground bears."
        )
        raise out_of_range(
            f"in exposure {exposure} a suspended member needs bars ({GUIDE}, Table 7.1).", advice
        )


def _table_3(_: Sheet, exposure: str) -> tuple[float, str] | None:
    return None if exposure in _DRY or has_chlorides(exposure) else (_RILEM_W_MAX_MM, f"{RILEM}, Table 3")


def surface_layer(sheet: Sheet) -> float:
    """Its depth in mm, at the ultimate limit state."""
    exposure, protected = sheet.read("exposure"), sheet.read("fibres_protected")
    if protected or sheet.material.of_polymer or exposure in _DRY:
        return 0.0
    rilem = sheet.case.code == "rilem"
    clause = f"{RILEM}, 3.1.1" if rilem else f"{GUIDE}, chapter 4"
    if exposure is None:
        sheet.skip(f"The loss of steel fibres at an exposed surface ({clause})", "exposure")
        return 0.0
    if not rilem:
        depth = c_f_dur(sheet.number("w_k_mm"), sheet.number("w_max_mm")) if sheet.gives("w_k_mm") else 10.0
    elif has_chlorides(exposure):
        advice = "Give fibres_protected = true under [options] once they are made."
        raise out_of_range(f"in exposure {exposure}, {clause}, asks for special provisions.", advice)
    else:
        narrow = sheet.gives("w_k_mm") and sheet.number("w_k_mm") <= _RILEM_HARMLESS_CRACK_MM
        depth = 0.0 if narrow else _RILEM_LAYER_MM
    if 2 * depth >= min(sheet.depth, sheet.case.member.width_mm or sheet.depth):
        raise out_of_range(f"a surface layer of {depth:g} mm leaves no fibres that count.", "Check w_k_mm.")
    if not rilem and sheet.gives("w_k_mm"):
        sheet.formula("c_f_dur = 10 max(w_k / w_max, 1)")
    return sheet.step("c_f_dur_mm", depth, clause)


def _side_layer(sheet: Sheet, layer: float) -> float:
    """The guide takes the layer off every exposed surface; RILEM only shortens the cracked zone."""
    return layer if layer and sheet.case.code != "rilem" and sheet.is_beam else 0.0


def exposed(sheet: Sheet, section: Section) -> Section:
    layer = surface_layer(sheet)
    return replace(section, face_layer=layer, side_layer=_side_layer(sheet, layer))


def sound_share(sheet: Sheet) -> float:
    """Of the section, whose fibres count in shear and punching."""
    if not (layer := surface_layer(sheet)):
        return 1.0
    share = 1 - 2 * layer / sheet.depth
    if side := _side_layer(sheet, layer):
        share *= 1 - 2 * side / sheet.width
    sheet.formula(f"k_sound = (1 − 2 c_f_dur / h){' (1 − 2 c_f_dur / b)' if side else ''}")
    return sheet.step("sound_share", share)


def of_sound(sheet: Sheet, strength: str, share: str = "sound_share") -> str:
    """A strength in a formula, times the share that counts where there is a surface layer."""
    return f"{name_of(share)} {strength}" if share in sheet.lines else strength
