"""The figure of a reply."""

from __future__ import annotations

import io
import threading
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING

from port import plots
from port.files.output.write import made_with
from port.questions.ask import Reply
from port.questions.declaration import Question

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("png", "svg", "pdf")

_NO_GLYPH = "The figure's font lacks some letters of the labels, and shows boxes for them."
_DRAWING = threading.Lock()  # Matplotlib's settings belong to all threads


def draw(question: Question, reply: Reply, forms: Sequence[str]) -> dict[str, bytes]:
    """Draw the reply's figure, and return it as a file in each format.

    A question with no figure gives no files. If the font lacks some letters of the labels, the
    reply gets a note.
    """
    from matplotlib import rc_context

    if question.plot is None:
        return {}
    results = [
        plots.Labelled(answer.result, answer.group, answer.heading) for answer in reply.every_group
    ]
    figure = question.plot(results, reply.answers[0].scope)
    # Font type 42 embeds TrueType fonts in a PDF.
    with _DRAWING, rc_context({"pdf.fonttype": 42}), warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph|Matplotlib currently does not support")
        images = {form: _as_file(figure, form) for form in forms}
    # Matplotlib's warning of a missing letter has no class of its own, so only its text tells.
    if any(str(each.message).startswith("Glyph") for each in caught):
        reply.notes.append(_NO_GLYPH)
    return images


def _as_file(figure: Figure, form: str) -> bytes:
    """Save a figure in memory, with the version that made it in its metadata."""
    image = io.BytesIO()
    field = "Software" if form == "png" else "Creator"
    figure.savefig(image, format=form, dpi=200, metadata={field: made_with()})
    return image.getvalue()
