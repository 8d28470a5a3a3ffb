"""The fibre samples: their contents (EN 14721), and which of them count."""

from collections.abc import Iterator, Sequence
from datetime import date

from fibrelab.model.classes import reaches
from fibrelab.model.finding import FibrelabError, Finding, error, warning
from fibrelab.model.project import Project
from fibrelab.model.qa import FibreSample
from fibrelab.qa.evidence import Doubt
from fibrelab.qa.limits import Limits
from fibrelab.reading.folders.dates import parse_date
from fibrelab.reading.folders.sheet import Row, invalid
from fibrelab.validation.cells import name_key, one_line, run_on
from fibrelab.validation.schemas import FIBRE_SAMPLES
from fibrelab.validation.typed import read_table

_ROUNDING_KG_M3 = 0.5
_MAXIMUM_TIMES_THE_DOSAGE = 3
"""More than this is a misplaced decimal mark or a ball of fibres, and either would raise a mean."""


def read_samples(
    file: str, data: bytes, project: Project, limits: Limits, encoding: str | None
) -> tuple[list[FibreSample], list[Finding]]:
    sheet = read_table(file, data, FIBRE_SAMPLES, encoding)
    samples, findings = [], list(sheet.findings)
    for row in sheet.rows:
        sample = _sample(row, _day(row, sheet.day_first), limits)
        if (reason := row.values.get("exclude")) and not row.fault:
            reason = f"excluded: {one_line(reason)}"
            sample = sample.model_copy(update={"standing": "set-aside", "reason": reason})
        elif faults := row.faults or tuple(_implausible(row, sample, project)):
            findings += faults
            sample = Doubt.of(faults[0]).on(sample, met=None)
        samples.append(sample)
    for index, finding in _repeats(file, tuple(samples)):
        findings.append(finding)
        samples[index] = Doubt.of(finding).on(samples[index], met=samples[index].met)
    return samples, list(dict.fromkeys(findings))


def _day(row: Row, day_first: bool | None) -> date | None:
    """No verdict rests on it, so any spelling will do. One that cannot be read is taken for the pour's day."""
    try:
        return parse_date(row.values.get("date", ""), day_first)
    except FibrelabError:
        return None


def _sample(row: Row, day: date | None, limits: Limits) -> FibreSample:
    sure = {} if row.fault else row.values
    mass = 1000 * sure["mass_kg"] if "mass_kg" in sure else sure.get("mass_g")
    volume = sure.get("volume_l")
    content = mass / volume if mass is not None and volume else sure.get("content_kg_m3")
    return FibreSample(
        id=row.values.get("sample", "(no name)"),
        pour=row.values.get("pour"),
        line=row.line,
        delivery=row.values.get("delivery"),
        date=day,
        content_kg_m3=content,
        mass_g=mass,
        volume_l=volume,
        met=None if content is None else reaches(content, limits.sample_kg_m3),
    )


def _implausible(row: Row, sample: FibreSample, project: Project) -> Iterator[Finding]:
    place, content, typed = row.place, sample.content_kg_m3, row.values.get("content_kg_m3")
    minimum = project.acceptance.least_sample_volume_l
    if content is None:
        advice = "Give content_kg_m3, or mass_g and volume_l."
        yield warning("sample-incomplete", f"{place}: the sample has no result.", advice)
    elif {"mass_g", "mass_kg"} <= row.values.keys():
        yield invalid(place, "the mass is given in g and in kg.", "Keep one.")
    elif typed is not None and not reaches(_ROUNDING_KG_M3, abs(typed - content)):
        cause = f"the content is given as {typed:g} kg/m³, but mass over volume is {content:.1f}."
        yield invalid(place, cause, "Correct one.")
    elif content > _MAXIMUM_TIMES_THE_DOSAGE * project.specification.least_dosage_kg_m3:
        cause = f"{content:.1f} kg/m³ is over {_MAXIMUM_TIMES_THE_DOSAGE} times the minimum dosage."
        yield invalid(place, cause, "Check the numbers and their units, or exclude the sample with a reason.")
    elif sample.volume_l is not None and not reaches(sample.volume_l, minimum):
        statement = f"{place}: the sample has {sample.volume_l:g} l, and {minimum:g} l are needed."
        yield warning("sample-small", statement, "Exclude it with that reason, and take another.")


def _repeats(file: str, samples: Sequence[FibreSample]) -> Iterator[tuple[int, Finding]]:
    """Names may start anew in each pour or delivery. Where most do not, one name with one result is one sample."""
    names_run_on = run_on(each.id for each in samples)
    without_delivery = {
        (name_key(each.id), name_key(each.pour or "")) for each in samples if not each.delivery
    }
    seen: dict[object, int] = {}
    for index, sample in enumerate(samples):
        if sample.standing != "counted":
            continue
        name, pour = name_key(sample.id), name_key(sample.pour or "")
        marks: list[object] = [(name, pour, name_key(sample.delivery or ""))]
        marks += [(name, sample.content_kg_m3)] if names_run_on else []
        marks += [(name, pour, sample.content_kg_m3)] if (name, pour) in without_delivery else []
        if (first := min(seen.setdefault(mark, index) for mark in marks)) != index:
            cause = f"sample {sample.id} is also on line {samples[first].line}."
            advice = "Remove the copy, or give each sample a name of its own."
            finding = error("sample-repeated", f"{file}, line {sample.line}: {cause}", advice)
            yield index, finding
            if name_key(samples[first].pour or "") != pour:
                yield first, finding
