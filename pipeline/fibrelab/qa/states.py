"""Where a pour stands on a day. A disposition changes its state, and never its verdict."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

from fibrelab.model.project import Acceptance
from fibrelab.model.qa import ControlBeam, Disposition, Pour, State, Tested
from fibrelab.qa.evidence import named
from fibrelab.qa.failures import NO_FAILURE, Failure, fingerprint


def on_the_day(
    pour: Pour,
    failures: Sequence[Failure],
    suspects: Sequence[Tested],
    dispositions: Sequence[Disposition],
    acceptance: Acceptance,
    as_of: date,
) -> Pour:
    test_day = _after(pour.date, acceptance.test_age_days)
    grace = _after(test_day, acceptance.grace_days)
    pour = pour.model_copy(update={"test_day": test_day, "last_day_of_grace": grace})
    late = bool(pour.missing) and (grace is None or as_of > grace)
    remarks = {each: _objection(each, pour, failures, as_of) for each in dispositions}
    if suspects and not failures:
        unsettled = f"{named(suspects[0])} is in doubt and reads under its limit."
        remarks |= {each: remarks[each] or unsettled for each in dispositions if each.action != "removed"}
    sound = [each for each in dispositions if remarks[each] is None]
    removed = any(each.action == "removed" for each in sound)
    waivers = [] if suspects else _waivers(dispositions, sound, grace, as_of) if failures else sound

    state: State
    if failures and not sound:
        state = "nonconforming"
    elif late and not (removed or waivers):
        state = "overdue"
    elif failures or late or removed:
        state = "resolved"
    else:
        state = "pending" if pour.missing or (pour.date and pour.date > as_of) else "closed"
        remarks |= dict.fromkeys(sound, "The pour is not yet overdue, and misses no limit.")
    if late and state == "resolved":
        remarks |= dict.fromkeys(waivers)
    judged = tuple(
        each.model_copy(update={"in_force": not why, "remark": why}) for each, why in remarks.items()
    )
    return pour.model_copy(
        update={"state": state, "fingerprint": fingerprint(failures), "dispositions": judged}
    )


def _after(day: date | None, days: int) -> date | None:
    return day and day + min(timedelta(days), date.max - day)


def _waivers(
    dispositions: Sequence[Disposition], sound: Sequence[Disposition], grace: date | None, as_of: date
) -> list[Disposition]:
    """Those that do without a failed pour's outstanding results. The one that deals with the failure does not."""
    before_failing = [each for each in dispositions if _marks(each) == {NO_FAILURE} and each.date <= as_of]
    return [*before_failing, *(each for each in sound[1:] if grace is None or each.date > grace)]


def _marks(disposition: Disposition) -> set[str]:
    return set(re.findall(r"\w+", (disposition.covers or "").lower()))


def _objection(disposition: Disposition, pour: Pour, failures: Sequence[Failure], as_of: date) -> str | None:
    """Why it cannot stand for the pour as that now is."""
    if disposition.date > as_of:
        return f"It is dated after {as_of}."
    if pour.verdict == "conforms":
        return "The pour conforms."
    if not failures and _marks(disposition) - {NO_FAILURE} and disposition.action != "removed":
        return "It was made for a failure that is no longer there."
    return next(filter(None, (_later(disposition, pour, each) for each in failures)), None)


def _later(disposition: Disposition, pour: Pour, failure: Failure) -> str | None:
    if disposition.covers and not failure.marks <= _marks(disposition):
        return f"It was made without this failure: {failure.statement}"
    for result in failure.results:
        day = result.tested if isinstance(result, ControlBeam) else result.date
        if day and day > disposition.date:
            return f"{named(result)} was tested later, on {day}."
        # A fingerprint proves that the result was known. Fibre samples are taken at the pour.
        if day is None and not disposition.covers and isinstance(result, ControlBeam):
            if pour.test_day is None:
                return f"{named(result)} may have been tested later: neither it nor the pour has a date."
            if pour.test_day > disposition.date:
                return f"{named(result)} has no date, and is taken as tested later, on the test day {pour.test_day}."
    return None
