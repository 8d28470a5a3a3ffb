"""Which batches of an inbox are ready: those that have changed, and have then stopped changing."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from fibrelab.reading.folders.settings import find_lab_file
from fibrelab.reading.folders.source import find_batches
from fibrelab.reading.folders.strays import RECORD_SUFFIXES, is_note, suffix

_Fingerprint = frozenset[tuple[Path, int, int, int]]


@dataclass
class _Sighting:
    fingerprint: _Fingerprint
    due: float | None
    """When to take the batch; None once it has been taken."""


class Inbox:
    """It polls, because a network share does not report the changes that other machines make.

    Nothing is remembered across a restart. Every batch is then offered again, and the flow skips those that
    are done.
    """

    def __init__(
        self, folder: Path, settle_s: float, ignored: Path, clock: Callable[[], float] = time.monotonic
    ) -> None:
        """`ignored` is the folder of the reports, in case that lies in the inbox."""
        self._folder, self._settle_s, self._clock = folder.resolve(), settle_s, clock
        self._ignored = ignored.resolve()
        self._seen: dict[Path, _Sighting] = {}

    def ready(self) -> list[Path]:
        """Look at the inbox, and give the batches that have waited longest first."""
        start, seen = self._clock(), {}
        for batch in self._batches():
            # A file may be renamed while it is looked at. Its batch then starts to settle anew.
            with suppress(OSError):
                fingerprint, before = self._fingerprint(batch), self._seen.get(batch)
                if before and before.fingerprint == fingerprint:
                    seen[batch] = before
                elif fingerprint:
                    seen[batch] = _Sighting(fingerprint, self._clock() + self._settle_s)
        self._seen = seen
        due = {batch: each.due for batch, each in seen.items() if each.due is not None and each.due < start}
        return sorted(due, key=due.__getitem__)

    def done(self, batch: Path) -> None:
        self._seen[batch].due = None

    def postpone(self, batch: Path, seconds: float) -> None:
        self._seen[batch].due = self._clock() + seconds

    def _batches(self) -> list[Path]:
        with suppress(OSError):
            found = find_batches([self._folder])
            # Where there is no batch, the search gives the inbox itself.
            if found != [self._folder] or any(map(_may_be_input, self._folder.iterdir())):
                return found
        return []

    def _fingerprint(self, batch: Path) -> _Fingerprint:
        own = [path for path in batch.rglob("*") if not path.is_relative_to(self._ignored) and path.is_file()]
        lab = find_lab_file(batch) if own else None
        found = {path: path.stat() for path in [*own, *filter(None, [lab])]}
        # Copying can keep the size and the time of modification, but not that of the last change of status.
        return frozenset((path, at.st_size, at.st_mtime_ns, at.st_ctime_ns) for path, at in found.items())


def _may_be_input(path: Path) -> bool:
    return suffix(path.name) in RECORD_SUFFIXES and not is_note(path.name)
