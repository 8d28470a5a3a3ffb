"""Who asked, what was tested and how (EN 14651, clause 10). Nothing that was not supplied is made up."""

from collections.abc import Iterator

from fibrelab.model.notation import NO_VALUE, rounded
from fibrelab.model.record import AXIS_NAMES
from fibrelab.model.results import Results, SpecimenResult
from fibrelab.procedures import procedure_of
from fibrelab.procedures.procedure import Presentation
from fibrelab.reporting.batch.cells import ages, beam_column, beam_name, day, days, history, joined, quantity
from fibrelab.reporting.document import Block, Column, Fields, Span, Table, Text, symbols, text_column

_PURPOSES = {"initial": "initial testing", "production": "production control"}


def item_and_test(results: Results) -> Iterator[Block]:
    batch = results.batch
    mix, test, customer = batch.mix, batch.test, batch.customer
    shown = procedure_of(batch.kind).shown
    rows: list[tuple[Text, Text | None]] = [
        ("Customer", customer.name),
        ("Address", customer.address),
        ("Project", customer.project or batch.project),
        ("Order", customer.order),
        ("Mix", joined(mix.id, mix.description)),
        ("Purpose", _PURPOSES[batch.purpose]),
        ("Concrete class", mix.concrete_class),
        ("Largest aggregate", quantity(mix.aggregate_size_mm, "mm")),
        ("Fibre", joined(mix.fibre_type, mix.fibre)),
        ("Fibre length", quantity(mix.fibre_length_mm, "mm")),
        ("Fibre dosage", quantity(mix.fibre_dosage_kg_m3, "kg/m³")),
        ("Fibre distribution", test.fibre_distribution),
        ("Sampling", test.sampling),
        ("Number of beams", str(len(results.specimens))),
        ("Date of casting", days(results, "cast")),
        ("Date of receipt", day(test.received)),
        ("Date of notching", day(test.notched) if "notch_width_mm" in shown.dimensions else "not notched"),
        ("Date of testing", days(results, "tested")),
        ("Age at testing", ages(results)),
        ("State on receipt", test.condition),
        ("Curing", test.curing),
        ("Moisture state", test.moisture),
        ("Testing machine", test.machine),
        ("Place of testing", test.location or batch.laboratory.name),
        ("Environment", test.environment),
        ("Operator", test.operator),
    ]
    yield Fields(rows, columns=2)
    yield _dimensions(results, shown)
    yield from _of_single_beams(results)


def _of_single_beams(results: Results) -> Iterator[Table]:
    """Only what some beam has, and the fields above do not tell."""
    beams = results.specimens
    tests = [history(results, beam) for beam in beams]
    columns: list[tuple[Column, list[str]]] = []
    if any(beam.pour for beam in beams):
        columns.append((text_column("Pour"), [beam.pour or NO_VALUE for beam in beams]))
    if len({(each.cast, each.tested) for each in tests}) > 1:
        columns += [
            (Column("Cast", width=1.5), [day(each.cast) or NO_VALUE for each in tests]),
            (Column("Tested", width=1.5), [day(each.tested) or NO_VALUE for each in tests]),
            (Column("Age", "days"), [rounded(each.age_days, 0) for each in tests]),
        ]
    if any(beam.fibre_count is not None for beam in beams):
        columns += [
            (
                Column("Fibres", "on the broken face", width=2),
                [rounded(beam.fibre_count, 0) for beam in beams],
            ),
            (Column("Fibres", "per cm²"), [rounded(_fibres_per_cm2(beam), 2) for beam in beams]),
        ]
    if columns:
        rows = [[beam_name(beam), *(cells[at] for _, cells in columns)] for at, beam in enumerate(beams)]
        yield Table(
            [beam_column(results), *(column for column, _ in columns)],
            rows,
            title="Further details of each beam",
        )


def _fibres_per_cm2(beam: SpecimenResult) -> float | None:
    if beam.fibre_count is None or beam.geometry is None or _assumed(beam):
        return None
    return 100 * beam.fibre_count / (beam.geometry.width_mm * beam.geometry.hsp_mm)


def _dimensions(results: Results, shown: Presentation) -> Table:
    sizes = {"width_mm": "Width", "hsp_mm": "h_sp", "span_mm": "Span", **shown.dimensions}
    columns = [
        beam_column(results),
        *(Column(symbols(name), "mm") for name in sizes.values()),
        Column("First rate", "mm/min", width=1.2),
        Column("Later rate", "mm/min", width=1.2),
        Column("Read from", width=1.5),
    ]
    rows = [
        [
            beam_name(beam),
            *(_size(beam, field) for field in sizes),
            rounded(beam.initial_rate_mm_min, 3),
            rounded(beam.final_rate_mm_min, 3),
            _origin(beam),
        ]
        for beam in results.specimens
    ]
    remark = f"{NO_VALUE} means not supplied, or for a rate, not measured."
    if any(_assumed(beam) for beam in results.specimens):
        remark += " * Assumed in whole or in part."
    return Table(
        columns,
        rows,
        title="Dimensions and rates",
        remark=symbols(f"{remark} {shown.dimensions_remark}".strip()),
    )


def _assumed(beam: SpecimenResult) -> bool:
    return any(finding.code == "geometry-assumed" for finding in beam.findings)


def _size(beam: SpecimenResult, field: str) -> Text:
    value = getattr(beam.geometry, field) if beam.geometry else None
    if value is not None and _assumed(beam) and field in ("width_mm", "hsp_mm", "span_mm"):
        return Span(f"{rounded(value)}*", "muted")
    return rounded(value)


def _origin(beam: SpecimenResult) -> str:
    if beam.read_from is None:
        return NO_VALUE
    return "supplied" if beam.read_from == "typed" else AXIS_NAMES[beam.read_from]
