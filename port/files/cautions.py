"""Notes on what looks wrong in a table, but has no other reading to work out."""

from __future__ import annotations

from collections.abc import Iterator

from port.files.carcasses import WEIGHT_ADVICE
from port.files.column import combinations, varies
from port.files.doubts import (
    IS_THE_SUM,
    and_drop_missing,
    as_ids,
    holds_sexes,
    repeats_of_ids,
    unlabelled_totals,
)
from port.files.header import PEDIGREE_ADVICE
from port.files.records import Records
from port.files.shapes import PARENTS, RECOVERIES, UNTAGGED, VISITS, YEARS
from port.support import labels, names
from port.support.messages import option

_SPECIES = ("species", "speciescode", "speciesname", "commonname", "spp", "run", "race")
FEWEST_FOR_A_ZERO = 8  # parents
FEWEST_SPLIT_FISH = 10  # repeats of each origin; fewer could keep their origin by chance


def _pooled_sexes(records: Records) -> Iterator[str]:
    """Note that a sample holds both sexes, unless some column of sexes shows that none does."""
    cells = records.cells("year")
    mixed = []
    for header, column in records.others.items():
        if not holds_sexes(header, column):
            continue
        sexes = column.map(labels.spelling)
        is_known = sexes.isin(labels.SEXES)
        if not is_known.any():  # they are coded some other way
            is_known = ~column.where(labels.is_missing)
        if varies(sexes.take(is_known), cells.take(is_known)):
            mixed.append(header)
        elif is_known.mean() >= 0.5:  # it sexes at least half the fish, and no sample has both
            return
    if mixed:
        header = mixed[0]
        yield (
            f"Both sexes are pooled (column {header!r}), so an offspring of two sampled "
            "parents counts twice and the intervals are too narrow. To split them, give "
            + option("by", header)
            + and_drop_missing(records.others[header])
            + "."
        )


def _fish_on_several_rows(records: Records) -> Iterator[str]:
    """Note a column whose repeated values keep their origin but not their number of offspring.

    That is so if a parent has a row for each age or year of its offspring.
    """
    if "id" in records.headers:
        return
    origins = records.values["origin"]
    for header, column in records.others.items():
        repeats = repeats_of_ids(records, column)
        if repeats is None:
            continue
        if as_ids(records, header, column):  # its repeats are copies of rows, which is a doubt
            continue
        is_repeat, _ = repeats
        repeats_by_origin = [is_repeat & origins.equals(each) for each in ("wild", "hatchery")]
        are_enough = all(rows.sum() >= FEWEST_SPLIT_FISH for rows in repeats_by_origin)
        has_value = ~column.where(labels.is_missing)
        fish = combinations(records.cells("year"), column).take(has_value)
        if are_enough and not varies(origins.take(has_value), fish):
            yield (
                records.first_place(is_repeat)
                + f": an earlier row has the same {header!r} and origin. "
                "Each row was counted as a parent. If these are the same fish, the RRS is wrong: "
                "give each one row, with all its offspring."
            )


def _may_be_pedigree(records: Records) -> bool:
    """Whether the numbers of offspring look like IDs, beside a column of mothers or fathers."""
    offspring = records.values["offspring"]
    return offspring.is_distinct and len(offspring) > 5 and names.has_parent_header(records.others)


def _may_be_totals(records: Records) -> bool:
    """Whether each year and origin has one row, and nothing says that a row is not a total."""
    if "frequency" in records.headers or "id" in records.headers:
        return False
    cells = records.cells("year", "origin")
    return cells.is_distinct and len(cells) > 1


def _lacks_zeros(records: Records) -> bool:
    """Whether some group has many parents, and none of them with 0 offspring."""
    parents = records.one_per_parent()
    groups = parents.groups
    with_zeros = groups.take(parents.values["offspring"].numbers() == 0).values
    large = groups.take(groups.times() >= FEWEST_FOR_A_ZERO).values
    return not set(large) <= set(with_zeros)


def _may_split_one_survey(records: Records) -> bool:
    """Whether several groups all have the same counts of carcasses without a tag."""
    counts = [records.values.get(name) for name in ("x2", "Eu")]
    are_alike = all(column is not None and len(column.values) == 1 for column in counts)
    return are_alike and len(records.groups.values) > 1


def _pooled_species(records: Records) -> Iterator[str]:
    """Note that one survey holds several species or runs."""
    for header, column in records.others.items():
        if names.key(header) not in _SPECIES:
            continue
        is_known = ~column.where(labels.is_missing)
        kinds = column.map(labels.spelling).take(is_known)
        if varies(kinds, records.groups.take(is_known)):
            yield (
                f"Column {header!r} has several values, whose carcasses were added up. For a "
                "result for each, give " + option("by", header) + and_drop_missing(column) + "."
            )


def _added_up(records: Records) -> Iterator[str]:
    """Note it if several years or files of carcasses were added up, or several visits."""
    has_visits = records.shape is VISITS and not records.groups.is_distinct
    year_columns = [
        each for each in records.others.values() if labels.are_calendar_years(each.values[:100])
    ]
    each_group_has_one_year = any(not varies(column, records.groups) for column in year_columns)
    for header, column in records.others.items():
        is_date = "date" in header.casefold()
        if not is_date and names.key(header) not in names.SURVEY_YEARS:
            continue
        if is_date and varies(column, records.groups):
            has_visits = True
        if is_date and each_group_has_one_year:  # that year's run may go on past New Year
            continue
        years = column.map(labels.full_year_if_date)
        is_year = years.where(labels.is_calendar_year)
        if varies(years.take(is_year), records.groups.take(is_year)):
            remedy: str = "give " + option("by", "year" if is_date else header)
            if is_date and year_columns:
                remedy = "split by a column of years"
            seen = f"Column {header!r} holds several years, which were added up"
            yield seen + ". For a result for each, " + remedy + "."
    if varies(records.files, records.groups):
        yield (
            "Several files or worksheets were added up as one survey. For a result for each, give "
            + option("by", "file")
            + "."
        )
    if has_visits:
        yield (
            "Adding up visits assumes that each sampled the same share of its dead. "
            f"{WEIGHT_ADVICE}."
        )


def find(records: Records) -> Iterator[str]:
    """Yield every caution about ``records``."""
    if records.shape in (PARENTS, YEARS):
        yield from _pooled_sexes(records)
    if records.shape in UNTAGGED:
        yield from _pooled_species(records)
        yield from _added_up(records)
    if records.shape is RECOVERIES and _may_split_one_survey(records):
        yield (
            "Every group has the same x2 and Eu. If these are the release groups of one survey, "
            "each part's pHOS is wrong: leave out " + option("by") + "."
        )
    totals, remedy = unlabelled_totals(records)
    if totals.any() and not remedy:  # with a remedy, `doubts.find` makes it a doubt
        yield records.place(totals) + IS_THE_SUM + ", and was counted. If it is a total, delete it."
    if not records.are_parents:
        return
    yield from _fish_on_several_rows(records)
    source = records.sources[0]
    if _may_be_pedigree(records):
        yield f"{source}: no two rows have the same number of offspring. " + PEDIGREE_ADVICE + "."
    if _may_be_totals(records):
        yield (
            f"{source} has one row for each year and origin, and each was taken as one parent. If "
            "they are totals, name the column of spawners with "
            + option("columns", ..., key="spawners")
            + "."
        )
    were_chosen_by_offspring = bool(records.scope)
    if _lacks_zeros(records) and not were_chosen_by_offspring:
        yield (
            f"{source}: no parent has 0 offspring. If those without any were left out, as in a "
            "plain count of a pedigree, this is only the RRS among successful parents."
        )
