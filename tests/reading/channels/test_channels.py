import pytest
from pytest import approx

from beams import LOADS_KN, codes, loads, message
from fibrelab.reading.units import split_heading
from fibrelab.reading.vocabulary import role
from layouts import HEADER, ROWS, body, read

ROLES = {
    "load": "Force standard|Kraft Maschine (kN)|LoadCell|Wägezelle-200 N|F [kN]|Belastning|Fuerza|Axial Load_kN",
    "cmod": "Crack mouth opening displacement|COD|Clip gauge extension|RISSOEFFNUNG|CMOD1|Rissweite (µm)",
    "deflection": "Mid-span displacement|Durchbiegung|Flèche|Flecha|Freccia|Doorbuiging|Nedböjning|Ugięcie",
    "travel": "Crosshead deflection|Kolbenweg|Stroke|250 kN Displacement|Load line displacement (mm)|Traverse",
    "time": "t|Total Time (s)|Laufzeit|Czas|Ch 0 [ms]",
    None: "Kraft Sollwert (kN)|Load command|Force Setpoint|CMOD rate|Flexural stress (MPa)|Load (V)|CTOD|LVDT 1|"
    "Maximum Force (N)|Consigne force|Load (%)|Code|Payload",
}


@pytest.mark.parametrize(
    ("heading", "expected"),
    [(heading, each) for each, headings in ROLES.items() for heading in headings.split("|")],
)
def test_roles(heading, expected):
    assert role(*split_heading(heading)) == expected


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("Kraft in kN", "kN"),
        ("Load, KN", "kN"),
        ("CMOD_1_mm", "mm"),
        ("Cell 250 kN", None),
        ("Load (250 kN)", None),
        ("CMOD [Âµm]", "um"),
    ],
)
def test_units_in_headings(heading, unit):
    assert split_heading(heading)[1] == unit


TWO_GAUGES = "Load (kN),CMOD left (mm),CMOD right (mm)\n"


def test_two_likely_channels_get_a_question_and_can_be_averaged():
    text = TWO_GAUGES + "".join(f"{f},{0.9 * c},{1.1 * c}\n" for _, f, c in ROWS)
    assert "CMOD left (mm) and CMOD right (mm)" in message(read(text), "channel-ambiguous")
    assert loads(read(text, channels={"cmod": ["cmod LEFT", 3]})) == approx(LOADS_KN, abs=0.025)


def test_gauges_of_opposite_sign_do_not_cancel_and_a_dead_one_is_reported():
    opposite = read(TWO_GAUGES + "".join(f"{f},{c},{5 - c}\n" for _, f, c in ROWS), channels={"cmod": [2, 3]})
    assert loads(opposite) == approx(LOADS_KN, abs=0.025)
    dead = read(TWO_GAUGES + body("{f},{c},0.001"), channels={"cmod": [2, 3]})
    assert "channels-disagree" in codes(dead, "warning")


def test_a_file_without_a_header_is_read_by_numbers_and_loads_are_summed():
    text = "".join(f"{400 * f}\t{600 * f}\t{c}\n" for _, f, c in ROWS)
    assert "column 1, column 2 and column 3" in read(text).reason
    result = read(text, channels={"load": [1, 2], "load_unit": "N", "cmod": 3, "cmod_unit": "mm"})
    assert loads(result) == approx(LOADS_KN, abs=0.025)
    assert not result.findings


def test_travel_counts_only_where_the_user_maps_it():
    text = "Load (kN),Crosshead (mm)\n" + body("{f},{c}")
    assert codes(read(text)) == {"no-cmod-channel"}
    assert read(text, channels={"deflection": "Crosshead"}).read_from == "deflection"


def test_a_force_under_any_name_is_the_load_if_nothing_else_is():
    assert loads(read("Ch1 [kN],CMOD [mm]\n" + body("{f},{c}"))) == approx(LOADS_KN, abs=0.025)


@pytest.mark.parametrize(("load", "cmod"), [(1, 1), (1e3, 1e3), (-1e3, 1e-3)])
def test_a_missing_unit_is_assumed_where_only_one_is_plausible(load, cmod):
    result = read("Load,CMOD\n" + "".join(f"{load * f},{cmod * c}\n" for _, f, c in ROWS))
    assert loads(result) == approx(LOADS_KN, abs=0.025)
    assert codes(result, "warning") == {"unit-assumed"}


@pytest.mark.parametrize(("load", "cmod"), [(101.97, 1), (224.8, 1), (0.2248, 1), (1, 1 / 25.4)])
def test_a_missing_unit_is_asked_for_where_several_are_plausible(load, cmod):
    assert codes(read("Load,CMOD\n" + "".join(f"{load * f},{cmod * c}\n" for _, f, c in ROWS))) == {
        "unit-missing"
    }


def test_an_unknown_unit_is_not_taken_for_a_missing_one():
    assert codes(read("Load (t),CMOD (mm)\n" + body("{f},{c}"))) == {"unit-unknown"}


def test_a_unit_in_the_settings_wins_with_a_warning():
    result = read(HEADER + body("{t},{n},{c}"), channels={"load_unit": "N"})
    assert loads(result) == approx(LOADS_KN, abs=0.025)
    assert codes(result, "warning") == {"unit-overridden"}


@pytest.mark.parametrize(
    "channels",
    [{"load": "Kraft"}, {"load": 9}, {"load": [2, 2]}, {"load": 3, "cmod": 3}, {"load_unit": "mm"}],
)
def test_a_wrong_map_is_refused_with_the_cure(channels):
    assert "[channels]" in read(HEADER + body(), channels=channels).reason


@pytest.mark.parametrize(
    "heading",
    ["CMOD control (mm)", "CMOD ctrl", "Regelung CMOD (mm)", "Valve opening", "Jaw opening (mm)", "Clipping"],
)
def test_a_set_point_or_another_opening_is_not_the_gauge(heading):
    text = f"Load (kN),{heading}\n" + body("{f},{c}")
    assert codes(read(text)) == {"no-cmod-channel"}
    assert loads(read(text, channels={"cmod": 2})) == approx(LOADS_KN, abs=0.025)
    beside = f"Load (kN),{heading},CMOD (mm)\n" + body("{f},{t},{c}")
    assert loads(read(beside)) == approx(LOADS_KN, abs=0.025)


def test_control_above_the_name_counts_too():
    assert codes(read("Axial,Control\nLoad (kN),CMOD (mm)\n" + body("{f},{c}"))) == {"no-cmod-channel"}


@pytest.mark.parametrize(
    "name",
    ["Opening", "Opening 2", "OpeningLeft", "Ouverture de l'entaille", "Apertura de fisura", "Öffnung"],
)
def test_an_opening_alone_or_of_the_crack_is_the_gauge(name):
    assert role(name, "mm") == "cmod"


def two_loads(headings, factor):
    return f"{headings},CMOD (mm)\n" + "".join(f"{f:.3f},{factor * f:.3f},{c}\n" for _, f, c in ROWS)


@pytest.mark.parametrize(
    ("headings", "factor"),
    [
        ("Load 1 (kN),Load 2 (kN)", 1),
        ("Load left (kN),Load right (kN)", -1),
        ("Load (kN),Load (kN)", 1),
        ("Load (kN),Cell B (kN)", 1),
        ("Load 1 (kN),Load 2 (N)", 1000),
        ("Load (kN),F2 (N)", 950),
        ("Load 2 (kN),Load 1 control (kN)", 1),
    ],
)
def test_equal_load_cells_are_asked_about_and_summed(headings, factor):
    text = two_loads(headings, factor)
    assert codes(read(text)) == {"channel-ambiguous"}
    total = 1.95 if factor == 950 else 2
    assert loads(read(text, channels={"load": [1, 2]})) == approx(
        [total * each for each in LOADS_KN], abs=0.05
    )


@pytest.mark.parametrize(
    ("headings", "factor"),
    [
        ("Load (kN),Load (N)", 1000),
        ("Load (kN),Force (lbf)", 224.809),
        ("Load (kN),Ch 1 (N)", 1000),
        ("Load (kN),Compressive load (kN)", -1),
    ],
)
def test_a_load_repeated_in_another_unit_or_wording_is_one_channel(headings, factor):
    assert loads(read(two_loads(headings, factor))) == approx(LOADS_KN, abs=0.025)
