"""Choose rows: ``where``, ``hatchery`` and ``wild``, and ``drop_missing``."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from port.errors import InputError, TableError
from port.files.account import Purpose, Use
from port.files.body import Body
from port.files.column import Column
from port.files.faults import refuse
from port.files.numbers import BadValue, Notation, parse
from port.files.options import Condition, Options, without
from port.support import labels, names
from port.support.messages import option
from port.support.notes import warning

ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
MISSING = "with a missing value"  # the reason under which such rows are left out
_FOUR_DIGITS = re.compile(r"(?<!\d)\d{4}(?!\d)")
_MOST_LISTED = 12  # of a column's values, in an error
_MOST_IN_A_REMEDY = 10  # values to leave out
_MOST_YEARS_APART = 50  # for years that are numbered, or short and of one century
# The signs and values that keep just the parents with some offspring.
_ANY_OFFSPRING = ((">", ["0"]), (">=", ["1"]), ("!=", ["0"]))


def _role(body: Body, index: int) -> str:
    """Return a column's role, or "" for none. Any column headed as years counts as the year."""
    for role, own_index in body.index.items():
        if own_index == index:
            return role
    return "year" if names.is_year_header(body.title(index)) else ""


def _meaning(role: str, options: Options, label: str) -> object:
    """Return what a label shares with its other spellings in a column of that role.

    Every missing value means None.
    """
    if labels.is_missing(label):
        return None
    if options.keep_spellings:
        return label
    if role == "year":
        return labels.year_spelling(labels.with_century(labels.year_if_date(label)))
    # H and hatchery are one label. But labels that the user lists under one origin stay apart.
    if role == "origin" and not (options.hatchery or options.wild):
        origin = origin_of(label, options)
        if origin is not None:
            return origin
    return labels.spelling(label)


def note_spellings(name: str, found: Iterable[str], same: Callable[[str], object]) -> None:
    """Say which labels of the column ``name`` were read as one, since ``same`` makes them so."""
    _, merged_sets = labels.merged(found, same)
    for spellings in merged_sets:
        warning(
            f"In {name}, {spellings} were read as one label. If they differ, give "
            + option("keep_spellings", True)
            + "."
        )


def _keep_labels(body: Body, index: int, condition: Condition, options: Options) -> None:
    """Keep the rows that pass a condition with = or !=."""
    meaning = partial(_meaning, _role(body, index), options)
    column = body.columns[index]
    wanted = set(map(meaning, condition.values))
    matches = column.where(lambda label: meaning(label) in wanted)
    if None not in wanted:  # the ways to write a missing value need no note
        note_spellings(condition.column, column.take(matches).values, labels.spelling)
    values = " or ".join(condition.values)
    if condition.sign == "=":
        body.leave_out(~matches, f"where {condition.column} is not {values}")
        return
    gaps = column.where(labels.is_missing) & ~matches
    if gaps.any() and index not in body.index.values():  # a quantity's own gaps come up later
        warning(
            body.place(body.numbers[gaps], index) + f": the value is missing, which is not "
            f"{values}, so this was kept. To leave it out, give "
            + without(condition.column, ["NA"])
            + "."
        )
    body.leave_out(matches, f"where {condition.column} is {values}")


def _bare_year(label: str, add_century: bool) -> str:
    """Take the year out of a date, or out of a label such as 2013a or "2016 (provisional)".

    With ``add_century``, a short year such as 19 is given in four digits.
    """
    text = labels.year_if_date(label)
    if add_century:
        text = labels.with_century(text)
    years = _FOUR_DIGITS.findall(text)
    return years[0] if len(years) == 1 else str(labels.year(text))


def _note_unlike_years(body: Body, index: int, years: Sequence[float]) -> None:
    """Note it if the order of these numbers may not be that of the years, as with 99 and 01."""
    least, most = min(years), max(years)
    are_in_full = least in labels.PLAUSIBLE_YEARS and most in labels.PLAUSIBLE_YEARS
    if not are_in_full and most - least > _MOST_YEARS_APART:
        warning(
            body.place([], index) + f": years as far apart as {least:.0f} and {most:.0f} were "
            "compared as plain numbers, so the wrong rows may have been chosen. Write each year "
            "in four digits, in the file and in " + option("where") + "."
        )


def _keep_in_range(body: Body, index: int, condition: Condition) -> None:
    """Keep the rows that pass a condition with <, <=, > or >=.

    Numbers are compared as numbers, and dates written as 2020-09-15 as dates. A row whose value is
    missing is left out, and any other value that cannot be compared is an error.
    """
    typed = condition.values[0] if condition.values else ""
    by_date = bool(labels.ISO_DATE.fullmatch(typed))
    is_year = _role(body, index) == "year"

    def comparable(text: str, notation: Notation) -> Any:
        """Return the date or number in a text, or None if it holds none."""
        if by_date:
            date = labels.ISO_DATE.match(text)
            return date.group() if date else None
        if is_year:
            text = _bare_year(text, add_century=labels.is_calendar_year(typed))
        try:
            return parse(text, "fraction" if text.endswith("%") else "number", notation)
        except BadValue:
            return None

    bound = comparable(typed, Notation(decimal="."))
    if len(condition.values) > 1 or bound is None:
        raise InputError(
            option("where") + f" needs one number, or a date such as 2020-09-15, after "
            f"{condition.sign}, but is {str(condition)!r}"
        )
    column = body.columns[index]
    values = column.map(partial(comparable, notation=body.notation))
    gaps = column.where(labels.is_missing)
    is_bad = values.equals(None) & ~gaps
    if is_bad.any():
        texts = column.take(is_bad).values
        problem = f"{texts[0][:40]!r} cannot be compared with {typed}"
        remedy = ""
        if len(texts) <= _MOST_IN_A_REMEDY:
            remedy = "To leave such rows out, give " + without(condition.column, texts)
        refuse([body.fault(is_bad, index, problem, remedy)])
    if is_year and not by_date:
        numbers = [value for value in values.values if value is not None]
        _note_unlike_years(body, index, [bound, *numbers])
    compare = ORDERS[condition.sign]
    passes = values.where(lambda value: value is not None and compare(value, bound))
    body.leave_out(~passes & ~gaps, f"where {condition} does not hold")
    drop_missing(body, [index])


def heads_blocks(column: Column) -> bool:
    """Whether a label may stand only on the first row of each block: half the rows lack one."""
    gaps = column.where(labels.is_missing)
    return bool(gaps.sum() >= max(len(column) / 2, 2) and not gaps[0])


def _note_blocks(body: Body, index: int) -> None:
    """Note that rows are chosen by a column whose labels may head blocks of rows."""
    column = body.columns[index]
    has_blank_and_several_labels = "" in column.values and len(column.values) > 2
    if has_blank_and_several_labels and heads_blocks(column):
        warning(
            body.place([], index) + " is blank in many rows, which were taken to have no value. "
            "If a blank means the same as above, the result is wrong: write it on every row."
        )


def keep_where(body: Body, options: Options) -> None:
    """Keep the rows that pass every condition of ``where``.

    Conditions on labels come first, so that they can remove what is no number.
    """
    on_labels = [condition for condition in options.where if condition.sign not in ORDERS]
    on_ranges = [condition for condition in options.where if condition.sign in ORDERS]
    for condition in on_labels + on_ranges:
        index = body.find(condition.column, "where")
        if index not in body.index.values():
            body.other_uses[Use(Purpose.WHERE, condition.column)] = index
        _note_blocks(body, index)
        if condition.sign in ORDERS:
            _keep_in_range(body, index, condition)
        else:
            _keep_labels(body, index, condition, options)


def refuse_unmatched(bodies: Sequence[Body], options: Options) -> None:
    """Stop if an option names a value that no row of any file has.

    That is a slip, which would silently change the data.
    """
    for condition in options.where:
        if condition.sign not in ORDERS:
            columns = [(body, body.find(condition.column, "where")) for body in bodies]
            _refuse_absent("where", condition.column, condition.values, columns, options)
    for argument, wanted in (("hatchery", options.hatchery), ("wild", options.wild)):
        if not wanted:
            continue
        for body in bodies:
            if "origin" not in body.index:
                raise TableError(body.header.place + ": " + option(argument) + " needs origins")
        columns = [(body, body.index["origin"]) for body in bodies]
        _refuse_absent(argument, "origin", wanted, columns, options)


def _refuse_absent(
    argument: str,
    name: str,
    wanted: Sequence[str],
    columns: Sequence[tuple[Body, int]],
    options: Options,
) -> None:
    """Stop if a ``wanted`` label is in none of these columns, which the user calls ``name``."""
    found: set[str] = set()
    role = ""
    for body, index in columns:
        found.update(body.columns[index].values)
        role = _role(body, index)
    meanings = {_meaning(role, options, label) for label in found}
    for label in wanted:
        if _meaning(role, options, label) not in meanings:
            verb = "are" if len(found) <= _MOST_LISTED else "include"
            some = ", ".join(map(repr, sorted(found)[:_MOST_LISTED]))
            raise TableError(
                option(argument) + f": no row has {label!r} as its {name}. The values there "
                f"{verb} {some}"
            )


def origin_of(label: str, options: Options) -> str | None:
    """Return "hatchery" or "wild" for a label, or None if it means neither.

    The labels that an option lists replace the usual ones of that origin.
    """
    given = {"hatchery": options.hatchery, "wild": options.wild}
    for origin, listed in given.items():
        if options.spelling(label) in map(options.spelling, listed):
            return origin
    is_hatchery = names.is_hatchery(label)
    if is_hatchery is None:
        return None
    usual = "hatchery" if is_hatchery else "wild"
    return None if given[usual] else usual


def keep_origins(body: Body, options: Options) -> None:
    """Leave out the fish of other origins, if labels are given. A missing origin stays."""
    if options.hatchery or options.wild:
        for label in body.column("origin").values:
            if not labels.is_missing(label) and origin_of(label, options) is None:
                body.leave_out(body.column("origin").equals(label), f"of origin {label!r}")


def drop_missing(body: Body, indices: Iterable[int]) -> None:
    """Leave out each row that lacks a value in one of these columns."""
    gaps = np.zeros(len(body), bool)
    for index in indices:
        gaps |= body.columns[index].where(labels.is_missing)
    body.leave_out(gaps, MISSING)


def scope(body: Body, options: Options) -> str:
    """Word the label of an estimate if ``where`` asks for parents with offspring, or give ""."""
    offspring_are_per_parent = "offspring" in body.index and "spawners" not in body.index
    if not offspring_are_per_parent:
        return ""
    for condition in options.where:
        if Use(Purpose.WHERE, condition.column) in body.other_uses:  # its column has no role
            continue
        if body.find(condition.column, "where") != body.index["offspring"]:
            continue
        if (condition.sign, list(condition.values)) in _ANY_OFFSPRING:
            return "among successful parents (those with at least 1 offspring)"
        if condition.sign in (">", ">=", "="):
            least = labels.whole(condition.values[0])
            if least is not None and least > 0:
                return f"among parents with {condition}"
    return ""
