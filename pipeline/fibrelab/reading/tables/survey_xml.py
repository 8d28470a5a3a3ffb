"""The survey of the workbooks that are XML in a zip: xlsx, xlsm and ods."""

import codecs
import posixpath
import re
from collections.abc import Callable, Iterator
from functools import cache
from xml.parsers import expat
from zipfile import ZipFile

from fibrelab.reading import limits
from fibrelab.reading.tables.survey import NOT_CALCULATED, Survey, is_error

Attributes = dict[str, str]

_CHUNK_BYTES = 1 << 20
_LENIENT = bytes.maketrans(bytes(range(32)), b" " * 32)
_BARE_AMPERSAND = re.compile(rb"&(?!(?:amp|lt|gt|quot|apos);)")
_ODS_VALUES = frozenset(f"office:{kind}value" for kind in ("", "string-", "date-", "time-", "boolean-"))
_LONGEST_ERROR = 40


def _parse(
    archive: ZipFile,
    part: str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """As Latin-1 and without control characters, since machines write XML that a strict parser refuses."""
    parser = expat.ParserCreate("iso-8859-1")
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    with archive.open(part) as stream:
        chunk = stream.read(_CHUNK_BYTES).removeprefix(codecs.BOM_UTF8).lstrip()
        while chunk:
            parser.Parse(_BARE_AMPERSAND.sub(b" ", chunk.translate(_LENIENT)))
            chunk = stream.read(_CHUNK_BYTES)


def _letters(text: str) -> str:
    return text.encode("latin-1", "replace").decode(errors="replace").strip()


def _elements(archive: ZipFile, part: str) -> list[tuple[str, Attributes]]:
    """Of a small part, with all names bare of their prefixes."""
    found: list[tuple[str, Attributes]] = []

    def start(tag: str, given: Attributes) -> None:
        found.append((tag.rpartition(":")[2], {key.rpartition(":")[2]: given[key] for key in given}))

    _parse(archive, part, start)
    return found


def related(archive: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the name of each part that this one refers to, by its id. "" is the file as a whole."""
    members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    folder, name = posixpath.split(part.replace("\\", "/").lower())
    listing = members.get(posixpath.join(folder, "_rels", f"{name}.rels"))
    found = {}
    for _, given in _elements(archive, listing) if listing else ():
        target = _letters(given.get("Target", "")).lower()
        paths = (posixpath.normpath(posixpath.join(each, target)).lstrip("/") for each in (folder, ""))
        if member := next(filter(None, map(members.get, paths)), None):
            found[given.get("Id", "")] = given.get("Type", "").rpartition("/")[2], member
    return found


def xlsx_surveys(archive: ZipFile, book: str) -> Iterator[Survey]:
    parts, elements = related(archive, book), _elements(archive, book)
    # Programs that cannot calculate ask for it to be done on opening, and a spreadsheet program clears the request.
    uncalculated = any(given.get("fullCalcOnLoad") in ("1", "true") for _, given in elements)
    for given in (given for tag, given in elements if tag == "sheet"):
        sheet = _XlsxSheet(Survey(_letters(given["name"])))
        if part := parts.get(given.get("id", "")):
            _parse(archive, part[1], sheet.start, text=sheet.text)
            sheet.close_cell()
        if uncalculated:
            sheet.survey.distrust_zeros()
        yield sheet.survey


@cache
def _column(letters: str) -> int:
    return sum((ord(each) - ord("A") + 1) * 26**place for place, each in enumerate(letters.upper()[::-1])) - 1


class _XlsxSheet:
    """The sheet's own statement of its size is not used: it may be false. A cell need not give its address."""

    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self._row = self._column = -1
        self._kind: str | None = None
        self._formula = False
        self._value: str | None = None
        self._tag = ""

    def start(self, tag: str, given: Attributes) -> None:
        self._tag = tag = tag.rpartition(":")[2] if ":" in tag else tag
        if tag == "c":
            self.close_cell()
            self._kind, self._value = given.get("t"), None
            if place := given.get("r"):
                letters = place.rstrip("0123456789")
                self._row, self._column = int(place[len(letters) :]) - 1, _column(letters)
            else:
                self._column += 1
        elif tag in ("v", "is"):
            self._value = ""
            self.survey.add_cell(self._row, self._column)
        elif tag == "f":
            self._formula = True
        elif tag == "row":
            self.close_cell()
            self._row, self._column = int(given.get("r", self._row + 2)) - 1, -1
        elif tag == "extLst":  # Rules for formats and entries have formulas too.
            self.close_cell()
            self._column = -1

    def text(self, text: str) -> None:
        if self._tag == "v" and (self._formula or self._kind == "e"):
            self._value = f"{self._value}{text}"[:_LONGEST_ERROR]

    def close_cell(self) -> None:
        if (self._formula or self._kind == "e") and self._column >= 0:
            value, is_text = _letters(self._value or ""), self._kind in ("str", "inlineStr")
            self.survey.add_cell(self._row, self._column)
            if self._kind == "e":
                self.survey.add_error([self._row], self._column, value)
            elif self._value is None or not (value or is_text):
                self.survey.add_error([self._row], self._column, NOT_CALCULATED)
            elif self._kind in (None, "n"):
                self.survey.add_result(self._row, self._column, bool(value.strip("-0.")))
        self._formula, self._kind = False, None


def ods_surveys(file: str, archive: ZipFile, check: Callable[[list[Survey]], object]) -> list[Survey]:
    """`check` is called as they grow, since one cell may say that it is repeated a million times."""
    book = _OdsBook(file, check)
    _parse(archive, "content.xml", book.start, book.end, book.text)
    return book.surveys


class _OdsBook:
    def __init__(self, file: str, check: Callable[[list[Survey]], object]) -> None:
        self.surveys: list[Survey] = []
        self._file, self._check = file, check
        self._characters = 0
        self._rows = self._columns = range(0)
        self._cell: Attributes | None = None
        self._shown = ""
        self._inside = 0
        """How deep within the cell, where comments and drawings may hold text and tables of their own."""
        self._in_paragraph = self._in_table = False

    def start(self, tag: str, given: Attributes) -> None:
        if self._cell is not None:
            self._in_paragraph = self._in_paragraph if self._inside else tag == "text:p"
            self._inside += 1
        elif tag in ("table:table-cell", "table:covered-table-cell") and self._in_table:
            self._cell, self._shown, self._in_paragraph = given, "", False
            self._columns = _following(self._columns, given.get("table:number-columns-repeated"))
        elif tag == "table:table-row":
            self._rows, self._columns = (
                _following(self._rows, given.get("table:number-rows-repeated")),
                range(0),
            )
        elif tag == "table:table" and "table:name" in given:
            self.surveys.append(Survey(_letters(given["table:name"])))
            self._rows, self._in_table = range(0), True

    def text(self, text: str) -> None:
        if self._inside and self._in_paragraph:
            self._shown += text

    def end(self, tag: str) -> None:
        if self._inside:
            self._inside -= 1
        elif self._cell is not None:
            self._close_cell(self._cell, self.surveys[-1])
            self._cell = None
        elif tag == "table:table":
            self._in_table = False

    def _close_cell(self, cell: Attributes, survey: Survey) -> None:
        stored = cell.get("office:value-type") == "string" or not _ODS_VALUES.isdisjoint(cell)
        formula, error = "table:formula" in cell, cell.get("calcext:value-type") == "error"
        if not (stored or formula or error):
            return
        survey.add_cell(self._rows[-1], self._columns[-1])
        held = (
            len(self._shown) + len(cell.get("office:string-value", "")) + len(cell.get("table:formula", ""))
        )
        self._characters += held * len(self._rows) * len(self._columns)
        if self._characters > limits.UNPACKED_BYTES:
            raise survey.too_large(self._file, self._characters, limits.UNPACKED_BYTES, "characters")
        # Older programs store an error as the number 0, and only show what it is.
        if error or (formula and is_error(_letters(self._shown))):
            fault = _letters(self._shown)
        # LibreOffice writes a result that is empty text as a paragraph with nothing in it, and no value.
        elif formula and not stored and (self._shown or not self._in_paragraph):
            fault = NOT_CALCULATED
        else:
            return
        self._check(self.surveys)
        for column in self._columns:
            survey.add_error(self._rows, column, fault)


def _following(last: range, repeats: str | None) -> range:
    return range(last.stop, last.stop + max(int(repeats or 1), 1))
