"""Who asked, what was tested and how (EN 14651, clause 10). Nothing that was not supplied is made up."""

from collections.abc import Iterator

from fibrelab.model.notation import NO_VALUE, rounded
from fibrelab.model.record import AXIS_NAMES
from fibrelab.model.results import Results, SpecimenResult
from fibrelab.procedures import procedure_of
from fibrelab.procedures.procedure import Presentation
from fibrelab.reporting.batch.cells import age, beam_column, beam_name, day, joined, quantity
from fibrelab.reporting.document import Block, Column, Fields, Span, Table, Text, symbols, text_column

_PURPOSES = {"initial": "initial testing", "production": "production control"}


def item_and_test(results: Results) -> Iterator[Block]:
    batch = results.batch
    mix, test, customer = batch.mix, batch.test, batch.customer
    shown = procedure_of(batch.kind).shown
    rows: list[tuple[Text, Text | None]] = [
        ("Customer", customer.name),
        ("Address", customer.address),
        ("Project", customer.project),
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
        ("Date of casting", day(test.cast)),
        ("Date of receipt", day(test.received)),
        ("Date of notching", day(test.notched) if "notch_width_mm" in shown.dimensions else "not notched"),
        ("Date of testing", day(test.tested)),
        ("Age at testing", age(test)),
        ("Curing", test.curing),
        ("Moisture state", test.moisture),
        ("Testing machine", test.machine),
        ("Laboratory", batch.laboratory.name),
        ("Operator", test.operator),
    ]
    yield Fields(rows, columns=2)
    yield _dimensions(results, shown)


def _dimensions(results: Results, shown: Presentation) -> Table:
    sizes = {"width_mm": "Width", "hsp_mm": "h_sp", "span_mm": "Span", **shown.dimensions}
    with_pours = any(beam.pour for beam in results.specimens)
    columns = [
        beam_column(results),
        *(Column(symbols(name), "mm") for name in sizes.values()),
        Column("First rate", "mm/min", width=1.2),
        Column("Later rate", "mm/min", width=1.2),
        Column("Read from", width=1.5),
        *([text_column("Pour", 2)] if with_pours else []),
    ]
    rows = [
        [
            beam_name(beam),
            *(_size(beam, field) for field in sizes),
            rounded(beam.initial_rate_mm_min, 3),
            rounded(beam.final_rate_mm_min, 3),
            _origin(beam),
            *([beam.pour or NO_VALUE] if with_pours else []),
        ]
        for beam in results.specimens
    ]
    remark = f"{NO_VALUE} means not supplied, or for a rate, not measured."
    if any(_assumed(beam) for beam in results.specimens):
        remark += " * Assumed in whole or in part; the findings say which."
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
    return "typed in" if beam.read_from == "typed" else AXIS_NAMES[beam.read_from]
