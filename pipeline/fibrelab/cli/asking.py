"""Before a report is issued at a terminal: it is shown, and the person is asked."""

import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from fibrelab.cli.output import INCOMPLETE, plain, say

Yes = Annotated[
    bool, typer.Option("--yes", help="Do not show the report first and ask. A script is never asked.")
]
_Issued = TypeVar("_Issued")


def at_a_terminal() -> bool:
    return sys.stdin.isatty() and sys.stdout.isatty()


def confirm(draft: bytes, by: str) -> None:
    """Ends the command unless the person agrees."""
    with tempfile.TemporaryDirectory(prefix="fibrelab-", ignore_cleanup_errors=True) as folder:
        path = Path(folder, "draft.pdf")
        path.write_bytes(draft)
        say(f"Read the whole draft first: {path.as_uri()}")
        if not typer.confirm(plain(f"Issue it in the name of {by}? It then never changes.")):
            say("Nothing was issued.")
            raise typer.Exit(INCOMPLETE)


def with_password(issue: Callable[[str | None], _Issued]) -> _Issued:
    """The certificate's password is asked for only where it is needed."""
    from fibrelab.model.finding import FibrelabError
    from fibrelab.reporting.signing import PASSWORD_VARIABLE, WRONG_PASSWORD

    try:
        return issue(None)
    except FibrelabError as fault:
        if fault.findings[0].code != WRONG_PASSWORD or PASSWORD_VARIABLE in os.environ or not at_a_terminal():
            raise
    return issue(typer.prompt("Password of the laboratory's certificate", hide_input=True, err=True))
