from pathlib import Path

import pytest

from fibrelab import FibrelabError, qa


@pytest.mark.parametrize(
    ("execution_class", "volume", "samples", "beams"),
    [
        (1, 5000, 0, 0),
        (2, 0.5, 3, 0),
        (2, 250, 3, 0),
        (2, 300, 3, 0),
        (2, 300.1, 4, 0),
        (2, 1000, 10, 0),
        (3, 1e-12, 3, 2),
        (3, 100, 3, 2),
        (3, 100.01, 6, 4),
        (3, 200, 6, 4),
        (3, 250, 9, 6),
        (3, (0.1 + 0.2) * 1000, 9, 6),
    ],
)
def test_counts_of_guide_table_1_3_with_each_started_hundred_whole(execution_class, volume, samples, beams):
    plan = qa.plan(execution_class, volume)
    assert (plan.fibre_samples, plan.beams) == (samples, beams)


def test_structures_of_guide_table_1_1():
    kinds = (
        "unloaded ground slab",
        "overlay",
        "ground-slab",
        "piled_slab",
        "wall",
        "elevated-slab",
        "Tunnel lining",
    )
    assert [qa.execution_class(kind) for kind in kinds] == [1, 1, 2, 3, 3, 3, 3]
    with pytest.raises(FibrelabError, match="tunnel-lining"):
        qa.execution_class("bridge")


@pytest.mark.parametrize(
    "given", [(0, 10), (4, 10), (3, 0), (3, -1), (3, float("nan")), (3, float("inf")), (3,)]
)
def test_an_impossible_plan_is_refused(given):
    with pytest.raises(FibrelabError):
        qa.plan(*given)


def planned(text):
    Path("schedule.csv").write_text(text, "utf-8")
    return qa.plan(3, schedule="schedule.csv")


def test_a_schedule_is_counted_pour_by_pour_and_not_by_its_total():
    plan = planned("Pour;Volume (m³)\nA;30\nB;30,5 m³\nC;101\nTotal;161,5\n")
    assert [(each.fibre_samples, each.beams) for each in plan.pours] == [(3, 2), (3, 2), (6, 4)]
    assert (plan.fibre_samples, plan.beams, plan.volume_m3) == (12, 8, 161.5)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A;1,250", "1.25 or 1250"),
        ("A;1.250", "1.25 or 1250"),
        ("A;", "volume_m3 is empty"),
        ("A;5\na;6", "also on"),
        ("", "no pour"),
    ],
)
def test_a_faulty_schedule_gives_no_total(rows, cause):
    with pytest.raises(FibrelabError, match=cause):
        planned(f"pour;volume_m3\n{rows}\n")


@pytest.mark.parametrize(
    ("text", "volume"), [("1 250", 1250), ("1.250,0", 1250), ("1,250.5", 1250.5), ("87.000", 87)]
)
def test_a_volume_with_one_possible_reading_is_taken(text, volume):
    assert planned(f"pour;volume_m3\nA;{text}\n").volume_m3 == volume
