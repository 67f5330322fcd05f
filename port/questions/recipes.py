"""The command, the Python call and the R call that repeat a request. Text is always quoted."""

from __future__ import annotations

import inspect
from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import Any

import port
from port.files.header import Options
from port.questions import reading
from port.questions import typed as typed_text
from port.questions.ask import Reply
from port.questions.declaration import Question
from port.questions.typed import Typed
from port.questions.wording import quoted
from port.support.text import show


def _options(question: Question, typed: Typed) -> str:
    words = []
    for argument in (*question.options.values(), *reading.file_arguments(question)):
        for text in typed.get(argument.name, ()):
            if argument.kind != "flag":
                words += [argument.flag, quoted(show(text))]
            elif argument.is_on(text):
                words.append(argument.flag)
    return " ".join(words)


def example_options(question: Question, typed: Mapping[str, str]) -> str:
    """Typed text as the options of a command."""
    return _options(question, {name: [text] for name, text in typed.items()})


def sweep_example(question: Question) -> str:
    """An example of ``salmon-port sweep``."""
    fixed = {name: text for name, text in question.example.items() if name not in question.varied}
    varied = (f"--vary {question.options[n].spelling}={x}" for n, x in question.varied.items())
    return f"sweep {question.name} {example_options(question, fixed)} {' '.join(varied)}"


def _keywords(arguments: Mapping[str, Any]) -> list[str]:
    return [f"{name}={list(x) if isinstance(x, tuple) else x!r}" for name, x in arguments.items()]


def _of_files(question: Question, typed: Typed, files: Sequence[str], seed: int | None) -> str:
    values = typed_text.values(question, typed)
    values.pop("seed", None)
    if seed is not None:
        values["rng"] = seed
    options, usual = vars(reading.file_options(question, typed)), vars(Options())
    values |= {name: x for name, x in options.items() if x and x != usual[name]}
    words = [repr(files[0] if len(files) == 1 else list(files)), *_keywords(values)]
    return f"from port import tables\ntables.{question.in_tables}({', '.join(words)})"


def _r_value(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"c({', '.join(map(_r_value, value))})"
    return str(value).upper() if isinstance(value, bool) else repr(float(value)).removesuffix(".0")


def repeating(
    question: Question, typed: Typed, files: Sequence[str], reply: Reply
) -> dict[str, str]:
    """Each way to repeat a request, by its name."""
    named = [quoted(show(f"./{name}" if name.startswith("-") else name)) for name in files]
    words = ["salmon-port", question.name, *named, _options(question, typed)]
    found = {"On the command line": " ".join(words).rstrip()}
    if files and question.in_tables:
        return found | {"In Python": _of_files(question, typed, files, reply.seed)}
    name, calls = f"study.{question.function.__name__}", [x.arguments for x in reply.answers]
    if question.r_function:
        name = question.r_function(calls[0])
        taken = inspect.signature(attrgetter(name)(port)).parameters
        calls = [{n: x for n, x in calls[0].items() if n in taken}]
    lines = [f"{name}({', '.join(_keywords(call))})" for call in calls]
    found["In Python"] = "\n".join([f"from port import {name.partition('.')[0]}", *lines])
    if question.r_function:
        listed = (f"{n.rstrip('_')}={_r_value(x)}" for n, x in calls[0].items() if n != "rng")
        start = "" if reply.seed is None else f"set.seed({reply.seed})\n"
        found["In R"] = f"{start}{name}({', '.join(listed)})"
    return found
