"""Solve for the sample size, the years or the RRS that gives a target power."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from port import limits
from port.errors import InputError, UnreachableError
from port.study._inputs import PROBABILITY, RATIO, echo, takes_table
from port.study._model import Model
from port.study._out_of_reach import too_few_parents, too_few_progeny
from port.study._power import Plan, checked_counts
from port.study._result import Numbers
from port.study._search import nearest_effect, smallest_multiple
from port.study._significance import (
    ABOVE,
    BELOW,
    SIDES,
    Alternative,
    Method,
    PlannedTest,
    Statistic,
)
from port.support.messages import command, option
from port.support.text import Table, percent, plural, show

SAWTOOTH = (
    "Exact power does not rise steadily with sample size. This is the size from which it stays at "
    "or above the target; some smaller sizes may reach it too."
)


@dataclass(frozen=True, repr=False, kw_only=True)
class SampleSize(Plan):
    """The result of `sample_size`: ``n`` progeny in each year, and the ``power`` achieved."""

    rrs: float
    target_power: float
    n: int
    total_n: int
    power: float

    def tables(self) -> list[Table]:
        return self._tables_with(
            ("True RRS", self.rrs),
            ("Target power", self.target_power),
            ("Progeny per year (n)", self.n),
            ("Power achieved", self.power),
        )

    @property
    def _is_near_ceiling(self) -> bool:
        """Whether a family CV a fifth larger would put the target out of reach."""
        Sw, Sh = checked_counts(Sw=self.Sw, Sh=self.Sh)
        cautious = PlannedTest(**self._test_arguments).cautious
        equal_samples = np.ones(Sw.size)  # the ceiling depends only on each year's share of n
        ceiling = cautious.ceiling(Model(Sw, Sh, equal_samples), math.log(self.rrs))
        return ceiling is not None and ceiling <= self.target_power

    def sentence(self) -> str:
        years = self.total_n // self.n
        each = f" from each of {years} brood years ({self.total_n:,} in all)" if years > 1 else ""
        plan = (
            f"{self.n:,} progeny{each}, assigned to their parents, to detect an RRS of "
            f"{show(self.rrs)} with {percent(self.target_power)} power{self._if_one_sided}"
        )
        if self.ceiling and self._is_near_ceiling:
            return (
                f"It would take {plan}, but that number means little, because the target is near "
                f"the ceiling of {percent(self.ceiling)} that these parents allow.{self._caveat()}"
            )
        return f"Sample {plan}.{self._caveat()}"


@dataclass(frozen=True, repr=False, kw_only=True)
class YearsNeeded(Plan):
    """The result of `years_needed`: the number of ``years``, and the ``power`` achieved."""

    n: int
    rrs: float
    target_power: float
    years: int
    power: float

    def tables(self) -> list[Table]:
        return self._tables_with(
            ("Progeny per year (n)", self.n),
            ("True RRS", self.rrs),
            ("Target power", self.target_power),
            ("Brood years needed", self.years),
            ("Power achieved", self.power),
        )

    def sentence(self) -> str:
        return (
            f"With {self.n:,} progeny a year, it takes {plural(self.years, 'brood year')} to "
            f"detect an RRS of {show(self.rrs)} with {percent(self.target_power)} "
            f"power{self._if_one_sided}.{self._caveat()}"
        )


@dataclass(frozen=True, repr=False, kw_only=True)
class DetectableRrs(Plan):
    """The result of `detectable_rrs`. A one-sided test leaves ``below`` or ``above`` as None."""

    n: Numbers
    target_power: float
    below: float | None
    above: float | None

    def tables(self) -> list[Table]:
        return self._tables_with(
            ("Progeny per year (n)", self.n),
            ("Target power", self.target_power),
            ("Detectable RRS below 1", self.below),
            ("Detectable RRS above 1", self.above),
        )

    def sentence(self) -> str:
        values = " or ".join(show(rrs) for rrs in (self.below, self.above) if rrs is not None)
        return (
            f"This study has {percent(self.target_power)} power{self._if_one_sided} if the true "
            f"RRS is {values}. It has less for an RRS nearer to 1.{self._caveat()}"
        )


def _checked_target(power: float, test: PlannedTest) -> float:
    """Check the target power, which must be above what the test gives with no effect at all."""
    target = PROBABILITY.one("power", power)
    if target <= test.alpha:
        raise UnreachableError(
            option("power")
            + f" ({target:g}) must be above alpha ({test.alpha:g}): the test rejects that often "
            "when there is no effect at all, so no design is the answer"
        )
    return target


def _checked_delta(rrs: float, test: PlannedTest) -> float:
    """Return log(RRS), after checking that the test can detect it in a large enough study."""
    if rrs == 1:
        raise UnreachableError(
            option("rrs")
            + " is 1, so there is no difference to detect: power stays at alpha however large "
            "the study",
            best=test.alpha,
        )
    side = ABOVE if rrs > 1 else BELOW
    if side not in SIDES[test.alternative]:
        raise UnreachableError(
            option("alternative")
            + f" is {test.alternative!r} but rrs is {rrs:g}, on the other side of 1: "
            "power stays below alpha however large the study"
        )
    return math.log(rrs)


def _cautions(test: PlannedTest, model: Model, delta: float) -> dict[str, Any]:
    """Give a plan's fields of caution. If exact, its notes first say how the size was chosen."""
    fields = test.cautions(model, delta)
    if test.exact:
        fields["notes"] = (SAWTOOTH, *fields["notes"])
    return fields


def _note_near_ceiling(target: float) -> str:
    """Warn that the ``target`` is close to the most power that these parents can give."""
    return (
        "So near the ceiling, a small change in the family CV changes n greatly, and with a CV a "
        f"fifth larger no n gives {percent(target)} power. Plan for more parents, or use "
        + command("study.years_needed")
        + " to plan for more years."
    )


@takes_table
def sample_size(
    Sw: ArrayLike,
    Sh: ArrayLike,
    rrs: float,
    power: float = 0.8,
    alpha: float = 0.05,
    method: Method = "asymptotic",
    *,
    alternative: Alternative = "two-sided",
    dispersion: float = 1.0,
    family_cv: ArrayLike | None = None,
    test: Statistic = "wald",
) -> SampleSize:
    """The number of progeny to sample from each brood year to reach ``power``.

    Exact power is a sawtooth in n, so the exact method gives the n from which power *stays* at or
    above the target.

    Parameters
    ----------
    Sw, Sh, rrs
        As in `power`.
    power : float
        The target.
    alpha, method, alternative, dispersion, family_cv, test
        As in `power`.

    Returns
    -------
    SampleSize

    Raises
    ------
    UnreachableError
        If no sample size is the answer, with the reason. Where few parents are the reason, its
        ``best`` is the ceiling, and its ``result`` says what would reach the target.

    References
    ----------
    Hinrichsen (2014), "RRS2", equations 6, 7, 15 and 16.

    Examples
    --------
    >>> sample_size(200, 200, 0.8).n, sample_size(200, 200, 1.2).n
    (639, 953)
    """
    Sw, Sh = checked_counts(Sw=Sw, Sh=Sh)
    rrs = RATIO.one("rrs", rrs)
    planned = PlannedTest.checked(alpha, method, alternative, dispersion, family_cv, test)
    target = _checked_target(power, planned)
    delta = _checked_delta(rrs, planned)

    def model_at(n: int) -> Model:
        return Model(Sw, Sh, np.full(Sw.size, float(n)))

    ceiling = planned.ceiling(model_at(1), delta)
    if ceiling is not None and ceiling <= target:
        raise too_few_parents(Sw, Sh, rrs, planned, target, ceiling)
    n, achieved = smallest_multiple(model_at, delta, planned, target, limits.COUNT)
    plan = SampleSize(
        Sw=echo(Sw),
        Sh=echo(Sh),
        **vars(planned),
        rrs=rrs,
        target_power=target,
        n=n,
        total_n=n * Sw.size,
        power=achieved,
        ceiling=ceiling,
        **_cautions(planned, model_at(n), delta),
    )
    if plan._is_near_ceiling:
        return replace(plan, notes=(_note_near_ceiling(target), *plan.notes))
    return plan


@takes_table
def years_needed(
    Sw: ArrayLike,
    Sh: ArrayLike,
    n: ArrayLike,
    rrs: float,
    power: float = 0.8,
    alpha: float = 0.05,
    method: Method = "asymptotic",
    *,
    alternative: Alternative = "two-sided",
    dispersion: float = 1.0,
    family_cv: ArrayLike | None = None,
    test: Statistic = "wald",
) -> YearsNeeded:
    """The number of like brood years needed to reach ``power``.

    Parameters
    ----------
    Sw, Sh, n : int
        Wild spawners, hatchery spawners and sampled progeny in one typical year.
    rrs : float
        As in `power`.
    power : float
        The target.
    alpha, method, alternative, dispersion, family_cv, test
        As in `power`.

    Returns
    -------
    YearsNeeded

    References
    ----------
    Hinrichsen (2014), "RRS2", equations 6, 7, 15 and 16.

    Examples
    --------
    >>> years_needed(200, 200, 100, 0.8).years
    7
    """
    Sw, Sh, n = checked_counts(Sw=Sw, Sh=Sh, n=n)
    if n.size > 1:
        raise InputError("Sw, Sh and n must be single numbers here: they describe one typical year")
    rrs = RATIO.one("rrs", rrs)
    planned = PlannedTest.checked(alpha, method, alternative, dispersion, family_cv, test)
    target = _checked_target(power, planned)
    delta = _checked_delta(rrs, planned)

    def model_at(years: int) -> Model:  # like years are one year with that many times the fish
        return Model(years * Sw, years * Sh, years * n)

    years, achieved = smallest_multiple(model_at, delta, planned, target, limits.YEARS)
    return YearsNeeded(
        Sw=echo(Sw),
        Sh=echo(Sh),
        **vars(planned),
        n=echo(n),
        rrs=rrs,
        target_power=target,
        years=years,
        power=achieved,
        **_cautions(planned, model_at(years), delta),
    )


@takes_table
def detectable_rrs(
    Sw: ArrayLike,
    Sh: ArrayLike,
    n: ArrayLike,
    power: float = 0.8,
    alpha: float = 0.05,
    method: Method = "asymptotic",
    *,
    alternative: Alternative = "two-sided",
    dispersion: float = 1.0,
    family_cv: ArrayLike | None = None,
    test: Statistic = "wald",
) -> DetectableRrs:
    """The values of RRS nearest to 1, below and above it, that a study detects with ``power``.

    Parameters
    ----------
    Sw, Sh, n
        As in `power`.
    power : float
        The target.
    alpha, method, alternative, dispersion, family_cv, test
        As in `power`.

    Returns
    -------
    DetectableRrs

    Raises
    ------
    UnreachableError
        If the study is too small to reach ``power`` on a side that it tests.

    References
    ----------
    Hinrichsen (2014), "RRS2", equations 6, 7, 15 and 16.

    Examples
    --------
    >>> found = detectable_rrs(200, 200, 639)
    >>> round(found.below, 3), round(found.above, 3)
    (0.8, 1.25)
    """
    Sw, Sh, n = checked_counts(Sw=Sw, Sh=Sh, n=n)
    planned = PlannedTest.checked(alpha, method, alternative, dispersion, family_cv, test)
    target = _checked_target(power, planned)
    model = Model(Sw, Sh, n)
    sides = SIDES[planned.alternative]
    effects = {side: nearest_effect(model, planned, target, side) for side in sides}
    if min(effect.power for effect in effects.values()) < target:
        raise too_few_progeny(model, planned, target, effects)
    detectable = {side: math.exp(effect.delta) for side, effect in effects.items()}
    deltas = [effect.delta for effect in effects.values()]
    return DetectableRrs(
        Sw=echo(Sw),
        Sh=echo(Sh),
        **vars(planned),
        n=echo(n),
        target_power=target,
        below=detectable.get(BELOW),
        above=detectable.get(ABOVE),
        **planned.cautions(model, *deltas),
    )
