"""R's arithmetic and statistics, rounded as R rounds them."""

import math

import numpy as np
from scipy.special import ndtr, ndtri

from port.rlang.vectors import NA, Floats

# R accumulates sums and means in C's long double. Doing the same keeps the last bit, which decides
# where an iteration that does not settle ends up. It is slow, so draws that are not R's anyway
# can go without, by `last_bit=False`.
ACCUMULATOR: type[np.floating] = np.longdouble


def r_sum(x: Floats, last_bit: bool = True) -> Floats:
    """``sum`` of a vector, or of each column of a matrix."""
    total = np.add.reduce(x, axis=0, dtype=ACCUMULATOR if last_bit else np.float64)
    return np.atleast_1d(total).astype(np.float64, copy=False)


def r_mean(x: Floats, last_bit: bool = True) -> Floats:
    """``mean`` of a vector, or of each column of a matrix: a first pass, then its correction."""
    if not last_bit:
        return r_sum(x, last_bit) / len(x)
    wide = x.astype(ACCUMULATOR)
    first = np.add.reduce(wide, axis=0) / len(x)
    wide -= first
    correction = np.atleast_1d(np.add.reduce(wide, axis=0) / len(x))
    correction[~np.isfinite(correction.astype(np.float64))] = 0
    return (first + correction).astype(np.float64)


def mean_and_var(x: Floats) -> tuple[Floats, Floats]:
    """``mean(x, na.rm=TRUE)`` and ``var(x, na.rm=TRUE)``."""
    missing = np.isnan(x)
    if missing.any():
        x = x[~missing]
    mean = r_mean(x)
    if x.size < 2:
        return mean, np.array([NA])
    return mean, np.array([np.sum((x - mean) ** 2) / (x.size - 1)])


def var(x: Floats) -> Floats:
    """``var(x, na.rm=TRUE)``."""
    return mean_and_var(x)[1]


def exp(x: Floats) -> Floats:
    """``exp``. A scalar goes through the C library, as in R: its last bit can pick the sampler."""
    if x.size == 1 and x[0] < 709:
        return np.array([math.exp(x[0])])
    return np.exp(x)


def qnorm(p: Floats) -> Floats:
    """The standard normal quantile."""
    return ndtri(p)


def pnorm(q: Floats, mean: Floats, sd: Floats) -> Floats:
    """The normal distribution function, which in R is a step where it cannot standardise ``q``."""
    z = (q - mean) / sd
    undefined = np.isnan(q) | np.isnan(mean) | np.isnan(sd) | (np.isinf(q) & (q == mean))
    return np.where(undefined, NA, np.where(np.isfinite(z), ndtr(z), q >= mean))
