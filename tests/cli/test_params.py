from pathlib import Path
from typing import get_args

import pytest
from pytest import approx

from designing import registry_with_example_3_1
from fibrelab.cli.params import Code
from fibrelab.codes.parameters import CODES


def test_the_command_offers_every_code():
    assert get_args(Code) == CODES


@pytest.mark.parametrize("code", CODES)
def test_a_class_gives_what_it_can_by_every_code(cli, code):
    ended = cli("params", "--class", "C30/37-R13/R32", "--code", code, "--json")
    assert ended.status == 0
    assert (ended.json["code"], ended.json["basis"], ended.json["values"]["f_ck_MPa"]) == (code, "class", 30)
    assert ended.json["laws"] or any("--depth" in each["message"] for each in ended.json["findings"])
    assert "f_ck_MPa" in cli("params", "--class", "C30/37-R13/R32", "--code", code).out


def test_options_reach_the_formulas(cli):
    options = (
        "--orientation",
        1,
        "--redundancy",
        1.2,
        "--no-bars",
        "--depth",
        200,
        "--concrete-class",
        "C30/37",
    )
    values = cli("params", "--class", "R13/R32", "--code", "ss674", *options, "--json").json["values"]
    assert (values["f_ftd_R1_MPa"], values["l_cs_mm"]) == approx((1.08, 200))


def test_files(cli):
    ended = cli(
        "params", "--class", "C35/45 4b", "--code", "annex-l", "--csv", "p.csv", "--plot", "p.PNG", "--json"
    )
    assert ended.json["designation"] == "4b"
    assert "value,f_Ftud_MPa,0.308" in Path("p.csv").read_text(encoding="utf-8-sig")
    assert Path("p.PNG").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "arguments",
    [
        "--code ss674",
        "MIX --class 4c --code ss674",
        "--class 4c --code aci",
        "--class 4c --code ss674 --plot laws.doc",
        "--class 4z --code ss674",
        "--class= --code ss674",
        "--class 4c --code ss674 --orientation inf",
        "--class 4c --code ss674 --depth 0.15",
        "--class 4c --code ss674 --concrete-class C40",
        "--class 4c --code ss674 --basis measured",
        "--class 4c --code mc2010 --orientation 0.5",
    ],
)
def test_a_faulty_option_is_wrong_usage(cli, arguments):
    ended = cli("params", *arguments.split(), "--json")
    assert (ended.status, [each["code"] for each in ended.json["findings"]]) == (2, ["usage"])


@pytest.mark.parametrize("unit", ["", "-mm"])
def test_a_length_is_named_with_or_without_its_unit(cli, unit):
    sizes = f"--depth{unit} 200 --effective-depth{unit} 160 --characteristic-length{unit} 90".split()
    rilem, ss674 = (
        cli("params", "--class", "R13", "--code", code, *sizes, "--json").json for code in ("rilem", "ss674")
    )
    assert (rilem["values"]["depth_mm"], rilem["values"]["effective_depth_mm"]) == (200, 160)
    assert ss674["values"]["l_cs_mm"] == 90


@pytest.mark.parametrize(("basis", "f_R1k"), [("class", 7), ("measured", 7.078)])
def test_an_approved_mix_of_the_registry(cli, basis, f_R1k):
    registry_with_example_3_1("mixes.db")
    ended = cli("params", "C80-SF60", "--code", "ss674", "--basis", basis, "--registry", "mixes.db", "--json")
    assert (ended.status, ended.json["material"], ended.json["status"]) == (0, "C80-SF60@1", "approved")
    assert ended.json["values"]["f_ft_R1_MPa"] == approx(0.45 * f_R1k, abs=0.001)


def test_a_draft_is_served_only_by_its_number_and_is_marked(cli):
    registry_with_example_3_1("other.db", approved=False)
    options = ("--code", "annex-l", "--registry", "other.db")
    assert cli("params", "C80-SF60", *options).status == 1
    shown = cli("params", "C80-SF60@1", *options).out
    assert shown.startswith("C80-SF60@1 (draft)")
    assert shown.count("[material-draft]") == 1


def test_a_method_is_chosen_and_named(cli):
    """Example 3.1 has f_R1k = 6.899 MPa by EN 1990."""
    registry_with_example_3_1("registry.db")
    command = ("params", "C80-SF60", "--code", "annex-l", "--basis", "measured", "--method")
    assert cli(*command, "en1990-normal", "--json").json["values"]["f_R1k_MPa"] == approx(6.899, abs=5e-4)
    printed = cli(*command, "en1990-normal").out
    assert "measured values, by the normal rule of EN 1990" in printed
    assert "method en1990" not in printed
    assert "capped at 0.6 of the mean (unconfirmed)" in printed
    assert cli(*command, "en1990-known").status == 2


def test_the_values_of_a_design_come_first_with_symbol_unit_and_meaning(cli):
    out = cli("params", "--class", "C30/37-R13/R32", "--code", "ss674", "--orientation", 1).out
    first = " ".join(out.partition("Residual strengths from the beams")[0].split())
    assert "f_ftd,R1 0.9 MPa Design residual tensile strength at the start" in first
    assert "f_ck_MPa" not in first


def test_codes_side_by_side(cli):
    command = ("params", "--class", "C35/45 4b", "--code", "annex-l", "--code", "mc2010")
    assert "at a wide crack MPa 0.308 0.6222 f_Ftud f_Ftud" in " ".join(cli(*command).out.split())
    alone = [cli(*command[:4], code, "--json").json for code in ("annex-l", "mc2010")]
    assert cli(*command, "--json").json == {"codes": alone}
    assert cli(*command, "--csv", "p.csv").status == 2
