"""The notched beam of EN 14651:2005."""

from fibrelab.model.record import END_OF_TEST, LOP_RANGE, Expectation
from fibrelab.model.results import MEANINGS
from fibrelab.procedures.en14651 import checks, geometry, loads, presentation, values
from fibrelab.procedures.procedure import Procedure

PROCEDURE = Procedure(
    # A standard beam cracks at 1.5 to 12 MPa.
    expects=Expectation(("cmod", "deflection"), (4.7e3, 37e3), LOP_RANGE),
    nominal_mm=geometry.NOMINAL_MM,
    geometry=geometry.geometry,
    stress=loads.flexural_stress,
    end_mm=lambda _, axis: END_OF_TEST[axis],
    read=loads.read_strengths,
    evaluate=values.evaluate,
    strengths=MEANINGS,
    shown=presentation.PRESENTATION,
    further_strengths=("f_eq2", "f_eq3"),
    other_values=("energy_J",),
    classified=True,
    check_mix=checks.check_scope,
    check_history=checks.check_history,
)
