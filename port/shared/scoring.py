"""``get.estimate`` of rrs2.R and rrs2e.R, and the replicate loop that both put around it."""

from typing import NamedTuple

import numpy as np

from port.errors import RError
from port.rlang.random import Stream
from port.rlang.stats import r_mean, r_sum
from port.rlang.stream import RStream
from port.rlang.vectors import NA, Floats, Mask
from port.shared import explain, formulas
from port.support.batches import batches


class Fit(NamedTuple):
    """One element per sample."""

    delta: Floats
    se: Floats
    stopped: Mask  # R stops: its `if` met NaN
    exhausted: int  # how many ran out of iterations


def fisher_scoring(Sw: Floats, Sh: Floats, n: Floats, Rw: Floats, last_bit: bool = True) -> Fit:
    """``get.estimate`` for each sample: a column of ``Rw``, which has one row per year.

    All samples go round the script's loop together. ``on`` lists those that have not left it.
    """
    Sw, Sh, n = Sw[:, None], Sh[:, None], n[:, None]
    NTRIAL = 100
    theta = r_mean(Sw * (n - Rw) / (Rw * Sh), last_bit)  # the mean of equation 4
    tol = 1.0e-5
    INF, errx = np.empty_like(theta), np.empty_like(theta)
    on = np.arange(theta.size)
    for ii in range(1, NTRIAL + 1):
        th, rw = theta[on], Rw.take(on, axis=1)
        INF[on] = formulas.information(Sw, Sh, n, th, last_bit)
        df = r_sum((n - rw) / th - n * Sh / (Sw + Sh * th), last_bit)  # equation 3
        delx = (1 / INF[on]) * df  # equation 10
        theta[on] = th + delx
        errx[on] = np.abs(delx) / np.abs(theta[on])
        if ii == NTRIAL:  # if(ii==NTRIAL) return NA, even where this last pass converged
            on = on[~np.isnan(errx[on])]
            theta[on] = NA
        else:
            on = on[errx[on] > tol]  # if(errx<=tol)break; R stops there if errx is NaN
        if not on.size:
            break
    delta = np.log(theta)
    thetavar = 1 / INF
    se = formulas.se_of_delta(thetavar, theta)
    return Fit(delta, se, stopped=np.isnan(errx), exhausted=on.size)


def estimate(Sw: Floats, Sh: Floats, n: Floats, Rw: Floats) -> tuple[Floats, Floats]:
    """``get.estimate`` for one sample: delta and se."""
    fit = fisher_scoring(Sw, Sh, n, Rw[:, None])
    if fit.stopped[0]:
        raise explain.scoring_stopped([Sw, Sh, n], Rw, "the sample", explain.FOR_ESTIMATE)
    negative = int(np.isnan(fit.delta[0])) - fit.exhausted
    explain.scoring_failed(fit.exhausted, negative, 1, explain.FOR_ESTIMATE)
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
            raise explain.scoring_stopped([Sw, Sh, n], Rw[:, ii], sample, remedy)
        deltas[batch], ses[batch] = fit.delta, fit.se
        exhausted += fit.exhausted
    explain.scoring_failed(exhausted, int(np.isnan(deltas).sum()) - exhausted, count, remedy)
    return deltas, ses
