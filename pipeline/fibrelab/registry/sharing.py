"""An SQLite file that several machines can reach. A share may not pass on file locks, so nothing here uses them."""

import os
import random
import re
import socket
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fibrelab.files import has_ended, may_pass, partial_beside
from fibrelab.model.finding import FibrelabError, Finding, UnavailableError, warning

ABANDONED_AFTER_S = 300
"""A writer that has not finished by then is taken to have vanished."""

_PATIENCE_WITH_ANOTHER_MACHINE_S = 5.0
_TIME_TO_SIGN_S = 5.0
"""Between making the writer's file and writing the name into it."""
_TIME_TO_SYNC_S = 900
_MOUNTS = Path("/proc/self/mounts")
_REMOTE_DRIVE = 4
_NETWORK = re.compile(
    r"nfs\d?|cifs|smb\w*|afs|afpfs|9p|ceph|lustre|gpfs|davfs|webdav|vboxsf|drvfs"
    r"|fuse\.(sshfs|rclone|s3fs|gcsfuse|glusterfs|gvfsd-fuse|vmhgfs-fuse)"
)
_SYNCED = re.compile(
    r"(onedrive|dropbox|google ?drive|nextcloud|owncloud|icloud ?drive|synology ?drive|seafile)( ?[-(].*)?"
    r"|my drive|shared drives|box sync|mobile documents|cloudstorage",
    re.IGNORECASE,
)
_ONE_MACHINE = "Let one machine write, with `fibrelab serve` for the others, or use PostgreSQL."


def cautions(path: Path) -> tuple[Finding, ...]:
    if _is_synced(path):
        place = "in a synced folder, which loses one machine's work when two write before it has caught up"
    elif _is_on_a_network(path):
        place = "on a network share, where a lost connection can damage it"
    else:
        return ()
    return (warning("registry-shared", f"The registry {path} lies {place}.", _ONE_MACHINE),)


def _is_synced(path: Path) -> bool:
    return any(_SYNCED.fullmatch(folder.name) for folder in path.parents)


def _is_on_a_network(path: Path) -> bool:
    if sys.platform == "win32":
        import ctypes

        return bool(ctypes.windll.kernel32.GetDriveTypeW(path.anchor) == _REMOTE_DRIVE)
    try:
        lines = [line.split() for line in _MOUNTS.read_text(errors="surrogateescape").splitlines()]
    except OSError:
        return path.is_relative_to("/Volumes")  # Where macOS mounts its shares.
    systems = {Path(folder.replace(r"\040", " ")): system for _, folder, system, *_ in lines}
    return bool(_NETWORK.fullmatch(next((systems[each] for each in path.parents if each in systems), "")))


@contextmanager
def sole_writer(path: Path, patience_s: float) -> Iterator[Callable[[], None]]:
    """Hold a file beside the registry that only one writer can create, which every kind of share ensures.

    Gives a function that raises if the file has been taken away meanwhile.
    """
    held, machine = path.with_name(f"{path.name}-writer"), socket.gethostname()
    signature = f"{machine}\n{os.getpid()}\n{uuid.uuid4().hex}"
    began = time.monotonic()
    while not _created(held, signature):
        theirs = _read(held)
        holder = theirs.partition("\n")[0] or machine
        waited = time.monotonic() - began
        if _is_abandoned(held, theirs, machine) and _read(held) == theirs:
            with suppress(OSError):
                held.unlink()
                continue
        if waited > (patience_s if holder == machine else min(patience_s, _PATIENCE_WITH_ANOTHER_MACHINE_S)):
            raise _in_use(path, holder, machine)
        time.sleep(random.uniform(0.002, 0.02))

    def confirm() -> None:
        if (theirs := _read(held)) != signature:
            raise _in_use(path, theirs.partition("\n")[0] or machine, machine)

    try:
        if _is_synced(path):
            _wait_for_the_sync(path, machine)
        yield confirm
    finally:
        with suppress(OSError, UnavailableError):
            confirm()
            held.unlink()


def _created(held: Path, signature: str) -> bool:
    try:
        with held.open("x", encoding="utf-8") as stream:
            stream.write(signature)
    except FileExistsError:
        return False
    except OSError as fault:
        statement = f"Nothing can be written beside the registry, in {held.parent} ({fault.strerror})."
        if may_pass(fault) or not held.parent.exists():
            raise UnavailableError.of("registry-unavailable", statement, "Try again in a moment.") from None
        raise FibrelabError.of("registry-failed", statement, "Check your permissions.") from None
    return True


def _read(file: Path) -> str:
    try:
        return file.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""


def _is_abandoned(held: Path, signature: str, machine: str) -> bool:
    holder, process, *_ = (*signature.split("\n"), "")
    if holder == machine and process.isdecimal() and has_ended(int(process)):
        return True
    return _age_s(held) > (ABANDONED_AFTER_S if signature else _TIME_TO_SIGN_S)


def _age_s(file: Path) -> float:
    """By the share's own clock, since those of two machines may be hours apart."""
    probe = partial_beside(file)
    try:
        probe.touch()
        return probe.stat().st_mtime - file.stat().st_mtime
    except FileNotFoundError:
        return 0.0
    finally:
        probe.unlink(missing_ok=True)


def _wait_for_the_sync(path: Path, machine: str) -> None:
    """Each machine has its own copy of a synced folder, so one takes over only after the other has long been idle."""
    note = path.with_name(f"{path.name}-last-writer")
    if (last := _read(note)) not in ("", machine) and _age_s(note) < _TIME_TO_SYNC_S:
        raise UnavailableError.of(
            "registry-in-use",
            f"The machine {last} wrote to the registry {path} within the last {_TIME_TO_SYNC_S // 60} minutes, and "
            "its work may not have been synced yet. Nothing was changed.",
            _ONE_MACHINE,
        )
    note.write_text(machine, encoding="utf-8")


def _in_use(path: Path, holder: str, machine: str) -> UnavailableError:
    if holder == machine:
        statement = f"The registry {path} is busy with another writer."
        return UnavailableError.of("registry-unavailable", statement, "Try again in a moment.")
    statement = f"The machine {holder} is writing to the registry {path}. Nothing was changed."
    return UnavailableError.of(
        "registry-in-use", statement, f"Try again when it has finished. {_ONE_MACHINE}"
    )
