"""A beam's dimensions."""

from pydantic import PositiveFloat

from fibrelab.model.frozen import Frozen


class Geometry(Frozen):
    """The defaults are the nominal beam of EN 14651."""

    width_mm: PositiveFloat = 150.0
    hsp_mm: PositiveFloat = 125.0
    """From the notch tip to the top face; for an unnotched beam, the full depth."""
    span_mm: PositiveFloat = 500.0
    depth_mm: PositiveFloat | None = None
    notch_width_mm: PositiveFloat | None = None
    gauge_offset_mm: float | None = None
    """How far below the bottom face the opening is measured: y in EN 14651, 9.1."""

    def full_depth(self) -> float:
        """Of a notched beam. Where it was not measured, the notch is taken as 25 mm deep, as is standard."""
        return self.depth_mm or self.hsp_mm + 25.0
