"""Performance classes of Table L.2, as printed by Ruiz et al. (2023), Table 2."""

from fibrelab.codes.letters import designation, highest_reached, neighbouring_limits
from fibrelab.model.classes import LetterClass, reaches, requirement

CLAUSE = "Annex L, Table L.2"

STRENGTH_CLASSES = (1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 6.0, 7.0, 8.0)
# The printed limits of f_R3k govern, though some lie 0.05 MPa above the letter's ratio.
_F_R3K = {
    "a": (0.5, 0.8, 1.0, 1.3, 1.5, 1.8, 2.0, 2.3, 2.5, 3.0, 3.5, 4.0),
    "b": (0.7, 1.1, 1.4, 1.8, 2.1, 2.5, 2.8, 3.2, 3.5, 4.2, 4.9, 5.6),
    "c": (0.9, 1.4, 1.8, 2.3, 2.7, 3.2, 3.6, 4.1, 4.5, 5.4, 6.3, 7.2),
    "d": (1.1, 1.7, 2.2, 2.8, 3.3, 3.9, 4.4, 5.0, 5.5, 6.6, 7.7, 8.8),
    "e": (1.3, 2.0, 2.6, 3.3, 3.9, 4.6, 5.2, 5.9, 6.5, 7.8, 9.1, 10.4),
}


def letter_limits(strength_class: float) -> dict[str, float]:
    """The minimum f_R3k in MPa for each letter of a strength class."""
    column = STRENGTH_CLASSES.index(strength_class)
    return {letter: row[column] for letter, row in _F_R3K.items()}


def classify(
    f_R1k: float | None, f_R3k: float | None, f_ctk: float | None, *, indicative: bool
) -> LetterClass:
    """The letter compares f_R3k with the strength class, not with f_R1k."""
    if f_R1k is None or f_R3k is None:
        return LetterClass(indicative=indicative)
    numbers = {f"{number:g}": number for number in STRENGTH_CLASSES}
    limits = neighbouring_limits("Strength class", "f_R1k", f_R1k, numbers, CLAUSE)
    letters = {
        number: highest_reached(f_R3k, letter_limits(number))
        for number in STRENGTH_CLASSES
        if reaches(f_R1k, number)
    }
    number = max(letters, default=None)
    if number is not None:
        limits += neighbouring_limits("Letter", "f_R3k", f_R3k, letter_limits(number), CLAUSE)
    met = [designation(each, letter) for each, letter in letters.items() if letter]
    letter = None if number is None else letters[number]
    minimum = None if f_ctk is None else 0.5 * f_ctk
    return LetterClass(
        designation=met[-1] if letter else None,
        strength_class_MPa=number if letter else None,
        letter=letter,
        best_lower_class=met[-1] if met and not letter else None,
        indicative=indicative,
        limits=tuple(limits),
        conditions=(requirement("f_R1k ≥ 0.5 f_ctk,0.05", "f_R1k", f_R1k, minimum, "Annex L; guide, 3.1"),),
    )
