"""Figures of pHOS: each survey with the interval that its result reports."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from port import study
from port.plots import _axes, _marks
from port.plots._axes import GREY
from port.support import labels, names
from port.support.text import show

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_POPULATIONS = 60  # that get a panel each; the surveys of more stand along one axis
_POPULATION_INCHES = (6.4, 2.8)
_TITLE = "Proportion of hatchery-origin spawners"


class KeyedSurvey(NamedTuple):
    """A survey's result, and its value in each of the columns that tell the surveys apart."""

    key: tuple[Any, ...]
    result: study.PhosEstimate | study.UnestimableError


class _Series(NamedTuple):
    """Surveys by population and year. Each population lists pairs of a year and a result."""

    populations: dict[str, list[tuple[str, Any]]]
    years: list[str]
    year_header: str


def _year_column(surveys: Sequence[KeyedSurvey], headers: Sequence[str]) -> int:
    """Find the column that is headed as a year, or else one of calendar years, or else the last."""
    for column, header in enumerate(headers):
        if names.key(header) in names.headers("year"):
            return column
    for column in range(len(headers)):
        if labels.are_calendar_years(show(survey.key[column]) for survey in surveys):
            return column
    return len(headers) - 1


def _in_order(texts: Iterable[str]) -> list[str]:
    """Sort labels: whole numbers by their value, and then the others as text."""

    def order(text: str) -> tuple[bool, int | str]:
        value = labels.year(text)
        return isinstance(value, str), value

    return sorted(texts, key=order)


def _years_of_axis(found: Sequence[str]) -> list[str]:
    """List each year once, in order. Calendar years get those between them, so that a gap shows."""
    years = list(dict.fromkeys(found))
    values = [labels.year(year) for year in years]
    if all(value in labels.PLAUSIBLE_YEARS for value in values):
        span = range(int(min(values)), int(max(values)) + 1)
        years += [str(year) for year in span if year not in values]
    return _in_order(years)


def _as_series(surveys: Sequence[KeyedSurvey], headers: Sequence[str]) -> _Series | None:
    """Arrange the surveys by population and year. All columns but the year name the population.

    Return None if there are under two columns, or if a key does not have one value for each.
    """
    if len(headers) < 2 or any(len(survey.key) != len(headers) for survey in surveys):
        return None
    column = _year_column(surveys, headers)

    def without_year(values: Sequence[Any]) -> str:
        return show([value for index, value in enumerate(values) if index != column])

    populations: dict[str, list[tuple[str, Any]]] = {}
    for key, result in surveys:
        populations.setdefault(without_year(key), []).append((show(key[column]), result))
    years = _years_of_axis([show(survey.key[column]) for survey in surveys])
    return _Series(populations, years, headers[column])


def _phos_axis(ax: Axes, surveys: Sequence[KeyedSurvey]) -> None:
    """Set up an axis that holds all the surveys. It ends at 100% unless every interval is low."""
    from matplotlib.ticker import PercentFormatter

    highest = max(survey.result.ci[1] for survey in surveys if survey.result.ci)
    top = 1 if highest > 0.4 or highest == 0 else 1.25 * highest
    ax.set(ylim=(0, top), ylabel="Spawners of hatchery origin (pHOS)")
    ax.yaxis.set_major_formatter(PercentFormatter(1))


def _subtitle(surveys: Sequence[KeyedSurvey]) -> str:
    """Say what the points and lines are."""
    fits = [result for _, result in surveys if isinstance(result, study.PhosEstimate)]
    return f"Estimates with {_marks.levels_text(fits)}"


def _draw_survey(
    ax: Axes, x: float, result: study.PhosEstimate | study.UnestimableError, style: _marks.Style
) -> None:
    """Draw one survey's pHOS and interval, or write in its place why there is no estimate."""
    upright: dict[str, Any] = {"rotation": 90, "fontsize": 9, "color": GREY}
    middle = upright | {"transform": ax.get_xaxis_transform(), "ha": "center", "va": "center"}

    if isinstance(result, study.PhosEstimate):
        if result.reported_phos is not None and result.reported_ci:
            _marks.draw_point(ax, x, result.reported_phos, result.reported_ci, style)
        else:
            ax.text(x, 0.5, "Counts contradict the rates", **middle)
    elif result.ci:
        ci = study.Interval(*result.ci)
        _marks.draw_point(ax, x, math.nan, ci, _marks.Style(GREY, marker=""))
        ax.annotate("Interval only", (x, ci.low), (3, 0), textcoords="offset points", **upright)
    else:
        ax.text(x, 0.5, "No estimate", **middle)


def _side_by_side(ax: Axes, surveys: Sequence[KeyedSurvey], by: str, shared: str = "") -> None:
    """Draw each survey at a position of its own. ``by`` names what tells them apart."""
    _phos_axis(ax, surveys)
    for x, survey in enumerate(surveys):
        _draw_survey(ax, x, survey.result, _marks.style_of(0))
    _axes.label_positions(ax, [show(survey.key) or "Survey" for survey in surveys])
    ax.set_xlabel(by, parse_math=False)
    _axes.title(ax, _TITLE, shared, _subtitle(surveys))


def _over_the_years(ax: Axes, series: _Series, populations: Sequence[str]) -> None:
    """Draw these populations next to each other, at a position for each year of the series."""
    for index, population in enumerate(populations):
        style, shift = _marks.style_of(index), _marks.shift_of(index, len(populations))
        for year, result in series.populations[population]:
            _draw_survey(ax, series.years.index(year) + shift, result, style)
    _axes.label_positions(ax, series.years)
    ax.set_xlabel(series.year_header, parse_math=False)


def _panel_each(
    figure: Figure, surveys: Sequence[KeyedSurvey], series: _Series, shared: str
) -> None:
    """Give each population a panel, all with the same axes. The text ``shared`` joins the title."""
    axes = _axes.panels(figure, len(series.populations), _POPULATION_INCHES)
    for population, ax in zip(_in_order(series.populations), axes, strict=True):
        _phos_axis(ax, surveys)
        ax.set_ylabel("pHOS")  # a low panel has no room for more
        _over_the_years(ax, series, [population])
        _axes.title(ax, population)
    lines = [_TITLE, *textwrap.wrap(shared, width=64), _subtitle(surveys)]
    figure.suptitle("\n".join(lines), parse_math=False)
    figure.set_figheight(figure.get_figheight() + 0.25 * len(lines))  # inches for the title


def fill(
    figure: Figure, surveys: Sequence[KeyedSurvey], headers: Sequence[str], shared: str
) -> None:
    """Draw surveys in an empty figure: side by side, or with a panel for each population.

    ``headers`` name the columns that tell the surveys apart, and ``shared`` is what they all share.
    """
    series = _as_series(surveys, headers)
    if series and len(series.populations) <= MOST_POPULATIONS:
        _panel_each(figure, surveys, series, shared)
    else:
        (ax,) = _axes.panels(figure, 1)
        by = show(headers) if any(headers) else ""
        _side_by_side(ax, surveys, by, shared)
    _axes.make_room(figure)


def phos_by_group(
    result: study.PhosEstimate | Mapping[Any, study.PhosEstimate], ax: Axes | None = None
) -> Axes:
    """Draw estimates of pHOS with their intervals: one result, or a dict such as one a year.

    With keys such as ``(population, year)``, each population is drawn over the years. It is a
    series on ``ax``, or with no ``ax`` a panel of a new figure, whose first panel is returned.
    """
    surveys = [
        KeyedSurvey(key if isinstance(key, tuple) else (key,), fit)
        for key, fit in _marks.by_key(result, study.PhosEstimate)
    ]
    headers = [""] * len(surveys[0].key)
    if ax is None:
        figure = _axes.new_figure()
        fill(figure, surveys, headers, shared="")
        return figure.axes[0]
    _axes.styled(ax)
    series = _as_series(surveys, headers)
    if series is None:
        _side_by_side(ax, surveys, by="")
    else:
        _phos_axis(ax, surveys)
        _over_the_years(ax, series, list(series.populations))
        _marks.legend_of_groups(ax, list(series.populations), by="")
        _axes.title(ax, _TITLE, _subtitle(surveys))
    return ax
