"""A calculation in the making. Checks work in N, mm and MPa; outside, a key's ending gives its unit."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from fibrelab.codes.parameters import parameters_of
from fibrelab.codes.subject import Subject
from fibrelab.codes.symbols import power_of_ten
from fibrelab.codes.table import Choices, causes_and_cures
from fibrelab.design.bars import A_s_reinforced, Row, chord, chord_share, rows_of
from fibrelab.design.calculation import Step, Verification
from fibrelab.design.case import STATED_STRENGTHS, TABLE_OF, Case, Layer, Links
from fibrelab.design.descriptions import DESCRIPTIONS
from fibrelab.design.section import Bar, Section, outer_depth
from fibrelab.model.classes import Requirement, reaches
from fibrelab.model.finding import FibrelabError, Finding, info, warning
from fibrelab.model.parameters import Law, Parameters, TensionBlock

GUIDE = "SS 674 guide"
EC2 = "EN 1992-1-1:2004"
_OUTSIDE_THE_CODE = ("fibre-not-covered", "concrete-not-covered")
_ONLY_FOR_PARAMETERS = ("input-missing", "strain-simplified", "plastic-analysis-not-covered", "block-limited")


def _scale(key: str) -> float:
    """The checks give a curvature per metre themselves."""
    return 1.0 if key.endswith("_per_m") else 10.0 ** power_of_ten(key)


def out_of_range(statement: str, advice: str = "") -> FibrelabError:
    return FibrelabError.of("out-of-range", statement, advice)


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
        self._reinforced = reinforced
        """Whether the rules for members with bars apply, or those for members without."""
        self.own_minimum = own_minimum
        """The area of tension bars from which the member's code takes it as reinforced."""
        self._given = case.given()
        self.inputs: dict[str, Any] = {}
        self.steps: dict[str, Step] = {}
        self.lines: dict[str, Step] = {}
        """The steps, and between them the values that only a calculation sheet shows."""
        self.formulas: dict[str, tuple[str, dict[str, float]]] = {}
        self.taken: dict[str, str] = {}
        """The steps that are design parameters, each with the key of its design situation."""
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

    def lacks(self, key: str) -> FibrelabError:
        return FibrelabError.of(
            "input-missing", f"this check needs {key}.", f"Give it under [{TABLE_OF[key]}]."
        )

    def step(self, key: str, value: float, description: str, clause: str = "") -> float:
        self.aside(key, value, description, clause)
        self.steps[key] = self.lines[key]
        return value

    def aside(self, key: str, value: float, description: str, clause: str = "") -> None:
        """A value that a formula needs on the calculation sheet, and that is no step of the result."""
        self.lines[key] = Step(key=key, value=value / _scale(key), description=description, clause=clause)

    def formula(self, *equations: str, **terms: float) -> None:
        """How steps are written on the calculation sheet. `terms` are those that are neither steps nor inputs."""
        for name, _, formula in (each.partition(" = ") for each in equations):
            self.formulas[name] = formula, terms

    def stated_or(self, key: str, otherwise: float | None, description: str, origin: str) -> float:
        """A step with the value that the file states, or else with that from the material."""
        if self.gives(key):
            return self.step(key, self.number(key), description, "given")
        if otherwise is None:
            raise self.lacks(key)
        return self.step(key, otherwise, description, origin)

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

    # The member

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
    def layers(self) -> tuple[Layer, ...]:
        self.read("bars")
        layers = self.case.member.bars or ()
        if any(layer.depth_mm + (layer.diameter_mm or 0) / 2 >= self.depth for layer in layers):
            advice = "Measure depth_mm from the compressed face."
            raise out_of_range("a layer of bars lies outside the section.", advice)
        if layers and sum(layer.area(self.width) for layer in layers) > 0.1 * self.width * self.depth:
            raise out_of_range(
                "the bars fill more than a tenth of the section.", "Check their size and count."
            )
        return layers

    @cached_property
    def _bars(self) -> tuple[Bar, ...]:
        return tuple(Bar(layer.area(self.width), layer.depth_mm) for layer in self.layers)

    @cached_property
    def outer_depth(self) -> float:
        return outer_depth(self._bars, self.width * self.depth) if self.layers else 0.0

    @cached_property
    def _chord_depth(self) -> float:
        """Bars in the top third have no lever arm to speak of, even if no others lie below them."""
        return max(self.outer_depth, 2 * self.depth / 3)

    @cached_property
    def tension_layers(self) -> tuple[Layer, ...]:
        return tuple(layer for layer in self.layers if chord_share(layer.depth_mm, self._chord_depth))

    @cached_property
    def tension_bars(self) -> Bar | None:
        """The tension chord, for the rules that know no state of strain."""
        if not self.layers or (bars := chord(self.layers, self.width, self._chord_depth)) is None:
            return None
        layer, *others = self.tension_layers
        if not others and layer.diameter_mm and not layer.area_mm2 and bars.area == layer.area(self.width):
            area = "A_s = n π dia² / 4" if layer.count else "A_s = (b / s) π dia² / 4"
            self.formula(area, n=layer.count or 0, s=layer.spacing_mm or 0, dia=layer.diameter_mm)
        self.step("A_s_mm2", bars.area, "Area of the tension bars")
        self.step("d_mm", bars.depth, "Effective depth")
        return bars

    @cached_property
    def minimum_area(self) -> float:
        f_ctm = self.subject.concrete.f_ctm if self.subject.concrete else 0.0
        minimum = A_s_reinforced(self.width, self.depth, self.outer_depth, f_ctm, self.f_yk)
        self.formula(
            "A_s_reinforced = b max(0.2 h f_ctm / f_yk, 0.26 d f_ctm / f_yk, 0.0013 d)",
            d=self.outer_depth,
            f_ctm=f_ctm,
        )
        return self.step("A_s_reinforced_mm2", minimum, "Minimum of a reinforced member", f"{GUIDE}, 9.2")

    @cached_property
    def amply_reinforced(self) -> bool:
        return self.tension_bars is not None and reaches(self.tension_bars.area, self.minimum_area)

    @cached_property
    def meets_minimum(self) -> bool:
        bars = self.tension_bars
        return self.amply_reinforced or (bars is not None and reaches(bars.area, self.own_minimum))

    @cached_property
    def reinforcement(self) -> Bar | None:
        """The tension bars, under the rules for reinforced members."""
        return self.tension_bars if self.meets_minimum and self._reinforced else None

    @cached_property
    def bars_pull_in_service(self) -> bool:
        """Bars under the minimum yield as the section cracks, and narrow the crack only close to themselves."""
        lowest = chord(self.layers, self.width, self.outer_depth) if self.layers else None
        return bool(self.reinforcement or (lowest and reaches(lowest.area, self.minimum_area)))

    def rows(self, layers: Sequence[Layer]) -> list[Row]:
        beam = any(layer.area_mm2 and layer.diameter_mm for layer in layers) and self.is_beam
        return rows_of(layers, self.width, self.depth, beam=beam)

    def needs_bars(self, why: str) -> Bar:
        if self.reinforcement:
            return self.reinforcement
        if bars := self.tension_bars:
            minimum = math.ceil(min(self.minimum_area, self.own_minimum))
            statement = f"{why}, and {bars.area:.0f} mm² are under the minimum ({GUIDE}, 9.2)."
            raise out_of_range(statement, f"Give {minimum} mm² or more.")
        raise out_of_range(f"{why}.", "Give bars under [member], near the face in tension.")

    @cached_property
    def links(self) -> Links | None:
        self.read("links")
        return self.case.member.links

    @cached_property
    def f_yk(self) -> float:
        return self.number("f_yk_MPa", 500)

    @cached_property
    def accidental(self) -> bool:
        return bool(self.read("situation", "persistent") == "accidental")

    @cached_property
    def gamma_c(self) -> float:
        return self.step("gamma_c", 1.2 if self.accidental else 1.5, "Partial factor", f"{GUIDE}, 2.2")

    @cached_property
    def f_yd(self) -> float:
        gamma_s = 1.0 if self.accidental else 1.15
        self.formula("f_yd = f_yk / gamma_s", gamma_s=gamma_s)
        return self.step("f_yd_MPa", self.f_yk / gamma_s, f"f_yk / {gamma_s:g}", f"{EC2}, 2.4.2.4")

    def section(self, law: Law, *, factored: bool) -> Section:
        if not (bars := self._bars):
            return Section(self.width, self.depth, law)
        f_y = self.f_yd if factored else self.f_yk
        return Section(self.width, self.depth, law, bars, f_y, self.number("E_s_MPa", 200_000))

    # The material

    @property
    def of_polymer(self) -> bool:
        return bool(self.subject.material and self.subject.material.mix.fibre_type == "polymer")

    def _for_redundancy(self, key: str, of_beam: float, clause: str) -> float | None:
        """A factor that rewards a statically indeterminate system, as far as this member may have it."""
        factor: float | None = self.read(key)
        if factor is None or factor <= 1:
            return factor
        if self.read("support"):
            maximum, member, advice = 1.0, "a statically determinate member", ""
        elif self.is_beam:
            maximum, member = of_beam, "a beam"
            advice = "" if self.gives("kind") else 'For a slab strip give kind = "slab" under [member].'
        else:
            return factor
        if factor > maximum:
            statement = f"{key} = {factor:g} does not hold for {member} ({clause}), so {maximum:g} is used."
            self.warn("factor-limited", statement, advice)
        return min(factor, maximum)

    @cached_property
    def choices(self) -> Choices:
        bars = self.reinforcement
        return Choices(
            orientation=self.read("orientation"),
            size_factor=self._for_redundancy("size_factor", 1.0, f"{GUIDE} (C6.3)"),
            redundancy=self._for_redundancy("redundancy", 1.2, f"{GUIDE}, Table C3.2"),
            tension_block=self.read("tension_block"),
            bars=bars is not None,
            depth_mm=self.depth,
            effective_depth_mm=bars.depth if bars else None,
            characteristic_length_mm=self.read("characteristic_length_mm"),
        )

    def prefer(self, block: TensionBlock) -> None:
        """Set a check's own default for the tension block, before the parameters are first used."""
        self.choices = replace(self.choices, tension_block=self.read("tension_block", block))

    def parameters_for(self, subject: Subject) -> Parameters:
        parameters = parameters_of(subject, self.case.code, self.case.material.basis or "class", self.choices)
        for key in STATED_STRENGTHS:
            if key in parameters.values:
                self.read(key)
        return parameters

    @cached_property
    def parameters(self) -> Parameters:
        parameters = self.parameters_for(self.subject)
        for finding in parameters.findings:
            if finding.code in _OUTSIDE_THE_CODE:
                raise out_of_range(finding.statement, "Choose another code or material.")
        self.findings += (each for each in parameters.findings if each.code not in _ONLY_FOR_PARAMETERS)
        self.conditions = parameters.conditions
        return parameters

    def parameter(self, key: str) -> float:
        """A value of the material, entered as a step; a design strength is that of the design situation."""
        parameters, accidental = self.parameters, key.replace("_MPa", "_accidental_MPa")
        situated = accidental != key and (accidental in parameters.values or accidental in parameters.missing)
        own = accidental if situated and self.accidental else key
        if own not in parameters.values:
            raise unavailable(parameters, own)
        self.taken[key] = own
        return self.step(key, parameters.values[own], DESCRIPTIONS[key], parameters.sources[own])

    def show(self, *keys: str) -> None:
        """Enter as steps those of the values that this code has."""
        for key in keys:
            if key in self.parameters.values:
                self.parameter(key)

    def law(self, name: str, parameters: Parameters | None = None) -> Law:
        parameters = parameters or self.parameters
        own = "accidental" if name == "uls" and self.accidental else name
        if own not in parameters.laws:
            raise unavailable(parameters, own)
        return parameters.laws[own]


def unavailable(parameters: Parameters, key: str) -> FibrelabError:
    cause, cure = causes_and_cures(parameters.missing[key])
    cure = re.sub(r" \(--[a-z-]+\)", "", cure)  # Those options are not the design command's.
    advice = f"{cure} A strength that is known otherwise can be stated under [material].".lstrip()
    needed = key if "_" in key else f"the law {key}"
    return FibrelabError.of("input-missing", f"this check needs {needed}. Cause: {cause}.", advice)
