"""What a client is told of the findings: their statements, the gravest on page one, and the departures apart."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from posixpath import basename, splitext

from fibrelab.model.finding import Finding, warning
from fibrelab.model.notation import listed, rounded_down
from fibrelab.model.results import Results
from fibrelab.procedures import procedure_of
from fibrelab.reporting.batch.basis import codes_of
from fibrelab.reporting.batch.cells import limit
from fibrelab.reporting.batch.status import CAUTIONED
from fibrelab.reporting.document import Block, Fields, Note, Table, Text, symbols, text_column

TITLE = "Departures and remarks"

_OF_THE_OFFICE = """column-ignored row-ignored cell-error cell-ignored encoding-assumed logo-missing photo-missing
    photo-unassigned simulated rule-unconfirmed""".split()  # noqa: SIM905
"""They concern how the laboratory keeps its files, or are said elsewhere in the report."""
_OF_THE_VALUES = ("cmod-from-deflection", "typed-results", "conditions-unchecked", "values-missing")
"""The information that the short form gives: what the values rest on."""
_OF_ONE_CODE = {"no-class": "annex_l", "class-indicative": "annex_l"}
_GRAVEST = ("ductility-not-met", "method-sensitive")
"""They say that a class or a verdict promises less than it seems to, so they stand first."""
_HARMLESS = ("reading-dropped", "unloading")
"""Warnings that seldom change a result, and give way to the others on page one."""
_ALIKE_IN_FULL = 2
"""Of more findings of one kind, the short form gives the first and names the other beams."""
_ROOM_ON_PAGE_ONE = 560
"""In characters: what leaves the curves their place."""


@dataclass(frozen=True)
class _Told:
    finding: Finding
    text: str
    beams: Sequence[str]
    names_its_beams: bool = False


def statement(finding: Finding, results: Results) -> str:
    """A record goes by its name, without the ending of its file."""
    text = finding.statement
    for name in sorted((each.name for each in results.batch.files), key=len, reverse=True):
        text = text.replace(name, splitext(basename(name))[0])
    return text


def _told(results: Results, *, full: bool) -> list[_Told]:
    """Of a beam that does not count, its reason says enough."""
    counted = {beam.id for beam in results.specimens if beam.status == "valid"}
    kinds: dict[object, list[_Told]] = {}
    codes = codes_of(results)
    # The tile of a class says that it is indicative, and a verdict does not.
    of_the_values = _OF_THE_VALUES + ("class-indicative",) * ("annex_l" not in results.batch.report.classes)
    of_the_model_code = _model_code_conditions(results) if "mc2010" in codes else ()
    for finding, beams in (*results.grouped_findings(), *((each, ()) for each in of_the_model_code)):
        code, ids = finding.code, [each for each in beams if each in counted]
        hidden = code in _OF_ONE_CODE and _OF_ONE_CODE[code] not in codes
        # The full form has a table of the methods that give a lower class.
        wanted = finding.severity != "info" or (code != "method-sensitive" if full else code in of_the_values)
        if wanted and not hidden and code not in _OF_THE_OFFICE and (ids or not beams):
            key = finding if full or not ids else (code, finding.severity)
            kinds.setdefault(key, []).append(_Told(finding, statement(finding, results), ids))
    return [each for alike in kinds.values() for each in _shortened(alike)]


def _model_code_conditions(results: Results) -> Iterator[Finding]:
    """Its class says nothing of them, and only the full form has their table."""
    reached = results.classes.mc2010
    for each in reached.conditions if reached.designation else ():
        if each.met is False:
            yield warning(
                "ductility-not-met",
                f"{each.quantity} = {rounded_down(each.value_MPa)} MPa does not exceed the {limit(each)} MPa that "
                "the Model Code 2010, 5.6.3, asks of fibres that replace bars.",
            )


def _shortened(alike: Sequence[_Told]) -> Sequence[_Told]:
    """An outlier is always given with its own values, since one may be high and the next low."""
    first, beams = alike[0], list(dict.fromkeys(beam for each in alike for beam in each.beams))
    others = [each for each in beams if each not in first.beams]
    if len(alike) <= _ALIKE_IN_FULL or not others or first.finding.code == "outlier":
        return alike
    text = f"{_with_its_beams(first)} Likewise {listed(others, most=4)}, with other figures."
    return [_Told(first.finding, text, beams, names_its_beams=True)]


def _with_its_beams(told: _Told) -> str:
    named = len(told.beams) == 1 and told.text.startswith((f"{told.beams[0]}:", f"Beam {told.beams[0]} "))
    return (
        told.text
        if named or told.names_its_beams or not told.beams
        else f"{listed(told.beams, most=3)}: {told.text}"
    )


def gravest(results: Results) -> Iterator[Block]:
    """Those on the class first, and then those on the whole series."""
    warnings = [
        each
        for each in _told(results, full=False)
        if each.finding.severity == "warning" and each.finding.code not in CAUTIONED
    ]
    lines: list[Text] = []
    further, room = 0, _ROOM_ON_PAGE_ONE
    stated = [
        f"Departures stated by the laboratory: {each}" for each in [results.batch.test.departures] if each
    ]
    ordered = sorted(
        warnings,
        key=lambda each: (
            each.finding.code not in _GRAVEST,
            each.finding.code in _HARMLESS,
            bool(each.beams),
        ),
    )
    for line in (*map(_with_its_beams, ordered), *stated):
        if len(line) > room:
            further += 1
        else:
            room -= len(line)
            lines.append(symbols(f"\n• {line}"))
    if further:
        lines.append(f"\n• {'One more stands' if further == 1 else f'{further} more stand'} under {TITLE}.")
    if lines:
        yield Note("Remarks", lines, "warning")


def departures_and_remarks(results: Results, *, full: bool) -> Iterator[Block]:
    told, shown = _told(results, full=full), procedure_of(results.batch.kind).shown
    departures = [
        each for each in told if each.finding.severity == "warning" and each.finding.code in shown.departures
    ]
    if shown.standard is None:
        found = "not checked for this test"
    elif departures:
        found = "those below"
    else:
        found = "none, as far as the records and the details supplied can show"
    yield Fields([("Departures stated", results.batch.test.departures), ("Departures found", found)])
    if departures:
        yield _table(results, departures, "Departure from the standard")
    if others := [each for each in told if each not in departures]:
        yield _table(results, others, "Remark")


def _table(results: Results, told: Sequence[_Told], heading: str) -> Table:
    counted = sum(each.status == "valid" for each in results.specimens)

    def about(beams: Sequence[str]) -> str:
        return "all valid beams" if len(beams) == counted > 1 else ", ".join(beams) or "the series"

    return Table(
        [text_column("Concerns", 2.4), text_column(heading, 9.6)],
        [[about(each.beams), symbols(each.text)] for each in told],
    )
