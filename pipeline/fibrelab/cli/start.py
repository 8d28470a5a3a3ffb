"""`fibrelab init` and `fibrelab example`: a batch to start from."""

from pathlib import Path
from typing import Annotated

import typer

from fibrelab.cli.output import AsJson, print_findings, print_json, say


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder of exports.")],
    as_json: AsJson = False,
) -> None:
    """Write a commented batch.toml, and a specimen sheet with a row for each record."""
    from fibrelab.actions.start import start_batch

    files, findings = start_batch(folder)
    if as_json:
        print_json({"files": files, "findings": findings})
        return
    print_findings(findings)
    for path in files:
        say(f"Written: {path}")
    say(f'Fill in the mix and the measured dimensions, then: fibrelab run "{folder}"')


def example(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    project: Annotated[bool, typer.Option("--project", help="A project for `qa check` instead.")] = False,
    as_json: AsJson = False,
) -> None:
    """Lay out a batch of twelve simulated beams, or a simulated project."""
    from fibrelab.examples.batches import guide_example_3_1, lay_out
    from fibrelab.examples.tunnel import tunnel

    files = lay_out(folder, tunnel() if project else guide_example_3_1())
    if as_json:
        print_json({"files": files, "findings": []})
    elif project:
        say(f'{folder} holds a simulated project. Next: fibrelab qa check "{folder}"')
    else:
        say(f'{folder} holds twelve simulated beams. Next: fibrelab run "{folder}"')
