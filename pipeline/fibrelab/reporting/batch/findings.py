"""The findings: the gravest on page one, and all of them with the departures from the standard."""

from collections.abc import Iterator, Sequence

from fibrelab.model.finding import Finding
from fibrelab.model.notation import listed
from fibrelab.model.results import Results
from fibrelab.procedures import procedure_of
from fibrelab.reporting.batch.status import CAUTIONED
from fibrelab.reporting.document import Block, Fields, Note, Span, Table, Text, symbols, text_column

Grouped = tuple[Finding, list[str]]

_SEVERITIES = {"error": Span("Error", "bad"), "warning": Span("Warning", "warning"), "info": Span("Note")}
_HARMLESS = ("reading-dropped", "unloading")
"""Warnings that seldom change a result, and give way to the others on page one."""
_ROOM_ON_PAGE_ONE = 640
"""In characters: what leaves the curves their place."""


def gravest(results: Results) -> Iterator[Block]:
    """One of each kind, those on the whole series first. The rest are named by their codes."""
    kinds: dict[str, list[Grouped]] = {}
    for finding, beams in sorted(
        results.grouped_findings(), key=lambda each: (each[0].code in _HARMLESS, bool(each[1]))
    ):
        if finding.severity == "warning" and finding.code not in CAUTIONED:
            kinds.setdefault(finding.code, []).append((finding, beams))
    lines: list[Text] = []
    further, room = [], _ROOM_ON_PAGE_ONE
    for code, ((finding, beams), *alike) in kinds.items():
        about = f"{listed(beams, most=3)}: " if beams and not _names_its_beam(finding, beams) else ""
        line = about + finding.statement + (f" And {len(alike)} more of this kind." if alike else "")
        if len(line) > room:
            further.append(code)
        else:
            room -= len(line)
            lines.append(symbols(f"\n• {line}"))
    if further:
        lines.append(f"\n• See Departures and findings for {listed(further, most=12)}.")
    if stated := results.batch.test.departures:
        lines.append(f"\n• Departures stated by the laboratory: {stated}")
    if lines:
        yield Note("Warnings", lines, "warning")


def _names_its_beam(finding: Finding, beams: Sequence[str]) -> bool:
    return len(beams) == 1 and finding.statement.startswith(
        (f"{beams[0]}:", f"{beams[0]}.", f"Beam {beams[0]} ")
    )


def departures_and_findings(results: Results) -> Iterator[Block]:
    grouped, shown = results.grouped_findings(), procedure_of(results.batch.kind).shown
    departures = [
        each for each in grouped if each[0].severity == "warning" and each[0].code in shown.departures
    ]
    if shown.standard is None:
        found = "not checked for this test"
    elif departures:
        found = f"{len(departures)}, listed below"
    else:
        found = "none, as far as the records and the details supplied can show"
    yield Fields([("Departures stated", results.batch.test.departures), ("Departures found", found)])
    if departures:
        yield _table(results, departures, f"Departures from {shown.standard}")
    if others := [each for each in grouped if each not in departures]:
        yield _table(results, others, "Findings")


def _table(results: Results, grouped: Sequence[Grouped], title: str) -> Table:
    def about(beams: Sequence[str]) -> str:
        if len(beams) > 1 and set(beams) == {
            each.id for each in results.specimens if each.status != "failed"
        }:
            return "all beams evaluated"
        return ", ".join(beams) or "the batch"

    return Table(
        [text_column("Kind", 2.1), text_column("Concerns", 1.9), text_column("Finding", 8)],
        [
            [
                (_SEVERITIES[finding.severity], "\n", Span(finding.code, "muted")),
                about(beams),
                symbols(finding.statement),
            ]
            for finding, beams in grouped
        ],
        title=title,
    )
