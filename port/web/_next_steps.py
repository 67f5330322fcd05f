"""From one question to the next: the inputs that carry over."""

from __future__ import annotations

import math

from port.errors import PortError
from port.questions import typed_text
from port.questions.declaration import Question
from port.questions.typed_text import Typed

_LARGEST_LOG = 700  # exp() overflows a little above this


def carried(question: Question, typed: Typed, other: Question) -> dict[str, str]:
    """Pick out what was typed for ``question`` that ``other`` can take, as text for its fields.

    R's delta becomes an RRS. A seed and R's NSIM carry over only to the same question. Text that
    cannot be read stays behind, as does a list where ``other`` takes one value.
    """
    texts_for_other = {}
    for name, texts in typed.items():
        if name not in question.options:
            continue
        try:
            value = typed_text.values(question, {name: texts})[name]
        except PortError:
            continue
        if name == "delta" and "rrs" in other.options and isinstance(value, int | float):
            rrs = math.exp(min(value, _LARGEST_LOG))
            texts_for_other["rrs"] = f"{rrs:.12g}"
            continue
        target = other.options.get(name)
        if target is None or (target.needs_simulation and other is not question):
            continue
        if target.takes_list or not isinstance(value, tuple):
            texts_for_other[name] = ", ".join(texts)
    return texts_for_other


def takes_table(question: Question, other: Question) -> bool:
    """Whether a table that was given to ``question`` should be sent on to ``other``."""
    reads_pedigrees = bool(other.file_shapes)  # a message leads there if the table looks like one
    return reads_pedigrees or any(shape in other.shapes for shape in question.shapes)
