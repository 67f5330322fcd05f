"""Results to stdout or to files, and notes to stderr."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import click

from port.errors import TableError
from port.files import write
from port.files.replace import check_output
from port.questions import documents, figure
from port.questions.ask import Reply
from port.questions.declaration import Question
from port.questions.wording import for_commands


def note(message: str) -> None:
    click.echo(f"Note: {for_commands(message)}", err=True)


def output_options(plot: bool) -> list[click.Parameter]:
    options: list[click.Parameter] = [
        click.Option(
            ["--format", "form"],
            type=click.Choice(["text", "json", "csv"], case_sensitive=False),
            help="What to print.  [default: text]",
        ),
        click.Option(
            ["--output", "-o"],
            metavar="FILE",
            help="Write a .csv, .tsv, .xlsx or .json file instead.",
        ),
    ]
    if plot:
        text = "Also draw a .png, .svg or .pdf figure."
        options.append(click.Option(["--plot"], metavar="FILE", help=text))
    return options


def check_outputs(given: Mapping[str, Any], inputs: Sequence[str]) -> None:
    """Refuse a bad output before any work is done."""
    if given.get("plot") is not None:
        check_output(given["plot"], figure.FORMATS, inputs)
    if (output := given["output"]) is None:
        return
    form = check_output(output, write.FORMATS, inputs)
    if given["form"] not in (None, form):
        raise TableError(f"--format {given['form']} does not match --output {output}")
    redirected = False
    with suppress(OSError):  # no such file yet, or stdin is not a file
        redirected = "-" in inputs and os.path.samestat(
            os.stat(output), os.fstat(sys.stdin.fileno())
        )
    if redirected:
        raise TableError(f"{output} is the input, and will not be overwritten: choose another name")


def emit_table(
    header: Sequence[str],
    rows: write.Rows,
    given: Mapping[str, Any],
    about: Mapping[str, Any] | None = None,
) -> None:
    """A table, to ``--output`` or to stdout."""
    if given["output"]:
        write.write_rows(header, rows, given["output"], about)
    else:
        click.echo(write.to_text(header, rows, given["form"], about), nl=False)


def form_of(given: Mapping[str, Any]) -> str:
    return (
        given["output"].rpartition(".")[2].lower() if given["output"] else given["form"] or "text"
    )


def emit_reply(question: Question, reply: Reply, given: Mapping[str, Any]) -> None:
    """The answers to ``--output`` or to stdout, and the notes that they do not show to stderr."""
    form = form_of(given)
    for account in reply.accounts:
        click.echo(account, err=True)
    if given["output"]:
        documents.save(reply, given["output"])
    elif form == "text":
        click.echo(documents.as_text(question, reply))
    elif form == "json":
        click.echo(documents.as_json(reply), nl=False)
    else:
        emit_table(*documents.as_table(reply), given)
    if question.takes_file:
        click.echo(reply.answers[0].result.sentence(), err=True)
    for text in reply.notes if form == "text" else documents.all_notes(reply):
        note(text)
