"""What must be known of a worksheet before it is parsed: how far it reaches, and which cells have no value.

The parser fills the whole rectangle up to the furthest cell, and it gives an error as an empty cell.
"""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable

from fibrelab.model.finding import FibrelabError

NOT_CALCULATED = "#NOT-CALCULATED!"
"""Stands for a formula with no stored value, so that it stays a fault when its sheet is written anew as CSV."""

# Most languages end an error with ! or ?, apart from their word for #N/A. "#12" and "#A1" are names.
_ERROR = re.compile(
    r"#[¡¿]?[^\W\d][\w/. -]{1,24}[!?]|(err|fehler|erreur|errore?|erro|fout|fel|błąd|chyba) ?: ?[57]\d\d|#{3,}"
    r"|#(\w/\w|n\.a\.|nv|yok|puuttuu|hiányzik|nedostupný|není_k_dispozici|getting_data|error)",
    re.IGNORECASE,
)


def is_error(text: str) -> bool:
    """Whether this is how a spreadsheet, in any language, shows a cell that it could not calculate."""
    return _ERROR.fullmatch(text) is not None


def told(error: str) -> tuple[str, str]:
    """What a cell holds in place of a value, and the cure."""
    if error == NOT_CALCULATED:
        cure = "Open the workbook in a spreadsheet program, recalculate all formulas and save it, or type in the value."
        return "a formula that was never calculated", cure
    return f"the spreadsheet error {error}", "Correct the formula, or type in the value."


def address(row: int, column: int) -> str:
    """As A1, from a row and a column counted from 0."""
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters, column = chr(ord("A") + letter) + letters, column - 1
    return f"{letters}{row + 1}"


class Survey:
    """Rows and columns are counted from 0."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.rows = self.columns = 0
        self.errors: defaultdict[tuple[int, str], array[int]] = defaultdict(lambda: array("q"))
        """The rows, by column and error."""
        self._lowest = self._rightmost = (0, 0)
        self._blanks: defaultdict[int, array[int]] = defaultdict(lambda: array("q"))
        self._calculated: set[int] = set()

    def add_cell(self, row: int, column: int) -> None:
        if row >= self.rows:
            self.rows, self._lowest = row + 1, (row, column)
        if column >= self.columns:
            self.columns, self._rightmost = column + 1, (row, column)

    def add_error(self, rows: Iterable[int], column: int, error: str) -> None:
        self.errors[column, error if is_error(error) else "#ERROR!"].extend(rows)

    def add_result(self, row: int, column: int, value: float) -> None:
        """The number that is stored for a formula."""
        if value:
            self._calculated.add(column)
        else:
            self._blanks[column].append(row)

    def distrust_zeros(self) -> None:
        """A program that cannot calculate stores 0. A zero is real only in a column where it stored others too."""
        for column in self._blanks.keys() - self._calculated:
            self.add_error(self._blanks[column], column, NOT_CALCULATED)

    def too_large(self, file: str, amount: int, limit: int, what: str) -> FibrelabError:
        cells = dict.fromkeys(address(*each) for each in (self._rightmost, self._lowest))
        statement = (
            f'{file}, sheet "{self.name}": it reaches to cell {" and cell ".join(cells)}. '
            f"That makes {amount:,} {what}, and the limit is {limit:,}."
        )
        advice = (
            "If a stray cell lies far from the table, delete its row and column. Otherwise export it as CSV."
        )
        return FibrelabError.of("input-too-large", statement, advice)
