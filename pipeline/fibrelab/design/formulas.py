"""A formula in symbols and in numbers, as a calculation sheet prints it.

It is written as in a code: "0.035 k^1.5 √(f_ck)". A space between two terms multiplies, and the terms are in N, mm
and MPa. No result comes from here. The formula is worked out only to make sure that its numbers give the result.
"""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from fibrelab.codes.symbols import power_of_ten, symbol
from fibrelab.design.section import Bar
from fibrelab.model.notation import figures, is_characteristic, rounded_down

_NAME = r"(?<![A-Za-z0-9_.])(?!(?:min|max|log10)\()[A-Za-z][A-Za-z0-9_]*"
_PRODUCT = re.compile(r"(?<=[\w)]) (?=[\w(√∛])")
_AS_PYTHON = str.maketrans(
    {
        "×": "*",
        "−": "-",
        "^": "**",
        "²": "**2",
        "³": "**3",
        "⁴": "**4",
        "√": "sqrt",
        "∛": "cbrt",
        "π": repr(math.pi),
    }
)
_OPERATIONS: dict[object, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    "min": min,
    "max": max,
    "sqrt": math.sqrt,
    "cbrt": math.cbrt,
    "log10": math.log10,
}
_EXACT = 1e-6
"""The section's solver leaves its forces this far out of balance at most."""
_AS_PRINTED = 1e-3
"""How closely someone who works out the printed numbers gets the result."""


class Quantity(NamedTuple):
    key: str
    value: float
    """In the key's unit."""

    @property
    def in_N_and_mm(self) -> float:
        return self.value * 10.0 ** power_of_ten(self.key)

    def printed(self, more: int = 0) -> str:
        """In the key's unit, to four figures and so many more."""
        if not more:
            text = figures(self.key, self.value + 0.0)
        elif is_characteristic(self.key):
            text = rounded_down(self.value, 2 + more)
        else:
            text = f"{self.value:.{max(4 + more, len(f'{self.value:.0f}'))}g}"
        return re.sub(r"e\+?(-?)0*", r"e\1", text)

    def as_term(self, more: int) -> str:
        """With the digits that it has on its own line: 37.6 kNm is 37.6e6."""
        digits, _, exponent = self.printed(more).partition("e")
        power = int(exponent or 0) + power_of_ten(self.key)
        text = f"{digits}e{power}" if power and self.value else digits
        return f"({text})" if self.value < 0 else text


def for_each(bars: Sequence[Bar], term: str) -> str:
    """The term once for each layer, with the layer's number in place of #."""
    return "".join(term.replace("#", str(n)) for n in range(1, len(bars) + 1))


def layer_terms(bars: Sequence[Bar]) -> dict[str, float]:
    areas = {f"A_{n}": bar.area for n, bar in enumerate(bars, 1)}
    return areas | {f"d_{n}": bar.depth for n, bar in enumerate(bars, 1)}


def names_in(formula: str) -> list[str]:
    return re.findall(_NAME, formula)


def written_out(formula: str, terms: Mapping[str, Quantity], result: Quantity) -> tuple[str, str] | None:
    """In symbols and in numbers. None where the formula is not the one that gave this result."""
    if not formula or not terms.keys() >= set(names_in(formula)):
        return None

    def in_numbers(text_of: Callable[[Quantity], str]) -> str:
        return re.sub(_NAME, lambda name: text_of(terms[name[0]]), _PRODUCT.sub(" × ", formula))

    def gives_result(numbers: str, tolerance: float) -> bool:
        try:
            found = _value(ast.parse(numbers.translate(_AS_PYTHON), mode="eval").body)
        except (ArithmeticError, ValueError):
            return False
        return math.isclose(found, result.in_N_and_mm, rel_tol=tolerance, abs_tol=1e-12)

    if not gives_result(in_numbers(lambda term: f"({float(term.in_N_and_mm)!r})"), _EXACT):
        return None
    # A difference of near neighbours needs more figures than they have on their own lines.
    for more in range(13):
        if gives_result(numbers := in_numbers(operator.methodcaller("as_term", more)), _AS_PRINTED):
            break
    return re.sub(_NAME, lambda name: symbol(terms[name[0]].key), formula), numbers


def _value(node: ast.expr) -> Any:
    match node:
        case ast.BinOp():
            return _OPERATIONS[type(node.op)](_value(node.left), _value(node.right))
        case ast.UnaryOp():
            return _OPERATIONS[type(node.op)](_value(node.operand))
        case ast.Call(func=ast.Name(id=function)):
            return _OPERATIONS[function](*map(_value, node.args))
    return ast.literal_eval(node)
