"""A question's form: its fields, and what a request has put in them."""

from __future__ import annotations

import base64
import io
import re
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

from flask import Request, abort

from port.errors import InputError, PortError, TableError
from port.questions import reading
from port.questions.catalog import BY_FUNCTION
from port.questions.declaration import DATA, Argument, Question
from port.questions.wording import typed_name, typed_text
from port.support.messages import Command, Option, Part, worded
from port.support.names import key

KEPT_BYTES = 5 * 10**6  # an upload this small goes back in the page, to be sent again


class Upload(io.BytesIO):
    """A file in memory. Its name is only ever a label."""

    def __init__(self, name: str, content: bytes) -> None:
        super().__init__(content)
        self.name = re.split(r"[/\\]", name)[-1]

    @property
    def kept(self) -> str:
        content = self.getvalue()
        return (
            f"{base64.b64encode(content).decode()}:{self.name}"
            if len(content) <= KEPT_BYTES
            else ""
        )


@dataclass
class Form:
    """By argument: the text typed, the tables pasted and uploaded, and any errors."""

    question: Question
    typed: dict[str, list[str]] = field(default_factory=dict)
    pasted: dict[str, str] = field(default_factory=dict)
    uploaded: dict[str, list[Upload]] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)

    @property
    def tables(self) -> list[Argument]:
        own = [x for x in self.question.options.values() if x.kind == "file"]
        return [self.question.data, *own] if self.question.shapes else []

    @property
    def fields(self) -> list[Argument]:
        """No field is a path, so a request cannot name a file of this computer."""
        return [x for x in self.question.options.values() if x.kind != "file"]

    @property
    def file_fields(self) -> list[Argument]:
        return reading.file_arguments(self.question)

    def read(self, request: Request) -> None:
        """Take in a request. A name that no field has is an error, once the rest is in."""
        known = {key(x.name): x for x in (*self.fields, *self.file_fields)}
        unknown = []
        for name, texts in (request.form if request.method == "POST" else request.args).lists():
            if argument := known.get(key(name)):
                lines = [
                    x.strip()
                    for text in texts
                    for x in (text.splitlines() if argument.repeats else [text])
                ]
                if any(lines):
                    self.typed.setdefault(argument.name, []).extend(filter(None, lines))
            elif request.method == "GET" and name != "example":
                unknown.append(name)
        for table in self.tables if request.method == "POST" else ():
            self._read_table(table.name, request)
        if request.method == "GET" and "example" in request.args:
            self.pasted = (
                dict(self.question.example_tables()) if self.question.example_tables else {}
            )
            typed = self.question.example_with_tables if self.pasted else self.question.example
            self.typed = {name: [text] for name, text in typed.items()} | self.typed
        if unknown:
            raise InputError(f"This page has no field {unknown[0]!r}.")

    def _read_table(self, name: str, request: Request) -> None:
        if (text := request.form.get(f"{name}-text", "")).strip():
            self.pasted[name] = text
        uploads = [Upload(x.filename, x.read()) for x in request.files.getlist(name) if x.filename]
        for kept in () if uploads or name in self.pasted else request.form.getlist(f"{name}-kept"):
            content, _, label = kept.partition(":")
            try:
                uploads.append(Upload(label, base64.b64decode(content)))
            except ValueError:
                abort(400)
        if uploads:  # a file that was just chosen replaces what the box holds
            self.uploaded[name] = uploads
            self.pasted.pop(name, None)

    def sources(self, name: str) -> list[Upload]:
        if name in self.pasted:
            label = "pasted.txt" if name == DATA else f"pasted-{name}.txt"
            return [Upload(label, self.pasted[name].encode("utf-8", "replace"))]
        return self.uploaded.get(name, [])

    @property
    def changed(self) -> dict[str, list[str]]:
        """What was typed, without the defaults that the form began with."""
        return {
            name: texts
            for name, texts in self.typed.items()
            if name not in self.question.options or texts != [self.question.default_text(name)]
        }

    def text(self, argument: Argument) -> str:
        if argument.name in self.typed:
            return ("\n" if argument.kind == "string" else ", ").join(self.typed[argument.name])
        return (
            self.question.default_text(argument.name)
            if argument.name in self.question.options
            else ""
        )

    def _word(self, part: Part) -> str:
        """An option as its field, and another question as its page."""
        if isinstance(part, Command):
            other = Form(BY_FUNCTION[part.function])
            options = "".join(f" with {other._word(each)}" for each in part.options)
            return f"\u201c{other.question.title}\u201d{options}"
        if not isinstance(part, Option):
            return str(part)
        labels = {x.name: x.label for x in (*self.tables, *self.fields, *self.file_fields)}
        label = f"\u201c{labels.get(typed_name(part.name), part.name)}\u201d"
        if part.value is None or part.value is True:
            return label
        return f"{label} {typed_text(part)}"

    def worded(self, message: str) -> str:
        return worded(message, self._word)

    def at_fault(self, error: PortError) -> list[str]:
        """The fields that an error is about."""
        known = {key(x.name): x.name for x in (*self.tables, *self.fields, *self.file_fields)}
        named = [known.get(key(typed_name(name))) for name in error.arguments]
        if DATA in named and self.question.example_tables:
            return [DATA]  # where the table comes first, typed counts are folded away
        found = [name for name in named if name and (name != DATA or not named[1:])]
        return found or ([DATA] if isinstance(error, TableError) else [])

    def is_open(self, arguments: Any) -> bool:
        """Whether a folded group of fields has something to show."""
        return any(
            x.name in {**self.changed, **self.errors, **self.pasted, **self.uploaded}
            for x in arguments
        )

    @property
    def url(self) -> str:
        """The address that repeats what was typed."""
        spellings = {x.name: x.spelling for x in (*self.fields, *self.file_fields)}
        typed = self.changed or self.typed
        pairs = [(spellings[name], text) for name, texts in typed.items() for text in texts]
        return (
            f"/{self.question.name}?{urlencode(pairs or [(self.fields[0].spelling, '')], safe=',')}"
        )
