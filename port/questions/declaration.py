"""What a question's declaration holds."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

from port.errors import InputError
from port.files.numbers import FLAGS
from port.files.shapes import Shape
from port.plots import Drawer
from port.study.columnwise import Formula
from port.support.names import key
from port.support.text import show

DATA = "data"  # the name of FILE in a form

PLAN = "Plan an RRS study"
ANALYSE = "Analyse RRS data"
PHOS = "Plan or estimate pHOS"
PROGRAMS = "Run one of the four R programs"
TOPICS = (PLAN, ANALYSE, PHOS, PROGRAMS)  # the headings of the home page

Per = Literal["", "year", "hatchery", "origin", "result"]
_KIND_OF_DEFAULT: dict[type, str] = {bool: "flag", str: "text"}


@dataclass(frozen=True)
class Argument:
    """An option of a command and a field of a form.

    Kinds: "amount" (0 or more), "fraction" (0 to 1, or a percentage), "number", "log" (a number or
    ``log(x)``), "seed", "flag", "text" (one of ``choices``), "string" (kept as typed) and
    "file".
    """

    name: str
    kind: str
    label: str
    help: str
    per: Per = ""  # it takes a list, with one value for each of these
    repeats: bool = False  # each value is a question of its own
    choices: tuple[str, ...] = ()
    required: bool = False  # although the function has a default, because of its position
    simulates: bool = False  # a true value makes the call draw random numbers
    needs_simulation: bool = False  # it has no effect otherwise
    default_text: str = ""  # where the number would be harder to read
    metavar: str = ""
    is_rare: bool = False  # a form folds it away

    @property
    def spelling(self) -> str:
        """The name as users write it, such as ``family-cv``. A form's field has this name."""
        return self.name.rstrip("_").replace("_", "-")

    @property
    def flag(self) -> str:
        return f"--{self.spelling}"

    def is_on(self, text: str) -> bool:
        """Whether this text sets a flag."""
        return FLAGS.get(text.lower(), False)

    @property
    def takes_list(self) -> bool:
        return bool(self.per or self.repeats)


class NextQuestion(NamedTuple):
    """The question to ask next, by name, with the text for its fields or the CSV for its table."""

    label: str
    question: str
    typed: Mapping[str, str]
    table: bytes = b""
    takes: str = ""  # a sentence on what it takes along


@dataclass(frozen=True, kw_only=True)
class Question:
    """All that the command line, batches and the web page know of a question."""

    name: str
    function: Callable[..., Any]
    summary: str
    arguments: tuple[Argument, ...]
    example: Mapping[str, str]  # typed text, by argument
    varied: Mapping[str, str]  # what turns the example into a sweep
    title: str = ""  # of its page
    topic: str = PLAN  # where the home page lists it
    guide: str = ""  # what to know before asking it
    table: str = ""  # what its FILE has
    example_tables: Callable[[], Mapping[str, str]] | None = None  # by field, if data come first
    example_with_tables: Mapping[str, str] = field(default_factory=dict)  # the text beside them
    example_credit: str = ""  # which the page shows with the result of those tables
    meanings: Mapping[str, str] = field(default_factory=dict)  # of its results' columns
    in_tables: str = ""  # the function of `port.tables` that asks it of files
    shapes: tuple[Shape, ...] = ()  # the tables that can supply arguments
    plot: Drawer | None = None  # draws its figure
    formula: Formula | None = None  # answers whole columns of a sweep at once
    r_function: Callable[[Mapping[str, Any]], str] | None = None  # its name in R, for these values
    sentence: Callable[[Any], str] | None = None  # for results that bring none of their own
    sample: Mapping[str, Any] = field(default_factory=dict)  # the table behind --example
    sample_credit: str = ""
    own_file_parameter: str = ""  # gets FILE, if the function reads its files itself, as tally does
    file_shapes: tuple[Shape, ...] = ()  # of that FILE; ``shapes`` are then of its file argument
    file_example: str = ""  # the arguments of a command that gives it files
    next_step: Callable[[Any], NextQuestion | None] | None = None  # what a result leads to
    grouped: bool = False  # it takes --by
    from_parents: Callable[..., Any] | None = None  # else parents are counted by year
    solved_for: Callable[[Mapping[str, Any]], str] | None = None  # a file's value of it is unused

    @property
    def data(self) -> Argument:
        """FILE, as a field of a form."""
        label = self.own_file_parameter if self.own_file_parameter else "your data"
        return Argument(DATA, "file", label.capitalize(), self.table)

    @property
    def tables(self) -> dict[str, tuple[Shape, ...]]:
        """The shapes that each of its tables may have, by the table's field.

        Options that choose rows, such as ``where``, apply to the last of these tables.
        """
        if not self.shapes:
            return {}
        # With ``file_shapes``, as in tally, those are FILE's, and ``shapes`` are a second table's.
        tables = {DATA: self.file_shapes if self.file_shapes else self.shapes}
        for argument in self.arguments:
            if argument.kind == "file":
                tables[argument.name] = self.shapes
        return tables

    @property
    def has_report(self) -> bool:
        """Whether its result can be had as a table for a report. One that makes data cannot."""
        return not self.own_file_parameter

    @property
    def column_meanings(self) -> dict[str, str]:
        """What each column of its results means, by the column's header."""
        if not self.has_report:  # its result is data, with the user's own columns
            return {}
        of_arguments = {argument.name.rstrip("_"): argument.help for argument in self.arguments}
        return of_arguments | dict(self.meanings)

    @property
    def long_help(self) -> str:
        """The paragraphs of its command's help that follow the summary."""
        paragraphs = []
        if self.guide:
            paragraphs.append(self.guide)
        if self.table:
            paragraphs.append(f"FILE: {self.table}")
        return "\n\n".join(paragraphs)

    @cached_property
    def _parameters(self) -> Mapping[str, inspect.Parameter]:
        return inspect.signature(self.function).parameters

    @cached_property
    def options(self) -> dict[str, Argument]:
        """Every argument of the function that a user can type, in order. ``rng`` is ``seed``.

        One that the declaration forgets still gets an option, with no help; a test names it.
        """
        declared = {argument.name: argument for argument in self.arguments}
        only_from_files = {
            self.own_file_parameter,
            "options",  # how to read the files
            *(shape.label for shape in self.shapes),  # the rows' names, such as year
        }
        options = {}
        for parameter in self._parameters.values():
            name = "seed" if parameter.name == "rng" else parameter.name
            if name in only_from_files:
                continue
            if name in declared:
                options[name] = declared[name]
            else:
                kind = _KIND_OF_DEFAULT.get(type(parameter.default), "number")
                options[name] = Argument(name, kind, label=name, help="")
        return options

    @cached_property
    def defaults(self) -> dict[str, Any]:
        """The function's default for each option that has one. That of ``seed`` is None."""
        defaults: dict[str, Any] = {}
        for name in self.options:
            if name == "seed":
                defaults[name] = None
            elif self._parameters[name].default is not inspect.Parameter.empty:
                defaults[name] = self._parameters[name].default
        return defaults

    @cached_property
    def required(self) -> list[str]:
        """The arguments that must be given."""
        return [
            name
            for name, argument in self.options.items()
            if argument.required or name not in self.defaults
        ]

    @cached_property
    def lists(self) -> list[str]:
        """The arguments with one value per row of a table."""
        return [name for name, each in self.options.items() if each.per in ("year", "hatchery")]

    def takes(self, name: str) -> bool:
        """Whether the function has this parameter."""
        return name in self._parameters

    def default_text(self, name: str) -> str:
        """Return an argument's default as it would be typed. None, 0 and False give no text."""
        default = self.defaults.get(name)
        if not default:
            return ""
        if self.options[name].default_text:
            return self.options[name].default_text
        return show(default)

    def argument(self, text: str) -> str:
        """Return the name of the argument that a user's spelling means."""
        for name in self.options:
            if key(name) == key(text):
                return name
        listed = ", ".join(name.rstrip("_") for name in self.options)
        raise InputError(f"{self.name} has no argument {text!r}; it has {listed}")

    def missing(self, given: Mapping[str, Any]) -> list[str]:
        """List the required arguments that ``given`` lacks."""
        return [name for name in self.required if name not in given]

    def simulates(self, values: Mapping[str, Any]) -> bool:
        """Whether a call with these arguments draws random numbers."""
        return any(values.get(argument.name) for argument in self.arguments if argument.simulates)
