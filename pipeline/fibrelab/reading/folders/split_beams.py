"""Files that were taken as beams of their own, and yet look like pieces of one."""

import re
from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain
from posixpath import basename, splitext

import numpy as np

from fibrelab.model.batch import Specimen
from fibrelab.model.finding import warning
from fibrelab.model.lists import file_cell, files_in
from fibrelab.model.notation import listed
from fibrelab.model.record import LOP_RANGE, RESIDUAL_POINTS, Axis, Record
from fibrelab.reading.channels.parts import UNLOADED_SHARE
from fibrelab.reading.vocabulary import fold

HOW_TO_LIST = (
    "The files of one beam go together in the specimen sheet's column file, with a semicolon between them."
)

_PIECE = re.compile(
    r"(?<![a-z])(?:(?:part|pt|teil|parte|partie|deel|del|czesc)[\W_]*(?:\d+|[ab]|i+|one|two)"
    r"|cont|contd|continued|continuation|resumed?|restart(?:ed)?|forts|fortsetzung|suite|vervolg"
    r"|load|force|kraft|last|charge|carga|carico|cmod|cod|clip|gauge|lvdt|deflection)[\W_]*$"
)
"""What people put at the end of a beam's name to mark one of its files."""
_SAME_PLACE_MM = 0.1
"""A second part's gauge starts this near to where the first stopped."""


@lru_cache(maxsize=4096)
def _stem(name: str) -> tuple[str, str]:
    """The beam's name in a file's, and the mark of a piece after it."""
    stem = fold(splitext(name)[0])
    mark = _PIECE.search(stem)
    return (stem[: mark.start()].rstrip(" _-.,(["), mark[0]) if mark else (stem, "")


def part_of(name: str, other: str) -> bool:
    """Whether the names are those of two files of one beam, as B1.csv and B1_part2.csv."""
    (beam, mark), (other_beam, other_mark) = _stem(name), _stem(other)
    return beam == other_beam and mark != other_mark


@dataclass(frozen=True)
class _Ends:
    start_mm: float
    end_mm: float
    starts_loaded: bool
    axis: Axis


def _ends(record: Record | None) -> _Ends | None:
    if record is None or not len(rows := np.flatnonzero(np.isfinite(record.load + record.displacement))):
        return None
    first, last = (record.displacement[each] for each in (rows[0], rows[-1]))
    loads = abs(record.load[rows[:: len(rows) // 1000 + 1]])
    return _Ends(first, last, loads[0] > 2 * UNLOADED_SHARE * loads.max(), record.axis)


def _named_as_pieces(name: str, ends: _Ends | None, other: str, others: _Ends | None) -> bool:
    """Whole tests called PT1 and PT2 are beams: there is no beam's number before the mark."""
    whole = all(
        each and abs(each.end_mm - each.start_mm) > RESIDUAL_POINTS[each.axis][-1] for each in (ends, others)
    )
    return part_of(name, other) and not (whole and not re.search(r"\d", basename(_stem(name)[0])))


def _carries_on(name: str, ends: _Ends | None, earlier: str, before: _Ends | None) -> bool:
    """Any two of three signs: a name that adds to the other's, a start under load, and a gauge that goes on."""
    if not ends or not before or before.starts_loaded > ends.starts_loaded:
        return False
    beam, longer = _stem(earlier)[0], _stem(name)[0]
    akin = longer != beam and longer.startswith(beam) and not longer[len(beam)].isdecimal()
    travel = abs(before.end_mm - before.start_mm)
    goes_on = travel > LOP_RANGE and abs(ends.start_mm - before.end_mm) < min(_SAME_PLACE_MM, travel / 2)
    return sum(map(bool, (akin, ends.starts_loaded, goes_on))) >= 2


def with_suspected_parts(specimens: Sequence[Specimen], names: Container[str]) -> list[Specimen]:
    """Such beams are in doubt even where a sheet lists them apart, since `init` and the page write a row per file."""
    files = {
        index: files_in(each.file, names)
        for index, each in enumerate(specimens)
        if each.file
        and not each.table
        and not each.exclude
        and all(fault.code != "no-table" for fault in each.faults)
    }
    ends = {index: _ends(specimens[index].record) for index in files}
    suspects: dict[int, dict[str, None]] = {}
    for one, other in _pairs(files, ends):
        own, others = files[one], files[other]
        if own != others and (
            set(own) & set(others)
            or _named_as_pieces(own[0], ends[one], others[0], ends[other])
            or _carries_on(others[0], ends[other], own[0], ends[one])
        ):
            for index in (one, other):
                suspects.setdefault(index, {}).update(dict.fromkeys([*own, *others]))
    return [
        _marked(each, list(suspects[index])) if index in suspects else each
        for index, each in enumerate(specimens)
    ]


def _pairs(files: Mapping[int, Sequence[str]], ends: Mapping[int, _Ends | None]) -> list[tuple[int, int]]:
    """Beams that share a file, or of which the second starts under load or has the first's name in its own."""
    by_stem, by_file = defaultdict(list), defaultdict(list)
    for index, names in files.items():
        by_stem[_stem(names[0])[0]].append(index)
        for name in names:
            by_file[name].append(index)
    pairs: set[tuple[int, int]] = set()
    for other, names in files.items():
        stem, own = _stem(names[0])[0], ends[other]
        akin = [by_stem.get(stem[:length], ()) for length in range(len(stem) + 1)]
        firsts = files if own and own.starts_loaded else chain(*akin, *(by_file[name] for name in names))
        pairs.update((one, other) for one in firsts)
    return sorted(pairs)


def _marked(specimen: Specimen, files: list[str]) -> Specimen:
    finding = warning(
        "record-split",
        f"{listed(files)} look like the files of one beam, but were taken for several.",
        f'If they are one, give it one row in the specimen sheet, with "{file_cell(files)}" under file. If not, say '
        "so under accept.",
    )
    if specimen.record and not specimen.faults:
        return replace(
            specimen, record=replace(specimen.record, findings=(*specimen.record.findings, finding))
        )
    return replace(specimen, faults=(*specimen.faults, finding))
