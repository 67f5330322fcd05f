"""Random calls of the twenty functions, for the fixed case list and for ``--fuzz``."""

from __future__ import annotations

import random
from collections.abc import Sequence
from typing import Any, TypeVar

from r_reference.cases.functions import FUNCTIONS, SIMULATORS, Case

T = TypeVar("T")

_FAULTS = (0, -3, 2.5, None)


class Designs:
    """Built on ``random.random`` and rounded, so that a seed means the same in every Python."""

    def __init__(self, seed: int | str, wide: bool = False) -> None:
        self.wide = wide  # from 1 spawner to a million fish, and at times many replicates
        self.uniform = random.Random(seed).random

    @staticmethod
    def arguments(function: str) -> list[str]:
        return _ARGUMENTS[function].split()

    def chance(self, probability: float) -> bool:
        return self.uniform() < probability

    def pick(self, options: Sequence[T]) -> T:
        return options[int(self.uniform() * len(options))]

    def count(self, low: int, high: int) -> int:
        """A whole number, more often a small one."""
        u = self.uniform()
        return low + int((high - low + 1) * u * u)

    def rate(self, low: float, high: float) -> float:
        return round(low + (high - low) * self.uniform(), 3)

    def _replicates(self) -> int:
        return self.count(2, 20_000 if self.wide and self.chance(0.03) else 400)

    def _rrs(self, years: int) -> dict[str, Any]:
        """Every argument of the RRS scripts, with data that roughly fit the design."""
        fewest, most = self.pick([(2, 40), (20, 800), (150, 900), (500, 20000)])
        spawners = (20, 500)
        if self.wide:
            spawners = self.pick([(1, 3), (1, 25), (1, 500), (1000, 10**9)])
            fewest, most = self.pick([(1, 5), (fewest, most), (fewest, most), (10**4, 10**6)])
        Sw, Sh = ([self.count(*spawners) for _ in range(years)] for _ in "wh")
        n = [self.count(fewest, most) for _ in range(years)]
        theta = self.rate(0.3, 2)
        shares = (w / (w + h * theta * self.rate(0.7, 1.4)) for w, h in zip(Sw, Sh, strict=True))
        nw = [round(size * share) for size, share in zip(n, shares, strict=True)]
        nh = [size - wild for size, wild in zip(n, nw, strict=True)]
        return {
            **{"Sw": Sw, "Sh": Sh, "n": n, "Rw": nw, "nw": nw, "nh": nh},
            "alpha": self.pick([0.05, 0.05, 0.1, 0.01, 0.001]),
            "delta": self.rate(-1, 1),
            "NSIM": self._replicates(),
        }

    def _phos(self, hatcheries: int) -> dict[str, Any]:
        """Every argument of HATCHMARK2, reaching equal marking rates and full tagging too."""
        each = range(hatcheries)
        scale, lowest = self.pick([(30, 0.1), (400, 0.1), (400, 0.5), (5000, 0.4)])
        if self.wide:
            scale = self.pick([3, scale, 10**6])
        Nhos = [self.count(scale // 10, scale) for _ in each]
        theta = self.rate(0.05, 0.95)
        marked = [1 if self.chance(0.1) else self.rate(0.1, 0.95) for _ in each]
        marked = marked[:1] * hatcheries if self.chance(0.2) else marked
        tagged = [1 if self.chance(0.1) else self.rate(lowest, 0.95) for _ in each]
        tagged = [1] * hatcheries if self.chance(0.15) else tagged
        seen = [H * theta * rate for H, rate in zip(Nhos, marked, strict=True)]
        pairs = list(zip(seen, tagged, strict=True))
        return {
            **{"Nhos": Nhos, "theta": theta, "lambda": marked, "pcwt": tagged, "phi": tagged},
            "Nnos": self.count(1, scale),
            "Nsims": self._replicates(),
            "x1": [round(fish * rate * self.rate(0.4, 1.6)) for fish, rate in pairs],
            "x2": round(sum(fish * (1 - rate) for fish, rate in pairs) * self.rate(0.4, 1.8)),
        }

    def case(self, function: str, simulate: bool) -> Case:
        """A call of ``function``. A main function simulates if ``simulate`` says so."""
        script = FUNCTIONS[function].script
        single = script == "rrs" or function.startswith("phos.estimates")
        size = 1 if single else self.pick([1, 2, 2, 3, 4, 6, 12])
        pool = self._phos(size) if script == "hatchmark2" else self._rrs(size)
        pool |= {"MONTE": simulate, "BOOT": simulate}
        args = {name: pool[name] for name in self.arguments(function)}
        if function.endswith(("main", "check_inputs")) and self.chance(0.15):
            name = self.pick([name for name in args if name not in ("MONTE", "BOOT", "delta")])
            fault = self.pick(_FAULTS)
            args[name] = [*args[name][1:], fault] if isinstance(args[name], list) else fault
        args = {k: x[0] if isinstance(x, list) and len(x) == 1 else x for k, x in args.items()}
        seed = int((2 * self.uniform() - 1) * 2_000_000_000)
        return Case(function, args, seed if Case(function, args).simulates else None)


_POWER, _DATA = "Sw Sh n alpha delta", "Sw Sh nw nh"
_ARGUMENTS = {
    **dict.fromkeys(
        ("rrs.main", "rrs.check_inputs", "rrs2.main", "rrs2.check_inputs"), f"{_POWER} MONTE NSIM"
    ),
    **dict.fromkeys(("rrs.rrs", "rrs2.rrs2"), _POWER),
    **dict.fromkeys(("rrs.get_estimate", "rrs2.get_estimate"), "Sw Sh n Rw"),
    **dict.fromkeys(("rrs.rrs2", "rrs2.monte"), f"NSIM {_POWER}"),
    **dict.fromkeys(("rrs2e.main", "rrs2e.check_inputs"), f"{_DATA} BOOT NSIM"),
    **dict.fromkeys(("rrs2e.rrs2e", "rrs2e.get_estimate"), _DATA),
    "rrs2e.boot": f"NSIM {_DATA}",
    "phos.mhatch.estimates1": "Nsims Nnos Nhos theta lambda pcwt",
    "phos.mhatch.estimates2": "Nnos Nhos theta lambda pcwt",
    "phos.get_nhoshat": "x2 x1 theta lambda phi",
    "phos.estimates1": "Nsims Nnos Nhos theta lambda",
    "phos.estimates2": "Nnos Nhos theta lambda",
}


def fixed_designs() -> list[Case]:
    """The random part of the case list."""
    cases = []
    for function in FUNCTIONS:
        designs = Designs(function)
        if function not in SIMULATORS:
            cases += [designs.case(function, False) for _ in range(30)]
        if function in SIMULATORS or function.endswith("main"):
            cases += [designs.case(function, True) for _ in range(20)]
        wide = Designs(f"wide {function}", wide=True)
        cases += [wide.case(function, wide.chance(0.5)) for _ in range(10)]
    return cases


def fuzz_designs(count: int, seed: int, scripts: Sequence[str]) -> list[Case]:
    """Fresh calls that go round the functions of ``scripts``."""
    usual, wide = Designs(f"fuzz {seed}"), Designs(f"wide fuzz {seed}", wide=True)
    functions = [name for name, function in FUNCTIONS.items() if function.script in scripts]
    cases = []
    for index in range(count):
        designs = wide if usual.chance(0.4) else usual
        cases.append(designs.case(functions[index % len(functions)], designs.chance(0.5)))
    return cases
