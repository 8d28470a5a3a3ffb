"""A batch that was refused may be the true one. Where it says otherwise than the registry, no pour may pass."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from fibrelab.evaluation.reliance import reliance_on
from fibrelab.model.finding import Finding, error
from fibrelab.model.notation import listed, rounded
from fibrelab.model.project import Project
from fibrelab.model.qa import INITIAL
from fibrelab.model.results import Results, SpecimenResult
from fibrelab.qa.assignment import nearest
from fibrelab.qa.control import beams_that_are
from fibrelab.qa.limits import limits_of
from fibrelab.qa.outline import is_outline, record_of
from fibrelab.qa.pour_log import LoggedPour
from fibrelab.validation.cells import name_key

_MOST_NAMED = 6
_OR_EXCLUDE = "If a beam is not to count, exclude it in the batch's sheet, and give the batch again."


class _Beam(NamedTuple):
    """All that a verdict takes from a beam."""

    id: str
    pour: str
    strengths: str
    result: str | None
    """The strengths, or the hash of a record that was not evaluated. None where it has neither."""
    circumstances: tuple[object, ...]


def dispute(
    refused: Results,
    revisions: Sequence[Results],
    counting: Iterable[Results],
    project: Project,
    pours: Sequence[LoggedPour],
) -> tuple[Finding, list[str]] | None:
    """With the pours that it holds: those of the beams that it adds, changes or takes away.

    `revisions` are its own, from the one that it was changed from, and none where it was refused for its id. What they
    once had is known, and may have been set aside on the page. So is a result that another batch now has.
    """
    offered, earlier = _beams(refused, project), [_beams(each, project) for each in revisions]
    known = {beam for beams in earlier for beam in beams}
    others = (each for each in counting if not revisions or each.batch.id != refused.batch.id)
    entered = {mark for results in others for mark in _marks(results, project)}
    logged = {INITIAL, *(name_key(each.id) for each in pours)}

    def is_entered(beam: _Beam) -> bool:
        """A pour that the log lacks was corrected on the way, and strengths that it lacked were supplied."""
        pour = name_key(beam.pour) if name_key(beam.pour) in logged else None
        return (name_key(beam.id), pour, beam.result) in entered

    beams = [beam for beam in offered if beam not in known and not is_entered(beam)]
    if earlier:
        beams += (beam for beam in earlier[-1] if beam in earlier[0] and beam not in offered)
    else:
        # One more beam that meets the limits changes no verdict, unless it moves a window.
        words = ["set aside", *["met"] * (project.acceptance.rule != "running")]
        harmless = {each.id for word in words for each in beams_that_are(word, refused, project)}
        beams = [beam for beam in beams if beam.id not in harmless]
    if not beams and refused.specimens:
        return None
    held = list(dict.fromkeys(name for beam in beams for name in nearest(beam.pour, pours)))
    if revisions:
        advice = (
            "Give it again in the same way, and do what its refusal says. If it was changed by mistake, give it as it "
            "was."
        )
    elif is_outline(refused):
        advice = f"Give it again in the same way, and correct the fault that is then named. {_OR_EXCLUDE}"
    else:
        told = "; ".join(f"{each.id} of {each.pour} with {each.strengths}" for each in beams[:_MOST_NAMED])
        advice = (
            f"Give it an id of its own and run or send it again, or enter its results: {told}. {_OR_EXCLUDE}"
        )
    return error("results-disputed", _statement(refused, beams, held, project), advice), held


def _beams(results: Results, project: Project) -> list[_Beam]:
    batch, relied, names = results.batch, reliance_on(results), limits_of(project).beam_MPa
    unlisted = frozenset(each.statement for each in results.findings if each.code == "record-unlisted")

    def beam(each: SpecimenResult) -> _Beam:
        values = {name: each.strength(name) for name in names}
        strengths = listed(
            f"no {name}" if value is None else f"{name} = {rounded(value, 2)} MPa"
            for name, value in values.items()
        )
        dates = each.cast or batch.test.cast, each.tested or batch.test.tested
        standing = each.status, bool(relied.against(each.id)), unlisted, is_outline(results)
        circumstances = name_key(batch.mix.id), name_key(batch.project or ""), *dates, *standing
        record = record_of(results, each) if is_outline(results) else None
        result = record if set(values.values()) == {None} else strengths
        return _Beam(each.id, each.pour or INITIAL, strengths, result, circumstances)

    return list(map(beam, results.specimens))


def _marks(results: Results, project: Project) -> Iterator[tuple[str | None, ...]]:
    for beam, specimen in zip(_beams(results, project), results.specimens, strict=True):
        known_by = [beam.strengths, record_of(results, specimen), None]
        yield from product([name_key(beam.id)], [name_key(beam.pour), None], known_by)


def _statement(refused: Results, beams: Sequence[_Beam], held: Sequence[str], project: Project) -> str:
    if not refused.specimens:
        return f"Batch {refused.batch.id} could not be evaluated as it was last given, and its beams are not known."
    names = list(dict.fromkeys(beam.id for beam in beams))
    places = listed("the initial testing" if each == INITIAL else f"pour {each}" for each in held)
    fate = "could not be evaluated" if is_outline(refused) else "was refused"
    statement = (
        f"Batch {refused.batch.id} {fate} as it was last given, and differs from the registry in "
        f"beam{'s' * (len(names) > 1)} {listed(names, most=_MOST_NAMED)}{f' of {places}' * bool(held)}."
    )
    if weak := [each.id for each in beams_that_are("not met", refused, project) if each.id in names]:
        statement += f" There, {listed(weak)} {'miss' if weak[1:] else 'misses'} the limits."
    return statement
