"""What design starts from: the strengths that a registry material or a typed class gives, and those it lacks."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from fibrelab.codes.concrete import Concrete, parse_concrete
from fibrelab.codes.letters import RATIOS
from fibrelab.codes.specified import SpecifiedClass, parse_class
from fibrelab.model.finding import FibrelabError, Finding, info, warning
from fibrelab.model.material import Material
from fibrelab.model.parameters import Basis
from fibrelab.statistics.characteristic import STANDING

_CLASSED = ("f_R1k_MPa", "f_R3k_MPa", "f_R4k_MPa")
_CHARACTERISTIC = {f"{name}k_MPa": name for name in ("f_L", "f_R1", "f_R3", "f_R4", "f_eq2", "f_eq3")}
_OF_CONCRETE = ("f_ck_MPa", "f_ctm_MPa", "f_ctk_MPa")


@dataclass(frozen=True)
class Subject:
    name: str
    material: Material | None = None
    concrete: Concrete | None = None
    residual_class: str | None = None
    strengths: Mapping[str, tuple[float, str]] = field(default_factory=dict)
    """The values to design with, in MPa, each with its origin."""
    assured: Mapping[str, float] = field(default_factory=dict)
    """The values that a code's conditions are held against: the measured ones, where there are any."""
    findings: tuple[Finding, ...] = ()

    def stating(self, strengths: Mapping[str, float], origin: str) -> Self:
        stated = {key: (value, origin) for key, value in strengths.items()}
        return replace(self, strengths={**self.strengths, **stated}, assured={**self.assured, **strengths})

    def in_concrete(self, concrete: Concrete | None) -> Self:
        if concrete is None:
            return self
        if self.concrete not in (None, concrete):
            raise FibrelabError.of(
                "value-invalid",
                f"{self.name} has a concrete class of its own, not {concrete.name}.",
                "Give only one.",
            )
        values = dict(zip(_OF_CONCRETE, (concrete.f_ck, concrete.f_ctm, concrete.f_ctk), strict=True))
        return replace(
            self.stating(values, f"{concrete.name}; EN 1992-1-1:2004, Table 3.1"), concrete=concrete
        )

    def why_without(self, key: str) -> str:
        """The missing input and how to supply it."""
        symbol = key.removesuffix("_MPa")
        if key in _OF_CONCRETE:
            return f"{self.name} names no concrete class; give it as concrete_class (--concrete-class)"
        if key in self.assured:
            return f"{symbol} of {self.name} reaches no class of this code; use the basis 'measured'"
        if self.material:
            return f"{self.name} has no {symbol}; it takes three beams or more with that result"
        if key in _CLASSED:
            return f"{self.name} gives no {symbol}; name R{key[3]} in the class, as in R13/R32/R42"
        return (
            f"{self.name} gives no equivalent strengths f_eq; they come from the beams of a registry material"
        )


def subject_of(material: Material | str, code: str, basis: Basis) -> Subject:
    if isinstance(material, Material):
        return _tested(material, code, basis)
    if not isinstance(material, str):
        raise TypeError(
            f"Give a material from Registry.material(), or a class as text, not {type(material).__name__}."
        )
    if basis != "class":
        raise FibrelabError.of(
            "value-invalid",
            f'"{material}" is a class and has no measured values.',
            'Name a mix, or the basis "class".',
        )
    specified = _typed_class(material)
    residual = specified.text.removeprefix(specified.concrete.name if specified.concrete else "").strip(" -")
    subject = Subject(specified.text, residual_class=residual)
    return subject.stating(_class_values(specified, code), f"class {residual}").in_concrete(
        specified.concrete
    )


def _typed_class(text: str) -> SpecifiedClass:
    try:
        return parse_class(text)
    except FibrelabError as fault:
        raise FibrelabError.of(
            fault.findings[0].code,
            fault.findings[0].statement,
            f'{fault.findings[0].advice} A mix is given as Registry.material("{text}") in Python, '
            "without --class in a command, and as mix in a member's file.",
        ) from fault


def _class_values(specified: SpecifiedClass, code: str) -> dict[str, float]:
    values = {f"{name}k_MPa": limit for name, limit in specified.limits.items()}
    if specified.letter and code == "mc2010":
        # Table L.2 rounds some limits up; the Model Code has the bare ratio.
        values["f_R3k_MPa"] = RATIOS[specified.letter] * values["f_R1k_MPa"]
    return values


def _tested(material: Material, code: str, basis: Basis) -> Subject:
    measured = {
        key: value
        for key, name in _CHARACTERISTIC.items()
        if name in material.statistics and (value := material.statistics[name].characteristic_MPa) is not None
    }
    strengths = {key: (value, f"measured, method {material.method}") for key, value in measured.items()}
    if (f_eq2 := material.statistics.get("f_eq2")) and f_eq2.mean_MPa is not None:
        strengths["f_eq2m_MPa"] = (f_eq2.mean_MPa, "measured mean")
    findings = list(_standing(material))

    reached = _class_reached(material, code)
    if basis == "class":
        strengths = {key: each for key, each in strengths.items() if key not in _CLASSED}
        if (
            code.startswith("annex-l")
            and not reached
            and (reached := material.classes.annex_l.best_lower_class)
        ):
            findings.append(
                warning(
                    "class-lowered", f"f_R3k misses letter a, so the best lower class, {reached}, is used."
                )
            )
        if reached:
            values = _class_values(parse_class(reached), code)
            strengths |= {key: (value, f"class {reached}") for key, value in values.items()}
    concrete = parse_concrete(material.mix.concrete_class) if material.mix.concrete_class else None
    name = f"{material.mix.id}@{material.version}"
    return Subject(name, material, None, reached, strengths, measured, tuple(findings)).in_concrete(concrete)


def _class_reached(material: Material, code: str) -> str | None:
    """RILEM and Soranakom have no classes of their own, and take the R-classes."""
    if code.startswith("annex-l"):
        return material.classes.annex_l.designation
    if code == "mc2010":
        return material.classes.mc2010.designation
    classes = material.classes.ss674
    levels = {1: classes.R1, 3: classes.R3, 4: classes.R4}
    return "/".join(f"R{index}{level}" for index, level in levels.items() if level) or None


def _standing(material: Material) -> Iterator[Finding]:
    name = f"{material.mix.id}@{material.version}"
    own = []
    if material.status != "approved":
        state = "a draft" if material.status == "draft" else material.status
        said = ((each.statement, each.advice) for each in material.findings if each.code == "not-approved")
        text = next(said, (f"{name} is {state}.", "Design with an approved version."))
        own.append(warning(f"material-{material.status}", *text))
    if material.provisional:
        own.append(
            warning(
                "material-provisional", f"The classes of {name} are provisional.", "Do not design with it."
            )
        )
    if material.simulated:
        own.append(
            warning("material-simulated", f"{name} rests on simulated records.", "Do not build with it.")
        )
    yield from own
    codes = {"not-approved", *(finding.code for finding in own)}
    yield from (each for each in material.findings if each.severity != "info" and each.code not in codes)
    if not STANDING[material.method].startswith("as published"):
        yield info(
            "rule-second-hand",
            f"The characteristic values are by the method {material.method}: {STANDING[material.method]}.",
        )
