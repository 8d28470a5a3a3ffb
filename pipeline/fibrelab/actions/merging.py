"""A project's folder beside what the page and the API have entered, sheet by sheet. Neither undoes the other."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple, TypeVar

from sqlalchemy import Connection

from fibrelab.actions.changes import changes, flat
from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError, Finding, error, info
from fibrelab.model.notation import listed
from fibrelab.qa.project import PROJECT_FILE, SHEET_STEMS, project_of
from fibrelab.qa.sheets import KINDS, Kind, rows_in
from fibrelab.reading.folders.strays import is_sheet
from fibrelab.registry import projects
from fibrelab.registry.origins import CONFLICT, REVISED_ELSEWHERE, Origin

_T = TypeVar("_T")
_Part = Kind | str
"""A sheet in any format, the settings, or the laboratory's details and logo, which the page only passes on."""
_Item = frozenset[tuple[str, str]] | tuple[str, str]
"""The cells of a row, a setting with its value, or a file with its hash."""
_OF_VERDICTS = ("specification.", "acceptance.", "initial_batches", PROJECT_FILE)
_LABORATORY = "laboratory"
_PARTS: tuple[_Part, ...] = (PROJECT_FILE, *KINDS, _LABORATORY)
_MADE = {"page": "on the page", "api": "through the API"}


@dataclass(frozen=True)
class Merged:
    source: Source
    """Where the two sides conflict, it has the folder's files."""
    changed_pours: frozenset[str] | None
    """Those that the folder tells otherwise than it did, and than the registry does. None where that may be any."""
    conflicts: tuple[Finding, ...]
    remarks: tuple[Finding, ...]


class _Version(NamedTuple):
    """Of one part, with the revision that brought it."""

    revision: int
    origin: Origin
    hashes: Mapping[str, str]


def merged(connection: Connection, project_id: str, given: Source, replacing: bool) -> Merged:
    """With `replacing`, a file that has been saved anew stands as it is, or no entry could ever be taken back."""
    history = projects.file_history(connection, project_id)
    source_of = cache(partial(projects.source, connection, project_id))
    latest = source_of(history[-1][0]) if history else given
    source, conflicts, kept, changed = given, [], [], list[str | None]()
    for part in _PARTS if history else ():
        versions = [_Version(0, "folder", {})]
        for revision, origin, hashes in history:
            if (own := _only(part, hashes)) != versions[-1].hashes:
                versions.append(_Version(revision, origin, own))
        sides = _Sides(part, versions, given, lambda at: source_of(at) if at else Source(given.name, {}))
        if sides.is_unchanged() or (not replacing and sides.undoes_an_entry() and sides.brings_nothing()):
            source = _with(part, source, latest)
            kept += [sides] * (_only(part, given.file_hashes) != versions[-1].hashes)
        else:
            changed += sides.changed_pours()
            conflicts += [sides.conflict(project_id)] if sides.undoes_an_entry() else []
    pours = None if None in changed else frozenset(filter(None, changed))
    return Merged(source, pours, tuple(conflicts), tuple(each.remark(project_id) for each in kept))


class _Sides:
    """One part, as the registry has had it and as the folder now gives it."""

    def __init__(
        self, part: _Part, versions: Sequence[_Version], given: Source, source_of: Callable[[int], Source]
    ) -> None:
        self._part, self._versions, self._given, self._source_of = part, versions, given, source_of
        start = max(at for at, each in enumerate(versions) if each.origin == "folder")
        self._since = versions[start:]
        """From the one that the folder gave last."""
        self._items = cache(lambda revision: _items(part, source_of(revision)))

    @property
    def base(self) -> Source:
        return self._source_of(self._since[0].revision)

    @property
    def latest(self) -> Source:
        return self._source_of(self._since[-1].revision)

    def is_unchanged(self) -> bool:
        """A copy of what the page has made of it since is no change either."""
        return any(each.hashes == _only(self._part, self._given.file_hashes) for each in self._since)

    def undoes_an_entry(self) -> bool:
        """Also one that a folder has taken over since: another copy of that folder may never have had it."""
        steps = [(old, new) for old, new in pairwise(self._versions) if new.origin != "folder"]
        if not steps or self._part == _LABORATORY:
            return False
        lost = self._items(self._since[-1].revision) - _items(self._part, self._given)
        return bool(lost) and any(
            lost & (self._items(new.revision) - self._items(old.revision)) for old, new in reversed(steps)
        )

    def brings_nothing(self) -> bool:
        """Whether each of the folder's changes has been made on the page too."""
        return not self._changes()

    def changed_pours(self) -> Iterator[str | None]:
        """With None for a rule, for a row without a pour, and for a file that cannot be read."""
        for item in self._changes() if self._part != _LABORATORY else ():
            if isinstance(item, frozenset):
                yield dict(item).get("pour") or None
            elif self._part != PROJECT_FILE or item[0].startswith(_OF_VERDICTS):
                yield None

    def _changes(self) -> frozenset[_Item]:
        """What the folder adds that the registry has not had, and takes away that the registry still has."""
        given, since = _items(self._part, self._given), [self._items(each.revision) for each in self._since]
        return given.difference(*since) | (since[0] - given) & since[-1]

    def remark(self, project_id: str) -> Finding:
        statement = (
            f"Project {project_id} has entries in {listed(self._versions[-1].hashes)} that were made "
            f"{self._made} and that the folder lacks. They stand."
        )
        if self.is_unchanged():
            return info(REVISED_ELSEWHERE, statement)
        return info(
            REVISED_ELSEWHERE, statement, f"{self._name} has been saved anew, so --replace would drop them."
        )

    def conflict(self, project_id: str) -> Finding:
        base, latest, given = (
            Source(each.name, _only(self._part, each.files)) for each in (self.base, self.latest, self._given)
        )
        revision = self._since[0].revision
        since = f" since revision {revision}" * bool(revision)
        sides = {self._made: changes(base, latest), "in the folder": changes(base, given)}
        if not revision and self._part == PROJECT_FILE:
            sides = {"in the folder": changes(latest, given)}
        told = "".join(
            f" Changed {side}{since}: {listed(each, most=12)}." for side, each in sides.items() if each
        )
        return error(
            CONFLICT,
            f"Project {project_id} was not stored, because the folder's {self._name} would undo what was entered "
            f"{self._made}.{told}",
            f"Put {listed(self._versions[-1].hashes)} from `fibrelab qa files {project_id} --out DIR` in its place, "
            "make your changes there, and check again. To change or drop an entry itself, run with --replace, which "
            "takes this file as it is.",
        )

    @property
    def _name(self) -> str:
        return listed(_only(self._part, self._given.files) or self._versions[-1].hashes)

    @property
    def _made(self) -> str:
        entered = self._since[1:] or [each for each in self._versions if each.origin != "folder"]
        return " or ".join(dict.fromkeys(_MADE[each.origin] for each in entered))


def _part_of(name: str) -> _Part:
    sheets = (kind for kind, stem in zip(KINDS, SHEET_STEMS, strict=True) if is_sheet(name, stem))
    return name if name == PROJECT_FILE else next(sheets, _LABORATORY)


def _only(part: _Part, by_name: Mapping[str, _T]) -> dict[str, _T]:
    return {name: each for name, each in by_name.items() if _part_of(name) == part}


def _with(part: _Part, source: Source, giver: Source) -> Source:
    others = {name: data for name, data in source.files.items() if _part_of(name) != part}
    return replace(source, files=others | _only(part, giver.files))


def _items(part: _Part, source: Source) -> frozenset[_Item]:
    """Its rows or settings by what they mean, since the page writes a file anew. Else its files as they are."""
    if not (hashes := _only(part, source.file_hashes)):
        return frozenset()
    with suppress(FibrelabError):
        if isinstance(part, Kind):
            return frozenset(frozenset(row.items()) for row in rows_in(source.files, part).values())
        if part == PROJECT_FILE:
            settings = project_of(Source(source.name, _only(part, source.files))).model_dump(exclude={"id"})
            return frozenset((key, repr(value)) for key, value in flat(settings))
    return frozenset(hashes.items())
