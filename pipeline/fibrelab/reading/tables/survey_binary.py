"""The survey of Excel's binary workbooks: xls ([MS-XLS], inside a compound file, [MS-CFB]) and xlsb ([MS-XLSB])."""

from collections.abc import Iterator, Sequence
from struct import unpack_from
from typing import IO
from zipfile import ZipFile

from fibrelab.reading.tables.survey import NOT_CALCULATED, Survey
from fibrelab.reading.tables.survey_xml import related

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}

_FORMULA, _END, _PASSWORD, _SHEET, _NUMBERS, _DIMENSIONS, _BOOL_OR_ERROR = 6, 10, 47, 133, 189, 512, 517
_XLS_CELLS = frozenset([_FORMULA, _NUMBERS, _BOOL_OR_ERROR, 214, 253, 515, 516, 638])
_XLS_ROWS, _XLS_COLUMNS = 65_536, 256
_RESULT_ERROR, _RESULT_EMPTY = 2, 3

_BRT_ROW, _BRT_NUMBER_FORMULA, _BRT_SHEET, _BRT_CALCULATION = 0, 9, 156, 157
_BRT_CELLS, _BRT_ERRORS = range(2, 12), (3, 11)

_LAST_SECTOR = 0xFFFFFFFA
_SMALL_STREAM_BYTES, _SMALL_SECTOR_BYTES, _ENTRY_BYTES = 4096, 64, 128


def xls_surveys(data: bytes) -> Iterator[Survey]:
    book, names = _workbook_stream(data)
    # Every spreadsheet program stores the document's properties. The libraries that cannot calculate do not.
    uncalculated = "\x05summaryinformation" not in names
    for kind, body in _xls_records(book, 0):
        if kind == _PASSWORD:
            raise ValueError("it is encrypted")
        if kind == _SHEET:
            survey = Survey(_xls_name(body[6], body[7:]))
            _survey_xls(survey, _xls_records(book, unpack_from("<I", body)[0]), uncalculated)
            yield survey


def _xls_name(length: int, text: bytes) -> str:
    if text[:1] == b"\x01":
        return text[1 : 1 + 2 * length].decode("utf-16-le", "replace")
    return text.removeprefix(b"\x00")[:length].decode("latin-1")


def _survey_xls(survey: Survey, records: Iterator[tuple[int, bytes]], uncalculated: bool) -> None:
    for kind, body in records:
        if kind == _DIMENSIONS and len(body) == 14:
            # The parser sets memory aside for whatever size is stated here.
            top, bottom, left, right = unpack_from("<IIHH", body)
            if (
                bottom
                and right
                and (top > bottom or (bottom - top) * abs(right - left) > 2 * _XLS_ROWS * _XLS_COLUMNS)
            ):
                raise ValueError(f'sheet "{survey.name}" states a size that it cannot have')
        if kind not in _XLS_CELLS:
            continue
        row, column = unpack_from("<HH", body)
        survey.add_cell(row, column + (len(body) - 12) // 6 if kind == _NUMBERS else column)
        if kind == _BOOL_OR_ERROR and body[7]:
            survey.add_error([row], column, _ERRORS.get(body[6], ""))
        elif kind == _FORMULA and body[12:14] != b"\xff\xff":
            survey.add_result(row, column, unpack_from("<d", body, 6)[0])
        elif kind == _FORMULA and body[6] == _RESULT_ERROR:
            survey.add_error([row], column, _ERRORS.get(body[8], ""))
        elif kind == _FORMULA and body[6] == _RESULT_EMPTY and uncalculated:
            survey.add_error([row], column, NOT_CALCULATED)
    if uncalculated:
        survey.distrust_zeros()


def _xls_records(book: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    while start + 4 <= len(book):
        kind, size = unpack_from("<HH", book, start)
        if kind == _END:
            return
        yield kind, book[start + 4 : (start := start + 4 + size)]


def _workbook_stream(data: bytes) -> tuple[bytes, set[str]]:
    """With the names of all streams in the compound file."""
    size = 1 << unpack_from("<H", data, 30)[0]
    directory, _, _, small_table, _, further = unpack_from("<6I", data, 48)
    sectors = memoryview(data)[size:]
    of_table = list(unpack_from("<109I", data, 76))
    while further < _LAST_SECTOR and len(of_table) < len(data) // size:
        *more, further = _numbers(sectors[further * size : (further + 1) * size])
        of_table += more
    table = _numbers(
        b"".join(sectors[each * size : (each + 1) * size] for each in of_table[: len(data) // size])
    )
    listing = _chain(sectors, size, table, directory)
    entries = [listing[start : start + _ENTRY_BYTES] for start in range(0, len(listing), _ENTRY_BYTES)]
    # Backwards, so that the file's own workbook wins over one that is embedded in it.
    streams = {
        each[:64].decode("utf-16-le", "replace").partition("\x00")[0].lower(): unpack_from("<II", each, 116)
        for each in reversed(entries)
    }
    if not (found := streams.get("workbook") or streams.get("book")):
        raise ValueError("no worksheets were found in it")
    if found[1] < _SMALL_STREAM_BYTES:
        sectors = memoryview(_chain(sectors, size, table, unpack_from("<I", listing, 116)[0]))
        size, table = _SMALL_SECTOR_BYTES, _numbers(_chain(memoryview(data)[size:], size, table, small_table))
    return _chain(sectors, size, table, found[0])[: found[1]], set(streams)


def _numbers(data: bytes | memoryview) -> tuple[int, ...]:
    return unpack_from(f"<{len(data) // 4}I", data)


def _chain(sectors: memoryview, size: int, table: Sequence[int], sector: int) -> bytes:
    parts = []
    while sector < _LAST_SECTOR:
        parts.append(sectors[sector * size : (sector + 1) * size])
        sector = table[sector]
        if len(parts) > len(sectors) // size + 1:
            raise ValueError("its sectors run in a circle")
    return b"".join(parts)


def xlsb_surveys(archive: ZipFile, book: str) -> Iterator[Survey]:
    parts = related(archive, book)
    with archive.open(book) as stream:
        records = list(_xlsb_records(stream))
    uncalculated = any(kind == _BRT_CALCULATION and body[24] & 1 for kind, body in records if len(body) > 24)
    for body in (body for kind, body in records if kind == _BRT_SHEET):
        if not (part := _xlsb_text(body, 8)):
            continue
        survey, row = Survey(_xlsb_text(body, 12 + 2 * len(part))), 0
        with archive.open(parts[part][1]) as stream:
            for kind, cell in _xlsb_records(stream):
                if kind == _BRT_ROW:
                    (row,) = unpack_from("<I", cell)
                elif kind in _BRT_CELLS:
                    survey.add_cell(row, column := unpack_from("<I", cell)[0])
                    if kind in _BRT_ERRORS:
                        survey.add_error([row], column, _ERRORS.get(cell[8], ""))
                    elif kind == _BRT_NUMBER_FORMULA and uncalculated:
                        survey.add_result(row, column, unpack_from("<d", cell, 8)[0])
        survey.distrust_zeros()
        yield survey


def _xlsb_text(body: bytes, start: int) -> str:
    length = max(unpack_from("<i", body, start)[0], 0)
    return body[start + 4 : start + 4 + 2 * length].decode("utf-16-le", "replace")


def _xlsb_records(stream: IO[bytes]) -> Iterator[tuple[int, bytes]]:
    def number() -> int | None:
        """Seven bits to a byte; the eighth says that another follows."""
        value = 0
        for shift in range(0, 28, 7):
            if not (byte := stream.read(1)):
                return None
            value |= (byte[0] & 0x7F) << shift
            if byte[0] < 0x80:
                break
        return value

    while (kind := number()) is not None:
        yield kind, stream.read(number() or 0)
