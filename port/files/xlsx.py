"""Worksheets as rows of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from typing import Any

from openpyxl import load_workbook

from port import limits
from port.errors import PortError, TableError
from port.files.numbers import Stored
from port.files.sheet import Row, Sheet

_UNSAVED_FORMULA = re.compile(rb"</f>\s*(<v\s*/>|<v></v>|</c>)")


@contextmanager
def _as_table_errors(name: str) -> Iterator[None]:
    """A damaged workbook can raise nearly anything from the zip and XML layers."""
    try:
        yield
    except PortError:
        raise
    except Exception as error:
        raise TableError(f"{name} is not a readable xlsx workbook ({error})") from None


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    if "%" in cell.number_format:
        return Stored(f"{Decimal(repr(value)).scaleb(2):f}%")
    return Stored(repr(value).removesuffix(".0"))


def _rows(name: str, values: Any, formulas: Any) -> Iterator[Row]:
    cells = 0
    with _as_table_errors(name):
        for sheet in filter(None, (values, formulas)):
            sheet.reset_dimensions()  # some programs record them wrongly
        written = formulas.iter_rows() if formulas else None
        for number, row in enumerate(values.iter_rows(), 1):
            cells += len(row) + 1
            limits.FILE_CELLS.check(cells, f"the size of {name}")
            texts = list(map(_text, row))
            if written:
                # A formula that was never calculated must not pass for an empty cell.
                for index, cell in enumerate(next(written)):
                    if row[index].value is None and row[index].data_type == "n":
                        texts[index] = _text(cell)
            yield number, texts


def worksheets(name: str, data: bytes, wanted: str | int | None) -> list[Sheet]:
    """The worksheet ``wanted``, by name or by number from 1, or else all of them."""
    with _as_table_errors(name), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
        archive = zipfile.ZipFile(io.BytesIO(data))
        size = sum(member.file_size for member in archive.infolist())
        limits.FILE_BYTES.check(size, f"the unpacked size of {name}")
        values = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        parts = (part for part in archive.namelist() if part.startswith("xl/worksheets/"))
        unsaved = any(_UNSAVED_FORMULA.search(archive.read(part)) for part in parts)
        formulas = load_workbook(io.BytesIO(data), read_only=True) if unsaved else None
        titles = [sheet.title for sheet in values.worksheets]
    if not titles:
        raise TableError(f"{name} has no worksheet")
    if wanted is not None:
        choices = {str(number): title for number, title in enumerate(titles, 1)}
        choices |= {title.strip().casefold(): title for title in titles}
        if (chosen := choices.get(str(wanted).strip().casefold())) is None:
            raise TableError(f"{name} has no sheet {wanted!r}; it has {', '.join(titles)}")
        titles = [chosen]
    sheets = []
    for title in titles:
        place = f"{name}, sheet {title!r}"
        rows = partial(_rows, place, values[title], formulas[title] if formulas else None)
        sheets.append(Sheet(place, rows, title=title))
    return sheets
