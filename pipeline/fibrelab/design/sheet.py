"""A calculation in the making. Checks work in N, mm and MPa; outside, a key's ending gives its unit."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from fibrelab.codes.parameters import parameters_of
from fibrelab.codes.subject import Subject
from fibrelab.codes.table import Choices, causes_and_cures
from fibrelab.design.calculation import Calculation, Step, Verification
from fibrelab.design.case import STATED_STRENGTHS, TABLE_OF, Case, Layer, Links
from fibrelab.design.plausibility import unusual
from fibrelab.design.section import Bar, Section
from fibrelab.design.symbols import MEANINGS
from fibrelab.model.classes import Requirement, reaches
from fibrelab.model.finding import FibrelabError, Finding, info, warning
from fibrelab.model.notation import listed
from fibrelab.model.parameters import Law, Parameters, TensionBlock

GUIDE = "SS 674 guide"
EC2 = "EN 1992-1-1:2004"
_SCALES = {"kN": 1e3, "kNm": 1e6, "kNm_m": 1e3, "kN_m2": 1e-3, "kN_m3": 1e-6}
_OUTSIDE_THE_CODE = ("fibre-not-covered", "concrete-not-covered")
_ONLY_FOR_PARAMETERS = ("input-missing", "strain-simplified", "plastic-analysis-not-covered", "block-limited")


def _scale(key: str) -> float:
    return next((scale for unit, scale in _SCALES.items() if f"_{key}".endswith(f"_{unit}")), 1.0)


def out_of_range(statement: str, advice: str = "") -> FibrelabError:
    return FibrelabError.of("out-of-range", statement, advice)


def _printed(given: Any) -> Any:
    """An input on one line: links are a table, and bars a list of tables."""
    if isinstance(given, tuple):
        return "; ".join(map(_printed, given)) or "none"
    return ", ".join(f"{key} {value:g}" for key, value in given.items()) if isinstance(given, dict) else given


class Sheet:
    """Notes which inputs a check reads, so that none is ignored in silence, and which steps it takes."""

    def __init__(self, case: Case, subject: Subject) -> None:
        self.case, self.subject = case, subject
        self._given = case.given()
        self._inputs: dict[str, Any] = {}
        self._steps: dict[str, Step] = {}
        self._tables: dict[str, dict[str, tuple[float, ...]]] = {}
        self._verifications: list[Verification] = []
        self._conditions: tuple[Requirement, ...] = ()
        self.findings: list[Finding] = list(subject.findings)
        self.assumes_material = False
        """Then the member can fail, but there is no material that could pass."""

    def gives(self, key: str) -> bool:
        return key in self._given

    def read(self, key: str, default: object = None) -> Any:
        """An input as the file writes it, or None."""
        value = self._given.get(key, default)
        if value is not None:
            self._inputs[key] = value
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
        self._steps[key] = Step(key=key, value=value / _scale(key), description=description, clause=clause)
        return value

    def stated_or(self, key: str, otherwise: float | None, description: str, origin: str) -> float:
        """A step with the value that the file states, or else with that from the material."""
        if self.gives(key):
            return self.step(key, self.number(key), description, "given")
        if otherwise is None:
            raise self.lacks(key)
        return self.step(key, otherwise, description, origin)

    def table(self, name: str, columns: Sequence[str], rows: Iterable[Sequence[float]]) -> None:
        cells = zip(columns, zip(*rows, strict=True), strict=True)
        self._tables[name] = {key: tuple(value / _scale(key) for value in values) for key, values in cells}

    def verify(self, name: str, demand: float | None, capacity: float | None, unit: str, clause: str) -> None:
        """Nothing is verified where the file gives no action or no limit."""
        if demand is None or capacity is None:
            return
        demand, capacity = demand / _scale(unit), capacity / _scale(unit)
        used, met = max(demand, 0) / capacity if capacity > 0 else None, reaches(capacity, demand)
        verification = Verification(
            name=name, demand=demand, capacity=capacity, unit=unit, utilisation=used, met=met, clause=clause
        )
        self._verifications.append(verification)

    def note(self, code: str, statement: str, advice: str = "") -> None:
        self.findings.append(info(code, statement, advice))

    def warn(self, code: str, statement: str, advice: str = "") -> None:
        self.findings.append(warning(code, statement, advice))

    def finished(self) -> Calculation:
        self._account_for_unread_inputs()
        self.findings += (*self._stated_beside_mix(), *unusual(self.case, self._verifications))
        if any(each.clause.startswith(EC2) for each in self._steps.values()):
            statement = f"{EC2} is applied as known at second hand, with its recommended values."
            self.note("rule-second-hand", statement)
        values = {key: step.value for key, step in self._steps.items()}
        utilisations = [each.utilisation for each in self._verifications if each.utilisation is not None]
        if utilisations and all(each.met or each.utilisation is not None for each in self._verifications):
            values["utilisation"] = max(utilisations)
        named = self.subject.material or self.subject.concrete or self.subject.strengths
        return Calculation(
            title=self.case.title,
            code=self.case.code,
            check=self.case.check,
            material=self.subject.name if named else None,
            inputs={key: _printed(given) for key, given in self._inputs.items()},
            defaults=tuple(key for key in self._inputs if key not in self._given),
            values=values,
            steps=tuple(self._steps.values()),
            tables=self._tables,
            verifications=tuple(self._verifications),
            conditions=self._conditions,
            passed=self._passed(),
            findings=tuple(dict.fromkeys(self.findings)),
        )

    def _passed(self) -> bool | None:
        withdrawn = self.subject.material and self.subject.material.status == "withdrawn"
        verdicts = [each.met for each in self._verifications] + [each.met for each in self._conditions]
        if withdrawn or False in verdicts:
            return False
        return True if self._verifications and not self.assumes_material else None

    def _stated_beside_mix(self) -> Iterator[Finding]:
        used = [key for key in self._given if key in self._inputs and TABLE_OF[key] == "material"]
        if self.subject.material and (stated := [key for key in used if key.endswith("_MPa")]):
            text = f"The sheet rests on {listed(stated)} as the file states, not as tested on {self.subject.name}."
            yield warning("value-stated", text)

    def _account_for_unread_inputs(self) -> None:
        """An ignored action or option would give a wrong answer; a spare fact about the member would not."""
        unread = [key for key in self._given if key not in self._inputs]
        check = f"{self.case.check} by {self.case.code}"
        if refused := [key for key in unread if TABLE_OF[key] in ("actions", "options")]:
            advice = "Remove it." if len(refused) == 1 else "Remove them."
            raise out_of_range(f"in this case, {check} cannot take {listed(refused)} into account.", advice)
        if unread:
            self.warn("input-unused", f"In this case, {check} makes no use of {listed(unread)}.")

    # The member

    @cached_property
    def width(self) -> float:
        return self.number("width_mm")

    @cached_property
    def depth(self) -> float:
        return self.number("depth_mm")

    @cached_property
    def is_beam(self) -> bool:
        """Unless the file says so, a slab is more than five times as wide as it is deep (guide, 3.2)."""
        return bool(self.read("kind", "slab" if self.width > 5 * self.depth else "beam") == "beam")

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
    def tension_layers(self) -> tuple[Layer, ...]:
        return tuple(layer for layer in self.layers if layer.depth_mm >= self.depth / 2)

    @cached_property
    def tension_bars(self) -> Bar | None:
        """The bars from mid-depth down, as one."""
        if not self.tension_layers:
            return None
        area = sum(layer.area(self.width) for layer in self.tension_layers)
        depth = sum(layer.area(self.width) * layer.depth_mm for layer in self.tension_layers) / area
        self.step("A_s_mm2", area, "Area of the tension bars")
        return Bar(area, self.step("d_mm", depth, "Effective depth"))

    def needs_bars(self, why: str) -> Bar:
        if self.tension_bars is None:
            raise out_of_range(f"{why}.", "Give bars under [member], at or below mid-depth.")
        return self.tension_bars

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
        return self.step("f_yd_MPa", self.f_yk / gamma_s, f"f_yk / {gamma_s:g}", f"{EC2}, 2.4.2.4")

    def section(self, law: Law, *, factored: bool) -> Section:
        bars = tuple(Bar(layer.area(self.width), layer.depth_mm) for layer in self.layers)
        if not bars:
            return Section(self.width, self.depth, law)
        f_y = self.f_yd if factored else self.f_yk
        return Section(self.width, self.depth, law, bars, f_y, self.number("E_s_MPa", 200_000))

    # The material

    @cached_property
    def choices(self) -> Choices:
        bars = self.tension_bars
        return Choices(
            orientation=self.read("orientation"),
            size_factor=self.read("size_factor"),
            redundancy=self.read("redundancy"),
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
        self._conditions = parameters.conditions
        return parameters

    def parameter(self, key: str) -> float:
        """A value of the material, entered as a step; a design strength is that of the design situation."""
        parameters, accidental = self.parameters, key.replace("_MPa", "_accidental_MPa")
        situated = accidental != key and (accidental in parameters.values or accidental in parameters.missing)
        own = accidental if situated and self.accidental else key
        if own not in parameters.values:
            raise unavailable(parameters, own)
        return self.step(key, parameters.values[own], MEANINGS[key], parameters.sources[own])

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
    advice = f"{cure} A strength that is known otherwise can be stated under [material].".lstrip()
    needed = key if "_" in key else f"the law {key}"
    return FibrelabError.of("input-missing", f"this check needs {needed}. Cause: {cause}.", advice)
