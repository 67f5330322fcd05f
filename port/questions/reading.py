"""The options that say how to read a file."""

from __future__ import annotations

from port.errors import InputError
from port.files.header import Options
from port.files.records import PARENTS
from port.questions.declaration import Argument, Question
from port.questions.typed import Typed
from port.support.names import HEADERS, key


def _option(name: str, metavar: str, label: str, help: str, repeats: bool = False) -> Argument:
    return Argument(name, "string", label, help, metavar=metavar, repeats=repeats)


ANY_FILE = (
    _option("sheet", "NAME", "Worksheet", "Worksheet, by name or number."),
    _option(
        "column",
        "NAME=HEADER",
        "Other headers",
        "Which column holds a quantity, such as Sw='Wild females'.",
        repeats=True,
    ),
    _option("decimal", "MARK", "Decimal mark", "Decimal mark of the file: . or ,"),
    _option("encoding", "NAME", "Encoding", "Text encoding, such as cp1250."),
)
_BY = _option(
    "by",
    "COLUMN",
    "Split by",
    "One result for each value of this column, or of 'file'. May be repeated.",
    repeats=True,
)
_SHORTCUTS = {
    name: _option(
        f"{name}_column", "HEADER", f"Column of {name}", f"Header of the column that holds {name}."
    )
    for name in ("year", "origin", "offspring", "id")
}


def file_arguments(question: Question) -> list[Argument]:
    """The options of ``question`` that are about its files."""
    found = [_BY] if question.grouped else []
    if PARENTS in question.shapes:
        found += _SHORTCUTS.values()
    return [*found, *ANY_FILE] if question.shapes else []


def file_options(question: Question, typed: Typed) -> Options:
    """What those options said."""

    def last(name: str) -> str | None:
        return typed[name][-1] if typed.get(name) else None

    in_shapes = [name for shape in question.shapes for name in (*shape.required, *shape.optional)]
    known = {key(name): name for name in (*HEADERS, *in_shapes, *question.options)}
    columns = {name: text for name, x in _SHORTCUTS.items() if (text := last(x.name))}
    for text in typed.get("column", ()):
        name, equals, header = text.partition("=")
        if not equals:
            raise InputError(f"--column needs NAME=HEADER, but is {text!r}")
        columns[known.get(key(name), name)] = header
    return Options.of(
        columns=columns,
        by=[name.strip() for text in typed.get("by", ()) for name in text.split(",")],
        sheet=last("sheet"),
        encoding=last("encoding"),
        decimal=last("decimal"),
    )
