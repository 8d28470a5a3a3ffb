"""What needs doing as of a day, in words that may reach a client."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import get_args

from fibrelab.model.finding import Finding
from fibrelab.model.notation import listed
from fibrelab.model.qa import Attention, AttentionKind, InitialTesting, Pour

_DAYS_AHEAD = 7
"""A laboratory plans its week."""


def attention(
    initial: InitialTesting, pours: Sequence[Pour], findings: Sequence[Finding], as_of: date
) -> tuple[Attention, ...]:
    items = [item for pour in pours for item in _of_pour(pour, as_of)]
    items += [
        Attention(kind="input", pour=None, day=None, text=each.statement)
        for each in findings
        if each.severity == "error"
    ]
    if initial.verdict != "conforms":
        lead = "does not conform" if initial.failures else "is not complete"
        text = " ".join([f"The initial testing {lead}.", *initial.failures, *initial.missing])
        items.append(Attention(kind="initial-testing", pour=None, day=None, text=text))
    kinds = get_args(AttentionKind)
    return tuple(sorted(items, key=lambda each: (kinds.index(each.kind), each.day or date.min)))


def _of_pour(pour: Pour, as_of: date) -> Iterator[Attention]:
    def item(kind: AttentionKind, day: date | None, *texts: str) -> Attention:
        return Attention(kind=kind, pour=pour.id, day=day, text=" ".join(texts))

    if pour.state == "nonconforming":
        lapsed = [
            f"The {each.noun} of {each.date} does not resolve it. {each.remark}"
            for each in pour.dispositions[-1:]
        ]
        yield item("open-failure", pour.date, *pour.failures, *lapsed)
    if not pour.missing or any(each.in_force and each.action == "removed" for each in pour.dispositions):
        return
    grace = pour.last_day_of_grace
    if pour.date is None or pour.test_day is None or grace is None or as_of > grace:
        if pour.state != "resolved":
            lead = (
                f"Results were due by {grace}." if grace else "Results are lacking, and the pour has no date."
            )
            beside = ["Its disposition deals with the failure alone."] * (
                pour.state == "overdue" and bool(pour.failures)
            )
            yield item("overdue", grace, lead, *pour.missing, *beside)
        return

    samples = max((pour.fibre_samples_required or 0) - pour.fibre_samples_counted, 0)
    beams = max((pour.beams_required or 0) - pour.beams_counted, 0)
    # Beams are cast with the pour, and nothing is heard of them until they are tested.
    to_take = _counted(samples, "fibre sample") + _counted(beams if as_of <= pour.date else 0, "beam")
    if to_take and (pour.date - as_of).days <= _DAYS_AHEAD:
        lead = "To take at the pour" if as_of <= pour.date else "Still to be reported"
        yield item("samples-due", pour.date, f"{lead}: {listed(to_take)}.")
    if beams and (pour.test_day - as_of).days <= _DAYS_AHEAD:
        text = f"To test on {pour.test_day}: {listed(_counted(beams, 'beam'))}. Results are due by {grace}."
        yield item("beams-to-test", pour.test_day, text)
    # The counts that fall short stand first among what is missing.
    if doubts := pour.missing[bool(samples) + bool(beams) :]:
        yield item("in-doubt", grace, *doubts)


def _counted(count: int, what: str) -> list[str]:
    return [f"{count} {what}{'s' * (count > 1)}"] if count else []
