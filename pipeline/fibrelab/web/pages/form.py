"""A batch while it is being entered, and the files that the form makes of it."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import tomli_w
from starlette.datastructures import FormData

from fibrelab.actions.revise import SETTLEMENT, Cells, with_sheet
from fibrelab.model.batch import Source
from fibrelab.model.lists import file_cell
from fibrelab.reading.folders.photos import is_photo
from fibrelab.reading.folders.settings import BATCH_FILE, LAB_FILE, differ, logo_key, read_settings, read_toml
from fibrelab.reading.folders.source import uploaded_source
from fibrelab.reading.folders.strays import is_sheet
from fibrelab.validation.schemas import SHEET_COLUMNS
from fibrelab.web.pages.fields import DEPENDENT, FIELDS, GROUPS, as_typed, at, put, value_of
from fibrelab.web.site import Site
from fibrelab.web.uploads import text_of

ROLES = {"load": "Load", "cmod": "CMOD", "deflection": "Deflection", "time": "Time"}
NUMBER = re.compile("[0-9]{1,4}")
"""Of a row or a column."""
_CELL = re.compile(r"beam-([0-9]{1,4})-(\w+)")


@dataclass
class Entry:
    """All that was typed travels with the form. The files wait on the server, and the form holds their hashes."""

    site: Site
    revision: int = 0
    """Of the batch that is being edited; 0 for a new one."""
    files: dict[str, bytes] = field(default_factory=dict)
    typed: dict[str, str] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)
    """What the user chose for a column, by its name or number."""
    rows: list[Cells] = field(default_factory=list)
    mistakes: dict[str, str] = field(default_factory=dict)
    """By the field that they stand at."""
    replaced: list[str] = field(default_factory=list)
    """The files whose place a dropped one of the same name has just taken."""
    pour: str = ""
    """That of the beams which are dropped in, where the form was opened from a pour."""
    machine: str = ""
    """The key of the one whose columns and units were taken."""
    remember: bool = False
    """Whether the columns and units are to be kept for the next exports with these headings."""
    chosen_for: set[str] = field(default_factory=set)
    """The kinds of export that the form held when its columns and units were chosen."""
    overruled: list[str] = field(default_factory=list)
    """The labels of the fields that a dropped batch.toml has just changed."""

    @classmethod
    def posted(cls, site: Site, form: FormData, revision: int) -> Self:
        entry = cls(
            site, revision, typed={path: text_of(form, path) for path in FIELDS}, pour=text_of(form, "pour")
        )
        entry.machine, entry.remember = text_of(form, "machine"), "remember" in form
        entry.chosen_for = set(text_of(form, "chosen-for").split())
        rows: dict[int, Cells] = {}
        photos: dict[int, list[str]] = {}
        lost = []
        for key, value in form.multi_items():
            kind, _, name = key.partition(":")
            if kind == "file" and (data := site.dropped.get(value)) is not None:
                entry.files[name] = data
            elif kind == "file":
                lost.append(name)
            elif kind == "photo" and NUMBER.fullmatch(str(value)) and name != form.get("remove"):
                photos.setdefault(int(str(value)), []).append(name)
            elif kind == "column" and value in ROLES:
                entry.roles[name] = str(value)
            elif (cell := _CELL.fullmatch(key)) and cell[2] in SHEET_COLUMNS and (text := text_of(form, key)):
                # A file's name may hold two spaces in a row.
                rows.setdefault(int(cell[1]), {})[cell[2]] = str(value) if cell[2] == "file" else text
        for index in photos.keys() & rows.keys():
            rows[index]["photo"] = file_cell(photos[index])
        entry.rows = [rows[index] for index in sorted(rows)]
        if lost:
            entry.mistakes["files"] = f"The server no longer holds {', '.join(lost)}. Drop them again."
        return entry

    @property
    def chooses_channels(self) -> bool:
        """Whether the batch itself, and not lab.toml, says how its records are read."""
        typed = any(self.typed.get(each.path) for each in GROUPS["channels"])
        return bool(self.roles or typed or self._own_settings(self.files).get("channels"))

    def forget_channels(self) -> None:
        self.machine, self.roles, self.remember = "", {}, True
        self.typed |= {each.path: "" for each in GROUPS["channels"]}
        if (own := self._own_settings(self.files)).pop("channels", None):
            self.files[BATCH_FILE] = tomli_w.dumps(own).encode()

    def add(self, given: Mapping[str, bytes]) -> dict[str, bytes]:
        """Take in files, and give back any specimen sheet."""
        files = self.files | {
            name.lower() if name.lower() in (BATCH_FILE, LAB_FILE) else name: data
            for name, data in given.items()
        }
        own = self._own_settings(files)
        if BATCH_FILE in map(str.lower, given):
            self._fill_from(own, self._own_settings(self.files))
        self.replaced = [name for name, data in self.files.items() if files[name] != data]
        for row in self.rows:
            # What was said of one record does not hold for another that takes its place.
            for column in SETTLEMENT if row.get("file") in self.replaced else ():
                row.pop(column, None)
        self.files = {name: data for name, data in files.items() if not is_sheet(name)}
        return {name: data for name, data in given.items() if is_sheet(name)}

    def _fill_from(self, own: Mapping[str, Any], replaced: Mapping[str, Any]) -> None:
        """A batch.toml holds over the form, but for the id. What went with another mix, customer or machine goes."""
        lapsed = {
            path
            for key, paths in DEPENDENT.items()
            if differ(at(own, key), self.typed.get(key))
            for path in paths
        }
        if own.get("channels"):
            self.machine, self.roles, self.chosen_for = "", {}, set()
            lapsed |= {each.path for each in GROUPS["channels"]}
        for path, each in FIELDS.items():
            before, text = self.typed.get(path, ""), as_typed(at(own, path))
            if before in ("", next(iter(each.choices), "")):
                self.typed[path] = text
            elif path == "id":
                is_the_files = not self.revision and before == as_typed(at(replaced, path))
                self.typed[path] = text if is_the_files else before
            elif text != before and (text or path in lapsed or before == as_typed(at(replaced, path))):
                self.typed[path] = text
                self.overruled.append(each.label)

    def remove(self, name: str) -> None:
        self.files.pop(name, None)
        self.rows = [row for row in self.rows if row.get("file") != name]

    def shelved(self) -> dict[str, str]:
        """The files' hashes, under which the next post finds them."""
        hashes = {name: hashlib.sha256(data).hexdigest() for name, data in self.files.items()}
        for name, digest in hashes.items():
            self.site.dropped.put(digest, self.files[name], len(self.files[name]))
        return hashes

    def source(self, sheet: Mapping[str, bytes]) -> Source:
        """With a sheet that was just dropped, or else the grid's. A mistaken field is left out, and noted."""
        document = self._own_settings(self.files)
        for path in FIELDS:
            text = self.typed.get(path, "")
            try:
                # What was left as it came keeps its line breaks.
                if text != as_typed(at(document, path)):
                    put(document, path, value_of(path, text) if text else None)
            except ValueError as mistake:
                self.mistakes[path] = str(mistake)
                put(document, path, None)
        for role in ROLES:
            if chosen := [
                int(name) if NUMBER.fullmatch(name) else name
                for name in self.roles
                if self.roles[name] == role
            ]:
                put(document, f"channels.{role}", chosen)
        files = {**self.files, BATCH_FILE: tomli_w.dumps(document).encode(), **sheet}
        return self._source(with_sheet(files, self.rows) if self.rows and not sheet else files)

    def inherited(self) -> dict[str, Any]:
        """The settings that hold where the form is silent: those of lab.toml, and those that it has no field for."""
        beside = self._own_settings(self.files)
        for path in FIELDS:
            put(beside, path, None)
        source = self._source(self.files | {BATCH_FILE: tomli_w.dumps(beside).encode()})
        return read_settings(source).model_dump(exclude_unset=True, exclude={"id", "mix"})

    def _source(self, files: Mapping[str, bytes]) -> Source:
        """With the photos that have no beam yet, so that the form can ask."""
        source = uploaded_source("batch", files, self.site.folder)
        photos = {name: files[name] for name in filter(is_photo, files) if logo_key(name) not in source.files}
        return replace(source, files={**source.files, **photos})

    def _own_settings(self, files: Mapping[str, bytes]) -> dict[str, Any]:
        """Those of batch.toml alone, in their proper spelling. Raises `FibrelabError` for faulty settings."""
        settings = {name: files[name] for name in (BATCH_FILE, LAB_FILE) if name in files}
        merged = read_settings(self._source(settings)).model_dump(exclude_unset=True, exclude_none=True)
        return _named_in(read_toml(BATCH_FILE, files.get(BATCH_FILE, b"")), merged)


def _named_in(given: Mapping[str, Any], merged: Mapping[str, Any]) -> dict[str, Any]:
    tidy = {re.sub("[ -]", "_", key.strip().lower()): value for key, value in given.items()}
    return {
        key: _named_in(tidy[key.lower()], value) if isinstance(value, dict) else value
        for key, value in merged.items()
        if key.lower() in tidy
    }
