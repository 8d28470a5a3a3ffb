"""From draft to approved, and on to superseded or withdrawn."""

from collections.abc import Iterator

from sqlalchemy import Connection

from fibrelab.model.finding import FibrelabError, Finding, error
from fibrelab.model.material import Material
from fibrelab.model.notation import listed
from fibrelab.model.results import Results
from fibrelab.registry import batches, materials
from fibrelab.registry.ledger import Entry
from fibrelab.registry.wording import optional_text, required_text

_MIN_BEAMS = 3
_UNFIT = {
    "geometry-assumed": "the geometry was assumed. Give width_mm, hsp_mm and span_mm in the sheet or batch.toml",
    "unit-assumed": "a unit was assumed. Give it under [channels] in batch.toml",
    "strength-implausible": "f_L is not that of concrete. Correct the dimensions or units, or exclude the beam",
    "duplicate-record": "one record counts twice. Remove the copy or export the right beam",
}


def approve(entry: Entry, ref: str, by: str, reason: str | None) -> Material:
    by = required_text(by, "An approval needs the name of the person who gives it.")
    connection = entry.connection
    mix_id, version = materials.split(connection, ref)
    if version is None:
        last = materials.all_versions(connection, mix_id)[-1].version
        raise FibrelabError.of(
            "value-missing", f"Say which version of {mix_id} you approve. Its latest is {mix_id}@{last}."
        )
    if refusals := obstacles(connection, materials.material(connection, mix_id, version)):
        raise FibrelabError(*refusals)
    if (before := materials.approved_version(connection, mix_id)) is not None:
        materials.add_step(entry, mix_id, before, "superseded", by, f"Version {version} was approved.")
    materials.add_step(entry, mix_id, version, "approved", by, optional_text(reason))
    return materials.material(connection, mix_id, version)


def withdraw(entry: Entry, ref: str, by: str, reason: str) -> Material:
    by = required_text(by, "A withdrawal needs the name of the person who makes it.")
    reason = required_text(reason, "A withdrawal needs its reason, for those who have used the version.")
    material = materials.material(entry.connection, *materials.split(entry.connection, ref))
    mix_id, version = material.mix.id, material.version
    if material.status == "withdrawn":
        raise FibrelabError.of("status-conflict", f"{mix_id}@{version} has been withdrawn already.")
    materials.add_step(entry, mix_id, version, "withdrawn", by, reason)
    return materials.material(entry.connection, mix_id, version)


def obstacles(connection: Connection, material: Material) -> tuple[Finding, ...]:
    """Every reason why a version cannot be approved."""
    refusal = f"{material.mix.id}@{material.version} cannot be approved."
    return tuple(error(code, f"{refusal} {why}") for code, why in _obstacles(connection, material))


def _obstacles(connection: Connection, material: Material) -> Iterator[tuple[str, str]]:
    if material.status != "draft":
        yield "status-conflict", f"It is {material.status} already, and only a draft can be approved."
        return
    standing = materials.approved_version(connection, material.mix.id)
    if standing is not None and standing > material.version:
        yield "status-conflict", f"The later version {standing} is approved. To go back, withdraw that first."
    for finding in materials.revised_batches(connection, material):
        yield finding.code, finding.message
    behind = [batches.results(connection, batch.id, batch.revision) for batch in material.batches]
    for results in behind:
        yield from _batch_obstacles(results)
    valid = sum(beam.status == "valid" for results in behind for beam in results.specimens)
    if valid < _MIN_BEAMS:
        yield "few-specimens", f"Valid beams: {valid}. At least {_MIN_BEAMS} are needed; test more beams."


def _batch_obstacles(results: Results) -> Iterator[tuple[str, str]]:
    batch = f"In batch {results.batch.id}"
    valid = [beam for beam in results.specimens if beam.status == "valid"]
    for code, why in _UNFIT.items():
        beams = [beam.id for beam in valid if any(finding.code == code for finding in beam.findings)]
        if beams:
            yield code, f"{batch}, for {listed(beams)}, {why}, and run the batch again."
        elif code != "duplicate-record" and any(finding.code == code for finding in results.findings):
            yield code, f"{batch}, {why}, and run the batch again."
    if failed := [beam.id for beam in results.specimens if beam.status == "failed"]:
        yield (
            "record-failed",
            f"{batch}, {listed(failed)} could not be evaluated. Correct the record, or exclude the beam in the "
            "sheet with a reason, and run the batch again.",
        )
    elif not results.complete:
        causes = " ".join(finding.message for finding in results.findings if finding.severity == "error")
        yield "record-failed", f"{batch}, some input could not be evaluated. {causes}".strip()
