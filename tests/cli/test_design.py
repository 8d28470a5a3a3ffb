import hashlib
import html
import re
from datetime import UTC, datetime
from pathlib import Path

import pytest
from pypdf import PdfReader
from pytest import approx

from designing import registry_with_example_3_1
from fibrelab.actions.registry import Registry


@pytest.fixture
def examples(root):
    return root / "raw_data" / "design"


@pytest.fixture
def changed(examples):
    def write(old, new):
        text = (examples / "slab-bending.toml").read_text(encoding="utf-8")
        assert old in text
        Path("member.toml").write_text(text.replace(old, new), encoding="utf-8-sig")
        return "member.toml"

    return write


@pytest.mark.parametrize(
    ("name", "key", "value", "last_place"),
    [
        ("slab-bending", "M_Rd_kNm", 43.5, 0.1),
        ("slab-required-strength", "f_R3k_required_MPa", 3.3, 0.1),
        ("beam-shear", "V_Rd_cf_kN", 230, 1),
        ("slab-cracking", "w_k_mm", 0.11, 0.01),
        ("slab-deflection", "deflection_mm", 15.5, 0.1),
        ("closed-form-slab", "mu_required", 0.66, 0.01),
        ("ground-slab", "P_meyerhof_kN", 138.8, 0.1),
    ],
)
def test_the_example_files_give_the_published_values(cli, examples, name, key, value, last_place):
    ended = cli("design", examples / f"{name}.toml", "--json")
    assert ended.status == 0
    assert ended.json["values"][key] == approx(value, abs=last_place / 2)
    assert not [each for each in ended.json["findings"] if each["severity"] != "info"]


@pytest.mark.parametrize("name", ["design-charts", "segment-moment-curvature"])
def test_plots(cli, examples, name):
    assert cli("design", examples / f"{name}.toml", "--plot", "plot.svg").status == 0
    assert "<svg" in Path("plot.svg").read_text(encoding="utf-8")


def test_the_sheet_shows_steps_clauses_defaults_and_the_utilisation(cli, examples):
    lines = [
        " ".join(line.split()) for line in cli("design", examples / "slab-bending.toml").out.splitlines()
    ]
    assert "f_yk_MPa 500 default" in lines
    meaning = "Design residual tensile strength at the start of the sloping law"
    assert f"f_ftd_R1_MPa 0.9 {meaning} SS 674 guide (3.5)" in lines
    assert "f_yd = f_yk / γ_s" in lines
    assert "Bending 37.6 / 43.48 kNm 0.87 met SS 674 guide, 6.1" in lines


def test_a_narrow_failure_exits_with_3_and_is_not_rounded_to_a_pass(cli, changed):
    ended = cli("design", changed("37.6", "43.5"))
    assert ended.status == 3
    assert "1.01" in ended.out
    assert "FAILED" in ended.out
    assert cli("design", "member.toml", "--json").json["passed"] is False


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("width_mm", "widht_mm", "Is it width_mm under [member]?"),
        ("tension_block", "orientation", "Is it orientation under [material]?"),
        ("spacing_mm", "spacing", "Is it spacing_mm?"),
        ("depth_mm = 150", "depth_mm = 0.15", "member.depth_mm = 0.15"),
        ("depth_mm = 150", "depth_mm = nan", "member.depth_mm"),
        ("depth_mm = 150", "depth_mm = true", "member.depth_mm"),
        ("depth_mm = 150", "", "needs depth_mm"),
        ("depth_mm = 120", "depth_mm = 150", "outside the section"),
        ("spacing_mm = 100", "spacing_mm = 100, count = 3", "either count or spacing_mm"),
        ("37.6", "-37.6", "actions.M_Ed_kNm"),
        ("M_Ed_kNm", "V_Ed_kN", "cannot take V_Ed_kN into account"),
        ('"ss674"', '"aci"', "no code"),
        ('"bending"', '"point-load"', "which is in ground-slab"),
        ('check = "bending"', "", "check is missing"),
        ("C30/37-R13/R32", "C30/37-R13", "f_R3k"),
        ("orientation = 1.0", 'mix = "A"', "both a mix and a class"),
        ("orientation = 1.0", "f_R3k_MPa = 9", "has its own f_R3k_MPa"),
        ("[member]", "[member", "not valid TOML"),
    ],
)
def test_a_bad_file_is_refused_with_place_and_cause(cli, changed, old, new, said):
    ended = cli("design", changed(old, new), "--json")
    assert ended.status == 1
    message = ended.json["findings"][0]["message"]
    assert message.startswith("member.toml: ")
    assert said in message
    assert "Value error" not in message


def test_a_spare_fact_about_the_member_is_only_flagged(cli, changed):
    ended = cli("design", changed("[member]", "[member]\nspan_mm = 4000"))
    assert ended.status == 0
    assert "makes no use of span_mm" in ended.out


def test_a_file_that_is_not_there(cli):
    ended = cli("design", "nowhere.toml")
    assert ended.status == 1
    assert "nowhere.toml" in ended.err


def test_a_mix_of_the_registry_gives_what_its_class_gives(cli, changed):
    registry_with_example_3_1("mixes.db")
    by_class = cli("design", changed("C30/37-R13/R32", "C80/95-R17/R38"), "--json").json
    member = changed('class = "C30/37-R13/R32"', 'mix = "C80-SF60"')
    by_mix = cli("design", member, "--registry", "mixes.db", "--json").json
    assert by_mix["material"] == "C80-SF60@1"
    assert by_mix["values"]["f_ftd_R1_MPa"] == approx(0.45 * 7 / 1.5)
    assert by_mix["values"]["M_Rd_kNm"] == by_class["values"]["M_Rd_kNm"]


def test_a_withdrawn_version_fails(cli, changed):
    registry_with_example_3_1("mixes.db")
    with Registry("mixes.db") as registry:
        registry.withdraw("C80-SF60@1", by="Laboratory manager", reason="Wrong fibres")
    ended = cli("design", changed('class = "C30/37-R13/R32"', 'mix = "C80-SF60@1"'), "--registry", "mixes.db")
    assert (ended.status, ended.out.splitlines()[-1]) == (3, "FAILED: C80-SF60@1 is withdrawn.")


def test_without_a_fibre_concrete_nothing_has_passed(cli, examples):
    ended = cli("design", examples / "closed-form-slab.toml", "--json")
    assert (ended.status, ended.json["passed"]) == (0, None)
    assert "name one to verify" in cli("design", examples / "closed-form-slab.toml").out


def test_a_withheld_verdict_says_why_and_does_not_exit_as_a_pass(cli, changed):
    ended = cli("design", changed("R13/R32", "R130/R330"))
    assert ended.status == 3
    assert "No verdict is given: a typed strength" in ended.out.splitlines()[-1]


def test_a_segment_that_names_everything_leaves_nothing_unchecked(cli, examples):
    ended = cli("design", examples / "segment-bending.toml", "--json")
    assert (ended.json["passed"], [each["code"] for each in ended.json["findings"]]) == (
        True,
        ["rule-second-hand"],
    )


def sheets(cli, *arguments):
    """How the command ended, and the words of the HTML and of the PDF."""
    ended = cli("design", *arguments, "--sheet", "sheet.html", "--sheet", "sheet.PDF")
    page = html.unescape(re.sub(r"<[^>]*>", " ", Path("sheet.html").read_text(encoding="utf-8")))
    pdf = " ".join(each.extract_text() for each in PdfReader("sheet.PDF").pages)
    return ended, [" ".join(text.split()) for text in (page, pdf)]


def test_several_checks_give_the_values_of_examples_7_1_and_7_3(cli, examples):
    ended = cli("design", examples / "slab-several-checks.toml", "--json")
    assert (ended.status, ended.json["verdict"], ended.json["passed"]) == (0, "passed", True)
    *_, cracking, deflection = (each["calculation"]["values"] for each in ended.json["checks"])
    assert (round(cracking["w_k_mm"], 2), round(deflection["deflection_mm"], 1)) == (0.11, 15.5)
    assert list(ended.json) == ["title", "verdict", "passed", "checks", "sha256"]


def test_a_single_check_keeps_the_keys_of_its_json(cli, examples):
    printed = cli("design", examples / "slab-bending.toml", "--json").json
    keys = "title code check material inputs defaults values steps tables verifications limits conditions"
    assert " ".join(printed) == f"{keys} passed findings"
    assert list(printed["steps"][0]) == ["key", "value", "description", "clause"]


def test_a_refused_check_stops_no_other_and_is_on_the_sheet(cli, examples):
    text = (examples / "slab-several-checks.toml").read_text(encoding="utf-8")
    Path("member.toml").write_text(text.replace("V_Ed_kN", "V_Ed"), encoding="utf-8")
    ended, printed = sheets(cli, "member.toml")
    assert ended.status == 1
    for each in (ended.out, *printed):
        assert "NOT VERIFIED: of 4 checks, 1 could not be calculated and 3 passed." in each
        assert "member.toml, check 2: actions.V_Ed is not a known key" in each
    Path("member.toml").write_text(text.replace("w_max_mm = 0.2", "w_max_mm = 0.1"), encoding="utf-8")
    assert cli("design", "member.toml").status == 3
    assert cli("design", "member.toml", "--plot", "plot.png").status == 2


def test_the_sheet_has_formulas_clauses_the_version_and_the_date(cli, changed):
    registry_with_example_3_1("mixes.db", approved=False)
    member, days = changed('class = "C30/37-R13/R32"', 'mix = "C80-SF60@1"'), [datetime.now(UTC)]
    _, printed = sheets(cli, member, "--registry", "mixes.db")
    days.append(datetime.now(UTC))
    for text in printed:
        assert "= 1 × 1 × 3.15 / 1.5 2.1 MPa SS 674 guide (3.5)" in text
        assert "C80-SF60@1 Version 1, draft" in text
        assert "draft material" in text.lower()
        assert any(f"Calculated on {day:%Y-%m-%d}" in text for day in days)
        assert hashlib.sha256(Path(member).read_bytes()).hexdigest() in text


def test_a_hair_too_much_is_seen_in_the_numbers(cli, changed):
    resistance = cli("design", changed("37.6", "37.6"), "--json").json["values"]["M_Rd_kNm"]
    ended, printed = sheets(cli, changed("37.6", f"{resistance + 1e-5}"))
    assert ended.status == 3
    for text in (" ".join(ended.out.split()), *printed):
        demand, capacity = re.search(r"Bending ([\d.]+) [>/] ([\d.]+) kNm 1.01 NOT MET", text).groups()
        assert float(demand) > float(capacity)


def test_a_title_stays_text_and_a_curve_is_drawn(cli, examples):
    text = (examples / "segment-moment-curvature.toml").read_text(encoding="utf-8")
    title = "<b>ring_4</b> #strong[x] $a$"
    Path("member.toml").write_text(re.sub(r'title = ".*"', f'title = "{title}"', text), encoding="utf-8")
    assert all(title in each for each in sheets(cli, "member.toml")[1])
    assert "<figure>" in Path("sheet.html").read_text(encoding="utf-8")
    assert cli("design", "member.toml", "--sheet", "sheet.docx").status == 2
