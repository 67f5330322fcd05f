"""Estimate RRS from one row per parent, allowing for unequal family sizes."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.special import chdtrc, expit, fdtrc, stdtr, stdtrit

from port.rlang.random import Rng
from port.rlang.vectors import Floats
from port.study import _jackknife
from port.study import _rrs_estimate as counts
from port.study._jackknife import Families, Spread
from port.study._likelihood import Likelihood, exponentiated
from port.study._model import deviance
from port.study._result import Interval
from port.study._rrs_estimate import Constancy, RrsEstimate, YearEstimate, describe, span
from port.support.text import show

MATTERS = 1.2  # the ratio of SEs at which a nominal 95% interval covers only 90%
FEW_FAMILIES = 10  # effective families of one origin; docs/methods.md has the measurements


@dataclass(frozen=True, repr=False, kw_only=True)
class FamilyEstimate(RrsEstimate):
    """The result of `estimate_rrs_from_parents`: an `RrsEstimate`, and also

    Attributes
    ----------
    family_se, family_ci, family_p_value, family_constancy
        ``se``, ``ci``, ``p_value`` and ``constancy`` when families are as unequal as they are seen
        to be. Report these. ``years_differ`` follows ``family_constancy``.
    family_cv : (float, float)
        The CV of wild and of hatchery parents' expected success, for the planning functions.
    dispersion : float
        The factor by which unequal families multiply the variance at this sample size, at least 1.
    family_size_matters : bool
        Whether the SE grows by a fifth or more, or the two intervals disagree about RRS = 1.
    """

    dispersion: float
    family_se: float
    family_ci: Interval
    family_p_value: float
    family_size_matters: bool
    family_cv: tuple[float, float] | None = None
    family_constancy: Constancy | None = field(default=None, metadata={"part": True})

    def _columns(self, row: Any) -> dict[str, Any]:
        return {
            f"{100 * self.level:g}% interval": span(row.family_ci, 3),
            "p": show(row.family_p_value, 2),
            "Profile (equal families)": span(row.ci, 3),
        }

    def _tests(self) -> list[tuple[str, Any]]:
        rows: list[tuple[str, Any]] = [("SE of log RRS", self.family_se)]
        if self.family_constancy:
            rows.append(("p-value for the same RRS every year", self.family_constancy.p_value))
        if self.family_cv:
            cv = ",".join(show(x, 3) for x in self.family_cv)
            rows.append(("Family CV (wild, hatchery), to plan with", f"--family-cv {cv}"))
        return rows

    def sentence(self) -> str:
        why = "it allows for unequal families, and the profile interval does not."
        if self.years_differ:
            return (
                f"RRS differs among the years, so {self._of_the_mean()} For a year, use the "
                f"first interval: {why}"
            )
        found = describe(self.rrs, self.family_ci, f"{100 * self.level:g}% interval")
        verdict = f"That is evidence of {counts.direction(self.rrs)}."
        if self.family_ci.low <= 1 <= self.family_ci.high:
            verdict = "The data do not rule out equal success."
        return f"{found} {verdict} Report this interval: {why}"


def _variances(families: Families) -> Floats:
    """The variance of offspring per parent. A lone parent shows none, and has a Poisson's."""
    S = families.total(1)
    spread = families.squares(families.size) / np.maximum(S - 1, 1)
    return np.where(S > 1, spread, families.total(families.size))


def _family_cv(families: Families) -> tuple[float, float]:
    """The root of (variance - mean) / mean^2, pooled over the years of each origin."""
    S = families.total(1)
    mean = families.total(families.size) / np.maximum(S, 1)
    weight = np.maximum(S - 1, 0)
    excess, scale = ((weight * x).sum(axis=0) for x in (_variances(families) - mean, mean**2))
    if not scale.all():  # an origin with no offspring shows nothing, and takes the other's value
        excess, scale = np.full(2, excess.sum()), np.full(2, scale.sum() or 1)
    wild, hatchery = np.sqrt(np.maximum(excess, 0) / scale).tolist()
    return wild, hatchery


def _dispersion(fit: Likelihood, families: Families) -> float:
    """The sandwich variance of the score over its variance in the scripts' model."""
    spread = _variances(families) * families.total(1)
    if math.isinf(fit.delta):  # only one origin has families to compare
        return max(float(spread.sum() / fit.model.total), 1.0)
    share, wild_share = expit(fit.offset + fit.delta), expit(-fit.offset - fit.delta)
    score_variance = share**2 @ spread[:, 0] + wild_share**2 @ spread[:, 1]
    return max(float(score_variance * fit.model.se(fit.delta).item() ** 2), 1.0)


def _with_one_origin(fit: Likelihood, families: Families, level: float) -> dict[str, Any]:
    """An infinite estimate has no jackknife, so the profile is widened by the dispersion."""
    dispersion, df = _dispersion(fit, families), max(float((families.total(1) - 1).sum()), 1.0)
    return {
        "family_se": math.inf,
        "family_ci": fit.interval(dispersion * float(stdtrit(df, (1 + level) / 2)) ** 2),
        "family_p_value": float(2 * stdtr(df, -math.sqrt(fit.ratio_statistic() / dispersion))),
    }


def _by_jackknife(
    spread: Spread, index: int, level: float, profile: Interval, profile_p: float
) -> dict[str, Any]:
    """Allowing for family size never claims more than the ``profile`` interval does."""
    delta, se, df = spread.delta[index], math.sqrt(spread.variance[index]), spread.df[index]
    half = float(stdtrit(df, (1 + level) / 2)) * se
    low, high = exponentiated(delta - half, delta + half)
    return {
        "family_se": se,
        "family_ci": Interval(min(low, profile.low), max(high, profile.high)),
        "family_p_value": max(float(2 * stdtr(df, -abs(delta) / se)), profile_p),
    }


def _yearly(
    years: tuple[YearEstimate, ...],
    fit: Likelihood,
    families: Families,
    spread: Spread,
    level: float,
) -> tuple[YearEstimate, ...]:
    found, index = [], 0
    p_values = chdtrc(1, np.maximum(deviance(fit.nw[None], fit.nh[None], fit.offset[None]), 0))
    for year in years:
        if year.ci is None:
            found.append(year)
            continue
        if year.nw and year.nh:
            fields = _by_jackknife(spread, index, level, year.ci, float(p_values[index]))
        else:
            alone = Likelihood(*np.array([[year.Sw], [year.Sh], [year.nw], [year.nh]], float))
            fields = _with_one_origin(
                alone, families.of_years(np.arange(spread.df.size) == index), level
            )
        found.append(replace(year, **fields))
        index += 1
    return tuple(found)


def _constancy(spread: Spread) -> Constancy | None:
    """Cochran's Q of the yearly estimates, referred to Welch's F as its weights are estimated."""
    k, weight = spread.delta.size, 1 / spread.variance
    if k < 2:
        return None
    Q = float(weight @ (spread.delta - np.average(spread.delta, weights=weight)) ** 2)
    noise = float(((1 - weight / weight.sum()) ** 2 / spread.df).sum()) / (k * k - 1)
    F = Q / (k - 1) / (1 + 2 * (k - 2) * noise)
    return Constancy(statistic=Q, df=k - 1, p_value=float(fdtrc(k - 1, 1 / (3 * noise), F)))


def _few_families(families: Families, years: tuple[YearEstimate, ...]) -> list[str]:
    """A note where the offspring of one origin come from what amounts to a few families."""

    def too_few(progeny: Floats, squares: Floats) -> Any:
        return (progeny**2 < FEW_FAMILIES * np.maximum(squares, 1)).any(axis=-1)

    progeny, squares = families.total(families.size), families.total(families.size**2)
    used = [show(year.year) for year in years if year.rrs is not None]
    if too_few(progeny.sum(axis=0), squares.sum(axis=0)):
        where = "the intervals and p-values are"
    elif sparse := [y for y, few in zip(used, too_few(progeny, squares), strict=True) if few]:
        where = f"in {', '.join(sparse)} the yearly interval, and the test across years, are"
    else:
        return []
    return [f"A few families hold most offspring of one origin, so {where} rough."]


def from_families(
    labels: list[Any], families: Families, level: float, nsim: int, rng: Rng
) -> FamilyEstimate:
    """The estimate from families that have been read. ``labels`` are those of the years."""
    (Sw, Sh), (nw, nh) = families.total(1).T, families.total(families.size).T
    fields, fit = counts.from_counts(Sw, Sh, nw, nh, level, labels, nsim, rng)
    level, used = fields["level"], families.of_years(fit.used)
    if math.isinf(fit.delta):
        fields |= _with_one_origin(fit, used, level)
    else:
        fields |= _by_jackknife(
            _jackknife.pooled(used, fit.delta, fields["se"]),
            0,
            level,
            fields["ci"],
            fields["p_value"],
        )
    spread = _jackknife.yearly(used)
    constancy, dispersion = _constancy(spread), _dispersion(fit, used)
    fields["years"] = _yearly(fields["years"], fit, used, spread, level)
    fields["years_differ"] = constancy is not None and constancy.p_value < counts.DIFFER
    notes = [*fields.pop("notes"), *_few_families(used, fields["years"])]
    notes += counts.across_years(constancy, fields)
    if fields["bootstrap"]:
        notes.append("The bootstrap is the script's, and assumes equal families.")
    covers_1 = {low <= 1 <= high for low, high in (fields["ci"], fields["family_ci"])}
    return FamilyEstimate(
        **fields,
        dispersion=dispersion,
        family_size_matters=len(covers_1) > 1 or dispersion >= MATTERS**2,
        family_cv=_family_cv(families),
        family_constancy=constancy,
        notes=tuple(notes),
    )
