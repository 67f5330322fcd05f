"""Compare a number that was printed or typed with the port's."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from port.errors import PortError
from port.rlang.conditions import collecting
from port.rlang.vectors import Floats
from r_reference.cases.functions import Case, in_python

NOISE = 1e-13  # relative; past this, R's own digits differ from one machine to another
RUNS, REACH = 100, 5  # of an unseeded simulation, and the standard deviations allowed
MOST_DRAWS = 10**8  # over those runs
RANDOM_FIELDS = ("SE.", "CV.", "BIAS.", "power")

SAME, DIFFERENT, NOT_CHECKED = "reproduced", "DIFFERENT", "not checked"
WITHIN = "within Monte Carlo error"

_NUMBER = re.compile(r"[+-]?(?=\.?\d)\d*(?:\.(\d*))?(?:[eE]([+-]?\d{1,3}))?(%?)", re.ASCII)
_WORDS = {"NA": math.nan, "NaN": math.nan, "Inf": math.inf, "-Inf": -math.inf}
_WORDS |= {"TRUE": 1.0, "FALSE": 0.0}


def read(word: str) -> tuple[float, float] | None:
    """The value of ``word``, and half a unit of its last digit."""
    if word in _WORDS:
        return _WORDS[word], 0.0
    if not (match := _NUMBER.fullmatch(word)):
        return None
    scale = 0.01 if match[3] else 1.0
    last_place = int(match[2] or 0) - len(match[1] or "")
    return float(word.rstrip("%")) * scale, float(f"0.5e{last_place}") * scale


def agrees(word: str, ours: float, significant: int = 0) -> bool:
    """Whether ``ours`` rounds to ``word``.

    R drops trailing zeros, so where it showed ``significant`` digits, 1 does not stand for 0.88.
    """
    if not (found := read(word)):
        return False
    theirs, half = found
    if not math.isfinite(theirs) or not math.isfinite(ours):
        return theirs == ours or (math.isnan(theirs) and math.isnan(ours))
    if significant:
        half = min(
            half,
            0.5 * 10.0 ** (math.floor(math.log10(abs(theirs))) + 1 - significant)
            if theirs
            else NOISE,
        )
    return abs(ours - theirs) <= half + NOISE * abs(ours)


def by_chance(word: str, runs: Floats) -> tuple[str, str]:
    """Whether ``word`` could be one more of these ``runs``, and the range that they allow."""
    found = read(word)
    if not found or not np.isfinite([found[0], *runs]).all():
        return NOT_CHECKED, "not always finite"
    # A power moves in steps, and near 1 its spread says little of how many it may take.
    steps = np.diff(np.unique(runs))
    if not steps.size:
        return WITHIN if agrees(word, runs[0]) else NOT_CHECKED, f"{runs[0]:.7g} in every run"
    reach = REACH * float(runs.std(ddof=1)) + 3 * float(steps.min())
    within = abs(found[0] - runs.mean()) <= reach + found[1]
    return (
        WITHIN if within else DIFFERENT,
        f"{runs.mean() - reach:.4g} to {runs.mean() + reach:.4g}",
    )


def many_runs(case: Case) -> list[Mapping[str, Any] | PortError]:
    """Independent results of a simulation, or the errors that it stops with. Empty if too slow."""
    rows = max(np.size(value) for value in (2 * [0], *case.args.values()))
    if case.replicates * rows * RUNS > MOST_DRAWS:
        return []
    generator = np.random.default_rng(0)
    results: list[Mapping[str, Any] | PortError] = []
    for _ in range(RUNS):
        try:
            with collecting():
                results.append(in_python(case.function)(**case.python_args, rng=generator))
        except PortError as error:
            results.append(error)
    return results
