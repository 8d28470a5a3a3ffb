"""Finding batches on disk, and taking in their files."""

import io
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from fibrelab.files import at_any_length, may_pass
from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError, Finding, UnavailableError, findings_of
from fibrelab.reading import limits
from fibrelab.reading.folders import settings, strays
from fibrelab.reading.folders.photos import is_photo, may_show_a_beam
from fibrelab.reading.folders.settings import BATCH_FILE, LAB_FILE, find_lab_file, logo_key, lowered
from fibrelab.reading.folders.sheet import texts_of
from fibrelab.reading.tables.formats import read_tables
from fibrelab.reading.tables.text import is_text, to_utf8

_PASSWORD = re.compile(rb"(://[^:/\s]*:)[^\n]*(?=@)|(password\s*=\s*)[^&\s\"']+", re.IGNORECASE)
LOGO_SUFFIXES = (".png", ".jpg", ".jpeg", ".svg")


def find_batches(paths: Iterable[str | Path]) -> list[Path]:
    """The batches at or under the paths, each once. A path without any is kept, to fail in its turn."""
    found: dict[Path, Path] = {}
    for path in map(Path, paths):
        folder = path.parent if path.name.lower() == BATCH_FILE and path.is_file() else path
        for batch in list(_batches_under(folder, set())) or [folder]:
            found.setdefault(batch.resolve(), batch)
    return list(found.values())


def _batches_under(folder: Path, seen: set[Path], *, marked_only: bool = False) -> Iterator[Path]:
    if not folder.is_dir() or folder.resolve() in seen:
        return
    seen.add(folder.resolve())
    try:
        files, folders = _listing(folder)
    except OSError:
        yield folder
        return
    marked = _is_marked(files)
    marked_only |= marked
    inner = [batch for each in folders for batch in _batches_under(each, seen, marked_only=marked_only)]
    if marked_only:
        yield from [folder] * marked + inner
        return
    loose = [each for each in files if strays.is_export(each.name)]
    # Beside other batches a loose file may be a pour log or a list, so there it must show a load channel.
    # A folder of the machine's own files beside their exports is no batch.
    readable = [each for each in inner if not _holds_only_natives(each)]
    if any(map(_holds_load, loose)) if readable else loose:
        yield from (folder, *readable)
    else:
        yield from inner or [folder] * any(strays.is_native(each.name) for each in files)


def _holds_only_natives(folder: Path) -> bool:
    with suppress(OSError):
        files = _listing(folder)[0]
        return not _is_marked(files) and not any(strays.is_export(each.name) for each in files)
    return False


def _listing(folder: Path) -> tuple[list[Path], list[Path]]:
    """The files, among them links that lead nowhere, and the folders."""
    with os.scandir(at_any_length(folder)) as found:
        entries = sorted(found, key=lambda each: each.name)
    entries = [each for each in entries if not each.name.startswith((".", "__MACOSX"))]
    files = [each for each in entries if each.is_file() or (each.is_symlink() and not Path(each).exists())]
    return [folder / each.name for each in files], [folder / each.name for each in entries if each.is_dir()]


def _is_marked(files: Iterable[Path]) -> bool:
    return any(each.name.lower() == BATCH_FILE or strays.is_sheet(each.name) for each in files)


def _holds_load(path: Path) -> bool:
    try:
        return any(table.columns("load") for table in read_tables(path.name, read_file(path)))
    except (FibrelabError, OSError):
        return False


def read_file(path: Path, name: str | None = None) -> bytes:
    limits.check(name or path.name, at_any_length(path).stat().st_size, limits.FILE_BYTES, "bytes")
    return at_any_length(path).read_bytes()


def load_source(folder: str | Path) -> Source:
    """Raises `UnavailableError` for a fault that may pass, such as a share that dropped out."""
    folder = Path(folder)
    if not folder.exists():
        raise FibrelabError.of("no-batch", f"{folder}: no such folder.", "Check the path.")
    if not folder.is_dir():
        advice = "Give the folder that holds it, or use `fibrelab curve` for one record."
        raise FibrelabError.of("no-batch", f"{folder}: this is a file.", advice)
    try:
        return replace(_load(folder), folder=strays.printable(str(folder.resolve())))
    except OSError as fault:
        kind = UnavailableError if may_pass(fault) else FibrelabError
        raise kind(*findings_of(fault)) from fault


def _load(folder: Path) -> Source:
    listed, folders = _listing(folder)
    files: dict[str, bytes] = {}
    for path in listed:
        if path.name.lower() == BATCH_FILE:
            files[BATCH_FILE] = read_file(path)
        elif strays.is_sheet(path.name) or strays.is_misnamed_settings(path.name):
            files[path.name] = read_file(path)
    files = with_laboratory(folder, files, BATCH_FILE)

    unread: dict[str, Finding] = {}
    paths = [*listed, *_in_subfolders(folders)]
    names = [strays.printable(path.relative_to(folder).as_posix()) for path in paths]
    exported, photos = strays.exported(names), _photos_among(names, files)
    for name, path in zip(names, paths, strict=True):
        try:
            if (name not in exported and _is_record(name, path)) or name in photos:
                files[name] = read_file(path, name)
        except (FibrelabError, OSError) as fault:
            if isinstance(fault, OSError) and may_pass(fault):
                raise
            unread[name] = findings_of(fault)[0]
    lab = find_lab_file(folder)
    lab_file = strays.printable(str(lab)) if lab else None
    return Source(strays.printable(folder.resolve().name) or "batch", files, unread, lab_file)


def _photos_among(names: list[str], files: Mapping[str, bytes]) -> list[str]:
    """Other pictures in the folder are not stored."""
    if not (photos := list(filter(is_photo, names))):
        return []
    cells = {text for name in filter(strays.is_sheet, files) for text in texts_of(name, files[name])}
    return [each for each in photos if may_show_a_beam(each, filter(strays.may_be_record, names), cells)]


def with_laboratory(folder: Path, files: Mapping[str, bytes], file: str) -> dict[str, bytes]:
    """With the nearest lab.toml, and the logo that it or the folder's own settings name."""
    whole = dict(files)
    if lab := find_lab_file(folder):
        whole[LAB_FILE] = _without_password(read_file(lab))
    if _logo_named_in(whole, file):
        return whole | _logo(folder, whole, file)
    return whole | (_logo(lab.parent, whole, LAB_FILE) if lab else {})


def uploaded_source(name: str, given: Mapping[str, bytes], near: Path) -> Source:
    """Files that came without a folder, taken as if they lay in one under `near`, so that its lab.toml applies."""
    files = {each.lower(): data for each, data in given.items() if each.lower() in (BATCH_FILE, LAB_FILE)}
    files |= {each: data for each, data in given.items() if strays.is_sheet(each)}
    lab = None if LAB_FILE in files else find_lab_file(near)
    if lab or LAB_FILE in files:
        files[LAB_FILE] = _without_password(read_file(lab) if lab else files[LAB_FILE])
    if lab and not _logo_named_in(files, BATCH_FILE):
        files |= _logo(lab.parent, files, LAB_FILE)
    else:
        with suppress(FibrelabError):  # The evaluation reports bad settings.
            named = settings.read_settings(Source(name, files)).laboratory.logo
            pictures = (each for each in given if strays.suffix(each) in LOGO_SUFFIXES)
            files |= {logo_key(each): given[each] for each in pictures if logo_key(each) == named}
    files |= {each: given[each] for each in _photos_among(list(given), files)}
    exported = strays.exported(given)
    records = {each: data for each, data in given.items() if each not in exported and _is_record(each, data)}
    return Source(name, files | records, lab_file=strays.printable(str(lab)) if lab else None)


def _is_record(name: str, content: Path | bytes) -> bool:
    """Under an unusual extension, only text is."""
    if not strays.may_be_record(name):
        return False
    if strays.suffix(name) in strays.RECORD_SUFFIXES or strays.is_native(name):
        return True
    with at_any_length(content).open("rb") if isinstance(content, Path) else io.BytesIO(content) as stream:
        return is_text(stream.read(8192))


def _in_subfolders(folders: list[Path]) -> Iterator[Path]:
    """Apart from links, which could lead anywhere, and from folders that are batches of their own."""
    for folder in (each for each in folders if not each.is_symlink()):
        files, inner = _listing(folder)
        if not _is_marked(files):
            yield from (*files, *_in_subfolders(inner))


def _without_password(data: bytes) -> bytes:
    """lab.toml is stored with each batch, and a database password must not be."""
    text = to_utf8(LAB_FILE, data)
    hidden = re.sub(rb"(?im)^[ \t#]*registry\s*=.*", lambda line: _PASSWORD.sub(rb"\1\2***", line[0]), text)
    return data if hidden == text else hidden


def _logo_named_in(files: Mapping[str, bytes], file: str) -> str:
    with suppress(FibrelabError, AttributeError, KeyError):  # The evaluation reports bad settings.
        if b"logo" in to_utf8(file, files[file]).lower():
            return str(lowered(lowered(settings.read_toml(file, files[file]))["laboratory"])["logo"])
    return ""


def _logo(folder: Path, files: dict[str, bytes], file: str) -> dict[str, bytes]:
    """Only a picture at or under the settings' own folder is taken in."""
    with suppress(FibrelabError, ValueError):
        name = _logo_named_in(files, file)
        path = (folder / name.replace("\\", "/")).resolve()
        if path.is_relative_to(folder.resolve()) and path.suffix.lower() in LOGO_SUFFIXES and path.is_file():
            return {logo_key(name): read_file(path)}
    return {}
