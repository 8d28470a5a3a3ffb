"""The steps of one batch as Prefect tasks. A passing fault is retried; bad data is not."""

import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar, cast

from prefect import State, Task, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas import TaskRun
from prefect.utilities.annotations import quote

from fibrelab.actions import run
from fibrelab.actions.delivery import Kept, Registries
from fibrelab.actions.writing import Written
from fibrelab.model.batch import Source
from fibrelab.model.finding import UnavailableError
from fibrelab.model.results import Evaluation, Results
from fibrelab.reading.folders.source import load_source
from fibrelab.reporting.outputs import render

_Value = TypeVar("_Value")


def whole(value: _Value) -> _Value:
    """A task's argument that Prefect shall not search, value by value, for other tasks' results."""
    return cast(_Value, quote(value))


def _may_pass(_task: Task[..., Any], _run: TaskRun, state: State[Any]) -> bool:
    passing = isinstance(state.data, UnavailableError)
    if passing:
        logging.getLogger(__name__).info("Will try again: %s", state.data)
    return passing


# Prefect's cache cannot know of a report that was deleted or a registry that was restored; a receipt does.
step = task(cache_policy=NO_CACHE, persist_result=False)
retried_step = task(
    cache_policy=NO_CACHE,
    persist_result=False,
    retries=3,
    retry_delay_seconds=[1, 4, 15],
    retry_condition_fn=_may_pass,
)


@retried_step
def read(folder: Path, was_there: bool) -> Source:
    if was_there and not folder.exists():
        advice = "Check the share that holds it."
        raise UnavailableError.of("file-inaccessible", f"{folder} has gone since the run began.", advice)
    return load_source(folder)


@step
def evaluate(source: Source) -> Evaluation:
    return run.evaluate_source(source)


@step
def report(evaluation: Evaluation, formats: Sequence[str]) -> dict[str, bytes]:
    return render(evaluation, formats)


@step
def prepare(source: Source, formats: Sequence[str]) -> run.Prepared:
    """All that a worker does. It touches no file and no registry, so Dask may repeat it for one that died."""
    return run.prepare(
        lambda given: evaluate(whole(given)),
        lambda evaluation, wanted: report(whole(evaluation), wanted),
        formats,
        source,
    )


@retried_step
def register(evaluation: Evaluation, folder: Path, replace: bool) -> Kept:
    with Registries(None, replace=replace) as registries:
        return registries.store(evaluation, folder)


def refuse(evaluation: Evaluation | None, folder: Path) -> None:
    with Registries(None) as registries:
        registries.refuse(evaluation, folder)


@retried_step
def write(results: Results, files: Mapping[str, bytes], out: Path) -> Written:
    written, findings = run.write_results(results, files, out)
    if len(written) < len(files):
        raise UnavailableError(*findings)
    return written, findings
