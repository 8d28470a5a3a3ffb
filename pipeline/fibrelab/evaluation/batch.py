"""Stage four, which calls the others: from a batch's files to its results."""

from collections.abc import Sequence
from dataclasses import replace

from fibrelab.codes.concrete import parse_concrete
from fibrelab.codes.specified import SpecifiedClass, parse_class
from fibrelab.evaluation.beam import evaluate_beam, with_findings
from fibrelab.evaluation.series import summarise
from fibrelab.model.batch import Source, Specimen
from fibrelab.model.finding import FibrelabError, Finding, error, info, warning
from fibrelab.model.notation import listed
from fibrelab.model.record import Curve
from fibrelab.model.results import BatchDetails, Evaluation, RawFile, Results, SpecimenResult
from fibrelab.model.settings import Settings
from fibrelab.procedures import procedure_of
from fibrelab.procedures.procedure import Procedure
from fibrelab.reading.folders.photos import photos_by_beam
from fibrelab.reading.folders.settings import BATCH_FILE, read_settings
from fibrelab.reading.folders.specimens import read_batch
from fibrelab.reading.folders.strays import of_whole_series
from fibrelab.reading.tables.formats import ZWICK_ADVICE
from fibrelab.reading.tables.text import decoded
from fibrelab.validation import plausibility
from fibrelab.validation.dimensions import odd_dimensions
from fibrelab.validation.sheet import read_specimen_sheet, specimens_of
from fibrelab.version import VERSION


def evaluate(source: Source) -> Evaluation:
    """Raises `FibrelabError` only where no beam can be evaluated, as for faulty settings."""
    settings, procedure, specified = checked_settings(source)
    sheet = read_specimen_sheet(source.files)
    natives = [] if sheet else of_whole_series(source.files)
    records = replace(
        source, files={name: data for name, data in source.files.items() if name not in natives}
    )
    batch = read_batch(records, settings, procedure.expects, specimens_of(sheet) if sheet else None)

    specimens, curves, uncorrected = _beams(batch.specimens, settings)
    valid = [each for each in specimens if each.status == "valid"]
    twins = list(plausibility.duplicates({each.id: curves[each.id] for each in valid if each.id in curves}))
    specimens = _marked(specimens, [*twins, *odd_dimensions(valid, procedure.nominal_mm)], procedure)

    history, of_some = _history(batch.specimens, settings, procedure)
    photos, of_photos = photos_by_beam(batch.specimens, source.files)
    specimens = [
        each.model_copy(update={"photos": tuple(photos[each.id])})
        for each in _marked(specimens, of_some, procedure)
    ]

    summary = summarise(specimens, settings.mix, settings.evaluation, settings.kind, specified)
    specimens = _marked(specimens, [((beam,), each) for beam, each in summary.outliers.items()], procedure)
    findings = [
        *_of_the_whole(specimens, settings, source),
        *history,
        *of_photos,
        *(sheet.findings if sheet else ()),
        *batch.findings,
        *(_left_out(name) for name in natives),
        *(finding for _, finding in twins),
        *summary.findings,
    ]
    files = (
        RawFile(name=n, sha256=sha, size_bytes=len(source.files[n])) for n, sha in source.file_hashes.items()
    )
    results = Results(
        program_version=VERSION,
        batch=BatchDetails(**dict(settings), files=tuple(files), input_sha256=source.sha256),
        method=settings.evaluation.method,
        complete=all(each.status != "failed" for each in specimens),
        provisional=summary.provisional,
        specimens=tuple(specimens),
        statistics=summary.statistics,
        other_statistics=summary.other_statistics,
        classes=summary.classes,
        classes_of_all_beams=summary.classes_of_all_beams,
        conformity=summary.conformity,
        findings=tuple(findings),
    )
    return Evaluation(results, curves, source, uncorrected)


def with_curves_of(results: Results, beams: Sequence[SpecimenResult], source: Source) -> Evaluation:
    """Stored results with the curves of some beams. `source` needs only the sheet and their records."""
    sheet, settings = read_specimen_sheet(source.files), results.batch
    rows = {each.id: each for each in (specimens_of(sheet) if sheet else ())}
    given = [
        replace(rows.get(each.id, Specimen(each.id)), file=each.file, table=each.table) for each in beams
    ]
    batch = read_batch(source, settings, procedure_of(settings.kind).expects, given)
    _, curves, uncorrected = _beams(batch.specimens, settings)
    return Evaluation(results, curves, source, uncorrected)


def _left_out(native: str) -> Finding:
    statement = f"{native} was left out, since the own format of Zwick's testXpert is not read."
    return warning(
        "file-ignored", statement, f"Check that all its beams are among the exports. {ZWICK_ADVICE}"
    )


def checked_settings(source: Source) -> tuple[Settings, Procedure, SpecifiedClass | None]:
    """With what only the procedure and the codes can check."""
    settings = read_settings(source)
    text = settings.specification.specified_class
    try:
        procedure = procedure_of(settings.kind)
        if settings.mix.concrete_class:
            concrete = parse_concrete(settings.mix.concrete_class).name
            settings = settings.model_copy(
                update={"mix": settings.mix.model_copy(update={"concrete_class": concrete})}
            )
        options = settings.evaluation
        if "en1990-known" in (options.method, *options.methods.values()) and options.known_cov is None:
            raise FibrelabError.of(
                "settings-invalid",
                "en1990-known needs known_cov under [evaluation].",
                "Give it as a ratio, such as 0.15.",
            )
        if text and not procedure.classified:
            raise FibrelabError.of(
                "settings-invalid", f"{settings.kind} beams have no class.", "Remove specified_class."
            )
        return settings, procedure, parse_class(text) if text else None
    except FibrelabError as fault:
        raise fault.at(f"{BATCH_FILE}: ") from None


def _beams(
    given: Sequence[Specimen], settings: Settings
) -> tuple[list[SpecimenResult], dict[str, Curve], dict[str, Curve]]:
    """Each beam's results and curve. A corrected one is evaluated as logged too, to show what was changed."""
    results = []
    curves: dict[str, Curve] = {}
    uncorrected: dict[str, Curve] = {}
    for specimen in given:
        result, curve = evaluate_beam(specimen, settings)
        if curve:
            curves[specimen.id] = curve
        if curve and specimen.correction:
            logged, curve = evaluate_beam(replace(specimen, correction=None), settings)
            before = {name: logged.strength(name) for name in procedure_of(settings.kind).strengths}
            result = result.model_copy(update={"uncorrected_MPa": before})
            uncorrected |= {specimen.id: curve} if curve else {}
        results.append(result)
    return results, curves, uncorrected


def _history(
    given: Sequence[Specimen], settings: Settings, procedure: Procedure
) -> tuple[list[Finding], list[tuple[list[str], Finding]]]:
    """What the dates tell of all beams, and what of some."""
    beams: dict[Finding, list[str]] = {}
    for each in given:
        for finding in procedure.check_history(settings.test.model_copy(update=each.dates)):
            beams.setdefault(finding, []).append(each.id)
    of_all = [finding for finding, ids in beams.items() if len(ids) == len(given)]
    return of_all, [(ids, finding) for finding, ids in beams.items() if finding not in of_all]


def _marked(
    specimens: list[SpecimenResult], marks: Sequence[tuple[Sequence[str], Finding]], procedure: Procedure
) -> list[SpecimenResult]:
    return [
        with_findings(each, own, procedure)
        if (own := [finding for beams, finding in marks if each.id in beams])
        else each
        for each in specimens
    ]


def _of_the_whole(specimens: Sequence[SpecimenResult], settings: Settings, source: Source) -> list[Finding]:
    findings = []
    if failed := [each.id for each in specimens if each.status == "failed"]:
        text = (
            f"The results are incomplete. Not evaluated, and missing from the statistics: {listed(failed)}."
        )
        findings.append(error("incomplete", text))
    counted = (finding for each in specimens if each.status == "valid" for finding in each.findings)
    findings += dict.fromkeys(each for each in counted if each.code == "geometry-assumed")
    if guess := decoded(BATCH_FILE, source.files.get(BATCH_FILE, b""), settings.channels.encoding)[1]:
        findings.append(guess.finding(BATCH_FILE, [settings.id, settings.mix.id]))
    if settings.simulated:
        findings.append(info("simulated", "These records are simulated, not measured."))
    findings += procedure_of(settings.kind).check_mix(settings.mix)
    if settings.laboratory.logo and settings.laboratory.logo not in source.files:
        advice = "Name a PNG, JPEG or SVG file that lies beside the settings or under them."
        findings.append(warning("logo-missing", "The logo was not found.", advice))
    return findings
