"""Dimensions that look mistyped. A strength is in inverse proportion to the width, and to the square of hsp."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from statistics import median

from fibrelab.model.finding import Finding, warning
from fibrelab.model.notation import listed
from fibrelab.model.results import SpecimenResult

FAR_OFF = 0.05
"""As a share of the usual size. Moulds and saws keep within half of this; two digits that changed places do not."""
_MINIMUM_PEERS = 3
_CODE = "dimension-doubtful"


def far_off(sizes: Mapping[str, float], usual: Mapping[str, float]) -> list[str]:
    return [name for name, size in usual.items() if abs(sizes[name] - size) > FAR_OFF * size]


def doubtful_dimensions(sizes: Mapping[str, float], usual: Mapping[str, float], whose: str) -> Finding:
    told = (
        f"a {name.removesuffix('_mm')} of {sizes[name]:g} mm against {usual[name]:g} mm" for name in usual
    )
    return warning(
        _CODE,
        f"The beam is far from the size of {whose}, with {listed(told)}. Every strength depends on it.",
        "Correct the figure, or accept the beam with a reason if it was measured so.",
        doubts=None,
    )


def odd_dimensions(
    beams: Sequence[SpecimenResult], names: Collection[str]
) -> Iterator[tuple[tuple[str], Finding]]:
    """The beams whose size is far from that of the others, whatever the standard."""
    sizes = {beam.id: beam.geometry.model_dump() for beam in beams if beam.geometry}
    if len(sizes) < _MINIMUM_PEERS:
        return
    usual = {name: median(each[name] for each in sizes.values()) for name in names}
    for beam in beams:
        known = any(finding.code == _CODE for finding in beam.findings)
        if beam.id in sizes and not known and (off := far_off(sizes[beam.id], usual)):
            yield (
                (beam.id,),
                doubtful_dimensions(sizes[beam.id], {name: usual[name] for name in off}, "the others"),
            )
