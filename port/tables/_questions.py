"""The questions that commands and batches can ask, and what their arguments mean."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from port import _names, phos, rrs, rrs2, rrs2e, study
from port.errors import InputError
from port.rlang.named_list import NamedList
from port.tables._header import Shape
from port.tables._records import HATCHERIES, PARENTS, PLANNED_YEARS, RECOVERIES, YEARS


class Parameter(NamedTuple):
    """How an argument is typed, and its help.

    Kinds: "amount" (0 or more), "fraction" (0 to 1, or a percentage), "number", "log" (a number or
    ``log(x)``), "seed", "flag" and "text". Data files also use "count", a whole amount.
    """

    kind: str
    help: str


PARAMETERS = {
    "Sw": Parameter("amount", "Wild-origin spawners."),
    "Sh": Parameter("amount", "Hatchery-origin spawners."),
    "n": Parameter("amount", "Progeny sampled from a brood year."),
    "nw": Parameter("amount", "Sampled progeny of the wild spawners."),
    "nh": Parameter("amount", "Sampled progeny of the hatchery spawners."),
    "rrs": Parameter("number", "True relative reproductive success, such as 0.8."),
    "delta": Parameter("log", "True log(RRS), such as -0.22 or 'log(0.8)'."),
    "power": Parameter("fraction", "Target power."),
    "alpha": Parameter("fraction", "Level of the test."),
    "level": Parameter("fraction", "Confidence level."),
    "method": Parameter("text", "asymptotic or exact."),
    "alternative": Parameter("text", "two-sided, less (RRS < 1) or greater."),
    "dispersion": Parameter("number", "Variance-to-mean ratio of family size."),
    "Nnos": Parameter("amount", "Natural-origin spawners."),
    "Nhos": Parameter("amount", "Hatchery-origin spawners."),
    "theta": Parameter("fraction", "Fraction of spawners sampled."),
    "lambda_": Parameter("fraction", "Fraction of hatchery fish visibly marked."),
    "pcwt": Parameter("fraction", "Fraction of marked fish with a coded-wire tag."),
    "target_cv": Parameter("fraction", "Target CV of pHOS, such as 0.15 or 15%."),
    "solve_for": Parameter("text", "theta, lambda or pcwt."),
    "x1": Parameter("amount", "Carcasses with a mark and a tag."),
    "x2": Parameter("amount", "Carcasses with a mark but no tag."),
    "Eu": Parameter("amount", "Carcasses with no mark."),
    "MONTE": Parameter("flag", "Simulate instead of using the formulas."),
    "BOOT": Parameter("flag", "Bootstrap instead of using the formulas."),
    "NSIM": Parameter("amount", "Replicates, if simulating."),
    "Nsims": Parameter("amount", "Simulate this many replicates."),
    "nsim": Parameter("amount", "Also simulate or bootstrap this many replicates."),
    "seed": Parameter("seed", "Seed of R's random stream. If not given, one is picked and shown."),
}


def _phos(
    MONTE: bool = False, Nsims: int | None = None, rng: Any = None, **design: Any
) -> NamedList:
    """The script has no main function; this picks between its two as the others' mains do."""
    if Nsims is not None:
        return phos.mhatch.estimates1(Nsims, **design, rng=rng)
    return phos.mhatch.estimates1(**design, rng=rng) if MONTE else phos.mhatch.estimates2(**design)


@dataclass(frozen=True)
class Question:
    """A function, which of its arguments take a list, and the tables that can supply those."""

    name: str
    function: Callable[..., Any]
    lists: tuple[str, ...] = ()
    shapes: tuple[Shape, ...] = ()

    @property
    def in_study(self) -> bool:
        """Whether `port.study` answers it, rather than one of R's functions."""
        return self.function.__name__ in study.__all__

    @cached_property
    def defaults(self) -> dict[str, Any]:
        """The arguments in order. ``seed`` stands for ``rng``."""
        functions = (phos.mhatch.estimates2,) * (self.function is _phos) + (self.function,)
        found = {
            n: p.default for f in functions for n, p in inspect.signature(f).parameters.items()
        }
        known = {name: default for name, default in found.items() if name in PARAMETERS}
        return known | ({"seed": None} if "rng" in found else {})

    @cached_property
    def required(self) -> list[str]:
        """The arguments that have no default."""
        return [n for n, default in self.defaults.items() if default is inspect.Parameter.empty]

    def argument(self, text: str) -> str:
        """The argument that a user's spelling means."""
        for name in self.defaults:
            if _names.key(name) == _names.key(text):
                return name
        names = ", ".join(name.rstrip("_") for name in self.defaults)
        raise InputError(f"{self.name} has no argument {text!r}; it has {names}")

    def missing(self, given: Mapping[str, Any]) -> list[str]:
        """The required arguments that ``given`` lacks."""
        return [name for name in self.required if name not in given]


def simulates(arguments: Mapping[str, Any]) -> bool:
    """Whether a call with these arguments draws random numbers."""
    return any(bool(arguments.get(name)) for name in ("MONTE", "BOOT", "Nsims", "nsim"))


_DESIGN, _SURVEY = ("Sw", "Sh", "n"), ("Nhos", "lambda_", "pcwt")
QUESTIONS = {
    question.name: question
    for question in (
        Question("estimate", study.estimate_rrs, YEARS.required, (YEARS, PARENTS)),
        Question("power", study.power, _DESIGN, (PLANNED_YEARS,)),
        Question("sample-size", study.sample_size, _DESIGN, (PLANNED_YEARS._replace(optional=()),)),
        Question("years", study.years_needed),
        Question("detectable", study.detectable_rrs, _DESIGN, (PLANNED_YEARS,)),
        Question("phos-precision", study.phos_precision, _SURVEY, (HATCHERIES,)),
        Question("phos-design", study.phos_design, _SURVEY, (HATCHERIES,)),
        Question("phos-estimate", study.estimate_phos, ("x1", "lambda_", "pcwt"), (RECOVERIES,)),
        Question("rrs", rrs.main, ("delta",)),
        Question("rrs2", rrs2.main, _DESIGN, (PLANNED_YEARS,)),
        Question("rrs2e", rrs2e.main, YEARS.required, (YEARS, PARENTS)),
        Question("phos", _phos, _SURVEY, (HATCHERIES,)),
    )
}


def find_question(wanted: str | Callable[..., Any]) -> Question:
    """A question by its command, its function, or the name of that function in `port.study`."""
    for question in QUESTIONS.values():
        spellings = (
            [question.name, question.function.__name__] if question.in_study else [question.name]
        )
        if wanted is question.function or _names.key(str(wanted)) in map(_names.key, spellings):
            return question
    raise InputError(f"question must be one of {', '.join(QUESTIONS)}, but is {wanted!r}")
