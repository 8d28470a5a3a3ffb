"""What Annex L and the Model Code share: a class is a number for f_R1k and a letter for f_R3k."""

from collections.abc import Mapping

from fibrelab.model.classes import Requirement, reaches, requirement

RATIOS = {"a": 0.5, "b": 0.7, "c": 0.9, "d": 1.1, "e": 1.3}


def designation(strength_class: float, letter: str) -> str:
    return f"{strength_class:g}{letter}"


def highest_reached(value: float, limits: Mapping[str, float]) -> str | None:
    """The last of the rising limits that the value meets."""
    return next((name for name in reversed(list(limits)) if reaches(value, limits[name])), None)


def neighbouring_limits(
    prefix: str, quantity: str, value: float, limits: Mapping[str, float], clause: str
) -> list[Requirement]:
    """The limit that the value reaches, and the first that it misses."""
    names = list(limits)
    count = sum(reaches(value, limit) for limit in limits.values())
    return [
        requirement(f"{prefix} {name}", quantity, value, limits[name], clause)
        for name in names[max(count - 1, 0) : count + 1]
    ]
