"""Estimate RRS from yearly counts."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc, chdtri, expit, ndtr

from port import limits
from port.errors import InputError
from port.rlang.random import Rng
from port.study import _exact, _inputs
from port.study._inputs import COUNT, PROBABILITY, echo
from port.study._likelihood import Likelihood, exponentiated
from port.study._result import Interval, Numbers, Record, Result
from port.study._test import Test
from port.support.batches import batches
from port.support.text import Table, percent, plural, show, table

if TYPE_CHECKING:
    import pandas as pd

DIFFER, MAY_DIFFER = 0.01, 0.05  # p-values of the test across years
FEW = 10  # progeny of one origin; with fewer, large-sample tests and the bootstrap are rough

EQUAL_FAMILIES = (
    "The intervals and p-values assume equal families. Real families are unequal, "
    "which can double the width. One row per parent would settle it."
)


@dataclass(frozen=True, repr=False, kw_only=True)
class YearEstimate(Record):
    """One brood year on its own. ``rrs`` and ``ci`` are None if it holds no information.

    From parents, ``family_ci``, ``family_se`` and ``family_p_value`` allow for family size.
    """

    year: Any
    Sw: int
    Sh: int
    nw: int
    nh: int
    rrs: float | None
    ci: Interval | None
    family_ci: Interval | None = None
    family_se: float | None = None
    family_p_value: float | None = None


@dataclass(frozen=True, repr=False, kw_only=True)
class Constancy(Record):
    """A test that RRS is the same in every year."""

    statistic: float
    df: int
    p_value: float


@dataclass(frozen=True, repr=False, kw_only=True)
class Bootstrap(Record):
    """A parametric bootstrap.

    ``se`` and ``bias`` of log(RRS) use the finite replicates. ``ci``, the percentile interval for
    RRS, uses them all. ``infinite`` is the share of the others. If the estimate itself is 0 or
    infinite, so is every replicate, and all three are None.
    """

    nsim: int
    seed: int | None
    se: float | None
    bias: float | None
    ci: Interval | None
    infinite: float


@dataclass(frozen=True, repr=False, kw_only=True)
class RrsEstimate(Result):
    """The result of `estimate_rrs`.

    Attributes
    ----------
    rrs, delta, se : float
        The estimate, its logarithm, and the SE of that logarithm.
    ci : Interval
        The profile-likelihood interval for RRS, which assumes equal families.
    p_value, wald_p_value : float
        Tests of RRS = 1: by likelihood ratio, which agrees with ``ci``, and the scripts' own.
    years : tuple of YearEstimate
        Also as a DataFrame, in `per_year`.
    constancy : Constancy or None
        The likelihood-ratio test across years. None unless two years hold information.
    years_differ : bool
        Whether the years clearly differ (p < 0.01), so that the pooled interval does not hold.
    mean_rrs, mean_ci
        From two years on: the geometric mean of the yearly RRS, and its t interval.
    exact_p_value : float or None
        The exact test of RRS = 1, on designs where the likelihood-ratio test rejects too often.
    bootstrap : Bootstrap or None
    """

    Sw: Numbers
    Sh: Numbers
    nw: Numbers
    nh: Numbers
    level: float
    rrs: float
    ci: Interval
    delta: float
    se: float
    p_value: float
    wald_p_value: float
    years: tuple[YearEstimate, ...] = field(metadata={"part": True})
    constancy: Constancy | None = field(metadata={"part": True})
    bootstrap: Bootstrap | None = field(metadata={"part": True})
    years_differ: bool = False
    mean_rrs: float | None = None
    mean_ci: Interval | None = None
    exact_p_value: float | None = None

    @property
    def pooled_counts(self) -> dict[str, int]:
        """Sw, Sh, nw and nh over the years that inform the estimate."""
        used = [year for year in self.years if year.rrs is not None]
        return {name: sum(getattr(y, name) for y in used) for name in ("Sw", "Sh", "nw", "nh")}

    @property
    def per_year(self) -> pd.DataFrame:
        """Each year's counts, estimate and interval."""
        import pandas as pd

        return pd.DataFrame([year.to_dict() for year in self.years])

    def _columns(self, row: YearEstimate | RrsEstimate) -> dict[str, Any]:
        """What the table shows of a year, or of all years, after its counts and RRS."""
        return {f"{100 * self.level:g}% interval": span(row.ci)}

    def _tests(self) -> list[tuple[str, Any]]:
        rows: list[tuple[str, Any]] = [
            ("log RRS", self.delta),
            ("SE of log RRS", self.se),
            ("p-value for RRS = 1", self.p_value),
        ]
        if self.exact_p_value is not None:
            rows[-1] = ("Exact p-value for RRS = 1", self.exact_p_value)
        if self.constancy:
            rows.append(("p-value for the same RRS every year", self.constancy.p_value))
        return rows

    def _statistics(self) -> list[tuple[str, Any]]:
        rows = self._tests()
        if boot := self.bootstrap:
            rows += [
                ("Bootstrap replicates", boot.nsim),
                ("Bootstrap seed", boot.seed),
                ("Bootstrap SE of log RRS", boot.se),
                ("Bootstrap bias of log RRS", boot.bias),
                ("Bootstrap interval for RRS", span(boot.ci)),
            ]
        return rows

    def tables(self) -> list[Table]:
        rows = [
            [y.year, y.Sw, y.Sh, y.nw, y.nh, y.rrs, *self._columns(y).values()] for y in self.years
        ]
        if len(rows) > 1:
            rows.append(
                ["Pooled", *self.pooled_counts.values(), self.rrs, *self._columns(self).values()]
            )
        header = ["Year", "Sw", "Sh", "nw", "nh", "RRS", *self._columns(self)]
        return [table(rows, header), table(self._statistics())]

    def sentence(self) -> str:
        if self.years_differ:
            return f"The years differ by more than equal families explain, so {self._of_the_mean()}"
        found = describe(self.rrs, self.ci, f"{100 * self.level:g}% interval")
        if self.ci.low <= 1 <= self.ci.high:
            return f"{found} The data do not rule out equal success."
        if (self.exact_p_value or 0) > 1 - self.level:
            return f"{found} By the exact test, the data do not rule out equal success."
        return f"{found} If families are equal, that is evidence of {direction(self.rrs)}."

    def _of_the_mean(self) -> str:
        count = sum(year.rrs is not None for year in self.years)
        if count < 3:
            return (
                "the pooled row is no verdict. Report each year. Two years say little about the "
                f"mean RRS ({100 * self.level:g}% interval: {span(self.mean_ci, 2)})."
            )
        return (
            f"the pooled row is no verdict. Report each year, and their mean RRS of "
            f"{show(self.mean_rrs, 3)} ({100 * self.level:g}% interval: {span(self.mean_ci, 3)})."
        )


def span(ci: Interval | None, digits: int = 4) -> str | None:
    """An interval as text."""
    return None if ci is None else f"{show(ci[0], digits)} to {show(ci[1], digits)}"


def describe(rrs: float, ci: Interval, kind: str) -> str:
    """What an estimate and its interval mean."""
    if rrs in (0, math.inf):
        finding = f"No progeny were assigned to {'wild' if rrs else 'hatchery'} spawners"
    else:
        finding = (
            f"Hatchery spawners left {show(rrs, 3)} times as many progeny each as wild spawners"
        )
    return f"{finding} ({kind} for RRS: {span(ci, 3)})."


def direction(rrs: float) -> str:
    return f"{'lower' if rrs < 1 else 'higher'} hatchery success"


def _bootstrap(fit: Likelihood, level: float, nsim: int, rng: Rng) -> Bootstrap:
    n = fit.nw + fit.nh
    count, stream, seed = _inputs.simulation(nsim, rng, n.size, n)
    wild_share = expit(-(fit.offset + fit.delta))
    wild = np.empty(count)
    for batch in batches(count, n.size):
        wild[batch] = stream.rbinom_cycle(batch.stop - batch.start, n, wild_share).sum(axis=0)
    totals, replicate = np.unique(n.sum() - wild, return_inverse=True)
    deltas = fit.model.mle(totals)[replicate]
    finite = deltas[np.isfinite(deltas)]
    low, high = np.quantile(deltas, [(1 - level) / 2, (1 + level) / 2], method="inverted_cdf")
    return Bootstrap(
        nsim=count,
        seed=seed,
        se=float(finite.std(ddof=1)) if finite.size > 1 else None,
        bias=float(finite.mean()) - fit.delta if finite.size else None,
        ci=exponentiated(low, high) if finite.size else None,
        infinite=1 - finite.size / count,
    )


def estimate_rrs(
    Sw: ArrayLike,
    Sh: ArrayLike,
    nw: ArrayLike,
    nh: ArrayLike,
    level: float = 0.95,
    *,
    year: Any = None,
    nsim: int = 0,
    rng: Rng = None,
) -> RrsEstimate:
    """Estimate RRS, with the profile-likelihood interval of Kalinowski and Taper (2005).

    Parameters
    ----------
    Sw, Sh : int or array_like of int
        Wild and hatchery spawners in each brood year.
    nw, nh : int or array_like of int
        Sampled progeny assigned to them. Zeros are valid.
    level : float
        Confidence level of the intervals.
    year : array_like, optional
        Labels for the years.
    nsim : int
        Bootstrap replicates; none by default.
    rng : int or numpy.random.Generator, optional
        As in `port.rrs.main`, except that an unseeded call picks a seed and records it.

    Returns
    -------
    RrsEstimate

    References
    ----------
    Hinrichsen (2014), "RRS2E", equations 1 to 7. Kalinowski and Taper (2005), for the interval.

    Examples
    --------
    >>> fit = estimate_rrs(Sw=105, Sh=271, nw=102, nh=125)
    >>> [round(x, 2) for x in (fit.rrs, *fit.ci)]
    [0.47, 0.37, 0.62]
    """
    fields, fit = from_counts(Sw, Sh, nw, nh, level, year, nsim, rng)
    notes = [*fields.pop("notes"), *_count_notes(fit), *across_years(fields["constancy"], fields)]
    return RrsEstimate(**fields, notes=(*notes, EQUAL_FAMILIES))


def from_counts(
    Sw: Any, Sh: Any, nw: Any, nh: Any, level: Any, year: Any, nsim: int, rng: Rng
) -> tuple[dict[str, Any], Likelihood]:
    """The fields of an `RrsEstimate`, with the notes that hold for parents too."""
    Sw, Sh, nw, nh = _inputs.aligned(
        limits.YEARS, False, Sw=(COUNT, Sw), Sh=(COUNT, Sh), nw=(COUNT, nw), nh=(COUNT, nh)
    )
    level = PROBABILITY.one("level", level)
    labels = _inputs.labels("year", year, Sw.size)
    for origin, spawners, progeny in (("w", Sw, nw), ("h", Sh, nh)):
        if (orphans := (spawners == 0) & (progeny > 0)).any():
            raise InputError(
                f"year {labels[orphans.argmax()]} has progeny in n{origin}, but S{origin} is 0"
            )
    fit = Likelihood(Sw, Sh, nw, nh)
    cutoff = float(chdtri(1, 1 - level))
    yearly = iter(fit.yearly(cutoff))
    years = []
    for index, label in enumerate(labels):
        rrs, ci = next(yearly) if fit.used[index] else (None, None)
        sw, sh, w, h = (int(x[index]) for x in (Sw, Sh, nw, nh))
        years.append(YearEstimate(year=label, Sw=sw, Sh=sh, nw=w, nh=h, rrs=rrs, ci=ci))
    constancy = None
    if df := fit.nw.size - 1:
        statistic = fit.deviance(fit.delta)
        constancy = Constancy(statistic=statistic, df=df, p_value=float(chdtrc(df, statistic)))
    bootstrap = _bootstrap(fit, level, nsim, rng) if COUNT.one("nsim", nsim) else None
    se = fit.model.se(fit.delta).item()
    fields = {
        **{"Sw": echo(Sw), "Sh": echo(Sh), "nw": echo(nw), "nh": echo(nh), "level": level},
        "rrs": math.exp(fit.delta),
        "ci": fit.interval(cutoff),
        "delta": fit.delta,
        "se": se,
        "p_value": float(chdtrc(1, fit.ratio_statistic())),
        "wald_p_value": float(2 * ndtr(-abs(fit.delta) / se)) if se < math.inf else 1.0,
        "years": tuple(years),
        "constancy": constancy,
        "bootstrap": bootstrap,
        "notes": _notes(fit, years, bootstrap),
    }
    if constancy:
        fields["years_differ"] = constancy.p_value < DIFFER
        fields["mean_rrs"], fields["mean_ci"] = fit.mean_of_years(level)
    if Test(1 - level, "exact", "two-sided", 1, None, "likelihood-ratio").rejects_too_often(
        fit.model
    ):
        fields["exact_p_value"] = _exact.p_value(fit.model, float(fit.nh.sum()))
    return fields, fit


def _notes(fit: Likelihood, years: list[YearEstimate], boot: Bootstrap | None) -> list[str]:
    notes = []
    if unused := [show(year.year) for year in years if year.rrs is None]:
        notes.append(
            f"{plural(len(unused), 'year')} with no progeny, or with spawners of one origin only, "
            f"cannot inform the estimate: {', '.join(unused)}."
        )
    if math.isinf(fit.delta):
        notes.append(
            "All progeny have one origin, so the interval is one-sided and the SE infinite."
        )
    if boot and boot.infinite:
        notes.append(
            f"{percent(boot.infinite)} of bootstrap replicates are infinite. Its SE and bias leave "
            "them out, so prefer the interval in the table."
        )
    return notes


def _count_notes(fit: Likelihood) -> list[str]:
    if min(fit.nw.sum(), fit.nh.sum()) < FEW:
        return [
            f"With fewer than {FEW} progeny of one origin, the interval, the p-values and any "
            "bootstrap are rough."
        ]
    if fit.nw.size > 1 and fit.least_expected() < FEW / 2:
        return [
            "Some year expects few progeny of one origin, so its interval and the test across "
            "years are rough."
        ]
    return []


def across_years(test: Constancy | None, fields: dict[str, Any]) -> list[str]:
    """A note where the years may differ, but not so clearly as to drop the pooled estimate."""
    if not test or not DIFFER <= test.p_value < MAY_DIFFER:
        return []
    return [
        f"There is weak evidence that RRS is not the same every year. If it is not, the interval "
        f"for its mean is {span(fields['mean_ci'], 3)}."
    ]
