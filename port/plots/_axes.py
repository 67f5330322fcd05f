"""What all the figures share."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from port.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BLUE, VERMILION, GREY = "#0072B2", "#D55E00", "#444444"
PANEL_INCHES = (6.4, 4.6)
MOST_WRAPPED = 6  # labels of an x axis; more have room for only one line each


def check(result: object, *kinds: type) -> None:
    if not isinstance(result, kinds):
        names = " or ".join(kind.__name__ for kind in kinds[:2])
        raise InputError(f"result must be a {names} from port.study, not {type(result).__name__}")


def styled(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=PANEL_INCHES, layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color="0.9")
    ax.set_axisbelow(True)
    return ax


def title(ax: Axes, *lines: str) -> None:
    filled = (textwrap.fill(part, 64) for line in lines for part in line.splitlines())
    ax.set_title("\n".join(filled), fontsize=11, parse_math=False)


def legend_below(ax: Axes) -> None:
    """Under the label of the x axis, where it can cover no data."""
    from matplotlib.transforms import offset_copy

    under = offset_copy(ax.transAxes, ax.figure, y=-34, units="points")  # type: ignore[arg-type]
    ax.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=under,
        ncols=2,
        frameon=False,
        fontsize=9,
    )


def shortened(label: str, most: int = 26) -> str:
    """The middle goes, since labels that are alike mostly differ at one end."""
    return label if len(label) <= most else f"{label[: most // 2]}\u2026{label[1 - most // 2 :]}"


def wrapped(label: str) -> str:
    """On a few lines. Only a label too long for those is shortened."""
    return textwrap.fill(shortened(label, 84), 28)


def label_positions(ax: Axes, labels: Sequence[str], summaries: Sequence[str] = ()) -> None:
    """Name the positions 0, 1, ... of the x axis: at most 25 ``labels``, then all ``summaries``."""
    fitted = wrapped if len(labels) <= MOST_WRAPPED else shortened
    names = [*map(fitted, labels), *(name.replace(" ", "\n") for name in summaries)]
    ticks = [*range(0, len(labels), math.ceil(len(labels) / 25)), *range(len(labels), len(names))]
    crowded = len(ticks) * max(len(line) for name in names for line in name.split("\n")) > 56
    slant: dict[str, Any] = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
    if crowded:
        names[len(labels) :] = summaries
    shown = [names[x] for x in ticks]
    ax.set_xticks(ticks, shown, parse_math=False, **(slant if crowded else {}))
    ax.set_xlim(-0.6, len(names) - 0.4)
