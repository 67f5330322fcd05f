"""Command-line options, made from the questions' arguments."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import click

from port import _names, limits
from port._text import show
from port.errors import InputError
from port.tables._data import file_options
from port.tables._header import Options
from port.tables._numbers import BadValue, Notation, parse, unwrap_list
from port.tables._questions import PARAMETERS, Question

_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+")
_COLUMN_SHORTCUTS = ("year", "origin", "offspring", "id")


def flag(name: str) -> str:
    """The option for an argument."""
    return "--" + name.rstrip("_").replace("_", "-")


def required(question: Question) -> list[str]:
    """The arguments that a command needs. target_cv has a default only because of its position."""
    return [name for name in question.defaults if name in question.required or name == "target_cv"]


def argument_options(
    question: Question, lists: Sequence[str], mark_required: bool
) -> list[click.Parameter]:
    """One option per argument. Values stay text until `arguments` has seen them all."""
    options: list[click.Parameter] = []
    needed = required(question)
    for name, default in question.defaults.items():
        kind, text = PARAMETERS[name]
        if kind == "flag":
            options.append(click.Option([flag(name), name], is_flag=True, help=text))
            continue
        metavar = "WORD" if kind == "text" else "X"
        if name in lists:
            metavar = "X[,X...]"
            if name not in ("rrs", "delta"):
                text += f" One per {'year' if 'Sw' in question.defaults else 'hatchery'}."
        if mark_required and name in needed:
            text += "  [required, or in FILE]" if name in question.lists else "  [required]"
        elif default and name not in needed:
            text += f"  [default: {'log(0.8)' if name == 'delta' else show(default)}]"
        options.append(click.Option([flag(name), name], multiple=True, metavar=metavar, help=text))
    return options


def reader_options(parents: bool) -> list[click.Parameter]:
    """The options that say how to read a file."""
    options: list[click.Parameter] = [
        click.Option(["--sheet"], metavar="NAME", help="Worksheet, by name or number."),
        click.Option(
            ["--column"],
            multiple=True,
            metavar="NAME=HEADER",
            help="Which column holds a quantity, such as Sw='Wild females'.",
        ),
    ]
    options += [
        click.Option([f"--{name}-column"], metavar="HEADER", help=f"Short for --column {name}=...")
        for name in _COLUMN_SHORTCUTS * parents
    ]
    return [
        *options,
        click.Option(["--decimal"], metavar="MARK", help="Decimal mark of the file: . or ,"),
        click.Option(["--encoding"], metavar="NAME", help="Text encoding, such as cp1250."),
    ]


def reading(given: Mapping[str, Any]) -> Options:
    """What `reader_options` and ``--by`` said."""
    known = {_names.key(name): name for name in (*PARAMETERS, *_names.HEADERS)}
    columns = {n: given[f"{n}_column"] for n in _COLUMN_SHORTCUTS if given.get(f"{n}_column")}
    for text in given["column"]:
        name, equals, header = text.partition("=")
        if not equals:
            raise InputError(f"--column needs NAME=HEADER, but is {text!r}")
        columns[known.get(_names.key(name), name)] = header
    by = [name.strip() for text in given.get("by", ()) for name in text.split(",")]
    others = {name: given[name] for name in ("sheet", "encoding", "decimal")}
    return file_options(columns, by, **others)


def _value(name: str, text: str) -> Any:
    try:
        return parse(text.strip(), PARAMETERS[name].kind, Notation(",", _decimal(name, text)))
    except BadValue as fault:
        raise InputError(f"{flag(name)} {fault}") from None


def _decimal(name: str, text: str) -> str | None:
    """A point is always decimal on the command line, but a comma in a ratio needs a second look."""
    return None if "," in text and PARAMETERS[name].kind != "amount" else "."


def _values(name: str, text: str) -> list[Any]:
    inner = unwrap_list(text.strip())
    parts = re.split(r"\s*[,;]\s*|\s+", (text if inner is None else inner).strip())
    if len(parts) > 1 and any(re.match(r"0\d", part) for part in parts[1:]):
        raise InputError(f"{flag(name)} is {text!r}: a comma separates values, so leave it out")
    if (
        PARAMETERS[name].kind != "amount"
        and re.fullmatch(r"-?\d+,\d+%?", text)
        and parts[0] in ("0", "-0")
    ):
        raise InputError(
            f"{flag(name)} is {text!r}: a comma separates values, so write 0.{parts[1]}"
        )
    return [_value(name, part) for part in parts]


def arguments(question: Question, given: Mapping[str, Any], lists: Sequence[str]) -> dict[str, Any]:
    """The arguments that were typed, as values."""
    found: dict[str, Any] = {}
    for name in question.defaults:
        typed = given[name]
        if not typed:
            continue
        if typed is True:
            found[name] = True
        elif name in lists:
            values = [value for text in typed for value in _values(name, text)]
            found[name] = values[0] if len(values) == 1 else tuple(values)
        elif len(typed) > 1:
            raise InputError(f"{flag(name)} is given {len(typed)} times, but takes one value")
        else:
            found[name] = _value(name, typed[0])
    _refuse_thousands(question, given, found)
    return found


def _refuse_thousands(question: Question, given: Mapping[str, Any], found: dict[str, Any]) -> None:
    """Commas make lists, so 1,263 would be read as two years. Stop where that looks unmeant."""
    values = question.defaults | found
    lists = [name for name in question.lists if isinstance(values.get(name), tuple)]
    if not lists or not all(
        name in found and _THOUSANDS.fullmatch(given[name][0]) for name in lists
    ):
        return
    # Several options that agree on a number of years are good evidence of lists.
    if all(found[name][0] < (100 if len(lists) == 1 else 10) for name in lists):
        text = given[lists[0]][0]
        raise InputError(
            f"{flag(lists[0])} is {text!r}: write {text.replace(',', '')} for one value, or "
            f"'{text.replace(',', ', ')}' for several"
        )


def grid(question: Question, varied: Sequence[str]) -> dict[str, list[Any]]:
    """The values of each ``--vary NAME=A,B,...`` or ``--vary NAME=FROM:TO:STEP``."""
    found: dict[str, list[Any]] = {}
    for text in varied:
        typed, equals, values = text.partition("=")
        if not equals:
            raise InputError(f"--vary needs NAME=A,B,... or NAME=FROM:TO:STEP, but is {text!r}")
        name = question.argument(typed)
        if name in found:
            raise InputError(f"--vary names {typed} twice")
        found[name] = _steps(name, values) if ":" in values else _values(name, values)
    return found


def _steps(name: str, text: str) -> list[Any]:
    ends = [_value(name, part) for part in text.split(":")]
    if len(ends) not in (2, 3) or PARAMETERS[name].kind in ("text", "flag"):
        raise InputError(f"--vary needs numbers as FROM:TO:STEP, but has {text!r}")
    # In decimal, so that 0.1:0.3:0.1 ends on 0.3.
    start, stop, step = (Decimal(repr(value)) for value in [*ends, 1][:3])
    if step <= 0 or stop < start:
        raise InputError(f"--vary {text}: STEP must be above 0, and TO at least FROM")
    count = int((stop - start) / step) + 1
    limits.SCENARIOS.check(count, f"the number of steps in {text}")
    kind = int if all(isinstance(value, int) for value in ends) else float
    return [kind(start + index * step) for index in range(count)]
