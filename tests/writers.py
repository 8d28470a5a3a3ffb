"""What the processes do that tests of the registry start, and kill."""

import itertools
import os
import signal
import socket
import sqlite3
from contextlib import suppress

from sqlalchemy import Engine, event

from fibrelab.actions.registry import Registry
from fibrelab.model.finding import FibrelabError
from stored_batches import evaluation


def store_batches(location, ids, pipe=None):
    """Give the ids that this writer was the first to store."""
    new = []
    with Registry(location, create=True) as registry:
        for batch_id in ids:
            if registry.store(evaluation(batch_id, files={"long.bin": batch_id.encode() * 30_000})).new:
                new.append(batch_id)
            if pipe:
                pipe.send(batch_id)
    return new


def store_until_killed(location, with_batch, fatal_statement):
    statements = itertools.count(1)

    @event.listens_for(Engine, "after_cursor_execute")
    def die(*_):
        if next(statements) == fatal_statement:
            os.kill(os.getpid(), signal.SIGKILL)

    with Registry(location, create=True) as registry:
        if with_batch:
            # Larger than SQLite's cache, so that pages reach the file before the commit.
            registry.store(evaluation(files={"long.bin": b"0123456789" * 300_000}))


def as_a_machine_without_locks(name):
    """As on a share that does not pass on file locks."""
    connect = sqlite3.connect
    sqlite3.connect = lambda file, **how: connect(f"{file}&nolock=1" if how.get("uri") else file, **how)
    socket.gethostname = lambda: name


def store_without_locks(location, machine, ids):
    """Give the ids that were reported as stored. Each opens the registry anew, as each command does."""
    as_a_machine_without_locks(machine)
    stored = []
    for batch_id in ids:
        with suppress(FibrelabError):
            stored += store_batches(location, [batch_id])
    return stored
