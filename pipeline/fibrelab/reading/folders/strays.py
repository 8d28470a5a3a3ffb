"""Which files in a batch folder are no records, by their names."""

import re
from posixpath import basename, splitext

RECORD_SUFFIXES = frozenset(
    [
        ".csv",
        ".tsv",
        ".txt",
        ".dat",
        ".asc",
        ".tra",
        ".prn",
        ".xls",
        ".xlsx",
        ".xlsm",
        ".xlsb",
        ".ods",
        ".tdms",
    ]
)
_NEVER_RECORDS = re.compile(
    r"(\.|~).*|.*~|thumbs\.db|desktop\.ini|(results|qa)\.xlsx|.*\.("
    r"jpe?g|png|gif|bmp|tiff?|heic|webp|svg|mp4|mov|avi|pdf|docx?|odt|rtf|pptx?|md|html?|json|toml|toml\.txt|eml|msg|"
    r"zip|7z|rar|gz|bak|tmp|old|lnk|url|ini|db|db-wal|db-shm|db-journal|sqlite3?|py|ipynb|bat|sh|exe|tdms_index)",
    re.IGNORECASE,
)
_NOTES = re.compile(
    r"read[ _-]?me|notes?\b|notiz|liesmich|lisez|leeme|leesmij|comment|remark|licen[cs]e|^info", re.I
)
_SHEET = re.compile(r"specimens\.(csv|tsv|txt|xlsx|xlsm|xls|ods)", re.IGNORECASE)


def suffix(name: str) -> str:
    return splitext(name)[1].lower()


def is_sheet(name: str) -> bool:
    return _SHEET.fullmatch(name) is not None


def may_be_record(name: str) -> bool:
    return not _NEVER_RECORDS.fullmatch(basename(name)) and not is_sheet(name)


def is_note(name: str) -> bool:
    return _NOTES.search(splitext(basename(name))[0]) is not None


def is_misnamed_settings(name: str) -> bool:
    """As Notepad or a download saves batch.toml."""
    return (
        name.lower() != "batch.toml"
        and re.fullmatch(r"batch[^/]*\.toml(\.txt)?", name, re.IGNORECASE) is not None
    )


def is_misnamed_sheet(name: str) -> bool:
    return re.match(r"specimens?(\W|$)", name, re.IGNORECASE) is not None and not is_sheet(name)


def is_export(name: str) -> bool:
    return suffix(name) in RECORD_SUFFIXES and may_be_record(name) and not is_note(name)
