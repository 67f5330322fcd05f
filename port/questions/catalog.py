"""All questions, by name."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from port.errors import InputError
from port.questions import of_files, of_scripts, of_study
from port.questions.declaration import Question
from port.support.names import key

_ALL = (*of_study.QUESTIONS, of_files.TALLY, *of_scripts.QUESTIONS)
QUESTIONS = {question.name: question for question in _ALL}
# Those that can be asked of many scenarios at once.
REPEATABLE = {
    name: question for name, question in QUESTIONS.items() if not question.own_file_parameter
}
# By the name of the function that asks it in Python, as messages name it.
BY_FUNCTION = {f"study.{each.function.__name__}": each for each in of_study.QUESTIONS}
BY_FUNCTION |= {f"tables.{each.in_tables}": each for each in _ALL if each.in_tables}


def find_question(wanted: str | Callable[..., Any]) -> Question:
    """Find a repeatable question by its function, its command, or its function's name in study."""
    for question in REPEATABLE.values():
        if wanted is question.function:
            return question
    by_name = {key(name): question for name, question in REPEATABLE.items()}
    by_name |= {key(question.function.__name__): question for question in of_study.QUESTIONS}
    name = key(str(wanted))
    if name not in by_name:
        raise InputError(f"question must be one of {', '.join(REPEATABLE)}, but is {wanted!r}")
    return by_name[name]
