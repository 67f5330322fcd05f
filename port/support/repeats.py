"""An option that is given twice never loses a value in silence: there is an error or a note."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import click

from port.errors import InputError
from port.support.notes import collecting, warning


def _clash(name: str, texts: Sequence[str]) -> str:
    """Say that an option which takes one value has several, or return "" if they are alike."""
    distinct = list(dict.fromkeys(texts))
    if len(distinct) < 2:
        return ""
    given = " and ".join(map(repr, distinct))
    return name + f" is given {len(texts)} times, but takes one value: it has {given}"


def only_value(name: str, texts: Sequence[str]) -> str:
    """Return the text of an option that takes one value, or "". Refuse texts that differ."""
    clash = _clash(name, texts)
    if clash:
        raise InputError(clash)
    return texts[0] if texts else ""


def last_value(name: str, texts: Sequence[str]) -> str:
    """Return the last text of an option that takes one value, with a note if the others differ.

    Programs may rely on that, to override a default which they gave earlier in the line.
    """
    clash = _clash(name, texts)
    if clash:
        warning(clash + f". Only {texts[-1]!r} was used.")
    return texts[-1]


class RepeatNotingCommand(click.Command):
    """A command that says so when Click keeps only the last value of an option."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        options = [param for param in self.params if isinstance(param, click.Option)]
        texts = _texts_given(options, ctx, args)
        with collecting() as notes:
            for option in options:
                given = texts[str(option.name)]
                if given and not option.is_flag and not option.multiple:
                    last_value(option.opts[0], given)
        for note in notes:
            click.echo(f"Note: {note}", err=True)
        return super().parse_args(ctx, args)


def _texts_given(
    options: Sequence[click.Option], ctx: click.Context, args: Sequence[str]
) -> dict[str, Any]:
    """Return, by option, all the texts that a command line gives it. A flag has True or False.

    The line is parsed as if every option could be repeated. Errors are left to the real parsing.
    """
    repeatable: list[click.Parameter] = []
    for option in options:
        spellings = [*option.opts, str(option.name)]
        if option.is_flag:
            repeatable.append(click.Option(spellings, is_flag=True))
        else:
            repeatable.append(click.Option(spellings, multiple=True))
    command = click.Command(None, params=repeatable)
    return command.make_context(None, list(args), ctx, resilient_parsing=True).params
