"""A question's form: its fields, and what a request has put in them.

The data are either typed or in a table. Only the chosen one is taken from a request, so the form
holds just what goes into the answer.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from urllib.parse import parse_qsl, urlencode

from flask import Request

from port.errors import InputError, PortError
from port.files.options import listed
from port.questions import file_options
from port.questions.catalog import QUESTIONS
from port.questions.declaration import DATA, Argument, Question
from port.questions.render.wording import in_list, typed_name
from port.support.messages import joined, option
from port.support.names import key
from port.support.notes import collecting
from port.web import _sample_tables, _uploads
from port.web._outline import Outline, outline_of_files
from port.web._uploads import Upload

ORIGINS = ("hatchery", "wild")
# A button adds to these fields, and sets any other.
ADDING = ("where", "by", "ignore", "column", "sheet", *ORIGINS)
_NOT_FIELDS = ("example", "from", "for")  # what else an address may hold
_BESIDE = "table-"  # begins the name of a field for what the table has no column for


def _replaces(name: str, new: str, old: str) -> bool:
    """Whether an entry of a field takes the place of another. A quantity has only one column."""
    if name == "column":
        return key(new.partition("=")[0]) == key(old.partition("=")[0])
    return new == old


@dataclass
class Form:
    """The state of one question's form during one request.

    ``typed``, ``pasted``, ``uploaded`` and ``outlines`` are keyed by the argument's name. They hold
    the text in the fields, the tables that were pasted or uploaded, and what those tables have.
    ``chosen_for`` is the `digest` of the tables for which the page last offered its choices.
    """

    question: Question
    typed: dict[str, list[str]] = field(default_factory=dict)
    pasted: dict[str, str] = field(default_factory=dict)
    uploaded: dict[str, list[Upload]] = field(default_factory=dict)
    outlines: dict[str, Outline] = field(default_factory=dict)
    came_from: Question | None = None  # the question whose inputs were carried here
    came_for: str = ""  # the group of that question's result which they are of
    chosen_for: str = ""
    cleared: dict[str, list[str]] = field(default_factory=dict)  # choices made for other tables
    uses_table: bool = field(init=False)

    def __post_init__(self) -> None:
        self.uses_table = bool(self.question.example_tables)

    @property
    def tables(self) -> list[Argument]:
        """The arguments that take a table."""
        known = {DATA: self.question.data, **self.question.options}
        return [known[name] for name in self.question.tables]

    @property
    def fields(self) -> list[Argument]:
        """The arguments that are typed. Files are not, so a request cannot name a local path."""
        return [x for x in self.question.options.values() if x.kind != "file"]

    @property
    def data_fields(self) -> list[Argument]:
        """The fields that a table takes the place of."""
        columns: set[str] = set()
        for shape in self.question.shapes:
            columns.update(shape.required, shape.optional)
        return [x for x in self.fields if x.name in columns]

    @property
    def file_fields(self) -> list[Argument]:
        """The fields that say how to read a table, such as its sheet and the rows to keep."""
        return file_options.file_arguments(self.question)

    @property
    def beside_fields(self) -> list[Argument]:
        """The data fields that are offered beside a table, as it has no column for them.

        Until the table has been read, they are those in which something was typed.
        """
        if not self.uses_table:
            return []
        names = self._lacking_columns() if DATA in self.outlines else list(self.typed)
        return [x for x in self._allowed_beside_table() if x.name in names]

    def _allowed_beside_table(self) -> list[Argument]:
        """List the data fields that can be typed once for a whole table.

        A table that is split ``by`` groups must hold its own amounts of fish, as no two share them.
        """
        if "by" in self.typed:
            return [x for x in self.data_fields if x.kind != "amount"]
        return self.data_fields

    def _lacking_columns(self) -> list[str]:
        """List the optional quantities for which the table of data has no column."""
        table = self.outlines[DATA]
        optional = [name for shape in table.shapes for name in shape.optional]
        return [name for name in optional if name not in table.found]

    def _is_left_to_table(self, argument: Argument) -> bool:
        """Whether this is a data field, and the data are in a table instead."""
        return self.uses_table and argument in self.data_fields

    def field_name(self, argument: Argument) -> str:
        """Give the name in the page of the field that is in use for this argument."""
        if self._is_left_to_table(argument):
            return _BESIDE + argument.spelling
        return argument.spelling

    def read(self, request: Request) -> None:
        """Fill the form from a request: from its body if it was posted, else from its address."""
        self.came_from = QUESTIONS.get(request.args.get("from", ""))
        self.came_for = request.args.get("for", "")
        if request.method == "POST":
            self._read_posted(request)
        else:
            self._read_address(request)
        self._separate_origin_labels()
        self._agree_with_monte_carlo(was_posted=request.method == "POST")

    def _agree_with_monte_carlo(self, was_posted: bool) -> None:
        """Let the tick for Monte Carlo decide, though a command simulates if Nsims alone is given.

        An address has no ticks to go by, so one with Nsims gets the tick.
        """
        if "Nsims" not in self.typed or "MONTE" in self.typed:
            return
        if was_posted:
            del self.typed["Nsims"]
        else:
            self.typed["MONTE"] = ["1"]

    def _separate_origin_labels(self) -> None:
        """Split each list of origin labels into single labels, as each has a tick of its own."""
        for name in ORIGINS:
            if name in self.typed:
                labels = [in_list(label) for text in self.typed[name] for label in listed(text)]
                self.typed[name] = list(dict.fromkeys(labels))

    def _add(self, argument: Argument, texts: Iterable[str]) -> None:
        """Add the texts that are not blank to a field. One that repeats has a value per line."""
        for text in texts:
            lines = text.splitlines() if argument.repeats else [text]
            for line in lines:
                if line.strip():
                    self.typed.setdefault(argument.name, []).append(line.strip())

    def _read_address(self, request: Request) -> None:
        """Fill the form from the query of an address.

        A name that no field has is refused last, so that the page still shows all the rest.
        """
        known = {key(x.name): x for x in (*self.fields, *self.file_fields)}
        for name, texts in request.args.lists():
            if key(name) in known:
                self._add(known[key(name)], texts)
        if "example" in request.args:
            self._fill_with_example()
        if not self.pasted and any(x.name in self.typed for x in self.data_fields):
            self.uses_table = False
        for name in request.args:
            if key(name) not in known and name not in _NOT_FIELDS:
                raise InputError(f"This page has no field {name!r}.")

    def _fill_with_example(self) -> None:
        """Paste the worked example's tables, and put its values in the fields that are empty."""
        if self.question.example_tables:
            self.pasted = dict(self.question.example_tables())
        example = self.question.example_with_tables if self.pasted else self.question.example
        self.typed = {name: [text] for name, text in example.items()} | self.typed

    @property
    def credit(self) -> str:
        """The source of the data, as long as they are those of the worked example."""
        if not self.question.example_credit or not self.question.example_tables:
            return ""
        example = self.question.example_tables()[DATA]
        is_example = self.pasted.get(DATA, "").split() == example.split()
        return self.question.example_credit if is_example else ""

    def _read_posted(self, request: Request) -> None:
        """Fill the form from what the browser posted, and then apply the button that sent it."""
        self._read_tables(request)
        known = {key(self.field_name(x)): x for x in self._fields_to_read()}
        for name, texts in request.form.lists():
            if key(name) in known:
                self._add(known[key(name)], texts)
        self._merge_shortcuts()
        usual_labels = {name: request.form.getlist(f"{name}-usual") for name in ORIGINS}
        self.chosen_for = request.form.get("chosen-for", "")
        if self.chosen_for and self.digest != self.chosen_for:
            self._clear_choices(usual_labels)
        self._apply_button(request.form.get("apply", ""))
        # The usual labels, ticked by the page, are no choice of the user's until they change.
        for name, labels in usual_labels.items():
            if self.typed.get(name) == labels:
                del self.typed[name]

    def _read_tables(self, request: Request) -> None:
        """Settle whether the data are in a table, and if so keep the tables that were posted."""
        tables = {x.name: _uploads.read(request, x.name) for x in self.tables}
        if self.data_fields:
            self.uses_table = self._chooses_table(request, sent_table=any(tables.values()))
        if not self.uses_table:
            return
        for name, table in tables.items():
            if isinstance(table, str):
                self.pasted[name] = table
            elif table:
                self.uploaded[name] = table

    def _chooses_table(self, request: Request, sent_table: bool) -> bool:
        """Whether a request takes its data from a table. If it does not say, go by what it sent."""
        if "source" in request.form:
            return request.form["source"] == "table"
        if sent_table:
            return True
        is_typed = any(request.form.get(x.spelling) for x in self.data_fields)
        return self.uses_table and not is_typed

    def _fields_to_read(self) -> list[Argument]:
        """List the fields whose posted text goes into the answer."""
        if self.uses_table:
            for_data = [*self._allowed_beside_table(), *self.file_fields]
        else:
            for_data = self.data_fields
        if self.came_from:
            # Another question's form was posted here, so take only its data. The settings to
            # carry over are in the value of the button that was pressed.
            return for_data
        settings = [x for x in self.fields if x not in self.data_fields]
        return settings + for_data

    def _clear_choices(self, usual_labels: dict[str, list[str]]) -> None:
        """Empty the fields that were set for other tables, and remember what the user had set.

        ``usual_labels`` are the labels of origin that the page ticked, and not the user.
        """
        for argument in self.file_fields:
            texts = self.typed.pop(argument.name, [])
            if texts and texts != usual_labels.get(argument.name):
                self.cleared[argument.name] = texts

    @property
    def digest(self) -> str:
        """A fingerprint of the tables, which shows when the data have changed.

        It ignores the line ends that a browser gives pasted text. While a table is missing, as a
        large one is until it is chosen again, the last fingerprint holds.
        """
        tables = [self.sources(x.name) for x in self.tables]
        if not all(tables):
            return self.chosen_for
        fingerprint = hashlib.sha256()
        for sources in tables:
            for source in sources:
                fingerprint.update(source.content.replace(b"\r", b""))
        return fingerprint.hexdigest()

    def _merge_shortcuts(self) -> None:
        """Turn shortcuts such as origin-column into entries of "column", the page's only way."""
        for role, shortcut in file_options.SHORTCUTS.items():
            for header in self.typed.pop(shortcut.name, ()):
                self.typed.setdefault("column", []).insert(0, f"{role}={header}")

    def _apply_button(self, value: str) -> None:
        """Set the fields that a button's value lists, written as in an address.

        A blank clears its field. The fields in `ADDING` keep what else they hold.
        """
        known = {x.spelling: x for x in (*self.fields, *self.file_fields)}
        for name, text in parse_qsl(value, keep_blank_values=True):
            if name not in known:
                continue
            argument = known[name]
            before = self.typed.pop(argument.name, [])
            if text and name in ADDING:
                self._add(argument, [old for old in before if not _replaces(name, text, old)])
            self._add(argument, [text])

    def sources(self, name: str) -> list[Upload]:
        """List the files that were given for a table. Pasted text counts as one file."""
        if name in self.pasted:
            label = "pasted.txt" if name == DATA else f"pasted-{name}.txt"
            return [Upload(label, self.pasted[name].encode("utf-8", "replace"))]
        return self.uploaded.get(name, [])

    def look_at_tables(self) -> None:
        """Fill ``outlines`` with what the tables have.

        New data in a template's layout get its split. A value that was typed beside the table is
        dropped if the table has a column for it.
        """
        with collecting():  # the answer has these notes
            options = file_options.file_options(self.question, self.typed)
        for name, shapes in self.question.tables.items():
            table = outline_of_files(self.sources(name), shapes, options)
            if table:
                self.outlines[name] = table
        if DATA not in self.outlines:
            return
        if self.digest != self.chosen_for:
            self._split_as_template(self.outlines[DATA])
        for argument in self.data_fields:
            if argument not in self.beside_fields:
                self.typed.pop(argument.name, None)

    def _split_as_template(self, table: Outline) -> None:
        """Tick the split that a template promises, if the table has that template's headers."""
        for template in _sample_tables.of_table(self.question):
            groups = table.values.get(template.split_by, [])
            if table.headers == template.header and len(groups) > 1:
                self.typed.setdefault("by", [template.split_by])

    @property
    def empty(self) -> list[Argument]:
        """The tables and fields that are needed, and were not given."""
        missing = self.question.missing(self.typed)
        fields = [x for x in self.fields if x.name in missing and not self._is_left_to_table(x)]
        if not self.uses_table:
            return fields
        tables = [x for x in self.tables if not self.sources(x.name)]
        return tables + fields

    def refuse_empty(self) -> None:
        """Ask for the tables that are missing, or else for the fields that are."""
        tables = [option(x.name) for x in self.empty if x.kind == "file"]
        if tables:
            raise InputError(
                "Choose a file, or paste the cells, under " + joined(" and ", tables) + "."
            )
        fields = [option(x.name) for x in self.empty]
        if fields:
            raise InputError("Fill in " + joined(" and ", fields))

    def refuse_lacking_columns(self) -> None:
        """Refuse a table that lacks a column which is needed and was not typed beside it.

        A field with a default is needed too, as R's defaults describe other years or hatcheries.
        """
        if DATA not in self.outlines or not self.outlines[DATA].is_complete:
            return
        lacking = self._lacking_columns()
        not_given = [x for x in self.data_fields if x.name in lacking and x.name not in self.typed]
        needed = [x for x in not_given if x.name in self.question.required or self._default(x)]
        if not needed:
            return
        message = "The table has no column for " + joined(" or ", (option(x.name) for x in needed))
        message += ". Add what is missing, as in the template"
        if set(needed) <= set(self.beside_fields):
            message += ", or type it below the table"
        menu = option("columns", ..., key=needed[0].spelling)
        raise InputError(message + ". If it has another header, choose that under " + menu + ".")

    def _default(self, argument: Argument) -> str:
        """Give the text with which a field starts."""
        return self.question.default_text(argument.name) if argument in self.fields else ""

    @property
    def changed(self) -> dict[str, list[str]]:
        """What was typed, without the defaults that the form began with."""
        began = {x.name: [self._default(x)] for x in self.fields if x not in self.beside_fields}
        return {name: texts for name, texts in self.typed.items() if texts != began.get(name)}

    @property
    def shown(self) -> dict[str, list[str]]:
        """What the fields in use hold: what was typed, or else their defaults."""
        defaults = {}
        for argument in self.fields:
            text = self._default(argument)
            if text and not self._is_left_to_table(argument):
                defaults[argument.name] = [text]
        return defaults | self.typed

    def text(self, argument: Argument, name: str) -> str:
        """Give the text of the field that has this name in the page.

        A data field stands in the page twice. The one that is not in use holds its default.
        """
        if name != self.field_name(argument):
            return self._default(argument)
        may_hold_commas = argument.kind == "string"
        separator = "\n" if may_hold_commas else ", "
        return separator.join(self.shown.get(argument.name, ()))

    def at_fault(self, error: PortError) -> list[Argument]:
        """List the fields that an error is about, apart from those that a table hides."""
        named = {key(typed_name(name)) for name in error.arguments}
        visible = [
            x for x in self.fields if x in self.beside_fields or not self._is_left_to_table(x)
        ]
        return [x for x in visible if key(x.name) in named]

    @property
    def url(self) -> str:
        """The address that repeats what was changed, or all that was typed if nothing was."""
        typed = self.changed if self.changed else self.typed
        pairs = []
        for argument in (*self.fields, *self.file_fields):
            pairs += [(argument.spelling, text) for text in typed.get(argument.name, ())]
        if not pairs:  # an address with no query would show the form, and not its result
            pairs = [(self.fields[0].spelling, "")]
        return f"/{self.question.name}?{urlencode(pairs, safe=',')}"
