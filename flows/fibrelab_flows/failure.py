"""How a run ends in the state Failed and still hands over what it has done."""

from collections.abc import Callable
from typing import TypeVar, cast

from fibrelab.model.finding import FibrelabError, Finding

_Outcome = TypeVar("_Outcome")


class RunFailedError(FibrelabError):
    # Prefect pickles a failed run's exception to disk, and a slot is left out of that.
    __slots__ = ("outcome",)

    outcome: object

    def __init__(self, *findings: Finding, outcome: object = None) -> None:
        super().__init__(*findings)
        self.outcome = outcome


def outcome_of(running: Callable[[], _Outcome]) -> _Outcome:
    try:
        return running()
    except RunFailedError as failure:
        return cast(_Outcome, failure.outcome)
