"""The test procedures, one package each. Nothing outside them asks which kind of beam it has."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fibrelab.procedures.procedure import Procedure

PACKAGES = {
    "notched": "en14651",
    "third-point": "third_point",
}
"""By the `kind` that a batch gives. Each is imported on first use, so that the command can list them at once."""


def procedure_of(kind: str) -> Procedure:
    if kind not in PACKAGES:
        from fibrelab.model.finding import FibrelabError

        raise FibrelabError.of(
            "settings-invalid", f"kind cannot be {kind!r}.", f"Give {' or '.join(PACKAGES)}."
        )
    found: Procedure = import_module(f"{__name__}.{PACKAGES[kind]}").PROCEDURE
    return found
