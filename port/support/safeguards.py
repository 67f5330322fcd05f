"""Signs that a table of fish is not what it is taken for. Files and DataFrames share them.

A column is a list of text. ``cells`` gives each row's year, origin and group.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, Literal

from port.support import labels, names

MOST_GROUPS = 12
FEWEST_FOR_A_ZERO = 8  # parents

_YEAR_WORDS = "year years yr brood cohort season by ry jahr annee ano anno ar vuosi rok"
_COUNT_WORDS = """parent parents spawner spawners adults fish female male dams sires
count counts freq frequency number num no n total individuals candidates
escapement weight cases s"""
_OTHER_WORDS = """id tag length age mates loci offspring progeny eggs tray well sample day g kg lb
code mm"""
_GROUP_WORDS = "sex gender stream creek river site reach population pop basin group age run stock"


class Checked(dict[str, list[Any]]):
    """Columns that have met these safeguards already, as those from a file have."""


def _has_word(header: str, words: str) -> bool:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
    found = {labels.spelling(word) for word in re.findall(r"[^\W\d_]+", spaced)}
    return not found.isdisjoint(words.split())


def _present(column: Iterable[str]) -> set[str]:
    return {text for text in set(column) if not labels.is_missing(text)}


def like_years(header: str, column: Sequence[str]) -> Literal["surely", "maybe", ""]:
    """Whether a column seems to tell several years apart."""
    values = _present(column)
    named = _has_word(header, _YEAR_WORDS) or "year" in header.casefold()
    dated = {labels.year_of_date(text) for text in values}
    if None not in dated:
        return "maybe" if len(dated) > 1 else ""
    found = [
        re.fullmatch(r"\D{0,12}(\d{4})(\.0+|[-/\u2013]\d\d(\d\d)?)?\D{0,3}", text)
        for text in values
    ]
    years = [int(x[1]) for x in found if x and int(x[1]) in labels.PLAUSIBLE_YEARS]
    if len(set(years)) > 1 and len(years) >= 0.6 * len(values):
        if named:
            return "surely"
        return "maybe" if len(values) <= len(column) / 2 and max(years) - min(years) <= 60 else ""
    is_age = _has_word(header, "age old sea ocean salt")
    return (
        "maybe"
        if named and not is_age and 1 < len(values) <= 60 and len(values) < len(column)
        else ""
    )


def like_parent_counts(
    header: str, column: Sequence[str], cells: Sequence[Hashable], offspring: Sequence[Any]
) -> tuple[Literal["spawners", "frequency", "unknown", ""], bool]:
    """Whether a column says how many parents each row stands for, and whether its header says so.

    "spawners": a row holds the totals of a year and origin. "frequency": it says how many parents
    had that number of offspring.
    """
    values = [labels.year(text) for text in column if not labels.is_missing(text)]
    counts = [value for value in values if isinstance(value, int)]
    if len(counts) < max(len(values), len(column) / 2) or set(counts) <= {0, 1}:
        return "", False
    named = _has_word(header, _COUNT_WORDS) and not _has_word(header, _OTHER_WORDS)
    sizes: dict[Hashable, list[Any]] = {}
    for cell, size in zip(cells, offspring, strict=True):
        sizes.setdefault(cell, []).append(size)
    if len(sizes) == len(cells):
        return "spawners", named
    numbering = counts == list(range(counts[0], counts[0] + len(counts)))
    if numbering or _has_word(header, _OTHER_WORDS):
        return "", False
    each_once = all(len(set(x)) == len(x) for x in sizes.values())
    if each_once and all(min(x) <= 1 for x in sizes.values()):
        in_order = all(
            len(x) > 2 and x in (sorted(x), sorted(x, reverse=True)) for x in sizes.values()
        )
        if named or in_order:
            return "frequency", named and not _has_word(header, "weight")
    like_ids = len(set(counts)) == len(counts) and (
        len(counts) > 40 or all(a < b for a, b in pairwise(counts))
    )
    return ("unknown" if named and not like_ids and not _has_word(header, "weight") else ""), False


def pooled_groups(columns: Mapping[str, Sequence[str]], cells: Sequence[Hashable]) -> list[str]:
    """A note for each column that splits into a few groups what is being pooled."""
    notes, seen = [], set()
    for header, column in columns.items():
        values = _present(column)
        if not 1 < len(values) <= 3 * MOST_GROUPS or any(map(labels.year_of_date, values)):
            continue
        rows = [
            (cell, labels.spelling(x)) for cell, x in zip(cells, column, strict=True) if x in values
        ]
        groups = list(dict.fromkeys(group for _, group in rows))
        named = _has_word(header, _GROUP_WORDS) or "sex" in header.casefold()
        numeric = all(re.fullmatch(r"[\d.,+-]+", value) for value in values)
        few = len(groups) <= (3 if numeric and not named else MOST_GROUPS)
        filled = named or (len(rows) >= 0.8 * len(column) and len(rows) >= 2 * len(groups))
        split = tuple(groups.index(group) for _, group in rows)
        if not few or not filled or len(set(rows)) == len(dict(rows)) or split in seen:
            continue
        seen.add(split)
        if labels.is_sex(values) or "sex" in header.casefold():
            notes.append(
                f"Both sexes are pooled (column {header!r}), so an offspring of two sampled "
                f"parents counts twice and the intervals are too narrow. Split by that column "
                f"(--by)."
            )
        else:
            shown = ", ".join(
                map(repr, list(dict.fromkeys(labels.merged(sorted(values))[0].values()))[:4])
            )
            notes.append(
                f"Column {header!r} splits the fish into {len(groups)} groups, such as {shown}, "
                f"which are pooled. That misleads if they differ in success and in hatchery "
                f"share. Split by that column (--by), or say that it does not matter (--ignore)."
            )
    return notes


def implausible(offspring: Sequence[float], rows: Sequence[int]) -> list[str]:
    """Notes on parents' counts of offspring. ``rows`` are their numbers."""
    notes, times = [], Counter(offspring)
    if len(offspring) >= FEWEST_FOR_A_ZERO and 0 not in times:
        notes.append(
            "No parent has 0 offspring. If those without any were left out, as in a plain count "
            "of a pedigree, the estimate is wrong. 'salmon-port tally' keeps them."
        )
    *_, second, top = [0, *sorted(times)]
    is_code = top >= 99 and set(f"{top:.0f}") == {"9"} and top > 2 * second
    if second and (is_code or (top > 10 * second + 10 and times[top] <= 3)):
        where = ", ".join(
            [str(row) for row, x in zip(rows, offspring, strict=True) if x == top][:10]
        )
        notes.append(
            f"The count of {top:.0f} offspring in row {where} is far beyond the rest, which reach "
            f"{second:.0f}. If it is a slip, or a code for a missing value, the estimate is wrong."
        )
    return notes


def is_pedigree(headers: Iterable[str], offspring: Sequence[str] = ()) -> bool:
    """Whether these are the headers of assignments, with ``offspring`` identifiers, not counts."""
    keys = set(map(names.key, headers))
    has_parents = not keys.isdisjoint((*names.HEADERS["mother"], *names.HEADERS["father"]))
    are_counts = len(offspring) > 0 and all(x.isdigit() for x in _present(offspring))
    return has_parents and not (
        are_counts and (len(offspring) < 6 or len(set(offspring)) < len(offspring))
    )
