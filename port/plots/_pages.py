"""Whole figures of several results, for the commands and the web page."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from port.errors import TableError, UnestimableError
from port.plots import _axes, _estimates
from port.support.text import show

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_PANELS = 24
MOST_INTERVALS = 48  # of several groups in one panel


class Labelled(NamedTuple):
    """A result, the values that tell its group from others, and its whole heading.

    The result of an unestimable group is its `UnestimableError`.
    """

    result: Any
    group: Mapping[str, str]
    heading: str


# Draws the results, given the part of their headings that they all share.
Drawer: TypeAlias = Callable[[Sequence[Labelled], str], "Figure"]


def _panels(count: int, widen: float = 1) -> tuple[Figure, list[Axes]]:
    from matplotlib.figure import Figure

    if count > MOST_PANELS:
        raise TableError(f"the figure would need {count} panels, past the limit of {MOST_PANELS}")
    columns = min(count, 2)
    rows = math.ceil(count / columns)
    width, height = _axes.PANEL_INCHES
    figure = Figure((widen * width * columns, height * rows), layout="constrained")
    return figure, [_axes.styled(figure.add_subplot(rows, columns, i + 1)) for i in range(count)]


def _head(ax: Axes, heading: str) -> None:
    """The heading goes under the first line of the title, which says what is drawn."""
    first, _, rest = ax.get_title().partition("\n")
    _axes.title(ax, first, heading, rest)


def _groups(results: Sequence[Labelled]) -> tuple[list[tuple[str, Any]], str]:
    """Each result with its label, and the names of the columns that the labels are from."""
    labelled = [(show(tuple(each.group.values())), each.result) for each in results]
    return labelled, show(tuple(results[0].group))


def panel_each(draw: Callable[[Any, Axes], Axes]) -> Drawer:
    """A panel for each result."""

    def drawer(results: Sequence[Labelled], shared: str) -> Figure:
        figure, axes = _panels(len(results))
        for each, ax in zip(results, axes, strict=True):
            _head(draw(each.result, ax), each.heading)
        return figure

    return drawer


def rrs_groups(results: Sequence[Labelled], shared: str) -> Figure:
    """One panel if the groups fit in it, and otherwise a panel each with the same axes."""
    results = [each for each in results if not isinstance(each.result, UnestimableError)]
    fits = [each.result for each in results]
    intervals = len(fits) * (len(_estimates.all_years(fits)) + len(_estimates.SUMMARIES))
    side_by_side = _estimates.have_one_year_each(fits)
    if side_by_side or (1 < len(fits) <= len(_estimates.STYLES) and intervals <= MOST_INTERVALS):
        figure, (ax,) = _panels(1, widen=1 if side_by_side else 1.25)
        _head(_estimates.draw_rrs(ax, *_groups(results)), shared)
        return figure

    def alone(fit: Any, ax: Axes) -> Axes:
        return _estimates.draw_rrs(ax, [("", fit)], among=fits)

    return panel_each(alone)(results, shared)


def phos_groups(results: Sequence[Labelled], shared: str) -> Figure:
    """One panel for all the surveys."""
    figure, (ax,) = _panels(1)
    _head(_estimates.draw_phos(ax, *_groups(results)), shared)
    return figure
