"""The verdict on a project's initial testing, whose batches are pooled as the registry pools them."""

from collections.abc import Sequence

from fibrelab.codes.specified import conformity
from fibrelab.evaluation.pooling import Pool, pool_of
from fibrelab.evaluation.reliance import VALUES_DOUBTFUL
from fibrelab.model.intervention import with_all_beams
from fibrelab.model.qa import InitialTesting
from fibrelab.model.results import Results
from fibrelab.model.settings import METHOD_NAMES, Options
from fibrelab.procedures import procedure_of
from fibrelab.qa.evidence import Doubt, Evidence
from fibrelab.qa.failures import Failure, lean, under
from fibrelab.qa.limits import Limits
from fibrelab.qa.sampling import INITIAL_BEAMS, INITIAL_FIBRE_SAMPLES
from fibrelab.qa.verdicts import assessment


def initial_pool(evidence: Evidence, batches: Sequence[Results], limits: Limits) -> Pool | None:
    """Of the beams that count or were set aside. Those in doubt hold the verdict up by themselves."""
    taken = {(beam.batch, beam.id) for beam in evidence.beams if beam.standing != "in-doubt"}
    series = [
        results.model_copy(update={"specimens": beams})
        for results in batches
        if (beams := tuple(each for each in results.specimens if (results.batch.id, each.id) in taken))
        and procedure_of(results.batch.kind).classified
    ]
    return pool_of(series, None, limits.specified) if series else None


def pool_doubts(pool: Pool | None) -> list[Doubt]:
    """Why the beams are no sound series, which also holds each window that they enter."""
    provisional = (each for each in (pool.findings if pool else ()) if each.code == VALUES_DOUBTFUL)
    return [Doubt.of(each) for each in (*(pool.refusals if pool else ()), *provisional)]


def options_of(pool: Pool | None, limits: Limits) -> Options:
    """With the method of the specified class's code."""
    options = pool.options if pool else Options()
    return Options(method=options.methods[limits.specified.code], known_cov=options.known_cov)


def judge_initial(evidence: Evidence, pool: Pool | None, limits: Limits) -> InitialTesting:
    method, findings = options_of(pool, limits).method, pool.findings if pool else ()
    verdict = (pool and pool.summary.conformity) or conformity(limits.specified, {})
    weak = [
        Failure(f"The beams give {under(each.quantity, each.value_MPa, each.limit_MPa, 'MPa')}.")
        for each in verdict.requirements
        if each.value_MPa is not None and each.limit_MPa is not None and each.met is False
    ]
    doubts = []
    if len(evidence.counted_beams) >= INITIAL_BEAMS:
        undefined = (each.quantity for each in verdict.requirements if each.value_MPa is None)
        doubts = [Doubt(f"These beams give no {name} by {METHOD_NAMES[method]}.") for name in undefined]
    judged = assessment(
        evidence, INITIAL_FIBRE_SAMPLES, INITIAL_BEAMS, limits, [*weak, *lean(evidence, limits)], doubts
    )
    of_all_beams = pool.summary.classes_of_all_beams if pool else None
    remarks = (
        with_all_beams(of_all_beams),
        *(
            each.statement
            for each in findings
            if (each.code, each.severity) == ("method-sensitive", "warning")
        ),
        pool and limits.specified.letter and pool.summary.classes.annex_l.capped_in_words,
    )
    return InitialTesting(
        method=method,
        requirements=verdict.requirements,
        missed_conditions=verdict.missed_conditions,
        interventions=pool.interventions if pool else (),
        classes_of_all_beams=of_all_beams,
        **judged | {"remarks": (*judged["remarks"], *filter(None, remarks))},
    )
