import errno
import os
import subprocess
import sys
import time

import pytest

from fibrelab import files


@pytest.mark.parametrize("name", ["nul .txt", "CONIN$", "conout$.log", "COM¹", "LPT1 ", "aux.tar.gz", "a."])
def test_no_name_is_one_that_windows_reserves(name):
    assert files.windows_refuses(name)
    assert not files.windows_refuses(files.safe_name(name))


@pytest.mark.parametrize(
    ("path", "extended"),
    [
        (r"C:\lab\..\reports/B1", r"\\?\C:\reports\B1"),
        (r"\\server\share\B1", r"\\?\UNC\server\share\B1"),
        (r"\\?\C:\B1", r"\\?\C:\B1"),
    ],
)
def test_a_path_is_written_as_windows_takes_it_at_any_length(path, extended):
    assert files.extended_for_windows(path) == extended


def test_names_that_differ_only_in_case_keep_their_own_folders(tmp_path):
    ids = ["Träger", "TRÄGER", "Tra\u0308ger", "träger"]
    folders = []
    for each in ids:
        folders.append(files.folder_for(each, tmp_path))
        folders[-1].mkdir()
    assert folders[0].name == "Träger"
    assert len({each.name.casefold() for each in folders}) == 4
    folders[0].rmdir()
    assert [files.folder_for(each, tmp_path) for each in ids[1:]] == folders[1:]


def test_left_over_partial_files_are_cleared_and_those_under_way_are_not(tmp_path):
    leave = "import sys, pathlib, fibrelab.files as f; f.partial_beside(pathlib.Path(sys.argv[1])).touch()"
    subprocess.run([sys.executable, "-c", leave, tmp_path / "x"], check=True)
    under_way, old = files.partial_beside(tmp_path / "x"), tmp_path / ".00000000-1-ab.partial"
    kept = [under_way, tmp_path / ".00000000-1-cd.partial", tmp_path / "notes.partial"]
    for path in (*kept, old, tmp_path / f".{'a' * 32}.partial"):
        path.touch()
    os.utime(old, (time.time() - 601,) * 2)
    files.write_whole(tmp_path / "x", b"")
    assert set(tmp_path.iterdir()) == {*kept, tmp_path / "x"}


def test_a_file_that_another_program_holds_may_be_free_later(monkeypatch):
    forbidden = PermissionError(errno.EACCES, "Permission denied")
    assert not files.may_pass(forbidden)
    monkeypatch.setattr(sys, "platform", "win32")
    assert files.may_pass(forbidden)
    assert not files.may_pass(FileNotFoundError(errno.ENOENT, "No such file"))
