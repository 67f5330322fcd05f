"""What the page shows of a reply. Downloads are inside the page, so the server keeps nothing."""

from __future__ import annotations

import base64
from collections.abc import Callable
from typing import Any, NamedTuple

from port.errors import PortError
from port.files import write
from port.questions import documents, figure, recipes, report
from port.questions.ask import Reply
from port.questions.declaration import DATA, Question
from port.questions.wording import command_line
from port.web._form import Form

_TYPES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "png": "image/png",
    "svg": "image/svg+xml",
    "pdf": "application/pdf",
}


def _address(form: str, content: bytes) -> str:
    return f"data:{_TYPES[form]};base64,{base64.b64encode(content).decode()}"


def figures(question: Question, reply: Reply) -> dict[str, str]:
    """The figure in each format. If there can be none, the reply gets a note."""
    try:
        images = figure.draw(question, reply, figure.FORMATS)
    except PortError as error:
        reply.notes.append(f"There is no figure: {error}.")
        return {}
    return {form: _address(form, image) for form, image in images.items()}


class Download(NamedTuple):
    label: str
    file: str
    address: str


def _tables(question: Question, reply: Reply) -> list[Download]:
    """The table for a report comes first. For a file that cannot be made, the reply gets a note."""
    found = []

    def offer(label: str, file: str, kind: str, content: Callable[[str], bytes]) -> None:
        try:
            address = _address(kind, content(kind))
        except PortError as error:
            reply.notes.append(f"There is no {file}.{kind} to download: " + error.text + ".")
        else:
            found.append(Download(f"{label} ({kind})", f"{file}.{kind}", address))

    def for_a_report(kind: str) -> bytes:
        parts = documents.parts(question, reply)
        return report.to_bytes(report.lines(parts, reply.notes, reply.accounts, command_line), kind)

    def every_value(kind: str) -> bytes:
        return write.to_bytes(*documents.as_table(reply), kind, meanings=question.column_meanings)

    for kind in report.FORMATS if question.has_report else ():
        offer("Table for a report", f"{question.name}-report", kind, for_a_report)
    for kind in ("csv", "xlsx"):
        offer("All values" if question.has_report else "Table", question.name, kind, every_value)
    return found


def _with_captions(part: documents.Part) -> documents.Part:
    """The page shows what explains a part's tables among its notes, just above them."""
    return part._replace(notes=(*part.notes, *(x.caption for x in part.tables if x.caption)))


def shown(form: Form, reply: Reply) -> dict[str, Any]:
    question = form.question
    tables = _tables(question, reply)
    names = {table.name: [x.name for x in form.sources(table.name)] for table in form.tables}
    files = names.pop(DATA, [])
    return {
        "figures": figures(question, reply),
        "downloads": tables,
        "parts": list(map(_with_captions, documents.parts(question, reply))),
        "notes": reply.notes,
        "accounts": reply.accounts,
        "recipes": recipes.repeating(question, form.changed | names, files, reply),
    }
