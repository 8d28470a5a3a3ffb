"""The refusals and the checks of typed text that several parts of the registry share."""

import getpass
import re
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from fibrelab.model.finding import FibrelabError

_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")
_Record = TypeVar("_Record", bound=BaseModel)


def not_found(statement: str, advice: str = "") -> FibrelabError:
    return FibrelabError.of("not-found", statement, advice)


def parsed(model: type[_Record], document: str, name: str) -> _Record:
    try:
        return model.model_validate_json(document)
    except ValidationError:
        raise FibrelabError.of(
            "registry-damaged",
            f"The registry's record of {name} cannot be read.",
            "Run `fibrelab registry verify`; if that finds no fault, a newer fibrelab wrote the record, and "
            "this one needs upgrading.",
        ) from None


def optional_text(text: str | None) -> str | None:
    if _CONTROL.search(text or ""):
        raise FibrelabError.of("value-invalid", f"{text!r} holds a control character.", "Type it again.")
    return (text or "").strip() or None


def required_text(text: str | None, complaint: str) -> str:
    if given := optional_text(text):
        return given
    raise FibrelabError.of("value-missing", complaint)


def person_or_account(by: str | None) -> str:
    """For steps that nobody signs, the account that runs the program."""
    try:
        return optional_text(by) or getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown account"


def check_page(limit: int | None, offset: int) -> None:
    if offset < 0 or (limit or 0) < 0:
        raise FibrelabError.of("value-invalid", "A limit or an offset cannot be negative.", "Give 0 or more.")
