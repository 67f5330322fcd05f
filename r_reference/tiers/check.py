"""One comparison's outcome, and how a value of the port is compared with one of R."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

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


@dataclass
class Check:
    """``errors`` and ``tolerances`` are by field. ``calls`` reproduce it in R and in Python."""

    tier: str
    function: str
    calls: tuple[str, ...] = ()
    problems: list[str] = field(default_factory=list)
    errors: dict[str, float] = field(default_factory=dict)
    tolerances: dict[str, float] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)

    def compare(self, name: str, ours: Any, theirs: str, tolerance: float) -> None:
        """Record the relative error of one field, and a problem if it is too large."""
        error = relative_error(ours, theirs)
        self.errors[name], self.tolerances[name] = error, tolerance
        if not error <= tolerance:
            shown = np.asarray(ours).tolist()
            self.problems.append(
                f"{name}: R gives {theirs}, the port gives {shown!r} (error {error:.2g})"
            )

    def unshared(self, problem: str) -> None:
        """Record that one side has a result field which the other lacks."""
        self.problems.append(problem)
        self.details.setdefault("unshared", []).append(problem)

    def compare_fields(
        self, ours: Mapping[str, Any], theirs: Mapping[str, str], tolerance: float
    ) -> None:
        """Compare two results by field name."""
        for name in ours.keys() ^ theirs.keys():
            self.unshared(f"only {'the port' if name in ours else 'R'} has the field {name}")
        for name in filter(theirs.__contains__, ours):
            self.compare(name, ours[name], theirs[name], tolerance)


def numbers(text: str) -> list[float]:
    """A vector as the R driver writes it. The port has one NaN for both NA and NaN."""
    return [_WORDS[word] if word in _WORDS else float(word) for word in text.split()]


def as_r_text(value: Any) -> str:
    """A value of the port, written as the R driver writes one."""
    if value is None:
        return "NULL"
    items = np.atleast_1d(value).tolist()
    words = (str(x).upper() if isinstance(x, bool) else f"{x:.17g}" for x in items)
    return " ".join(words).replace("nan", "NA").replace("inf", "Inf")


def relative_error(ours: Any, theirs: str) -> float:
    """The worst relative error. It is infinite where kinds, lengths, NaN, Inf or zeros differ."""
    if ours is None or theirs == "NULL" or theirs.startswith("<"):
        return 0.0 if ours is None and theirs == "NULL" else math.inf
    values, expected = np.atleast_1d(ours), np.array(numbers(theirs))
    if values.shape != expected.shape or (values.dtype == bool) != (theirs in ("TRUE", "FALSE")):
        return math.inf
    values = values.astype(float)
    same = (values == expected) | (np.isnan(values) & np.isnan(expected))
    with np.errstate(all="ignore"):
        errors = np.where(same, 0, np.abs(values - expected) / np.abs(expected))
    return float(np.where(np.isnan(errors), math.inf, errors).max())
