"""Whether a member falls under the rules with bars, under those without, or under the safer of the two."""

import math
from collections.abc import Callable
from contextlib import suppress

from fibrelab.codes.subject import Subject
from fibrelab.design.case import Actions, Case, Options
from fibrelab.design.clauses import GUIDE
from fibrelab.design.detailing import verify_detailing
from fibrelab.design.sheet import Sheet
from fibrelab.model.classes import reaches
from fibrelab.model.finding import FibrelabError

Check = Callable[[Sheet], None]

_TOKEN_SHARE = 0.25
"""Of the minimum without fibres. Fibres can bring a code's own minimum to nothing, and fewer bars are a token."""
_NO_FIBRES = dict.fromkeys(("f_R1k_MPa", "f_R3k_MPa", "f_eq2m_MPa"), 1e-6)
_RESULTS = {
    **dict.fromkeys(("M_Rd_kNm", "M_max_kNm", "V_Rd_kN", "V_Rd_cf_kN"), 1),
    **dict.fromkeys(("w_k_mm", "deflection_mm", "f_R3k_required_MPa"), -1),
}
"""Of the checks that have both rules, and whether more is better."""
_BARS_ONLY_ADD = ("shear", "punching")
"""Bars cannot weaken a member in these, although their formula may give less than that without them."""
_REFUSE_WHEN_WEAK = ("required-strength", "moment-curvature")
"""In these a refusal is the worse result, and no gap in a rule."""


def filled_sheet(case: Case, subject: Subject, check: Check, minimum_check: Check | None) -> Sheet:
    probe, own, bars, light = Sheet(case, subject), math.inf, None, False
    # What is wrong with the bars is for the check to say, which may have no use for them.
    with suppress(FibrelabError):
        if case.member.bars and check is not minimum_check:
            bars, light = probe.bars.in_tension, not probe.bars.ample
    if bars and light and minimum_check:
        own = max(_own_minimum(case, subject, minimum_check), _TOKEN_SHARE * probe.bars.minimum_area)

    def fill(*, reinforced: bool) -> Sheet:
        sheet = Sheet(case, subject, reinforced=reinforced, own_minimum=own)
        for key in ("mix", "class", "concrete_class", "basis"):
            sheet.read(key)
        sheet.read("method", subject.method)
        check(sheet)
        verify_detailing(sheet)
        return sheet

    if bars is None:
        return fill(reinforced=True)
    if not light:
        sheet = fill(reinforced=True)
        return _no_worse_than_without_bars(sheet, fill) if case.check in _BARS_ONLY_ADD else sheet
    area, minimum = f"The tension bars have {bars.area:.0f} mm²", f"{probe.bars.minimum_area:.0f} mm²"
    if reaches(bars.area, own):
        sheet = _safer(fill, case.check)
        sheet.warn(
            "bars-near-minimum",
            f"{area}: the minimum of {case.code}, but under the {minimum} of {GUIDE}, 9.2, without fibres. "
            "Where there is a rule without bars as well as one with, the safer applies.",
            f"With {minimum} the rules for reinforced members apply alone.",
        )
    else:
        sheet = fill(reinforced=False)
        sheet.warn(
            "bars-under-minimum",
            f"{area}, under the minimum of {min(own, probe.bars.minimum_area):.0f} mm² ({GUIDE}, 9.2), "
            "so the rules for members without bars apply.",
        )
    return sheet


def _own_minimum(case: Case, subject: Subject, minimum_check: Check) -> float:
    """In bending alone, with no credit for a strength that the material does not give."""
    lacking = {key: value for key, value in _NO_FIBRES.items() if key not in subject.strengths}
    unloaded = case.model_copy(update={"actions": Actions(), "options": Options()})
    sheet = Sheet(unloaded, subject.stating(lacking, "none"), reinforced=True)
    try:
        minimum_check(sheet)
    except FibrelabError:
        return math.inf
    return sheet.steps["A_s_min_mm2"].value


def _merit(sheet: Sheet) -> float:
    return next(
        (sign * sheet.steps[key].value for key, sign in _RESULTS.items() if key in sheet.steps), -math.inf
    )


def _reads_every_action(sheet: Sheet) -> bool:
    return sheet.case.actions.model_dump(exclude_none=True).keys() <= sheet.inputs.keys()


def _no_worse_than_without_bars(sheet: Sheet, fill: Callable[..., Sheet]) -> Sheet:
    with suppress(FibrelabError):
        plain = fill(reinforced=False)
        if _reads_every_action(plain):
            sheet.inputs = plain.inputs = plain.inputs | sheet.inputs
            if _merit(plain) > _merit(sheet):
                plain.note(
                    "bars-left-out", "The rule without bars gives more, and bars do not weaken a member."
                )
                return plain
    return sheet


def _safer(fill: Callable[..., Sheet], check: str) -> Sheet:
    """Of the rules that cover the case, the one with the worse result. What the other misses fails it too."""
    sheets, faults = [], []
    for reinforced in (False, True):
        try:
            sheets.append(fill(reinforced=reinforced))
        except FibrelabError as fault:
            if fault.findings[0].code == "out-of-range" and check in _REFUSE_WHEN_WEAK:
                raise
            faults.append(fault)
    if not sheets:
        raise faults[-1]
    if check in _BARS_ONLY_ADD and _reads_every_action(sheets[0]):
        sheets[0].inputs |= sheets[-1].inputs
        return sheets[0]
    sheet, *others = sorted(sheets, key=_merit)
    missed = {each.name for each in (*sheet.verifications, *sheet.limits) if not each.met}
    for other in others:
        sheet.inputs |= other.inputs
        sheet.required += other.required
        sheet.limits += (
            each for each in (*other.verifications, *other.limits) if not each.met and each.name not in missed
        )
    return sheet
