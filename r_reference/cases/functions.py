"""The twenty functions under their names in R and in Python, and calls of them."""

from __future__ import annotations

import inspect
import json
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, NamedTuple

import port


class Function(NamedTuple):
    """Where a function of the port is in R."""

    script: str
    r_name: str


FUNCTIONS = {
    "rrs.main": Function("rrs", "rrs.main"),
    "rrs.check_inputs": Function("rrs", "check.inputs"),
    "rrs.rrs": Function("rrs", "rrs"),
    "rrs.get_estimate": Function("rrs", "get.estimate"),
    "rrs.rrs2": Function("rrs", "rrs2"),
    "rrs2.main": Function("rrs2", "rrs2.main"),
    "rrs2.check_inputs": Function("rrs2", "check.inputs"),
    "rrs2.rrs2": Function("rrs2", "rrs2"),
    "rrs2.get_estimate": Function("rrs2", "get.estimate"),
    "rrs2.monte": Function("rrs2", "rrs2.monte"),
    "rrs2e.main": Function("rrs2e", "rrs2e.main"),
    "rrs2e.check_inputs": Function("rrs2e", "check.inputs"),
    "rrs2e.rrs2e": Function("rrs2e", "rrs2e"),
    "rrs2e.get_estimate": Function("rrs2e", "get.estimate"),
    "rrs2e.boot": Function("rrs2e", "rrs2e.boot"),
    "phos.mhatch.estimates1": Function("hatchmark2", "phos.mhatch.estimates1"),
    "phos.mhatch.estimates2": Function("hatchmark2", "phos.mhatch.estimates2"),
    "phos.get_nhoshat": Function("hatchmark2", "get.nhoshat"),
    "phos.estimates1": Function("hatchmark2", "phos.estimates1"),
    "phos.estimates2": Function("hatchmark2", "phos.estimates2"),
}
PYTHON_NAMES = {(each.script, each.r_name): name for name, each in FUNCTIONS.items()}
SCRIPTS = tuple(dict.fromkeys(function.script for function in FUNCTIONS.values()))
SIMULATORS = ("rrs.rrs2", "rrs2.monte", "rrs2e.boot", "phos.mhatch.estimates1", "phos.estimates1")
_R_NAMES = [function.r_name for function in FUNCTIONS.values()]
# The functions whose R name belongs to one script only, by that name.
BY_UNIQUE_R_NAME = {
    function.r_name: name
    for name, function in FUNCTIONS.items()
    if _R_NAMES.count(function.r_name) == 1
}


def in_python(name: str) -> Callable[..., Any]:
    """Return the port's function of this name, such as "rrs.main"."""
    return attrgetter(name)(port)


def is_main(function: str) -> bool:
    """Whether it is a script's main function, which simulates only if MONTE or BOOT says so."""
    return function.endswith(".main")


def can_simulate(function: str) -> bool:
    return function in SIMULATORS or is_main(function)


def _python_name(argument: str) -> str:
    return "lambda_" if argument == "lambda" else argument


def _r_literal(value: Any) -> str:
    """Write an argument's value as R code."""
    if isinstance(value, list):
        return f"c({', '.join(map(_r_literal, value))})"
    if isinstance(value, float) and not math.isfinite(value):
        return repr(value).replace("inf", "Inf").replace("nan", "NaN")
    if isinstance(value, bool):
        return str(value).upper()
    return "NA_real_" if value is None else json.dumps(value)


def _python_literal(value: Any) -> str:
    """Write an argument's value as Python code."""
    if isinstance(value, list):
        return f"[{', '.join(map(_python_literal, value))}]"
    if isinstance(value, float) and not math.isfinite(value):
        return f'float("{value}")'
    return repr(value)


STATE_WORDS = 624  # in the state of R's Mersenne Twister
LONG_CONDITION = "the condition has length > 1"  # an error since R 4.2, and a warning before


@dataclass(frozen=True)
class Case:
    """A call by argument name, with R's names. None is NA."""

    function: str
    args: dict[str, Any] = field(default_factory=dict)
    seed: int | None = None
    name: str = field(default="", compare=False)
    state: tuple[int, ...] | None = None  # in place of a seed: the stream's position and 624 words
    seed_given: bool = field(default=True, compare=False)
    reply: Any = None  # R's result, if it was recorded
    expected: dict[str, list[str]] = field(default_factory=dict)  # by field, as typed

    @property
    def parameters(self) -> dict[str, inspect.Parameter]:
        """The function's arguments, under R's names."""
        parameters = inspect.signature(in_python(self.function)).parameters
        return {name.rstrip("_"): p for name, p in parameters.items() if name != "rng"}

    @property
    def script(self) -> str:
        return FUNCTIONS[self.function].script

    @property
    def missing_arguments(self) -> list[str]:
        """The arguments that have no default, and that this call does not give."""
        return [
            name
            for name, parameter in self.parameters.items()
            if parameter.default is parameter.empty and name not in self.args
        ]

    @property
    def simulates(self) -> bool:
        if is_main(self.function):
            return True in (self.args.get("MONTE"), self.args.get("BOOT"))
        return self.function in SIMULATORS

    @property
    def is_unseeded(self) -> bool:
        """Whether it is a simulation for which the user gave no seed."""
        return self.simulates and not self.seed_given

    @property
    def replicates(self) -> float:
        """How many replicates it asks for, if it simulates. It is 0 if that is not a number."""
        default = 10_000 if self.script == "hatchmark2" else 1000
        count = self.args.get("NSIM", self.args.get("Nsims", default))
        return count if isinstance(count, int | float) else 0

    @property
    def python_args(self) -> dict[str, Any]:
        return {_python_name(name): value for name, value in self.args.items()}

    def request(self, **extra: Any) -> dict[str, Any]:
        """Make the fields of a request to R. Those of the harness's own start with a dot."""
        own = {"script": self.script, "name": FUNCTIONS[self.function].r_name, **extra}
        if self.state:
            own |= {"seed": 0, "state": self.state}  # R needs some seed, which the state replaces
        elif self.seed is not None:
            own["seed"] = self.seed
        return {f".{name}": value for name, value in own.items()} | self.args

    def r_call(self) -> str:
        """Write the call, ready to paste into R once the script is sourced."""
        args = ", ".join(f"{name}={_r_literal(value)}" for name, value in self.args.items())
        seed = "" if self.seed is None else f"set.seed({self.seed}); "
        return f"{seed}{FUNCTIONS[self.function].r_name}({args}){self._remark}"

    def python_call(self) -> str:
        """Write the call, ready to paste after ``import port``."""
        args = ", ".join(f"{name}={_python_literal(x)}" for name, x in self.python_args.items())
        seed = "" if self.seed is None else f"port.set_seed({self.seed}); "
        return f"{seed}port.{self.function}({args}){self._remark}"

    @property
    def _remark(self) -> str:
        return "  # from the recorded state of the stream" if self.state else ""
