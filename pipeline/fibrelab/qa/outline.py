"""What is known of a batch that cannot be evaluated: its names, and the pours of its beams."""

import re
from contextlib import suppress
from dataclasses import replace

import tomli_w

from fibrelab.files import csv_text
from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError
from fibrelab.model.results import Evaluation, Results
from fibrelab.reading.folders.settings import BATCH_FILE, lowered, read_toml
from fibrelab.reading.tables.text import to_utf8

_NAMING = re.compile(rb"^\s*(?:\[|(?:id|project|mix|mix\.id)\s*=).*", re.IGNORECASE | re.MULTILINE)
"""The lines of batch.toml that are read. Its fault lies mostly in another."""


def outline(source: Source) -> Evaluation | None:
    """As a batch without files, whose beams all lack their results. None where no pour can be made out."""
    # SciPy and pandera are slow to import.
    from fibrelab.evaluation.batch import evaluate
    from fibrelab.validation.sheet import read_specimen_sheet, specimens_of

    with suppress(FibrelabError):
        sheet = read_specimen_sheet(source.files)
        beams = specimens_of(sheet) if sheet else []
        if rows := [(each.id, each.pour) for each in beams if each.pour and not each.exclude]:
            texts = {BATCH_FILE: _names(source), "specimens.csv": csv_text([("specimen", "pour"), *rows])}
            whole = evaluate(Source(source.name, {name: text.encode() for name, text in texts.items()}))
            batch = whole.results.batch.model_copy(update={"files": ()})
            return replace(whole, results=whole.results.model_copy(update={"batch": batch}))
    return None


def is_outline(results: Results) -> bool:
    return not results.batch.files


def _names(source: Source) -> str:
    lines = _NAMING.findall(to_utf8(BATCH_FILE, source.files.get(BATCH_FILE, b""), None))
    given = lowered(read_toml(BATCH_FILE, b"\n".join(line.strip() for line in lines)))
    names: dict[str, object] = {
        key: each for key, each in given.items() if key in ("id", "project", "mix", "customer")
    }
    return tomli_w.dumps({"purpose": "production", **names})
