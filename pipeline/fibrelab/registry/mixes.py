"""What the registry already holds of a mix, against what a batch says of it. One id should mean one recipe."""

from collections.abc import Collection, Iterator

from pydantic import BaseModel
from sqlalchemy import Connection, bindparam, select

from fibrelab.model.finding import Finding, warning
from fibrelab.model.notation import listed
from fibrelab.model.settings import Mix
from fibrelab.registry import materials
from fibrelab.registry.tables import IS_LATEST, revisions
from fibrelab.registry.wording import parsed

_RECIPE = {
    "concrete_class": "concrete class",
    "fibre": "fibre",
    "fibre_type": "type of fibre",
    "fibre_length_mm": "fibre length in mm",
    "fibre_dosage_kg_m3": "dosage in kg/m³",
}
_BATCHES_COMPARED = 5
"""The last stored. Each was held against those before it, and a mix may have thousands."""
_REVISIONS_SEARCHED = 50
_NEWEST_FIRST = revisions.c.entry.desc()
# The entries alone are sorted, so that no database reads the results of every batch of the mix.
_ENTRIES = (
    select(revisions.c.entry)
    .where(revisions.c.mix_id == bindparam("mix_id"))
    .order_by(_NEWEST_FIRST)
    .limit(_REVISIONS_SEARCHED)
)
_OTHER_BATCHES = (
    select(revisions.c.batch_id, revisions.c.results_json)
    .where(
        revisions.c.entry.in_(bindparam("entries")), revisions.c.batch_id.not_in(bindparam("own")), IS_LATEST
    )
    .order_by(_NEWEST_FIRST)
    .limit(_BATCHES_COMPARED)
)


class _Batch(BaseModel):
    mix: Mix


class _Results(BaseModel):
    batch: _Batch


def contradictions(connection: Connection, mix: Mix, own_batches: Collection[str]) -> Iterator[Finding]:
    """Against the approved version, and the mix's other batches."""
    stated = [name for name in _RECIPE if getattr(mix, name) is not None]
    earlier = dict(_earlier(connection, mix.id, own_batches)) if stated else {}
    for name in stated:
        others: dict[str, list[str]] = {}
        for place, other in earlier.items():
            if (value := getattr(other, name)) is not None and _key(value) != _key(getattr(mix, name)):
                others.setdefault(_printed(value), []).append(place)
        if others:
            said = "; ".join(f"{value} in {listed(places, most=3)}" for value, places in others.items())
            yield warning(
                "mix-differs",
                f"Of mix {mix.id}, the {_RECIPE[name]} is {_printed(getattr(mix, name))} here, but {said}.",
                "Correct it, or give another recipe its own mix id.",
            )


def _earlier(connection: Connection, mix_id: str, own_batches: Collection[str]) -> Iterator[tuple[str, Mix]]:
    if (version := materials.approved_version(connection, mix_id)) is not None:
        yield f"the approved version {version}", materials.material(connection, mix_id, version).mix
    entries = connection.scalars(_ENTRIES, {"mix_id": mix_id}).all()
    for batch_id, document in connection.execute(_OTHER_BATCHES, {"entries": entries, "own": [*own_batches]}):
        yield f"batch {batch_id}", parsed(_Results, document, f"batch {batch_id}").batch.mix


def _printed(value: str | float) -> str:
    return value if isinstance(value, str) else f"{value:g}"


def _key(value: str | float) -> str:
    return "".join(_printed(value).casefold().split())
