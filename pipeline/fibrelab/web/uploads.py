"""Uploaded files as bytes by name. No name that a client gives ever becomes a path on this computer."""

import io
import re
import unicodedata
import zipfile
import zlib
from collections.abc import AsyncIterator, Iterable, Iterator
from pathlib import PurePosixPath
from typing import Annotated

from fastapi import Depends, Request
from starlette.datastructures import FormData, UploadFile

from fibrelab.model.finding import FibrelabError
from fibrelab.model.notation import listed
from fibrelab.reading.folders.settings import BATCH_FILE
from fibrelab.reading.folders.strays import is_sheet, suffix
from fibrelab.web.zip_names import names_of

_MAX_FILES = 1000
_MAX_FIELDS = 30 * _MAX_FILES
_UNFIT = re.compile(r"^/|^[A-Za-z]:|(^|/)\.\.(/|$)|[\x00-\x1f\x7f]|^.{501}")
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)


async def _form(request: Request) -> AsyncIterator[FormData]:
    async with request.form(max_files=_MAX_FILES, max_fields=_MAX_FIELDS) as form:
        yield form


Posted = Annotated[FormData, Depends(_form)]


def text_of(form: FormData, name: str) -> str:
    """On one line."""
    value = form.get(name)
    return " ".join(value.split()) if isinstance(value, str) else ""


def files_of(form: FormData, limit_bytes: int) -> tuple[str | None, dict[str, bytes]]:
    """The name of the folder that they lay in, if it is known, and the files, with any zip unpacked."""
    given: list[tuple[str, bytes]] = []
    folder = None
    for _, part in form.multi_items():
        if isinstance(part, UploadFile) and part.filename:
            name, data = _checked(part.filename), part.file.read()
            if suffix(name) == ".zip" and "/" not in name:
                folder = PurePosixPath(name).stem
                given += _unpacked(name, data, limit_bytes - sum(len(each) for _, each in given))
            else:
                given.append((name, data))
    files = _each_once(each for each in given if not re.search(r"(^|/)(\.|__MACOSX/)", each[0]))
    while len(tops := {name.partition("/")[0] for name in files}) == 1 and all("/" in name for name in files):
        folder, files = tops.pop(), {name.partition("/")[2]: data for name, data in files.items()}
    _refuse_several_batches(files)
    return folder, files


def _checked(name: str) -> str:
    path = unicodedata.normalize("NFC", name).replace("\\", "/")
    if _UNFIT.search(path):
        statement = f"{name[:200]!r} is not a name inside a batch's folder."
        raise FibrelabError.of("name-invalid", statement, "Send the file by its own name.")
    return str(PurePosixPath(path))


def _each_once(given: Iterable[tuple[str, bytes]]) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for name, data in given:
        if files.setdefault(name, data) != data:
            raise FibrelabError.of("name-invalid", f"Two different files are named {name}.", "Rename one.")
    return files


def _unpacked(name: str, data: bytes, room_bytes: int) -> Iterator[tuple[str, bytes]]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [each for each in archive.infolist() if not each.is_dir()]
            if len(members) > _MAX_FILES or sum(each.file_size for each in members) > room_bytes:
                raise FibrelabError.of(
                    "input-too-large",
                    f"{name}: unpacked, it exceeds {_MAX_FILES} files or {room_bytes / 1e6:g} MB.",
                    "Send one batch, or start the server with a higher --upload-limit-mb.",
                )
            contents = []
            for member in members:
                # Only for these two does a bounded read also bound the memory, whatever size the zip states.
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise ValueError("it uses an unusual compression")
                with archive.open(member) as stream:
                    contents.append(stream.read(member.file_size + 1))
            for path, content in zip(names_of(members, contents), contents, strict=True):
                if not path.endswith("\\"):  # A folder, as some programs on Windows write it.
                    yield _checked(path), content
    except _ZIP_FAULTS as fault:
        advice = "Send the files themselves."
        raise FibrelabError.of("file-unreadable", f"{name} cannot be unpacked: {fault}.", advice) from None


def _refuse_several_batches(files: Iterable[str]) -> None:
    """Their beams would otherwise be counted as one series."""
    paths = [PurePosixPath(name) for name in files]
    marked = {str(each.parent) for each in paths if each.name.lower() == BATCH_FILE or is_sheet(each.name)}
    folders = sorted({each.parts[0] for each in paths if len(each.parts) > 1})
    if "." not in marked and (marked or len(folders) > 1):
        statement = f"The upload holds folders that may be separate batches: {listed(folders)}."
        raise FibrelabError.of("several-batches", statement, "Send one at a time.")
