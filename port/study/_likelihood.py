"""The likelihood of RRS from yearly counts, and the mean RRS of years that differ."""

from __future__ import annotations

import math

import numpy as np
from scipy.special import expit, stdtrit

from port.errors import UnestimableError
from port.rlang.vectors import Floats, Mask
from port.study._model import Model, deviance, profile_interval
from port.study._result import Interval

LEAST_EXPECTED = 5  # progeny of each origin, for a year to inform the mean of the years


def exponentiated(low: float, high: float) -> Interval:
    """An interval for delta as one for RRS."""
    with np.errstate(over="ignore"):
        return Interval(float(np.exp(low)), float(np.exp(high)))


class Likelihood:
    """The years that hold information on RRS, and the estimate from them."""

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
        return max(float(deviance(self.nw, self.nh, self.offset + delta)), 0.0)

    def ratio_statistic(self) -> float:
        """The likelihood-ratio statistic for RRS = 1."""
        return max(self.deviance(0) - self.deviance(self.delta), 0.0)

    def interval(self, cutoff: float) -> Interval:
        nw, nh, offset = (x[:, None] for x in (self.nw, self.nh, self.offset))
        low, high = profile_interval(nw, nh, offset, np.array([self.delta]), cutoff)
        return exponentiated(low.item(), high.item())

    def yearly(self, cutoff: float) -> list[tuple[float, Interval]]:
        """The estimate and interval of each used year on its own."""
        with np.errstate(divide="ignore"):
            rrs = (self.nh / self.Sh) / (self.nw / self.Sw)  # RRS2E equation 4
            delta = np.log(rrs)
        low, high = profile_interval(self.nw[None], self.nh[None], self.offset[None], delta, cutoff)
        return list(zip(rrs.tolist(), map(exponentiated, low, high), strict=True))

    def ample(self) -> Mask:
        """The used years that expect enough progeny of both origins, at the pooled RRS."""
        logit = self.offset + self.delta
        return (self.nw + self.nh) * expit(-np.abs(logit)) >= LEAST_EXPECTED

    def mean_of_years(self, level: float, years: Mask) -> tuple[float, Interval]:
        """The geometric mean RRS of these used years, with its t interval. A 0 counts as a half."""
        deltas = (np.log(np.maximum(self.nh, 0.5) / np.maximum(self.nw, 0.5)) - self.offset)[years]
        half = (
            stdtrit(deltas.size - 1, (1 + level) / 2) * deltas.std(ddof=1) / math.sqrt(deltas.size)
        )
        return math.exp(deltas.mean()), exponentiated(deltas.mean() - half, deltas.mean() + half)
