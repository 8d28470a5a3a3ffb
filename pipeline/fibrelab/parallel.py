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


def in_order(work: Callable[[Job], Result], jobs: Sequence[Job], workers: int) -> Iterator[Result]:
    """If a worker dies, this process does what is left."""
    done = 0
    if (workers := min(workers, len(jobs), _MAX_WORKERS)) > 1:
        with suppress(BrokenProcessPool):
            for result in _pooled(work, jobs, workers):
                done += 1
                yield result
    yield from map(work, jobs[done:])


def _pooled(work: Callable[[Job], Result], jobs: Sequence[Job], workers: int) -> Iterator[Result]:
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context(_start_method()), _start_worker)
    waiting: deque[Future[Result]] = deque()
    try:
        for job in jobs:
            waiting.append(pool.submit(work, job))
            if len(waiting) > _AHEAD_PER_WORKER * workers:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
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
