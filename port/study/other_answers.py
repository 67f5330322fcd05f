"""Work out the other reading behind each doubt, and show both answers where they differ."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from port import limits
from port.errors import PortError, UnestimableError
from port.files import cautions, doubts
from port.files.doubts import Doubt
from port.files.reader import Reading
from port.files.records import Records, in_order
from port.files.shapes import PARENTS, YEARS
from port.study._families import from_families
from port.study._jackknife import Families
from port.study._phos_estimate import PhosEstimate
from port.study._rrs_estimate import RrsEstimate, estimate_rrs
from port.support.messages import joined, remedies
from port.support.notes import collecting
from port.support.text import percent, show

MATTERS = 0.5  # standard errors
MOST_SHOWN = 4  # groups


class Gist(NamedTuple):
    """An answer in a few words. An estimate also has a value, an SE and a conclusion."""

    text: str
    value: float | None = None
    se: float = 0
    conclusion: str | None = None


Gists = Mapping[str, Gist]  # by the heading of each group
Answering = Callable[[Doubt], Gists]


def gist(result: Any) -> Gist:
    """Put a result in a few words: an estimate with its interval, or else its own sentence."""
    if isinstance(result, RrsEstimate):
        low, high = result.reported_ci
        text = f"RRS {show(result.rrs, 3)} ({show(low, 3)} to {show(high, 3)})"
        se = getattr(result, "family_se", result.se)  # only an estimate from parents has one
        return Gist(text, result.delta, se, result.conclusion)
    if isinstance(result, PhosEstimate):
        phos = result.reported_phos
        if phos is not None:
            interval = " to ".join(map(percent, result.ci))
            return Gist(f"pHOS {percent(phos)} ({interval})", phos, result.se)
    return quoted(result.sentence())


def quoted(sentence: str) -> Gist:
    """Make the gist of a result that has no SE, by quoting its sentence."""
    return Gist("\u201c" + sentence + "\u201d")


def _moved(one: Gist, other: Gist, with_limits: bool) -> bool:
    """Whether the conclusion changes, or the estimate moves by half an SE or to or from infinity.

    If ``with_limits``, it also counts when a change in the SE moves a 95% limit by half an SE. An
    answer with no value, such as a plan, has moved if its text changes at all.
    """
    if one.value is None or other.value is None:
        return one.text != other.text
    if one.conclusion != other.conclusion or math.isinf(one.value) != math.isinf(other.value):
        return True
    enough = MATTERS * min(one.se, other.se)
    if abs(one.value - other.value) > enough:
        return True
    return with_limits and 1.96 * abs(one.se - other.se) > enough


def _listed(gists: Gists) -> str:
    """List the first few gists with their groups, as the end of a sentence."""
    texts = [each.text + f" for {name}" if name else each.text for name, each in gists.items()]
    text = joined("; ", texts[:MOST_SHOWN])
    if len(texts) > MOST_SHOWN:
        text += "; and more"
    has_full_stop = text.endswith(".\u201d")  # inside a quoted sentence
    return text if has_full_stop else text + "."


def weigh(
    found: Iterable[Doubt],
    answers: Gists,
    following: Answering,
    keeping_apart: Answering,
) -> Iterator[str]:
    """Yield a note for each doubt that matters. A reading that cannot be worked out gets none.

    ``following`` answers with the doubt's remedy, and ``keeping_apart`` with its groups as
    separate samples under one RRS.
    """
    for doubt in found:
        try:
            with collecting():  # the notes of another reading are not for the user
                note = _note(doubt, answers, following, keeping_apart)
        except PortError:
            continue
        if note:
            yield note


def _note(doubt: Doubt, answers: Gists, following: Answering, keeping_apart: Answering) -> str:
    """Word the answers that one doubt moves, under both readings. If there are none, return "".

    A strong doubt counts as moving them all. ``following`` answers with the doubt's remedy, and
    ``keeping_apart`` with its groups, if it has any, as separate samples under one RRS.
    """
    is_split = doubt.groups is not None
    others = keeping_apart(doubt) if is_split else following(doubt)
    moved = {}
    for name, answer in answers.items():
        is_shown = doubt.is_strong or name not in others
        if is_shown or _moved(answer, others[name], with_limits=not is_split):
            moved[name] = answer
    moved_to = {name: other for name, other in others.items() if name in moved}
    if not moved_to:
        return ""
    note = doubt.seen + ". As read, the answer is " + _listed(moved)
    note += f" If {doubt.supposing}, it is " + _listed(moved_to)
    if not is_split:
        return note + " To read it that way, give " + doubt.remedy + "."
    note += " Give " + doubt.remedy + " for each group's own answer"
    by_group = following(doubt)
    if len(by_group) > MOST_SHOWN:
        return note + "."
    return note + ": " + _listed(by_group)


@dataclass(frozen=True)
class OtherReadings:
    """Sets up the other reading of the input that each doubt supposes.

    ``answer`` is called with the records as they are then read, the ``by`` columns, and the
    arguments that change. ``reading`` and ``records`` are None if all the input was typed.
    """

    reading: Reading | None
    records: Records | None
    answer: Callable[[Records | None, Sequence[str], Mapping[str, Any]], Gists]
    arguments: Collection[str] = ()  # of the question; any other remedy is an option of the files

    def notes(self, found: Iterable[Doubt], answers: Gists) -> list[str]:
        """Return a note for each doubt whose other reading moves ``answers``."""
        return list(weigh(found, answers, self._following, self._keeping_apart))

    def _following(self, doubt: Doubt) -> Gists:
        """Answer as if the user had given the doubt's remedy."""
        advised = remedies(doubt.remedy)
        changed = {each.name: each.value for each in advised if each.name in self.arguments}
        if self.reading is None:
            return self.answer(None, (), changed)
        options = self.reading.options
        for remedy in advised:
            if remedy.name not in self.arguments:
                options = options.following(remedy)
        return self.answer(self.reading.records(options), options.by, changed)

    def _keeping_apart(self, doubt: Doubt) -> Gists:
        """Answer with the doubt's groups as separate samples under one RRS."""
        assert self.reading
        assert self.records
        assert doubt.groups
        return self.answer(self.records.with_samples(doubt.groups), self.reading.options.by, {})


def families_of(records: Records) -> tuple[list[Any], Families]:
    """Count one group's parents by year, origin and family size.

    Returns the years in order, and the counts. A table with no years is one year, called 1.
    """
    columns = records.one_per_parent().values
    offspring, years = columns["offspring"], columns.get("year")
    labels = sorted(years.values, key=in_order) if years else [1]
    limits.YEARS.check(len(labels), "the number of years")
    year_of_parent: Any = 0
    if years:
        positions = {label: position for position, label in enumerate(labels)}
        year_of_parent = np.array([positions[label] for label in years.values])[years.codes]
    is_hatchery = columns["origin"].where(lambda origin: origin == "hatchery")
    sizes, size_of_value = np.unique(np.array(offspring.values, np.float64), return_inverse=True)
    size_of_parent = size_of_value[offspring.codes]

    # Pack each parent's year, origin and size into one integer, which is quick to count.
    packed = (2 * year_of_parent + is_hatchery) * sizes.size + size_of_parent
    kinds, counts = np.unique(packed, return_counts=True)
    year_and_origin, size = np.divmod(kinds, sizes.size)
    year, origin = np.divmod(year_and_origin, 2)
    return labels, Families(year, origin, sizes[size], counts.astype(np.float64))


def _estimates(records: Records | None, by: Sequence[str], changed: Mapping[str, Any]) -> Gists:
    """Estimate the RRS of each group that has one, and return the gists by heading.

    ``changed`` is not used. It is there because `OtherReadings` passes it.
    """
    assert records
    gists = {}
    for group, group_records in records.split().items():
        heading = ", ".join(f"{name} = {label}" for name, label in zip(by, group, strict=True))
        with suppress(UnestimableError):
            gists[heading] = gist(_estimate(group_records))
    return gists


def _estimate(records: Records) -> RrsEstimate:
    """Estimate one group's RRS, from its parents or from its counts by year."""
    if records.are_parents:
        years, families = families_of(records)
        return from_families(years, families, level=0.95, nsim=0, rng=None)
    return estimate_rrs(**records.one_per_year().lists())


def notes_on(reading: Reading, records: Records) -> list[str]:
    """Return the notes on tables that are read with no question.

    A doubt is weighed by the tables' RRS. If they are of a shape that has none, it is only stated.
    """
    notes = list(cautions.find(records))
    found = doubts.find(reading, records)
    if records.shape not in (PARENTS, YEARS):
        for doubt in found:
            notes.append(doubt.seen + f". If {doubt.supposing}, give " + doubt.remedy + ".")
    elif found:
        with suppress(PortError), collecting():
            as_read = _estimates(records, reading.options.by, {})
            notes += OtherReadings(reading, records, _estimates).notes(found, as_read)
    return notes
