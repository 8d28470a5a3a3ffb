"""What the records need to show themselves in a notebook. pandas and matplotlib load only when they do."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeVar

from fibrelab.model.record import Curve

if TYPE_CHECKING:
    from pandas import DataFrame

_Record = TypeVar("_Record")


@dataclass(frozen=True)
class Attached:
    """The curve behind a beam's results. It is never stored, and results with it equal those without."""

    curve: Curve | None = field(default=None, compare=False)
    kind: str = field(default="", compare=False)


class Listing(list[_Record]):
    """A list of the registry's records."""

    def to_frame(self) -> DataFrame:
        """One row for each."""
        from fibrelab.actions.notebook import listing_frame

        return listing_frame(self)

    def _repr_html_(self) -> str:
        return self.to_frame().to_html(max_rows=60, notebook=True)
