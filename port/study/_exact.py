"""The exact sampling distribution of the estimate of log(RRS).

The estimate depends on the data only through the total of hatchery progeny, so its distribution is
the convolution of the yearly binomials.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from port.rlang.vectors import Floats
from port.study._model import Model

NEGLIGIBLE = 1e-18  # of the largest mass; tails below it are cut


class Distribution(NamedTuple):
    """The finite estimates with their probabilities, and the probability of an infinite one."""

    estimate: Floats
    probability: Floats
    infinite: float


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


def distribution(model: Model, delta: float) -> Distribution:
    """How the estimate is distributed when the truth is ``delta``."""
    logits = model.offset + delta
    first, mass = 0, np.ones(1)
    for n, logit in zip(model.n.tolist(), logits.tolist(), strict=True):
        shift, year = _binomial(int(n), logit)
        first, mass = _trim(first + shift, np.convolve(mass, year))
    totals = np.arange(first, first + mass.size, dtype=np.float64)
    finite = (totals > 0) & (totals < model.total)
    infinite = np.exp(-np.logaddexp(0, [logits, -logits]) @ model.n).sum()
    return Distribution(model.mle(totals[finite]), mass[finite], min(float(infinite), 1.0))
