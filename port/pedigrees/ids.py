"""The IDs of fish: the codes for no parent, and the damage that spreadsheets do."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Hashable, Iterable
from decimal import Decimal

from port.files.formats.workbook import Formatted
from port.support import labels
from port.support.text import listing

_CHANCE_DIGITS = 4
_NO_PARENT = re.compile(
    r"[*#]\d*|-+|0|uk|unk(nown)?|un(assigned|sampled)|not assigned|no ?parent|missing", re.I
)
_NUMBER = re.compile(r"\d+([.,]\d+)?(e[+-]?\d{1,3})?", re.I | re.ASCII)
_ROUNDED = re.compile(r"\d([.,]\d{1,5})?e\+?(1[1-9]|[2-9]\d)", re.I)
_LONG = re.compile(r"\d{12,99}", re.ASCII)  # Excel shows, and then saves, such a number rounded
_WHOLE_AS_DECIMAL = re.compile(r"-?\d{1,15}\.0", re.ASCII)  # a longer one may have been rounded
# A word, a number, or a sign. Between them, a space and any of - _ . / : only separate.
_PIECE = re.compile(r"[^\W\d_]+|\d+|^.|[^\w\s./:-]")
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()
_TWO_NUMBERS = re.compile(r"(\d{1,4})[-/](\d{1,4})")
_WITH_MONTH = re.compile(rf"(?:(\d\d?)[-/. ]*)?({'|'.join(_MONTHS)})[a-z]*[-/. ]*(\d{{1,4}})?")
_THREE_NUMBERS = re.compile(r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})")


def as_shown(cell: str) -> str:
    """Give an ID as the sheet shows it, such as 0904 for the number 904 in the format 0000."""
    return cell.shown if isinstance(cell, Formatted) else cell


def whole_numbers(cells: Collection[str]) -> dict[str, str]:
    """Map 1002.0 to 1002, and so on, if all of a column's IDs are written that way.

    pandas writes whole numbers so when their column has blanks.
    """
    written = [cell for cell in cells if not labels.is_missing(cell)]
    if not all(map(_WHOLE_AS_DECIMAL.fullmatch, written)):
        return {}
    return {cell: cell.removesuffix(".0") for cell in written}


def quoted(ids: Iterable[str], most: int = 5) -> str:
    """List the first few distinct IDs in quotation marks, for a message."""
    return listing([repr(text[:40]) for text in dict.fromkeys(ids)], most)


def is_no_parent(text: str) -> bool:
    """Whether a cell is blank, or one of the usual codes for no parent, such as 0 or *1."""
    return labels.is_missing(text) or bool(_NO_PARENT.fullmatch(text))


def is_rounded(text: str) -> bool:
    """Whether an ID is a long number that has lost its last digits, such as 9.85121E+14."""
    return bool(_ROUNDED.fullmatch(text))


def is_short_number(text: str) -> bool:
    """Whether an ID is so short a number that an age or a length could equal it by chance."""
    return text.isdigit() and len(text) <= _CHANCE_DIGITS


def _plain(text: str) -> Hashable:
    """Reduce an ID to what it shares with itself in another case, or as another form of number."""
    if _NUMBER.fullmatch(text):
        return Decimal(text.replace(",", "."))
    return text.casefold()


def _date_parts(numbers: Iterable[str | int | None]) -> tuple[int, ...]:
    """Sort the numbers of a date, since their order differs by country, and drop the century."""
    parts = [int(number) for number in numbers if number]
    short = [part % 100 if part in labels.PLAUSIBLE_YEARS else part for part in parts]
    return tuple(sorted(short))


def _forms_if_intact(text: str) -> set[Hashable]:
    """Find the rounded numbers and the dates that a spreadsheet could make of this ID.

    A number is given as a Decimal, and a date as its sorted numbers. Most IDs give an empty set.
    """
    if _LONG.fullmatch(text):
        # By the column's width, it is shown as anything from 1.2E+11 to 1.23457E+11.
        return {Decimal(f"{Decimal(text):.{decimals}e}") for decimals in range(1, 6)}
    if numbers := _TWO_NUMBERS.fullmatch(text) or _THREE_NUMBERS.fullmatch(text):
        return {_date_parts(numbers.groups())}
    if _WITH_MONTH.fullmatch(text.casefold()):  # such as SEPT2, which becomes 2-Sep
        return _forms_if_damaged(text)
    return set()


def _forms_if_damaged(text: str) -> set[Hashable]:
    """Read an ID as a rounded number or a date that a spreadsheet has made, if it looks like one.

    A number is given as a Decimal. A date is given as its sorted numbers, and again without each
    number that the spreadsheet may have added. Any other ID gives an empty set.
    """
    if is_rounded(text):
        return {_plain(text)}
    if date := _WITH_MONTH.fullmatch(text.casefold()):
        before, month, after = date.groups()
        return {_date_parts([before, _MONTHS.index(month) + 1, after])}
    date = _THREE_NUMBERS.fullmatch(text)
    if not date or not labels.year_of_date(text):
        return set()
    parts = list(map(int, date.groups()))
    if not any(part in labels.PLAUSIBLE_YEARS for part in parts):
        return set()
    forms: set[Hashable] = {_date_parts(parts)}
    for position, part in enumerate(parts):
        # A spreadsheet completes a date with this year, or with the first of the month.
        if part in labels.PLAUSIBLE_YEARS or part == 1:
            forms.add(_date_parts(parts[:position] + parts[position + 1 :]))
    return forms


def near_misses(unlisted: Collection[str], listed: Iterable[str]) -> dict[str, list[str]]:
    """Find, for each unlisted ID that has any, the listed IDs that differ from it only by damage.

    An intact ID is matched only with a damaged one: 3-12 is 12-Mar, but is not 12-3.
    """
    if not unlisted:
        return {}
    by_plain = _by_form(unlisted, lambda text: [_plain(text)])
    as_intact = _by_form(unlisted, _forms_if_intact)
    as_damaged = _by_form(unlisted, _forms_if_damaged)
    found: dict[str, list[str]] = {}
    for text in listed:
        misses = set(by_plain.get(_plain(text), ()))
        for form in _forms_if_intact(text):
            misses.update(as_damaged.get(form, ()))
        for form in _forms_if_damaged(text):
            misses.update(as_intact.get(form, ()))
        for miss in sorted(misses):
            found.setdefault(miss, []).append(text)
    return found


def separated_otherwise(unlisted: Collection[str], listed: Iterable[str]) -> dict[str, list[str]]:
    """Find, for each unlisted ID that has any, the listed IDs that differ only in separators.

    A-7 is like A_7 and A7, but 1-17 is not like 11-7.
    """
    if not unlisted:
        return {}
    by_pieces = _by_form(listed, lambda text: [_pieces(text)])
    found = {}
    for text in sorted(unlisted):
        if alike := by_pieces.get(_pieces(text)):
            found[text] = alike
    return found


def _pieces(text: str) -> tuple[str, ...]:
    """Split an ID into its words, numbers and signs, without the separators between them."""
    return tuple(_PIECE.findall(text.casefold()))


def _by_form(
    texts: Iterable[str], forms_of: Callable[[str], Iterable[Hashable]]
) -> dict[Hashable, list[str]]:
    """File each ID under every one of its forms."""
    found: dict[Hashable, list[str]] = {}
    for text in texts:
        for form in forms_of(text):
            found.setdefault(form, []).append(text)
    return found
