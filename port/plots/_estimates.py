"""Figures of estimates: points with the intervals that the results report."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any, NamedTuple

from port import study
from port.errors import InputError
from port.plots import _axes
from port.plots._axes import BLUE, GREY, VERMILION
from port.support.text import show

if TYPE_CHECKING:
    from matplotlib.axes import Axes

STYLES = (
    (BLUE, "o"),
    (VERMILION, "s"),
    ("#009E73", "^"),
    ("#CC79A7", "D"),
    ("black", "v"),
    ("#E69F00", "P"),
)
POOLED, IN_GENERAL = SUMMARIES = ("Pooled", "In general")


class Point(NamedTuple):
    """``place`` is one of `SUMMARIES`, or a year's label with the count of its repeats."""

    place: Any
    rrs: float
    ci: study.Interval


def _by_label(result: Any, kind: type) -> list[tuple[str, Any]]:
    """One result, or a dict of them, as labels and results."""
    pairs = list(result.items()) if isinstance(result, Mapping) else [("", result)]
    if not pairs:
        raise InputError("result is an empty dict, so there is nothing to draw")
    for _, each in pairs:
        _axes.check(each, kind)
    return [(show(key), each) for key, each in pairs]


def _year_places(fit: study.RrsEstimate) -> list[tuple[Any, int]]:
    seen: Counter[Any] = Counter()
    places = []
    for year in fit.years:
        places.append((year.year, seen[year.year]))
        seen[year.year] += 1
    return places


def _points(fit: study.RrsEstimate) -> list[Point]:
    """The rows of the result's table. One year is drawn once."""
    points = [
        Point(place, year.rrs, ci)
        for place, year in zip(_year_places(fit), fit.years, strict=True)
        if year.rrs is not None and (ci := fit.reported_ci_of(year))
    ]
    if len(fit.used_years) > 1:
        points.append(Point(POOLED, fit.rrs, fit.reported_ci))
    if fit.general_rrs is not None and fit.general_ci:
        points.append(Point(IN_GENERAL, fit.general_rrs, fit.general_ci))
    return points


def all_years(fits: Sequence[study.RrsEstimate]) -> list[tuple[Any, int]]:
    """The years with an estimate in any group.

    They are in the order of the table if the groups have the same years, and otherwise sorted.
    """
    places = list(dict.fromkeys(place for fit in fits for place in _year_places(fit)))
    if any(len(fit.years) != len(places) for fit in fits):
        places.sort(key=lambda place: (isinstance(place[0], str), place))
    drawn = {point.place for fit in fits for point in _points(fit)}
    return [place for place in places if place in drawn]


def _to_hold(point: Point) -> tuple[float, ...]:
    """What the axis must reach. Too wide an interval for years in general would flatten it."""
    if point.place == IN_GENERAL and study.too_wide(point.ci):
        return (point.rrs,)
    return (point.rrs, *point.ci)


def _round_values(bottom: float, top: float) -> tuple[float, ...]:
    """Those to label in each power of ten: the shorter the axis, the more."""
    if top / bottom < 6:
        return (1, 1.2, 1.5, 2, 3, 4, 5, 6, 7, 8)
    if top / bottom < 40:
        return (1, 1.5, 2, 3, 5, 7)
    return (1, 2, 5) if top / bottom < 2000 else (1,)


def _rrs_axis(ax: Axes, fits: Iterable[study.RrsEstimate]) -> None:
    """A log axis that holds every point of ``fits``, with room for the arrows of intervals."""
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

    points = [point for fit in fits for point in _points(fit)]
    values = [x for point in points for x in point.ci]
    finite = [1, *(x for point in points for x in _to_hold(point) if 1e-100 < x < 1e100)]
    bottom = min(finite) / (4 if min(values, default=1) < min(finite) else 1.4)
    top = max(finite) * (4 if max(values, default=1) > max(finite) else 1.4)
    ax.set(yscale="log", ylim=(bottom, top), ylabel="RRS, hatchery / wild (log scale)")
    ax.yaxis.set_major_locator(LogLocator(subs=_round_values(bottom, top)))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"{y:g}"))
    ax.yaxis.set_minor_formatter(NullFormatter())
    ax.axhline(1, color=GREY, linestyle="--", linewidth=1)
    where = ax.get_yaxis_transform()
    ax.text(1.01, 1, "Equal\nsuccess", transform=where, va="center", fontsize=9, color=GREY)


def _draw(ax: Axes, x: float, y: float, ci: study.Interval, style: tuple[str, str]) -> None:
    """An interval that passes the edge of the axis ends there in an arrowhead."""
    (colour, marker), (bottom, top) = style, ax.get_ylim()
    ends = [min(max(end, bottom), top) for end in ci]
    ax.plot([x, x], ends, color=colour, clip_on=False)
    for end, drawn, arrow in zip(ci, ends, "v^", strict=True):
        ax.plot(x, drawn, "_" if end == drawn else arrow, color=colour, clip_on=False)
    if bottom <= y <= top:
        ax.plot(x, y, marker, color=colour, markersize=6, clip_on=False)


def _intervals(results: Sequence[Any]) -> str:
    return " or ".join(dict.fromkeys(f"{100 * each.level:g}%" for each in results)) + " intervals"


def _side_by_side(ax: Axes, groups: Sequence[tuple[str, study.RrsEstimate]], by: str) -> None:
    """A position for each group of one year."""
    years = {show(fit.used_years[0].year) for _, fit in groups}
    labels = []
    for x, (label, fit) in enumerate(groups):
        _draw(ax, x, fit.rrs, fit.reported_ci, STYLES[0])
        year = show(fit.used_years[0].year)
        labels.append(label if len(years) == 1 or year in label else f"{label} ({year})")
    _axes.label_positions(ax, labels)
    common = f" (brood year {min(years)})" if len(years) == 1 and years != {"1"} else ""
    ax.set_xlabel((by or "Group") + common, parse_math=False)


def _year_by_year(
    ax: Axes, groups: Sequence[tuple[str, study.RrsEstimate]], by: str, among: Sequence[Any]
) -> None:
    """A position for each year and summary, at which the groups stand next to each other."""
    from matplotlib.lines import Line2D

    years = all_years(among)
    drawn = {point.place for fit in among for point in _points(fit)}
    summaries = [name for name in SUMMARIES if name in drawn]
    position = {place: x for x, place in enumerate([*years, *summaries])}
    step = min(0.2, 0.75 / len(groups))
    for index, ((_, fit), style) in enumerate(zip(groups, cycle(STYLES))):
        shift = step * (index - (len(groups) - 1) / 2)
        for point in _points(fit):
            _draw(ax, position[point.place] + shift, point.rrs, point.ci, style)
    if summaries:
        ax.axvspan(len(years) - 0.5, len(position) - 0.4, color="0.95", zorder=0)
    _axes.label_positions(ax, [show(label) for label, _ in years], summaries)
    ax.set_xlabel("Brood year")
    if len(groups) > 1:
        handles = [Line2D([], [], color=c, marker=m) for _, (c, m) in zip(groups, cycle(STYLES))]
        labels = [_axes.wrapped(label) for label, _ in groups]
        where: dict[str, Any] = {"loc": "center left", "bbox_to_anchor": (1.12, 0.5)}
        legend = ax.legend(
            handles, labels, title=_axes.wrapped(by), frameon=False, fontsize=9, **where
        )
        for text in (*legend.get_texts(), legend.get_title()):
            text.set_parse_math(False)


def have_one_year_each(fits: Sequence[study.RrsEstimate]) -> bool:
    return len(fits) > 1 and all(len(fit.used_years) == 1 for fit in fits)


def draw_rrs(
    ax: Axes,
    groups: Sequence[tuple[str, study.RrsEstimate]],
    by: str = "",
    among: Sequence[study.RrsEstimate] = (),
) -> Axes:
    """``by`` names what tells the groups apart. The axes are those that hold all of ``among``."""
    fits = [fit for _, fit in groups]
    _rrs_axis(ax, among or fits)
    if have_one_year_each(fits):
        _side_by_side(ax, groups, by)
    else:
        _year_by_year(ax, groups, by, among or fits)
    by_family = [isinstance(fit, study.FamilyEstimate) for fit in fits]
    basis = "which allow for unequal families" if all(by_family) else "which assume equal families"
    if any(by_family) and not all(by_family):
        basis = "some of which assume equal families"
    _axes.title(ax, "Relative reproductive success", f"{_intervals(fits)}, {basis}")
    return ax


def rrs_by_year(
    result: study.RrsEstimate | Mapping[Any, study.RrsEstimate], ax: Axes | None = None
) -> Axes:
    """Each year's RRS, the pooled estimate and that for years in general, on a log axis.

    A dict of results, such as `tables.estimate` returns, is drawn group beside group. The intervals
    are those that the results report. One that runs off the axis ends in an arrowhead.
    """
    groups = _by_label(result, study.RrsEstimate)
    return draw_rrs(_axes.styled(ax), groups)


def _survey(ax: Axes, x: int, result: study.PhosEstimate | study.UnestimableError) -> None:
    upright: dict[str, Any] = {"rotation": 90, "fontsize": 9, "color": GREY}
    middle = upright | {"transform": ax.get_xaxis_transform(), "ha": "center", "va": "center"}

    if isinstance(result, study.PhosEstimate):
        if result.reported_phos is not None and result.reported_ci:
            _draw(ax, x, result.reported_phos, result.reported_ci, STYLES[0])
        else:
            ax.text(x, 0.5, "No estimate: the counts contradict the rates", **middle)
    elif result.ci:
        _draw(ax, x, math.nan, study.Interval(*result.ci), (GREY, ""))
        ax.annotate(
            "Interval only", (x, result.ci[0]), (6, 0), textcoords="offset points", **upright
        )
    else:
        ax.text(x, 0.5, "No estimate", **middle)


def draw_phos(
    ax: Axes,
    groups: Sequence[tuple[str, study.PhosEstimate | study.UnestimableError]],
    by: str = "",
) -> Axes:
    """``by`` names what tells the groups apart. An unestimable survey keeps its place."""
    from matplotlib.ticker import PercentFormatter

    fits = [each for _, each in groups if isinstance(each, study.PhosEstimate)]
    highest = max(each.ci[1] for _, each in groups if each.ci)
    ax.set(ylim=(0, 1 if highest > 0.4 else 1.25 * highest or 1))
    for x, (_, result) in enumerate(groups):
        _survey(ax, x, result)
    _axes.label_positions(ax, [label or "Survey" for label, _ in groups])
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.set_ylabel("Spawners of hatchery origin (pHOS)")
    ax.set_xlabel(by, parse_math=False)
    _axes.title(ax, "Proportion of hatchery-origin spawners", f"Estimates with {_intervals(fits)}")
    return ax


def phos_by_group(
    result: study.PhosEstimate | Mapping[Any, study.PhosEstimate], ax: Axes | None = None
) -> Axes:
    """Estimates of pHOS with their intervals: one result, or a dict of them such as one a year."""
    groups = _by_label(result, study.PhosEstimate)
    return draw_phos(_axes.styled(ax), groups)
