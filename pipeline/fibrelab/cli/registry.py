"""`fibrelab registry`: reviewing, approving and handing over what has been stored."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, cast

import typer

from fibrelab.cli import registry_views as views
from fibrelab.cli.output import CHECK_FAILED, AsJson, RegistryOption, group, print_findings, print_json, say

if TYPE_CHECKING:
    from fibrelab.actions.registry import Registry
    from fibrelab.model.batch import Source
    from fibrelab.model.material import Material
    from fibrelab.model.settings import Method
    from fibrelab.registry.records import Verification

app = group("Review, approve and export the materials that runs have stored.")

Reference = Annotated[
    str, typer.Argument(metavar="MIX[@N]", help="Version N of a mix; without @N, its approved version.")
]
StatusOption = Annotated[
    Literal["draft", "approved", "superseded", "withdrawn"] | None,
    typer.Option("--status", help="Only versions with this status."),
]
MinimumClassOption = Annotated[
    str | None,
    typer.Option("--least-class", metavar="CLASS", help="Only versions that meet it, as 4c or R13/R32."),
]
ByOption = Annotated[str, typer.Option("--by", metavar="NAME", help="The person who takes this step.")]


def _open(location: str | None) -> Registry:
    from fibrelab.actions.registry import Registry

    return Registry(location)


@app.command("list")
def list_versions(
    status: StatusOption = None,
    least_class: MinimumClassOption = None,
    search: Annotated[
        str | None, typer.Option(metavar="WORDS", help="Only mixes whose id or description has these.")
    ] = None,
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """List the material versions."""
    with _open(registry) as opened:
        found = opened.materials(status=status, least_class=least_class, search=search)
    if as_json:
        print_json({"materials": found})
    elif found:
        views.show_materials(found)
    else:
        say(f"No such material version in {opened.location}.")


@app.command()
def show(mix: Reference, registry: RegistryOption = None, as_json: AsJson = False) -> None:
    """Show a version: its strengths, classes, batches and history."""
    with _open(registry) as opened:
        material = opened.material(mix)
        obstacles = opened.obstacles(mix) if material.status == "draft" else ()
    _tell(material, as_json)
    if not as_json:
        print_findings(obstacles)


@app.command()
def approve(
    mix: Annotated[str, typer.Argument(metavar="MIX@N", help="The draft.")],
    by: ByOption,
    reason: Annotated[str | None, typer.Option(metavar="TEXT", help="Kept with the approval.")] = None,
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """Approve a draft for design. It supersedes the version before."""
    with _open(registry) as opened:
        material = opened.approve(mix, by=by, reason=reason)
    _tell(material, as_json)


@app.command()
def withdraw(
    mix: Reference,
    by: ByOption,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Shown to all who ask for the version.")],
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """Take a version out of use for good."""
    with _open(registry) as opened:
        material = opened.withdraw(mix, by=by, reason=reason)
    _tell(material, as_json)


@app.command()
def pool(
    mix: Annotated[str, typer.Argument(metavar="MIX", help="The mix's id.")],
    batches: Annotated[
        list[str] | None,
        typer.Argument(metavar="[BATCH]...", help="Default: all its batches that are not withdrawn."),
    ] = None,
    method: Annotated[
        str | None, typer.Option(metavar="NAME", help="For characteristic values. Default: the batches' own.")
    ] = None,
    by: Annotated[str | None, typer.Option(metavar="NAME", help="Default: your account.")] = None,
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """Make one draft from several batches of a mix."""
    with _open(registry) as opened:
        material = opened.pool(mix, batches or (), method=cast("Method | None", method), by=by)
    _tell(material, as_json)


@app.command()
def export(
    mixes: Annotated[
        list[str] | None, typer.Argument(metavar="[MIX[@N]]...", help="Default: every approved version.")
    ] = None,
    status: StatusOption = None,
    least_class: MinimumClassOption = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Default: standard output.")] = None,
    form: Annotated[
        Literal["json", "csv"] | None,
        typer.Option("--format", help="Default: csv for a FILE that ends in .csv, else json."),
    ] = None,
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """Write materials as JSON or CSV, for design software."""
    as_csv = form == "csv" if form else out is not None and out.suffix.lower() == ".csv"
    if mixes and (status or least_class):
        raise typer.BadParameter("Either name the mixes, or choose them with --status and --least-class.")
    if as_csv and as_json and not out:
        raise typer.BadParameter("With --json, standard output holds only JSON. Give the CSV a file: --out.")
    if out and out.exists() and out.suffix.lower() not in (".json", ".csv"):
        raise typer.BadParameter(f"{out} exists, and only a .json or .csv file is replaced.")
    from fibrelab.files import write_whole
    from fibrelab.registry.export import to_csv, to_json

    with _open(registry) as opened:
        if mixes:
            found = [opened.material(mix) for mix in mixes]
        else:
            listing = opened.materials(status=status or "approved", least_class=least_class)
            # Asked for by name, a draft of an earlier release is evaluated again too.
            found = [opened.material(f"{each.mix.id}@0{each.version}") for each in listing]
    text = to_csv(found) if as_csv else to_json(found)
    for each in found:
        if each.provisional:
            say(f"{each.mix.id}@{each.version} is provisional, and not for design.", stderr=True)
    if not found:
        say(f"No such {status or 'approved'} version in {opened.location}.", stderr=True)
    if out is None:
        # As bytes, because a Windows console would double CSV's line ends and spell out other alphabets.
        sys.stdout.buffer.write(text.encode())
        return
    # Excel takes a CSV file for UTF-8 only after a byte order mark.
    write_whole(out, text.encode("utf-8-sig" if as_csv else "utf-8"))
    if as_json:
        print_json({"file": str(out), "materials": found})
    else:
        say(f"Wrote {out}. Versions: {len(found)}.")


@app.command()
def batches(
    batch: Annotated[str | None, typer.Argument(metavar="[BATCH]", help="List its revisions.")] = None,
    mix: Annotated[str | None, typer.Option(metavar="ID", help="Only those of this mix.")] = None,
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """List the batches, or every revision of one."""
    with _open(registry) as opened:
        stored = opened.batches(mix_id=mix) if batch is None else opened.revisions(batch)
    found = [each for each in stored if mix in (None, each.mix_id)]
    if as_json:
        print_json({"batches": found})
    elif found:
        views.show_batches(found)
    else:
        say(f"No such batch in {opened.location}.")


@app.command()
def reevaluate(
    batches: Annotated[list[str], typer.Argument(metavar="BATCH...", help="The batches' ids.")],
    by: Annotated[str | None, typer.Option(metavar="NAME", help="Default: your account.")] = None,
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """Evaluate stored batches again with this release. Other results make a new revision."""
    from fibrelab.actions.run import reevaluate_stored
    from fibrelab.cli.outcomes import show_outcomes

    with _open(registry) as opened:
        outcomes = (reevaluate_stored(opened, batch, by) for batch in batches)
        raise typer.Exit(show_outcomes(outcomes, len(batches), as_json=as_json))


@app.command()
def files(
    batch: Annotated[str, typer.Argument(metavar="BATCH", help="The batch's id.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A new folder. Default: the batch's own folder name.")
    ] = None,
    revision: Annotated[int | None, typer.Option(metavar="N", min=1, help="Default: the latest.")] = None,
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """Get a batch's raw files and settings back, byte for byte."""
    with _open(registry) as opened:
        unpack_and_tell(opened.source(batch, revision), out, as_json)


def unpack_and_tell(source: Source, out: Path | None, as_json: bool) -> None:
    from fibrelab.files import safe_name
    from fibrelab.registry.unpacking import unpack

    folder = out or Path(safe_name(source.name))
    paths = unpack(source.files, folder)
    if as_json:
        listing = [
            {"name": name, "path": str(path), "sha256": source.file_hashes[name]}
            for name, path in paths.items()
        ]
        print_json({"files": listing, "findings": list(source.unread.values())})
    else:
        say(f"Wrote {folder}. Files: {len(paths)}, each checked against its SHA-256.")
        print_findings(source.unread.values(), about="not stored")


@app.command()
def verify(
    reevaluate: Annotated[
        bool, typer.Option("--reevaluate", help="Also evaluate the stored raw files again, and compare.")
    ] = False,
    head: Annotated[
        str | None, typer.Option(metavar="SHA256", help="An earlier head, which must still be in the chain.")
    ] = None,
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """Check that no row or file has changed since it was stored."""
    with _open(registry) as opened:
        _conclude(opened.verify(reevaluate=reevaluate, head_sha256=head), opened.location, as_json)


@app.command()
def backup(
    target: Annotated[
        str, typer.Argument(metavar="FILE_OR_URL", help="A new file, or an empty PostgreSQL database.")
    ],
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """Copy the registry, also while it is in use, and verify the copy."""
    from fibrelab.registry.location import printable

    with _open(registry) as opened:
        _conclude(opened.backup(target), f"The copy {printable(target)}", as_json)


def _tell(material: Material, as_json: bool) -> None:
    if as_json:
        print_json(material)
    else:
        views.show_material(material)


def _conclude(verification: Verification, subject: str, as_json: bool) -> None:
    if as_json:
        print_json(verification)
    else:
        views.show_verification(verification, subject)
    if not verification.intact:
        raise typer.Exit(CHECK_FAILED)
