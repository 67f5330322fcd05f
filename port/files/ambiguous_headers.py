"""The documented headers that have a role only where the column bears it out.

Here ``cells`` is a column whose value rows share if they are of one group, year and origin.
"""

from __future__ import annotations

import numpy as np

from port.errors import TableError
from port.files.body import Body
from port.files.column import Column, combinations, varies
from port.files.options import Options
from port.support import labels, names
from port.support.messages import joined, option

# The two roles that count parents, and what a table with such a column is called.
COUNTING_ROLES = {"spawners": "totals by year and origin", "frequency": "parents by family size"}


def _open_headers(body: Body, options: Options) -> dict[int, str]:
    """Return, by column, the key of each header that is neither used nor to be ignored."""
    ignored = body.ignored(options)
    return {
        index: names.key(body.header.cells[index])
        for index in body.unused()
        if index not in ignored
    }


def find_year(body: Body, options: Options) -> int | None:
    """Find the best column of years under a less usual header, if the table still needs one."""
    if "year" in body.index or body.header.shape.label != "year":
        return None
    best_first = (*names.OTHER_YEARS, *names.MAYBE_YEARS)
    ranks = {}
    for index, key in _open_headers(body, options).items():
        cells = body.columns[index].values
        if key in names.OTHER_YEARS or (
            key in names.MAYBE_YEARS and labels.are_calendar_years(cells)
        ):
            ranks[index] = best_first.index(key)
    return min(ranks, key=lambda index: ranks[index], default=None)


def _calendar_year(text: str) -> int | None:
    """Read a year such as 2019 or BY2019, or that of a date. Any other text gives None."""
    year = labels.undecorated_year(labels.full_year_if_date(text))
    return year if isinstance(year, int) and year in labels.PLAUSIBLE_YEARS else None


def could_be_births(header: str, years: Column, later: Column) -> bool:
    """Whether brood ``years`` could be the fish's own, and ``later`` those in which they spawned.

    Each brood year must then have a later year beside it. If the two columns put the rows into the
    same groups, the choice makes no difference, and this is False.
    """
    if "brood" not in names.key(header):
        return False
    born, returned = years.map(str).map(_calendar_year), later.map(_calendar_year)
    is_aged = ~born.equals(None)
    born, returned = born.take(is_aged), returned.take(is_aged)
    is_always_later = bool((returned.numbers() > born.numbers()).all())
    return is_always_later and (varies(born, returned) or varies(returned, born))


def could_be_returns(header: str, column: Column, brood_header: str, brood_years: Column) -> bool:
    """Whether a column of years or dates could be when fish of these own brood years spawned."""
    is_of_adults = names.key(header) in (*names.SURVEY_YEARS, *names.MAYBE_YEARS, *names.DATES)
    return is_of_adults and could_be_births(brood_header, brood_years, column)


def find_year_of_return(body: Body, options: Options) -> int | None:
    """Find a column to use as the year, if the brood years are when the parents were born.

    That is so if a column such as "Return year" is always later, and no ID is repeated. (If it were
    when the offspring returned, a parent would need several rows.) Otherwise, return None.
    """
    if "year" not in body.index or "id" not in body.index or "year" in options.columns:
        return None
    header, years = body.title(body.index["year"]), body.column("year")
    for index, key in _open_headers(body, options).items():
        if key in names.SURVEY_YEARS and could_be_births(header, years, body.columns[index]):
            has_id = ~body.column("id").where(labels.is_missing)
            if has_id.any() and body.column("id").take(has_id).is_distinct:
                return index
    return None


def _numbers_the_rows(column: Column) -> bool:
    """Whether a column of whole numbers rises from each row to the next."""
    if not column.is_distinct:
        return False
    steps = np.diff(column.map(labels.whole).numbers())
    return bool((steps > 0).all())


def counted_role(column: Column, cells: Column, offspring: Column) -> str | None:
    """Return the role that a column would have if it counted parents, or None if it cannot.

    With "spawners" each row holds totals. With "frequency" each says how many parents had its
    number of offspring.
    """
    are_whole = all(labels.is_missing(text) or labels.is_whole(text) for text in column.values)
    is_yes_or_no = set(column.values) <= {"0", "1", ""}
    if not are_whole or is_yes_or_no:
        return None
    if cells.is_distinct:
        return "spawners"
    if _numbers_the_rows(column) or not varies(column, cells):  # it names fish, or their year
        return None
    # Parents with 0 or 1 offspring are usual in any cell, but totals that small are not.
    with_small_families = cells.take(offspring.numbers() <= 1)
    each_cell_has_a_small_family = len(with_small_families.values) == len(cells.values)
    return "frequency" if each_cell_has_a_small_family else "spawners"


def fits_layout(role: str, cells: Column, offspring: Column) -> bool:
    """Whether the rows could be totals (for the role "spawners") or else family sizes.

    Totals have one row for each cell. Family sizes have one for each cell and number of offspring.
    """
    if role == "spawners":
        return cells.is_distinct
    return combinations(cells, offspring).is_distinct


def sizes_rise(cells: Column, offspring: Column) -> bool:
    """Whether each cell lists three or more family sizes, from the smallest up."""
    all_sizes = offspring.numbers()
    for code in range(len(cells.values)):
        sizes = all_sizes[cells.codes == code]
        if sizes.size < 3 or not (np.diff(sizes) > 0).all():
            return False
    return True


def _possible_counts(
    body: Body, keys: dict[int, str], cells: Column, offspring: Column
) -> dict[int, str]:
    """Return the role of each column whose header and values both say that it counts parents."""
    found = {}
    for index, key in keys.items():
        if key not in names.ANY_COUNTS:
            continue
        role = counted_role(body.columns[index], cells, offspring)
        if role is None:
            continue
        if role == key:  # a column that is headed by the role's own name has no rival
            return {index: role}
        # Rows of single parents can pass for frequencies, so that role needs a further sign.
        header_is_unambiguous = key in names.COUNTS
        is_sure = role == "spawners" or header_is_unambiguous or sizes_rise(cells, offspring)
        if is_sure and fits_layout(role, cells, offspring):
            found[index] = role
    # The escapement includes the fish that were not sampled, so any other count is better.
    better = {index: role for index, role in found.items() if keys[index] != "escapement"}
    return better if better else found


def find_counts(body: Body, options: Options, cells: Column, offspring: Column) -> dict[str, int]:
    """Find the column that counts parents. Return it by its role, or nothing if there is none."""
    has_counts = any(role in body.index for role in COUNTING_ROLES)
    could_be_totals = fits_layout("spawners", cells, offspring)
    rows_are_single_parents = "id" in body.index and not could_be_totals
    if has_counts or rows_are_single_parents:
        return {}
    found = _possible_counts(body, _open_headers(body, options), cells, offspring)
    if len(found) == 1:
        return {role: index for index, role in found.items()}
    if found and len(cells) > 1 and could_be_totals:  # a lone row always looks like totals
        choices = (option("columns", body.title(index), key="spawners") for index in found)
        raise TableError(
            body.header.place + ": each row holds the totals of a year and origin, but several "
            "columns could be its spawners. Choose the one that counts the parents whose offspring "
            "were sought, with " + joined(" or ", choices)
        )
    return {}
