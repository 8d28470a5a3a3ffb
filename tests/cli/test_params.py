from pathlib import Path
from typing import get_args

import pytest
from pytest import approx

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
    options = ("--orientation", 1, "--redundancy", 1.2, "--no-bars", "--depth", 200, "--concrete", "C30/37")
    values = cli("params", "--class", "R13/R32", "--code", "ss674", *options, "--json").json["values"]
    assert (values["f_ftd_R1_MPa"], values["l_cs_mm"]) == approx((1.08, 200))


def test_files(cli):
    ended = cli(
        "params", "--class", "C35/45 4b", "--code", "annex-l", "--csv", "p.csv", "--plot", "p.PNG", "--json"
    )
    assert ended.json["designation"] == "C35/45 4b"
    assert "value,f_Ftud_MPa,0.308" in Path("p.csv").read_text(encoding="utf-8-sig")
    assert Path("p.PNG").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (("--code", "ss674"), 2),
        (("MIX", "--class", "4c", "--code", "ss674"), 2),
        (("--class", "4c", "--code", "aci"), 2),
        (("--class", "4c", "--code", "ss674", "--plot", "laws.doc"), 2),
        (("--class", "4z", "--code", "ss674"), 1),
        (("--class", "", "--code", "ss674"), 1),
        (("--class", "4c", "--code", "ss674", "--orientation", "inf"), 1),
    ],
)
def test_refusals_are_json_too(cli, arguments, status):
    ended = cli("params", *arguments, "--json")
    assert (ended.status, ended.json["findings"][0]["severity"]) == (status, "error")
