"""Design parameters of a registry material or a typed class, by each code."""

from collections.abc import Callable, Iterator
from typing import get_args

from fibrelab.codes import mobasher, rilem
from fibrelab.codes.annex_l import parameters as annex_l
from fibrelab.codes.concrete import Concrete, parse_concrete
from fibrelab.codes.mc2010 import parameters as mc2010
from fibrelab.codes.rounding import value_and_limit
from fibrelab.codes.ss674 import classes as r_classes
from fibrelab.codes.ss674 import parameters as ss674
from fibrelab.codes.subject import Subject, subject_of
from fibrelab.codes.table import Choices, Table, causes_and_cures, invalid
from fibrelab.model.finding import Finding, info, warning
from fibrelab.model.material import Material
from fibrelab.model.notation import listed
from fibrelab.model.parameters import Basis, Parameters, TensionBlock

__all__ = ["CODES", "design_parameters"]


_OF_MEMBER = ("bars", "depth_mm", "effective_depth_mm")
_USUAL = ("orientation", "tension_block", "characteristic_length_mm")
_CODES: dict[str, tuple[Callable[[Table], None], tuple[str, ...]]] = {
    "ss674": (ss674.fill, (*_USUAL, "redundancy")),
    "annex-l": (annex_l.fill_2022, (*_USUAL, "size_factor")),
    "annex-l-2018": (annex_l.fill_2018, (*_USUAL, "size_factor")),
    "mc2010": (mc2010.fill, _USUAL),
    "rilem": (rilem.fill, ()),
    "mobasher": (mobasher.fill, ()),
}
"""What fills each code's table, and the designer's choices that it takes beside those of the member."""
CODES = tuple(_CODES)
TITLES = {
    "ss674": "SS 674",
    "annex-l": "Eurocode 2, Annex L",
    "annex-l-2018": "Annex L, draft of 2018",
    "mc2010": "fib Model Code 2010",
    "rilem": "RILEM TC 162-TDF",
    "mobasher": "Mobasher's model",
}
_FORMULAS = {
    "ss674": ss674.FORMULAS,
    "annex-l": annex_l.FORMULAS_2022,
    "annex-l-2018": annex_l.FORMULAS_2018,
    "mc2010": mc2010.FORMULAS,
    "rilem": rilem.FORMULAS,
}
_LAWS = ("uls", "accidental", "sls", "analysis")
_LENGTHS_MM = {
    "depth_mm": (40, 10_000),
    "effective_depth_mm": (15, 10_000),
    "characteristic_length_mm": (40, 10_000),
}


def design_parameters(
    material: Material | str,
    code: str,
    *,
    basis: Basis = "class",
    method: str | None = None,
    orientation: float | None = None,
    size_factor: float | None = None,
    redundancy: float | None = None,
    tension_block: TensionBlock | None = None,
    bars: bool = True,
    depth_mm: float | None = None,
    effective_depth_mm: float | None = None,
    characteristic_length_mm: float | None = None,
    concrete_class: str | None = None,
) -> Parameters:
    """Strengths, factors, laws and conditions of a registry material, or of a class such as "C30/37-R13/R32".

    `basis` is the class that the material reaches, or its measured characteristic values. `method` names the
    statistics behind both (default: that which the laboratory set for the code). `orientation` multiplies the
    residual strengths (default 0.5), except in mc2010, whose K divides them (default 1). `concrete_class` serves
    a material that names none. What an absent input prevents is left out and named in `missing`.
    """
    for name, given, known in (("code", code, CODES), ("basis", basis, get_args(Basis))):
        if given not in known:
            raise invalid(f'There is no {name} "{given}".', f"Choose among {listed(known)}.")
    subject = subject_of(material, code, basis, method)
    if concrete_class is not None:
        subject = subject.in_concrete(parse_concrete(concrete_class))
    choices = Choices(
        orientation=orientation,
        size_factor=size_factor,
        redundancy=redundancy,
        tension_block=tension_block,
        bars=bars,
        depth_mm=depth_mm,
        effective_depth_mm=effective_depth_mm,
        characteristic_length_mm=characteristic_length_mm,
    )
    return parameters_of(subject, code, basis, choices)


def parameters_of(subject: Subject, code: str, basis: Basis, choices: Choices) -> Parameters:
    _check_lengths(choices)
    table = Table(subject, choices, subject.residual_class)
    fill, taken = _CODES[code]
    fill(table)
    designation = _designation(table, code)
    return Parameters(
        code=code,
        basis=basis,
        method=subject.method,
        material=subject.name,
        status=subject.material.status if subject.material else None,
        simulated=bool(subject.material and subject.material.simulated),
        provisional=bool(subject.material and subject.material.provisional),
        designation=designation,
        combined_class=_combined_class(subject.concrete, designation),
        values=table.values,
        sources=table.sources,
        laws=table.laws,
        missing=table.missing,
        conditions=tuple(table.conditions),
        uses=tuple(table.uses),
        findings=(
            *subject.findings,
            *_condition_findings(table),
            *_unused_choices(code, choices, taken),
            *table.findings,
            *_missing_findings(table),
        ),
    )


def formula_of(code: str, name: str) -> str:
    """How a calculation sheet writes a parameter that a member check takes. Empty for one that is looked up."""
    equations = (line.strip().partition(" = ") for line in _FORMULAS[code].splitlines())
    return next((formula for own, _, formula in equations if own == name), "")


def _check_lengths(choices: Choices) -> None:
    for name, (minimum, maximum) in _LENGTHS_MM.items():
        if (length := getattr(choices, name)) is not None and not minimum <= length <= maximum:
            raise invalid(
                f"{name} = {length:g} lies outside {minimum} to {maximum}.", "Give it in millimetres."
            )
    h, d = choices.depth_mm, choices.effective_depth_mm
    if h and d and not h / 3 <= d <= h:
        statement = f"effective_depth_mm = {d:g} must lie between a third of the depth and the depth."
        raise invalid(statement, "Check both.")


def _designation(table: Table, code: str) -> str | None:
    """As a batch's results name it. RILEM and Soranakom have no classes of their own, and take the R-classes."""
    if code in ("annex-l", "annex-l-2018", "mc2010"):
        return table.residual_class
    f_R1k, f_R3k = map(table.subject.assured.get, ("f_R1k_MPa", "f_R3k_MPa"))
    return r_classes.classify(f_R1k, f_R3k, None, None).designation


def _combined_class(concrete: Concrete | None, own: str | None) -> str | None:
    return f"{concrete.name}{'-' if own.startswith('R') else ' '}{own}" if concrete and own else None


def _condition_findings(table: Table) -> Iterator[Finding]:
    for each in table.conditions:
        if each.met is False:
            value, limit = value_and_limit(each)
            yield warning(
                "condition-not-met",
                f"{each.quantity} = {value} MPa misses the limit of {limit} MPa "
                f"({each.name}; {each.clause}). By this code the fibres are not enough for structural use.",
            )
    if unchecked := dict.fromkeys(each.name for each in table.conditions if each.met is None):
        yield info(
            "conditions-unchecked", f"Not checked, because a value is missing: {'; '.join(unchecked)}."
        )


def _unused_choices(code: str, choices: Choices, taken: tuple[str, ...]) -> Iterator[Finding]:
    for name, given in vars(choices).items():
        if name not in (*_OF_MEMBER, *taken) and given is not None:
            yield warning("option-unused", f"The code {code} does not use {name}, so it was not applied.")


def _missing_findings(table: Table) -> Iterator[Finding]:
    left_out: dict[str, list[str]] = {}
    for key, reasons in table.missing.items():
        for reason in reasons:
            left_out.setdefault(reason, []).append(f"the law {key}" if key in _LAWS else key)
    for reason, keys in left_out.items():
        say = warning if any(key.startswith("the law") for key in keys) else info
        cause, advice = causes_and_cures([reason])
        yield say("input-missing", f"An input is missing: {cause}. Left out: {listed(keys, most=6)}.", advice)
