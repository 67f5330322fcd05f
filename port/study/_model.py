"""The RRS model as a binomial GLM: logit(hatchery share of year t) = delta + log(Sh/Sw).

This is the scripts' model on the log scale, where nothing overflows and the score is monotone.
Throughout, ``delta`` is log(RRS), and a year's ``offset`` is its log(Sh/Sw).
"""

from typing import Any

import numpy as np
from scipy.special import expit, xlogy

from port.rlang.vectors import Floats
from port.study._roots import newton
from port.support.batches import batches


def information(n: Floats, logit: Floats) -> Floats:
    """Add up the Fisher information on delta over the years, which are in the first axis."""
    return (n * expit(logit) * expit(-logit)).sum(axis=0)


def family_variance(Sw: Floats, Sh: Floats, n: Floats, delta: Any, squared_cv: Floats) -> Floats:
    """Work out what unequal families add to the variance of the estimate.

    Years are in the first axis. ``squared_cv`` holds the wild value, and then the hatchery one.
    """
    wild_squared_cv, hatchery_squared_cv = squared_cv
    logit = np.log(Sh / Sw) + delta
    weight = n * expit(logit) * expit(-logit)
    weight = weight / weight.sum(axis=0)
    return (weight**2 * (wild_squared_cv / Sw + hatchery_squared_cv / Sh)).sum(axis=0)


class Model:
    """A design that samples ``n`` progeny from each year's ``Sw`` and ``Sh`` spawners.

    ``years`` keeps those three as given. In ``offset`` and ``n``, years with the same ratio of
    spawners are merged, since they are one binomial sample, and the offsets are in rising order.
    """

    def __init__(self, Sw: Floats, Sh: Floats, n: Floats) -> None:
        self.years = Sw, Sh, n
        self.total = float(n.sum())
        self.offset = np.log(Sh / Sw)
        self.n = n
        if n.size > 1:
            self.offset, merged_into = np.unique(self.offset, return_inverse=True)
            self.n = np.bincount(merged_into, weights=n).astype(np.float64)

    def se(self, delta: Floats | float) -> Floats:
        """Give the large-sample SE of the estimate at each ``delta``."""
        with np.errstate(divide="ignore"):
            return 1 / np.sqrt(information(self.n[:, None], self.offset[:, None] + delta))

    def mle(self, hatchery: Floats) -> Floats:
        """Estimate delta from each total of hatchery progeny. It is infinite if an origin has 0."""
        with np.errstate(divide="ignore"):
            logit = np.log(hatchery) - np.log(self.total - hatchery)
        delta = logit - self.offset[0]  # the solution, if there is only one offset
        finite = np.flatnonzero(np.isfinite(logit))
        if self.n.size > 1:
            for batch in batches(finite.size, self.n.size):
                delta[finite[batch]] = self._solve(logit[finite[batch]])
        return delta

    def _solve(self, logit: Floats) -> Floats:
        """Find the delta at which the expected share of hatchery progeny has this ``logit``."""
        ratio = np.exp(self.offset)[:, None]

        def equation(delta: Floats) -> tuple[Floats, Floats]:
            odds = ratio * np.exp(delta)
            wild_share = 1 / (1 + odds)
            share = odds * wild_share
            hatchery, wild = self.n @ share, self.n @ wild_share
            slope = (self.n @ (share * wild_share)) * (1 / hatchery + 1 / wild)
            return np.log(hatchery / wild) - logit, slope

        start = logit - self.n @ self.offset / self.total
        low, high = logit - self.offset[-1], logit - self.offset[0]
        return newton(equation, low, high, start)


def deviance(nw: Floats, nh: Floats, logit: Floats) -> Floats:
    """Give twice the log-likelihood lost against a separate RRS for each year (the first axis)."""
    n = nw + nh
    with np.errstate(invalid="ignore"):
        wild = np.where(nw > 0, nw * np.logaddexp(0, logit), 0)
        hatchery = np.where(nh > 0, nh * np.logaddexp(0, -logit), 0)
    return 2 * (xlogy(nw, nw / n) + wild + xlogy(nh, nh / n) + hatchery).sum(axis=0)


def profile_interval(
    nw: Floats, nh: Floats, offset: Floats, delta: Floats, cutoff: float
) -> tuple[Floats, Floats]:
    """Find the lower and upper delta at which the deviance exceeds its minimum by ``cutoff``.

    Each column is a data set with estimate ``delta``. An infinite estimate is itself a limit.
    """
    least_deviance = deviance(nw, nh, offset + delta)
    finite = np.isfinite(delta)
    # The SE only starts the search. The floor keeps it finite where there is no information.
    se = 1 / np.sqrt(np.maximum(information(nw + nh, offset + delta), 1e-2))
    # No finite limit is further from 0 than this: 200 is far outside any offset, and from there
    # the deviance grows by at least 2 per unit of delta.
    reach = 200 + cutoff + least_deviance

    def limit(side: int) -> Floats:
        """Find the lower limit (-1) or the upper (1). The deviance rises in x = side * delta."""

        def equation(x: Floats) -> tuple[Floats, Floats]:
            logit = offset + side * x
            slope = 2 * side * (nw * expit(logit) - nh * expit(-logit)).sum(axis=0)
            return deviance(nw, nh, logit) - least_deviance - cutoff, slope

        open_ended = delta == side * np.inf
        low = np.where(finite, side * delta, -reach)
        low = np.where(open_ended, reach, low)  # an empty bracket, as there is nothing to find
        wald_limit = np.where(finite, low + np.sqrt(cutoff) * se, 0)
        root = newton(equation, low, reach, start=np.clip(wald_limit, low, reach))
        return np.where(open_ended, delta, side * root)

    return limit(-1), limit(1)
