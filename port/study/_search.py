"""Search along the power curve for the size, or the effect, that reaches a target."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from port import limits
from port.errors import LimitError, PortError, UnreachableError
from port.rlang.vectors import Floats
from port.study._inputs import SMALLEST
from port.study._model import Model
from port.study._roots import threshold
from port.study._significance import PlannedTest, normal_power
from port.support.messages import option


class Effect(NamedTuple):
    """A true log(RRS), and the power of a study to detect it."""

    delta: float
    power: float


def smallest_multiple(
    model_at: Callable[[int], Model],
    delta: float,
    test: PlannedTest,
    target: float,
    limit: limits.Limit,
) -> tuple[int, float]:
    """Find the least k at which the study ``model_at(k)`` has the ``target`` power.

    Return k and the power that it gives. k counts progeny or years, and ``limit`` is the most of
    them. Exact power is a sawtooth in k, so there k is a size from which it stays at the target or
    above, and a smaller one may reach it too.
    """
    most = limit.most
    # The exact search is limited in progeny, of which each step of k adds `model_at(1).total`.
    most_exact = int(limits.EXACT_SEARCH.most // model_at(1).total)
    if test.exact and most_exact < most:
        limit = limits.EXACT_SEARCH
        most = max(1, most_exact)

    @cache
    def power_at(k: int) -> float:
        return test.power(model_at(k), delta)

    # Double k until it is enough, and then bisect.
    too_few, enough = 0, 1
    while power_at(enough) < target:
        if enough >= most:
            raise _past_the_limit(limit, delta, power_at(most))
        too_few, enough = enough, min(2 * enough, most)
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        if power_at(middle) < target:
            too_few = middle
        else:
            enough = middle
    if test.exact:
        # The teeth of the power curve shrink as 1 / (SD of the hatchery count), which is the SE.
        # The larger they are, the longer the run of further sizes that must reach the target too.
        tooth = model_at(enough).se(delta).item()
        run = math.ceil(min(4 * tooth, 1) * enough) + 5
        enough = _start_of_run(lambda k: power_at(k) >= target, enough, run)
    return enough, power_at(enough)


def _past_the_limit(limit: limits.Limit, delta: float, power: float) -> PortError:
    """Make the error for a search that ended at its ``limit``, with only this ``power``."""
    problem = (
        f"rrs {math.exp(delta):.10g} needs more than the limit of {limit.most:,} "
        f"{limit.unit}, where power is {power:.3g}"
    )
    if limit is limits.EXACT_SEARCH:
        return LimitError(f"{problem}. Use " + option("method", "asymptotic"))
    return UnreachableError(problem, power)


def _start_of_run(reached: Callable[[int], bool], start: int, run: int) -> int:
    """Find the first size from ``start`` on that reaches the target, as do the next ``run``.

    ``start`` itself is taken to reach it.
    """
    k = start
    while k < start + run:
        k += 1
        if not reached(k):
            start = k + 1
    return start


def _powers_along(model: Model, test: PlannedTest, deltas: Floats, target: float) -> Floats:
    """Give the power at each delta. Exact power is slow, so it stops on reaching ``target``."""
    if not test.exact:
        return normal_power(deltas / test.se(model, deltas), test.alpha, test.alternative)
    powers = []
    for delta in deltas.tolist():
        power = test.power(model, delta)
        powers.append(power)
        if power >= target:
            break
    return np.array(powers)


def nearest_effect(model: Model, test: PlannedTest, target: float, side: int) -> Effect:
    """Find the delta nearest 0 on one ``side`` that reaches ``target``, or else the most powerful.

    Return it with its power, which is below ``target`` only in the second case. Power rises with
    the effect and then falls again, because the SE grows faster than delta.
    """
    nearest = min(test.se(model, 0).item(), 1) / 8
    farthest = -math.log(SMALLEST)
    grid = side * np.append(0, np.geomspace(nearest, farthest, 120))
    for _ in range(5):  # each pass looks closer at the peak, in case it lies between grid points
        powers = _powers_along(model, test, grid, target)
        reached = powers >= target
        if reached[0]:
            raise UnreachableError(
                f"the true type I error of this design, {powers[0]:.3g}, is already above the "
                "target power"
            )
        if reached.any():
            first = int(reached.argmax())
            fails, holds = grid[first - 1], grid[first]
            delta = threshold(lambda x: test.power(model, x) >= target, fails, holds)
            return Effect(delta, target)
        peak = int(powers.argmax())
        best = Effect(float(grid[peak]), float(powers[peak]))
        before_peak, after_peak = max(peak - 1, 0), min(peak + 1, grid.size - 1)
        grid = np.linspace(grid[before_peak], grid[after_peak], 21)
    return best
