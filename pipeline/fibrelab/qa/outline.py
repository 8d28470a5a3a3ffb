"""What is known of a batch that cannot be evaluated: its names, and the pour and the record or figures of each beam."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

import tomli_w

from fibrelab.model.batch import Source
from fibrelab.model.classes import Classes
from fibrelab.model.finding import FibrelabError, info
from fibrelab.model.lists import files_in
from fibrelab.model.results import BatchDetails, Evaluation, Results, SpecimenResult
from fibrelab.reading.folders.settings import BATCH_FILE, LAB_FILE, encoding_of, read_settings, read_toml
from fibrelab.reading.tables.text import to_utf8
from fibrelab.version import VERSION

_NAMING = ("id", "project", "mix.id", "customer.project")
_TABLE_OR_KEY = re.compile(r"\s*(?:\[+\s*([\w.]*)|([\w.]+)\s*=(.*))")
_NOT_EVALUATED = info("results-disputed", "The batch could not be evaluated.")


def outline(source: Source) -> Evaluation | None:
    """It is read without its settings, so no record gives a value. Where its sheet cannot be read, it has no beams."""
    from fibrelab.evaluation.batch import evaluate  # SciPy is slow to import.

    try:
        bare = replace(source, files={**source.files, BATCH_FILE: _names(source).encode(), LAB_FILE: b""})
        settings = read_settings(bare)
    except FibrelabError:
        return None
    batch, beams = BatchDetails(**dict(settings), input_sha256=bare.sha256), list[SpecimenResult]()
    try:
        read = evaluate(bare).results
        batch, beams = read.batch, list(map(_as_given, read.specimens))
    except FibrelabError as fault:
        if fault.findings[0].code == "no-batch":  # A folder that still waits for its beams hides none.
            return None
    results = Results(
        program_version=VERSION,
        batch=batch,
        method=settings.evaluation.method,
        complete=False,
        specimens=tuple(beams),
        statistics={},
        classes=Classes(),
        findings=(_NOT_EVALUATED,),
    )
    return Evaluation(results, {}, source)


def is_outline(results: Results) -> bool:
    return any(each.code == _NOT_EVALUATED.code for each in results.findings)


def record_of(results: Results, beam: SpecimenResult) -> str | None:
    """The hashes of its files, by which it is known where it has no values."""
    hashes = {each.name: each.sha256 for each in results.batch.files}
    return " ".join(hashes[name] for name in files_in(beam.file, hashes) if name in hashes) or None


def _as_given(beam: SpecimenResult) -> SpecimenResult:
    if beam.read_from == "typed":
        return beam
    status = beam.status if beam.status in ("excluded", "rejected") else "failed"
    return SpecimenResult(id=beam.id, status=status, reason=beam.reason, file=beam.file, pour=beam.pour)


def _names(source: Source) -> str:
    """Each line of batch.toml is read by itself, since the fault may lie in any other."""
    given: dict[str, Any] = {}
    table = ""
    for line in to_utf8(BATCH_FILE, source.files.get(BATCH_FILE, b""), None).decode().splitlines():
        if (found := _TABLE_OR_KEY.match(line)) and found[2]:
            with suppress(FibrelabError):
                value = read_toml(BATCH_FILE, f"id = {found[3].strip()}".encode())["id"]
                key = f"{table}.{found[2]}".lstrip(".").lower()
                for inner, each in value.items() if isinstance(value, dict) else [("", value)]:
                    given.setdefault(f"{key}.{inner}".rstrip("."), each)
        elif found:
            table = found[1]
    names: dict[str, Any] = {"purpose": "production"} if given.get("purpose") == "production" else {}
    for key in given.keys() & set(_NAMING):
        outer, _, inner = key.partition(".")
        names[outer] = {inner: given[key]} if inner else given[key]
    if encoding := encoding_of(source.files):
        names["channels"] = {"encoding": encoding}
    return tomli_w.dumps(dict(sorted(names.items())))
