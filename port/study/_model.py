"""The RRS model as a binomial GLM: logit(hatchery share of year t) = delta + log(Sh/Sw).

This is the scripts' model on the log scale, where nothing overflows and the score is monotone.
"""

from typing import Any

import numpy as np
from scipy.special import expit, xlogy

from port.rlang.vectors import Floats
from port.study._roots import newton
from port.support.batches import batches


def information(n: Floats, logit: Floats) -> Floats:
    """Fisher information on delta, summed over the years in the first axis."""
    return (n * expit(logit) * expit(-logit)).sum(axis=0)


def family_variance(Sw: Floats, Sh: Floats, n: Floats, delta: Any, squared_cv: Floats) -> Floats:
    """What unequal parents add to the variance of the estimate. Years are in the first axis."""
    logit = np.log(Sh / Sw) + delta
    weight = n * expit(logit) * expit(-logit)
    weight = weight / weight.sum(axis=0)
    return (weight**2 * (squared_cv[0] / Sw + squared_cv[1] / Sh)).sum(axis=0)


class Model:
    """``n`` progeny from each year, whose spawners set its ``offset``."""

    def __init__(self, Sw: Floats, Sh: Floats, n: Floats) -> None:
        self.years = Sw, Sh, n
        self.offset, self.n, self.total = np.log(Sh / Sw), n, float(n.sum())
        if n.size > 1:  # years with one ratio of spawners are one binomial sample
            self.offset, year = np.unique(self.offset, return_inverse=True)
            self.n = np.bincount(year, weights=n).astype(np.float64)

    def se(self, delta: Floats | float) -> Floats:
        """The large-sample SE of the estimate at each ``delta``."""
        with np.errstate(divide="ignore"):
            return 1 / np.sqrt(information(self.n[:, None], self.offset[:, None] + delta))

    def mle(self, hatchery: Floats) -> Floats:
        """The estimate of delta for each total of hatchery progeny; infinite at either end."""
        with np.errstate(divide="ignore"):
            logit = np.log(hatchery) - np.log(self.total - hatchery)
        delta = logit - self.offset[0]
        finite = np.flatnonzero(np.isfinite(logit))
        if self.n.size > 1:
            for batch in batches(finite.size, self.n.size):
                delta[finite[batch]] = self._solve(logit[finite[batch]])
        return delta

    def _solve(self, logit: Floats) -> Floats:
        """Where the expected share of hatchery progeny has the observed ``logit``."""
        ratio = np.exp(self.offset)[:, None]

        def equation(delta: Floats) -> tuple[Floats, Floats]:
            odds = ratio * np.exp(delta)
            wild_share = 1 / (1 + odds)
            share = odds * wild_share
            hatchery, wild = self.n @ share, self.n @ wild_share
            slope = (self.n @ (share * wild_share)) * (1 / hatchery + 1 / wild)
            return np.log(hatchery / wild) - logit, slope

        start = logit - self.n @ self.offset / self.total
        return newton(equation, logit - self.offset[-1], logit - self.offset[0], start)


def deviance(nw: Floats, nh: Floats, logit: Floats) -> Floats:
    """Twice the log-likelihood lost against a separate RRS for each year (the first axis)."""
    n = nw + nh
    with np.errstate(invalid="ignore"):
        wild = np.where(nw > 0, nw * np.logaddexp(0, logit), 0)
        hatchery = np.where(nh > 0, nh * np.logaddexp(0, -logit), 0)
    return 2 * (xlogy(nw, nw / n) + wild + xlogy(nh, nh / n) + hatchery).sum(axis=0)


def profile_interval(
    nw: Floats, nh: Floats, offset: Floats, delta: Floats, cutoff: float
) -> tuple[Floats, Floats]:
    """The deltas at which the deviance exceeds its minimum by ``cutoff``.

    Each column is a data set with estimate ``delta``. An infinite estimate is itself a limit.
    """
    floor = deviance(nw, nh, offset + delta)
    finite = np.isfinite(delta)
    se = 1 / np.sqrt(np.maximum(information(nw + nh, offset + delta), 1e-2))
    # Far outside any offset, every year's deviance grows by at least 2 per unit of delta.
    reach = 200 + cutoff + floor
    limits = []
    for side in (-1, 1):
        open_ended = delta == side * np.inf

        def equation(x: Floats, side: int = side) -> tuple[Floats, Floats]:
            logit = offset + side * x
            slope = 2 * side * (nw * expit(logit) - nh * expit(-logit)).sum(axis=0)
            return deviance(nw, nh, logit) - floor - cutoff, slope

        low = np.where(open_ended, reach, np.where(finite, side * delta, -reach))
        start = np.clip(np.where(finite, low + np.sqrt(cutoff) * se, 0), low, reach)
        limits.append(np.where(open_ended, delta, side * newton(equation, low, reach, start)))
    return limits[0], limits[1]
