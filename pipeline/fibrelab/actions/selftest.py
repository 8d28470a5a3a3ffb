"""The record that the installed program gives the published values (ISO/IEC 17025, 7.11)."""

import platform
from collections.abc import Iterator
from datetime import datetime
from importlib.metadata import version
from pathlib import Path

from fibrelab.examples.published import EXAMPLES, Comparison
from fibrelab.files import write_whole
from fibrelab.model.finding import findings_of
from fibrelab.model.frozen import Frozen
from fibrelab.reporting.document import Document, Fields, Letterhead, Note, Section, Table, text_column
from fibrelab.version import VERSION

_LIBRARIES = ("numpy", "scipy", "pandas", "pandera", "pydantic")


class Check(Frozen):
    source: str
    quantity: str
    expected: float | str
    tolerance: float | None
    obtained: float | str | None
    passed: bool

    def cells(self) -> list[str]:
        expected = f"{self.expected} ± {self.tolerance}" if self.tolerance else str(self.expected)
        obtained = f"{self.obtained:.3f}" if isinstance(self.obtained, float) else self.obtained or "no value"
        return [self.source, self.quantity, expected, obtained, "agrees" if self.passed else "DIFFERS"]


class Selftest(Frozen):
    run_at: datetime
    program_version: str
    environment: dict[str, str]
    passed: bool
    checks: tuple[Check, ...]

    def verdict(self) -> str:
        return f"{sum(each.passed for each in self.checks)} of {len(self.checks)} values agree with the published ones"


def run_selftest() -> Selftest:
    checks = tuple(_checks())
    system = {"system": platform.platform(), "Python": platform.python_version()}
    return Selftest(
        run_at=datetime.now().astimezone().replace(microsecond=0),
        program_version=VERSION,
        environment=system | {name: version(name) for name in _LIBRARIES},
        passed=all(each.passed for each in checks),
        checks=checks,
    )


def _checks() -> Iterator[Check]:
    for source, example in EXAMPLES.items():
        try:
            comparisons = list(example())
        except Exception as fault:
            comparisons = [Comparison("the example runs", "yes", None, findings_of(fault)[0].message)]
        yield from (Check(source=source, **vars(each), passed=_agrees(each)) for each in comparisons)


def _agrees(each: Comparison) -> bool:
    if isinstance(each.expected, str) or not isinstance(each.obtained, float):
        return each.obtained == each.expected
    return abs(each.obtained - each.expected) <= (each.tolerance or 0)


def write_record(record: Selftest, out: Path) -> list[Path]:
    """As JSON, and as a PDF to sign. The names hold the time, so no earlier record is replaced."""
    from fibrelab.reporting.pdf import to_pdf

    name = f"selftest-{record.run_at:%Y-%m-%d-%H%M%S}"
    files = {
        out / f"{name}.json": record.model_dump_json(indent=2).encode() + b"\n",
        out / f"{name}.pdf": to_pdf(_document(record, name)),
    }
    for path, content in files.items():
        write_whole(path, content)
    return list(files)


def _document(record: Selftest, name: str) -> Document:
    widths = {"Source": 3.2, "Quantity": 2.6, "Expected": 1.4, "Obtained": 1.2, "Result": 1}
    columns = [text_column(title, width) for title, width in widths.items()]
    values = Table(columns, [each.cells() for each in record.checks])
    scope = (
        "The worked examples were run on this installation. They do not check the laboratory's own machine exports: "
        "compare one of those with an evaluation by other means as well."
    )
    installation = Fields([("Run at", record.run_at.isoformat(" ")), *record.environment.items()], columns=2)
    signature = Fields([("Reviewed by", " "), ("Date and signature", " ")])
    return Document(
        title="Software validation record",
        subtitle="ISO/IEC 17025, 7.11",
        reference=name,
        letterhead=Letterhead(f"fibrelab {record.program_version}"),
        opening=[Note(record.verdict(), scope, "good" if record.passed else "bad"), installation],
        sections=[Section("Expected and obtained values", [values]), Section("Review", [signature])],
        dated=record.run_at,
    )
