"""Execution classes, and the samples that each asks for (Tan, 2022, Tables 1.1 to 1.3)."""

import math
import re
from pathlib import Path

from fibrelab.model.finding import FibrelabError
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

# Each is the count for 100 m³ and the least for a pour.
_FIBRE_SAMPLES = {1: (0, 0), 2: (1, 3), 3: (3, 3)}
_BEAMS = {1: (0, 0), 2: (0, 0), 3: (2, 2)}


def execution_class(structure: str) -> int:
    """The class that the guide recommends for a kind of structure, such as "tunnel-lining"."""
    name = re.sub(r"[\s_]+", "-", structure.strip().lower())
    if name not in STRUCTURES:
        raise FibrelabError.of(
            "value-invalid", f'There is no structure "{structure}". Choose out of {listed(STRUCTURES)}.'
        )
    return STRUCTURES[name][0]


def required(execution_class: int, volume_m3: float) -> tuple[int, int]:
    """The fibre samples and the beams of one pour."""
    if not 0 < volume_m3 < math.inf:
        raise FibrelabError.of("value-invalid", f"A pour cannot be {volume_m3:g} m³. Give a volume above 0.")
    # Rounded, so that a sum which binary arithmetic leaves a hair over 100 m³ starts no second hundred.
    started = max(math.ceil(round(volume_m3 / 100, 9)), 1)
    samples, beams = (
        max(rate * started, least)
        for rate, least in (_FIBRE_SAMPLES[execution_class], _BEAMS[execution_class])
    )
    return samples, beams


def sampling_rule(execution_class: int) -> str:
    demands = [
        f"{name}, {rate} for each started 100 m³ and at least {least} a pour"
        for name, (rate, least) in (
            ("fibre samples", _FIBRE_SAMPLES[execution_class]),
            ("beams", _BEAMS[execution_class]),
        )
        if rate
    ]
    return (
        f"Execution class {execution_class} ({FUNCTIONS[execution_class]}): "
        f"{'; '.join(demands) or 'a pour needs no samples'} (SS 674 guide, Table 1.3)."
    )


def plan(execution_class: int, volume_m3: float | None = None, *, schedule: str | Path | None = None) -> Plan:
    """The samples for one pour, or for a schedule: a file in the form of a pour log."""
    if execution_class not in FUNCTIONS:
        raise FibrelabError.of(
            "value-invalid", f"There is no execution class {execution_class}. Give 1, 2 or 3."
        )
    rule = sampling_rule(execution_class)
    if schedule is not None and volume_m3 is None:
        return _of_schedule(execution_class, Path(schedule), rule)
    if schedule is not None or volume_m3 is None:
        raise FibrelabError.of("value-invalid", "Give either the volume of one pour or a schedule.")
    samples, beams = required(execution_class, volume_m3)
    return Plan(
        fibre_samples=samples, beams=beams, execution_class=execution_class, volume_m3=volume_m3, rule=rule
    )


def _of_schedule(execution_class: int, path: Path, rule: str) -> Plan:
    """Any faulty row is refused, since a total that leaves a pour out would be too small."""
    from fibrelab.qa.pour_log import read_pours  # The readers are slow to import.
    from fibrelab.reading.folders.source import read_file

    logged, findings = read_pours(path.name, read_file(path))
    if faults := [each for each in findings if each.severity == "error" or each.code == "no-pours"]:
        raise FibrelabError(*(each.model_copy(update={"severity": "error"}) for each in faults))
    pours = []
    for pour in logged:
        assert pour.volume_m3 is not None
        samples, beams = required(execution_class, pour.volume_m3)
        pours.append(PlannedPour(id=pour.id, volume_m3=pour.volume_m3, fibre_samples=samples, beams=beams))
    return Plan(
        fibre_samples=sum(each.fibre_samples for each in pours),
        beams=sum(each.beams for each in pours),
        execution_class=execution_class,
        volume_m3=math.fsum(each.volume_m3 for each in pours),
        pours=tuple(pours),
        rule=rule,
        findings=tuple(findings),
    )
