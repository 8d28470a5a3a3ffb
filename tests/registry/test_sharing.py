import os
import shutil
import socket
import time

import pytest

from fibrelab.actions.registry import Registry
from fibrelab.model.finding import UnavailableError
from fibrelab.registry import database, sharing
from stored_batches import evaluation, refused


@pytest.fixture
def shared_file(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "PATIENCE_S", 0.05)
    with Registry(tmp_path / "registry.db", create=True) as registry:
        yield registry


def test_a_second_machine_is_refused_by_name_while_the_first_writes(shared_file, tmp_path, monkeypatch):
    with Registry(tmp_path / "registry.db") as other:
        monkeypatch.setattr(socket, "gethostname", lambda: "bench")
        with shared_file._database.writing():
            monkeypatch.setattr(socket, "gethostname", lambda: "office")
            with refused("registry-in-use", saying="The machine bench is writing") as caught:
                other.store(evaluation())
            assert isinstance(caught.value, UnavailableError)
            assert other.count_batches() == 0
        assert other.store(evaluation()).new
    assert [path.name for path in tmp_path.iterdir()] == ["registry.db"]


def test_a_machine_that_vanished_holds_the_registry_for_five_minutes(shared_file, tmp_path):
    held = tmp_path / "registry.db-writer"
    held.write_text("bench\n4711\nabc")
    with refused("registry-in-use"):
        shared_file.store(evaluation())
    os.utime(held, (time.time() - 301,) * 2)
    assert shared_file.store(evaluation()).new


def test_a_writer_that_was_given_up_for_lost_does_not_commit(shared_file, tmp_path):
    shared_file.store(evaluation())

    def slowly(issue):
        (tmp_path / "registry.db-writer").write_text("office\n4711\nabc")
        return {"report.pdf": b"%PDF"}

    with refused("registry-in-use", saying="office"):
        shared_file.store_report("B1", by="Manager", render=slowly)
    assert shared_file.reports() == []


@pytest.mark.parametrize(
    ("folder", "system", "said"),
    [
        ("OneDrive - Example Ltd/lab", "ext4", "synced folder"),
        ("Dropbox", "ext4", "synced folder"),
        ("our share/lab", "cifs", "network share"),
        ("our share", "nfs4", "network share"),
        ("our share", "ext4", None),
        ("dropboxes", "ext4", None),
    ],
)
def test_a_run_warns_once_of_where_the_registry_lies(cli, root, tmp_path, monkeypatch, folder, system, said):
    mounts = tmp_path / "mounts"
    mounts.write_text(f"/dev/a / ext4 rw 0 0\nserver:/x {tmp_path}/our\\040share {system} rw 0 0\n")
    monkeypatch.setattr(sharing, "_MOUNTS", mounts)
    batches = [shutil.copytree(root / "raw_data" / name, name) for name in ("example-3-1", "example-3-2")]
    ended = cli("run", *batches, "--registry", f"{folder}/registry.db", "--formats", "json", "--json")
    cautions = [each["message"] for batch in ended.json["batches"] for each in batch["findings"]]
    assert (ended.status, [said in each for each in cautions]) == (0, [True] if said else [])


def test_in_a_synced_folder_another_machine_takes_over_only_after_a_pause(tmp_path, monkeypatch):
    with Registry(tmp_path / "Nextcloud" / "registry.db", create=True) as registry:
        registry.store(evaluation("B1"))
        monkeypatch.setattr(socket, "gethostname", lambda: "another machine")
        with refused("registry-in-use", saying="may not have been synced yet"):
            registry.store(evaluation("B2"))
        os.utime(tmp_path / "Nextcloud" / "registry.db-last-writer", (time.time() - 901,) * 2)
        assert registry.store(evaluation("B2")).new


@pytest.mark.parametrize("put_in_place", [os.replace, shutil.copyfile])
def test_an_open_registry_notices_that_its_file_was_replaced(shared_file, tmp_path, put_in_place):
    """Both files have had as many writes, so SQLite's own count of changes does not tell them apart."""
    shared_file.store(evaluation())
    shared_file.approve("M@1", by="Engineer")
    shutil.copyfile(tmp_path / "registry.db", tmp_path / "other.db")
    with Registry(tmp_path / "other.db") as other:
        other.withdraw("M", by="Engineer", reason="Wrong fibre")
    shared_file.store(evaluation("B2", mix="N"))
    assert shared_file.material("M").status == "approved"
    put_in_place(tmp_path / "other.db", tmp_path / "registry.db")
    with refused("not-found", saying="was withdrawn"):
        shared_file.material("M")


def test_an_older_registry_is_read_as_it_is_and_migrated_by_the_first_write(shared_file, tmp_path, root):
    old = root / "tests/compatibility/1.0.0/registry.db"
    shutil.copyfile(old, tmp_path / "registry.db")
    assert shared_file.verify().intact
    assert [len(each) for each in (shared_file.batches(), shared_file.reports(), shared_file.projects())] == [
        1
    ] * 3
    assert shared_file.backup(tmp_path / "copy.db").intact
    assert (tmp_path / "registry.db").read_bytes() == old.read_bytes()
    assert shared_file.store(evaluation()).new
    assert shared_file.verify().intact
