"""Estimate pHOS from a carcass survey."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from port.errors import InputError, UnestimableError
from port.rlang.vectors import Floats
from port.study import _inputs, _phos_model
from port.study._inputs import COUNT, PROBABILITY, RATE, echo, takes_table
from port.study._result import Interval, Numbers, Result
from port.support.text import percent, show, table


@dataclass(frozen=True, repr=False, kw_only=True)
class PhosEstimate(Result):
    """The result of `estimate_phos`.

    Attributes
    ----------
    phos, se : float
        The estimate, which is not clipped, and its SE.
    ci : tuple of float
        A score interval, inside 0 to 1.
    out_of_range : bool
        Whether ``phos`` is above 1, which makes ``Nnos`` negative.
    Nhos, se_Nhos : tuple of float, or None
        Escapement from each hatchery. None if the tags cannot split the total.
    Nhos_total, se_Nhos_total, Nnos, se_Nnos : float
    """

    hatchery: tuple[Any, ...]
    x1: Numbers
    x2: int
    Eu: int
    theta: float
    lambda_: Numbers
    pcwt: Numbers
    level: float
    phos: float
    se: float
    ci: Interval
    out_of_range: bool
    Nhos: tuple[float, ...] | None
    se_Nhos: tuple[float, ...] | None
    Nhos_total: float
    se_Nhos_total: float
    Nnos: float
    se_Nnos: float

    def _tables(self) -> list[str]:
        unknown = (None,) * len(self.hatchery)
        inputs = (np.atleast_1d(x).tolist() for x in (self.x1, self.lambda_, self.pcwt))
        rows = zip(
            self.hatchery, *inputs, self.Nhos or unknown, self.se_Nhos or unknown, strict=True
        )
        survey = [
            ("Marked, no tag (x2)", self.x2),
            ("Unmarked (Eu)", self.Eu),
            ("Sampling rate (theta)", self.theta),
        ]
        totals = [
            ("Hatchery-origin spawners", self.Nhos_total, self.se_Nhos_total),
            ("Natural-origin spawners", self.Nnos, self.se_Nnos),
            ("pHOS", self.phos, self.se),
        ]
        return [
            table(rows, ["Hatchery", "Tags (x1)", "lambda", "pcwt", "Spawners", "SE"]),
            table(survey),
            table(totals, ["", "Estimate", "SE"]),
        ]

    def _meaning(self) -> str:
        return (
            f"An estimated {percent(self.phos)} of spawners are of hatchery origin "
            f"({100 * self.level:g}% interval: {percent(self.ci[0])} to {percent(self.ci[1])})."
        )


def _score_interval(
    phos: float, spawners: float, marking: float, theta: float, z: float
) -> Interval:
    """Every p with (phos - p)^2 <= z^2 var(p), where ``marking`` is per hatchery fish."""
    sampling, scale = (1 - theta) / theta, z * z / spawners
    a, b = 1 + scale * sampling, 2 * phos + scale * (marking + sampling)
    # b^2 - 4 a phos^2, multiplied out so that nothing cancels
    square = scale * (
        4 * phos * (marking + sampling * (1 - phos)) + scale * (marking + sampling) ** 2
    )
    high = (b + math.sqrt(max(square, 0))) / (2 * a)
    low = min(phos * phos / (a * high), phos) if phos else 0.0
    return Interval(low, min(max(high, phos), 1.0))


def _split(x1: Floats, x2: float, theta: float, lambda_: Floats, pcwt: Floats) -> Floats | None:
    """Each hatchery's escapement, if the sample tells them apart."""
    partly = pcwt < 1
    if x2 and partly.sum() == 1:
        return (x1 + x2 * partly) / (theta * lambda_)
    if (x2 and not x1[partly].any()) or (x1.size > 1 and not pcwt.all()):
        return None
    marked = _phos_model.marked_by_hatchery(x1[:, None], np.array([x2]), pcwt)
    return marked[:, 0] / (theta * lambda_)


@takes_table
def estimate_phos(
    x1: ArrayLike,
    x2: int,
    Eu: int,
    theta: float,
    lambda_: ArrayLike,
    pcwt: ArrayLike,
    level: float = 0.95,
    *,
    hatchery: Any = None,
) -> PhosEstimate:
    """Estimate pHOS from carcass counts, by equations 9 to 12 of the HATCHMARK2 report.

    Parameters
    ----------
    x1 : int or array_like of int
        Carcasses with a visible mark and a coded-wire tag, for each hatchery.
    x2, Eu : int
        Carcasses with a mark but no tag, and with no mark.
    theta, lambda_, pcwt
        As in `phos_precision`.
    level : float
        Confidence level of the interval.
    hatchery : array_like, optional
        Labels for the hatcheries.

    Returns
    -------
    PhosEstimate

    Raises
    ------
    UnestimableError
        If the sample is empty, or has marked fish that no tag can trace to a marking rate.

    References
    ----------
    Hinrichsen and Sharma (2012), "HATCHMARK2", equations 8 to 12.

    Examples
    --------
    >>> fit = estimate_phos([7, 4], 4, 85, theta=0.25, lambda_=[0.25, 0.5], pcwt=[0.5, 0.25])
    >>> round(fit.Nhos_total, 6), round(fit.phos, 6)
    (192.0, 0.48)
    """
    x1, lambda_, pcwt = _phos_model.hatcheries("x1", COUNT, x1, lambda_, pcwt)
    untagged, unmarked = COUNT.one("x2", x2), COUNT.one("Eu", Eu)
    theta, level = RATE.one("theta", theta), PROBABILITY.one("level", level)
    labels = _inputs.labels("hatchery", hatchery, x1.size)
    for index in np.flatnonzero((x1 > 0) & (pcwt == 0)):
        raise InputError(f"x1 has tags from hatchery {labels[index]}, but its pcwt is 0")
    if untagged and (pcwt == 1).all():
        raise InputError("x2 must be 0 when every pcwt is 1: all marked fish then have a tag")
    spawners = float(x1.sum() + untagged + unmarked) / theta  # equation 10
    if not spawners:
        raise UnestimableError(
            "pHOS cannot be estimated from no carcasses: x1, x2 and Eu are all 0"
        )
    H = _phos_model.hatchery_total(x1[:, None], np.array([untagged]), theta, lambda_, pcwt).item()
    if math.isnan(H):
        raise UnestimableError(
            f"this sample is unestimable: x2 has {untagged:.0f} marked fish without a tag, but x1 "
            "has no tag from any hatchery that could have released them. The hatcheries mark at "
            "different rates, so the number of fish that each one stands for is unknown"
        )
    notes = []
    Nhos = mix = _split(x1, untagged, theta, lambda_, pcwt)
    if mix is None:
        notes.append(
            "The tags cannot split the total among hatcheries, so only the total is given."
        )
        # The candidates mark alike, so the SEs of the totals are the same under any even split.
        mix = (x1 + untagged * (pcwt < 1) / max((pcwt < 1).sum(), 1)) / (theta * lambda_)
    out_of_range = spawners * (1 + 1e-12) < H
    Nnos = spawners - H if out_of_range else max(spawners - H, 0.0)
    phos = H / spawners if out_of_range else min(H / spawners, 1.0)
    if out_of_range:
        notes.append(
            f"The estimate of pHOS, {show(phos, 3)}, is above 1, outside the possible range: more "
            "fish are marked than lambda predicts even if all are from hatcheries. Check lambda. "
            "The SEs and the interval take pHOS as 1."
        )
    if not H:
        notes.append("No marked fish were found, so the SE is 0. Use the interval instead.")
    se, se_total, se_Nnos = _phos_model.standard_errors(max(Nnos, 0), mix, theta, lambda_, pcwt)
    # Half a tag more from each hatchery keeps those that the sample missed in the interval's width.
    padded = mix + 0.5 / (theta * lambda_ * np.where(pcwt > 0, pcwt, 1))
    marking = float(_phos_model.marking_variance(padded, theta, lambda_, pcwt) / padded.sum())
    each_se = _phos_model.hatchery_standard_errors(mix, theta, lambda_, pcwt)
    return PhosEstimate(
        hatchery=labels,
        x1=echo(x1),
        x2=int(untagged),
        Eu=int(unmarked),
        theta=theta,
        lambda_=echo(lambda_),
        pcwt=echo(pcwt),
        level=level,
        phos=phos,
        se=float(se),
        ci=_score_interval(min(phos, 1.0), spawners, marking, theta, float(ndtri((1 + level) / 2))),
        out_of_range=out_of_range,
        Nhos=None if Nhos is None else tuple(Nhos.tolist()),
        se_Nhos=None if Nhos is None else tuple(each_se.tolist()),
        Nhos_total=H,
        se_Nhos_total=float(se_total),
        Nnos=Nnos,
        se_Nnos=float(se_Nnos),
        notes=tuple(notes),
    )
