"""How unequal the families of a pilot study are, and how well the pilot shows it."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtri

from port.rlang.vectors import Floats
from port.study._jackknife import Families
from port.study._result import Interval

LEAST_FAMILIES = 10  # parents of each origin with two or more offspring


def variances(families: Families) -> Floats:
    """The variance of offspring per parent. A lone parent shows none, and has a Poisson's."""
    S = families.total(1)
    spread = families.squares(families.size) / np.maximum(S - 1, 1)
    return np.where(S > 1, spread, families.total(families.size))


def _means_and_weights(families: Families) -> tuple[Floats, Floats]:
    S = families.total(1)
    return families.total(families.size) / np.maximum(S, 1), np.maximum(S - 1, 0)


def estimate(families: Families) -> tuple[float, float]:
    """The root of (variance - mean) / mean^2, pooled over the years of each origin."""
    mean, weight = _means_and_weights(families)
    excess, scale = ((weight * x).sum(axis=0) for x in (variances(families) - mean, mean**2))
    if not scale.all():  # an origin with no offspring shows nothing, and takes the other's value
        excess, scale = np.full(2, excess.sum()), np.full(2, scale.sum() or 1)
    wild, hatchery = np.sqrt(np.maximum(excess, 0) / scale).tolist()
    return wild, hatchery


def _without_one(families: Families) -> Floats:
    """The squared CV of each kind's origin, without one parent of that kind."""

    def terms(S: Floats, total: Floats, squares: Floats) -> Floats:
        """A year's share of the numerator and of the denominator in `estimate`."""
        mean, weight = total / np.maximum(S, 1), np.maximum(S - 1, 0)
        return np.array([squares - total * mean - weight * mean, weight * mean**2])

    sums = [families.total(families.size**power) for power in (0, 1, 2)]
    whole = terms(*sums)
    left = terms(*(families.each(x) - families.size**power for power, x in enumerate(sums)))
    own = whole[:, families.year, families.origin]
    excess, scale = whole.sum(axis=1)[:, families.origin] - own + left
    return np.maximum(excess, 0) / scale


def intervals(families: Families, level: float) -> tuple[Interval, Interval] | tuple[None, None]:
    """For the wild and the hatchery CV, unless too few parents have siblings among their offspring.

    With c for the squared CV, the interval is symmetric in log(c + 1/mean). Its variance is the
    larger of a jackknife's, and that for negative binomial families, which is 2(1 + c)/S in a year.
    """
    mean, weight = _means_and_weights(families)
    telling = families.total(families.size >= 2) * (weight > 0)
    if telling.sum(axis=0).min() < LEAST_FAMILIES:
        return None, None
    c, scale = np.square(estimate(families)), (weight * mean**2).sum(axis=0)
    offset = (weight * mean).sum(axis=0) / scale  # 1/mean, over the years
    shares = weight * (c * mean**2 + mean) ** 2 / (scale * (c + offset)) ** 2
    modelled = 2 * (1 + c) * shares.sum(axis=0)
    left_out = np.log(_without_one(families) + offset[families.origin])
    jackknife = (weight / (weight + 1) * families.squares(left_out)).sum(axis=0)
    factor = np.exp(ndtri((1 + level) / 2) * np.sqrt(np.maximum(modelled, jackknife)))
    low = np.sqrt(np.maximum((c + offset) / factor - offset, 0)).tolist()
    high = np.sqrt((c + offset) * factor - offset).tolist()
    return Interval(low[0], high[0]), Interval(low[1], high[1])
