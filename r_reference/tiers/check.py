"""One comparison's outcome, and how a value of the port is compared with one of R."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from r_reference.cases import digits

TIERS = {
    "interface": "Signatures, defaults and fields",
    "analytic": "Analytic results",
    "seeded": "Simulations, seed for seed",
    "sampler": "Binomial sampler",
    "statistical": "Simulations, statistically",
    "mathematics": "Independent mathematics",
    "fuzz": "Fresh random designs",
    "hunt": "Hunt in edited scripts",
    "cases": "Your own cases",
}
ANALYTIC_TOLERANCE = 1e-12
SEEDED_TOLERANCE = 1e-9

_WORDS = {"NA": math.nan, "TRUE": 1.0, "FALSE": 0.0}


class SideBySide(NamedTuple):
    """One field of a result, with R's value and the port's as text."""

    field: str
    r: str
    python: str


class Order(NamedTuple):
    """The names of a function's arguments or result fields, in the port's order and in R's."""

    ours: list[str]
    theirs: list[str]


@dataclass
class Check:
    """One comparison of the port with R. It has failed if it has any ``problems``."""

    tier: str
    function: str
    calls: tuple[str, ...] = ()  # that reproduce it, in R and in Python
    problems: list[str] = field(default_factory=list)
    errors: dict[str, float] = field(default_factory=dict)  # relative, by result field
    tolerances: dict[str, float] = field(default_factory=dict)  # by result field
    typed_outcome: str | None = None  # of typed values that cannot be settled exactly

    # The rest is only for the reports.
    name: str = ""  # of the user's own case
    values: list[SideBySide] = field(default_factory=list)
    r_stops: bool = False
    port_stops: bool = False
    unshared: list[str] = field(default_factory=list)  # the problems of a field on one side only
    field_order: Order | None = None
    moved: dict[str, list[str]] = field(default_factory=dict)  # "arguments" or "fields" reordered
    draws: int = 0  # that the sampler made
    intervals: dict[str, dict[str, float]] = field(default_factory=dict)  # of equivalence tests

    @property
    def outcome(self) -> str:
        """DIFFERENT if it has a problem, and otherwise SAME or any ``typed_outcome``.

        That is set where a user's expected values cannot be compared exactly, as with no seed.
        """
        if self.problems:
            return digits.DIFFERENT
        if self.typed_outcome is not None:
            return self.typed_outcome
        return digits.SAME

    def compare(self, name: str, ours: Any, theirs: str, tolerance: float) -> None:
        """Record the relative error of one field, and a problem if it is too large."""
        error = relative_error(ours, theirs)
        self.errors[name], self.tolerances[name] = error, tolerance
        if not error <= tolerance:
            shown = np.asarray(ours).tolist()
            self.problems.append(
                f"{name}: R gives {theirs}, the port gives {shown!r} (error {error:.2g})"
            )

    def add_unshared(self, problem: str) -> None:
        """Record that one side has a result field which the other lacks."""
        self.problems.append(problem)
        self.unshared.append(problem)

    def compare_fields(
        self, ours: Mapping[str, Any], theirs: Mapping[str, str], tolerance: float
    ) -> None:
        """Compare two results by field name."""
        for name in ours.keys() ^ theirs.keys():
            owner = "the port" if name in ours else "R"
            self.add_unshared(f"only {owner} has the field {name}")
        for name in ours:
            if name in theirs:
                self.compare(name, ours[name], theirs[name], tolerance)


def as_fields(result: Any) -> Mapping[str, Any]:
    """Give a result by field. A bare value has the one field "value", as in R's replies."""
    return result if isinstance(result, Mapping) else {"value": result}


def holds_numbers(text: str) -> bool:
    """Whether the R driver wrote numbers or logicals, and not NULL or a class such as <list>."""
    return text != "NULL" and not text.startswith("<")


def numbers(text: str) -> list[float]:
    """Read a vector as the R driver writes it. The port has one NaN for both NA and NaN."""
    return [_WORDS[word] if word in _WORDS else float(word) for word in text.split()]


def as_r_text(value: Any) -> str:
    """Write a value of the port as the R driver writes one."""
    if value is None:
        return "NULL"
    items = np.atleast_1d(value).tolist()
    words = (str(item).upper() if isinstance(item, bool) else f"{item:.17g}" for item in items)
    return " ".join(words).replace("nan", "NA").replace("inf", "Inf")


def relative_error(ours: Any, theirs: str) -> float:
    """Find the worst relative error of the port's value against R's.

    It is infinite where the two differ in kind or length, or in where they have NaN or Inf, and
    where only R has a zero.
    """
    if ours is None and theirs == "NULL":
        return 0.0
    if ours is None or not holds_numbers(theirs):
        return math.inf
    values, expected = np.atleast_1d(ours), np.array(numbers(theirs))
    ours_is_logical, theirs_is_logical = values.dtype == bool, theirs in ("TRUE", "FALSE")
    if values.shape != expected.shape or ours_is_logical != theirs_is_logical:
        return math.inf
    values = values.astype(float)
    same = (values == expected) | (np.isnan(values) & np.isnan(expected))
    with np.errstate(all="ignore"):
        errors = np.where(same, 0, np.abs(values - expected) / np.abs(expected))
    return float(np.where(np.isnan(errors), math.inf, errors).max())
