"""Count each candidate parent's offspring in a pedigree. `port.pedigrees` has the stages."""

from __future__ import annotations

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from port.errors import InputError, TableError
from port.files.account import Account
from port.files.formats.sources import Source
from port.files.header import named
from port.files.options import Options
from port.files.shapes import CANDIDATES
from port.pedigrees import (
    brood_years,
    candidates,
    contradictions,
    filters,
    ids,
    join,
    links,
    programs,
    results,
    unlisted,
    unused_columns,
)
from port.pedigrees.settings import TallySettings
from port.support import names
from port.support.messages import option
from port.support.text import Table, listing, percent, plural, table

SHOWN_ROWS = 20


@dataclass(frozen=True)
class Tally:
    """The list of parents with their offspring, or a row for each offspring; and the totals."""

    header: list[str]
    rows: list[list[Any]]
    report: dict[str, Any]
    accounts: list[Account]
    counts: Sequence[int] = ()  # each parent's offspring
    is_per_offspring: bool = False
    notes: Sequence[str] = ()

    def headline(self) -> dict[str, Any]:
        """Give no headline numbers, since the result is the table itself."""
        return {}

    def tables(self) -> list[Table]:
        """Show the first rows. The counts are the last column of a file, but are shown first."""
        header, rows = self.header, self.rows[:SHOWN_ROWS]
        if not self.is_per_offspring:
            header = _last_first(header)
            rows = [_last_first(row) for row in rows]
        caption = ""
        if len(self.rows) > SHOWN_ROWS:
            caption = f"These are the first {SHOWN_ROWS} of {len(self.rows):,} rows."
        return [table(rows, header, caption)]

    def sentence(self) -> str:
        """Say what became of the offspring, and how many of the parents have any."""
        return " ".join([*self._sentences_on_offspring(), *self._sentences_on_parents()])

    def _sentences_on_offspring(self) -> list[str]:
        """Say what became of the offspring, and with several files what share each assigned."""
        report, files = self.report, self.report["files"]
        parts = [f"{report['assigned']:,} assigned to a parent"]
        if report["unassigned"]:
            parts.append(f"{report['unassigned']:,} with no parent found")
        if report["filtered"]:
            why = " or ".join(report["filtered_for"])
            parts.append(f"{report['filtered']:,} left out because of {why}")
        offspring = f"{report['offspring']:,} offspring: {listing(parts)}."
        if len(files) <= 1:
            return [f"The pedigree has {offspring}"]
        sentences = [f"The {len(files)} pedigrees have {offspring}"]
        for file in files:
            share = percent(file["assigned"] / file["offspring"])
            counts = f"{file['assigned']:,} of {file['offspring']:,}"
            sentences.append(f"In {file['source']}, the share assigned is {share} ({counts}).")
        return sentences

    def _sentences_on_parents(self) -> list[str]:
        """Say how many parents have offspring, and what their counts add up to."""
        parents = plural(len(self.counts), "candidate parent")
        successful = sum(count > 0 for count in self.counts)
        have = "has" if successful == 1 else "have"
        total = f"The counts add up to {sum(self.counts):,}"
        if sum(self.counts) != self.report["assigned"]:
            total += ", since an offspring counts once for each of its parents in this list"
        return [f"Of {parents}, {successful:,} {have} offspring.", total + "."]


def _last_first(row: Sequence[Any]) -> list[Any]:
    return [row[-1], *row[:-1]]


class _OfUnknownSexes(Account):
    """The account of a pedigree that does not say which parent is the mother.

    Its keys are mother and father as in any other account, but its sentence says parent.
    """

    def __str__(self) -> str:
        has_both = all(role in self.columns for role in programs.ROLES)
        first, second = ("first parent", "second parent") if has_both else ("parent", "parent")
        plain = Account(**vars(self))
        plain.columns = {
            name.replace("mother", first).replace("father", second): header
            for name, header in self.columns.items()
        }
        return str(plain)


def _users_name(role: str) -> str:
    """Give the name by which users know a pedigree's column: its "child" is their "offspring"."""
    return "offspring" if role == "child" else role


def _account(pedigree: programs.Pedigree) -> Account:
    """Record which columns and rows of a pedigree were read."""
    account = pedigree.body.account(f"{pedigree.program} assignments".strip())
    account.columns = {_users_name(role): header for role, header in account.columns.items()}
    return account if pedigree.has_sexes else _OfUnknownSexes(**vars(account))


def _split_columns(columns: Mapping[str, str]) -> tuple[dict[str, str], dict[str, str]]:
    """Split the columns that the user named into those of the pedigrees and those of the list."""
    of_pedigrees, of_list = {}, {}
    list_roles = {CANDIDATES.label, *CANDIDATES.required, *CANDIDATES.optional}
    for name, header in columns.items():
        if name in list_roles:
            of_list[name] = header
        elif role := programs.NAMES.get(names.key(name)):
            of_pedigrees[role] = header
        else:
            pedigree_roles = [_users_name(each).lower() for each in programs.NAMES.values()]
            raise TableError(
                f"no column can be named as {name!r} here, only as {', '.join(sorted(list_roles))} "
                f"in the list, and as {', '.join(sorted(pedigree_roles))} in the pedigree",
                argument="columns",
            )
    return of_pedigrees, of_list


def _assigned_ids(pedigrees: Sequence[programs.Pedigree]) -> set[str]:
    """Collect the IDs that stand in the pedigrees' columns of parents."""
    cells = set()
    for pedigree in pedigrees:
        for role in pedigree.roles:
            cells.update(pedigree.body.column(role).values)
    return {ids.as_shown(cell) for cell in cells if not ids.is_no_parent(cell)}


def _read(
    sources: Sequence[Source], parents: Source, options: Options, settings: TallySettings
) -> tuple[list[programs.Pedigree], candidates.Candidates]:
    """Read the pedigrees and the list of parents, each with the options that are about it."""
    pedigree_columns, list_columns = _split_columns(options.columns)
    for_pedigrees = replace(options, columns=pedigree_columns, sheet=settings.pedigree_sheet)
    pedigrees = [programs.read(source, for_pedigrees, settings) for source in sources]
    for name in settings.pedigree_ignore:
        if not any(named(pedigree.body.header.cells, name) for pedigree in pedigrees):
            raise InputError(option("pedigree_ignore") + f": no pedigree has a column {name!r}")
    for_list = replace(options, columns=list_columns)
    fish = candidates.read(parents, _assigned_ids(pedigrees), for_list, settings.drop_conflicts)
    for pedigree in pedigrees:
        unused_columns.check_columns(pedigree, fish.listed, settings)
    return pedigrees, fish


def _checked_links(
    pedigrees: Sequence[programs.Pedigree], fish: candidates.Candidates, settings: TallySettings
) -> links.Links:
    """Link each offspring to its parents, and stop on damaged IDs and on contradictions."""
    parents = [links.parents_in(pedigree, fish.listed, settings) for pedigree in pedigrees]
    near = unlisted.near_misses(parents, fish, settings)
    if settings.match_ids == "loose":
        parents = unlisted.mend(parents, near)
    found = links.gather(pedigrees, parents, fish, settings)
    unlisted.refuse_near_misses(found, near, fish)
    contradictions.check_offspring(found, fish, settings)
    return found


def _report(
    found: links.Links, joins: join.Joined, fish: candidates.Candidates, rule: str
) -> dict[str, Any]:
    """Gather the totals of a tally, under the keys that JSON and a DataFrame's ``attrs`` have."""
    pedigrees = found.rows.pedigrees
    recognised = dict.fromkeys(pedigree.program for pedigree in pedigrees if pedigree.program)
    files = [
        {
            "source": pedigree.body.name,
            "program": pedigree.program or None,
            **results.totals(found, number),
        }
        for number, pedigree in enumerate(pedigrees)
    ]
    return {
        "program": listing(list(recognised)) if recognised else None,
        "rule": rule,
        **results.totals(found),
        "parents_not_listed": joins.absent,
        "filtered_for": results.reasons(found),
        "rows_merged": fish.merged,
        "files": files,
    }


def tally(
    pedigree: Source | Sequence[Source], parents: Source, options: Options, **given: Any
) -> Tally:
    """Count each listed parent's offspring. ``given`` are fields of `TallySettings`."""
    settings = TallySettings.of(**given, drop_missing=options.drop_missing)
    sources: Any = pedigree if isinstance(pedigree, list | tuple) else [pedigree]
    pedigrees, fish = _read(sources, parents, options, settings)
    rule = filters.rule(pedigrees, settings)
    found = _checked_links(pedigrees, fish, settings)
    joins = join.join(found, fish, settings)
    brood_years.check_years(found, joins, fish, settings)
    if not joins.counted.any():  # the parents may be in a column that was not read
        for each in pedigrees:
            unused_columns.refuse_any_listed_ids(each, fish.listed, settings)
    unlisted.check_parents(found, joins, fish, settings)
    unlisted.note_listed_offspring(found, fish)

    counts = np.bincount(joins.rows, minlength=len(fish.body)).tolist()
    if settings.per_offspring:
        header, rows = results.per_offspring(found, joins, fish.body, options)
    else:
        header, rows = results.per_parent(fish.body, counts, options)
    report = _report(found, joins, fish, rule)
    # No column of the list is called unused, since the result carries them along.
    accounts = [*map(_account, pedigrees), replace(fish.body.account(), unused_columns=[])]
    return Tally(header, rows, report, accounts, counts, settings.per_offspring)


def _signature_with_settings() -> inspect.Signature:
    """Spell out the signature of `tally`, with the settings in place of ``**given``.

    A question reads its options and their defaults from its function's signature.
    """
    own = dict(inspect.signature(tally).parameters)
    del own["given"]
    settings = dict(inspect.signature(TallySettings).parameters)
    del settings["drop_missing"]  # it comes with ``options``
    return inspect.Signature([*own.values(), *settings.values()])


tally.__signature__ = _signature_with_settings()  # type: ignore[attr-defined]
