"""Writing files whole or not at all, under names that every system accepts."""

import csv
import hashlib
import io
import os
import re
import uuid
from collections.abc import Iterable
from pathlib import Path

_UNSAFE = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f]')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_LONGEST_NAME_BYTES = 100
_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r")


def safe_name(text: str) -> str:
    """One path component for a user's text. A changed name gains a hash, so two texts never share one."""
    name = _UNSAFE.sub("_", text).strip(". ")
    name = name.encode(errors="replace")[:_LONGEST_NAME_BYTES].decode(errors="ignore")
    if _WINDOWS_DEVICE.fullmatch(name):
        name = f"_{name}"
    if name and name == text:
        return name
    return f"{name or '_'}-{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:8]}"


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """An apostrophe stands before any text that a spreadsheet would run as a formula."""
    stream = io.StringIO()
    csv.writer(stream).writerows(
        [f"'{cell}" if isinstance(cell, str) and cell.startswith(_STARTS_A_FORMULA) else cell for cell in row]
        for row in rows
    )
    return stream.getvalue()


def write_whole(path: Path, content: bytes) -> None:
    """Write beside the target and rename, so that an interruption leaves the old file or the new one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with partial.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(path)
    except OSError as fault:
        raise OSError(fault.errno, fault.strerror, str(path)) from fault
    finally:
        partial.unlink(missing_ok=True)
