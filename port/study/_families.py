"""Estimate RRS from one row per parent, allowing for unequal family sizes."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import Any, TypedDict

import numpy as np
from scipy.special import expit, fdtrc, stdtr, stdtrit

from port.rlang.random import Rng
from port.study import _family_cv, _jackknife, _rrs_words
from port.study._jackknife import HATCHERY, WILD, Families, Spread
from port.study._likelihood import Likelihood, exponentiated
from port.study._result import Interval
from port.study._rrs_estimate import (
    FEW,
    Constancy,
    RrsEstimate,
    YearEstimate,
    completed,
    from_counts,
    p_cell,
)
from port.support.text import cell, plural, span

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
    family_cv_wild_ci, family_cv_hatchery_ci : Interval or None
        Their intervals. None where the data are too sparse: ``family_cv`` is then not fit to plan
        with, and the result does not show it.
    dispersion : float
        The factor by which unequal families multiply the variance at this sample size, at least 1.
    family_size_matters : bool
        Whether the SE grows by a fifth or more, or the two intervals disagree about RRS = 1.
    scope : str
        Which parents the estimate covers, if they were chosen by their offspring. The sentence
        begins with these words.
    """

    dispersion: float
    family_se: float
    family_ci: Interval
    family_p_value: float
    family_size_matters: bool
    family_cv: tuple[float, float] | None = None
    family_constancy: Constancy | None = field(default=None, metadata={"part": True})
    family_cv_wild_ci: Interval | None = None
    family_cv_hatchery_ci: Interval | None = None
    scope: str = field(default="", metadata={"part": True})

    @property
    def reported_ci(self) -> Interval:
        return self.family_ci

    @property
    def reported_p_value(self) -> float:
        return self.family_p_value

    def reported_ci_of(self, year: YearEstimate) -> Interval | None:
        return year.family_ci

    def headline_key(self) -> str:
        return (
            "The intervals and the two-sided p-values are for the years studied, allowing for "
            "unequal families."
        )

    def _extra_columns(self, row: Any) -> dict[str, Any]:
        return {
            "p": p_cell(row.family_p_value),
            "If families were equal": _rrs_words.ratios(row.ci),
        }

    def _key_to_intervals(self) -> str:
        return (
            f'Report the {100 * self.level:g}% interval; "If families were equal" is only for '
            "comparison with other studies."
        )

    def _other_rows(self) -> list[tuple[str, Any]]:
        """Give the family CV as the planning functions take it, or say why it is withheld."""
        label = f"Family CV to plan with ({','.join(self.origins)})"
        if not (self.family_cv and self.family_cv_wild_ci):
            return [(label, "unknown: too few parents have several offspring")]
        pair = cell(",".join(f"{cv:.2f}" for cv in self.family_cv), *self.family_cv)
        intervals = (self.family_cv_wild_ci, self.family_cv_hatchery_ci)
        rows = [
            (f"{100 * self.level:g}% interval, {origin} CV", span(ci, "{:.2f}".format))
            for origin, ci in zip(self.origins, intervals, strict=True)
        ]
        return [(label, pair), *rows]

    def sentence(self) -> str:
        return _rrs_words.sentence(
            self, self.family_constancy, assumes_equal=False, scope=self.scope
        )


class _FamilyFields(TypedDict):
    """The fields that allow for unequal families, in the estimate of one year or of all."""

    family_se: float
    family_ci: Interval
    family_p_value: float


def _dispersion(fit: Likelihood, families: Families) -> float:
    """Find the factor, at least 1, by which unequal families multiply the variance of log(RRS).

    It is the sandwich variance of the score, over its variance in the scripts' model.
    """
    progeny_variance = _family_cv.variances(families) * families.spawners()
    if math.isinf(fit.delta):  # only one origin has families to compare
        return max(float(progeny_variance.sum() / fit.model.total), 1.0)
    hatchery_share = expit(fit.offset + fit.delta)
    wild_share = expit(-fit.offset - fit.delta)
    score_variance = (
        hatchery_share**2 @ progeny_variance[:, WILD]
        + wild_share**2 @ progeny_variance[:, HATCHERY]
    )
    return max(float(score_variance * fit.model.se(fit.delta).item() ** 2), 1.0)


def _by_dispersion(fit: Likelihood, families: Families, level: float) -> _FamilyFields:
    """Allow for unequal families by widening the profile interval with the dispersion.

    This is for samples whose progeny all have one origin: an infinite estimate has no jackknife.
    """
    dispersion = _dispersion(fit, families)
    df = max(float((families.spawners() - 1).sum()), 1.0)
    critical_t = float(stdtrit(df, (1 + level) / 2))
    observed_t = math.sqrt(fit.ratio_statistic() / dispersion)
    return {
        "family_se": math.inf,
        "family_ci": fit.interval(dispersion * critical_t**2),
        "family_p_value": float(2 * stdtr(df, -observed_t)),
    }


def _by_jackknife(
    spread: Spread, index: int, level: float, profile_ci: Interval, profile_p: float
) -> _FamilyFields:
    """Allow for unequal families by a t interval and test, for the estimate at ``index``.

    Neither claims more than the profile interval and its p-value, which assume equal families.
    """
    delta, df = spread.delta[index], spread.df[index]
    se = math.sqrt(spread.variance[index])
    half_width = float(stdtrit(df, (1 + level) / 2)) * se
    low, high = exponentiated(delta - half_width, delta + half_width)
    return {
        "family_se": se,
        "family_ci": Interval(min(low, profile_ci.low), max(high, profile_ci.high)),
        "family_p_value": max(float(2 * stdtr(df, -abs(delta) / se)), profile_p),
    }


def _years_with_family_fields(
    years: tuple[YearEstimate, ...],
    fit: Likelihood,
    families: Families,
    spread: Spread,
    level: float,
) -> tuple[YearEstimate, ...]:
    """Add to each year's own estimate the SE, interval and p-value that allow for families.

    ``years`` has every year, but the other arguments have only those that hold information.
    """
    profile_p_values = fit.yearly_p_values()
    finished = []
    index = 0  # among the years that hold information
    for year in years:
        if year.ci is None:  # it holds no information
            finished.append(year)
            continue
        if year.nw and year.nh:
            fields = _by_jackknife(spread, index, level, year.ci, float(profile_p_values[index]))
        else:  # its estimate is infinite, and so has no jackknife
            Sw, Sh, nw, nh = np.array([[year.Sw], [year.Sh], [year.nw], [year.nh]], float)
            is_this_year = np.arange(spread.df.size) == index
            own_families = families.of_years(is_this_year)
            fields = _by_dispersion(Likelihood(Sw, Sh, nw, nh), own_families, level)
        finished.append(replace(year, **fields))
        index += 1
    return tuple(finished)


def _test_across_years(yearly: Spread) -> Constancy | None:
    """Test whether RRS is the same in every year, if there are at least two.

    The statistic is Cochran's Q. It is referred to Welch's F, because its weights are estimated.
    """
    k = yearly.delta.size
    if k < 2:
        return None
    weight = 1 / yearly.variance
    mean = np.average(yearly.delta, weights=weight)
    Q = float(weight @ (yearly.delta - mean) ** 2)
    weight_noise = float(((1 - weight / weight.sum()) ** 2 / yearly.df).sum()) / (k * k - 1)
    F = Q / (k - 1) / (1 + 2 * (k - 2) * weight_noise)
    p_value = float(fdtrc(k - 1, 1 / (3 * weight_noise), F))
    return Constancy(statistic=Q, df=k - 1, p_value=p_value)


def _causes_of_roughness(families: Families, origins: tuple[str, str]) -> list[str]:
    """Give a clause for each origin that has few progeny, or has them from few families."""
    causes = []
    for code, origin in enumerate(origins):
        successful = (families.origin == code) & (families.size > 0)
        size, parents = families.size[successful], families.parents[successful]
        progeny = float(parents @ size)
        squared_sizes = parents @ size**2
        if progeny < FEW:
            causes.append(_rrs_words.few_progeny(progeny, origin))
        elif parents.sum() < FEW_FAMILIES:
            few = plural(int(parents.sum()), "parent")
            causes.append(f"the {origin} progeny come from only {few}")
        elif progeny**2 < FEW_FAMILIES * squared_sizes:  # few effective families
            causes.append(f"one parent has {size.max():.0f} of the {progeny:.0f} {origin} progeny")
    return causes


def _notes_on_family_cv(families: Families, origins: tuple[str, str]) -> list[str]:
    """Give a note for each origin whose family CV hangs on one parent."""
    progeny = families.progeny().sum(axis=0)
    return [
        f"The {origins[parent.origin]} family CV hangs on one parent, which has {parent.size:.0f} "
        f"of the {progeny[parent.origin]:.0f} progeny. Without it, that CV is "
        f"{parent.cv_without:.2f}."
        for parent in _family_cv.dominant_parents(families)
    ]


def _family_size_matters(ci: Interval, family_ci: Interval, dispersion: float) -> bool:
    """Tell whether unequal families change the verdict on RRS = 1, or raise the SE by a fifth."""
    verdicts_differ = _rrs_words.covers_one(ci) != _rrs_words.covers_one(family_ci)
    return verdicts_differ or dispersion >= MATTERS**2


def from_families(
    labels: list[Any],
    families: Families,
    level: float,
    nsim: int,
    rng: Rng,
    origins: tuple[str, str] = _rrs_words.ORIGINS,
) -> FamilyEstimate:
    """Estimate RRS from the totals of these families, and then allow for their unequal sizes.

    ``labels`` are the names of the years, and ``origins`` those of the wild and hatchery fish.
    """
    Sw, Sh = families.spawners().T
    nw, nh = families.progeny().T
    fields, fit = from_counts(Sw, Sh, nw, nh, level, labels, nsim, rng)
    level = fields["level"]  # checked, and a float
    used = families.of_years(fit.used)

    if math.isinf(fit.delta):  # all the progeny have one origin, so there is no jackknife
        fields |= _by_dispersion(fit, used, level)
    else:
        pooled = _jackknife.pooled(used, fit.delta, fields["se"])
        fields |= _by_jackknife(
            pooled, index=0, level=level, profile_ci=fields["ci"], profile_p=fields["p_value"]
        )

    yearly = _jackknife.yearly(used)
    constancy = _test_across_years(yearly)
    fields["years"] = _years_with_family_fields(fields["years"], fit, used, yearly, level)
    fields["years_differ"] = constancy is not None and constancy.p_value < _rrs_words.DIFFER

    dispersion = _dispersion(fit, used)
    wild_ci, hatchery_ci = _family_cv.intervals(families, level)
    estimate = FamilyEstimate(
        **fields,
        dispersion=dispersion,
        family_size_matters=_family_size_matters(fields["ci"], fields["family_ci"], dispersion),
        family_cv=_family_cv.estimate(families),
        family_cv_wild_ci=wild_ci,
        family_cv_hatchery_ci=hatchery_ci,
        family_constancy=constancy,
        origins=origins,
    )
    estimate = completed(estimate, _causes_of_roughness(used, origins))
    notes = list(estimate.notes)
    if wild_ci:  # or else the family CV is not shown
        notes += _notes_on_family_cv(families, origins)
    if estimate.bootstrap:
        notes.append(
            "The bootstrap is that of the R script, and assumes equal families. Do not report it."
        )
    return replace(estimate, notes=tuple(notes))
