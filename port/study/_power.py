"""The power of an RRS study."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from port import limits
from port.rlang.vectors import Floats
from port.study import _exact, _inputs, _meanings
from port.study._inputs import POSITIVE_COUNT, RATIO, echo, takes_table
from port.study._model import Model
from port.study._result import Numbers, Result
from port.study._significance import Alternative, Method, PlannedTest, Statistic
from port.support.text import Table, percent, show, table


@dataclass(frozen=True, repr=False, kw_only=True)
class Plan(Result):
    """The inputs that every RRS planning result echoes, and

    Attributes
    ----------
    ceiling : float or None
        With ``family_cv``: the power that no number of progeny of these parents passes.
    exact_power : float or None
        Beside an asymptotic answer where few progeny of one origin are expected.
    cautious_power : float or None
        With ``family_cv``: the power of the same study if that CV is a fifth larger.
    """

    meanings = _meanings.PLAN

    Sw: Numbers
    Sh: Numbers
    alpha: float
    method: str
    alternative: str
    dispersion: float
    family_cv: Numbers | None = None
    test: str = "wald"
    ceiling: float | None = None
    exact_power: float | None = None
    cautious_power: float | None = None

    @property
    def _test_arguments(self) -> dict[str, Any]:
        """The arguments that describe the planned test, as `PlannedTest` and `power` take them."""
        return {field.name: getattr(self, field.name) for field in fields(PlannedTest)}

    @property
    def _if_one_sided(self) -> str:
        """The words that follow a stated power if the test is one-sided, and otherwise none."""
        return "" if self.alternative == "two-sided" else " in a one-sided test"

    def _caveat(self) -> str:
        """Give the sentence, if any, that follows a stated power to say how far to trust it."""
        if self.exact_power is not None:
            return f" That is by the formula: the exact power is {percent(self.exact_power)}."
        if self.cautious_power is not None:
            power = percent(self.cautious_power)
            return f" If the family CV is a fifth larger, the power is {power}."
        return ""

    def _tables_with(self, *rows: tuple[str, Any]) -> list[Table]:
        """Lay out a plan's one table: the inputs, then its own ``rows``, then the other powers."""
        one_sided = {"less": "one-sided (RRS < 1)", "greater": "one-sided (RRS > 1)"}
        sides = one_sided.get(self.alternative, "two-sided")
        inputs: list[tuple[str, Any]] = [
            ("Wild spawners (Sw)", self.Sw),
            ("Hatchery spawners (Sh)", self.Sh),
            ("Test", f"{self.test.capitalize()}, {sides}, alpha {self.alpha:g}"),
            ("Method", self.method),
        ]
        if self.dispersion != 1:
            inputs.append(("Family-size dispersion", self.dispersion))
        if self.family_cv is not None:
            pair = " (wild, hatchery)" if isinstance(self.family_cv, tuple) else ""
            inputs.append((f"Family CV{pair}", self.family_cv))
        other_powers = [
            ("Exact power", self.exact_power),
            ("Power if the CV is a fifth larger", self.cautious_power),
            ("Ceiling on power, with any n", self.ceiling),
        ]
        return [table([*inputs, *rows, *_with_values(other_powers)])]


def _with_values(rows: Iterable[tuple[str, Any]]) -> list[tuple[str, Any]]:
    """Keep the rows of a table whose value is not None."""
    return [(label, value) for label, value in rows if value is not None]


@dataclass(frozen=True, repr=False, kw_only=True)
class Power(Plan):
    """The result of `power`.

    Attributes
    ----------
    power : float
    se : float
        SE of log(RRS). Exact method: the standard deviation of the finite estimates.
    bias, relative_bias : float or None
        Exact method: the mean finite estimate less log(RRS), and that over log(RRS), as in R.
    type_i_error, p_infinite : float or None
        Exact method: the power at RRS = 1, and the probability of an infinite estimate.
    """

    n: Numbers
    rrs: float
    power: float
    se: float
    bias: float | None = None
    relative_bias: float | None = None
    type_i_error: float | None = None
    p_infinite: float | None = None

    def tables(self) -> list[Table]:
        rows = [
            ("Progeny per year (n)", self.n),
            ("True RRS", self.rrs),
            ("Power", self.power),
            ("SE of log RRS", self.se),
            ("Bias of log RRS", self.bias),
            ("True type I error", self.type_i_error),
            ("Chance of an infinite estimate", self.p_infinite),
        ]
        return self._tables_with(*_with_values(rows))

    def sentence(self) -> str:
        conclusion = {"less": "below", "greater": "above"}.get(self.alternative, "different from")
        return (
            f"If the true RRS is {show(self.rrs)}, the chance that this study finds RRS "
            f"{conclusion} 1 is {percent(self.power)}{self._if_one_sided}.{self._caveat()}"
        )


def checked_counts(**counts: Any) -> list[Floats]:
    """Check the counts of spawners and progeny, and return each with one value per year."""
    arguments = {name: (POSITIVE_COUNT, value) for name, value in counts.items()}
    return _inputs.aligned(limits.YEARS, repeat=True, **arguments)


def _exact_fields(
    test: PlannedTest, model: Model, delta: float
) -> tuple[dict[str, Any], list[str]]:
    """Give the fields of `Power` that come from the exact distribution, and the notes on them."""
    sample = _exact.distribution(model, delta)
    type_i_error = test.power(model, delta=0)
    found: dict[str, Any] = {"type_i_error": type_i_error, "p_infinite": sample.infinite}
    if sample.estimate.size == 0:
        found["se"] = math.inf
        return found, ["One progeny never gives a finite estimate, so there is no SE or bias."]
    mean = float(np.average(sample.estimate, weights=sample.probability))
    variance = np.average((sample.estimate - mean) ** 2, weights=sample.probability)
    found["se"] = math.sqrt(variance)
    found["bias"] = mean - delta
    if delta != 0:
        found["relative_bias"] = found["bias"] / delta
    notes = []
    if sample.infinite >= 0.001:
        notes.append(
            f"In {percent(sample.infinite)} of samples all progeny have one origin, so the "
            "estimate is infinite. SE and bias leave them out, and the Wald test does not reject."
        )
    return found, notes


@takes_table
def power(
    Sw: ArrayLike,
    Sh: ArrayLike,
    n: ArrayLike,
    rrs: float,
    alpha: float = 0.05,
    method: Method = "asymptotic",
    *,
    alternative: Alternative = "two-sided",
    dispersion: float = 1.0,
    family_cv: ArrayLike | None = None,
    test: Statistic = "wald",
) -> Power:
    """The chance that a study rejects RRS = 1.

    Parameters
    ----------
    Sw, Sh, n : int or array_like of int
        Wild spawners, hatchery spawners and sampled progeny in each brood year. A single number
        stands for every year.
    rrs : float
        The true relative reproductive success (not its logarithm).
    alpha : float
        Level of the test.
    method : {"asymptotic", "exact"}
        The scripts' formula, or a sum over every possible sample. In that sum, a sample with an
        infinite estimate counts as no rejection by the Wald test.
    alternative : {"two-sided", "less", "greater"}
        "less" tests only for RRS below 1.
    dispersion : float
        Variance-to-mean ratio of sampled progeny per parent, at this ``n``. It multiplies the
        variance of the estimate. Prefer ``family_cv``, which does not depend on ``n``.
    family_cv : float or (float, float), optional
        The CV of the parents' expected success; a pair is wild, then hatchery.
        `estimate_rrs_from_parents` measures it. It needs the asymptotic method.
    test : {"wald", "likelihood-ratio"}
        The scripts' test, or the one that `estimate_rrs` reports. They differ in exact power only.

    Returns
    -------
    Power

    References
    ----------
    Hinrichsen (2014), "RRS2", equations 6, 7, 15 and 16.

    Examples
    --------
    >>> round(power(200, 200, 800, 0.8).power, 6)
    0.880247
    >>> round(power(200, 200, 800, 0.8, method="exact").power, 6)
    0.885914
    """
    Sw, Sh, n = checked_counts(Sw=Sw, Sh=Sh, n=n)
    rrs = RATIO.one("rrs", rrs)
    planned = PlannedTest.checked(alpha, method, alternative, dispersion, family_cv, test)
    model, delta = Model(Sw, Sh, n), math.log(rrs)
    found = {"Sw": echo(Sw), "Sh": echo(Sh), "n": echo(n), "rrs": rrs, **vars(planned)}
    found["power"] = planned.power(model, delta)
    found |= planned.cautions(model, delta)
    if not planned.exact:
        se = planned.se(model, delta).item()
        return Power(**found, se=se, ceiling=planned.ceiling(model, delta))
    exact_fields, exact_notes = _exact_fields(planned, model, delta)
    found["notes"] = (*exact_notes, *found["notes"])
    return Power(**found, **exact_fields)
