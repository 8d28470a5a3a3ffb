"""The tables of results: each beam's values, their statistics, and the other methods."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from fibrelab.model.material import Material
from fibrelab.model.notation import DOUBT_MARK, NO_VALUE, rounded, rounded_down
from fibrelab.model.record import AXIS_NAMES
from fibrelab.model.results import STRENGTHS, Results, Scatter, SpecimenResult
from fibrelab.model.settings import METHOD_NAMES
from fibrelab.procedures import procedure_of
from fibrelab.procedures.procedure import Quantity, ValueTable
from fibrelab.reporting.batch import settlements
from fibrelab.reporting.batch.cells import (
    beam_column,
    beam_name,
    beam_value,
    method_name,
    percent,
    rounded_up,
    strength_columns,
)
from fibrelab.reporting.document import (
    Block,
    Column,
    Paragraph,
    Span,
    Table,
    Text,
    Tile,
    Tiles,
    symbols,
    text_column,
)
from fibrelab.statistics.characteristic import STANDING

_CRACKS = {"r2": "R²", "slope": "Slope", "peak": "Peak"}


def headline(results: Results) -> Tiles:
    """Of a test that gives no class."""
    meanings = procedure_of(results.batch.kind).strengths
    return Tiles(
        [
            Tile(
                symbols(f"{meanings[name]} {name}, mean"),
                NO_VALUE if each.mean_MPa is None else f"{rounded(each.mean_MPa, 2)} MPa",
                "no EN 14651 class follows",
            )
            for name, each in results.statistics.items()
            if name in meanings
        ]
    )


def statistics(results: Results | Material, names: Mapping[str, str]) -> Table:
    """`names` are the strengths to show, each with its meaning."""
    series = [results.statistics[name] for name in names]
    return Table(
        [text_column("", 2.5), *(Column(symbols(name), names[name]) for name in names)],
        [
            ["Valid beams with a value", *(str(each.n) for each in series)],
            ["Mean (MPa)", *(rounded(each.mean_MPa, 2) for each in series)],
            ["Standard deviation (MPa)", *(rounded(each.sd_MPa, 2) for each in series)],
            ["Coefficient of variation (%)", *(percent(each.cov) for each in series)],
        ],
        summary=[
            [
                Span("Characteristic (MPa)", "bold"),
                *(Span(rounded_down(each.characteristic_MPa), "bold") for each in series),
            ]
        ],
        remark=f"Characteristic values are 5 % fractiles by {METHOD_NAMES[results.method]}, rounded down.",
    )


def of_each_beam(results: Results, *, full: bool) -> Iterator[Block]:
    counted = "The statistics are those of the valid beams, from unrounded values."
    if any(beam.doubtful for beam in results.specimens):
        counted += f" {DOUBT_MARK} marks a value that the record does not support."
    shown = procedure_of(results.batch.kind).shown.results
    table = _beam_table(
        results, replace(shown, remark=f"{counted} {'' if full else _of_uncertainty(results)}")
    )
    valid = [beam.expanded_uncertainty_MPa for beam in results.specimens if beam.status == "valid"]
    if any(valid) and not full:
        highest = (max(each.get(quantity.symbol, 0) for each in valid) for quantity in shown.quantities)
        row = ["Uncertainty, up to", *(f"± {rounded_up(each)}" if each else "" for each in highest)]
        table = replace(table, summary=[*table.summary, row])
    yield table
    yield from settlements.tables(results)
    yield from _uncertainties(results) if full else ()


def _beam_table(results: Results, table: ValueTable) -> Table:
    rows = [
        [beam_name(beam), *(beam_value(beam, each) for each in table.quantities)]
        for beam in results.specimens
    ]
    columns = [beam_column(results), *(Column(symbols(each.symbol), each.unit) for each in table.quantities)]
    return Table(columns, rows, _summary(results, table.quantities), table.title, symbols(table.remark))


def _summary(results: Results, quantities: Sequence[Quantity]) -> list[list[Text]]:
    strengths = {f"{name}_MPa": each for name, each in results.statistics.items()}
    scatter = results.other_statistics | {
        field: Scatter(n=each.n, mean=each.mean_MPa, sd=each.sd_MPa, cov=each.cov)
        for field, each in strengths.items()
    }
    fields = {each.key: 2 if each.key in strengths else each.digits for each in quantities}

    def row(label: str, cell: Callable[[Scatter, int], str]) -> list[Text]:
        return [label, *(cell(scatter[field], fields[field]) if field in scatter else "" for field in fields)]

    rows = [
        row("Mean", lambda each, digits: rounded(each.mean, digits)),
        row("Std. deviation", lambda each, digits: rounded(each.sd, digits)),
        row("CoV (%)", lambda each, _: percent(each.cov)),
    ]
    if strengths.keys() & set(fields):
        values = [
            rounded_down(strengths[field].characteristic_MPa) if field in strengths else ""
            for field in fields
        ]
        rows.append([Span(cell, "bold") for cell in ("Characteristic", *values)])
    return rows


def _of_uncertainty(results: Results) -> str:
    given = results.batch.uncertainty
    if given is None:
        return "No measurement uncertainty is stated: that of the instruments was not supplied."
    if not any(beam.expanded_uncertainty_MPa for beam in results.specimens):
        return "No measurement uncertainty is stated: it was not evaluated for these results."
    return (
        "The expanded uncertainty is that of a single beam's strength, with k = 2 (about 95 %), rounded up. It follows "
        f"from the laboratory's standard uncertainties: load {given.load_percent:g} %, width and depth "
        f"{given.dimension_mm:g} mm, span {given.span_mm:g} mm, CMOD {given.cmod_mm:g} mm. It holds neither the "
        "scatter between beams nor sampling."
    )


def _uncertainties(results: Results) -> Iterator[Block]:
    if not (beams := [beam for beam in results.specimens if beam.expanded_uncertainty_MPa]):
        yield Paragraph(_of_uncertainty(results), small=True)
        return
    names = [
        name for name in results.statistics if any(name in beam.expanded_uncertainty_MPa for beam in beams)
    ]

    def cell(value: float | None) -> str:
        return NO_VALUE if value is None else f"± {rounded_up(value)}"

    yield Table(
        [beam_column(results), *strength_columns(names)],
        [
            [beam_name(beam), *(cell(beam.expanded_uncertainty_MPa.get(name)) for name in names)]
            for beam in beams
        ],
        title="Expanded uncertainty of each strength",
        remark=_of_uncertainty(results),
    )


def by_method(results: Results) -> Iterator[Block]:
    series = {
        name: each for name, each in results.statistics.items() if set(each.by_method.values()) - {None}
    }
    if not series:
        return
    standing = {str(method): words for method, words in STANDING.items()}
    rows: list[list[Text]] = []
    for method in sorted(next(iter(series.values())).by_method, key=lambda each: each != results.method):
        cells = [method_name(method), *(rounded_down(each.by_method.get(method)) for each in series.values())]
        marked = [Span(cell, "bold" if method == results.method else "plain") for cell in cells]
        rows.append([marked[0], standing[method], *marked[1:]])
    yield Table(
        [
            text_column("Method", 4.2),
            text_column("Standing", 4.3),
            *strength_columns(f"{name}k" if name in STRENGTHS else f"{name},k" for name in series),
        ],
        rows,
        remark=f"This report uses {METHOD_NAMES[results.method]}, and shows the others for comparison.",
    )


def further_results(results: Results) -> Iterator[Block]:
    if any(getattr(beam.first_crack, name) for beam in results.specimens for name in _CRACKS):
        yield _first_crack(results)
    toughness = procedure_of(results.batch.kind).shown.toughness
    if all(beam.value(each.key) is None for beam in results.specimens for each in toughness.quantities):
        return
    table = _beam_table(results, toughness)
    origins = [
        AXIS_NAMES[beam.toughness_from] if beam.toughness_from else NO_VALUE for beam in results.specimens
    ]
    yield replace(
        table,
        columns=[*table.columns, Column("From")],
        rows=[[*row, origin] for row, origin in zip(table.rows, origins, strict=True)],
        summary=[[*row, ""] for row in table.summary],
    )


def _first_crack(results: Results) -> Table:
    def cells(beam: SpecimenResult, name: str) -> list[str]:
        if not (point := getattr(beam.first_crack, name)):
            return [NO_VALUE] * 3
        at = point.deflection_mm if beam.read_from == "deflection" else point.cmod_mm
        within = f" ± {rounded_up(point.uncertainty_kN)}" if point.uncertainty_kN else ""
        return [rounded(point.load_kN, 2) + within, rounded(point.stress_MPa, 2), rounded(at, 3)]

    columns = [
        Column(f"{title}\n{what}", unit, width=1.7 if (name, what) == ("r2", "load") else 1)
        for name, title in _CRACKS.items()
        for what, unit in (("load", "kN"), ("stress", "MPa"), ("at", "mm"))
    ]
    return Table(
        [beam_column(results), *columns],
        [
            [beam_name(beam), *(cell for name in _CRACKS for cell in cells(beam, name))]
            for beam in results.specimens
        ],
        title="First crack by three definitions",
        remark="R², the main one: where the displacement is 8 % beyond the curve's straight line, or at a marked kink "
        "before that; ± is its repeatability (k = 2). Slope: where the slope has fallen by 5 %. Peak: the first "
        "maximum of the load. Each lies at the CMOD or deflection that the beam was read from, and none replaces a "
        "result of the standard.",
    )
