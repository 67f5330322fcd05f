"""Calls that look for a difference in an edited script, around the numbers that it mentions."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from typing import Any

from r_reference.cases.designs import Designs, fuzz_designs
from r_reference.cases.functions import FUNCTIONS, SIMULATORS, Case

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


def _ordinary(function: str, simulate: bool) -> dict[str, Any]:
    script = FUNCTIONS[function].script
    pool: dict[str, Any] = {**_RRS, **_PHOS, "MONTE": simulate, "BOOT": simulate}
    single = script == "rrs" or function.startswith("phos.estimates")
    values = {name: pool[name] for name in Designs.arguments(function)}
    return {name: x[0] if single and isinstance(x, list) else x for name, x in values.items()}


def _with(args: dict[str, Any], names: Collection[str], value: float) -> dict[str, Any]:
    changed = dict(args)
    for name in args.keys() & names:
        changed[name] = [value] * len(args[name]) if isinstance(args[name], list) else value
    if "Rw" in args and "n" in names:
        changed |= _with({"Rw": args["Rw"]}, ["Rw"], math.ceil(value * 0.55))
    return changed


def _around(args: dict[str, Any], number: float, most_fish: int) -> Iterator[dict[str, Any]]:
    """``args`` with each argument in turn just below, at and just above ``number``."""
    whole = round(number)
    counts = [x for x in (whole - 1, whole, whole + 1) if 1 <= x <= most_fish]
    near = (number * 0.99, number, number * 1.01)
    for name in args:
        if name in _COUNTS:
            yield from (_with(args, [name], count) for count in counts)
        elif name in _RATES:
            yield from (_with(args, [name], rate) for rate in near if 1e-6 <= rate < 0.995)
        elif name == "delta" and 1e-6 <= number <= 1000:
            deltas = [*near, *(-x for x in near), *map(math.log, near)]
            yield from (args | {name: delta} for delta in deltas if abs(delta) < 8)
    for count in {*counts, *(x // 2 for x in counts if x > 1)}:  # a test may be on a sum
        yield _with(args, _COUNTS, count)
    for rows in (x for x in counts if x <= MOST_ROWS):  # or on the number of years or hatcheries
        yield {k: (x * rows)[:rows] if isinstance(x, list) else x for k, x in args.items()}


def hunting_cases(script: str, numbers: Collection[float]) -> list[Case]:
    """Calls of all the functions of ``script``, since an edited one may be reached from any."""
    tried = sorted({abs(x) for x in numbers if math.isfinite(x) and x}, reverse=True)[:MOST_NUMBERS]
    cases = fuzz_designs(RANDOM_DESIGNS, 0, [script])
    for function in (name for name, each in FUNCTIONS.items() if each.script == script):
        switches = (False, True) if function.endswith("main") else (function in SIMULATORS,)
        for simulate in switches:
            args = _ordinary(function, simulate)
            most_fish = MOST_SIMULATED_FISH if simulate else MOST_FISH
            varied = [each for number in tried for each in _around(args, number, most_fish)]
            if simulate:
                replicates = {round(x) + step for x in tried for step in (0, 1)}
                varied += [
                    _with(args, _REPLICATES, count)
                    for count in sorted(replicates)
                    if 2 <= count <= MOST_REPLICATES[script]
                ]
            cases += [Case(function, each, 1 if simulate else None) for each in varied]
    return list({case.r_call(): case for case in cases}.values())
