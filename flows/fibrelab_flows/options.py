"""The parameters that the flows share."""

from pathlib import Path

from pydantic import BaseModel, PositiveInt

from fibrelab.reporting.outputs import FILE_NAMES


class Options(BaseModel):
    """How batches are processed.

    The registry is not among these: its URL may hold a password, and Prefect stores and shows parameters.
    It is FIBRELAB_REGISTRY, else the one that lab.toml names, else registry.db.
    """

    out: Path = Path("reports")
    formats: list[str] = list(FILE_NAMES)
    store: bool = True
    jobs: PositiveInt | None = None
    dask: str | None = None
    replace: bool = False
