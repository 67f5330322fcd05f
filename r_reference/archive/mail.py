"""Decode an e-mail that was saved in its encoded form."""

from __future__ import annotations

import email
import email.policy
import re
from email.message import EmailMessage

_ENCODED = re.compile(r"^Content-Transfer-Encoding: *(quoted-printable|base64)", re.I | re.M)


def _message(text: str) -> EmailMessage:
    return email.message_from_bytes(text.encode("utf-8", "replace"), policy=email.policy.default)


def body(text: str) -> str:
    """Give the body of an encoded e-mail. Any other text stays as it is."""
    if not _ENCODED.search(text):
        return text
    part = _message(text).get_body(("plain", "html"))
    if not part:
        return text
    try:
        return part.get_content().replace("\r\n", "\n")
    except LookupError:  # it names a character set that does not exist
        return text


def attached_texts(text: str) -> list[str]:
    """Name the attachments of an encoded e-mail, apart from pictures."""
    if not _ENCODED.search(text):
        return []
    return [
        part.get_filename(failobj=part.get_content_type())
        for part in _message(text).iter_attachments()
        if part.get_content_maintype() != "image"
    ]
