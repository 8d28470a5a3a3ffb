"""Which project a batch in the registry counts for, however it came in."""

import difflib
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date

from fibrelab.model.finding import Finding, error, warning
from fibrelab.model.notation import listed
from fibrelab.model.project import Project
from fibrelab.model.qa import INITIAL
from fibrelab.model.results import Results
from fibrelab.qa.assignment import nearest
from fibrelab.qa.beams import is_initial
from fibrelab.qa.control import weak_beams
from fibrelab.qa.pour_log import LoggedPour
from fibrelab.validation.cells import name_key

_NAME_IT = "Name its project, on its page or as project in its batch.toml."
_MINIMUM_LIKENESS = 0.7
"""Of two mix ids with the same digits. C50-SF42 has 0.82 of C50-SF42-SEG."""


@dataclass(frozen=True)
class Claimant:
    project: Project
    pours: Collection[str]
    """By their `name_key`."""
    in_folder: Collection[str]
    """The ids of the batches that lie in its folder."""

    def is_called(self, name: str | None) -> bool:
        return bool(name) and name_key(name or "") == name_key(self.project.id)

    def has_the_mix(self, results: Results) -> bool:
        return name_key(results.batch.mix.id) == name_key(self.project.specification.mix)

    def could_claim(self, results: Results) -> bool:
        return self.has_the_mix(results) and not pours_of(results).isdisjoint(self.pours)

    def by_pours_alone(self) -> "Claimant":
        return Claimant(self.project.model_copy(update={"initial_batches": ()}), self.pours, ())


def may_mean(mix: str, given: str) -> bool:
    """Whether `given` may be that mix, misspelt. Other digits are another strength or dosage, and no slip."""
    one, other = ("".join(filter(str.isalnum, name_key(each))) for each in (mix, given))
    same_digits = sorted(filter(str.isdigit, one)) == sorted(filter(str.isdigit, other))
    return same_digits and difflib.SequenceMatcher(None, one, other).ratio() >= _MINIMUM_LIKENESS


def pours_of(results: Results) -> set[str]:
    return {name_key(beam.pour or INITIAL) for beam in results.specimens}


def owners(results: Results, claimants: Sequence[Claimant]) -> list[Claimant]:
    """Those with the strongest claim. Several, where a person has to choose."""
    batch = results.batch
    holders = [each for each in claimants if batch.id in each.in_folder]
    if batch.project:
        return [each for each in claimants if each.is_called(batch.project)]
    if holders:
        return holders
    by_pour = [each for each in claimants if each.could_claim(results)]
    said = batch.customer.project
    by_customer = [each for each in by_pour if each.is_called(said) or (said and said == each.project.name)]
    return by_customer or by_pour


def claim(results: Results, own: Claimant, others: Sequence[Claimant]) -> bool | Finding:
    """Whether the batch counts for `own`. An error where it may, and a warning where it seems meant for one."""
    batch, found = results.batch, owners(results, [own, *others])
    if batch.id in own.project.initial_batches:
        return True
    if batch.id in own.in_folder or (not found and own.could_claim(results)):
        if own in found:
            return True
        statement = (
            f'Batch {batch.id} was not used: it names the project "{batch.project}", not {own.project.id}.'
        )
        return error("project-unclear", statement, _NAME_IT)
    if own in found and len(found) > 1:
        names = listed(sorted(each.project.id for each in found))
        statement = (
            f"Batch {batch.id} was not used: the projects {names} have its mix and pours of those names."
        )
        return error("project-unclear", statement, _NAME_IT)
    if not found and own.has_the_mix(results) and not is_initial(results):
        pours = listed(dict.fromkeys(f'"{each.pour}"' for each in results.specimens if each.pour))
        cause = f"no project has a pour {pours}" if pours else "its beams name no pour"
        statement = f"Batch {batch.id} is of this mix, and counts for no project: {cause}."
        return warning(
            "batch-unused", statement, "If it belongs here, correct its pours, or add them to the log."
        )
    if not found and (unsure := _mix_unsure(results, own, others)):
        statement = f"Batch {batch.id} names pours of this project, and counts for none: {unsure}."
        return warning("batch-unused", statement, "If it belongs here, correct its mix.")
    return own in found


def bears_on(
    results: Results, own: Claimant, others: Sequence[Claimant], pours: Sequence[LoggedPour]
) -> bool:
    """Whether the batch counts for `own`, or holds one of its pours. One whose beams are not known may."""
    counts = claim(results, own, others)
    if not results.specimens and not results.batch.project:
        return counts is True or (results.batch.purpose == "production" and own.has_the_mix(results))
    return counts if isinstance(counts, bool) else bool(holding(counts, results, own.project, pours)[1])


def _mix_unsure(results: Results, own: Claimant, others: Sequence[Claimant]) -> str | None:
    """Why a batch that names the project's pours may be of its mix after all."""
    batch, mix = results.batch, own.project.specification.mix
    if pours_of(results).isdisjoint(own.pours) or any(each.has_the_mix(results) for each in (own, *others)):
        return None
    if batch.mix.id == batch.id:
        return "it gives no mix"
    return f"its mix is {batch.mix.id}, not {mix}" if may_mean(mix, batch.mix.id) else None


def holding(
    finding: Finding, results: Results, project: Project, pours: Sequence[LoggedPour]
) -> tuple[Finding, set[str]]:
    """The pours that a batch holds which was not used. A mistyped pour or mix must not spare a weak beam's true one."""
    if finding.severity == "error":
        return finding, pours_of(results)
    start = min((each.date or date.min for each in pours), default=date.max)
    earlier = (results.batch.test.tested or date.max) < start
    if not pours or earlier or results.batch.project or not (weak := weak_beams(results, project)):
        return finding, set()
    names = listed(each.id for each in weak)
    statement = f"{finding.statement} {names} {'miss' if weak[1:] else 'misses'} the limits of this project."
    held = {name for each in weak for name in nearest(each.pour or "", pours)}
    return error(
        finding.code, statement, f"{finding.advice} Otherwise name the project that it is for."
    ), held
