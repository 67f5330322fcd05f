"""Simulated studies, drawn from the models' definitions with none of the package's own code.

A design's ``trial`` analyses one study, and gives a `Score` for each measure. It scores what the
user is told: the interval and the conclusion that the result reports.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy.special import expit

from port import study


class Target(NamedTuple):
    """The range in which the mean of a measure should lie."""

    low: float
    high: float


COVERAGE = Target(0.93, 0.97)  # of a 95% interval
GENERAL_COVERAGE = Target(0.93, 1.0)  # for years in general, which is widened if the years agree
LEAST_COVERAGE = Target(0.92, 1.0)  # of a 95% interval that may be wider than it needs to be
FALSE_ALARMS = Target(0.0, 0.08)  # of a test or a conclusion at 5%
POWER_GAP = Target(-0.04, 0.04)  # real less planned
VARIANCE_RATIO = Target(0.8, 1.25)  # real over planned


class Score(NamedTuple):
    """One study's value of a measure. ``noted`` is whether its result warned of being rough."""

    value: float
    target: Target
    noted: bool


Scores: TypeAlias = dict[str, Score]  # by the name of the measure


def _holds(ci: tuple[float, float] | None, truth: float) -> bool:
    """Whether there is an interval, and it holds the true value."""
    if ci is None:
        return False
    low, high = ci
    return low <= truth <= high


def _right_conclusion(rrs: float) -> str | None:
    """Give the conclusion that is true of this RRS, which is none if the RRS is 1."""
    if rrs == 1:
        return None
    return "lower" if rrs < 1 else "higher"


def rrs_over_years(Sw: Any, Sh: Any, n: Any, yearly: Any) -> float:
    """Find the one RRS that predicts as many hatchery progeny as the true ``yearly`` values do."""
    from scipy.optimize import brentq

    if np.ptp(yearly) == 0:
        return float(yearly[0])
    offset, logs = np.log(np.divide(Sh, Sw)), np.log(yearly)

    def excess(delta: float) -> float:
        return float(np.dot(n, expit(offset + delta) - expit(offset + logs)))

    return math.exp(brentq(excess, logs.min() - 1, logs.max() + 1))


def _score_estimate(kind: str, fit: study.RrsEstimate, yearly: Any, long_run: float) -> Scores:
    """Score each interval against the true RRS that it is for, and the conclusion too.

    ``yearly`` has the true RRS of each year, which varies around ``long_run``. The conclusion is
    scored only if that is 1. ``kind`` starts the name of each measure.
    """
    studied = rrs_over_years(fit.Sw, fit.Sh, np.add(fit.nw, fit.nh), yearly)
    variation = "RRS varies" if np.ptp(yearly) > 0 else "RRS constant"
    covered = _holds(fit.reported_ci, studied)
    scores = {f"{kind}: years studied, {variation}": Score(covered, COVERAGE, fit.rough)}
    if fit.general_ci:
        covered = _holds(fit.general_ci, long_run)
        scores[f"{kind}: years in general, {variation}"] = Score(
            covered, GENERAL_COVERAGE, fit.rough
        )
    if long_run == 1:
        is_false = fit.conclusion not in (None, _right_conclusion(studied))
        scores[f"{kind}: false conclusion"] = Score(is_false, FALSE_ALARMS, fit.rough)
    return scores


def _yearly_rrs(rng: np.random.Generator, rrs: float, year_sd: float, years: int) -> Any:
    """Draw each year's true RRS, with a log that is normal around that of ``rrs``."""
    return rrs * np.exp(rng.normal(0, year_sd, years))


def _from_parents(
    wild: list[Any], hatchery: list[Any], level: float = 0.95
) -> study.FamilyEstimate:
    """Estimate RRS from each parent's offspring. Each list has an array of them for each year."""
    years = list(range(len(wild)))
    cells = [*wild, *hatchery]
    sizes = [len(cell) for cell in cells]
    parents = {
        "year": np.repeat(years + years, sizes),
        "origin": np.repeat(["W"] * len(years) + ["H"] * len(years), sizes),
        "offspring": np.concatenate(cells),
    }
    return study.estimate_rrs_from_parents(parents, level)


def _success(
    rng: np.random.Generator, count: int, squared_cv: float, lognormal: bool = False
) -> Any:
    """Draw each parent's expected success, with a mean of 1 and this ``squared_cv``."""
    if lognormal:
        variance = math.log1p(squared_cv)
        return rng.lognormal(-variance / 2, math.sqrt(variance), count)
    if squared_cv == 0:
        return np.ones(count)
    return rng.gamma(1 / squared_cv, squared_cv, count)


@dataclass
class Counts:
    """A study of equal families, in which only each year's totals of progeny are analysed."""

    Sw: list[int]
    Sh: list[int]
    n: list[int]
    rrs: float
    year_sd: float = 0  # of log RRS

    def trial(self, rng: np.random.Generator) -> Scores:
        """Simulate one study, and score its intervals, conclusion and test across years."""
        yearly = _yearly_rrs(rng, self.rrs, self.year_sd, len(self.n))
        nh = rng.binomial(self.n, yearly * self.Sh / (yearly * self.Sh + self.Sw))
        is_constant = self.year_sd == 0
        nsim = 500 if is_constant else 0
        fit = study.estimate_rrs(self.Sw, self.Sh, self.n - nh, nh, nsim=nsim, rng=rng)
        scores = _score_estimate("Counts", fit, yearly, self.rrs)
        if fit.bootstrap:
            covered = _holds(fit.bootstrap.ci, self.rrs)
            scores["Counts: bootstrap interval"] = Score(covered, COVERAGE, fit.rough)
        if fit.constancy and is_constant:
            rejected = fit.constancy.p_value < 0.05
            scores["Counts: test across years"] = Score(rejected, FALSE_ALARMS, noted=False)
        return scores


@dataclass
class Parents:
    """A study that counts each parent's offspring, which are Poisson around a gamma success.

    ``mean`` is that of wild parents in each year, and ``squared_cv`` is that of success.
    """

    Sw: list[int]
    Sh: list[int]
    mean: list[float]
    rrs: float
    squared_cv: float
    year_sd: float = 0  # of log RRS
    lognormal: bool = False  # success is lognormal instead, which is more skewed

    def _offspring(self, rng: np.random.Generator, spawners: list[int], means: Any) -> list[Any]:
        """Draw the offspring of each parent of one origin, as an array for each year."""
        return [
            rng.poisson(mean * _success(rng, count, self.squared_cv, self.lognormal))
            for count, mean in zip(spawners, means, strict=True)
        ]

    def trial(self, rng: np.random.Generator) -> Scores:
        """Simulate one study, and score its intervals, conclusion and test across years."""
        yearly = _yearly_rrs(rng, self.rrs, self.year_sd, len(self.mean))
        wild = self._offspring(rng, self.Sw, self.mean)
        hatchery = self._offspring(rng, self.Sh, self.mean * yearly)
        fit = _from_parents(wild, hatchery)
        kind = "Very skewed parents" if self.lognormal else "Parents"
        scores = _score_estimate(kind, fit, yearly, self.rrs)
        if fit.family_cv_hatchery_ci:
            covered = _holds(fit.family_cv_hatchery_ci, math.sqrt(self.squared_cv))
            name = f"{kind}: interval of the family CV"
            scores[name] = Score(covered, LEAST_COVERAGE, noted=False)
        if not fit.family_constancy:  # there are not several years
            return scores
        if self.year_sd == 0:
            rejected = fit.family_constancy.p_value < 0.05
            scores["Parents: test across years"] = Score(rejected, FALSE_ALARMS, noted=False)
        first_year = fit.years[0]
        ci = fit.reported_ci_of(first_year)
        if ci:
            rough = fit.rough or first_year.year in fit.rough_years
            scores["Parents: one year of several"] = Score(_holds(ci, yearly[0]), COVERAGE, rough)
        return scores


@dataclass
class Resampled:
    """Real parents, drawn with replacement."""

    name: str
    wild: Any = field(repr=False)
    hatchery: Any = field(repr=False)

    def trial(self, rng: np.random.Generator) -> Scores:
        """Resample the parents, and score the interval against the RRS of the real ones."""
        wild = rng.choice(self.wild, self.wild.size)
        hatchery = rng.choice(self.hatchery, self.hatchery.size)
        fit = _from_parents([wild], [hatchery])
        covered = _holds(fit.reported_ci, self.hatchery.mean() / self.wild.mean())
        return {"Real parents, resampled: interval": Score(covered, COVERAGE, fit.rough)}


@dataclass
class SimulatedPlan:
    """A study of ``n`` progeny a year, analysed as its plan says.

    ``squared_cv`` is that of the parents' success.
    """

    Sw: list[int]
    Sh: list[int]
    n: list[int]
    rrs: float
    squared_cv: float
    one_sided: bool = False

    def __str__(self) -> str:
        """Name the design as the report does, where every design is simulated."""
        return repr(self).removeprefix("Simulated")

    @cached_property
    def plan(self) -> study.Power:
        """The power that the package promises for this design."""
        sides: Any = "two-sided"
        if self.one_sided:
            sides = "less" if self.rrs < 1 else "greater"
        cv = math.sqrt(self.squared_cv)
        return study.power(self.Sw, self.Sh, self.n, self.rrs, family_cv=cv, alternative=sides)

    @cached_property
    def warned(self) -> bool:
        """Whether the plan has a note, beside the one that every one-sided plan has."""
        usual_notes = 1 if self.one_sided else 0
        return len(self.plan.notes) > usual_notes

    def _offspring(self, rng: np.random.Generator) -> tuple[list[Any], list[Any]]:
        """Share out each year's sample among its parents.

        Return the wild parents' offspring and the hatchery parents', each with an array a year.
        """
        wild, hatchery = [], []
        for Sw, Sh, n in zip(self.Sw, self.Sh, self.n, strict=True):
            success = np.append(
                _success(rng, Sw, self.squared_cv), self.rrs * _success(rng, Sh, self.squared_cv)
            )
            offspring = rng.multinomial(n, success / success.sum())
            wild.append(offspring[:Sw])
            hatchery.append(offspring[Sw:])
        return wild, hatchery

    def trial(self, rng: np.random.Generator) -> Scores:
        """Simulate one study, and score whether it concludes rightly, less the planned power."""
        wild, hatchery = self._offspring(rng)
        fit: study.RrsEstimate
        level = 0.9 if self.one_sided else 0.95
        if self.squared_cv > 0:
            fit = _from_parents(wild, hatchery, level)
        else:
            nw = [year.sum() for year in wild]
            nh = [year.sum() for year in hatchery]
            fit = study.estimate_rrs(self.Sw, self.Sh, nw, nh, level)
        is_right = fit.conclusion == ("lower" if self.rrs < 1 else "higher")
        gap = float(is_right) - self.plan.power
        return {"RRS plan: real less planned power": Score(gap, POWER_GAP, self.warned)}


@dataclass
class SimulatedSurvey:
    """A carcass survey in which fish are sampled, marked and tagged independently."""

    Nnos: int
    Nhos: list[int]
    theta: float
    lambda_: list[float]
    pcwt: list[float]

    def __str__(self) -> str:
        """Name the design as the report does, where every design is simulated."""
        return repr(self).removeprefix("Simulated")

    @cached_property
    def plan(self) -> study.PhosPrecision:
        """The true pHOS, and the precision that the package promises for this design."""
        return study.phos_precision(self.Nnos, self.Nhos, self.theta, self.lambda_, self.pcwt)

    def trial(self, rng: np.random.Generator) -> Scores:
        """Simulate one survey, and score its estimates with and without the sampling rate."""
        sampled = rng.binomial(self.Nhos, self.theta)
        marked = rng.binomial(sampled, self.lambda_)
        x1 = rng.binomial(marked, self.pcwt)  # marked and tagged, by hatchery
        x2 = int((marked - x1).sum())  # marked, with no tag
        Eu = int((sampled - marked).sum() + rng.binomial(self.Nnos, self.theta))  # unmarked
        truth = self.plan.phos
        scores: Scores = {}
        for name, theta in (("pHOS interval", self.theta), ("pHOS interval without theta", None)):
            try:
                fit = study.estimate_phos(x1, x2, Eu, theta, self.lambda_, self.pcwt)
            except study.UnestimableError as error:
                if error.ci:  # marks but no tags: there is no estimate, but there is an interval
                    scores[name] = Score(_holds(error.ci, truth), LEAST_COVERAGE, noted=True)
                continue
            scores[name] = Score(_holds(fit.reported_ci, truth), LEAST_COVERAGE, fit.rough)
            if truth >= 0.9:
                alarm = Score(fit.contradicts_rates, FALSE_ALARMS, noted=False)
                scores["pHOS near 1: false conclusion that the rates are wrong"] = alarm
            squared_error = ((fit.phos - truth) / self.plan.se) ** 2
            variance = Score(squared_error, VARIANCE_RATIO, noted=bool(self.plan.notes))
            scores["pHOS plan: real over planned variance"] = variance
        return scores


Design: TypeAlias = Counts | Parents | Resampled | SimulatedPlan | SimulatedSurvey
