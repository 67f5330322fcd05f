"""Leave out the rows that are shown to be totals or other summaries. docs/files.md has the rule."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

import numpy as np

from port.files.body import Body
from port.files.column import Column, combinations
from port.files.numbers import BadValue
from port.files.shapes import CARCASSES, COUNTS, PARENTS, TEXT, VISITS
from port.rlang.vectors import Floats, Mask
from port.support import labels, names
from port.support.notes import warning

_TOTALS = (
    r"(grand |sub-? ?)?totals?|tot\.?|sum|summe|summa|suma|somme|(ins)?gesamt|totale|totaal|totalt|"
    r"(all|both)( (?!other)\w+)?|overall|pooled|combined|\u03a3"
)
_MEANS = "means?|averages?|avg"
_STATISTICS = (
    r"median|min(imum)?|max(imum)?|s\.?[de]\.?|st\.? ?dev|std|count|var(iance)?|range|cv|"
    "percent(age)?"
)
_MORE = r"( ?:| ?\(.*\)| (all|of|for|per|by|over) .*| \d{4}.*)?"
_TOTAL = re.compile(rf"({_TOTALS}){_MORE}|.+ (sub)?totals?:?", re.I)
_MEAN = re.compile(rf"({_MEANS}){_MORE}", re.I)
_SUMMARY = re.compile(rf"{_TOTAL.pattern}|({_MEANS}|{_STATISTICS}){_MORE}", re.I)
_SUMMARY_IN_PLACE_OF_DATA = re.compile(rf"({_TOTALS}|{_MEANS}|{_STATISTICS})\b\D*", re.I)
_CODE = re.compile("[A-Z]{1,3}")  # SUM and ALL could name a hatchery or a river
# 2018-2019, 2018/19 or 2018 to 2019
_PERIOD = re.compile(
    r"(?P<first>\d{4}) ?(?:[-/\u2013&+]|to|and) ?(?P<last_century>\d\d)?(?P<last>\d\d)\b"
)
_MOST_SUSPECTS = 500  # rows whose numbers are looked into


def says_total(label: str) -> bool:
    """Whether a label is a word for a total, such as Sum, "All years" or "2018 total"."""
    return bool(_TOTAL.fullmatch(label))


def says_summary(label: str) -> bool:
    """Whether a label is a word for a total or for a statistic, such as Mean, MIN or SD."""
    return bool(_SUMMARY.fullmatch(label))


def _column_numbers(body: Body, index: int, kind: str) -> Floats:
    """Read a column as numbers, with NaN for each cell that holds none."""

    def number(cell: str) -> float | None:
        try:
            return body.parse(cell, index, kind)
        except BadValue:
            return None

    return body.columns[index].map(number).numbers()


def _table_numbers(body: Body) -> tuple[Floats, Mask]:
    """Return the table's numbers, by row and column, and a mask of the columns that are counts.

    The other columns are taken as rates. A cell that holds no number is NaN.
    """
    is_count = {index: role in COUNTS for role, index in body.index.items() if role not in TEXT}
    if body.header.shape is PARENTS:  # a column that counts parents has no role yet
        for index in body.unused():
            if names.key(body.header.cells[index]) in names.ANY_COUNTS:
                is_count[index] = True
    columns = [
        _column_numbers(body, index, "amount" if is_count[index] else "fraction")
        for index in is_count
    ]
    by_row = np.reshape(columns, (-1, len(body))).T
    return by_row, np.array(list(is_count.values()), bool)


def _years_of(period: re.Match[str]) -> range:
    """List the years of a match of `_PERIOD`."""
    first = int(period["first"])
    century = period["last_century"] if period["last_century"] else period["first"][:2]
    last = int(century + period["last"])
    if last < first and not period["last_century"]:  # as in 1999-00
        last += 100
    return range(first, last + 1)


def _named_by(label: str, column: Column) -> Mask:
    """Find the rows that a label speaks of: 2018-2019, 2018 total, A + B, or just A."""
    period = _PERIOD.match(label)
    if period and "+" not in label:  # 2018+2020 names two years, and not those between
        years = _years_of(period)
        rows = column.where(lambda text: labels.year(text) in years)
        if rows.any():
            return rows
    parts = re.split(r"\+|(?:sub)?totals?:?", label, flags=re.I)
    return column.isin({part.strip() for part in parts})


def _rows_it_may_sum(row: int, label_columns: list[Column], is_data: Mask) -> Iterator[Mask]:
    """Yield each set of rows that a row may sum up.

    Those are all the data, the block just above and the block just below. Each is yielded whole,
    and with only the rows that this row's labels speak of.
    """
    is_named = np.ones(is_data.size, bool)
    for column in label_columns:
        named = _named_by(column[row], column) & is_data
        if column[row] and named.any():
            is_named &= named
    # A block is a run of data with the suspects that follow it.
    starts_block = is_data[1:] & ~is_data[:-1]
    block = np.concatenate([[0], np.cumsum(starts_block)])
    above = is_data & (block == block[row]) & (np.arange(is_data.size) < row)
    below = is_data & (block == block[row] + 1)
    for rows in (is_data, above, below):
        yield rows & is_named
        yield rows


def _summarises(row: Floats, others: Floats, is_count: Mask, may_be_mean: bool) -> bool:
    """Whether the numbers of a row are the totals of the others, or if allowed their means.

    In a total, a rate may also lie among the other rates. The row's blanks are passed over, and so
    are the rates that one of the others lacks.
    """
    compared = ~np.isnan(row) & (is_count | ~np.isnan(others).any(axis=0))
    row, others, is_count = row[compared], others[:, compared], is_count[compared]
    if not row[is_count].any():  # counts of 0 prove nothing
        return False
    is_sum = np.isclose(row, np.nansum(others, axis=0), rtol=1e-12)
    is_among = (row >= others.min(axis=0)) & (row <= others.max(axis=0))
    is_total = is_sum | (is_among & ~is_count)
    # A mean may have been rounded: a count to a whole number, and a rate to two decimals.
    rounding = np.where(is_count, 0.5, 0.005) + 1e-9
    is_mean = np.abs(row - others.mean(axis=0)) <= rounding
    return bool(is_total.all() or (may_be_mean and is_mean.all()))


def _proved_by_numbers(body: Body, suspects: Mask, called_total: Mask, sums_only: bool) -> Mask:
    """Find the suspects whose numbers are the totals or the means of other rows.

    A row that is ``called_total`` must be a total, but may be that of a single row. With
    ``sums_only``, every suspect must be a total, and of at least two rows.
    """
    proved = np.zeros(len(body), bool)
    if not 0 < suspects.sum() <= _MOST_SUSPECTS:
        return proved
    numbers, is_count = _table_numbers(body)
    for row in np.flatnonzero(suspects).tolist():
        fewest_rows = 1 if called_total[row] and not sums_only else 2
        may_be_mean = not called_total[row] and not sums_only
        for rows in _rows_it_may_sum(row, _label_columns(body), ~suspects):
            if rows.sum() >= fewest_rows:
                proved[row] |= _summarises(numbers[row], numbers[rows], is_count, may_be_mean)
    return proved


def _joins_others(label: str, present: set[str]) -> bool:
    """Whether a label is such as "A + B", where A and B are labels too."""
    return "+" in label and all(part.strip() in present for part in label.split("+"))


def _sum_of_years(present: Collection[str]) -> int | None:
    """Return the greatest year if it is the sum of the others, as a spreadsheet's total row has."""
    years = sorted(year for year in map(labels.year, present) if isinstance(year, int))
    if len(years) < 2:
        return None
    *others, greatest = years
    follows_on = greatest <= others[-1] + 1  # as in years 1, 2 and 3
    return greatest if greatest == sum(others) and not follows_on else None


def _has_odd_label(body: Body) -> Mask:
    """Find the rows whose label is blank, joins others, or is no date and unlike the years."""
    role = body.header.shape.label
    if role not in body.index or role == "scenario":  # a scenario may be called anything
        return np.zeros(len(body), bool)
    column = body.column(role)
    present = set(column.values)
    odd = {""} | {label for label in present if _joins_others(label, present)}
    if role == "year":
        odd |= {label for label in labels.unlike(present) if not labels.year_of_date(label)}
        summed_year = _sum_of_years(present)
        if summed_year is not None:
            odd.add(str(summed_year))
    rows = column.isin(odd)
    if body.header.shape is PARENTS:  # one small count matches some sum by chance
        has_no_origin = body.column("origin").where(labels.is_missing)
        rows &= has_no_origin | column.where(_PERIOD.match)
    return rows


def _quantity_indices(body: Body) -> set[int]:
    """Find the columns whose role is to hold numbers."""
    of_text = {index for role, index in body.index.items() if role in TEXT}
    return set(body.index.values()) - of_text


def _label_columns(body: Body, with_first_column: bool = True) -> list[Column]:
    """List the columns where a summary may be labelled: any in use as text, and the first.

    No role labels a visit, so there every column before the marked fish may.
    """
    indices = {*body.index.values(), *body.other_uses.values()}
    if with_first_column:
        indices.add(0)
    if body.header.shape is VISITS:
        indices.update(range(body.index["marked"]))
    return [body.columns[index] for index in indices - _quantity_indices(body)]


def _called(body: Body, words: re.Pattern[str], with_first_column: bool = True) -> Mask:
    """Find the rows that are labelled with one of these words, unless it could be a code."""
    rows = np.zeros(len(body), bool)
    for column in _label_columns(body, with_first_column):
        rows |= column.where(lambda label: words.fullmatch(label) and not _CODE.fullmatch(label))
    return rows


def _may_total_parents(body: Body) -> Mask:
    """Find the rows that may be totals of parents.

    Such a row shares its labels with no other, since shared labels name a group. One small count
    matches some sum by chance, so it also needs two counts, or a word for a total in a used column.
    """
    numbers, _ = _table_numbers(body)
    has_two_counts = np.isfinite(numbers).sum(axis=1) > 1
    stands_once = combinations(*_label_columns(body)).times() == 1
    return stands_once & (has_two_counts | _called(body, _TOTAL, with_first_column=False))


def _cannot_be_data(body: Body, called_total: Mask) -> Mask:
    """Find the rows where a word for a summary stands in place of a year, origin or numbers."""
    rows = np.zeros(len(body), bool)
    for role in ("year", "origin", "offspring"):
        if role in body.index:
            rows |= body.column(role).where(_SUMMARY_IN_PLACE_OF_DATA.fullmatch)
    if "year" in body.index:
        rows |= called_total & body.column("year").equals("")
    if body.header.shape is PARENTS:
        for column in _label_columns(body):
            rows |= column.where(says_summary) & body.column("origin").equals("")
    else:
        # A carcass needs no number, so its origin or mark is data too.
        of_data = body.index.values() if body.header.shape is CARCASSES else _quantity_indices(body)
        filled = [body.columns[index].where(bool) for index in of_data]
        rows |= called_total & ~np.any(filled, axis=0)
    return rows


def leave_out_summaries(body: Body) -> None:
    """Leave out each summary row, with a note."""
    shape = body.header.shape
    called_total = _called(body, _TOTAL)
    is_no_data = _cannot_be_data(body, called_total)
    sums_only = shape is PARENTS or shape.label == "scenario"
    is_labelled = called_total if sums_only else called_total | _called(body, _MEAN)
    if shape is PARENTS and is_labelled.any():
        is_labelled = is_labelled & _may_total_parents(body)
    suspects = is_labelled | is_no_data | _has_odd_label(body)
    is_summary = is_no_data | _proved_by_numbers(body, suspects, called_total, sums_only)
    if is_summary.any() and not is_summary.all():  # a summary needs rows to summarise
        warning(body.place(body.numbers[is_summary]) + ": a total or other summary, left out.")
        body.leave_out(is_summary, "of totals or summaries")
