"""Classes of the Model Code 2010, 5.6.3, known here only at second hand."""

from fibrelab.codes.letters import RATIOS, designation, highest_reached, neighbouring_limits
from fibrelab.model.classes import LetterClass, requirement

CLAUSE = "MC2010, 5.6.3"
STRENGTH_CLASSES = (1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0)


def classify(f_Lk: float | None, f_R1k: float | None, f_R3k: float | None) -> LetterClass:
    """The letter compares f_R3k with f_R1k itself."""
    if f_R1k is None or f_R3k is None:
        return LetterClass()
    numbers = {f"{number:g}": number for number in STRENGTH_CLASSES}
    letters = {letter: ratio * f_R1k for letter, ratio in RATIOS.items()}
    number, letter = highest_reached(f_R1k, numbers), highest_reached(f_R3k, letters)
    limits = neighbouring_limits("Strength class", "f_R1k", f_R1k, numbers, CLAUSE)
    if number:
        limits += neighbouring_limits("Letter", "f_R3k", f_R3k, letters, CLAUSE)
    f_R1k_min = None if f_Lk is None else 0.4 * f_Lk
    conditions = (
        requirement("Replacing bars: f_R1k > 0.4 f_Lk", "f_R1k", f_R1k, f_R1k_min, CLAUSE, strict=True),
        requirement("Replacing bars: f_R3k > 0.5 f_R1k", "f_R3k", f_R3k, 0.5 * f_R1k, CLAUSE, strict=True),
    )
    if not (number and letter):
        return LetterClass(limits=tuple(limits), conditions=conditions)
    return LetterClass(
        designation=designation(numbers[number], letter),
        strength_class_MPa=numbers[number],
        letter=letter,
        limits=tuple(limits),
        conditions=conditions,
    )
