"""The append-only store of batches, materials, reports and verdicts. It evaluates nothing."""

from importlib import import_module
from typing import Any

__all__ = ["BatchSummary", "ProjectSummary", "Registry", "Stored", "StoredProject", "Verification"]


def __getattr__(name: str) -> Any:
    """Programs may import these names from here. Each loads on first use, since SQLAlchemy is slow to import."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("fibrelab" if name == "Registry" else f"{__name__}.records"), name)
