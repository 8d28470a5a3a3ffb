"""Two numbers that are held against each other, printed so that they never seem to say other than the verdict."""

from fibrelab.model.classes import Requirement
from fibrelab.model.notation import figures, rounded, rounded_down


def value_and_limit(requirement: Requirement) -> tuple[str, str]:
    """To two decimals, or as many more as it takes. The value is never rounded up."""
    value, limit = requirement.value_MPa, requirement.limit_MPa
    if requirement.margin_MPa == 0:
        return rounded_down(value), rounded_down(value)
    if value is not None and limit is not None:
        for digits in range(2, 10):
            pair = rounded_down(value, digits), rounded(limit, digits)
            if (float(pair[0]) >= float(pair[1])) == requirement.met:
                return pair
        return repr(value), repr(limit)
    return rounded_down(value), rounded(limit, 2)


def demand_and_capacity(demand: float, capacity: float, met: bool) -> tuple[str, str]:
    """To four figures, or as many more as it takes."""
    pair = figures("", demand), figures("", capacity)
    for digits in range(5, 18):
        if (float(pair[0]) <= float(pair[1])) == met:
            break
        # A demand that is met may lie a rounding error above its capacity.
        pair = f"{min(demand, capacity) if met else demand:.{digits}g}", f"{capacity:.{digits}g}"
    return pair


def utilisation(used: float | None, met: bool) -> str:
    """Rounded up, and above 1.00 exactly where the demand is not met."""
    if used is None:
        return rounded(None)
    upward = abs(float(rounded_down(-used)))
    return f"{min(upward, 1) if met else max(upward, 1.01):.2f}"
