"""Random calls of the twenty functions, for the fixed case list and for ``--fuzz``."""

from __future__ import annotations

import random
from collections.abc import Sequence
from typing import Any, TypeVar

from r_reference.cases.functions import FUNCTIONS, SIMULATORS, Case, can_simulate

T = TypeVar("T")

_FAULTS = (0, -3, 2.5, None)  # values that check.inputs should refuse


class Designs:
    """A seeded source of random arguments.

    It is built on ``random.random`` and rounds, so that a seed means the same in every Python.
    The golden files depend on the order of its draws.
    """

    def __init__(self, seed: int | str, wide: bool = False) -> None:
        self.wide = wide  # from 1 spawner to a million fish, and at times many replicates
        self.uniform = random.Random(seed).random

    def chance(self, probability: float) -> bool:
        return self.uniform() < probability

    def pick(self, options: Sequence[T]) -> T:
        return options[int(self.uniform() * len(options))]

    def count(self, low: int, high: int) -> int:
        """Draw a whole number, more often a small one."""
        u = self.uniform()
        return low + int((high - low + 1) * u * u)

    def counts(self, size: int, low: int, high: int) -> list[int]:
        return [self.count(low, high) for _ in range(size)]

    def rate(self, low: float, high: float) -> float:
        """Draw a number with three decimals."""
        return round(low + (high - low) * self.uniform(), 3)

    def progeny(
        self, Sw: list[int], Sh: list[int], n: list[int], rrs: float, noise: tuple[float, float]
    ) -> tuple[list[int], list[int]]:
        """Split each year's sample into wild and hatchery progeny, roughly as ``rrs`` implies.

        Each year's RRS is multiplied by a factor from the range ``noise``.
        """
        nw, nh = [], []
        for wild, hatchery, size in zip(Sw, Sh, n, strict=True):
            wild_share = wild / (wild + hatchery * rrs * self.rate(*noise))
            nw.append(round(size * wild_share))
            nh.append(size - nw[-1])
        return nw, nh

    def _replicates(self) -> int:
        most = 20_000 if self.wide and self.chance(0.03) else 400
        return self.count(2, most)

    def _rrs(self, years: int) -> dict[str, Any]:
        """Draw every argument of the RRS scripts, with data that roughly fit the design."""
        sample_sizes = self.pick([(2, 40), (20, 800), (150, 900), (500, 20000)])
        spawners = (20, 500)
        if self.wide:
            spawners = self.pick([(1, 3), (1, 25), (1, 500), (1000, 10**9)])
            sample_sizes = self.pick([(1, 5), sample_sizes, sample_sizes, (10**4, 10**6)])
        Sw = self.counts(years, *spawners)
        Sh = self.counts(years, *spawners)
        n = self.counts(years, *sample_sizes)
        nw, nh = self.progeny(Sw, Sh, n, rrs=self.rate(0.3, 2), noise=(0.7, 1.4))
        return {
            "Sw": Sw,
            "Sh": Sh,
            "n": n,
            "Rw": nw,  # what some functions call nw
            "nw": nw,
            "nh": nh,
            "alpha": self.pick([0.05, 0.05, 0.1, 0.01, 0.001]),
            "delta": self.rate(-1, 1),
            "NSIM": self._replicates(),
        }

    def _fractions(self, size: int, lowest: float) -> list[float]:
        """Draw fractions of fish that are marked or tagged. One in ten is exactly 1."""
        return [1 if self.chance(0.1) else self.rate(lowest, 0.95) for _ in range(size)]

    def _phos(self, hatcheries: int) -> dict[str, Any]:
        """Draw every argument of HATCHMARK2, at times with equal marking rates or full tagging."""
        scale, lowest_tagged = self.pick([(30, 0.1), (400, 0.1), (400, 0.5), (5000, 0.4)])
        if self.wide:
            scale = self.pick([3, scale, 10**6])
        Nhos = self.counts(hatcheries, scale // 10, scale)
        theta = self.rate(0.05, 0.95)
        marked = self._fractions(hatcheries, lowest=0.1)
        if self.chance(0.2):
            marked = [marked[0]] * hatcheries
        tagged = self._fractions(hatcheries, lowest_tagged)
        if self.chance(0.15):
            tagged = [1] * hatcheries
        with_tag, without_tag = expected_recoveries(Nhos, theta, marked, tagged)
        return {
            "Nhos": Nhos,
            "theta": theta,
            "lambda": marked,
            "pcwt": tagged,
            "phi": tagged,  # what some functions call pcwt
            "Nnos": self.count(1, scale),
            "Nsims": self._replicates(),
            "x1": [round(fish * self.rate(0.4, 1.6)) for fish in with_tag],
            "x2": round(without_tag * self.rate(0.4, 1.8)),
        }

    def _plant_fault(self, args: dict[str, Any]) -> None:
        """Put a bad value in one argument. In a vector, it is the last element."""
        name = self.pick([name for name in args if name not in ("MONTE", "BOOT", "delta")])
        fault = self.pick(_FAULTS)
        args[name] = [*args[name][1:], fault] if isinstance(args[name], list) else fault

    def case(self, function: str, simulate: bool) -> Case:
        """Draw a call of ``function``. A main function simulates if ``simulate`` says so."""
        size = 1 if takes_one_group(function) else self.pick([1, 2, 2, 3, 4, 6, 12])
        pool = self._phos(size) if FUNCTIONS[function].script == "hatchmark2" else self._rrs(size)
        pool |= {"MONTE": simulate, "BOOT": simulate}
        args = {name: pool[name] for name in arguments_of(function)}
        checks_its_inputs = function.endswith(("main", "check_inputs"))
        if checks_its_inputs and self.chance(0.15):
            self._plant_fault(args)
        for name, value in args.items():
            if isinstance(value, list) and len(value) == 1:
                args[name] = value[0]
        seed = int((2 * self.uniform() - 1) * 2_000_000_000)
        return Case(function, args, seed if Case(function, args).simulates else None)


def expected_recoveries(
    Nhos: Sequence[int], theta: float, marked: Sequence[float], tagged: Sequence[float]
) -> tuple[list[float], float]:
    """Work out the marked fish that a survey should find: tagged by hatchery, and untagged."""
    with_tag, without_tag = [], []
    for escapement, marked_share, tagged_share in zip(Nhos, marked, tagged, strict=True):
        seen = escapement * theta * marked_share
        with_tag.append(seen * tagged_share)
        without_tag.append(seen * (1 - tagged_share))
    return with_tag, sum(without_tag)


def takes_one_group(function: str) -> bool:
    """Whether the function is for a single brood year or a single hatchery."""
    return FUNCTIONS[function].script == "rrs" or function.startswith("phos.estimates")


def arguments_of(function: str) -> list[str]:
    """List the function's arguments, under R's names."""
    return _ARGUMENTS[function].split()


_ARGUMENTS = {
    "rrs.main": "Sw Sh n alpha delta MONTE NSIM",
    "rrs.check_inputs": "Sw Sh n alpha delta MONTE NSIM",
    "rrs.rrs": "Sw Sh n alpha delta",
    "rrs.get_estimate": "Sw Sh n Rw",
    "rrs.rrs2": "NSIM Sw Sh n alpha delta",
    "rrs2.main": "Sw Sh n alpha delta MONTE NSIM",
    "rrs2.check_inputs": "Sw Sh n alpha delta MONTE NSIM",
    "rrs2.rrs2": "Sw Sh n alpha delta",
    "rrs2.get_estimate": "Sw Sh n Rw",
    "rrs2.monte": "NSIM Sw Sh n alpha delta",
    "rrs2e.main": "Sw Sh nw nh BOOT NSIM",
    "rrs2e.check_inputs": "Sw Sh nw nh BOOT NSIM",
    "rrs2e.rrs2e": "Sw Sh nw nh",
    "rrs2e.get_estimate": "Sw Sh nw nh",
    "rrs2e.boot": "NSIM Sw Sh nw nh",
    "phos.mhatch.estimates1": "Nsims Nnos Nhos theta lambda pcwt",
    "phos.mhatch.estimates2": "Nnos Nhos theta lambda pcwt",
    "phos.get_nhoshat": "x2 x1 theta lambda phi",
    "phos.estimates1": "Nsims Nnos Nhos theta lambda",
    "phos.estimates2": "Nnos Nhos theta lambda",
}


def fixed_designs() -> list[Case]:
    """Draw the random part of the case list, which is the same every time."""
    cases = []
    for function in FUNCTIONS:
        designs = Designs(seed=function)
        if function not in SIMULATORS:
            cases += [designs.case(function, simulate=False) for _ in range(30)]
        if can_simulate(function):
            cases += [designs.case(function, simulate=True) for _ in range(20)]
        wide = Designs(f"wide {function}", wide=True)
        cases += [wide.case(function, simulate=wide.chance(0.5)) for _ in range(10)]
    return cases


def fuzz_designs(count: int, seed: int, scripts: Sequence[str]) -> list[Case]:
    """Draw fresh calls, of each function of ``scripts`` in turn."""
    usual, wide = Designs(f"fuzz {seed}"), Designs(f"wide fuzz {seed}", wide=True)
    functions = [name for name, function in FUNCTIONS.items() if function.script in scripts]
    cases = []
    for index in range(count):
        designs = wide if usual.chance(0.4) else usual
        cases.append(designs.case(functions[index % len(functions)], designs.chance(0.5)))
    return cases
