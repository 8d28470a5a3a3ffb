"""The classes of a series, and its verdict, with how sure each is."""

from collections.abc import Mapping
from typing import TypeVar

from fibrelab.codes.specified import parse_class
from fibrelab.model.classes import ROUNDING_SLACK, Assured, Classes
from fibrelab.model.results import Statistics
from fibrelab.statistics.confidence import confidence, further_beams

_Class = TypeVar("_Class", bound=Assured)


def assured(claim: _Class, limits: Mapping[str, float], statistics: Mapping[str, Statistics]) -> _Class:
    """`limits` are in MPa, by the names f_R1 to f_R4. One without a characteristic value or a scatter gives none."""
    sure, further = {}, {}
    for name, limit in limits.items():
        each, key = statistics[name], name.removeprefix("f_")
        if (
            each.by_method.get("ss674") is None
            or each.mean_MPa is None
            or (deviation := each.sd_MPa or 0) < ROUNDING_SLACK
        ):
            return claim
        sure[key] = confidence(each.n, each.mean_MPa, deviation, limit)
        further[key] = further_beams(each.n, sure[key])
    return claim.model_copy(update={"confidence": sure or None, "further_beams": further or None})


def with_confidence(classes: Classes, statistics: Mapping[str, Statistics]) -> Classes:
    """The Model Code's letter is a ratio of two strengths, and so has none."""
    r, annex = classes.ss674, classes.annex_l
    levels = {name: level for name, level in (("f_R1", r.R1), ("f_R3", r.R3)) if level}
    limits = parse_class(annex.designation).limits if annex.designation else {}
    return classes.model_copy(
        update={"ss674": assured(r, levels, statistics), "annex_l": assured(annex, limits, statistics)}
    )
