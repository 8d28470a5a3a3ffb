"""Issued reports on disk, at OUT/SUBJECT/NUMBER. Such a file is never replaced with other bytes."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from fibrelab.files import at_any_length, folder_for, safe_name, write_whole
from fibrelab.model.finding import FibrelabError
from fibrelab.model.issue import Issue

_Issue = TypeVar("_Issue", bound=Issue)
_RESTORED = "This happens when a backup is restored, or when two registries share a folder of reports."


def with_unused_number(issue: _Issue, out: str | Path | None) -> _Issue:
    if out is None:
        return issue
    subjects: list[Path] = []
    with suppress(OSError):
        subjects = sorted(at_any_length(Path(out)).iterdir())
    for subject in subjects:
        with suppress(OSError):
            if any((subject / safe_name(issue.number)).iterdir()):
                raise FibrelabError.of(
                    "number-taken",
                    f"The registry's next number is {issue.number}, but a report of that number lies in "
                    f"{Path(out, subject.name)}. {_RESTORED} Nothing was issued.",
                    "Find the last number that was given out, and set the one after it with "
                    "`fibrelab report next-number NUMBER --by NAME`.",
                )
    return issue


def hand_out(files: Mapping[str, bytes], subject: str, number: str, out: Path) -> dict[str, Path]:
    """Write all of a report's files or none, and give their paths by name."""
    folder = folder_for(number, folder_for(subject, out))
    paths = {name: folder / safe_name(name) for name in files}
    absent = [name for name, path in paths.items() if not at_any_length(path).exists()]
    for name, path in paths.items():
        if name not in absent and at_any_length(path).read_bytes() != files[name]:
            raise FibrelabError.of(
                "target-exists",
                f"{path} is not the registry's {name} of report {number}, and was left as it is. It has been "
                "changed, or is another report of the same number.",
                "Keep it, and give another folder with --out.",
            )
    for name in absent:
        write_whole(paths[name], files[name])
    return paths
