"""rrs.R: power of a one-year study of relative reproductive success (RRS).

Equation numbers are those of Hinrichsen (2022), "RRS". Functions and variables follow the script.
"""

from __future__ import annotations

from math import log

import numpy as np
from numpy.typing import ArrayLike

from port import _checks, _explain
from port.rlang.conditions import r_function
from port.rlang.named_list import NamedList
from port.rlang.random import Rng, replicates, stream_for
from port.rlang.stats import exp, mean_and_var, pnorm, qnorm
from port.rlang.vectors import NA, Floats, recycled, scalar

__all__ = ["check_inputs", "get_estimate", "main", "rrs", "rrs2"]

DELTA = log(0.8)


@r_function
def main(
    Sw: ArrayLike = 200,
    Sh: ArrayLike = 200,
    n: ArrayLike = 800,
    alpha: ArrayLike = 0.05,
    delta: ArrayLike = DELTA,
    MONTE: bool = False,
    NSIM: float = 1000,
    *,
    rng: Rng = None,
) -> NamedList:
    r"""Precision and power of a one-year RRS study (R: ``rrs.main``).

    Parameters
    ----------
    Sw, Sh : int
        Wild-origin and hatchery-origin spawning females.
    n : int
        Progeny sampled.
    alpha : float
        Level of the two-sided test of RRS = 1.
    delta : float or array_like
        True log(RRS); log(0.8) by default. A vector needs ``MONTE=False``.
    MONTE : bool
        Simulate with `rrs2` instead of using the formulas of `rrs`.
    NSIM : int
        Replicates to simulate.
    rng : int or numpy.random.Generator, optional
        The seed of a private R stream, or a NumPy generator. By default, the stream of
        `port.set_seed` if there is one, else unseeded NumPy draws.

    Returns
    -------
    NamedList
        MONTE, NSIM, Sw, Sh, n, alpha, delta, SE.delta, CV.delta, BIAS.delta, power.

    Notes
    -----
    .. math:: \Pi = \Phi(-z_{\alpha/2} - \delta/SE) + 1 - \Phi(z_{\alpha/2} - \delta/SE)

    Examples
    --------
    >>> from port import rrs
    >>> round(rrs.main(n=639).power, 4)
    0.8004
    >>> rrs.main(MONTE=True, rng=1).power
    0.877
    """
    check_inputs(Sw, Sh, n, alpha, delta, MONTE, NSIM)
    if not MONTE:
        return rrs(Sw=Sw, Sh=Sh, n=n, alpha=alpha, delta=delta)
    return rrs2(NSIM, Sw=Sw, Sh=Sh, n=n, alpha=alpha, delta=delta, rng=rng)


@r_function
def check_inputs(
    Sw: ArrayLike,
    Sh: ArrayLike,
    n: ArrayLike,
    alpha: ArrayLike,
    delta: ArrayLike,
    MONTE: bool,
    NSIM: float,
) -> None:
    r"""Stop on inputs that `main` refuses (R: ``check.inputs``).

    Parameters
    ----------
    Sw, Sh, n, alpha, delta, MONTE, NSIM
        As in `main`. The script does not look at ``delta``.

    Raises
    ------
    RError
        With the script's message.

    Notes
    -----
    .. math:: S_w, S_h, n, NSIM \in \{1, 2, \dots\}, \quad 0 < \alpha < 1

    Examples
    --------
    >>> from port import rrs
    >>> rrs.check_inputs(200, 200, 0, 0.05, -0.2, False, 1000)
    Traceback (most recent call last):
    port.errors.RError: n must be a positive integer
    """
    _checks.switch("MONTE", MONTE, NSIM)
    _checks.positive_integer("n", n)
    _checks.positive_integer("Sw", Sw)
    _checks.positive_integer("Sh", Sh)
    _checks.alpha(alpha)


@r_function
def rrs(
    Sw: ArrayLike = 200,
    Sh: ArrayLike = 200,
    n: ArrayLike = 800,
    alpha: ArrayLike = 0.05,
    delta: ArrayLike = DELTA,
) -> NamedList:
    r"""Precision and power from large-sample formulas (R: ``rrs``).

    Parameters
    ----------
    Sw, Sh, n, alpha, delta : float or array_like
        As in `main`, but unchecked. Vectors give one result per element.

    Returns
    -------
    NamedList
        The fields of `main`; NSIM and BIAS.delta are NA.

    Notes
    -----
    With :math:`\theta = e^\delta`, equation 7 gives

    .. math:: SE(\hat\delta)^2 = (S_w + S_h\theta)^2 / (n S_h S_w \theta)

    Examples
    --------
    >>> from port import rrs
    >>> rrs.rrs(n=[400, 800]).power.round(3).tolist()
    [0.602, 0.88]
    """
    Sw, Sh, n, alpha, delta = recycled(Sw=Sw, Sh=Sh, n=n, alpha=alpha, delta=delta)
    theta = exp(delta)
    se = _se(Sw, Sh, n, theta)
    power = _normal_power(alpha, delta, se)
    return _explain.result(_myres(False, NA, Sw, Sh, n, alpha, delta, se, NA, power))


@r_function
def get_estimate(Sw: ArrayLike, Sh: ArrayLike, n: ArrayLike, Rw: ArrayLike) -> NamedList:
    r"""The maximum likelihood estimate of log(RRS) and its SE (R: ``get.estimate``).

    Parameters
    ----------
    Sw, Sh, n : float or array_like
        As in `main`, but unchecked. Vectors give one estimate per element.
    Rw : float or array_like
        Sampled progeny of wild-origin females.

    Returns
    -------
    NamedList
        delta, se.

    Notes
    -----
    Equation 4:

    .. math:: \hat\theta = S_w (n - R_w) / (R_w S_h), \quad \hat\delta = \log\hat\theta

    Examples
    --------
    >>> from port import rrs
    >>> rrs.get_estimate(200, 200, 800, 444)
    delta  -0.2208938
    se     0.0711424
    """
    delta, se = _estimate(*recycled(Sw=Sw, Sh=Sh, n=n, Rw=Rw))
    _explain.infinite_estimates(delta, _explain.FOR_ESTIMATE)
    return _explain.result({"delta": delta, "se": se}, bool(np.isinf(delta).any()))


@r_function
def rrs2(
    NSIM: float = 1000,
    Sw: ArrayLike = 200,
    Sh: ArrayLike = 200,
    n: ArrayLike = 800,
    alpha: ArrayLike = 0.05,
    delta: ArrayLike = DELTA,
    *,
    rng: Rng = None,
) -> NamedList:
    r"""Precision, bias and power by Monte Carlo simulation (R: ``rrs2`` in rrs.R).

    Parameters
    ----------
    NSIM, Sw, Sh, n, alpha, delta, rng
        As in `main`, but unchecked, and with ``NSIM`` first.

    Returns
    -------
    NamedList
        The fields of `main`.

    Notes
    -----
    Power is the share of replicates with :math:`|\hat\delta/SE| > z_{\alpha/2}`. By equation 1,

    .. math:: R_w \sim \mathrm{Binomial}(n, S_w / (S_w + S_h\theta))

    Examples
    --------
    >>> from port import rrs
    >>> round(rrs.rrs2(rng=1).SE_delta, 13)
    0.0730922415382
    """
    Sw, Sh, n = scalar("Sw", Sw), scalar("Sh", Sh), scalar("n", n)
    alpha, delta = scalar("alpha", alpha), scalar("delta", delta)
    count = replicates("NSIM", NSIM, 1, n)
    theta = exp(delta)
    prob = Sw / (Sw + Sh * theta)
    Rw = stream_for(rng).rbinom(count, size=n.item(), prob=prob.item())
    deltas, ses = _estimate(Sw, Sh, n, Rw)
    _explain.infinite_estimates(deltas, _explain.FOR_POWER)
    myres = _monte_carlo_result(NSIM, Sw, Sh, n, alpha, delta, deltas, ses)
    return _explain.result(myres, bool(np.isinf(deltas).any()))


# Lines that the scripts repeat, here and in rrs2.R and rrs2e.R.


def _se(Sw: Floats, Sh: Floats, n: Floats, theta: Floats) -> Floats:
    thetavar = (theta * (Sw + Sh * theta) ** 2) / (n * Sh * Sw)  # equation 7
    return _log_scale_se(thetavar, theta)


def _log_scale_se(thetavar: Floats, theta: Floats) -> Floats:
    deltavar = thetavar / (theta * theta)  # RRS2 equation 15
    return np.sqrt(deltavar)


def _estimate(Sw: Floats, Sh: Floats, n: Floats, Rw: Floats) -> tuple[Floats, Floats]:
    theta = Sw * (n - Rw) / (Rw * Sh)  # equation 4
    return np.log(theta), _se(Sw, Sh, n, theta)


def _normal_power(alpha: Floats, delta: Floats, se: Floats) -> Floats:
    q = qnorm(1 - alpha / 2)
    # RRS2 equation 16
    return (1 - pnorm(q * se, mean=delta, sd=se)) + pnorm(-q * se, mean=delta, sd=se)


def _se_and_bias(deltas: Floats, delta: Floats) -> tuple[Floats, Floats]:
    mymean, variance = mean_and_var(deltas)
    return np.sqrt(variance), (mymean - delta) / delta  # RRS2 equations 11 and 13


def _monte_carlo_result(
    NSIM: float,
    Sw: Floats,
    Sh: Floats,
    n: Floats,
    alpha: Floats,
    delta: Floats,
    deltas: Floats,
    ses: Floats,
) -> dict[str, object]:
    total = scalar("NSIM", NSIM)
    q = qnorm(1 - alpha / 2)
    z = np.abs(deltas / ses)
    power = NA if np.isnan(z).any() or np.isnan(q) else np.count_nonzero(z > q) / total
    se, BIAS_delta = _se_and_bias(deltas, delta)
    return _myres(True, total, Sw, Sh, n, alpha, delta, se, BIAS_delta, power)


def _myres(
    MONTE: bool,
    NSIM: ArrayLike,
    Sw: Floats,
    Sh: Floats,
    n: Floats,
    alpha: Floats,
    delta: Floats,
    se: Floats,
    BIAS_delta: ArrayLike,
    power: ArrayLike,
) -> dict[str, object]:
    return {
        "MONTE": MONTE,
        "NSIM": NSIM,
        "Sw": Sw,
        "Sh": Sh,
        "n": n,
        "alpha": alpha,
        "delta": delta,
        "SE.delta": se,
        "CV.delta": se / delta,
        "BIAS.delta": BIAS_delta,
        "power": power,
    }
