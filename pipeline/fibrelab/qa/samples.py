"""The fibre samples: their contents (EN 14721), and which of them count."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from fibrelab.model.classes import reaches
from fibrelab.model.finding import Finding, error, warning
from fibrelab.model.qa import FibreSample, Project
from fibrelab.qa.limits import Limits
from fibrelab.qa.typed import Entry, name_key, read_entries, run_on
from fibrelab.reading.folders.sheet import exclusion

_COLUMNS = {
    "sample": ("id", "sample id", "sample no"),
    "pour": ("pour id", "pour no"),
    "delivery": ("truck", "load", "ticket"),
    "date": (),
    "content_kg_m3": ("content", "fibre content", "fibre content kg/m3", "fiber content kg/m3"),
    "mass_g": ("fibre mass g", "fiber mass g"),
    "mass_kg": ("fibre mass kg", "fiber mass kg"),
    "volume_l": ("sample volume l", "volume dm3", "volume litres", "volume liters"),
    "exclude": ("excluded",),
}
_RANGES = {
    "content_kg_m3": (0, 1000, "kg/m³"),
    "mass_g": (0, 20_000, "g"),
    "mass_kg": (0, 20, "kg"),
    "volume_l": (0.1, 200, "l"),
}
_ROUNDING_KG_M3 = 0.5
_MOST_TIMES_THE_DOSAGE = 3
"""More than this is a slipped decimal mark or a ball of fibres, and either would lift a mean."""


def read_samples(
    file: str, data: bytes, project: Project, limits: Limits
) -> tuple[list[FibreSample], list[Finding]]:
    entries, findings = read_entries(file, data, _COLUMNS, ("sample", "pour"), _RANGES)
    samples = []
    for entry in entries:
        sample = _sample(entry, limits)
        if (reason := exclusion(entry.cells)) and not entry.shifted:
            sample = sample.model_copy(update={"standing": "set-aside", "reason": f"excluded: {reason}"})
        elif faults := list(_faults(f"{file}, line {entry.line}", entry, sample, project)):
            findings += faults
            sample = _in_doubt(sample, faults[0]).model_copy(update={"met": None})
        samples.append(sample)
    for index, finding in _repeats(file, samples):
        findings.append(finding)
        samples[index] = _in_doubt(samples[index], finding)
    return samples, list(dict.fromkeys(findings))


def _in_doubt(sample: FibreSample, finding: Finding) -> FibreSample:
    return sample.model_copy(update={"standing": "in-doubt", "reason": finding.message})


def _sample(entry: Entry, limits: Limits) -> FibreSample:
    numbers = entry.numbers
    mass = 1000 * numbers["mass_kg"] if "mass_kg" in numbers else numbers.get("mass_g")
    volume = numbers.get("volume_l")
    content = mass / volume if mass is not None and volume else numbers.get("content_kg_m3")
    return FibreSample(
        id=entry.cells.get("sample", "(no name)"),
        pour=entry.cells.get("pour"),
        line=entry.line,
        delivery=entry.cells.get("delivery"),
        content_kg_m3=content,
        mass_g=mass,
        volume_l=volume,
        met=None if content is None else reaches(content, limits.sample_kg_m3),
    )


def _faults(place: str, entry: Entry, sample: FibreSample, project: Project) -> Iterator[Finding]:
    def invalid(text: str) -> Finding:
        return error("sheet-invalid", f"{place}: {text}")

    content, typed = sample.content_kg_m3, entry.numbers.get("content_kg_m3")
    least_volume = project.acceptance.least_sample_volume_l
    if entry.faults:
        yield from (error("sheet-invalid", text) for text in entry.faults)
    elif "sample" not in entry.cells:
        yield invalid("the sample has no name, so it could be counted twice. Name or number it.")
    elif content is None:
        yield warning("sample-incomplete", f"{place}: no result. Give content_kg_m3, or mass_g and volume_l.")
    elif {"mass_g", "mass_kg"} <= entry.numbers.keys():
        yield invalid("the mass is given in g and in kg. Keep one.")
    elif typed is not None and not reaches(_ROUNDING_KG_M3, abs(typed - content)):
        yield invalid(
            f"the content is given as {typed:g} kg/m³, but mass over volume is {content:.1f}. Correct one."
        )
    elif content > _MOST_TIMES_THE_DOSAGE * project.specification.least_dosage_kg_m3:
        yield invalid(
            f"{content:.1f} kg/m³ is over {_MOST_TIMES_THE_DOSAGE} times the least dosage. Check the numbers and their "
            "units, or exclude the sample with a reason."
        )
    elif sample.volume_l is not None and not reaches(sample.volume_l, least_volume):
        yield warning(
            "sample-small",
            f"{place}: the sample has {sample.volume_l:g} l, and {least_volume:g} l are needed. Exclude it with that "
            "reason, and take another.",
        )


def _repeats(file: str, samples: Sequence[FibreSample]) -> Iterator[tuple[int, Finding]]:
    """Names may start anew in each pour or delivery. Where most do not, one name with one result is one sample."""
    counted = {index: each for index, each in enumerate(samples) if each.standing == "counted"}
    by_name: dict[str, list[int]] = defaultdict(list)
    for index, sample in counted.items():
        by_name[name_key(sample.id)].append(index)
    names_run_on = run_on(each.id for each in samples)
    for indices in by_name.values():
        seen: dict[object, int] = {}
        for index in indices:
            sample = samples[index]
            pour = name_key(sample.pour or "")
            marks: list[object] = [(pour, name_key(sample.delivery or ""))]
            marks += [sample.content_kg_m3] if names_run_on else []
            if (first := min(seen.setdefault(mark, index) for mark in marks)) != index:
                finding = error(
                    "sample-repeated",
                    f"{file}, line {sample.line}: sample {sample.id} is also on line {samples[first].line}. Remove the "
                    "copy, or give each sample a name of its own.",
                )
                yield index, finding
                if name_key(samples[first].pour or "") != pour:
                    yield first, finding
