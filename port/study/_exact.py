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
DEGREE = 24  # of the series that stands in for a sum over many years


class Distribution(NamedTuple):
    """The sampling distribution of the estimate.

    The first three fields have an element for each hatchery total that gives a finite estimate.
    """

    total: Floats
    estimate: Floats
    probability: Floats
    ends: Floats  # the chance of no hatchery progeny, and then that of no wild progeny

    @property
    def infinite(self) -> float:
        """The chance that the estimate is infinite."""
        return min(float(self.ends.sum()), 1.0)


class _Counts(NamedTuple):
    """The distribution of a count: ``mass[i]`` is the chance that it is ``first + i``."""

    first: int
    mass: Floats


def _without_negligible_tails(first: int, mass: Floats) -> _Counts:
    """Cut the tails from the masses of the counts that start at ``first``."""
    kept = np.flatnonzero(mass >= NEGLIGIBLE * mass.max())
    # One more on each side keeps the nearest finite estimate when an infinite one is almost sure.
    start = max(int(kept[0]) - 1, 0)
    stop = kept[-1] + 2
    return _Counts(first + start, mass[start:stop])


def _binomial(n: int, logit: float) -> _Counts:
    """Build a binomial distribution outwards from its mode, by the ratios of adjacent masses."""
    p = float(expit(logit))
    mode = min(int((n + 1) * p), n)
    reach = int(10 * (n * p * (1 - p)) ** 0.5) + 20  # well over ten standard deviations
    up = np.arange(mode, min(mode + reach, n))
    down = np.arange(mode, max(mode - reach, 0), -1)
    above = np.cumprod((n - up) / (up + 1) * np.exp(logit))
    below = np.cumprod(down / (n - down + 1) * np.exp(-logit))
    mass = np.concatenate([below[::-1], [1], above])
    return _without_negligible_tails(mode - down.size, mass / mass.sum())


def _hatchery_total(n: Floats, logits: Floats) -> _Counts:
    """Find the distribution of the hatchery progeny of all years together.

    Each half of the years is added up on its own, which keeps the cost nearly linear in the years.
    """
    if n.size == 1:
        return _binomial(int(n[0]), float(logits[0]))
    half = n.size // 2
    early = _hatchery_total(n[:half], logits[:half])
    late = _hatchery_total(n[half:], logits[half:])
    return _without_negligible_tails(early.first + late.first, np.convolve(early.mass, late.mass))


def _evaluate(function: Callable[[Floats], Floats], x: Floats, years: int) -> Floats:
    """Evaluate at sorted ``x`` a smooth function that costs a sum over the years at each point.

    For many years, a Chebyshev series stands in for it if the series converges to rounding error.
    """
    series_is_cheaper = years > DEGREE and x.size > 8 * DEGREE
    if series_is_cheaper:
        series = np.polynomial.Chebyshev.interpolate(function, DEGREE, (x[0], x[-1]))
        sizes = np.abs(series.coef)
        last_terms = sizes[-4:]
        has_converged = last_terms.max() < 1e-12 * sizes.max()
        if has_converged:
            return np.asarray(series(x))
    return function(x)


def distribution(model: Model, delta: float) -> Distribution:
    """Work out how the estimate is distributed when the true log(RRS) is ``delta``."""
    logits = model.offset + delta
    first, mass = _hatchery_total(model.n, logits)
    totals = np.arange(first, first + mass.size, dtype=np.float64)
    finite = (totals > 0) & (totals < model.total)
    log_shares = -np.logaddexp(0, [logits, -logits])  # by year: a row for wild, one for hatchery
    ends = np.exp(log_shares @ model.n)
    estimate = _evaluate(model.mle, totals[finite], model.n.size)
    return Distribution(totals[finite], estimate, mass[finite], ends)


def wald(model: Model, sample: Distribution) -> tuple[Floats, Floats]:
    """List the values that the scripts' Wald statistic can take, and the chance of each.

    An infinite estimate has no such statistic, so the chances can add up to less than 1.
    """
    se = _evaluate(model.se, sample.estimate, model.n.size)
    return sample.estimate / se, sample.probability


def likelihood_ratio(model: Model, sample: Distribution) -> tuple[Floats, Floats]:
    """List the values of the signed root of the likelihood-ratio statistic, and the chance of each.

    The last two are for the samples with no hatchery progeny, and with no wild progeny.
    """
    # A gain is the log-likelihood at the estimate, less that at an RRS of 1.
    gains_at_ends = np.logaddexp(0, [model.offset, -model.offset]) @ model.n
    gain_with_no_hatchery = gains_at_ends[0]

    def cumulant(delta: Floats) -> Floats:
        """Evaluate the cumulant generating function of the hatchery total, for an RRS of 1."""
        return model.n @ np.logaddexp(0, model.offset[:, None] + delta) - gain_with_no_hatchery

    cumulants = _evaluate(cumulant, sample.estimate, model.n.size)
    gains = np.append(sample.total * sample.estimate - cumulants, gains_at_ends)
    signs = np.append(np.sign(sample.estimate), [-1, 1])
    z = signs * np.sqrt(2 * np.maximum(gains, 0))
    return z, np.append(sample.probability, sample.ends)


def p_value(model: Model, hatchery: float) -> float:
    """Test RRS = 1 exactly, by doubling the smaller tail of the total of ``hatchery`` progeny."""
    first, mass = _hatchery_total(model.n, model.offset)
    totals = np.arange(first, first + mass.size)
    tail = min(mass[totals <= hatchery].sum(), mass[totals >= hatchery].sum())
    return min(2 * max(float(tail), NEGLIGIBLE), 1.0)  # a tail that was cut off is not really 0
