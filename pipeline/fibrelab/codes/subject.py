"""What design starts from: the strengths that a registry material or a typed class gives, and those it lacks."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Self

from fibrelab.codes.classification import classify
from fibrelab.codes.concrete import Concrete, parse_concrete
from fibrelab.codes.letters import RATIOS
from fibrelab.codes.specified import SpecifiedClass, parse_class
from fibrelab.model.classes import Classes
from fibrelab.model.finding import FibrelabError, Finding, info, warning
from fibrelab.model.material import Material
from fibrelab.model.notation import listed
from fibrelab.model.parameters import Basis
from fibrelab.model.settings import METHOD_NAMES, Method, Options
from fibrelab.statistics.characteristic import STANDING

MAX_UNTESTED_MPA = 6
"""The highest R-class that may be specified without tests (SS 674 guide, 3.1)."""
_CLASSES_OF = {"annex-l": "annex_l", "annex-l-2018": "annex_l", "mc2010": "mc2010"}
"""Whose classes and method a code takes. The others have no classes of their own, and take those of SS 674."""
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
    method: Method | None = None
    ceilings: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """The strengths from which those to design with were lowered, by name. No result may exceed theirs."""
    needs_tests: tuple[str, ...] = ()
    """The typed strengths that hold only where tests verify them."""

    def stating(self, strengths: Mapping[str, float], origin: str) -> Self:
        return replace(
            self,
            strengths={**self.strengths, **{key: (value, origin) for key, value in strengths.items()}},
            assured={**self.assured, **strengths},
            ceilings={name: {**each, **strengths} for name, each in self.ceilings.items()},
        )

    def untested(self, strengths: Mapping[str, float], origin: str) -> Self:
        """With strengths that a person typed."""
        subject = self.stating(strengths, origin)
        high = {key: value for key, value in strengths.items() if value > MAX_UNTESTED_MPA}
        if not high:
            return subject
        named = listed(f"{key.removesuffix('_MPa')} = {value:g} MPa" for key, value in high.items())
        statement = f"A strength above {MAX_UNTESTED_MPA} MPa holds only where tests verify it"
        advice = "Test the mix, and name it in place of these values."
        finding = warning("class-needs-tests", f"{statement} (SS 674 guide, 3.1): {named}.", advice)
        return replace(subject, findings=(*self.findings, finding), needs_tests=(*self.needs_tests, *high))

    def as_measured(self) -> Self:
        """For a limit that a stronger material finds harder to meet."""
        return self.stating({key: self.assured[key] for key in _CLASSED if key in self.assured}, "measured")

    def restrained(self) -> Self:
        """f_R3 and f_R4 in place of f_R1 and f_R3 (SS 674 guide, 2.1), wherever they are lower."""
        own = {key: value for key, (value, _) in self.strengths.items()}
        if lacking := [key for key in _CLASSED[1:] if key not in own]:
            cause, _, cure = self.why_without(lacking[0]).partition("; ")
            statement = f"under restraint a member without bars needs f_R3k and f_R4k, and {cause}."
            raise FibrelabError.of("input-missing", statement, f"{cure[0].upper()}{cure[1:]}.")

        origin = "the strength at the next opening; SS 674 guide, 2.1"
        lowered = {key: (value, origin) for key, value in _lower_when_wider(own).items()}
        ceilings = {"the strengths without restraint": own, **self.ceilings}
        for name, each in self.ceilings.items():
            ceilings[f"{name} under restraint"] = {**each, **_lower_when_wider(each)}
        return replace(self, strengths={**self.strengths, **lowered}, ceilings=ceilings)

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
        subject = self.stating(values, f"{concrete.name}; EN 1992-1-1:2004, Table 3.1")
        # These were not lowered from anything, and a code may have its own.
        return replace(subject, concrete=concrete, ceilings=self.ceilings)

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


def _lower_when_wider(strengths: Mapping[str, float]) -> dict[str, float]:
    pairs = pairwise(_CLASSED)
    return {key: strengths[wider] for key, wider in pairs if strengths[wider] < strengths.get(key, 0)}


def subject_of(material: Material | str, code: str, basis: Basis, method: str | None = None) -> Subject:
    if isinstance(material, Material):
        return _tested(material, code, basis, method)
    if not isinstance(material, str):
        raise TypeError(
            f"Give a material from Registry.material(), or a class as text, not {type(material).__name__}."
        )
    if basis != "class" or method is not None:
        advice = 'Name a mix, or the basis "class".' if method is None else "Name a mix, or no method."
        raise FibrelabError.of(
            "value-invalid", f'"{material}" is a class and has no measured values.', advice
        )
    specified = _typed_class(material)
    residual = specified.text.removeprefix(specified.concrete.name if specified.concrete else "").strip(" -")
    subject = Subject(specified.text, residual_class=residual)
    subject = subject.untested(_class_values(specified, code), f"class {residual}")
    return subject.in_concrete(specified.concrete)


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


def _tested(material: Material, code: str, basis: Basis, chosen: str | None) -> Subject:
    name, family = f"{material.mix.id}@{material.version}", _CLASSES_OF.get(code, "ss674")
    own: Method = getattr(material.classes, family).method or material.method
    method = own if chosen is None else _offered(material, name, chosen)
    classes = material.classes if method == own else _classes_by(material, method)
    measured = _characteristic_values(material, method)
    strengths = {key: (value, f"measured, method {method}") for key, value in measured.items()}
    if (f_eq2 := material.statistics.get("f_eq2")) and f_eq2.mean_MPa is not None:
        strengths["f_eq2m_MPa"] = (f_eq2.mean_MPa, "measured mean")
    findings = [*_standing(material, name), *_of_method(material, method, family)]
    if method != own:
        statement = (
            f"The values and the class are by {METHOD_NAMES[method]}; the laboratory's class is by "
            f"{METHOD_NAMES[own]}."
        )
        findings.append(warning("method-changed", statement))

    reached, ceilings = _class_reached(classes, family), {}
    if basis == "class":
        strengths = {key: each for key, each in strengths.items() if key not in _CLASSED}
        ceilings = {"the measured values": measured}
        if family == "annex_l" and not reached and (reached := classes.annex_l.best_lower_class):
            statement = f"f_R3k misses letter a, so the best lower class, {reached}, is used."
            findings.append(warning("class-lowered", statement))
        if reached:
            values = _class_values(parse_class(reached), code)
            strengths |= {key: (value, f"class {reached}") for key, value in values.items()}
    subject = Subject(name, material, None, reached, strengths, measured, tuple(findings), method, ceilings)
    concrete_class = material.mix.concrete_class
    return subject.in_concrete(parse_concrete(concrete_class) if concrete_class else None)


def _characteristic_values(material: Material, method: Method) -> dict[str, float]:
    values = {
        key: each.characteristic_MPa if method == material.method else each.by_method.get(method)
        for key, name in _CHARACTERISTIC.items()
        if (each := material.statistics.get(name))
    }
    return {key: value for key, value in values.items() if value is not None}


def _offered(material: Material, name: str, chosen: str) -> Method:
    """The method of that name, if it gives the two values that make a class."""
    offered = [
        method for method in STANDING if {*_CLASSED[:2]} <= _characteristic_values(material, method).keys()
    ]
    for method in offered:
        if method == chosen:
            return method
    cause = f"gives {name} no f_R1k or no f_R3k" if chosen in STANDING else "is not known"
    advice = f"Choose among {listed(offered, most=len(offered))}." if offered else "Test more beams."
    raise FibrelabError.of("value-invalid", f'method = "{chosen}" {cause}.', advice)


def _classes_by(material: Material, method: Method) -> Classes:
    return classify(material.statistics, Options(method=method), material.mix)


def _class_reached(classes: Classes, family: str) -> str | None:
    if family != "ss674":
        return classes.designations()[family]
    levels = {1: classes.ss674.R1, 3: classes.ss674.R3, 4: classes.ss674.R4}
    return "/".join(f"R{index}{level}" for index, level in levels.items() if level) or None


def _standing(material: Material, name: str) -> Iterator[Finding]:
    own = []
    if material.status != "approved":
        state = "a draft" if material.status == "draft" else material.status
        said = ((each.statement, each.advice) for each in material.findings if each.code == "not-approved")
        text = next(said, (f"{name} is {state}.", "Design with an approved version."))
        own.append(warning(f"material-{material.status}", *text))
    if material.provisional:
        statement = f"The classes of {name} are provisional."
        own.append(warning("material-provisional", statement, "Do not design with it."))
    if material.simulated:
        own.append(
            warning("material-simulated", f"{name} rests on simulated records.", "Do not build with it.")
        )
    yield from own
    codes = {"not-approved", *(finding.code for finding in own)}
    yield from (each for each in material.findings if each.severity != "info" and each.code not in codes)


def _of_method(material: Material, method: Method, family: str) -> Iterator[Finding]:
    if not STANDING[method].startswith("as published"):
        statement = f"The characteristic values are by {METHOD_NAMES[method]}: {STANDING[method]}."
        yield info("rule-second-hand", statement)
    # Release 1.0.0 stored no class under the capped value, so it is worked out here.
    if family == "annex_l" and (capped := _classes_by(material, method).annex_l.capped_in_words):
        yield info("class-if-capped", capped)
