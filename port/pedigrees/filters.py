"""Leave out the assignments that fail a filter, and point out doubtful ones that were counted."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from port.errors import InputError
from port.pedigrees import ids
from port.pedigrees.assignments import Assignments
from port.pedigrees.programs import DUMMY, Pedigree, roles_named
from port.pedigrees.settings import DEFAULT_FDR, TallySettings
from port.rlang.vectors import Mask
from port.support.messages import joined, option
from port.support.notes import warning
from port.support.text import plural

_TRUE_TRIO = "C_Se_Se"  # SNPPIT's code for an offspring with both its true parents


class Filter(NamedTuple):
    """A limit on one measure of an assignment, and the words for it."""

    argument: str  # the option that sets the limit
    measure: str
    is_minimum: bool
    usual: float  # where no limit is set, a value past this one is doubtful
    passing: str  # describes the values that pass a limit
    failing: str
    column: str  # describes the column that it needs
    default: float | None = None  # the limit where the user sets none

    def limit(self, settings: TallySettings) -> float | None:
        """Give the limit that is in force, if there is one."""
        given: float | None = getattr(settings, self.argument)
        return self.default if given is None else given

    def can_judge(self, pedigree: Pedigree) -> bool:
        """Whether the pedigree has this measure for at least one parent."""
        return any(pedigree.measure(role, self.measure) for role in pedigree.roles)

    def fails(self, values: NDArray[np.float64], limit: float) -> Mask:
        """Mark the values that are past the limit. One at the limit passes, and so does NaN."""
        return values < limit if self.is_minimum else values > limit


FILTERS = (
    Filter(
        argument="max_fdr",
        measure="FDR",
        is_minimum=False,
        usual=DEFAULT_FDR,
        passing="an FDR of at most {:g}",
        failing="a false discovery rate (FDR) above {:g}",
        column="a column FDR",
        default=DEFAULT_FDR,
    ),
    Filter(
        argument="min_probability",
        measure="probability",
        is_minimum=True,
        usual=0.9,
        passing="a probability of at least {:g}",
        failing="a probability below {:g}",
        column="a column of probabilities",
    ),
    Filter(
        argument="max_mismatches",
        measure="mismatches",
        is_minimum=False,
        usual=2,
        passing="mismatches at no more than {:g} of the loci",
        failing="mismatches at more than {:g} of the loci",
        column="a column of mismatching loci",
    ),
    Filter(
        argument="min_lod",
        measure="LOD",
        is_minimum=True,
        usual=0,
        passing="a LOD score of at least {:g}",
        failing="a LOD score below {:g}",
        column="a column of LOD scores",
    ),
)


def rule(pedigrees: Sequence[Pedigree], settings: TallySettings) -> str:
    """Say what an assignment needs in order to count, and check that the files have the columns.

    The result is a phrase such as "a probability of at least 0.9", or "" if no limit applies.
    """
    needs = []
    if any(pedigree.program == "CERVUS" for pedigree in pedigrees):
        needs.append(f"{settings.confidence or 'strict'} confidence")
    elif settings.confidence:
        name = pedigrees[0].body.name
        raise InputError(option("confidence") + f" is for CERVUS, but {name} is not from CERVUS")
    for filter_ in FILTERS:
        if getattr(settings, filter_.argument) is not None:
            _check_column(pedigrees, filter_)
        judged = [pedigree for pedigree in pedigrees if filter_.can_judge(pedigree)]
        limit = filter_.limit(settings)
        if judged and limit is not None:
            needs.append(filter_.passing.format(limit))
            for pedigree in judged:
                _note_one_sided(pedigree, filter_)
    return " and ".join(needs)


def _check_column(pedigrees: Sequence[Pedigree], filter_: Filter) -> None:
    """Stop if no file has the column that a filter needs, and make a note if only some do."""
    lacking = [pedigree for pedigree in pedigrees if not filter_.can_judge(pedigree)]
    if not lacking:
        return
    files = joined(" and ", (pedigree.body.name for pedigree in lacking))
    lack = option(filter_.argument) + f" needs {filter_.column}, and there is none in {files}"
    if len(lacking) == len(pedigrees):
        raise InputError(lack + _column_advice(lacking[0], filter_), argument=filter_.argument)
    warning(lack + ". Those assignments were counted without this filter.")


def _column_advice(pedigree: Pedigree, filter_: Filter) -> str:
    """Say what to do about a pedigree that lacks a filter's column, if anything can be done."""
    if filter_.measure == "probability" and pedigree.program == "CERVUS":
        return ". For CERVUS, give " + option("confidence", ...) + " instead"
    if filter_.measure == "probability" and pedigree.is_of_clusters:
        return (
            ". Its column Probability is that of a family cluster, not of a parent. Do without "
            "this filter, or use COLONY's .ParentPair file"
        )
    if filter_.measure == "FDR":  # the option `columns` has no key for it
        return ""
    key = filter_.measure.lower()
    advice = ". If it is there under another header, give " + option("columns", ..., key=key)
    if len(pedigree.roles) > 1:
        remedies = [option("columns", ..., key=f"{role} {key}") for role in pedigree.roles]
        advice += ". If each parent has a column of its own, give " + joined(" and ", remedies)
    return advice


def _note_one_sided(pedigree: Pedigree, filter_: Filter) -> None:
    """Point out where a filter has a value for only one of two parents."""
    if len(pedigree.roles) < 2:
        return
    body = pedigree.body
    for role, other_role in permutations(pedigree.roles):
        name = pedigree.measure(role, filter_.measure)
        if name is None:
            problem = f"has no value for the {role}s, which were counted without this filter"
        else:
            title = body.title(body.index[name])
            is_of_whole_row = name == filter_.measure
            if not is_of_whole_row or roles_named(title) != [other_role]:
                continue
            problem = f"judged the {role}s by {title!r}, whose header names the other parent"
        start = f"{body.name}: " + option(filter_.argument) + f" {problem}. "
        remedy = option("columns", ..., key=f"{role} {filter_.measure.lower()}")
        warning(start + f"If the {role}s have a column of their own, give " + remedy + ".")


def apply(pedigree: Pedigree, choice: Assignments, settings: TallySettings) -> None:
    """Leave out each parent that fails a filter. No other candidate takes its place."""
    for filter_ in FILTERS:
        limit = filter_.limit(settings)
        for role in pedigree.roles:
            name = pedigree.measure(role, filter_.measure)
            # A row's probability chooses among the rows, so it is needed even with no limit.
            is_needed = limit is not None or name == "probability"
            if name is None or not is_needed:
                continue
            if settings.drop_missing:
                gaps = choice.standing(role) & pedigree.lacks(name)
                choice.reasons[role][gaps] = f"no value for {filter_.measure}"
            pedigree.require(name, choice.standing(role))
            if limit is not None:
                failed = choice.standing(role) & filter_.fails(pedigree.numbers(name), limit)
                choice.reasons[role][failed] = filter_.failing.format(limit)


def note_doubts(pedigree: Pedigree, choice: Assignments, settings: TallySettings) -> None:
    """Point out the offspring that were counted although the pedigree gives cause for doubt."""
    body = pedigree.body
    for filter_ in FILTERS:
        if filter_.limit(settings) is None:
            _note_past_usual_limit(pedigree, choice, filter_)
    counted = np.any([choice.standing(role) for role in pedigree.roles], axis=0)
    if "relationship" in body.index:
        rows = counted & body.column("relationship").where(lambda code: code != _TRUE_TRIO)
        offspring = ids.quoted(body.column("child").take(rows).values)
        how = f"for a pair that SNPPIT finds more likely to be related in another way: {offspring}"
        advice = "To leave out such assignments, give " + option("min_probability", 0.5) + "."
        _note_counted(pedigree, rows, how, advice)
    if pedigree.program == "sequoia":
        rows = counted & body.column("child").where(DUMMY.fullmatch)
        offspring = ids.quoted(body.column("child").take(rows).values)
        how = f"under a name that sequoia gives to a fish that it only infers: {offspring}"
        _note_counted(pedigree, rows, how, "To count only the sampled fish, delete those rows.")


def _note_past_usual_limit(pedigree: Pedigree, choice: Assignments, filter_: Filter) -> None:
    """Say how many offspring a filter's usual limit would have taken from a parent."""
    doubtful = np.zeros(len(pedigree.body), bool)
    for role in pedigree.roles:
        if name := pedigree.measure(role, filter_.measure):
            doubtful |= choice.standing(role) & filter_.fails(pedigree.numbers(name), filter_.usual)
    how = f"for a parent in spite of {filter_.failing.format(filter_.usual)}"
    advice = "To leave out such assignments, give " + option(filter_.argument, filter_.usual) + "."
    _note_counted(pedigree, doubtful, how, advice)


def _note_counted(pedigree: Pedigree, rows: Mask, how: str, advice: str) -> None:
    """Make a note of how many offspring these rows have, if any, and ``how`` they were counted."""
    if rows.any():
        count = len(pedigree.body.column("child").take(rows).values)
        were = plural(count, "offspring was", "offspring were")
        warning(f"{pedigree.body.name}: {were} counted {how}. " + advice)
