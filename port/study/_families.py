"""Estimate RRS from one row per parent, allowing for unequal family sizes."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from scipy.special import expit, stdtr, stdtrit

from port import limits
from port.errors import InputError
from port.rlang.random import Rng
from port.rlang.vectors import Floats, length
from port.study._inputs import COUNT
from port.study._result import Interval
from port.study._rrs_estimate import Likelihood, RrsEstimate, describe, estimate_rrs, span
from port.support import names
from port.support.text import show

MATTERS = 1.2  # the ratio of SEs at which a nominal 95% interval covers only 90%


@dataclass(frozen=True, repr=False, kw_only=True)
class FamilyEstimate(RrsEstimate):
    """The result of `estimate_rrs_from_parents`: an `RrsEstimate`, and also

    Attributes
    ----------
    family_se, family_ci, family_p_value
        ``se``, ``ci`` and ``p_value`` when family sizes may vary as much as they are seen to.
    dispersion : float
        The factor by which they multiply the variance, at least 1. Planning functions take it.
    family_size_matters : bool
        Whether the SE grows by a fifth or more, or the two intervals disagree about RRS = 1.
    """

    dispersion: float
    family_se: float
    family_ci: Interval
    family_p_value: float
    family_size_matters: bool

    def _statistics(self) -> list[tuple[str, Any]]:
        return [
            *super()._statistics(),
            ("Family-size dispersion", self.dispersion),
            ("SE allowing for family size", self.family_se),
            ("Interval allowing for family size", span(self.family_ci)),
            ("p-value allowing for family size", self.family_p_value),
        ]

    def _meaning(self) -> str:
        kind = f"allowing for family size, {100 * self.level:g}% interval"
        return describe(self.rrs, self.family_ci, kind)


def _column(parents: Any, role: str, name: str | None) -> Any:
    """The column ``name``; without one, the column whose header means ``role``, if there is one."""
    if not hasattr(parents, "keys"):
        raise InputError("parents must be a DataFrame or a dict of columns")
    headers = list(parents.keys())
    wanted = names.headers(role) if name is None else (names.key(str(name)),)
    found = [name] if name in headers else [h for h in headers if names.key(str(h)) in wanted]
    if len(found) > 1:
        raise InputError(f"{role} could be any of the columns {found}: name one with {role}=")
    if not found and (name is not None or role != "year"):
        raise InputError(
            f"parents has no column {name or role!r}: name one of {headers} as {role}="
        )
    return parents[found[0]] if found else None


def _cells(origins: Any, years: Any, count: int) -> tuple[list[Any], np.ndarray[Any, Any]]:
    """The years, and each parent's cell: twice the index of its year, plus 1 if hatchery."""
    if length(origins) != count or length(years) != count:
        raise InputError("the columns of parents must all have the same length")
    origins, years = (np.atleast_1d(np.asarray(x, dtype=object)).tolist() for x in (origins, years))
    is_hatchery = {label: names.is_hatchery(label) for label in dict.fromkeys(origins)}
    for label, known in is_hatchery.items():
        if known is None:
            row = list(map(str, origins)).index(str(label)) + 1
            raise InputError(f"origin in row {row} {names.ORIGIN_RULE}, but is {label!r}")
    labels = list(dict.fromkeys(years))
    for label in labels:
        if str(label).strip() in ("", "None", "nan", "<NA>", "NaT"):
            raise InputError(
                f"year in row {list(map(str, years)).index(str(label)) + 1} is missing"
            )
    limits.YEARS.check(len(labels), "the number of years")
    labels.sort(key=lambda label: (isinstance(label, str), label))
    index = {label: 2 * position for position, label in enumerate(labels)}
    return labels, np.array([index[y] for y in years]) + [is_hatchery[o] for o in origins]


def _dispersion(fit: Likelihood, spread: Floats) -> float:
    """The sandwich variance of the score over its variance in the scripts' model.

    ``spread`` is the variance of each used year's wild total and hatchery total.
    """
    if math.isinf(fit.delta):  # only one origin has families to compare
        return float(spread.sum() / fit.model.total)
    share, wild_share = expit(fit.offset + fit.delta), expit(-fit.offset - fit.delta)
    score_variance = share**2 @ spread[:, 0] + wild_share**2 @ spread[:, 1]
    return float(score_variance * fit.model.se(fit.delta).item() ** 2)


def estimate_rrs_from_parents(
    parents: Any,
    level: float = 0.95,
    *,
    origin: str | None = None,
    offspring: str | None = None,
    year: str | None = None,
    nsim: int = 0,
    rng: Rng = None,
) -> FamilyEstimate:
    """`estimate_rrs` from one row per parent, plus an interval that allows for family size.

    Parameters
    ----------
    parents : pandas.DataFrame or dict of columns
        Every genotyped spawner of one sex, including those with no offspring.
    origin, offspring, year : str, optional
        Column names, if they are not the usual ones (docs/files.md). A table with no year column
        is one year.
    level, nsim, rng
        As in `estimate_rrs`.

    Returns
    -------
    FamilyEstimate

    References
    ----------
    Hinrichsen (2014), "RRS2E", equations 1 to 7. Kalinowski and Taper (2005), for the interval.

    Examples
    --------
    >>> parents = {"origin": ["wild"] * 4 + ["hatchery"] * 4, "n": [0, 0, 1, 11, 0, 1, 2, 3]}
    >>> fit = estimate_rrs_from_parents(parents)
    >>> round(fit.rrs, 2), round(fit.se, 2), round(fit.family_se, 2), fit.family_size_matters
    (0.5, 0.5, 0.99, True)
    """
    sizes = COUNT.many(offspring or "offspring", _column(parents, "offspring", offspring))
    years = _column(parents, "year", year)
    years = [1] * sizes.size if years is None else years
    labels, cell = _cells(_column(parents, "origin", origin), years, sizes.size)

    def total(weights: Floats) -> Floats:
        return np.bincount(cell, weights, 2 * len(labels)).astype(np.float64).reshape(-1, 2)

    spawners, progeny = total(np.ones(sizes.size)), total(sizes)
    squares = total((sizes - (progeny / np.maximum(spawners, 1)).ravel()[cell]) ** 2)
    # A lone parent shows no spread, and keeps the Poisson variance of the scripts' model.
    spread = np.where(spawners > 1, squares * spawners / np.maximum(spawners - 1, 1), progeny)
    (Sw, Sh), (nw, nh) = spawners.T, progeny.T
    plain = estimate_rrs(Sw, Sh, nw, nh, level, year=labels, nsim=nsim, rng=rng)
    fit = Likelihood(Sw, Sh, nw, nh)
    dispersion = max(_dispersion(fit, spread[fit.used]), 1.0)
    df = max(float((spawners[fit.used] - 1).sum()), 1.0)
    ci = fit.interval(dispersion * float(stdtrit(df, (1 + plain.level) / 2)) ** 2)
    disagree = (ci[0] <= 1 <= ci[1]) != (plain.ci[0] <= 1 <= plain.ci[1])
    matters = disagree or dispersion >= MATTERS**2
    values = {field.name: getattr(plain, field.name) for field in fields(plain)}
    if matters:
        values["notes"] += (
            "Unequal family sizes matter here: the scripts' model understates the SE by a factor "
            f"of {show(dispersion**0.5, 3)}. Report the interval that allows for them. The yearly "
            "intervals and the test across years do not.",
        )
    return FamilyEstimate(
        **values,
        dispersion=dispersion,
        family_se=plain.se * math.sqrt(dispersion),
        family_ci=ci,
        family_p_value=float(2 * stdtr(df, -math.sqrt(fit.ratio_statistic() / dispersion))),
        family_size_matters=matters,
    )
