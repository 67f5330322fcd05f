"""The power of an RRS study."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from port import limits
from port.errors import InputError
from port.rlang.vectors import Floats
from port.study import _exact, _inputs
from port.study._inputs import POSITIVE_COUNT, PROBABILITY, RATIO, echo, takes_table
from port.study._model import Model
from port.study._result import Numbers, Result
from port.support.text import percent, show, table

Method = Literal["asymptotic", "exact"]
Alternative = Literal["two-sided", "less", "greater"]

SIDES = {"two-sided": (-1, 1), "less": (-1,), "greater": (1,)}


def normal_power(shift: Floats, alpha: Floats | float, alternative: str) -> Floats:
    """Power when the test statistic is normal with mean ``shift``: RRS2 equation 16."""
    sides = SIDES[alternative]
    return np.minimum(sum(ndtr(side * shift + ndtri(alpha / len(sides))) for side in sides), 1)


@dataclass(frozen=True)
class WaldTest:
    """The scripts' test of RRS = 1, and the way its power is worked out."""

    alpha: float
    method: str
    alternative: str
    dispersion: float

    @classmethod
    def checked(cls, alpha: Any, method: Any, alternative: Any, dispersion: Any) -> WaldTest:
        test = cls(
            PROBABILITY.one("alpha", alpha),
            _inputs.choice("method", method, get_args(Method)),
            _inputs.choice("alternative", alternative, list(SIDES)),
            RATIO.one("dispersion", dispersion),
        )
        if test.exact and test.dispersion != 1:
            raise InputError(
                "dispersion must be 1 for the exact method, which sums over binomial samples. "
                "Use the asymptotic method to allow for unequal family sizes"
            )
        return test

    @property
    def exact(self) -> bool:
        return self.method == "exact"

    def se(self, model: Model, delta: Floats | float) -> Floats:
        return model.se(delta) * math.sqrt(self.dispersion)

    def rejections(self, sample: _exact.Distribution) -> float:
        """The probability of rejecting; an infinite estimate never does."""
        sides = SIDES[self.alternative]
        critical = -ndtri(self.alpha / len(sides))
        return min(
            float(sum(sample.probability[side * sample.z > critical].sum() for side in sides)), 1.0
        )

    def power(self, model: Model, delta: float) -> float:
        if self.exact:
            limits.EXACT.check(model.total, "the total of n")
            return self.rejections(_exact.distribution(model, delta))
        return normal_power(delta / self.se(model, delta), self.alpha, self.alternative).item()


@dataclass(frozen=True, repr=False, kw_only=True)
class Plan(Result):
    """The inputs that every RRS planning result echoes."""

    Sw: Numbers
    Sh: Numbers
    alpha: float
    method: str
    alternative: str
    dispersion: float

    def _layout(self, *rows: tuple[str, Any]) -> list[str]:
        sides = {"less": "one-sided (RRS < 1)", "greater": "one-sided (RRS > 1)"}
        inputs: list[tuple[str, Any]] = [
            ("Wild spawners (Sw)", self.Sw),
            ("Hatchery spawners (Sh)", self.Sh),
            ("Test", f"{sides.get(self.alternative, 'two-sided')}, alpha {self.alpha:g}"),
            ("Method", self.method),
            ("Family-size dispersion", self.dispersion),
        ]
        return [table([*inputs, *rows])]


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

    def _tables(self) -> list[str]:
        rows = [
            ("Progeny per year (n)", self.n),
            ("True RRS", self.rrs),
            ("Power", self.power),
            ("SE of log RRS", self.se),
            ("Bias of log RRS", self.bias),
            ("True type I error", self.type_i_error),
            ("Chance of an infinite estimate", self.p_infinite),
        ]
        return self._layout(*(row for row in rows if row[1] is not None))

    def _meaning(self) -> str:
        conclusion = {"less": "below", "greater": "above"}.get(self.alternative, "different from")
        return (
            f"If the true RRS is {show(self.rrs)}, the chance that this study finds RRS "
            f"{conclusion} 1 is {percent(self.power)}."
        )


def design(**counts: Any) -> list[Floats]:
    """Checked spawners and progeny, one value per year."""
    rules = {name: (POSITIVE_COUNT, value) for name, value in counts.items()}
    return _inputs.aligned(limits.YEARS, True, **rules)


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
        infinite estimate counts as no rejection.
    alternative : {"two-sided", "less", "greater"}
        "less" tests only for RRS below 1.
    dispersion : float
        Variance-to-mean ratio of sampled progeny per parent. It multiplies the variance of the
        estimate, and needs the asymptotic method unless it is 1.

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
    Sw, Sh, n = design(Sw=Sw, Sh=Sh, n=n)
    rrs = RATIO.one("rrs", rrs)
    test = WaldTest.checked(alpha, method, alternative, dispersion)
    model, delta = Model(Sw, Sh, n), math.log(rrs)
    inputs = {"Sw": echo(Sw), "Sh": echo(Sh), "n": echo(n), "rrs": rrs, **asdict(test)}
    if not test.exact:
        return Power(**inputs, power=test.power(model, delta), se=test.se(model, delta).item())
    type_i_error = test.power(model, 0)
    sample = _exact.distribution(model, delta)
    se, bias, notes = math.inf, None, []
    if not sample.estimate.size:
        notes.append("One progeny never gives a finite estimate, so there is no SE or bias.")
    else:
        mean = float(np.average(sample.estimate, weights=sample.probability))
        se = math.sqrt(np.average((sample.estimate - mean) ** 2, weights=sample.probability))
        bias = mean - delta
        if sample.infinite >= 0.001:
            notes.append(
                f"In {percent(sample.infinite)} of samples all progeny have one origin, so the "
                "estimate is infinite. They count as no rejection, and SE and bias leave them out."
            )
    return Power(
        **inputs,
        power=test.rejections(sample),
        se=se,
        bias=bias,
        relative_bias=bias / delta if bias is not None and delta else None,
        type_i_error=type_i_error,
        p_infinite=sample.infinite,
        notes=tuple(notes),
    )
