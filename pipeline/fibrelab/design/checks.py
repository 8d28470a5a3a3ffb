"""The checks that each code has, and the way from a member's file to its calculation."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from fibrelab.codes.concrete import parse_concrete
from fibrelab.codes.subject import MAX_UNTESTED_MPA, Subject, subject_of
from fibrelab.design import (
    bending,
    charts,
    closed_form,
    cracking,
    deflection,
    ground,
    minimum,
    punching,
    rilem,
    shear,
)
from fibrelab.design.calculation import Calculation
from fibrelab.design.case import STATED_STRENGTHS, Case, content_of, invalid, read_case
from fibrelab.design.plausibility import refuse_impossible
from fibrelab.design.regime import filled_sheet
from fibrelab.design.sheet import Sheet
from fibrelab.design.verdict import calculation_of
from fibrelab.model.finding import FibrelabError
from fibrelab.model.material import Material
from fibrelab.model.notation import listed

_ON_A_LAW = {"bending": bending.resistance, "moment-curvature": bending.moment_curvature}
_ON_THE_SECTION = {**_ON_A_LAW, "required-strength": bending.required_strength}
_CHECKS: dict[str, Mapping[str, Callable[[Sheet], None]]] = {
    "ss674": {
        **_ON_THE_SECTION,
        "shear": shear.ss674_shear,
        "torsion": shear.ss674_torsion,
        "punching": punching.ss674_punching,
        "crack-width": cracking.ss674_crack_width,
        "restraint-cracking": cracking.restraint_cracking,
        "deflection": deflection.deflection,
        "minimum-reinforcement": minimum.ss674_minimum,
        "design-chart": charts.design_chart,
    },
    "annex-l-2018": {
        **_ON_THE_SECTION,
        "shear": shear.annex_l_shear,
        "torsion": shear.annex_l_torsion,
        "punching": punching.annex_l_punching,
        "crack-width": cracking.annex_l_crack_width,
        "minimum-reinforcement": minimum.annex_l_minimum,
    },
    "annex-l": _ON_THE_SECTION,
    "mc2010": _ON_THE_SECTION,
    "rilem": {
        **_ON_A_LAW,
        "shear": rilem.shear,
        "crack-width": rilem.crack_width,
        "minimum-reinforcement": rilem.minimum,
    },
    "mobasher": {"bending": closed_form.bending, "moment-curvature": closed_form.moment_curvature},
    "ground-slab": {"point-load": ground.point_load},
}
CHECKS = {code: tuple(checks) for code, checks in _CHECKS.items()}
"""The names of the checks, by code."""

_OWN_VALUES = {
    **{key: (key,) for key in STATED_STRENGTHS},
    "f_c_MPa": ("f_ck_MPa",),
    "sigma_p_MPa": ("f_R1k_MPa", "f_R4k_MPa"),
    "f_cr_MPa": ("f_Lk_MPa",),
    "f_e3_MPa": ("f_eq3k_MPa",),
    "f_plastic_MPa": ("f_Lk_MPa", "f_eq3k_MPa"),
}
"""What a file can state, and the values of a mix or class that it would override."""


def check_member(
    member: str | os.PathLike[str] | Mapping[str, Any], *, lookup: Callable[[str], Material] | None = None
) -> Calculation:
    """Check the member that a TOML file describes, or a mapping of the same content.

    `lookup` finds the material of a mix that the file names; `Registry.material` is one. A case outside the range
    of a rule raises FibrelabError, whereas a member that is too weak gives a calculation that has not `passed`.
    """
    source = member if isinstance(member, Mapping) else Path(member)
    try:
        content = content_of(source.read_bytes()) if isinstance(source, Path) else source
        return calculation_of(sheet_of(content, lookup))
    except FibrelabError as fault:
        raise fault.at(f"{source if isinstance(source, Path) else 'The member'}: ") from fault


def sheet_of(content: Mapping[str, Any], lookup: Callable[[str], Material] | None) -> Sheet:
    case = read_case(content)
    check = _check(case)
    refuse_impossible(case)
    minimum_check = _CHECKS[case.code].get("minimum-reinforcement")
    return filled_sheet(case, _subject(case, lookup), check, minimum_check)


def _check(case: Case) -> Callable[[Sheet], None]:
    if case.code not in _CHECKS:
        raise FibrelabError(invalid(f'there is no code "{case.code}".', f"Choose among {listed(CHECKS)}."))
    if case.check not in _CHECKS[case.code]:
        others = listed(code for code, checks in CHECKS.items() if case.check in checks)
        statement = f'{case.code} has no check "{case.check}"{others and f", which is in {others}"}.'
        raise FibrelabError(invalid(statement, f"It has {listed(CHECKS[case.code], most=20)}."))
    return _CHECKS[case.code][case.check]


def _subject(case: Case, lookup: Callable[[str], Material] | None) -> Subject:
    named = case.material
    basis = named.basis or "class"
    if named.mix is not None and named.class_ is not None:
        raise FibrelabError(invalid("the material names both a mix and a class.", "Keep one."))
    if named.mix is not None:
        if lookup is None:
            raise FibrelabError(invalid(f"a mix, {named.mix}, is named.", "Pass lookup=registry.material."))
        subject = subject_of(lookup(named.mix), case.code, basis, named.method)
    elif named.class_ is not None:
        subject = subject_of(named.class_, case.code, basis, named.method)
    elif named.method is not None:
        raise FibrelabError(
            invalid("a method is named, and no mix whose tests it could evaluate.", "Remove it.")
        )
    else:
        subject = Subject(named.concrete_class or "the stated material")
    if named.concrete_class is not None:
        subject = subject.in_concrete(parse_concrete(named.concrete_class))
    own = {*subject.strengths, *subject.assured}
    for key, sources in _OWN_VALUES.items():
        if getattr(named, key) is not None and own.issuperset(sources):
            statement = (
                f"{subject.name} has its own {listed(sources)}, which the stated {key} would override."
            )
            raise FibrelabError(invalid(statement, "Remove the one or the other."))
    stated = {key: value for key in STATED_STRENGTHS if (value := getattr(named, key)) is not None}
    for key in ("f_e3_MPa", "sigma_p_MPa"):
        if (value := getattr(named, key) or 0) > MAX_UNTESTED_MPA:
            stated[key] = value
    return subject.untested(stated, "given")
