"""The tables of the quality-assurance report. What a limit applies to is printed rounded down."""

from collections.abc import Iterator, Sequence

from fibrelab.model.classes import caveat, reaches
from fibrelab.model.notation import NO_VALUE, listed, rounded, rounded_down
from fibrelab.model.qa import (
    VERDICT_WORDS,
    Assessment,
    Attention,
    Chart,
    Check,
    ControlBeam,
    Disposition,
    FibreSample,
    Period,
    Pour,
    State,
    WindowValue,
)
from fibrelab.reporting.batch.cells import limit, margin
from fibrelab.reporting.document import (
    Block,
    Column,
    Fields,
    Paragraph,
    Span,
    Table,
    Text,
    symbols,
    text_column,
)
from fibrelab.reporting.project.wording import ATTENTION_WORDS, assessments, counts, date_and_volume

_VERDICTS = {
    "conforms": Span(VERDICT_WORDS["conforms"], "good"),
    "does-not-conform": Span(VERDICT_WORDS["does-not-conform"], "bad"),
    "too-few-samples": Span(VERDICT_WORDS["too-few-samples"], "warning"),
}


_STATES: dict[State, Text] = {
    "closed": "closed",
    "pending": "pending",
    "overdue": Span("overdue", "bad"),
    "nonconforming": Span("nonconforming", "bad"),
    "resolved": Span("resolved", "warning"),
}


def attention(items: Sequence[Attention], title: str = "", remark: str = "") -> Iterator[Block]:
    rows: list[list[Text]] = [
        [
            Span(
                ATTENTION_WORDS[each.kind],
                "bad" if each.kind in ("open-failure", "overdue", "input") else "plain",
            ),
            each.pour or NO_VALUE,
            symbols(each.text),
        ]
        for each in items
    ]
    if rows:
        columns = [text_column("Matter", 1.9), text_column("Pour", 1.3), text_column("Details", 8.8)]
        yield Table(columns, rows, title=title, remark=remark)


def dispositions(decided: Sequence[tuple[Pour, Disposition]], remark: str = "") -> Iterator[Block]:
    rows: list[list[Text]] = [
        [
            pour.id,
            f"{each.noun}, {each.date}",
            each.by,
            each.reason,
            "in force" if each.in_force else (Span("not in force. ", "warning"), symbols(each.remark or "")),
        ]
        for pour, each in decided
    ]
    if rows:
        lapsed = not all(each.in_force for _, each in decided)
        widths = {"Pour": 1.1, "Action": 2.7, "By": 2.2, "Reason": 4.8, "Standing": 3.2 if lapsed else 1.2}
        yield Table(
            [text_column(*each) for each in widths.items()], rows, title="Dispositions", remark=remark
        )


def reasons(check: Check) -> Iterator[Block]:
    rows: list[list[Text]] = [
        [name, _VERDICTS[each.verdict], _bullets((*each.failures, *each.missing, *each.remarks))]
        for name, each in assessments(check)
        if each.verdict != "conforms" or each.remarks
    ]
    if rows:
        columns = [text_column("Pour", 1.6), text_column("Verdict", 2.2), text_column("Reason", 8.2)]
        yield Table(columns, rows)


def _bullets(texts: Sequence[str]) -> Text:
    return symbols("\n".join(f"• {text}" for text in texts))


def _counts(each: Assessment) -> list[Text]:
    return [Span(text, "plain" if enough else "warning") for text, enough in counts(each)]


def _lowest(values: Sequence[float], chart: Chart) -> Text:
    if not values:
        return NO_VALUE
    text = rounded_down(min(values), 2 if chart.unit == "MPa" else 1)
    return text if reaches(min(values), chart.least_single or 0) else Span(f"{text} ▼", "bad")


def pours(check: Check, period: Period | None) -> Iterator[Block]:
    if not check.pours:
        yield Paragraph("None.")
        return
    outside = {pour.id for pour in check.pours if period and not period.holds(pour.date)}
    lowest = [(chart.name if chart.unit == "MPa" else "content", chart.unit) for chart in check.charts]
    columns = [
        text_column("Pour", 2.1),
        text_column("Date", 1.85),
        Column("Volume", "m³", width=1.3),
        Column("Fibre samples", width=1.35),
        Column("Beams", width=1.25),
        *(Column(symbols(f"Lowest {name}"), unit, width=1.25) for name, unit in lowest),
        text_column("State and verdict", 4.4),
    ]
    rows: list[list[Text]] = [
        [
            (
                pour.id,
                "*" * (pour.id in outside),
                Span(f" ({pour.element})" if pour.element else "", "muted"),
            ),
            *date_and_volume(pour),
            *_counts(pour),
            *(_lowest(pour.values(chart.quantity), chart) for chart in check.charts),
            (
                (_STATES[pour.state], "; ") if pour.state else "",
                _VERDICTS[pour.verdict],
                " †" * bool(pour.remarks),
            ),
        ]
        for pour in check.pours
    ]
    remark = "Samples and beams: those that count, of those required. ▼ Under its limit."
    if outside:
        remark += " * Cast outside the period, but tested or decided on in it, or still open."
    if any(pour.remarks for pour in check.pours):
        remark += " † A result was set aside or changed; see the next section."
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


def windows(check: Check) -> Iterator[Block]:
    judged = [(pour.id, pour.window) for pour in check.pours if pour.window and pour.window.values]
    if not judged:
        return
    deviations = check.project.acceptance.window_deviations
    judged_value = "m − s" if deviations == 1 else f"m − {deviations:g} s"
    columns = [text_column("Pour", 1.4), text_column("Window", 2.6), Column("Beams")]
    for each in judged[0][1].values:
        titles = (f"{each.quantity}\n{figure}" for figure in ("m", "s", judged_value))
        columns += [Column(symbols(title), "MPa", width=1.15) for title in titles]
    rows: list[list[Text]] = [
        [
            name,
            " to ".join(dict.fromkeys((window.pours[0], window.pours[-1]))),
            str(window.beams),
            *(cell for each in window.values for cell in _figures(each)),
        ]
        for name, window in judged
    ]
    limits = listed(f"{each.limit_MPa:g} MPa in {each.quantity}" for each in judged[0][1].values)
    remark = symbols(
        f"m is the mean and s the standard deviation of the beams in a window. {judged_value} must reach {limits}; "
        "▼ marks one that does not."
    )
    yield Table(columns, rows, title="Running rule: the latest beams together", remark=remark)


def _figures(each: WindowValue) -> list[Text]:
    value = rounded_down(each.value_MPa)
    return [
        rounded(each.mean_MPa, 2),
        rounded(each.sd_MPa, 2),
        value if each.met else Span(f"{value} ▼", "bad"),
    ]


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
