"""The workbook of a batch: the values of results.json, unrounded, and the curves on one grid."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fibrelab.model.classes import CODE_NAMES, Requirement
from fibrelab.model.correction import Correction
from fibrelab.model.geometry import Geometry
from fibrelab.model.issue import ReportIssue
from fibrelab.model.results import Evaluation, Results
from fibrelab.procedures import procedure_of
from fibrelab.qa.control import Control, control_of
from fibrelab.reporting.batch.status import cautions, marks, reference
from fibrelab.reporting.issue import authoriser, issue_time
from fibrelab.reporting.traces import common_grid, end_of_test, envelope, plot_of, shown_to, traces
from fibrelab.reporting.workbook import Sheet, Value, to_xlsx

_DETAILS = ("cast", "tested", "age_days", "fibre_count")


def batch_workbook(evaluation: Evaluation, issue: ReportIssue | None = None) -> bytes:
    results = evaluation.results
    sheets = [
        _summary(results, issue, control_of(results, evaluation.project)),
        specimen_sheet(results),
        _statistics(results),
        *([_classes(results)] if procedure_of(results.batch.kind).classified else []),
        _findings(results),
        _curves(evaluation),
    ]
    title = f"Test results, {reference(results, issue)}"
    return to_xlsx(sheets, title=title, dated=issue.issued_at if issue else None)


def _summary(results: Results, issue: ReportIssue | None, control: Control | None) -> Sheet:
    rows: list[tuple[str, Value]] = [("test", procedure_of(results.batch.kind).shown.title)]
    rows.append(("status", ", ".join(([] if issue is None else ["Issued"]) + marks(results, issue))))
    if issue:
        rows += [("report", issue.number), ("authorised_by", authoriser(results.batch.laboratory, issue))]
        rows += [("issued_at", issue_time(issue)), ("revision", issue.revision)]
    rows += [("caution", f"{title} {text}") for title, text, _ in cautions(results, issue)]
    if procedure_of(results.batch.kind).classified:
        rows += [(f"class.{code}", _class(results, code)) for code in CODE_NAMES]
        rows.append(("class.annex_l_capped_unconfirmed", results.classes.annex_l.under_capped_value))
    if control:
        rows.append(("control", f"{control.verdict} {control.basis}"))
    if conformity := results.conformity:
        rows.append(("conforms", conformity.conforms))
        rows += [("missed_condition", f"{each.name}; {each.clause}") for each in conformity.missed_conditions]
        rows.append(("decision_rule", conformity.rule))
    details = results.batch.model_dump(
        exclude={
            "files": True,
            "channels": True,
            "report": True,
            "laboratory": {"signatories", "approvers", "logo", "certificate"},
        }
    )
    rows += [(key, value) for key, value in _flat(details) if value is not None]
    rows.append(("program_version", results.program_version))
    return Sheet("Summary", ("item", "value"), rows)


def _class(results: Results, code: str) -> str:
    return (getattr(results.classes, code).designation or "no class") + " (provisional)" * results.provisional


def _flat(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Value]]:
    for key, value in values.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def specimen_sheet(results: Results) -> Sheet:
    loads = [
        each.key for each in procedure_of(results.batch.kind).shown.results.quantities if each.unit == "kN"
    ]
    values = [*(f"{name}_MPa" for name in results.statistics), *loads, *results.other_statistics]
    others = [
        "initial_rate_mm_min",
        "final_rate_mm_min",
        "read_from",
        "toughness_from",
        "pour",
        "file",
        "reason",
        "accepted",
        "correction_reason",
    ]
    uncertain = [
        name
        for name in results.statistics
        if any(name in each.expanded_uncertainty_MPa for each in results.specimens)
    ]
    cracks = [
        (definition, field)
        for definition in ("r2", "slope", "peak")
        for field in ("load_kN", "stress_MPa", "cmod_mm", "deflection_mm")
    ]
    header = [
        *("specimen", "status", *values, *Geometry.model_fields),
        *(f"expanded_uncertainty_{name}_MPa" for name in uncertain),
        *(f"first_crack_{definition}_{field}" for definition, field in cracks),
        *others,
        *Correction.model_fields,
        "doubtful",
        "first_crack_r2_uncertainty_kN",
        *_DETAILS,
    ]
    rows = [
        [
            *(getattr(beam, field, None) for field in ("id", "status", *values)),
            *(getattr(beam.geometry, field, None) for field in Geometry.model_fields),
            *(beam.expanded_uncertainty_MPa.get(name) for name in uncertain),
            *(getattr(getattr(beam.first_crack, definition), field, None) for definition, field in cracks),
            *(getattr(beam, field) for field in others),
            *(getattr(beam.correction, field, None) for field in Correction.model_fields),
            ", ".join(beam.doubtful) or None,
            getattr(beam.first_crack.r2, "uncertainty_kN", None),
            *(getattr(beam, field) for field in _DETAILS),
        ]
        for beam in results.specimens
    ]
    return Sheet("Specimens", header, rows)


def _statistics(results: Results) -> Sheet:
    methods = list(next(iter(results.statistics.values())).by_method)
    rows: list[list[Value]] = [
        [
            f"{name}_MPa",
            each.n,
            each.mean_MPa,
            each.sd_MPa,
            each.cov,
            each.characteristic_MPa,
            *map(each.by_method.get, methods),
        ]
        for name, each in results.statistics.items()
    ]
    rows += [
        [name, each.n, each.mean, each.sd, each.cov, *[None] * (len(methods) + 1)]
        for name, each in results.other_statistics.items()
    ]
    header = [
        "quantity",
        "n",
        "mean",
        "sd",
        "cov",
        "characteristic_MPa",
        *(f"{each}_MPa" for each in methods),
    ]
    return Sheet("Statistics", header, rows)


def _classes(results: Results) -> Sheet:
    fields = list(Requirement.model_fields)
    groups: list[tuple[str, str, str, tuple[Requirement, ...]]] = []
    for code, name in CODE_NAMES.items():
        reached = getattr(results.classes, code)
        groups += [(name, _class(results, code), "limit", reached.limits)]
        groups += [(name, _class(results, code), "condition", reached.conditions)]
    if conformity := results.conformity:
        groups.append(("Specification", conformity.specified_class, "specified", conformity.requirements))
    rows = [
        [name, designation, kind, *(getattr(each, field) for field in fields)]
        for name, designation, kind, requirements in groups
        for each in requirements
    ]
    return Sheet("Classes", ["code", "class", "kind", *fields], rows)


def _findings(results: Results) -> Sheet:
    rows = [
        [finding.severity, finding.code, ", ".join(beams) or None, finding.message]
        for finding, beams in results.grouped_findings()
    ]
    return Sheet("Findings", ("severity", "code", "specimens", "message"), rows)


def _curves(evaluation: Evaluation) -> Sheet:
    beams = traces(evaluation)
    grid = common_grid(shown_to(end_of_test(evaluation), [each.displacement_mm for each in beams]))
    band = envelope(beams, grid)
    names = [
        each.specimen.id + ("" if each.specimen.status == "valid" else f" ({each.specimen.status})")
        for each in beams
    ]
    header = [
        f"{plot_of(evaluation).axis}_mm",
        *("mean_stress_MPa", "lowest_stress_MPa", "highest_stress_MPa"),
        *(f"{name} load_kN" for name in names),
        "valid_beams",
    ]
    table = np.column_stack(
        [grid, band.mean, band.lowest, band.highest, *(each.load_on(grid) for each in beams)]
    )
    rows = [[*row, int(count)] for row, count in zip(table.tolist(), band.count, strict=True)]
    return Sheet("Curves", header, rows if beams else [])
