"""The files of a batch or a project in their folder, and which of those left there show something else."""

import hashlib
import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from fibrelab.files import at_any_length, write_whole
from fibrelab.model.finding import Finding, findings_of, warning
from fibrelab.model.notation import listed

Written = tuple[tuple[Path, ...], list[Finding]]


def write_files(files: Mapping[str, bytes], folder: Path, names: Mapping[str, str], record: bytes) -> Written:
    """`names` are those of all the formats, and `record` is the JSON that the files should show.

    While the files in the folder differ in what they show, a hidden one keeps track of that.
    """
    now, tracking = _digest(record), folder / f".{names['json']}.shown"
    shown = _shown(folder, names, tracking)
    written, findings = [], list[Finding]()
    # Noted first, so that a run that is cut short leaves no old file taken for a new one.
    if set(shown.values()) - {now}:
        _note(tracking, shown)
    for name, content in files.items():
        try:
            if not _holds(folder / name, content):
                write_whole(folder / name, content)
            written.append(folder / name)
            shown[name] = now
        except OSError as fault:
            findings += findings_of(fault)
    stale = [name for name, digest in shown.items() if digest != now]
    _note(tracking, shown if stale or names["json"] not in shown else {})
    if stale := [name for name in stale if name not in files]:
        advice = "Run again with every format, or delete the old files."
        findings.append(warning("output-stale", f"{folder}: {listed(stale)} may show earlier input.", advice))
    return tuple(written), findings


def _holds(path: Path, content: bytes) -> bool:
    with suppress(OSError):
        return (
            at_any_length(path).stat().st_size == len(content) and at_any_length(path).read_bytes() == content
        )
    return False


def _shown(folder: Path, names: Mapping[str, str], tracking: Path) -> dict[str, str]:
    """By the name of each file that is there, the hash of the JSON that it was written with."""
    there = [name for name in names.values() if at_any_length(folder / name).is_file()]
    with suppress(OSError, ValueError, AttributeError):
        noted = json.loads(at_any_length(tracking).read_bytes())
        return {name: str(noted.get(name)) for name in there}
    with suppress(OSError):
        return dict.fromkeys(there, _digest(at_any_length(folder / names["json"]).read_bytes()))
    return dict.fromkeys(there, "")


def _note(tracking: Path, shown: Mapping[str, str]) -> None:
    with suppress(OSError):  # The files themselves then fail too, and say why.
        if shown:
            write_whole(tracking, json.dumps(shown).encode())
        else:
            at_any_length(tracking).unlink(missing_ok=True)


def _digest(record: bytes) -> str:
    return hashlib.sha256(record).hexdigest()
