"""The rules behind the results and how sure each is, the files they came from, and who answers for them."""

from collections.abc import Iterator

from fibrelab.model.classes import CODE_NAMES
from fibrelab.model.issue import ReportIssue
from fibrelab.model.results import Results
from fibrelab.model.settings import Method
from fibrelab.procedures import procedure_of
from fibrelab.reporting.batch.status import issue_time, signatory
from fibrelab.reporting.document import (
    Block,
    Column,
    Fields,
    Note,
    Paragraph,
    Span,
    Table,
    Text,
    symbols,
    text_column,
)
from fibrelab.statistics.characteristic import STANDING
from fibrelab.version import VERSION

_FORMULAS: dict[Method, str] = {
    "ss674": "m − k_n s, with k_n from Table 3.1 of Tan (2022); between its rows, that of the next lower n",
    "en1990-normal": "m − k s, with k = t(0.95, n − 1) √(1 + 1/n)",
    "en1990-lognormal": "m − k s of the logarithms, with k = t(0.95, n − 1) √(1 + 1/n)",
    "en1990-known": "m (1 − 1.645 √(1 + 1/n) V), with the known coefficient of variation V",
    "lognormal-75": "m − k s of the logarithms, with the tolerance factor k for 75 % confidence",
    "lognormal-75-capped": "m − k s of the logarithms, with the tolerance factor k for 75 % confidence, and at "
    "most 0.6 of the mean",
    "rilem-2000": "formula (5) of RILEM TC 162-TDF (2000)",
}
_SYMBOLS = "Of n values, m is the mean and s the sample deviation."
_OWN_CHOICE = "the program's choice, where the standard is silent"
_READING = (
    "Reading a curve",
    "In time order, by linear interpolation at the first crossing; never smoothed or extrapolated. A beam that "
    "has fractured carries no load from there on.",
    _OWN_CHOICE,
)


def rules(results: Results) -> Iterator[Block]:
    options = results.batch.evaluation
    rows = list(procedure_of(results.batch.kind).shown.rules(options))
    known = {"en1990-known": f" = {options.known_cov or 0:g}"}
    methods = {"Characteristic value": results.method} | {
        f"The same, for {CODE_NAMES[code]}": method
        for code, method in options.methods.items()
        if method != results.method
    }
    rows[1:1] = [
        _READING,
        *(
            (subject, f"{method}: {_FORMULAS[method]}{known.get(method, '')}. {_SYMBOLS}", STANDING[method])
            for subject, method in methods.items()
        ),
        (
            "Outliers",
            "Grubbs' test, two-sided at 5 %, flags a beam. Only a person excludes one.",
            _OWN_CHOICE,
        ),
    ]
    yield Table(
        [text_column("Subject", 2.1), text_column("Rule", 7), text_column("Standing", 3)],
        [[symbols(cell) for cell in row] for row in rows],
    )
    if results.conformity is None:
        yield Paragraph(
            "No conformity to a specified class is stated, so no decision rule applies.", small=True
        )


def traceability(results: Results, issue: ReportIssue | None) -> Iterator[Block]:
    program = f"fibrelab {results.program_version}"
    if results.program_version != VERSION:
        program += f"; report set by fibrelab {VERSION}"
    rows: list[tuple[Text, Text | None]] = [
        ("Batch", results.batch.id + (f", revision {issue.revision}" if issue else "")),
        ("Evaluated by", program),
        ("SHA-256 of all input", Span(results.batch.input_sha256, "code")),
    ]
    yield Fields(rows)
    beams: dict[str | None, list[str]] = {}
    for beam in results.specimens:
        beams.setdefault(beam.file, []).append(beam.id)

    def name(file: str) -> Text:
        others = [each for each in beams.get(file, []) if each != file.rpartition(".")[0]]
        return (file, Span(f" ({', '.join(others)})", "muted")) if others else file

    if results.batch.files:
        yield Table(
            [text_column("File", 3.7), Column("Bytes", width=1.3), text_column("SHA-256", 7.2)],
            [
                [name(file.name), str(file.size_bytes), Span(file.sha256, "code")]
                for file in results.batch.files
            ],
        )


def authorisation(results: Results, issue: ReportIssue | None) -> Iterator[Block]:
    scope = (
        "The results relate only to the items tested; where the laboratory did not sample them, to the items as "
        "received. The details of the mix, the sampling and the curing are given as supplied, and can affect "
        "the validity of the results."
    )
    if issue is None:
        yield Paragraph(scope)
        yield Note(
            "Draft.",
            "Nobody has authorised this report or made its declaration, and it has no number.",
            "bad",
        )
        return
    standard = procedure_of(results.batch.kind).shown.standard
    method = f"in accordance with {standard}" if standard else "as described here"
    declaration = (
        "The records are simulated, and no test took place. The person named below issues this as an example."
        if results.batch.simulated
        else f"The person named below declares that the tests were carried out {method}, except for the departures "
        "stated in this report, and authorises it."
    )
    yield Paragraph(f"{declaration} {scope}")
    rows: list[tuple[Text, Text | None]] = [
        ("Report no.", issue.number),
        ("Authorised by", Span(signatory(results, issue), "bold")),
        ("Date of issue", issue_time(issue)),
    ]
    if issue.replaces:
        rows += [("Replaces report", issue.replaces), ("What changed", issue.changes)]
    yield Fields(rows)
