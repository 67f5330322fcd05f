"""What the page shows of a reply. Downloads are inside the page, so the server keeps nothing."""

from __future__ import annotations

import base64
from typing import Any

from port.errors import PortError
from port.files import write
from port.questions import documents, figure, recipes
from port.questions.ask import Reply
from port.questions.declaration import DATA, Question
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
        images = figure.draw(question, reply, figure.FORMATS) if question.plot else {}
    except PortError as error:
        reply.notes.append(f"There is no figure: {error}.")
        return {}
    return {form: _address(form, image) for form, image in images.items()}


def shown(form: Form, reply: Reply) -> dict[str, Any]:
    question, tables = form.question, {}
    for kind in ("csv", "xlsx"):
        try:
            tables[kind] = _address(kind, write.to_bytes(*documents.as_table(reply), kind))
        except PortError as error:
            reply.notes.append(f"There is no {kind} file: {error}.")
    names = {table.name: [x.name for x in form.sources(table.name)] for table in form.tables}
    files = names.pop(DATA, [])
    return {
        "figures": figures(question, reply),
        "downloads": tables,
        "parts": documents.parts(question, reply),
        "notes": reply.notes,
        "accounts": reply.accounts,
        "recipes": recipes.repeating(question, form.changed | names, files, reply),
    }
