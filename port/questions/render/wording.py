"""The parts of a message as the command line names them."""

from __future__ import annotations

import os
import re
import shlex

from port.questions.catalog import BY_FUNCTION
from port.questions.declaration import DATA
from port.support.messages import Command, Option, Part, worded
from port.support.text import show

_TYPED_NAMES = {"columns": "column", "rng": "seed"}  # where Python's keyword has another name
_DIGITS = 12  # enough for any value that was typed, and too few to show rounding error
_ANY_VALUE = {"columns": "HEADER", "by": "COLUMN", "decimal": "MARK", "encoding": "NAME"}


def quoted(word: str) -> str:
    """Quote a word for the shell, if it needs it. On Windows, the shell is PowerShell."""
    if os.name != "nt":
        return shlex.quote(word)
    if re.fullmatch(r"[\w.=-]+", word):
        return word
    doubled = re.sub("['\u2018-\u201b]", r"\g<0>\g<0>", word)  # curly quotes end a string too
    return f"'{doubled}'"


def typed_name(name: str) -> str:
    """Return the name of the option or field that takes a Python keyword."""
    return _TYPED_NAMES.get(name, name)


def in_list(text: str) -> str:
    """Quote one value as CSV does, for an option that takes several with commas between."""
    if "," in text or text.startswith('"'):
        return '"' + text.replace('"', '""') + '"'
    return text


def typed_text(option: Option) -> str:
    """Return what to type for an option's value, or a placeholder if the user must choose it.

    A value with a key is typed as in ``year=Season``, and the key ``lambda_`` as ``lambda``.
    """
    if option.value is ...:
        text = _ANY_VALUE.get(option.name, "VALUE")
    elif option.value is True:
        text = "true"
    elif option.name == "by":
        text = in_list(show(option.value, _DIGITS))
    else:
        text = show(option.value, _DIGITS)
    return text if option.key is None else f"{option.key.rstrip('_')}={text}"


def typed_texts(option: Option) -> list[str]:
    """Return what to type each time that an option is given, which for worksheets is once each."""
    if option.name == "sheet" and isinstance(option.value, tuple):
        return list(option.value)
    return [typed_text(option)]


def _flag(option: Option) -> str:
    """Write an option as it is typed in a command, with its value if it has one."""
    if option.name == DATA:
        return "a FILE"
    flag = "--" + typed_name(option.name).rstrip("_").replace("_", "-")  # lambda_ is --lambda
    if option.value is None or option.value is True:
        return flag
    return " ".join(f"{flag} {quoted(text)}" for text in typed_texts(option))


def command_line(part: Part) -> str:
    """Word one part of a message for the command line."""
    if isinstance(part, Option):
        return _flag(part)
    if isinstance(part, Command):
        words = ["salmon-port", BY_FUNCTION[part.function].name, *map(_flag, part.options)]
        return f"'{' '.join(words)}'"
    return str(part)


def for_commands(message: str) -> str:
    """Word a whole message for the command line."""
    return worded(message, command_line)
