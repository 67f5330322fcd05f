"""The options that say how to read a file."""

from __future__ import annotations

from port.errors import InputError
from port.files.options import Options, listed
from port.files.shapes import CARCASSES, PARENTS
from port.questions.declaration import Argument, Question
from port.questions.typed_text import Typed, value
from port.support.messages import option
from port.support.names import HEADERS, key
from port.support.repeats import last_value


def _string(name: str, metavar: str, label: str, help: str, repeats: bool = False) -> Argument:
    """Declare an option whose text is kept as typed. A form folds a rare one out of sight."""
    return Argument(
        name,
        "string",
        label,
        help,
        metavar=metavar,
        repeats=repeats,
        is_rare=name not in ("by", "where"),
    )


_SHEET = _string("sheet", "NAME", "Worksheet", "Worksheet, by name or number.")
_SHEETS = _string(
    "sheet",
    "NAME",
    "Worksheet",
    "Worksheet, by name or number. You may give several, which are read as several files are.",
    repeats=True,
)
_LAYOUT = (
    _string(
        "column",
        "NAME=HEADER",
        "Other headers",
        "Which column holds a quantity, such as Sw=females. You may give several.",
        repeats=True,
    ),
    _string("decimal", "MARK", "Decimal mark", "Decimal mark of the file: . or ,"),
    _string("encoding", "NAME", "Encoding", "Text encoding, such as cp1250."),
)
ANY_FILE = (_SHEET, *_LAYOUT)
_BY = _string(
    "by",
    "COLUMN",
    "Split by",
    "One result for each value of this column, such as sex, or of 'file'. You may give several.",
    repeats=True,
)
_ROWS = (
    _string(
        "where",
        "COLUMN=VALUE",
        "Only rows where",
        "Use only these rows, such as year=2013,2014, sex!=M or offspring>0. You may give several.",
        repeats=True,
    ),
    Argument(
        "keep_spellings",
        "flag",
        "Keep spellings apart",
        "Labels that differ in any way are different, such as Ee and EE.",
        is_rare=True,
    ),
)
_IGNORE = _string(
    "ignore",
    "COLUMN",
    "Ignore column",
    "A column to treat as if it were not there. You may give several.",
    repeats=True,
)
_MISSING_AND_ORIGINS = (
    Argument(
        "drop_missing",
        "flag",
        "Leave out rows with missing values",
        "Go on without the rows that have a missing value.",
    ),
    _string(
        "hatchery",
        "LABELS",
        "Hatchery labels",
        "The origins that count as hatchery, such as H,F1.",
        repeats=True,
    ),
    _string(
        "wild",
        "LABELS",
        "Wild labels",
        "The origins that count as wild. Other rows are left out.",
        repeats=True,
    ),
)
_ZEROS = Argument(
    "missing_as_zero",
    "flag",
    "Read missing counts as 0",
    "For a column of counts with no zeros, as a join or a pivot leaves it.",
    is_rare=True,
)
_REPEATS = _string(
    "drop_repeats",
    "COLUMN",
    "Count each fish once, by",
    "A column of IDs. A row that repeats an ID with its year, origin and offspring is left out.",
)
# Such as --year-column HEADER, which is short for --column year=HEADER.
SHORTCUTS = {
    name: _string(f"{name}_column", "HEADER", f"Column of {name}", f"Header of the {name} column.")
    for name in ("year", "origin", "offspring", "id", "mother", "father")
}


def file_arguments(question: Question) -> list[Argument]:
    """List the options of ``question`` that are about its files. Each kind of table adds some."""
    if not question.shapes:
        return []
    arguments = [_BY, *_ROWS] if question.grouped else [*_ROWS]
    if question.own_file_parameter:  # a tally, which reads a pedigree and a list of parents
        return [*arguments, *_MISSING_AND_ORIGINS, *SHORTCUTS.values(), *ANY_FILE]
    if PARENTS in question.shapes:
        arguments += [*_MISSING_AND_ORIGINS, _ZEROS, _REPEATS]
        arguments += [SHORTCUTS[name] for name in ("year", "origin", "offspring", "id")]
    if CARCASSES in question.shapes:
        arguments += [*_MISSING_AND_ORIGINS, _ZEROS, SHORTCUTS["origin"]]
    return [*arguments, _IGNORE, _SHEETS, *_LAYOUT]


def _one(typed: Typed, name: str) -> str | None:
    """Return the last text given for an option that takes one value, or None if there is none."""
    texts = typed.get(name)
    return last_value(option(name), texts) if texts else None


def _all_values(typed: Typed, name: str) -> list[str]:
    """Gather an option's values, whether it is repeated or has commas between them."""
    return [each for text in typed.get(name, ()) for each in listed(text)]


def _is_on(typed: Typed, flag: Argument) -> bool:
    return any(value(flag, text) for text in typed.get(flag.name, ()))


def _columns(question: Question, typed: Typed) -> dict[str, str]:
    """Gather the header that the user gave for each quantity, by a shortcut or by ``--column``."""
    headers: dict[str, list[str]] = {}
    for quantity, shortcut in SHORTCUTS.items():
        for header in typed.get(shortcut.name, ()):
            if header:
                headers.setdefault(quantity, []).append(header)
    in_shapes = [name for shape in question.shapes for name in (*shape.required, *shape.optional)]
    by_key = {key(name): name for name in (*HEADERS, *in_shapes, *question.options)}
    for text in typed.get("column", ()):
        name, equals, header = text.partition("=")
        if not equals:
            raise InputError(option("columns") + f" needs NAME=HEADER, but is {text!r}")
        quantity = by_key.setdefault(key(name), name.strip())  # an unknown name stays as typed
        headers.setdefault(quantity, []).append(header)
    return {
        quantity: last_value(f"the column of {quantity.rstrip('_')}", given)
        for quantity, given in headers.items()
    }


def file_options(question: Question, typed: Typed) -> Options:
    """Read the options about files out of all that was typed."""
    columns = _columns(question, typed)
    flags = [each for each in (*_ROWS, *_MISSING_AND_ORIGINS, _ZEROS) if each.kind == "flag"]
    sheets = typed.get("sheet", ())
    return Options.of(
        columns=columns,
        where=typed.get("where", ()),
        ignore=typed.get("ignore", ()),
        by=_all_values(typed, "by"),
        hatchery=_all_values(typed, "hatchery"),
        wild=_all_values(typed, "wild"),
        sheet=sheets[0] if len(sheets) == 1 else sheets,
        encoding=_one(typed, "encoding"),
        decimal=_one(typed, "decimal"),
        drop_repeats=_one(typed, "drop_repeats"),
        **{flag.name: _is_on(typed, flag) for flag in flags},
    )
