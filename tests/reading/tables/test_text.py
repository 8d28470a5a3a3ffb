import random
from datetime import datetime, timedelta

import pytest
from pytest import approx

from beams import LOADS_KN, codes, loads, message
from fibrelab.model.finding import FibrelabError
from fibrelab.reading import limits
from fibrelab.reading.tables.formats import read_tables
from layouts import HEADER, ROWS, body, read

NAMES = [
    ("Time", "Load", "CMOD"),
    ("Prüfzeit", "Standardkraft", "Rissöffnung"),
    ("Temps", "Effort", "Ouverture de fissure"),
    ("Tiempo", "Carga", "Abertura de fisura"),
    ("Tempo", "Força", "Abertura da fenda"),
    ("Tempo", "Carico", "Apertura fessura"),
    ("Tijd", "Kracht", "Scheuropening"),
    ("Tid", "Last", "Spricköppning"),
    ("Czas", "Siła", "Rozwarcie rysy"),
    ("Czas", "Obciążenie", "CMOD"),
]
FORCES = {"N": 1e3, "daN": 100, "kN": 1, "kgf": 101.97162, "lbf": 224.80894, "kip": 0.22480894}
LENGTHS = {"mm": 1, "µm": 1e3, "um": 1e3, "m": 1e-3, "in": 1 / 25.4}


def random_layout(seed):
    pick = random.Random(seed).choice
    names = pick(NAMES)
    delimiter, decimal = pick([",", ";", "\t", "  ", "|"]), pick(".,")
    force, length = pick(list(FORCES)), pick(list(LENGTHS))
    form = pick([".9f", ".7e", ".7E", ",.9f", "+.9f"])
    quoted = pick([False, False, True]) or (delimiter == "," and (decimal == "," or "," in form))
    start = pick([None, None, datetime(2026, 3, 30, 23, 50)])
    sign, zero, case = pick([1, -1]), pick([0, 2.274]), pick([str, str.upper, str.lower])
    order = pick([(0, 1, 2, 3), (1, 2, 0, 3), (3, 0, 2, 1), (0, 1, 2), (1, 2)])
    end = pick(["", "", delimiter.strip()])

    def line(cells):
        return delimiter.join(f'"{cells[each]}"' if quoted else cells[each] for each in order) + end

    def number(value):
        return format(value, form).translate(str.maketrans(".,", ",.") if decimal == "," else {})

    titles, units = [*map(case, names), "Crosshead"], ["s", force, length, "mm"]
    style = pick(["{} ({})", "{} [{}]", "{}/{}", None])
    header = (
        [line([style.format(*each) for each in zip(titles, units, strict=True)])]
        if style
        else [line(titles), line(units)]
    )
    above = pick(
        [[], ["Test report", ""], [f"Width{delimiter}150{delimiter}mm", f"Span{delimiter}500{delimiter}mm"]]
    )
    rows = [
        line(
            [
                (start + timedelta(seconds=t)).strftime("%H:%M:%S.%f")[:-3] if start else number(t),
                number(sign * f * FORCES[force]),
                number((zero + sign * c) * LENGTHS[length]),
                number(c * 1.3 + f / 40),
            ]
        )
        for t, f, c in ROWS
    ]
    below = pick([[], ["", "End of test"], ["[CHECKSUM]", "41873"]])
    text = pick(["\n", "\r\n", "\r"]).join([*above, *header, *rows, *below])
    code_page = "cp1250" if names[0] == "Czas" else "cp1252"
    encoding = pick(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", code_page])
    return text.replace("Μ", "µ").encode(encoding)


@pytest.mark.parametrize("seed", range(200))
def test_one_curve_in_a_random_layout_is_always_read_back(seed):
    result = read(random_layout(seed))
    assert loads(result) == approx(LOADS_KN, abs=0.025), result.reason
    assert not codes(result, "warning")


@pytest.mark.parametrize(
    "text",
    [
        HEADER + body().replace("\n", "\x00\n") + "\x00" * 500,
        HEADER + body().replace("\n", "\r\r\n\n"),
        "# Time (s),Load (kN),CMOD (mm)\n" + body(),
        "sep=;\n" + HEADER + body().replace(",", ";"),
        "Time (s) Load (kN) CMOD (mm)\n" + body("{t:10.1f} {f:10.4f} {c:10.5f}"),
        "Time s Load kN CMOD mm\n" + body("{t} {f} {c}"),
        '"Time\n(s)","Load\n(kN)","CMOD\n(mm)"\n' + body(),
        "time_s,load_kN,cmod_mm\n" + body(),
        "Phase,Time (s),Load (kN),CMOD (mm)\n" + body("loading,{t:.1f},{f:.4f},{c:.5f}"),
        "Load [N];CMOD [mm]\n" + body("{n:,.1f};{c:.5f}").replace(",", "\u00a0").replace(".", ","),
        HEADER + body("{t:.1f},{f:.4f},{c:.5f}").replace("-", "−"),
        HEADER + "0,0,0\nZero point,set,by operator\n" + body(),
    ],
)
def test_oddities_of_text(text):
    result = read(text)
    assert loads(result) == approx(LOADS_KN, abs=0.025), result.reason
    assert not codes(result, "warning")


@pytest.mark.parametrize(
    "bad", ["#N/A,#N/A,#N/A", "Paused by operator", "239.0,,", "239.0,1,234.5,0.49", "239.0,9.9"]
)
def test_a_bad_row_in_the_middle_is_dropped_and_named_by_its_line(bad):
    lines = ("Title\n\n" + HEADER + body()).splitlines()
    lines[722] = bad
    result = read("\n".join(lines))
    assert loads(result) == approx(LOADS_KN, abs=0.025)
    assert "line 723." in message(result, "reading-dropped")


def test_a_long_row_and_a_short_one_do_not_even_out():
    (table,) = read_tables("B1.csv", (HEADER + "1,2,3\n" * 30 + "4,5,6,7\n8,9\n" + "1,2,3\n" * 30).encode())
    assert str(table.values[30:33].tolist()) == "[[nan, nan, nan], [8.0, 9.0, nan], [1.0, 2.0, 3.0]]"


def test_decimal_commas_between_commas_are_refused_and_not_shifted():
    result = read(HEADER + body().replace(".", ","))
    assert result.status == "failed"
    assert "Line 1 names 3 columns but the readings have 6" in result.reason


def test_numbers_that_could_be_read_either_way_get_a_question():
    text = "Load [N];CMOD [um]\n" + body("{n:,.0f};{um:,.0f}")
    assert codes(read(text)) == {"decimal-ambiguous"}
    assert loads(read(text, channels={"decimal": "."})) == approx(LOADS_KN, abs=0.03)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Rissöffnung", "cp850"),
        ("Rissöffnung", "mac-roman"),
        ("Ugięcie", "cp1250"),
        ("Раскрытие трещины", "cp1251"),
    ],
)
def test_code_pages(name, encoding):
    (table,) = read_tables("B1.csv", (f"Zeit,Kraft,{name}\n" + body()).encode(encoding))
    assert table.channels[2].name == name


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\x89PNG" + bytes(range(32)) * 9, "neither text"),
        (b"Only words\n", "no table"),
        (HEADER, "no table"),
    ],
)
def test_what_holds_no_readings_is_refused_by_name(content, cause):
    reason = read(content).reason
    assert reason.startswith("B1.csv: ") and cause in reason


@pytest.mark.parametrize(
    ("limit", "value"), [("FILE_BYTES", 1000), ("ROWS", 1000), ("COLUMNS", 2), ("CELLS", 1000)]
)
def test_limits(monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    assert codes(read(HEADER + body())) == {"input-too-large"}


def test_one_stray_byte_does_not_spoil_utf_8():
    (table,) = read_tables("B1.csv", b"\xff\n" + ("Prüfzeit,Kraft,Rissöffnung\n" + body()).encode())
    assert table.channels[2].name == "Rissöffnung"


def test_limits_lie_above_real_use():
    assert limits.FILE_BYTES >= 500e6 and limits.ROWS >= 5e6


@pytest.mark.parametrize("text", ["1," * 2_000_000, ("1," * 5000 + "\n") * 5])
def test_a_line_without_end_is_refused(text):
    with pytest.raises(FibrelabError) as refusal:
        read_tables("B1.csv", text.encode())
    assert codes(refusal.value) == {"input-too-large"}


def test_lines_are_counted_across_chunks():
    rows = [(count / 50, 5 + count / 1e5, count / 2e4) for count in range(80_000)]
    (table,) = read_tables("B1.csv", (HEADER + body(rows=rows).replace("\n", "\n\n")).encode())
    assert table.lines.tolist() == list(range(2, 160_001, 2))
