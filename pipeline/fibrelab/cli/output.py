"""What every command shares: its common options, its exit statuses and its way of printing.

Nothing heavy is imported at the top of a module in this package, so that `--help` stays quick.
"""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from rich.console import Console

    from fibrelab.model.finding import Finding

INCOMPLETE = 1
WRONG_USAGE = 2
CHECK_FAILED = 3

AsJson = Annotated[bool, typer.Option("--json", help="Print only JSON on standard output.")]
RegistryOption = Annotated[
    str | None,
    typer.Option(
        "--registry",
        metavar="FILE_OR_URL",
        help="The registry. Default: FIBRELAB_REGISTRY, else the one that lab.toml names, else registry.db.",
    ),
]

_STYLES = {"error": "bold red", "warning": "yellow", "info": "dim"}
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def group(help_text: str) -> typer.Typer:
    return typer.Typer(
        help=help_text,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )


def console(*, stderr: bool = False) -> Console:
    """Markup is off, so that users' text stays text. A pipe is given room for a whole table."""
    from rich.console import Console

    piped = not (sys.stderr if stderr else sys.stdout).isatty()
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=200 if piped else None)


def plain(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return _CONTROL.sub("?", text)


def say(text: str = "", *, style: str | None = None, stderr: bool = False) -> None:
    console(stderr=stderr).print(plain(text), style=style, soft_wrap=True)


def print_json(content: Any) -> None:
    """Print records, or lists and dicts of them, as ASCII JSON that any console can carry."""
    from pydantic_core import to_jsonable_python

    sys.stdout.write(json.dumps(to_jsonable_python(content), indent=2, allow_nan=False) + "\n")


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]], *, right: Iterable[int] = ()) -> None:
    """`right` holds the positions of the columns that are aligned as numbers."""
    from rich import box
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    numeric = set(right)
    for index, name in enumerate(header):
        table.add_column(plain(name), justify="right" if index in numeric else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(plain, row))
    console().print(table)


def print_findings(findings: Iterable[Finding], *, about: str = "", stderr: bool = False) -> None:
    for finding in findings:
        subject = f"{about}: " if about else ""
        text = f"{finding.severity} [{finding.code}] {subject}{finding.message}"
        say(text, style=_STYLES[finding.severity], stderr=stderr)
