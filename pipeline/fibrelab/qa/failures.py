"""Each limit that is missed, with the results that miss it."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from statistics import fmean

from fibrelab.model.classes import reaches
from fibrelab.model.notation import rounded, rounded_down
from fibrelab.model.qa import ControlBeam, FibreSample
from fibrelab.qa.evidence import Doubt, Evidence, named
from fibrelab.qa.limits import Limits
from fibrelab.qa.windows import Running, in_words
from fibrelab.validation.cells import name_key

NO_FAILURE = "none"
"""The fingerprint of a pour that misses no limit."""
_SAMPLES_IN_A_MEAN = 3
_LETTERS = "bcdfghjkmnpqrstvwxz"
"""Without digits, which a spreadsheet would turn into a number or a date, and without vowels, which make words."""
_MARK_LENGTH = 6
"""Two failures of a pour then share a mark once in 47 million."""


@dataclass(frozen=True)
class Failure:
    statement: str
    marks: frozenset[str] = frozenset()
    """One for each result to blame. They are stored in dispositions, so the way to make them must never change."""
    results: Sequence[ControlBeam | FibreSample] = ()
    """Until all these were tested, the failure was not known."""


def fingerprint(failures: Iterable[Failure]) -> str:
    """A mark for each result rather than one for all, so that a failure that goes is not taken for a new one."""
    return "-".join(sorted({mark for each in failures for mark in each.marks})) or NO_FAILURE


def _mark(*parts: str) -> str:
    digest = hashlib.sha256("\n".join(map(name_key, parts)).encode()).digest()
    return "".join(_LETTERS[byte % len(_LETTERS)] for byte in digest[:_MARK_LENGTH])


def _of_beam(beam: ControlBeam, name: str) -> str:
    return _mark("beam", beam.batch, beam.id, name, rounded(beam.strength(name), 2))


def _of_sample(sample: FibreSample) -> str:
    return _mark("sample", sample.id, rounded(sample.content_kg_m3, 1))


def under(name: str, value: float, limit: float, unit: str) -> str:
    named_value = f"{name} =" if name.startswith("f_") else f"a {name} of"
    return f"{named_value} {rounded_down(value)} {unit}, under {limit:g}"


def of_pour(evidence: Evidence, running: Running, limits: Limits) -> list[Failure]:
    return [*_weak(evidence, limits), *_low_window(evidence, running, limits), *lean(evidence, limits)]


def _weak(evidence: Evidence, limits: Limits) -> Iterator[Failure]:
    for beam in evidence.beams:
        for name, limit in (
            limits.beam_MPa.items() if beam.met is False and beam.standing != "set-aside" else ()
        ):
            if (value := beam.strength(name)) is not None and not reaches(value, limit):
                statement = f"{named(beam)} has {under(name, value, limit, 'MPa')}."
                yield Failure(statement, frozenset([_of_beam(beam, name)]), [beam])


def _low_window(evidence: Evidence, running: Running, limits: Limits) -> Iterator[Failure]:
    """Its marks leave the window's own figures out, since every beam that passes moves those."""
    if (window := running.window) is None:
        return
    for each in (value for value in window.values if not value.met):
        name, deviations = each.quantity, limits.acceptance.window_deviations
        low = [beam for beam in running.beams if not reaches(beam.strength(name) or 0, each.limit_MPa)]
        own = evidence.counted_beams
        first = min(own, key=lambda beam: beam.tested or date.min)
        statement = (
            f"The {window.beams} beams of {in_words(window.pours)} give "
            f"{under(name, each.value_MPa, each.limit_MPa, 'MPa')}, as their mean of {rounded(each.mean_MPa, 2)} "
            f"less {deviations:g} × their deviation of {rounded(each.sd_MPa, 2)}."
        )
        marks = {_mark("window", name), *(_of_beam(beam, name) for beam in low if beam in own)}
        yield Failure(
            statement, frozenset(marks), [first, *(beam for beam in low if beam.tested or beam in own)]
        )


def _counted(evidence: Evidence) -> list[FibreSample]:
    return [
        each for each in evidence.samples if each.standing == "counted" and each.content_kg_m3 is not None
    ]


def lean(evidence: Evidence, limits: Limits) -> Iterator[Failure]:
    samples = _counted(evidence)
    deliveries: dict[str, list[FibreSample]] = defaultdict(list)
    for sample in samples:
        if not sample.met:
            shortfall = under("content", sample.content_kg_m3 or 0, limits.sample_kg_m3, "kg/m³")
            yield Failure(f"{named(sample)} has {shortfall}.", frozenset([_of_sample(sample)]), [sample])
        if sample.delivery:
            deliveries[name_key(sample.delivery)].append(sample)
    groups = {f"The samples of delivery {each[0].delivery}": each for each in deliveries.values()}
    if samples not in groups.values():
        groups["The fibre samples"] = samples
    for name, group in groups.items():
        if len(group) >= _SAMPLES_IN_A_MEAN and (low_mean := _low_mean(group, limits)):
            low = [each for each in group if not reaches(each.content_kg_m3 or 0, limits.mean_kg_m3)]
            yield Failure(f"{name} have {low_mean}.", frozenset(map(_of_sample, low)), low)


def _low_mean(samples: Sequence[FibreSample], limits: Limits) -> str | None:
    mean, limit = fmean(each.content_kg_m3 or 0 for each in samples), limits.mean_kg_m3
    return None if reaches(mean, limit) else under("mean content", mean, limit, "kg/m³")


def suspects(evidence: Evidence, limits: Limits) -> Iterator[ControlBeam | FibreSample]:
    """The results in doubt that read under a limit. Once settled, each may be a failure."""
    for beam in (each for each in evidence.beams if each.standing == "in-doubt" and each.met is None):
        values = ((beam.strength(name), limit) for name, limit in limits.beam_MPa.items())
        if any(value is not None and not reaches(value, limit) for value, limit in values):
            yield beam
    for sample in (each for each in evidence.samples if each.standing == "in-doubt"):
        if sample.content_kg_m3 is not None and not reaches(sample.content_kg_m3, limits.sample_kg_m3):
            yield sample


def undecided(evidence: Evidence, limits: Limits) -> Iterator[Doubt]:
    """A rich delivery must not hide a lean one for want of their names."""
    unnamed = (each for each in _counted(evidence) if not each.delivery)
    lowest = sorted(unnamed, key=lambda each: each.content_kg_m3 or 0)[:_SAMPLES_IN_A_MEAN]
    if len(lowest) == _SAMPLES_IN_A_MEAN and (shortfall := _low_mean(lowest, limits)):
        cause = f"The three lowest fibre samples have {shortfall}, and may be of one delivery."
        yield Doubt(cause, "Name each sample's delivery.")
