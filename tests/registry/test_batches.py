import hashlib
import random
from dataclasses import replace

import pytest

from fibrelab.model.finding import error
from fibrelab.registry.contents import CHUNK_BYTES
from fibrelab.registry.unpacking import unpack
from stored_batches import evaluation, outsider, refused


def test_a_batch_comes_back_as_it_was_stored(registry):
    given = evaluation(test={"tested": "2026-03-30"})
    stored = registry.store(given, by="Technician")
    assert (stored.revision, stored.new, stored.version) == (1, True, 1)
    assert registry.results("B1") == given.results
    (summary,) = registry.batches()
    assert (summary.valid_beams, str(summary.tested), summary.stored_by) == (3, "2026-03-30", "Technician")
    assert (summary.input_sha256, summary.program_version) == (
        given.source.sha256,
        given.results.program_version,
    )


def test_raw_files_come_back_byte_for_byte(registry):
    files = {
        "empty.csv": b"",
        "Prüfung/试件 1.csv": bytes(range(256)),
        "one chunk.bin": b"x" * CHUNK_BYTES,
        "long.bin": random.Random(1).randbytes(2 * CHUNK_BYTES + 1),
    }
    given = evaluation(files=files)
    given = replace(given, source=replace(given.source, unread={"big": error("input-too-large", "Too big.")}))
    registry.store(given)
    assert registry.source("B1") == given.source


def test_the_same_input_adds_nothing_even_from_a_new_program(registry):
    registry.store(evaluation())
    before = registry.verify()
    for again in (evaluation(), evaluation(program_version="2.0.0")):
        stored = registry.store(again)
        assert (stored.revision, stored.new, stored.version) == (1, False, 1)
    assert registry.verify() == before


def test_changed_input_adds_a_revision_and_a_draft_and_keeps_the_old(registry):
    first, second = evaluation(), evaluation(files={"note.txt": b"new"})
    assert [registry.store(each).version for each in (first, second, first)] == [1, 2, 3]
    assert [each.revision for each in registry.revisions("B1")] == [1, 2, 3]
    assert registry.source("B1", 2).files == second.source.files
    assert registry.source("B1").files == first.source.files
    assert registry.count_batches() == 1


def test_other_results_from_the_same_input_add_a_revision(registry):
    registry.store(evaluation())
    assert registry.store(evaluation(ratio=0.9)).revision == 2


def test_a_file_is_kept_once(registry, location):
    registry.store(evaluation(files={"lab.toml": b"same"}))
    registry.store(evaluation("B2", files={"lab.toml": b"same", "copy": b"same"}))
    with outsider(location) as connection:
        query = f"SELECT count(*) FROM chunks WHERE sha256 = '{hashlib.sha256(b'same').hexdigest()}'"
        assert connection.execute(query).fetchone() == (1,)


@pytest.mark.parametrize("settings", [{"purpose": "production"}, {"kind": "third-point"}])
def test_only_initial_testing_of_notched_beams_makes_a_version(registry, settings):
    assert registry.store(evaluation(**settings)).version is None
    assert registry.materials() == []
    assert registry.count_batches() == 1


def test_batches_are_listed_last_first_by_mix_and_in_pages(registry):
    for batch, mix in (("a", "M"), ("b", "N"), ("c", "M")):
        registry.store(evaluation(batch, mix))
    assert [each.batch_id for each in registry.batches(mix_id="M")] == ["c", "a"]
    assert [each.batch_id for each in registry.batches(limit=1, offset=1)] == ["b"]
    assert registry.count_batches(mix_id="N") == 1
    with refused("value-invalid"):
        registry.batches(limit=-1)


def test_what_is_not_there_is_named(registry):
    registry.store(evaluation())
    with refused("not-found", saying='no batch "B9"'):
        registry.results("B9")
    with refused("not-found", saying="Its latest is 1"):
        registry.source("B1", 2)


def test_unpacked_files_stay_in_their_folder(tmp_path):
    names = ["a: b?.csv", "sub/c.csv", "../up.csv", "/root.csv", "C:drive.csv", "..\\back.csv"]
    paths = unpack({name: name.encode() for name in names}, tmp_path / "out")
    assert paths["sub/c.csv"] == tmp_path / "out" / "sub" / "c.csv"
    for name, path in paths.items():
        assert path.resolve().is_relative_to(tmp_path / "out")
        assert path.read_bytes() == name.encode()
    with refused("target-exists"):
        unpack({"new.csv": b""}, tmp_path / "out")
