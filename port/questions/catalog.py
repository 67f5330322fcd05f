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
REPEATABLE = {name: question for name, question in QUESTIONS.items() if not question.takes_file}
# By the name of the function that asks it in Python, as messages name it.
BY_FUNCTION = {f"study.{x.function.__name__}": x for x in of_study.QUESTIONS}
BY_FUNCTION |= {f"tables.{x.in_tables}": x for x in _ALL if x.in_tables}
_COMMANDS = {question.function.__name__: question.name for question in of_study.QUESTIONS}


def find_question(wanted: str | Callable[..., Any]) -> Question:
    """A question by its command, its function, or the name of that function in `port.study`."""
    commands = {key(name): name for name in REPEATABLE}
    commands |= {key(function): name for function, name in _COMMANDS.items()}
    for question in REPEATABLE.values():
        if wanted is question.function:
            return question
    if key(str(wanted)) not in commands:
        raise InputError(f"question must be one of {', '.join(REPEATABLE)}, but is {wanted!r}")
    return REPEATABLE[commands[key(str(wanted))]]
