"""What the page shows of a reply. Downloads are inside the page, so the server keeps nothing."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple
from urllib.parse import urlencode

from port.errors import PortError
from port.files.output import write
from port.questions.ask import Answer, Reply
from port.questions.catalog import QUESTIONS
from port.questions.declaration import Question
from port.questions.render import documents, figure, recipes, report
from port.web import _words
from port.web._form import Form
from port.web._uploads import History, Upload, data_address

_TYPES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "png": "image/png",
    "svg": "image/svg+xml",
    "pdf": "application/pdf",
}


def _figures(question: Question, reply: Reply) -> dict[str, str]:
    """Draw the figure as an address for each format. If there can be none, add a note instead."""
    try:
        images = figure.draw(question, reply, figure.FORMATS)
    except PortError as error:
        reply.notes.append("There is no figure: " + error.text + ".")
        return {}
    return {kind: data_address(_TYPES[kind], image) for kind, image in images.items()}


class Download(NamedTuple):
    """A link that saves a file. With no ``address``, the page shows only its label."""

    label: str
    file: str
    address: str


def _files(form: Form) -> list[Upload]:
    """List the files of all the form's tables."""
    return [file for table in form.tables for file in form.sources(table.name)]


def _accounts(form: Form, reply: Reply) -> list[str]:
    """Say what was read, beginning with how any of the tables was made."""
    earlier = [account for file in _files(form) for account in file.history.accounts]
    return earlier + [str(account) for account in reply.accounts]


def _table_downloads(
    form: Form, reply: Reply, parts: Sequence[documents.AnswerLayout]
) -> list[Download]:
    """Make the table for a report, and then that of all values, in each of their formats.

    For a file that cannot be made, the reply gets a note.
    """
    question = form.question
    downloads = []

    def offer(label: str, file: str, kind: str, content: Callable[[str], bytes]) -> None:
        try:
            address = data_address(_TYPES[kind], content(kind))
        except PortError as error:
            reply.notes.append(f"There is no {file}.{kind} to download: " + error.text + ".")
        else:
            downloads.append(Download(f"{label} ({kind})", f"{file}.{kind}", address))

    def for_a_report(kind: str) -> bytes:
        lines = report.lines(parts, reply.notes, _accounts(form, reply), _words.Words(form).plain)
        return report.to_bytes(lines, kind)

    def every_value(kind: str) -> bytes:
        return write.to_bytes(*documents.as_table(reply), kind, meanings=question.column_meanings)

    if question.has_report:
        for kind in report.FORMATS:
            offer("Table for a report", f"{question.name}-report", kind, for_a_report)
    for kind in ("csv", "xlsx"):
        offer("All values" if question.has_report else "Table", question.name, kind, every_value)
    return downloads


class NextStep(NamedTuple):
    """The next step, as a link; or as a button, if it has a table to send."""

    label: str
    address: str
    table: Upload | None
    takes: str


def _made_table(form: Form, reply: Reply, content: bytes) -> Upload:
    """Name the table that a reply hands on to the next question, and record how it was made."""
    name = f"{form.question.name}.csv"
    command, python = recipes.saving(
        form.question, form.changed, _file_names(form), form.pasted, name
    )
    history = History(
        files=[file.name for file in _files(form)],
        accounts=[f"{name} was made by this command: {command}", *_accounts(form, reply)],
        commands=[command],
        python=[python],
    )
    return Upload(name, content, history)


def _next_step(form: Form, reply: Reply, answer: Answer) -> NextStep | None:
    """Make the link or button to the question that an answer leads to, if it leads to one."""
    question = form.question
    if question.next_step is None:
        return None
    step = question.next_step(answer.result)
    if step is None:
        return None
    table = _made_table(form, reply, step.table) if step.table else None
    label = step.label
    address = _words.address(QUESTIONS[step.question], step.typed, question)
    if answer.heading:  # it names the answer's group, which the next page names too
        label += f" ({answer.heading})"
        address += "&" + urlencode({"for": answer.heading})
    return NextStep(label, address, table, step.takes)


def _input_downloads(form: Form) -> list[Download]:
    """List the files that the recipes name, with a link to each that is small.

    Some were pasted or carried here, and are on no disk.
    """
    downloads = []
    for file in _files(form):
        address = ""
        if file.is_small:
            address = data_address("application/octet-stream", file.content)
        downloads.append(Download(label=file.name, file=file.name, address=address))
    return downloads


def _file_names(form: Form) -> dict[str, list[str]]:
    """List the names of each table's files, if the data are in tables."""
    if not form.uses_table:
        return {}
    return {table.name: [file.name for file in form.sources(table.name)] for table in form.tables}


def _recipes(form: Form, reply: Reply) -> dict[str, str]:
    """Write each way to repeat the result, beginning with the code that makes any of its tables."""
    ways = recipes.repeating(form.question, form.changed, _file_names(form), form.pasted, reply)
    for file in _files(form):
        earlier = {
            recipes.ON_COMMAND_LINE: file.history.commands,
            recipes.IN_PYTHON: file.history.python,
        }
        for title, steps in earlier.items():
            ways[title] = "\n\n".join([*steps, ways[title]])
    return ways


def shown(form: Form, reply: Reply) -> dict[str, Any]:
    """Gather the variables of result.html. Each part of the result is paired with its next step."""
    question = form.question
    parts = documents.parts(question, reply)
    step_by_heading = {answer.heading: _next_step(form, reply, answer) for answer in reply.answers}
    return {
        "downloads": _table_downloads(form, reply, parts),
        "figures": _figures(question, reply),
        "parts": [(part, step_by_heading.get(part.heading)) for part in parts],
        "notes": reply.notes,
        "accounts": reply.accounts,
        "read": _accounts(form, reply),
        "made_from": [name for file in _files(form) for name in file.history.files],
        "inputs": _input_downloads(form),
        "recipes": _recipes(form, reply),
    }
