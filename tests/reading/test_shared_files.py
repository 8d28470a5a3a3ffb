"""The third-party and simulated files in ../shared, against the values published with them."""

import csv
from pathlib import Path

import pytest
from pytest import approx

import fibrelab
from beams import codes, loads, message

LOAD_KEYS = ("F_L_kN", "F_R1_kN", "F_R2_kN", "F_R3_kN", "F_R4_kN")


def expectations(folder):
    with (folder / "expected.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    assert rows
    return rows


def test_each_spoiled_curve_gives_its_loads_and_its_finding(shared, cli):
    for row in expectations(shared / "curves"):
        ended = cli("curve", shared / "curves" / row["file"], "--json")
        result = fibrelab.SpecimenResult(**ended.json)
        for key, load in zip(LOAD_KEYS, loads(result), strict=True):
            true = float(row[key]) if row[key] else None
            assert load == (None if true is None else approx(true, abs=0.005 * true + 0.04)), (
                row["file"],
                key,
            )
        if row["first_crack_kN"]:
            assert result.first_crack.r2.load_kN == approx(float(row["first_crack_kN"]), rel=0.025), row[
                "file"
            ]
        if row["finding"]:
            assert row["finding"] in codes(result), row["file"]
        else:
            assert codes(result, "warning") == {"geometry-assumed"}, row["file"]
        assert ended.status == (0 if row["F_L_kN"] else 1)


def test_each_real_export_shows_its_force_channel_as_load(shared, cli):
    for row in expectations(shared / "exports"):
        tables = cli("inspect", shared / "exports" / row["file"], "--json").json["tables"]
        found = [
            (table, each) for table in tables for each in table["channels"] if each["name"] == row["channel"]
        ]
        assert {(each["unit"], each["role"]) for _, each in found} == {(row["unit"], "load")}, row["file"]
        assert sum(table["rows"] for table, _ in found) == int(row["rows"]), row["file"]
        peak = max(max(-each["min"], each["max"]) for _, each in found)
        assert peak == approx(float(row["peak_abs"]), rel=1e-6), row["file"]


def test_the_two_measured_records_agree_with_their_author(shared):
    (outcome,) = fibrelab.run(shared / "records" / "ks75")
    a, b = outcome.results.specimens
    assert loads(a) == approx([14.289, 8.365, 6.600, 5.258, 4.199], rel=0.015)
    assert loads(b) == approx([13.689, 7.785, 5.754, 4.565, 3.681], rel=0.015)
    assert a.doubtful == b.doubtful == ()
    assert "more" not in message(a, "reading-dropped")
    assert "unloading" in codes(a, "warning")
    assert a.first_crack.r2.load_kN < a.F_L_kN and b.first_crack.r2.load_kN < b.F_L_kN
    assert outcome.complete and len(outcome.files) == 4


def _fault_rows():
    """Read at collection, so that each file is a test of its own."""
    folder = Path(__file__).resolve().parents[3] / "shared" / "faults" / "records"
    return expectations(folder) if folder.is_dir() else [{"file": "absent"}]


REFUSED = {
    "tdms-scale-skipped.tdms": "scale-unapplied",
    "tdms-rates-without-increment.tdms": "channels-unpaired",
}


@pytest.mark.parametrize("row", _fault_rows(), ids=lambda row: row["file"])
def test_each_faulty_record_is_right_or_safe(shared, cli, row):
    file = shared / "faults" / "records" / row["file"]
    result = fibrelab.SpecimenResult(**cli("curve", file, *row["options"].split(), "--json").json)
    assert codes(result, "error") == ({REFUSED[row["file"]]} if row["file"] in REFUSED else set())
    for key, load in zip(LOAD_KEYS, loads(result), strict=True):
        if load is None or f"f{key[1:-3]}" in result.doubtful:
            assert row["outcome"] == "safe", key
        else:
            assert load == approx(float(row[key]), rel=0.02), key
    if row["outcome"] == "right":
        assert "unit-assumed" not in codes(result)
