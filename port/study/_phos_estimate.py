"""Estimate pHOS from a carcass survey."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from port.errors import InputError, UnestimableError
from port.rlang.vectors import Floats
from port.study import _inputs, _meanings, _phos_interval, _phos_model
from port.study._inputs import COUNT, PROBABILITY, RATE, echo, takes_table
from port.study._result import Interval, Numbers, Result
from port.support.messages import option
from port.support.text import Table, cell, listing, p_value, percent, plural, show, span, table

MANY_TAGS = 10  # from every hatchery; with fewer, the score interval can be far too narrow
UNLIKELY = 0.025  # a chance below this shows that the counts contradict the marking rates


class UntaggedSurvey(UnestimableError):
    """A survey that has an interval but no estimate. It still has a row among other surveys."""

    headline: dict[str, Any]


def _estimate_cells(
    phos: float | None, se: float | None, ci: Interval | None, level: float
) -> dict[str, Any]:
    return {
        "pHOS": None if phos is None else cell(show(phos, 3), phos),
        "SE": None if se is None else cell(show(se, 3), se),
        f"{100 * level:g}% interval": span(ci, lambda x: show(x, 3)),
    }


@dataclass(frozen=True, repr=False, kw_only=True)
class PhosEstimate(Result):
    """The result of `estimate_phos`.

    Attributes
    ----------
    phos, se : float
        The estimate, which is not clipped, and its SE. Every SE takes pHOS as at most 1.
    ci : Interval
        Inside 0 to 1.
    out_of_range : bool
        Whether ``phos`` is above 1, which makes ``Nnos`` negative.
    rates_p_value : float or None
        If ``phos`` is above 1: the chance of at least as many marks when pHOS is 1.
    contradicts_rates : bool
        Whether that chance is below 0.025. The estimate and ``ci`` are then not fit to report.
    rough : bool
        Whether so few tags or marks were found that the SEs are rough.
    Nhos, se_Nhos : tuple of float, or None
        Escapement from each hatchery. None if the tags cannot split the total.
    Nhos_total, se_Nhos_total, Nnos, se_Nnos : float or None
        Without ``theta`` there are no escapements.
    """

    meanings = _meanings.PHOS_ESTIMATE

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
    rough: bool = False
    rates_p_value: float | None = None
    contradicts_rates: bool = False

    @property
    def reported_ci(self) -> Interval | None:
        """The interval to report. There is none if the counts contradict the marking rates."""
        return None if self.contradicts_rates else self.ci

    @property
    def reported_phos(self) -> float | None:
        """The estimate to report, which is at most 1; None as for `reported_ci`."""
        return None if self.contradicts_rates else min(self.phos, 1.0)

    @property
    def _marked(self) -> int:
        return int(np.sum(self.x1)) + self.x2

    def _shown_se(self, se: float | None) -> float | None:
        """With no marked fish, the SEs of pHOS and of hatchery spawners say nothing."""
        return se if self.reported_phos else None

    def _shown_spawners(self, Nhos: float) -> float:
        """Hatchery spawners that agree with `reported_phos`: no more than all the spawners."""
        return Nhos / max(self.phos, 1)

    def _estimate(self) -> dict[str, Any]:
        se = self._shown_se(self.se)
        return _estimate_cells(self.reported_phos, se, self.reported_ci, self.level)

    def headline(self) -> dict[str, Any]:
        return {"Carcasses": self._marked + self.Eu, "Marked": self._marked, **self._estimate()}

    def _key_to_spawners(self) -> str:
        if not (self.reported_phos and self.Nhos and 0 in self.Nhos):
            return ""
        return (
            "A hatchery that is estimated at 0 may have had spawners that the survey missed, so it "
            "is given the SE that half a tag would give. The SEs below leave that out, and can be "
            "smaller."
        )

    def tables(self) -> list[Table]:
        inputs = {
            "Tags (x1)": self.x1,
            "Marking rate (lambda)": self.lambda_,
            "Tagging rate (pcwt)": self.pcwt,
        }
        columns = {"Hatchery": list(self.hatchery)}
        columns |= {name: np.atleast_1d(x).tolist() for name, x in inputs.items()}
        if self.Nhos and self.se_Nhos and not self.contradicts_rates:
            columns["Spawners"] = list(map(self._shown_spawners, self.Nhos))
            columns["SE"] = list(map(self._shown_se, self.se_Nhos))
        survey: list[tuple[str, Any]] = [
            ("Marked, no tag (x2)", self.x2),
            ("Unmarked (Eu)", self.Eu),
        ]
        if self.theta is not None:
            survey.append(("Sampling rate (theta)", self.theta))
        rows = zip(*columns.values(), strict=True)
        found = [table(rows, list(columns), self._key_to_spawners()), table(survey)]
        if self.contradicts_rates:
            return found
        if self.Nhos_total is not None and self.Nnos is not None:
            hatchery = self._shown_spawners(self.Nhos_total), self._shown_se(self.se_Nhos_total)
            totals = [
                ("Hatchery origin", *hatchery),
                ("Natural origin", max(self.Nnos, 0.0), self.se_Nnos),
            ]
            found.append(table(totals, ["Spawners", "Estimate", "SE"]))
        return [*found, table([self._estimate().values()], list(self._estimate()))]

    def sentence(self) -> str:
        if self.contradicts_rates:
            return (
                f"These counts contradict the marking rates, so they give no estimate of pHOS. Of "
                f"{plural(self._marked + self.Eu, 'carcass', 'carcasses')}, {self._marked:,} had a "
                "mark, which is too many even if every spawner came from a hatchery "
                f"({p_value(self.rates_p_value or 0)})."
            )
        interval = f"{100 * self.level:g}% interval: {span(self.ci, percent)}"
        share = percent(min(self.phos, 1))
        return f"An estimated {share} of spawners are of hatchery origin ({interval})."


def _notes(fit: PhosEstimate, is_split: bool, few_tags: list[str]) -> list[str]:
    if fit.contradicts_rates:
        return [
            "Check the marking rates (lambda), and that marked and unmarked carcasses were not "
            "mixed up."
        ]
    notes = []
    if fit.out_of_range:
        spawners = "" if fit.Nnos is None else ", and all the spawners as of hatchery origin"
        notes.append(
            f"The formula gives a pHOS of {show(fit.phos, 3)}. That is above 1 by no more than "
            f"chance explains, so pHOS is reported as 100%{spawners}. The SEs and the interval "
            "take pHOS as 1."
        )
    if not is_split and fit.theta is not None:
        notes.append(
            "The tags cannot split the total among hatcheries, so only the total is given."
        )
    if not fit.phos:
        notes.append(
            "No marked fish were found, so by the formula the SE is 0. That would mislead: report "
            "the interval instead."
        )
    elif few_tags:
        notes.append(
            f"Few tags were found ({listing(few_tags)}). The estimate can be far off and the SEs "
            "are rough, so report the interval, which allows for that."
        )
    if fit.theta is None:
        notes.append(
            "If you know the fraction of spawners that was sampled, give it as "
            + option("theta")
            + ". That narrows the interval, and adds the numbers of spawners."
        )
    return notes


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
    ci = _phos_interval.score_interval(min(phos, 1.0), carcasses, marking, unsampled, z)
    return _phos_interval.for_few_marked(ci, sample, level)


def _padded(fish: Floats, lambda_: Floats, pcwt: Floats) -> Floats:
    """With half a tag more from each hatchery, so that one which was missed still adds variance."""
    return fish + 0.5 / (lambda_ * np.where(pcwt > 0, pcwt, 1))


def _possible(fish: Floats, natural: float) -> Floats:
    """The sampled fish of each hatchery, scaled down if they outnumber the carcasses."""
    return fish * (1 + natural / fish.sum()) if natural < 0 else fish


def _escapements(
    fish: Floats, natural: float, theta: float, lambda_: Floats, pcwt: Floats, is_split: bool
) -> dict[str, Any]:
    """``fish`` and ``natural`` are the sampled fish of each hatchery, and of none."""
    Nhos, Nnos = fish / theta, natural / theta
    possible = _possible(fish, natural)
    _, se_total, se_Nnos = _phos_model.standard_errors(
        max(Nnos, 0), possible / theta, theta, lambda_, pcwt
    )
    found: dict[str, Any] = {"Nhos_total": float(Nhos.sum()), "se_Nhos_total": float(se_total)}
    found |= {"Nnos": Nnos, "se_Nnos": float(se_Nnos)}
    if is_split:
        seen, padded = (
            _phos_model.hatchery_standard_errors(x / theta, theta, lambda_, pcwt)
            for x in (possible, _padded(possible, lambda_, pcwt))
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
    sample = _phos_interval.Sample(x1, untagged, unmarked, lambda_, pcwt, unsampled)
    ci = _interval(sample, fish, phos, level)
    if needs_tags and untagged and not x1.any():
        error = UntaggedSurvey(
            f"this sample is unestimable: x2 has {untagged:.0f} marked fish without a tag, but x1 "
            "has no tag from any hatchery that could have released them. The hatcheries mark at "
            "different rates, so the number of fish that each one stands for is unknown. Allowing "
            f"for that, the {100 * level:g}% interval for pHOS is {percent(ci.low)} to "
            f"{percent(ci.high)}"
        )
        error.ci = ci
        counts = {"Carcasses": int(carcasses), "Marked": int(untagged)}
        error.headline = counts | _estimate_cells(None, None, ci, level)
        raise error
    few = np.flatnonzero(needs_tags & (x1 < _phos_model.FEW_TAGS))
    chance = _phos_interval.chance_if_all_hatchery(sample) if out_of_range else None
    marking = float(_phos_model.marking_variance(_possible(fish, natural), 1, lambda_, pcwt))
    sampling = unsampled * phos * max(natural, 0)  # with marking, equation 19
    fit = PhosEstimate(
        hatchery=labels,
        x1=echo(x1),
        x2=int(untagged),
        Eu=int(unmarked),
        theta=theta,
        lambda_=echo(lambda_),
        pcwt=echo(pcwt),
        level=level,
        phos=phos,
        se=math.sqrt(marking + sampling) / carcasses,
        ci=ci,
        out_of_range=out_of_range,
        **(_escapements(fish, natural, theta, lambda_, pcwt, is_split) if theta else {}),
        rough=not phos or bool(few.size),
        rates_p_value=chance,
        contradicts_rates=chance is not None and chance < UNLIKELY,
    )
    few_tags = [f"{x1[i]:.0f} from hatchery {show(labels[i])}" for i in few]
    return replace(fit, notes=tuple(_notes(fit, is_split, few_tags)))
