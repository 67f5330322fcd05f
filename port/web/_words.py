"""Messages in the page's own terms: an option is a field, a remedy a button, a command a link."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import urlencode

from markupsafe import Markup, escape

from port.errors import PortError
from port.files.options import Condition
from port.questions.catalog import BY_FUNCTION
from port.questions.declaration import Argument, Question
from port.questions.render.wording import typed_name, typed_text, typed_texts
from port.support import messages
from port.support.messages import Command, Option, Part
from port.support.names import key
from port.support.text import show
from port.web import _next_steps
from port.web._form import Form


class Button(NamedTuple):
    """A button that sends the form. ``value`` has the fields that it sets, as in an address."""

    label: str
    value: str


_COLUMN_LABELS = {  # of the columns that no field is named after
    "spawners": "Number of spawners, if a row holds totals",
    "frequency": "Number of parents, if a row stands for several alike",
}


def condition_label(text: str) -> str:
    """Put a condition of ``where`` into words. Text that is no condition is returned as it is."""
    try:
        column, sign, values = Condition.of(text)
    except PortError:
        return text
    if sign not in ("=", "!="):
        return f"Keep only rows where {text}"
    verb = "Keep only" if sign == "=" else "Leave out"
    return f"{verb} rows where {column} is {' or '.join(values)}"


def column_label(question: Question, role: str) -> str:
    """Give the label of the field that chooses a quantity's column."""
    if role in _COLUMN_LABELS:
        return _COLUMN_LABELS[role]
    labels = {x.spelling: x.label.lower() for x in question.options.values()}
    return f"Column of {labels.get(role, role)}"


def query(question: Question, typed: Mapping[str, str]) -> str:
    """Write the text of a question's fields as the query of an address."""
    by_field = {question.options[name].spelling: text for name, text in typed.items()}
    return urlencode(by_field, safe=",")


def address(question: Question, typed: Mapping[str, str], came_from: Question) -> str:
    """Make the address of another question's form, with these fields filled in."""
    return f"/{question.name}?from={came_from.name}&{query(question, typed)}".rstrip("&")


@dataclass
class Words:
    """Words messages for one form, as text, as HTML and as buttons. The templates call it."""

    form: Form

    def field(self, option: Option) -> Argument | None:
        """Find the field that stands for an option, if the form has one."""
        wanted = key(typed_name(option.name))
        for field in (*self.form.tables, *self.form.fields, *self.form.file_fields):
            if key(field.name) == wanted:
                return field
        return None

    def _setting(self, option: Option) -> str:
        """Word an option as its field's label, and the value to put there if it has one."""
        field = self.field(option)
        label = field.label if field else option.name
        names_a_quantity = option.key not in (None, "NAME")  # "NAME" is only a placeholder
        if names_a_quantity:
            label = column_label(self.form.question, str(option.key).rstrip("_"))
        if option.value is None or option.value is True or option.value is ...:
            return label
        if option.name == "where":
            return condition_label(option.value)
        return f"{label}: {show(option.value)}"

    def plain(self, part: Part) -> str:
        """Word one part of a message as text: a command by its title, an option by its label."""
        if isinstance(part, Command):
            other = Words(Form(BY_FUNCTION[part.function]))
            options = "".join(f" with {other.plain(each)}" for each in part.options)
            return f"\u201c{other.form.question.title}\u201d{options}"
        if isinstance(part, Option):
            return f"\u201c{self._setting(part)}\u201d"
        return str(part)

    def plain_text(self, message: str) -> str:
        """Word a whole message as text, with no links."""
        return messages.worded(message, self.plain)

    def _link(self, command: Command) -> Markup:
        """Make a link to another question, which carries over the inputs that it can take.

        A table cannot go in an address, so a link that carries one is a button that sends the form.
        """
        form, other = self.form, BY_FUNCTION[command.function]
        typed = _next_steps.carried(form.question, form.shown, other)
        typed |= {typed_name(x.name): typed_text(x) for x in command.options}
        if form.uses_table and _next_steps.takes_table(form.question, other):
            return Markup(
                '<button class="link" form="inputs" formaction="{}" name="apply" value="{}">{}'
                "</button>"
            ).format(address(other, {}, form.question), query(other, typed), self.plain(command))
        link = Markup('<a href="{}">{}</a>')
        return link.format(address(other, typed, form.question), self.plain(command))

    def _marked_up(self, part: Part) -> Markup:
        """Word one part of a message as HTML.

        A command links to its page. A file option whose value the user must choose links to its
        field.
        """
        if isinstance(part, Command):
            return self._link(part)
        if isinstance(part, Option) and part.value in (None, ...):
            field = self.field(part)
            if field and field in self.form.file_fields:
                return Markup('<a href="#{}">{}</a>').format(field.spelling, self.plain(part))
        return escape(self.plain(part))

    def html(self, message: str) -> Markup:
        """Word a whole message as HTML, with its links. All other text is escaped."""
        return Markup().join(map(self._marked_up, messages.parts(message)))

    def _button(self, options: Sequence[Option]) -> Button:
        """Make one button that sets all these options."""
        settings = []
        for option in options:
            field = self.field(option)
            if field:
                settings += [(field.spelling, text) for text in typed_texts(option)]
        label = " and ".join(self._setting(option) for option in options)
        return Button(label, urlencode(settings))

    def _remedies(self, message: str) -> list[Option]:
        """List the remedies in a message for which the form has a field."""
        return [option for option in messages.remedies(message) if self.field(option)]

    def error_buttons(self, error: str) -> list[Button]:
        """Make a button for each of an error's remedies, as they are alternatives."""
        return [self._button([option]) for option in self._remedies(error)]

    def note_buttons(self, note: str) -> list[Button]:
        """Make one button for all of a note's remedies, as they go together, or else none."""
        options = self._remedies(note)
        return [self._button(options)] if options else []

    def split_asked(self, error: str) -> str:
        """Name the column to split by, if that is an error's only remedy, and else nothing.

        The page shows such an error as a question.
        """
        options = self._remedies(error)
        if len(options) == 1 and options[0].name == "by":
            return str(options[0].value)
        return ""

    def restore_buttons(self) -> list[Button]:
        """Make the button that puts back the choices which were cleared with the old data."""
        labels, blanks, settings = [], [], []
        for field in self.form.file_fields:
            for text in self.form.cleared.get(field.name, ()):
                value = True if field.kind == "flag" else text
                labels.append(self._setting(Option(field.name, value)))
                blanks.append((field.spelling, ""))
                settings.append((field.spelling, text))
        if not labels:
            return []
        # The blanks come first, to empty the fields that a button would otherwise add to.
        return [Button("Use them again: " + "; ".join(labels), urlencode(blanks + settings))]

    def named(self, message: str) -> list[Argument]:
        """List the fields that a message names."""
        options = [part for part in messages.parts(message) if isinstance(part, Option)]
        fields = [self.field(option) for option in options]
        return [field for field in fields if field]
