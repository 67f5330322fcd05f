"""Plans whose target cannot be reached. Each is the ``result`` of an `UnreachableError`."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from port import limits
from port.errors import UnreachableError
from port.rlang.vectors import Floats
from port.study._inputs import echo
from port.study._model import Model
from port.study._power import Plan, power
from port.study._result import Numbers
from port.study._roots import threshold
from port.study._search import Effect
from port.study._significance import BELOW, PlannedTest
from port.support.messages import command, option
from port.support.text import Table, percent, show


@dataclass(frozen=True, repr=False, kw_only=True)
class TooFewParents(Plan):
    """A plan with so few parents that its ``ceiling`` is below ``target_power``.

    The ceiling passes the target with ``years_needed`` such brood years, or with ``Sw_needed`` and
    ``Sh_needed`` spawners.
    """

    rrs: float
    target_power: float
    years_needed: int
    Sw_needed: Numbers
    Sh_needed: Numbers

    def __getattr__(self, name: str) -> Any:
        """Supply the fields of a `Power`, as they are for a sample of five progeny per parent.

        Programs written for 0.1.0 read those fields from the error's result.
        """
        if name not in ("n", "power", "se", "bias", "relative_bias", "type_i_error", "p_infinite"):
            raise AttributeError(name)
        parents_per_year = float(np.mean(np.add(self.Sw, self.Sh)))
        ample = min(5 * parents_per_year, limits.COUNT.most)
        ample_study = power(self.Sw, self.Sh, round(ample), self.rrs, **self._test_arguments)
        return getattr(ample_study, name)

    def tables(self) -> list[Table]:
        return self._tables_with(
            ("True RRS", self.rrs),
            ("Target power", self.target_power),
            ("Fewest brood years, with no added spawners", self.years_needed),
            ("Fewest wild spawners, with no added years", self.Sw_needed),
            ("Fewest hatchery spawners, with no added years", self.Sh_needed),
        )

    def goal(self) -> str:
        """Say what was asked for, in words that both the sentence and the error use."""
        return (
            f"{percent(self.target_power)} power for an RRS of {show(self.rrs)}{self._if_one_sided}"
        )

    def reason(self) -> str:
        """Say why the goal is out of reach, and what would reach it."""
        assert self.ceiling is not None
        when = " in these years" if isinstance(self.Sw, tuple) else ""
        return (
            f"with these parents and this family CV, the ceiling is {percent(self.ceiling)}. "
            f"It takes at least {self.years_needed:,} such brood years, or at least "
            f"{show(self.Sw_needed)} wild and {show(self.Sh_needed)} hatchery spawners{when}, and "
            "then very many progeny. "
            + command("study.years_needed")
            + " gives the years for a sample that you can afford"
        )

    def sentence(self) -> str:
        return f"You cannot reach {self.goal()} by sampling more progeny: " + self.reason() + "."


@dataclass(frozen=True, repr=False, kw_only=True)
class TooFewProgeny(Plan):
    """A study too small to reach ``target_power`` for any RRS on one side of 1.

    On that side its power peaks at ``best_power``, where the true RRS is ``rrs``.
    """

    n: Numbers
    target_power: float
    rrs: float
    best_power: float

    def tables(self) -> list[Table]:
        return self._tables_with(
            ("Progeny per year (n)", self.n),
            ("Target power", self.target_power),
            ("Best power", self.best_power),
            ("True RRS that gives it", self.rrs),
        )

    def sentence(self) -> str:
        more = "progeny, parents or years" if self.family_cv else "progeny"
        side = "below" if self.rrs < 1 else "above"
        return (
            f"You cannot reach {percent(self.target_power)} power{self._if_one_sided} for any RRS "
            f"{side} 1. The power peaks at "
            f"{percent(self.best_power)}, for an RRS of {show(self.rrs, 3)}. It takes more {more}."
        )


def too_few_parents(
    Sw: Floats, Sh: Floats, rrs: float, test: PlannedTest, target: float, ceiling: float
) -> UnreachableError:
    """Make the error for a ceiling that is below the target.

    It says how many more parents or years would lift the ceiling above the target.
    """

    def is_enough(times: float) -> bool:
        """Tell whether this many times the parents lift the ceiling above the target."""
        equal_samples = np.ones(Sw.size)  # the ceiling depends only on each year's share of n
        model = Model(times * Sw, times * Sh, equal_samples)
        new_ceiling = test.ceiling(model, math.log(rrs))
        return new_ceiling is None or new_ceiling > target

    times = threshold(is_enough, fails=1, holds=1e40)
    result = TooFewParents(
        Sw=echo(Sw),
        Sh=echo(Sh),
        **vars(test),
        ceiling=ceiling,
        rrs=rrs,
        target_power=target,
        years_needed=math.ceil(times * Sw.size),
        Sw_needed=echo(np.ceil(times * Sw)),
        Sh_needed=echo(np.ceil(times * Sh)),
    )
    start = f"no number of progeny gives {result.goal()}: "
    error = UnreachableError(start + result.reason(), best=ceiling)
    error.result = result
    return error


def too_few_progeny(
    model: Model, test: PlannedTest, target: float, effects: Mapping[int, Effect]
) -> UnreachableError:
    """Make the error for a study that misses the target for every RRS on a side of 1.

    ``effects`` has a log(RRS) and its power for each side that is tested: the nearest to 0 that
    reaches the target, or else the most powerful.
    """
    clauses = []
    for side, effect in effects.items():
        where = "below" if side == BELOW else "above"
        verb = "peaks at" if effect.power < target else "reaches"
        rrs = math.exp(effect.delta)
        clauses.append(f"{where} 1, power {verb} {effect.power:.3g} at RRS {rrs:.3g}")
    weaker = min(effects.values(), key=lambda effect: effect.power)
    error = UnreachableError(
        option("n") + f" is too small to reach power {target:g}: {'; '.join(clauses)}",
        best=weaker.power,
    )
    Sw, Sh, n = model.years
    error.result = TooFewProgeny(
        Sw=echo(Sw),
        Sh=echo(Sh),
        **vars(test),
        n=echo(n),
        target_power=target,
        rrs=math.exp(weaker.delta),
        best_power=weaker.power,
    )
    return error
