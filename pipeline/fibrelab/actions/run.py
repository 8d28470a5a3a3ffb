"""Running batches: evaluate, store, report."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from fibrelab.actions.delivery import Kept, Registries, checked_formats, rendered
from fibrelab.actions.writing import Written, write_files
from fibrelab.files import folder_for
from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError, Finding, error, findings_of
from fibrelab.model.notation import listed
from fibrelab.model.results import Evaluation, Results
from fibrelab.parallel import cores, handed_on, in_order, starts_cheaply
from fibrelab.reading.folders.source import find_batches, load_source
from fibrelab.registry.origins import CONFLICT
from fibrelab.reporting.outputs import FILE_NAMES, render

if TYPE_CHECKING:
    from pandas import DataFrame

    from fibrelab.actions.registry import Registry
    from fibrelab.qa.control import Control
    from fibrelab.registry.records import Stored

_Input = TypeVar("_Input")
_STORING = ("actions.registry",)
_REPORTING = ("reporting.batch.report", "reporting.batch.sheets", "reporting.html", "reporting.pdf")
_MIN_BATCHES_TO_SPREAD = {"json": 30, "reports": 3}
"""Under these, starting workers anew takes longer than it saves."""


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
    control: Control | None = None
    """Of a production batch: its beams against the limits of its project, if those are known."""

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
    formats: Sequence[str] = ()


def evaluate(
    folder: str | PathLike[str] | Source | DataFrame,
    *,
    curves: Mapping[str, DataFrame] | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Results:
    """The results of one batch, whose beams keep their curves. Nothing is written or stored.

    In place of a folder it takes `Registry.source`, or a DataFrame with the specimen sheet's columns. With that go
    `curves`, by specimen, and `settings`, with the tables and keys of batch.toml.
    """
    if not isinstance(folder, str | PathLike | Source):
        evaluation = _evaluate_frames(
            folder, {} if curves is None else curves, {} if settings is None else settings
        )
    elif curves is None and settings is None:
        evaluation = evaluate_source(folder if isinstance(folder, Source) else load_source(Path(folder)))
    else:
        advice = "Leave them out, or give the specimen sheet as a DataFrame."
        raise FibrelabError.of("usage", "A folder has its own curves and settings.", advice)
    results, kind = evaluation.results, evaluation.results.batch.kind
    beams = tuple(beam._with_curve(evaluation.curves.get(beam.id), kind) for beam in results.specimens)
    return results.model_copy(update={"specimens": beams})


def _evaluate_frames(sheet: object, curves: object, settings: object) -> Evaluation:
    """A script would pass over the warning that a folder gets for an assumed unit, or for a beam given twice."""
    from fibrelab.reading.folders.frames import source_of

    evaluation = evaluate_source(source_of(sheet, curves, settings))
    files, typed = (
        evaluation.source.files,
        [each for each in evaluation.results.specimens if each.read_from == "typed"],
    )
    if both := [beam.id for beam in typed if f"{beam.id}.csv" in files]:
        advice = "Drop the strengths from the sheet, or leave the curve out."
        raise FibrelabError.of("usage", f"Both a curve and strengths are given for {listed(both)}.", advice)
    unitless = [
        beam.id
        for beam in evaluation.results.specimens
        if any(each.code in ("unit-assumed", "unit-missing") for each in beam.findings)
    ]
    if unitless:
        raise FibrelabError.of(
            "unit-missing",
            f"The load or the gauge has no unit in the curve of {listed(unitless)}.",
            'Name the columns as load_kN and cmod_mm, or give load_unit and cmod_unit under "channels" in settings.',
        )
    return evaluation


def run(
    paths: str | Path | Iterable[str | Path],
    *,
    out: str | Path = "reports",
    registry: str | Path | None = None,
    store: bool = True,
    formats: Iterable[str] = tuple(FILE_NAMES),
    jobs: int = 1,
    replace: bool = False,
) -> list[Outcome]:
    """What `fibrelab run` does. A fault in one batch is in its outcome, and stops no other.

    `replace` lets a folder replace a revision that was made on the page or through the API.
    With more than one job, a script must call this under `if __name__ == "__main__":`.
    """
    folders = find_batches([paths] if isinstance(paths, str | Path) else paths)
    return list(
        process(
            folders, Path(out), checked_formats(formats), registry, store=store, jobs=jobs, replace=replace
        )
    )


def reevaluate_stored(registry: Registry, batch_id: str, by: str | None) -> Outcome:
    """As a run, but from the registry's own copy of the files. Nothing is written beside the registry."""
    try:
        stored = registry.reevaluate(batch_id, by=by)
    except Exception as fault:
        return Outcome(Path(batch_id), findings=findings_of(fault))
    return Outcome(
        Path(batch_id),
        registry.results(batch_id, stored.revision),
        (),
        stored,
        registry.location,
        stored.findings,
    )


def evaluate_source(source: Source) -> Evaluation:
    # SciPy is slow to import, and a process that only stores does without it.
    from fibrelab.evaluation import batch

    return batch.evaluate(source)


def _evaluate_folder(folder: Path) -> Evaluation:
    return evaluate_source(load_source(folder))


def write_results(results: Results, files: Mapping[str, bytes], out: Path) -> Written:
    """Into the batch's own folder under `out`."""
    record = files.get(FILE_NAMES["json"]) or results.model_dump_json(indent=2).encode() + b"\n"
    return write_files(files, folder_for(results.batch.id, out), FILE_NAMES, record)


def id_taken(batch_id: str, folder: Path, first: Path) -> Finding:
    return error(
        "batch-id-taken",
        f'{folder}: its id "{batch_id}" is also that of {first}, whose results it would replace.',
        "Give each batch its own id in batch.toml.",
    )


def deliver(
    folder: Path,
    prepared: Prepared,
    first_with_id: Callable[[str], Path],
    store: Callable[[Evaluation, Path], Kept] | None,
    write: Callable[[Results, Mapping[str, bytes]], Written],
    refuse: Callable[[Evaluation | None, Path], None],
) -> Outcome:
    """Store a prepared batch and write its files. The flows hand in their tasks as those two steps."""

    def refused(*findings: Finding) -> Outcome:
        if store:
            with suppress(Exception):  # The batch's own fault is the one to tell, and it stops no other.
                refuse(prepared.evaluation, folder)
        return Outcome(folder, findings=findings)

    if prepared.evaluation is None:
        return refused(*prepared.findings)
    results, findings, kept = prepared.evaluation.results, list[Finding](), None
    if (first := first_with_id(results.batch.id)) != folder:
        return refused(id_taken(results.batch.id, folder, first))
    try:
        if store:
            kept = store(prepared.evaluation, folder)
            findings += [*kept.stored.findings, *kept.cautions]
    except Exception as fault:
        findings += findings_of(fault)
        # The registry has something else under this id, whose reports must then not be replaced.
        if findings[-1].code in ("batch-id-taken", CONFLICT):
            return Outcome(folder, findings=tuple(findings))
    results, prepared, control = _as_it_stands(prepared.evaluation, prepared, kept, folder)
    try:
        files, of_files = write(results, prepared.files)
    except Exception as fault:
        files, of_files = (), list(findings_of(fault))
    stored, registry = (kept.stored, kept.registry) if kept else (None, None)
    return Outcome(
        folder, results, files, stored, registry, (*prepared.findings, *findings, *of_files), control
    )


def _as_it_stands(
    own: Evaluation, prepared: Prepared, kept: Kept | None, folder: Path
) -> tuple[Results, Prepared, Control | None]:
    """Rendered again where a worker could not know what to show: a later revision, or a project's limits."""
    later = kept.later if kept else None
    results, project, control = (later or own).results, None, None
    if results.batch.purpose == "production":
        from fibrelab.qa.control import control_of
        from fibrelab.qa.folder import project_above

        project = (kept and kept.project) or project_above(folder)
        control = control_of(results, project)
    if later or (project and set(prepared.formats) - {"json"}):
        prepared = prepare(
            lambda source: replace(later or evaluate_source(source), project=project),
            render,
            prepared.formats,
            own.source,
        )
    return results, prepared, control


def process(
    folders: Sequence[Path],
    out: Path,
    formats: Sequence[str],
    registry: str | Path | None,
    *,
    store: bool,
    jobs: int | None,
    replace: bool = False,
) -> Iterator[Outcome]:
    """Workers evaluate and render. This process alone stores and writes, in the order given."""
    needs_curves = not set(formats) <= {"json"}
    if jobs is None:
        enough = 1 if starts_cheaply() else _MIN_BATCHES_TO_SPREAD["reports" if needs_curves else "json"]
        jobs = cores() if len(folders) >= enough else 1
    taken: dict[str, Path] = {}
    with Registries(registry, replace=replace) as registries:

        def known(folder: Path) -> Prepared | None:
            stored = registries.evaluated_before(folder) if store and not needs_curves else None
            return prepare(lambda same: same, render, formats, stored) if stored else None

        results: Iterable[Prepared]
        ready_to_store = partial(_import, _STORING * store)
        if needs_curves and len(folders) == 1 and jobs > 1:
            results = [_in_two_processes(folders[0], formats, ready_to_store)]
        else:
            work = partial(prepare, _evaluate_folder, render, formats)
            results = in_order(work, folders, jobs, known=known, meanwhile=ready_to_store if store else None)
        for folder, prepared in zip(folders, results, strict=True):
            storing = registries.store if store else None
            writing = partial(write_results, out=out)
            yield deliver(
                folder, prepared, partial(claim, taken, folder), storing, writing, registries.refuse
            )


def _in_two_processes(folder: Path, formats: Sequence[str], meanwhile: Callable[[], object]) -> Prepared:
    """One batch is mostly imports. So a worker loads what rendering needs while this process evaluates."""
    try:
        evaluation, made = handed_on(
            partial(_evaluate_folder, folder),
            partial(_rendered, formats),
            ahead=partial(_import, _REPORTING),
            meanwhile=meanwhile,
        )
    except Exception as fault:
        return Prepared(None, findings=findings_of(fault))
    return Prepared(evaluation, *made, formats)


def _rendered(
    formats: Sequence[str], evaluation: Evaluation
) -> tuple[Mapping[str, bytes], tuple[Finding, ...]]:
    return rendered(partial(render, evaluation), formats)


def _import(modules: Iterable[str]) -> None:
    for name in modules:
        with suppress(ImportError, MemoryError):  # The step that needs it says why.
            import_module(f"fibrelab.{name}")


def claim(taken: dict[str, Path], folder: Path, batch_id: str) -> Path:
    """The first folder with this id."""
    return taken.setdefault(batch_id, folder)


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
    files, findings = rendered(partial(rendering, evaluation), formats)
    return Prepared(Evaluation(evaluation.results, {}, evaluation.source), files, findings, formats)
