"""The figure of a reply."""

from __future__ import annotations

import io
import math
import threading
import warnings
from collections.abc import Sequence

from port.errors import TableError
from port.questions.ask import Reply
from port.questions.declaration import Question

FORMATS = ("png", "svg", "pdf")
MOST_PANELS = 24

_NO_GLYPH = "The figure's font lacks some letters of the labels, and shows boxes for them."
_DRAWING = threading.Lock()  # Matplotlib's settings belong to all threads


def draw(question: Question, reply: Reply, forms: Sequence[str]) -> dict[str, bytes]:
    """One panel per answer, as a file in each format. Letters that the font lacks get a note."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    from port import plots

    count = len(reply.answers)
    if count > MOST_PANELS:
        raise TableError(f"--plot would need {count} panels, past the limit of {MOST_PANELS}")
    columns = min(count, 2)
    rows = math.ceil(count / columns)
    width, height = plots.PANEL_INCHES
    figure = Figure((width * columns, height * rows), layout="constrained")
    for index, answer in enumerate(reply.answers, 1):
        ax = getattr(plots, question.plot)(answer.result, figure.add_subplot(rows, columns, index))
        if answer.group:
            ax.set_title(f"{answer.heading}\n{ax.get_title()}", fontsize=11, parse_math=False)
    images = {form: io.BytesIO() for form in forms}
    with _DRAWING, rc_context({"pdf.fonttype": 42}), warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph|Matplotlib currently does not support")
        for form, image in images.items():
            figure.savefig(image, format=form, dpi=200)
    if any(str(each.message).startswith("Glyph") for each in caught):
        reply.notes.append(_NO_GLYPH)
    return {form: image.getvalue() for form, image in images.items()}
