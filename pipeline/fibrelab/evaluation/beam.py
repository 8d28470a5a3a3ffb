"""Stage two: from one beam as it was given to its results."""

from collections.abc import Sequence

from fibrelab.evaluation.record import curve_of
from fibrelab.model.batch import Specimen
from fibrelab.model.finding import FibrelabError, Finding, findings_of, info, warning
from fibrelab.model.notation import listed
from fibrelab.model.record import Curve
from fibrelab.model.results import SpecimenResult
from fibrelab.model.settings import Settings
from fibrelab.procedures import procedure_of
from fibrelab.procedures.procedure import Procedure
from fibrelab.validation import plausibility

_AS_GIVEN = ("file", "table", "pour", "correction", "correction_reason", "fibre_count")
_SIZES = {"width_mm": "width", "hsp_mm": "h_sp", "depth_mm": "depth", "span_mm": "span"}


def evaluate_beam(specimen: Specimen, settings: Settings) -> tuple[SpecimenResult, Curve | None]:
    """Never raises: a beam that cannot be evaluated has the status failed, and findings that say why."""
    findings, procedure = list(specimen.faults), procedure_of(settings.kind)
    result, curve = SpecimenResult(id=specimen.id), None
    if not findings:
        try:
            result, curve = _evaluated(specimen, settings, procedure, findings)
        except Exception as fault:
            findings += [
                each.at(f"{specimen.file or f'Beam {specimen.id}'}: ") for each in findings_of(fault)
            ]
    test = settings.test.model_copy(update=specimen.dates)
    given = {name: getattr(specimen, name) for name in _AS_GIVEN} | {"accepted": specimen.accept}
    given |= {"cast": test.cast, "tested": test.tested, "age_days": test.age_days}
    findings += specimen.remarks
    result = _with_status(result.model_copy(update=given), specimen, findings)
    return with_findings(result, (), procedure), curve


def with_findings(result: SpecimenResult, further: Sequence[Finding], procedure: Procedure) -> SpecimenResult:
    """With further findings, and with the strengths that any of its findings casts doubt on."""
    findings = (*result.findings, *further)
    doubtful = tuple(
        name
        for name in procedure.strengths
        if result.strength(name) is not None and any(each.casts_doubt_on(name) for each in findings)
    )
    return result.model_copy(update={"findings": findings, "doubtful": doubtful})


def _evaluated(
    specimen: Specimen, settings: Settings, procedure: Procedure, findings: list[Finding]
) -> tuple[SpecimenResult, Curve | None]:
    of_batch, own = (each.model_dump(exclude_none=True) for each in (settings.geometry, specimen.dimensions))
    beam, assumed, departures = procedure.geometry(of_batch | own)
    findings += departures
    if specimen.correction_reason and not specimen.correction:
        text = (
            f'A correction is named ("{specimen.correction_reason}"), but no figure for it, so none was made.'
        )
        advice = (
            "Give load_zero_kN, slip_at_mm and slip_mm, or valid_to_mm in the sheet, or clear the reason."
        )
        findings.append(warning("correction-empty", text, advice, doubts=procedure.strengths))
    if specimen.record is None:
        findings += _check_typed(specimen, procedure)
        typed = {f"{name}_MPa": value for name, value in specimen.strengths.items()}
        return SpecimenResult(
            id=specimen.id, geometry=None if assumed else beam, read_from="typed", **typed
        ), None
    if assumed:
        nominal = listed(f"{_SIZES[name]} {procedure.nominal_mm[name]} mm" for name in assumed)
        text = f"Not given, and taken as nominal: {nominal}. The strengths are a draft."
        findings.append(
            warning(
                "geometry-assumed",
                text,
                "Give width_mm, hsp_mm and span_mm in the sheet or batch.toml.",
                doubts=(),
            )
        )
    curve = curve_of(
        specimen.record, beam, procedure, findings, specimen.correction, settings.test.preload_kN
    )
    values, of_values = procedure.evaluate(curve, beam, settings)
    findings += of_values
    return SpecimenResult(id=specimen.id, geometry=beam, read_from=curve.axis, **dict(values)), curve


def _check_typed(specimen: Specimen, procedure: Procedure) -> list[Finding]:
    if not procedure.classified:
        raise FibrelabError.of(
            "kind-mismatch", "f_L and f_R are no results of this test.", "Give the beam's record."
        )
    findings = [
        info(
            "typed-results",
            "The strengths were supplied as figures; there is no curve to check them against.",
        )
    ]
    if "f_L" in specimen.strengths:
        findings += plausibility.check_cracking_stress("f_L", specimen.strengths["f_L"])
    return findings


def _with_status(result: SpecimenResult, specimen: Specimen, findings: list[Finding]) -> SpecimenResult:
    """A beam that is not to count makes no batch incomplete, whatever is wrong with its record."""
    faults = [each for each in findings if each.severity == "error"]
    status, reason = ("failed", faults[0].message) if faults else ("valid", None)
    if (specimen.crack_outside_notch or specimen.exclude) and all(
        each.code != "sheet-invalid" for each in faults
    ):
        findings = [each.graded("warning") if each in faults else each for each in findings]
        status, reason = "excluded", specimen.exclude
        if specimen.crack_outside_notch:
            status, reason = (
                "rejected",
                "The crack started outside the notch, which rejects the test (EN 14651, 8.2).",
            )
            findings.append(warning("crack-outside-notch", reason, doubts=()))
    return result.model_copy(update={"status": status, "reason": reason, "findings": tuple(findings)})
