"""Figures of `port.study` results. Each function draws on ``ax``, or on new Axes, and returns it.

Lines differ in pattern and markers in shape as well as in colour, so the figures survive printing
in grey. The colours are from Okabe and Ito's palette for colour-blind readers.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from port import limits, study
from port.errors import InputError
from port.study import RATES, Plan, Rate, Survey
from port.support.text import percent, plural, show

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["phos_cv", "power_by_n", "power_by_years", "rrs_by_year"]

BLUE, VERMILION, GREY = "#0072B2", "#D55E00", "#444444"
PANEL_INCHES = (6.0, 4.2)


def _axes(ax: Axes | None, result: object, *kinds: type) -> Axes:
    if not isinstance(result, kinds):
        names = " or ".join(kind.__name__ for kind in kinds)
        raise InputError(f"result must be a {names} from port.study, not {type(result).__name__}")
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=PANEL_INCHES, layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color="0.9")
    ax.set_axisbelow(True)
    return ax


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


def power_by_n(result: study.SampleSize | study.Power, ax: Axes | None = None) -> Axes:
    """Power against sample size, with the answer marked: Figure 1 of the RRS2 report.

    If the years of a `study.Power` differ in n, the curve keeps their proportions.
    """
    ax = _axes(ax, result, study.SampleSize, study.Power)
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
    ax.set_xlabel(f"Progeny sampled{scope}, n")
    ax.set_title(_design_title(result, f"True RRS {show(result.rrs)}"), fontsize=11)
    ax.legend(loc="lower right" if result.power > 0.4 else "upper left", framealpha=1)
    return ax


def power_by_years(result: study.YearsNeeded, ax: Axes | None = None) -> Axes:
    """Power against brood years, with the answer marked: Figure 2 of the RRS2 report."""
    ax = _axes(ax, result, study.YearsNeeded)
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
    ax.set_title(_design_title(result, title), fontsize=11)
    ax.legend(loc="lower right", framealpha=1)
    return ax


def rrs_by_year(result: study.RrsEstimate, ax: Axes | None = None) -> Axes:
    """Each year's RRS and the pooled estimate, with their intervals, on a log axis.

    From parents, the intervals allow for family size. Where the years differ, their mean replaces
    the pooled estimate. An interval that reaches 0 or infinity ends in an arrowhead at the edge.
    """
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

    ax = _axes(ax, result, study.RrsEstimate)
    labels = [show(year.year) for year in result.years] + ["Pooled"]
    by_family = all(year.family_ci for year in result.years if year.ci)

    def interval(row: Any) -> Any:
        return row.family_ci if by_family else row.ci

    yearly = [(x, y.rrs, interval(y)) for x, y in enumerate(result.years) if y.ci]
    series: list[tuple[str, str, str, list[Any]]] = [("Brood year", "o", BLUE, yearly)]
    if not result.years_differ:
        series.append(("Pooled", "D", VERMILION, [(len(labels) - 1, result.rrs, interval(result))]))
    elif len(yearly) > 2:
        labels[-1] = "Mean"
        series.append(
            ("Mean of years", "D", VERMILION, [(len(labels) - 1, result.mean_rrs, result.mean_ci)])
        )
    else:  # the mean of two years has an interval too wide to draw
        labels.pop()
    values: list[Any] = [v for *_, points in series for _, rrs, ci in points for v in (rrs, *ci)]
    finite = [1, *(value for value in values if 1e-100 < value < 1e100)]
    bottom = min(finite) / (4 if min(values) < min(finite) else 1.4)
    top = max(finite) * (4 if max(values) > max(finite) else 1.4)
    for name, marker, colour, points in series:
        ax.plot([], [], marker=marker, color=colour, label=name)
        for x, rrs, ci in points:
            ends = np.clip(ci, bottom, top)
            ax.plot([x, x], ends, color=colour)
            for end, drawn, arrow in zip(ci, ends, "v^", strict=True):
                ax.plot(x, drawn, "_" if end == drawn else arrow, color=colour, clip_on=False)
            if rrs and rrs < math.inf:
                ax.plot(x, rrs, marker, color=colour, markersize=7)
    ax.axhline(1, color=GREY, linestyle="--", linewidth=1, label="Equal success")
    ax.set(yscale="log", ylim=(bottom, top), xlim=(-0.6, len(labels) - 0.4))
    ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if top / bottom < 2000 else (1,)))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"{y:g}"))
    narrow = FuncFormatter(lambda y, _: f"{y:g}") if top / bottom < 4 else NullFormatter()
    ax.yaxis.set_minor_formatter(narrow)
    count = len(result.years)
    ticks = [*range(0, count, math.ceil(count / 25)), *range(count, len(labels))]
    crowded = len(ticks) * max(len(label) for label in labels[:count]) > 36
    slant: dict[str, Any] = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
    shown = [labels[x] if len(labels[x]) <= 26 else labels[x][:25] + "\u2026" for x in ticks]
    ax.set_xticks(ticks, shown, parse_math=False, **(slant if crowded else {}))
    ax.set(xlabel="Brood year", ylabel="RRS, hatchery / wild (log scale)")
    kind = "allow for family size" if by_family else "assume equal families"
    differ = "; the years differ" if result.years_differ else ""
    title = (
        f"Relative reproductive success{differ}\n{100 * result.level:g}% intervals, which {kind}"
    )
    ax.set_title(title, fontsize=11)
    ax.legend(fontsize=9, framealpha=1)
    return ax


def phos_cv(
    result: study.PhosDesign | study.PhosPrecision,
    ax: Axes | None = None,
    *,
    rate: Rate | None = None,
) -> Axes:
    """The CV of pHOS against one rate, with the design and any target marked.

    ``rate`` is "theta", "lambda_" or "pcwt": by default the one solved for, or else "theta". A
    marking or tagging rate is varied as one rate for all hatcheries.
    """
    from matplotlib.ticker import PercentFormatter

    ax = _axes(ax, result, study.PhosDesign, study.PhosPrecision)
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
    ax.set_title(f"Precision of estimated pHOS\n{spawners} spawners", fontsize=11)
    ax.legend(loc="upper right", framealpha=1)
    return ax
