"""``salmon-parity --transcript``, ``--record``, and ``--cases`` with no R."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from port.files.replace import replacing
from port.rlang.conditions import collecting
from port.support.progress import progress
from port.support.text import plural
from r_reference.archive import record
from r_reference.archive.digits import DIFFERENT, NOT_CHECKED, SAME
from r_reference.archive.expected import check_expected
from r_reference.archive.transcript import prompts, translate
from r_reference.cases import own_cases
from r_reference.live.backend import CannotRun, connect
from r_reference.live.scripts import find_scripts
from r_reference.options import Options
from r_reference.reports import findings
from r_reference.reports.evidence import shown
from r_reference.tiers.calls import check_call
from r_reference.tiers.check import Check


def check_transcript(path: Path, options: Options) -> int:
    with progress("Reading") as status:
        repeated, is_console = prompts.repeat(path, status)
    not_checked = [
        f"Line {x.line}, {' '.join(x.code.split())[:70]}: not checked, as {x.not_followed}."
        for x in repeated
        if x.not_followed
    ]
    if options.python:
        with replacing(options.python) as partial:
            partial.write_bytes(translate.as_python(repeated, path.name).encode("utf-8", "replace"))
        marked = f", with {plural(len(not_checked), 'line')} marked NOT TRANSLATED"
        click.echo(f"Wrote {options.python}{marked if not_checked else ''}.\n")
    rows = [row for done in repeated for row in done.rows]
    not_checked += [
        f"Line {row.line}: {row.field or 'what R printed'} is {row.outcome}."
        for row in rows
        if row.outcome.startswith(NOT_CHECKED)
    ]
    notes = [step.note for done in repeated for step in done.steps if step.note]
    if not is_console:
        notes.append(f"{path.name} has no prompts or printed results to compare with.")
    # Printing its own arithmetic does not make a file a check of the port.
    uses_scripts = any(done.uses_scripts for done in repeated)
    found = findings.gather(
        options,
        {f"transcript {path.name}": path},
        [row.outcome for row in rows if uses_scripts or row.outcome == DIFFERENT],
        "printed value",
        not_checked,
        mode="transcript",
        notes=notes,
        calls=[
            {"line": x.line, "call": x.code, "values": [row._asdict() for row in x.rows]}
            for x in repeated
            if x.rows
        ],
    )
    return findings.conclude(found, options)


def _check_cases(
    cases: own_cases.CaseFile, options: Options, inputs: dict[str, Path], **parts: Any
) -> int:
    checks: list[Check] = []
    not_checked = list(cases.not_checked)
    with progress("Checking") as status:
        for number, case in enumerate(cases.cases, 1):
            status(f"Case {number:,} of {len(cases.cases):,}")
            if case.reply:
                checks.append(check_call(case, case.reply, "cases"))
            if case.expected:
                checks.append(check_expected(case))
            if not case.reply and not case.expected:
                not_checked.append(f"{case.name} has no result to compare with: add --scripts DIR.")
    outcomes = [DIFFERENT if x.problems else x.details.get("outcome", SAME) for x in checks]
    found = findings.gather(
        options,
        inputs,
        outcomes,
        "result",
        not_checked,
        own_cases=list(map(shown, checks)),
        **parts,
    )
    return findings.conclude(found, options)


def check_stored_cases(path: Path, options: Options) -> int:
    with collecting() as notes:
        cases = own_cases.read_case_file(path)
    if not any(case.reply or case.expected for case in cases.cases):
        raise CannotRun(f"{path} holds no results, so --cases needs live R: give --scripts DIR")
    return _check_cases(cases, options, {f"cases {path.name}": path}, mode="cases", notes=notes)


def record_script(driver: Path, folder: Path, options: Options) -> int:
    backend = connect(options.backend, options.rscript)
    with progress(f"R is running {driver.name}"):
        scripts, notes = find_scripts(folder, backend)
        cases, more = record.record(driver, folder, scripts, backend)
    inputs = {f"recorded {driver.name}": driver}
    inputs |= {f"script {script.file}": folder / script.file for script in scripts.values()}
    notes += [*more, f"Recorded in R {backend.version['r_version']}."]
    if options.save and cases.cases:
        own_cases.save(cases, options.save, backend.version["r_version"])
        notes.append(f"To repeat this check with no R: salmon-parity --cases {options.save}")
    return _check_cases(cases, options, inputs, mode="recorded", backend=backend.name, notes=notes)
