from datetime import date

import pytest

import fibrelab
from beams import GEOMETRY, codes, write_batch
from fibrelab.model.batch import Source
from fibrelab.reading.folders.dates import parse_date
from fibrelab.reading.folders.settings import lab_registry, read_settings
from fibrelab.reading.folders.source import load_source


def settings(batch="", lab="", encoding="utf-8"):
    return read_settings(Source("folder", {"batch.toml": batch.encode(encoding), "lab.toml": lab.encode()}))


def refusal(batch="", lab=""):
    with pytest.raises(fibrelab.FibrelabError) as refused:
        settings(batch, lab)
    return str(refused.value)


@pytest.mark.parametrize(
    "text",
    ["2026-03-30", "2026/3/30", "30.03.2026", "30.3.26", "30/03/2026", "3/30/2026", "30-03-2026", "20260330",
     "30 March 2026", "Mar 30, 2026", "30. März 2026", "30 de marzo de 2026", "30-Mar-26", "2026-03-30 10:15:00"],
)  # fmt: skip
def test_dates_in_the_usual_spellings(text):
    assert parse_date(text) == date(2026, 3, 30)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("03/04/2026", "ambiguous"),
        ("26-03-30", "ambiguous"),
        ("31.02.2026", "not a date"),
        ("soon", "not a date"),
    ],
)
def test_a_date_that_is_ambiguous_or_none_is_refused(text, cause):
    assert f'batch.toml, [test], cast: "{text}" is {cause}' in refusal(f'[test]\ncast = "{text}"')


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_settings_as_people_type_them(encoding):
    text = 'ID = 007\r\n[Mix]\r\nid = "Béton"\r\nFibre_Type = "Steel"\r\n'
    text += "fibre_dosage_kg_m3 = 37,5\r\n[test]\r\ncast = 2.3.2026"
    read = settings(text, encoding=encoding)
    assert (read.id, read.mix.id, read.mix.fibre_type, read.mix.fibre_dosage_kg_m3) == (
        "007",
        "Béton",
        "steel",
        37.5,
    )
    assert read.test.cast == date(2026, 3, 2)


def test_the_folder_names_the_batch_and_the_batch_the_mix():
    assert (settings().id, settings().mix.id, settings('id = "A"').mix.id) == ("folder", "folder", "A")


def test_every_fault_is_listed_at_once_with_the_nearest_key():
    text = refusal(
        'purpose = "test"\n[mix]\nconcrete_clas = "C30/37"\nspan_mm = 500\n[geometry]\nwidth_mm = 15\nhsp_mm = true'
    )
    for part in (
        "purpose cannot be 'test'",
        "Did you mean concrete_class?",
        "span_mm under [geometry]",
        "width_mm cannot be 15",
        "hsp_mm: true",
    ):
        assert part in text


def test_a_syntax_fault_names_its_line():
    assert "line 2" in refusal('id = "A"\npurpose = “initial”')


def test_the_batch_overrides_the_laboratory_key_by_key():
    lab = '[laboratory]\nname = "Lab"\n[geometry]\nspan_mm = 500\nwidth_mm = 150\n'
    lab += '[channels]\nload = 2\nload_unit = "N"\ncmod = 3'
    read = settings('[geometry]\nwidth_mm = 151\n[channels]\nload = "Force"\ndeflection = 4', lab)
    assert (read.laboratory.name, read.geometry.span_mm, read.geometry.width_mm) == ("Lab", 500, 151)
    assert (read.channels.load, read.channels.load_unit, read.channels.cmod) == (("Force",), None, ())
    assert "lab.toml: id belongs to one batch" in refusal(lab='id = "A"')


def test_lab_toml_is_found_above_and_stored_without_its_password(tmp_path):
    (tmp_path / "lab.toml").write_text(
        'registry = "postgresql://lab:se@cret@db/x"\n[laboratory]\nlogo = "art/logo.svg"'
    )
    folder = (
        write_batch(tmp_path, {"art/logo.svg": "<svg/>", "2026/a/B1.csv": "x"}, beams=0, settings="")
        / "2026"
        / "a"
    )
    source = load_source(folder)
    assert b"cret" not in source.files["lab.toml"]
    assert source.files[read_settings(source).laboratory.logo] == b"<svg/>"
    assert lab_registry(folder) == "postgresql://lab:se@cret@db/x"
    (tmp_path / "lab.toml").write_text('registry = "lab.db"')
    assert lab_registry(folder) == str(tmp_path / "lab.db")


def test_a_logo_outside_the_settings_folder_is_not_taken_in(tmp_path):
    (tmp_path / "logo.png").write_bytes(b"picture")
    folder = write_batch(tmp_path / "a", settings=GEOMETRY + '[laboratory]\nlogo = "../logo.png"')
    assert "logo-missing" in codes(fibrelab.evaluate(folder))


@pytest.mark.parametrize(
    "text",
    [
        '[mix]\nconcrete_class = "C30"',
        '[specification]\nspecified_class = "R9"',
        '[evaluation]\nmethod = "en1990-known"',
    ],
)
def test_settings_that_the_codes_refuse(tmp_path, text):
    with pytest.raises(fibrelab.FibrelabError, match=r"batch\.toml: "):
        fibrelab.evaluate(write_batch(tmp_path, settings=text))
