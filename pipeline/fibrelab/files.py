"""Writing files whole or not at all, under names that every system accepts."""

import csv
import errno
import hashlib
import io
import ntpath
import os
import re
import socket
import sys
import time
import unicodedata
import uuid
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

_UNSAFE = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f]')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\..*)?", re.IGNORECASE)
_LONGEST_NAME_BYTES = 100
_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r")
_PARTIAL = re.compile(r"\.(?:([0-9a-f]{8})-([0-9]{1,9})-)?[0-9a-f]+\.partial(-journal|-writer|-last-writer)?")
_LEFT_OVER_AFTER_S = 600
"""A partial file that has not grown for so long has no writer any more."""
_LASTING_FAULTS = (errno.EPERM, errno.ENOENT, errno.EISDIR, errno.ELOOP, errno.ENAMETOOLONG, errno.EROFS)
_HELD_OPEN = (32, 33)
"""Windows's numbers for a file that another program holds."""


def safe_name(text: str) -> str:
    """One path component for a user's text. A changed name gains a hash, so two texts never share one."""
    name = _UNSAFE.sub("_", text).strip(". ")
    name = name.encode(errors="replace")[:_LONGEST_NAME_BYTES].decode(errors="ignore")
    if _WINDOWS_DEVICE.fullmatch(name):
        name = f"_{name}"
    return name if name and name == text else _marked(name or "_", text)


def windows_refuses(name: str) -> bool:
    return bool(_UNSAFE.search(name) or _WINDOWS_DEVICE.fullmatch(name)) or name != name.rstrip(". ")


def _marked(name: str, text: str) -> str:
    return f"{name}-{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:8]}"


def folder_for(text: str, parent: Path) -> Path:
    """Its own, also where another's name differs only in case, which Windows and macOS do not tell apart."""

    def folded(name: str) -> str:
        return unicodedata.normalize("NFC", name).casefold()

    name = safe_name(text)
    try:
        there = os.listdir(at_any_length(parent))  # noqa: PTH208
    except OSError:
        there = []
    if name not in there and (_marked(name, text) in there or folded(name) in map(folded, there)):
        name = _marked(name, text)
    return parent / name


def at_any_length(path: Path) -> Path:
    """Windows refuses a path of over 260 characters unless it is written in a special way."""
    return Path(extended_for_windows(str(path))) if sys.platform == "win32" else path


def extended_for_windows(path: str) -> str:
    whole = ntpath.abspath(path)
    if whole.startswith(("\\\\?\\", "\\\\.\\")):
        return whole
    return f"\\\\?\\UNC{whole[1:]}" if whole.startswith("\\\\") else f"\\\\?\\{whole}"


def may_pass(fault: OSError) -> bool:
    """Whether another try may succeed. On Windows, a file that another program holds reads as forbidden."""
    if fault.errno == errno.EACCES:
        return sys.platform == "win32" or getattr(fault, "winerror", None) in _HELD_OPEN
    return fault.errno not in _LASTING_FAULTS


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """An apostrophe stands before any text that a spreadsheet would run as a formula."""
    stream = io.StringIO()
    csv.writer(stream).writerows(
        [f"'{cell}" if isinstance(cell, str) and cell.startswith(_STARTS_A_FORMULA) else cell for cell in row]
        for row in rows
    )
    return stream.getvalue()


def has_ended(process: int) -> bool:
    """Of one on this machine. On Windows it is not known, since the signal that asks would end the process."""
    if sys.platform != "win32":
        with suppress(PermissionError, OverflowError):
            try:
                os.kill(process, 0)
            except ProcessLookupError:
                return True
    return False


def _machine() -> str:
    return hashlib.sha256(socket.gethostname().encode(errors="replace")).hexdigest()[:8]


def partial_beside(path: Path) -> Path:
    """Its name tells who writes it."""
    return path.with_name(f".{_machine()}-{os.getpid()}-{uuid.uuid4().hex[:8]}.partial")


def clear_partials(folder: Path) -> None:
    """Those that an interrupted program left behind."""
    with suppress(OSError):
        for path in at_any_length(folder).iterdir():
            if named := _PARTIAL.fullmatch(path.name):
                machine, process, _ = named.groups()
                gone = machine is None or (machine == _machine() and has_ended(int(process)))
                with suppress(OSError):
                    if gone or time.time() - path.stat().st_mtime > _LEFT_OVER_AFTER_S:
                        path.unlink()


def write_whole(path: Path, content: bytes, mode: int | None = None) -> None:
    """Write beside the target and rename, so that an interruption leaves the old file or the new one."""
    target = at_any_length(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    clear_partials(path.parent)
    partial = partial_beside(target)
    try:
        with partial.open("wb") as stream:
            if mode is not None:
                partial.chmod(mode)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(target)
    except OSError as fault:
        raise OSError(fault.errno, fault.strerror, str(path)) from fault
    finally:
        partial.unlink(missing_ok=True)
