"""A set of parameters in the making. A value whose inputs are missing is left out, and the cause is kept."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from operator import mul

from fibrelab.codes.laws import in_service
from fibrelab.codes.subject import Subject
from fibrelab.codes.uses import USES, minimum_class
from fibrelab.model.classes import Requirement
from fibrelab.model.finding import FibrelabError, Finding, info, warning
from fibrelab.model.parameters import Law, TensionBlock, Use

PARTIAL_FACTORS = {"": 1.5, "_accidental": 1.2}
"""Of concrete and fibre concrete (SS 674 guide, 2.2), by the mark that a design value's key carries."""
_ULS_LAWS = {"uls": "", "accidental": "_accidental"}
GUIDE = "SS 674 guide"
_INDICATIVE = "Take these values as indicative only."


def causes_and_cures(reasons: Iterable[str]) -> tuple[str, str]:
    """The reasons why a value is missing, each written "cause; cure", as a finding's statement and advice."""
    parts = [reason.partition("; ") for reason in reasons]
    cures = "; ".join(cure for _, _, cure in parts if cure)
    return "; ".join(cause for cause, _, _ in parts), cures and f"Nothing is assumed instead; {cures}."


def invalid(statement: str, advice: str = "") -> FibrelabError:
    return FibrelabError.of("value-invalid", statement, advice)


@dataclass(frozen=True)
class Choices:
    """What the designer decides. `None` leaves it to the code."""

    orientation: float | None = None
    size_factor: float | None = None
    redundancy: float | None = None
    tension_block: TensionBlock | None = None
    bars: bool = True
    depth_mm: float | None = None
    effective_depth_mm: float | None = None
    characteristic_length_mm: float | None = None


@dataclass
class Table:
    subject: Subject
    choices: Choices
    residual_class: str | None = None
    values: dict[str, float] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    laws: dict[str, Law] = field(default_factory=dict)
    missing: dict[str, tuple[str, ...]] = field(default_factory=dict)
    conditions: list[Requirement] = field(default_factory=list)
    uses: list[Use] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def put(self, key: str, value: float, source: str) -> float:
        self.values[key], self.sources[key] = value, source
        return value

    def take(self, *keys: str) -> None:
        """Enter strengths of the material itself."""
        for key in keys:
            if key in self.subject.strengths:
                self.put(key, *self.subject.strengths[key])
            else:
                self.missing[key] = (self.subject.why_without(key),)

    def take_depth(self) -> None:
        if self.choices.depth_mm is None:
            self.missing["depth_mm"] = ("the member's depth is not given; give it as depth_mm (--depth)",)
        else:
            self.put("depth_mm", self.choices.depth_mm, "given")

    def factor(
        self, key: str, option: str, default: float, within: tuple[float, float], source: str
    ) -> float:
        """Enter the factor that the designer chose under the name `option`, or the code's own."""
        given: float | None = getattr(self.choices, option)
        if given is None:
            return self.put(key, default, source)
        low, high = within
        if not low <= given <= high:
            raise invalid(
                f"{option} = {given:g} lies outside {low:g} to {high:g}, the range of {key} ({source})."
            )
        return self.put(key, given, f"given; {source}")

    def block(self, *offered: TensionBlock) -> TensionBlock:
        """The tension block that the designer chose, or the first on offer."""
        block = self.choices.tension_block or offered[0]
        if block not in offered:
            raise invalid(f'This code has no tension block "{block}".', f"Choose {' or '.join(offered)}.")
        return block

    def derive(self, key: str, source: str, formula: Callable[..., float], *needs: str) -> None:
        """Some formulas rise as f_R1k falls. Strengths that were lowered for safety must gain nothing by that."""
        if not self._has(needs, key):
            return
        value = self.put(key, formula(*(self.values[each] for each in needs)), source)
        for origin, strengths in self.subject.ceilings.items():
            if (ceiling := formula(*(strengths.get(each, self.values[each]) for each in needs))) < value:
                value = self.put(key, ceiling, f"{source}; lower with {origin}")

    def scale(self, key: str, source: str, factor: float, need: str) -> None:
        self.derive(key, source, partial(mul, factor), need)

    def design(self, symbol: str, source: str, unfactored: Callable[..., float], *needs: str) -> None:
        """Enter a strength over its partial factor, for the persistent and the accidental situation."""
        for mark, gamma in PARTIAL_FACTORS.items():
            if self._has(needs, key := f"{symbol}{mark}_MPa"):
                self.put(key, unfactored(*(self.values[each] for each in needs)) / gamma, source)

    def law(self, name: str, source: str, build: Callable[..., Law], *needs: str) -> None:
        if not self._has(needs, name):
            return
        law = build(*(self.values[each] for each in needs))
        if all(before < after for before, after in pairwise(law.strain)):
            self.laws[name] = law.model_copy(update={"source": source})
        else:
            self.missing[name] = ("the ultimate tensile strain lies below cracking; give a shorter l_cs",)

    def design_laws(
        self, source: str, build: Callable[..., Law], strengths: Sequence[str], *shape: str
    ) -> None:
        """Enter the law of each design situation, from the symbols of its design strengths."""
        for name, mark in _ULS_LAWS.items():
            self.law(name, source, build, *(f"{symbol}{mark}_MPa" for symbol in strengths), *shape)

    def service_law(self, clause: str, *needs: str) -> None:
        """`needs` are the modulus, the residual strength and the ultimate strain."""
        self.law("sls", f"{clause}, elastic up to f_ck", in_service, "f_ck_MPa", *needs)

    def _has(self, needs: Iterable[str], key: str) -> bool:
        reasons = [reason for each in needs if each not in self.values for reason in self.missing[each]]
        if reasons:
            self.missing[key] = tuple(dict.fromkeys(reasons))
        return not reasons

    def add_partial_factors(self, symbol: str, source: str) -> None:
        for mark, gamma in {**PARTIAL_FACTORS, "_service": 1.0}.items():
            self.put(symbol + mark, gamma, source)

    def use(self, name: str, *requirements: Requirement) -> None:
        self.uses.append(Use.of(name, *requirements))

    def add_minimum_classes(self, *, r_classes: bool) -> None:
        self.uses += (minimum_class(use, self.subject.assured, r_classes=r_classes) for use in USES)

    def note(self, code: str, statement: str, advice: str = "") -> None:
        self.findings.append(info(code, statement, advice))

    def warn(self, code: str, statement: str, advice: str = "") -> None:
        self.findings.append(warning(code, statement, advice))

    def steel_fibres_only(self, code: str) -> None:
        material, scope = self.subject.material, f"{code} covers steel fibres only"
        fibre = material.mix.fibre_type if material else None
        if fibre is None:
            self.note("fibre-unknown", f"{scope}, and {self.subject.name} does not name its fibre.")
        elif fibre != "steel":
            self.warn("fibre-not-covered", f"{scope}, not {fibre} ones.", _INDICATIVE)

    def concrete_between(self, minimum: float, maximum: float, code: str) -> None:
        concrete = self.subject.concrete
        if concrete and not minimum <= concrete.f_ck <= maximum:
            scope = f"{code} covers f_ck from {minimum:g} to {maximum:g} MPa"
            self.warn("concrete-not-covered", f"{scope}, not {concrete.name}.", _INDICATIVE)
