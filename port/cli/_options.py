"""Command-line options, made from the questions' declarations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import click

from port.questions.declaration import Argument, Question
from port.questions.typed_text import Typed


def _metavar(argument: Argument) -> str:
    """Choose what stands for an option's value in the help."""
    if argument.metavar:
        return argument.metavar
    if argument.kind == "text":
        return "WORD"
    return "X[,X...]" if argument.takes_list else "X"


def _option(argument: Argument, help: str) -> click.Parameter:
    """Make the option of an argument. Its values stay text, for `port.questions.ask` to read."""
    spellings = [argument.flag, argument.name]
    if argument.kind == "flag":
        return click.Option(spellings, is_flag=True, help=help)
    return click.Option(spellings, multiple=True, metavar=_metavar(argument), help=help)


def argument_options(question: Question, mark_required: bool) -> list[click.Parameter]:
    """Make an option for each argument of the question, with any default in its help."""
    options = []
    for name, argument in question.options.items():
        text = argument.help
        if name in question.lists:
            text += f" One per {argument.per}."
        if name not in question.required and question.default_text(name):
            text += f"  [default: {question.default_text(name)}]"
        elif name in question.required and mark_required:
            text += "  [required, or in FILE]" if name in question.lists else "  [required]"
        options.append(_option(argument, text))
    return options


def plain_options(arguments: Iterable[Argument]) -> list[click.Parameter]:
    """Make an option for each argument, with its help as declared."""
    return [_option(argument, argument.help) for argument in arguments]


def typed(given: Mapping[str, Any]) -> Typed:
    """Pick out of all that click collected the texts of options, and "true" for each flag set.

    Texts come as tuples. Options with a single value, such as ``--output``, are left out.
    """
    texts = {}
    for name, value in given.items():
        if isinstance(value, tuple):
            texts[name] = value
        elif value is True:
            texts[name] = ("true",)
    return texts


def epilog(*examples: str) -> str:
    """Write the examples that end a help, marked so that click leaves them unwrapped."""
    return "\b\nExample:\n" + "\n".join(f"  salmon-port {example}" for example in examples)
