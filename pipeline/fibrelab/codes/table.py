"""A set of parameters in the making. A value whose inputs are missing is left out, and the cause is kept."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import pairwise

from fibrelab.codes.subject import Subject
from fibrelab.model.classes import Requirement
from fibrelab.model.finding import FibrelabError, Finding, info, warning
from fibrelab.model.parameters import Law, TensionBlock, Use

PARTIAL_FACTORS = {"": 1.5, "_accidental": 1.2}
"""Of concrete and fibre concrete (SS 674 guide, 2.2), by the mark that a design value's key carries."""
ULS_LAWS = {"uls": "", "accidental": "_accidental"}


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
        if given is not None and not within[0] <= given <= within[1]:
            raise FibrelabError.of(
                "value-invalid",
                f"{option} = {given:g} lies outside {within[0]:g} to {within[1]:g}, the range of {key} ({source}).",
            )
        return self.put(
            key, default if given is None else given, source if given is None else f"given; {source}"
        )

    def block(self, *offered: TensionBlock) -> TensionBlock:
        """The tension block that the designer chose, or the first on offer."""
        block = self.choices.tension_block or offered[0]
        if block not in offered:
            raise FibrelabError.of(
                "value-invalid", f'This code has no tension block "{block}". Choose {" or ".join(offered)}.'
            )
        return block

    def derive(self, key: str, source: str, formula: Callable[..., float], *needs: str) -> None:
        if self._has(needs, key):
            self.put(key, formula(*(self.values[each] for each in needs)), source)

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

    def _has(self, needs: Iterable[str], key: str) -> bool:
        reasons = [reason for each in needs if each not in self.values for reason in self.missing[each]]
        if reasons:
            self.missing[key] = tuple(dict.fromkeys(reasons))
        return not reasons

    def add_partial_factors(self, symbol: str, source: str) -> None:
        for mark, gamma in {**PARTIAL_FACTORS, "_service": 1.0}.items():
            self.put(symbol + mark, gamma, source)

    def use(self, name: str, *requirements: Requirement) -> None:
        verdicts = {each.met for each in requirements}
        met = False if False in verdicts else None if None in verdicts else True
        self.uses.append(Use(name=name, met=met, requirements=requirements))

    def steel_fibres_only(self, code: str) -> None:
        material = self.subject.material
        fibre = material.mix.fibre_type if material else None
        if fibre is None:
            message = f"{code} covers steel fibres only, and {self.subject.name} does not name its fibre."
            self.findings.append(info("fibre-unknown", message))
        elif fibre != "steel":
            message = f"{code} covers steel fibres only, not {fibre} ones. These values are indicative."
            self.findings.append(warning("fibre-not-covered", message))

    def concrete_between(self, least: float, most: float, code: str) -> None:
        concrete = self.subject.concrete
        if concrete and not least <= concrete.f_ck <= most:
            message = f"{code} covers f_ck from {least:g} to {most:g} MPa, not {concrete.name}."
            self.findings.append(warning("concrete-not-covered", f"{message} These values are indicative."))
