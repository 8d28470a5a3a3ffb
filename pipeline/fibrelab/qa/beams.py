"""The beams of a project's batches, and which of them count."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from statistics import median

from fibrelab.evaluation.reliance import VALUES_DOUBTFUL, Objection, reliance_on
from fibrelab.model.classes import reaches
from fibrelab.model.finding import Finding, error
from fibrelab.model.intervention import interventions_in
from fibrelab.model.notation import listed
from fibrelab.model.qa import INITIAL, ControlBeam, Standing
from fibrelab.model.results import STRENGTHS, Evaluation, Results, SpecimenResult
from fibrelab.qa.evidence import Doubt
from fibrelab.qa.limits import Limits
from fibrelab.validation.cells import name_key, run_on
from fibrelab.validation.plausibility import duplicates

_OF_SOME_VALUES = (VALUES_DOUBTFUL, "known-cov-too-low")
"""Objections that leave a beam's other values sound."""
_MAXIMUM_TIMES_THE_USUAL = 2.5
"""Under 3.1, which is a standard beam's load in kN over its strength in MPa."""
_TYPED_ROUNDING_MPA = 0.0501
_LOAD_DIGITS = 4
"""In kN: finer than two tests agree, and coarser than the rounding of an export in another unit."""
_TELLING_COUNT = 4
"""Two beams may well share f_R1 and f_R3 to 0.1 MPa, but hardly this many strengths."""


def is_initial(results: Results) -> bool:
    """The purpose is initial by default, so a batch whose beams name pours is not taken at its word."""
    named = {name_key(beam.pour or INITIAL) for beam in results.specimens}
    return results.batch.purpose == "initial" and named == {INITIAL}


def control_beams(
    evaluations: Sequence[Evaluation], mix: str, limits: Limits
) -> tuple[list[ControlBeam], list[Finding]]:
    beams: list[ControlBeam] = []
    specimens, curves = [], {}
    records: dict[object, list[int]] = defaultdict(list)
    for evaluation in evaluations:
        initial, relied = is_initial(evaluation.results), reliance_on(evaluation.results)
        for specimen in evaluation.results.specimens:
            if specimen.status == "valid" and specimen.id in evaluation.curves:
                curves[str(len(beams))] = evaluation.curves[specimen.id]
            for mark in _marks_of_record(specimen, evaluation.results):
                records[mark].append(len(beams))
            objections = relied.against(specimen.id)
            beams.append(_beam(specimen, objections, evaluation.results, mix, limits, initial=initial))
            specimens.append(specimen)
    findings = []
    for index, finding in _implausible(beams, limits):
        findings.append(finding)
        # A value under its limit still fails the pour.
        met = False if beams[index].met is False else None
        beams[index] = Doubt.of(finding).on(beams[index], met=met)
    same_readings = [(int(one), int(other)) for (one, other), _ in duplicates(curves)]
    same_readings += [pair for indices in records.values() for pair in combinations(indices, 2)]
    for first, second in sorted({*same_readings, *_same_results(beams, specimens)}):
        one, other = beams[first], beams[second]
        text = f"Beam {one.id} of batch {one.batch} and beam {other.id} of batch {other.batch} appear to be one beam."
        findings.append(
            error("duplicate-record", text, "Exclude the copy, or give each beam its own name and result.")
        )
        # Across pours there is no telling whose test it is.
        for index in (second,) if _pour(one) == _pour(other) else (first, second):
            beams[index] = Doubt.of(findings[-1]).on(beams[index], met=None)
    return beams, findings


def _marks_of_record(specimen: SpecimenResult, results: Results) -> Iterator[object]:
    """What gives a copy away where the curves are not at hand: its bytes, and its loads under any geometry."""
    digest = next((each.sha256 for each in results.batch.files if each.name == specimen.file), None)
    if specimen.status != "valid" or specimen.read_from == "typed" or digest is None:
        return
    loads = tuple(specimen.value(f"F{name[1:]}_kN") for name in STRENGTHS)
    # One export may hold several beams side by side, which their batches tell apart by its columns.
    yield digest, specimen.table, results.batch.channels.load
    yield digest, specimen.table, loads
    if sum(map(bool, loads)) >= _TELLING_COUNT:
        yield tuple(load and round(load, _LOAD_DIGITS) for load in loads)


def _implausible(beams: Sequence[ControlBeam], limits: Limits) -> Iterator[tuple[int, Finding]]:
    """A slipped decimal mark, or a load typed for a strength, would turn a weak beam into a strong one."""
    counted = {index: beam for index, beam in enumerate(beams) if beam.standing == "counted"}
    for name, limit in limits.beam_MPa.items():
        values = {index: beam.strength(name) or 0.0 for index, beam in counted.items()}
        usual = max(median(values.values() or [0]), limit)
        for index, value in values.items():
            if value > _MAXIMUM_TIMES_THE_USUAL * usual:
                beam = counted[index]
                text = (
                    f"Beam {beam.id} of batch {beam.batch} has {name} = {value:.2f} MPa, over "
                    f"{_MAXIMUM_TIMES_THE_USUAL:g} times what is usual in this project."
                )
                cure = "Check the number and its unit, or exclude the beam with a reason."
                yield index, error("strength-implausible", text, cure)


def _pour(beam: ControlBeam) -> str:
    return name_key(beam.pour or "")


def _beam(
    specimen: SpecimenResult,
    objections: Sequence[Objection],
    results: Results,
    mix: str,
    limits: Limits,
    *,
    initial: bool,
) -> ControlBeam:
    values = {name: specimen.strength(name) for name in limits.beam_MPa}
    lacking = [name for name, value in values.items() if value is None]
    low = {
        name
        for name, value in values.items()
        if value is not None and not reaches(value, limits.beam_MPa[name])
    }
    met = False if low else None if lacking else True
    standing: Standing = "in-doubt"
    advice = None
    if specimen.status in ("excluded", "rejected"):
        standing = "set-aside"
        reason = (
            f"excluded: {specimen.reason}"
            if specimen.status == "excluded"
            else "it cracked outside the notch"
        )
    elif unusable := _unusable(specimen, results, mix):
        (reason, advice), met = unusable, None
    elif objections:
        reason = f"It does not count, because {' and '.join(each.cause for each in objections)}."
        advice = objections[0].cure
        # A sound value under its limit fails the pour, whatever becomes of the others.
        sound = all(each.code in _OF_SOME_VALUES for each in objections) and low - set(specimen.doubtful)
        met = False if sound else None
    elif lacking:
        reason = f"It has no {listed(lacking)}."
        advice = "Supply the value, or exclude the beam with a reason."
    else:
        standing = "counted"
        steps = interventions_in([results.model_copy(update={"specimens": (specimen,)})])
        reason = "; ".join(f"{each.action}: {each.reason}" for each in steps)
    pour = INITIAL if initial else specimen.pour
    return ControlBeam(
        id=specimen.id,
        batch=results.batch.id,
        pour=pour,
        standing=standing,
        reason=reason or None,
        advice=advice or None,
        tested=specimen.tested or results.batch.test.tested,
        # The initial testing is judged by its characteristic values, not beam by beam. But a low
        # beam that is set aside from it must be seen.
        met=None if name_key(pour or "") == INITIAL and standing != "set-aside" else met,
        f_R1_MPa=specimen.f_R1_MPa,
        f_R3_MPa=specimen.f_R3_MPa,
        f_R4_MPa=specimen.f_R4_MPa,
    )


def _unusable(specimen: SpecimenResult, results: Results, mix: str) -> Doubt | None:
    if specimen.status == "failed":
        fault = next((Doubt.of(each) for each in specimen.findings if each.severity == "error"), Doubt(""))
        return Doubt(f"It could not be evaluated. {fault.statement}".strip(), fault.advice)
    if name_key(results.batch.mix.id) != name_key(mix):
        return Doubt(
            f"It is of mix {results.batch.mix.id}, not {mix}.",
            "Check id under [mix] in batch.toml, and its pour.",
        )
    return None


def _same_results(
    beams: Sequence[ControlBeam], specimens: Sequence[SpecimenResult]
) -> Iterator[tuple[int, int]]:
    """Typed-in results have no readings to compare, and may be the rounded copy of a record's."""
    namesakes: dict[tuple[str, str], list[int]] = defaultdict(list)
    equals: dict[tuple[float | None, ...], list[int]] = defaultdict(list)
    values = [tuple(each.strength(name) for name in STRENGTHS) for each in specimens]
    for index, beam in enumerate(beams):
        if specimens[index].status == "valid":
            namesakes[_pour(beam), name_key(beam.id)].append(index)
            equals[values[index]].append(index)
    # Where the names do not start anew in each batch, a second beam of a name is a corrected copy of the first.
    unique = run_on(beam.id for beam in beams if _pour(beam) != INITIAL)
    for (pour, _), indices in namesakes.items():
        for one, other in combinations(indices, 2):
            pairs = zip(values[one], values[other], strict=True)
            gaps = [abs(a - b) for a, b in pairs if a is not None and b is not None]
            if (unique and pour != INITIAL) or (gaps and max(gaps) <= _TYPED_ROUNDING_MPA):
                yield one, other
    for strengths, indices in equals.items():
        given = [value for value in strengths if value]
        finely = any(value != round(value, 1) for value in given)
        for one, other in combinations(indices, 2) if len(given) >= _TELLING_COUNT else ():
            first, second = beams[one], beams[other]
            if finely or _pour(first) == _pour(second) or name_key(first.id) == name_key(second.id):
                yield one, other
