"""All questions, by name."""

from __future__ import annotations

import re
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


def for_commands(message: str) -> str:
    """A message that names a function or argument of `port.study`, made to name its command."""

    def command(match: re.Match[str]) -> str:
        option = f" --{match[2]} {match[3]}" if match[2] else ""
        return f"'salmon-port {_COMMANDS[match[1]]}{option}'"

    message = re.sub(r"\bfamily_cv\b", "--family-cv", message)
    return re.sub(
        rf'study\.({"|".join(_COMMANDS)})\b(?:\(\.\.\., (\w+)="?(\w+)"?\))?', command, message
    )
