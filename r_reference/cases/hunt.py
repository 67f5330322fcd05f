"""Calls that look for a difference in an edited script, around the numbers that it mentions.

Beside random designs, each argument is tried just below, at and above each number in the edited
function. For ``if (Sw > 500)``, that is 499, 500 and 501. The constants below bound the search.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from r_reference.cases.designs import arguments_of, fuzz_designs, takes_one_group
from r_reference.cases.functions import FUNCTIONS, SIMULATORS, Case, can_simulate

RANDOM_DESIGNS = 400
MOST_NUMBERS = 40  # the largest; small ones are met by the random designs too
# What R can do in seconds: rrs.R draws whole vectors, and the other scripts loop.
MOST_REPLICATES = {"rrs": 2_000_002, "rrs2": 250_002, "rrs2e": 250_002, "hatchmark2": 250_002}
MOST_SIMULATED_FISH, MOST_FISH, MOST_ROWS = 10**6 + 1, 10**12, 101

_REPLICATES = ("NSIM", "Nsims")
_COUNTS = ("Sw", "Sh", "n", "nw", "nh", "Nnos", "Nhos", "x1", "x2")
_RATES = ("alpha", "theta", "lambda", "pcwt", "phi")
_RRS = {"Sw": [200, 150], "Sh": [180, 300], "n": [800, 600], "alpha": 0.05, "delta": -0.25}
_RRS |= {"Rw": [444, 230], "nw": [444, 230], "nh": [356, 370], "NSIM": 30}
_PHOS = {"Nsims": 30, "Nnos": 200, "Nhos": [300, 200], "theta": 0.25, "lambda": [0.75, 0.25]}
_PHOS |= {"pcwt": [0.5, 0.9], "phi": [0.5, 0.9], "x1": [27, 12], "x2": 30}

Arguments = dict[str, Any]


def hunting_cases(script: str, numbers: Collection[float]) -> list[Case]:
    """Make calls of all the functions of ``script``, as an edited one may be reached from any."""
    magnitudes = {abs(number) for number in numbers if math.isfinite(number) and number != 0}
    largest = sorted(magnitudes, reverse=True)[:MOST_NUMBERS]
    cases = fuzz_designs(RANDOM_DESIGNS, seed=0, scripts=[script])
    for name, function in FUNCTIONS.items():
        if function.script != script:
            continue
        if name not in SIMULATORS:  # which always simulate; a main function can do either
            cases += _analytic_cases(name, largest)
        if can_simulate(name):
            cases += _simulated_cases(name, largest)
    distinct = {case.r_call(): case for case in cases}
    return list(distinct.values())


def _analytic_cases(function: str, numbers: Sequence[float]) -> list[Case]:
    """Make calls that do not simulate, with arguments around each of the numbers."""
    ordinary = _ordinary(function, simulate=False)
    varied: list[Arguments] = []
    for number in numbers:
        varied += _around(ordinary, number, MOST_FISH)
    return [Case(function, args) for args in varied]


def _simulated_cases(function: str, numbers: Sequence[float]) -> list[Case]:
    """Make simulations with arguments around each of the numbers, and with as many replicates."""
    ordinary = _ordinary(function, simulate=True)
    varied: list[Arguments] = []
    replicates = set()
    for number in numbers:
        varied += _around(ordinary, number, MOST_SIMULATED_FISH)
        replicates |= {round(number), round(number) + 1}
    for count in sorted(replicates):
        if 2 <= count <= MOST_REPLICATES[FUNCTIONS[function].script]:
            varied.append(_with(ordinary, _REPLICATES, count))
    return [Case(function, args, seed=1) for args in varied]


def _ordinary(function: str, simulate: bool) -> Arguments:
    """Give the unremarkable arguments from which the hunt starts."""
    pool: Arguments = {**_RRS, **_PHOS, "MONTE": simulate, "BOOT": simulate}
    args = {name: pool[name] for name in arguments_of(function)}
    if takes_one_group(function):
        for name, value in args.items():
            if isinstance(value, list):
                args[name] = value[0]
    return args


def _with(args: Arguments, names: Collection[str], value: float) -> Arguments:
    """Copy ``args``, with every element of the arguments in ``names`` set to ``value``.

    Where n is set, Rw follows it, as the wild progeny must stay a part of the sample.
    """
    changed = dict(args)
    for name in args.keys() & names:
        changed[name] = [value] * len(args[name]) if isinstance(args[name], list) else value
    if "Rw" in args and "n" in names:
        wild_share = 0.55  # about that of the ordinary arguments
        return _with(changed, ["Rw"], math.ceil(value * wild_share))
    return changed


def _with_rows(args: Arguments, rows: int) -> Arguments:
    """Copy ``args``, with each vector recycled to this number of years or hatcheries."""
    changed = dict(args)
    for name, value in args.items():
        if isinstance(value, list):
            changed[name] = (value * rows)[:rows]
    return changed


def _around(args: Arguments, number: float, most_fish: int) -> Iterator[Arguments]:
    """Copy ``args`` with each argument in turn just below, at and just above ``number``.

    Further copies set all the counts at once, or the number of years or hatcheries.
    Extremes are left out: rates at the edge of 0 to 1, and a delta whose RRS is past about 3,000
    either way.
    """
    whole = round(number)
    counts = [count for count in (whole - 1, whole, whole + 1) if 1 <= count <= most_fish]
    near = (number * 0.99, number, number * 1.01)
    for name in args:
        if name in _COUNTS:
            yield from (_with(args, [name], count) for count in counts)
        elif name in _RATES:
            yield from (_with(args, [name], rate) for rate in near if 1e-6 <= rate < 0.995)
        elif name == "delta" and 1e-6 <= number <= 1000:
            # The edit may test delta, its negative, or the RRS, of which delta is the log.
            deltas = [*near, *(-value for value in near), *map(math.log, near)]
            yield from (args | {name: delta} for delta in deltas if abs(delta) < 8)
    # The edit may test a sum of counts, or the number of years or hatcheries.
    halves = [count // 2 for count in counts if count > 1]
    for count in {*counts, *halves}:
        yield _with(args, _COUNTS, count)
    for rows in counts:
        if rows <= MOST_ROWS:
            yield _with_rows(args, rows)
