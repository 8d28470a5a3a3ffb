"""The notched beam, held against the dimensions of EN 14651:2005."""

from collections.abc import Iterator, Mapping

from fibrelab.model.finding import Finding, warning
from fibrelab.model.geometry import Geometry
from fibrelab.model.notation import listed
from fibrelab.model.results import STRENGTHS
from fibrelab.validation.dimensions import doubtful_dimensions, far_off
from fibrelab.validation.plausibility import impossible_geometry, refuse_short_span

NOMINAL_MM = {"width_mm": 150, "hsp_mm": 125, "span_mm": 500}

# The standard gives no tolerance on width and depth; 2 % lets an ordinary mould pass.
_DIMENSIONS = {
    "width_mm": ("width", 150, 3, "7.1"),
    "depth_mm": ("depth", 150, 3, "7.1"),
    "hsp_mm": ("hsp", 125, 1, "7.3"),
    "span_mm": ("span", 500, 2, "6.5"),
}
_MAXIMUM_GAUGE_OFFSET_MM = 5
_DOUBTFUL_GAUGE_OFFSET_MM = 15
"""Beyond this, the correction of 9.1 moves the CMOD by over a tenth."""


def geometry(given: Mapping[str, float]) -> tuple[Geometry, list[str], list[Finding]]:
    beam = Geometry(**{**NOMINAL_MM, **given})
    if beam.depth_mm is not None and beam.hsp_mm >= beam.depth_mm:
        raise impossible_geometry(f"hsp_mm ({beam.hsp_mm:g}) is not less than depth_mm ({beam.depth_mm:g}).")
    if beam.hsp_mm < 0.4 * (beam.depth_mm or min(beam.width_mm, beam.span_mm / 3.3)):
        raise impossible_geometry(
            f"hsp_mm ({beam.hsp_mm:g}) looks like the notch's depth; it is the height above the notch."
        )
    refuse_short_span(beam)
    return beam, [name for name in NOMINAL_MM if name not in given], list(_departures(beam))


def _departures(beam: Geometry) -> Iterator[Finding]:
    off = [
        f"{name} {value:g} mm against {nominal} ± {tolerance} mm ({clause})"
        for field, (name, nominal, tolerance, clause) in _DIMENSIONS.items()
        if (value := getattr(beam, field)) is not None and abs(value - nominal) > tolerance + 1e-9
    ]
    if (beam.notch_width_mm or 0) > 5:
        off.append(f"notch width {beam.notch_width_mm:g} mm against at most 5 mm (7.3)")
    if off:
        yield warning(
            "geometry-nonstandard",
            f"The beam departs from EN 14651: {listed(off)}. The strengths use the measured dimensions.",
            doubts=(),
        )
    # A beam that differs in every dimension is one of another size, and no slip of the pen.
    if 0 < len(far := far_off(dict(beam), NOMINAL_MM)) < len(NOMINAL_MM):
        yield doubtful_dimensions(dict(beam), {name: NOMINAL_MM[name] for name in far}, "the standard")
    if (offset := beam.gauge_offset_mm or 0) > _MAXIMUM_GAUGE_OFFSET_MM:
        yield warning(
            "gauge-offset",
            f"The gauge is {offset:g} mm below the beam, and EN 14651, 8.2, allows {_MAXIMUM_GAUGE_OFFSET_MM} mm. The "
            "CMOD was corrected by 9.1.",
            doubts=STRENGTHS if offset > _DOUBTFUL_GAUGE_OFFSET_MM else (),
        )
