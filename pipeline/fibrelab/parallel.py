"""Spreading independent jobs over processes, in order and in bounded memory."""

from __future__ import annotations

import atexit
import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from multiprocessing.connection import Connection
    from multiprocessing.context import ForkContext, SpawnContext

Job = TypeVar("Job")
Result = TypeVar("Result")

_AHEAD_PER_WORKER = 4
_MAX_WORKERS = 61
"""Windows allows no more."""


def collect_garbage_less_often() -> None:
    """For a process of fibrelab's own. Python's default spends a fifth of a short run on scanning imported modules."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def starts_cheaply() -> bool:
    """A fork saves importing everything anew. It is sound only on Linux, and with no other thread holding a lock."""
    threads = Path("/proc/self/task")
    return threads.is_dir() and len(list(threads.iterdir())) == 1


def in_order(
    work: Callable[[Job], Result],
    jobs: Sequence[Job],
    workers: int,
    *,
    known: Callable[[Job], Result | None] = lambda _: None,
    meanwhile: Callable[[], object] | None = None,
) -> Iterator[Result]:
    """No worker gets a job whose result is `known`. If a worker dies, this process does what is left.

    `meanwhile` is what this process can do while the workers start.
    """
    done = 0
    if workers > 1 and len(jobs) > 1:
        with suppress(BrokenProcessPool):
            for result in _pooled(work, jobs, min(workers, len(jobs), _MAX_WORKERS), known, meanwhile):
                done += 1
                yield result
    for job in jobs[done:]:
        yield work(job) if (ready := known(job)) is None else ready


def handed_on(
    first: Callable[[], Job],
    second: Callable[[Job], Result],
    *,
    ahead: Callable[[], object],
    meanwhile: Callable[[], object],
) -> tuple[Job, Result]:
    """Two steps of one job, each slow to get ready for. This process does the first, and a worker the second.

    The worker does `ahead` during the first step, and this process does `meanwhile` during the second. If the
    worker dies, this process does its step too.
    """
    # A pool would start two threads here, whose address space a record at the reader's limits needs.
    context = _context()
    ours, theirs = context.Pipe()
    worker = context.Process(target=_take_over, args=(theirs, ahead, second), daemon=True)
    worker.start()
    theirs.close()
    try:
        job = first()
        with suppress(OSError, EOFError, MemoryError):
            ours.send(job)
            meanwhile()
            return job, ours.recv()
        return job, second(job)
    finally:
        worker.kill()
        worker.join()
        ours.close()


def _take_over(pipe: Connection, ahead: Callable[[], object], step: Callable[[Any], object]) -> None:
    _start_worker()
    with suppress(Exception):  # The parent then does the step, and tells of its fault.
        ahead()
        pipe.send(step(pipe.recv()))


def _pooled(
    work: Callable[[Job], Result],
    jobs: Sequence[Job],
    workers: int,
    known: Callable[[Job], Result | None],
    meanwhile: Callable[[], object] | None,
) -> Iterator[Result]:
    pool: ProcessPoolExecutor | None = None
    waiting: deque[Future[Result]] = deque()
    try:
        for number, job in enumerate(jobs, 1):
            if (result := known(job)) is None:
                pool = pool or ProcessPoolExecutor(workers, _context(), _start_worker)
                waiting.append(pool.submit(work, job))
            else:
                waiting.append(Future())
                waiting[-1].set_result(result)
            while len(waiting) > (_AHEAD_PER_WORKER * workers if number < len(jobs) else 0):
                if meanwhile:
                    meanwhile()
                    meanwhile = None
                yield waiting.popleft().result()
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)


def _context() -> ForkContext | SpawnContext:
    return multiprocessing.get_context("fork") if starts_cheaply() else multiprocessing.get_context("spawn")


def _start_worker() -> None:
    collect_garbage_less_often()
    follow_parent()


def follow_parent() -> None:
    """The parent alone answers Ctrl+C, and a worker does not outlive it."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
