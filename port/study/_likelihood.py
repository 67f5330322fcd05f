"""The likelihood of RRS from yearly counts, and the mean RRS of years that differ."""

from __future__ import annotations

import math

import numpy as np
from scipy.special import chdtrc, expit, stdtrit

from port.errors import UnestimableError
from port.rlang.vectors import Floats, Mask
from port.study._model import Model, deviance, profile_interval
from port.study._result import Interval

LEAST_EXPECTED = 5  # progeny of each origin, for a year to inform the mean of the years


def exponentiated(low: float, high: float) -> Interval:
    """Turn the limits of an interval for log(RRS) into an interval for RRS."""
    with np.errstate(over="ignore"):
        return Interval(float(np.exp(low)), float(np.exp(high)))


def no_narrower(ci: Interval, other: Interval) -> Interval:
    """Widen ``ci`` about its centre, if need be, to the width of the ``other`` on the log scale."""
    with np.errstate(divide="ignore"):
        low, high = np.log(ci)
        other_low, other_high = np.log(other)
    shortfall = (other_high - other_low) - (high - low)
    if shortfall > 0:
        return exponentiated(low - shortfall / 2, high + shortfall / 2)
    return ci


class Likelihood:
    """The likelihood of RRS, and the estimate ``delta`` of log(RRS) that maximises it.

    ``used`` marks the years that hold information on RRS. The other arrays have only those years.
    ``offset`` is log(Sh / Sw), the log odds of hatchery progeny at an RRS of 1.
    """

    def __init__(self, Sw: Floats, Sh: Floats, nw: Floats, nh: Floats) -> None:
        self.used: Mask = (Sw > 0) & (Sh > 0) & (nw + nh > 0)
        if not self.used.any():
            raise UnestimableError(
                "RRS cannot be estimated: no year has spawners of both origins and any progeny"
            )
        self.Sw, self.Sh, self.nw, self.nh = (x[self.used] for x in (Sw, Sh, nw, nh))
        self.offset = np.log(self.Sh / self.Sw)
        self.model = Model(self.Sw, self.Sh, self.nw + self.nh)
        self.delta: float = self.model.mle(self.nh.sum(keepdims=True)).item()

    def deviance(self, delta: float) -> float:
        """Measure how much worse one ``delta`` fits than a separate RRS for each year does."""
        return max(float(deviance(self.nw, self.nh, self.offset + delta)), 0.0)

    def ratio_statistic(self) -> float:
        """Give the likelihood-ratio statistic for RRS = 1."""
        return max(self.deviance(0) - self.deviance(self.delta), 0.0)

    def interval(self, cutoff: float) -> Interval:
        """Find the range of RRS whose deviance is within ``cutoff`` of the least."""
        nw, nh, offset = (x[:, None] for x in (self.nw, self.nh, self.offset))
        low, high = profile_interval(nw, nh, offset, np.array([self.delta]), cutoff)
        return exponentiated(low.item(), high.item())

    def yearly(self, cutoff: float) -> list[tuple[float, Interval]]:
        """Estimate the RRS of each used year on its own, with its profile interval."""
        with np.errstate(divide="ignore"):
            rrs = (self.nh / self.Sh) / (self.nw / self.Sw)  # RRS2E equation 4
            delta = np.log(rrs)
        # In an array of one row, each year is a column, and so a data set of its own.
        low, high = profile_interval(self.nw[None], self.nh[None], self.offset[None], delta, cutoff)
        intervals = map(exponentiated, low, high)
        return list(zip(rrs.tolist(), intervals, strict=True))

    def yearly_p_values(self) -> Floats:
        """Test RRS = 1 in each used year on its own, by likelihood ratio."""
        statistics = deviance(self.nw[None], self.nh[None], self.offset[None])
        return chdtrc(1, np.maximum(statistics, 0))

    def ample(self) -> Mask:
        """Mark the used years that expect enough progeny of both origins, at the pooled RRS."""
        rarer_share = expit(-np.abs(self.offset + self.delta))
        return (self.nw + self.nh) * rarer_share >= LEAST_EXPECTED

    def mean_of_years(self, level: float, years: Mask) -> tuple[float, Interval]:
        """Give the geometric mean RRS of the used years that are marked, with its t interval.

        A count of 0 is taken as half a fish, so that every logarithm is finite.
        """
        log_odds = np.log(np.maximum(self.nh, 0.5) / np.maximum(self.nw, 0.5))
        deltas = (log_odds - self.offset)[years]
        mean = deltas.mean()
        t = stdtrit(deltas.size - 1, (1 + level) / 2)
        half_width = t * deltas.std(ddof=1) / math.sqrt(deltas.size)
        return math.exp(mean), exponentiated(mean - half_width, mean + half_width)
