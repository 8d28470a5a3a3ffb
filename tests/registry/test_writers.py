"""One transaction per batch: nothing is lost, doubled or half stored."""

import itertools
import multiprocessing
import os
import random
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from sqlalchemy import event

from fibrelab.actions.registry import Registry
from fibrelab.model.finding import FibrelabError
from stored_batches import evaluation, outsider
from writers import store_batches, store_until_killed, store_without_locks


@pytest.fixture(scope="module")
def processes():
    """A fork server imports once for all the writers, and hands none of them this process's connections."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(
        ["fibrelab.actions.registry", "fibrelab.evaluation.series", "psycopg", "pytest"]
    )
    return context


def test_a_writer_killed_at_any_statement_leaves_all_or_nothing(location, processes):
    """From the first look at an empty database, through making its tables, to the batch's commit."""
    kills = 0
    for made in (False, True):
        for statement in itertools.count(1, 1 if made else 9):
            writer = processes.Process(target=store_until_killed, args=(location, made, statement))
            writer.start()
            writer.join()
            if writer.exitcode == 0:
                break
            assert writer.exitcode == -signal.SIGKILL
            kills += 1
            if made:
                with Registry(location) as registry:
                    verification = registry.verify()
                    assert (verification.intact, verification.entries) == (True, 0)
    assert kills > 15
    with Registry(location) as registry:
        assert (registry.count_batches(), registry.count_materials(), registry.verify().intact) == (
            1,
            1,
            True,
        )


def test_a_writer_killed_in_full_flow_loses_nothing_that_it_reported(location, processes):
    ids = [f"B{n}" for n in range(400)]
    reported = set()
    for delay in (0.0, 0.001, 0.002, 0.003, 0.005, 0.008):
        ours, theirs = processes.Pipe()
        writer = processes.Process(target=store_batches, args=(location, ids[len(reported) :], theirs))
        writer.start()
        theirs.close()
        reported.add(ours.recv())
        writer.join(delay)
        writer.kill()
        writer.join()
        with pytest.raises(EOFError):
            while True:
                reported.add(ours.recv())
        with Registry(location) as registry:
            stored = registry.batches()
            assert reported <= {batch.batch_id for batch in stored}
            assert {batch.revision for batch in stored} == {1}
            assert registry.count_materials() == len(stored)
            assert registry.verify().intact


def test_a_write_that_fails_in_any_table_stores_nothing(filled, location):
    before = filled.verify()
    postgres = "://" in location
    failure = (
        "FOR EACH ROW EXECUTE FUNCTION fibrelab_refuse()"
        if postgres
        else "BEGIN SELECT RAISE(FAIL, 'no'); END"
    )
    with outsider(location) as connection:
        for table in ("versions", "steps", "revisions", "chunks", "batch_files", "ledger"):
            connection.execute(f"CREATE TRIGGER failing AFTER INSERT ON {table} {failure}")
            with pytest.raises(FibrelabError, match="Nothing was changed"):
                filled.store(evaluation("B3"))
            connection.execute(f"DROP TRIGGER failing ON {table}" if postgres else "DROP TRIGGER failing")
            assert filled.verify() == before
    assert filled.store(evaluation("B3")).version == 3


def test_a_full_disk_stores_nothing(tmp_path):
    large = evaluation("B2", files={"large.bin": os.urandom(500_000)})
    with Registry(tmp_path / "registry.db", create=True) as registry:
        registry.store(evaluation())
        before = registry.verify()
        event.listen(
            registry._database._writers, "connect", lambda raw, _: raw.execute("PRAGMA max_page_count = 100")
        )
        with pytest.raises(FibrelabError, match="full"):
            registry.store(large)
        assert registry.verify() == before
    with Registry(tmp_path / "registry.db") as registry:
        assert registry.store(large).new


def test_eight_writers_and_a_backup_at_once(location, processes, tmp_path):
    """All start on an empty database, and all bring the same batches besides their own."""
    common = [f"common {n}" for n in range(5)]
    work = [random.Random(n).sample([*common, *(f"own {n}.{k}" for k in range(5))], 10) for n in range(8)]
    with ProcessPoolExecutor(8, processes) as pool:
        running = [pool.submit(store_batches, location, ids) for ids in work]
        with Registry(location, create=True) as registry:
            for copy in itertools.count():
                assert registry.backup(tmp_path / f"copy {copy}.db").intact
                assert registry.verify().intact
                if all(future.done() for future in running):
                    break
            new = [batch for future in running for batch in future.result()]
            assert sorted(new) == sorted({batch for ids in work for batch in ids})
            assert sorted(batch.version for batch in registry.batches()) == list(range(1, 46))
            assert registry.verify().entries == 45


def test_of_eight_approvals_at_once_one_stands(filled):
    def approve(n):
        try:
            return filled.approve("M@2", by=f"Engineer {n}").status
        except FibrelabError as refusal:
            return refusal.findings[0].code

    with ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(approve, range(8))) == ["approved"] + ["status-conflict"] * 7


def test_two_machines_lose_nothing_on_a_share_that_passes_on_no_locks(processes, tmp_path):
    location = str(tmp_path / "registry.db")
    Registry(location, create=True).close()
    with ProcessPoolExecutor(2, processes) as pool:
        work = [
            pool.submit(store_without_locks, location, name, [f"{name} {n}" for n in range(60)])
            for name in ("bench", "office")
        ]
        reported = {batch_id for each in work for batch_id in each.result()}
    with Registry(location) as registry:
        assert {each.batch_id for each in registry.batches()} == reported
        assert len(reported) > 60
        assert registry.verify().intact
