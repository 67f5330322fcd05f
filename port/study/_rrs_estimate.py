"""Estimate RRS from yearly counts."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc, chdtri, expit, ndtr

from port import limits
from port.errors import InputError
from port.rlang.random import Rng
from port.rlang.vectors import Floats
from port.study import _exact, _inputs, _meanings, _rrs_words
from port.study._inputs import COUNT, PROBABILITY, echo
from port.study._likelihood import Likelihood, exponentiated, no_narrower
from port.study._result import Interval, Numbers, Record, Result
from port.study._significance import PlannedTest
from port.support.batches import batches
from port.support.text import LEAST_P, Table, cell, show, table

if TYPE_CHECKING:
    import pandas as pd

FEW = 10  # progeny of one origin; with fewer, large-sample tests and the bootstrap are rough

Estimate = TypeVar("Estimate", bound="RrsEstimate")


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
        The estimate over the years studied, its logarithm, and the SE of that logarithm.
    ci : Interval
        The profile-likelihood interval for RRS, which assumes equal families.
    p_value, wald_p_value : float
        Tests of RRS = 1: by likelihood ratio, which agrees with ``ci``, and the scripts' own.
    years : tuple of YearEstimate
        Also as a DataFrame, in `per_year`.
    constancy : Constancy or None
        The likelihood-ratio test across years. None unless two years hold information.
    years_differ : bool
        Whether the years clearly differ (p < 0.01).
    general_rrs, general_ci, general_years
        For brood years in general: the geometric mean RRS of ``general_years``, and its t interval,
        widened if need be to the width of `reported_ci` on the log scale. None unless three years
        have enough progeny.
    mean_rrs, mean_ci
        Equal to ``general_rrs`` and ``general_ci`` where those exist. Otherwise they are the mean
        and interval of all the years, if there are at least two, and are not fit to report.
    rough, rough_years
        Whether sparse data make the pooled interval rough, and the years whose own interval is.
    exact_p_value : float or None
        The exact test of RRS = 1, on designs where the likelihood-ratio test rejects too often.
    bootstrap : Bootstrap or None
    origins : (str, str)
        What the result calls the wild and the hatchery fish.
    """

    meanings = _meanings.ESTIMATE
    leads_with_sentence = True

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
    general_rrs: float | None = None
    general_ci: Interval | None = None
    general_years: tuple[Any, ...] = ()
    rough: bool = False
    rough_years: tuple[Any, ...] = ()
    origins: tuple[str, str] = field(default=_rrs_words.ORIGINS, metadata={"part": True})

    @property
    def reported_ci(self) -> Interval:
        """The interval to report for the RRS over the years studied."""
        return self.ci

    @property
    def reported_p_value(self) -> float:
        """The p-value to report for an RRS of 1 over the years studied."""
        return self.p_value if self.exact_p_value is None else self.exact_p_value

    @property
    def conclusion(self) -> Literal["lower", "higher"] | None:
        """What the data show of hatchery success over the years studied, if anything."""
        if _rrs_words.covers_one(self.reported_ci) or self.reported_p_value > 1 - self.level:
            return None
        return "lower" if self.reported_ci.high < 1 else "higher"

    def reported_ci_of(self, year: YearEstimate) -> Interval | None:
        """Give the interval to report for one of `years`."""
        return year.ci

    @property
    def used_years(self) -> list[YearEstimate]:
        """The years that inform the estimate: those with both origins, and some progeny."""
        return [year for year in self.years if year.rrs is not None]

    @property
    def pooled_counts(self) -> dict[str, int]:
        """Sw, Sh, nw and nh over the years that inform the estimate."""
        used = self.used_years
        return {
            "Sw": sum(year.Sw for year in used),
            "Sh": sum(year.Sh for year in used),
            "nw": sum(year.nw for year in used),
            "nh": sum(year.nh for year in used),
        }

    @property
    def per_year(self) -> pd.DataFrame:
        """Each year's counts, estimate and interval."""
        import pandas as pd

        return pd.DataFrame([year.to_dict() for year in self.years])

    def to_rows(self, nested: bool = False) -> list[dict[str, Any]]:
        years = [year.to_dict() for year in self.years]
        if nested:
            return [{**self.to_dict(), "years": years}]
        return [*years, {"year": "Pooled", **self.to_dict(), **self.pooled_counts}]

    def _estimate_cells(self, rrs: float | None, ci: Interval | None) -> dict[str, Any]:
        """Give the cells of an RRS and its interval, by heading."""
        return {
            "RRS": None if rrs is None else cell(_rrs_words.ratio(rrs), rrs),
            f"{100 * self.level:g}% interval": _rrs_words.ratios(ci),
        }

    def headline(self) -> dict[str, Any]:
        return {
            "Years studied": len(self.used_years),
            **self._estimate_cells(self.rrs, self.reported_ci),
            "p": p_cell(self.reported_p_value),
        }

    def headline_key(self) -> str:
        return (
            "The intervals and the two-sided p-values are for the years studied, assuming equal "
            "families."
        )

    def _extra_columns(self, row: YearEstimate | RrsEstimate) -> dict[str, Any]:
        """Give the cells that follow the RRS and interval of a year, or of all years."""
        return {}

    def _key_to_intervals(self) -> str:
        """Say, below the table of years, what its intervals assume."""
        return (
            "Real families are unequal, so intervals for the years studied are too narrow: up to "
            "4.5 times in six real data sets. If you can, give one row per parent."
        )

    def key(self) -> list[str]:
        wild, hatchery = self.origins
        key = [f"Sw and Sh are {wild} and {hatchery} spawners; nw and nh, their sampled progeny."]
        if len(self.used_years) > 1:
            key.append(
                "Report the pooled RRS. It compares fish within brood years, so it is not the "
                "ratio of the totals."
            )
        if self.general_ci:
            key.append('"In general" is for conclusions about other years, whose RRS may differ.')
        return [*key, self._key_to_intervals()]

    def _row_of(self, year: YearEstimate) -> dict[str, Any]:
        counts = {"Sw": year.Sw, "Sh": year.Sh, "nw": year.nw, "nh": year.nh}
        estimate = self._estimate_cells(year.rrs, self.reported_ci_of(year))
        return {"Year": year.year, **counts, **estimate, **self._extra_columns(year)}

    def _table_of_years(self) -> Table:
        """Lay out a row for each year, then any for the pooled years and for years in general.

        Those two have no counts, since their RRS does not follow from the totals.
        """
        rows = [self._row_of(year) for year in self.years]
        if len(self.used_years) > 1:
            pooled = self._estimate_cells(self.rrs, self.reported_ci) | self._extra_columns(self)
            rows.append({"Year": "Pooled", **pooled})
        if self.general_ci:
            general = self._estimate_cells(self.general_rrs, self.general_ci)
            rows.append({"Year": "In general", **general})
        header = list(rows[0])
        cells = ([row.get(name) for name in header] for row in rows)
        return table(cells, header, " ".join(self.key()))

    def _other_rows(self) -> list[tuple[str, Any]]:
        """List the figures that have no place in the table of years."""
        exact = "" if self.exact_p_value is None else ", by the exact test"
        return [(f"Two-sided p-value for RRS = 1{exact}", p_cell(self.reported_p_value))]

    def tables(self) -> list[Table]:
        rows = self._other_rows()
        if self.bootstrap:
            rows += [
                ("Bootstrap replicates", self.bootstrap.nsim),
                ("Bootstrap seed", self.bootstrap.seed),
                ("Bootstrap SE of log RRS", self.bootstrap.se),
                ("Bootstrap bias of log RRS", self.bootstrap.bias),
                ("Bootstrap interval for RRS", _rrs_words.ratios(self.bootstrap.ci)),
            ]
        return [self._table_of_years(), table(rows)]

    def sentence(self) -> str:
        return _rrs_words.sentence(self, self.constancy, assumes_equal=True)


def p_cell(p: float | None) -> Any:
    """Show a p-value in a table. One that is too small for a float is text, and never 0."""
    if p is None:
        return None
    return cell(show(p, 2), p) if p >= LEAST_P else f"< {LEAST_P}"


def _bootstrap(fit: Likelihood, level: float, nsim: int, rng: Rng) -> Bootstrap:
    """Redraw the progeny of each year at the estimated RRS, and sum up the new estimates."""
    n = fit.nw + fit.nh
    count, stream, seed = _inputs.simulation(nsim, rng, draws_each=n.size, fish=n)
    wild_share = expit(-(fit.offset + fit.delta))
    wild = np.empty(count)
    for batch in batches(count, n.size):
        wild[batch] = stream.rbinom_cycle(batch.stop - batch.start, n, wild_share).sum(axis=0)
    # Replicates with the same hatchery total have the same estimate, so each is solved once.
    hatchery_totals, total_of_replicate = np.unique(n.sum() - wild, return_inverse=True)
    deltas = fit.model.mle(hatchery_totals)[total_of_replicate]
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
    fields, _ = from_counts(Sw, Sh, nw, nh, level, year, nsim, rng)
    return with_origins(RrsEstimate(**fields), _rrs_words.ORIGINS)


def with_origins(estimate: RrsEstimate, origins: tuple[str, str]) -> RrsEstimate:
    """Name the wild and the hatchery fish of an estimate from counts, and write its notes anew."""
    counts = estimate.pooled_counts
    totals = zip((counts["nw"], counts["nh"]), origins, strict=True)
    why_rough = [_rrs_words.few_progeny(count, origin) for count, origin in totals if count < FEW]
    return completed(replace(estimate, origins=origins), causes=why_rough)


def completed(estimate: Estimate, causes: Sequence[str]) -> Estimate:
    """Return the estimate with its notes, and with what is rough in it marked.

    Its interval for years in general is widened, if need be, to the width of the one to report.
    The ``causes`` are clauses that say what makes the pooled interval rough, if anything.
    """
    if estimate.general_ci:  # years that happen to agree say no more of others than of themselves
        ci = no_narrower(estimate.general_ci, estimate.reported_ci)
        estimate = replace(estimate, general_ci=ci, mean_ci=ci)
    return replace(
        estimate,
        rough=bool(causes),
        rough_years=tuple(year.year for year in estimate.used_years if _rrs_words.is_sparse(year)),
        notes=_rrs_words.notes(estimate, causes),
    )


def from_counts(
    Sw: Any, Sh: Any, nw: Any, nh: Any, level: Any, year: Any, nsim: int, rng: Rng
) -> tuple[dict[str, Any], Likelihood]:
    """Check yearly counts and estimate RRS from them, assuming equal families.

    Return the fields of an `RrsEstimate`, but for those that `completed` adds, and the likelihood.
    """
    Sw, Sh, nw, nh = _inputs.aligned(
        limits.YEARS, repeat=False, Sw=(COUNT, Sw), Sh=(COUNT, Sh), nw=(COUNT, nw), nh=(COUNT, nh)
    )
    level = PROBABILITY.one("level", level)
    labels = _inputs.labels("year", year, Sw.size)
    _refuse_orphans(labels, Sw, Sh, nw, nh)

    fit = Likelihood(Sw, Sh, nw, nh)
    cutoff = float(chdtri(1, 1 - level))
    years = _year_estimates(labels, Sw, Sh, nw, nh, fit, cutoff)
    constancy = _test_across_years(fit)
    bootstrap = None
    if COUNT.one("nsim", nsim) > 0:
        bootstrap = _bootstrap(fit, level, nsim, rng)
    se = fit.model.se(fit.delta).item()
    fields = {
        "Sw": echo(Sw),
        "Sh": echo(Sh),
        "nw": echo(nw),
        "nh": echo(nh),
        "level": level,
        "rrs": math.exp(fit.delta),
        "ci": fit.interval(cutoff),
        "delta": fit.delta,
        "se": se,
        "p_value": float(chdtrc(1, fit.ratio_statistic())),
        "wald_p_value": float(2 * ndtr(-abs(fit.delta) / se)) if se < math.inf else 1.0,
        "years": years,
        "constancy": constancy,
        "bootstrap": bootstrap,
    }
    if constancy:
        fields["years_differ"] = constancy.p_value < _rrs_words.DIFFER
        used_labels = [each.year for each in years if each.rrs is not None]
        fields |= _mean_fields(fit, used_labels, level)
    if _needs_exact_test(fit, level):
        fields["exact_p_value"] = _exact.p_value(fit.model, float(fit.nh.sum()))
    return fields, fit


def _refuse_orphans(labels: Sequence[Any], Sw: Floats, Sh: Floats, nw: Floats, nh: Floats) -> None:
    """Raise an error if a year has progeny of an origin that had no spawners."""
    for letter, spawners, progeny in (("w", Sw, nw), ("h", Sh, nh)):
        has_orphans = (spawners == 0) & (progeny > 0)
        if has_orphans.any():
            label = labels[has_orphans.argmax()]
            raise InputError(f"year {label} has progeny in n{letter}, but S{letter} is 0")


def _year_estimates(
    labels: Sequence[Any],
    Sw: Floats,
    Sh: Floats,
    nw: Floats,
    nh: Floats,
    fit: Likelihood,
    cutoff: float,
) -> tuple[YearEstimate, ...]:
    """Make a record of every year, with its own estimate if it holds information on RRS."""
    estimates_of_used = iter(fit.yearly(cutoff))
    years = []
    for index, label in enumerate(labels):
        rrs, ci = next(estimates_of_used) if fit.used[index] else (None, None)
        years.append(
            YearEstimate(
                year=label,
                Sw=int(Sw[index]),
                Sh=int(Sh[index]),
                nw=int(nw[index]),
                nh=int(nh[index]),
                rrs=rrs,
                ci=ci,
            )
        )
    return tuple(years)


def _test_across_years(fit: Likelihood) -> Constancy | None:
    """Test by likelihood ratio whether RRS is the same in every year, if there are at least two."""
    df = fit.nw.size - 1
    if df == 0:
        return None
    statistic = fit.deviance(fit.delta)
    return Constancy(statistic=statistic, df=df, p_value=float(chdtrc(df, statistic)))


def _needs_exact_test(fit: Likelihood, level: float) -> bool:
    """Tell whether the likelihood-ratio test rejects a true RRS of 1 too often on this design."""
    test = PlannedTest(
        alpha=1 - level,
        method="exact",
        alternative="two-sided",
        dispersion=1,
        family_cv=None,
        test="likelihood-ratio",
    )
    return test.rejects_too_often(fit.model)


def _mean_fields(fit: Likelihood, labels: list[Any], level: float) -> dict[str, Any]:
    """Give the fields for the mean RRS of the used years, which have these ``labels``.

    If enough years have ample progeny, it is the mean of those alone, and stands for brood years in
    general too. Otherwise it is the mean of them all, and there are no ``general_`` fields.
    """
    ample = fit.ample()
    if ample.sum() < _rrs_words.LEAST_YEARS:
        every_year = np.ones_like(ample)
        rrs, ci = fit.mean_of_years(level, every_year)
        return {"mean_rrs": rrs, "mean_ci": ci}
    rrs, ci = fit.mean_of_years(level, ample)
    years = tuple(label for label, is_ample in zip(labels, ample, strict=True) if is_ample)
    general = {"general_rrs": rrs, "general_ci": ci, "general_years": years}
    return {"mean_rrs": rrs, "mean_ci": ci, **general}
