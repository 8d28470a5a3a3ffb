"""Proof that a batch is done, kept beside its files, so that a stopped campaign resumes."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path

from pydantic import ValidationError

from fibrelab.actions.registry import Registry, database_of
from fibrelab.actions.run import Outcome, write_results
from fibrelab.files import at_any_length, folder_for, write_whole
from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError, info
from fibrelab.model.frozen import Frozen
from fibrelab.model.results import Results
from fibrelab.qa.control import Control
from fibrelab.reading.folders.settings import read_settings
from fibrelab.reading.folders.source import load_source
from fibrelab.registry import refusals
from fibrelab.registry.location import locate
from fibrelab.registry.origins import REVISED_ELSEWHERE
from fibrelab.registry.records import Stored
from fibrelab.version import VERSION
from fibrelab_flows.options import Options

_FILE = ".receipt.json"
SKIPPED = info("skipped", "The input, the settings and the program are as they were, so nothing was redone.")


class _Receipt(Frozen):
    key: str
    folder: str
    files: dict[str, str]
    """The SHA-256 of each file written, by name."""
    stored: Stored | None
    registry: str | None
    results: Results
    control: Control | None = None


def keep(outcome: Outcome, source: Source, options: Options) -> None:
    if outcome.results is None or any(finding.severity == "error" for finding in outcome.findings):
        return
    # Without its receipt a batch is only done again, which adds nothing to the registry.
    with suppress(OSError, ValueError):
        receipt = _Receipt(
            key=_key(source, options),
            folder=str(outcome.folder.absolute()),
            files={path.name: _sha256(_content(path)) for path in outcome.files},
            stored=outcome.stored,
            registry=outcome.registry,
            results=outcome.results,
            control=outcome.control,
        )
        write_whole(_place(outcome.results.batch.id, options) / _FILE, receipt.model_dump_json().encode())


def earlier_outcome(folder: Path, source: Source, options: Options) -> Outcome | None:
    """If the same work has been done, and its files and its revision are still as it left them."""
    with suppress(FibrelabError, OSError):
        batch_id = read_settings(source).id
        receipt, place = _read(batch_id, options), _place(batch_id, options)
        if (
            receipt
            and (receipt.key, receipt.folder) == (_key(source, options), str(folder.absolute()))
            and all(_sha256(_content(place / name)) == digest for name, digest in receipt.files.items())
            and not (options.replace and receipt.stored and receipt.stored.overtaken)
            and (not options.store or _is_latest(receipt, folder, source))
        ):
            stored = receipt.stored and receipt.stored.model_copy(update={"new": False})
            files = tuple(place / name for name in receipt.files)
            later = [each for each in (stored.findings if stored else ()) if each.code == REVISED_ELSEWHERE]
            _, stale = write_results(receipt.results, {}, options.out)
            return Outcome(
                folder,
                receipt.results,
                files,
                stored,
                receipt.registry,
                (SKIPPED, *later, *stale),
                receipt.control,
            )
    return None


def holder(batch_id: str, options: Options, *, besides: Path) -> Path | None:
    """Another folder whose files stand under this id, if it is still there and still has the id."""
    if (receipt := _read(batch_id, options)) and receipt.folder != str(besides.absolute()):
        folder = Path(receipt.folder)
        with suppress(FibrelabError):
            if read_settings(load_source(folder)).id == batch_id:
                return folder
    return None


def _is_latest(receipt: _Receipt, folder: Path, source: Source) -> bool:
    with Registry(locate(None, folder)) as registry:
        latest = registry.revisions(receipt.results.batch.id)[-1]
        same_input = latest.input_sha256 == receipt.results.batch.input_sha256
        if not (receipt.stored and same_input and registry.location == receipt.registry):
            return False
        # A folder that was refused and has been put back must be given again, to settle that.
        with database_of(registry).reading() as connection:
            if refusals.any_open(connection, latest.batch_id, source):
                return False
    return (latest.revision, latest.version) == (receipt.stored.revision, receipt.stored.version)


def _key(source: Source, options: Options) -> str:
    parts = [VERSION, source.sha256, sorted(source.unread), sorted(set(options.formats)), options.store]
    return _sha256(json.dumps(parts).encode())


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _place(batch_id: str, options: Options) -> Path:
    return folder_for(batch_id, options.out)


def _content(path: Path) -> bytes:
    return at_any_length(path).read_bytes()


def _read(batch_id: str, options: Options) -> _Receipt | None:
    try:
        return _Receipt.model_validate_json(_content(_place(batch_id, options) / _FILE))
    except (OSError, ValidationError):
        return None
