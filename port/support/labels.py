"""Labels of years and groups, as people spell them."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from functools import lru_cache

MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "?", ".", "<na>"})
PLAUSIBLE_YEARS = range(1900, 2061)
SEXES = ("female", "male")
ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")

_NUMBER = re.compile(r"'?(\d{1,9}|\d[,. \u00a0\u202f]\d{3})([.,]0+)?", re.ASCII)
_SHORT_YEAR = re.compile(r"'?(\d\d|[1-9])", re.ASCII)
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
_ACCENTS = re.compile("(?<=[a-z])[\u0300-\u036f]+")
_SPACE_OUTSIDE_NUMBERS = re.compile(r"(?<!\d) | (?![\d.])")  # so "1 2" stays apart from "12"
_DATE_NUMBERS = range(20_000, 60_000)  # how spreadsheets store the days from 1954 to 2064
_SEX_OF = {"f": "female", "m": "male", "\u2640": "female", "\u2642": "male", "fem": "female"}
_SEX_OF |= {"females": "female", "males": "male"}
_SHORT = {"cr": "creek", "ck": "creek", "crk": "creek", "riv": "river", "r": "river", "fk": "fork"}


def is_missing(text: str) -> bool:
    """Whether a cell is blank, or a usual mark for a missing value, such as NA."""
    return text.casefold() in MISSING or text == "NaT"  # of pandas; Nat is a natural origin


@lru_cache(maxsize=4096)
def spelling(label: str) -> str:
    """Reduce a label to a standard spelling, by which labels can be compared.

    Case, accents, spacing and usual short forms make no difference: "Bear Cr." is "bearcreek".
    """
    if number := _NUMBER.fullmatch(label):  # '2019, 2,019 and 2019.0 are all 2019
        return re.sub(r"\D", "", number[1])
    plain = _ACCENTS.sub("", unicodedata.normalize("NFKD", label.casefold()))
    pieces = _PIECE.findall(plain)
    if not pieces:
        return label
    first, *others = pieces
    if not others:
        return _SEX_OF.get(first, first)
    in_full = [first, *(_SHORT.get(piece, piece) for piece in others)]
    return _SPACE_OUTSIDE_NUMBERS.sub("", " ".join(in_full))


def has_both_sexes(labels: Collection[str]) -> bool:
    """Whether these distinct labels are few, and include one for female and one for male."""
    return len(labels) < 50 and set(SEXES) <= set(map(spelling, labels))


def is_whole(text: str) -> bool:
    """Whether text is a whole number, such as 12, 1,200 or 12.0."""
    return bool(_WHOLE.fullmatch(text))


def whole(text: str) -> int | None:
    """Read text as a whole number, such as 1,200 or 12.0, or give None if it is not one."""
    match = _WHOLE.fullmatch(text)
    return int(re.sub(r"\D", "", match[1])) if match else None


def is_calendar_year(text: str) -> bool:
    """Whether text names a plausible year, such as 2019, BY2019 or 2019-20."""
    match = _WITH_YEAR.fullmatch(text)
    return bool(match and int(match[1]) in PLAUSIBLE_YEARS)


def are_calendar_years(labels: Iterable[str]) -> bool:
    """Whether most of these labels are calendar years, leaving aside the missing ones."""
    found = [is_calendar_year(label) for label in labels if not is_missing(label)]
    return sum(found) > len(found) / 2


def merged(
    labels: Iterable[str], same: Callable[[str], object] = spelling
) -> tuple[dict[str, str], list[str]]:
    """Merge the labels for which ``same`` gives one value.

    Return a map from each label to the first of its set, and for each set of several a phrase such
    as "'F' and 'female'".
    """
    sets: dict[object, list[str]] = {}
    for label in dict.fromkeys(labels):
        sets.setdefault(same(label), []).append(label)
    first_of, phrases = {}, []
    for alike in sets.values():
        for label in alike:
            first_of[label] = alike[0]
        if len(alike) > 1:
            phrases.append(" and ".join(map(repr, alike)))
    return first_of, phrases


def with_century(text: str) -> str:
    """Write a short year, such as 19, '98 or a spreadsheet's 8 for 08, in four digits.

    Any other text stays as it is. So does a lone 0, which may be a code for an unknown year.
    """
    if not _SHORT_YEAR.fullmatch(text):
        return text
    digits = text.lstrip("'").zfill(2)
    return f"20{digits}" if int(f"20{digits}") in PLAUSIBLE_YEARS else f"19{digits}"


def year_of_date(text: str) -> str | None:
    """Take the year from a date, as it is written there, or give None if the text is no date."""
    date = _DATE.fullmatch(text)
    if not date:
        return None
    leading_year, trailing_year = date.groups()
    return leading_year if leading_year else trailing_year


def year_if_date(text: str) -> str:
    """Return the year of a date as it is written there, and any other text as it is."""
    found = year_of_date(text)
    return text if found is None else found


def full_year_if_date(text: str) -> str:
    """Return the year of a date in four digits, and any other text as it is."""
    found = year_of_date(text)
    return text if found is None else with_century(found)


def are_dates(labels: Iterable[str]) -> bool:
    """Whether most of these labels are dates, leaving aside the missing ones."""
    found = [bool(year_of_date(label)) for label in labels if not is_missing(label)]
    return sum(found) > len(found) / 2


@lru_cache(maxsize=4096)
def year(text: str) -> int | str:
    """Read a year as a number, such as 2013 from 2,013 or 2013.0. Other labels stay text."""
    match = _NUMBER.fullmatch(text)
    return int(re.sub(r"\D", "", match[1])) if match else text


def year_spelling(text: str) -> object:
    """Reduce a year to a standard spelling, so that 2019, BY2019 and 2019* compare equal."""
    decorated = _DECORATED_YEAR.fullmatch(text)
    return decorated[1] if decorated else spelling(text)


@lru_cache(maxsize=4096)
def pattern(label: str) -> str:
    """Give the form of a label: "year", or the label with a for words and 9 for digits.

    "Bear Creek 12" has the form "a 9".
    """
    if _is_year(label):
        return "year"
    without_words = re.sub(r"[^\W\d]+(?:[ .-]+[^\W\d]+)*", "a", str(year(label)))
    return re.sub(r"\d+", "9", without_words)


def undecorated_year(label: str) -> int | str:
    """Read a label such as BY2019 or 2019* as the number 2019. Other labels stay text."""
    return year(str(year_spelling(label)))


@lru_cache(maxsize=4096)
def _is_year(label: str) -> bool:
    """Whether a label is one plausible year, such as 2019 or BY2019. 2019-20 is not."""
    return undecorated_year(label) in PLAUSIBLE_YEARS


def unlike(labels: Iterable[str]) -> set[str]:
    """Find the labels of an odd form, such as "Total" among years. Blanks are not odd.

    If any label is a year, all that are not years are odd. Otherwise the commonest form is usual.
    """
    distinct = {label for label in labels if label}
    if not distinct:
        return set()
    forms = Counter(map(pattern, sorted(distinct)))
    usual = "year" if "year" in forms else max(forms, key=lambda form: forms[form])
    return {label for label in distinct if pattern(label) != usual}


def _merged_years(texts: Collection[str]) -> tuple[dict[str, str], list[str]]:
    """Merge the spellings of each year, such as 2019, BY2019 and 19.

    Return a map from each text, as `year` reads it, to the spelling that stands for it, and a
    phrase that lists each merged set. A spelling that has the century is preferred.
    """
    in_four_digits = [text for text in texts if _is_year(text)]
    others = [text for text in texts if not _is_year(text)]
    by_last_digits = {str(undecorated_year(text))[-2:]: text for text in in_four_digits}

    def in_full(text: str) -> object:
        last_digits = text.lstrip("'").zfill(2)
        return year_spelling(by_last_digits.get(last_digits, text))

    return merged([str(year(text)) for text in in_four_digits + others], in_full)


def parents_years(texts: list[str]) -> tuple[dict[str, int | str], list[str]]:
    """Find the brood year that each text stands for, with notes on how the texts were read."""
    notes = []
    undated = {text: year_if_date(text) for text in dict.fromkeys(texts)}
    dates = [text for text in undated if undated[text] != text]
    if dates:
        notes.append(
            f"Dates such as {dates[0]} were read as their calendar year. If spawning runs over "
            "New Year, give a column of brood years."
        )
    first_of, phrases = _merged_years(undated.values())
    notes += [f"The years {phrase} were read as one." for phrase in phrases]
    years = {}
    for text, label in undated.items():
        chosen_spelling = first_of[str(year(label))]
        years[text] = year(chosen_spelling)
    like_date_numbers = sum(found in _DATE_NUMBERS for found in years.values())
    if like_date_numbers > 3:
        notes.append(
            "The years look like a spreadsheet's numbers for dates. Give the years instead."
        )
    return years, notes
