"""Whether a series may be relied on. The verdict, an approval, the issue of a report and a pour all ask here."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from fibrelab.model.finding import Finding, warning
from fibrelab.model.notation import listed
from fibrelab.model.results import CLASS_STRENGTHS, Results, SpecimenResult
from fibrelab.procedures import procedure_of
from fibrelab.statistics.variation import plainly_over

VALUES_DOUBTFUL = "values-doubtful"
_MAXIMUM_CAUSES_TOLD = 4


@dataclass(frozen=True)
class Objection:
    """What keeps a beam from being relied on."""

    code: str
    cause: str
    cure: str
    provisional: bool = True
    """Otherwise the values only rest on an assumption: they are a draft, which gets a verdict but no signature."""


_BEYOND_ACCEPTANCE = (
    Objection(
        "geometry-assumed",
        "the geometry was assumed",
        "Give width_mm, hsp_mm and span_mm in the sheet or batch.toml.",
        provisional=False,
    ),
    Objection(
        "unit-assumed", "a unit was assumed", "Give it under [channels] in batch.toml.", provisional=False
    ),
    Objection(
        "strength-implausible",
        "the strength is not that of concrete",
        "Correct the dimensions or units, or exclude the beam.",
    ),
    Objection("duplicate-record", "one record counts twice", "Remove the copy, or export the right beam."),
)
"""By the code of a finding on the beam. These are faults of the input, which no reason makes right."""
ASSUMED = tuple(each.code for each in _BEYOND_ACCEPTANCE if not each.provisional)
_FAILED = Objection(
    "record-failed", "the evaluation failed", "Correct the record, or exclude the beam with a reason."
)
_SETTLE = (
    "Settle each beam in the sheet, with a reason: correct its record, accept its values, or exclude it."
)


@dataclass(frozen=True)
class Reliance:
    objections: dict[Objection, list[str]]
    """Each with its beams, or with none if it concerns all. Any one stops an approval, an issue and a pour."""
    withheld: frozenset[str]
    """The strengths that an accepted beam lacks. It may be the weakest, so the others give no characteristic value."""

    @property
    def provisional(self) -> bool:
        """Then the classes are marked so, and there is no verdict."""
        return any(each.provisional for each in self.objections)

    def against(self, beam: str) -> list[Objection]:
        return [each for each, beams in self.objections.items() if beam in beams or not beams]

    def caution(self) -> Iterator[Finding]:
        """That the series is provisional, and why."""
        if grounds := [each for each in self.objections if each.provisional]:
            yield self._because(grounds)

    def refusals(self) -> Iterator[Finding]:
        """A fault of the input under its own code, and last that the series is provisional."""
        doubts = [each for each in self.objections if each.code == VALUES_DOUBTFUL]
        for each in self.objections:
            if each not in doubts:
                yield warning(each.code, f"{self._told(each)[0].upper()}{self._told(each)[1:]}.", each.cure)
        if self.provisional:
            yield self._because(doubts)

    def _told(self, objection: Objection) -> str:
        beams = self.objections[objection]
        return f"{objection.cause} for {listed(beams)}" if beams else objection.cause

    def _because(self, grounds: Sequence[Objection]) -> Finding:
        causes = [self._told(each) for each in grounds]
        if len(causes) > _MAXIMUM_CAUSES_TOLD:
            causes[_MAXIMUM_CAUSES_TOLD - 1 :] = ["further beams are in doubt"]
        why = f", because {'; '.join(causes)}" if causes else ""
        cures = " ".join(dict.fromkeys(each.cure for each in grounds))
        return warning(VALUES_DOUBTFUL, f"The results are provisional{why}.", cures)


def reliance(specimens: Sequence[SpecimenResult], kind: str, known_cov: float | None = None) -> Reliance:
    procedure = procedure_of(kind)
    valid = [beam for beam in specimens if beam.status == "valid"]
    expected = _expected(valid, (*procedure.strengths, *procedure.further_strengths))
    objections: dict[Objection, list[str]] = {}
    withheld: set[str] = set()
    for beam in specimens:
        own = [_FAILED] if beam.status == "failed" else []
        if beam.status == "valid":
            codes = {finding.code for finding in beam.findings}
            own = [each for each in _BEYOND_ACCEPTANCE if each.code in codes]
            missing = [name for name in expected[beam.read_from == "typed"] if beam.strength(name) is None]
            if beam.accepted:
                withheld.update(missing)
            elif not any(each.provisional for each in own):
                own += _open(
                    ["every strength"] if len(beam.doubtful) == len(procedure.strengths) else beam.doubtful,
                    "doubtful",
                )
                own += _open([name for name in missing if name in procedure.strengths], "missing")
        for each in own:
            objections.setdefault(each, []).append(beam.id)
    for each in _understated(valid, procedure.strengths, known_cov) if known_cov else ():
        objections[each] = []
    return Reliance(objections, frozenset(withheld))


def reliance_on(results: Results) -> Reliance:
    return reliance(results.specimens, results.batch.kind, results.batch.evaluation.known_cov)


def _expected(valid: Sequence[SpecimenResult], names: Sequence[str]) -> dict[bool, list[str]]:
    """What a beam must have because others have it, by whether it was typed in.

    Results from elsewhere often give only what a class needs, and a column that they all lack hides no weak beam.
    """
    typed = [beam for beam in valid if beam.read_from == "typed"]

    def held_by(beams: Sequence[SpecimenResult], name: str) -> bool:
        return any(beam.strength(name) is not None for beam in beams)

    return {
        False: [name for name in names if held_by(valid, name)],
        True: [name for name in names if held_by(valid if name in CLASS_STRENGTHS else typed, name)],
    }


def _understated(
    valid: Sequence[SpecimenResult], names: Iterable[str], known_cov: float
) -> Iterator[Objection]:
    series = {name: [value for beam in valid if (value := beam.strength(name)) is not None] for name in names}
    over = [
        f"{cov:.0%} in {name}" for name, values in series.items() if (cov := plainly_over(values, known_cov))
    ]
    if over:
        yield Objection(
            "known-cov-too-low",
            f"a variation of {known_cov:.0%} is declared as known, and the beams show {listed(over)}",
            "Correct or remove known_cov under [evaluation].",
        )


def _open(names: Sequence[str], state: str) -> list[Objection]:
    cause = f"{listed(names)} {'is' if len(names) == 1 else 'are'} {state}"
    return [Objection(VALUES_DOUBTFUL, cause, _SETTLE)] if names else []
