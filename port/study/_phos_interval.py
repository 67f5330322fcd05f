"""Intervals for pHOS. docs/methods.md gives the methods and their measured coverage."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import betainc, gammaincinv, ndtr

from port.rlang.vectors import Floats, Mask
from port.study import _phos_model
from port.study._result import Interval

TRACE = 1e-6  # of a fish in each count, so that the profile is a smooth path even at zero counts
FEW_MARKED = 3  # with no more than these, the lower limit is that of a Poisson count
_ENDS = (-70.0, 90.0)  # of that path: beyond a pHOS of 1, and at 0


def score_interval(
    phos: float, carcasses: float, marking: float, unsampled: float, z: float
) -> Interval:
    """Every p with (phos - p)^2 <= z^2 var(p), where ``marking`` is per hatchery fish sampled."""
    scale = z * z / carcasses
    a, b = 1 + scale * unsampled, 2 * phos + scale * (marking + unsampled)
    # b^2 - 4 a phos^2, multiplied out so that nothing cancels
    square = scale * (
        4 * phos * (marking + unsampled * (1 - phos)) + scale * (marking + unsampled) ** 2
    )
    high = (b + math.sqrt(max(square, 0))) / (2 * a)
    low = min(phos * phos / (a * high), phos) if phos else 0.0
    return Interval(low, min(max(high, phos), 1.0))


class _Points(NamedTuple):
    """Values of pHOS, each with its least deviance, and the finite-population factor there."""

    phos: Floats
    deviance: Floats
    factor: Floats


class Sample(NamedTuple):
    """``unsampled`` is the share of spawners that was not sampled."""

    x1: Floats
    x2: float
    Eu: float
    lambda_: Floats
    pcwt: Floats
    unsampled: float

    def profile(self, s: Floats) -> _Points:
        """The likeliest shares of the hatcheries for each of many totals, which fall as s rises.

        With a Lagrange multiplier t on the total, the likelihood equations are those of the
        estimate with lambda + t for lambda. ``s`` is the log of the least lambda + t.
        """
        x1, x2, Eu = self.x1[:, None] + TRACE, self.x2 + TRACE, self.Eu + TRACE
        lambda_, pcwt = self.lambda_[:, None], self.pcwt[:, None]
        cost = lambda_ - lambda_.min() + np.exp(s)
        fish = x1.repeat(s.size, axis=1)
        partly = bool((pcwt < 1).any())
        if partly:
            fish += _phos_model.share_out(fish, np.full(s.size, x2), lambda_ * (1 - pcwt) / cost)
        total = Eu + (lambda_ * fish / cost).sum(axis=0)
        shares = fish / cost / total
        likelihood = (x1 * np.log(shares)).sum(axis=0) + Eu * np.log(Eu / total)
        if partly:
            likelihood += x2 * np.log((shares * lambda_ * (1 - pcwt)).sum(axis=0))
        phos = shares.sum(axis=0)
        marking = _phos_model.marking_variance(shares, 1, lambda_, pcwt)
        sampling = phos * np.maximum(1 - phos, 0)
        return _Points(
            phos, -2 * likelihood, (marking + self.unsampled * sampling) / (marking + sampling)
        )


def _last_inside(
    sample: Sample, inside: Callable[[_Points], Mask], start: float, end: float
) -> float:
    """The farthest s from ``start`` towards ``end`` up to which ``inside`` holds."""
    steps = np.geomspace(1e-7, 1, 40)
    for _ in range(5):
        grid = np.append(start, start + (end - start) * steps)
        holds = np.append(inside(sample.profile(grid[1:])), False)
        first_out = int(holds.argmin()) + 1
        start, end = grid[first_out - 1], grid[min(first_out, steps.size)]
        steps = np.linspace(0, 1, 41)[1:]
    return float(start)


def _at_one(sample: Sample) -> float:
    """For an estimate above 1, the first s at which pHOS is at or below 1."""
    best = math.log(sample.lambda_.min())
    return _last_inside(sample, lambda points: points.phos > 1, best, _ENDS[1]) + 1e-6


def chance_if_all_hatchery(sample: Sample) -> float:
    """For an estimate above 1: the chance of at least as many marks if pHOS is 1.

    With one marking rate it is a binomial tail, and otherwise a one-sided likelihood-ratio test.
    """
    marked = int(sample.x1.sum() + sample.x2)
    if _phos_model.one_rate(sample.lambda_):
        return float(betainc(marked, sample.Eu + 1, sample.lambda_[0]))
    free, at_one = sample.profile(
        np.array([math.log(sample.lambda_.min()), _at_one(sample)])
    ).deviance
    return float(ndtr(-math.sqrt(max(at_one - free, 0))))


def for_few_marked(ci: Interval, sample: Sample, level: float) -> Interval:
    """A score interval with the lower limit of a Poisson count, if very few fish are marked.

    That limit moves towards the count as the survey nears a census of marked fish.
    """
    marked, rate = float(sample.x1.sum() + sample.x2), float(sample.lambda_[0])
    if not 1 <= marked <= FEW_MARKED:
        return ci
    poisson = float(gammaincinv(marked, (1 - level) / 2))
    missed = 1 - (1 - sample.unsampled) * rate
    least = marked - (marked - poisson) * math.sqrt(missed)
    return Interval(min(ci.low, least / rate / (marked + sample.Eu)), ci.high)


def profile_interval(sample: Sample, phos: float, z: float) -> Interval:
    """Every pHOS from 0 to 1 whose deviance is within z^2, times the finite-population factor."""
    best = _at_one(sample) if phos > 1 else math.log(sample.lambda_.min())
    floor = sample.profile(np.array([best])).deviance

    def excess(points: _Points) -> Floats:
        return points.deviance - floor - z * z * points.factor

    def possible(points: _Points) -> Mask:
        return (excess(points) <= 0) & (points.phos <= 1 + 1e-9)

    limits = []
    for end in _ENDS:
        s = _last_inside(sample, possible, best, end)
        # Between hatcheries with no tag the path can leap, along a straight line of deviance.
        near = sample.profile(np.array([s, s + math.copysign(1e-6, end)]))
        (inner, outer), (low, high) = near.phos, excess(near)
        limits.append(inner + (outer - inner) * (-low / (high - low) if low < 0 < high else 1.0))
    point = min(phos, 1.0)
    high = 1.0 if limits[0] > 1 - 1e-6 else max(limits[0], point)
    return Interval(float(min(limits[1], point)), float(high))
