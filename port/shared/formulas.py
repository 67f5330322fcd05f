"""The lines that rrs.R, rrs2.R and rrs2e.R repeat, with R's names and order of operations.

Equation numbers are those of Hinrichsen (2014), "RRS2".
"""

from math import log

import numpy as np

from port.rlang.stats import mean_and_var, pnorm, qnorm, r_sum
from port.rlang.vectors import NA, Floats

DELTA = log(0.8)  # the scripts' default


def information(Sw: Floats, Sh: Floats, n: Floats, theta: Floats, last_bit: bool = True) -> Floats:
    """``INF``: equation 6."""
    return r_sum((n * Sh * Sw) / (theta * (Sw + Sh * theta) ** 2), last_bit)


def se_of_delta(thetavar: Floats, theta: Floats) -> Floats:
    """``se``: equation 15."""
    deltavar = thetavar / (theta * theta)
    return np.sqrt(deltavar)


def normal_power(alpha: Floats, delta: Floats, se: Floats) -> Floats:
    """``power`` in large samples: equation 16."""
    q = qnorm(1 - alpha / 2)
    return (1 - pnorm(q * se, mean=delta, sd=se)) + pnorm(-q * se, mean=delta, sd=se)


def simulated_power(alpha: Floats, deltas: Floats, ses: Floats, NSIM: Floats) -> Floats | float:
    """``power`` as the share of replicates that reject. R's ``sum`` is NA if one of them is."""
    q = qnorm(1 - alpha / 2)
    z = np.abs(deltas / ses)
    if np.isnan(z).any() or np.isnan(q):
        return NA
    return np.count_nonzero(z > q) / NSIM


def se_and_bias(deltas: Floats, delta: Floats) -> tuple[Floats, Floats]:
    """``se`` and ``BIAS.delta`` of the replicates: equations 11 and 13."""
    mymean, variance = mean_and_var(deltas)
    return np.sqrt(variance), (mymean - delta) / delta
