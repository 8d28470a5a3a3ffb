"""Which files in a batch folder are no records, by their names."""

import re
from collections.abc import Collection, Iterable
from posixpath import basename, splitext

from fibrelab.reading.tables.formats import ZWICK_SUFFIXES

SHEET_SUFFIXES = frozenset([".csv", ".tsv", ".txt", ".xls", ".xlsx", ".xlsm", ".ods"])
RECORD_SUFFIXES = SHEET_SUFFIXES | {".dat", ".asc", ".tra", ".prn", ".xlsb", ".tdms"}
_NEVER_RECORDS = re.compile(
    r"(\.|~).*|.*~|thumbs\.db|desktop\.ini|(results|qa)\.xlsx|.*\.("
    r"jpe?g|png|gif|bmp|tiff?|heic|webp|svg|mp4|mov|avi|pdf|docx?|odt|rtf|pptx?|md|html?|json|toml|toml\.txt|eml|msg|"
    r"zip|7z|rar|gz|bak|tmp|old|lnk|url|ini|db|db-wal|db-shm|db-journal|sqlite3?|py|ipynb|bat|sh|exe|tdms_index|"
    r"p12|pfx|pem|key|crt)",
    re.IGNORECASE,
)
_NOTES = re.compile(
    r"read[ _-]?me|notes?\b|notiz|liesmich|lisez|leeme|leesmij|comment|remark|licen[cs]e|^info", re.I
)


def printable(name: str) -> str:
    """A file name need not be valid text."""
    return name.encode(errors="replace").decode()


def suffix(name: str) -> str:
    return splitext(name)[1].lower()


def is_sheet(name: str, stem: str = "specimens") -> bool:
    """Whether it names a typed table. `stem` is a pattern."""
    return suffix(name) in SHEET_SUFFIXES and re.fullmatch(stem, splitext(name)[0], re.I) is not None


def may_be_record(name: str) -> bool:
    return not _NEVER_RECORDS.fullmatch(basename(name)) and not is_sheet(name)


def is_note(name: str) -> bool:
    return _NOTES.search(splitext(basename(name))[0]) is not None


def is_misnamed_settings(name: str) -> bool:
    """As Notepad or a download saves batch.toml."""
    return re.fullmatch(r"(?!batch\.toml$)batch[^/]*\.toml(\.txt)?", name, re.IGNORECASE) is not None


def is_misnamed_sheet(name: str) -> bool:
    return re.match(r"specimens?(\W|$)", name, re.IGNORECASE) is not None and not is_sheet(name)


def is_export(name: str) -> bool:
    return suffix(name) in RECORD_SUFFIXES and may_be_record(name) and not is_note(name)


def is_native(name: str) -> bool:
    """A machine's own file, which holds a test but cannot be read."""
    return suffix(name) in ZWICK_SUFFIXES and may_be_record(name)


def exported(names: Collection[str]) -> set[str]:
    """The machine's own files that have an export of their name, as B1.zs2 has in B1.csv or B1_1.txt."""
    exports = [_stem(name) for name in names if is_export(name)]
    return {
        name
        for name in filter(is_native, names)
        if any(re.match(rf"{re.escape(_stem(name))}($|[\W_])", each) for each in exports)
    }


def of_whole_series(names: Collection[str]) -> list[str]:
    """The machine's own files beside exports that are named otherwise. B3.zs2 beside B1.csv is rather a lost beam."""
    patterns = _patterns(filter(is_export, names))
    return [name for name in names if is_native(name) and patterns and not _patterns([name]) & patterns]


def _stem(name: str) -> str:
    return splitext(basename(name))[0].lower()


def _patterns(names: Iterable[str]) -> set[str]:
    return {re.sub(r"\d+|(?<![a-z])[a-z]$", "#", _stem(name)) for name in names}
