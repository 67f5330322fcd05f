"""Compare a number that was printed or typed with the port's, or with what R prints today."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from port.errors import PortError
from port.rlang.vectors import Floats
from port.support.notes import collecting
from r_reference.cases.functions import Case, in_python

NOISE = 1e-13  # relative; past this, R's own digits differ from one machine to another
RUNS, REACH = 100, 5  # of an unseeded simulation, and the standard deviations allowed
MOST_DRAWS = 10**8  # over those runs
R_DIGITS = 7  # that R prints unless it is told otherwise
FEWEST_DIGITS = 3  # that an option outside the file may plausibly have asked for
RANDOM_FIELDS = ("SE.", "CV.", "BIAS.", "power")

# The outcomes of a comparison. JSON reports and saved replays hold these, so they never change.
# NOT_CHECKED may be followed by a colon and its reason, which is free text.
SAME, DIFFERENT, NOT_CHECKED = "reproduced", "DIFFERENT", "not checked"
WITHIN = "within Monte Carlo error"
NOT_CHECKED_SHORTENED = (
    f"{NOT_CHECKED}: it is right to its last digit, but R prints more digits. If the session had "
    "set options(digits=), add that line"
)

PRINTED_NUMBER = re.compile(
    r"(?:(?<=[\d%])-(?=-))?"  # the hyphen of a range that ends below zero, as in -0.4--0.2
    r"-?(?:\d+\.\d+|(?<![\w.])(?:\d+|\.\d+))(?:[eE][+-]?\d+)?"
    r"|-?\b(?:Inf|NaN|NA|TRUE|FALSE|NULL)\b",
    re.ASCII,
)
_NUMBER = re.compile(
    r"[+-]?(?=\.?\d)\d*(?:\.(?P<decimals>\d*))?(?:[eE](?P<exponent>[+-]?\d{1,3}))?(?P<percent>%?)",
    re.ASCII,
)
_WORDS = {"NA": math.nan, "NaN": math.nan, "Inf": math.inf, "-Inf": -math.inf}
_WORDS |= {"TRUE": 1.0, "FALSE": 0.0}


class Rounded(NamedTuple):
    """A number as it was written: its value, and half a unit of its last digit."""

    value: float
    half_unit: float


def kind_of(outcome: str) -> str:
    """Give an outcome without its reason."""
    return outcome.partition(":")[0]


def reason_of(outcome: str) -> str:
    """Give the reason that follows an outcome, or nothing if there is none."""
    return outcome.partition(": ")[2]


def read(word: str) -> Rounded | None:
    """Read a number as R prints it or a person types it. Return None if it is no number."""
    if word in _WORDS:
        return Rounded(_WORDS[word], 0.0)
    match = _NUMBER.fullmatch(word)
    if not match:
        return None
    parts = match.groupdict(default="")
    scale = 0.01 if parts["percent"] else 1.0
    exponent = int(parts["exponent"]) if parts["exponent"] else 0
    last_place = exponent - len(parts["decimals"])
    return Rounded(float(word.rstrip("%")) * scale, float(f"0.5e{last_place}") * scale)


def agrees(word: str, ours: float, significant: int = 0) -> bool:
    """Whether ``ours`` rounds to ``word``.

    If ``significant`` is not 0, they must agree to at least that many digits. R drops trailing
    zeros, so a 1 that it printed to 7 digits means 1.000000, and does not agree with 0.88.
    """
    written = read(word)
    if written is None:
        return False
    theirs, half_unit = written
    if not math.isfinite(theirs) or not math.isfinite(ours):
        return theirs == ours or (math.isnan(theirs) and math.isnan(ours))
    if significant:
        half_unit = min(half_unit, _half_unit_at(significant, theirs))
    return abs(ours - theirs) <= half_unit + NOISE * abs(ours)


def _half_unit_at(significant: int, value: float) -> float:
    """Find half a unit of the last digit, if ``value`` has this many significant digits."""
    if value == 0:  # it has no significant digits, so allow only for rounding error
        return NOISE
    first_place = math.floor(math.log10(abs(value)))
    return 0.5 * 10.0 ** (first_place + 1 - significant)


def is_shortened(word: str, ours: float) -> bool:
    """Whether ``word`` is ``ours`` as R prints it with fewer digits, though at least 3."""
    significant_digits = re.sub(r"[eE].*|\D", "", word).lstrip("0")
    return len(significant_digits) >= FEWEST_DIGITS and agrees(word, ours)


def numbers_in(figure: str) -> list[str]:
    """List the numbers in one figure, such as the two of ``0.2-0.4``."""
    return PRINTED_NUMBER.findall(figure)


def compare_figures(archived: str, today: str) -> str:
    """Compare a figure that R printed then and now, and give the worst outcome of its numbers.

    A figure is one number, or several that are written together, such as ``0.2-0.4``.
    """
    old, new = numbers_in(archived), numbers_in(today)
    if not old or len(old) != len(new):
        return DIFFERENT
    outcomes = set(map(_compare_numbers, old, new))
    if DIFFERENT in outcomes:
        return DIFFERENT
    if NOT_CHECKED_SHORTENED in outcomes:
        return NOT_CHECKED_SHORTENED
    return SAME


def _compare_numbers(archived: str, today: str) -> str:
    """Compare one number that R printed then and now. Its notation does not matter."""
    old, new = read(archived), read(today)
    if old is None or new is None:
        return SAME if archived == today else DIFFERENT
    was_logical, is_logical = archived in ("TRUE", "FALSE"), today in ("TRUE", "FALSE")
    if was_logical != is_logical:
        return DIFFERENT
    both_missing = math.isnan(old.value) and math.isnan(new.value)
    if both_missing or math.isclose(old.value, new.value, rel_tol=NOISE):
        return SAME
    if old.half_unit > new.half_unit and is_shortened(archived, new.value):
        return NOT_CHECKED_SHORTENED
    return DIFFERENT


def by_chance(word: str, runs: Floats) -> tuple[str, str]:
    """Judge whether ``word`` could be one more of these ``runs``.

    Return the outcome, and in words the range that the runs allow.
    """
    written = read(word)
    if written is None or not np.isfinite([written.value, *runs]).all():
        return NOT_CHECKED, "not always finite"
    steps = np.diff(np.unique(runs))
    if not steps.size:  # every run gave the same value
        outcome = WITHIN if agrees(word, runs[0]) else NOT_CHECKED
        return outcome, f"{runs[0]:.7g} in every run"
    mean = runs.mean()
    # A power moves in steps, and near 1 its spread can be under one step. So allow 3 steps more.
    reach = REACH * float(runs.std(ddof=1)) + 3 * float(steps.min())
    outcome = WITHIN if abs(written.value - mean) <= reach + written.half_unit else DIFFERENT
    return outcome, f"{mean - reach:.4g} to {mean + reach:.4g}"


def many_runs(case: Case) -> list[Mapping[str, Any] | PortError]:
    """Run a simulation many times, and give each result or error. Give none if it is too slow."""
    sizes = [np.size(value) for value in case.args.values()]
    rows = max([2, *sizes])  # of years or hatcheries; the scripts' defaults have up to two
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
