"""The exact sampling distribution of the estimate of log(RRS).

The estimate depends on the data only through the total of hatchery progeny, so its distribution is
the convolution of the yearly binomials.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from port.rlang.vectors import Floats
from port.study._model import Model

NEGLIGIBLE = 1e-18  # of the largest mass; tails below it are cut
DEGREE = 24


class Distribution(NamedTuple):
    """The totals that give a finite estimate, and the chances of no hatchery or no wild progeny."""

    total: Floats
    estimate: Floats
    probability: Floats
    ends: Floats

    @property
    def infinite(self) -> float:
        return min(float(self.ends.sum()), 1.0)


def _trim(first: int, mass: Floats) -> tuple[int, Floats]:
    kept = np.flatnonzero(mass >= NEGLIGIBLE * mass.max())
    # One more on each side keeps the nearest finite estimate when an infinite one is almost sure.
    start = max(int(kept[0]) - 1, 0)
    return first + start, mass[start : kept[-1] + 2]


def _binomial(n: int, logit: float) -> tuple[int, Floats]:
    """The first count and the masses, built outwards from the mode by their ratios."""
    p = float(expit(logit))
    mode = min(int((n + 1) * p), n)
    reach = int(10 * (n * p * (1 - p)) ** 0.5) + 20
    up = np.arange(mode, min(mode + reach, n))
    down = np.arange(mode, max(mode - reach, 0), -1)
    above = np.cumprod((n - up) / (up + 1) * np.exp(logit))
    below = np.cumprod(down / (n - down + 1) * np.exp(-logit))
    mass = np.concatenate([below[::-1], [1], above])
    return _trim(mode - down.size, mass / mass.sum())


def _total(n: Floats, logits: Floats) -> tuple[int, Floats]:
    """The sum over years, by halves, which keeps the cost nearly linear in their number."""
    if n.size == 1:
        return _binomial(int(n[0]), float(logits[0]))
    half = n.size // 2
    (one, early), (two, late) = _total(n[:half], logits[:half]), _total(n[half:], logits[half:])
    return _trim(one + two, np.convolve(early, late))


def _smoothly(function: Callable[[Floats], Floats], x: Floats, years: int) -> Floats:
    """A smooth ``function`` of sorted ``x``, which costs a sum over the years at each point.

    For many years, a Chebyshev series stands in for it if the series converges to rounding error.
    """
    if years > DEGREE and x.size > 8 * DEGREE:
        series = np.polynomial.Chebyshev.interpolate(function, DEGREE, (x[0], x[-1]))
        if np.abs(series.coef[-4:]).max() < 1e-12 * np.abs(series.coef).max():
            return np.asarray(series(x))
    return function(x)


def distribution(model: Model, delta: float) -> Distribution:
    """How the estimate is distributed when the truth is ``delta``."""
    logits = model.offset + delta
    first, mass = _total(model.n, logits)
    totals = np.arange(first, first + mass.size, dtype=np.float64)
    finite = (totals > 0) & (totals < model.total)
    ends = np.exp(-np.logaddexp(0, [logits, -logits]) @ model.n)
    estimate = _smoothly(model.mle, totals[finite], model.n.size)
    return Distribution(totals[finite], estimate, mass[finite], ends)


def wald(model: Model, sample: Distribution) -> tuple[Floats, Floats]:
    """The scripts' statistic and its probabilities. An infinite estimate has none."""
    return sample.estimate / _smoothly(model.se, sample.estimate, model.n.size), sample.probability


def likelihood_ratio(model: Model, sample: Distribution) -> tuple[Floats, Floats]:
    """The signed root of the likelihood-ratio statistic, and its probabilities."""
    at_ends = np.logaddexp(0, [model.offset, -model.offset]) @ model.n

    def cumulant(delta: Floats) -> Floats:
        return model.n @ np.logaddexp(0, model.offset[:, None] + delta) - at_ends[0]

    gain = sample.total * sample.estimate - _smoothly(cumulant, sample.estimate, model.n.size)
    signs = np.append(np.sign(sample.estimate), [-1, 1])
    z = signs * np.sqrt(2 * np.maximum(np.append(gain, at_ends), 0))
    return z, np.append(sample.probability, sample.ends)


def p_value(model: Model, hatchery: float) -> float:
    """Twice the smaller tail of the hatchery total, if RRS is 1."""
    first, mass = _total(model.n, model.offset)
    totals = np.arange(first, first + mass.size)
    tail = min(mass[totals <= hatchery].sum(), mass[totals >= hatchery].sum())
    return min(2 * max(float(tail), NEGLIGIBLE), 1.0)
