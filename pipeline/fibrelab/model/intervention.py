"""What people did about the beams behind a class. It travels wherever the class goes."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

from fibrelab.model.classes import in_words
from fibrelab.model.finding import Finding, warning
from fibrelab.model.frozen import Frozen
from fibrelab.model.notation import listed
from fibrelab.model.results import Results

Action = Literal["excluded", "rejected", "corrected", "accepted"]


class Intervention(Frozen):
    batch: str
    beam: str
    action: Action
    reason: str


def interventions_in(batches: Sequence[Results]) -> tuple[Intervention, ...]:
    found = []
    for results in batches:
        for beam in results.specimens:
            reasons: dict[str, str | None] = (
                {beam.status: beam.reason} if beam.status in ("excluded", "rejected") else {}
            )
            if beam.status == "valid":
                reasons = {
                    "corrected": beam.correction_reason if beam.correction else None,
                    "accepted": beam.accepted,
                }
            found += [
                Intervention.model_validate(
                    {"batch": results.batch.id, "beam": beam.id, "action": action, "reason": reason}
                )
                for action, reason in reasons.items()
                if reason
            ]
    return tuple(found)


def with_all_beams(designations: Mapping[str, str | None] | None) -> str:
    return f"With all beams counted, the classes would be: {in_words(designations)}." if designations else ""


def told(
    interventions: Sequence[Intervention], of_all_beams: Mapping[str, str | None] | None
) -> Iterator[Finding]:
    """One finding for each kind of action, which names every beam and every reason."""
    grouped: dict[Action, dict[tuple[str, str], list[str]]] = {}
    for each in interventions:
        grouped.setdefault(each.action, {}).setdefault((each.batch, each.reason), []).append(each.beam)
    for action, groups in grouped.items():
        beams = "; ".join(
            f'{listed(ids, most=len(ids))} of batch {batch} ("{reason}")'
            for (batch, reason), ids in groups.items()
        )
        effect = with_all_beams(of_all_beams) if action in ("excluded", "rejected") else ""
        yield warning(f"beams-{action}", f"{action.capitalize()}: {beams}. {effect}".rstrip())
