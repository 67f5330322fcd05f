"""The one case list. Stored runs, live runs and pytest all use it."""

from __future__ import annotations

from functools import cache
from math import inf
from typing import Any

from r_reference.cases.designs import fixed_designs
from r_reference.cases.functions import Case

HOGAN: dict[str, Any] = {"Sw": [131, 105], "Sh": [280, 271], "nw": [60, 102], "nh": [4, 125]}
ONE_YEAR: dict[str, Any] = {"Sw": 200, "Sh": 200, "n": 800, "alpha": 0.05, "delta": -0.25}
TWO_YEARS: dict[str, Any] = {**ONE_YEAR, "Sw": [200, 150], "Sh": [200, 300], "n": [800, 200]}
SAMPLE = {"x2": 10, "x1": [9, 6], "theta": 0.25, "lambda": [0.75, 0.25], "phi": [0.5, 0.9]}


def _varied(
    function: str, base: dict[str, Any], *changes: dict[str, Any], seed: int | None = None
) -> list[Case]:
    """Make a call for each of the ``changes`` to the arguments in ``base``."""
    return [Case(function, base | change, seed) for change in changes]


def _bad_values(name: str, good: Any) -> list[Any]:
    """List values that check.inputs should refuse in place of the ``good`` one."""
    if name == "alpha":
        return [0, 1, -0.1, "0.05", None, [0.05, 0.1]]
    if name == "delta":
        return ["a", None]
    if not isinstance(good, list):
        return [0, -5, 20.5, None, "a", inf, [20, 30]]
    first_year = good[0]
    bad_second_year = [[first_year, bad] for bad in (0, -5, 20.5, None, inf)]
    return [*bad_second_year, ["a", "b"], [True, True], first_year]


def _refusals() -> list[Case]:
    """List calls that reach every `stop` of the three check.inputs, directly and through main."""
    cases = []
    for script, base, switch in (
        ("rrs", ONE_YEAR, "MONTE"),
        ("rrs2", TWO_YEARS, "MONTE"),
        ("rrs2e", HOGAN, "BOOT"),
    ):
        faults: list[dict[str, Any]] = [{switch: 1}, {switch: "yes"}, {"NSIM": -1}]
        faults += [{switch: True, "NSIM": bad} for bad in (0, 10.5, None)]
        for name, good in base.items():
            faults += [{name: bad} for bad in _bad_values(name, good)]
        for function in ("main", "check_inputs"):
            cases += _varied(f"{script}.{function}", {**base, switch: False, "NSIM": 10}, *faults)
    return cases


def _as_sample_sizes(counts: dict[str, Any]) -> dict[str, Any]:
    """Turn the counts that rrs2e.R takes into the arguments of get.estimate in rrs2.R."""
    n = [wild + hatchery for wild, hatchery in zip(counts["nw"], counts["nh"], strict=True)]
    return {"Sw": counts["Sw"], "Sh": counts["Sh"], "n": n, "Rw": counts["nw"]}


def _rrs_edges() -> list[Case]:
    """List the defaults of the RRS scripts, and calls at the edges of what they can do."""
    extremes: list[dict[str, Any]] = [{"delta": delta} for delta in (0, 800, -800)]
    deltas = [*extremes, *({"delta": delta} for delta in (300, -400, inf, 1e-9))]
    # Fisher scoring ends at a negative RRS.
    negative_root = {"Sw": [200, 50], "Sh": [200, 400], "nw": [40, 1], "nh": [6, 15]}
    # No valid data are known to use up the 100 iterations. This negative count does.
    unsettled = {"Sw": [4, 92], "Sh": [5, 8], "nw": [2, -49], "nh": [4, 1]}
    even = {"Sw": [200, 200], "Sh": [200, 200]}
    data: list[dict[str, Any]] = [HOGAN, negative_root, unsettled]
    data += [
        {**even, "nw": nw, "nh": nh}
        for nw, nh in (
            ([444, 2], [356, 12]),
            ([444, 111], [356, 0]),
            ([444, 0], [356, 9]),
            ([444, 111], [0, 0]),
            ([64, 32], [64, 32]),
        )
    ]
    return [
        *_varied("rrs.main", {}, {}, {"n": 639}, {"delta": [-0.22, 0.18, 0]}, *deltas),
        *_varied("rrs.main", {}, {"Sw": 2000, "Sh": 2000}, {"Sw": 1e12, "Sh": 3e12, "n": 1e10}),
        *_varied("rrs.rrs", {}, {}, {"n": [100, 200, 400]}, {"n": 0}, {"n": -5}, {"alpha": 3}),
        *_varied(
            "rrs.get_estimate",
            {"Sw": 200, "Sh": 100, "n": 8},
            *({"Rw": x} for x in (0, 8, 9, [1, 7, 0])),
        ),
        Case("rrs.get_estimate", {"Sw": 20, "Sh": -1, "n": 5, "Rw": 2}),
        *_varied("rrs2.main", {}, {}, *deltas),
        *_varied(
            "rrs2.rrs2",
            TWO_YEARS,
            {"Sw": 200, "Sh": 100},
            {"alpha": [0.01, 0.05, 0.1]},
            {"n": [0, 0]},
            {"n": [-9, 1]},
        ),
        *_varied("rrs2.get_estimate", {}, *map(_as_sample_sizes, data)),
        *_varied("rrs2e.main", {}, {}, *data),
        *_varied("rrs2e.rrs2e", {}, *data),
        *_varied("rrs2e.get_estimate", {}, *data),
        *_varied(
            "rrs.main",
            {"MONTE": True},
            {},
            {"n": 8},
            {"n": 60, "delta": 0},
            {"NSIM": 1},
            *extremes,
            seed=1,
        ),
        *_varied("rrs.main", {"MONTE": True}, {"NSIM": 100000}, seed=-5),
        *_varied(
            "rrs.rrs2", {}, {}, {"n": 20.5}, {"NSIM": 10.5}, {"delta": None}, {"n": 0}, seed=2
        ),
        *_varied(
            "rrs2.main", {"MONTE": True}, {}, {"n": [800, 6]}, {"NSIM": 40000}, *extremes, seed=1
        ),
        *_varied(
            "rrs2.main",
            {"MONTE": True},
            {"Sw": [200] * 10, "Sh": [200] * 10, "n": [100] * 10},
            seed=1,
        ),
        *_varied("rrs2.monte", {"NSIM": 50, **TWO_YEARS}, {"n": [800, 20.5]}, {"Sh": 100}, seed=3),
        *_varied("rrs2e.main", {"BOOT": True}, {}, {"NSIM": 1}, *data, seed=1),
        *_varied("rrs2e.boot", {"NSIM": 50}, *data, seed=1),
    ]


def _phos_edges() -> list[Case]:
    """List the defaults of HATCHMARK2, and calls at the edges of what it can do."""
    single = {"Nhos": 100, "lambda": 0.75, "pcwt": 0.5}
    designs: list[dict[str, Any]] = [
        {},
        single,
        {**single, "pcwt": 0},
        {**single, "pcwt": 1},
        {**single, "Nhos": 8},
        {"Nhos": [100]},
        *(
            {"lambda": x}
            for x in (
                [0.5, 0.5],
                [0.5, 0.500001],
                [0.5, 0.5001],
                [1.2, 0.25],
                [0, 0.5],
                [None, 0.5],
            )
        ),
        *({"pcwt": x} for x in ([1, 1], [1, 0.5], [0, 0.5], [50, 90], [None, 0.5])),
        {"lambda": [0.5, 0.5], "pcwt": [0, 0]},
        {"lambda": [1, 1], "theta": 1},
        *({"Nnos": x} for x in (0, -20, 20.5)),
        *({"Nhos": x} for x in ([0, 0], [100, 0], [100.5, 100], [4, 4])),
        {"Nhos": [100.5, 100], "pcwt": [1, 1]},
        {"theta": 0},
        {"theta": 1},
    ]
    pooled: list[dict[str, Any]] = [
        {},
        {"Nhos": 0},
        {"Nnos": 0},
        {"Nhos": 2, "Nnos": 2},
        {"Nhos": 9.5},
        {"theta": 0},
        {"lambda": 0},
        {"lambda": 1.5},
        {"theta": 1, "lambda": 1},
        {"Nnos": None},
    ]
    return [
        *_varied("phos.mhatch.estimates2", {}, *designs),
        *_varied("phos.mhatch.estimates1", {}, {}, {"pcwt": [1, 0.5]}, {"Nsims": 1}, seed=1),
        *_varied("phos.mhatch.estimates1", {"Nsims": 300}, *designs, seed=2),
        *_varied(
            "phos.mhatch.estimates1", {"Nsims": 50, **single}, {"lambda": None}, seed=2**31 - 1
        ),
        *_varied("phos.estimates2", {}, *pooled, {"theta": [0.1, 0.2, 0.5]}),
        *_varied("phos.estimates1", {}, *pooled, seed=1),
        *_varied(
            "phos.get_nhoshat",
            SAMPLE,
            {},
            {"x1": [0, 0]},
            {"x1": [0, 0], "x2": 0},
            {"x2": 0},
            {"x2": None},
            {"x2": inf, "x1": [-inf, 6]},
            {"x1": [9, 0], "phi": [1, 0.5]},
            {"lambda": 0.5, "phi": 0.5},
            {"lambda": [0, 0.5]},
            {"theta": 0},
            {"x2": 4, "x1": [7, 4], "lambda": [0.25, 0.5], "phi": [0.5, 0.25]},
            # These settle on the 100th pass, and on the 101st, where R stops.
            {"x2": 13, "x1": [6, 4], "lambda": [0.25, 0.5], "phi": [0.25, 0.15]},
            {"x2": 1, "x1": [1, 8], "lambda": [0.25, 0.5], "phi": [0.45, 0.15]},
            {"x2": 17, "x1": [8, 5], "lambda": [0.5, 0.75], "phi": [0.25, 0.1]},
        ),
    ]


def _boundaries() -> list[Case]:
    """List simulations long or wide enough to cross each batch, block and cache of the port.

    tests/parity/test_port_agrees_with_r.py checks that they still do.
    """
    unlike = {"Sw": [131, 105, 393, 221, 190], "Sh": [280, 271, 94, 230, 162]}
    years = {**ONE_YEAR, **unlike, "n": [264, 227, 51, 644, 90_000]}
    data = {**unlike, "nw": [60, 102, 49, 448, 50_000], "nh": [40, 125, 12, 196, 30_000]}
    many = {"Sw": list(range(100, 240)), "Sh": [200] * 140, "n": [150] * 140}
    four: dict[str, Any] = {"Nhos": [400, 300, 200, 100], "lambda": [0.9, 0.75, 0.5, 0.25]}
    four["pcwt"] = [0.5, 0.6, 0.7, 0.9]
    return [
        *_varied("rrs.rrs2", {"NSIM": 70_000}, {}, {"n": 50}, seed=4),
        *_varied("rrs2.monte", {"NSIM": 14_000}, years, seed=4),
        *_varied("rrs2.main", {"MONTE": True, "NSIM": 600}, many, seed=4),
        *_varied("rrs2.main", {"MONTE": True, "NSIM": 34_000}, ONE_YEAR, seed=4),
        # R stops in a later batch than the first.
        *_varied("rrs2.main", {"MONTE": True, "NSIM": 60_000}, {"n": [800, 27]}, seed=1),
        *_varied("rrs2e.boot", {"NSIM": 14_000}, data, seed=4),
        *_varied("rrs2e.main", {"BOOT": True, "NSIM": 17_000}, HOGAN, seed=4),
        *_varied("phos.estimates1", {"Nsims": 70_000}, {}, {"Nhos": 9000}, seed=4),
        *_varied(
            "phos.mhatch.estimates1",
            {},
            four,
            {**four, "pcwt": [1, 1, 1, 1]},
            {**four, "Nhos": [9_000_000, 8_000_000, 7_000_000, 6_000_000]},
            {"Nsims": 34_000, "lambda": [0.5, 0.5]},
            {"Nsims": 600, "Nhos": [90] * 140, "lambda": [0.8, 0.5] * 70, "pcwt": [0.6, 0.9] * 70},
            seed=1,
        ),
    ]


@cache
def all_cases() -> tuple[Case, ...]:
    """List every case. Those with a seed are the seeded tier, and the others the analytic."""
    return (*_rrs_edges(), *_phos_edges(), *_refusals(), *_boundaries(), *fixed_designs())
