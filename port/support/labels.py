"""Labels of years and groups, as people spell them."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import combinations

MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "?", ".", "<na>", "nat"})
PLAUSIBLE_YEARS = range(1900, 2061)

_NUMBER = re.compile(r"'?(\d{1,9}|\d[,. \u00a0\u202f]\d{3})([.,]0+)?", re.ASCII)
_DECORATED_YEAR = re.compile(r"(?:by|ry|yr|y|brood|year|\W|_)*(\d{4})\W*", re.I)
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
    plain = "".join(c for c in unicodedata.normalize("NFKD", label) if not unicodedata.combining(c))
    if number := _NUMBER.fullmatch(plain):
        return re.sub(r"\D", "", number[1])
    # A mark between digits, and a closing sign, carry meaning: 1.1 is not 11, nor AD+ AD-.
    words = re.findall(r"\d+(?:\W\d+)*|[^\W\d_]+|[+-]$|[\u2640\u2642<>]", plain.casefold())
    if len(words) == 1:
        return _SEXES.get(words[0], words[0])
    return "".join(words[:1] + [_SHORT.get(word, word) for word in words[1:]]) or label


def is_sex(labels: Iterable[str]) -> bool:
    return {"female", "male"} <= set(map(spelling, labels))


def merged(
    labels: Iterable[str], same: Callable[[str], object] = spelling
) -> tuple[dict[str, str], list[str]]:
    """Each label's first spelling, and a phrase for each set that was merged."""
    sets: dict[object, list[str]] = {}
    for label in dict.fromkeys(labels):
        sets.setdefault(same(label), []).append(label)
    first = {label: each[0] for each in sets.values() for label in each}
    return first, [" and ".join(map(repr, each)) for each in sets.values() if len(each) > 1]


def lookalikes(labels: Iterable[str]) -> list[str]:
    """Pairs that may be one label, cut short or mistyped. Nothing in the file can settle it."""
    found = []
    for one, other in combinations(list(dict.fromkeys(labels))[:60], 2):
        a, b = sorted((spelling(one), spelling(other)), key=len)
        numbered = re.sub(r"\D", "", a) != re.sub(r"\D", "", b)
        typo = len(a) > 4 and a[:-1] != b[:-1] and SequenceMatcher(None, a, b).ratio() >= 0.8
        if not numbered and {a, b} != {"male", "female"} and (b.startswith(a) or typo):
            found.append(f"{one!r} and {other!r}")
    return found


def year_of_date(text: str) -> str | None:
    """The year of a date, as it is written there."""
    date = _DATE.fullmatch(text)
    return (date[1] or date[2]) if date else None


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
    if year(label) in PLAUSIBLE_YEARS:
        return "year"
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+(?:[ .-]+[^\W\d]+)*", "a", str(year(label))))


def unlike(labels: Iterable[str]) -> set[str]:
    """The labels whose form is not the usual one. Where some are years, that is the usual one."""
    distinct = set(filter(None, labels))
    forms = Counter(map(pattern, sorted(distinct)))
    usual = "year" if "year" in forms else max(forms, key=forms.__getitem__, default="")
    return {label for label in distinct if pattern(label) != usual}


def parents_years(texts: list[str]) -> tuple[list[int | str], list[str]]:
    """The brood year of each parent, and notes on how it was read."""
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
    if odd := unlike(map(str, found.values())):
        notes.append(
            f"Taken as a year, although unlike the others: "
            f"{', '.join(map(repr, sorted(odd)[:10]))}."
        )
    if sum(x in range(20_000, 60_000) for x in found.values()) > 3:
        notes.append(
            "The years look like a spreadsheet's numbers for dates. Give the years instead."
        )
    return [found[text] for text in texts], notes
