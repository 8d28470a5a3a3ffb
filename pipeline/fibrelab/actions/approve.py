"""From draft to approved, and on to superseded or withdrawn."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from sqlalchemy import Connection

from fibrelab.actions.laboratory import among, approvers, lab_files
from fibrelab.evaluation.reliance import VALUES_DOUBTFUL, reliance
from fibrelab.model.finding import FibrelabError, Finding, error
from fibrelab.model.material import OUTDATED, Material
from fibrelab.model.results import beams_of
from fibrelab.model.settings import Signatory
from fibrelab.registry import batches, materials
from fibrelab.registry.ledger import Entry
from fibrelab.registry.wording import optional_text, required_text

_MINIMUM_BEAMS = 3


def approve(
    entry: Entry,
    ref: str,
    by: str,
    reason: str | None,
    today: Callable[[Connection, Material], Material],
    people: Callable[[Connection, Material], Sequence[Signatory]],
) -> Material:
    """`today` adds what only the present tells of a version, and `people` are those who may approve it."""
    by = required_text(by, "An approval needs the name of the person who gives it.")
    connection = entry.connection
    mix_id, version = materials.split(connection, ref)
    if version is None:
        last = materials.all_versions(connection, mix_id)[-1].version
        raise FibrelabError.of(
            "value-missing",
            f"{materials.withdrawal(connection, mix_id)}No version of {mix_id} is named.",
            f"Say which you approve; the latest is {mix_id}@{last}.",
        )
    draft = today(connection, materials.material(connection, mix_id, version))
    by = among(people(connection, draft), by, "approver", f"{mix_id}@{version}")
    if refusals := obstacles(connection, draft):
        raise FibrelabError(*refusals)
    if (before := materials.approved_version(connection, mix_id)) is not None:
        materials.add_step(entry, mix_id, before, "superseded", by, f"Version {version} was approved.")
    materials.add_step(entry, mix_id, version, "approved", by, optional_text(reason))
    history = materials.material(connection, mix_id, version).history
    findings = tuple(each for each in draft.findings if each.code != "not-approved")
    return draft.model_copy(update={"status": "approved", "history": history, "findings": findings})


def approvers_of(
    connection: Connection, material: Material, near: Path | None, registry: str
) -> Sequence[Signatory]:
    stored = (
        batches.results(connection, each.id, each.revision).batch.laboratory for each in material.batches
    )
    run_with = batches.lab_files(connection, [each.id for each in material.batches])
    return approvers(stored, lab_files(near, run_with, registry))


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
    refusal = f"{material.mix.id}@{material.version} cannot be approved. "
    first = materials.withdrawal(connection, material.mix.id)
    found = enumerate(_obstacles(connection, material))
    return tuple(each.at(refusal if index else first + refusal).graded("error") for index, each in found)


def _obstacles(connection: Connection, material: Material) -> Iterator[Finding]:
    if material.status != "draft":
        yield error("status-conflict", f"It is {material.status} already, and only a draft can be approved.")
        return
    standing = materials.approved_version(connection, material.mix.id)
    if standing is not None and standing > material.version:
        yield error(
            "status-conflict",
            f"The later version {standing} is approved.",
            "To go back, withdraw that first.",
        )
    yield from materials.revised_batches(connection, material)
    behind = [batches.results(connection, batch.id, batch.revision) for batch in material.batches]
    beams = beams_of(behind)
    refusals = list(reliance(beams, behind[0].batch.kind).refusals())
    yield from refusals
    if material.provisional and not any(each.code == VALUES_DOUBTFUL for each in refusals):
        why = next(each for each in material.findings if each.code in (VALUES_DOUBTFUL, OUTDATED))
        yield error(VALUES_DOUBTFUL, why.statement, why.advice)
    if (valid := sum(beam.status == "valid" for beam in beams)) < _MINIMUM_BEAMS:
        yield error(
            "few-specimens",
            f"Valid beams: {valid}. At least {_MINIMUM_BEAMS} are needed.",
            "Test more beams.",
        )
