"""How unequal the families of a pilot study are, and how well the pilot shows it.

Parents are of one kind if they share a year, an origin and a size: their number of offspring.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from port.rlang.vectors import Floats
from port.study._jackknife import HATCHERY, WILD, Families
from port.study._result import Interval

LEAST_FAMILIES = 10  # parents of each origin with two or more offspring
DOMINANT = 0.5  # a parent dominates if the CV of its origin is this much lower without it


def variances(families: Families) -> Floats:
    """Give the variance of offspring per parent, by year and origin.

    A lone parent shows none, so it gets a Poisson's, which is its number of offspring.
    """
    spawners = families.spawners()
    observed = families.squared_deviations(families.size) / np.maximum(spawners - 1, 1)
    return np.where(spawners > 1, observed, families.progeny())


def _means_and_weights(spawners: Floats, progeny: Floats) -> tuple[Floats, Floats]:
    """Give the mean offspring per parent, and the degrees of freedom by which years are weighed."""
    return progeny / np.maximum(spawners, 1), np.maximum(spawners - 1, 0)


def estimate(families: Families) -> tuple[float, float]:
    """Estimate the family CV of wild and of hatchery parents.

    Its square is (variance - mean) / mean^2. The numerator, ``excess``, and the denominator,
    ``scale``, are each pooled over the years.
    """
    mean, weight = _means_and_weights(families.spawners(), families.progeny())
    excess = (weight * (variances(families) - mean)).sum(axis=0)
    scale = (weight * mean**2).sum(axis=0)
    if not scale.all():  # an origin with no offspring shows nothing, and takes the other's value
        excess = np.full(2, excess.sum())
        scale = np.full(2, scale.sum() if scale.any() else 1)
    wild, hatchery = np.sqrt(np.maximum(excess, 0) / scale).tolist()
    return wild, hatchery


def _excess_and_scale(spawners: Floats, progeny: Floats, squared_sizes: Floats) -> Floats:
    """Give what a year adds to the numerator and to the denominator of the squared CV, stacked.

    They are (variance - mean) and mean^2, each times the year's degrees of freedom.
    """
    mean, weight = _means_and_weights(spawners, progeny)
    return np.array([squared_sizes - progeny * mean - weight * mean, weight * mean**2])


def _squared_cv_without_one(families: Families) -> Floats:
    """Estimate the squared CV of each kind's origin, with one parent of that kind left out."""
    spawners, progeny = families.spawners(), families.progeny()
    squared_sizes = families.total(families.size**2)
    terms = _excess_and_scale(spawners, progeny, squared_sizes)
    all_years = terms.sum(axis=1)[:, families.origin]
    own_year = terms[:, families.year, families.origin]
    own_year_without_one = _excess_and_scale(
        families.by_kind(spawners) - 1,
        families.by_kind(progeny) - families.size,
        families.by_kind(squared_sizes) - families.size**2,
    )
    excess, scale = all_years - own_year + own_year_without_one
    return np.maximum(excess, 0) / scale


class DominantParent(NamedTuple):
    """A parent on which the family CV of its origin hangs."""

    origin: int
    size: float
    cv_without: float


def dominant_parents(families: Families) -> list[DominantParent]:
    """Find, for each origin, the parent whose absence lowers the CV most, if it dominates."""
    cv_without = np.sqrt(_squared_cv_without_one(families))
    found = []
    for origin, cv in enumerate(estimate(families)):
        kinds = np.flatnonzero(families.origin == origin)
        kind = kinds[cv_without[kinds].argmin()]
        if cv - cv_without[kind] >= DOMINANT:
            found.append(DominantParent(origin, families.size[kind], cv_without[kind]))
    return found


def intervals(families: Families, level: float) -> tuple[Interval, Interval] | tuple[None, None]:
    """Give intervals for the wild and the hatchery CV, if enough parents have several offspring.

    With c for the squared CV, the interval is symmetric in log(c + 1/mean). Its variance is the
    larger of a jackknife's, and that for negative binomial families, which is 2(1 + c)/S in a year.
    """
    mean, weight = _means_and_weights(families.spawners(), families.progeny())
    has_spread = weight > 0  # a lone parent shows none
    parents_of_siblings = families.total(families.size >= 2) * has_spread
    if parents_of_siblings.sum(axis=0).min() < LEAST_FAMILIES:
        return None, None

    squared_cv = np.square(estimate(families))
    scale = (weight * mean**2).sum(axis=0)
    inverse_mean = (weight * mean).sum(axis=0) / scale  # pooled over the years
    centre = squared_cv + inverse_mean

    yearly_shares = weight * (squared_cv * mean**2 + mean) ** 2 / (scale * centre) ** 2
    modelled_variance = 2 * (1 + squared_cv) * yearly_shares.sum(axis=0)
    left_out = np.log(_squared_cv_without_one(families) + inverse_mean[families.origin])
    jackknife_variance = (weight / (weight + 1) * families.squared_deviations(left_out)).sum(axis=0)
    se = np.sqrt(np.maximum(modelled_variance, jackknife_variance))

    factor = np.exp(ndtri((1 + level) / 2) * se)
    low = np.sqrt(np.maximum(centre / factor - inverse_mean, 0)).tolist()
    high = np.sqrt(centre * factor - inverse_mean).tolist()
    return Interval(low[WILD], high[WILD]), Interval(low[HATCHERY], high[HATCHERY])
