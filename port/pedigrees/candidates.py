"""The list of candidate parents, with one row for each fish and year."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from port.errors import TableError
from port.files import ambiguous_headers, roles, selection
from port.files.body import Body
from port.files.column import Column, combinations, zipped
from port.files.faults import refuse
from port.files.formats.sources import Source
from port.files.header import find_header
from port.files.options import Condition, Options
from port.files.shapes import CANDIDATES
from port.pedigrees import ids
from port.pedigrees.programs import drop_missing_advice
from port.rlang.vectors import Mask
from port.support import labels, names
from port.support.messages import option
from port.support.notes import warning
from port.support.text import listing, plural

ROUNDED = (
    "a spreadsheet has rounded these long IDs, so that different fish have the same one. Take the "
    "IDs from the original file again, and keep that column as text"
)


@dataclass
class Candidates:
    """The list of fish that could be parents. ``body`` has the rows that get a count."""

    body: Body
    listed: dict[str, str]  # every ID in the file, by each way to write it
    years: dict[str, list[str]]  # of each fish, with the years that ``where`` leaves out
    of_both_sexes: set[str]  # the fish whose rows of one year differ in sex
    merged: int  # how many rows repeated a fish

    def as_listed(self, years: Column) -> Column:
        """Write these years as the list does. One that it lacks is matched without its century."""
        listed = dict.fromkeys(year for of_fish in self.years.values() for year in of_fish)
        by_ending = {_ending(year): year for year in listed}

        def respelt(year: str) -> str:
            return year if year in listed else by_ending.get(_ending(year), year)

        return years.map(respelt)


def _ending(year: str) -> int | str:
    """Return a year without its century, such as 19 for "2019", "19" or "by19".

    ``year`` is in lower case. A label of any other form is returned as it is.
    """
    found = re.fullmatch(r"(?:by|ry|yr?|brood|year)*(?P<number>\d\d?|\d{4})", year)
    return int(found["number"]) % 100 if found else year


def years_of(column: Column) -> Column:
    """Put a column of years into one spelling, with "" for none."""
    written = [text for text in column.values if not labels.is_missing(text)]
    year_of, _notes = labels.parents_years(written)
    spelling_of = {text: str(labels.year_spelling(str(year))) for text, year in year_of.items()}
    return column.map(lambda text: spelling_of.get(text, ""))


def year_column(body: Body) -> Column:
    """Return each row's year as `years_of` spells it, or "" if the list has no years."""
    if "year" not in body.index:
        return Column.filled("", len(body))
    return years_of(body.column("year"))


def _sex_index(body: Body) -> int | None:
    """Find the first column whose header is Sex."""
    keys = [names.key(cell) for cell in body.header.cells]
    return keys.index("sex") if "sex" in keys else None


def sex_column(body: Body) -> Column:
    """Return each row's sex as "female", "male", or "" if it is not known."""
    index = _sex_index(body)
    if index is None:
        return Column.filled("", len(body))
    spelt = body.columns[index].map(labels.spelling)
    return spelt.map(lambda sex: sex if sex in labels.SEXES else "")


def origin(options: Options, label: str) -> str:
    """Read a label as "hatchery" or "wild". Another stays as written, and a missing one is ""."""
    if labels.is_missing(label):
        return ""
    known = selection.origin_of(label, options)
    return str(label) if known is None else known


def _count_held(column: Column, sought: set[str]) -> int:
    """Count the ``sought`` IDs that a column holds, either as it stores or as it shows them."""
    written = (*column.values, *map(ids.as_shown, column.values))
    return len(sought & {text.removesuffix(".0") for text in written})


def _find_ids(body: Body, parents: Collection[str]) -> int:
    """Give the index of the list's column of IDs: the one that holds the most ``parents``.

    Other columns are tried only if those headed as IDs hold none.
    """
    sought = {text.removesuffix(".0") for text in parents}  # 1002.0 is the ID 1002
    held = [_count_held(column, sought) for column in body.columns]
    headed_as_ids = [
        index
        for index, cell in enumerate(body.header.cells)
        if names.key(cell) in names.HEADERS["id"]
    ]
    # Numbers match by chance, so any other column must hold most of the parents, and have mostly
    # distinct values.
    holding_most = [
        index
        for index, column in enumerate(body.columns)
        if held[index] > len(sought) / 2 and len(column.values) > len(body) / 2
    ]
    if holding_most and not any(held[index] for index in headed_as_ids):
        possible = holding_most
    else:
        possible = headed_as_ids
    if not possible:
        raise TableError(
            body.header.place + f": no column holds the pedigree's parents. {body.header.listing}. "
            "Name the column of IDs with " + option("columns", ..., key="id")
        )
    best_headed = body.index.get("id")  # which wins a tie
    return max(possible, key=lambda index: (held[index], index == best_headed))


def _settle_roles(body: Body, parents: Collection[str], options: Options) -> Body:
    """Return the list with the role of each column settled.

    Unless the user named it, the column of IDs is the one that holds the pedigree's ``parents``.
    The year of return is used where the list's brood year is the parents' own year of birth.
    """
    body = roles.settle(body, options)
    if "id" not in options.columns:
        body = body.with_roles({**body.index, "id": _find_ids(body, parents)})
    year = ambiguous_headers.find_year_of_return(body, options)
    return body if year is None else body.with_roles({**body.index, "year": year})


def _ways_to_write(id_column: Column) -> dict[str, str]:
    """Map each way to write an ID (as stored, as shown, or without .0) to the ID as shown."""
    cells = [cell for cell in id_column.values if not labels.is_missing(cell)]
    shown = [str(ids.as_shown(cell)) for cell in cells]
    listed = dict(zip(cells, shown, strict=True))
    listed |= {text: text for text in shown}
    listed |= {whole: listed[cell] for cell, whole in ids.whole_numbers(cells).items()}
    return listed


def _differing(fish: Column, column: Column) -> Mask:
    """Mark the rows of the fish that have two values in this column. "" is no value."""
    rows = combinations(fish, column).first_rows()  # one for each value of each fish
    rows = rows[column.where(bool)[rows]]
    values_per_fish = np.bincount(fish.codes[rows], minlength=len(fish.values))
    return (values_per_fish > 1)[fish.codes]


def _refuse_unclear_repeats(body: Body, years: Column, is_repeated: Mask) -> None:
    """Stop where the rows of one ID may be of different fish, or of different years."""
    faults = []
    is_rounded = is_repeated & body.column("id").where(ids.is_rounded)
    if is_rounded.any():
        faults.append(body.fault(is_rounded, body.index["id"], ROUNDED))
    lacks_year = is_repeated & years.equals("")
    if "year" in body.index and lacks_year.any():
        problem = "the year is missing, and the same fish has another row"
        remedy = "If the fish spawned again, fill in the year. " + drop_missing_advice("such rows")
        faults.append(body.fault(lacks_year, body.index["year"], problem, remedy))
    refuse(faults)


def _settle_two_origins(body: Body, years: Column, options: Options, drop_conflicts: bool) -> None:
    """Stop if the rows of a fish in one year differ in origin, or leave them out if asked."""
    fish = body.column("id")
    origins = body.column("origin").map(partial(origin, options)).map(options.spelling)
    rows = _differing(combinations(fish, years), origins)
    if not rows.any():
        return
    problem = f"the rows of one fish differ in origin: {ids.quoted(fish.take(rows).values)}"
    if not drop_conflicts:
        remedy = (
            "If different fish share IDs, give each its own, in both files. Otherwise, correct the "
            "origins, or leave out such fish with " + option("drop_conflicts", True)
        )
        refuse([body.fault(rows, body.index["origin"], problem, remedy)])
    warning(body.place(body.numbers[rows]) + f": {problem}. These rows were left out.")
    body.leave_out(rows, "of fish with two origins")


def _check_repeats(body: Body, options: Options, drop_conflicts: bool) -> None:
    """Make sure that the rows of one ID in one year can be taken as one fish."""
    is_repeated = body.column("id").times() > 1
    if not is_repeated.any():
        return
    years = year_column(body)
    _refuse_unclear_repeats(body, years, is_repeated)
    if "origin" in body.index:
        _settle_two_origins(body, years, options, drop_conflicts)


def _rows_of(body: Body, fish_and_years: set[tuple[str, str]]) -> Mask:
    """Mark the rows that have one of these pairs of an ID and a year."""
    if not fish_and_years:  # as is usual, which spares a long list the search
        return np.zeros(len(body), bool)
    return zipped(body.column("id"), year_column(body)).where(lambda pair: pair in fish_and_years)


def _leave_out_both_sexes(body: Body, of_both_sexes: set[tuple[str, str]]) -> None:
    """Leave out a fish in the year in which it is listed as both female and male, with a note."""
    fish, rows = body.column("id"), _rows_of(body, of_both_sexes)
    if rows.any():
        warning(
            body.place(body.numbers[rows]) + ": the same fish is female in one row and male in "
            f"another: {ids.quoted(fish.take(rows).values)}. These rows were left out."
        )
        body.leave_out(rows, "of fish with two sexes")


def _first_values(column: Column, fish: Column, is_written: Mask) -> Column:
    """Give every row of a fish the first value that is written in any of its rows."""
    order = np.lexsort((~is_written, fish.codes))  # by fish, and in each the written rows first
    row_of_fish = order[fish.take(order).first_rows()]
    return column.take(row_of_fish[fish.codes])


def _note_merged(body: Body, fish: Column, differing: list[str]) -> None:
    """Say which fish have several rows, and in which columns, by header, those differ."""
    is_repeated = fish.times() > 1
    count = plural(len(fish.take(is_repeated).values), "fish is", "fish are")
    when = " in a year" if "year" in body.index else ""
    which = ids.quoted(body.column("id").take(is_repeated).values)
    note = (
        f"{body.name}: {count} listed more than once{when}: {which}. "
        "Each was counted as one parent."
    )
    if differing:
        headers = listing([repr(header) for header in differing])
        note += f" Where the rows differ, in {headers}, the first value was kept."
    warning(note)


def _merge_repeats(body: Body) -> int:
    """Make one row of those of a fish in one year, and return how many rows that removes."""
    fish = combinations(body.column("id"), year_column(body))
    if fish.is_distinct:
        return 0
    differing = []
    for index, column in enumerate(body.columns):
        written = column.map(lambda text: "" if labels.is_missing(text) else str(text))
        if _differing(fish, written).any():
            differing.append(body.title(index))
        body.columns[index] = _first_values(column, fish, written.where(bool))
    _note_merged(body, fish, differing)
    is_repeat = np.ones(len(body), bool)
    is_repeat[fish.first_rows()] = False
    body.leave_out(is_repeat, "repeating a fish")
    return int(is_repeat.sum())


def _split_where(body: Body, options: Options) -> tuple[list[Condition], list[Condition]]:
    """Split ``where`` into the conditions on year or sex, and the others."""
    year_and_sex = (body.index.get("year"), _sex_index(body))
    on_year_or_sex, on_others = [], []
    for condition in options.where:
        if body.find(condition.column, "where") in year_and_sex:
            on_year_or_sex.append(condition)
        else:
            on_others.append(condition)
    return on_year_or_sex, on_others


def _years_by_fish(fish: Column, years: Column) -> dict[str, list[str]]:
    """List the years in which each fish has a row. A fish with no year is left out."""
    found: dict[str, list[str]] = {}
    for name, year in zip(fish.tolist(), years.tolist(), strict=True):
        if not year:
            continue
        own_years = found.setdefault(name, [])
        if year not in own_years:
            own_years.append(year)
    return found


def _note_what_an_estimate_needs(body: Body, of_both_sexes: set[tuple[str, str]]) -> None:
    """Note fish of both sexes, and a lack of origins. A tally can do with either."""
    unsure = body.column("id").take(_rows_of(body, of_both_sexes)).values
    if unsure:
        warning(
            f"{body.name}: the same fish is female in one row and male in another: "
            f"{ids.quoted(unsure)}. Correct this before you estimate RRS by sex."
        )
    if "origin" not in body.index:
        warning(
            f"{body.name} has no column of origins, which an estimate needs. If it is there under "
            "another header, give " + option("columns", ..., key="origin") + "."
        )


def read(
    source: Source, parents: Collection[str], options: Options, drop_conflicts: bool
) -> Candidates:
    """Read the list of candidate parents.

    ``parents`` are the IDs in the pedigree. The list's column of IDs is the one with most of them.
    """
    header = find_header(source, [CANDIDATES], options)
    body = _settle_roles(Body(header, options), parents, options)
    id_by_spelling = _ways_to_write(body.column("id"))  # of every fish, before any is left out
    body.columns[body.index["id"]] = body.column("id").map(ids.as_shown)

    # Year and sex are chosen last, since a fish's rows of other years and sexes tell about it too.
    selection.refuse_unmatched([body], options)
    on_year_or_sex, on_others = _split_where(body, options)
    selection.keep_where(body, replace(options, where=on_others))
    selection.keep_origins(body, options)
    fish, years = body.column("id"), year_column(body)
    years_by_fish = _years_by_fish(fish, years)
    has_both_sexes = _differing(combinations(fish, years), sex_column(body))
    of_both_sexes = set(zipped(fish.take(has_both_sexes), years.take(has_both_sexes)).values)
    selection.keep_where(body, replace(options, where=on_year_or_sex))

    if options.drop_missing:
        selection.drop_missing(body, body.index.values())
    refuse(
        body.label_faults([body.index["id"]], drop_missing_advice("the rows with missing values"))
    )
    _check_repeats(body, options, drop_conflicts)
    if drop_conflicts:
        _leave_out_both_sexes(body, of_both_sexes)
    if not len(body):
        raise TableError(f"no rows are left. {body.account()}")
    _note_what_an_estimate_needs(body, of_both_sexes)
    merged = _merge_repeats(body)
    ids_of_both_sexes = {name for name, _year in of_both_sexes}
    return Candidates(body, id_by_spelling, years_by_fish, ids_of_both_sexes, merged)
