"""From one question to the next: the inputs that carry over, and what a result leads to."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import wraps
from typing import Any, NamedTuple

from port import study
from port.errors import PortError, UnreachableError
from port.files import write
from port.files.tally import Tally
from port.questions import of_study
from port.questions import typed as typed_text
from port.questions.declaration import Question
from port.questions.typed import Typed


class Step(NamedTuple):
    """A question to ask next, with the text for its fields or the CSV for its table."""

    label: str
    question: Question
    typed: Mapping[str, str]
    table: bytes = b""


def next_step(result: Any) -> Step | None:
    if isinstance(result, Tally) and not result.is_per_offspring:
        table = write.to_bytes(result.header, result.rows, "csv")
        return Step("Estimate RRS from this", of_study.ESTIMATE, {}, table)
    if isinstance(result, study.FamilyEstimate) and result.family_cv and result.family_cv_wild_ci:
        typed = {"family_cv": ",".join(f"{cv:.2f}" for cv in result.family_cv)}
        return Step("Plan a study with this family CV", of_study.SAMPLE_SIZE, typed)
    return None


def carried(question: Question, typed: Typed, other: Question) -> dict[str, str]:
    """What was typed for ``question`` that ``other`` can take. Replicates and seeds stay behind."""
    found = {}
    for name, texts in typed.items():
        if name not in question.options:
            continue
        with suppress(PortError):  # text that cannot be read is not carried
            value = typed_text.values(question, {name: texts})[name]
            target = other.options.get(name)
            if name == "delta" and "rrs" in other.options and isinstance(value, int | float):
                found["rrs"] = f"{math.exp(min(value, 700)):.12g}"
            elif target is None or (target.needs_simulation and other is not question):
                continue
            elif target.takes_list or not isinstance(value, tuple):
                found[name] = ", ".join(texts)
    return found


def takes_table(question: Question, other: Question) -> bool:
    """Whether ``other`` can read a table that was given to ``question``."""
    return bool(other.takes_file or set(question.shapes) & set(other.shapes))


def answering_out_of_reach(question: Question) -> tuple[Question, list[Any]]:
    """The question with "that target cannot be reached" as a result, and not as an error.

    The list gathers such results as they come.
    """
    out_of_reach: list[Any] = []

    @wraps(question.function)
    def function(*values: Any, **named: Any) -> Any:
        try:
            return question.function(*values, **named)
        except UnreachableError as error:
            if error.result is None:
                raise
            out_of_reach.append(error.result)
            return error.result

    return replace(question, function=function), out_of_reach
