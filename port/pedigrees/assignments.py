"""Which of an offspring's rows is its assignment."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from port.errors import TableError
from port.files.column import Column, Positions, combinations
from port.pedigrees.programs import Pedigree, ignoring
from port.pedigrees.settings import TallySettings
from port.rlang.vectors import Mask
from port.support.messages import option

Scores = NDArray[np.float64]

ROUNDING = 0.025  # how far rounded probabilities may pass their true sum
_MARKS = {"strict": ("*",), "relaxed": ("*", "+")}
_OUTSCORED = (
    "a lower LOD score than the other parent, and too little confidence in the two together"
)


@dataclass
class Assignments:
    """What is taken from one pedigree. Each array has a value for each of its rows."""

    taken: Mask  # the rows that are put forward as true, and are not mere alternatives
    proposed: dict[str, Mask]  # by role, the parents that are put forward
    reasons: dict[str, NDArray[np.object_]]  # by role, why that parent is left out, if it is
    rivals: Mask  # the rows of the offspring whose probabilities add up to too much

    def standing(self, role: str) -> Mask:
        """Mark the rows whose parent in this role is put forward and has not been left out."""
        return self.proposed[role] & np.equal(self.reasons[role], np.array("", object))


def best(groups: Column, scores: Scores, among: Mask, most: int = 1) -> Mask:
    """Mark the ``most`` rows of highest score in each group, such as an offspring's rows.

    Only the rows ``among`` compete. Of equal rows, the first wins.
    """
    rows = np.flatnonzero(among)
    largest_group = np.bincount(groups.codes[rows]).max(initial=0)
    if largest_group <= most:
        return among.copy()
    rows = rows[np.lexsort((-scores[rows], groups.codes[rows]))]  # by group, and best first
    codes = groups.codes[rows]
    group_starts = np.searchsorted(codes, codes)
    ranks = np.arange(rows.size) - group_starts
    found = np.zeros(len(groups), bool)
    found[rows[ranks < most]] = True
    return found


def first(groups: Column, among: Mask) -> Mask:
    """Mark the first row of each group, of the rows ``among``."""
    return best(groups, np.zeros(len(groups)), among)


def alike(column: Column, rows: Mask | Positions) -> Mask:
    """Mark every row that has the same value as one of ``rows``, such as the same offspring."""
    is_among_rows = np.bincount(column.codes[rows], minlength=len(column.values)) > 0
    return is_among_rows[column.codes]


def choose(
    pedigree: Pedigree, children: Column, parents: Mapping[str, Column], settings: TallySettings
) -> Assignments:
    """Choose each offspring's parents by confidence or by probability, if the pedigree has either.

    Otherwise every row is taken. ``parents`` has the IDs in each role, with "" for no parent.
    """
    size = len(children)
    choice = Assignments(
        taken=np.ones(size, bool),
        proposed={role: column.where(bool) for role, column in parents.items()},
        reasons={role: np.full(size, "", object) for role in parents},
        rivals=np.zeros(size, bool),
    )
    if pedigree.program == "CERVUS":
        _by_confidence(pedigree, children, choice, settings.confidence or "strict")
    elif "probability" in pedigree.body.index:
        _require_probabilities(pedigree, children, choice, settings)
        _by_probability(pedigree, children, parents, choice)
    return choice


def _require_probabilities(
    pedigree: Pedigree, children: Column, choice: Assignments, settings: TallySettings
) -> None:
    """Stop if a row names a parent and has no probability that can be read.

    With ``drop_missing`` a missing one passes, since `filters` leaves out its assignment.
    """
    needed = np.any(list(choice.proposed.values()), axis=0)
    if settings.drop_missing:
        needed &= ~pedigree.lacks("probability")
    has_alternatives = children.times().max() > pedigree.rows_each
    advice = ""
    if settings.min_probability is None and not has_alternatives:
        title = pedigree.body.title(pedigree.body.index["probability"])
        advice = "To count every assignment without this column, give " + ignoring(title, settings)
    pedigree.require("probability", needed, advice)


def _by_probability(
    pedigree: Pedigree, children: Column, parents: Mapping[str, Column], choice: Assignments
) -> None:
    """Take each offspring's likeliest row, and any other that is more likely than not.

    Where each parent has a row of its own, the two likeliest are taken. The rows of an offspring
    whose probabilities add up to too much are marked as rivals. This changes ``choice``.
    """
    if len(children.values) == len(children):  # every offspring has a single row
        return
    chances = np.nan_to_num(pedigree.numbers("probability"))
    every_row = np.ones(len(children), bool)
    choice.taken = best(children, chances, every_row, pedigree.rows_each) | (chances > 0.5)
    distinct = every_row
    if not pedigree.has_sexes:
        # A and B in one row are then the same assignment as B and A in another.
        parents_by_row = zip(*(column.tolist() for column in parents.values()), strict=True)
        pairs = Column.of(map(frozenset, parents_by_row))
        distinct = best(combinations(children, pairs), chances, every_row)
    for role, column in parents.items():
        # A parent that stands in several rows of an offspring adds only its highest probability.
        once = best(combinations(children, column), chances, distinct & choice.proposed[role])
        totals = np.bincount(children.codes, weights=chances * once)
        choice.rivals |= (totals > pedigree.rows_each + ROUNDING)[children.codes]
        choice.proposed[role] = choice.proposed[role] & choice.taken


def _by_confidence(pedigree: Pedigree, children: Column, choice: Assignments, level: str) -> None:
    """Take CERVUS's best trio that has the confidence, or failing that its best single parent.

    A parent that CERVUS was told of is known, and always counts. Beside it, a candidate is judged
    only as part of the trio. The outcome is written into ``choice``.
    """
    _require_confidence(pedigree, level)
    named = dict(choice.proposed)
    known = [role for role in named if _is_known_parent(pedigree, role)]
    judged = [role for role in named if role not in known]

    def naming_any(roles: Iterable[str]) -> Mask:
        rows = np.zeros(len(children), bool)
        for role in roles:
            rows |= named[role]
        return rows

    lods = {role: _lod_scores(pedigree, role, named[role]) for role in judged}
    trio_lods = _lod_scores(pedigree, "trio", naming_any(judged))
    has_trio = ~np.isnan(trio_lods)
    in_trio = best(children, trio_lods, has_trio & _has_confidence(pedigree, "trio", level))

    beside_known = naming_any(known) & has_trio
    may_count_alone = ~alike(children, in_trio) & ~beside_known
    passing = {
        role: may_count_alone & ~np.isnan(lods[role]) & _has_confidence(pedigree, role, level)
        for role in judged
    }
    alone = _best_single_parents(children, lods, passing)

    lack = "no LOD score" if level == "any" else f"less than {level} confidence in CERVUS"
    for role in judged:
        counted = named[role] & (in_trio | alone[role])
        # Where no candidate counts, the best one is kept with the reason why it does not.
        with_none_counted = named[role] & ~alike(children, counted)
        best_rejected = best(children, np.nan_to_num(lods[role], nan=-np.inf), with_none_counted)
        choice.proposed[role] = counted | best_rejected
        choice.reasons[role][best_rejected] = lack
        choice.reasons[role][best_rejected & passing[role]] = _OUTSCORED
    for role in known:
        offspring_and_parent = combinations(children, pedigree.body.column(role))
        choice.proposed[role] = first(offspring_and_parent, named[role])
    # Take every strict trio, or else the offspring's best row. CERVUS gives an offspring only one
    # strict trio, so a second is from another run or another fish, and must show as a repeat.
    strict = _has_confidence(pedigree, "trio", "strict")
    choice.taken = strict | best(children, np.nan_to_num(trio_lods), ~alike(children, strict))


def _require_confidence(pedigree: Pedigree, level: str) -> None:
    """Stop if a level of confidence is asked of a CERVUS file that has no column of it."""
    body = pedigree.body
    if level != "any" and not any(name.endswith("confidence") for name in body.index):
        raise TableError(
            body.header.place + ": this CERVUS file has no column of confidence. To count the "
            "candidates with the highest LOD score, give " + option("confidence", "any")
        )


def _is_known_parent(pedigree: Pedigree, role: str) -> bool:
    """Whether CERVUS was told of the parents in this role, and so did not judge them."""
    body = pedigree.body
    header = body.title(body.index[role]).casefold()
    return f"{role} confidence" not in body.index and "candidate" not in header


def _lod_scores(pedigree: Pedigree, whose: str, rows: Mask) -> Scores:
    """Read the LOD scores of a role or of the "trio" in these rows. All other rows get NaN."""
    name = f"{whose} LOD"
    if name not in pedigree.body.index:
        return np.full(rows.size, np.nan)
    pedigree.require(name, rows & ~pedigree.lacks(name))  # a score may be missing, but not garbled
    return np.where(rows, pedigree.numbers(name), np.nan)


def _has_confidence(pedigree: Pedigree, whose: str, level: str) -> Mask:
    """Mark the rows in which CERVUS gives a role, or the "trio", this level of confidence."""
    body, name = pedigree.body, f"{whose} confidence"
    if level == "any":
        return np.ones(len(body), bool)
    if name not in body.index:
        return np.zeros(len(body), bool)
    return body.column(name).where(lambda mark: mark in _MARKS[level])


def _best_single_parents(
    children: Column, lods: Mapping[str, Scores], passing: Mapping[str, Mask]
) -> dict[str, Mask]:
    """Mark, by role, each offspring's one ``passing`` parent of highest LOD score.

    Mothers and fathers compete with each other, and the mother wins a tie.
    """
    highest = np.full(len(children.values), -np.inf)
    for role, rows in passing.items():
        np.maximum.at(highest, children.codes[rows], lods[role][rows])
    undecided = np.ones(len(children), bool)
    winners = {}
    for role, rows in passing.items():
        is_highest = lods[role] == highest[children.codes]
        winners[role] = first(children, rows & undecided & is_highest)
        undecided &= ~alike(children, winners[role])
    return winners
