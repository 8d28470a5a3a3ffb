"""The tables of results: each beam's values, their statistics, and the other methods."""

from collections.abc import Callable, Iterator, Sequence

from fibrelab.model.material import Material
from fibrelab.model.notation import NO_VALUE, rounded, rounded_down
from fibrelab.model.record import AXIS_NAMES
from fibrelab.model.results import STRENGTHS, Results, Scatter, SpecimenResult
from fibrelab.reporting.batch.cells import beam_column, beam_name, percent, rounded_up, strength_columns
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

_MEANINGS = {
    "f_L": "LOP",
    "f_R1": "CMOD 0.5 mm",
    "f_R2": "CMOD 1.5 mm",
    "f_R3": "CMOD 2.5 mm",
    "f_R4": "CMOD 3.5 mm",
    "f_cr": "First-crack strength",
    "f_max": "Modulus of rupture",
    "f_e3": "Equivalent strength",
}
# The specimen's field: its heading, its unit and the decimals printed.
_FIELDS = {
    **{f"{name}_MPa": (name, "MPa", 1) for name in STRENGTHS},
    **{f"F{name[1:]}_kN": (f"F{name[1:]}", "kN", 2) for name in (*STRENGTHS, "f_max")},
    **{f"{name}_MPa": (name, "MPa", 2) for name in ("f_eq2", "f_eq3", "f_cr", "f_max", "f_e3")},
    **{name: (name.translate(str.maketrans("0125", "₀₁₂₅")), "", 1) for name in ("I5", "I10", "I20")},
    "energy_J": ("Energy", "J", 1),
    "R_e3_percent": ("R_e3", "%", 0),
    "E_GPa": ("E", "GPa", 1),
}
_CRACKS = {"r2": "R²", "slope": "Slope", "peak": "Peak"}


def headline(results: Results) -> Tiles:
    """Of unnotched beams, which have no class."""
    return Tiles(
        [
            Tile(
                symbols(f"{_MEANINGS[name]} {name}, mean"),
                NO_VALUE if each.mean_MPa is None else f"{rounded(each.mean_MPa, 2)} MPa",
                "no EN 14651 class follows",
            )
            for name, each in results.statistics.items()
        ]
    )


def statistics(results: Results | Material, names: Sequence[str]) -> Table:
    series = [results.statistics[name] for name in names]
    return Table(
        [text_column("", 2.5), *(Column(symbols(name), _MEANINGS[name]) for name in names)],
        [
            ["Valid beams with a value", *(str(each.n) for each in series)],
            ["Mean (MPa)", *(rounded(each.mean_MPa, 2) for each in series)],
            ["Standard deviation (MPa)", *(rounded(each.sd_MPa, 2) for each in series)],
            ["Coefficient of variation (%)", *(percent(each.cov) for each in series)],
        ],
        summary=[
            [
                (Span("Characteristic (MPa)", "bold"), f", {results.method}"),
                *(Span(rounded_down(each.characteristic_MPa), "bold") for each in series),
            ]
        ],
        remark=f"Characteristic values are 5 % fractiles, rounded down. The method is {STANDING[results.method]}.",
    )


def of_each_beam(results: Results) -> Iterator[Block]:
    counted = "The statistics are those of the valid beams, from unrounded values."
    if results.batch.kind == "notched":
        fields = [f"{name}_MPa" for name in STRENGTHS] + [f"F{name[1:]}_kN" for name in STRENGTHS]
        title = "Limit of proportionality (LOP), residual flexural tensile strengths and their loads"
    else:
        fields = ["F_max_kN", "f_cr_MPa", "f_max_MPa", "f_e3_MPa", "R_e3_percent", "E_GPa"]
        title = "Strengths and modulus of elasticity"
    yield _beam_table(results, fields, title, counted)
    if left_out := [beam for beam in results.specimens if beam.status != "valid"]:
        yield Table(
            [beam_column(results), text_column("Status", 1.2), text_column("Reason", 9)],
            [[beam.id, beam.status, symbols(_reason(beam))] for beam in left_out],
            title="Beams that do not count",
            remark="A person excludes a beam; the standard rejects one; a beam fails when it cannot be evaluated.",
        )
    yield from _uncertainty(results)


def _reason(beam: SpecimenResult) -> str:
    errors = [finding.message for finding in beam.findings if finding.severity == "error"]
    return beam.reason or " ".join(errors) or "not supplied"


def _beam_table(results: Results, fields: Sequence[str], title: Text, remark: str) -> Table:
    forms = [_FIELDS[field] for field in fields]
    rows = [
        [beam_name(beam), *(rounded(getattr(beam, field), _FIELDS[field][2]) for field in fields)]
        for beam in results.specimens
    ]
    return Table(
        [beam_column(results), *(Column(symbols(name), unit) for name, unit, _ in forms)],
        rows,
        summary=_summary(results, fields),
        title=title,
        remark=symbols(remark),
    )


def _summary(results: Results, fields: Sequence[str]) -> list[list[Text]]:
    strengths = {f"{name}_MPa": each for name, each in results.statistics.items()}
    scatter = results.other_statistics | {
        field: Scatter(n=each.n, mean=each.mean_MPa, sd=each.sd_MPa, cov=each.cov)
        for field, each in strengths.items()
    }

    def row(label: str, cell: Callable[[Scatter, int], str]) -> list[Text]:
        digits = {field: 2 if field in strengths else _FIELDS[field][2] for field in fields}
        return [label, *(cell(scatter[field], digits[field]) if field in scatter else "" for field in fields)]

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


def _uncertainty(results: Results) -> Iterator[Block]:
    given = results.batch.uncertainty
    beams = [beam for beam in results.specimens if beam.expanded_uncertainty_MPa]
    if given is None or not beams:
        cause = (
            "it was not evaluated for these results" if given else "that of the instruments was not supplied"
        )
        yield Paragraph(f"No measurement uncertainty is stated: {cause}.", small=True)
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
        remark="Coverage factor k = 2, about 95 %; rounded up. It follows from the laboratory's standard "
        f"uncertainties: load {given.load_percent:g} %, width and depth {given.dimension_mm:g} mm, span "
        f"{given.span_mm:g} mm, CMOD {given.cmod_mm:g} mm. It holds neither the scatter between beams nor sampling.",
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
        cells = [method, *(rounded_down(each.by_method.get(method)) for each in series.values())]
        marked = [Span(cell, "bold" if method == results.method else "plain") for cell in cells]
        rows.append([marked[0], standing[method], *marked[1:]])
    yield Table(
        [
            text_column("Method", 3.1),
            text_column("Standing", 5.4),
            *strength_columns(f"{name}k" if name in STRENGTHS else f"{name},k" for name in series),
        ],
        rows,
        remark=f"This report uses {results.method}; the others are shown for comparison. Values are rounded down.",
    )


def further_results(results: Results) -> Iterator[Block]:
    if any(getattr(beam.first_crack, name) for beam in results.specimens for name in _CRACKS):
        yield _first_crack(results)
    if not any(
        beam.energy_J is not None or beam.f_eq2_MPa is not None or beam.I5 for beam in results.specimens
    ):
        return
    if results.batch.kind == "third-point":
        remark = (
            "The energy is the area under the curve to a deflection of span / 150. The indices are those of "
            "ASTM C1018, known at second hand."
        )
        yield _beam_table(
            results, ["energy_J", "I5", "I10", "I20"], "Energy absorbed and toughness indices", remark
        )
        return
    table = _beam_table(
        results,
        ["energy_J", "f_eq2_MPa", "f_eq3_MPa"],
        "Energy absorbed and equivalent flexural tensile strengths",
        "The energy is the area under the load-deflection curve to 3.02 mm. From CMOD, the deflection is "
        "0.85 CMOD + 0.04 mm (EN 14651, 9.1). f_eq2 and f_eq3 follow RILEM TC 162-TDF (2000); the bounds of "
        "their areas are unconfirmed.",
    )
    origins = [
        AXIS_NAMES[beam.toughness_from] if beam.toughness_from else NO_VALUE for beam in results.specimens
    ]
    yield Table(
        [*table.columns, Column("From")],
        [[*row, origin] for row, origin in zip(table.rows, origins, strict=True)],
        [[*row, ""] for row in table.summary],
        table.title,
        table.remark,
    )


def _first_crack(results: Results) -> Table:
    def cells(beam: SpecimenResult, name: str) -> list[str]:
        if not (point := getattr(beam.first_crack, name)):
            return [NO_VALUE] * 3
        at = point.deflection_mm if beam.read_from == "deflection" else point.cmod_mm
        return [rounded(point.load_kN, 2), rounded(point.stress_MPa, 2), rounded(at, 3)]

    columns = [
        Column(f"{title}\n{what}", unit)
        for title in _CRACKS.values()
        for what, unit in (("load", "kN"), ("stress", "MPa"), ("at", "mm"))
    ]
    return Table(
        [beam_column(results), *columns],
        [
            [beam_name(beam), *(cell for name in _CRACKS for cell in cells(beam, name))]
            for beam in results.specimens
        ],
        title="First crack by three definitions",
        remark="R², the main one: where the fit of a straight line to the readings first worsens. Slope: where "
        "the slope has fallen by 5 %. Peak: the first maximum of the load. Each lies at the CMOD or deflection "
        "that the beam was read from."
        + (" None replaces the LOP." if results.batch.kind == "notched" else ""),
    )
