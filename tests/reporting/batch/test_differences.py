"""Two evaluations of one batch are compared in the report's words and digits."""

import pytest

from fibrelab.evaluation.batch import evaluate
from fibrelab.model.batch import Source
from fibrelab.model.comparison import differences
from fibrelab.reporting.batch.differences import differences_in_words


def typed(*f_R1):
    rows = "".join(f"B{n},5,{each},4\n" for n, each in enumerate(f_R1, 1))
    sheet = f"specimen,f_L_MPa,f_R1_MPa,f_R3_MPa\n{rows}"
    return evaluate(Source("batch", {"specimens.csv": sheet.encode()})).results


def said(stored, fresh):
    return differences_in_words(stored, fresh, differences(stored, fresh))


def test_the_class_and_the_characteristic_value_come_before_the_beams():
    """4 − 1.89 × 0.5 = 3.055 MPa by SS 674 for three beams, and 0.5 MPa less."""
    words = said(typed(4.0, 3.5, 4.5), typed(3.5, 3.0, 4.0))
    assert words.startswith("The SS 674 class changes from R13/R34 to R12/R34.")
    assert "Characteristic values: f_R1 from 3.05 to 2.55 MPa. Beam B1: f_R1 from 4.0 to 3.5 MPa." in words


def test_many_beams_are_named_and_not_detailed():
    words = said(typed(*[4.0] * 6), typed(4.1, 4.1, 4.2, 4.3, 4.4, 4.5))
    assert "Beams B1 and B2: f_R1 from 4.0 to 4.1 MPa." in words
    assert words.endswith("Beam B4: f_R1 from 4.0 to 4.3 MPa. Beams B5 and B6 differ too.")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"f_R1_MPa": 4.001}, "Beam B1 differs by less than the report prints."),
        ({"f_R1_MPa": None}, "Beam B1: f_R1 from 4.0 MPa to no value."),
        ({"doubtful": ("f_R3",)}, "Beam B1: now doubtful in f_R3."),
        ({"status": "failed"}, "Beam B1: failed instead of valid."),
        ({"final_rate_mm_min": 0.2}, "Beam B1 differs in the rate of the test."),
    ],
)
def test_a_difference_in_one_beam(change, words):
    stored = typed(4.0, 3.5, 4.5)
    first, *others = stored.specimens
    fresh = stored.model_copy(update={"specimens": (first.model_copy(update=change), *others)})
    assert said(stored, fresh) == words
