"""Labels of years and groups, as people spell them."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from functools import lru_cache

MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "?", ".", "<na>", "nat"})
PLAUSIBLE_YEARS = range(1900, 2061)
SEXES = ("female", "male")
ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")

_NUMBER = re.compile(r"'?(\d{1,9}|\d[,. \u00a0\u202f]\d{3})([.,]0+)?", re.ASCII)
_DECORATED_YEAR = re.compile(r"(?:by|ry|yr|y|brood|year|\W|_)*(\d{4})\W*", re.I)
_WITH_YEAR = re.compile(r"\D{0,12}(\d{4})(\.0+|[-/\u2013]\d\d(\d\d)?)?\D{0,3}")
_WHOLE = re.compile(r"(\d{1,3}([,. \u00a0\u202f]\d{3})+|\d{1,15})([.,]0+)?", re.ASCII)
# A number, a word, or a sign. Spaces, stops and a hyphen between letters only part them.
_PIECE = re.compile(r"\d*\.?\d+|[^\W\d_]+|(?<![^\W\d])-|-(?![^\W\d])|[^\w\s.,'\u2019-]")
_PART = r"(?:\d{1,2}|[a-z]{3,9}\.?)"
_DATE = re.compile(
    rf"(?:(\d{{4}})[-/.]{_PART}[-/.]\d\d?"
    rf"|{_PART}[-/. ]{_PART},?[-/. ](\d{{4}}|\d\d))(?:[ T]\d\d?:.*)?",
    re.I,
)
_SEXES = {"f": "female", "m": "male", "\u2640": "female", "\u2642": "male", "fem": "female"}
_SEXES |= {"females": "female", "males": "male"}
_SHORT = {"cr": "creek", "ck": "creek", "crk": "creek", "riv": "river", "r": "river", "fk": "fork"}


def is_missing(text: str) -> bool:
    return text.casefold() in MISSING


@lru_cache(maxsize=4096)
def spelling(label: str) -> str:
    """What labels share if they differ only in case, accents, spacing or a usual short form."""
    if number := _NUMBER.fullmatch(label):
        return re.sub(r"\D", "", number[1])
    plain = re.sub(
        "(?<=[a-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFKD", label.casefold())
    )
    pieces = _PIECE.findall(plain)
    if len(pieces) == 1:
        return _SEXES.get(pieces[0], pieces[0])
    spaced = " ".join(pieces[:1] + [_SHORT.get(piece, piece) for piece in pieces[1:]])
    return re.sub(r"(?<!\d) | (?![\d.])", "", spaced) or label


def has_both_sexes(labels: Collection[str]) -> bool:
    return len(labels) < 50 and set(SEXES) <= set(map(spelling, labels))


def is_whole(text: str) -> bool:
    return bool(_WHOLE.fullmatch(text))


def whole(text: str) -> int | None:
    """The whole number that ``text`` is, if it is one."""
    match = _WHOLE.fullmatch(text)
    return int(re.sub(r"\D", "", match[1])) if match else None


def is_calendar_year(text: str) -> bool:
    """Whether it is such as 2019, BY2019 or 2019-20."""
    match = _WITH_YEAR.fullmatch(text)
    return bool(match and int(match[1]) in PLAUSIBLE_YEARS)


def are_calendar_years(labels: Iterable[str]) -> bool:
    """Whether most of these labels are."""
    found = [is_calendar_year(label) for label in labels if not is_missing(label)]
    return sum(found) > len(found) / 2


def merged(
    labels: Iterable[str], same: Callable[[str], object] = spelling
) -> tuple[dict[str, str], list[str]]:
    """Each label's first spelling, and a phrase for each set that was merged."""
    sets: dict[object, list[str]] = {}
    for label in dict.fromkeys(labels):
        sets.setdefault(same(label), []).append(label)
    first = {label: each[0] for each in sets.values() for label in each}
    return first, [" and ".join(map(repr, each)) for each in sets.values() if len(each) > 1]


def year_of_date(text: str, full: bool = False) -> str | None:
    """The year of a date, as it is written there, or with ``full`` in four digits."""
    if not (date := _DATE.fullmatch(text)):
        return None
    found = date[1] or date[2]
    return f"20{found}" if full and len(found) == 2 else found


@lru_cache(maxsize=4096)
def year(text: str) -> int | str:
    """2013, however a spreadsheet has formatted it; other labels stay text."""
    match = _NUMBER.fullmatch(text)
    return int(re.sub(r"\D", "", match[1])) if match else text


def same_year(text: str) -> object:
    """What 2019, BY2019 and 2019* share."""
    decorated = _DECORATED_YEAR.fullmatch(text)
    return decorated[1] if decorated else spelling(text)


@lru_cache(maxsize=4096)
def pattern(label: str) -> str:
    """The form of a label: "year", or its runs of letters and digits as a and 9."""
    if year(str(same_year(label))) in PLAUSIBLE_YEARS:
        return "year"
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+(?:[ .-]+[^\W\d]+)*", "a", str(year(label))))


def unlike(labels: Iterable[str]) -> set[str]:
    """The labels whose form is not the usual one. Where some are years, that is the usual one."""
    distinct = set(filter(None, labels))
    forms = Counter(map(pattern, sorted(distinct)))
    usual = "year" if "year" in forms else max(forms, key=forms.__getitem__, default="")
    return {label for label in distinct if pattern(label) != usual}


def parents_years(texts: list[str]) -> tuple[dict[str, int | str], list[str]]:
    """The brood year that each text stands for, and notes on how it was read."""
    notes, distinct = [], list(dict.fromkeys(texts))
    plain = {text: year_of_date(text) or text for text in distinct}
    if dates := [text for text in distinct if plain[text] != text]:
        notes.append(
            f"Dates such as {dates[0]} were read as their calendar year. If spawning runs over "
            "New Year, give a column of brood years."
        )
    full = {str(year(x))[2:]: x for x in plain.values() if pattern(x) == "year"}
    ordered = sorted(plain.values(), key=lambda text: pattern(text) != "year")
    first, sets = merged(
        (str(year(x)) for x in ordered), lambda x: same_year(full.get(x.lstrip("'").zfill(2), x))
    )
    notes += [f"The years {each} were read as one." for each in sets]
    found = {text: year(first[str(year(plain[text]))]) for text in distinct}
    if sum(x in range(20_000, 60_000) for x in found.values()) > 3:
        notes.append(
            "The years look like a spreadsheet's numbers for dates. Give the years instead."
        )
    return found, notes
