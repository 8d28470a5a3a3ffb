"""A control batch against the limits for single beams. The pour's own verdict needs its other results too."""

from fibrelab.model.batch import Source
from fibrelab.model.frozen import Frozen
from fibrelab.model.notation import listed
from fibrelab.model.project import Project, ProjectSpecification
from fibrelab.model.qa import INITIAL, ControlBeam, Tested
from fibrelab.model.results import Evaluation, Results
from fibrelab.procedures import procedure_of
from fibrelab.qa.beams import control_beams
from fibrelab.qa.limits import limits_of
from fibrelab.validation.cells import name_key


class Control(Frozen):
    project: str | None
    """Null where no project has the batch, and the limits are the values of its own specified class."""
    limits_MPa: dict[str, float]
    beams: tuple[ControlBeam, ...]
    met: bool | None
    """Null where no beam counts, or one is in doubt and none misses a limit."""
    verdict: str
    basis: str


def is_control(results: Results) -> bool:
    return results.batch.purpose == "production" and procedure_of(results.batch.kind).classified


def control_of(results: Results, project: Project | None) -> Control | None:
    """None for other batches, and where no limits are known."""
    if not is_control(results) or (held := project or _of_its_own_class(results)) is None:
        return None
    if project and all(name_key(each.pour or "") == INITIAL for each in results.specimens):
        return None
    limits, specification, beams = (
        limits_of(held),
        held.specification,
        _beams(results, held.specification.mix, held),
    )
    low, unsure, sound = (
        [each.id for each in beams if standing_of(each) == word] for word in ("not met", "in doubt", "met")
    )
    demands = listed(f"{name} ≥ {value:g} MPa" for name, value in limits.beam_MPa.items())
    if low:
        met, verdict = (
            False,
            f"{listed(low)} {'miss' if low[1:] else 'misses'} the limits for a control beam.",
        )
    elif unsure or not sound or results.provisional:
        met, verdict = None, "There is no verdict" + (f", for doubt on {listed(unsure)}." if unsure else ".")
    else:
        met, verdict = True, "Every beam that counts reaches the limits for a control beam."
    if project:
        further = (
            "its other results, and on the beams before it"
            if held.acceptance.rule == "running"
            else "its other results"
        )
        basis = f"Project {project.id} asks for {demands}. The verdict on a pour also rests on {further}."
    else:
        basis = f"The specified class {specification.specified_class} has {demands}. No project sets other limits."
    return Control(
        project=project and project.id,
        limits_MPa=dict(limits.beam_MPa),
        beams=tuple(beams),
        met=met,
        verdict=verdict,
        basis=basis,
    )


def _beams(results: Results, mix: str, project: Project) -> list[ControlBeam]:
    alone = [Evaluation(results, {}, Source("", {}))]
    return control_beams(alone, mix, limits_of(project))[0]


def weak_beams(results: Results, project: Project) -> list[ControlBeam]:
    """Those under the project's limits, whatever mix their batch gives."""
    return beams_that_are("not met", results, project)


def beams_that_are(word: str, results: Results, project: Project) -> list[ControlBeam]:
    """By `standing_of`."""
    return [each for each in _beams(results, results.batch.mix.id, project) if standing_of(each) == word]


def standing_of(beam: Tested) -> str:
    if beam.standing == "set-aside":
        return "set aside"
    return (
        "not met" if beam.met is False else "met" if beam.met and beam.standing == "counted" else "in doubt"
    )


def _of_its_own_class(results: Results) -> Project | None:
    """Only for beams that are too few for a class: with more, the series has its own verdict."""
    if results.conformity is None or results.classes.ss674.limits:
        return None
    specification = ProjectSpecification(
        mix=results.batch.mix.id,
        execution_class=3,
        specified_class=results.conformity.specified_class,
        least_dosage_kg_m3=1,
    )
    return Project(id=results.batch.id, specification=specification)
