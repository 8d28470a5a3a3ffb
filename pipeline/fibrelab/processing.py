"""Evaluate, store, report: the one path that the command, the page and the flows share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from fibrelab.files import safe_name, write_whole
from fibrelab.model.finding import FibrelabError, Finding, error, findings_of, warning
from fibrelab.model.notation import listed
from fibrelab.model.results import Evaluation, Results
from fibrelab.parallel import cores, in_order
from fibrelab.reading.source import find_batches, load_source
from fibrelab.registry.location import locate
from fibrelab.reporting.outputs import FILE_NAMES, render

if TYPE_CHECKING:
    from fibrelab.registry.api import Registry
    from fibrelab.registry.records import Stored

_Input = TypeVar("_Input")
_LEAST_BATCHES_TO_SPREAD = {"json": 30, "reports": 3}
"""Under these, starting workers takes longer than it saves."""


@dataclass(frozen=True)
class Outcome:
    """What became of one batch."""

    folder: Path
    results: Results | None = None
    """None where the batch could not be evaluated."""
    files: tuple[Path, ...] = ()
    stored: Stored | None = None
    registry: str | None = None
    """Where it is stored, without any password."""
    findings: tuple[Finding, ...] = ()
    """About the run. Those about the beams are in the results."""

    @property
    def complete(self) -> bool:
        """Whether every beam was evaluated, and all was stored and written."""
        failed = any(finding.severity == "error" for finding in self.findings)
        return self.results is not None and self.results.complete and not failed


@dataclass(frozen=True)
class Prepared:
    evaluation: Evaluation | None
    files: Mapping[str, bytes] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()


def evaluate(folder: str | Path) -> Results:
    """The results of one batch. Nothing is written or stored."""
    return evaluate_folder(Path(folder)).results


def run(
    paths: str | Path | Iterable[str | Path],
    *,
    out: str | Path = "reports",
    registry: str | Path | None = None,
    store: bool = True,
    formats: Iterable[str] = tuple(FILE_NAMES),
    jobs: int = 1,
) -> list[Outcome]:
    """What `fibrelab run` does. A fault in one batch is in its outcome, and stops no other.

    With more than one job, a script must call this under `if __name__ == "__main__":`.
    """
    folders = find_batches([paths] if isinstance(paths, str | Path) else paths)
    return list(process(folders, Path(out), checked_formats(formats), registry, store=store, jobs=jobs))


def checked_formats(formats: str | Iterable[str]) -> tuple[str, ...]:
    names = [name.strip().lower() for name in (formats.split(",") if isinstance(formats, str) else formats)]
    if unknown := [f'"{name}"' for name in names if name not in FILE_NAMES]:
        raise FibrelabError.of(
            "usage", f"There is no format {listed(unknown)}. Choose out of {listed(FILE_NAMES)}."
        )
    return tuple(names)


def evaluate_folder(folder: Path) -> Evaluation:
    # SciPy is slow to import, and a process that only stores does without it.
    from fibrelab import evaluation

    return evaluation.evaluate(load_source(folder))


def write_files(
    results: Results, files: Mapping[str, bytes], out: Path
) -> tuple[tuple[Path, ...], list[Finding]]:
    """Into the batch's own folder under `out`. A file that cannot be written stops no other."""
    folder = out / safe_name(results.batch.id)
    stale = [name for name in FILE_NAMES.values() if name not in files and (folder / name).is_file()]
    before = folder / FILE_NAMES["json"]
    unchanged = stale and before.is_file() and results.batch.input_sha256.encode() in before.read_bytes()
    written: list[Path] = []
    findings: list[Finding] = []
    for name, content in files.items():
        try:
            write_whole(folder / name, content)
            written.append(folder / name)
        except OSError as fault:
            findings += findings_of(fault)
    if stale and not unchanged:
        text = (
            f"{folder}: {listed(stale)} may show earlier input. Run again with every format, or delete them."
        )
        findings.append(warning("output-stale", text))
    return tuple(written), findings


def id_taken(batch_id: str, folder: Path, first: Path) -> Finding:
    return error(
        "batch-id-taken",
        f'{folder}: its id "{batch_id}" is also that of {first}, whose results it would replace. Give each batch '
        "its own id in batch.toml.",
    )


def is_refused(outcome: Outcome) -> bool:
    """The registry knows the id as another batch's, whose reports must then not be replaced."""
    return any(finding.code == "batch-id-taken" for finding in outcome.findings)


def process(
    folders: Sequence[Path],
    out: Path,
    formats: Sequence[str],
    registry: str | Path | None,
    *,
    store: bool,
    jobs: int | None,
) -> Iterator[Outcome]:
    """Workers evaluate and render. This process alone stores and writes, in the order given."""
    if jobs is None:
        enough = _LEAST_BATCHES_TO_SPREAD["json" if set(formats) <= {"json"} else "reports"]
        jobs = cores() if len(folders) >= enough else 1
    first_with_id: dict[str, Path] = {}
    with ExitStack() as closing:
        registries = _Registries(registry, closing) if store else None
        for folder, prepared in zip(
            folders, in_order(partial(prepare, evaluate_folder, render, formats), folders, jobs), strict=True
        ):
            if prepared.evaluation is None:
                yield Outcome(folder, findings=prepared.findings)
                continue
            results = prepared.evaluation.results
            # In any letter case, since Windows would give both one folder.
            if (first := first_with_id.setdefault(results.batch.id.casefold(), folder)) != folder:
                yield Outcome(folder, findings=(id_taken(results.batch.id, folder, first),))
                continue
            outcome = (
                registries.store(folder, prepared.evaluation) if registries else Outcome(folder, results)
            )
            if is_refused(outcome):
                yield replace(outcome, results=None)
                continue
            files, findings = write_files(results, prepared.files, out)
            yield replace(outcome, files=files, findings=(*prepared.findings, *outcome.findings, *findings))


def prepare(
    evaluating: Callable[[_Input], Evaluation],
    rendering: Callable[[Evaluation, Sequence[str]], Mapping[str, bytes]],
    formats: Sequence[str],
    given: _Input,
) -> Prepared:
    """A worker's share of a batch. The flows hand in their tasks as the two steps."""
    try:
        evaluation = evaluating(given)
    except Exception as fault:
        return Prepared(None, findings=findings_of(fault))
    without_curves = replace(evaluation, curves={})
    try:
        return Prepared(without_curves, rendering(evaluation, formats))
    except Exception as fault:
        return Prepared(without_curves, render(evaluation, {"json"} & set(formats)), findings_of(fault))


class _Registries:
    """Opens each registry once, when a batch first needs it. Batches may name different ones in their lab.toml."""

    def __init__(self, given: str | Path | None, closing: ExitStack) -> None:
        self._given, self._closing = given, closing
        self._open: dict[str, Registry | FibrelabError] = {}

    def store(self, folder: Path, evaluation: Evaluation) -> Outcome:
        try:
            registry = self._at(locate(self._given, folder))
            return Outcome(
                folder, evaluation.results, stored=registry.store(evaluation), registry=registry.location
            )
        except Exception as fault:
            return Outcome(folder, evaluation.results, findings=findings_of(fault))

    def _at(self, location: str) -> Registry:
        from fibrelab.registry.api import Registry

        if location not in self._open:
            try:
                self._open[location] = self._closing.enter_context(Registry(location, create=True))
            except FibrelabError as fault:
                self._open[location] = fault
        if isinstance(registry := self._open[location], FibrelabError):
            raise registry
        return registry
