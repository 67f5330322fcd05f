"""A table with one row per parent, as families. It meets the safeguards that a file does."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

import numpy as np

from port import limits
from port.errors import InputError
from port.rlang.conditions import warning
from port.rlang.random import Rng
from port.rlang.vectors import length
from port.study._families import FamilyEstimate, from_families
from port.study._inputs import COUNT
from port.study._jackknife import Families
from port.support import labels, names, safeguards


def _header(parents: Any, role: str, name: str | None) -> Any:
    """The header ``name``; without one, the header that means ``role``, if there is one."""
    if not hasattr(parents, "keys"):
        raise InputError("parents must be a DataFrame or a dict of columns")
    headers = list(parents.keys())
    wanted = names.headers(role) if name is None else (names.key(str(name)),)
    keys = [names.key(str(header)) for header in headers]
    if name is None and not set(wanted) & set(keys):
        wanted = names.LAST_RESORT.get(role, ())
    if role == "id":
        wanted = tuple(key for key in wanted if key in keys)[:1]
    found = (
        [name]
        if name in headers
        else [h for h, key in zip(headers, keys, strict=True) if key in wanted]
    )
    if len(found) > 1 and role != "id":
        raise InputError(f"{role} could be any of the columns {found}: name one with {role}=")
    if not found and (name is not None or role in ("origin", "offspring")):
        raise InputError(
            f"parents has no column {name or role!r}: name one of {headers} as {role}="
        )
    return found[0] if found else None


def _texts(column: Any) -> list[str]:
    return [
        str(x).strip().removesuffix(".0") for x in np.atleast_1d(np.asarray(column, dtype=object))
    ]


def _find_years(others: dict[Any, list[str]], notes: list[str]) -> Any:
    """The header of a column of years under an unusual name."""
    likeness = {header: safeguards.like_years(str(header), x) for header, x in others.items()}
    sure = [header for header, found in likeness.items() if found == "surely"]
    if len(sure) == 1:
        notes.append(f"Column {sure[0]!r} was taken as the parents' brood year.")
        return sure[0]
    if possible := [header for header, found in likeness.items() if found]:
        raise InputError(
            f"column {possible[0]!r} looks like years, and merging years misleads. Give "
            f"year={possible[0]!r}, or drop it if it is not the brood year"
        )
    return None


def _years(column: Any, notes: list[str]) -> list[Any]:
    """Numbers stay as they are, and other labels are read as those of a file are."""
    years = np.atleast_1d(np.asarray(column, dtype=object)).tolist()
    texts = {year: str(year).strip() for year in dict.fromkeys(years)}
    if any(map(labels.is_missing, texts.values())):
        return years
    read, said = labels.parents_years(list(texts.values()))
    notes += said
    meaning = dict(zip(texts, read, strict=True))
    return [meaning[year] for year in years] if said else years


def _refuse_other_than_parents(
    others: dict[Any, list[str]], identifier: Any, cells: list[int], sizes: list[float]
) -> None:
    if identifier is not None and len(set(cells)) < len(cells):
        seen: dict[tuple[int, str], int] = {}
        for row, (cell, text) in enumerate(zip(cells, others[identifier], strict=True), 1):
            if seen.setdefault((cell // 2, text), row) != row and not labels.is_missing(text):
                raise InputError(
                    f"{identifier} {text!r} in row {row} is a duplicate of row "
                    f"{seen[cell // 2, text]}"
                )
        return
    for header, column in others.items():
        if (
            header != identifier
            and safeguards.like_parent_counts(str(header), column, cells, sizes)[0]
        ):
            raise InputError(
                f"column {header!r} looks like numbers of parents, so a row may not be one parent. "
                "tables.estimate reads such tables; drop the column if each row is one parent"
            )


def _cells(origins: Any, years: Any) -> tuple[list[Any], np.ndarray[Any, Any]]:
    """The years, and each parent's cell: twice the index of its year, plus 1 if hatchery."""
    origins, years = (np.atleast_1d(np.asarray(x, dtype=object)).tolist() for x in (origins, years))
    is_hatchery = {label: names.is_hatchery(label) for label in dict.fromkeys(origins)}
    for label, known in is_hatchery.items():
        if known is None:
            row = list(map(str, origins)).index(str(label)) + 1
            raise InputError(f"origin in row {row} {names.ORIGIN_RULE}, but is {label!r}")
    found = list(dict.fromkeys(years))
    for label in found:
        if labels.is_missing(str(label).strip()):
            raise InputError(
                f"year in row {list(map(str, years)).index(str(label)) + 1} is missing"
            )
    limits.YEARS.check(len(found), "the number of years")
    found.sort(key=lambda label: (isinstance(label, str), label))
    index = {label: 2 * position for position, label in enumerate(found)}
    return found, np.array([index[y] for y in years]) + [is_hatchery[o] for o in origins]


def families_of(
    parents: Any, origin: str | None, offspring: str | None, year: str | None
) -> tuple[list[Any], Families, list[str]]:
    """The years' labels, the families, and notes on what may make the estimate wrong."""
    roles = {"offspring": offspring, "year": year, "origin": origin}
    used = {role: _header(parents, role, name) for role, name in roles.items()}
    sizes = COUNT.many(offspring or "offspring", parents[used["offspring"]])
    if any(length(parents[header]) != sizes.size for header in used.values() if header is not None):
        raise InputError("the columns of parents must all have the same length")
    is_new, notes = not isinstance(parents, safeguards.Checked), list[str]()
    others = {
        h: _texts(x)
        for h, x in parents.items()
        if h not in used.values() and length(x) == sizes.size
    }
    if used["year"] is None:
        used["year"] = _find_years(others, notes)
        others.pop(used["year"], None)
    years = [1] * sizes.size if used["year"] is None else parents[used["year"]]
    found, cell = _cells(parents[used["origin"]], _years(years, notes) if is_new else years)
    if is_new:
        identifier = _header(others, "id", None)
        _refuse_other_than_parents(others, identifier, cell.tolist(), sizes.tolist())
        pooled = safeguards.pooled_groups({str(h): x for h, x in others.items()}, cell.tolist())
        notes += [
            re.sub(r" \(--\w+\)", "", note).replace("say that it does not matter", "drop it")
            for note in pooled
        ]
        notes += safeguards.implausible(sizes.tolist(), range(1, sizes.size + 1))
    distinct, size = np.unique(sizes, return_inverse=True)
    kinds, counts = np.unique(cell * distinct.size + size, return_counts=True)
    cell, size = np.divmod(kinds, distinct.size)
    return found, Families(cell // 2, cell % 2, distinct[size], counts.astype(np.float64)), notes


def estimate_rrs_from_parents(
    parents: Any,
    level: float = 0.95,
    *,
    origin: str | None = None,
    offspring: str | None = None,
    year: str | None = None,
    nsim: int = 0,
    rng: Rng = None,
) -> FamilyEstimate:
    """`estimate_rrs` from one row per parent, with intervals and tests that allow for family size.

    Parameters
    ----------
    parents : pandas.DataFrame or dict of columns
        Every genotyped spawner of one sex, including those with no offspring.
    origin, offspring, year : str, optional
        Column names, if they are not the usual ones (docs/files.md). A table with no year column
        is one year.
    level, nsim, rng
        As in `estimate_rrs`.

    Returns
    -------
    FamilyEstimate

    References
    ----------
    Hinrichsen (2014), "RRS2E", equations 1 to 7. Kalinowski and Taper (2005), for the profile
    interval. Welch (1951), for the test across years.

    Examples
    --------
    >>> parents = {"origin": ["wild"] * 4 + ["hatchery"] * 4, "n": [0, 0, 1, 11, 0, 1, 2, 3]}
    >>> fit = estimate_rrs_from_parents(parents)
    >>> round(fit.rrs, 2), round(fit.se, 2), round(fit.family_se, 2), fit.family_size_matters
    (0.5, 0.5, 1.9, True)
    """
    labels, families, doubts = families_of(parents, origin, offspring, year)
    if doubts and hasattr(parents, "itertuples"):  # a DataFrame is read as a file is
        warning(" ".join(doubts))
    fit = from_families(labels, families, level, nsim, rng)
    return replace(fit, notes=(*doubts, *fit.notes))
