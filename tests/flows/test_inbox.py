import os
import shutil

import pytest

from fibrelab_flows.inbox import Inbox


class Watched:
    def __init__(self, folder):
        self.folder, self.now = folder, 0
        self.inbox = Inbox(folder, 10, folder / "reports", clock=lambda: self.now)

    def write(self, name, text="load,cmod"):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text)

    def ready_after(self, seconds):
        self.now += seconds
        return [batch.name for batch in self.inbox.ready()]

    def take(self):
        assert self.ready_after(0) == []
        ready = self.ready_after(11)
        for name in ready:
            self.inbox.done(self.folder / name)
        return ready


@pytest.fixture
def watched(tmp_path):
    (tmp_path / "inbox").mkdir()
    return Watched((tmp_path / "inbox").resolve())


def test_a_batch_is_ready_once_its_files_have_stopped_changing(watched):
    watched.write("a/1.csv")
    assert watched.ready_after(0) == watched.ready_after(9) == []
    watched.write("a/2.csv")
    assert watched.ready_after(9) == watched.ready_after(9) == []
    assert watched.ready_after(2) == ["a"]


@pytest.mark.parametrize("changed", ["a/1.csv", "a/new.csv", "a/curves/3.csv", "lab.toml"])
def test_a_batch_is_taken_once_and_again_when_it_changes(watched, changed):
    watched.write("a/1.csv")
    watched.write("a/batch.toml", "")
    assert watched.take() == ["a"]
    assert watched.take() == []
    watched.write(changed, "# changed")
    assert watched.take() == ["a"]


def test_a_file_replaced_with_the_same_size_and_time_is_noticed(watched):
    watched.write("a/1.csv", "1,1")
    watched.take()
    before = (watched.folder / "a/1.csv").stat()
    while (watched.folder / "a/1.csv").stat().st_ctime_ns == before.st_ctime_ns:
        watched.write("a/1.csv", "2,2")
    os.utime(watched.folder / "a/1.csv", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert watched.take() == ["a"]


def test_a_change_while_a_batch_is_processed_is_not_lost(watched):
    watched.write("a/1.csv")
    watched.ready_after(0)
    assert watched.ready_after(11) == ["a"]
    watched.write("a/2.csv")
    watched.inbox.done(watched.folder / "a")
    assert watched.take() == ["a"]


def test_a_postponed_batch_comes_back_behind_the_others(watched):
    watched.write("a/1.csv")
    watched.write("b/1.csv")
    watched.ready_after(0)
    watched.inbox.postpone(watched.folder / "a", 60)
    assert watched.ready_after(11) == ["b"]
    assert watched.ready_after(50) == ["b", "a"]


def test_an_inbox_without_exports_offers_nothing(watched):
    assert watched.take() == []
    watched.write("lab.toml", "")
    watched.write("notes.docx")
    watched.write("reports/a/results.xlsx")
    assert watched.take() == []


def test_a_share_may_drop_out_and_come_back(watched, tmp_path):
    watched.write("a/1.csv")
    watched.ready_after(0)
    shutil.move(watched.folder, tmp_path / "away")
    assert watched.ready_after(11) == []
    shutil.move(tmp_path / "away", watched.folder)
    assert watched.take() == ["a"]
