"""Workbooks of every format, written byte by byte, with the cells that the usual libraries cannot write."""

import io
import struct
import zipfile
from typing import NamedTuple
from xml.sax.saxutils import escape

from xlwt.CompoundDoc import XlsDoc


class Formula(NamedTuple):
    stored: float | str | None


ERROR = Formula("#REF!")


def zipped(parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def cells(rows):
    """A sheet is its values by row and column."""
    return {(r, c): cell for r, row in enumerate(rows) for c, cell in enumerate(row) if cell is not None}


def _by_row(sheet):
    rows = {}
    for (row, column), cell in sorted(sheet.items()):
        rows.setdefault(row, []).append((column, cell))
    return rows.items()


def _package(extension, book, sheets):
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = f'<Relationship Id="r{{}}" Type="{kinds}/{{}}" Target="{{}}"/>'
    names = [f"worksheets/s{index}.{extension}" for index in range(len(sheets))]
    links = "".join(link.format(index, "worksheet", name) for index, name in enumerate(names))
    root = link.format(0, "officeDocument", f"xl/workbook.{extension}")
    return zipped(
        {
            "_rels/.rels": f"<Relationships>{root}</Relationships>",
            f"xl/workbook.{extension}": book,
            f"xl/_rels/workbook.{extension}.rels": f"<Relationships>{links}</Relationships>",
        }
        | {f"xl/{name}": sheet for name, sheet in zip(names, sheets, strict=True)}
    )


def xlsx(sheets, hidden=()):
    from openpyxl.utils import get_column_letter

    def cell(value):
        if isinstance(value, str):
            return f' t="inlineStr"><is><t>{escape(value)}</t></is>'
        if not isinstance(value, Formula):
            return f"><v>{value}</v>"
        kind = "e" if value == ERROR else "str" if isinstance(value.stored, str) else "n"
        return f' t="{kind}"><f>Z1</f>' + ("" if value.stored is None else f"<v>{value.stored}</v>")

    def row(index, values):
        inner = "".join(
            f'<c r="{get_column_letter(at + 1)}{index + 1}"{cell(each)}</c>' for at, each in values
        )
        return f'<row r="{index + 1}">{inner}</row>'

    listed = "".join(
        f'<sheet name="{name}" state="{"veryHidden" if name in hidden else "visible"}" r:id="r{index}"/>'
        for index, name in enumerate(sheets)
    )
    page = '<worksheet><dimension ref="A1:XFD1048576"/><sheetData>{}</sheetData></worksheet>'
    pages = [page.format("".join(row(*each) for each in _by_row(sheet))) for sheet in sheets.values()]
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    return _package("xml", f'<workbook xmlns:r="{kinds}"><sheets>{listed}</sheets></workbook>', pages)


def xlsb(sheets, hidden=()):
    def record(kind, body=b""):
        numbers = ([each] if each < 128 else [each & 127 | 128, each >> 7] for each in (kind, len(body)))
        return b"".join(map(bytes, numbers)) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(column, value):
        start, formula = struct.pack("<II", column, 0), isinstance(value, Formula)
        if value == ERROR:
            return record(11, start + b"\x17" + bytes(10))
        value, end = (value.stored, bytes(10)) if formula else (value, b"")
        if isinstance(value, str):
            return record(8 if formula else 6, start + text(value) + end)
        return record(9 if formula else 5, start + struct.pack("<d", value or 0) + end)

    def page(sheet):
        rows = (
            record(0, struct.pack("<I", index) + bytes(13)) + b"".join(cell(*each) for each in values)
            for index, values in _by_row(sheet)
        )
        return record(129) + record(148, bytes(16)) + record(145) + b"".join(rows) + record(146) + record(130)

    listed = b"".join(
        record(156, struct.pack("<II", name in hidden, index) + text(f"r{index}") + text(name))
        for index, name in enumerate(sheets)
    )
    uncalculated = any(Formula(None) in each.values() for each in sheets.values())
    book = listed + record(144) + record(157, bytes(24) + struct.pack("<H", uncalculated)) + record(132)
    return _package("bin", book, [page(each) for each in sheets.values()])


def xls(sheets, hidden=()):
    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def text(value):
        return struct.pack("<HB", len(value), 1) + value.encode("utf-16-le")

    def cell(place, value):
        start, tail = struct.pack("<HHH", *place, 0), bytes(6) + b"\x03\x00\x1e\x01\x00"
        if isinstance(value, str):
            return record(516, start + text(value))
        if not isinstance(value, Formula):
            return record(515, start + struct.pack("<d", value))
        if value == ERROR:
            return record(6, start + b"\x02\x00\x17\x00\x00\x00\xff\xff" + tail)
        if isinstance(value.stored, str):
            return record(6, start + bytes(6) + b"\xff\xff" + tail) + record(519, text(value.stored))
        return record(6, start + struct.pack("<d", value.stored or 0) + tail)

    def part(kind, body):
        return record(2057, struct.pack("<HH", 0x600, kind) + bytes(12)) + body + record(10)

    def head(offsets):
        listed = (
            record(133, struct.pack("<IBBBB", at, name in hidden, 0, len(name), 1) + name.encode("utf-16-le"))
            for at, name in zip(offsets, sheets, strict=True)
        )
        return part(5, b"".join(listed))

    pages = [part(16, b"".join(cell(*each) for each in sorted(sheet.items()))) for sheet in sheets.values()]
    first = len(head([0] * len(pages)))
    book = head([first + sum(map(len, pages[:index])) for index in range(len(pages))]) + b"".join(pages)
    XlsDoc().save(stream := io.BytesIO(), book)
    return stream.getvalue()


def ods(sheets, hidden=()):
    def cell(value):
        formula = ' table:formula="of:=Z1"' * isinstance(value, Formula)
        stored = value.stored if formula else value
        if value == ERROR:
            formula += ' office:string-value="" calcext:value-type="error"'
        if stored in (None, ""):
            return f"<table:table-cell{formula}>{'<text:p/>' * (stored == '')}</table:table-cell>"
        kind = '"string"' if isinstance(stored, str) else f'"float" office:value="{stored}"'
        return f"<table:table-cell{formula} office:value-type={kind}><text:p>{stored}</text:p></table:table-cell>"

    def spaced(items, gap, write):
        ends = [-1, *(index for index, _ in items)]
        return "".join(
            gap.format(index - last - 1) * (index > last + 1) + write(each)
            for last, (index, each) in zip(ends, items, strict=False)
        )

    def row(values):
        gap = '<table:table-cell table:number-columns-repeated="{}"/>'
        return f"<table:table-row>{spaced(values, gap, cell)}{gap.format(900)}</table:table-row>"

    gap = '<table:table-row table:number-rows-repeated="{}"><table:table-cell/></table:table-row>'
    tables = "".join(
        f'<table:table table:name="{name}" table:style-name="{"off" if name in hidden else "on"}">'
        f"{spaced(_by_row(sheet), gap, row)}{gap.format(1_000_000)}</table:table>"
        for name, sheet in sheets.items()
    )
    style = (
        '<style:style style:name="off" style:family="table">'
        '<style:table-properties table:display="false"/></style:style>'
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content>{style}{tables}</office:document-content>",
        }
    )


FORMATS = [xlsx, xlsb, xls, ods]
