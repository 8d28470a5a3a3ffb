"""A factor in the header may or may not be in the readings."""

import io

import openpyxl
import pytest
from pytest import approx

from beams import LOADS_KN, codes, loads, message
from layouts import HEADER, ROWS, body, read, xlsx

STATED = [
    "Scale factor,2,1",
    "Scale factor,1,0.5",
    "Scale factor,1,2,1",
    "Gain,,2,",
    "Multiplier,2",
    "Scale factor: 2",
    "# ScaleFactor = 2e0",
    "Load gain (kN/V),2",
    "CH1 gain x2",
    "Skalierungsfaktor Kraft,2",
    "Gain = 1,Gain = 2,Gain = 1",
    "Operator,AB,Gain,2",
]


@pytest.mark.parametrize("row", STATED)
@pytest.mark.parametrize("layout", ["{row}\n{names}", "{names}{row}\n"])
def test_a_stated_factor_casts_doubt_on_every_strength(layout, row):
    result = read(layout.format(row=row, names=HEADER) + body())
    assert "scale-unapplied" in codes(result, "warning")
    assert len(result.doubtful) == 5


@pytest.mark.parametrize(
    "table",
    ["Channel,Gain,Offset\nLoad,1,0\nCMOD,2,0\n", "Channel,Unit,Multiplier\nLoad,kN,1\nCMOD,mm,2\n"],
)
def test_a_factor_in_a_table_of_channels(table):
    assert "line 3 gives a scale factor of 2" in message(read(table + HEADER + body()), "scale-unapplied")


@pytest.mark.parametrize("heading", ["Load x10 (kN)", "Load (x 0.1 kN)", "Load/10 (kN)"])
def test_a_factor_in_a_heading(heading):
    assert "scale-unapplied" in codes(read(f"{heading},CMOD (mm)\n" + body("{f},{c}")))


def test_a_factor_in_a_workbook_or_from_the_middle_of_a_test():
    book = xlsx(B1=[HEADER.strip().split(","), ["Scale factor", 2, 1], *ROWS])
    assert "scale-unapplied" in codes(read(book, "B1.xlsx"))
    later = HEADER + body(rows=ROWS[:900]) + "Gain,2\n" + HEADER + body(rows=ROWS[900:])
    assert "scale-unapplied" in codes(read(later))


@pytest.mark.parametrize(
    "row",
    [
        "Scale factor,1,1.000,1",
        "Scale factor,-1,1,2.1",
        "Gain,0",
        "P gain,12",
        "D gain,3",
        "Proportional gain,12",
        "Full scale,100",
        "Gage factor = 2.1",
        "Safety factor,1.5",
    ],
)
def test_what_changes_no_strength_casts_no_doubt(row):
    result = read(f"{row}\n{HEADER.strip()},Strain (%)\n" + body("{t},{f},{c},{c}"))
    assert loads(result) == approx(LOADS_KN, abs=0.025)
    assert not result.findings


READINGS = [HEADER.strip().split(","), *ROWS]
SETTINGS = {
    "beside its label": [["Operator", "AB"], [], ["Load scale factor", 2]],
    "in one cell": [["Scale factor: 2"]],
    "in one column": [["Operator;AB"], ["Gain;2"]],
    "in a table of channels": [["Channel", "Unit", "Gain"], ["Time", "s"], ["Load", "kN", 2]],
    "a column for each channel": [["Channel", "Load", "CMOD"], ["Multiplier", 2, 1]],
    "first of three": [["Gain = 2", "Gain = 1", "Gain = 1"]],
    "of many numbered channels": [["Channel", "Gain"], *([each, 1 + each // 32] for each in range(1, 33))],
    "above a calibration": [
        ["Gain", 2],
        ["Load (kN)", "Signal (V)"],
        *([each, each / 2] for each in range(25)),
    ],
}


@pytest.mark.parametrize("first", [False, True])
@pytest.mark.parametrize("name", SETTINGS)
def test_a_factor_on_another_worksheet(name, first):
    sheets = [("B1", READINGS), ("Setup", SETTINGS[name])]
    result = read(xlsx(**dict(sheets[:: -1 if first else 1])), "B1.xlsx")
    assert 'of the sheet "Setup" gives a scale factor of 2' in message(result, "scale-unapplied")
    assert len(result.doubtful) == 5


def test_a_worksheet_that_is_hidden_or_named_for_its_factors():
    book = openpyxl.load_workbook(io.BytesIO(xlsx(B1=READINGS, Scaling=[["CMOD", 1], ["Load", 2]])))
    book["Scaling"].sheet_state = "hidden"
    book.save(stream := io.BytesIO())
    assert 'line 2 of the sheet "Scaling"' in message(read(stream.getvalue(), "B1.xlsx"), "scale-unapplied")


@pytest.mark.parametrize(
    "others",
    [
        {"Setup": [["Scale factor", 1], ["P gain", 12], ["Full scale", 100], ["Span", 500]]},
        {"B2": [["Scale factor", 2], *READINGS]},
    ],
    ids=["no factor", "another beam's"],
)
def test_other_worksheets_that_cast_no_doubt(others):
    result = read(xlsx(B1=READINGS, **others), "B1.xlsx", table="B1")
    assert loads(result) == approx(LOADS_KN, abs=0.025)
    assert not result.findings


def with_margin(margin, *, left=False):
    """The header and the readings as rows of cells, with the rows of `margin` beside the first of them."""
    rows = [HEADER.strip().split(","), *ROWS]
    width = max(map(len, margin))
    sides = [[*each, *[None] * width][:width] for each in [*margin, *[[]] * len(rows)]]
    return [
        [*side, None, *row] if left else [*row, None, *side] for row, side in zip(rows, sides, strict=False)
    ]


def as_text_and_workbook(rows):
    text = "".join(",".join("" if cell is None else str(cell) for cell in row) + "\n" for row in rows)
    return read(text), read(xlsx(B1=rows))


def margins(factor):
    rows = [HEADER.strip().split(","), *ROWS]
    return {
        "right": with_margin([[], ["Operator", "AB"], ["Scale factor", factor]]),
        "left": with_margin([[], ["Operator", "AB"], ["Load gain", factor]], left=True),
        "one cell": with_margin([[], [], [f"Gain = {factor}"]]),
        "table": with_margin([[], ["Channel", "Multiplier"], ["Load", 1], ["CMOD", factor]]),
        "heading": with_margin([["Scale factor"], [factor]]),
        "column": with_margin([["Scale factor"], *[[factor]] * len(ROWS)]),
        "below": [*rows, [], ["Scale factor", factor]],
        "table below": [*rows, [], ["Channel", "Gain"], ["Load", factor]],
    }


@pytest.mark.parametrize("place", margins(2))
def test_a_factor_beside_or_below_the_readings_casts_doubt(place):
    for result in as_text_and_workbook(margins(2)[place]):
        assert "a scale factor of 2" in message(result, "scale-unapplied")
        assert len(result.doubtful) == 5


@pytest.mark.parametrize("place", [each for each in margins(1) if each != "left"])
def test_a_factor_of_one_there_casts_none(place):
    """To the left, the readings on its row could be factors too."""
    for result in as_text_and_workbook(margins(1)[place]):
        assert (loads(result), result.doubtful) == (approx(LOADS_KN, abs=0.025), ())


def test_a_channel_that_is_called_scale_is_no_factor():
    for result in as_text_and_workbook(with_margin([["Scale"], *([row / 7] for row in range(len(ROWS)))])):
        assert result.doubtful == ()


@pytest.mark.parametrize(
    ("label", "is_doubt"),
    [
        ("Factor", False),
        ("Factor kn", False),
        ("Faktor (n = 6)", False),
        ("Conversion factor (MPa/kN)", False),
        ("Conversion factor [N/mm²/kN]", False),
        ("Load factor", True),
        ("Factor (kN/V)", True),
    ],
)
def test_a_factor_in_a_block_of_results_is_none_on_the_readings(label, is_doubt):
    block = [["Span", 500], [label, 0.32], ["fR1", 4.5]]
    for result in (
        *as_text_and_workbook(with_margin([[], *block])),
        *as_text_and_workbook([*READINGS, [], *block]),
        read(xlsx(B1=READINGS, Results=block), "B1.xlsx"),
    ):
        assert ("scale-unapplied" in codes(result)) == is_doubt


@pytest.mark.parametrize(
    "rows", [[["Channel", "Factor"], ["Load", 2]], [["Channel", "Load", "CMOD"], ["Factor", 2, 1]]]
)
def test_a_mere_factor_in_a_table_of_channels_casts_doubt(rows):
    assert "scale-unapplied" in codes(read(xlsx(B1=READINGS, Setup=rows), "B1.xlsx"))
