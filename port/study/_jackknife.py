"""The variance of log(RRS) when families are unequal: a jackknife over parents.

Parents are of one kind if they share a year, an origin and a number of offspring, so only one of
each kind need be left out. docs/methods.md gives the method and its measured coverage.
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

WILD, HATCHERY = 0, 1  # the codes of the origins, and their columns in a table by year and origin
# A year's parents of one origin are dominated by a handful of large families if they amount to
# fewer than HANDFUL effective families, and the average progeny is in a family of LARGE or more.
HANDFUL = 5
LARGE = 4


class Families(NamedTuple):
    """The parents of a study, counted by kind. Each array has one element for each kind.

    Parents are of one kind if they share a year, an origin and a number of offspring.
    """

    year: NDArray[np.intp]  # 0 for the first year, 1 for the next, and so on
    origin: NDArray[np.intp]  # WILD or HATCHERY
    size: Floats  # offspring of each parent
    parents: Floats  # how many are of this kind

    def total(self, values: Any) -> Floats:
        """Sum ``values`` over parents, into a table with a row per year and a column per origin."""
        year_count = int(self.year.max()) + 1
        cells = 2 * self.year + self.origin
        sums = np.bincount(cells, weights=self.parents * values, minlength=2 * year_count)
        return sums.astype(np.float64).reshape(year_count, 2)

    def spawners(self) -> Floats:
        """Count the parents, by year and origin."""
        return self.total(1)

    def progeny(self) -> Floats:
        """Count the offspring, by year and origin."""
        return self.total(self.size)

    def by_kind(self, table: Floats) -> Floats:
        """Look up each kind's own cell in a table by year and origin."""
        return table[self.year, self.origin]

    def squared_deviations(self, values: Floats) -> Floats:
        """Sum the squared deviations of ``values`` from their mean, within each year and origin."""
        mean = self.total(values) / np.maximum(self.spawners(), 1)
        return self.total((values - self.by_kind(mean)) ** 2)

    def of_years(self, wanted: NDArray[np.bool_]) -> Families:
        """Keep the years that are marked, and number them from 0 again."""
        kept = wanted[self.year]
        new_numbers = wanted.cumsum() - 1
        year = new_numbers[self.year[kept]]
        return Families(year, self.origin[kept], self.size[kept], self.parents[kept])


class Spread(NamedTuple):
    """Estimates of log(RRS), with their variances and Welch's degrees of freedom."""

    delta: Floats
    variance: Floats
    df: Floats


def _counts_without_one(families: Families) -> tuple[Floats, Floats]:
    """Count the spawners and progeny that remain in a year when one parent is left out.

    Both arrays have a row for each kind of parent that is left out, and a column per origin. The
    only parent of its year and origin stays in, since there would be no estimate without it.
    """
    removed = np.eye(2)[families.origin]  # 1 in the column of the parent's origin, 0 in the other
    spawners = families.spawners()[families.year] - removed
    progeny = families.progeny()[families.year] - removed * families.size[:, None]
    alone = spawners.min(axis=1) == 0
    spawners[alone] += removed[alone]
    progeny[alone] += removed[alone] * families.size[alone, None]
    return spawners, progeny


def _degrees_of_freedom(families: Families) -> Floats:
    """Give the degrees of freedom of the spread in each year and origin.

    Where a handful of large families hold the offspring, the spread rests on them alone.
    """
    df = np.maximum(families.spawners() - 1, 1)
    progeny = families.progeny()
    squared_sizes = np.maximum(families.total(families.size**2), 1)
    effective_families = progeny**2 / squared_sizes
    in_large_families = (squared_sizes >= LARGE * progeny) & (progeny > 0)
    dominated = (effective_families < HANDFUL) & in_large_families
    return np.where(dominated, np.minimum(df, effective_families + 1), df)


def _components(families: Families, left_out: Floats, poisson: Floats) -> tuple[Floats, Floats]:
    """Give each year's and origin's share of the variance, and its term in Welch's formula.

    ``left_out`` is the estimate without one parent of each kind. A lone parent shows no spread, so
    it takes its share from ``poisson``, the shares if numbers of offspring were Poisson.
    """
    spawners = families.spawners()
    jackknife = (spawners - 1) / spawners * families.squared_deviations(left_out)
    variance = np.where(spawners > 1, jackknife, poisson)
    return variance, variance**2 / _degrees_of_freedom(families)


def _spread(
    delta: Floats, variance: Floats, welch_terms: Floats, model_variance: Floats, most_df: Floats
) -> Spread:
    """Give ``delta`` with Welch's degrees of freedom and a variance of at least ``model_variance``.

    ``welch_terms`` is the denominator of Welch's formula. Where it is 0, the parents show no spread
    at all, and the degrees of freedom are ``most_df``.
    """
    df = np.divide(variance**2, welch_terms, out=most_df.copy(), where=welch_terms > 0)
    return Spread(delta, np.maximum(variance, model_variance), np.maximum(df, 1))


def _log_rrs(spawners: Floats, progeny: Floats) -> Floats:
    """Estimate log(RRS) from each row on its own. A total of 0 progeny is read as a half."""
    success = np.maximum(progeny, 0.5) / spawners
    return np.log(success[:, HATCHERY] / success[:, WILD])


def _offsets(spawners: Floats) -> Floats:
    """Give log(Sh/Sw) for each row."""
    return np.log(spawners[:, HATCHERY] / spawners[:, WILD])


def yearly(families: Families) -> Spread:
    """Estimate log(RRS) and its jackknife variance for each year on its own."""
    spawners, progeny = families.spawners(), families.progeny()
    poisson = 1 / np.maximum(progeny, 0.5)  # the variance of log(progeny), with 0 read as a half
    left_out = _log_rrs(*_counts_without_one(families))
    variance, welch_terms = _components(families, left_out, poisson)
    return _spread(
        delta=_log_rrs(spawners, progeny),
        variance=variance.sum(axis=1),
        welch_terms=welch_terms.sum(axis=1),
        model_variance=poisson.sum(axis=1),
        most_df=(spawners - 1).sum(axis=1),
    )


def _solve_columns(n: Floats, offset: Floats, hatchery: Floats, start: float) -> Floats:
    """Estimate log(RRS) for each column of years, given its total of ``hatchery`` progeny."""

    def score(delta: Floats) -> tuple[Floats, Floats]:
        expected = (n * expit(offset + delta)).sum(axis=0)
        return expected - hatchery, information(n, offset + delta)

    guess = np.full(hatchery.size, start)
    reach = 100  # far more than one parent can move the estimate
    return newton(score, low=guess - reach, high=guess + reach, start=guess)


def _pooled_without_one(families: Families, start: float) -> Floats:
    """Estimate the pooled log(RRS) without one parent of each kind, searching from ``start``."""
    spawners, progeny = families.spawners(), families.progeny()
    spawners_left, progeny_left = _counts_without_one(families)
    left_in_all_years = progeny.sum(axis=0) - progeny[families.year] + progeny_left
    # An origin that is left with no progeny gets half a fish, to keep the estimate finite.
    half_fish = np.where(left_in_all_years == 0, 0.5, 0)
    progeny_left = progeny_left + half_fish
    hatchery_left = (left_in_all_years + half_fish)[:, HATCHERY]

    kind_count, year_count = families.year.size, len(spawners)
    deltas = np.empty(kind_count)
    for batch in batches(kind_count, year_count):
        # Each kind gets a column that copies the whole study, in which its own year is changed.
        columns = np.arange(batch.stop - batch.start)
        n = progeny.sum(axis=1)[:, None].repeat(columns.size, axis=1)
        offset = _offsets(spawners)[:, None].repeat(columns.size, axis=1)
        own_year = families.year[batch]
        n[own_year, columns] = progeny_left[batch].sum(axis=1)
        offset[own_year, columns] = _offsets(spawners_left[batch])
        deltas[batch] = _solve_columns(n, offset, hatchery_left[batch], start)
    return deltas


def pooled(families: Families, delta: float, se: float) -> Spread:
    """Find the jackknife variance of ``delta``, the finite estimate from all years together.

    ``se`` is its SE in the scripts' model. Each array of the result has one element.
    """
    spawners, progeny = families.spawners(), families.progeny()
    logit = _offsets(spawners) + delta
    model_variance = se * se
    other_origins_share = np.column_stack([expit(logit), expit(-logit)])
    # One more offspring moves delta by the other origin's share times the model's variance.
    poisson = progeny * (other_origins_share * model_variance) ** 2
    variance, welch_terms = _components(families, _pooled_without_one(families, delta), poisson)
    return _spread(
        delta=np.array([delta]),
        variance=np.array([variance.sum()]),
        welch_terms=np.array([welch_terms.sum()]),
        model_variance=np.array([model_variance]),
        most_df=np.array([(spawners - 1).sum()]),
    )
