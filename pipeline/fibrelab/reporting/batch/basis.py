"""The rules behind the results and how sure each is, the files they came from, and who answers for them."""

from collections.abc import Iterator

from fibrelab.model.issue import ReportIssue
from fibrelab.model.results import Results
from fibrelab.model.settings import Method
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
    "has parted carries no load from there on.",
    _OWN_CHOICE,
)
_NOTCHED = (
    (
        "Strengths",
        "EN 14651:2005, 9.2 and 9.3: f = 3 F l / (2 b h_sp²), with the span l and the width b. F_L is the highest "
        "load within 0.05 mm; F_R1 to F_R4 are the loads at a CMOD of 0.5, 1.5, 2.5 and 3.5 mm.",
        "checked against the standard",
    ),
    _READING,
    (
        "SS 674 classes",
        "Table 3.2 and conditions (3.2), (5.1) and (5.2) of the guide by Tan (2022).",
        "as published in the guide",
    ),
    (
        "Annex L class",
        "Table 2 of Ruiz et al. (2023). The letter compares f_R3k with the strength class, not with f_R1k.",
        "as published for the final draft; not compared with the standard",
    ),
    (
        "MC2010 class",
        "fib Model Code 2010, 5.6.3. The letter compares f_R3k with f_R1k.",
        "known at second hand",
    ),
    (
        "Equivalent strengths",
        "RILEM TC 162-TDF (2000), (7) and (8), with areas that end 0.65 and 2.65 mm of deflection past the LOP.",
        "formulas as published; areas unconfirmed",
    ),
    (
        "Check of units",
        "The elastic slope must imply a modulus of 10 to 80 GPa. No result rests on it.",
        "approximate and unconfirmed",
    ),
)
_THIRD_POINT = (
    (
        "Strengths",
        "f = P L / (b d²), with the load P, the span L, the width b and the depth d. f_cr is at the first crack and "
        "f_max at the highest load. This is not the test of EN 14651, and gives none of its classes.",
        "elastic beam theory",
    ),
    _READING,
    (
        "Equivalent strength",
        "JSCE-SF4: f_e3 from the mean load up to a deflection of L / 150, and R_e3 = f_e3 / f_max.",
        "as published in a thesis; not compared with the standard",
    ),
    (
        "Toughness indices",
        "ASTM C1018: the areas to 3, 5.5 and 10.5 times the first-crack deflection, over the area to it.",
        "known at second hand",
    ),
)


def rules(results: Results) -> Iterator[Block]:
    options = results.batch.evaluation
    rows = list(_NOTCHED if results.batch.kind == "notched" else _THIRD_POINT)
    if results.batch.kind == "third-point":
        rule = f"From the elastic slope, with shear deflection and a Poisson's ratio of {options.poisson_ratio:g}."
        rows.append(("Modulus of elasticity", rule, "elastic beam theory"))
    known = f" = {options.known_cov:g}" if results.method == "en1990-known" and options.known_cov else ""
    formula = f"{results.method}: {_FORMULAS[results.method]}{known}. {_SYMBOLS}"
    rows[2:2] = [
        ("Characteristic value", formula, STANDING[results.method]),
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
    method = "in accordance with EN 14651" if results.batch.kind == "notched" else "as described here"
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
