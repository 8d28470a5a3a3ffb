import itertools

import pytest
from pytest import approx

from designing import TESTED, material
from fibrelab.codes.glossary import GLOSSARY
from fibrelab.codes.overview import FOR_DESIGN, overview
from fibrelab.codes.parameters import CODES, TITLES, design_parameters
from fibrelab.model.finding import FibrelabError

MIX = material(**TESTED)


def row_of(shown, key):
    (row,) = (
        row for rows in shown.groups.values() for row in rows if key in [it.key for it in row.cells if it]
    )
    return [cell and cell.key for cell in row.cells]


def leading(code, **choices):
    return {
        row.cells[0].key: row.cells[0].value for row in overview(MIX, [code], **choices).groups[FOR_DESIGN]
    }


@pytest.mark.parametrize("code", CODES)
def test_every_key_of_every_code_is_explained_and_shown_once(code):
    assert TITLES[code]
    for subject, depth, bars in itertools.product((MIX, "C35/45 4b", "R13"), (None, 200, 700), (True, False)):
        shown = overview(subject, [code], depth_mm=depth, bars=bars)
        (found,) = shown.codes
        assert {*found.values, *found.missing} - {"uls", "accidental", "sls", "analysis"} <= GLOSSARY.keys()
        cells = [row.cells[0] for rows in shown.groups.values() for row in rows]
        assert sorted(each.key for each in cells if each.value != "missing") == sorted(found.values)
        assert len(shown.groups[FOR_DESIGN]) <= 7


def test_the_glossary_has_no_key_that_no_code_gives():
    given = {key for code in CODES for key in design_parameters(MIX, code, depth_mm=200).values}
    assert {key for key in GLOSSARY if "accidental" not in key} <= given


def test_a_meaning_has_one_unit_and_one_group():
    assert len({term[1:] for term in GLOSSARY.values()}) == len({term.meaning for term in GLOSSARY.values()})
    assert GLOSSARY["f_ftd_R1_MPa"][::2] == ("f_ftd,R1", "MPa")
    assert GLOSSARY["kappa_O"][::2] == ("κ_O", "")


def test_the_leading_values_are_those_of_the_law_that_was_chosen():
    assert {"f_cd_no_bars_MPa", "f_cd_MPa"} & leading("ss674", bars=False).keys() == {"f_cd_no_bars_MPa"}
    assert {"f_Ftud_MPa", "f_Ft3d_MPa"} & leading("annex-l").keys() == {"f_Ftud_MPa"}
    assert {"f_Ftud_MPa", "f_Ft3d_MPa"} & leading("annex-l", tension_block="linear").keys() == {"f_Ft3d_MPa"}
    assert leading("rilem")["sigma_2d_MPa"] == "missing"


def test_only_the_same_quantity_shares_a_row():
    shown = overview(MIX, ["ss674", "annex-l", "mc2010", "rilem"], depth_mm=200)
    assert row_of(shown, "f_ftd_R3_MPa") == ["f_ftd_R3_MPa", "f_Ftud_MPa", "f_Ftud_MPa", None]
    assert row_of(shown, "eta_f") == ["eta_f", "kappa_O", None, None]
    assert row_of(shown, "E_ci_MPa") == [None, None, "E_ci_MPa", None]
    assert row_of(shown, "kappa_G") == [None, "kappa_G", None, None]
    assert row_of(shown, "f_ctm_fl_MPa") == [None, "f_ctm_fl_MPa", None, None]


def test_one_orientation_factor_weakens_every_code_alike():
    shown = overview("C35/45 4c", ["annex-l-2018", "mc2010"], orientation=0.5)
    assert [each.values["f_Ftud_MPa"] for each in shown.codes] == approx([0.37 * 3.6 / 3, 3.6 / 3 / 3])
    assert "orientation-differs" not in [each.code for each in shown.findings]
    (note,) = (it for it in overview("4c", ["ss674", "mc2010"]).findings if it.code == "orientation-differs")
    assert "0.5 in SS 674; 1 in fib Model Code 2010" in note.statement


def test_a_finding_or_a_refusal_of_one_code_names_it():
    said = [each.message for each in overview("C35/45 4c", ["ss674", "annex-l"], redundancy=1.2).findings]
    assert any(each.startswith("Eurocode 2, Annex L: The code annex-l does not use") for each in said)
    with pytest.raises(FibrelabError, match="Annex L: This code has no tension block"):
        overview("4c", ["ss674", "annex-l"], tension_block="general")
