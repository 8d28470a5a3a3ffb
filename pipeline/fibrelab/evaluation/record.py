"""Stage one: from the readings as they were logged to the curve that values are read from."""

from fibrelab.curves.conditioning import at_bottom_face, condition
from fibrelab.curves.doubt import Test, examine
from fibrelab.curves.misalignment import misalignment
from fibrelab.model.correction import Correction
from fibrelab.model.finding import Finding
from fibrelab.model.geometry import Geometry
from fibrelab.model.record import Curve, Record
from fibrelab.procedures.procedure import Procedure
from fibrelab.validation import plausibility


def curve_of(
    record: Record,
    beam: Geometry,
    procedure: Procedure,
    findings: list[Finding],
    correction: Correction | None,
    preload_kN: float | None,
) -> Curve:
    """Adds to `findings` as it goes, since they may explain a refusal."""
    preload = 1e3 * (preload_kN or 0)
    curve, remarks = condition(record, preload)
    findings += [*record.findings, *remarks]
    curve = at_bottom_face(curve, beam)
    plausibility.refuse_impossible(curve, procedure.stress(float(curve.load.max()), beam))
    test = Test(
        read=lambda curve: procedure.read(curve, beam),
        MPa_per_N=procedure.stress(1.0, beam),
        cracks_within_mm=procedure.expects.cracks_within_mm,
        end_mm=procedure.end_mm(beam, curve.axis),
        preload_N=preload,
    )
    curve, remarks = examine(curve, test, correction or Correction())
    findings += remarks
    if record.lag:
        findings += misalignment(curve, record.lag, test.read)
    return curve
