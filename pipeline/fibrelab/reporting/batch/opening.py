"""Page one: the mix, its classes, the verdict, the curves and the warnings."""

from collections import Counter
from collections.abc import Collection, Iterator

from fibrelab.model.classes import CODE_NAMES
from fibrelab.model.issue import ReportIssue
from fibrelab.model.project import Project
from fibrelab.model.results import Evaluation, Results
from fibrelab.procedures import procedure_of
from fibrelab.qa.control import control_of, is_control
from fibrelab.reporting.batch import basis, classes, control, curves, findings, strengths
from fibrelab.reporting.batch.cells import ages, days, joined, quantity
from fibrelab.reporting.batch.status import cautions
from fibrelab.reporting.document import Block, Fields, Note, Span, Text, symbols
from fibrelab.reporting.issue import number_and_name


def opening(evaluation: Evaluation, issue: ReportIssue | None) -> Iterator[Block]:
    results = evaluation.results
    codes = results.batch.report.classes
    for title, text, tone in cautions(results, issue, basis.codes_of(results)):
        yield Note(title, symbols(text), tone)
    yield _identity(results, issue)
    yield from answer(results, evaluation.project, codes)
    yield from findings.gravest(results)
    yield from curves.of_the_batch(evaluation)


def answer(results: Results, project: Project | None, codes: Collection[str] = CODE_NAMES) -> Iterator[Block]:
    procedure, held = procedure_of(results.batch.kind), control_of(results, project)
    too_few = is_control(results) and not results.classes.ss674.limits
    if held:
        yield from control.against_limits(held)
    elif too_few:
        yield control.NO_LIMITS
    if not too_few:
        tiles = classes.headline(results, codes) if procedure.classified else strengths.headline(results)
        yield from [tiles] if tiles.tiles else ()
        yield from classes.verdict(results)
    yield strengths.statistics(results, procedure.strengths)


def _identity(results: Results, issue: ReportIssue | None) -> Fields:
    batch, mix = results.batch, results.batch.mix
    fibres = joined(quantity(mix.fibre_dosage_kg_m3, "kg/m³"), mix.fibre_type, mix.fibre)
    rows: list[tuple[Text, Text | None]] = [
        *number_and_name(batch.laboratory, issue),
        ("Customer", batch.customer.name),
        ("Project", batch.customer.project or batch.project),
        ("Mix", Span(mix.id, "bold")),
        ("Batch", batch.id),
        ("Concrete", mix.concrete_class),
        ("Fibres", fibres),
        ("Tested", joined(days(results, "tested"), ages(results) and f"at {ages(results)}")),
        ("Beams", _count(results)),
    ]
    return Fields(rows, columns=2)


def _count(results: Results) -> str:
    counts = Counter(beam.status for beam in results.specimens)
    others = [f"{counts[status]} {status}" for status in ("excluded", "rejected", "failed") if counts[status]]
    return f"{len(results.specimens)} in all: " + ", ".join([f"{counts['valid']} valid", *others])
