"""Estimate RRS from one row per parent, allowing for unequal family sizes."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.special import chdtrc, expit, fdtrc, stdtr, stdtrit

from port.rlang.random import Rng
from port.study import _family_cv, _jackknife
from port.study import _rrs_estimate as counts
from port.study import _rrs_words as words
from port.study._jackknife import Families, Spread
from port.study._likelihood import Likelihood, exponentiated
from port.study._model import deviance
from port.study._result import Interval
from port.study._rrs_estimate import Constancy, RrsEstimate, YearEstimate, p_cell
from port.support.text import Table, cell, plural, span, table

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
        Which parents it is of, if they were chosen by their offspring. The sentence begins with it.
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

    def _beside(self, row: Any) -> dict[str, Any]:
        return {"p": p_cell(row.family_p_value), "If families were equal": words.ratios(row.ci)}

    def _basis(self) -> str:
        return (
            f"Report the {100 * self.level:g}% interval, which allows for unequal families. The "
            "last interval does not, and is only for comparison with studies that publish it. "
            'The column "p" is the two-sided p-value for RRS = 1.'
        )

    def _tests(self) -> list[tuple[str, Any]]:
        rows: list[tuple[str, Any]] = [("SE of log RRS", self.family_se)]
        if across := self.family_constancy:
            rows.append(("p-value for the same RRS every year", p_cell(across.p_value)))
        return rows

    def _to_plan_with(self) -> Table:
        label = "Family CV to plan with (wild,hatchery)"
        if not (self.family_cv and self.family_cv_wild_ci):
            why = (
                f"The family CV can be measured only if at least {_family_cv.LEAST_FAMILIES} "
                "parents of each origin have two or more offspring. Plan with the CV of a larger "
                "study."
            )
            return table([(label, "too few data")], caption=why)
        pair = cell(",".join(f"{cv:.2f}" for cv in self.family_cv), *self.family_cv)
        intervals = (self.family_cv_wild_ci, self.family_cv_hatchery_ci)
        rows = [
            (f"{100 * self.level:g}% interval of the {origin} CV", span(ci, "{:.2f}".format))
            for origin, ci in zip(words.ORIGINS, intervals, strict=True)
        ]
        return table([(label, pair), *rows])

    def tables(self) -> list[Table]:
        return [*super().tables(), self._to_plan_with()]

    def sentence(self) -> str:
        return words.sentence(self, self.family_constancy, if_equal=False, scope=self.scope)


def _dispersion(fit: Likelihood, families: Families) -> float:
    """The sandwich variance of the score over its variance in the scripts' model."""
    spread = _family_cv.variances(families) * families.total(1)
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


def _few_families(families: Families) -> list[str]:
    """For each origin whose progeny come from few families, the cause."""
    causes = []
    for index, origin in enumerate(words.ORIGINS):
        kinds = (families.origin == index) & (families.size > 0)
        size, parents = families.size[kinds], families.parents[kinds]
        progeny = float(parents @ size)
        if progeny < counts.FEW:
            causes.append(words.few_progeny(progeny, origin))
        elif parents.sum() < FEW_FAMILIES:
            few = plural(int(parents.sum()), "parent")
            causes.append(f"the {origin} progeny come from only {few}")
        elif progeny**2 < FEW_FAMILIES * (parents @ size**2):
            causes.append(f"one parent has {size.max():.0f} of the {progeny:.0f} {origin} progeny")
    return causes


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
    fields["years_differ"] = constancy is not None and constancy.p_value < words.DIFFER
    covers_1 = {low <= 1 <= high for low, high in (fields["ci"], fields["family_ci"])}
    wild_ci, hatchery_ci = _family_cv.intervals(families, level)
    estimate = FamilyEstimate(
        **fields,
        dispersion=dispersion,
        family_size_matters=len(covers_1) > 1 or dispersion >= MATTERS**2,
        family_cv=_family_cv.estimate(families),
        family_cv_wild_ci=wild_ci,
        family_cv_hatchery_ci=hatchery_ci,
        family_constancy=constancy,
    )
    estimate = counts.with_notes(estimate, _few_families(used))
    if estimate.bootstrap:
        note = (
            "The bootstrap is that of the R script, and assumes equal families. Do not report it."
        )
        return replace(estimate, notes=(*estimate.notes, note))
    return estimate
