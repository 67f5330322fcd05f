"""Figures of RRS: points with the intervals that the results report."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from port import study
from port.plots import _axes, _marks
from port.plots._axes import GREY
from port.support.text import show

if TYPE_CHECKING:
    from matplotlib.axes import Axes


POOLED = "Pooled"
IN_GENERAL = "In general"
SUMMARIES = (POOLED, IN_GENERAL)


class _YearPlace(NamedTuple):
    """A year's place on the x axis. ``repeat`` counts the earlier years with the same label."""

    label: Any
    repeat: int


class Point(NamedTuple):
    """An estimate with its interval, at the place of a year or of one of the `SUMMARIES`."""

    place: _YearPlace | str
    rrs: float
    ci: study.Interval | None  # a year has none in a result that an early release stored


def _year_places(fit: study.RrsEstimate) -> list[_YearPlace]:
    """Give each year of a result a place of its own, even if two have the same label."""
    seen: Counter[Any] = Counter()
    places = []
    for year in fit.years:
        places.append(_YearPlace(year.year, seen[year.year]))
        seen[year.year] += 1
    return places


def _points(fit: study.RrsEstimate) -> list[Point]:
    """List a result's points: each year with an estimate, and then the summaries.

    A single year has no pooled point, which would only repeat it.
    """
    has_several_years = len(fit.used_years) > 1
    points = []
    for place, year in zip(_year_places(fit), fit.years, strict=True):
        if year.rrs is None:
            continue
        ci = fit.reported_ci_of(year)
        if ci is None and not has_several_years:  # an early release stored none for each year
            ci = fit.reported_ci
        points.append(Point(place, year.rrs, ci))
    if has_several_years:
        points.append(Point(POOLED, fit.rrs, fit.reported_ci))
    if fit.general_rrs is not None and fit.general_ci:
        points.append(Point(IN_GENERAL, fit.general_rrs, fit.general_ci))
    return points


def _drawn_places(fits: Sequence[study.RrsEstimate]) -> set[_YearPlace | str]:
    """Find the years and summaries at which any of these results has a point."""
    return {point.place for fit in fits for point in _points(fit)}


def all_years(fits: Sequence[study.RrsEstimate]) -> list[_YearPlace]:
    """List the years with an estimate in any group.

    They are in the order of the table if the groups have the same years. Otherwise they are
    sorted, with numbers before text.
    """
    places = list(dict.fromkeys(place for fit in fits for place in _year_places(fit)))
    if any(len(fit.years) != len(places) for fit in fits):
        places.sort(key=lambda place: (isinstance(place.label, str), place))
    drawn = _drawn_places(fits)
    return [place for place in places if place in drawn]


def _values_to_show(point: Point) -> tuple[float, ...]:
    """List the values of a point that the axis must reach.

    Too wide an interval for years in general is left out, as it would flatten all the others.
    """
    if point.ci is None or (point.place == IN_GENERAL and study.too_wide(point.ci)):
        return (point.rrs,)
    return (point.rrs, *point.ci)


def _round_values(bottom: float, top: float) -> tuple[float, ...]:
    """Choose the values to label in each power of ten: the shorter the axis, the more."""
    span = top / bottom
    if span < 6:
        return (1, 1.2, 1.5, 2, 3, 4, 5, 6, 7, 8)
    if span < 40:
        return (1, 1.5, 2, 3, 5, 7)
    if span < 2000:
        return (1, 2, 5)
    return (1,)


def _rrs_limits(points: Sequence[Point]) -> tuple[float, float]:
    """Find the bottom and top of a log axis that holds an RRS of 1 and all these points.

    An end at which an interval runs off the axis gets a wider margin, for its arrow.
    """
    shown = [1.0]
    for point in points:  # a log axis cannot reach 0 or infinity, or come near them
        shown += [value for value in _values_to_show(point) if 1e-100 < value < 1e100]
    lowest, highest = min(shown), max(shown)
    ends = [end for point in points if point.ci for end in point.ci]
    margin_below = 4 if min(ends, default=1) < lowest else 1.4
    margin_above = 4 if max(ends, default=1) > highest else 1.4
    return lowest / margin_below, highest * margin_above


def _ratio_text(fits: Sequence[study.RrsEstimate]) -> str:
    """Say which fish are compared with which, by the names that the results have for them."""
    origins = dict.fromkeys(fit.origins for fit in fits)
    return " or ".join(f"{show(hatchery)} / {show(wild)}" for wild, hatchery in origins)


def _rrs_axis(ax: Axes, fits: Sequence[study.RrsEstimate]) -> None:
    """Set up a log axis that holds every point of ``fits``, with a line at equal success."""
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

    bottom, top = _rrs_limits([point for fit in fits for point in _points(fit)])
    ax.set(yscale="log", ylim=(bottom, top))
    label = textwrap.fill(f"RRS, {_ratio_text(fits)} (log scale)", width=44)
    ax.set_ylabel(label, parse_math=False)
    ax.yaxis.set_major_locator(LogLocator(subs=_round_values(bottom, top)))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"{y:g}"))
    ax.yaxis.set_minor_formatter(NullFormatter())
    ax.axhline(1, color=GREY, linestyle="--", linewidth=1)
    where = ax.get_yaxis_transform()
    ax.text(1.01, 1, "Equal\nsuccess", transform=where, va="center", fontsize=9, color=GREY)


def _side_by_side(ax: Axes, groups: Sequence[tuple[str, study.RrsEstimate]], by: str) -> None:
    """Draw groups that have one year each, with a position for each group.

    A year that they share is named once, under the axis. Otherwise each label names its own.
    """
    years = [show(fit.used_years[0].year) for _, fit in groups]
    share_a_year = len(set(years)) == 1
    labels = []
    for x, (label, fit) in enumerate(groups):
        _marks.draw_point(ax, x, fit.rrs, fit.reported_ci, _marks.style_of(0))
        if share_a_year or years[x] in label:
            labels.append(label)
        else:
            labels.append(f"{label} ({years[x]})")
    _axes.label_positions(ax, labels)
    axis_label = by if by else "Group"
    if share_a_year and years[0] != "1":  # years with no label are numbered from 1
        axis_label += f" (brood year {years[0]})"
    ax.set_xlabel(axis_label, parse_math=False)


def _year_by_year(
    ax: Axes,
    groups: Sequence[tuple[str, study.RrsEstimate]],
    by: str,
    among: Sequence[study.RrsEstimate],
) -> None:
    """Draw the groups next to each other, at a position for each year and summary of ``among``."""
    years = all_years(among)
    drawn = _drawn_places(among)
    summaries = [name for name in SUMMARIES if name in drawn]
    position = {place: x for x, place in enumerate([*years, *summaries])}
    for index, (_, fit) in enumerate(groups):
        style, shift = _marks.style_of(index), _marks.shift_of(index, len(groups))
        for point in _points(fit):
            _marks.draw_point(ax, position[point.place] + shift, point.rrs, point.ci, style)
    if summaries:  # a grey band sets them apart from the years
        ax.axvspan(len(years) - 0.5, len(position) - 0.4, color="0.95", zorder=0)
    _axes.label_positions(ax, [show(year.label) for year in years], summaries)
    ax.set_xlabel("Brood year")
    if len(groups) > 1:
        _marks.legend_of_groups(ax, [label for label, _ in groups], by)


def have_one_year_each(fits: Sequence[study.RrsEstimate]) -> bool:
    """Whether there are several results, each of a single year."""
    return len(fits) > 1 and all(len(fit.used_years) == 1 for fit in fits)


def _families_text(fits: Sequence[study.RrsEstimate]) -> str:
    """Say what the intervals assume of families, as the end of the title."""
    from_parents = [isinstance(fit, study.FamilyEstimate) for fit in fits]
    if all(from_parents):
        return "which allow for unequal families"
    if any(from_parents):
        return "some of which assume equal families"
    return "which assume equal families"


def draw_rrs(
    ax: Axes,
    groups: Sequence[tuple[str, study.RrsEstimate]],
    by: str = "",
    among: Sequence[study.RrsEstimate] = (),
) -> Axes:
    """Draw labelled estimates of RRS in one panel. ``by`` names what tells the groups apart.

    The axes hold all the results in ``among``, if it is given, so that panels can be compared.
    """
    fits = [fit for _, fit in groups]
    if not among:
        among = fits
    _rrs_axis(ax, among)
    if have_one_year_each(fits):
        _side_by_side(ax, groups, by)
    else:
        _year_by_year(ax, groups, by, among)
    subtitle = f"{_marks.levels_text(fits)}, {_families_text(fits)}"
    _axes.title(ax, "Relative reproductive success", subtitle)
    return ax


def rrs_by_year(
    result: study.RrsEstimate | Mapping[Any, study.RrsEstimate], ax: Axes | None = None
) -> Axes:
    """Draw each year's RRS, the pooled estimate and that for years in general, on a log axis.

    A dict of results, such as `tables.estimate` returns, is drawn group beside group. The intervals
    are those that the results report. One that runs off the axis ends in an arrowhead. The axis is
    not stretched for an interval for years in general whose upper limit is over 100 times its lower
    one. A brood year with no estimate is left off the axis.
    """
    groups = [(show(key), fit) for key, fit in _marks.by_key(result, study.RrsEstimate)]
    if ax is not None:
        return draw_rrs(_axes.styled(ax), groups)
    figure = _axes.new_figure()
    (ax,) = _axes.panels(figure, 1)
    draw_rrs(ax, groups)
    _axes.make_room(figure)
    return ax
