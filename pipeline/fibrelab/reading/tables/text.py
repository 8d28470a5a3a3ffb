"""From bytes in any usual encoding to UTF-8 with plain line ends."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from fibrelab.model.finding import FibrelabError, Finding, info, warning
from fibrelab.model.notation import listed
from fibrelab.reading.tables.code_pages import TEXT_PAGES, likeliest

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_HEAD_BYTES = 2048
_CHUNK_BYTES = 1 << 20
_SAMPLE_BYTES = 5000
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_STRAYS = (b"\x00", b"\x1a", codecs.BOM_UTF8)
_LOST = "\ufffd"
_ASCII = bytes(range(32, 127)) + b"\t\r\n\\u0041+AEE-\x1b$B"
"""With the sequences by which some codecs that are no code pages give themselves away."""
_OUT_OF_STEP = re.compile(
    f"(?!\u3000)[{''.join(chr(byte << 8) for byte in (9, 10, 13, *range(32, 127)))}]{{5}}"
)
"""Plain characters of UTF-16, read one byte late."""


@dataclass(frozen=True)
class Guess:
    """An encoding that the file does not bear out beyond doubt."""

    encoding: str
    sample: str
    damaged: bool
    """Whether some bytes are no letters in it."""

    def finding(self, file: str, names: Iterable[str] = ()) -> Finding:
        """A wrong letter changes no strength. In one of the `names` or reasons, it reaches the report."""
        touched = dict.fromkeys(" ".join(name.split()) for name in names if not name.isascii())
        shown = (f'"{each}"' for each in touched or [self.sample])
        cause = (
            f"some bytes are no letters in {self.encoding}, in which it was read"
            if self.damaged
            else f"the file does not show its encoding, and {self.encoding} was assumed"
        )
        statement = f"{file}: {cause}. That gives {listed(shown, 4)}."
        advice = (
            "If the letters are wrong, save the file as UTF-8, or name its encoding, "
            'as in encoding = "cp1250" under [channels] in lab.toml.'
        )
        if touched:
            return warning("encoding-assumed", statement, advice, doubts=())
        return info("encoding-assumed", statement, advice)


def unreadable(file: str, cause: str, advice: str) -> FibrelabError:
    return FibrelabError.of("file-unreadable", f"{file}: {cause}", advice)


def is_text(data: bytes) -> bool:
    head = data[:_HEAD_BYTES]
    return _wide_encoding(head) is not None or len(_CONTROL.findall(head)) <= 2 + len(head) // 100


def code_page(encoding: str) -> str | None:
    """The codec that a setting names. None for UTF-16 and UTF-32, which a file shows by itself."""
    try:
        name = codecs.lookup(
            re.sub(r"^(windows|ansi|dos|oem|cp)[ _-]?(?=\d)", "cp", encoding.strip().lower())
        ).name
        if name.startswith(("utf-16", "utf-32")):
            return None
        if name not in ("idna", "unicode-escape") and _ASCII.decode(name) == _ASCII.decode():
            return name.removesuffix("-sig")
    except (LookupError, ValueError):
        pass
    raise FibrelabError.of(
        "settings-invalid",
        f'"{encoding}" is no encoding of text files.',
        "Give one such as cp1252 (Western), cp1250 (Central European), cp1251 (Cyrillic), gbk (Chinese) or utf-8.",
    )


def to_utf8(file: str, data: bytes, encoding: str | None = None) -> bytes:
    return decoded(file, data, encoding)[0]


def decoded(file: str, data: bytes, encoding: str | None = None) -> tuple[bytes, Guess | None]:
    """`encoding` is for a file that is not plainly Unicode. At most one copy is made, a piece at a time."""
    if not is_text(data):
        cause = "this is neither text nor a workbook; it may be the machine's own format, or damaged."
        raise unreadable(file, cause, "Export the readings as CSV or text.")
    named = code_page(encoding) if encoding else None
    if wide := _wide_encoding(data[:_HEAD_BYTES]):
        return _plain(_wide_pieces(data, wide)), None
    if data.isascii() and not any(each in data for each in (b"\r", *_STRAYS[:2])):
        return data, None
    marked = data.startswith(codecs.BOM_UTF8)
    words, doubtful = _foreign_lines(data), False
    if _is_utf8(words, marked):
        page = "utf-8"
    elif named:
        page = named
    else:
        page, tied = likeliest(words, TEXT_PAGES)
        doubtful = tied or page != TEXT_PAGES[0]
    text = words.decode(page, "replace")
    damaged = _LOST in text and _LOST.encode() not in words
    odd = _LOST if damaged else r"[^\x00-\x7f]"
    sample = re.search(rf"\w{{0,15}}{odd}[^\x00-@]{{0,15}}", text)
    guess = Guess(page, sample[0], damaged) if sample and (doubtful or damaged) else None
    return _plain(_pieces(memoryview(data)[len(codecs.BOM_UTF8) * marked :], page)), guess


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # The first few characters decide where a stray byte puts the rest out of step.
    for part in (head, head[:32]):
        even, odd = part[0::2].count(0), part[1::2].count(0)
        if max(even, odd) > len(part) / 4 > 8 * min(even, odd) and head.count(0) > len(head) / 4:
            return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _foreign_lines(data: bytes) -> bytes:
    """The first few that are not ASCII, wherever in the file they stand."""
    lines: dict[bytes, None] = {}
    start = size = 0
    while start < len(data) and size < _SAMPLE_BYTES:
        end = data.find(b"\n", start + _CHUNK_BYTES, start + 2 * _CHUNK_BYTES) + 1 or start + 2 * _CHUNK_BYTES
        chunk, start = data[start:end].replace(codecs.BOM_UTF8, b""), end
        for line in () if chunk.isascii() else chunk.splitlines():
            if not line.isascii() and line not in lines and size < _SAMPLE_BYTES:
                lines[line], size = None, size + len(line)
    return b"\n".join(lines)[: 20 * _SAMPLE_BYTES]


def _is_utf8(words: bytes, marked: bool) -> bool:
    """A code page seldom gives UTF-8 by chance, so a stray byte does not outweigh a good letter.

    What it does give by chance are letters between U+0180 and U+07FF, so these count for less.
    """
    good = [char for char in words.decode(errors="ignore") if not char.isascii()]
    stray = words.decode(errors="replace").count(_LOST) - good.count(_LOST)
    evidence = sum(0.3 if "\u0180" <= char < "\u0800" and char != "μ" else 1 for char in good)
    return stray <= evidence or (marked and bool(good))


def _pieces(data: memoryview, encoding: str) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)("replace")
    for start in range(0, len(data), _CHUNK_BYTES):
        yield decoder.decode(bytes(data[start : start + _CHUNK_BYTES]), start + _CHUNK_BYTES >= len(data))


def _wide_pieces(data: bytes, encoding: str) -> Iterator[str]:
    """UTF-16 of an odd length has lost or gained a byte, and all that follows that byte is out of step."""
    view = memoryview(data)
    if encoding.startswith("utf-16") and len(data) % 2:
        if data[:1] == b"\xfe" and data[1:2] != b"\xff":  # What is left of the mark.
            view, encoding = view[1:], "utf-16-le"
        else:
            done = 0
            for piece in _pieces(view[:-1], encoding):
                found = _OUT_OF_STEP.search(piece)
                yield (sound := piece[: found.start()] if found else piece)
                done += len(sound.encode(encoding))
                if found:
                    break
            # Half a line end is no loss. Half a digit is, and must spoil its number.
            ended = done + 1 >= len(data) and (data[-1] in b"\r\n\x00\x1a" or sound.endswith(("\r", "\n")))
            yield "" if ended else _LOST
            view = view[done + 1 :]
    yield from _pieces(view, encoding)


def _plain(pieces: Iterable[str]) -> bytes:
    result, held = io.BytesIO(), b""
    for piece in pieces:
        text = held + piece.encode(errors="replace")
        for stray in _STRAYS:
            text = text.replace(stray, b"")
        # The line end may go on in the next piece.
        cut = max(len(text.rstrip(b"\r")), len(text) - 2)
        text, held = text[:cut], text[cut:]
        result.write(text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n"))
    result.write(b"\n" * len(held))
    return result.getvalue()
