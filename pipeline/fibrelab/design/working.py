"""The lines of a calculation sheet: each value of a filled sheet, with its formula and the numbers put into it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from fibrelab.codes.glossary import GLOSSARY, accidental
from fibrelab.codes.parameters import formula_of
from fibrelab.codes.symbols import name_of, symbol
from fibrelab.design.formulas import Quantity, names_in, written_out
from fibrelab.design.sheet import Sheet


@dataclass(frozen=True)
class Line:
    quantity: Quantity
    description: str
    clause: str
    formula: tuple[str, str] | None
    """In symbols and in numbers."""

    @property
    def equation(self) -> str:
        """In symbols. A ratio that is its own symbol, as x_u/d, is not written twice."""
        own = symbol(self.quantity.key)
        own = own[1:-1] if own.startswith("(") and own.endswith(")") else own
        defined = self.formula and self.formula[0].replace(" ", "") != own
        return f"{own} = {self.formula[0]}" if self.formula and defined else own


@dataclass(frozen=True)
class Working:
    material: tuple[Line, ...]
    """The design parameters that the check took, and those from which they follow."""
    member: tuple[Line, ...]


def working_of(sheet: Sheet) -> Working:
    steps = {
        key: Quantity(sheet.material.taken.get(key, key), step.value) for key, step in sheet.lines.items()
    }
    inputs = {
        key: Quantity(key, given) for key, given in sheet.inputs.items() if isinstance(given, int | float)
    }
    terms = {name_of(key): each for key, each in (inputs | steps).items()}
    member = []
    for key, step in sheet.lines.items():
        if key not in sheet.material.taken:
            formula, own = sheet.formulas.get(name_of(key), ("", {}))
            known = terms | {name: _local(name, value, terms) for name, value in own.items()}
            written = written_out(formula, known, steps[key])
            member.append(Line(steps[key], step.description, step.clause, written))
    return Working(_of_material(sheet) if sheet.material.taken else (), tuple(member))


def _local(name: str, value: float, terms: Mapping[str, Quantity]) -> Quantity:
    """A term of one formula. Its symbol must not stand for another value elsewhere on the sheet."""
    if name not in terms:
        return Quantity(name, value)
    for other, each in terms.items():
        if f"{other}_".startswith(f"{name}_") and math.isclose(each.in_N_and_mm, value):
            return each
    return Quantity(f"{name}*", value)


def _of_material(sheet: Sheet) -> tuple[Line, ...]:
    parameters, lines = sheet.material.parameters, {}
    waiting = list(sheet.material.taken.values())
    while waiting:
        if (key := waiting.pop()) not in lines:
            formula, needs = _derivation(sheet, key)
            quantity = Quantity(key, parameters.values[key])
            lines[key] = Line(quantity, GLOSSARY[key].meaning, parameters.sources[key], formula)
            waiting += needs
    return tuple(lines[key] for key in parameters.values if key in lines)


def _derivation(sheet: Sheet, key: str) -> tuple[tuple[str, str] | None, list[str]]:
    """A parameter's formula, and the keys of its terms."""
    values, usual = sheet.material.parameters.values, key.replace("_accidental", "")
    for origin, strengths in sheet.subject.ceilings.items():
        if sheet.material.parameters.sources[key].endswith(f"lower with {origin}"):
            values = {**values, **{each: strengths[each] for each in strengths if each in values}}
    own = {each: accidental(each) if key != usual and accidental(each) in values else each for each in values}
    terms = {name_of(each): Quantity(own[each], values[own[each]]) for each in values}
    formula = formula_of(sheet.case.code, name_of(usual))
    written = written_out(formula, terms, Quantity(key, values[key]))
    return written, [terms[name].key for name in names_in(formula) if written]
