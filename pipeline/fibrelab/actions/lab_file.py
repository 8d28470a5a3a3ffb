"""Writing lab.toml for someone who has only the page, and bringing its details to a batch that lacks them."""

import hashlib
import re
import stat
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import tomli_w

from fibrelab.files import write_whole
from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError
from fibrelab.model.settings import Settings
from fibrelab.reading.folders.settings import (
    BATCH_FILE,
    LAB_FILE,
    differ,
    encoding_of,
    find_lab_file,
    laboratory_in,
    lowered,
    read_settings,
    read_toml,
)
from fibrelab.reading.folders.source import uploaded_source

TABLES = ("laboratory", "uncertainty", "report")
"""What a report says of the laboratory itself. No strength depends on them."""
_PEOPLE = {"laboratory": {"signatories", "approvers", "certificate"}}
_OWNER_ONLY = 0o600


@dataclass(frozen=True)
class LabSettings:
    path: Path
    content: bytes

    @classmethod
    def near(cls, folder: Path) -> Self:
        path = find_lab_file(folder)
        return cls(path, path.read_bytes()) if path else cls(folder / LAB_FILE, b"")

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    @property
    def settings(self) -> Settings:
        return read_settings(Source("batch", {LAB_FILE: self.content}))

    @property
    def is_set_up(self) -> bool:
        """A file that only names the registry is not. A faulty one is, and says its fault where it is used."""
        try:
            return bool(self.settings.laboratory.name)
        except FibrelabError:
            return True

    def save(self, tables: Mapping[str, Any], logo: Mapping[str, bytes], key: Mapping[str, bytes]) -> None:
        """Its other keys stay. Comments cannot, so a file that has any is also kept as lab.toml.old."""
        content = _with_tables(self.content, tables)
        read_settings(Source("batch", {LAB_FILE: content}))
        mode = stat.S_IMODE(self.path.stat().st_mode) if self.content else None
        if re.search(rb"(^|\s)#", self.content) and not (old := self.path.with_suffix(".toml.old")).exists():
            write_whole(old, self.content, mode)
        for name, data in logo.items():
            write_whole(self.path.with_name(name), data)
        for name, data in key.items():
            write_whole(self.path.with_name(name), data, _OWNER_ONLY)
        write_whole(self.path, content, mode)


def _document(content: bytes) -> dict[str, Any]:
    return lowered(read_toml(LAB_FILE, content, encoding_of({LAB_FILE: content})))


def _with_tables(content: bytes, tables: Mapping[str, Any]) -> bytes:
    kept = {name: value for name, value in _document(content).items() if name not in TABLES}
    return tomli_w.dumps({name: tables[name] for name in TABLES if tables.get(name)} | kept).encode()


def with_todays_details(source: Source, near: Path) -> Source | None:
    """None where that would change nothing in its report, or where it is the batch of another laboratory."""
    today = uploaded_source(source.name, {}, near)
    if LAB_FILE not in today.files:
        return None
    lab = _with_tables(source.files.get(LAB_FILE, b""), _document(today.files[LAB_FILE]))
    revised = replace(source, files={**source.files, **today.files, LAB_FILE: lab}, lab_file=today.lab_file)

    def printed(of: Source) -> object:
        settings = read_settings(of)
        logo = of.files.get(settings.laboratory.logo or "")
        return settings.model_dump(include=set(TABLES), exclude=_PEOPLE), logo

    own = laboratory_in(BATCH_FILE, source.files.get(BATCH_FILE, b"")).name
    is_another = differ(own, read_settings(today).laboratory.name)
    return None if is_another or printed(revised) == printed(source) else revised
