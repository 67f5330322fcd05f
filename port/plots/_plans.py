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
    """Mark the answer with a diamond, and a dotted line down to the x axis."""
    ax.plot([x, x], [0, y], color=VERMILION, linestyle=":", linewidth=1.2)
    ax.plot(
        x, y, "D", color=VERMILION, markeredgecolor="black", label=label, zorder=4, clip_on=False
    )


def _target(ax: Axes, y: float, label: str) -> None:
    """Draw a target as a dashed line across the panel."""
    ax.axhline(y, color=GREY, linestyle="--", linewidth=1, label=label)


def _power_curve(
    ax: Axes, plan: Any, sizes: Any, design: Callable[[int], tuple[Any, Any, Any]], **style: Any
) -> None:
    """Draw a plan's power at each of ``sizes``, with its target and ceiling if it has them.

    ``design`` gives Sw, Sh and n for each size.
    """
    from matplotlib.ticker import MaxNLocator

    names = ("alpha", "method", "alternative", "dispersion", "family_cv", "test")
    test = {name: getattr(plan, name) for name in names}
    powers = [study.power(*design(size), plan.rrs, **test).power for size in sizes]
    ax.plot(sizes, powers, color=BLUE, label=f"{plan.method.capitalize()} power", **style)
    if hasattr(plan, "target_power"):
        _target(ax, plan.target_power, f"Target, {show(plan.target_power)}")
    if plan.ceiling is not None:
        label = f"Ceiling with these parents, {plan.ceiling:.3f}"
        ax.axhline(plan.ceiling, color="black", linestyle="-.", linewidth=1.2, label=label)
    ax.set(ylim=(0, 1.02), xlim=(0, None), ylabel="Power")
    ax.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))


def _design_title(plan: Plan, first_line: str) -> str:
    """Write a title: ``first_line`` with the plan's families, and then its spawners and test."""
    if plan.dispersion != 1:
        first_line += f", dispersion {show(plan.dispersion, 3)}"
    if plan.family_cv is not None:
        first_line += f", family CV {show(plan.family_cv, 3)}"
    elif plan.dispersion == 1:
        first_line += ", equal families"
    years = np.size(plan.Sw)
    if years == 1:
        design = f"{show(plan.Sw)} wild and {show(plan.Sh)} hatchery spawners"
    else:
        design = plural(years, "brood year")
    sides = "two" if plan.alternative == "two-sided" else "one"
    return f"{first_line}\n{design}, {sides}-sided \u03b1 = {plan.alpha:g}"


def _most_progeny(plan: Any) -> int:
    """Give the limit on the progeny of a design whose power is found by this plan's method."""
    return limits.EXACT.most if plan.method == "exact" else limits.COUNT.most


def _finish_power_by_n(ax: Axes, plan: Any, scope: str) -> Axes:
    """Add the label of the x axis, the title and the legend, and return ``ax``.

    ``scope`` says what n counts, such as " per brood year", or is "" for a single year.
    """
    ax.set_xlabel(f"Progeny sampled{scope}, n")
    _axes.title(ax, _design_title(plan, f"True RRS {show(plan.rrs)}"))
    _axes.legend_below(ax)
    return ax


def _under_the_ceiling(plan: study.TooFewParents, ax: Axes) -> Axes:
    """Draw the power of a plan that no n satisfies, up to five progeny for each parent."""
    years = np.size(plan.Sw)
    most = min(5 * (np.sum(plan.Sw) + np.sum(plan.Sh)) / years, limits.COUNT.most)
    sizes = np.unique(np.linspace(1, most, 200).astype(int))
    _power_curve(ax, plan, sizes, lambda size: (plan.Sw, plan.Sh, size))
    return _finish_power_by_n(ax, plan, "" if years == 1 else " per brood year")


def power_by_n(
    result: study.SampleSize | study.Power | study.TooFewParents, ax: Axes | None = None
) -> Axes:
    """Draw power against sample size, with the answer marked: Figure 1 of the RRS2 report.

    If the years of a `study.Power` differ in n, the curve keeps their proportions. The ``result``
    of an `UnreachableError` is drawn with its target and ceiling.
    """
    _axes.check(result, study.SampleSize, study.Power, study.TooFewParents)
    ax = _axes.styled(ax)
    if isinstance(result, study.TooFewParents):
        return _under_the_ceiling(result, ax)
    years = np.size(result.Sw)
    yearly_n = np.broadcast_to(result.n, years)
    if yearly_n.min() == yearly_n.max():
        marked_n, least = int(yearly_n[0]), 1
        scope = "" if years == 1 else " per brood year"
    else:
        marked_n, least = int(yearly_n.sum()), years
        scope = " in all years"
    # Rounding can add one offspring in each year, and the total must stay within the limit.
    largest_allowed = marked_n * _most_progeny(result) / (yearly_n.sum() + years)
    most = min(max(marked_n * 1.6, 10), largest_allowed)
    sizes = np.union1d(np.linspace(least, most, 400).astype(int), [marked_n])

    def design(size: int) -> tuple[Any, Any, Any]:
        scaled_n = np.round(yearly_n / marked_n * size)
        return result.Sw, result.Sh, np.maximum(scaled_n, 1)

    _power_curve(ax, result, sizes, design)
    _mark(ax, marked_n, result.power, f"n = {marked_n:,}, power {result.power:.3f}")
    return _finish_power_by_n(ax, result, scope)


def power_by_years(result: study.YearsNeeded, ax: Axes | None = None) -> Axes:
    """Draw power against brood years, with the answer marked: Figure 2 of the RRS2 report."""
    _axes.check(result, study.YearsNeeded)
    ax = _axes.styled(ax)
    wanted = max(10, math.ceil(1.4 * result.years))
    allowed_by_progeny = _most_progeny(result) // result.n
    allowed_by_spawners = int(limits.COUNT.most // np.max([result.Sw, result.Sh]))
    most = min(wanted, allowed_by_progeny, allowed_by_spawners)
    lengths = np.unique(np.linspace(1, most, 200).round().astype(int))

    def design(years: int) -> tuple[Any, Any, Any]:
        return years * result.Sw, years * result.Sh, years * result.n

    _power_curve(ax, result, lengths, design, marker="o" if most <= 40 else "")
    label = f"{plural(result.years, 'year')}, power {result.power:.3f}"
    _mark(ax, result.years, result.power, label)
    ax.set_xlabel("Brood years of study")
    title = f"True RRS {show(result.rrs)}, {result.n:,} progeny a year"
    _axes.title(ax, _design_title(result, title))
    _axes.legend_below(ax)
    return ax


def _rate_to_vary(survey: Survey, asked: str | None) -> str:
    """Choose the rate of the x axis: the one asked for, else the one solved for, else theta."""
    if not asked:
        return getattr(survey, "solve_for", "theta")
    rate = "lambda_" if asked == "lambda" else asked
    if rate not in RATES:
        raise InputError(f"rate must be theta, lambda_ or pcwt, but is {rate!r}")
    return rate


def _label_cv_axes(ax: Axes, survey: Survey, rate: str) -> None:
    """Show both axes as percentages, and add their labels, the title and the legend."""
    from matplotlib.ticker import PercentFormatter

    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    where = "" if rate == "theta" else " at every hatchery"
    ax.set(xlabel=f"{RATES[rate].capitalize()}{where} ({rate.rstrip('_')})", ylabel="CV of pHOS")
    spawners = f"{show(survey.Nnos)} natural-origin and {show(float(np.sum(survey.Nhos)))} hatchery"
    _axes.title(ax, "Precision of estimated pHOS", f"{spawners} spawners")
    _axes.legend_below(ax)


def phos_cv(
    result: study.PhosDesign | study.PhosPrecision | study.RateOutOfReach,
    ax: Axes | None = None,
    *,
    rate: Rate | None = None,
) -> Axes:
    """Draw the CV of pHOS against one rate, with the design and any target marked.

    ``rate`` is "theta", "lambda_" or "pcwt": by default the one solved for, or else "theta". A
    marking or tagging rate is varied as one rate for all hatcheries.
    """
    _axes.check(result, study.PhosDesign, study.PhosPrecision, study.RateOutOfReach)
    ax = _axes.styled(ax)
    varied = _rate_to_vary(result, rate)
    design = {name: getattr(result, name) for name in ("Nnos", "Nhos", *RATES)}
    current = np.unique(design[varied])  # several values, if the hatcheries differ
    rates = np.union1d(np.linspace(0.005, 1, 200), current[current > 0])
    cvs = [study.phos_precision(**{**design, varied: value}).cv for value in rates]
    ax.plot(rates, cvs, color=BLUE, label="CV of pHOS")
    target = getattr(result, "target_cv", 0)
    if target:
        _target(ax, target, f"Target, {percent(target)}")
    if current.size == 1:
        label = f"{RATES[varied].capitalize()} {100 * current[0]:.4g}%, CV {percent(result.cv)}"
        _mark(ax, current[0], result.cv, label)
    # The CV soars at low rates, so the axis is fitted to the marks and to the CV at a rate of 1.
    highest = max(target, result.cv, cvs[-1])
    top = 1 if highest == 0 else 2.5 * highest
    ax.set(xlim=(0, 1), ylim=(0, top))
    _label_cv_axes(ax, result, varied)
    return ax
