"""Estimate RRS from yearly counts."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc, chdtri, expit, ndtr

from port import limits
from port.errors import InputError, UnestimableError
from port.rlang.random import Rng
from port.rlang.vectors import Floats, Mask
from port.study import _inputs
from port.study._inputs import COUNT, PROBABILITY, echo
from port.study._model import Model, deviance, profile_interval
from port.study._result import Interval, Numbers, Record, Result
from port.support.batches import batches
from port.support.text import percent, plural, show, table

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False, kw_only=True)
class YearEstimate(Record):
    """One brood year on its own. ``rrs`` and ``ci`` are None if it holds no information."""

    year: Any
    Sw: int
    Sh: int
    nw: int
    nh: int
    rrs: float | None
    ci: Interval | None


@dataclass(frozen=True, repr=False, kw_only=True)
class Constancy(Record):
    """The likelihood-ratio test that RRS is the same in every year."""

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
    ci : tuple of float
        The profile-likelihood interval for RRS.
    p_value, wald_p_value : float
        Tests of RRS = 1: by likelihood ratio, which agrees with ``ci``, and the scripts' own.
    years : tuple of YearEstimate
        Also as a DataFrame, in `per_year`.
    constancy : Constancy or None
        None unless two years hold information.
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

    @property
    def per_year(self) -> pd.DataFrame:
        """Each year's counts, estimate and interval."""
        import pandas as pd

        return pd.DataFrame([year.to_dict() for year in self.years])

    def _statistics(self) -> list[tuple[str, Any]]:
        rows: list[tuple[str, Any]] = [
            ("log RRS", self.delta),
            ("SE of log RRS", self.se),
            ("p-value for RRS = 1", self.p_value),
        ]
        if self.constancy:
            rows.append(("p-value for the same RRS every year", self.constancy.p_value))
        if boot := self.bootstrap:
            rows += [
                ("Bootstrap replicates", boot.nsim),
                ("Bootstrap seed", boot.seed),
                ("Bootstrap SE of log RRS", boot.se),
                ("Bootstrap bias of log RRS", boot.bias),
                ("Bootstrap interval for RRS", span(boot.ci)),
            ]
        return rows

    def _tables(self) -> list[str]:
        rows = [[y.year, y.Sw, y.Sh, y.nw, y.nh, y.rrs, span(y.ci)] for y in self.years]
        if len(rows) > 1:
            totals = [sum(row[column] for row in rows) for column in range(1, 5)]
            rows.append(["Pooled", *totals, self.rrs, span(self.ci)])
        header = ["Year", "Sw", "Sh", "nw", "nh", "RRS", f"{100 * self.level:g}% interval"]
        return [table(rows, header), table(self._statistics())]

    def _meaning(self) -> str:
        return describe(self.rrs, self.ci, f"{100 * self.level:g}% interval")


def span(ci: Interval | None, digits: int = 4) -> str | None:
    """An interval as text."""
    return None if ci is None else f"{show(ci[0], digits)} to {show(ci[1], digits)}"


def describe(rrs: float, ci: Interval, kind: str) -> str:
    """What an estimate and its interval mean."""
    if ci[0] <= 1 <= ci[1]:
        verdict = "The data do not rule out equal success."
    else:
        verdict = f"That is evidence of {'lower' if rrs < 1 else 'higher'} hatchery success."
    if rrs in (0, math.inf):
        finding = f"No progeny were assigned to {'wild' if rrs else 'hatchery'} spawners"
    else:
        finding = (
            f"Hatchery spawners left {show(rrs, 3)} times as many progeny each as wild spawners"
        )
    return f"{finding} ({kind} for RRS: {span(ci, 3)}). {verdict}"


def exponentiated(low: float, high: float) -> Interval:
    """An interval for delta as one for RRS."""
    with np.errstate(over="ignore"):
        return Interval(float(np.exp(low)), float(np.exp(high)))


class Likelihood:
    """The years that hold information on RRS, and the estimate from them."""

    def __init__(self, Sw: Floats, Sh: Floats, nw: Floats, nh: Floats) -> None:
        self.used: Mask = (Sw > 0) & (Sh > 0) & (nw + nh > 0)
        if not self.used.any():
            raise UnestimableError(
                "RRS cannot be estimated: no year has spawners of both origins and any progeny"
            )
        self.Sw, self.Sh, self.nw, self.nh = (x[self.used] for x in (Sw, Sh, nw, nh))
        self.offset = np.log(self.Sh / self.Sw)
        self.model = Model(self.Sw, self.Sh, self.nw + self.nh)
        self.delta: float = self.model.mle(self.nh.sum(keepdims=True)).item()

    def deviance(self, delta: float) -> float:
        return max(float(deviance(self.nw, self.nh, self.offset + delta)), 0.0)

    def ratio_statistic(self) -> float:
        """The likelihood-ratio statistic for RRS = 1."""
        return max(self.deviance(0) - self.deviance(self.delta), 0.0)

    def interval(self, cutoff: float) -> Interval:
        nw, nh, offset = (x[:, None] for x in (self.nw, self.nh, self.offset))
        low, high = profile_interval(nw, nh, offset, np.array([self.delta]), cutoff)
        return exponentiated(low.item(), high.item())

    def yearly(self, cutoff: float) -> list[tuple[float, Interval]]:
        """The estimate and interval of each used year on its own."""
        with np.errstate(divide="ignore"):
            rrs = (self.nh / self.Sh) / (self.nw / self.Sw)  # RRS2E equation 4
            delta = np.log(rrs)
        low, high = profile_interval(self.nw[None], self.nh[None], self.offset[None], delta, cutoff)
        return list(zip(rrs.tolist(), map(exponentiated, low, high), strict=True))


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
    Sw, Sh, nw, nh = _inputs.aligned(
        limits.YEARS, False, Sw=(COUNT, Sw), Sh=(COUNT, Sh), nw=(COUNT, nw), nh=(COUNT, nh)
    )
    level = PROBABILITY.one("level", level)
    labels = _inputs.labels("year", year, Sw.size)
    for origin, spawners, progeny in (("w", Sw, nw), ("h", Sh, nh)):
        for index in np.flatnonzero((spawners == 0) & (progeny > 0)).tolist():
            raise InputError(f"year {labels[index]} has progeny in n{origin}, but S{origin} is 0")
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
    return RrsEstimate(
        Sw=echo(Sw),
        Sh=echo(Sh),
        nw=echo(nw),
        nh=echo(nh),
        level=level,
        rrs=math.exp(fit.delta),
        ci=fit.interval(cutoff),
        delta=fit.delta,
        se=se,
        p_value=float(chdtrc(1, fit.ratio_statistic())),
        wald_p_value=float(2 * ndtr(-abs(fit.delta) / se)) if se < math.inf else 1.0,
        years=tuple(years),
        constancy=constancy,
        bootstrap=bootstrap,
        notes=_notes(fit.delta, years, constancy, bootstrap),
    )


def _notes(
    delta: float, years: list[YearEstimate], constancy: Constancy | None, boot: Bootstrap | None
) -> tuple[str, ...]:
    notes = []
    if unused := [show(year.year) for year in years if year.rrs is None]:
        notes.append(
            f"{plural(len(unused), 'year')} with no progeny, or with spawners of one origin only, "
            f"cannot inform the estimate: {', '.join(unused)}."
        )
    if math.isinf(delta):
        notes.append(
            "All progeny have one origin, so the interval is one-sided and the SE infinite."
        )
    if constancy and constancy.p_value < 0.05:
        notes.append(
            "The years differ by more than sampling of progeny explains, while the pooled estimate "
            "assumes one RRS for all of them. Report the years separately too."
        )
    if boot and boot.infinite:
        notes.append(
            f"{percent(boot.infinite)} of bootstrap replicates are infinite. Its SE and bias leave "
            "them out, so prefer the profile interval."
        )
    return tuple(notes)
