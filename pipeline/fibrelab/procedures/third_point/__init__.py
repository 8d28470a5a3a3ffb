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
    evaluate=values.evaluate,
    strengths={"f_cr": "First-crack strength", "f_max": "Modulus of rupture", "f_e3": "Equivalent strength"},
    shown=presentation.PRESENTATION,
    other_values=("R_e3_percent", "I5", "I10", "I20", "E_GPa", "energy_J"),
)
