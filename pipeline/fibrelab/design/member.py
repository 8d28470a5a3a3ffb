"""All the checks of a member's file, and the verdict on them together."""

import hashlib
import os
from collections import Counter
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args

from pydantic import Field, InstanceOf

from fibrelab.design.calculation import WITHHELD, Calculation
from fibrelab.design.case import checks_of, content_of, invalid
from fibrelab.design.checks import sheet_of
from fibrelab.design.verdict import calculation_of
from fibrelab.design.working import Working, working_of
from fibrelab.model.finding import FibrelabError, Finding, findings_of
from fibrelab.model.frozen import Frozen
from fibrelab.model.material import Material
from fibrelab.model.notation import listed

Verdict = Literal["failed", "refused", "withheld", "calculated", "passed"]
"""From the worst to the best. A check is only calculated where it has nothing to verify, or no material."""
_COUNTED = {
    "failed": "failed",
    "refused": "could not be calculated",
    "withheld": "got no verdict",
    "calculated": "verified nothing",
    "passed": "passed",
}


class Checked(Frozen):
    """One check of a file."""

    title: str
    verdict: Verdict
    calculation: Calculation | None = None
    """What a file with only this check gives. Null where it is refused."""
    findings: tuple[Finding, ...] = ()
    """Why it is refused."""
    working: InstanceOf[Working] | None = Field(None, exclude=True, repr=False)
    material: Material | None = Field(None, exclude=True, repr=False)

    @property
    def in_words(self) -> str:
        if self.calculation is None:
            return "REFUSED: it could not be calculated."
        said = {each.code: each.statement for each in self.calculation.findings}
        if "material-withdrawn" in said:
            return f"FAILED: {self.calculation.material} is withdrawn."
        if self.verdict != "calculated":
            return said.get(WITHHELD) or ("Passed." if self.verdict == "passed" else "FAILED.")
        if self.calculation.verifications:
            return "Calculated for the fibre concrete that it needs; name one to verify the member."
        return "Calculated; there was nothing to verify."


class MemberChecks(Frozen):
    title: str | None
    verdict: Verdict
    """That of the worst check."""
    passed: bool | None
    """True only where every check has passed, and false where one has failed."""
    checks: tuple[Checked, ...]
    sha256: str | None = None
    """Of the file."""
    listed: bool = Field(True, exclude=True)
    """Whether the file has [[checks]], or is one check."""

    @property
    def in_words(self) -> str:
        if len(self.checks) == 1:
            return self.checks[0].in_words
        if self.passed:
            return f"Passed: each of the {len(self.checks)} checks."
        counts = Counter(each.verdict for each in self.checks)
        parts = listed(f"{counts[each]} {_COUNTED[each]}" for each in get_args(Verdict) if counts[each])
        lead = {"failed": "FAILED", "calculated": "Calculated"}.get(self.verdict, "NOT VERIFIED")
        return f"{lead}: of {len(self.checks)} checks, {parts}."


def check_all(
    member: str | os.PathLike[str] | Mapping[str, Any], *, lookup: Callable[[str], Material] | None = None
) -> MemberChecks:
    """As `check_member`, for a file with any number of checks. One of [[checks]] that is refused stops no other."""
    place = "The member" if isinstance(member, Mapping) else str(Path(member))
    file = None if isinstance(member, Mapping) else Path(member).read_bytes()
    # A version that is approved meanwhile must not give one sheet two materials under one name.
    once = cache(lookup) if lookup else None
    try:
        content = member if isinstance(member, Mapping) else content_of(file or b"")
        cases, title = checks_of(content), content.get("title")
        if "checks" not in content:
            checks = [_checked(content, once)]
        elif isinstance(title, str | None):
            checks = [_one_of_several(each, once, f"{place}, check {n}: ") for n, each in enumerate(cases, 1)]
        else:
            raise FibrelabError(invalid(f"title = {title!r} is not text.", "Put it in quotes."))
    except FibrelabError as fault:
        raise fault.at(f"{place}: ") from fault
    worst = min((each.verdict for each in checks), key=get_args(Verdict).index)
    return MemberChecks(
        title=title,
        verdict=worst,
        passed={"passed": True, "failed": False}.get(worst),
        checks=tuple(checks),
        sha256=None if file is None else hashlib.sha256(file).hexdigest(),
        listed="checks" in content,
    )


def _title(content: Mapping[str, Any]) -> str:
    return str(content.get("title") or str(content.get("check", "check")).replace("-", " ").capitalize())


def _one_of_several(
    content: Mapping[str, Any], lookup: Callable[[str], Material] | None, place: str
) -> Checked:
    try:
        return _checked(content, lookup)
    except Exception as fault:
        findings = tuple(each.at(place) for each in findings_of(fault))
        return Checked(title=_title(content), verdict="refused", findings=findings)


def _checked(content: Mapping[str, Any], lookup: Callable[[str], Material] | None) -> Checked:
    sheet = sheet_of(content, lookup)
    calculation = calculation_of(sheet)
    verdict: Verdict = "passed" if calculation.passed else "failed"
    if calculation.passed is None:
        verdict = "withheld" if any(each.code == WITHHELD for each in calculation.findings) else "calculated"
    return Checked(
        title=_title(content),
        verdict=verdict,
        calculation=calculation,
        working=working_of(sheet),
        material=sheet.subject.material,
    )
