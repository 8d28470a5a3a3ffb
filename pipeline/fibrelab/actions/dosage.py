"""The dosage of a mix family, from folders, results or materials."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from fibrelab.actions.run import evaluate
from fibrelab.evaluation.dosage import dosage_of
from fibrelab.evaluation.family import Member
from fibrelab.evaluation.material import material_of
from fibrelab.model.dosage import Dosage
from fibrelab.model.finding import FibrelabError
from fibrelab.model.material import Material
from fibrelab.model.results import Results
from fibrelab.reading.folders.source import find_batches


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
    return dosage_of([member for each in given for member in _members(each)], target, one_family=one_family)


def _members(given: object) -> list[Member]:
    if isinstance(given, Material):
        return [(f"{given.mix.id}@{given.version}", given)]
    if isinstance(given, Results):
        return [(given.batch.id, material_of(given, 0))]
    if isinstance(given, str | PathLike):
        return [_of_folder(folder) for folder in find_batches([str(given)])]
    raise FibrelabError.of(
        "usage", f"A {type(given).__name__} is no batch.", "Give folders, results or materials, in a list."
    )


def _of_folder(folder: Path) -> Member:
    try:
        return _members(evaluate(folder))[0]
    except FibrelabError as fault:
        raise fault.at(f"{folder}: ") from None
