"""rrs.R: power of a one-year study of relative reproductive success (RRS).

Equation numbers are those of Hinrichsen (2022), "RRS". Functions and variables follow the script.
The lines that the three RRS scripts share are in `port.shared.formulas`.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from port.rlang.named_list import NamedList
from port.rlang.random import Rng, replicates, stream_for
from port.rlang.stats import exp
from port.rlang.vectors import NA, Floats, recycled, scalar
from port.shared import checks, explain, formulas
from port.shared.formulas import DELTA
from port.support.notes import r_function

__all__ = ["check_inputs", "get_estimate", "main", "rrs", "rrs2"]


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
    checks.switch("MONTE", MONTE, NSIM)
    checks.positive_integer("n", n)
    checks.positive_integer("Sw", Sw)
    checks.positive_integer("Sh", Sh)
    checks.alpha(alpha)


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
    thetavar = (theta * (Sw + Sh * theta) ** 2) / (n * Sh * Sw)  # equation 7
    se = formulas.se_of_delta(thetavar, theta)
    power = formulas.normal_power(alpha, delta, se)
    myres = {
        "MONTE": False,
        "NSIM": NA,
        "Sw": Sw,
        "Sh": Sh,
        "n": n,
        "alpha": alpha,
        "delta": delta,
        "SE.delta": se,
        "CV.delta": se / delta,
        "BIAS.delta": NA,
        "power": power,
    }
    return explain.result(myres)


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
    Sw, Sh, n, Rw = recycled(Sw=Sw, Sh=Sh, n=n, Rw=Rw)
    delta, se = _get_estimate(Sw, Sh, n, Rw)
    explain.infinite_estimates(delta, explain.FOR_ESTIMATE)
    return explain.result({"delta": delta, "se": se}, bool(np.isinf(delta).any()))


def _get_estimate(Sw: Floats, Sh: Floats, n: Floats, Rw: Floats) -> tuple[Floats, Floats]:
    """The body of ``get.estimate``, which `rrs2` calls too."""
    theta = Sw * (n - Rw) / (Rw * Sh)  # equation 4
    delta = np.log(theta)
    thetavar = (theta * (Sw + Sh * theta) ** 2) / (n * Sh * Sw)  # equation 7
    return delta, formulas.se_of_delta(thetavar, theta)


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
    deltas, ses = _get_estimate(Sw, Sh, n, Rw)
    explain.infinite_estimates(deltas, explain.FOR_POWER)
    total = scalar("NSIM", NSIM)  # R divides by NSIM as given, even if it is not whole
    power = formulas.simulated_power(alpha, deltas, ses, total)
    se, BIAS_delta = formulas.se_and_bias(deltas, delta)
    myres = {
        "MONTE": True,
        "NSIM": total,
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
    return explain.result(myres, bool(np.isinf(deltas).any()))
