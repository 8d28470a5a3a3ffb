"""The three ways into the registry, and the rule by which none undoes another. It serves batches and projects."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError, Finding, info
from fibrelab.model.notation import listed
from fibrelab.registry.wording import person_or_account

Origin = Literal["folder", "page", "api"]

REVISED_ELSEWHERE = "revised-elsewhere"
CONFLICT = "revision-conflict"

_MADE: dict[Origin, str] = {"folder": "from a folder", "page": "on the page", "api": "through the API"}
_GIVES_WAY_TO: dict[Origin, tuple[Origin, ...]] = {"folder": ("page", "api"), "api": ("page",), "page": ()}
_SUBJECT: dict[Origin, str] = {"folder": "the folder", "api": "the upload", "page": "the form"}
_TO_REPLACE: dict[Origin, str] = {
    "folder": "run again with --replace",
    "api": "send it with replace=true",
    "page": "",
}


class Past(NamedTuple):
    revision: int
    input_sha256: str
    origin: Origin


@dataclass(frozen=True)
class Offer:
    """How files come to be stored."""

    origin: Origin = "folder"
    by: str | None = None
    after: int | None = None
    """The revision that the user had before them, or 0 for none. A colleague's later one is not undone unseen."""
    replace: bool = False
    """It lifts a refusal and no more: one flag serves many folders, and the unchanged ones must undo nothing."""

    @property
    def author(self) -> str:
        """The account that runs a server is not the person who uses it."""
        return person_or_account(self.by or {"page": "the page", "api": "the API"}.get(self.origin))


@dataclass(frozen=True)
class Subject:
    kind: Literal["batch", "project"]
    id: str
    history: Sequence[Past]
    source_of: Callable[[int], Source]

    def origin_for(self, offer: Offer, source: Source) -> Origin:
        """The same files, evaluated again, remain the work of whoever gave them."""
        same = self.history and self.history[-1].input_sha256 == source.sha256
        return self.history[-1].origin if same else offer.origin

    def overtaken(
        self, offer: Offer, source: Source, changes: Callable[[Source, Source], Sequence[str]]
    ) -> Finding | None:
        """None where the files may be stored, and a finding where they were stored before and revised since.

        Raises where both sides have changed, because either choice would lose somebody's work.
        """
        name = f"{self.kind.capitalize()} {self.id}"
        if offer.after is not None:
            if offer.after != (last := self.history[-1].revision if self.history else 0):
                raise FibrelabError.of(
                    f"{self.kind}-revised",
                    f"{name} has been changed in the meantime.",
                    f"Open its revision {last}, and make your change there.",
                )
            return None
        if not self.history:
            return None
        latest = self.history[-1]
        if latest.origin == offer.origin or latest.input_sha256 == source.sha256:
            return None
        start = max((at for at, each in enumerate(self.history) if each.origin == offer.origin), default=0)
        made, subject = _MADE[latest.origin], _SUBJECT[offer.origin]
        if any(each.input_sha256 == source.sha256 for each in self.history[start:]):
            return info(
                REVISED_ELSEWHERE,
                f"{name} has since been revised {made}. Its revision {latest.revision} stands, and is shown in "
                f"place of {subject}.",
            )
        if offer.replace or latest.origin not in _GIVES_WAY_TO[offer.origin]:
            return None
        base = self.history[start]
        before = self.source_of(base.revision)
        sides = {
            made: changes(before, self.source_of(latest.revision)),
            f"in {subject}": changes(before, source),
        }
        told = "".join(
            f" Changed {side} since revision {base.revision}: {listed(each)}."
            for side, each in sides.items()
            if each
        )
        raise FibrelabError.of(
            CONFLICT,
            f"{name} was not stored, because {subject} would undo its revision {latest.revision}, which was made "
            f"{made}.{told}",
            f"Make your change on the page. Or bring the other side's changes into {subject}, and "
            f"{_TO_REPLACE[offer.origin]}.",
        )
