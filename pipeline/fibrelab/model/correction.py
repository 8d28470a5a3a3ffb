"""What a person changes in how a record is read. The record itself never changes."""

from fibrelab.model.frozen import Frozen


class Correction(Frozen):
    """Displacements are those of the plotted curve: from the start of loading, and at the beam's bottom face."""

    load_zero_kN: float | None = None
    """What the load cell read at no load, with loads taken as positive. It is subtracted."""
    slip_at_mm: float | None = None
    """Where the gauge stood as it began to slip."""
    slip_mm: float | None = None
    """How far it slipped, positive where it then read more. It is subtracted from there on."""
    valid_to_mm: float | None = None
    """Where the record is ended, once any slip is taken out."""

    def in_words(self) -> list[str]:
        done = []
        if self.load_zero_kN is not None:
            done.append(f"a load zero of {self.load_zero_kN:g} kN is subtracted")
        if self.slip_mm is not None:
            done.append(f"a slip of {self.slip_mm:g} mm at {self.slip_at_mm:g} mm is taken out")
        if self.valid_to_mm is not None:
            done.append(f"the record is ended at {self.valid_to_mm:g} mm")
        return done
