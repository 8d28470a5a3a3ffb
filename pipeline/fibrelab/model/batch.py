"""A batch as it is given: its files, and what the settings and the sheet say of each beam."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from fibrelab.model.correction import Correction
from fibrelab.model.finding import Finding
from fibrelab.model.record import Record
from fibrelab.model.settings import Dimensions, Settings


@dataclass(frozen=True)
class Source:
    """Every byte that an evaluation depends on, read once, so that what is stored is what was evaluated."""

    name: str
    """The folder's name, which is the batch's id unless batch.toml gives one."""
    files: Mapping[str, bytes]
    """By relative path with forward slashes. A lab.toml from a parent folder is here as "lab.toml"."""
    unread: Mapping[str, Finding] = field(default_factory=dict)
    """Files that are there but could not be taken in, with the reason."""
    lab_file: str | None = field(default=None, compare=False)
    """The path of its lab.toml. No result depends on it."""
    folder: str | None = field(default=None, compare=False)
    """The full path that it was read from. No result depends on it either."""

    @cached_property
    def file_hashes(self) -> dict[str, str]:
        return {name: hashlib.sha256(self.files[name]).hexdigest() for name in sorted(self.files)}

    @cached_property
    def sha256(self) -> str:
        listing = "".join(f"{digest}  {name}\n" for name, digest in self.file_hashes.items())
        return hashlib.sha256(listing.encode()).hexdigest()


@dataclass(frozen=True)
class Specimen:
    """One beam as it was given: with a record, with typed-in strengths, or with the faults that stop it."""

    id: str
    dimensions: Dimensions = field(default_factory=Dimensions)
    file: str | None = None
    """Several are listed as `model.lists.file_cell` writes them."""
    table: str | None = None
    pour: str | None = None
    crack_outside_notch: bool = False
    exclude: str | None = None
    correction: Correction | None = None
    correction_reason: str | None = None
    accept: str | None = None
    """The reason for taking doubtful values as read."""
    record: Record | None = None
    strengths: Mapping[str, float] = field(default_factory=dict)
    """Typed-in results in MPa, by the names f_L and f_R1 to f_R4."""
    faults: tuple[Finding, ...] = ()
    dates: Mapping[str, date] = field(default_factory=dict)
    """Its own, by the names cast and tested."""
    fibre_count: int | None = None
    photo: str | None = None
    """The sheet's cell, which may list several."""
    remarks: tuple[Finding, ...] = ()
    """About cells on which no strength depends."""


@dataclass(frozen=True)
class Batch:
    settings: Settings
    specimens: tuple[Specimen, ...]
    findings: tuple[Finding, ...]
