"""Tell totals and other summary rows from data, by a row's label and all its numbers."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from port.errors import TableError
from port.files.body import Body
from port.files.numbers import BadValue, parse
from port.files.shapes import PARENTS
from port.rlang.conditions import warning
from port.rlang.vectors import Floats
from port.support import labels, names

_TOTALS = r"(grand |sub-? ?)?totals?|sum|summe|gesamt|insgesamt|totale|totaal|somme|suma|tot\.?"
_STATISTICS = (
    r"means?|averages?|avg|median|min(imum)?|max(imum)?|s\.?[de]\.?|st\.? ?dev|std|count|"
    "var(iance)?|range|cv|percent(age)?"
)
_GATHERED = "all|both|overall|pooled|combined|\u03a3"
# A statistic is named by itself, since SE Fork and Max Creek are places.
_STATISTIC = re.compile(
    rf"({_STATISTICS})( ?:| ?\(.*\)| (all|of|for|per|by|over) .*| \d{{4}}.*)?", re.I
)
_WORD = re.compile(rf"\b({_TOTALS}|{_GATHERED})\b|^{_STATISTIC.pattern}$", re.I)
# Labels that can be nothing else: anywhere, and in a column of years.
_TOTAL = re.compile(rf"({_TOTALS})( ?:| ?\(.*\)| (all|of|for) .*)?|all hatcheries", re.I)
_NO_YEAR = re.compile(rf"({_TOTALS}|{_STATISTICS}|{_GATHERED})\b\D*", re.I)
_PERIOD = re.compile(r"(\d{4}) ?(?:[-/\u2013&+]|to|and) ?(\d\d)?(\d\d)")
_COUNTS = ("Sw", "Sh", "nw", "nh", "n", "Nhos", "x1", "offspring", "spawners", "frequency")
_MOST = 200  # summary rows that are looked into
_RUN = 60  # the most rows that a subtotal is looked for in


def _numbers(body: Body) -> Floats:
    """The counts in each row, also those that this question does not use. NaN is no number."""
    known = {key for name in _COUNTS for key in names.headers(name)}
    indices = {index for name, index in body.index.items() if name in _COUNTS}
    if body.header.shape is not PARENTS:
        indices |= {i for i, header in body.unused().items() if names.key(header) in known}
    found, notation = np.full((len(body.rows), len(indices)), np.nan), replace(body.notation)
    for column, index in enumerate(sorted(indices)):
        for row, cell in enumerate(body.column(index)):
            with suppress(BadValue):
                found[row, column] = parse(cell, "amount", notation)
    return found


def _sums_up(row: Floats, others: Floats, by_any_statistic: bool) -> bool:
    """Whether all of the row's numbers are the sum, or some one statistic, of the ``others``."""
    given = ~np.isnan(row)
    row, others = row[given], others[:, given]
    if not len(others) or not row.any():
        return False
    if np.allclose(row, others.sum(axis=0), rtol=1e-12):
        return True
    if len(others) < 2 or not (by_any_statistic or (row.size > 2 and np.ptp(others, axis=0).all())):
        return False
    statistics = [others.mean(axis=0)]
    if by_any_statistic:
        statistics += [*np.quantile(others, [0, 0.5, 1], axis=0), others.std(axis=0, ddof=1)]
    return any((np.abs(row - each) <= 0.5).all() for each in statistics)


class _Table:
    def __init__(self, body: Body) -> None:
        self.body, self.shape = body, body.header.shape
        label = body.index.get(self.shape.label)
        self.has_labels = label is not None
        self.labels = body.column(label) if label is not None else [""] * len(body.rows)
        # Other places for a row's name: its first cell, its origin, its identifier and its group.
        places = {
            0,
            *(body.index.get(name, 0) for name in ("origin", "id")),
            *body.other_uses.values(),
        }
        numeric = {index for name, index in body.index.items() if name in _COUNTS}
        self.names = [body.column(index) for index in sorted(places - numeric - {label})]
        self.distinct = set(self.labels)
        self.unlike = labels.unlike(self.labels) if self.shape.label == "year" else set()
        self.words = {
            x
            for column in (self.labels, *self.names)
            for x in set(column)
            if len(x) < 100 and _WORD.search(x)
        }

    @cached_property
    def numbers(self) -> Floats:
        return _numbers(self.body)

    def texts(self, row: int) -> list[str]:
        return [column[row] for column in (self.labels, *self.names)]

    def is_named(self, row: int) -> bool:
        return not self.words.isdisjoint(self.texts(row))

    def spans_others(self, row: int) -> bool:
        """Whether its label is a period of which two years have rows of their own."""
        label = self.labels[row]
        if label not in self.unlike or not (period := _PERIOD.fullmatch(label)):
            return False
        years = range(int(period[1]), int((period[2] or period[1][:2]) + period[3]) + 1)
        return sum(labels.year(other) in years for other in self.distinct) > 1

    def is_suspect(self, row: int) -> bool:
        label = self.labels[row]
        if self.shape is PARENTS:  # one small count matches some sum by chance
            return label in self.words or self.spans_others(row) or self.cannot_be_data(row)
        if self.is_named(row):
            return True
        joins_others = "+" in label and all(x.strip() in self.labels for x in label.split("+"))
        return (self.has_labels and not label) or label in self.unlike or joins_others

    def _runs(self, row: int, data: list[int]) -> Iterator[list[int]]:
        """The sets of rows that this one may sum up."""
        above, below = [i for i in data if i < row], [i for i in data if i > row]
        yield from (data, above)
        for length in range(1, _RUN):
            yield from (above[-length:], below[:length])
        for column in self.names:
            yield [i for i in data if column[i] == column[row]]
            yield [
                i for i in above if column[i] == column[row] and self.labels[i] in self.labels[row]
            ]

    def adds_up(self, row: int, data: list[int]) -> bool:
        """A repeat of a single row counts only for a year, and only with a word that says so."""
        named, numbers = self.is_named(row), self.numbers
        alone = (
            self.shape.label == "year"
            and named
            and (len(data) == 1 or "total" in self.labels[row].casefold())
        )
        runs = (run for run in self._runs(row, data) if len(run) > 1 or alone)
        if self.shape.name == "scenarios":  # whose numbers repeat by design
            return (
                named
                and _sums_up(numbers[row], numbers[data], False)
                and bool(_TOTAL.fullmatch(self.labels[row]))
            )
        by_any = named and (numbers.shape[1] > 2 or any(map(_STATISTIC.fullmatch, self.texts(row))))
        return any(_sums_up(numbers[row], numbers[run], by_any) for run in runs)

    def cannot_be_data(self, row: int) -> bool:
        """Whether its label is no more than a word for a summary, or it has no data at all."""
        cells = self.body.rows[row][1]
        if not self.is_named(row):
            return False
        if self.shape.name == "scenarios":
            return bool(_TOTAL.fullmatch(self.labels[row])) and not any(
                cells[i] for n, i in self.body.index.items() if n != "scenario"
            )
        if "origin" in self.body.index and not cells[self.body.index["origin"]]:
            return True
        if self.shape.label == "year" and _NO_YEAR.fullmatch(self.labels[row]):
            return True
        origin = cells[self.body.index["origin"]] if "origin" in self.body.index else ""
        return any(map(_TOTAL.fullmatch, self.texts(row))) or bool(_NO_YEAR.fullmatch(origin))

    def last_is_total(self, data: list[int]) -> bool:
        """A last row that adds up the others, where its label shows nothing either way."""
        *above, last = data
        label = self.labels[last]
        if self.shape.name == "scenarios" or self.shape is PARENTS or len(above) < 2:
            return False
        years = [labels.year(self.labels[i]) for i in data]
        numbered = [x for x in years if isinstance(x, int)]
        is_sum = (
            len(numbered) == len(years) and sum(numbered[:-1]) == numbered[-1] > numbered[-2] + 1
        )
        is_word = self.shape.label == "year" and labels.pattern(label) == "a" and len(label) > 2
        if self.has_labels and not (is_sum or (is_word and self.numbers.shape[1] > 2)):
            return False
        if not np.array_equal(self.numbers[last], self.numbers[above].sum(axis=0)):
            return False
        if not self.has_labels:
            raise TableError(
                f"{self.body.name}, row {self.body.rows[last][0]} is the sum of the rows above, "
                f"and may be a total. Remove it, or add a {self.shape.label} column to show that "
                f"it is data"
            )
        return True


def leave_out_summaries(body: Body) -> None:
    """Leave out each summary row, with a note, and note each odd year that stays."""
    table, reasons = _Table(body), {}
    suspects = {row for row in range(len(body.rows)) if table.is_suspect(row)}
    data = [row for row in range(len(body.rows)) if row not in suspects]
    for row in sorted(suspects):
        if data and len(suspects) <= _MOST and table.adds_up(row, data):
            reasons[row] = "is a total or summary of other rows and was left out"
        elif table.cannot_be_data(row):
            reasons[row] = (
                "is a total or summary by its label, though not by its numbers, and was left out"
            )
        elif table.spans_others(row):
            raise TableError(
                f"{body.name}, row {body.rows[row][0]}: {table.labels[row]!r} covers years that "
                f"have rows of their own, but is not their total. Remove the row, or rename it"
            )
    if data and not reasons and data[-1] == len(body.rows) - 1 and table.last_is_total(data):
        reasons[data[-1]] = "is the total of the rows above and was left out"
    for row in sorted({*reasons, *suspects}):
        place, label = f"{body.name}, row {body.rows[row][0]}", table.labels[row]
        if row in reasons:
            warning(f"{place} {reasons[row]}.")
        elif table.shape is not PARENTS and label in table.unlike and label not in labels.MISSING:
            warning(f"{place}: {label[:40]!r} is unlike the other years, but was taken as one.")
    body.leave_out({body.rows[row][0] for row in reasons}, "of totals or summaries")
    if not body.rows:
        raise TableError(f"{body.header.place}: there are only summary rows under this header")
