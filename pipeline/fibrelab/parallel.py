"""Spreading independent jobs over processes, in order and in bounded memory."""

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
from typing import TypeVar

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
    return _start_method() == "fork"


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
    with _pool(1) as pool:
        pool.submit(ahead)
        job = first()
        with suppress(BrokenProcessPool):
            result = pool.submit(second, job)
            meanwhile()
            return job, result.result()
    return job, second(job)


def _pool(workers: int) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(workers, multiprocessing.get_context(_start_method()), _start_worker)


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
                pool = pool or _pool(workers)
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


def _start_method() -> str:
    """A fork saves importing everything anew. It is sound only on Linux, and with no other thread holding a lock."""
    threads = Path("/proc/self/task")
    return "fork" if threads.is_dir() and len(list(threads.iterdir())) == 1 else "spawn"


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
