"""One beam in several files: parts one after another, or load and gauge logged apart."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import fibrelab
from beams import codes, export, loads, message, write_batch
from fibrelab.model.batch import Source
from fibrelab.web.pages.preview import preview
from loggers import cmod, is_right, load, of_cmod, of_load, tdms, text, ticks

EARLY, LATE = ticks(0.2, end=400), ticks(0.2, start=400.2)


def part(time, clock=0, zero=0, tare=0):
    return text(
        ("Time (s)", time - clock), ("Load (kN)", load(time) - tare), ("CMOD (mm)", cmod(time) - zero)
    )


def reloaded(zero=0):
    """After a pause in which the beam was unloaded, and its crack closed by 0.1 mm."""
    share = np.linspace(0, 1, 150, endpoint=False)
    gauge = np.append(cmod(400) - 0.1 * (1 - share), cmod(LATE)) - zero
    return text(
        ("Time (s)", 0.2 * np.arange(len(gauge))),
        ("Load (kN)", np.append(share * load(400), load(LATE))),
        ("CMOD (mm)", gauge),
    )


def beam(*contents, **options):
    names = [Path(f"{each}.csv") for each in "abcd"[: len(contents)]]
    for name, content in zip(names, contents, strict=True):
        name.write_bytes(content if isinstance(content, bytes) else content.encode())
    return fibrelab.evaluate_file(names, **options)


def waveform(name, values, step, second):
    start = np.datetime64("2026-03-30T10:00:00", "us") + np.timedelta64(second, "s")
    return "B1", name, values, {"wf_increment": step, "wf_start_time": start}


JOINED = {
    "one clock": (part(EARLY), part(LATE)),
    "a pause": (part(EARLY), part(LATE, clock=-3600)),
    "the clock starts again": (part(EARLY), part(LATE, clock=LATE[0])),
    "wrong order": (part(LATE), part(EARLY)),
    "wrong order, from zero": (part(LATE, clock=LATE[0]), part(EARLY)),
    "three parts": (part(EARLY), part(LATE[2000:]), part(LATE[:2000])),
    "before the peak": (part(EARLY[:100]), part(ticks(0.2, start=20), clock=20)),
    "overlap": (part(EARLY), part(ticks(0.2, start=200))),
    "relaxed in the pause": (part(EARLY), part(LATE, tare=2 * np.exp((400 - LATE) / 10))),
    "unloaded": (part(EARLY), reloaded()),
    "other units": (
        part(EARLY),
        text(("COD [um]", 1e3 * cmod(LATE)), ("Kraft [N]", 1e3 * load(LATE)), ("Zeit [min]", LATE / 60)),
    ),
    "no second header": (part(EARLY), part(LATE).split("\n", 1)[1]),
    "no time": tuple(text(of_load(each)[1], of_cmod(each)[1]) for each in (EARLY, LATE)),
    "apart": (text(*of_load(ticks(0.2))), text(*of_cmod(ticks(0.5)))),
    "apart, at one rate": (text(*of_cmod(ticks(0.2))), text(*of_load(ticks(0.2)))),
    "apart, by the time of day": (
        text(*of_load(ticks(0.2), 36_000)),
        text(*of_cmod(ticks(0.5, start=-30), 36_000)),
    ),
    "apart and in parts": (text(*of_load(EARLY)), text(*of_cmod(ticks(0.5))), text(*of_load(LATE))),
    "apart, as TDMS": (
        tdms(waveform("Load (kN)", load(ticks(0.2)), 0.2, 0)),
        tdms(waveform("CMOD (mm)", cmod(ticks(0.5, start=-30)), 0.5, -30)),
    ),
}


@pytest.mark.parametrize("name", JOINED)
def test_the_files_of_one_beam_give_its_loads(name):
    result = beam(*JOINED[name])
    assert is_right(result), (loads(result), result.findings)


def test_columns_of_files_logged_apart_are_numbered_on():
    files = (
        text(("t (s)", EARLY), ("A (kN)", load(EARLY))),
        text(("t (s)", ticks(0.5, end=400)), ("B (mm)", cmod(ticks(0.5, end=400)))),
    )
    assert loads(beam(*files, channels={"load": 2, "cmod": 4}))[:2] == approx([16, 10])


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        ((part(EARLY), part(LATE, zero=cmod(400))), "gauge was zeroed"),
        ((part(EARLY[:100]), part(ticks(0.2, start=20), zero=cmod(20))), "gauge was zeroed"),
        ((part(EARLY), reloaded(zero=cmod(400) - 0.1)), "gauge was zeroed"),
        ((part(EARLY), part(LATE, tare=load(400))), "as if zeroed"),
        ((part(EARLY[:25]), part(ticks(0.2, start=5), tare=load(5))), "as if zeroed"),
        ((export(1), export(2)), "another test"),
        ((part(ticks(0.2)), part(ticks(0.2), clock=-2000, zero=-9)), "another test"),
        ((export(1), export(1)), "no readings beyond"),
        ((part(EARLY), part(LATE).replace(" (kN)", "")), "no column to carry on Load (kN)"),
        ((part(ticks(0.2)), text(("Time (s)", EARLY), ("Air", EARLY))), "is taken from b.csv"),
        ((text(*of_load(ticks(0.2), 36_000)), text(*of_cmod(ticks(0.5)))), "no common origin"),
        ((text(*of_load(EARLY)), text(*of_load(LATE, -400)), text(*of_cmod(ticks(0.5)))), "starts again"),
        ((text(*of_load(EARLY)), text(("No", EARLY), of_cmod(EARLY)[1])), "not both have times"),
    ],
    ids=range(13),
)
def test_files_that_do_not_fit_together_are_refused(contents, cause):
    assert cause in beam(*contents).reason


@pytest.mark.parametrize("tare", [-2, 1, 3])
@pytest.mark.parametrize("pause", [30, 100, 500])
def test_a_load_that_carries_on_at_another_level_is_doubted(pause, tare):
    result = beam(part(ticks(0.2, end=pause)), part(ticks(0.2, start=pause + 0.2), tare=tare))
    assert "parts-mismatch" in codes(result, "warning") and "f_R3" in result.doubtful


@pytest.mark.parametrize("clock", [400, -600])
def test_the_same_holds_for_the_blocks_of_one_file(clock):
    assert "at line 2004" in message(beam(part(EARLY) + part(LATE, clock, tare=2)), "parts-mismatch")
    assert is_right(beam(part(EARLY) + part(LATE, clock, tare=2 * np.exp((400 - LATE) / 10))))


@pytest.mark.parametrize("clock", [0, 600])
def test_a_stretch_that_no_part_holds_casts_doubt(clock):
    assert "f_R2" in beam(part(EARLY), part(ticks(0.2, start=600), clock=clock)).doubtful


@pytest.mark.parametrize("gauge", [of_cmod(ticks(0.5, start=-20), 20), of_cmod(ticks(0.5, start=10), -10)])
def test_loggers_that_were_started_one_after_the_other_are_doubted(gauge):
    assert "pairing-doubtful" in codes(beam(text(*of_load(ticks(0.2))), text(*gauge)), "warning")


def test_a_finding_names_the_part_and_its_own_line():
    late = text(("Time (s)", np.where(LATE == 402, 1, LATE)), of_load(LATE)[1], of_cmod(LATE)[1])
    assert "line 11 of b.csv" in message(beam(part(EARLY), late), "time-unusable")


def test_the_command_takes_several_files(cli):
    beam(part(EARLY), part(LATE))
    result = cli("curve", "a.csv", "b.csv", "--encoding", "utf-8", "--json").json
    assert (result["file"], result["F_R4_kN"]) == ("a.csv; b.csv", approx(7))


def batch(files, sheet=None):
    sheets = {"specimens.csv": sheet} if sheet else {}
    return fibrelab.evaluate(write_batch(Path("batch"), files | sheets, beams=0))


@pytest.mark.parametrize("sign", [";", " ; ", "+", " + ", ",", ", "])
@pytest.mark.parametrize("first", ["B1.csv", "B1, a+b; c.csv"])
def test_the_sheet_lists_a_beam_s_files(first, sign):
    files = {first: part(EARLY), "B1_part2.csv": part(LATE), "C+D, 2.csv": export()}
    results = batch(files, f'specimen,file\nB1,"{first}{sign}b1_PART2"\nB2,"C+D, 2.csv"\n')
    assert is_right(results.specimens[0])
    assert [each.file for each in results.specimens] == [f"{first}; B1_part2.csv", "C+D, 2.csv"]
    assert results.complete and "record-unlisted" not in codes(results)


def test_a_missing_part_is_named_and_fails_the_beam():
    results = batch({"B1.csv": part(EARLY)}, "specimen,file\nB1,B1.csv; B1b.csv\n")
    assert 'names "B1b.csv"' in results.specimens[0].reason
    assert "record-unlisted" not in codes(results)


@pytest.mark.parametrize(
    "files",
    [
        {"B01.csv": part(EARLY), "B01_part2.csv": part(LATE)},
        {"B01.csv": export(1), "B01 (cont).csv": export(2)},
        {"B01.csv": part(EARLY), "B01b.csv": reloaded()},
        {"0417.csv": part(EARLY), "0418.csv": part(LATE)},
        {"B01_cmod.csv": text(*of_cmod(EARLY)), "B01_load.csv": text(*of_load(EARLY))},
    ],
    ids=range(5),
)
@pytest.mark.parametrize("listed_apart", [False, True])
def test_the_files_of_one_beam_never_pass_for_two(files, listed_apart):
    results = batch(files, "file,notes\n" + ",\n".join(files) if listed_apart else None)
    assert results.provisional and len(results.specimens) == 2
    for each in results.specimens:
        assert "under file" in message(each, "record-split")
        assert each.status == "failed" or each.doubtful


def test_beams_with_like_names_are_not_suspected():
    names = ["B1", "B1_2", "B1b", "B10", "B2_load", "B3_load", "model 1", "model 2", "PT1", "PT2"]
    results = batch({f"{name}.csv": export(seed) for seed, name in enumerate(names)})
    assert not any("record-split" in codes(each) for each in results.specimens)


def test_an_unlisted_part_is_told_how_to_list():
    results = batch({"B1.csv": part(EARLY), "B1_part2.csv": part(LATE)}, "specimen\nB1\n")
    assert "semicolon" in message(results, "record-unlisted")


def test_the_registry_keeps_every_part(cli):
    files = {
        "a.csv": part(EARLY),
        "raw/b.csv": part(LATE),
        "specimens.csv": "specimen,file\nB1,a.csv;raw/b.csv\n",
    }
    (outcome,) = fibrelab.run(write_batch(Path("batch"), files, beams=0), formats=["json", "html", "xlsx"])
    assert is_right(outcome.results.specimens[0])
    assert {"a.csv", "raw/b.csv"} <= {each.name for each in outcome.results.batch.files}
    assert cli("registry", "verify").status == 0


def test_the_page_shows_the_parts_as_one_beam_once_a_sheet_joins_them():
    source = Source("batch", {"a.csv": part(EARLY).encode(), "b.csv": part(LATE).encode()})
    apart = preview(source, [], {}, source.files)
    assert "record-split" in {each.code for each in apart.remarks()}
    seen = preview(source, apart.rows, {"specimens.csv": b"specimen,file\nB1,a.csv+b.csv\n"}, ())
    assert seen.rows == [{"specimen": "B1", "file": "a.csv; b.csv"}]
    assert (seen.looks[0].sketch.end_mm, len(seen.columns)) == (approx(4.2), 3)
    assert preview(source, seen.rows, {}, ["b.csv"]).rows == seen.rows
