"""What a run and a check both end with: rendering, storing and writing. A fault in one stops no other."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from fibrelab.files import write_whole
from fibrelab.model.finding import FibrelabError, Finding, findings_of, warning
from fibrelab.model.notation import listed
from fibrelab.model.results import Evaluation
from fibrelab.registry.location import locate
from fibrelab.reporting.outputs import FILE_NAMES

if TYPE_CHECKING:
    from fibrelab.actions.registry import Registry
    from fibrelab.registry.records import Stored


def checked_formats(formats: str | Iterable[str]) -> tuple[str, ...]:
    names = [name.strip().lower() for name in (formats.split(",") if isinstance(formats, str) else formats)]
    if unknown := [f'"{name}"' for name in names if name not in FILE_NAMES]:
        advice = f"Choose among {listed(FILE_NAMES)}."
        raise FibrelabError.of("usage", f"There is no format {listed(unknown)}.", advice)
    return tuple(names)


def rendered(
    render: Callable[[Sequence[str]], Mapping[str, bytes]], formats: Sequence[str]
) -> tuple[Mapping[str, bytes], tuple[Finding, ...]]:
    """Where a report cannot be made, the JSON is still given."""
    try:
        return render(formats), ()
    except Exception as fault:
        return render(["json"] if "json" in formats else []), findings_of(fault)


def write_files(
    files: Mapping[str, bytes], folder: Path, others: Iterable[str]
) -> tuple[tuple[Path, ...], list[Finding]]:
    """`others` are the names of files that are stale if they are left in the folder."""
    written, findings = [], list[Finding]()
    for name, content in files.items():
        try:
            write_whole(folder / name, content)
            written.append(folder / name)
        except OSError as fault:
            findings += findings_of(fault)
    if stale := [name for name in others if name not in files and (folder / name).is_file()]:
        advice = "Run again with every format, or delete the old files."
        findings.append(warning("output-stale", f"{folder}: {listed(stale)} may show earlier input.", advice))
    return tuple(written), findings


class Registries(ExitStack):
    """Opens each registry once, when it is first needed. Folders may name different ones in their lab.toml."""

    def __init__(self, given: str | Path | None) -> None:
        super().__init__()
        self._given = given
        self._open: dict[str, Registry | FibrelabError] = {}

    def store(self, evaluation: Evaluation, folder: Path) -> tuple[Stored, str]:
        registry = self.of(folder)
        return registry.store(evaluation), registry.location

    def of(self, folder: Path) -> Registry:
        from fibrelab.actions.registry import Registry

        if (location := locate(self._given, folder)) not in self._open:
            try:
                self._open[location] = self.enter_context(Registry(location, create=True))
            except FibrelabError as fault:
                self._open[location] = fault
        if isinstance(registry := self._open[location], FibrelabError):
            raise registry
        return registry
