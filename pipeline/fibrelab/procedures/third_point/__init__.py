"""The unnotched beam under third-point loading."""

from fibrelab.model.record import Expectation
from fibrelab.procedures.procedure import Procedure
from fibrelab.procedures.third_point import formulas, presentation, values

PROCEDURE = Procedure(
    # A standard beam cracks at 2 to 12 MPa.
    expects=Expectation(("deflection",), (15e3, 90e3)),
    nominal_mm=values.NOMINAL_MM,
    geometry=values.geometry,
    stress=formulas.stress,
    end_mm=lambda beam, _: formulas.end_deflection(beam),
    read=values.read_strengths,
    evaluate=values.evaluate,
    strengths=values.MEANINGS,
    shown=presentation.PRESENTATION,
    other_values=("R_e3_percent", "I5", "I10", "I20", "E_GPa", "energy_J"),
)
