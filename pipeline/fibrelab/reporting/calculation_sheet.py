"""The checks of a member's file as a document to be signed and filed."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime

from fibrelab.codes.overview import source_in_words
from fibrelab.codes.parameters import TITLES
from fibrelab.codes.rounding import demand_and_capacity, utilisation, value_and_limit
from fibrelab.codes.symbols import symbol, unit
from fibrelab.design.calculation import Calculation, Verification
from fibrelab.design.member import Checked, MemberChecks
from fibrelab.design.plots import plot_calculation
from fibrelab.design.working import Line
from fibrelab.model.finding import Finding
from fibrelab.model.material import Material
from fibrelab.model.notation import NO_VALUE, listed
from fibrelab.reporting.document import (
    Block,
    Column,
    Document,
    Fields,
    Figure,
    Letterhead,
    Note,
    Paragraph,
    Section,
    Span,
    Table,
    Text,
    Tone,
    symbols,
    text_column,
)
from fibrelab.reporting.plotting import drawing, to_svg
from fibrelab.version import VERSION

_TONES: dict[str, Tone] = {"passed": "good", "failed": "bad", "refused": "bad", "withheld": "warning"}
_VERDICTS = {
    "passed": Span("passed", "good"),
    "failed": Span("FAILED", "bad"),
    "refused": Span("REFUSED", "bad"),
    "withheld": Span("no verdict", "warning"),
    "calculated": Span("not verified", "muted"),
}
_MET = {True: Span("met", "good"), False: Span("NOT MET", "bad"), None: Span("not checked", "warning")}
_SUBSCRIPT = re.compile(r"_([A-Za-z0-9∞]+(?:[,.][A-Za-z0-9]+)*)")
_HOW_TO_READ = (
    "The numbers in a formula are in N, mm and MPa: 37.6e6 is 37.6 kNm. Worked out as printed, they give the result "
    "within 0.1 %. A value without a formula is given, looked up in its clause, or found by strain compatibility "
    "with the law named. Verdicts rest on the unrounded values, and a utilisation is rounded up. The SS 674 guide "
    "is Tan (2022), the design guide to SS 674:2021. A star marks a symbol that has another value in this formula "
    "than on its own line, such as the depth of only some of the bars."
)


def calculation_sheet(member: MemberChecks, file_name: str, at: datetime) -> Document:
    materials = {f"{it.mix.id}@{it.version}": it for each in member.checks if (it := each.material)}
    marks = [mark for each in materials.values() for mark in _marks(each)]
    date = f"{at.astimezone(UTC):%Y-%m-%d %H:%M} UTC"
    facts: list[tuple[Text, Text | None]] = [
        ("Date", date),
        ("File", file_name),
        ("Its SHA-256", Span(member.sha256 or NO_VALUE, "code")),
        *((name, _standing(each)) for name, each in materials.items()),
    ]
    return Document(
        title="Calculation sheet",
        subtitle=member.title or file_name,
        reference=", ".join((member.title or file_name, *materials)),
        letterhead=Letterhead("Member checks of fibre-reinforced concrete", [f"fibrelab {VERSION}"]),
        opening=[
            Note(member.in_words, tone=_TONES.get(member.verdict, "neutral")),
            *_notes(each for check in member.checks for each in _findings(check) if _of_standing(each)),
            _summary(member.checks),
            Fields(facts),
            Fields([("Prepared by", " "), ("Checked by", " ")], columns=2),
            Paragraph(_HOW_TO_READ, small=True),
        ],
        sections=[Section(each.title, list(_blocks(each))) for each in member.checks],
        marks=list(dict.fromkeys([*marks, *([] if member.passed else [_VERDICTS[member.verdict].text])])),
        footer=f"Calculated on {date} with fibrelab {VERSION}",
        dated=at,
    )


def _marks(material: Material) -> Iterator[str]:
    if material.status != "approved":
        yield f"{material.status} material"
    yield from (mark for mark in ("provisional", "simulated") if getattr(material, mark))


def _standing(material: Material) -> str:
    step = "".join(f" ({each.by}, {each.at:%Y-%m-%d})" for each in material.history[-1:])
    batches = listed(f"{each.id} (revision {each.revision})" for each in material.batches)
    return f"Version {material.version}, {material.status}{step}.{batches and f' It rests on {batches}.'}"


def _findings(check: Checked) -> tuple[Finding, ...]:
    return check.calculation.findings if check.calculation else check.findings


def _of_standing(finding: Finding) -> bool:
    return finding.code.startswith("material-") or finding.code == "batch-revised"


def _notes(findings: Iterable[Finding]) -> Iterator[Block]:
    for each in dict.fromkeys(findings):
        if each.severity == "info":
            yield Paragraph(symbols(each.statement), small=True)
        else:
            yield Note("Warning:", symbols(each.statement), "warning")


def _summary(checks: Sequence[Checked]) -> Table:
    rows: list[list[Text]] = []
    for number, each in enumerate(checks, 1):
        if (it := each.calculation) is None:
            cells = [NO_VALUE] * 3
        else:
            met = all(held.met for held in (*it.verifications, *it.limits))
            material = (it.material or NO_VALUE) + (f", {each.material.status}" if each.material else "")
            cells = [_code(it), material, utilisation(it.values.get("utilisation"), met)]
        rows.append([f"{number} {each.title}", *cells, (_VERDICTS[each.verdict], _cautions(each))])
    columns = [
        text_column("Check", 3),
        text_column("Code"),
        text_column("Material", 2.4),
        Column("Utilisation", width=1.1),
    ]
    return Table([*columns, text_column("Verdict", 2.3)], rows)


def _cautions(check: Checked) -> str:
    """So that page one does not show a bare pass where the section has reservations."""
    findings = [each for each in _findings(check) if not _of_standing(each)]
    counts = {
        "Warnings": sum(each.severity == "warning" for each in findings),
        "Rules not checked": sum(each.code == "not-checked" for each in findings),
    }
    return "".join(f"\n{name}: {count}" for name, count in counts.items() if count)


def _blocks(check: Checked) -> Iterator[Block]:
    notes = _notes(each for each in _findings(check) if not _of_standing(each))
    tone = _TONES.get(check.verdict, "neutral")
    if not (calculation := check.calculation) or not check.working:
        yield Note(check.in_words, "\n".join(each.message for each in check.findings), tone)
        return
    yield Note(check.in_words, f"Check: {calculation.check}, by {_code(calculation)}.", tone)
    parts = (
        _verifications(calculation),
        *notes,
        _inputs(calculation),
        _lines(f"Material: {calculation.material}", check.working.material, (3.7, 2.6, 1.4, 2.9)),
        _lines("Calculation", check.working.member, (2.7, 4.0, 1.4, 2.5)),
    )
    yield from (each for each in parts if not isinstance(each, Table) or each.rows)
    if calculation.tables:
        with drawing(1) as house:
            figure = plot_calculation(calculation)
            figure.set_size_inches(figure.get_size_inches() * house.get_figwidth() / figure.get_figwidth())
            svg = to_svg(figure)
        yield Figure(svg, "The curves of this check")


def _code(calculation: Calculation) -> str:
    return TITLES.get(calculation.code, calculation.code)


def _lowered(text: str) -> Text:
    """For fibrelab's own symbols and formulas, never for a user's text."""
    return [Span(part, "sub") if odd % 2 else part for odd, part in enumerate(_SUBSCRIPT.split(text))]


def _inputs(calculation: Calculation) -> Table:
    cells: list[Text] = []
    for key, given in calculation.inputs.items():
        value: Text = str(given).lower() if isinstance(given, bool) else str(given)
        if not isinstance(given, bool | str):
            in_words = re.match("(?!cot)[a-z]{3}", symbol(key))
            value = _lowered(f"{'' if in_words else f'{symbol(key)} = '}{given:.15g} {unit(key)}".rstrip())
        cells += [key, (value, Span(" (default)", "muted") if key in calculation.defaults else "")]
    rows = [[*cells[first : first + 4], "", ""][:4] for first in range(0, len(cells), 4)]
    return Table([text_column("Key"), text_column("Value", 3)] * 2, rows, title="Input")


def _lines(title: str, lines: Iterable[Line], widths: Sequence[float]) -> Table:
    rows: list[list[Text]] = []
    for line in lines:
        key = line.quantity.key
        numbers = f"\n= {line.formula[1]}" if line.formula and " " in line.formula[0] else ""
        value = Span(line.quantity.printed(), "bold")
        written = _lowered(line.equation + numbers)
        rows.append(
            [line.description, written, (value, f" {unit(key)}".rstrip()), source_in_words(line.clause)]
        )
    headings = zip(("Quantity", "Formula", "Value", "Source"), widths, strict=True)
    return Table([Column(name, "", name == "Value", width) for name, width in headings], rows, title=title)


def _verifications(calculation: Calculation) -> Table:
    def row(each: Verification) -> list[Text]:
        demand, capacity = demand_and_capacity(each.demand, each.capacity, each.met)
        held = f"{demand} {'≤' if each.met else '>'} {capacity} {unit(each.unit)}"
        return [
            _lowered(each.name),
            held,
            utilisation(each.utilisation, each.met),
            _MET[each.met],
            each.clause,
        ]

    rows = [row(each) for each in (*calculation.verifications, *calculation.limits)]
    for each in calculation.conditions:
        value, limit = value_and_limit(each)
        held = _lowered(f"{each.quantity} = {value} MPa, limit {limit} MPa")
        rows.append([_lowered(each.name), held, "", _MET[each.met], each.clause])
    columns = [
        text_column("Verification", 2.7),
        text_column("Demand and capacity", 3),
        Column("Utilisation", width=1.1),
    ]
    return Table([*columns, text_column("Verdict", 1.2), text_column("Source", 2.2)], rows, title="Verdicts")
