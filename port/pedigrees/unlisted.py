"""Where pedigree and list disagree on who the parents are: damaged IDs, absent fish, offspring."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from port.errors import TableError
from port.files.column import Column
from port.files.faults import refuse
from port.files.options import without
from port.pedigrees import ids
from port.pedigrees.candidates import Candidates, year_column
from port.pedigrees.join import Joined, NoRow
from port.pedigrees.links import Links
from port.pedigrees.settings import TallySettings, listing_option
from port.support.messages import option
from port.support.notes import warning
from port.support.text import listing, plural


def near_misses(
    parents: Sequence[Mapping[str, Column]], candidates: Candidates, settings: TallySettings
) -> dict[str, list[str]]:
    """Find the listed IDs that each unlisted parent could be.

    A parent with no such ID has no entry. Other separators, as in A-7 for A_7, are too weak a sign
    to stop a run, so they count only in loose matching, and only if they lead to one listed ID.
    """
    if settings.match_ids == "exact":
        return {}
    named = set()
    for by_role in parents:
        for column in by_role.values():
            named.update(column.values)
    # `candidates.listed` maps each way to write an ID to the list's own. "" is no parent.
    unlisted = named - candidates.listed.keys() - {""}
    listed = dict.fromkeys(candidates.listed.values())
    damaged = ids.near_misses(unlisted, listed)
    if settings.match_ids != "loose":
        return damaged
    separated = ids.separated_otherwise(unlisted, listed)
    unambiguous = {miss: found for miss, found in separated.items() if len(found) == 1}
    return unambiguous | damaged


def mend(
    parents: list[dict[str, Column]], near: Mapping[str, list[str]]
) -> list[dict[str, Column]]:
    """Replace each near miss that can only be one listed fish by that fish's ID, with a note."""
    mended = {miss: found[0] for miss, found in near.items() if len(found) == 1}
    if not mended:
        return parents
    pairs = listing([f"{miss!r} as {fish!r}" for miss, fish in mended.items()], 5)
    warning(f"The pedigree's IDs were matched to the list by reading {pairs}.")

    def as_listed(fish: str) -> str:
        return mended.get(fish, fish)

    return [
        {role: column.map(as_listed) for role, column in by_role.items()} for by_role in parents
    ]


def _either(fish: Sequence[str]) -> str:
    """Word the first three of these IDs as alternatives."""
    return " or ".join(map(repr, fish[:3]))


def refuse_near_misses(links: Links, near: Mapping[str, list[str]], candidates: Candidates) -> None:
    """Stop on the near misses that would change a count if they were the listed fish.

    ``near`` maps an unlisted parent to the listed IDs that it could be.
    """
    with_a_count = set(candidates.body.column("id").values)
    could_count = links.parents.where(lambda fish: not with_a_count.isdisjoint(near.get(fish, ())))
    at_fault = links.standing & could_count
    misses = links.parents.take(at_fault).values
    ambiguous = [miss for miss in misses if len(near[miss]) > 1]
    if ambiguous:
        shown = ambiguous
        if_same = "More than one listed fish could be meant, so take the IDs from the original file"
    else:
        shown = misses
        if_same = "If they are the same fish, give " + option("match_ids", "loose")
    pairs = [f"{miss!r} and {_either(near[miss])}" for miss in shown[:5]]
    problem = (
        "a parent is not in the list, but differs from a listed ID only in a way that spreadsheets "
        f"change IDs: {'; '.join(pairs)}"
    )
    advice = if_same + ". If they are different fish, give " + option("match_ids", "exact")
    refuse(links.rows.faults(links.row[at_fault], problem), advice)  # passes if none is at fault


def check_parents(
    links: Links, joins: Joined, candidates: Candidates, settings: TallySettings
) -> None:
    """Name the assigned parents that are not in the list, and stop if none of them is in it."""
    absent = joins.absent
    if not absent:
        return
    once = links.once()
    on_separators = _separator_advice(absent, candidates, settings)
    if len(absent) == len(links.parents.take(once).values):
        body = candidates.body
        raise TableError(
            body.place([], body.index["id"]) + ": none of the assigned parents is in this list. "
            f"The pedigree has {listing(absent)}."
            + on_separators
            + " If their IDs are in another column, give "
            + option("columns", ..., key="id")
        )
    offspring = len(links.children.take(once & joins.because(NoRow.NOT_LISTED)).values)
    note = (
        f"{plural(len(absent), 'assigned parent')}, with {offspring:,} offspring, "
        f"{'is' if len(absent) == 1 else 'are'} not in the list: {listing(absent)}."
    )
    warning(note + _no_parent_advice(absent, settings) + on_separators)


def _separator_advice(
    absent: Sequence[str], candidates: Candidates, settings: TallySettings
) -> str:
    """Name the listed IDs that differ from the ``absent`` ones only in their separators, if any."""
    if settings.match_ids == "exact":
        return ""
    alike = ids.separated_otherwise(absent, dict.fromkeys(candidates.listed.values()))
    if not alike:
        return ""
    pairs = [f"{_either(found)} for {miss!r}" for miss, found in alike.items()]
    advice = f" The list has IDs that differ only in their separators: {listing(pairs, 3)}."
    if any(len(found) == 1 for found in alike.values()):
        advice += " If they are the same fish, give " + option("match_ids", "loose") + "."
    return advice


def _looks_like_an_id(text: str) -> bool:
    """Whether text starts with a letter or a digit, and has a digit, as most IDs do."""
    return text[:1].isalnum() and any(map(str.isdigit, text))


def _no_parent_advice(absent: Sequence[str], settings: TallySettings) -> str:
    """Offer to read the ``absent`` as codes for no parent, if just a few do not look like IDs."""
    codes = [text for text in absent if not _looks_like_an_id(text)]
    if not 1 <= len(codes) <= 3:
        return ""
    mean = "means" if len(codes) == 1 else "mean"
    remedy = listing_option("no_parent", [*settings.no_parent, *codes])
    return f" If {listing(codes)} {mean} no parent, give " + remedy + "."


def note_listed_offspring(links: Links, candidates: Candidates) -> None:
    """Point out that the list holds offspring, if none of them is also a parent in the pedigree.

    They were then probably never candidates, and would count as parents that failed.
    """
    young = set(candidates.body.column("id").values).intersection(links.rows.ids.values)
    if not young:
        return
    parents = set(links.parents.take(links.once()).values)
    if young.isdisjoint(parents):
        warning(
            f"{plural(len(young), 'fish', 'fish')} in the list of parents "
            f"{'appears' if len(young) == 1 else 'appear'} in the pedigree only as offspring. "
            + _young_advice(candidates, young, parents)
            + "."
        )


def _young_advice(candidates: Candidates, young: set[str], parents: set[str]) -> str:
    """Say how to leave the ``young`` out of the list: by their years, if no parent shares those."""
    body = candidates.body
    if "year" in body.index:
        is_young = body.column("id").where(lambda fish: fish in young)
        is_parent = body.column("id").where(lambda fish: fish in parents)
        years = year_column(body)
        young_years = set(years.take(is_young).values)
        stand_apart = "" not in young_years and young_years.isdisjoint(years.take(is_parent).values)
        written = body.column("year").take(is_young).values
        if stand_apart and len(written) <= 10:
            return (
                f"Those offspring are of {listing(written)}, and no assigned parent is. To keep "
                "only the other fish as candidates, use "
                + without(body.title(body.index["year"]), written)
            )
    return "Leave out any fish that were not candidate parents with " + option("where")
