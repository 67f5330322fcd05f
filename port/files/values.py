"""The values in a table's columns, with one error for all the cells that cannot be read.

Here ``samples`` is a column whose value rows share if they are of one file and group.
``can_split`` says whether a remedy may be to split the rows with ``by``.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from port.files import ambiguous_headers, carcasses, repeated_fish, selection
from port.files.body import Body
from port.files.column import Column, Positions, combinations, varies, zipped
from port.files.faults import Fault, refuse
from port.files.header import PEDIGREE_ADVICE, TAG_ADVICE
from port.files.numbers import BadValue, Covered
from port.files.options import Condition, Options, without
from port.files.shapes import (
    CARCASSES,
    HATCHERIES,
    KINDS,
    PARENTS,
    RECOVERIES,
    TEXT,
    UNTAGGED,
    YEARS,
)
from port.support import labels, names
from port.support.messages import joined, option
from port.support.names import WHOLE_SURVEY
from port.support.notes import warning

Values = dict[str, Column]

_DROP = "To leave out the rows with missing values, use " + option("drop_missing", True)
_MAY_BE_MERGED = (*WHOLE_SURVEY, "lambda_", "pcwt")  # each of several rows can have the whole value
_MOST_CODES = 5  # texts among counts that can be codes for no value
_MOST_ORIGINS = 10  # unknown labels that a message lists
_MOST_GROUPS = 100  # in a column that is offered to split a table


class _Problem(NamedTuple):
    """Why some cells cannot be read, and whether they are missing values."""

    text: str
    is_missing: bool


def _remedy_for_missing(body: Body) -> str:
    """Say what to do about missing values. Leaving out rows that are zeros would bias the rest."""
    # In the other shapes a row is a hatchery or a planned year, which the answer must include.
    can_drop = body.header.shape in (PARENTS, YEARS, *UNTAGGED)
    for index in body.may_be_zeros:
        if body.columns[index].where(labels.is_missing).any():
            dropping = "leave those rows out with " + option("drop_missing", True)
            return (
                f"Column {body.title(index)!r} has no zeros, so its missing values may be zeros, "
                "as after a join or a pivot. If they are, give "
                + option("missing_as_zero", True)
                + ". If they are unknown, "
                + (dropping if can_drop else "find them and fill them in")
            )
    if body.header.shape in UNTAGGED:  # a row is a visit, whose blank may be 0, or one carcass
        return "If a blank count stands for 0 or for 1, fill that in. " + _DROP
    return _DROP if can_drop else "Fill in the missing values"


def _remedy_for_bad(body: Body, index: int, texts: Sequence[str]) -> str:
    """Say what to do about these texts in a column of numbers.

    Among parents, a few such texts may be codes for no value, so leaving their rows out is offered.
    The offer is guarded, since a text such as 10+ stands for the largest families, which must stay.
    """
    are_few = len(texts) <= _MOST_CODES and len(texts) < len(body.columns[index].values)
    if body.header.shape is not PARENTS or not are_few:
        return "Correct the table"
    leaving_out = without(body.title(index), texts)
    return "Correct the table. Only if this means unknown, leave such rows out with " + leaving_out


def _remedy_for_missing_births(body: Body, index: int) -> str:
    """For blank years that could be of birth, offer another column as the year, or give ""."""
    if body.header.shape is not PARENTS or index != body.index.get("year"):
        return ""
    brood = body.title(index)
    for other in body.unused():
        header = body.title(other)
        if ambiguous_headers.could_be_returns(
            header, body.columns[other], brood, body.columns[index]
        ):
            return (
                f"If these parents were born in {brood!r} and spawned in {header!r}, give "
                + option("columns", header, key="year")
                + ". Otherwise, leave those rows out with "
                + option("drop_missing", True)
            )
    return ""


def _label_faults(body: Body, index: int) -> list[Fault]:
    """Find the cells of a column that hold no label.

    Dropping rows is no remedy where half lack the label, as when it heads a block of rows.
    """
    gaps = body.columns[index].where(labels.is_missing)
    for_births = _remedy_for_missing_births(body, index) if gaps.any() else ""
    if for_births:
        return body.label_faults([index], for_births)
    if selection.heads_blocks(body.columns[index]):
        return body.label_faults([index], "Write the label on every row, not only on the first")
    return body.label_faults([index], _remedy_for_missing(body))


def _read_number(body: Body, name: str, cell: str) -> Any:
    """Read one cell of a quantity, or raise `BadValue`."""
    if isinstance(cell, Covered) and name not in _MAY_BE_MERGED:
        raise BadValue("is a merged count, which cannot be shared out")
    if not cell and name in body.header.shape.per_survey:
        return None
    return body.parse(cell, body.index[name], KINDS.get(name, "count"))


def _number_faults(body: Body, name: str, codes_of: dict[_Problem, list[int]]) -> list[Fault]:
    """Make a fault of each problem in a quantity's column, from the codes of its cells."""
    index, column = body.index[name], body.column(name)
    # One sort finds the rows of every code, however many of them are bad.
    rows_by_code = np.argsort(column.codes, kind="stable")
    rows_of_code = np.split(rows_by_code, np.bincount(column.codes).cumsum())
    bad_texts = []
    for problem, codes in codes_of.items():
        if not problem.is_missing:
            bad_texts += [column.values[code] for code in codes]
    faults = []
    for problem, codes in codes_of.items():
        rows = np.sort(np.concatenate([rows_of_code[code] for code in codes]))
        if problem.is_missing:
            remedy = _remedy_for_missing(body)
        else:
            remedy = _remedy_for_bad(body, index, bad_texts)
        faults.append(body.fault(rows, index, f"{name.rstrip('_')} " + problem.text, remedy))
    return faults


def read_numbers(body: Body, name: str, faults: list[Fault]) -> Column:
    """Read the column of a quantity, and add its bad cells to ``faults``.

    A bad cell gives None. So does a blank where one value serves a whole survey, which is no fault.
    """
    column = body.column(name)
    numbers = []
    codes_of: dict[_Problem, list[int]] = {}
    for code, cell in enumerate(column.values):
        try:
            numbers.append(_read_number(body, name, cell))
        except BadValue as fault:
            numbers.append(None)
            problem = _Problem(fault.problem, labels.is_missing(cell))
            codes_of.setdefault(problem, []).append(code)
    if codes_of:
        faults += _number_faults(body, name, codes_of)
    distinct = Column.of(numbers)  # 2 and 2.0 are two texts, but one number
    return Column(distinct.values, distinct.codes[column.codes])


def _remedy_for_origins(body: Body, origins: Column, unknown: list[str]) -> str:
    """Say what to do about ``unknown`` labels, given the origin that each row was read as."""
    column = body.column("origin")
    both_options = option("hatchery", ...) + " and " + option("wild", ...)
    none_is_known = len(unknown) >= len(column.values)
    if none_is_known or len(unknown) >= _MOST_ORIGINS:
        return "List the labels of each origin with " + both_options
    opening = "Leave" if len(unknown) == 1 else "If these labels all mean the same, either leave"
    header = body.title(body.index["origin"])
    leaving_out = f"{opening} these fish out with " + without(header, unknown)
    counting = []
    for origin in ("hatchery", "wild"):
        # The option replaces the usual labels, so it must repeat those that are here.
        usual = column.take(origins.equals(origin)).values
        listed = tuple(map(str, (*usual, *unknown)))
        can_be_typed_as_list = not any("," in label or '"' in label for label in listed)
        if can_be_typed_as_list:
            counting.append(f"count them as {origin} with " + option(origin, listed))
    remedy = joined(", or ", [leaving_out, *counting])
    offers_every_choice = len(unknown) == 1 and len(counting) == 2
    if not offers_every_choice:
        remedy += ". Or list the labels of each origin with " + both_options
    return remedy


def _read_origins(body: Body, options: Options, faults: list[Fault]) -> Column:
    """Read each origin as "hatchery" or "wild", and add other labels to ``faults``."""
    column = body.column("origin")
    origins = column.map(lambda label: selection.origin_of(label, options))
    is_unknown = origins.equals(None) & ~column.where(labels.is_missing)
    if is_unknown.any():
        unknown = column.take(is_unknown).values
        shown = ", ".join(repr(label[:40]) for label in unknown[:_MOST_ORIGINS])
        problem = f"origin {names.ORIGIN_RULE}, but is {shown}"
        remedy = _remedy_for_origins(body, origins, unknown)
        faults.append(body.fault(is_unknown, body.index["origin"], problem, remedy))
    return origins


def _read_years(body: Body) -> Column:
    """Read the years. Among parents, dates and other spellings of a year become that year."""
    column = body.column("year")
    if body.header.shape is not PARENTS:
        return column.map(labels.year)
    year_of, notes = labels.parents_years(column.values)
    for note in notes:
        warning(f"{body.name}: {note}")
    return column.map(lambda text: year_of[text])


def read_values(body: Body, options: Options, by: Sequence[int]) -> Values:
    """Read the column of every role, or raise one error for all the bad cells.

    IDs and the brood years of release groups only tell rows apart, and are left as they are.
    ``by`` has the columns of groups, which need a label in every row too.
    """
    shape = body.header.shape
    roles = [role for role in body.index if role not in ("id", "brood_year")]
    faults = carcasses.leave_out_unknown(body, options) if shape is CARCASSES else []
    # A survey's values may be blank, and a carcass's origin or mark has just been seen to.
    needed = [role for role in roles if role not in (*shape.per_survey, *shape.either)]
    if options.drop_missing:
        selection.drop_missing(body, [*(body.index[role] for role in needed), *by])
    of_labels = [body.index[role] for role in needed if role in TEXT]
    for index in dict.fromkeys([*of_labels, *by]):
        faults += _label_faults(body, index)
    values = {}
    for role in shape.roles:
        if role not in roles:
            continue
        if role == "origin":
            values[role] = _read_origins(body, options, faults)
        elif role == "mark":
            values[role] = carcasses.read_marks(body, faults)
        elif role == "year":
            values[role] = _read_years(body)
        elif role in TEXT:
            values[role] = body.column(role).map(str)
        else:
            values[role] = read_numbers(body, role, faults)
    has_no_counts = "offspring" in values and values["offspring"].values == [None]
    may_be_pedigree = has_no_counts and names.has_parent_header(body.header.cells)
    refuse(faults, PEDIGREE_ADVICE if may_be_pedigree else "")
    return values


def _could_be_groups(column: Column) -> bool:
    """Whether a column has a few labels and no gaps, and does not merely number the rows."""
    if len(column.values) > _MOST_GROUPS or any(map(labels.is_missing, column.values)):
        return False
    has_numbers = any(map(labels.whole, column.values))
    return not column.is_distinct or not has_numbers or labels.are_calendar_years(column.values)


def _advice_to_split(body: Body, settles: Callable[[Column], bool], can_split: bool) -> str:
    """Say how to split the table or pick a part, or give "" if no column ``settles`` the fault."""
    # The brood year of a release group is only a label, so its column may split the table too.
    taken = [index for role, index in body.index.items() if role != "brood_year"]
    without_role = [index for index in range(body.width) if index not in taken]
    fewest_groups_first = sorted(without_role, key=lambda index: len(body.columns[index].values))
    for index in fewest_groups_first:
        column, header = body.columns[index], body.title(index)
        if _could_be_groups(column) and settles(column):
            if can_split:
                return f"For a result for each {header}, give " + option("by", header)
            first = str(Condition(header, "=", column.values[:1]))
            return f"Choose one {header}, as with " + option("where", first)
    return ""


def _ids_name_one_fish(body: Body, options: Options) -> bool:
    """Whether an ID is sure to name one fish, which one under a header like Sample ID is not."""
    header = body.title(body.index["id"])
    return "id" in options.columns or names.key(header) in names.FISH_IDS


def _duplicate_faults(body: Body, role: str, identity: Column, repeated: Positions) -> list[Fault]:
    """Make a fault of each ``repeated`` row but the first of its ``identity``."""
    first_rows: dict[int, int] = {}
    faults = []
    for row in repeated.tolist():
        first = first_rows.setdefault(identity[row], row)
        if first != row:
            label = body.column(role)[row][:40]
            problem = f"{role} {label!r} is a duplicate of row {body.numbers[first]}"
            faults.append(body.fault(np.array([row]), body.index[role], problem))
    return faults


def name_release_groups(body: Body, values: Values, samples: Column) -> None:
    """Add each row's brood year to its hatchery's name, if a survey has a hatchery twice."""
    if "hatchery" not in values or "brood_year" not in body.index:
        return
    if not combinations(samples, values["hatchery"].map(labels.spelling)).is_distinct:
        pairs = zipped(values["hatchery"], body.column("brood_year").map(labels.year))
        values["hatchery"] = pairs.map(lambda pair: "{} {}".format(*pair).strip())


def _advice_on_release_groups(body: Body) -> str:
    """Say what to do about a repeated hatchery. A split would give each part one survey's Eu."""
    return (
        "Remove the repeats. If each row is a release group of one survey, name the column that "
        "tells them apart with "
        + option("columns", ..., key="brood_year")
        + ", or give "
        + option("ignore", body.title(body.index["hatchery"]))
        + ". If the rows are of several surveys, give each its own x2 and Eu in the table"
    )


def _advice_on_repeated_fish(body: Body, values: Values, samples: Column) -> str:
    """Say how to count each fish once. Rows that differ may each hold some of its offspring."""
    is_repeat, is_copy = repeated_fish.repeats(body.column("id"), samples, values)
    if (is_repeat & ~is_copy).any():
        return "If these are the same fish, give each one row, with all its offspring"
    header = body.title(body.index["id"])
    return "If these are the same fish, count each once with " + option("drop_repeats", header)


def refuse_repeats(
    body: Body, options: Options, values: Values, samples: Column, can_split: bool
) -> None:
    """Stop if a year or hatchery has two rows in one sample, or a parent two in one year.

    Under a header such as Sample ID, which may not name one fish, a repeat gets at most a note.
    A year that was only inferred from a less usual header, and so is not in ``found``, may repeat.
    """
    shape = body.header.shape
    role = "id" if shape is PARENTS else shape.label
    if role not in body.index or role not in body.header.found:
        return
    index = body.index[role]
    identifying = [samples]
    if shape.label in values:
        identifying.append(values[shape.label].map(lambda label: labels.year_spelling(str(label))))
    if role == "id":
        identifying.append(body.column("id"))
    identity = combinations(*identifying)
    if identity.is_distinct:
        return
    repeated = np.flatnonzero((identity.times() > 1) & ~body.column(role).where(labels.is_missing))
    if role == "id" and not _ids_name_one_fish(body, options):
        ids_name_batches_of_fish = len(identity.values) < len(identity) / 2
        if repeated.size and not ids_name_batches_of_fish:
            warning(
                body.place(body.numbers[repeated], index) + ": a value is repeated. Each row was "
                "counted as a parent. " + _advice_on_repeated_fish(body, values, samples) + "."
            )
        return
    faults = _duplicate_faults(body, role, identity, repeated)
    if shape is RECOVERIES:
        refuse(faults, _advice_on_release_groups(body))

    def separates_repeats(column: Column) -> bool:
        return bool((combinations(identity, column).times()[repeated] == 1).all())

    advice: list[str] = []
    splitting = _advice_to_split(body, separates_repeats, can_split)
    if shape is YEARS and not any(varies(values[name], identity) for name in ("Sw", "Sh")):
        advice.append(
            "If these are progeny of the same spawners that returned in different years or at "
            "different ages, add them up in one row"
        )
    ignoring = option("ignore", body.title(index))
    if role == "id":
        advice.append(_advice_on_repeated_fish(body, values, samples))
        advice.append("If each row is a fish of its own, give " + ignoring)
    elif not splitting:
        advice.append("Remove the repeats, or if each row is a sample of its own, give " + ignoring)
    if splitting:
        advice.append(splitting)
    refuse(faults, joined(". ", advice))


def _each_has_own_counts(values: Values, surveys: Column) -> bool:
    """Whether there are as many distinct pairs of x2 and Eu as there are ``surveys``.

    If there are fewer, some of these are only parts of one survey.
    """
    if "Eu" not in values:
        return False
    given = ~values["Eu"].equals(None)
    counts = combinations(*(values[name].take(given) for name in ("x2", "Eu") if name in values))
    return len(counts.values) == len(surveys.values)


def _advice_on_conflicts(body: Body, values: Values, samples: Column, can_split: bool) -> str:
    """Say what to do about a survey that has two values where it needs one."""
    shape = body.header.shape
    is_given = {name: ~values[name].equals(None) for name in shape.per_survey if name in values}

    def differing(surveys: Column) -> list[str]:
        return [
            name
            for name, rows in is_given.items()
            if varies(values[name].take(rows), surveys.take(rows))
        ]

    def separates_surveys(column: Column) -> bool:
        surveys = combinations(samples, column)
        if shape is RECOVERIES and not _each_has_own_counts(values, surveys):
            return False
        return not differing(surveys)

    advice = _advice_to_split(body, separates_surveys, can_split)
    if not advice:
        advice = "Give each survey one value"
        if can_split:
            advice += ". If there are several surveys, split them with " + option("by", ...)
    if shape in UNTAGGED:  # such a table has only lambda and theta to differ in
        marking_rates_differ = "lambda_" in differing(samples)
        advice += ". " + (TAG_ADVICE if marking_rates_differ else carcasses.WEIGHT_ADVICE)
    return advice


def fill_survey_values(body: Body, values: Values, samples: Column, can_split: bool) -> None:
    """Copy the values of a whole survey, such as theta and Eu, to its rows that are blank.

    This stops if the rows of a survey give two values, or none where one is needed.
    """
    shape = body.header.shape
    is_given = {name: ~values[name].equals(None) for name in shape.per_survey if name in values}
    conflicts, gaps = [], []
    filled = {}
    for name in is_given:
        index = body.index[name]
        numbers = values[name].tolist()
        # A plan, whose shape is HATCHERIES, needs the sampling rate. An estimate can do without.
        is_optional = name == "theta" and shape is not HATCHERIES
        for code in range(len(samples.values)):
            rows = np.flatnonzero(samples.codes == code)
            given = rows[is_given[name][rows]]
            if not given.size:
                if not is_optional:
                    gaps.append(body.fault(rows, index, f"{name.rstrip('_')} is missing"))
                continue
            first = given[0]
            differing = [row for row in given if numbers[row] != numbers[first]]
            if differing:
                problem = (
                    f"{name.rstrip('_')} is one value for the whole survey, but differs from row "
                    f"{body.numbers[first]}"
                )
                conflicts.append(body.fault(np.array(differing), index, problem))
            for row in rows:
                numbers[row] = numbers[first]
        filled[name] = Column.of(numbers)
    if conflicts:
        refuse(conflicts, _advice_on_conflicts(body, values, samples, can_split))
    refuse(gaps, "Write it on one row of each survey, or on all of them")
    values.update(filled)
