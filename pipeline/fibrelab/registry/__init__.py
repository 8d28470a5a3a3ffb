"""The append-only store of batches, materials, reports and verdicts."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fibrelab.registry.api import Registry
    from fibrelab.registry.records import BatchSummary, ProjectSummary, Stored, StoredProject, Verification

__all__ = ["BatchSummary", "ProjectSummary", "Registry", "Stored", "StoredProject", "Verification"]


def __getattr__(name: str) -> Any:
    """Import on first use, so that finding out where the registry is does not load SQLAlchemy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{'api' if name == 'Registry' else 'records'}"), name)
