"""A file's bytes as rows of text, whatever its format and encoding."""

from __future__ import annotations

import codecs
import csv
import io
import os
import re
import sys
import zipfile
from collections.abc import Iterator, Sequence
from functools import partial
from typing import IO, TYPE_CHECKING, Any, TypeAlias

from port import limits
from port.errors import TableError
from port.files.formats import workbook
from port.files.formats.frames import frame_sheet, is_frame
from port.files.formats.sheet import Row, Sheet
from port.files.output.replace import PathLike
from port.support.messages import option, place
from port.support.notes import warning

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "PathLike | IO[Any] | pd.DataFrame | Sheet"

DELIMITERS = ",;\t|"
_END = "\uffff"  # no text holds this character
_MARKS = (  # UTF-32 first: its little-endian mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # how these files start
_FROM_R = "In R, load it and save the table with write.csv"
_OTHER_KINDS = {  # by their first bytes
    b"\x1f\x8b": f"compressed with gzip, as R's .RData and .rds files are. Unpack it. {_FROM_R}",
    b"\xfd7zXZ": f"compressed with xz, as some of R's data files are. Unpack it. {_FROM_R}",
    b"BZh9": f"compressed with bzip2, as some of R's data files are. Unpack it. {_FROM_R}",
    b"RDX2\n": f"an RData file. {_FROM_R}",
    b"RDX3\n": f"an RData file. {_FROM_R}",
    b"X\n\0\0": f"an .rds file of R. {_FROM_R}",
    b"%PDF-": "a PDF document. Give its table as CSV or as a workbook",
    b"SQLite format": "an SQLite database. Export the table as CSV",
}


def _evident_encoding(data: bytes, given: str | None) -> str | None:
    """Take the encoding from a byte-order mark, else as ``given``, else from UTF-16's zeros."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    looks_like_utf16 = head.count(0) > len(head) // 4  # half of its bytes are 0, for ASCII text
    if given is None and looks_like_utf16:
        zeros_come_second = head[1::2].count(0) > head[::2].count(0)
        return "utf-16-le" if zeros_come_second else "utf-16-be"
    return given


def decode(data: bytes, encoding: str | None = None) -> tuple[str, bool]:
    """Decode a text file, and say whether a Windows code page had to be assumed."""
    encoding = _evident_encoding(data, encoding)
    if encoding:
        return data.decode(encoding), False
    try:
        return data.decode("utf-8"), False
    except UnicodeDecodeError:
        # Windows leaves five bytes unassigned, which other code pages use.
        return data.decode("cp1252", errors="backslashreplace"), True


def name_of(source: Any) -> str:
    """Give the name by which messages call a source."""
    if isinstance(source, str | os.PathLike):
        return "stdin" if source == "-" else os.fspath(source)
    return "input" if is_frame(source) else str(getattr(source, "name", "input"))


def _load(source: Any) -> tuple[str, bytes | str]:
    """Give the name and the content of a path, an open file or "-" for stdin.

    Reading stops just past the limit on size, so that a huge source is refused and not loaded.
    """
    if isinstance(source, str) and source == "-":
        return "stdin", sys.stdin.buffer.read(limits.FILE_BYTES.most + 1)
    if not isinstance(source, str | os.PathLike):
        return name_of(source), source.read(limits.FILE_BYTES.most + 1)
    name = os.fspath(source)
    try:
        limits.FILE_BYTES.check(os.path.getsize(name), f"the size of {name}")
        with open(name, "rb") as file:
            return name, file.read(limits.FILE_BYTES.most + 1)
    except OSError as error:
        raise TableError(f"{name} cannot be read: {error.strerror}") from None


def _delimited(name: str, content: bytes, delimiter: str) -> Iterator[Row]:
    """Split text into rows, each numbered by the line on which it starts.

    ``content`` is UTF-8. Its last line is `_END`, a mark that was added to expose an open quote.
    """
    lines = io.TextIOWrapper(io.BytesIO(content), "utf-8", "surrogatepass")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 0
    try:
        for cells in reader:
            if cells and cells[-1].endswith(_END):
                # An unclosed quotation mark takes in the rest of the file, and so this line too.
                cells[-1] = cells[-1].removesuffix(_END)
                if "\n" in cells[-1].strip():
                    raise TableError(place(name, [line + 1]) + ": a quotation mark is not closed")
            yield line + 1, cells
            line = reader.line_num
    except csv.Error as error:
        raise TableError(
            place(name, [line + 1]) + f": {error}. Is a quotation mark unclosed?"
        ) from None


def _worksheets(name: str, data: bytes) -> list[Sheet]:
    """Read a workbook of any kind. The readers are slow to import, so each waits until needed."""
    if not data.startswith(_ZIP):
        from port.files.formats import xls

        return xls.worksheets(name, data)
    with workbook.as_table_errors(name, "xlsx"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.FILE_BYTES.check(size, f"the unpacked size of {name}")
        is_ods = "content.xml" in archive.namelist()
    if is_ods:
        from port.files.formats import ods

        return ods.worksheets(name, data)
    from port.files.formats import xlsx

    return xlsx.worksheets(name, data)


def _as_text(name: str, data: bytes | str, encoding: str | None) -> str:
    """Decode a file that is no workbook. Stop if it is not text, and note an assumed encoding."""
    is_assumed = False
    if isinstance(data, bytes):
        for start, kind in _OTHER_KINDS.items():
            if data.startswith(start):
                raise TableError(f"{name} is {kind}")
        try:
            data, is_assumed = decode(data, encoding)
        except LookupError:
            raise TableError(
                option("encoding") + f" {encoding!r} is unknown; try utf-8 or cp1252"
            ) from None
        except ValueError as error:
            raise TableError(f"{name} is not text in its encoding: {error}") from None
    if "\0" in data:
        raise TableError(f"{name} is not a CSV, TSV, xlsx, xls or ods file")
    if is_assumed:
        warning(
            f"{name} is not UTF-8, so it was read as Windows-1252. If its letters look wrong, give "
            + option("encoding", ...)
            + "."
        )
    return data


def _text_sheets(name: str, text: str) -> list[Sheet]:
    """Make a sheet for each delimiter that the text could have, or for the one that it declares."""
    declared = re.match(r'"?sep=([,;\t|])', text)
    delimiters = declared[1] if declared else DELIMITERS
    head = text[:2000]
    if not any(delimiter in head for delimiter in DELIMITERS):
        delimiters += " "  # as R's write.table and COLONY write
    rough_size = max(text.count(separator) for separator in delimiters + "\r\n")
    limits.FILE_CELLS.check(rough_size, f"the size of {name}")
    content = f"{text}\n{_END}".encode("utf-8", "surrogatepass")
    return [
        Sheet(name, partial(_delimited, name, content, delimiter), delimiter)
        for delimiter in delimiters
    ]


def open_sheets(source: Source, wanted: Sequence[str], encoding: str | None) -> list[Sheet]:
    """List every way to read ``source``. The caller picks the one whose header it recognises.

    Of a workbook, these are the ``wanted`` worksheets, or else all that are visible.
    """
    if isinstance(source, Sheet):
        return [source]
    if is_frame(source):
        return [frame_sheet(source)]
    name, data = _load(source)
    limits.FILE_BYTES.check(len(data), f"the size of {name}")
    if isinstance(data, bytes) and data.startswith((_ZIP, _OLD_EXCEL)):
        return workbook.chosen(name, _worksheets(name, data), wanted)
    text = _as_text(name, data, encoding)
    if wanted:
        raise TableError(f"{name} is not a workbook, so it has no sheet {wanted[0]!r}")
    return _text_sheets(name, text)
