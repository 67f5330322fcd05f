"""Choose rows: ``--where``, ``--hatchery`` and ``--wild``, and ``--drop-missing``."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from port.errors import TableError
from port.files.body import Body
from port.files.header import Options
from port.support import labels, names


def _meaning(role: str, label: str, options: Options) -> object:
    """What a label shares with its other spellings."""
    if role == "year":
        return labels.same_year(labels.year_of_date(label) or label)
    if (
        role == "origin"
        and not (options.hatchery or options.wild)
        and names.is_hatchery(label) is not None
    ):
        return names.is_hatchery(label)
    return labels.spelling(label)


def keep_where(body: Body, options: Options) -> None:
    for name, wanted in options.where:
        index = body.find(name, "--where")
        role = next((role for role, i in body.index.items() if i == index), "")
        if not role:
            body.other_uses[f"--where {name}"] = index
            role = "year" if names.key(name) in names.HEADERS["year"] else ""
        meanings = {_meaning(role, value, options) for value in wanted}
        kept = {x for x in set(body.column(index)) if _meaning(role, x, options) in meanings}
        dropped = {number for number, cells in body.rows if cells[index] not in kept}
        body.leave_out(dropped, f"where {name} is not {' or '.join(wanted)}")


def refuse_unmatched(bodies: Sequence[Body], options: Options) -> None:
    """A value that no row of any file has is a slip, which would silently shrink the data."""
    asked = [(name, wanted, "--where") for name, wanted in options.where]
    asked += [
        ("origin", x, f"--{n}")
        for n, x in (("hatchery", options.hatchery), ("wild", options.wild))
        if x
    ]
    for name, wanted, option in asked:
        found, role = set(), "year" if names.key(name) in names.HEADERS["year"] else ""
        for body in bodies:
            index = body.find(name, option)
            role = next((role for role, i in body.index.items() if i == index), role)
            found |= set(body.column(index))
        meanings = {_meaning(role, label, options) for label in found}
        if absent := [x for x in wanted if _meaning(role, x, options) not in meanings]:
            some = ", ".join(map(repr, sorted(found)[:12]))
            raise TableError(
                f"{option}: no row has {absent[0]!r} as its {name}, only such as {some}"
            )


def origin_of(label: str, options: Options) -> str | None:
    """ "hatchery" or "wild". An option replaces the usual labels of its own origin."""
    given = {"hatchery": options.hatchery, "wild": options.wild}
    for origin, listed in given.items():
        if labels.spelling(label) in map(labels.spelling, listed):
            return origin
    usual = {True: "hatchery", False: "wild", None: ""}[names.is_hatchery(label)]
    return usual if usual and not given[usual] else None


def keep_origins(body: Body, options: Options) -> None:
    """With labels given, fish of other origins are left out. A missing origin is still missing."""
    if not options.hatchery and not options.wild:
        return
    if "origin" not in body.index:
        raise TableError(f"{body.header.place}: --hatchery and --wild need a column of origins")
    index = body.index["origin"]
    for label in dict.fromkeys(body.column(index)):
        if not labels.is_missing(label) and origin_of(label, options) is None:
            body.leave_out(
                {n for n, cells in body.rows if cells[index] == label}, f"of origin {label!r}"
            )


def drop_missing(body: Body, indices: Iterable[int]) -> None:
    """Leave out the rows with no value in any of these columns."""
    columns = list(indices)
    gappy = {n for n, cells in body.rows if any(labels.is_missing(cells[i]) for i in columns)}
    body.leave_out(gappy, "with a missing value")
