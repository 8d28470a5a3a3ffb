"""`fibrelab selftest`."""

from pathlib import Path
from typing import Annotated

import typer

from fibrelab.cli.output import CHECK_FAILED, AsJson, print_json, print_table, say


def selftest(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the record goes.")] = Path("reports"),
    as_json: AsJson = False,
) -> None:
    """Run the published worked examples, and write a dated record of expected and obtained values."""
    from fibrelab.actions.selftest import run_selftest, write_record

    record = run_selftest()
    files = write_record(record, out)
    if as_json:
        print_json(dict(record) | {"files": files})
    else:
        header = ["source", "quantity", "expected", "obtained", ""]
        print_table(header, (each.cells() for each in record.checks))
        say(f"{record.verdict()}.", style="bold")
        say(f"Files: {', '.join(map(str, files))}")
    if not record.passed:
        raise typer.Exit(CHECK_FAILED)
