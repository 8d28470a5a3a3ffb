"""Processes for evaluating and drawing, so that the one which answers requests stays free."""

import multiprocessing
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from importlib import import_module
from typing import ParamSpec, TypeVar

from fibrelab.model.finding import UnavailableError
from fibrelab.parallel import follow_parent

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

MAXIMUM_WAITING = 50
_AGAIN = "Try again in a moment."
_PROCESSES = 4
"""Whatever the cores: the system then shares them out, and a short job need not wait for a long one."""


class Workers:
    """A process starts when a job first needs it."""

    def __init__(self) -> None:
        self._pool = _new_pool()
        self._places = threading.BoundedSemaphore(MAXIMUM_WAITING)
        self._renewing = threading.Lock()

    def warm_up(self) -> None:
        """So that the first user does not wait for the imports."""
        self._pool.submit(_import_all)

    def run(
        self, job: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Result:
        if not self._places.acquire(blocking=False):
            raise UnavailableError.of("server-busy", "The server has too much work waiting.", _AGAIN)
        pool = self._pool
        try:
            return pool.submit(job, *args, **kwargs).result()
        except BrokenProcessPool:
            with self._renewing:
                if self._pool is pool:
                    self._pool = _new_pool()
            statement = "The work was cut short, perhaps because memory ran out."
            raise UnavailableError.of("worker-lost", statement, _AGAIN) from None
        finally:
            self._places.release()

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)


def _new_pool() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(_PROCESSES, multiprocessing.get_context("spawn"), initializer=follow_parent)


def _import_all() -> None:
    for name in ("web.jobs", "web.project_jobs", "validation.schemas", "reporting.batch.report"):
        import_module(f"fibrelab.{name}")
