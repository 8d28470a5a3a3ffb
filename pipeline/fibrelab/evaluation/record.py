"""Stage one: from the readings as they were logged to the curve that values are read from."""

from fibrelab.curves.conditioning import at_bottom_face, condition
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
    curve, remarks = condition(record)
    findings += [*record.findings, *remarks]
    curve = at_bottom_face(curve, beam)
    plausibility.refuse_impossible(curve, procedure.stress(float(curve.load.max()), beam))
    return curve
