"""The commands that ask one question."""

from __future__ import annotations

import inspect
import os
import re
from functools import partial
from typing import Any

import click

from port import examples
from port._progress import progress
from port.cli import _options, _output
from port.cli._help import HELP, epilog
from port.cli._options import flag
from port.cli._output import Answer
from port.errors import InputError, RError
from port.rlang.conditions import warning
from port.rlang.named_list import NamedList
from port.rlang.random import as_seed, new_seed
from port.tables._data import estimate_groups, read_arguments
from port.tables._questions import Question, simulates
from port.tables._records import PARENTS


def _lists(question: Question) -> tuple[str, ...]:
    """Several values of ``--rrs`` give one answer, and one panel of the figure, each."""
    return (*question.lists, "rrs")


def _take_seed(arguments: dict[str, Any]) -> int | None:
    """Replace ``seed`` by ``rng``, picking a seed if a simulation has none."""
    seed = arguments.pop("seed", None)
    if not simulates(arguments):
        for name in ["seed"] * (seed is not None) + ["NSIM"] * ("NSIM" in arguments):
            warning(f"{flag(name)} has no effect, because nothing is simulated. See --help.")
        return None
    arguments["rng"] = new_seed() if seed is None else as_seed(seed, "--seed")
    return arguments["rng"]


def _from_table(question: Question, table: dict[str, Any], typed: dict[str, Any]) -> dict[str, Any]:
    """The arguments that a table supplies, under those that were typed."""
    accepted = inspect.signature(question.function).parameters
    found = {k: x for k, x in table.items() if k in question.defaults or k in accepted}
    for name in found.keys() & typed.keys():
        warning(f"{flag(name)} is used instead of the value in the data.")
    if question.name == "phos-design":
        solved = typed.get("solve_for", "theta").rstrip("_")
        found = {name: value for name, value in found.items() if name.rstrip("_") != solved}
    # Beside a file, R's default vectors would describe some other years or hatcheries.
    lacking = [name for name in question.lists if isinstance(question.defaults.get(name), tuple)]
    for name in set(lacking) - found.keys() - typed.keys():
        raise InputError(
            f"the file has no {name.rstrip('_')} column: add one, or give {flag(name)}"
        )
    return found | typed


def _answers(question: Question, arguments: dict[str, Any], given: dict[str, Any]) -> list[Answer]:
    files = given.get("files", ())
    for file in files:
        if re.fullmatch(r"[\d.%]+", file) and not os.path.exists(file):
            raise InputError(f"{file} is not a file. Join an option's values with commas: 200,150")
    if given.get("example"):
        if files:
            raise InputError("give FILE or --example, not both")
        warning(f"Hogan Bay females. {examples.CREDIT}")
        table = {**examples.pink_salmon(), "year": examples.YEARS}
        arguments = _from_table(question, table, arguments)
    if files and question.name == "estimate":
        for name in arguments.keys() & set(question.lists):
            raise InputError(f"give FILE or {flag(name)}, not both")
        options = _options.reading(given)
        results = estimate_groups(files, options, **arguments)
        return [Answer(dict(zip(options.by, g, strict=True)), fit) for g, fit in results.items()]
    if files:
        table = read_arguments(files, question.shapes, _options.reading(given))
        arguments = _from_table(question, table, arguments)
    elif given.get("by"):
        raise InputError("--by needs a FILE")
    if missing := [name for name in _options.required(question) if name not in arguments]:
        instead = " or a FILE" if set(missing) <= set(question.lists) and not files else ""
        raise InputError(
            f"{question.name} needs {', '.join(map(flag, missing))}{instead}. See --help"
        )
    if isinstance(arguments.get("rrs"), tuple):
        return [Answer({}, question.function(**arguments | {"rrs": x})) for x in arguments["rrs"]]
    return [Answer({}, question.function(**arguments))]


def _run(question: Question, **given: Any) -> None:
    arguments = _options.arguments(question, given, _lists(question))
    _output.check_outputs(given, given.get("files", ()))
    seed = _take_seed(arguments)
    with progress("Still working; Ctrl-C stops it"):
        try:
            answers = _answers(question, arguments, given)
        except RError as error:  # whether a simulation stops can depend on its seed
            raise error if seed is None else RError(f"{error} (seed {seed})") from None
        if given.get("plot"):
            _output.save_plot(question.name, answers, given["plot"])
    if isinstance(answers[0].result, NamedList):
        _output.emit_named_list(answers[0].result, seed, given)
    else:
        _output.emit_answers(answers, given)


def command(question: Question) -> click.Command:
    """The command that asks ``question``."""
    text = HELP[question.name]
    shown = [f"{question.name} {text.example}"]
    params = _options.argument_options(question, _lists(question), mark_required=True)
    if question.name == "estimate":
        shown.insert(0, "estimate parents.xlsx --by sex --plot rrs.png")
        params.append(
            click.Option(
                ["--by"],
                multiple=True,
                metavar="COLUMN",
                help="One result for each value of this column, or of 'file'. May be repeated.",
            )
        )
    if PARENTS in question.shapes:
        example = "Use the built-in pink salmon counts (Hogan Bay females)."
        params.append(click.Option(["--example"], is_flag=True, help=example))
    if question.shapes:
        params.append(click.Argument(["files"], nargs=-1, metavar="[FILE]..."))
        params += _options.reader_options(PARENTS in question.shapes)
    return click.Command(
        question.name,
        callback=partial(_run, question),
        params=params + _output.output_options(question.name in _output.PLOTS),
        help=f"{text.summary}\n\n{text.details}",
        short_help=text.summary,
        epilog=epilog(*shown),
    )
