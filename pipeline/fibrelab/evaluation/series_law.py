"""The mean and the characteristic tension law of a series. Every beam that counts is in them, or there are none."""

from collections.abc import Sequence
from statistics import fmean

import numpy as np

from fibrelab.curves.inverse import openings_to
from fibrelab.curves.ligament import ligament_of, respond
from fibrelab.evaluation.beam_law import law_of_beam
from fibrelab.evaluation.reliance import Reliance, reliance
from fibrelab.model.finding import FibrelabError, Finding, error, info
from fibrelab.model.notation import listed, rounded_down
from fibrelab.model.record import RESIDUAL_POINTS, Curve, Floats
from fibrelab.model.results import STRENGTHS, SpecimenResult
from fibrelab.model.settings import Options
from fibrelab.model.tension import BeamLaw, TensionLaw, TensionLaws
from fibrelab.procedures import procedure_of
from fibrelab.statistics.characteristic import MINIMUM_COUNT, characteristic

_LOWERINGS = 20
_MARGIN = 0.998
"""Each lowering aims this far under its target, so that it gets there."""


def laws_of(
    about: TensionLaws,
    specimens: Sequence[SpecimenResult],
    curves: Sequence[Curve | None],
    kind: str,
    options: Options,
) -> TensionLaws:
    """`about` with the laws added. A refusal is an error among its findings."""
    if not procedure_of(kind).classified:
        raise FibrelabError.of(
            "kind-mismatch", f"{about.subject}: {kind} beams give no tension law.", "Give notched beams."
        )
    relied = reliance(specimens, kind, options.known_cov)
    beams = tuple(_beam(*each, relied) for each in zip(specimens, curves, strict=True))
    findings = [*about.findings, *(each.graded("error") for each in relied.caution())]
    if refused := [each.id for each in beams if each.status == "refused"]:
        why = " The other beams alone could flatter the series." * any(each.law for each in beams)
        findings.append(
            error("law-refused", f"There is no law, because none is found for {listed(refused)}.{why}")
        )
    elif not any(each.law for each in beams):
        findings.append(error("law-refused", "There is no law, because no beam counts."))
    if any(each.severity == "error" for each in findings):
        return about.model_copy(update={"beams": beams, "findings": tuple(findings)})

    fitted = [(each, each.law) for each in beams if each.law]
    ends = {beam.id: law.w_mm[-1] for beam, law in fitted if not beam.fractured}
    end = min(ends.values(), default=max(law.w_mm[-1] for _, law in fitted))
    w = openings_to(end)
    stresses = np.array([np.interp(w, law.w_mm, law.stress_MPa, right=0) for _, law in fitted])
    mean = TensionLaw(
        E_MPa=fmean(law.E_MPa for _, law in fitted),
        w_mm=w.tolist(),
        stress_MPa=stresses.mean(axis=0).tolist(),
    )
    shortest = f", where that of {min(ends, key=ends.__getitem__)} ends" if len(ends) > 1 else ""
    text = f"The law ends at an opening of {rounded_down(end)} mm{shortest}. It says nothing of wider cracks."
    findings.append(info("law-ends", text))
    valid = [each for each in specimens if each.status == "valid"]
    sound = len(specimens) > 1 and all(beam.status == "fitted" for beam, _ in fitted)
    low = _characteristic(mean, stresses, valid, kind, options, findings) if sound else None
    found = {"characteristic": low, "method": low and options.method, "beams": beams}
    return about.model_copy(update=dict(mean) | found | {"findings": tuple(findings)})


def _beam(beam: SpecimenResult, curve: Curve | None, relied: Reliance) -> BeamLaw:
    if beam.status in ("excluded", "rejected"):
        return BeamLaw(id=beam.id, status=beam.status)
    if any(each.provisional and beam.id in beams for each, beams in relied.objections.items()):
        causes = tuple(each for each in beam.findings if each.severity != "info")
        return BeamLaw(id=beam.id, status="refused", findings=causes)
    return law_of_beam(beam, curve)


def _characteristic(
    mean: TensionLaw,
    stresses: Floats,
    beams: Sequence[SpecimenResult],
    kind: str,
    options: Options,
    findings: list[Finding],
) -> TensionLaw | None:
    """At each opening the characteristic stress, between zero and f_t, and no more than the series' f_Rk allow."""

    def low(values: Sequence[float]) -> float:
        return max(characteristic(values, options.method, options.known_cov) or 0.0, 0.0)

    w, stress = np.array(mean.w_mm), np.array([low(each) for each in stresses.T.tolist()])
    if not stress[0]:
        few = f"It needs {MINIMUM_COUNT} beams, and there are {len(beams)}"
        why = few if len(beams) < MINIMUM_COUNT else "The scatter of f_t is so wide that its value is zero"
        findings.append(info("law-no-characteristic", f"No characteristic law is given. {why}."))
        return None
    stress = stress.clip(max=stress[0])

    geometry = beams[0].geometry
    assert geometry
    series = {
        at: [value for beam in beams if (value := beam.strength(name)) is not None]
        for name, at in zip(STRENGTHS[1:], RESIDUAL_POINTS["cmod"], strict=True)
    }
    limits = {at: low(values) for at, values in series.items() if len(values) == len(beams)}
    ligament, per_newton, before = (
        ligament_of(geometry),
        procedure_of(kind).stress(1.0, geometry),
        stress.copy(),
    )
    for at, limit in limits.items():
        for _ in range(_LOWERINGS):
            state = respond(ligament, mean.E_MPa, w, stress, np.array([at]))
            if (computed := per_newton * state.load[0]) <= limit:
                break
            stress[1:] *= _MARGIN * limit / computed
    if (lowered := float(np.max(1 - stress[before > 0] / before[before > 0]))) > 0:
        text = f"The characteristic law was lowered by up to {lowered:.1%}, to give no more than the series' f_Rk."
        findings.append(info("law-lowered", text))
    return mean.model_copy(update={"stress_MPa": tuple(stress.tolist())})
