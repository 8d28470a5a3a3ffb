"""The names in a zip, which need not say what encoding they are in."""

import re
import struct
import unicodedata
import zlib
from collections.abc import Sequence
from contextlib import suppress
from posixpath import splitext
from zipfile import ZipInfo

from fibrelab.reading.folders.sheet import texts_of
from fibrelab.reading.folders.strays import is_sheet
from fibrelab.reading.tables.code_pages import ZIP_PAGES, likeliest

_UTF8_FLAG = 0x800
_UNICODE_PATH = 0x7075


def names_of(members: Sequence[ZipInfo], contents: Sequence[bytes]) -> list[str]:
    """Where the zip does not tell, in the code page under which the specimen sheet names most of its files."""
    names = [_stated(each) for each in members]
    if not (unknown := [name for name in names if isinstance(name, bytes)]):
        return list(map(str, names))
    typed = {
        _stem(text)
        for member, content in zip(members, contents, strict=True)
        if is_sheet(re.split(r"[/\\]", member.filename)[-1])
        for text in texts_of(member.filename, content)
    }
    named = {
        page: sum(_stem(each.decode(page, "replace")) in typed for each in unknown) for page in ZIP_PAGES
    }
    page, _ = likeliest(b"\n".join(unknown), [each for each in named if named[each] == max(named.values())])
    return [name if isinstance(name, str) else name.decode(page, "replace") for name in names]


def _stated(member: ZipInfo) -> str | bytes:
    """The name, or its bytes if nothing shows how to read them."""
    if member.flag_bits & _UTF8_FLAG:
        return member.orig_filename
    raw, extra = member.orig_filename.encode("cp437"), member.extra
    while len(extra) >= 4:
        kind, size = struct.unpack_from("<HH", extra)
        body, extra = extra[4 : 4 + size], extra[4 + size :]
        # Info-ZIP's field holds only for the name whose checksum it carries.
        if kind == _UNICODE_PATH and body[5:] and body[:5] == struct.pack("<BI", 1, zlib.crc32(raw)):
            return body[5:].decode(errors="replace")
    with suppress(UnicodeDecodeError):  # macOS writes UTF-8 and does not say so.
        return raw.decode()
    return raw


def _stem(name: str) -> str:
    return unicodedata.normalize("NFC", splitext(re.split(r"[/\\]", name)[-1])[0]).casefold()
