"""What a run and a check both end with: rendering and storing. A fault in one stops no other."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from fibrelab.model.finding import FibrelabError, Finding, findings_of
from fibrelab.model.notation import listed
from fibrelab.model.results import Evaluation, Results
from fibrelab.reading.folders.source import load_source
from fibrelab.registry.location import is_url, locate
from fibrelab.registry.origins import Offer
from fibrelab.reporting.outputs import FILE_NAMES

if TYPE_CHECKING:
    from fibrelab.actions.registry import Registry
    from fibrelab.model.batch import Source
    from fibrelab.model.project import Project
    from fibrelab.registry.database import Database
    from fibrelab.registry.records import Stored


def checked_formats(formats: str | Iterable[str]) -> tuple[str, ...]:
    names = [name.strip().lower() for name in (formats.split(",") if isinstance(formats, str) else formats)]
    if unknown := [f'"{name}"' for name in names if name not in FILE_NAMES]:
        advice = f"Choose among {listed(FILE_NAMES)}."
        raise FibrelabError.of("usage", f"There is no format {listed(unknown)}.", advice)
    return tuple(names)


def rendered(
    render: Callable[[Sequence[str]], Mapping[str, bytes]], formats: Sequence[str]
) -> tuple[Mapping[str, bytes], tuple[Finding, ...]]:
    """Where a report cannot be made, the JSON is still given."""
    try:
        return render(formats), ()
    except Exception as fault:
        return render(["json"] if "json" in formats else []), findings_of(fault)


def _exists(location: str) -> bool:
    return is_url(location) or Path(location).exists()


class Kept(NamedTuple):
    stored: Stored
    registry: str
    cautions: tuple[Finding, ...]
    later: Evaluation | None = None
    """The revision that stands, where the page or the API has revised the folder's."""
    project: Project | None = None


class Registries(ExitStack):
    """Opens each registry once, when it is first needed. Folders may name different ones in their lab.toml."""

    def __init__(self, given: str | Path | None, *, replace: bool = False) -> None:
        super().__init__()
        self._given, self._replace = given, replace
        self._cautioned: set[str] = set()
        self._open: dict[str, Registry | FibrelabError] = {}
        self._evaluated: dict[str, Mapping[tuple[str, str], tuple[str, int]]] = {}
        self._unchanged: dict[Path, Stored] = {}

    def evaluated_before(self, folder: Path) -> Evaluation | None:
        """What this very version of the program stored for the very same files and settings, without curves."""
        with suppress(Exception):  # Evaluating or storing says why, and stops no other batch.
            location = locate(self._given, folder)
            if location not in self._evaluated:
                self._evaluated[location] = self._by_input(self.of(folder)) if _exists(location) else {}
            if known := self._evaluated[location]:
                source = load_source(folder)
                if not source.unread and (key := known.get((source.name, source.sha256))):
                    return Evaluation(self._results(folder, source, *key), {}, source)
        return None

    def _results(self, folder: Path, source: Source, batch_id: str, revision: int) -> Results:
        """Where they still stand, and could settle no refusal, there is nothing to store either."""
        from fibrelab.actions.registry import database_of
        from fibrelab.registry import batches, refusals

        with database_of(self.of(folder)).reading() as connection:
            latest = batches.as_it_stands(connection, batch_id)
            if latest.revision == revision and not refusals.any_open(connection, batch_id, source):
                self._unchanged[folder] = latest
            return batches.results(connection, batch_id, revision)

    @staticmethod
    def _by_input(registry: Registry) -> Mapping[tuple[str, str], tuple[str, int]]:
        from fibrelab.actions.registry import database_of
        from fibrelab.registry import batches

        with database_of(registry).reading() as connection:
            return batches.by_input(connection)

    def store(self, evaluation: Evaluation, folder: Path) -> Kept:
        registry = self.of(folder)
        stored = self._unchanged.pop(folder, None) or registry.store(evaluation, replace=self._replace)
        later = project = None
        # Both need SciPy, which is slow to import.
        if stored.overtaken:
            from fibrelab.actions.reevaluate import with_curves

            key = stored.batch_id, stored.revision
            later = with_curves(registry.results(*key), registry.source(*key))[0]
        if (results := (later or evaluation).results).batch.purpose == "production":
            from fibrelab.actions.registry import database_of
            from fibrelab.actions.standing import project_of_batch

            project = project_of_batch(database_of(registry), results)
        return Kept(stored, registry.location, self.cautions(registry), later, project)

    def refuse(self, evaluation: Evaluation | None, folder: Path) -> None:
        """Let the projects know of a batch that was never offered: for its id, or since it has no evaluation."""
        from fibrelab.actions.refused import keep_unoffered, names_a_project
        from fibrelab.actions.registry import database_of
        from fibrelab.qa.outline import outline

        def at_the_end(database: Database, known: Evaluation) -> None:
            """So that no other folder of this run is taken for its correction."""
            with suppress(Exception):  # The batch's own fault has been told.
                keep_unoffered(database, known, Offer())

        known = evaluation or outline(load_source(folder))
        if known and (names_a_project(known.results) or _exists(locate(self._given, folder))):
            self.callback(at_the_end, database_of(self.of(folder)), known)

    def cautions(self, registry: Registry) -> tuple[Finding, ...]:
        """Once for each registry."""
        first = registry.location not in self._cautioned
        self._cautioned.add(registry.location)
        return registry.cautions if first else ()

    def of(self, folder: Path) -> Registry:
        from fibrelab.actions.registry import Registry

        if (location := locate(self._given, folder)) not in self._open:
            try:
                self._open[location] = self.enter_context(Registry(location, create=True))
            except FibrelabError as fault:
                self._open[location] = fault
        if isinstance(registry := self._open[location], FibrelabError):
            raise registry
        return registry
