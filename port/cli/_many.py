"""The commands that ask one question of many scenarios: ``batch`` and ``sweep``."""

from __future__ import annotations

import os
import signal
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from port.cli import _options, _output
from port.cli._options import epilog
from port.files.output.write import frame_rows
from port.questions import batch, file_options, scenarios, typed_text
from port.questions.declaration import Question
from port.questions.render import documents, recipes
from port.questions.render.wording import command_line
from port.support.notes import collecting
from port.support.progress import progress
from port.support.repeats import RepeatNotingCommand
from port.support.text import paragraph, plural, table

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import pandas as pd


MOST_JOBS = 61  # Windows cannot wait on more


@contextmanager
def _workers(jobs: int) -> Iterator[Executor | None]:
    """Start a pool of processes, or give None if there is one job.

    The workers ignore Ctrl-C. This process gets it, and ends them at once.
    """
    if jobs == 1:
        yield None
        return
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    cores = os.cpu_count() or 1  # it is None if unknown
    pool = ProcessPoolExecutor(
        min(jobs, cores, MOST_JOBS),
        multiprocessing.get_context("spawn"),
        initializer=signal.signal,
        initargs=(signal.SIGINT, signal.SIG_IGN),
    )
    try:
        yield pool
    except BaseException:
        pool.shutdown(wait=False, cancel_futures=True)
        for worker in multiprocessing.active_children():
            worker.terminate()
        raise
    pool.shutdown()


def _is_same_throughout(values: Sequence[Any]) -> bool:
    return len(values) > 1 and all(value == values[0] for value in values)


def _split_columns(frame: pd.DataFrame) -> tuple[dict[str, Any], dict[str, Sequence[Any]]]:
    """Split the columns into those with one value throughout, and those whose rows differ.

    Empty columns are left out, and the blanks of a failed row are no difference.
    """
    header, rows = frame_rows(frame)
    columns = dict(zip(header, zip(*rows, strict=True), strict=True))
    same: dict[str, Any] = {}
    differing: dict[str, Sequence[Any]] = {}
    for name, values in columns.items():
        if all(value in (None, "", ()) for value in values):
            continue
        with_errors = zip(values, columns["error"], strict=True)
        compared = [value for value, error in with_errors if value is not None or not error]
        if _is_same_throughout(compared):
            same[name] = compared[0]
        else:
            differing[name] = values
    return same, differing


def _as_text(frame: pd.DataFrame) -> str:
    """Write the answers for a terminal: once what all rows share, then a table of what differs."""
    same, differing = _split_columns(frame)
    notes = []
    if "notes" in same:
        notes.append(paragraph(f"Note: {same.pop('notes')}"))
    elif "notes" in differing:  # too long for a column, so they are numbered
        distinct = dict.fromkeys(text for text in differing["notes"] if text)
        numbers = {text: number for number, text in enumerate(distinct, 1)}
        differing["notes"] = [numbers.get(text) for text in differing["notes"]]
        notes += [paragraph(f"Note {number}: {text}") for text, number in numbers.items()]
    blocks = [
        table(same.items()),
        table(zip(*differing.values(), strict=True), list(differing)),
        paragraph(f"{plural(len(frame), 'scenario')}, one per row. --output saves every digit."),
        *notes,
    ]
    return "\n\n".join(block for block in blocks if block)


def _read_scenarios(
    question: Question, given: Mapping[str, Any], fixed: Mapping[str, Any]
) -> tuple[scenarios.Scenarios, list[str]]:
    """Return the scenarios of a sweep's grid or a batch's file, and the notes on reading them.

    What was read from a file is also printed, with those notes.
    """
    if "file" not in given:
        return scenarios.from_grid(question, typed_text.grid(question, given["vary"])), []
    with collecting() as notes:
        try:
            options = file_options.file_options(question, _options.typed(given))
            rows = scenarios.from_file(question, given["file"], options, fixed)
            click.echo(rows.accounts[0], err=True)
        finally:  # a note may explain an error
            for text in notes:
                _output.note(text)
    return rows, notes


def _note_typed_doubts(question: Question, given: Mapping[str, Any]) -> list[str]:
    """Print and return a note on typed text such as 12,500, which is read as two values."""
    notes = []
    for doubt in typed_text.doubts(question, _options.typed(given)):
        note = doubt.seen + f". If {doubt.supposing}, give " + doubt.remedy + "."
        _output.note(note)
        notes.append(note)
    return notes


def _run(question: Question, jobs: int, **given: Any) -> None:
    """Run a batch or a sweep and write all its rows. Then fail, if any of them failed."""
    fixed = typed_text.values(question, _options.typed(given))
    inputs = [given["file"]] if "file" in given else []
    _output.check_outputs(given, inputs)
    with progress("Reading") as update:

        def show_progress(done: int, total: int) -> None:
            update(f"{done:,} of {total:,} scenarios done")

        rows, notes = _read_scenarios(question, given, fixed)
        notes += _note_typed_doubts(question, given)
        show_progress(0, rows.count)
        seed = fixed.pop("seed", None)
        with _workers(jobs) as executor:
            frame = batch.run(question, rows, fixed, seed, executor, show_progress, command_line)
        update("Writing")
        if _output.form_of(given) == "text":
            click.echo(_as_text(frame))
        else:
            about = documents.about(notes, rows.accounts)
            _output.emit_table(*frame_rows(frame), given, about, question.column_meanings)
    errors = frame.loc[frame["error"] != "", "error"]
    if len(errors) > 0:
        raise click.ClickException(
            f"{len(errors):,} of {len(frame):,} scenarios failed; the error column says why. "
            f"The first: {errors.iloc[0]}"
        )


def sweep_command(question: Question) -> click.Command:
    """Make the ``sweep`` command for ``question``."""
    text = "NAME=A,B,... or NAME=FROM:TO:STEP. May be repeated."
    vary = click.Option(["--vary"], multiple=True, required=True, metavar="NAME=VALUES", help=text)
    params = [vary, *_options.argument_options(question, mark_required=False)]
    details = "Every combination of the --vary values is a row."
    return _command(question, params, details, recipes.sweep_example(question))


def batch_command(question: Question) -> click.Command:
    """Make the ``batch`` command for ``question``."""
    params = _options.argument_options(question, mark_required=False)
    params += [click.Argument(["file"]), *_options.plain_options(file_options.ANY_FILE)]
    details = (
        "FILE has one row per scenario, and a column for each option that varies. In a cell, "
        "separate years or hatcheries with semicolons. Options fix the rest."
    )
    example = f"batch {question.name} scenarios.csv --output results.xlsx"
    return _command(question, params, details, example)


def _command(
    question: Question, params: list[click.Parameter], details: str, example: str
) -> click.Command:
    """Make a command with these parameters, and those that batches and sweeps share."""
    jobs = click.Option(
        ["--jobs"], type=click.IntRange(min=1), default=1, metavar="N", help="Processes to use."
    )
    return RepeatNotingCommand(
        question.name,
        callback=partial(_run, question),
        params=[*params, jobs, *_output.output_options(plot=False)],
        help=f"{question.summary}\n\n{details}",
        short_help=question.summary,
        epilog=epilog(example),
    )
