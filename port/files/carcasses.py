"""Read carcass records as counts of marked and unmarked fish."""

from __future__ import annotations

import numpy as np

from port.files.body import Body
from port.files.column import Column
from port.files.faults import Fault
from port.files.options import Options, without
from port.files.selection import origin_of
from port.files.shapes import CARCASSES
from port.rlang.vectors import Mask
from port.support import labels, names
from port.support.messages import joined, option

WEIGHT_ADVICE = (
    "If the shares differ much, estimate each visit on its own, total each pHOS times its visit's "
    "dead, and divide by all the dead"
)
_UNKNOWN = ("unknown", "unk", "u", "undetermined")
_MOST_MARKS = 10  # labels that are no marks, in a message


def _is_unknown(label: str) -> bool:
    """Whether a carcass's origin or mark is missing, or a word such as Unknown."""
    return labels.is_missing(label) or names.key(label) in _UNKNOWN


def _unknown_rows(body: Body, role: str, options: Options) -> Mask:
    """Find the rows of unknown origin. A label that the user gave to an origin is known."""
    listed = {*options.hatchery, *options.wild}
    return body.column(role).where(lambda label: _is_unknown(label) and label not in listed)


def _quoted(column: Column) -> str:
    """List the first labels of a column, for a message."""
    shown = column.values[:_MOST_MARKS]
    return ", ".join(repr(label[:40]) if label else "a blank" for label in shown)


def _why_left_out(body: Body, role: str, rows: Mask) -> str:
    """Word the account's reason for rows of unknown origin, with their labels and any counts."""
    details = _quoted(body.column(role).take(rows))
    if "count" in body.index:
        counts = body.column("count").take(rows).map(labels.whole).numbers()
        details += f"; a count of {np.nansum(counts):,.0f}"
    return f"of unknown origin ({details})"


def _advice_to_list(header: str) -> str:
    """Say how to read a column whose labels are the user's own, such as AD, UM and None."""
    return (
        "To list the labels of marked and unmarked fish, give "
        + option("columns", header, key="origin")
        + ", with "
        + option("hatchery", ...)
        + " and "
        + option("wild", ...)
    )


def _remedy_for_unknown(body: Body, role: str, rows: Mask, options: Options) -> str:
    """Say what to do about ``rows`` of unknown origin, which may be all the fish of one kind."""
    others = body.column(role).take(~rows).values
    if role == "mark":
        has_both = {True, False} <= set(map(names.is_marked, others))
    else:
        has_both = {"hatchery", "wild"} <= {origin_of(label, options) for label in others}
    sentences = []
    if not has_both:
        sentences.append("The other rows do not show both marked and unmarked fish")
        sentences.append(_advice_to_list(body.title(body.index[role])))
    if "" in body.column(role).values:
        sentences.append("If a blank stands for an unmarked fish, fill that in")
    dropping = "Only if their origin is unknown, leave these carcasses out with "
    return joined(". ", [*sentences, dropping + option("drop_missing", True)])


def leave_out_unknown(body: Body, options: Options) -> list[Fault]:
    """Leave out the carcasses of unknown origin. Without ``drop_missing``, they are a fault."""
    role = "origin" if "origin" in body.index else "mark"
    rows = _unknown_rows(body, role, options)
    faults = []
    if rows.any() and not options.drop_missing:
        problem = f"{role} is missing or unknown ({_quoted(body.column(role).take(rows))})"
        remedy = _remedy_for_unknown(body, role, rows, options)
        faults.append(body.fault(rows, body.index[role], problem, remedy))
    body.leave_out(rows, _why_left_out(body, role, rows))
    return faults


def _remedy_for_marks(body: Body, odd: list[str]) -> str:
    """Say what to do about the ``odd`` labels of marks, which are neither yes nor no."""
    header = body.title(body.index["mark"])
    if all(map(labels.is_whole, odd)):
        return (
            "If these are counts of marked fish, name the column of unmarked ones with "
            + option("columns", ..., key="unmarked")
        )
    some_are_yes_or_no = len(odd) < len(body.column("mark").values)
    if some_are_yes_or_no and len(odd) < _MOST_MARKS:
        leaving_out = "leave these fish out with " + without(header, odd)
        return "Write yes or no. Only if this means unknown, " + leaving_out
    return _advice_to_list(header)


def read_marks(body: Body, faults: list[Fault]) -> Column:
    """Read each mark as True or False, and add other labels to ``faults``."""
    marks = body.column("mark").map(names.is_marked)
    is_odd = marks.equals(None)
    if is_odd.any():
        odd = body.column("mark").take(is_odd).values
        shown = ", ".join(repr(label[:40]) for label in odd[:_MOST_MARKS])
        problem = f"mark must be yes or no (Y, N, TRUE, FALSE, 1, 0), but is {shown}"
        faults.append(body.fault(is_odd, body.index["mark"], problem, _remedy_for_marks(body, odd)))
    return marks


def as_counts(values: dict[str, Column]) -> dict[str, Column]:
    """Turn each row's origin or mark, and its count, into its marked and unmarked fish."""
    if "origin" in values:
        is_marked = values["origin"].equals("hatchery")
    else:
        is_marked = values["mark"].equals(True)
    fish = values["count"].numbers() if "count" in values else 1
    counts = {name: values[name] for name in CARCASSES.per_survey if name in values}
    counts["marked"] = Column.of(map(int, fish * is_marked))
    counts["unmarked"] = Column.of(map(int, fish * ~is_marked))
    return counts
