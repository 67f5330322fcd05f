"""The command that repeats a request."""

from __future__ import annotations

import shlex
from collections.abc import Mapping

from port.questions.declaration import Question


def example_options(question: Question, typed: Mapping[str, str]) -> str:
    """Typed text as the options of a command."""
    words = []
    for name, argument in question.options.items():
        if name in typed:
            words += [argument.flag] if argument.kind == "flag" else [argument.flag, typed[name]]
    return shlex.join(words)


def sweep_example(question: Question) -> str:
    """An example of ``salmon-port sweep``."""
    fixed = {name: text for name, text in question.example.items() if name not in question.varied}
    varied = (f"--vary {question.options[n].spelling}={x}" for n, x in question.varied.items())
    return f"sweep {question.name} {example_options(question, fixed)} {' '.join(varied)}"
