"""Figures of plans."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from port import limits, study
from port.errors import InputError
from port.plots import _axes
from port.plots._axes import BLUE, GREY, VERMILION
from port.study import RATES, Plan, Rate, Survey
from port.support.text import percent, plural, show

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _mark(ax: Axes, x: float, y: float, label: str) -> None:
    ax.plot([x, x], [0, y], color=VERMILION, linestyle=":", linewidth=1.2)
    ax.plot(
        x, y, "D", color=VERMILION, markeredgecolor="black", label=label, zorder=4, clip_on=False
    )


def _target(ax: Axes, y: float, label: str) -> None:
    ax.axhline(y, color=GREY, linestyle="--", linewidth=1, label=label)


def _power_curve(
    ax: Axes, plan: Any, sizes: Any, design: Callable[[int], tuple[Any, Any, Any]], **style: Any
) -> None:
    """``design`` gives Sw, Sh and n for each size."""
    from matplotlib.ticker import MaxNLocator

    names = ("alpha", "method", "alternative", "dispersion", "family_cv", "test")
    test = {name: getattr(plan, name) for name in names}
    powers = [study.power(*design(k), plan.rrs, **test).power for k in sizes]
    ax.plot(sizes, powers, color=BLUE, label=f"{plan.method.capitalize()} power", **style)
    if hasattr(plan, "target_power"):
        _target(ax, plan.target_power, f"Target, {show(plan.target_power)}")
    if plan.ceiling is not None:
        label = f"Ceiling with these parents, {plan.ceiling:.3f}"
        ax.axhline(plan.ceiling, color="black", linestyle="-.", linewidth=1.2, label=label)
    ax.set(ylim=(0, 1.02), xlim=(0, None), ylabel="Power")
    ax.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))


def _design_title(plan: Plan, first_line: str) -> str:
    years = np.size(plan.Sw)
    spawners = f"{show(plan.Sw)} wild and {show(plan.Sh)} hatchery spawners"
    parts = [spawners if years == 1 else plural(years, "brood year")]
    parts.append(
        f"{'two' if plan.alternative == 'two-sided' else 'one'}-sided \u03b1 = {plan.alpha:g}"
    )
    if plan.dispersion != 1:
        first_line += f", dispersion {show(plan.dispersion, 3)}"
    if plan.family_cv is not None:
        first_line += f", family CV {show(plan.family_cv, 3)}"
    elif plan.dispersion == 1:
        first_line += ", equal families"
    return f"{first_line}\n{', '.join(parts)}"


def _finish_power_by_n(ax: Axes, plan: Any, scope: str) -> Axes:
    ax.set_xlabel(f"Progeny sampled{scope}, n")
    _axes.title(ax, _design_title(plan, f"True RRS {show(plan.rrs)}"))
    _axes.legend_below(ax)
    return ax


def _under_the_ceiling(plan: study.TooFewParents, ax: Axes) -> Axes:
    """No n is the answer, so none is marked. The curve runs to five progeny for each parent."""
    years = np.size(plan.Sw)
    most = min(5 * (np.sum(plan.Sw) + np.sum(plan.Sh)) / years, limits.COUNT.most)
    sizes = np.unique(np.linspace(1, most, 200).astype(int))
    _power_curve(ax, plan, sizes, lambda k: (plan.Sw, plan.Sh, k))
    return _finish_power_by_n(ax, plan, "" if years == 1 else " per brood year")


def power_by_n(
    result: study.SampleSize | study.Power | study.TooFewParents, ax: Axes | None = None
) -> Axes:
    """Power against sample size, with the answer marked: Figure 1 of the RRS2 report.

    If the years of a `study.Power` differ in n, the curve keeps their proportions. The ``result``
    of an `UnreachableError` is drawn with its target and ceiling.
    """
    _axes.check(result, study.SampleSize, study.Power, study.TooFewParents)
    ax = _axes.styled(ax)
    if isinstance(result, study.TooFewParents):
        return _under_the_ceiling(result, ax)
    n = np.broadcast_to(result.n, np.shape(np.atleast_1d(result.Sw)))
    even = n.min() == n.max()
    answer = int(n[0] if even else n.sum())
    limit = limits.EXACT if result.method == "exact" else limits.COUNT
    most = min(max(answer * 1.6, 10), answer * limit.most / (n.sum() + n.size))
    sizes = np.unique(np.append(np.linspace(1 if even else n.size, most, 400).astype(int), answer))
    _power_curve(
        ax, result, sizes, lambda k: (result.Sw, result.Sh, np.maximum(np.round(n / answer * k), 1))
    )
    _mark(ax, answer, result.power, f"n = {answer:,}, power {result.power:.3f}")
    scope = "" if n.size == 1 else " per brood year" if even else " in all years"
    return _finish_power_by_n(ax, result, scope)


def power_by_years(result: study.YearsNeeded, ax: Axes | None = None) -> Axes:
    """Power against brood years, with the answer marked: Figure 2 of the RRS2 report."""
    _axes.check(result, study.YearsNeeded)
    ax = _axes.styled(ax)
    limit = limits.EXACT if result.method == "exact" else limits.COUNT
    most = min(
        max(10, math.ceil(1.4 * result.years)),
        limit.most // result.n,
        int(limits.COUNT.most // np.max([result.Sw, result.Sh])),
    )
    years = np.unique(np.linspace(1, most, 200).round().astype(int))
    _power_curve(
        ax,
        result,
        years,
        lambda k: (k * result.Sw, k * result.Sh, k * result.n),
        marker="o" if most <= 40 else "",
    )
    _mark(
        ax, result.years, result.power, f"{plural(result.years, 'year')}, power {result.power:.3f}"
    )
    ax.set_xlabel("Brood years of study")
    title = f"True RRS {show(result.rrs)}, {result.n:,} progeny a year"
    _axes.title(ax, _design_title(result, title))
    _axes.legend_below(ax)
    return ax


def phos_cv(
    result: study.PhosDesign | study.PhosPrecision | study.RateOutOfReach,
    ax: Axes | None = None,
    *,
    rate: Rate | None = None,
) -> Axes:
    """The CV of pHOS against one rate, with the design and any target marked.

    ``rate`` is "theta", "lambda_" or "pcwt": by default the one solved for, or else "theta". A
    marking or tagging rate is varied as one rate for all hatcheries.
    """
    from matplotlib.ticker import PercentFormatter

    _axes.check(result, study.PhosDesign, study.PhosPrecision, study.RateOutOfReach)
    ax = _axes.styled(ax)
    rate = "lambda_" if rate == "lambda" else rate or getattr(result, "solve_for", "theta")
    if rate not in RATES:
        raise InputError(f"rate must be theta, lambda_ or pcwt, but is {rate!r}")
    survey: Survey = result
    design = {name: getattr(survey, name) for name in ("Nnos", "Nhos", *RATES)}
    current = np.unique(design[rate])
    rates = np.union1d(np.linspace(0.005, 1, 200), current[current > 0])
    cvs = [study.phos_precision(**{**design, rate: value}).cv for value in rates]
    ax.plot(rates, cvs, color=BLUE, label="CV of pHOS")
    target = getattr(result, "target_cv", 0)
    if target:
        _target(ax, target, f"Target, {percent(target)}")
    if current.size == 1:
        label = f"{RATES[rate].capitalize()} {100 * current[0]:.4g}%, CV {percent(result.cv)}"
        _mark(ax, current[0], result.cv, label)
    ax.set(xlim=(0, 1), ylim=(0, 2.5 * max(target, result.cv, cvs[-1]) or 1))
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    where = "" if rate == "theta" else " at every hatchery"
    ax.set(xlabel=f"{RATES[rate].capitalize()}{where} ({rate.rstrip('_')})", ylabel="CV of pHOS")
    spawners = f"{show(result.Nnos)} natural-origin and {show(float(np.sum(result.Nhos)))} hatchery"
    _axes.title(ax, "Precision of estimated pHOS", f"{spawners} spawners")
    _axes.legend_below(ax)
    return ax
