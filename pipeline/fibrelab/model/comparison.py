"""Whether two evaluations of one input agree."""

import math
from collections.abc import Iterator

from fibrelab.model.results import Results
from fibrelab.version import is_earlier

_UNCOMPARED = ("program_version", "message", "statement", "advice", "doubts", "offer")
"""A later program may word a finding better, or say more in it, without its results being different."""


def differences(stored: Results, fresh: Results) -> list[str]:
    """In words, each value that a second evaluation of the same input gives otherwise.

    Of an earlier release's results only the values count: a later one has more keys, and more to say.
    """
    earlier = is_earlier(stored.program_version)
    old = {"provisional": stored.provisional} | stored.model_dump(mode="json", exclude_unset=earlier)
    return list(_differences(old, fresh.model_dump(mode="json"), "", earlier))


def _differences(stored: object, fresh: object, path: str, earlier: bool) -> Iterator[str]:
    if isinstance(stored, dict) and isinstance(fresh, dict):
        for key in stored if earlier else stored | fresh:
            if key not in _UNCOMPARED and not (earlier and key == "findings"):
                yield from _differences(stored.get(key), fresh.get(key), f"{path}.{key}".lstrip("."), earlier)
    elif isinstance(stored, list) and isinstance(fresh, list):
        if len(stored) != len(fresh):
            yield f"{path} had {len(stored)} items and has {len(fresh)}"
            return
        for index, (old, new) in enumerate(zip(stored, fresh, strict=True)):
            label = old.get("id", index) if isinstance(old, dict) else index
            yield from _differences(old, new, f"{path}[{label}]", earlier)
    elif stored != fresh and not _within_rounding(stored, fresh):
        yield f"{path} was {stored} and is {fresh}"


def _within_rounding(stored: object, fresh: object) -> bool:
    """Processors and libraries may differ in the last digits."""
    if isinstance(stored, float) and isinstance(fresh, float):
        return math.isclose(stored, fresh, rel_tol=1e-9, abs_tol=1e-12)
    return False
