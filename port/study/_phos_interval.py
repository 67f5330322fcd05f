"""Intervals for pHOS. docs/methods.md gives the methods and their measured coverage.

The profile likelihood is followed along a path. ``s`` is a place on it, and pHOS falls as s rises.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import betainc, gammaincinv, log_ndtr, ndtr

from port.rlang.vectors import Floats, Mask
from port.study import _phos_model
from port.study._result import Interval

TRACE = 1e-6  # of a fish in each count, so that the profile is a smooth path even at zero counts
FEW_MARKED = 3  # with no more than these, the lower limit is that of a Poisson count
# The ends of the path along which `Sample.profile` runs.
HIGH_END = -70.0  # beyond a pHOS of 1
LOW_END = 90.0  # at a pHOS of 0


def score_interval(
    phos: float, carcasses: float, marking: float, unsampled: float, z: float
) -> Interval:
    """Find every p with (phos - p)^2 <= z^2 var(p), by solving a p^2 - b p + phos^2 = 0.

    ``marking`` is the variance that marks and tags add for each hatchery fish that is sampled, and
    ``unsampled`` the share of spawners that was not sampled.
    """
    scale = z * z / carcasses
    a = 1 + scale * unsampled
    b = 2 * phos + scale * (marking + unsampled)
    # b^2 - 4 a phos^2, multiplied out so that nothing cancels
    discriminant = scale * (
        4 * phos * (marking + unsampled * (1 - phos)) + scale * (marking + unsampled) ** 2
    )
    high = (b + math.sqrt(max(discriminant, 0))) / (2 * a)
    # The product of the two roots is phos^2 / a.
    low = min(phos * phos / (a * high), phos) if phos else 0.0
    return Interval(low, min(max(high, phos), 1.0))


class _Points(NamedTuple):
    """Values of pHOS, each with its least deviance, and the finite-population factor there."""

    phos: Floats
    deviance: Floats
    factor: Floats


class Sample(NamedTuple):
    """The counts and rates of a carcass survey, after checking."""

    x1: Floats
    x2: float
    Eu: float
    lambda_: Floats
    pcwt: Floats
    unsampled: float  # the share of spawners that was not sampled

    @property
    def marked(self) -> float:
        """The number of carcasses with a mark, whether or not they had a tag."""
        return float(self.x1.sum() + self.x2)

    @property
    def carcasses(self) -> float:
        return self.marked + self.Eu

    @property
    def s_of_estimate(self) -> float:
        """The point of the path of `profile` at which the multiplier is 0: the estimate."""
        return math.log(self.lambda_.min())

    def profile(self, s: Floats) -> _Points:
        """Evaluate the profile likelihood at points ``s`` of a path, along which pHOS falls.

        Each point has the likeliest shares of the hatcheries for its pHOS. With a Lagrange
        multiplier t on their total, the likelihood equations are those of the estimate with
        lambda + t for lambda. ``s`` is the log of the least lambda + t.
        """
        x1, x2, Eu = self.x1[:, None] + TRACE, self.x2 + TRACE, self.Eu + TRACE
        lambda_, pcwt = self.lambda_[:, None], self.pcwt[:, None]
        lambda_plus_t = lambda_ - lambda_.min() + np.exp(s)
        some_lack_tags = bool((pcwt < 1).any())

        marked = x1.repeat(s.size, axis=1)  # a row for each hatchery, and a column for each point
        if some_lack_tags:
            untagged_share = lambda_ * (1 - pcwt) / lambda_plus_t
            marked += _phos_model.share_out(marked, np.full(s.size, x2), untagged_share)
        total = Eu + (lambda_ * marked / lambda_plus_t).sum(axis=0)
        shares = marked / lambda_plus_t / total

        log_likelihood = (x1 * np.log(shares)).sum(axis=0) + Eu * np.log(Eu / total)
        if some_lack_tags:
            log_likelihood += x2 * np.log((shares * lambda_ * (1 - pcwt)).sum(axis=0))

        phos = shares.sum(axis=0)
        marking = _phos_model.marking_variance(shares, theta=1, lambda_=lambda_, pcwt=pcwt)
        sampling = phos * np.maximum(1 - phos, 0)
        finite_population_factor = (marking + self.unsampled * sampling) / (marking + sampling)
        return _Points(phos, -2 * log_likelihood, finite_population_factor)


def _last_inside(
    sample: Sample, inside: Callable[[_Points], Mask], start: float, end: float
) -> float:
    """Find the farthest s from ``start`` towards ``end`` up to which ``inside`` holds.

    Each pass tries a grid of points, and the next looks between the last that held and the first
    that did not. The first grid is geometric, since the answer can be very near ``start``.
    """
    fractions = np.geomspace(1e-7, 1, 40)
    for _ in range(5):
        grid = start + (end - start) * fractions
        holds = inside(sample.profile(grid))
        if holds.all():
            return float(grid[-1])
        first_outside = int(holds.argmin())
        if first_outside > 0:
            start = grid[first_outside - 1]
        end = grid[first_outside]
        fractions = np.linspace(0, 1, 41)[1:]  # 0 is left out, as ``start`` is known to hold
    return float(start)


def _s_at_phos_of_one(sample: Sample) -> float:
    """Find the first s at which pHOS is at or below 1, for an estimate above 1."""
    last_above = _last_inside(sample, lambda points: points.phos > 1, sample.s_of_estimate, LOW_END)
    return last_above + 1e-6


def chance_if_all_hatchery(sample: Sample) -> float:
    """Give the chance of at least as many marks if pHOS is 1, to test an estimate above 1.

    With one marking rate it is a binomial tail, and otherwise a one-sided likelihood-ratio test.
    """
    if _phos_model.one_rate(sample.lambda_):
        return float(betainc(sample.marked, sample.Eu + 1, sample.lambda_[0]))
    points = sample.profile(np.array([sample.s_of_estimate, _s_at_phos_of_one(sample)]))
    at_estimate, at_one = points.deviance
    return float(ndtr(-math.sqrt(max(at_one - at_estimate, 0))))


def for_few_marked(ci: Interval, sample: Sample, level: float) -> Interval:
    """Widen a score interval to the lower limit of a Poisson count, if very few fish are marked.

    That limit moves towards the count as the survey nears a census of marked fish.
    """
    marked, marking_rate = sample.marked, float(sample.lambda_[0])
    if not 1 <= marked <= FEW_MARKED:
        return ci
    poisson_limit = float(gammaincinv(marked, (1 - level) / 2))
    missed = 1 - (1 - sample.unsampled) * marking_rate  # the share of hatchery fish
    least_marked = marked - (marked - poisson_limit) * math.sqrt(missed)
    least_phos = least_marked / marking_rate / sample.carcasses
    return Interval(min(ci.low, least_phos), ci.high)


def _upper_cut_off(sample: Sample, z: float) -> float:
    """Give the cut-off of the upper limit: z^2, or -2 log(1 - level) if a hatchery has no tag.

    A count of 0 has that deviance at its exact one-sided Poisson limit, which z^2 falls short of.
    """
    if sample.x1.all():
        return z * z
    log_alpha = math.log(2) + float(log_ndtr(-z))  # alpha is 1 - level, in two tails
    return -2 * log_alpha


def profile_interval(sample: Sample, phos: float, z: float) -> Interval:
    """Find every pHOS from 0 to 1 whose deviance is near enough to the least.

    Each limit's cut-off is multiplied by the finite-population factor. ``phos`` is the estimate.
    """
    best = _s_at_phos_of_one(sample) if phos > 1 else sample.s_of_estimate
    least_deviance = sample.profile(np.array([best])).deviance

    def excess(points: _Points, cut_off: float) -> Floats:
        """Give how far the deviance is past the cut-off; it is negative inside the interval."""
        return points.deviance - least_deviance - cut_off * points.factor

    def limit_towards(end: float, cut_off: float) -> float:
        """Find the pHOS at which the path leaves the interval, on its way to this ``end``."""

        def inside(points: _Points) -> Mask:
            return (excess(points, cut_off) <= 0) & (points.phos <= 1 + 1e-9)

        s = _last_inside(sample, inside, best, end)
        just_outside = s + math.copysign(1e-6, end)  # the sign of an end is the direction to it
        points = sample.profile(np.array([s, just_outside]))
        inner_phos, outer_phos = points.phos
        inner_excess, outer_excess = excess(points, cut_off)
        # Between hatcheries with no tag the path can leap, along a straight line of deviance.
        # So interpolate to where the excess is 0, if it changes sign between the two points.
        fraction = 1.0
        if inner_excess < 0 < outer_excess:
            fraction = -inner_excess / (outer_excess - inner_excess)
        return float(inner_phos + (outer_phos - inner_phos) * fraction)

    low = limit_towards(LOW_END, z * z)
    high = limit_towards(HIGH_END, _upper_cut_off(sample, z))
    if high > 1 - 1e-6:
        high = 1.0
    estimate = min(phos, 1.0)
    return Interval(min(low, estimate), max(high, estimate))
