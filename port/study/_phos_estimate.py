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
from port.study import _inputs, _phos_interval, _phos_model
from port.study._inputs import COUNT, PROBABILITY, RATE, echo, takes_table
from port.study._result import Interval, Numbers, Result
from port.support.text import Table, percent, show, table

MANY_TAGS = 10  # from every hatchery; with fewer, the score interval can be far too narrow


@dataclass(frozen=True, repr=False, kw_only=True)
class PhosEstimate(Result):
    """The result of `estimate_phos`.

    Attributes
    ----------
    phos, se : float
        The estimate, which is not clipped, and its SE.
    ci : Interval
        Inside 0 to 1.
    out_of_range : bool
        Whether ``phos`` is above 1, which makes ``Nnos`` negative.
    Nhos, se_Nhos : tuple of float, or None
        Escapement from each hatchery. None if the tags cannot split the total.
    Nhos_total, se_Nhos_total, Nnos, se_Nnos : float or None
        Without ``theta`` there are no escapements.
    """

    hatchery: tuple[Any, ...]
    x1: Numbers
    x2: int
    Eu: int
    theta: float | None
    lambda_: Numbers
    pcwt: Numbers
    level: float
    phos: float
    se: float
    ci: Interval
    out_of_range: bool
    Nhos: tuple[float, ...] | None = None
    se_Nhos: tuple[float, ...] | None = None
    Nhos_total: float | None = None
    se_Nhos_total: float | None = None
    Nnos: float | None = None
    se_Nnos: float | None = None

    def tables(self) -> list[Table]:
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
        header = ["Hatchery", "Tags (x1)", "lambda", "pcwt", "Spawners", "SE"]
        if self.theta is None:
            header, survey, totals = header[:4], survey[:2], totals[2:]
        return [
            table((row[: len(header)] for row in rows), header),
            table(survey),
            table(totals, ["", "Estimate", "SE"]),
        ]

    def sentence(self) -> str:
        interval = (
            f"{100 * self.level:g}% interval: {percent(self.ci.low)} to {percent(self.ci.high)}"
        )
        if self.out_of_range:
            return (
                "More fish are marked than these marking rates allow. If the rates are right, most "
                f"or all spawners are of hatchery origin ({interval})."
            )
        return f"An estimated {percent(self.phos)} of spawners are of hatchery origin ({interval})."


def _tags_split(x1: Floats, x2: float, marked: Floats, pcwt: Floats) -> bool:
    """Whether one split of the marked fish among the hatcheries is likelier than all others."""
    untraced = x2 and not x1.any() and (pcwt < 1).sum() > 1
    if untraced or (x1.size > 1 and not pcwt.all()):
        return False
    return not x2 or int(((x1 == 0) & (marked > 0)).sum()) <= 1


def _interval(sample: _phos_interval.Sample, fish: Floats, phos: float, level: float) -> Interval:
    x1, x2, Eu, lambda_, pcwt, unsampled = sample
    z = float(ndtri((1 + level) / 2))
    if not _phos_model.one_rate(lambda_) and x1.min() < MANY_TAGS:
        return _phos_interval.profile_interval(sample, phos, z)
    padded = _padded(fish, lambda_, pcwt)
    marking = float(_phos_model.marking_variance(padded, 1, lambda_, pcwt) / padded.sum())
    carcasses = float(x1.sum() + x2 + Eu)
    return _phos_interval.score_interval(min(phos, 1.0), carcasses, marking, unsampled, z)


def _padded(fish: Floats, lambda_: Floats, pcwt: Floats) -> Floats:
    """With half a tag more from each hatchery, so that one which was missed still adds variance."""
    return fish + 0.5 / (lambda_ * np.where(pcwt > 0, pcwt, 1))


def _escapements(
    fish: Floats, natural: float, theta: float, lambda_: Floats, pcwt: Floats, is_split: bool
) -> dict[str, Any]:
    """``fish`` and ``natural`` are the sampled fish of each hatchery, and of none."""
    Nhos, Nnos = fish / theta, natural / theta
    _, se_total, se_Nnos = _phos_model.standard_errors(max(Nnos, 0), Nhos, theta, lambda_, pcwt)
    found: dict[str, Any] = {"Nhos_total": float(Nhos.sum()), "se_Nhos_total": float(se_total)}
    found |= {"Nnos": Nnos, "se_Nnos": float(se_Nnos)}
    if is_split:
        seen, padded = (
            _phos_model.hatchery_standard_errors(x / theta, theta, lambda_, pcwt)
            for x in (fish, _padded(fish, lambda_, pcwt))
        )
        found["Nhos"] = tuple(Nhos.tolist())
        found["se_Nhos"] = tuple(np.where(fish > 0, seen, padded).tolist())
    return found


@takes_table
def estimate_phos(
    x1: ArrayLike,
    x2: int,
    Eu: int,
    theta: float | None = None,
    lambda_: ArrayLike | None = None,
    pcwt: ArrayLike | None = None,
    level: float = 0.95,
    *,
    hatchery: Any = None,
) -> PhosEstimate:
    """Estimate pHOS from carcass counts, by maximum likelihood.

    Parameters
    ----------
    x1 : int or array_like of int
        Carcasses with a visible mark and a coded-wire tag, for each hatchery.
    x2, Eu : int
        Carcasses with a mark but no tag, and with no mark.
    theta : float, optional
        Fraction of spawners sampled. pHOS does not depend on it. Without it, the interval is that
        of a small fraction, which is wider, and there are no escapements.
    lambda_, pcwt
        As in `phos_precision`. Both are required.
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
        If the sample is empty, or has marked fish but no tag at all while marking rates differ. In
        the second case its ``ci`` has the interval.

    References
    ----------
    Hinrichsen and Sharma (2012), "HATCHMARK2", equations 8 to 12.

    Examples
    --------
    >>> fit = estimate_phos([7, 4], 4, 85, theta=0.25, lambda_=[0.25, 0.5], pcwt=[0.5, 0.25])
    >>> round(fit.Nhos_total, 6), round(fit.phos, 6)
    (192.0, 0.48)
    """
    if lambda_ is None or pcwt is None:
        raise InputError(f"{'lambda' if lambda_ is None else 'pcwt'} is missing")
    x1, lambda_, pcwt = _phos_model.hatcheries("x1", COUNT, x1, lambda_, pcwt)
    untagged, unmarked = COUNT.one("x2", x2), COUNT.one("Eu", Eu)
    theta = None if theta is None else RATE.one("theta", theta)
    level = PROBABILITY.one("level", level)
    labels = _inputs.labels("hatchery", hatchery, x1.size)
    if (impossible := (x1 > 0) & (pcwt == 0)).any():
        raise InputError(
            f"x1 has tags from hatchery {labels[impossible.argmax()]}, but its pcwt is 0",
            argument="x1",
        )
    if untagged and (pcwt == 1).all():
        raise InputError(
            "x2 must be 0 when every pcwt is 1: all marked fish then have a tag", argument="x2"
        )
    carcasses = float(x1.sum() + untagged + unmarked)
    if not carcasses:
        raise UnestimableError(
            "pHOS cannot be estimated from no carcasses: x1, x2 and Eu are all 0"
        )
    needs_tags = not _phos_model.one_rate(lambda_)
    marked = _phos_model.marked_by_hatchery(x1[:, None], np.array([untagged]), pcwt)[:, 0]
    fish, is_split = marked / lambda_, _tags_split(x1, untagged, marked, pcwt)
    phos = float(fish.sum()) / carcasses  # equations 10 to 12, in which theta cancels
    out_of_range = phos > 1 + 1e-12
    phos = phos if out_of_range else min(phos, 1.0)
    natural, unsampled = carcasses * (1 - phos), 1 - (theta or 0)
    ci = _interval(
        _phos_interval.Sample(x1, untagged, unmarked, lambda_, pcwt, unsampled), fish, phos, level
    )
    if needs_tags and untagged and not x1.any():
        error = UnestimableError(
            f"this sample is unestimable: x2 has {untagged:.0f} marked fish without a tag, but x1 "
            "has no tag from any hatchery that could have released them. The hatcheries mark at "
            "different rates, so the number of fish that each one stands for is unknown. Allowing "
            f"for that, the {100 * level:g}% interval for pHOS is {percent(ci.low)} to "
            f"{percent(ci.high)}"
        )
        error.ci = ci
        raise error
    notes = []
    if out_of_range:
        notes.append(
            f"The estimate of pHOS, {show(phos, 3)}, is above 1, outside the possible range: more "
            "fish are marked than lambda predicts even if all are from hatcheries. Check lambda. "
            "The SEs and the interval take pHOS as 1."
        )
    if not is_split:
        notes.append(
            "The tags cannot split the total among hatcheries, so only the total is given."
        )
    if not phos:
        notes.append("No marked fish were found, so the SE is 0. Use the interval instead.")
    elif needs_tags and (few := np.flatnonzero(x1 < _phos_model.FEW_TAGS)).size:
        which = ", ".join(f"{x1[i]:.0f} from hatchery {show(labels[i])}" for i in few)
        notes.append(
            f"Few tags were found ({which}). The estimate can be far off and the SEs are rough, so "
            "report the interval, which allows for that."
        )
    if theta is None:
        notes.append("Without theta there are no escapements. Giving it also narrows the interval.")
    marking = float(_phos_model.marking_variance(fish, 1, lambda_, pcwt))
    sampling = unsampled * phos * max(natural, 0)  # with marking, equation 19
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
        se=math.sqrt(marking + sampling) / (carcasses * max(phos, 1)),
        ci=ci,
        out_of_range=out_of_range,
        **(_escapements(fish, natural, theta, lambda_, pcwt, is_split) if theta else {}),
        notes=tuple(notes),
    )
