"""The dosage of a mix family, from folders, results or materials."""

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path

from fibrelab.actions.run import evaluate
from fibrelab.evaluation.dosage import dosage_of
from fibrelab.evaluation.family import REFUSED, Member
from fibrelab.evaluation.material import material_of
from fibrelab.evaluation.pooling import shared_beams
from fibrelab.model.dosage import Dosage
from fibrelab.model.finding import FibrelabError
from fibrelab.model.material import Material
from fibrelab.model.results import Results
from fibrelab.reading.folders.source import find_batches
from fibrelab.version import is_earlier

_MAXIMUM_TYPED_ALIKE = 2
"""Typed strengths are rounded, so among many trials a beam or two of one name may agree by chance."""


def fit_dosage(
    family: Iterable[Results | Material | str | PathLike[str]],
    target: str | None = None,
    *,
    one_family: bool = False,
) -> Dosage:
    """Fit strength against dosage, and give the dosage for a class such as "R13/R32" or "4b", or for "EN 14889".

    `one_family` confirms that only the dosage differs, where the mixes do not state one fibre and one concrete.
    """
    given = [family] if isinstance(family, str | PathLike | Results | Material) else family
    records = [record for each in given for record in _records(each)]
    _refuse_shared_beams([each for each in records if isinstance(each, Results)])
    return dosage_of(list(map(_member, records)), target, one_family=one_family)


def _refuse_shared_beams(batches: Sequence[Results]) -> None:
    typed = any(beam.read_from == "typed" for each in batches for beam in each.specimens)
    if len(twice := list(shared_beams(batches))) > _MAXIMUM_TYPED_ALIKE * typed:
        raise FibrelabError(twice[0])


def _member(record: Results | Material) -> Member:
    if isinstance(record, Material):
        name = f"{record.mix.id}@{record.version}"
        # Earlier releases stored no confidence, and evaluating a version again adds it. A list does not do that.
        if not record.provisional and "confidence" not in record.classes.ss674.model_fields_set:
            statement = f"{name}: its values are those of an earlier release, and may be too high."
            raise FibrelabError.of(
                REFUSED, statement, f'Give registry.material("{name}"), which checks them.'
            )
        return name, record
    if is_earlier(record.program_version):
        raise FibrelabError.of(
            REFUSED,
            f"{record.batch.id}: its results are those of fibrelab {record.program_version}, and may be too high.",
            "Give its folder or its material, or fibrelab.evaluate(registry.source(BATCH)).",
        )
    return record.batch.id, material_of(record, 0)


def _records(given: object) -> list[Results | Material]:
    if isinstance(given, Results | Material):
        return [given]
    if isinstance(given, str | PathLike):
        return [_of_folder(folder) for folder in find_batches([str(given)])]
    raise FibrelabError.of(
        "usage", f"A {type(given).__name__} is no batch.", "Give folders, results or materials, in a list."
    )


def _of_folder(folder: Path) -> Results:
    try:
        return evaluate(folder)
    except FibrelabError as fault:
        raise fault.at(f"{folder}: ") from None
