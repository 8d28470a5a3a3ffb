import codecs
import tracemalloc

import pytest

from beams import codes, message
from fibrelab.evaluation.batch import evaluate
from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError
from fibrelab.reading.tables.text import decoded, to_utf8
from layouts import HEADER, body, read


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1250", ["Siła", "Łódź", "Zatížení", "poškozený trámec č. 1"]),
        ("cp1251", ["Сила", "кН", "брак"]),
        ("cp1253", ["Φορτίο"]),
        ("gbk", ["荷载", "时间", "损坏"]),
        ("cp949", ["하중", "파손됨"]),
        ("cp932", ["荷重", "ひび割れ"]),
        ("cp950", ["試體"]),
    ],
)
def test_one_word_is_guessed_and_the_guess_is_told(encoding, words):
    for word in words:
        text, guess = decoded("f", f"B1,{word}\n".encode(encoding))
        assert (text.decode(), guess.encoding) == (f"B1,{word}\n", encoding)


@pytest.mark.parametrize("word", ["Länge", "Weg [µm]", "m³", "Força", "d’essai", "Déplacement", "20 °C"])
def test_western_words_need_no_remark(word):
    assert decoded("f", word.encode("cp1252")) == (word.encode(), None)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_the_setting_never_garbles_unicode(encoding):
    assert to_utf8("f", "Siła,Weg (µm)\n".encode(encoding), "cp1251").decode() == "Siła,Weg (µm)\n"


@pytest.mark.parametrize(
    ("word", "encoding", "stray"),
    [
        ("µm", "utf-8", b"\xff"),
        ("荷载", "utf-8", b"\xe4"),
        ("Größe", "cp1252", b"\x81"),
        ("Нагрузка", "cp1251", b"\x98"),
    ],
)
def test_one_stray_byte_garbles_nothing_else(word, encoding, stray):
    assert to_utf8("f", word.encode(encoding) + b"\nab" + stray + b"cd").decode().startswith(f"{word}\nab")


@pytest.mark.parametrize("mark", [codecs.BOM_UTF16_LE, b""])
def test_utf_16_with_an_odd_byte(mark):
    text = "Siła,CMOD\n" + "1.25,2.75\n" * 9
    data = mark + text.encode("utf-16-le")
    assert to_utf8("f", data[:-1]).decode().strip() == text.strip()
    assert to_utf8("f", data[:-3]).decode().endswith("2.7\ufffd")
    lines = to_utf8("f", data[:66] + b"\x07" + data[66:]).decode().splitlines()
    assert [each for each in lines if "\ufffd" not in each] == ["Siła,CMOD"] + ["1.25,2.75"] * 8


def test_a_large_file_is_copied_once_and_its_line_ends_survive_the_pieces():
    data = b"Weg (\xb5m)\r\n" + b"1,2.5\r\n" * 5_000_000
    tracemalloc.start()
    text = to_utf8("f", data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert text == "Weg (µm)\n".encode() + b"1,2.5\n" * 5_000_000 and peak < 1.3 * len(data)


def test_a_guess_in_a_heading_is_only_a_note():
    result = read(("Czas (s),Siła (kN),CMOD (mm)\n" + body()).encode("cp1250"))
    assert "Siła" in message(result, "encoding-assumed") and not codes(result, "warning")


def batch(**settings):
    files = {"B1.csv": ("střed\n" + HEADER + body()).encode("cp1250")}
    files["specimens.csv"] = "specimen,pour\nB1,střed\n".encode("cp1250")
    files |= {f"{name}.toml": text.encode("cp1250") for name, text in settings.items()}
    return evaluate(Source("batch", files)).results


def test_a_guess_in_a_name_is_a_warning_until_the_setting_settles_it():
    assert "encoding-assumed" in codes(batch(), "warning")
    setting = '[channels]\nencoding = "Windows-1250"\n'
    for results in (batch(batch='id = "střed"\n' + setting), batch(batch='id = "střed"', lab=setting)):
        assert results.specimens[0].pour == results.batch.id == "střed"
        assert "encoding-assumed" not in codes(results) | codes(results.specimens[0])


@pytest.mark.parametrize(
    "name", ["polish", "base64", "rot13", "unicode_escape", "idna", "cp037", "undefined"]
)
def test_what_is_no_encoding_of_text_is_refused(name):
    with pytest.raises(FibrelabError, match=rf'batch.toml, \[channels\], encoding: "{name}" is no encoding'):
        batch(batch=f'[channels]\nencoding = "{name}"')
