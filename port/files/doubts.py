"""Other readings that a table's values allow. None of them changes the data or stops the run.

`port.study.other_answers` works each one out, and says nothing unless it moves the answer.
Each ``as_`` function tries one reading of a column, and gives None if the column does not fit it.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from port.files import ambiguous_headers, repeated_fish
from port.files.column import Column, combinations, varies
from port.files.options import without
from port.files.reader import Reading
from port.files.records import Records
from port.files.selection import MISSING
from port.files.shapes import CARCASSES, COUNTS, PARENTS, UNTAGGED
from port.files.summaries import says_summary, says_total
from port.rlang.vectors import Floats, Mask
from port.support import labels, names
from port.support.messages import option

MOST_GROUPS = 12
CODES = range(1, MOST_GROUPS + 1)
UNEVEN = 0.1  # a p-value
FEWEST_FAMILY_SIZES = 12  # rows, for a table of family sizes that are not in rising order
LEAST_FILLED = 0.8  # the share of rows that a column of groups must label
MANY_COPIES = 10  # rows; so many misstate the number of parents, whatever they do to the RRS
MOST_UNLIKE = 0.1  # repeats that are no copies, for each repeated value in a column of IDs
# A column with more distinct values than these is not looked into.
_MOST_SPELLINGS = 3 * MOST_GROUPS
_MOST_LABELS = 1000
_MOST_DATES = 5000
IS_THE_SUM = " is the sum of the other rows"


class Doubt(NamedTuple):
    """What was seen, what the other reading supposes, and the options that pick that reading.

    ``groups`` is for a column that splits the fish. Groups always differ a little, so the doubt
    counts only if keeping them apart under one RRS moves the answer. A doubt that ``is_strong`` is
    shown even if the answer hardly moves.
    """

    seen: str
    supposing: str
    remedy: str
    groups: Column | None = None
    is_strong: bool = False


def _odd_labels(records: Records) -> Iterator[Doubt]:
    """Doubt a word among years, and a row called Total or MIN that was kept as data.

    Among parents or carcasses, only a word for a total is doubted.
    """
    role = records.shape.label
    is_odd = says_total if records.shape in (PARENTS, CARCASSES) else says_summary
    columns = {
        header: column
        for header, column in records.others.items()
        if len(column.values) <= _MOST_LABELS
    }
    if role in records.values:
        columns[records.headers[role]] = records.values[role].map(str)
    for header, column in columns.items():
        if role == "year" and header == records.headers.get(role):
            odd = sorted(labels.unlike(column.values))
            what = "unlike the other years"
        else:
            odd = [label for label in column.values if is_odd(label)]
            what = "a name for a total or other summary"
        if odd and len(odd) < len(column.values):
            shown = ", ".join(repr(label[:40]) for label in odd[:5])
            seen = records.place(column.isin(odd)) + f": {shown} is {what}"
            yield Doubt(seen, "that is not data", without(header, odd))


def _rows_that_sum_the_rest(records: Records, counts: dict[str, Floats]) -> Mask:
    """Find the rows whose counts are the sum of two or more others in their group."""
    group = records.cells()  # rows of different files are in different groups
    rows = group.times() > 2
    for count in counts.values():
        group_total = np.bincount(group.codes, count)[group.codes]
        rows &= (2 * count == group_total) & (count > 0)  # the group's total includes the row
    if not rows.any():
        return rows
    for name in ("lambda_", "pcwt"):  # a total's rates lie among those of its rows
        if name in records.values:
            rates = records.values[name].numbers()
            others = rates[~rows]
            rows &= (rates >= others.min(initial=1)) & (rates <= others.max(initial=0))
    return rows


def unlabelled_totals(records: Records) -> tuple[Mask, str]:
    """Find the rows with no telling label whose counts are the sum of the others in their group.

    Return them, and the option that leaves out those rows and no others, or "" if none does.
    Parents and rows with a year are not looked into.
    """
    if records.shape is PARENTS or "year" in records.values:
        return np.zeros(records.numbers.size, bool), ""
    counts = {name: column.numbers() for name, column in records.values.items() if name in COUNTS}
    rows = _rows_that_sum_the_rest(records, counts)
    if records.shape in UNTAGGED and rows.any():  # a row with a date is a visit
        for column in records.others.values():
            rows &= ~column.where(labels.year_of_date)
    if not rows.any():
        return rows, ""
    if "hatchery" in records.values:
        hatcheries = records.values["hatchery"].take(rows).values
        return rows, without(records.headers["hatchery"], hatcheries)
    for name, count in counts.items():
        least_total = count[rows].min()
        if name in records.headers and (count[~rows] < least_total).all():
            return rows, option("where", f"{records.headers[name]}<{least_total:.15g}")
    return rows, ""


def _thousands(reading: Reading) -> Iterator[Doubt]:
    """Doubt each file in which a number such as 1,263 was read as thousands."""
    for source, text in reading.thousands.items():
        mark = "," if "," in text else "."
        seen = f"{source}: numbers such as {text} were read as thousands"
        yield Doubt(seen, f"{mark!r} is a decimal mark", option("decimal", mark))


def _gaps_as_zeros(reading: Reading, records: Records) -> Iterator[Doubt]:
    """Doubt the rows that were left out for a missing count, where no count is 0."""
    for account in records.accounts:
        if account.source in reading.without_zeros and MISSING in account.left_out:
            header = reading.without_zeros[account.source]
            seen = f"{account.source}: column {header!r} has missing values and no zeros"
            yield Doubt(seen, "they are zeros", option("missing_as_zero", True))
            return  # the option holds for every file


def _outlier(records: Records) -> Iterator[Doubt]:
    """Doubt the greatest count of offspring, if it could be a code for no value or a slip.

    A code is 99, 999 or the like, and over twice the next count. A slip is over ten times the next
    count plus ten, and stands in at most three rows.
    """
    offspring = records.values["offspring"]
    counts = sorted(count for count in offspring.values if count > 0)
    if len(counts) < 2:
        return
    second, top = counts[-2:]
    rows = offspring.equals(top)
    is_code = top >= 99 and set(str(top)) == {"9"} and top > 2 * second
    is_slip = top > 10 * second + 10 and rows.sum() <= 3
    if is_code or is_slip:
        seen = f": {top} offspring is far beyond the other counts, which reach {second}"
        remedy = option("where", f"{records.headers['offspring']}<{top}")
        yield Doubt(records.place(rows) + seen, "it is a slip or a code for no value", remedy)


def and_drop_missing(column: Column) -> str:
    """Word the option that a remedy also needs if it uses a column with gaps."""
    if any(map(labels.is_missing, column.values)):
        return " and " + option("drop_missing", True)
    return ""


def _as_other_generation(
    records: Records, header: str, column: Column, is_strong: bool
) -> Doubt | None:
    """Doubt that the year is when the parents spawned, if this column could be that instead.

    One of the two must be headed as brood years, and the other must always be later.
    """
    if "year" not in records.values or not records.are_parents or len(column.values) > _MOST_DATES:
        return None
    own_header, years = records.headers["year"], records.values["year"]
    remedy = option("columns", header, key="year") + and_drop_missing(column)
    if ambiguous_headers.could_be_births(header, column, years.map(str)):
        seen = (
            f"Column {header!r} is always earlier than {own_header!r}, so it was taken for the "
            "year in which these parents were born"
        )
        supposing = f"they spawned in {header!r}, and {own_header!r} is that of their offspring"
        return Doubt(seen, supposing, remedy, is_strong=is_strong)
    if ambiguous_headers.could_be_returns(header, column, own_header, years):
        seen = f"Column {header!r} is always later than {own_header!r}"
        supposing = f"these parents were born in {own_header!r} and spawned in {header!r}"
        return Doubt(seen, supposing, remedy, is_strong=is_strong)
    return None


def repeats_of_ids(records: Records, column: Column) -> tuple[Mask, Mask] | None:
    """Take a column as parents' IDs, and mark the rows that repeat one in their sample and year.

    The second mask has the repeats that are copies, with the same origin and offspring too.
    Return None if no value is repeated, if a row is not one parent, or if the values are years or
    too few. IDs need half as many distinct values as filled rows, or twice as many as there are
    kinds of row, by year, origin and offspring.
    """
    if column.is_distinct or not records.are_parents or "frequency" in records.values:
        return None
    filled = (~column.where(labels.is_missing)).sum()
    kinds = combinations(records.cells("year", "origin"), records.values["offspring"])
    if len(column.values) < min(filled / 2, 2 * len(kinds.values)):
        return None
    if labels.are_calendar_years(column.values[:100]):  # a sample, as there may be very many
        return None
    return repeated_fish.repeats(column, records.cells(), records.values)


def as_ids(records: Records, header: str, column: Column) -> Doubt | None:
    """Doubt a column in which nearly every value that stands twice does so on copies of a row.

    A measurement, such as a length, is repeated on rows that differ.
    """
    repeats = repeats_of_ids(records, column)
    if repeats is None:
        return None
    is_repeat, is_copy = repeats
    repeated_values = len(column.take(is_repeat).values)
    if not is_copy.any() or (is_repeat & ~is_copy).sum() > MOST_UNLIKE * repeated_values:
        return None
    seen = f": an earlier row has the same {header!r}, origin and offspring"
    supposing = "those are fish that are listed twice"
    remedy = option("drop_repeats", header)
    is_strong = bool(is_copy.sum() >= MANY_COPIES)
    return Doubt(records.first_place(is_copy) + seen, supposing, remedy, is_strong=is_strong)


def _as_years(records: Records, header: str, column: Column) -> Doubt | None:
    """Doubt a column of calendar years, if the years have no column or its header rivals theirs."""
    if "year" in records.values and names.key(header) not in names.OTHER_YEARS:
        return None
    if len(column.values) > _MOST_DATES:
        return None
    years = column.map(labels.full_year_if_date).values
    if not 1 < len(years) <= len(column) / 2 or not labels.are_calendar_years(years):
        return None
    remedy = option("columns", header, key="year") + and_drop_missing(column)
    supposing = "they are the years in which these parents spawned"
    return Doubt(f"Column {header!r} holds calendar years", supposing, remedy)


def _as_counts(records: Records, header: str, column: Column, cells: Column) -> Doubt | None:
    """Doubt a column of whole numbers, in rows that could be totals or family sizes.

    ``cells`` numbers the rows alike if they share their group, file, year and origin.
    """
    if not records.are_parents or "frequency" in records.values:
        return None
    offspring = records.values["offspring"]
    has_ids = "id" in records.headers
    header_says_so = names.key(header) in names.COUNTS and not has_ids
    could_be_totals = ambiguous_headers.fits_layout("spawners", cells, offspring)
    could_be_sizes = (
        not has_ids
        and ambiguous_headers.fits_layout("frequency", cells, offspring)
        and (len(cells) >= FEWEST_FAMILY_SIZES or ambiguous_headers.sizes_rise(cells, offspring))
    )
    if not (header_says_so or could_be_totals or could_be_sizes):
        return None
    role = ambiguous_headers.counted_role(column, cells, offspring)
    if role == "frequency":
        supposing = "that many parents each had the row's offspring"
    elif role == "spawners" and (could_be_totals or header_says_so):
        supposing = "each row is the total offspring of that many spawners"
    else:
        return None
    seen = f"Each row was read as one parent, but column {header!r} could be numbers of parents"
    return Doubt(seen, supposing, option("columns", header, key=role))


def _parents_per_row(records: Records) -> Floats:
    """Return the number of parents that each row stands for."""
    for role in ambiguous_headers.COUNTING_ROLES:
        if role in records.values:
            return records.values[role].numbers()
    return np.ones(records.numbers.size)


def _is_uneven(records: Records, groups: Column) -> bool:
    """Whether two groups hold both origins, and the hatchery share differs beyond chance.

    Pooling can only mislead if it does. The test is Pearson's, at `UNEVEN`, within each year.
    """
    parents = _parents_per_row(records)
    is_hatchery = records.values["origin"].equals("hatchery")
    years = records.cells("year")
    # A part is one group in one year. The arrays below have an element for each part.
    part_of_row = combinations(years, groups).codes
    size = np.bincount(part_of_row, parents)
    hatchery = np.bincount(part_of_row, parents * is_hatchery)
    year = np.zeros(size.size, np.intp)
    year[part_of_row] = years.codes

    has_both_origins = (hatchery > 0) & (hatchery < size)
    if len(groups.take(has_both_origins[part_of_row]).values) < 2:
        return False
    share_by_year = np.bincount(year, hatchery) / np.maximum(np.bincount(year, size), 1)
    share = share_by_year[year]
    excess = hatchery - size * share
    variance = size * share * (1 - share)
    statistic = (excess[variance > 0] ** 2 / variance[variance > 0]).sum()
    degrees_of_freedom = size.size - len(years.values)
    return chdtrc(degrees_of_freedom, statistic) < UNEVEN


def _are_measurements(values: list[str]) -> bool:
    """Whether these are three or more numbers, and not just small ones that could code groups."""
    are_numbers = all(text[-1].isdigit() and not any(map(str.isalpha, text)) for text in values)
    if not are_numbers or len(values) <= 2:
        return False
    return not all(labels.whole(text) in CODES for text in values)


def _is_outcome(records: Records, groups: Column) -> bool:
    """Whether these groups only say which parents had offspring."""
    offspring = records.values["offspring"]
    if not records.are_parents or 0 not in offspring.values:
        return False
    has_offspring = offspring.map(bool)
    return not varies(has_offspring, within=groups)


def _as_groups(records: Records, header: str, column: Column) -> Doubt | None:
    """Doubt a column of a few names, or codes from 1, that splits the fish unevenly by origin."""
    if len(column.values) > _MOST_SPELLINGS or any(map(labels.year_of_date, column.values)):
        return None
    groups = column.map(lambda text: None if labels.is_missing(text) else labels.spelling(text))
    group_names = [group for group in groups.values if group is not None]
    if _are_measurements(group_names):
        return None
    is_labelled = ~groups.equals(None)
    are_few = 1 < len(group_names) <= min(MOST_GROUPS, len(column) / 2)
    if is_labelled.mean() < LEAST_FILLED or not are_few:
        return None
    if _is_outcome(records, groups) or not _is_uneven(records, groups):
        return None
    seen = f"Column {header!r} splits the fish into groups with unequal shares of hatchery fish"
    remedy = option("by", header) + and_drop_missing(column)
    return Doubt(seen, "fish are compared only within those groups", remedy, groups)


def _unused_columns(reading: Reading, records: Records) -> Iterator[Doubt]:
    """Doubt each column with no role that could be years, or else counts, IDs or groups."""
    cells = records.cells("year", "origin")
    year_was_chosen = "year" in reading.options.columns
    for header, column in records.others.items():
        doubt = _as_other_generation(records, header, column, is_strong=not year_was_chosen)
        if doubt is None:
            doubt = _as_years(records, header, column)
        if doubt is None:
            doubt = _as_counts(records, header, column, cells)
        if doubt is None:
            doubt = as_ids(records, header, column)
        if doubt is None and reading.can_split and not holds_sexes(header, column):
            doubt = _as_groups(records, header, column)
        if doubt is not None:
            yield doubt


def _could_be_tallies(records: Records, header: str) -> bool:
    """Whether each kind of carcass has at most one row of marked fish and one of unmarked.

    A kind is a group. Failing that, it also goes by the unused columns other than ``header``, and
    then many kinds must have both rows. Rows of single fish are seldom paired like that.
    """
    marks = records.values["marked"]
    has_one_row_per_mark = combinations(records.groups, marks).is_distinct
    if has_one_row_per_mark:
        return True
    labelling = [column for other, column in records.others.items() if other != header]
    kinds = combinations(records.groups, *labelling)
    half_the_rows_are_paired = len(kinds.values) <= 0.75 * len(kinds)  # a pair is one kind
    return combinations(kinds, marks).is_distinct and half_the_rows_are_paired


def _may_count_carcasses(records: Records, header: str, column: Column) -> bool:
    """Whether a column of whole numbers is headed as counts, or its rows could be totals."""
    if "count" in records.headers or not all(map(labels.is_whole, column.values)):
        return False
    if names.key(header) in names.ANY_COUNTS or says_total(header) or header.startswith("#"):
        return True
    return not labels.are_calendar_years(column.values) and _could_be_tallies(records, header)


def _unused_carcass_columns(records: Records) -> Iterator[Doubt]:
    """Doubt a mark beside the origin, and a column that could count the carcasses of each row."""
    for header, column in records.others.items():
        if "origin" in records.headers and names.key(header) in names.MARK_HEADERS:
            some_say_no = False in map(names.is_marked, column.values)
            if not some_say_no:
                continue  # a blank stands for no, so leaving blanks out would leave only marks
            seen = f"Origins were read, but column {header!r} could be marks"
            remedy = option("columns", header, key="mark") + and_drop_missing(column)
            yield Doubt(seen, "those are used", remedy)
        elif _may_count_carcasses(records, header, column):
            seen = f"Each row was read as one carcass, but column {header!r} could be counts"
            yield Doubt(seen, "each row is that many fish", option("columns", header, key="count"))


def find(reading: Reading, records: Records) -> list[Doubt]:
    """List every doubt about ``records``."""
    found = list(_odd_labels(records))
    totals, remedy = unlabelled_totals(records)
    if remedy:
        found.append(Doubt(records.place(totals) + IS_THE_SUM, "it is a total", remedy))
    found += _thousands(reading)
    found += _gaps_as_zeros(reading, records)
    if records.shape is PARENTS:
        found += _unused_columns(reading, records)
    if records.shape is CARCASSES:
        found += _unused_carcass_columns(records)
    if records.are_parents:  # and not totals, which the shape PARENTS allows too
        found += _outlier(records)
    return found


def holds_sexes(header: str, column: Column) -> bool:
    """Whether a column's header says sex, or its values are both sexes."""
    if len(column.values) > _MOST_SPELLINGS:
        return False
    header_says_so = "sex" in header.casefold() or names.key(header) == "gender"
    return header_says_so or labels.has_both_sexes(column.values)
