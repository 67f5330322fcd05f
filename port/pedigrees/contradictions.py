"""Stop where the pedigrees contradict themselves, or leave out the offspring concerned."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np

from port.files.column import Column, combinations, varies
from port.files.faults import refuse
from port.files.header import named
from port.pedigrees import ids
from port.pedigrees.assignments import alike
from port.pedigrees.candidates import ROUNDED, Candidates
from port.pedigrees.links import Links, Rows, key_column
from port.pedigrees.programs import ROLES, Pedigree
from port.pedigrees.settings import FILE, TallySettings, listing_option
from port.rlang.vectors import Mask
from port.support import labels
from port.support.messages import joined, option
from port.support.notes import warning

CONTRADICTED = "a contradiction in the pedigree"
_FRACTION = re.compile(r"0?[.,]\d+|[01]([.,]0+)?")


def check_offspring(links: Links, candidates: Candidates, settings: TallySettings) -> None:
    """Stop on contradictions, or with ``drop_conflicts`` leave out the offspring that have one.

    Such an offspring loses all its parents, and not only those in the rows at fault.
    """
    rows = links.rows
    repeats = _repeated_rows(rows)
    _refuse_rounded_ids(rows, repeats)
    # Only a fish on the list of parents is checked for being both a mother and a father.
    is_listed = links.standing & links.parents.where(lambda fish: fish in candidates.listed)
    both_parents = _as_both_parents(links, is_listed)
    _check_sexes(links, candidates, is_listed & links.has_sex & ~both_parents, settings)
    crowded = _rows_with_too_many_parents(links)
    own_parents = _own_parents(links, settings)

    problems = [
        (np.flatnonzero(rows.rivals), "the probabilities of rival parents add up to more than 1"),
        (
            np.flatnonzero(crowded & ~rows.rivals),
            "one offspring has two mothers, two fathers or three parents",
        ),
        (links.row[own_parents], "a fish is its own parent"),
        (links.row[both_parents], "one fish is both the mother and the father"),
    ]
    faults = []
    contradicted = np.zeros(len(rows), bool)
    for at_fault, problem in problems:
        faults += rows.faults(at_fault, problem)
        contradicted |= alike(rows.children, at_fault)  # every row of those offspring
    if faults and not settings.drop_conflicts:
        refuse(faults, _advice(links, crowded, own_parents, settings))
    for fault in faults:
        warning(fault.text + ". These rows were left out.")
    links.reasons[contradicted[links.row] & links.standing] = CONTRADICTED
    _note_repeats(links, repeats & ~contradicted, settings)


def _repeated_rows(rows: Rows) -> Mask:
    """Mark the taken rows of each offspring that has more than one."""
    taken_per_offspring = np.bincount(rows.children.codes, weights=rows.taken)
    return rows.taken & (taken_per_offspring > 1)[rows.children.codes]


def _refuse_rounded_ids(rows: Rows, repeats: Mask) -> None:
    """Stop if offspring seem to be repeated because a spreadsheet has rounded their IDs."""
    if repeats.any():
        is_rounded = rows.ids.take(repeats).where(ids.is_rounded)
        refuse(rows.faults(np.flatnonzero(repeats)[is_rounded], ROUNDED))


def _in_both_roles(links: Links, groups: Column, among: Mask) -> Mask:
    """Mark the links ``among`` these whose group has both a mother and a father among them."""
    has_mother = alike(groups, among & links.in_role("mother"))
    has_father = alike(groups, among & links.in_role("father"))
    return among & has_mother & has_father


def _as_both_parents(links: Links, among: Mask) -> Mask:
    """Mark the links whose fish is both the mother and the father of one offspring.

    Parents of unknown sex may change places from row to row, so such a fish is marked only if it
    stands twice in one row.
    """
    found = _in_both_roles(links, links.pairs, among)
    if found.any():
        row_and_parent = combinations(Column.of(links.row.tolist()), links.parents)
        twice_in_one_row = _in_both_roles(links, row_and_parent, among)
        found &= links.has_sex | twice_in_one_row
    return found


def _check_sexes(
    links: Links, candidates: Candidates, among: Mask, settings: TallySettings
) -> None:
    """Point out a fish that is the mother of some offspring and the father of others in one year.

    That can be right, if the program was not told the sexes. It is an error if the list has a
    female and a male under that ID, unless ``drop_conflicts`` has left them out.
    """
    both = _in_both_roles(links, combinations(links.parents, links.years), among)
    shared = both & links.parents.where(lambda fish: fish in candidates.of_both_sexes)
    if shared.any() and not settings.drop_conflicts:
        body, shared_ids = candidates.body, links.parents.take(shared).values
        problem = (
            "a female and a male have the same ID, and the pedigree uses it for a mother and for a "
            f"father: {ids.quoted(shared_ids)}"
        )
        sought = set(shared_ids)
        rows = body.column("id").where(lambda fish: fish in sought)
        drop = option("drop_conflicts", True)
        remedy = "Give each fish its own ID, in both files, or leave out such fish with " + drop
        refuse([body.fault(rows, body.index["id"], problem, remedy)])
    doubtful = both & ~shared
    if doubtful.any():
        warning(
            "The pedigree gives the same fish as the mother of some offspring and the father of "
            f"others: {ids.quoted(links.parents.take(doubtful).values)}. All were counted for it. "
            "That is right only if the program was not told the sexes, so check these IDs."
        )


def _rows_with_too_many_parents(links: Links) -> Mask:
    """Mark the rows that give an offspring two mothers, two fathers or three parents."""
    children = links.children.codes
    # With once(), a parent that several rows give to one offspring counts as one.
    has_too_many = np.bincount(children, weights=links.once()) > 2
    for role in ROLES:
        in_role = links.once(links.has_sex & links.in_role(role))
        has_too_many |= np.bincount(children, weights=in_role) > 1
    rows = np.zeros(len(links.rows), bool)
    rows[links.row[has_too_many[children] & links.standing]] = True
    return rows


def _own_parents(links: Links, settings: TallySettings) -> Mask:
    """Mark the links that make a fish its own parent.

    Offspring 7 need not be parent 7. Under an ``offspring_key`` every number is let through, and
    otherwise a short one is, with a note.
    """
    offspring, parents = links.rows.ids, links.parents
    parent_codes = {fish: code for code, fish in enumerate(parents.values)}
    code_as_parent = np.array([parent_codes.get(fish, -1) for fish in offspring.values])
    same_id = links.standing & (code_as_parent[offspring.codes[links.row]] == parents.codes)
    if settings.offspring_key:
        return same_id & ~parents.where(str.isdigit)
    by_chance = same_id & parents.where(ids.is_short_number)
    if by_chance.any():
        warning(
            "An offspring has the same number as its parent: "
            f"{ids.quoted(parents.take(by_chance).values)}. It was counted, which is right "
            "if offspring and parents are numbered separately. If not, correct the pedigree."
        )
    return same_id & ~by_chance


def _advice(links: Links, crowded: Mask, own_parents: Mask, settings: TallySettings) -> str:
    """Word the ways past the contradictions, ending with the one that always works.

    ``crowded`` marks the rows that give an offspring too many parents, and ``own_parents`` the
    links that make a fish its own parent.
    """
    rows, ways = links.rows, []
    key_advice = _key_advice(rows, alike(rows.children, crowded | rows.rivals), settings)
    if key_advice:
        ways.append(key_advice)
    elif own_parents.any() and all(map(str.isdigit, links.parents.take(own_parents).values)):
        key = option("offspring_key", FILE)
        ways.append("If offspring and parents are numbered separately, give " + key)
    ranking_advice = _ranking_advice(rows.pedigrees[0]) if crowded.any() else ""
    if ranking_advice:
        ways.append(ranking_advice)
    start = "Otherwise, correct" if ways else "Correct"
    drop = option("drop_conflicts", True)
    ways.append(f"{start} the pedigree, so that each offspring has its own ID and its own parents")
    ways.append("If these are only a few stray errors, leave out such offspring with " + drop)
    return joined(". ", ways)


def _possible_keys(pedigrees: Sequence[Pedigree]) -> Iterator[tuple[str, Column]]:
    """Yield the titles and columns that could tell offspring apart: years, the file, then words."""
    body = pedigrees[0].body
    indices = body.unused()
    if "brood year" in body.index:
        indices.append(body.index["brood year"])
    columns = {}
    for title in map(body.title, indices):
        if all(len(named(pedigree.body.header.cells, title)) == 1 for pedigree in pedigrees):
            columns[title] = key_column(pedigrees, title)
    for title, column in columns.items():
        if labels.are_calendar_years(column.values[:100]):  # a sample, for speed
            yield title, column
    yield FILE, key_column(pedigrees, FILE)
    for title, column in columns.items():
        if all(text[:1].isalpha() for text in column.values):
            yield title, column


def _key_advice(rows: Rows, at_fault: Mask, settings: TallySettings) -> str:
    """Offer an ``offspring_key`` that makes different fish of these rows, or "" if none does."""
    taken = at_fault & rows.taken  # without the rows that are mere alternatives
    children = rows.children.take(taken)
    most_rows = max(pedigree.rows_each for pedigree in rows.pedigrees)
    for title, column in _possible_keys(rows.pedigrees):
        if any(map(labels.is_missing, column.values)):
            continue
        keys = column.take(taken)
        # The key must split some offspring, and leave none more rows than one assignment takes.
        if varies(keys, children) and combinations(children, keys).times().max() <= most_rows:
            remedy = listing_option("offspring_key", [*settings.offspring_key, title])
            why = f"because each {title} has its own numbering of offspring"
            return f"If the rows of one ID are different fish, {why}, give " + remedy
    return ""


def _ranking_advice(pedigree: Pedigree) -> str:
    """Offer a way to tell the likeliest of several candidates, where no probability was read.

    Return "" if one was read, or if no column could serve.
    """
    body = pedigree.body
    if "probability" in body.index:
        return ""
    start = "If these rows are rival candidates, "
    for index in body.unused():
        cells = [cell for cell in body.columns[index].values if not labels.is_missing(cell)]
        if cells and all(map(_FRACTION.fullmatch, cells)):
            remedy = option("columns", body.title(index), key="probability")
            meaning = "is the probability that each is the true parent (not a p-value)"
            return start + f"and {body.title(index)!r} {meaning}, give " + remedy
    if any(pedigree.measure(role, "LOD") for role in pedigree.roles):
        return start + "leave out the weak ones with " + option("min_lod", ...)
    return ""


def _has_surplus_rows(rows: Rows) -> Mask:
    """Mark the rows of the offspring that have more taken rows than an assignment needs.

    Each role is counted apart, since a file of mothers and a file of fathers each have a row for
    one offspring.
    """
    children = rows.children.codes
    needed = np.array([pedigree.rows_each for pedigree in rows.pedigrees])[rows.files]
    surplus = np.zeros(len(rows), bool)
    for role in ROLES:
        has_role = np.array([role in pedigree.roles for pedigree in rows.pedigrees])[rows.files]
        taken_per_offspring = np.bincount(children, weights=rows.taken & has_role)
        surplus |= taken_per_offspring[children] > needed
    return surplus


def _note_repeats(links: Links, repeats: Mask, settings: TallySettings) -> None:
    """Point out rows that repeat an offspring without contradiction, as they could be two fish."""
    rows = links.rows
    repeated_links = links.standing & ~links.once()
    names_a_parent_twice = alike(rows.children, links.row[repeated_links])
    doubtful = repeats & (_has_surplus_rows(rows) | names_a_parent_twice)
    if not doubtful.any():
        return
    count = len(rows.children.take(doubtful).values)
    note = (
        f"{count:,} offspring {'has' if count == 1 else 'have'} more than one row: "
        f"{ids.quoted(rows.ids.take(doubtful).values)}. The rows of one ID were taken as one fish."
    )
    if advice := _key_advice(rows, doubtful, settings):
        note += " " + advice + "."
    warning(note)
