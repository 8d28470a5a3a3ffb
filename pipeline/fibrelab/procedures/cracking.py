"""The first crack as a result, which every procedure reports."""

from collections.abc import Iterator

from fibrelab.curves.first_crack import Cracking
from fibrelab.model.finding import Finding, info
from fibrelab.model.record import Axis
from fibrelab.model.results import CrackPoint, FirstCrack


def first_crack_of(cracking: Cracking, axis: Axis, stress_per_newton: float | None) -> FirstCrack:
    return FirstCrack(
        **{
            name: CrackPoint(
                load_kN=point.load / 1e3,
                cmod_mm=point.displacement if axis == "cmod" else None,
                deflection_mm=point.displacement if axis == "deflection" else None,
                stress_MPa=scaled(stress_per_newton, point.load),
                uncertainty_kN=scaled(point.uncertainty, 1e-3),
            )
            for name in FirstCrack.model_fields
            if (point := getattr(cracking, name))
        }
    )


def unfound(cracking: Cracking) -> Iterator[Finding]:
    """`slope` is left out: it was made for unnotched beams, and a sound notched one has none."""
    causes = {
        "r2": "the R² definition, as the readings are too few, coarse or noisy to show where the curve leaves its line",
        "peak": "the peak definition, as the load does not fall from a first maximum",
    }
    if missing := [cause for name, cause in causes.items() if getattr(cracking, name) is None]:
        yield info("first-crack-missing", f"No first crack by {'; nor by '.join(missing)}.")


def scaled(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor
