"""What is known of a batch that cannot be evaluated: its names, and the pour and the record or figures of each beam."""

import re
from contextlib import suppress
from dataclasses import replace

import tomli_w

from fibrelab.model.batch import Source
from fibrelab.model.classes import Classes
from fibrelab.model.finding import FibrelabError, info
from fibrelab.model.results import Evaluation, Results, SpecimenResult
from fibrelab.reading.folders.settings import BATCH_FILE, LAB_FILE, encoding_of, lowered, read_toml
from fibrelab.reading.tables.text import to_utf8

_NAMING = re.compile(rb"^\s*(?:\[|(?:id|project|mix|mix\.id)\s*=).*", re.IGNORECASE | re.MULTILINE)
"""The lines of batch.toml that are read. Its fault lies mostly in another."""
_NOT_EVALUATED = info("results-disputed", "The batch could not be evaluated.")


def outline(source: Source) -> Evaluation | None:
    """It is read without its settings, so no record gives a value. None where its sheet or names cannot be read."""
    from fibrelab.evaluation.batch import evaluate  # SciPy is slow to import.

    with suppress(FibrelabError):
        bare = {**source.files, BATCH_FILE: _names(source).encode(), LAB_FILE: b""}
        read = evaluate(replace(source, files=bare)).results
        results = Results(
            program_version=read.program_version,
            batch=read.batch,
            method=read.method,
            complete=False,
            specimens=tuple(map(_as_given, read.specimens)),
            statistics={},
            classes=Classes(),
            findings=(_NOT_EVALUATED,),
        )
        return Evaluation(results, {}, source)
    return None


def is_outline(results: Results) -> bool:
    return any(each.code == _NOT_EVALUATED.code for each in results.findings)


def _as_given(beam: SpecimenResult) -> SpecimenResult:
    if beam.read_from == "typed":
        return beam
    status = beam.status if beam.status in ("excluded", "rejected") else "failed"
    return SpecimenResult(id=beam.id, status=status, reason=beam.reason, file=beam.file, pour=beam.pour)


def _names(source: Source) -> str:
    lines = _NAMING.findall(to_utf8(BATCH_FILE, source.files.get(BATCH_FILE, b""), None))
    given = lowered(read_toml(BATCH_FILE, b"\n".join(line.strip() for line in lines)))
    names: dict[str, object] = {
        key: each for key, each in given.items() if key in ("id", "project", "mix", "customer")
    }
    if encoding := encoding_of(source.files):
        names["channels"] = {"encoding": encoding}
    return tomli_w.dumps({"purpose": "production", **names})
