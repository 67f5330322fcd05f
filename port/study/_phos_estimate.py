"""Estimate pHOS from a carcass survey."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from port.errors import InputError, UnestimableError
from port.rlang.vectors import Floats
from port.study import _inputs, _meanings, _phos_interval, _phos_model
from port.study._inputs import COUNT, PROBABILITY, RATE, echo, takes_table
from port.study._phos_interval import Sample
from port.study._result import Interval, Numbers, Result
from port.support.messages import option
from port.support.text import Table, cell, p_value, percent, plural, show, span, table

MANY_TAGS = 10  # from every hatchery; with fewer, the score interval can be far too narrow
UNLIKELY = 0.025  # a chance below this shows that the counts contradict the marking rates


class UntaggedSurvey(UnestimableError):
    """A survey that has an interval but no estimate. It still has a row among other surveys."""

    headline: dict[str, Any]
    reason = ""  # in words that hold for every such survey, and lead up to its interval


def _estimate_cells(
    phos: float | None, se: float | None, ci: Interval | None, level: float
) -> dict[str, Any]:
    """Give the cells of an estimate of pHOS, its SE and its interval, by heading."""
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
    pcwt : float, tuple of float or None
        None if it was not given. The carcasses are then shown as marked and unmarked.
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
    leads_with_sentence = True
    fits_in_a_row = True

    hatchery: tuple[Any, ...]
    x1: Numbers
    x2: int
    Eu: int
    theta: float | None
    lambda_: Numbers
    pcwt: Numbers | None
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
        """The estimate to report, at most 1. There is none if the counts contradict the rates."""
        return None if self.contradicts_rates else min(self.phos, 1.0)

    @property
    def _marked(self) -> int:
        """The number of carcasses with a mark, whether or not they had a tag."""
        return int(np.sum(self.x1)) + self.x2

    def _shown_se(self, se: float | None) -> float | None:
        """Withhold an SE of pHOS or of hatchery spawners if there is no estimate above 0."""
        return se if self.reported_phos else None

    def _shown_spawners(self, Nhos: float) -> float:
        """Scale hatchery spawners to agree with `reported_phos`: no more than all the spawners."""
        return Nhos / max(self.phos, 1)

    def _reported_cells(self) -> dict[str, Any]:
        se = self._shown_se(self.se)
        return _estimate_cells(self.reported_phos, se, self.reported_ci, self.level)

    def _spawners(self) -> list[tuple[str, float, float | None]]:
        """List each origin with its spawners and their SE, if there are any to report."""
        if self.Nhos_total is None or self.Nnos is None or self.contradicts_rates:
            return []
        hatchery = self._shown_spawners(self.Nhos_total)
        return [
            ("Hatchery origin", hatchery, self._shown_se(self.se_Nhos_total)),
            ("Natural origin", max(self.Nnos, 0.0), self.se_Nnos),
        ]

    def headline(self) -> dict[str, Any]:
        survey: dict[str, float] = {"Carcasses": self._marked + self.Eu, "Marked": self._marked}
        if self.pcwt is None:
            survey["Marking rate"] = float(np.max(self.lambda_))  # they are all the same
        spawners = {origin: number for origin, number, _ in self._spawners()}
        return self._reported_cells() | survey | spawners

    def headline_key(self) -> str:
        if not self._spawners():
            return ""
        return '"Hatchery origin" and "Natural origin" are the estimated numbers of spawners.'

    def _key_to_spawners(self) -> str:
        """Explain the SE of a hatchery that is estimated at 0, if the table shows one."""
        if not (self.reported_phos and self.Nhos and 0 in self.Nhos):
            return ""
        return (
            "A hatchery that is estimated at 0 may have had spawners that the survey missed, so it "
            "is given the SE that half a tag would give. The other SEs leave that out, and can be "
            "smaller."
        )

    def _table_of_hatcheries(self, pcwt: Numbers) -> Table:
        """List each hatchery's tags and rates, and its spawners if they can be estimated."""
        columns = {
            "Hatchery": list(self.hatchery),
            "Tags (x1)": np.atleast_1d(self.x1).tolist(),
            "Marking rate (lambda)": np.atleast_1d(self.lambda_).tolist(),
            "Tagging rate (pcwt)": np.atleast_1d(pcwt).tolist(),
        }
        if self.Nhos and self.se_Nhos and not self.contradicts_rates:
            columns["Spawners"] = [self._shown_spawners(Nhos) for Nhos in self.Nhos]
            columns["SE"] = [self._shown_se(se) for se in self.se_Nhos]
        rows = zip(*columns.values(), strict=True)
        return table(rows, list(columns), self._key_to_spawners())

    def _table_of_survey(self) -> Table:
        """List the counts and rates that belong to the whole survey."""
        rows: list[tuple[str, Any]]
        if self.pcwt is None:
            rows = [
                ("Marked carcasses", self._marked),
                ("Unmarked carcasses", self.Eu),
                ("Marking rate (lambda)", float(np.max(self.lambda_))),  # they are all the same
            ]
        else:
            rows = [("Marked, no tag (x2)", self.x2), ("Unmarked (Eu)", self.Eu)]
        if self.theta is not None:
            rows.append(("Sampling rate (theta)", self.theta))
        return table(rows)

    def tables(self) -> list[Table]:
        found = []
        if not self.contradicts_rates:
            estimate = self._reported_cells()
            found.append(table([estimate.values()], header=list(estimate)))
        if self._spawners():
            found.append(table(self._spawners(), ["Spawners", "Estimate", "SE"]))
        if self.pcwt is not None:
            found.append(self._table_of_hatcheries(self.pcwt))
        return [*found, self._table_of_survey()]

    def sentence(self) -> str:
        if self.contradicts_rates:
            assert self.rates_p_value is not None
            return (
                f"These counts contradict the marking rates, so they give no estimate of pHOS. Of "
                f"{plural(self._marked + self.Eu, 'carcass', 'carcasses')}, {self._marked:,} had a "
                "mark, which is too many even if every spawner came from a hatchery "
                f"({p_value(self.rates_p_value)})."
            )
        interval = f"{100 * self.level:g}% interval: {span(self.ci, percent)}"
        share = percent(min(self.phos, 1))
        return f"An estimated {share} of spawners are of hatchery origin ({interval})."


def _notes(fit: PhosEstimate, is_split: bool, has_few_tags: bool) -> list[str]:
    """Write the notes of an estimate. They quote no counts or estimates, so surveys share them.

    ``is_split`` is whether the tags split the total among the hatcheries.
    """
    if fit.contradicts_rates:
        return [
            "There are too many marks for an estimate. Check the marking rates (lambda), and that "
            "marked and unmarked carcasses were not mixed up."
        ]
    notes = []
    if fit.out_of_range:
        spawners = "" if fit.Nnos is None else ", and all the spawners as of hatchery origin"
        notes.append(
            "The formula gives a pHOS above 1, by no more than chance explains, so pHOS is "
            f"reported as 100%{spawners}. The SEs and the interval take pHOS as 1."
        )
    if not is_split and fit.theta is not None:
        notes.append(
            "The tags cannot split the total among hatcheries, so only the total is given."
        )
    if fit.phos == 0:
        notes.append(
            "No marked fish were found, so an SE would mislead: report the interval instead."
        )
    elif has_few_tags:
        notes.append(
            f"Fewer than {_phos_model.FEW_TAGS} tags were found from at least one hatchery. The "
            "estimate can be far off and the SEs are rough, so report the interval, which allows "
            "for that."
        )
    if fit.theta is None:
        notes.append(
            "If you know the fraction of spawners that was sampled, give it as "
            + option("theta")
            + ". That narrows the interval, and adds the numbers of spawners."
        )
    return notes


def _refuse_impossible_tags(sample: Sample, labels: Sequence[Any]) -> None:
    """Raise an error if the tagging rates rule out the counts."""
    tags_from_untagged = (sample.x1 > 0) & (sample.pcwt == 0)
    if tags_from_untagged.any():
        label = labels[tags_from_untagged.argmax()]
        raise InputError(f"x1 has tags from hatchery {label}, but its pcwt is 0", argument="x1")
    if sample.x2 > 0 and (sample.pcwt == 1).all():
        raise InputError(
            "x2 must be 0 when every pcwt is 1: all marked fish then have a tag", argument="x2"
        )


def _untagged_survey(sample: Sample, ci: Interval, level: float) -> UntaggedSurvey:
    """Make the error for marked fish that no tag traces to a hatchery. It holds the interval."""
    reason = (
        "marked fish without a tag, but x1 has no tag from any hatchery that could have released "
        "them. The hatcheries mark at different rates, so the number of fish that each one stands "
        f"for is unknown. Allowing for that, the {100 * level:g}% interval for pHOS is"
    )
    error = UntaggedSurvey(
        f"this sample is unestimable: x2 has {sample.x2:.0f} {reason} {percent(ci.low)} to "
        f"{percent(ci.high)}"
    )
    error.reason = f"x2 has {reason}"  # without this survey's numbers, so that several can share it
    error.ci = ci
    counts = {"Carcasses": int(sample.carcasses), "Marked": int(sample.x2)}
    error.headline = _estimate_cells(None, None, ci, level) | counts
    return error


def _tags_split(sample: Sample, marked: Floats) -> bool:
    """Tell whether one split of the marked fish among the hatcheries is likelier than all others.

    ``marked`` is the estimated split.
    """
    x1, pcwt = sample.x1, sample.pcwt
    if x1.size > 1 and not pcwt.all():  # the fish of a hatchery that tags none cannot be traced
        return False
    if sample.x2 == 0:
        return True
    possible_sources = (pcwt < 1).sum()  # of the untagged fish
    if not x1.any() and possible_sources > 1:
        return False
    has_fish_but_no_tag = (x1 == 0) & (marked > 0)  # two such hatcheries cannot be told apart
    return int(has_fish_but_no_tag.sum()) <= 1


def _interval(sample: Sample, fish: Floats, phos: float, level: float) -> Interval:
    """Give the score interval, or the profile interval where tags are needed and are few.

    ``fish`` is the estimated number of carcasses from each hatchery.
    """
    lambda_, pcwt = sample.lambda_, sample.pcwt
    z = float(ndtri((1 + level) / 2))
    if not _phos_model.one_rate(lambda_) and sample.x1.min() < MANY_TAGS:
        return _phos_interval.profile_interval(sample, phos, z)
    padded = _with_half_a_tag(fish, lambda_, pcwt)
    # The variance for each hatchery carcass. Theta is 1, as these are not scaled up to spawners.
    marking = float(_phos_model.marking_variance(padded, 1, lambda_, pcwt) / padded.sum())
    ci = _phos_interval.score_interval(
        min(phos, 1.0), sample.carcasses, marking, sample.unsampled, z
    )
    return _phos_interval.for_few_marked(ci, sample, level)


def _with_half_a_tag(fish: Floats, lambda_: Floats, pcwt: Floats) -> Floats:
    """Add the fish that half a tag stands for, so that a missed hatchery still adds variance."""
    return fish + 0.5 / (lambda_ * np.where(pcwt > 0, pcwt, 1))


def _at_most_all(fish: Floats, natural: float) -> Floats:
    """Scale down the estimated hatchery ``fish`` so that they do not outnumber the carcasses.

    ``natural`` is the carcasses less those fish, so it is negative if they do.
    """
    if natural < 0:
        return fish * (1 + natural / fish.sum())
    return fish


def _standard_error(sample: Sample, fish: Floats, natural: float, phos: float) -> float:
    """Give the SE of pHOS by equation 19, with pHOS taken as at most 1.

    ``fish`` is the estimated carcasses from each hatchery, and ``natural`` those from none.
    """
    possible = _at_most_all(fish, natural)
    # A theta of 1, as these are carcasses in the sample and not all the spawners.
    marking = float(_phos_model.marking_variance(possible, 1, sample.lambda_, sample.pcwt))
    sampling = sample.unsampled * phos * max(natural, 0)
    return math.sqrt(marking + sampling) / sample.carcasses


def _escapements(
    sample: Sample, fish: Floats, natural: float, theta: float, is_split: bool
) -> dict[str, Any]:
    """Scale the sample up to all the spawners, and give the fields for them and their SEs.

    ``fish`` is the estimated carcasses from each hatchery, and ``natural`` those from none.
    """
    lambda_, pcwt = sample.lambda_, sample.pcwt
    Nhos, Nnos = fish / theta, natural / theta
    possible = _at_most_all(fish, natural)
    _, se_total, se_Nnos = _phos_model.standard_errors(
        max(Nnos, 0), possible / theta, theta, lambda_, pcwt
    )
    fields: dict[str, Any] = {
        "Nhos_total": float(Nhos.sum()),
        "se_Nhos_total": float(se_total),
        "Nnos": Nnos,
        "se_Nnos": float(se_Nnos),
    }
    if is_split:
        # A hatchery estimated at 0 would get an SE of 0, though the survey may have missed it.
        padded = _with_half_a_tag(possible, lambda_, pcwt)
        se_if_found = _phos_model.hatchery_standard_errors(possible / theta, theta, lambda_, pcwt)
        se_if_missed = _phos_model.hatchery_standard_errors(padded / theta, theta, lambda_, pcwt)
        fields["Nhos"] = tuple(Nhos.tolist())
        fields["se_Nhos"] = tuple(np.where(fish > 0, se_if_found, se_if_missed).tolist())
    return fields


def _from_sample(
    sample: Sample, theta: float | None, level: float, labels: tuple[Any, ...]
) -> PhosEstimate:
    """Estimate pHOS from a sample that has been checked."""
    x1, x2, lambda_, pcwt = sample.x1, sample.x2, sample.lambda_, sample.pcwt
    marked = _phos_model.marked_by_hatchery(x1[:, None], np.array([x2]), pcwt)[:, 0]
    fish = marked / lambda_  # the carcasses from each hatchery, marked or not
    phos = float(fish.sum()) / sample.carcasses  # equations 10 to 12, in which theta cancels
    out_of_range = phos > 1 + 1e-12
    if not out_of_range:
        phos = min(phos, 1.0)  # any excess is rounding
    natural = sample.carcasses * (1 - phos)
    ci = _interval(sample, fish, phos, level)

    needs_tags = not _phos_model.one_rate(lambda_)
    if needs_tags and x2 > 0 and not x1.any():
        raise _untagged_survey(sample, ci, level)
    has_few_tags = bool(needs_tags and x1.min() < _phos_model.FEW_TAGS)
    chance = _phos_interval.chance_if_all_hatchery(sample) if out_of_range else None
    is_split = _tags_split(sample, marked)
    escapements = {} if theta is None else _escapements(sample, fish, natural, theta, is_split)
    fit = PhosEstimate(
        hatchery=labels,
        x1=echo(x1),
        x2=int(x2),
        Eu=int(sample.Eu),
        theta=theta,
        lambda_=echo(lambda_),
        pcwt=echo(pcwt),
        level=level,
        phos=phos,
        se=_standard_error(sample, fish, natural, phos),
        ci=ci,
        out_of_range=out_of_range,
        **escapements,
        rough=phos == 0 or has_few_tags,
        rates_p_value=chance,
        contradicts_rates=chance is not None and chance < UNLIKELY,
    )
    return replace(fit, notes=tuple(_notes(fit, is_split, has_few_tags)))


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
        As in `phos_precision`. ``lambda_`` is required. With one marking rate, tags are not needed
        (equation 11) and ``pcwt`` may be left out: give ``x1=0``, and the marked fish as ``x2``.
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
    if lambda_ is None:
        raise InputError("lambda is missing")
    has_pcwt = pcwt is not None
    x1, lambda_, pcwt = _phos_model.checked_hatcheries("x1", COUNT, x1, lambda_, pcwt)
    untagged, unmarked = COUNT.one("x2", x2), COUNT.one("Eu", Eu)
    theta = None if theta is None else RATE.one("theta", theta)
    level = PROBABILITY.one("level", level)
    labels = _inputs.labels("hatchery", hatchery, x1.size)
    unsampled = 1 if theta is None else 1 - theta
    sample = Sample(x1, untagged, unmarked, lambda_, pcwt, unsampled)
    if has_pcwt:
        _refuse_impossible_tags(sample, labels)
    if sample.carcasses == 0:
        raise UnestimableError("pHOS cannot be estimated from no carcasses: the counts are all 0")
    fit = _from_sample(sample, theta, level, labels)
    return fit if has_pcwt else replace(fit, pcwt=None)
