"""The options that say how to read a file."""

from __future__ import annotations

import csv
from collections.abc import Sequence

from port.errors import InputError
from port.files.header import Options
from port.files.shapes import PARENTS
from port.questions.declaration import Argument, Question
from port.questions.typed import Typed, value
from port.support.names import HEADERS, key


def _option(name: str, metavar: str, label: str, help: str, repeats: bool = False) -> Argument:
    return Argument(
        name,
        "string",
        label,
        help,
        metavar=metavar,
        repeats=repeats,
        is_rare=name not in ("by", "where"),
    )


ANY_FILE = (
    _option("sheet", "NAME", "Worksheet", "Worksheet, by name or number."),
    _option(
        "column",
        "NAME=HEADER",
        "Other headers",
        "Which column holds a quantity, such as Sw=females. May be repeated.",
        repeats=True,
    ),
    _option("decimal", "MARK", "Decimal mark", "Decimal mark of the file: . or ,"),
    _option("encoding", "NAME", "Encoding", "Text encoding, such as cp1250."),
)
_BY = _option(
    "by",
    "COLUMN",
    "Split by",
    "One result for each value of this column, such as sex, or of 'file'. May be repeated.",
    repeats=True,
)
_ROWS = (
    _option(
        "where",
        "COLUMN=VALUE[,VALUE]",
        "Only rows where",
        "Use only these rows, such as year=2014. May be repeated.",
        repeats=True,
    ),
)
_IGNORE = _option(
    "ignore",
    "COLUMN",
    "Ignore column",
    "A column that does not matter. May be repeated.",
    repeats=True,
)
_FISH = (
    Argument(
        "drop_missing",
        "flag",
        "Leave out rows with missing values",
        "Go on without the rows that have a missing value.",
    ),
    _option(
        "hatchery",
        "LABELS",
        "Hatchery labels",
        "The origins that count as hatchery, such as H,F1.",
        repeats=True,
    ),
    _option(
        "wild",
        "LABELS",
        "Wild labels",
        "The origins that count as wild. Other rows are left out.",
        repeats=True,
    ),
)
_SHORTCUTS = {
    name: _option(f"{name}_column", "HEADER", f"Column of {name}", f"Header of the {name} column.")
    for name in ("year", "origin", "offspring", "id", "mother", "father")
}


def file_arguments(question: Question) -> list[Argument]:
    """The options of ``question`` that are about its files."""
    if not question.shapes:
        return []
    found = [_BY, *_ROWS] if question.grouped else [*_ROWS]
    if question.takes_file:
        return [*found, *_FISH, *_SHORTCUTS.values(), *ANY_FILE]
    if PARENTS in question.shapes:
        found += [*_FISH, *list(_SHORTCUTS.values())[:4]]
    return [*found, _IGNORE, *ANY_FILE]


def _pairs(option: str, texts: Sequence[str], form: str) -> list[tuple[str, str]]:
    if malformed := [text for text in texts if "=" not in text]:
        raise InputError(f"--{option} needs {form}, but is {malformed[0]!r}")
    return [(text.partition("=")[0].strip(), text.partition("=")[2]) for text in texts]


def _listed(texts: Sequence[str]) -> list[str]:
    """Values between commas. One that holds a comma goes in double quotation marks."""
    return [
        value.strip()
        for row in csv.reader(" ".join(text.splitlines()) for text in texts)
        for value in row
    ]


def file_options(question: Question, typed: Typed) -> Options:
    """What those options said."""

    def last(name: str) -> str | None:
        return typed[name][-1] if typed.get(name) else None

    in_shapes = [name for shape in question.shapes for name in (*shape.required, *shape.optional)]
    known = {key(name): name for name in (*HEADERS, *in_shapes, *question.options)}
    columns = {name: text for name, x in _SHORTCUTS.items() if (text := last(x.name))}
    for name, header in _pairs("column", typed.get("column", ()), "NAME=HEADER"):
        columns[known.get(key(name), name)] = header
    where = _pairs("where", typed.get("where", ()), "COLUMN=VALUE")
    return Options.of(
        columns=columns,
        where=[(name, _listed([values]) or [""]) for name, values in where],
        ignore=typed.get("ignore", ()),
        drop_missing=any(value(_FISH[0], text) for text in typed.get("drop_missing", ())),
        **{name: _listed(typed.get(name, ())) for name in ("by", "hatchery", "wild")},
        sheet=last("sheet"),
        encoding=last("encoding"),
        decimal=last("decimal"),
    )
