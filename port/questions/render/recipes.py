"""The command, the Python call and the R call that repeat a request. Text is always quoted.

``files`` has the names of each table's files, and ``pasted`` the text of the tables that were
pasted. Both are keyed by the table's field.
"""

from __future__ import annotations

import inspect
from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import Any

import port
from port.files.options import Options
from port.questions import file_options, typed_text
from port.questions.ask import Answer, Reply
from port.questions.declaration import DATA, Question
from port.questions.render.wording import quoted
from port.questions.typed_text import Typed
from port.support.notes import collecting
from port.support.text import show

MOST_PASTED = 20_000  # characters
ON_COMMAND_LINE = "On the command line"
IN_PYTHON = "In Python"
_SCRIPTS = {"phos": "hatchmark2"}  # where the script and its module differ in name


def _command_options(question: Question, typed: Typed) -> str:
    """Write what was typed as a command's options, in the order of its help."""
    words = []
    for argument in (*question.options.values(), *file_options.file_arguments(question)):
        for text in typed.get(argument.name, ()):
            if argument.kind != "flag":
                words += [argument.flag, quoted(show(text))]
            elif argument.is_on(text):
                words.append(argument.flag)
    return " ".join(words)


def example_options(question: Question, typed: Mapping[str, str]) -> str:
    """Write an example, which has one text for each argument, as a command's options."""
    return _command_options(question, {name: [text] for name, text in typed.items()})


def sweep_example(question: Question) -> str:
    """Write an example of ``salmon-port sweep`` for the question."""
    fixed = {name: text for name, text in question.example.items() if name not in question.varied}
    varied = [
        f"--vary {question.options[name].spelling}={text}" for name, text in question.varied.items()
    ]
    return f"sweep {question.name} {example_options(question, fixed)} {' '.join(varied)}"


def _command(question: Question, typed: Typed, files: Mapping[str, Sequence[str]]) -> str:
    """Write the command that repeats a request."""
    words = ["salmon-port", question.name]
    for file in files.get(DATA, ()):
        path = f"./{file}" if file.startswith("-") else file  # or it would be read as an option
        words.append(quoted(show(path)))
    words.append(_command_options(question, {**typed, **files}))
    return " ".join(words).rstrip()


def _keywords(arguments: Mapping[str, Any]) -> list[str]:
    """Write each argument as Python's ``name=value``, with a tuple as a list."""
    keywords = []
    for name, value in arguments.items():
        shown = list(value) if isinstance(value, tuple) else value
        keywords.append(f"{name}={shown!r}")
    return keywords


def _tables_arguments(question: Question, typed: Typed, seed: int | None) -> dict[str, Any]:
    """Turn typed text into arguments of `port.tables`. Options left as usual are left out."""
    arguments = typed_text.values(question, typed)
    arguments.pop("seed", None)  # Python takes it as rng
    if seed is not None:
        arguments["rng"] = seed
    usual = vars(Options())
    with collecting():  # the answer has these notes
        options = file_options.file_options(question, typed)
    for name, value in vars(options).items():
        if value and value != usual[name]:
            arguments[name] = value
    return arguments


def _python_with_files(
    question: Question,
    typed: Typed,
    files: Mapping[str, Sequence[str]],
    pasted: Mapping[str, str],
    seed: int | None,
    output: str = "",
) -> str:
    """Write a call of `port.tables` that prints its result, or else saves it as ``output``.

    Pasted cells stand in the code, unless they are many.
    """
    inline = {table: text for table, text in pasted.items() if len(text) <= MOST_PASTED}
    sources = {}  # the code that gives each table
    for table, names in files.items():
        sources[table] = repr(list(names)) if len(names) > 1 else repr(names[0])
    for table in inline:
        sources[table] = table  # a variable of that name holds its cells
    words = [sources.pop(DATA)]
    words += [f"{table}={code}" for table, code in sources.items()]
    words += _keywords(_tables_arguments(question, typed, seed))
    call = f"tables.{question.in_tables}({', '.join(words)})"

    lines = ["from io import StringIO"] if inline else []
    lines.append("from port import tables")
    lines += [f"{table} = StringIO({text!r})" for table, text in inline.items()]
    if output:
        lines.append(f"tables.write({call}, {output!r})")
    elif question.grouped:
        lines += [f"for group, result in {call}.items():", '    print(*group, result, sep="\\n")']
    else:
        lines.append(f"print({call})")
    return "\n".join(lines)


def _python_calls(function: str, answers: Sequence[Answer]) -> str:
    """Write the Python that calls ``function``, such as ``study.power``, for each answer."""
    module, _, _ = function.partition(".")
    lines = [f"from port import {module}"]
    for answer in answers:
        if answer.heading:
            lines.append(f"print({answer.heading!r})")
        printing = f"print({function}({', '.join(_keywords(answer.arguments))}))"
        if answer.is_out_of_reach:
            lines += ["try:", f"    {printing}"]
            lines += ["except study.UnreachableError as error:", "    print(error.result)"]
        else:
            lines.append(printing)
    return "\n".join(lines)


def _r_value(value: Any) -> str:
    """Write a flag, a number or a list of them as R code."""
    if isinstance(value, list | tuple):
        return f"c({', '.join(map(_r_value, value))})"
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    return repr(float(value)).removesuffix(".0")


def _r_call(function: str, arguments: Mapping[str, Any], seed: int | None) -> str:
    """Write the R that loads the script of ``function``, sets any seed, and calls it."""
    module, _, _ = function.partition(".")
    lines = [f'source("{_SCRIPTS.get(module, module)}.R")  # your copy of the script']
    if seed is not None:
        lines.append(f"set.seed({seed})")
    keywords = [
        f"{name.rstrip('_')}={_r_value(value)}"  # Python's lambda_ is R's lambda
        for name, value in arguments.items()
        if name != "rng"
    ]
    lines.append(f"print({function}({', '.join(keywords)}))")
    return "\n".join(lines)


def _taken_by(function: str, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Keep the arguments that a function of the port takes. It is named as in R."""
    parameters = inspect.signature(attrgetter(function)(port)).parameters
    return {name: value for name, value in arguments.items() if name in parameters}


def saving(
    question: Question,
    typed: Typed,
    files: Mapping[str, Sequence[str]],
    pasted: Mapping[str, str],
    output: str,
) -> tuple[str, str]:
    """Write the command and the Python that save a request's table as the file ``output``."""
    command = f"{_command(question, typed, files)} -o {quoted(output)}"
    return command, _python_with_files(question, typed, files, pasted, seed=None, output=output)


def repeating(
    question: Question,
    typed: Typed,
    files: Mapping[str, Sequence[str]],
    pasted: Mapping[str, str],
    reply: Reply,
) -> dict[str, str]:
    """Write each way to repeat a request and print its result, under its title."""
    ways = {ON_COMMAND_LINE: _command(question, typed, files)}
    if files and question.in_tables:
        ways[IN_PYTHON] = _python_with_files(question, typed, files, pasted, reply.seed)
    elif question.r_function:  # the question is one of the R scripts
        answer = reply.answers[0]
        function = question.r_function(answer.arguments)
        arguments = _taken_by(function, answer.arguments)
        ways[IN_PYTHON] = _python_calls(function, [answer._replace(arguments=arguments)])
        ways["In R"] = _r_call(function, arguments, reply.seed)
    else:
        ways[IN_PYTHON] = _python_calls(f"study.{question.function.__name__}", reply.answers)
    return ways
