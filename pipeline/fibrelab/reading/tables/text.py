"""From bytes in any usual encoding to UTF-8 with plain line ends."""

import codecs
import re

from fibrelab.model.finding import FibrelabError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HEAD_BYTES = 2048
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]")

# Bytes cannot tell Western from Central European text, but these letters can: read as cp1252 they are signs
# that do not stand inside a word (³ ¹ ¿ ¯ £ ¥ ¾), or French œ before a consonant that French does not put there.
_CENTRAL = re.compile(
    rb"[A-Za-z][\xb3\xb9\xbf\xaf\xa3\xa5\xbe][A-Za-z]|[\xa3\xaf][a-z\xf3]|\x9c[\xe6c]|[Uu]gi\xeac"
)
_OTHER_ALPHABET = re.compile(rb"[\x81-\xff]{4}|(?:[\x81-\x9f][\x40-\x7e]){3}")
_MAC_OR_DOS = re.compile(rb"[a-z][\x80-\x89\x8b\x8d\x8f\x90\x94\x97\x9a\x9d\x9f][a-z]")
_WESTERN_LETTER = re.compile("[äöüßéèêçãõáíóúñåµ]")


def unreadable(file: str, cause: str, advice: str) -> FibrelabError:
    return FibrelabError.of("file-unreadable", f"{file}: {cause}", advice)


def is_text(data: bytes) -> bool:
    head = data[:_HEAD_BYTES]
    return _wide_encoding(head) is not None or len(_CONTROL.findall(head)) <= 2 + len(head) // 100


def to_utf8(file: str, data: bytes) -> bytes:
    if not is_text(data):
        cause = "this is neither text nor a workbook; it may be the machine's own format, or damaged."
        raise unreadable(file, cause, "Export the readings as CSV or text.")
    if encoding := _wide_encoding(data[:_HEAD_BYTES]):
        data = data.decode(encoding, errors="replace").encode()
    elif not data.isascii():
        data = data.removeprefix(codecs.BOM_UTF8)
        data = data.decode(_narrow_encoding(data), errors="replace").encode()
    for stray in (b"\x00", b"\x1a", codecs.BOM_UTF8):
        data = data.replace(stray, b"")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 8 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _narrow_encoding(data: bytes) -> str:
    words = b"\n".join(line for line in data[:1_000_000].splitlines() if not line.isascii())[:20_000]
    # A code page seldom gives valid UTF-8 by chance, so one stray byte does not outweigh many good letters.
    decoded = words.decode(errors="replace")
    if 2 * decoded.count("\ufffd") <= sum(not char.isascii() for char in decoded):
        return "utf-8"
    if _OTHER_ALPHABET.search(words):
        from charset_normalizer import from_bytes

        best = from_bytes(words, cp_isolation=["cp1251", "cp1253", "cp932", "gbk", "cp949"]).best()
        return best.encoding if best else "cp1252"
    if _CENTRAL.search(words):
        return "cp1250"
    if _MAC_OR_DOS.search(words):
        pages = ("cp1252", "cp850", "mac-roman")
        return max(pages, key=lambda each: len(_WESTERN_LETTER.findall(words.decode(each, "replace"))))
    return "cp1252"
