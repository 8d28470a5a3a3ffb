"""The minimum class of a member without minimum reinforcement, by its use (Tan, 2022, 9.5)."""

from collections.abc import Mapping

from fibrelab.codes.annex_l.classes import letter_limits
from fibrelab.codes.letters import designation
from fibrelab.model.classes import requirement
from fibrelab.model.parameters import Use, UseName

_CLAUSE = "SS 674 guide, 9.5"
USES: dict[UseName, tuple[str, int, str]] = {
    "ground": ("Foundations directly on ground", 1, "b"),
    "piles": ("Rafts and slabs on piles", 2, "c"),
    "segment": ("Segmental linings without bars", 4, "c"),
}
"""Each with the number and the letter of its class in Annex L. The number is also that of both R-classes."""


def minimum_class(use: UseName, strengths: Mapping[str, float], *, r_classes: bool) -> Use:
    title, number, letter = USES[use]
    if r_classes:
        limits = [(f"R1{number}", "f_R1k", float(number)), (f"R3{number}", "f_R3k", float(number))]
    else:
        name = designation(number, letter)
        limits = [(name, "f_R1k", number), (name, "f_R3k", letter_limits(number)[letter])]
    needs = [requirement(name, of, strengths.get(f"{of}_MPa"), limit, _CLAUSE) for name, of, limit in limits]
    return Use.of(f"{title}: {'/'.join(dict.fromkeys(each.name for each in needs))}", *needs)
