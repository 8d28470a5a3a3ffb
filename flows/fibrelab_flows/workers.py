"""Where batches are evaluated and rendered: in a thread, in local processes or on a Dask cluster."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

from prefect.task_runners import ProcessPoolTaskRunner, TaskRunner, ThreadPoolTaskRunner

from fibrelab.actions.run import Prepared
from fibrelab.model.batch import Source
from fibrelab.model.finding import UnavailableError, error, missing_extra
from fibrelab.parallel import cores, follow_parent
from fibrelab.version import VERSION
from fibrelab_flows.options import Options
from fibrelab_flows.tasks import prepare

MIN_AHEAD = 16
_AHEAD_PER_WORKER = 4
_MIN_REPORTS_TO_SPREAD = 8
"""Under this, and for JSON alone, importing Prefect in each process takes longer than it saves."""
_DASK_PATIENCE_S = 15


@dataclass(frozen=True)
class Workers:
    runner: TaskRunner[Any]
    count: int
    formats: list[str]

    @property
    def ahead(self) -> int:
        """How many batches to have under way: enough to keep all busy, and no more in memory."""
        return max(MIN_AHEAD, _AHEAD_PER_WORKER * self.count)

    def start(self, source: Source) -> Callable[[], Prepared]:
        """Hand a batch out, and give the function that waits for it."""
        try:
            future = self.runner.submit(prepare, {"source": source, "formats": self.formats})
        except Exception as fault:
            return partial(self._recover, source, fault)

        def wait() -> Prepared:
            try:
                return _of_this_program(future.result())
            except Exception as fault:
                return self._recover(source, fault)

        return wait

    def _recover(self, source: Source, fault: Exception) -> Prepared:
        if isinstance(fault, BrokenProcessPool):
            return prepare(source, self.formats)
        cause = f"{type(fault).__name__}: {str(fault).partition(chr(10))[0]}"
        advice = (
            "Check that the scheduler and its workers run, have fibrelab and enough memory, and reach the "
            "Prefect server. Then run again."
        )
        lost = error("worker-lost", f"No worker finished this batch ({cause}).", advice)
        return Prepared(None, findings=(lost,))


def _of_this_program(prepared: Prepared) -> Prepared:
    if prepared.evaluation and (version := prepared.evaluation.results.program_version) != VERSION:
        text = f"A worker has fibrelab {version}, and this is {VERSION}."
        return Prepared(None, findings=(error("worker-version", text, "Install the same on every machine."),))
    return prepared


@contextmanager
def started(options: Options, batches: int) -> Iterator[Workers]:
    if options.dask:
        with _cluster(options.dask) as (runner, count):
            yield Workers(runner, count, options.formats)
        return
    pays = batches >= _MIN_REPORTS_TO_SPREAD and set(options.formats) != {"json"}
    count = min(options.jobs or (cores() if pays else 1), batches)
    local = ProcessPoolTaskRunner(count, initializer=follow_parent) if count > 1 else ThreadPoolTaskRunner(1)
    with local:
        yield Workers(local, count, options.formats)


@contextmanager
def _cluster(address: str) -> Iterator[tuple[TaskRunner[Any], int]]:
    try:
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        raise missing_extra("dask", "--dask") from None

    with DaskTaskRunner(address=address, client_kwargs={"timeout": _DASK_PATIENCE_S}) as runner:
        try:
            threads = sum(runner.client.nthreads().values())
        except (OSError, ValueError) as fault:
            raise UnavailableError.of(
                "dask-unavailable",
                f"No Dask scheduler answers at {address} ({fault}).",
                "Start it with `dask scheduler`, and give the address that it prints.",
            ) from None
        if not threads:
            logging.getLogger(__name__).info("Waiting for a worker. Start one: dask worker %s", address)
        yield runner, threads
