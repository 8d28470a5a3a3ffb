"""A check as a workbook, in which every number has its own cell and its unit."""

from collections.abc import Sequence

from fibrelab.model.frozen import Frozen
from fibrelab.model.issue import Issue
from fibrelab.model.qa import VERDICT_WORDS, Attention, Check, ControlBeam, FibreSample, Period, WindowValue
from fibrelab.reporting.issue import amendment, authoriser, issue_time
from fibrelab.reporting.project.scope import within
from fibrelab.reporting.project.wording import assessments, conclusion, coverage, marks, rules, standing
from fibrelab.reporting.workbook import Sheet, Value, to_xlsx

_COUNTS = ("fibre_samples_counted", "fibre_samples_required", "beams_counted", "beams_required")
_OF_A_POUR = ("date", "volume_m3", "element", "state", "test_day", "last_day_of_grace")
_UNIT_IN_A_KEY = {"MPa": "MPa", "kg/m³": "kg_m3"}


def project_workbook(check: Check, issue: Issue | None = None, period: Period | None = None) -> bytes:
    shown = within(check, period)
    judged = [each for _, each in assessments(shown)]
    beams = [*(beam for each in judged for beam in each.beams), *check.unassigned_beams]
    samples = [*(sample for each in judged for sample in each.fibre_samples), *check.unassigned_fibre_samples]
    inputs: list[list[Value]] = [["file", each.name, each.sha256] for each in check.files]
    inputs += [["batch", each.id, each.input_sha256] for each in check.batches]
    sheets = [
        _summary(check, issue, period),
        _records("Attention", list(Attention.model_fields), check.attention),
        _pours(shown),
        _dispositions(shown),
        _records("Beams", _without_advice(ControlBeam), beams),
        _records("Fibre samples", _without_advice(FibreSample), samples),
        _windows(shown),
        _charts(shown),
        _records("Findings", ("severity", "code", "statement"), check.findings),
        Sheet("Inputs", ("kind", "name", "sha256"), inputs),
    ]
    title = f"Quality assurance, {issue.number if issue else f'project {check.project.id}'}"
    return to_xlsx(sheets, title=title, dated=issue.issued_at if issue else None)


def _without_advice(model: type[Frozen]) -> list[str]:
    return [key for key in model.model_fields if key != "advice"]


def _records(name: str, keys: Sequence[str], records: Sequence[Frozen]) -> Sheet:
    return Sheet(name, keys, [[getattr(each, key) for key in keys] for each in records])


def _summary(check: Check, issue: Issue | None, period: Period | None) -> Sheet:
    project = check.project
    rows: list[Sequence[Value]] = [("status", ", ".join(["Issued"] * bool(issue) + marks(check, issue)))]
    if issue:
        rows += [("report", issue.number), ("authorised_by", authoriser(project.laboratory, issue))]
        rows += [("issued_at", issue_time(issue)), ("revision", issue.revision)]
    rows += [("caution", f"{title} {text}") for title, text, _ in amendment(issue)]
    if check.as_of:
        rows += [("as_of", check.as_of), ("standing", standing(check)), ("open", check.open)]
        rows += [(f"pours_{state}", count) for state, count in check.states().items()]
    if risks := check.risks:
        rows += [("risk_good_rejected", risks.good_rejected), ("risk_low_accepted", risks.low_accepted)]
    rows += [
        ("covers", coverage(check, period)),
        ("project", project.id),
        ("name", project.name),
        ("simulated", project.simulated),
        ("conforms", check.conforms),
        ("conclusion", " ".join(conclusion(check))),
        *project.specification,
        *((f"initial_{each.quantity}_MPa", each.value_MPa) for each in check.initial_testing.requirements),
        *((f"rule: {title.lower()}", text) for title, text in rules(check)),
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


def _dispositions(check: Check) -> Sheet:
    keys = ("action", "by", "date", "reason", "in_force", "remark")
    rows = [
        [pour.id, *(getattr(each, key) for key in keys)] for pour in check.pours for each in pour.dispositions
    ]
    return Sheet("Dispositions", ("pour", *keys), rows)


def _windows(check: Check) -> Sheet:
    keys = list(WindowValue.model_fields)
    rows: list[list[Value]] = [
        [pour.id, ", ".join(window.pours), window.beams, *(getattr(each, key) for key in keys)]
        for pour in check.pours
        if (window := pour.window)
        for each in window.values
    ]
    return Sheet("Windows", ("pour", "window", "beams", *keys), rows)


def _charts(check: Check) -> Sheet:
    header = ["pour", "date"]
    rows: list[list[Value]] = [[point.pour, point.date] for point in check.charts[0].points]
    for chart in check.charts:
        names = ("mean", "ewma", "ewma_limit", "running_characteristic")
        header += [f"{chart.quantity}_{name}_{_UNIT_IN_A_KEY[chart.unit]}" for name in names]
        for row, point in zip(rows, chart.points, strict=True):
            mean = sum(point.values) / len(point.values) if point.values else None
            row.extend([mean, point.ewma, point.ewma_limit or chart.ewma_limit, point.running_characteristic])
    return Sheet("Control charts", header, rows)
