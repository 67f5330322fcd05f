"""The worksheets of an xlsx workbook.

The XML is read here, because openpyxl takes several times as long over each cell.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from string import digits
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from port import limits
from port.files.formats.sheet import Row, Sheet
from port.files.formats.workbook import Merge, as_table_errors, shown, with_merges
from port.files.formats.xlsx_parts import Part, links
from port.files.numbers import Uncalculated

_TRUE = ("1", "true")
_ALL_ROWS = re.compile(rb"sheetData>.*sheetData>", re.DOTALL)
_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")


def _unescaped(text: str) -> str:
    """Trim stored text, and restore the characters that it spells as _x000D_."""
    if "_x" in text:
        text = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text)
    return text.strip()


def _string(item: Element, namespace: str) -> str:
    """Read a string, which is plain or in runs of different fonts. Phonetic guides are left out."""
    text = item.findtext(namespace + "t", "")
    for run in item.findall(namespace + "r"):
        text += run.findtext(namespace + "t", "")
    return _unescaped(text)


def _number_formats(styles: Element) -> list[str]:
    """List the number format of each style that a cell can have."""
    by_id = dict(BUILTIN_FORMATS)
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        by_id[int(custom.attrib["numFmtId"])] = custom.attrib["formatCode"]
    ids = [int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf")]
    return [by_id.get(format_id, "General") for format_id in ids]


def _is_set(index: Element, setting: str, attribute: str) -> bool:
    """Say whether a workbook has an option turned on."""
    element = index.find("{*}" + setting)
    return element is not None and element.get(attribute) in _TRUE


class _Book:
    """What the sheets of a workbook share, and so what their stored values mean."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        top_paths = {link.kind: link.path for link in links(archive, "").values()}
        path = top_paths["officeDocument"]
        self.index = Part(archive.read(path)).tree()
        self.links = links(archive, path)
        self.epoch = MAC_EPOCH if _is_set(self.index, "workbookPr", "date1904") else WINDOWS_EPOCH
        self.recalculates = _is_set(self.index, "calcPr", "fullCalcOnLoad")
        self.paths = set(archive.namelist())
        by_kind = {kind: path for kind, path in self.links.values() if path in self.paths}
        self.strings: list[str] = []
        if "sharedStrings" in by_kind:
            part = Part(archive.read(by_kind["sharedStrings"]))
            self.strings = [_string(item, part.namespace) for item in part.each("si")]
        self.number_formats: list[str] = []
        if "styles" in by_kind:
            self.number_formats = _number_formats(Part(archive.read(by_kind["styles"])).tree())

    def listed_sheets(self) -> Iterator[tuple[Element, str]]:
        """Yield the entry in the index and the path of each sheet that has cells."""
        for entry in self.index.iterfind("{*}sheets/{*}sheet"):
            link_id = next((entry.get(key) for key in entry.attrib if key.endswith("}id")), None)
            if link_id:  # the macros of an old workbook are listed with none
                kind, path = self.links[link_id]
                if kind != "chartsheet" and path in self.paths:
                    yield entry, path

    def text(self, value: str, kind: str, style: str) -> str:
        """Turn the value that a cell stores into its text.

        The ``kind`` is "s" for a shared string, "b" for a bool, "n" a number and "d" an ISO date.
        """
        if kind == "s":
            return self.strings[int(value)]
        if kind == "b":
            return shown(bool(int(value)))
        if kind not in ("n", "d"):  # an error, or the text that a formula gave
            return _unescaped(value)
        number_format = self.number_formats[int(style)] if self.number_formats else "General"
        if kind == "d":
            return shown(from_ISO8601(value), number_format)
        number = float(value) if re.search("[.eE]", value) else int(value)
        if not is_date_format(number_format):
            return shown(number, number_format)
        try:
            date = from_excel(number, self.epoch, is_timedelta_format(number_format))
        except (OverflowError, ValueError):
            return "#VALUE!"
        return shown(date, number_format)


def _merges(part: Part) -> list[Merge]:
    """Find a worksheet's merged cells. They are listed after its rows, which are not parsed."""
    without_rows = Part(_ALL_ROWS.sub(b"sheetData/>", part.xml))
    merges = []
    for merge in without_rows.each("mergeCell"):
        # A range of whole rows or columns, such as A:B, has None for two of its bounds.
        left, top, right, bottom = (x or 1 for x in range_boundaries(merge.attrib["ref"]))
        merges.append(Merge(range(top, bottom + 1), range(left - 1, right)))
    return merges


class _Worksheet:
    """A worksheet that is parsed only as far as it is read, so that its header is found quickly.

    Attributes
    ----------
    hidden_rows : the hidden ones among the rows that have been read
    """

    def __init__(self, name: str, book: _Book, part: Part) -> None:
        self.hidden_rows: set[int] = set()
        self._name, self._book, self._part = name, book, part
        self._merges = _merges(part)
        self._text = lru_cache(10_000)(book.text)  # most columns repeat a few values
        self._value_tag = part.namespace + "v"
        self._inline_tag = part.namespace + "is"
        self._formula_tag = part.namespace + "f"

    def rows(self) -> Iterator[Row]:
        """Yield the rows, with the merged cells filled in."""
        with as_table_errors(self._name, "xlsx"):
            yield from with_merges(self._name, self._stored_rows(), self._merges)

    def _stored_rows(self) -> Iterator[Row]:
        """Yield the rows in order, with the blank ones that the file leaves out."""
        last = 0
        for row in self._part.each("row"):
            number = int(row.get("r", last + 1))
            if number <= last:
                raise ValueError(f"row {number} is out of order")
            limits.FILE_CELLS.check(number, f"the size of {self._name}")
            for blank in range(last + 1, number):
                yield blank, []
            if row.get("hidden") in _TRUE:
                self.hidden_rows.add(number)
            yield number, self._cells(row)
            last = number

    def _cells(self, row: Element) -> list[str]:
        """Read a row's cells into their columns. One with no address follows the one before."""
        cells: list[str] = []
        column = 0
        for cell in row:
            address = cell.get("r")
            column = column_index_from_string(address.rstrip(digits)) if address else column + 1
            while len(cells) < column:
                cells.append("")
            cells[column - 1] = self._cell(cell)
        return cells

    def _cell(self, cell: Element) -> str:
        """Read a cell of any kind as text."""
        inline = cell.find(self._inline_tag)
        if inline is not None:
            return _string(inline, self._part.namespace)
        value, kind = cell.findtext(self._value_tag), cell.get("t", "n")
        formula = cell.find(self._formula_tag)
        if formula is not None and not self._is_result(value, kind):
            return Uncalculated(f"={formula.text or ''}")
        return self._text(value, kind, cell.get("s") or "0") if value else ""

    def _is_result(self, value: str | None, kind: str) -> bool:
        """Say whether the value stored with a formula was calculated.

        A program that writes formulas without calculating them stores no value, or stores 0 and
        asks for a recalculation.
        """
        if value == "":
            return kind == "str"  # a formula that gives text can give ""
        if value == "0":
            return not self._book.recalculates
        return value is not None


def worksheets(name: str, data: bytes) -> list[Sheet]:
    """Read all the worksheets of an xlsx file, hidden ones too."""
    with as_table_errors(name, "xlsx"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        book = _Book(archive)
        listed = list(book.listed_sheets())
        # Several sheets may share one path, which is then unpacked, and so counted, for each.
        size = sum(archive.getinfo(path).file_size for _, path in listed)
        limits.FILE_BYTES.check(size, f"the unpacked size of {name}")
        sheets = []
        for entry, path in listed:
            title, is_hidden = entry.attrib["name"], entry.get("state", "visible") != "visible"
            place = f"{name}, sheet {title!r}"
            sheet = _Worksheet(place, book, Part(archive.read(path)))
            sheets.append(
                Sheet(
                    place,
                    sheet.rows,
                    title=title,
                    is_hidden=is_hidden,
                    hidden_rows=sheet.hidden_rows,
                )
            )
        return sheets
