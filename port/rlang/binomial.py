"""Binomial variates from uniforms, spent exactly as R's ``rbinom`` spends them.

Written from Kachitvichyanukul and Schmeiser (1988), "Binomial random variate generation",
Communications of the ACM 31:216-222, and checked draw for draw against R. Each sampler works one
draw at a time, for draws whose parameters alternate, and on whole arrays, for fixed parameters.
"""

from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache, partial
from math import exp, lgamma, log, sqrt

import numpy as np
from numpy.typing import NDArray

from port.rlang.vectors import Floats

GRID = 2.0**-32  # the spacing of R's uniforms
INVERSION_BELOW = 30  # of size * p
INVERSION_LAST = 111  # a search that passes this count starts again with a new uniform
KEPT_SAMPLERS = 8192  # enough for the sizes that a hundred hatcheries meet
SHORTCUTS = 300  # candidates that a BTPE sampler judges before it starts to keep their heights
TIE = 1e-13  # a uniform this near to an edge could fall on either side of it by rounding

Indices = NDArray[np.intp]
_COUNTS = np.maximum(np.arange(INVERSION_LAST + 1.0), 1)  # 1, 1, 2, 3, ...


def _power(base: float, exponent: int) -> float:
    """Repeated squaring, whose rounding differs from ``pow`` for large exponents."""
    result = 1.0
    while exponent:
        if exponent & 1:
            result *= base
        base *= base
        exponent >>= 1
    return result


class Inversion:
    """Look one uniform up in a table of the distribution function."""

    width = 1

    def __init__(self, n: int, p: float) -> None:
        odds = p / (1 - p)
        scaled = odds * (n + 1)
        steps = scaled / _COUNTS[: min(n, INVERSION_LAST) + 1] - odds
        steps[0] = _power(1 - p, n)
        masses = np.multiply.accumulate(steps)
        totals = np.add.accumulate(masses)
        totals = totals[: totals.searchsorted(1 - GRID / 2) + 1]  # no uniform gets past this one
        self.edges: list[float] = totals.tolist()
        on_grid = totals / GRID
        for k in (abs(on_grid - on_grid.round()) <= TIE / GRID).nonzero()[0].tolist():
            self.edges[k] = self._edge(self.edges[k], masses[: k + 1].tolist())

    @staticmethod
    def _edge(total: float, masses: list[float]) -> float:
        """``total``, moved aside from the uniform that ties with it.

        R subtracts each mass from the uniform instead of adding the masses up, which rounds
        differently. Replaying the subtraction shows on which side the tied uniform falls.
        """
        tied = round(total / GRID) * GRID
        if tied == 0:
            return total
        rest = tied
        for mass in masses:
            rest -= mass
        # Less than half a step, because R's smallest uniform is half a step above 0.
        return tied + (GRID / 4 if rest < 0 else -GRID / 4)

    def each(self, uniforms: Iterator[float]) -> Iterator[int]:
        """Endless draws, each taking its uniforms only when it is asked for."""
        counts = map(partial(bisect_right, self.edges), uniforms)
        return counts if self.edges[-1] > 1 - GRID else filter(len(self.edges).__gt__, counts)

    def block(self, uniforms: Floats) -> tuple[Indices, Indices]:
        """The outcome of every attempt, and which attempts succeeded."""
        counts = np.searchsorted(self.edges, uniforms, side="right")
        return counts, np.flatnonzero(counts < len(self.edges))


def _stirling(x: float) -> float:
    square = x * x
    return (13860 - (462 - (132 - (99 - 140 / square) / square) / square) / square) / x / 166320


class _Heights(dict[int, float]):
    """For each candidate, the greatest height at which BTPE accepts it (the paper's step 5)."""

    KEPT = 128  # bounds the memory of a cached sampler

    def __init__(self, n: int, p: float, mode: int) -> None:
        self.n, self.p, self.mode = n, p, mode

    def __missing__(self, y: int) -> float:
        height = self._height(y) if 0 <= y <= self.n else -1.0
        if len(self) < self.KEPT:
            self[y] = height
        return height

    def _height(self, y: int) -> float:
        n, p, mode = self.n, self.p, self.mode
        q = 1 - p
        variance = n * p * q
        k = abs(y - mode)
        if k <= 20 or k >= variance / 2 - 1:
            odds = p / q
            scaled = odds * (n + 1)
            ratio = 1.0
            for i in range(mode + 1, y + 1):
                ratio *= scaled / i - odds
            for i in range(y + 1, mode + 1):
                ratio /= scaled / i - odds
            return ratio
        centre = -k * k / (2 * variance)
        slack = (k / variance) * ((k * (k / 3 + 0.625) + 1 / 6) / variance + 0.5)
        x1, f1, z, w = y + 1, mode + 1, n + 1 - mode, n - y + 1
        bound = (
            (mode + 0.5) * log(f1 / x1)
            + (n - mode + 0.5) * log(z / w)
            + (y - mode) * log(w * p / (x1 * q))
        )
        # Mathematically the last two are subtracted (R bug 19049). Archived results added them.
        bound += _stirling(f1) + _stirling(z) + _stirling(x1) + _stirling(w)
        return exp(min(max(bound, centre - slack), centre + slack))


class Btpe:
    """Rejection from a triangle, two parallelograms and two exponential tails."""

    width = 2

    def __init__(self, n: int, p: float) -> None:
        q = 1 - p
        peak = n * p + p
        mode = int(peak)
        p1 = int(2.195 * sqrt(n * p * q) - 4.6 * q) + 0.5
        middle = mode + 0.5
        left, right = middle - p1, middle + p1
        c = 0.134 + 20.5 / (15.3 + mode)
        a = (peak - left) / (peak - left * p)
        left_rate = a * (1 + 0.5 * a)
        a = (right - peak) / (right * q)
        right_rate = a * (1 + 0.5 * a)
        p2 = p1 * (1 + c + c)
        p3 = p2 + c / left_rate
        p4 = p3 + c / right_rate
        self.shape = (p1, p2, p3, p4, c, left, middle, right, left_rate, right_rate)
        self.shortcuts = SHORTCUTS
        self.heights = _Heights(n, p, mode)

    def each(self, uniforms: Iterator[float]) -> Iterator[int]:
        """Endless draws, each taking its uniforms only when it is asked for."""
        p1, p2, p3, p4, c, left, middle, right, left_rate, right_rate = self.shape
        heights, n, mode = self.heights, self.heights.n, self.heights.mode
        log_odds = log(heights.p / (1 - heights.p))
        at_mode = lgamma(mode + 1) + lgamma(n - mode + 1)
        for u, v in zip(uniforms, uniforms, strict=False):
            u *= p4
            if u <= p1:
                yield int(middle - p1 * v + u)
                continue
            if u <= p2:
                x = left + (u - p1) / c
                v = v * c + 1.0 - abs(middle - x) / p1
                if not 0.0 < v <= 1.0:
                    continue
            elif u <= p3:
                x = left + log(v) / left_rate
                v = v * (u - p2) * left_rate
            else:
                x = right - log(v) / right_rate
                v = v * (u - p3) * right_rate
            y = int(x)
            if self.shortcuts > 0 and 0 <= y <= n and v > 0:
                # A sampler that is used little would spend its time on working out heights. R's
                # log height exceeds the true one by two Stirling terms at most, so far from
                # that margin the true one decides.
                self.shortcuts -= 1
                true = at_mode - lgamma(y + 1) - lgamma(n - y + 1) + (y - mode) * log_odds
                above = log(v) - true
                if above < -1e-5:
                    yield y
                    continue
                if above > 1e-5 + 0.17 / (y + 1) + 0.17 / (n - y + 1):
                    continue
            if v <= heights[y]:
                yield y

    def block(self, uniforms: Floats) -> tuple[Indices, Indices]:
        """The outcome of every attempt, and which attempts succeeded."""
        p1, p2, p3, p4, c, left, middle, right, left_rate, right_rate = self.shape
        u, v = uniforms[0::2] * p4, uniforms[1::2]
        counts = (middle - p1 * v + u).astype(np.intp)
        accepted = u <= p1
        rest = np.flatnonzero(~accepted)
        if rest.size:
            u, v = u[rest], v[rest]
            x = left + (u - p1) / c
            height = v * c + 1.0 - np.abs(middle - x) / p1
            height[(height > 1) | (height <= 0)] = np.inf
            tail = np.flatnonzero(u > p2)
            u, v = u[tail], v[tail]
            low = u <= p3
            x[tail] = np.where(low, left + np.log(v) / left_rate, right - np.log(v) / right_rate)
            height[tail] = np.where(low, v * (u - p2) * left_rate, v * (u - p3) * right_rate)
            counts[rest] = y = x.astype(np.intp)
            least = int(y.min())
            seen = np.flatnonzero(np.bincount(y - least))
            table = np.empty(seen[-1] + 1)
            table[seen] = [self.heights[least + offset] for offset in seen.tolist()]
            accepted[rest] = height <= table[y - least]
        return counts, np.flatnonzero(accepted)


@lru_cache(maxsize=KEPT_SAMPLERS)
def sampler(size: int, prob: float) -> Inversion | Btpe:
    """The sampler of the rarer outcome: where ``prob > 0.5``, the caller reflects its draws."""
    p = min(prob, 1 - prob)
    return Inversion(size, p) if size * p < INVERSION_BELOW else Btpe(size, p)
