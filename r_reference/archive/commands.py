"""``salmon-parity --transcript``, ``--replay`` and ``--record``."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import click

from port.files.output.replace import replacing
from port.support.progress import progress
from port.support.text import plural
from r_reference.archive import console, record, replay
from r_reference.archive.in_r import Workplace
from r_reference.archive.transcript import examine, limits, translate
from r_reference.cases import own_cases
from r_reference.cases.own_cases import CaseFile, RunInR
from r_reference.live.backend import CannotRun, Reply, connect
from r_reference.live.scripts import find_scripts, read_text
from r_reference.options import Invocation
from r_reference.reports.hashes import command_line, file_hash, now
from r_reference.run_cases import check_cases, conclude


def check_archive(options: Invocation) -> int:
    """Carry out --transcript, --replay or --record, and return the exit status."""
    if options.transcript:
        return check_transcript(options.transcript, options)
    assert options.scripts  # Invocation.checked refuses --replay and --record without it
    if options.replay:
        return replay_console(options.replay, options.scripts, options)
    assert options.record
    return record_script(options.record, options.scripts, options)


def check_transcript(path: Path, options: Invocation) -> int:
    """Compare the numbers in a saved console with the port's, without R."""
    limits.BYTES.check(path.stat().st_size, f"the size of {path}")
    with progress("Reading") as status:
        found, followed_prompts = examine.examine(
            _text_of(path), str(path), options.words(), file_hash(path), status
        )
    if options.python:
        with replacing(options.python) as partial:
            partial.write_bytes(
                translate.as_python(followed_prompts, path.name).encode("utf-8", "replace")
            )
        left = sum(bool(done.not_followed) for done in followed_prompts)
        marked = f", with {plural(left, 'line')} marked NOT TRANSLATED" if left else ""
        click.echo(f"Wrote {options.python}{marked}.\n")
    return conclude(found, options)


def replay_console(path: Path, folder: Path, options: Invocation) -> int:
    """Run the commands of a saved console in R, and check what R prints and the port gives."""
    text = _text_of(path)
    saved = console.read(text)
    if not saved.entries:
        raise CannotRun(
            f"{path} has no commands after a > prompt, and no knitted R code. If it is a script "
            "or an .Rmd file, use --record."
        )
    with progress(f"R is replaying {path.name}"):
        workplace, notes = _workplace(path, folder, options)
        cases, replies, replay_notes = replay.replay(text, saved, workplace)
    notes = [*notes, *replay_notes]
    versions = sorted({session.version_text for session in saved.sessions} - {""})
    return _check_run("replayed", path, workplace, cases, replies, notes, options, versions)


def record_script(path: Path, folder: Path, options: Invocation) -> int:
    """Run a user's script in R, and check the port on each call that it makes."""
    text = _text_of(path)
    with progress(f"R is running {path.name}"):
        workplace, notes = _workplace(path, folder, options)
        cases, replies = record.record(text, path.name, workplace)
    return _check_run("recorded", path, workplace, cases, replies, notes, options)


def _text_of(path: Path) -> str:
    try:
        return read_text(path.read_bytes())
    except UnicodeDecodeError as error:
        raise CannotRun(f"{path} is not text in its encoding: {error}") from None


def _workplace(path: Path, folder: Path, options: Invocation) -> tuple[Workplace, list[str]]:
    """Reach R and find the scripts in ``folder``. The notes are on files that were passed over."""
    backend = connect(options.backend, options.rscript)
    scripts, notes = find_scripts(folder, backend)
    return Workplace(backend, scripts, path.parent, folder), notes


def _check_run(
    mode: str,
    path: Path,
    workplace: Workplace,
    cases: CaseFile,
    replies: Sequence[Reply],
    notes: list[str],
    options: Invocation,
    archive_r_versions: Sequence[str] = (),
) -> int:
    """Check the port on the calls that R has just made, and return the exit status.

    ``mode`` is "replayed" or "recorded". With --save, the calls are also written to a case file.
    """
    version = workplace.backend.version["r_version"]
    files = {f"{mode} {path.name}": path, **_files_used(workplace, replies)}
    inputs = {label: file_hash(file) for label, file in files.items()}
    notes = [*notes, *workplace.notes(replies)]
    command = command_line(options.words())
    run = RunInR(version, now(), command, archive_r_versions, tuple(notes), inputs)
    cases = cases._replace(run=run)
    notes.append(f"This was {mode} in R {version}.")
    if options.save and cases.cases:
        own_cases.save(cases, options.save, run)
        notes.append(f"To repeat this check with no R: salmon-parity --cases {options.save}")
    elif options.save:
        notes.append(f"{options.save} was not written, as there is no call to keep.")
    backend = workplace.backend.name
    return check_cases(cases, options, inputs, mode=mode, backend=backend, notes=notes)


def _files_used(workplace: Workplace, replies: Sequence[Reply]) -> dict[str, Path]:
    """List the scripts and the other files that R read, under their labels in the report."""
    scripts = [workplace.scripts_folder / script.file for script in workplace.scripts.values()]
    read = {name for reply in replies for name in reply["read"]}
    others = read - {script.resolve().as_posix() for script in scripts}
    files = {f"script {script.name}": script for script in scripts}
    return files | {f"file {workplace.shown(name)}": Path(name) for name in sorted(others)}
