"""Forms that other packages offer: paste or upload one text, and get a verdict on it.

A package names a `VerdictForm` in the entry-point group ``salmon_port.checks``. So the harness
has a form here although `port` never imports it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.metadata import entry_points
from typing import NamedTuple

from flask import render_template, request

from port.errors import PortError
from port.support.text import Table
from port.web import _guard, _load, _uploads
from port.web._uploads import Upload, data_address

GROUP = "salmon_port.checks"


class Verdict(NamedTuple):
    """The verdict in a word or two, and in a sentence; and the report as text and as a page.

    ``tone`` is how the sentence is shown: "good", "bad" or "unsure". ``values`` were compared.
    """

    word: str
    sentence: str
    text: str
    html: str
    tone: str
    values: Table
    notes: Sequence[str]


@dataclass(frozen=True, kw_only=True)
class VerdictForm:
    """The declaration of a form that takes one text and gives a `Verdict` on it.

    ``run`` takes a file's content and its name. It raises `PortError` for bad input.
    """

    name: str
    title: str
    topic: str
    summary: str
    label: str  # of the text
    guide: str  # what to paste
    help: tuple[str, ...]  # paragraphs
    example: str
    run: Callable[[bytes, str], Verdict]


def offered() -> list[VerdictForm]:
    """Load the forms that the installed packages offer."""
    return [entry.load() for entry in entry_points(group=GROUP)]


def _given(check: VerdictForm) -> tuple[str, Upload | None]:
    """Return the request's pasted text, or "", and its first file, or None. It never has both.

    If the address asks for the example, that is the text.
    """
    if request.method != "POST":
        example = check.example if "example" in request.args else ""
        return example, None
    given = _uploads.read(request, "data")
    if isinstance(given, str):
        return given, None
    return "", given[0] if given else None


def page(check: VerdictForm) -> tuple[str, int]:
    """Show the form, with the verdict on its text or with what is wrong, and the HTTP status."""
    pasted, file = _given(check)
    inputs = {"question": check, "pasted": pasted, "uploads": [file] if file else []}

    def rendered(status: int, **shown: object) -> tuple[str, int]:
        return render_template("check.html", **inputs, **shown), status

    if not pasted and file is None:
        if request.method == "POST":
            return rendered(400, error="Choose a file, or paste the text.")
        return rendered(200)
    if _guard.is_cross_site(request):
        return rendered(403, error=_guard.NOT_RUN)
    if file is None:
        file = Upload("pasted.txt", pasted.encode("utf-8", "replace"))
    try:
        with _load.ROOM.place(may_be_long=True):
            verdict = check.run(file.content, file.name)
    except _load.BusyError as error:
        return rendered(503, error=str(error))
    except PortError as error:
        return rendered(400, error=str(error))
    reports = {
        "html": data_address("text/html", verdict.html.encode("utf-8", "replace")),
        "txt": data_address("text/plain", verdict.text.encode("utf-8", "replace")),
    }
    return rendered(200, verdict=verdict, reports=reports)
