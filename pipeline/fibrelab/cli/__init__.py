"""The `fibrelab` command."""

import os
from collections.abc import Sequence
from typing import Annotated

import typer

from fibrelab.cli import curve, design, dosage, law, params, qa, registry, report, run, selftest, serve, start
from fibrelab.cli.output import group
from fibrelab.cli.running import run_command
from fibrelab.version import VERSION

app = group(
    "From EN 14651 load-CMOD records to residual strengths, classes, reports and a material registry."
)
app.command()(run.run)
app.command()(curve.curve)
app.command()(curve.inspect)
app.command()(start.init)
app.command()(start.example)
app.add_typer(registry.app, name="registry")
app.add_typer(report.app, name="report")
app.add_typer(qa.app, name="qa")
app.command()(params.params)
app.command()(design.design)
app.command()(law.law)
app.command()(dosage.dosage)
app.command()(selftest.selftest)
app.command()(serve.serve)
app.add_typer(serve.token_app, name="token")


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"fibrelab {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None: ...


def main(arguments: Sequence[str] | None = None) -> int:
    # No array here is large enough for threads, which would only slow the start and crowd the worker processes.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    return run_command(app, "fibrelab", arguments)
