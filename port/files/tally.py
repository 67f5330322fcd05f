"""Count each candidate parent's offspring in a pedigree."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any, get_args

from port.errors import InputError, TableError
from port.files import pedigree as pedigrees
from port.files import selection
from port.files.account import Account
from port.files.body import Body
from port.files.faults import Fault, refuse
from port.files.header import Options, find_header, match
from port.files.numbers import Stored
from port.files.pedigree import Confidence
from port.files.shapes import CANDIDATES, PARENTS, PEDIGREE
from port.files.sources import Source
from port.rlang.conditions import warning
from port.support import labels, names
from port.support.messages import Place
from port.support.text import plural

_PEDIGREE_ROLES = {
    "offspring": "child",
    "mother": "mother",
    "father": "father",
    "probability": "probability",
}


@dataclass(frozen=True)
class Tally:
    """The list of parents with a last column of offspring, and what became of the assignments."""

    header: list[str]
    rows: list[list[Any]]
    report: dict[str, Any]
    accounts: list[Account]

    def sentence(self) -> str:
        report, total = self.report, sum(row[-1] for row in self.rows)
        rule = f" for lack of {report['rule']}" if report["rule"] else ""
        return (
            f"Of {report['offspring']:,} offspring, {report['assigned']:,} were assigned, "
            f"{report['unassigned']:,} unassigned and {report['filtered']:,} filtered out{rule}. "
            f"The {plural(len(self.rows), 'parent')} have {total:,} offspring between them, and "
            f"{sum(not row[-1] for row in self.rows):,} have none."
        )


def _identifier(candidates: Body, assigned: set[str], options: Options) -> None:
    """Of the columns that could hold identifiers, take the one that the pedigree uses."""
    if "id" in options.columns:
        return
    usual = candidates.index.get("id")
    matches = {
        i: len(assigned & set(candidates.columns[i].values)) for i in range(candidates.width)
    }
    identifying = [
        i for i in matches if names.key(candidates.header.cells[i]) in names.HEADERS["id"]
    ]
    # Another column must be matched almost wholly: numbers match by chance.
    others = [
        i
        for i in matches
        if matches[i] > len(assigned) / 2
        and len(set(candidates.columns[i].values)) == len(candidates)
    ]
    best = max(
        identifying if any(map(matches.get, identifying)) else others or identifying,
        key=lambda i: (matches[i], i == usual),
        default=None,
    )
    if best is None:
        raise TableError(
            f"{candidates.header.place}: no column holds the pedigree's parents. "
            f"{candidates.header.listing}. --id-column names one"
        )
    candidates.index["id"] = best


def _refuse_repeats(candidates: Body) -> None:
    index, seen = candidates.index["id"], dict[str, int]()
    faults = candidates.label_faults([index])
    for number, cells in candidates.rows:
        if seen.setdefault(cells[index], number) != number and not labels.is_missing(cells[index]):
            faults.append(
                Fault(
                    Place(candidates.name, (number,), candidates.title(index)),
                    f"id {cells[index]!r} is a duplicate of row {seen[cells[index]]}",
                )
            )
    refuse(faults)


def _header(candidates: Body) -> list[str]:
    """Headers from which an estimate takes the same columns for the same roles, and no others."""
    header = [str(text) for text in candidates.header.cells]
    for role, index in candidates.index.items():
        if match(header, PARENTS, {}).get(role) != [index]:
            header = [f"input_{text}" if names.key(text) == role else text for text in header]
            header[index] = role
    taken = {key for role in ("offspring", "year", "origin") for key in names.headers(role)}
    for index, text in enumerate(header):
        if names.key(text) in taken and index not in candidates.index.values():
            header[index] = f"input_{text}"
    return [*header, "offspring"]


def _kept(cell: str) -> Any:
    """A workbook's number stays a number, and all else stays text."""
    if isinstance(cell, Stored) and "%" not in cell:
        return int(cell) if cell.lstrip("-").isdigit() else float(cell)
    return str(cell) or None


def _note_mismatches(counts: Counter[str], listed: set[str], chosen: set[str]) -> list[str]:
    absent = sorted(counts.keys() - listed)
    if absent:
        loosely = {text.casefold().lstrip("0") for text in listed}
        alike = any(text.casefold().lstrip("0") in loosely for text in absent)
        hint = " Some differ from a listed one only in case or leading zeros." if alike else ""
        shown = ", ".join(absent[:10]) + (" and more" if absent[10:] else "")
        if len(absent) == len(counts):
            raise TableError(
                f"none of the assigned parents is in the list: {shown}.{hint} See --id-column"
            )
        warning(
            f"{plural(len(absent), 'assigned parent')} with {sum(counts[x] for x in absent):,} "
            f"offspring {'is' if len(absent) == 1 else 'are'} not in the list: {shown}.{hint}"
        )
    if dropped := counts.keys() & listed - chosen:
        warning(f"The rows left out hold {plural(len(dropped), 'assigned parent')}.")
    return absent


def tally(
    pedigree: Source,
    parents: Source,
    min_probability: float | None = None,
    max_fdr: float | None = None,
    confidence: Confidence | None = None,
    pedigree_sheet: str | None = None,
    *,
    options: Options,
) -> Tally:
    """`port.tables.tally` describes the arguments."""
    for name, value in (("min_probability", min_probability), ("max_fdr", max_fdr)):
        if value is not None and not (isinstance(value, int | float) and 0 <= value <= 1):
            raise InputError(f"{name} must be a fraction from 0 to 1, but is {value!r}")
    if confidence not in (None, *get_args(Confidence)):
        raise InputError(f"confidence must be strict, relaxed or any, but is {confidence!r}")
    theirs = {_PEDIGREE_ROLES[n]: x for n, x in options.columns.items() if n in _PEDIGREE_ROLES}
    for_pedigree = replace(options, columns=theirs, sheet=pedigree_sheet)
    options = replace(
        options, columns={n: x for n, x in options.columns.items() if n not in _PEDIGREE_ROLES}
    )
    assigned = Body(find_header(pedigree, [PEDIGREE], for_pedigree), for_pedigree, ragged=True)
    assigned.notation.decimal_marks.add("," if assigned.header.sheet.delimiter == ";" else ".")
    candidates = Body(find_header(parents, [CANDIDATES], options), options)
    named = {
        x
        for role in ("mother", "father")
        if role in assigned.index
        for x in assigned.columns[assigned.index[role]].values
    }
    _identifier(
        candidates, {x for x in named if x[:1].isalnum() and not labels.is_missing(x)}, options
    )
    identifier = candidates.index["id"]
    listed = {x for x in candidates.columns[identifier].values if not labels.is_missing(x)}
    found = pedigrees.assignments(
        assigned, listed, pedigrees.Thresholds(min_probability, max_fdr, confidence)
    )
    counts = Counter(parent for each in found.parents.values() for parent in each)

    selection.refuse_unmatched([candidates], options)
    selection.keep_where(candidates, options)
    selection.keep_origins(candidates, options)
    if options.drop_missing:
        selection.drop_missing(candidates, candidates.index.values())
    if len(candidates) == 0:
        raise TableError(f"no rows are left. {candidates.account()}")
    _refuse_repeats(candidates)
    chosen = set(candidates.columns[identifier].values)
    absent = _note_mismatches(counts, listed, chosen)
    if (young := chosen & found.parents.keys()) and not young & counts.keys():
        warning(
            f"{len(young):,} fish in the list are offspring in the pedigree, and none of them is a "
            "parent. If they were no candidates, leave them out with --where."
        )
    if "origin" not in candidates.index:
        warning(
            f"{candidates.name} has no column of origins, which an estimate needs. See "
            f"--origin-column."
        )

    header = _header(candidates)
    rows = [
        [*map(_kept, cells[: candidates.width]), counts[cells[identifier]]]
        for _, cells in candidates.rows
    ]
    for row, (_, cells) in zip(rows, candidates.rows, strict=True):
        row[identifier] = str(cells[identifier])
    if options.hatchery or options.wild:
        origin = candidates.index["origin"]
        header.insert(-1, f"input_{header[origin]}")
        for row in rows:
            row.insert(-1, row[origin])
            row[origin] = selection.origin_of(str(row[origin]), options)
    with_parents = sum(map(bool, found.parents.values()))
    report = {
        "program": found.program or None,
        "rule": found.rule,
        "offspring": len(found.parents),
        "assigned": with_parents,
        "unassigned": len(found.parents) - with_parents - found.filtered,
        "filtered": found.filtered,
        "parents_not_listed": absent,
    }
    of_pedigree = assigned.account(f"{found.program} assignments".strip())
    of_pedigree.columns = {
        "offspring" if n == "child" else n: x for n, x in of_pedigree.columns.items()
    }
    return Tally(
        header, rows, report, [of_pedigree, replace(candidates.account(), unused_columns=[])]
    )
