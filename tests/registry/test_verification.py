import sqlite3
from contextlib import suppress
from dataclasses import replace

import pytest

from fibrelab.actions.registry import Registry
from fibrelab.evaluation.batch import evaluate
from fibrelab.model.finding import FibrelabError
from fibrelab.reading.folders.source import load_source
from fibrelab.registry.tables import metadata
from stored_batches import evaluation, outsider, refused, tamper


def faults(verification):
    assert verification.intact == (not verification.findings)
    return {finding.code for finding in verification.findings}


def test_the_database_itself_refuses_every_change(filled, location):
    with outsider(location) as connection:
        for table in metadata.tables:
            statements = [f"UPDATE {table} SET entry = entry", f"DELETE FROM {table}"]
            if isinstance(connection, sqlite3.Connection):
                statements.append(f"INSERT OR REPLACE INTO {table} SELECT * FROM {table}")
            else:
                statements.append(f"TRUNCATE {table} CASCADE")
            for statement in statements:
                with pytest.raises(connection.Error, match="only adds rows"):
                    connection.execute(statement)
    verification = filled.verify()
    assert (faults(verification), verification.entries, verification.files) == (set(), 5, 9)


def test_the_chain_covers_every_column_of_every_table(filled, location):
    """Each edit is undone, so that each is the only fault."""
    for table in metadata.sorted_tables:
        for column in table.columns:
            name, kind = column.name, column.type.python_type
            edits = {
                str: (f"{name} || 'x'", f"substr({name}, 1, length({name}) - 1)"),
                int: (f"{name} + 100", f"{name} - 100"),
                float: (f"{name} * 2", f"{name} / 2"),
                bool: (f"NOT {name}", f"NOT {name}"),
            }
            with outsider(location) as connection:
                (filled_cells,) = connection.execute(f"SELECT count({name}) FROM {table}").fetchone()
            if kind is bytes:
                continue
            edit, undo = edits[kind] if filled_cells else ("'1'", "NULL")
            tamper(location, table.name, f"UPDATE {table} SET {name} = {edit}")
            assert "chain-broken" in faults(filled.verify()), column
            tamper(location, table.name, f"UPDATE {table} SET {name} = {undo}")
    assert filled.verify().intact


@pytest.mark.parametrize("table", ["steps", "verdicts", "chunks", "ledger"])
def test_removed_rows_are_found(filled, location, table):
    tamper(location, table, f"DELETE FROM {table} WHERE entry < 5")
    assert "chain-broken" in faults(filled.verify())


@pytest.mark.parametrize("entry", [5, 6])
def test_an_approval_added_from_outside_is_found(filled, location, entry):
    with outsider(location) as connection:
        connection.execute(f"INSERT INTO steps VALUES ('M', 2, 'approved', {entry}, 'X', '2026-01-01', NULL)")
    assert faults(filled.verify()) == {"chain-broken"}


def test_a_damaged_file_is_named_and_never_served(filled, location):
    tamper(location, "chunks", "UPDATE chunks SET content = 'other' WHERE entry = 5")
    verification = filled.verify()
    assert faults(verification) == {"chain-broken", "file-damaged"}
    assert "0.csv of batch B2, revision 1," in verification.findings[1].message
    with refused("registry-damaged"):
        filled.source("B2")


def test_an_unreadable_record_is_refused_in_words(filled, location):
    tamper(location, "versions", "UPDATE versions SET material_json = '{'")
    with refused("registry-damaged", saying="M@1"):
        filled.material("M")


def test_a_head_kept_elsewhere_shows_that_the_end_was_cut_off(filled, location):
    head = filled.verify().head_sha256
    filled.store(evaluation("B3"))
    assert filled.verify(head_sha256=head.upper()).intact
    for table in metadata.tables:
        tamper(location, table, f"DELETE FROM {table} WHERE entry >= 5")
    assert faults(filled.verify(head_sha256=head)) == {"head-missing"}


def test_evaluating_again_finds_results_that_the_raw_files_do_not_give(registry, root):
    real = evaluate(load_source(root / "raw_data" / "example-3-2"))
    registry.store(real)
    assert faults(registry.verify(reevaluate=True)) == set()
    first, *others = real.results.specimens
    beams = (first.model_copy(update={"f_R3_MPa": 9.5}), *others)
    registry.store(replace(real, results=real.results.model_copy(update={"specimens": beams})))
    assert registry.verify().intact
    verification = registry.verify(reevaluate=True)
    assert (faults(verification), verification.reevaluated) == ({"results-differ"}, 2)
    assert "Beam B01: f_R3 from 9.5 to " in verification.findings[0].message


def test_a_lost_trigger_is_found_and_a_backup_has_it_again(filled, location, tmp_path):
    with outsider(location) as connection:
        postgres = "://" in location
        connection.execute(
            "ALTER TABLE steps DISABLE TRIGGER USER" if postgres else "DROP TRIGGER steps_no_delete"
        )
    assert faults(filled.verify()) == {"guard-missing"}
    assert filled.backup(tmp_path / "copy.db").intact


def test_a_backup_is_the_same_registry_in_either_database(filled, tmp_path, new_database):
    for target in (tmp_path / "new folder" / "copy #1?.db", new_database()):
        assert filled.backup(target) == filled.verify()
        with refused("target-exists"):
            filled.backup(target)
        with Registry(target) as copy:
            assert copy.versions("M") == filled.versions("M")
            assert copy.source("B1") == filled.source("B1")
            copy.store(evaluation("B3"))
            assert copy.verify().intact


def test_a_backup_of_a_damaged_registry_says_so(filled, location, tmp_path):
    tamper(location, "steps", "UPDATE steps SET taken_by = 'Someone else'")
    assert faults(filled.backup(tmp_path / "copy.db")) == {"chain-broken"}


def test_a_damaged_index_is_found_though_every_row_matches_its_hash(filled, location):
    """The index misses the row of a withdrawal, as after a write that was torn."""
    with outsider(location) as connection:
        if "://" in location:
            connection.execute("CREATE EXTENSION amcheck")
            assert filled.verify().intact
            switch = "UPDATE pg_index SET indisready = %s WHERE indexrelid = 'steps_by_status'::regclass"
            states = [False], [True]
        else:
            connection.execute("PRAGMA writable_schema = ON")
            switch = "UPDATE sqlite_master SET sql = ? WHERE name = 'steps_by_status'"
            (whole,) = connection.execute(
                "SELECT sql FROM sqlite_master WHERE name = 'steps_by_status'"
            ).fetchone()
            states = [f"{whole} WHERE status <> 'withdrawn'"], [whole]
        connection.execute(switch, states[0])
        filled.withdraw("M", by="Engineer", reason="Wrong fibre")
        connection.execute(switch, states[1])
    assert faults(filled.verify()) == {"registry-damaged"}


def test_no_file_is_called_intact_that_the_database_calls_damaged(tmp_path):
    with Registry(tmp_path / "whole.db", create=True) as registry:
        for n in range(12):
            registry.store(evaluation(f"B{n}"))
    whole, damaged = (tmp_path / "whole.db").read_bytes(), 0
    for page in range(4096, len(whole), 4096):
        for place in (3, 4090):
            copy = bytearray(whole)
            copy[page + place] ^= 0x21
            (tmp_path / "copy.db").write_bytes(copy)
            with outsider(tmp_path / "copy.db") as connection, suppress(sqlite3.Error, UnicodeError):
                if connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]:
                    continue
            damaged += 1
            with suppress(FibrelabError), Registry(tmp_path / "copy.db") as registry:
                assert not registry.verify().intact
    assert damaged > 23
