"""Where the confidence in a class appears, and where it must not."""

import gzip
import json
from pathlib import Path

import pytest
from pytest import approx

import fibrelab
from families import series, sheet, trial_folder
from fibrelab.model.comparison import differences
from fibrelab.model.confidence import confidence_lines

# The tolerance factors of 12 beams are 2.736 at 95 % confidence and 2.448 at 90 %.
F_R1, F_R3 = series(4 + 2.736 * 0.2, 0.2), series(3 + 2.448 * 0.2, 0.2)


def evaluated(frame, specified="R14/R33"):
    return fibrelab.evaluate(frame, settings={"specification": {"specified_class": specified}})


def test_the_class_reached_and_the_one_specified():
    results = evaluated(sheet(F_R1, F_R3))
    document = json.loads(results.model_dump_json())
    assert document["classes"]["ss674"]["confidence"] == approx({"R1": 0.95, "R3": 0.90}, abs=2e-4)
    assert document["conformity"]["confidence"] == document["classes"]["ss674"]["confidence"]
    assert results.classes.annex_l.designation == "4b"
    assert results.classes.annex_l.confidence["R1"] == approx(0.95, abs=2e-4)
    assert results.classes.mc2010.confidence is None


def test_one_strength_that_plainly_misses_settles_the_specified_class():
    *_, line = confidence_lines(evaluated(sheet(F_R1, F_R3), "R13/R34"))
    assert line.endswith("f_R1 over 99 %, f_R3 under 1 %; settled: very probably missed")


@pytest.mark.parametrize(
    "frame",
    [
        sheet(F_R1[:2], F_R3[:2]),
        sheet(F_R1, [*F_R3[1:], None]),
        sheet([4.1] * 3, [3.3] * 3),
    ],
    ids=["too few", "provisional", "no scatter"],
)
def test_there_is_none(frame):
    results = evaluated(frame)
    assert [each.confidence for each in (*dict(results.classes).values(), results.conformity)] == [None] * 4
    assert not list(confidence_lines(results))


def test_a_strength_that_an_accepted_beam_lacks_has_none():
    results = evaluated(sheet(F_R1, [*F_R3[1:], None], accept=[None] * 11 + ["gauge fell off"]))
    assert (list(results.classes.ss674.confidence), results.conformity.confidence) == (["R1"], None)


def test_results_stored_without_it_do_not_differ():
    fresh = evaluated(sheet(F_R1, F_R3))
    added = {"confidence", "further_beams"}
    text = fresh.model_dump_json(exclude={"classes": {"ss674": added, "annex_l": added}, "conformity": added})
    assert differences(fibrelab.Results.model_validate_json(text), fresh) == []


def test_a_material_of_an_earlier_release_gets_it_unless_it_is_outdated(root):
    written = root / "tests" / "actions" / "data" / "written-by-1.0.0.db.gz"
    Path("registry.db").write_bytes(gzip.decompress(written.read_bytes()))
    with fibrelab.Registry("registry.db") as registry:
        assert set(registry.material("sound").classes.ss674.confidence) == {"R1", "R3"}
        assert registry.material("untared").classes.ss674.confidence is None


@pytest.mark.parametrize("form", ["short", "full"])
def test_the_terminal_and_only_the_full_report_tell_it(cli, form):
    folder = trial_folder(40)
    Path("lab.toml").write_text(f'[report]\nform = "{form}"\n', encoding="utf-8")
    assert "would probably settle it" in cli("run", folder, "--formats", "html").out
    assert "would probably settle it" in cli("registry", "show", "SF40@1").out
    assert ("How sure the class is" in Path("reports/T40/report.html").read_text("utf-8")) == (form == "full")
