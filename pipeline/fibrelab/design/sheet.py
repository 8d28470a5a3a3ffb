"""The record of a calculation. Checks work in N, mm and MPa; outside, a key's ending gives its unit."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from fibrelab.codes.subject import Subject
from fibrelab.codes.symbols import power_of_ten
from fibrelab.design.calculation import Step, Verification
from fibrelab.design.case import TABLE_OF, Case
from fibrelab.design.design_values import DesignValues
from fibrelab.design.quantities import meaning_of
from fibrelab.design.reinforcement import Reinforcement
from fibrelab.model.classes import Requirement, reaches
from fibrelab.model.finding import FibrelabError, Finding, info, warning


def _scale(key: str) -> float:
    """The checks give a curvature per metre themselves."""
    return 1.0 if key.endswith("_per_m") else 10.0 ** power_of_ten(key)


def _verification(name: str, demand: float, capacity: float, unit: str, clause: str) -> Verification:
    demand, capacity = demand / _scale(unit), capacity / _scale(unit)
    used, met = max(demand, 0) / capacity if capacity > 0 else None, reaches(capacity, demand)
    return Verification(
        name=name, demand=demand, capacity=capacity, unit=unit, utilisation=used, met=met, clause=clause
    )


class Sheet:
    """Notes which inputs a check reads, so that none is ignored in silence, and which steps it takes."""

    def __init__(
        self, case: Case, subject: Subject, *, reinforced: bool = False, own_minimum: float = math.inf
    ) -> None:
        self.case, self.subject = case, subject
        self.bars = Reinforcement(self, reinforced=reinforced, own_minimum=own_minimum)
        self.material = DesignValues(self)
        self._given = case.given()
        self.inputs: dict[str, Any] = {}
        self.steps: dict[str, Step] = {}
        self.lines: dict[str, Step] = {}
        """The steps, and between them the values that only a calculation sheet shows."""
        self.formulas: dict[str, tuple[str, dict[str, float]]] = {}
        self.tables: dict[str, dict[str, tuple[float, ...]]] = {}
        self.verifications: list[Verification] = []
        self.limits: list[Verification] = []
        self.conditions: tuple[Requirement, ...] = ()
        """What the code asks of any material."""
        self.required: list[Requirement] = []
        """What this member asks of its material."""
        self.findings: list[Finding] = list(subject.findings)
        self.assumes_material = False
        """Then the member can fail, but there is no material that could pass."""

    def gives(self, key: str) -> bool:
        return key in self._given

    def read(self, key: str, default: object = None) -> Any:
        """An input as the file writes it, or None."""
        value = self._given.get(key, default)
        if value is not None:
            self.inputs[key] = value
        return value

    def optional(self, key: str) -> float | None:
        return self.number(key) if self.gives(key) else None

    def number(self, key: str, default: float | None = None) -> float:
        """Without a default, which is in the key's own unit, the input is required."""
        value = self.read(key, default)
        if value is None:
            raise self.lacks(key)
        return float(value) * _scale(key)

    @cached_property
    def width(self) -> float:
        return self.number("width_mm")

    @cached_property
    def depth(self) -> float:
        return self.number("depth_mm")

    @cached_property
    def is_beam(self) -> bool:
        """Unless the file says so, a slab is punched, or more than five times as wide as it is deep (guide, 3.2)."""
        slab = self.case.check == "punching" or not self.gives("width_mm") or self.width > 5 * self.depth
        return bool(self.read("kind", "slab" if slab else "beam") == "beam")

    @cached_property
    def accidental(self) -> bool:
        return bool(self.read("situation", "persistent") == "accidental")

    def lacks(self, key: str) -> FibrelabError:
        return FibrelabError.of(
            "input-missing", f"this check needs {key}.", f"Give it under [{TABLE_OF[key]}]."
        )

    def step(self, key: str, value: float, clause: str = "", *, remark: str = "") -> float:
        """The key gives the step its symbol, unit and words. `remark` adds what holds in this case alone."""
        self.aside(key, value, clause, remark=remark)
        self.steps[key] = self.lines[key]
        return value

    def aside(self, key: str, value: float, clause: str = "", *, remark: str = "") -> None:
        """A value that a formula needs on the calculation sheet, and that is no step of the result."""
        words = ", ".join(filter(None, (meaning_of(key, self.case.code, self.case.check), remark)))
        self.lines[key] = Step(key=key, value=value / _scale(key), description=words, clause=clause)

    def formula(self, *equations: str, **terms: float) -> None:
        """How steps are written on the calculation sheet. `terms` are those that are neither steps nor inputs."""
        for name, _, formula in (each.partition(" = ") for each in equations):
            self.formulas[name] = formula, terms

    def stated_or(self, key: str, otherwise: float | None, origin: str) -> float:
        """A step with the value that the file states, or else with that from the material."""
        if self.gives(key):
            return self.step(key, self.number(key), "given")
        if otherwise is None:
            raise self.lacks(key)
        return self.step(key, otherwise, origin)

    def table(self, name: str, columns: Sequence[str], rows: Iterable[Sequence[float]]) -> None:
        cells = zip(columns, zip(*rows, strict=True), strict=True)
        self.tables[name] = {key: tuple(value / _scale(key) for value in values) for key, values in cells}

    def verify(self, name: str, demand: float | None, capacity: float | None, unit: str, clause: str) -> None:
        """Nothing is verified where the file gives no action or no limit."""
        if demand is not None and capacity is not None:
            self.verifications.append(_verification(name, demand, capacity, unit, clause))

    def limit(self, name: str, demand: float, capacity: float, unit: str, clause: str) -> None:
        self.limits.append(_verification(name, demand, capacity, unit, clause))

    def require(self, purpose: str, *requirements: Requirement) -> None:
        for each in requirements:
            name = each.name if each.name.startswith(purpose) else purpose
            self.required.append(each.model_copy(update={"name": name}))

    def skip(self, rule: str, key: str, advice: str = "") -> None:
        """Say that a rule was not applied, for want of an input."""
        self.note("not-checked", f"{rule} is not checked.", advice or f"Give {key} under [{TABLE_OF[key]}].")

    def note(self, code: str, statement: str, advice: str = "") -> None:
        self.findings.append(info(code, statement, advice))

    def warn(self, code: str, statement: str, advice: str = "") -> None:
        self.findings.append(warning(code, statement, advice))
