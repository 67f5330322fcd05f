"""Numbers as people type them.

What has two readings is an error, except that a count such as 1,263 is taken for thousands if
nothing in its file speaks against that. `Notation.inferred` records it, to be doubted later.
"""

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
# Unusual spaces, the minus sign and the curly apostrophe, and the plain ones that they stand for.
_PLAIN_SIGNS = str.maketrans("\u00a0\u202f\u2009\u2212\u2019", "   -'")
# 1 263 or 1'263
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}([ ']\d{3})+([.,]\d+)?", re.ASCII)
# 1,263 or 1.263, whose mark could be decimal or separate thousands
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])(?P<digits>\d{3})", re.ASCII)
# 1,263,000 or 1.263,5
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", re.ASCII)
# 12, 0.5, 0,5 or 1e+03
_DECIMAL = re.compile(
    r"(?P<digits>[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+))(?:[eE](?P<exponent>[+-]?\d{1,4}))?", re.ASCII
)
# 0.5 or 7,5 %
_MARKED = re.compile(r"[+-]?\d*(?P<mark>[.,])\d+ ?%?", re.ASCII)
# 120,500 or 120 500
_ONE_OR_SEVERAL = re.compile(r"[1-9]\d\d?([, ][1-9]\d\d)+")
_LIST = re.compile(r"c?\((?P<round>.*)\)|\[(?P<square>.*)\]", re.DOTALL)
_LOG = re.compile(r"log\((?P<number>.*)\)")
_MOST_PLAIN_DIGITS = 15  # a float holds any such whole number exactly


class Stored(str):
    """The text of a cell that a workbook stores as a number, so that its point is decimal."""


class Covered(str):
    """The text of a merged cell, in a cell that it covers."""


class CoveredNumber(Covered, Stored):
    """The stored number of a merged cell, in a cell that it covers."""


class Uncalculated(str):
    """A formula whose value was never worked out."""


class BadValue(ValueError):
    """Why a value cannot be read. The caller adds where it stands."""

    @property
    def problem(self) -> str:
        """The reason, with any option in it still data, which ``str`` would lose."""
        return self.args[0]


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
            elif isinstance(cell, Stored) or _AMBIGUOUS.fullmatch(cell):
                continue  # a number that a workbook stores has a point, whatever was typed
            elif marked := _MARKED.fullmatch(cell):
                self.decimal_marks.add(marked["mark"])

    def separates_thousands(self, text: str, mark: str, digits: str, whole: bool) -> bool:
        """Whether the mark in a value such as 1,263 or 1.263 separates thousands.

        ``digits`` are those after the mark, and ``whole`` says whether the value counts something.
        If nothing settles the matter, this raises `BadValue`.
        """
        if self.decimal:
            return mark != self.decimal
        is_european = self.delimiter == ";"
        usual_decimal_mark = "," if is_european else "."
        is_decimal_elsewhere = mark in self.decimal_marks
        if not whole and (is_decimal_elsewhere or mark == usual_decimal_mark):
            return False
        if whole and not is_decimal_elsewhere:
            if mark == self.delimiter:  # commas part the cells, so they are not the decimal mark
                return True
            # 12.000 may be 12 shown with decimals, unless other numbers are shown without any.
            may_have_three_decimals = digits == "000" and not self.has_bare_numbers
            if (mark == "," or is_european) and not may_have_three_decimals:
                self.inferred = text
                return True
        raise BadValue(
            f"is {text!r}, which could be {text.replace(mark, '')} or "
            f"{float(text.replace(',', '.')):g}. Write it that way, or give "
            + option("decimal", ...)
        )


def _quoted(text: str) -> str:
    """Quote a cell for a message, and cut it short if it is long."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def _without_separators(text: str, notation: Notation, whole: bool) -> str:
    """Remove the spaces or marks that separate thousands."""
    if _SPACED.fullmatch(text):
        return re.sub("[ ']", "", text)
    if ambiguous := _AMBIGUOUS.fullmatch(text):
        mark = ambiguous["mark"]
        if notation.separates_thousands(text, mark, ambiguous["digits"], whole):
            return text.replace(mark, "")
        return text
    if grouped := _GROUPED.fullmatch(text):
        return text.replace(grouped["mark"], "")
    return text


def _number(cell: str, notation: Notation, whole: bool = False, percent: bool = False) -> float:
    """Read a finite number. With ``percent``, it may end in a per cent sign.

    ``whole`` says that it counts something, so that the mark in 1,263 may separate thousands.
    """
    text = cell.translate(_PLAIN_SIGNS).removeprefix("'").strip()  # a spreadsheet's mark for text
    if is_missing(text):
        raise BadValue(f"is missing ({cell})" if cell else "is missing")
    exponent = 0
    if percent and text.endswith("%"):
        text = text.removesuffix("%").rstrip()
        exponent = -2  # dividing by 100 would round a second time
    elif not isinstance(cell, Stored):
        text = _without_separators(text, notation, whole)
    parts = _DECIMAL.fullmatch(text)
    if not parts:
        formula = ", a formula with no saved value" if cell.startswith("=") else ""
        raise BadValue(f"must be a number, but is {_quoted(cell)}{formula}")
    if parts["exponent"]:
        exponent += int(parts["exponent"])
    digits = parts["digits"].replace(",", ".")
    value = float(f"{digits}e{exponent}")
    if math.isinf(value):
        raise BadValue(f"is too large: {_quoted(cell)}")
    return value


def _check_range(value: float, cell: str, kind: str) -> None:
    """Raise `BadValue` if a number is not one that its kind allows."""
    if kind == "fraction" and not 0 <= value <= 1:
        problem = f"must be a fraction from 0 to 1, but is {cell}"
        if 1 < value <= 100 and "%" not in cell:
            problem += f". For a percentage, write {value / 100:g} or {value:g}%"
        raise BadValue(problem)
    if kind in ("count", "amount") and value < 0:
        raise BadValue(f"cannot be negative, but is {cell}")
    if kind == "count" and not value.is_integer():
        raise BadValue(f"must be a whole number, but is {cell}")
    if kind == "count" and value > limits.COUNT.most:
        raise BadValue(f"is past the limit of {limits.COUNT.most:,} {limits.COUNT.unit}")


def parse(cell: str, kind: str, notation: Notation) -> Any:
    """Read one cell or option as a value of its ``kind``, or raise `BadValue`.

    A "string" or "file" stays as it is, "text" is put in lower case, and a "flag" gives a bool.
    Other kinds give a number, which is an int for a whole "count", "amount" or "seed".
    A "fraction" may be written as a percentage, and a "log" as ``log(x)``.
    """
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
    if kind == "log" and (logarithm := _LOG.fullmatch(cell)):
        value = _number(logarithm["number"], notation)
        if value <= 0:
            raise BadValue(f"is {_quoted(cell)}, but only a positive number has a logarithm")
        return math.log(value)
    whole = kind in ("count", "amount", "seed")
    if cell.isascii() and cell.isdigit() and len(cell) <= _MOST_PLAIN_DIGITS:
        value = float(cell)  # most cells, which are spared the full reading
    else:
        value = _number(cell, notation, whole, percent=kind == "fraction")
    _check_range(value, cell, kind)
    if whole and value.is_integer() and abs(value) < 2**53:
        return int(value)
    return value


def unwrap_list(text: str) -> str | None:
    """Return what is inside ``c(...)``, ``(...)`` or ``[...]``, or None for other text."""
    inside = _LIST.fullmatch(text)
    if not inside:
        return None
    return inside["square"] if inside["round"] is None else inside["round"]


def parse_list(cell: str, kind: str, notation: Notation) -> Any:
    """Read a cell that may hold a value per year or hatchery: ``200; 150`` or ``c(200, 150)``.

    A list gives a tuple, and anything else one value.
    """
    if isinstance(cell, Uncalculated):
        return parse(cell, kind, notation)
    inside = unwrap_list(cell)
    if inside is not None:
        parts = re.split("[;,]", inside)
    elif not notation.decimal and _ONE_OR_SEVERAL.fullmatch(cell):
        parts = re.split("[, ]", cell)
        raise BadValue(f"is {cell!r}: write {''.join(parts)} for one value, or {'; '.join(parts)}")
    else:
        parts = re.split(r"[;|]|, ", cell)
        if len(parts) == 1:
            return parse(cell, kind, notation)
    return tuple(parse(part.strip(), kind, notation) for part in parts)
