"""Stored files laid out in a folder again."""

import sys
from collections.abc import Mapping
from pathlib import Path, PurePosixPath, PureWindowsPath

from fibrelab.files import at_any_length, safe_name, windows_refuses, write_whole
from fibrelab.model.finding import FibrelabError


def unpack(files: Mapping[str, bytes], folder: Path) -> dict[str, Path]:
    """Write into a new or empty folder, and give the path that each name has there."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        statement = f"{folder} is in use already, and raw files never overwrite."
        raise FibrelabError.of("target-exists", statement, "Give a new folder.")
    paths = {}
    for name, content in files.items():
        path = folder.joinpath(*map(_component, PurePosixPath(name).parts))
        if at_any_length(path).exists():
            # Two names that differ only in case, on a system that does not tell them apart.
            path = path.with_name(safe_name(f"{path.name}."))
        write_whole(path, content)
        paths[name] = path
    return paths


def _component(part: str) -> str:
    """The sheet refers to files by name, so only one is changed that would leave the folder, or cannot be written."""
    harmless = part != ".." and PureWindowsPath(part).name == part
    return part if harmless and not (sys.platform == "win32" and windows_refuses(part)) else safe_name(part)
