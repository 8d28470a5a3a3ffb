"""What the program has to say about an input or a result."""

from typing import Literal, Self

from fibrelab.model.frozen import Frozen

Severity = Literal["info", "warning", "error"]


class Finding(Frozen):
    code: str
    severity: Severity
    message: str


def info(code: str, message: str) -> Finding:
    return Finding(code=code, severity="info", message=message)


def warning(code: str, message: str) -> Finding:
    return Finding(code=code, severity="warning", message=message)


def error(code: str, message: str) -> Finding:
    return Finding(code=code, severity="error", message=message)


class FibrelabError(Exception):
    """A refusal that the user can act on. Each finding names the place, the cause and the cure."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__(*findings)
        self.findings = findings

    @classmethod
    def of(cls, code: str, message: str) -> Self:
        return cls(error(code, message))

    def __str__(self) -> str:
        return "\n".join(finding.message for finding in self.findings)


class UnavailableError(FibrelabError):
    """A fault that may pass, such as a busy database or a share that dropped out: worth another try."""


def missing_extra(extra: str, purpose: str) -> FibrelabError:
    return FibrelabError.of(
        "extra-missing",
        f'{purpose} needs the extra "{extra}". Install fibrelab again with it: pip install ".[{extra}]" in its source '
        f'folder, or add "[{extra}]" to the name of its wheel.',
    )


def findings_of(fault: Exception) -> tuple[Finding, ...]:
    """Any exception in words for the user, so that one fault need not end a whole run."""
    if isinstance(fault, FibrelabError):
        return fault.findings
    if isinstance(fault, OSError):
        place = f"{fault.filename}: " if fault.filename else ""
        cure = "Check the path and its permissions, and that no other program holds the file open."
        return (error("file-inaccessible", f"{place}{fault.strerror or fault}. {cure}"),)
    return (
        error(
            "internal-error",
            f"This is a fault in fibrelab ({type(fault).__name__}: {fault}). Please report it with the input; "
            "FIBRELAB_DEBUG=1 shows where it arose.",
        ),
    )
