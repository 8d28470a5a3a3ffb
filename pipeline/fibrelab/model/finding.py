"""What the program has to say about an input or a result."""

import errno
from collections.abc import Iterable
from typing import Literal, Self

from pydantic import Field

from fibrelab.model.correction import Correction
from fibrelab.model.frozen import Frozen

Severity = Literal["info", "warning", "error"]

OF_THE_MACHINE = ("out-of-memory", "library-failed", "extra-missing")
"""The codes of faults that say nothing of the input: on another computer it would have been evaluated."""


class Finding(Frozen):
    code: str
    severity: Severity
    message: str
    """The statement, then the advice."""
    statement: str = Field(default_factory=lambda given: given.get("message", ""))
    """What happened, in words that may reach a client."""
    advice: str = ""
    """What the user can do about it."""
    doubts: tuple[str, ...] | None = Field(default=None, exclude_if=lambda names: names is None)
    """The strengths on which a warning casts doubt. With None, a warning on a beam casts doubt on them all."""
    offer: Correction | None = Field(default=None, exclude_if=lambda offer: offer is None)
    """The correction that the record itself shows."""

    def casts_doubt_on(self, name: str) -> bool:
        return self.severity == "warning" and (self.doubts is None or name in self.doubts)

    def at(self, place: str) -> Self:
        """With the file, beam or batch that it concerns put in front."""
        return self.model_copy(update={"message": place + self.message, "statement": place + self.statement})

    def graded(self, severity: Severity) -> Self:
        return self.model_copy(update={"severity": severity})


def _finding(severity: Severity, code: str, statement: str, advice: str) -> Finding:
    message = f"{statement} {advice}".rstrip()
    return Finding(code=code, severity=severity, message=message, statement=statement, advice=advice)


def info(code: str, statement: str, advice: str = "") -> Finding:
    return _finding("info", code, statement, advice)


def warning(
    code: str,
    statement: str,
    advice: str = "",
    *,
    doubts: Iterable[str] | None = None,
    offer: Correction | None = None,
) -> Finding:
    said = {"doubts": None if doubts is None else tuple(doubts), "offer": offer}
    return _finding("warning", code, statement, advice).model_copy(update=said)


def error(code: str, statement: str, advice: str = "") -> Finding:
    return _finding("error", code, statement, advice)


class FibrelabError(Exception):
    """A refusal that the user can act on. Each finding names the place, the cause and the cure."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__(*findings)
        self.findings = findings

    @classmethod
    def of(cls, code: str, statement: str, advice: str = "") -> Self:
        return cls(error(code, statement, advice))

    def at(self, place: str) -> Self:
        return type(self)(*(finding.at(place) for finding in self.findings))

    def __str__(self) -> str:
        return "\n".join(finding.message for finding in self.findings)


class UnavailableError(FibrelabError):
    """A fault that may pass, such as a busy database or a share that dropped out: worth another try."""


def missing_extra(extra: str, purpose: str) -> FibrelabError:
    return FibrelabError.of(
        "extra-missing",
        f'{purpose} needs the extra "{extra}".',
        f'Install fibrelab again with it: pip install ".[{extra}]" in its source folder, or add "[{extra}]" to the '
        "name of its wheel.",
    )


def findings_of(fault: Exception) -> tuple[Finding, ...]:
    """Any exception in words for the user, so that one fault need not end a whole run."""
    if isinstance(fault, FibrelabError):
        return fault.findings
    if isinstance(fault, MemoryError) or getattr(fault, "errno", None) == errno.ENOMEM:
        advice = "Close other programs, use fewer --jobs, or run it on a larger machine."
        return (error("out-of-memory", "The computer ran out of memory.", advice),)
    if isinstance(fault, ImportError):
        statement = f"A library could not be loaded ({fault})."
        return (error("library-failed", statement, "Free some memory, or install fibrelab again."),)
    if isinstance(fault, OSError):
        place = f"{fault.filename}: " if fault.filename else ""
        cure = "Check the path and its permissions, and that no other program holds the file open."
        return (error("file-inaccessible", f"{place}{fault.strerror or fault}.", cure),)
    advice = "Please report it with the input; FIBRELAB_DEBUG=1 shows where it arose."
    return (
        error("internal-error", f"This is a fault in fibrelab ({type(fault).__name__}: {fault}).", advice),
    )
