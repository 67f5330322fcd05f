"""Numbers as people type them. What has two readings is an error, never a guess."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from port import limits
from port.support.labels import is_missing
from port.support.messages import option

FLAGS = dict.fromkeys(("true", "t", "yes", "1"), True)
FLAGS |= dict.fromkeys(("false", "f", "no", "0"), False)
_SPACES = str.maketrans("\u00a0\u202f\u2009\u2212\u2019", "   -'")
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}([ ']\d{3})+([.,]\d+)?", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])(\d{3})", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", re.ASCII)
_DECIMAL = re.compile(r"([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+))(?:[eE]([+-]?\d{1,4}))?", re.ASCII)
_MARKED = re.compile(r"[+-]?\d*([.,])\d+ ?%?", re.ASCII)
_LIST = re.compile(r"c?\((.*)\)|\[(.*)\]", re.DOTALL)
_LOG = re.compile(r"log\((.*)\)")


class Stored(str):
    """The text of a cell that a workbook stores as a number, so that its point is decimal."""


class Covered(str):
    """The text of a merged cell, in a cell that it covers."""


class CoveredNumber(Covered, Stored):
    """The same, of a stored number."""


class Uncalculated(str):
    """A formula whose value was never worked out."""


class BadValue(ValueError):
    """Why a value cannot be read. The caller adds where it stands."""


@dataclass
class Notation:
    """What is known about how one file writes numbers."""

    delimiter: str | None = None
    decimal: str | None = None  # as the user stated it
    decimal_marks: set[str] = field(default_factory=set)  # as the file shows them
    has_bare_numbers: bool = False
    inferred: str | None = None  # a count read as thousands although its mark could be decimal

    def learn(self, cells: Iterable[str]) -> None:
        """Take evidence from the cells that have only one reading."""
        for cell in cells:
            if cell.isdigit():
                self.has_bare_numbers = True
            elif isinstance(cell, Stored) or _EITHER.fullmatch(cell):
                continue
            elif marked := _MARKED.fullmatch(cell):
                self.decimal_marks.add(marked[1])

    def separates_thousands(self, text: str, mark: str, digits: str, whole: bool) -> bool:
        """Whether the mark in a value such as 1,263 or 1.263 separates thousands."""
        if self.decimal:
            return mark != self.decimal
        european = self.delimiter == ";"
        if not whole:
            if mark in self.decimal_marks or mark == ("," if european else "."):
                return False
        elif mark == self.delimiter and mark not in self.decimal_marks:
            return True
        elif (
            (mark == "," or european)
            and mark not in self.decimal_marks
            and (digits != "000" or self.has_bare_numbers)
        ):
            self.inferred = text
            return True
        raise BadValue(
            f"is {text!r}, which could be {text.replace(mark, '')} or "
            f"{float(text.replace(',', '.')):g}. Write it that way, or give "
            + option("decimal", ...)
        )


def _quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")


def _number(cell: str, notation: Notation, whole: bool = False, percent: bool = False) -> float:
    text = cell.translate(_SPACES).removeprefix("'").strip()
    if is_missing(text):
        raise BadValue("is missing" + (f" ({cell})" if cell else ""))
    shift = 0
    if percent and text.endswith("%"):
        text, shift = text[:-1].rstrip(), -2
    if shift or isinstance(cell, Stored):
        pass
    elif _SPACED.fullmatch(text):
        text = re.sub("[ ']", "", text)
    elif either := _EITHER.fullmatch(text):
        if notation.separates_thousands(text, either[1], either[2], whole):
            text = text.replace(either[1], "")
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    if not (match := _DECIMAL.fullmatch(text)):
        formula = ", a formula with no saved value" if cell.startswith("=") else ""
        raise BadValue(f"must be a number, but is {_quoted(cell)}{formula}")
    value = float(f"{match[1].replace(',', '.')}e{int(match[2] or 0) + shift}")
    if math.isinf(value):
        raise BadValue(f"is too large: {_quoted(cell)}")
    return value


def parse(cell: str, kind: str, notation: Notation) -> Any:
    """The value of one cell or option. ``kind`` is as in `port.questions.declaration.Argument`."""
    if isinstance(cell, Uncalculated):
        raise BadValue(
            f"is {_quoted(cell)}, a formula with no saved value. Open the workbook in a "
            f"spreadsheet program and save it"
        )
    if kind in ("string", "file"):
        return cell
    if kind == "text":
        return cell.lower()
    if kind == "flag":
        if cell.lower() not in FLAGS:
            raise BadValue(f"must be TRUE or FALSE, but is {_quoted(cell)}")
        return FLAGS[cell.lower()]
    if kind == "log" and (inner := _LOG.fullmatch(cell)):
        if (value := _number(inner[1], notation)) <= 0:
            raise BadValue(f"is {_quoted(cell)}, but only a positive number has a logarithm")
        return math.log(value)
    whole = kind in ("count", "amount", "seed")
    plain = cell.isascii() and cell.isdigit() and len(cell) < 16
    value = float(cell) if plain else _number(cell, notation, whole, kind == "fraction")
    if kind == "fraction" and not 0 <= value <= 1:
        hint = f". For a percentage, write {value / 100:g} or {value:g}%" * (1 < value <= 100)
        raise BadValue(f"must be a fraction from 0 to 1, but is {cell}{hint * ('%' not in cell)}")
    if kind in ("count", "amount") and value < 0:
        raise BadValue(f"cannot be negative, but is {cell}")
    if kind == "count" and not value.is_integer():
        raise BadValue(f"must be a whole number, but is {cell}")
    if kind == "count" and value > limits.COUNT.most:
        raise BadValue(f"is past the limit of {limits.COUNT.most:,} {limits.COUNT.unit}")
    return int(value) if whole and value.is_integer() and abs(value) < 2**53 else value


def unwrap_list(text: str) -> str | None:
    """What is inside ``c(...)``, ``(...)`` or ``[...]``, or None for other text."""
    match = _LIST.fullmatch(text)
    return (match[1] or match[2] or "") if match else None


def parse_list(cell: str, kind: str, notation: Notation) -> Any:
    """A cell that may hold one value per year or hatchery: ``200; 150`` or ``c(200, 150)``."""
    if isinstance(cell, Uncalculated):
        return parse(cell, kind, notation)
    inner = unwrap_list(cell)
    if inner is None and not notation.decimal and re.fullmatch(r"[1-9]\d\d?([, ][1-9]\d\d)+", cell):
        parts = re.split("[, ]", cell)
        raise BadValue(f"is {cell!r}: write {''.join(parts)} for one value, or {'; '.join(parts)}")
    parts = re.split(r"[;|]|, ", cell) if inner is None else re.split("[;,]", inner)
    if len(parts) == 1 and inner is None:
        return parse(cell, kind, notation)
    return tuple(parse(part.strip(), kind, notation) for part in parts)
