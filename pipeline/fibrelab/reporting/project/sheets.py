"""A check as a workbook, in which every number has its own cell and its unit."""

from collections.abc import Sequence

from fibrelab.model.frozen import Frozen
from fibrelab.model.qa import VERDICT_WORDS, Check, ControlBeam, FibreSample
from fibrelab.reporting.project.wording import RULE_TITLES, assessments, conclusion
from fibrelab.reporting.workbook import Sheet, Value, to_xlsx

_COUNTS = ("fibre_samples_counted", "fibre_samples_required", "beams_counted", "beams_required")
_OF_A_POUR = ("date", "volume_m3", "element")
_UNIT_IN_A_KEY = {"MPa": "MPa", "kg/m³": "kg_m3"}


def project_workbook(check: Check) -> bytes:
    judged = [each for _, each in assessments(check)]
    beams = [*(beam for each in judged for beam in each.beams), *check.unassigned_beams]
    samples = [*(sample for each in judged for sample in each.fibre_samples), *check.unassigned_fibre_samples]
    inputs: list[list[Value]] = [["file", each.name, each.sha256] for each in check.files]
    inputs += [["batch", each.id, each.input_sha256] for each in check.batches]
    sheets = [
        _summary(check),
        _pours(check),
        _records("Beams", list(ControlBeam.model_fields), beams),
        _records("Fibre samples", list(FibreSample.model_fields), samples),
        _charts(check),
        _records("Findings", ("severity", "code", "message"), check.findings),
        Sheet("Inputs", ("kind", "name", "sha256"), inputs),
    ]
    return to_xlsx(sheets, title=f"Quality assurance of project {check.project.id}")


def _records(name: str, keys: Sequence[str], records: Sequence[Frozen]) -> Sheet:
    return Sheet(name, keys, [[getattr(each, key) for key in keys] for each in records])


def _summary(check: Check) -> Sheet:
    project = check.project
    rows: list[Sequence[Value]] = [
        ("project", project.id),
        ("name", project.name),
        ("simulated", project.simulated),
        ("conforms", check.conforms),
        ("conclusion", " ".join(conclusion(check))),
        *project.specification,
        *((f"initial_{each.quantity}_MPa", each.value_MPa) for each in check.initial_testing.requirements),
        *((f"rule: {title.lower()}", check.rules[key]) for key, title in RULE_TITLES.items()),
        ("program_version", check.program_version),
    ]
    return Sheet("Summary", ("item", "value"), rows)


def _pours(check: Check) -> Sheet:
    rows = [
        [
            name,
            *(getattr(each, key, None) for key in _OF_A_POUR),
            VERDICT_WORDS[each.verdict],
            *(getattr(each, key) for key in _COUNTS),
            *(" ".join(texts) or None for texts in (each.failures, each.missing, each.remarks)),
        ]
        for name, each in assessments(check)
    ]
    return Sheet("Pours", ("pour", *_OF_A_POUR, "verdict", *_COUNTS, "failures", "missing", "remarks"), rows)


def _charts(check: Check) -> Sheet:
    header = ["pour", "date"]
    rows: list[list[Value]] = [[pour.id, pour.date] for pour in check.pours]
    for chart in check.charts:
        names = ("mean", "ewma", "ewma_limit", "running_characteristic")
        header += [f"{chart.quantity}_{name}_{_UNIT_IN_A_KEY[chart.unit]}" for name in names]
        for row, point in zip(rows, chart.points, strict=True):
            mean = sum(point.values) / len(point.values) if point.values else None
            row.extend([mean, point.ewma, chart.ewma_limit, point.running_characteristic])
    return Sheet("Control charts", header, rows)
