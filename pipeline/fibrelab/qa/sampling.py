"""Execution classes, and the samples that each asks for (Tan, 2022, Tables 1.1 to 1.3)."""

import math
import re
from pathlib import Path

from fibrelab.model.finding import FibrelabError, Finding
from fibrelab.model.notation import listed
from fibrelab.model.qa import Plan, PlannedPour

INITIAL_BEAMS = 12
INITIAL_FIBRE_SAMPLES = 3

FUNCTIONS = {1: "non-structural", 2: "part-structural", 3: "structural"}
STRUCTURES = {
    "unloaded-ground-slab": (1, "slab on ground, not designed for external loads"),
    "overlay": (1, "overlay under restraint stresses only"),
    "ground-slab": (2, "slab on ground with significant loads or high demands on crack control"),
    "piled-slab": (3, "slab on piles"),
    "wall": (3, "wall in compression"),
    "elevated-slab": (3, "elevated slab with bars"),
    "tunnel-lining": (3, "segmental tunnel lining"),
}
"""Each with its execution class."""

_RATES = {1: (0, 0), 2: (1, 0), 3: (3, 2)}
"""By execution class: the fibre samples and the beams for each started 100 m³."""
_MINIMA = {1: (0, 0), 2: (3, 0), 3: (3, 2)}
"""The same for a pour, however small."""


def execution_class(structure: str) -> int:
    """The class that the guide recommends for a kind of structure, such as "tunnel-lining"."""
    name = re.sub(r"[\s_]+", "-", structure.strip().lower())
    if name not in STRUCTURES:
        raise _invalid(f'There is no structure "{structure}".', f"Choose from {listed(STRUCTURES)}.")
    return STRUCTURES[name][0]


def required(execution_class: int, volume_m3: float) -> tuple[int, int]:
    """The fibre samples and the beams of one pour."""
    if not 0 < volume_m3 < math.inf:
        raise _invalid(f"A pour cannot be {volume_m3:g} m³.", "Give a volume above 0.")
    # Rounded, so that a sum which binary arithmetic leaves a hair over 100 m³ starts no second hundred.
    started = max(math.ceil(round(volume_m3 / 100, 9)), 1)
    samples, beams = map(max, (rate * started for rate in _RATES[execution_class]), _MINIMA[execution_class])
    return samples, beams


def sampling_rule(execution_class: int) -> str:
    table = zip(("fibre samples", "beams"), _RATES[execution_class], _MINIMA[execution_class], strict=True)
    demands = "; ".join(
        f"{name}, {rate} for each started 100 m³ and at least {minimum} a pour"
        for name, rate, minimum in table
        if rate
    )
    name = f"Execution class {execution_class} ({FUNCTIONS[execution_class]})"
    return f"{name}: {demands or 'a pour needs no samples'} (SS 674 guide, Table 1.3)."


def plan(execution_class: int, volume_m3: float | None = None, *, schedule: str | Path | None = None) -> Plan:
    """The samples for one pour, or for a schedule: a file in the form of a pour log."""
    if execution_class not in FUNCTIONS:
        raise _invalid(f"There is no execution class {execution_class}.", "Give 1, 2 or 3.")
    if (schedule is None) == (volume_m3 is None):
        raise _invalid("A plan is for one pour or for a schedule.", "Give either a volume or a schedule.")
    volumes, findings = ({"": volume_m3 or 0}, []) if schedule is None else _scheduled(Path(schedule))
    pours = []
    for name, volume in volumes.items():
        samples, beams = required(execution_class, volume)
        pours.append(PlannedPour(id=name, volume_m3=volume, fibre_samples=samples, beams=beams))
    return Plan(
        fibre_samples=sum(each.fibre_samples for each in pours),
        beams=sum(each.beams for each in pours),
        execution_class=execution_class,
        volume_m3=math.fsum(volumes.values()),
        pours=() if schedule is None else tuple(pours),
        rule=sampling_rule(execution_class),
        findings=tuple(findings),
    )


def _scheduled(path: Path) -> tuple[dict[str, float], list[Finding]]:
    """Each pour's volume. Any faulty row is refused, since a total that leaves a pour out would be too small."""
    from fibrelab.qa.pour_log import read_pours  # The readers are slow to import.
    from fibrelab.reading.folders.source import read_file

    logged, findings = read_pours(path.name, read_file(path))
    if faults := [each for each in findings if each.severity == "error" or each.code == "no-pours"]:
        raise FibrelabError(*(each.graded("error") for each in faults))
    return {pour.id: pour.volume_m3 or 0 for pour in logged}, findings


def _invalid(statement: str, advice: str) -> FibrelabError:
    return FibrelabError.of("value-invalid", statement, advice)
