"""The stages of a check in order, from a project's files to its verdicts."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date

from fibrelab.evaluation.reliance import reliance_on
from fibrelab.model.finding import FibrelabError, Finding, warning
from fibrelab.model.notation import listed
from fibrelab.model.project import ProjectSpecification
from fibrelab.model.qa import INITIAL, BeamLimits, Check, CheckedBatch, FibreSample, Pour, Tested
from fibrelab.model.results import Evaluation, RawFile, Results
from fibrelab.qa import monitoring
from fibrelab.qa.assignment import assign
from fibrelab.qa.attention import attention
from fibrelab.qa.beams import control_beams, is_initial
from fibrelab.qa.dispositions import read_dispositions
from fibrelab.qa.evidence import Doubt, Evidence, named
from fibrelab.qa.failures import suspects
from fibrelab.qa.initial import initial_pool, judge_initial, options_of, pool_doubts
from fibrelab.qa.limits import Limits, limits_of, rules
from fibrelab.qa.pour_log import LoggedPour, read_pours
from fibrelab.qa.project import ProjectInput
from fibrelab.qa.risks import risks
from fibrelab.qa.samples import read_samples
from fibrelab.qa.states import on_the_day
from fibrelab.qa.verdicts import judge_pour
from fibrelab.qa.windows import Running, windows
from fibrelab.reading.folders.settings import encoding_of
from fibrelab.validation.cells import name_key
from fibrelab.version import VERSION

OWN_FOLDER = "."
"""Among what is unread, it stands for the project's own sheets."""
_IN_THE_VERDICTS = (
    "few-specimens",
    "values-missing",
    "values-doubtful",
    "duplicate-record",
    "incomplete",
    "method-sensitive",
)
"""Findings that the verdicts tell in their own way."""
_OF_ONE_SERIES = ("outlier", "no-class", "ductility-not-met", "characteristic-zero", "lognormal-undefined")
"""Those of the pooled initial testing are passed on. A batch's own are not: it is no series here."""


def review(given: ProjectInput, as_of: date) -> Check:
    project, source = given.project, given.source
    specification, limits = project.specification, limits_of(project)
    logged, of_log = read_pours(given.pour_log, source.files[given.pour_log], encoding_of(source.files))
    samples, of_samples = _samples(given, limits)
    used, of_others = _of_the_project(given.batches, specification.mix)
    batches = [each.results for each in used.values()]
    beams, of_beams = control_beams(list(used.values()), specification.mix, limits)

    assigned = assign(logged, beams, samples or [], batches, specification.mix, limits)
    for name, named_pours in given.unread.items():
        if name == OWN_FOLDER:
            doubt = Doubt(
                "The project's folder has changes that bear on it and were not taken in; see the findings."
            )
            assigned.hold(named_pours, doubt, of_beams=False)
        else:
            doubt = Doubt(f"Batch {name} was not used, and may hold more beams; see the findings.")
            assigned.hold(named_pours, doubt)
    if samples is None:
        assigned.hold(
            None, Doubt(f"{given.fibre_samples} could not be read; see the findings."), of_beams=False
        )
    pool = initial_pool(assigned.evidence[INITIAL], batches, limits)
    for doubt in pool_doubts(pool):
        assigned.hold([INITIAL], doubt)
    options, initial = options_of(pool, limits), judge_initial(assigned.evidence[INITIAL], pool, limits)
    pours, of_dispositions = _pours(given, logged, assigned.evidence, limits, as_of)
    charts = monitoring.charts(project, limits, options, initial, pours)

    findings = [
        *given.findings,
        *of_log,
        *of_samples,
        *of_dispositions,
        *of_others,
        *of_beams,
        *assigned.findings,
        *_set_aside(each for judged in (initial, *pours) for each in (*judged.beams, *judged.fibre_samples)),
        *(finding for chart in charts for finding in monitoring.warnings_of(chart)),
        *(each.at("Initial testing: ") for each in (pool.findings if pool else ()) if _is_passed_on(each)),
        *(finding for results in batches for finding in _of_batch(results)),
        *(finding for results in batches for finding in _of_mix(results, specification, limits)),
    ]
    findings.sort(key=lambda each: ("error", "warning", "info").index(each.severity))
    complete = all(each.severity != "error" for each in findings)
    simulated = project.simulated or any(each.batch.simulated for each in batches)
    return Check(
        program_version=VERSION,
        as_of=as_of,
        project=project.model_copy(update={"simulated": simulated}),
        conforms=complete and bool(pours) and all(each.verdict == "conforms" for each in (initial, *pours)),
        complete=complete,
        rules=rules(project, limits, options.method),
        limits=BeamLimits(beam_MPa=dict(limits.beam_MPa), class_MPa=dict(limits.specified.limits)),
        risks=risks(initial, pours, specification.execution_class, limits),
        attention=attention(initial, pours, findings, as_of),
        initial_testing=initial,
        pours=pours,
        unassigned_beams=tuple(assigned.unassigned.beams),
        unassigned_fibre_samples=tuple(assigned.unassigned.samples),
        charts=charts,
        files=tuple(
            RawFile(name=name, sha256=digest, size_bytes=len(source.files[name]))
            for name, digest in source.file_hashes.items()
        ),
        batches=tuple(
            CheckedBatch(id=each.results.batch.id, folder=name, input_sha256=each.results.batch.input_sha256)
            for name, each in used.items()
        ),
        findings=tuple(findings),
    )


def _pours(
    given: ProjectInput,
    logged: Sequence[LoggedPour],
    evidence: Mapping[str, Evidence],
    limits: Limits,
    as_of: date,
) -> tuple[tuple[Pour, ...], list[Finding]]:
    sheet, execution_class = given.dispositions, given.project.specification.execution_class
    files = given.source.files
    decided, findings = (
        read_dispositions(sheet, files[sheet], logged, encoding_of(files)) if sheet else ({}, [])
    )
    running, pours = windows(logged, evidence, limits), []
    for each in logged:
        own = evidence[name_key(each.id)]
        pour, failures = judge_pour(each, own, running.get(each.id, Running()), execution_class, limits)
        low, dispositions = list(suspects(own, limits)), decided.get(each.id, ())
        pours.append(on_the_day(pour, failures, low, dispositions, limits.acceptance, as_of))
    return tuple(pours), findings


def _samples(given: ProjectInput, limits: Limits) -> tuple[list[FibreSample] | None, list[Finding]]:
    """None where there is a sheet that cannot be read."""
    if (name := given.fibre_samples) is None:
        advice = "Add fibres.csv, with the columns sample, pour and content_kg_m3."
        return [], [warning("no-fibre-samples", "There are no fibre samples.", advice)]
    try:
        return read_samples(
            name, given.source.files[name], given.project, limits, encoding_of(given.source.files)
        )
    except FibrelabError as fault:
        return None, list(fault.findings)


def _of_the_project(
    batches: Mapping[str, Evaluation], mix: str
) -> tuple[dict[str, Evaluation], list[Finding]]:
    """Without the trials of other mixes. A beam of another mix that names a pour stays, and puts it in doubt."""
    used, findings = {}, []
    for name, evaluation in batches.items():
        results, other = evaluation.results, evaluation.results.batch.mix.id
        # One that could not be read whole may name pours after all.
        if results.complete and is_initial(results) and name_key(other) != name_key(mix):
            cause = f"it is of mix {other}, not {mix}, and its beams name no pour."
            advice = "If it belongs here, give id under [mix] in its batch.toml, and the pours in its sheet."
            findings.append(warning("batch-unused", f"Batch {name} was not used: {cause}", advice))
        else:
            used[name] = evaluation
    return used, findings


def _set_aside(tested: Iterable[Tested]) -> Iterator[Finding]:
    """An exclusion is a person's right, but one that spares a pour must be seen."""
    for each in tested:
        if each.standing == "set-aside" and each.met is False:
            pour = "the initial testing" if name_key(each.pour or "") == INITIAL else each.pour
            text = f"{named(each)} is under the limit, and does not count for {pour} ({each.reason})."
            yield warning("low-result-set-aside", text)


def _of_mix(results: Results, specification: ProjectSpecification, limits: Limits) -> Iterator[Finding]:
    """What a batch says of its own mix, where that goes against the specification."""
    batch, minimum = results.batch, specification.least_dosage_kg_m3
    if (dosage := batch.mix.fibre_dosage_kg_m3) is not None and dosage < minimum:
        text = f"Batch {batch.id} has a dosage of {dosage:g} kg/m³, under the minimum of {minimum:g} kg/m³."
        yield warning("mix-differs", text)
    if batch.mix.fibre_type == "polymer" and limits.specified.letter:
        text = f"Batch {batch.id} has polymer fibres, for which the specified class of Annex L is only indicative."
        yield warning("class-indicative", text)


def _is_passed_on(finding: Finding) -> bool:
    return finding.severity != "info" and finding.code not in _IN_THE_VERDICTS


def _of_batch(results: Results) -> Iterator[Finding]:
    batch, initial = results.batch, is_initial(results)
    if batch.purpose == "initial" and not initial:
        statement = f"Batch {batch.id}: its beams name pours, and count for them."
        advice = 'Write purpose = "production" in its batch.toml, or it also makes a material version.'
        yield warning("purpose-mismatch", statement, advice)
    relied, accepted = reliance_on(results), {each.id for each in results.specimens if each.accepted}
    for finding, beams in results.grouped_findings():
        if _is_passed_on(finding) and finding.code not in _OF_ONE_SERIES:
            about = f", {listed(beams, most=4)}" if beams else ""
            settled = beams and all(each in accepted and not relied.against(each) for each in beams)
            told = warning(finding.code, f"{finding.statement} The values were accepted as read.")
            yield (told if settled and finding.doubts != () else finding).at(f"Batch {batch.id}{about}: ")
