"""Whether two evaluations of one input agree."""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

from fibrelab.model.results import Results
from fibrelab.version import is_earlier

TOLERANCE = 1e-6
"""As a share, and near zero in the value's own unit. Processors and libraries differ by up to about 1e-8."""

_UNCOMPARED = ("program_version", "message", "statement", "advice", "doubts", "offer")
"""A later program may word a finding better, or say more in it, without its results being different."""
_DERIVED = ("confidence", "further_beams")
"""They follow from statistics that are compared, and results stored without them are no other results."""


class Difference(NamedTuple):
    path: tuple[str, ...]
    """The keys that lead to it. An item of a list goes by its id, or else by its index."""
    stored: object
    fresh: object


def differences(stored: Results, fresh: Results, *, besides: Collection[str] = ()) -> list[Difference]:
    """Each value that a second evaluation of the same input gives otherwise.

    Of an earlier release's results only the values count: a later one has more keys, and more to say.
    """
    earlier = is_earlier(stored.program_version)
    old = {"provisional": stored.provisional} | stored.model_dump(mode="json", exclude_unset=earlier)
    new = fresh.model_dump(mode="json")
    return list(differing(old, new, {*besides, *_DERIVED, *["findings"] * earlier}, new_keys=not earlier))


def differing(
    stored: object,
    fresh: object,
    besides: Collection[str],
    *,
    new_keys: bool = True,
    path: tuple[str, ...] = (),
) -> Iterator[Difference]:
    """The same for any two JSON documents. The keys in `besides` are passed over, at any depth."""
    if isinstance(stored, dict) and isinstance(fresh, dict):
        for key in stored | fresh if new_keys else stored:
            if key not in _UNCOMPARED and key not in besides:
                inner = (*path, key)
                yield from differing(stored.get(key), fresh.get(key), besides, new_keys=new_keys, path=inner)
    elif isinstance(stored, list) and isinstance(fresh, list):
        if len(stored) != len(fresh):
            yield Difference(path, stored, fresh)
            return
        for index, (old, new) in enumerate(zip(stored, fresh, strict=True)):
            label = old.get("id", index) if isinstance(old, dict) else index
            yield from differing(old, new, besides, new_keys=new_keys, path=(*path, str(label)))
    elif stored != fresh and not _within_tolerance(stored, fresh):
        yield Difference(path, stored, fresh)


def _within_tolerance(stored: object, fresh: object) -> bool:
    if isinstance(stored, float) and isinstance(fresh, float):
        return math.isclose(stored, fresh, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
    return False
