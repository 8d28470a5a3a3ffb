"""The tables of the quality-assurance report. What a limit applies to is printed rounded down."""

from collections.abc import Iterator, Sequence

from fibrelab.model.classes import reaches
from fibrelab.model.notation import NO_VALUE, rounded_down
from fibrelab.model.qa import (
    VERDICT_WORDS,
    Assessment,
    Chart,
    Check,
    ControlBeam,
    FibreSample,
    Tested,
    Verdict,
)
from fibrelab.reporting.batch.cells import limit, margin
from fibrelab.reporting.document import Block, Column, Fields, Span, Table, Text, symbols, text_column
from fibrelab.reporting.project.wording import assessments, count_of

_VERDICTS: dict[Verdict, Span] = {
    "conforms": Span(VERDICT_WORDS["conforms"], "good"),
    "does-not-conform": Span(VERDICT_WORDS["does-not-conform"], "bad"),
    "too-few-samples": Span(VERDICT_WORDS["too-few-samples"], "warning"),
}


def open_points(check: Check) -> Iterator[Block]:
    rows: list[list[Text]] = [
        [name, _VERDICTS[each.verdict], _bullets((*each.failures, *each.missing, *each.remarks))]
        for name, each in assessments(check)
        if each.verdict != "conforms" or each.remarks
    ]
    if rows:
        columns = [text_column("Pour", 1.6), text_column("Verdict", 2.2), text_column("Why", 8.2)]
        yield Table(columns, rows, title="What needs attention")


def _bullets(texts: Sequence[str]) -> Text:
    return symbols("\n".join(f"• {text}" for text in texts))


def _counts(each: Assessment) -> list[Text]:
    return [
        Span(
            count_of(counted, required),
            "plain" if required is not None and counted >= required else "warning",
        )
        for counted, required in (
            (each.fibre_samples_counted, each.fibre_samples_required),
            (each.beams_counted, each.beams_required),
        )
    ]


def _lowest(values: Sequence[float], chart: Chart) -> Text:
    if not values:
        return NO_VALUE
    text = rounded_down(min(values), 2 if chart.unit == "MPa" else 1)
    return text if reaches(min(values), chart.least_single or 0) else Span(f"{text} ▼", "bad")


def pours(check: Check) -> Iterator[Block]:
    if not check.pours:
        return
    columns = [
        text_column("Pour", 2.2),
        text_column("Date", 1.6),
        Column("Volume", "m³", width=1.15),
        Column("Fibre samples", width=1.25),
        Column("Beams", width=1.1),
        *(
            Column(
                symbols(f"Lowest {'content' if chart.unit != 'MPa' else chart.name}"), chart.unit, width=1.15
            )
            for chart in check.charts
        ),
        text_column("Verdict", 2.4),
    ]
    rows: list[list[Text]] = [
        [
            (pour.id, Span(f" ({pour.element})" if pour.element else "", "muted")),
            str(pour.date or NO_VALUE),
            f"{pour.volume_m3:g}" if pour.volume_m3 else NO_VALUE,
            *_counts(pour),
            *(_lowest(pour.values(chart.quantity), chart) for chart in check.charts),
            _VERDICTS[pour.verdict],
        ]
        for pour in check.pours
    ]
    yield Table(
        columns, rows, remark="Samples and beams: those that count, of those required. ▼ Under its limit."
    )


def initial_testing(check: Check) -> Iterator[Block]:
    initial = check.initial_testing
    samples, beams = _counts(initial)
    rows: list[tuple[Text, Text | None]] = [
        ("Verdict", _VERDICTS[initial.verdict]),
        ("Method", initial.method),
        ("Fibre samples", samples),
        ("Beams", beams),
    ]
    yield Fields(rows, columns=2)
    words = {True: Span("met", "good"), False: Span("not met", "bad"), None: Span("not known", "warning")}
    yield Table(
        [
            text_column("Characteristic value"),
            *(Column(title, "MPa") for title in ("Found", "Specified", "Margin")),
            text_column("Limit", 1),
        ],
        [
            [symbols(each.quantity), rounded_down(each.value_MPa), limit(each), margin(each), words[each.met]]
            for each in initial.requirements
        ],
    )


def results(check: Check) -> Iterator[Block]:
    """A row for each pour, so that a long project stays short. The workbook has one for each result."""
    strengths = [chart.quantity for chart in check.charts if chart.unit == "MPa"]
    groups = [(name, each.beams, each.fibre_samples) for name, each in assessments(check)]
    groups.append(("No pour", check.unassigned_beams, check.unassigned_fibre_samples))
    rows: list[list[Text]] = [
        [
            name,
            _lines([_beam(each, strengths) for each in beams]),
            _lines([_sample(each) for each in samples]),
        ]
        for name, beams, samples in groups
        if beams or samples
    ]
    if rows:
        yield Table(
            [
                text_column("Pour", 1.6),
                text_column(symbols(f"Beams: {' / '.join(strengths)} in MPa"), 5.6),
                text_column("Fibre samples: content in kg/m³", 4.8),
            ],
            rows,
            remark="▼ Under its limit. The workbook has each result with its batch, delivery, mass and volume.",
        )


def _lines(items: Sequence[Text]) -> Text:
    return [(item, "" if index == len(items) else "; ") for index, item in enumerate(items, 1)] or NO_VALUE


def _beam(beam: ControlBeam, strengths: Sequence[str]) -> Text:
    return _result(beam, "\u00a0/\u00a0".join(rounded_down(beam.strength(name)) for name in strengths))


def _sample(sample: FibreSample) -> Text:
    return _result(sample, rounded_down(sample.content_kg_m3, 1))


def _result(tested: Tested, values: str) -> Text:
    standing = "" if tested.standing == "counted" else f" ({tested.standing.replace('-', ' ')})"
    shown = Span(f"{values}\u00a0▼", "bad") if tested.met is False else values
    return Span(f"{tested.id}\u00a0", "muted"), shown, Span(standing, "warning")
