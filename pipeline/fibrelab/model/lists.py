"""Several names in one text, where a name may itself hold the sign that separates them."""

import re
from collections.abc import Callable, Container, Iterable

FILE_SIGNS = ";+,\n"
_MAXIMUM_PIECES = 100
"""More is no list that a person typed, and every run of pieces is tried."""


def items_of(text: str, signs: str, known: Callable[[str], object]) -> list[str]:
    """The reading with the fewest unknown pieces, and then the fewest names. Whole, if no name in it is known."""
    cuts = [-1, *(each.start() for each in re.finditer(f"[{re.escape(signs)}]", text)), len(text)]
    if len(cuts) == 2 or len(cuts) > _MAXIMUM_PIECES or known(text):
        return [text]
    best: list[tuple[int, list[str]]] = [(0, [])]
    for end in range(1, len(cuts)):
        readings = []
        for start, (unknown, items) in enumerate(best):
            item = text[cuts[start] + 1 : cuts[end]].strip()
            if not item:
                readings.append((unknown, items))
            else:
                readings.append((unknown + (0 if known(item) else end - start), [*items, item]))
        best.append(min(readings, key=lambda each: (each[0], len(each[1]))))
    return best[-1][1] if any(map(known, best[-1][1])) else [text]


def file_cell(names: Iterable[str]) -> str:
    """A beam's files, as the specimen sheet and the results list them."""
    return "; ".join(names)


def files_in(cell: str | None, names: Container[str]) -> list[str]:
    """The files that a beam's `file` lists, given the names of the batch's."""
    return items_of(cell, FILE_SIGNS, names.__contains__) if cell else []
