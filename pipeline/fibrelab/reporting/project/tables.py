"""The tables of the quality-assurance report. What a limit applies to is printed rounded down."""

from collections.abc import Iterator, Sequence

from fibrelab.model.classes import caveat, reaches
from fibrelab.model.notation import NO_VALUE, rounded_down
from fibrelab.model.qa import VERDICT_WORDS, Assessment, Chart, Check, ControlBeam, FibreSample
from fibrelab.reporting.batch.cells import limit, margin
from fibrelab.reporting.document import Block, Column, Fields, Span, Table, Text, symbols, text_column
from fibrelab.reporting.project.wording import assessments, counts, date_and_volume

_VERDICTS = {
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
        columns = [text_column("Pour", 1.6), text_column("Verdict", 2.2), text_column("Reason", 8.2)]
        yield Table(columns, rows, title="Points for attention")


def _bullets(texts: Sequence[str]) -> Text:
    return symbols("\n".join(f"• {text}" for text in texts))


def _counts(each: Assessment) -> list[Text]:
    return [Span(text, "plain" if enough else "warning") for text, enough in counts(each)]


def _lowest(values: Sequence[float], chart: Chart) -> Text:
    if not values:
        return NO_VALUE
    text = rounded_down(min(values), 2 if chart.unit == "MPa" else 1)
    return text if reaches(min(values), chart.least_single or 0) else Span(f"{text} ▼", "bad")


def pours(check: Check) -> Iterator[Block]:
    if not check.pours:
        return
    lowest = [(chart.name if chart.unit == "MPa" else "content", chart.unit) for chart in check.charts]
    columns = [
        text_column("Pour", 2.2),
        text_column("Date", 1.6),
        Column("Volume", "m³", width=1.15),
        Column("Fibre samples", width=1.25),
        Column("Beams", width=1.1),
        *(Column(symbols(f"Lowest {name}"), unit, width=1.15) for name, unit in lowest),
        text_column("Verdict", 2.4),
    ]
    rows: list[list[Text]] = [
        [
            (pour.id, Span(f" ({pour.element})" if pour.element else "", "muted")),
            *date_and_volume(pour),
            *_counts(pour),
            *(_lowest(pour.values(chart.quantity), chart) for chart in check.charts),
            _VERDICTS[pour.verdict],
        ]
        for pour in check.pours
    ]
    remark = "Samples and beams: those that count, of those required. ▼ Under its limit."
    yield Table(columns, rows, remark=remark)


def initial_testing(check: Check) -> Iterator[Block]:
    initial = check.initial_testing
    samples, beams = _counts(initial)
    verdict: list[tuple[Text, Text]] = [
        ("Verdict", (_VERDICTS[initial.verdict], symbols(caveat(initial.missed_conditions)))),
        ("Method", initial.method),
    ]
    yield Fields([*verdict, ("Fibre samples", samples), ("Beams", beams)], columns=2)
    words = {True: Span("met", "good"), False: Span("not met", "bad"), None: Span("not known", "warning")}
    values = (Column(title, "MPa") for title in ("Measured", "Specified", "Margin"))
    rows: list[list[Text]] = [
        [symbols(each.quantity), rounded_down(each.value_MPa), limit(each), margin(each), words[each.met]]
        for each in initial.requirements
    ]
    yield Table([text_column("Characteristic value"), *values, text_column("Requirement", 1.2)], rows)


def results(check: Check) -> Iterator[Block]:
    """A row for each pour, so that a long project stays short. The workbook has one for each result."""
    strengths = [chart.quantity for chart in check.charts if chart.unit == "MPa"]
    groups = [(name, each.beams, each.fibre_samples) for name, each in assessments(check)]
    groups.append(("No pour", check.unassigned_beams, check.unassigned_fibre_samples))
    rows: list[list[Text]] = [
        [name, _listed(beams, strengths), _listed(samples, strengths)]
        for name, beams, samples in groups
        if beams or samples
    ]
    columns = [
        text_column("Pour", 1.6),
        text_column(symbols(f"Beams: {' / '.join(strengths)} in MPa"), 5.6),
        text_column("Fibre samples: content in kg/m³", 4.8),
    ]
    remark = "▼ Under its limit. The workbook has each result with its batch, delivery, mass and volume."
    if rows:
        yield Table(columns, rows, remark=remark)


def _listed(tested: Sequence[ControlBeam | FibreSample], strengths: Sequence[str]) -> Text:
    return [("; " if at else "", _result(each, strengths)) for at, each in enumerate(tested)] or NO_VALUE


def _result(tested: ControlBeam | FibreSample, strengths: Sequence[str]) -> Text:
    if isinstance(tested, ControlBeam):
        values = "\u00a0/\u00a0".join(rounded_down(tested.strength(name)) for name in strengths)
    else:
        values = rounded_down(tested.content_kg_m3, 1)
    standing = "" if tested.standing == "counted" else f" ({tested.standing.replace('-', ' ')})"
    shown = Span(f"{values}\u00a0▼", "bad") if tested.met is False else values
    return Span(f"{tested.id}\u00a0", "muted"), shown, Span(standing, "warning")
