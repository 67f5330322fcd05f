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


def intervals(families: Families, level: float) -> tuple[Interval, Interval] | tuple[None, None]:
    """For the wild and the hatchery CV, unless too few parents have siblings among their offspring.

    With c for the squared CV, a year's estimate of c has the variance 2(1 + c)(c + 1/mean)^2 / S
    if family sizes are negative binomial. The interval is symmetric in log(c + 1/mean).
    """
    mean, weight = _means_and_weights(families)
    telling = families.total(families.size >= 2) * (weight > 0)
    if telling.sum(axis=0).min() < LEAST_FAMILIES:
        return None, None
    c, scale = np.square(estimate(families)), (weight * mean**2).sum(axis=0)
    offset = (weight * mean).sum(axis=0) / scale  # 1/mean, over the years
    variance = 2 * (1 + c) * (weight * (c * mean**2 + mean) ** 2).sum(axis=0) / scale**2
    factor = np.exp(ndtri((1 + level) / 2) * np.sqrt(variance) / (c + offset))
    low = np.sqrt(np.maximum((c + offset) / factor - offset, 0)).tolist()
    high = np.sqrt((c + offset) * factor - offset).tolist()
    return Interval(low[0], high[0]), Interval(low[1], high[1])
