"""Results to stdout or to files, and notes to stderr.

``given`` is all that click collected, by option. ``--format`` is under "form".
"""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import click

from port.errors import TableError
from port.files.output import write
from port.files.output.replace import check_output, replacing
from port.questions.ask import Reply
from port.questions.declaration import Question
from port.questions.render import documents, figure, report
from port.questions.render.wording import command_line, for_commands


def note(message: str) -> None:
    """Print a note to stderr, worded for the command line."""
    click.echo(f"Note: {for_commands(message)}", err=True)


def output_options(plot: bool, reports: bool = False) -> list[click.Parameter]:
    """Make ``--format`` and ``--output``, and ``--report`` and ``--plot`` where they apply."""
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
    if reports:
        text = "Also write the result as it is shown, for a report: an .xlsx or .csv file."
        options.append(click.Option(["--report"], metavar="FILE", help=text))
    if plot:
        text = "Also draw a .png, .svg or .pdf figure."
        options.append(click.Option(["--plot"], metavar="FILE", help=text))
    return options


def check_outputs(given: Mapping[str, Any], inputs: Sequence[str]) -> None:
    """Refuse a bad output before any work is done."""
    if given.get("plot") is not None:
        check_output(given["plot"], figure.FORMATS, inputs)
    output_path, report_path = given["output"], given.get("report")
    if output_path is not None:
        _check_table(output_path, write.FORMATS, inputs)
        if given["form"] not in (None, form_of(given)):
            raise TableError(f"--format {given['form']} does not match --output {output_path}")
    if report_path is not None:
        _check_table(report_path, report.FORMATS, inputs)
        if output_path is not None and _is_same_path(report_path, output_path):
            raise TableError(
                f"--report and --output both name {report_path}: give each its own file"
            )


def _is_same_path(one: str, other: str) -> bool:
    return os.path.realpath(one) == os.path.realpath(other)


def _check_table(output: str, forms: Sequence[str], inputs: Sequence[str]) -> None:
    """Refuse a path that is no good for a table, or that is an input, even by way of stdin."""
    check_output(output, forms, inputs)
    if "-" in inputs and _is_stdin(output):
        raise TableError(f"{output} is the input, and will not be overwritten: choose another name")


def _is_stdin(path: str) -> bool:
    """Whether the shell has redirected this file to stdin."""
    try:
        return os.path.samestat(os.stat(path), os.fstat(sys.stdin.fileno()))
    except OSError:  # no such file yet, or stdin is not a file
        return False


def emit_table(
    header: Sequence[str],
    rows: write.Rows,
    given: Mapping[str, Any],
    about: Mapping[str, Any] | None = None,
    meanings: Mapping[str, str] | None = None,
) -> None:
    """Write a table to ``--output``, or else to stdout."""
    if given["output"]:
        write.write_rows(header, rows, given["output"], about, meanings)
    else:
        click.echo(write.to_text(header, rows, given["form"], about), nl=False)


def form_of(given: Mapping[str, Any]) -> str:
    """Return the format to write: the ending of ``--output``, or else ``--format``, or "text"."""
    if given["output"]:
        _, _, ending = given["output"].rpartition(".")
        return ending.lower()
    if given["form"]:
        return given["form"]
    return "text"


def save_figure(question: Question, reply: Reply, path: str | None) -> None:
    """Draw the reply's figure to ``path``, if ``--plot`` gave one."""
    if not path:
        return
    form = check_output(path, figure.FORMATS)
    images = figure.draw(question, reply, [form])
    with replacing(path) as partial:
        partial.write_bytes(images[form])


def save_report(question: Question, reply: Reply, path: str | None) -> None:
    """Write the reply's report to ``path``, if ``--report`` gave one."""
    if not path:
        return
    parts = documents.parts(question, reply)
    report.save(report.lines(parts, reply.notes, reply.accounts, command_line), path)


def emit_reply(question: Question, reply: Reply, given: Mapping[str, Any]) -> None:
    """Write the answers to ``--output`` or stdout, and save any report.

    What was read goes to stderr, and so do the notes, apart from those that the text has shown.
    """
    form = form_of(given)
    for account in reply.accounts:
        click.echo(account, err=True)
    save_report(question, reply, given.get("report"))
    if given["output"]:
        documents.save(reply, given["output"], question.column_meanings)
    elif form == "text":
        click.echo(documents.as_text(question, reply))
    elif form == "json":
        click.echo(documents.as_json(reply), nl=False)
    else:
        emit_table(*documents.as_table(reply), given)
    data = documents.made_data(reply)
    if data is not None:
        click.echo(data.sentence(), err=True)
    # As text, each result has shown its own notes.
    notes = reply.notes if form == "text" else documents.all_notes(reply)
    for text in notes:
        note(text)
