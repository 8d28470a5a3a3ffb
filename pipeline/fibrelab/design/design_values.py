"""The design values and laws that a member's code gives its material. Each enters the sheet when a check takes it."""

import re
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from fibrelab.codes.parameters import parameters_of
from fibrelab.codes.subject import Subject
from fibrelab.codes.table import Choices, causes_and_cures
from fibrelab.design.case import STATED_STRENGTHS
from fibrelab.design.clauses import GUIDE, out_of_range
from fibrelab.model.finding import FibrelabError
from fibrelab.model.parameters import Law, Parameters, TensionBlock

if TYPE_CHECKING:
    from fibrelab.design.sheet import Sheet

_OUTSIDE_THE_CODE = ("fibre-not-covered", "concrete-not-covered")
_ONLY_FOR_PARAMETERS = ("input-missing", "strain-simplified", "plastic-analysis-not-covered", "block-limited")


class DesignValues:
    def __init__(self, sheet: "Sheet") -> None:
        self._sheet = sheet
        self.taken: dict[str, str] = {}
        """The steps that are design parameters, each with the key of its design situation."""

    @cached_property
    def gamma_c(self) -> float:
        return self._sheet.step("gamma_c", 1.2 if self._sheet.accidental else 1.5, f"{GUIDE}, 2.2")

    @property
    def of_polymer(self) -> bool:
        return bool(self._sheet.subject.material and self._sheet.subject.material.mix.fibre_type == "polymer")

    def _for_redundancy(self, key: str, of_beam: float, clause: str) -> float | None:
        """A factor that rewards a statically indeterminate system, as far as this member may have it."""
        sheet = self._sheet
        factor: float | None = sheet.read(key)
        if factor is None or factor <= 1:
            return factor
        if sheet.read("support"):
            maximum, member, advice = 1.0, "a statically determinate member", ""
        elif sheet.is_beam:
            maximum, member = of_beam, "a beam"
            advice = "" if sheet.gives("kind") else 'For a slab strip give kind = "slab" under [member].'
        else:
            return factor
        if factor > maximum:
            statement = f"{key} = {factor:g} does not hold for {member} ({clause}), so {maximum:g} is used."
            sheet.warn("factor-limited", statement, advice)
        return min(factor, maximum)

    @cached_property
    def choices(self) -> Choices:
        sheet = self._sheet
        bars = sheet.bars.reinforcement
        return Choices(
            orientation=sheet.read("orientation"),
            size_factor=self._for_redundancy("size_factor", 1.0, f"{GUIDE} (C6.3)"),
            redundancy=self._for_redundancy("redundancy", 1.2, f"{GUIDE}, Table C3.2"),
            tension_block=sheet.read("tension_block"),
            bars=bars is not None,
            depth_mm=sheet.depth,
            effective_depth_mm=bars.depth if bars else None,
            characteristic_length_mm=sheet.read("characteristic_length_mm"),
        )

    def prefer(self, block: TensionBlock) -> None:
        """Set a check's own default for the tension block, before the parameters are first used."""
        self.choices = replace(self.choices, tension_block=self._sheet.read("tension_block", block))

    def parameters_for(self, subject: Subject) -> Parameters:
        sheet = self._sheet
        parameters = parameters_of(
            subject, sheet.case.code, sheet.case.material.basis or "class", self.choices
        )
        for key in STATED_STRENGTHS:
            if key in parameters.values:
                sheet.read(key)
        return parameters

    @cached_property
    def parameters(self) -> Parameters:
        sheet = self._sheet
        parameters = self.parameters_for(sheet.subject)
        for finding in parameters.findings:
            if finding.code in _OUTSIDE_THE_CODE:
                raise out_of_range(finding.statement, "Choose another code or material.")
        sheet.findings += (each for each in parameters.findings if each.code not in _ONLY_FOR_PARAMETERS)
        sheet.conditions = parameters.conditions
        return parameters

    def parameter(self, key: str) -> float:
        """A value of the material, entered as a step; a design strength is that of the design situation."""
        parameters, accidental = self.parameters, key.replace("_MPa", "_accidental_MPa")
        situated = accidental != key and (accidental in parameters.values or accidental in parameters.missing)
        own = accidental if situated and self._sheet.accidental else key
        if own not in parameters.values:
            raise unavailable(parameters, own)
        self.taken[key] = own
        return self._sheet.step(key, parameters.values[own], parameters.sources[own])

    def show(self, *keys: str) -> None:
        """Enter as steps those of the values that this code has."""
        for key in keys:
            if key in self.parameters.values:
                self.parameter(key)

    def law(self, name: str, parameters: Parameters | None = None) -> Law:
        parameters = parameters or self.parameters
        own = "accidental" if name == "uls" and self._sheet.accidental else name
        if own not in parameters.laws:
            raise unavailable(parameters, own)
        return parameters.laws[own]


def unavailable(parameters: Parameters, key: str) -> FibrelabError:
    cause, cure = causes_and_cures(parameters.missing[key])
    cure = re.sub(r" \(--[a-z-]+\)", "", cure)  # Those options are not the design command's.
    advice = f"{cure} A strength that is known otherwise can be stated under [material].".lstrip()
    needed = key if "_" in key else f"the law {key}"
    return FibrelabError.of("input-missing", f"this check needs {needed}. Cause: {cause}.", advice)
