"""Sampling and conformity by execution class (Tan, 2022, 1.7)."""

from datetime import date
from pathlib import Path

from fibrelab.model.qa import Check, Plan
from fibrelab.qa.sampling import execution_class, plan

__all__ = ["Check", "Plan", "check", "execution_class", "plan"]


def check(folder: str | Path, as_of: date | None = None) -> Check:
    """The verdicts on a project's initial testing and pours, and their states on a day (today). Nothing is written."""
    # SciPy and pandera are slow to import, and a plan needs neither.
    from fibrelab.qa.folder import read_folder
    from fibrelab.qa.review import review

    return review(read_folder(Path(folder)), as_of or date.today())
