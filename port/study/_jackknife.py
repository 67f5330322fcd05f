"""The variance of log(RRS) when families are unequal: a jackknife over parents.

docs/methods.md gives the method and its measured coverage.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from port.rlang.vectors import Floats
from port.study._model import information
from port.study._roots import newton
from port.support.batches import batches


class Families(NamedTuple):
    """Parents that share a year, an origin and a number of offspring; one element for each kind."""

    year: NDArray[np.intp]
    origin: NDArray[np.intp]  # 0 is wild, and 1 is hatchery
    size: Floats
    parents: Floats

    def total(self, values: Any) -> Floats:
        """The sum of ``values`` over parents, with a row per year and a column per origin."""
        cells, count = 2 * self.year + self.origin, 2 * int(self.year.max()) + 2
        return np.bincount(cells, self.parents * values, count).astype(np.float64).reshape(-1, 2)

    def each(self, table: Floats) -> Floats:
        """From such a table, the value of each kind's own year and origin."""
        return table[self.year, self.origin]

    def squares(self, values: Floats) -> Floats:
        """The sum of squared deviations of ``values`` within each year and origin."""
        mean = self.total(values) / np.maximum(self.total(1), 1)
        return self.total((values - self.each(mean)) ** 2)

    def of_years(self, used: NDArray[np.bool_]) -> Families:
        kept = used[self.year]
        year = (used.cumsum() - 1)[self.year[kept]]
        return Families(year, self.origin[kept], self.size[kept], self.parents[kept])


class Spread(NamedTuple):
    """Estimates of log(RRS), with their variances and Welch's degrees of freedom."""

    delta: Floats
    variance: Floats
    df: Floats


def _left_out(families: Families) -> tuple[Floats, Floats]:
    """The spawners and progeny of each kind's year, by origin, without one parent of that kind."""
    own = np.eye(2)[families.origin]
    spawners = families.total(1)[families.year] - own
    progeny = families.total(families.size)[families.year] - own * families.size[:, None]
    alone = spawners.min(axis=1) == 0  # a lone parent stays in
    spawners[alone] += own[alone]
    progeny[alone] += own[alone] * families.size[alone, None]
    return spawners, progeny


def _components(families: Families, left_out: Floats, poisson: Floats) -> tuple[Floats, Floats]:
    """Each year's and origin's share of the variance, and the term for its degrees of freedom.

    A lone parent shows no spread, and has its ``poisson`` share.
    """
    S = families.total(1)
    variance = np.where(S > 1, (S - 1) / S * families.squares(left_out), poisson)
    df = np.maximum(S - 1, 1)
    # Where a handful of large families hold the offspring, the spread rests on them alone.
    progeny, squares = (
        families.total(families.size),
        np.maximum(families.total(families.size**2), 1),
    )
    handful = progeny**2 / squares
    dominated = (handful < 5) & (squares >= 4 * progeny) & (progeny > 0)
    return variance, variance**2 / np.where(dominated, np.minimum(df, handful + 1), df)


def _spread(delta: Floats, variance: Floats, terms: Floats, model: Floats, most_df: Any) -> Spread:
    """No less variance than the scripts' model has. With no spread at all, df is ``most_df``."""
    df = np.divide(variance**2, terms, out=np.zeros_like(terms) + most_df, where=terms > 0)
    return Spread(delta, np.maximum(variance, model), np.maximum(df, 1))


def _log_ratio(spawners: Floats, progeny: Floats) -> Floats:
    """log(RRS) for each row, with a total of 0 read as a half."""
    success = np.maximum(progeny, 0.5) / spawners
    return np.log(success[:, 1] / success[:, 0])


def yearly(families: Families) -> Spread:
    """Each year on its own."""
    S, progeny = families.total(1), families.total(families.size)
    poisson = 1 / np.maximum(progeny, 0.5)
    variance, terms = _components(families, _log_ratio(*_left_out(families)), poisson)
    sums = (x.sum(axis=1) for x in (variance, terms, poisson, S - 1))
    return _spread(_log_ratio(S, progeny), *sums)


def _pooled_without_one(families: Families, start: float) -> Floats:
    S, progeny = families.total(1), families.total(families.size)
    spawners, left = _left_out(families)
    totals = progeny.sum(axis=0) - progeny[families.year] + left
    half = np.where(totals == 0, 0.5, 0)
    left, hatchery = left + half, (totals + half)[:, 1]
    deltas = np.empty(len(left))
    for batch in batches(len(left), len(S)):
        columns = np.arange(batch.stop - batch.start)
        n = progeny.sum(axis=1)[:, None].repeat(columns.size, axis=1)
        offset = np.log(S[:, 1] / S[:, 0])[:, None].repeat(columns.size, axis=1)
        n[families.year[batch], columns] = left[batch].sum(axis=1)
        offset[families.year[batch], columns] = np.log(spawners[batch, 1] / spawners[batch, 0])

        def score(
            x: Floats, n: Floats = n, offset: Floats = offset, seen: Floats = hatchery[batch]
        ) -> tuple[Floats, Floats]:
            return (n * expit(offset + x)).sum(axis=0) - seen, information(n, offset + x)

        guess = np.full(columns.size, start)
        deltas[batch] = newton(score, guess - 100, guess + 100, guess)
    return deltas


def pooled(families: Families, delta: float, se: float) -> Spread:
    """All years under one RRS, whose finite estimate is ``delta`` with the model's ``se``."""
    S, progeny = families.total(1), families.total(families.size)
    logit = np.log(S[:, 1] / S[:, 0]) + delta
    model = np.array(se * se)
    poisson = progeny * (np.column_stack([expit(logit), expit(-logit)]) * model) ** 2
    variance, terms = _components(families, _pooled_without_one(families, delta), poisson)
    sums = (np.atleast_1d(x.sum()) for x in (variance, terms, model, S - 1))
    return _spread(np.array([delta]), *sums)
