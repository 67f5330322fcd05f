"""Whole figures of several results, for the commands and the web page."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from port.errors import TableError, UnestimableError
from port.plots import _axes, _estimates, _marks, _surveys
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
    """Make a figure of ``count`` panels, two to a row, each ``widen`` times the usual width."""
    from matplotlib.figure import Figure

    if count > MOST_PANELS:
        raise TableError(f"the figure would need {count} panels, past the limit of {MOST_PANELS}")
    width, height = _axes.PANEL_INCHES
    figure = Figure(layout="constrained")
    return figure, _axes.panels(figure, count, (widen * width, height))


def _add_heading(ax: Axes, heading: str) -> None:
    """Put a heading under the first line of the title, which says what is drawn."""
    first, _, rest = ax.get_title().partition("\n")
    _axes.title(ax, first, heading, rest)


def _with_labels(results: Sequence[Labelled]) -> list[tuple[str, Any]]:
    """Pair each result with a label made of its group's values."""
    return [(show(tuple(each.group.values())), each.result) for each in results]


def _split_by(results: Sequence[Labelled]) -> str:
    """Name the columns whose values tell the groups apart."""
    return show(tuple(results[0].group))


def panel_each(draw: Callable[[Any, Axes], Axes]) -> Drawer:
    """Make a drawer that gives each result a panel of its own, in which ``draw`` draws it.

    Each panel has its whole heading, so the drawer has no use for their ``shared`` part.
    """

    def drawer(results: Sequence[Labelled], shared: str) -> Figure:
        figure, axes = _panels(len(results))
        for each, ax in zip(results, axes, strict=True):
            _add_heading(draw(each.result, ax), each.heading)
        return figure

    return drawer


def rrs_groups(results: Sequence[Labelled], shared: str) -> Figure:
    """Draw RRS by group: in one panel if they fit, and otherwise in panels with the same axes.

    A group with no estimate is left out. ``shared`` is the part that all their headings share.
    """
    results = [each for each in results if not isinstance(each.result, UnestimableError)]
    fits = [each.result for each in results]
    positions = len(_estimates.all_years(fits)) + len(_estimates.SUMMARIES)
    have_a_colour_each = 1 < len(fits) <= len(_marks.COLOURS)
    have_room_together = have_a_colour_each and len(fits) * positions <= MOST_INTERVALS
    side_by_side = _estimates.have_one_year_each(fits)
    if side_by_side or have_room_together:
        figure, (ax,) = _panels(1, widen=1 if side_by_side else 1.25)  # room for a legend
        _estimates.draw_rrs(ax, _with_labels(results), _split_by(results))
        _add_heading(ax, shared)
    else:
        figure, axes = _panels(len(results))
        for each, ax in zip(results, axes, strict=True):
            _estimates.draw_rrs(ax, [("", each.result)], among=fits)
            _add_heading(ax, each.heading)
    _axes.make_room(figure)
    return figure


def phos_groups(results: Sequence[Labelled], shared: str) -> Figure:
    """Draw the pHOS of all the surveys: in one panel, or in a panel for each population.

    ``shared`` is the part that all their headings share.
    """
    from matplotlib.figure import Figure

    surveys = [_surveys.KeyedSurvey(tuple(each.group.values()), each.result) for each in results]
    figure = Figure(layout="constrained")
    _surveys.fill(figure, surveys, tuple(results[0].group), shared)
    return figure
