"""The laboratory as its lab.toml has it today. People come and go, and a stored batch knows only who was there."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from fibrelab.model.finding import FibrelabError, Finding, error
from fibrelab.model.notation import listed
from fibrelab.model.settings import Laboratory, Signatory
from fibrelab.reading.folders.settings import differ, find_lab_file, laboratory_in
from fibrelab.registry.location import is_url


class LabFile(NamedTuple):
    path: Path
    laboratory: Laboratory

    def gives(self, key: str) -> bool:
        return key in self.laboratory.model_fields_set


def lab_files(near: Path | None, run_with: Iterable[str], registry: str) -> list[LabFile]:
    """In order: where the user works, where the batches were run, and beside the registry."""
    beside = None if is_url(registry) else find_lab_file(Path(registry).parent)
    paths = filter(None, (find_lab_file(near or Path.cwd()), *map(Path, run_with), beside))
    return [
        LabFile(path, laboratory_in(str(path), path.read_bytes()))
        for path in dict.fromkeys(paths)
        if path.is_file()
    ]


@dataclass(frozen=True)
class Authority:
    """Who may issue the reports of one batch or project, and with which certificate."""

    signatories: tuple[Signatory, ...]
    certificate: Path | None
    obstacle: Finding | None = None
    """Why nobody may."""

    def signatory(self, by: str, subject: str) -> str:
        if self.obstacle:
            raise FibrelabError(self.obstacle.at(f"No report is issued on {subject}. "))
        return among(self.signatories, by, "signatory", subject)


def authority(
    stored: Laboratory, today: Sequence[LabFile], run_with: Sequence[str] = (), *, names_its_own: bool
) -> Authority:
    """A lab.toml is the laboratory's own if it has its name, or if the batch took its name from that file.

    A name from a lab.toml that is not found today may be a former one of this laboratory, or another's.
    """
    own = [
        each
        for each in today
        if (str(each.path) in run_with and not names_its_own) or not differ(each.laboratory.name, stored.name)
    ]
    guarded = [
        each.laboratory for each in today if each.laboratory.signatories or each.laboratory.certificate
    ]
    if guarded and not (own or names_its_own):
        statement = f'It bears the name "{stored.name}", and the laboratory here is "{guarded[0].name}".'
        advice = (
            "If they are one, store it again with today's letterhead. If not, issue it where it was tested."
        )
        return Authority((), None, error("laboratory-differs", statement, advice))
    lists = (
        *(each.laboratory.signatories for each in own if each.gives("signatories")),
        *filter(None, (stored.signatories, *(each.laboratory.signatories for each in today))),
    )
    certificates = (
        each.path.parent / Path(name.replace("\\", "/")).expanduser()
        for each in own
        if (name := each.laboratory.certificate)
    )
    return Authority(next(iter(lists), ()), next(certificates, None))


def approvers(stored: Iterable[Laboratory], today: Sequence[LabFile]) -> tuple[Signatory, ...]:
    """Those of the registry's keeper, whichever laboratory tested the beams."""
    lists = chain(
        (each.laboratory.approvers for each in today if each.gives("approvers")),
        (each.approvers for each in stored if each.approvers),
    )
    return next(lists, ())


def among(people: Sequence[Signatory], by: str, role: str, subject: str) -> str:
    """The name as the laboratory spells it. Where it lists nobody, anyone may act."""
    if not people:
        return by
    names = [each.name for each in people]
    if matching := [name for name in names if by.strip() and not differ(name, by)]:
        return matching[0]
    article, key = {"signatory": ("a", "signatories"), "approver": ("an", "approvers")}[role]
    raise FibrelabError.of(
        f"not-{article}-{role}",
        f'"{by}" is not {article} {role} for {subject}; the laboratory names {listed(names, most=20)}.',
        f"Give one of these, or add the name to the {key} in lab.toml.",
    )
