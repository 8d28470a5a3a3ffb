"""The rules behind the results and how sure each is, the files they came from, and who answers for them."""

from collections.abc import Iterator

from fibrelab.codes.specified import parse_class
from fibrelab.model.classes import CODE_NAMES
from fibrelab.model.issue import ReportIssue
from fibrelab.model.lists import files_in
from fibrelab.model.notation import listed
from fibrelab.model.results import Evaluation, Results
from fibrelab.model.settings import Method
from fibrelab.procedures import procedure_of
from fibrelab.qa.control import control_of
from fibrelab.reporting.batch.cells import method_name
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
from fibrelab.reporting.issue import signature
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
_CLASS_SOURCES = {
    "ss674": "The classes of SS 674:2021 follow the guide to it by Tan (2022).",
    "annex_l": "The classes of Eurocode 2, Annex L, follow its final draft as Ruiz et al. (2023) give it.",
    "mc2010": "The classes of the fib Model Code 2010 follow accounts of its clause 5.6.3 by others.",
}
_EN_1990 = "follows accounts of its Annex D by others."
_METHOD_SOURCES: dict[str, str] = {
    "ss674": "The rule of SS 674 for characteristic values follows Table 3.1 of Tan (2022).",
    "en1990-normal": f"The normal rule of EN 1990 {_EN_1990}",
    "en1990-lognormal": f"The log-normal rule of EN 1990 {_EN_1990}",
    "en1990-known": f"The rule of EN 1990 for a known variation {_EN_1990}",
    "lognormal-75": "The log-normal rule at 75 % confidence follows accounts by others.",
    "lognormal-75-capped": "The capped rule takes log-normal values at 75 % confidence, and at most 0.6 of the mean; "
    "it is believed to be that of the published Annex L.",
    "rilem-2000": "The rule of RILEM TC 162-TDF follows its recommendation of 2000.",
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
    hidden = tuple(name for code, name in CODE_NAMES.items() if code not in codes_of(results))
    rows = [
        each
        for each in procedure_of(results.batch.kind).shown.rules(options)
        if not each[0].startswith(hidden)
    ]
    known = {"en1990-known": f" = {options.known_cov or 0:g}"}
    methods = {"Characteristic value": results.method} | {
        f"The same, for {CODE_NAMES[code]}": method
        for code, method in options.methods.items()
        if method != results.method and code in codes_of(results)
    }
    rows[1:1] = [
        _READING,
        *(
            (
                subject,
                f"{method_name(method)}: {_FORMULAS[method]}{known.get(method, '')}. {_SYMBOLS}",
                STANDING[method],
            )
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
    beams: dict[str, list[str]] = {}
    for beam in results.specimens:
        for file in (*files_in(beam.file, [each.name for each in results.batch.files]), *beam.photos):
            beams.setdefault(file, []).append(beam.id)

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


def cited(results: Results) -> str | None:
    """The standard of the test, as the laboratory cites it."""
    standard = procedure_of(results.batch.kind).shown.standard
    return standard and (results.batch.report.standard or standard)


def declaration(evaluation: Evaluation, issue: ReportIssue | None) -> Iterator[Block]:
    results = evaluation.results
    yield Paragraph(symbols(" ".join(_followed(results, issue))))
    yield Paragraph((Span("Decision rule. ", "bold"), _decision_rule(evaluation)))
    scope = (
        "The results relate only to the items tested; where the laboratory did not sample them, to the items as "
        "received. The details of the mix, the sampling and the curing are given as supplied, and can affect "
        "the validity of the results."
    )
    if typed := [beam.id for beam in results.specimens if beam.read_from == "typed"]:
        scope += f" The strengths of {listed(typed, most=len(typed))} were supplied without their records."
    method = f"in accordance with {standard}" if (standard := cited(results)) else "as described here"
    declared = (
        "The records are simulated, and no test took place. The person named below issues this as an example."
        if results.batch.simulated
        else f"The person named below declares that the tests were carried out {method}, except for the departures "
        "stated in this report, and authorises it."
    )
    yield Paragraph(f"{declared} {scope}" if issue else scope)
    yield signature(results.batch.laboratory, issue)


def _followed(results: Results, issue: ReportIssue | None) -> Iterator[str]:
    """Which edition or draft of each code was followed, and what has not been compared with the published text."""
    procedure = procedure_of(results.batch.kind)
    yield procedure.shown.basis
    if cited(results) != procedure.shown.standard:
        yield f"What {cited(results)} adds to that edition has not been compared."
    codes = [code for code in CODE_NAMES if code in codes_of(results)]
    sources = [_CLASS_SOURCES[code] for code in codes]
    methods = [results.method, *(results.batch.evaluation.methods[code] for code in codes)]
    methods += ["lognormal-75-capped"] * (
        "annex_l" in codes and bool(results.classes.annex_l.under_capped_value)
    )
    yield from sources
    yield from (_METHOD_SOURCES[each] for each in dict.fromkeys(methods))
    if sources or set(methods) != {"rilem-2000"}:
        yield "These rules for classes and characteristic values have not been compared with the published standards."
    revision = f", revision {issue.revision}," if issue else ""
    yield f"Batch {results.batch.id}{revision} was evaluated with fibrelab {results.program_version}."


def codes_of(results: Results) -> set[str]:
    """Those whose classes the report gives, or holds the series against."""
    if not procedure_of(results.batch.kind).classified:
        return set()
    specified = [parse_class(results.conformity.specified_class).code] if results.conformity else []
    return {
        *(results.batch.report.classes if results.classes.ss674.limits else ()),
        *specified,
    }


def _decision_rule(evaluation: Evaluation) -> str:
    results = evaluation.results
    rules = [results.conformity.rule] if results.conformity and results.classes.ss674.limits else []
    if control_of(results, evaluation.project):
        rules.append(
            "Each beam's unrounded strength must reach the limit for a control beam. Measurement uncertainty is not "
            "taken into account."
        )
    return " ".join(rules) or "No conformity is stated, so none applies."
