"""The parameters of one code or several, arranged for a reader: first the few that a design uses."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from fibrelab.codes.glossary import GLOSSARY, GROUPS
from fibrelab.codes.parameters import TITLES, design_parameters
from fibrelab.model.finding import FibrelabError, Finding, info
from fibrelab.model.material import Material
from fibrelab.model.notation import figures, listed
from fibrelab.model.parameters import Parameters
from fibrelab.model.settings import METHOD_NAMES

FOR_DESIGN = "For design"
_OF_ANNEX_L = {
    "constant": "kappa_O f_cd_MPa f_Ftud_MPa f_Ftsd_MPa eps_Ftud E_cm_MPa",
    "linear": "kappa_O f_cd_MPa f_Ft1d_MPa f_Ft3d_MPa f_Ftsd_MPa eps_Ftu E_cm_MPa",
}
_LEADING = {
    "ss674": {
        "general": "eta_f f_cd_MPa f_ftd_R1_MPa f_ftd_R3_MPa f_ftd_R1_service_MPa eps_ftu E_cm_MPa",
        "constant": "eta_f f_cd_MPa f_ftd_R3_MPa f_ftd_R1_service_MPa eps_ftu E_cm_MPa",
    },
    "annex-l": _OF_ANNEX_L,
    "annex-l-2018": _OF_ANNEX_L,
    "mc2010": {
        "constant": "K f_cd_MPa f_Ftud_MPa f_Ftsd_MPa eps_Fu E_ci_MPa",
        "linear": "K f_cd_MPa f_Ftsd_linear_MPa f_Ftud_linear_MPa f_Ftsd_MPa eps_Fu E_ci_MPa",
    },
    "rilem": {"": "f_cd_MPa sigma_1d_MPa sigma_2d_MPa sigma_3d_MPa sigma_service_MPa eps_3 E_fcm_MPa"},
    "mobasher": {"": "phi_p sigma_p_MPa mu sigma_cy_MPa sigma_cr_MPa eps_tu E_MPa"},
}
"""By code and tension block. The first serves any block that is not named."""
_ORDER = {key: position for position, key in enumerate(GLOSSARY)}
_ORIENTATION = ("eta_f", "kappa_O", "K")


@dataclass(frozen=True)
class Cell:
    key: str
    symbol: str
    value: str
    """As it is printed."""
    source: str


@dataclass(frozen=True)
class Row:
    meaning: str
    unit: str
    cells: list[Cell | None]
    """One for each code."""


@dataclass(frozen=True)
class Overview:
    codes: tuple[Parameters, ...]
    groups: dict[str, list[Row]]
    findings: tuple[Finding, ...]
    """One that does not hold for every code starts with the names of those for which it does."""


def overview(material: Material | str, codes: Sequence[str], **choices: Any) -> Overview:
    """`choices` are those of `design_parameters`, and hold for every code."""
    codes = list(dict.fromkeys(codes))
    found = tuple(_one_of(material, code, choices, several=len(codes) > 1) for code in codes)
    rows: dict[str, dict[str, Row]] = {group: {} for group in (FOR_DESIGN, *GROUPS)}
    placed = [
        (*each, column) for column, parameters in enumerate(found) for each in _cells(parameters, choices)
    ]
    for group, cell, column in sorted(placed, key=lambda each: _ORDER[each[1].key]):
        term = GLOSSARY[cell.key]
        row = rows[group].setdefault(term.meaning, Row(term.meaning, term.unit, [None] * len(found)))
        row.cells[column] = cell
    groups = {group: list(each.values()) for group, each in rows.items() if each}
    return Overview(found, groups, (*_on_orientation(found), *_findings(found)))


def _one_of(material: Material | str, code: str, choices: dict[str, Any], *, several: bool) -> Parameters:
    if several and code == "mc2010" and 0 < (choices.get("orientation") or 1) < 1:
        choices = choices | {"orientation": 1 / choices["orientation"]}
    try:
        return design_parameters(material, code, **choices)
    except FibrelabError as fault:
        raise fault.at(f"{TITLES[code]}: " if several and code in TITLES else "") from fault


def _cells(parameters: Parameters, choices: dict[str, Any]) -> Iterator[tuple[str, Cell]]:
    """With their groups. A leading value is shown even where it is missing."""
    blocks = _LEADING[parameters.code]
    leading = blocks.get(choices.get("tension_block") or "", next(iter(blocks.values())))
    if parameters.code == "ss674" and not choices.get("bars", True):
        leading = leading.replace("f_cd_MPa", "f_cd_no_bars_MPa")
    if parameters.values.get("mu") == 1:  # The law then has the cracking strength in its place.
        leading = leading.replace("sigma_p_MPa", "")
    for key in leading.split():
        if key not in parameters.values:
            yield FOR_DESIGN, Cell(key, GLOSSARY[key].symbol, "missing", "")
    for key, value in parameters.values.items():
        group = FOR_DESIGN if key in leading.split() else GLOSSARY[key].group
        yield (
            group,
            Cell(key, GLOSSARY[key].symbol, figures(key, value), source_in_words(parameters.sources[key])),
        )


def source_in_words(source: str) -> str:
    """A source in JSON names a method by its key."""
    return re.sub(r"(?<=measured, )method ([\w-]+)", lambda found: f"by {METHOD_NAMES[found[1]]}", source)


def _on_orientation(found: Sequence[Parameters]) -> Iterator[Finding]:
    """The codes' defaults differ by a factor of two, which a reader would take for a difference of their rules."""
    shares = {}
    for each in found:
        factor = next((each.values[key] for key in _ORIENTATION if key in each.values), 1.0)
        shares[TITLES[each.code]] = f"{1 / factor if 'K' in each.values else factor:.4g}"
    if len(set(shares.values())) > 1:
        said = "; ".join(f"{share} in {title}" for title, share in shares.items())
        statement = f"These codes do not allow alike for orientation. The residual strengths are multiplied by {said}."
        yield info("orientation-differs", statement, "An orientation factor of 1 compares their rules alone.")


def _findings(found: Sequence[Parameters]) -> Iterator[Finding]:
    for finding in dict.fromkeys(finding for each in found for finding in each.findings):
        titles = [TITLES[each.code] for each in found if finding in each.findings]
        yield finding if len(titles) == len(found) else finding.at(f"{listed(titles)}: ")
