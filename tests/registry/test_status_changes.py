"""A program that polls for approvals misses none, and gets none twice."""

import shutil
import threading
from datetime import UTC, datetime, timedelta, timezone

import pytest

from fibrelab.actions import approve as approval
from fibrelab.actions.registry import Registry, database_of
from fibrelab.model.finding import FibrelabError
from fibrelab.registry import ledger
from stored_batches import evaluation

NOON = datetime(2026, 3, 1, 12, 0, 0, 700_000, tzinfo=UTC)
HISTORY = ["M@1 approved", "M@1 superseded", "M@2 approved", "N@1 approved", "M@2 withdrawn"]


@pytest.fixture
def clock(monkeypatch):
    class Clock:
        time = NOON

        @classmethod
        def now(cls, _):
            return cls.time

    monkeypatch.setattr(ledger, "datetime", Clock)
    return Clock


@pytest.fixture
def drafts(registry, clock):
    for batch, mix in (("A", "M"), ("B", "M"), ("C", "N")):
        registry.store(evaluation(batch, mix))
    return registry


@pytest.fixture
def busy(drafts):
    """Every step falls within one second."""
    for ref in ("M@1", "M@2", "N@1"):
        drafts.approve(ref, by="Engineer")
    drafts.withdraw("M@2", by="Manager", reason="Wrong fibres")
    return drafts


def named(page):
    return [f"{each.mix}@{each.version} {each.status}" for each in page.changes]


def test_pages_of_any_size_give_each_step_once_and_keep_an_approval_whole(busy):
    for limit in range(1, 7):
        pages = [busy.status_changes(since=NOON, limit=limit)]
        while pages[-1].more:
            pages.append(busy.status_changes(after=pages[-1].cursor, limit=limit))
        assert [name for page in pages for name in named(page)] == HISTORY
        assert all(page.changes and page.changes[-1].status != "superseded" for page in pages)
        assert max(len(page.changes) for page in pages) <= limit + 1
        assert busy.status_changes(after=pages[-1].cursor).changes == []
    last = pages[-1].changes[-1]
    assert (last.by, last.reason, last.at) == ("Manager", "Wrong fibres", NOON.replace(microsecond=0))


def test_a_time_includes_its_own_second_in_any_zone(busy):
    singapore = NOON.astimezone(timezone(timedelta(hours=8)))
    for since in (singapore, "2026-03-01T12:00:00.9Z", "2026-03-01T07:00-05:00", "2026-03-01T20:00:00 08:00"):
        assert named(busy.status_changes(since=since)) == HISTORY
    for since in ("2026-03-01T12:00:01Z", "2026-03-01T07:00:01-05:00"):
        assert busy.status_changes(since=since).changes == []


def test_a_writer_whose_clock_is_behind_is_not_missed(drafts, clock):
    drafts.approve("M@1", by="Engineer")
    cursor = drafts.status_changes(since=NOON).cursor
    clock.time = NOON - timedelta(hours=1)
    drafts.approve("N@1", by="Engineer")
    assert named(drafts.status_changes(after=cursor)) == ["N@1 approved"]
    assert named(drafts.status_changes(since=NOON)) == ["M@1 approved", "N@1 approved"]


def test_a_step_that_is_being_written_during_a_poll_comes_with_the_next(drafts):
    seen = []
    with ledger.new_entry(database_of(drafts), "withdraw") as entry:
        approval.withdraw(entry, "M@1", "Manager", "Wrong fibres")
        poll = threading.Thread(target=lambda: seen.append(drafts.status_changes(since="2026-03-02T00:00Z")))
        poll.start()
        poll.join()
    assert seen[0].changes == []
    assert named(drafts.status_changes(after=seen[0].cursor)) == ["M@1 withdrawn"]


def test_the_cursor_of_an_empty_registry_serves_later(registry):
    cursor = registry.status_changes().cursor
    registry.store(evaluation())
    registry.approve("M@1", by="Engineer")
    assert named(registry.status_changes(after=cursor)) == ["M@1 approved"]


def test_a_cursor_from_after_a_restored_backup_is_refused(drafts, tmp_path):
    early = drafts.status_changes().cursor
    drafts.backup(tmp_path / "backup.db")
    drafts.approve("M@1", by="Engineer")
    late = drafts.status_changes().cursor
    with Registry(tmp_path / "backup.db") as restored:
        restored.approve("N@1", by="Engineer")
        assert named(restored.status_changes(after=early)) == ["N@1 approved"]
        with pytest.raises(FibrelabError, match="a backup has been restored"):
            restored.status_changes(after=late)


def test_what_could_miss_a_step_is_refused(registry):
    for asked, said in (
        ({"since": "2026-03-01"}, "zone"),
        ({"since": "2026-03-01 08:00"}, "zone"),
        ({"since": NOON.replace(tzinfo=None)}, "zone"),
        ({"since": "0001-01-01T00:00+08:00"}, "zone"),
        ({"since": ""}, "zone"),
        ({"after": ""}, "no cursor"),
        ({"after": "17"}, "no cursor"),
        ({"since": NOON, "after": "0"}, "after alone"),
        ({"limit": 0}, "1 or more"),
    ):
        with pytest.raises(FibrelabError, match=said):
            registry.status_changes(**asked)


def test_the_steps_of_release_1_0_0_are_found_by_their_time(root, tmp_path):
    shutil.copy(root / "tests" / "compatibility" / "1.0.0" / "registry.db", tmp_path / "old.db")
    with Registry(tmp_path / "old.db") as old:
        steps = [step for each in old.materials() for step in each.history if step.status != "draft"]
        times = sorted(step.at for step in steps)
        assert [each.at for each in old.status_changes(since=times[0]).changes] == times
        assert old.status_changes(since=times[-1] + timedelta(seconds=1)).changes == []
