"""``get.estimate`` of rrs2.R and rrs2e.R, and the replicate loop that both put around it."""

from typing import NamedTuple

import numpy as np

from port import _explain
from port.errors import RError
from port.rlang.lockstep import Lockstep, batches
from port.rlang.random import Stream
from port.rlang.stats import r_mean, r_sum
from port.rlang.stream import RStream
from port.rlang.vectors import Floats, Mask
from port.rrs import _log_scale_se


class Fit(NamedTuple):
    """One element per sample."""

    delta: Floats
    se: Floats
    stopped: Mask  # R stops: its `if` met NaN
    exhausted: int  # how many ran out of iterations


def information(Sw: Floats, Sh: Floats, n: Floats, theta: Floats, last_bit: bool = True) -> Floats:
    """``INF``: RRS2 equation 6."""
    return r_sum((n * Sh * Sw) / (theta * (Sw + Sh * theta) ** 2), last_bit)


def fisher_scoring(Sw: Floats, Sh: Floats, n: Floats, Rw: Floats, last_bit: bool = True) -> Fit:
    """``get.estimate`` for each column of ``Rw``, which has one row per year."""
    Sw, Sh, n = Sw[:, None], Sh[:, None], n[:, None]
    NTRIAL = 100
    theta = r_mean(Sw * (n - Rw) / (Rw * Sh), last_bit)  # the mean of equation 4
    tol = 1.0e-5
    loop = Lockstep(theta.size, (), (), ())
    for ii in range(1, NTRIAL + 1):
        INF = information(Sw, Sh, n, theta, last_bit)
        df = r_sum((n - Rw) / theta - n * Sh / (Sw + Sh * theta), last_bit)  # equation 3
        delx = (1 / INF) * df  # equation 10
        theta = theta + delx
        errx = np.abs(delx) / np.abs(theta)
        # The script gives NA after its last pass, even if that pass converged.
        leaving = np.isnan(errx) | ((errx <= tol) & (ii < NTRIAL))
        theta, Rw = loop.leave(leaving, keep=[theta, INF, errx], carry=[theta, Rw])
        if loop.finished:
            break
    theta, INF, errx = loop.kept
    stopped = np.isnan(errx)
    stopped[loop.inside] = False
    return Fit(np.log(theta), _log_scale_se(1 / INF, theta), stopped, loop.inside.size)


def estimate(Sw: Floats, Sh: Floats, n: Floats, Rw: Floats) -> tuple[Floats, Floats]:
    """``get.estimate`` for one sample: delta and se."""
    fit = fisher_scoring(Sw, Sh, n, Rw[:, None])
    if fit.stopped[0]:
        raise _explain.scoring_stopped([Sw, Sh, n], Rw, "the sample", _explain.FOR_ESTIMATE)
    negative = int(np.isnan(fit.delta[0])) - fit.exhausted
    _explain.scoring_failed(fit.exhausted, negative, 1, _explain.FOR_ESTIMATE)
    return fit.delta, fit.se


def simulate(
    stream: Stream, count: int, Sw: Floats, Sh: Floats, n: Floats, prob: Floats, remedy: str
) -> tuple[Floats, Floats]:
    """``for(ii in 1:NSIM)``: draw ``Rw`` year by year and estimate. Gives deltas and ses."""
    if n.size != prob.size:
        raise RError(
            "a simulation needs spawners and progeny for every year: dimensions must match"
        )
    deltas, ses = np.empty(count), np.empty(count)
    exhausted = 0
    for batch in batches(count, n.size):
        before = stream.bits.state
        Rw = stream.rbinom_cycle(batch.stop - batch.start, n, prob)
        fit = fisher_scoring(Sw, Sh, n, Rw, last_bit=isinstance(stream, RStream))
        if fit.stopped.any():
            # R draws nothing after the replicate that stops it; leave the stream where R does.
            ii = int(fit.stopped.argmax())
            stream.bits.state = before
            stream.rbinom_cycle(ii + 1, n, prob)
            sample = f"replicate {batch.start + ii + 1}"
            raise _explain.scoring_stopped([Sw, Sh, n], Rw[:, ii], sample, remedy)
        deltas[batch], ses[batch] = fit.delta, fit.se
        exhausted += fit.exhausted
    _explain.scoring_failed(exhausted, int(np.isnan(deltas).sum()) - exhausted, count, remedy)
    return deltas, ses
