"""Which files in a batch folder are no records, by their names."""

import re
from posixpath import basename, splitext

SHEET_SUFFIXES = frozenset([".csv", ".tsv", ".txt", ".xls", ".xlsx", ".xlsm", ".ods"])
RECORD_SUFFIXES = SHEET_SUFFIXES | {".dat", ".asc", ".tra", ".prn", ".xlsb", ".tdms"}
_NEVER_RECORDS = re.compile(
    r"(\.|~).*|.*~|thumbs\.db|desktop\.ini|(results|qa)\.xlsx|.*\.("
    r"jpe?g|png|gif|bmp|tiff?|heic|webp|svg|mp4|mov|avi|pdf|docx?|odt|rtf|pptx?|md|html?|json|toml|toml\.txt|eml|msg|"
    r"zip|7z|rar|gz|bak|tmp|old|lnk|url|ini|db|db-wal|db-shm|db-journal|sqlite3?|py|ipynb|bat|sh|exe|tdms_index)",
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
