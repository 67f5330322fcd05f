"""Files as a request brings them, and as the page holds them for the next request."""

from __future__ import annotations

import base64
import io
import re
from typing import NamedTuple

from flask import Request, abort

KEPT_BYTES = 5 * 10**6  # an upload this small goes back in the page, to be sent again


class _Named(io.BytesIO):
    name: str


class Upload(NamedTuple):
    """A file in memory. Its name is only ever a label."""

    name: str
    content: bytes

    @property
    def is_small(self) -> bool:
        return len(self.content) <= KEPT_BYTES

    @property
    def encoded(self) -> str:
        """The value of a field that sends it again."""
        return f"{base64.b64encode(self.content).decode()}:{self.name}"

    def open(self) -> io.BytesIO:
        file = _Named(self.content)
        file.name = self.name
        return file


def _upload(path: str, content: bytes) -> Upload:
    return Upload(re.split(r"[/\\]", path)[-1], content)


def read(request: Request, name: str) -> str | list[Upload]:
    """The files that were just chosen, or else the pasted text, or else the files sent again."""
    if chosen := [_upload(x.filename, x.read()) for x in request.files.getlist(name) if x.filename]:
        return chosen
    if (text := request.form.get(f"{name}-text", "")).strip():
        return text
    try:
        kept = (x.partition(":") for x in request.form.getlist(f"{name}-kept"))
        return [_upload(label, base64.b64decode(content)) for content, _, label in kept]
    except ValueError:
        abort(400)


def data_address(kind: str, content: bytes) -> str:
    """A download that stands inside the page, so that the server keeps nothing."""
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"
