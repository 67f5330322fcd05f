"""Simulated studies, drawn from the models' definitions with none of the package's own code.

A design's ``trial`` analyses one study, and gives each measure's outcome and whether the result
carried a note that warns of it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from port import study

Outcomes: TypeAlias = dict[str, tuple[float, bool]]


def _holds(ci: tuple[float, float] | None, truth: float) -> bool:
    return ci is not None and ci[0] <= truth <= ci[1]


def _says(result: Any, *phrases: str) -> bool:
    return any(phrase in note for note in result.notes for phrase in phrases)


def _from_parents(wild: list[Any], hatchery: list[Any]) -> study.FamilyEstimate:
    """Each list has an array of offspring numbers for each year."""
    cells = [*wild, *hatchery]
    sizes = list(map(len, cells))
    return study.estimate_rrs_from_parents(
        {
            "year": np.repeat([*range(len(wild))] * 2, sizes),
            "origin": np.repeat(["W"] * len(wild) + ["H"] * len(wild), sizes),
            "offspring": np.concatenate(cells),
        }
    )


def _success(rng: np.random.Generator, count: int, c: float) -> Any:
    """Each parent's expected success: gamma, with a mean of 1 and a squared CV of ``c``."""
    return rng.gamma(1 / c, c, count) if c else np.ones(count)


def _hatchery_progeny(rng: np.random.Generator, Sw: Any, Sh: Any, n: Any, rrs: float) -> Any:
    return rng.binomial(n, np.multiply(Sh, rrs) / (np.multiply(Sh, rrs) + Sw))


@dataclass
class Counts:
    """Equal families."""

    Sw: list[int]
    Sh: list[int]
    n: list[int]
    rrs: float

    def trial(self, rng: np.random.Generator) -> Outcomes:
        nh = _hatchery_progeny(rng, self.Sw, self.Sh, self.n, self.rrs)
        fit = study.estimate_rrs(self.Sw, self.Sh, self.n - nh, nh, nsim=500, rng=rng)
        rough, any_rough = _says(fit, "bootstrap are rough"), _says(fit, "rough")
        found: Outcomes = {
            "Counts: profile interval": (_holds(fit.ci, self.rrs), rough),
            "Counts: bootstrap interval": (
                _holds(fit.bootstrap.ci if fit.bootstrap else None, self.rrs),
                rough,
            ),
        }
        if self.rrs == 1:
            shown = fit.p_value if fit.exact_p_value is None else fit.exact_p_value
            found["Counts: test of RRS = 1"] = (shown < 0.05, rough)
        if fit.constancy:
            found["Counts: test across years"] = (fit.constancy.p_value < 0.05, any_rough)
        return found


@dataclass
class Parents:
    """Poisson offspring around gamma success. ``mean`` is that of wild parents in each year."""

    Sw: list[int]
    Sh: list[int]
    mean: list[float]
    rrs: float
    c: float
    year_sd: float = 0  # of log RRS

    def trial(self, rng: np.random.Generator) -> Outcomes:
        rrs = self.rrs * np.exp(rng.normal(0, self.year_sd, len(self.mean)))
        wild, hatchery = (
            [
                rng.poisson(m * _success(rng, S, self.c))
                for S, m in zip(spawners, means, strict=True)
            ]
            for spawners, means in ((self.Sw, self.mean), (self.Sh, self.mean * rrs))
        )
        fit = _from_parents(wild, hatchery)
        rough, any_rough = _says(fit, "p-values are rough"), _says(fit, "rough")
        if self.year_sd:
            return {
                "Parents: mean of years that differ": (_holds(fit.mean_ci, self.rrs), any_rough)
            }
        found: Outcomes = {"Parents: pooled interval": (_holds(fit.family_ci, self.rrs), rough)}
        if self.rrs == 1:
            found["Parents: test of RRS = 1"] = (fit.family_p_value < 0.05, rough)
        if fit.family_constancy:
            found["Parents: test across years"] = (fit.family_constancy.p_value < 0.05, any_rough)
            if first := fit.years[0].family_ci:
                found["Parents: yearly interval"] = (_holds(first, self.rrs), any_rough)
        return found


@dataclass
class Resampled:
    """Real parents, drawn with replacement."""

    name: str
    wild: Any = field(repr=False)
    hatchery: Any = field(repr=False)

    def trial(self, rng: np.random.Generator) -> Outcomes:
        fit = _from_parents(*([rng.choice(x, x.size)] for x in (self.wild, self.hatchery)))
        covered = _holds(fit.family_ci, self.hatchery.mean() / self.wild.mean())
        return {"Real parents, resampled: interval": (covered, _says(fit, "rough"))}


@dataclass
class Plan:
    """``n`` progeny a year, analysed as the estimate's own sentence recommends."""

    Sw: list[int]
    Sh: list[int]
    n: list[int]
    rrs: float
    c: float

    @cached_property
    def plan(self) -> study.Power:
        return study.power(self.Sw, self.Sh, self.n, self.rrs, family_cv=math.sqrt(self.c))

    def trial(self, rng: np.random.Generator) -> Outcomes:
        wild, hatchery = [], []
        for Sw, Sh, n in zip(self.Sw, self.Sh, self.n, strict=True):
            success = np.append(_success(rng, Sw, self.c), self.rrs * _success(rng, Sh, self.c))
            offspring = rng.multinomial(n, success / success.sum())
            wild.append(offspring[:Sw])
            hatchery.append(offspring[Sw:])
        fit: study.RrsEstimate
        if self.c:
            fit = by_family = _from_parents(wild, hatchery)
            ci = by_family.family_ci
        else:
            nw, nh = ([year.sum() for year in origin] for origin in (wild, hatchery))
            fit = study.estimate_rrs(self.Sw, self.Sh, nw, nh)
            ci = fit.ci
        found = not _holds(fit.mean_ci if fit.years_differ else ci, 1)
        return {
            "RRS plan: real less planned power": (found - self.plan.power, bool(self.plan.notes))
        }


@dataclass
class Survey:
    """Fish sampled, marked and tagged independently."""

    Nnos: int
    Nhos: list[int]
    theta: float
    lambda_: list[float]
    pcwt: list[float]

    @cached_property
    def plan(self) -> study.PhosPrecision:
        return study.phos_precision(self.Nnos, self.Nhos, self.theta, self.lambda_, self.pcwt)

    def trial(self, rng: np.random.Generator) -> Outcomes:
        sampled = rng.binomial(self.Nhos, self.theta)
        marked = rng.binomial(sampled, self.lambda_)
        x1 = rng.binomial(marked, self.pcwt)
        Eu = int((sampled - marked).sum() + rng.binomial(self.Nnos, self.theta))
        found: Outcomes = {}
        for name, theta in (("pHOS interval", self.theta), ("pHOS interval without theta", None)):
            try:
                fit = study.estimate_phos(
                    x1, int((marked - x1).sum()), Eu, theta, self.lambda_, self.pcwt
                )
            except study.UnestimableError as error:
                if error.ci:  # marks but no tags: there is no estimate, but there is an interval
                    found[name] = (_holds(error.ci, self.plan.phos), True)
                continue
            found[name] = (_holds(fit.ci, self.plan.phos), _says(fit, "Few tags", "No marked"))
            squared_error = ((fit.phos - self.plan.phos) / self.plan.se) ** 2
            found["pHOS plan: real over planned variance"] = (squared_error, bool(self.plan.notes))
        return found


Design: TypeAlias = Counts | Parents | Resampled | Plan | Survey
