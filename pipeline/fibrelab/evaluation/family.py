"""Whether batches or materials are one mix at several dosages, and may be relied on."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from fibrelab.evaluation.reliance import ASSUMED, VALUES_DOUBTFUL
from fibrelab.model.classes import ROUNDING_SLACK
from fibrelab.model.finding import Finding, error, warning
from fibrelab.model.material import Material
from fibrelab.model.notation import listed
from fibrelab.statistics.characteristic import FULL_COUNT, MINIMUM_COUNT

Member = tuple[str, Material]
"""With the name that the user knows it by."""
REFUSED = "dosage-refused"
_MUST_BE_STATED = ("fibre", "concrete_class")
_MUST_AGREE = (*_MUST_BE_STATED, "fibre_length_mm", "aggregate_size_mm")
_CARRIED = ("beams-", "batches-differ", "outlier", "test-age")
"""The starts of the codes of those warnings on a member that bear on a fit."""


def family_findings(
    members: Sequence[Member], strengths: Sequence[str], *, one_family: bool
) -> list[Finding]:
    """An error among them forbids a fit."""
    found = [each.at(f"{name}: ") for name, material in members for each in _of_one(material, strengths)]
    if refusals := [each for each in found if each.severity == "error"]:
        return refusals
    return [*_of_all(members), *_of_their_mixes(members, one_family=one_family), *found]


def _of_one(material: Material, strengths: Sequence[str]) -> Iterator[Finding]:
    codes = {each.code: each for each in material.findings}
    if material.provisional:
        yield error(VALUES_DOUBTFUL, "its results are provisional.", "Settle its beams, or leave it out.")
    elif faults := [codes[code] for code in (*ASSUMED, "batch-revised") if code in codes]:
        yield faults[0].graded("error")
    elif material.status == "withdrawn":
        yield error(REFUSED, "it is withdrawn.", "Leave it out.")
    elif not material.mix.fibre_dosage_kg_m3:
        advice = "Give fibre_dosage_kg_m3 under [mix] in batch.toml. Leave plain concrete out."
        yield error(REFUSED, "it states no fibre dosage.", advice)
    elif lacking := [name for name in strengths if not _usable(material, name)]:
        advice = (
            f"That takes at least {MINIMUM_COUNT} notched beams that carry load and differ. Leave it out."
        )
        yield error(REFUSED, f"it has no characteristic value and scatter of {listed(lacking)}.", advice)
    yield from (
        each for each in material.findings if each.severity == "warning" and each.code.startswith(_CARRIED)
    )


def _usable(material: Material, name: str) -> bool:
    each = material.statistics.get(name)
    methods = {material.method, *(reached.method or material.method for _, reached in material.classes)}
    return bool(each and (each.cov or 0) > ROUNDING_SLACK and None not in map(each.by_method.get, methods))


def _of_all(members: Sequence[Member]) -> Iterator[Finding]:
    dosages = {material.mix.fibre_dosage_kg_m3 for _, material in members}
    if len(dosages) < 2:
        yield error(REFUSED, "A fit needs at least two dosages.", "Add a batch at another dosage.")
    elif len(dosages) == 2:
        yield warning(
            "few-dosages", "Two dosages cannot show whether the strengths follow a line.", "Test a third."
        )
    for (name, one), (other_name, other) in combinations(members, 2):
        alike = one.mix.fibre_dosage_kg_m3 == other.mix.fibre_dosage_kg_m3
        shared = alike and {each.id for each in one.batches} & {each.id for each in other.batches}
        if shared or one.statistics["f_R3"] == other.statistics["f_R3"]:
            text = f"{name} and {other_name} rest on the same batch or beams, which would count twice."
            yield error("duplicate-record", text, "Leave one out, or give each batch its own id.")
    if 0 < len(simulated := [name for name, material in members if material.simulated]) < len(members):
        yield error(
            REFUSED,
            "Simulated records cannot be fitted with measured ones.",
            f"Leave out {listed(simulated)}.",
        )
    elif simulated:
        yield warning("simulated", "These records are simulated, not measured.", "Do not design on them.")
    if unapproved := [
        name for name, material in members if material.version and material.status != "approved"
    ]:
        yield warning("not-approved", f"Not approved for design: {listed(unapproved)}.")
    if few := [name for name, material in members if material.statistics["f_R3"].n < FULL_COUNT]:
        yield warning("few-specimens", f"There are fewer than {FULL_COUNT} beams in {listed(few)}.")


def _stated(members: Sequence[Member], field: str) -> Mapping[str, str]:
    """Each value with a member that states it. Letter case and spaces make no other fibre."""
    values = ((getattr(material.mix, field), name) for name, material in members)
    return {"".join(str(value).casefold().split()): f"{value} in {name}" for value, name in values if value}


def _of_their_mixes(members: Sequence[Member], *, one_family: bool) -> Iterator[Finding]:
    if len(types := _stated(members, "fibre_type")) > 1:
        yield error(REFUSED, f"The fibres are {listed(types.values())}.", "Fit each type on its own.")
    causes = [
        f"{field} is {listed(values.values())}"
        for field in _MUST_AGREE
        if len(values := _stated(members, field)) > 1
    ]
    for field in _MUST_BE_STATED:
        if silent := [name for name, material in members if not getattr(material.mix, field)]:
            causes.append(f"{field} is not stated for {listed(silent)}")
    if causes and one_family:
        yield warning(
            "family-unconfirmed", f"They are taken as one mix family, although {'; '.join(causes)}."
        )
    elif causes:
        yield error(
            "family-unconfirmed",
            f"They are not shown to be one mix family: {'; '.join(causes)}.",
            "Correct [mix] in batch.toml, or confirm that only the dosage differs with --one-family.",
        )
