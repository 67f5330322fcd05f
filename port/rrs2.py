"""rrs2.R: power of a study of relative reproductive success (RRS) over several brood years.

Equation numbers are those of Hinrichsen (2014), "RRS2". Functions and variables follow the script.
The lines that the RRS scripts share are in `port.shared.formulas`. The Fisher scoring loop and the
replicate loop, which rrs2e.R repeats, are in `port.shared.scoring`.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from port.rlang.named_list import NamedList
from port.rlang.random import Rng, replicates, stream_for
from port.rlang.stats import exp
from port.rlang.vectors import NA, scalar, vector
from port.shared import checks, explain, formulas, scoring
from port.shared.formulas import DELTA
from port.support.notes import r_function

__all__ = ["check_inputs", "get_estimate", "main", "monte", "rrs2"]


@r_function
def main(
    Sw: ArrayLike = (200, 200),
    Sh: ArrayLike = (200, 200),
    n: ArrayLike = (800, 200),
    alpha: ArrayLike = 0.05,
    delta: ArrayLike = DELTA,
    MONTE: bool = False,
    NSIM: float = 1000,
    *,
    rng: Rng = None,
) -> NamedList:
    r"""Precision and power of an RRS study over several years (R: ``rrs2.main``).

    Parameters
    ----------
    Sw, Sh : array_like of int
        Wild-origin and hatchery-origin spawning females in each brood year.
    n : array_like of int
        Progeny sampled from each brood year.
    alpha : float
        Level of the two-sided test of RRS = 1.
    delta : float
        True log(RRS), the same in all years; log(0.8) by default.
    MONTE : bool
        Simulate with `monte` instead of using the formulas of `rrs2`.
    NSIM : int
        Replicates to simulate.
    rng : int or numpy.random.Generator, optional
        As in `port.rrs.main`.

    Returns
    -------
    NamedList
        MONTE, NSIM, Sw, Sh, n, alpha, delta, SE.delta, CV.delta, BIAS.delta, power.

    Notes
    -----
    Equation 16:

    .. math:: \Pi = \Phi(-z_{\alpha/2} - \delta/SE) + 1 - \Phi(z_{\alpha/2} - \delta/SE)

    Examples
    --------
    >>> from port import rrs2
    >>> round(rrs2.main(Sw=[200] * 7, Sh=[200] * 7, n=[100] * 7).power, 3)
    0.835
    """
    check_inputs(Sw, Sh, n, alpha, delta, MONTE, NSIM)
    if not MONTE:
        return rrs2(Sw=Sw, Sh=Sh, n=n, alpha=alpha, delta=delta)
    return monte(NSIM, Sw=Sw, Sh=Sh, n=n, alpha=alpha, delta=delta, rng=rng)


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
        As in `main`.

    Raises
    ------
    RError
        With the script's message.

    Notes
    -----
    The three vectors have one length, and

    .. math:: S_{w,t}, S_{h,t}, n_t, NSIM \in \{1, 2, \dots\}, \quad 0 < \alpha < 1

    Examples
    --------
    >>> from port import rrs2
    >>> rrs2.check_inputs([200, 200], [200], [800, 200], 0.05, -0.2, False, 1000)
    Traceback (most recent call last):
    port.errors.RError: dimensions of Sw, Sh, and n must match
    """
    checks.switch("MONTE", MONTE, NSIM)
    checks.same_length("Sw, Sh, and n", Sw, Sh, n)
    Sw, Sh, n = checks.yearly(Sw=Sw, Sh=Sh, n=n)
    checks.positive_integers("n", n)
    checks.positive_integers("Sw", Sw)
    checks.positive_integers("Sh", Sh)
    checks.alpha(alpha)
    vector("delta", delta, "double")


@r_function
def rrs2(
    Sw: ArrayLike, Sh: ArrayLike, n: ArrayLike, alpha: ArrayLike, delta: ArrayLike
) -> NamedList:
    r"""Precision and power from large-sample formulas (R: ``rrs2``).

    Parameters
    ----------
    Sw, Sh, n, alpha, delta
        As in `main`, but unchecked.

    Returns
    -------
    NamedList
        The fields of `main`; NSIM and BIAS.delta are NA.

    Notes
    -----
    With :math:`\theta = e^\delta`, equations 6, 7 and 15 give

    .. math::

        I = \sum_t \frac{n_t S_{h,t} S_{w,t}}{\theta (S_{w,t} + S_{h,t}\theta)^2}, \quad
        SE(\hat\delta)^2 = 1 / (I \theta^2)

    Examples
    --------
    >>> from port import rrs2
    >>> round(rrs2.rrs2([200, 200], [200, 200], [800, 200], 0.05, -0.2).SE_delta, 5)
    0.06356
    """
    Sw, Sh, n = checks.yearly(Sw=Sw, Sh=Sh, n=n)
    alpha, delta = vector("alpha", alpha), scalar("delta", delta)
    theta = exp(delta)
    INF = formulas.information(Sw, Sh, n, theta)  # equation 6
    thetavar = 1 / INF  # equation 7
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
    r"""The estimate of log(RRS) and its SE, by Fisher scoring (R: ``get.estimate``).

    Parameters
    ----------
    Sw, Sh, n
        As in `main`, but unchecked.
    Rw : array_like of int
        Sampled progeny of wild-origin females in each brood year.

    Returns
    -------
    NamedList
        delta, se. Both are NA if 100 iterations do not settle.

    Notes
    -----
    Equation 10, from the mean of the yearly estimates until the relative step is 1e-5 or less:

    .. math:: \theta \leftarrow \theta + I(\theta)^{-1} \, dl/d\theta

    Examples
    --------
    >>> from port import rrs2
    >>> round(rrs2.get_estimate([200, 200], [200, 200], [800, 200], [444, 111]).delta, 5)
    -0.22089
    """
    delta, se = scoring.estimate(*checks.yearly(Sw=Sw, Sh=Sh, n=n, Rw=Rw))
    return explain.result({"delta": delta, "se": se}, bool(np.isnan(delta[0])))


@r_function
def monte(
    NSIM: float,
    Sw: ArrayLike,
    Sh: ArrayLike,
    n: ArrayLike,
    alpha: ArrayLike,
    delta: ArrayLike,
    *,
    rng: Rng = None,
) -> NamedList:
    r"""Precision, bias and power by Monte Carlo simulation (R: ``rrs2.monte``).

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
    Equations 11 to 13 summarise replicates that are drawn by equation 1:

    .. math:: R_{w,t} \sim \mathrm{Binomial}(n_t, S_{w,t} / (S_{w,t} + S_{h,t}\theta))

    Examples
    --------
    >>> from port import rrs2
    >>> rrs2.monte(1000, [200, 200], [200, 200], [800, 200], 0.05, -0.2, rng=1).power
    0.869
    """
    Sw, Sh, n = checks.yearly(Sw=Sw, Sh=Sh, n=n)
    alpha, delta = scalar("alpha", alpha), scalar("delta", delta)
    count = replicates("NSIM", NSIM, n.size, n)
    theta = exp(delta)
    prob = Sw / (Sw + Sh * theta)
    deltas, ses = scoring.simulate(stream_for(rng), count, Sw, Sh, n, prob, explain.FOR_POWER)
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
    return explain.result(myres, bool(np.isnan(deltas).any()))
