"""``salmon-parity --cases`` with no R: check the port against the results that the cases hold."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from port.support.notes import collecting
from port.support.progress import progress
from r_reference.cases.own_cases import CaseFile, carried_over, read_case_file
from r_reference.live.backend import CannotRun
from r_reference.options import Invocation
from r_reference.reports import findings
from r_reference.reports.evidence import case_entry
from r_reference.reports.hashes import file_hash
from r_reference.tiers.calls import check_call
from r_reference.tiers.check import Check
from r_reference.tiers.expected import check_expected
from r_reference.verdict import EXIT_STATUS


def check_stored_cases(path: Path, options: Invocation) -> int:
    """Check the port against the case file at ``path``, and return the exit status."""
    with collecting() as notes:
        case_file = read_case_file(path)
    if not any(case.reply or case.expected for case in case_file.cases):
        raise CannotRun(f"{path} holds no results, so --cases needs R: give --scripts DIR")
    saved_notes, saved_hashes = carried_over(case_file, path.name)
    inputs = {f"cases {path.name}": file_hash(path), **saved_hashes}
    return check_cases(case_file, options, inputs, mode=findings.SAVED, notes=notes + saved_notes)


def check_cases(
    case_file: CaseFile, options: Invocation, inputs: dict[str, str], **parts: Any
) -> int:
    """Compare each case with the results that it holds, report, and return the exit status.

    ``inputs`` are the hashes of files, by their labels. ``parts`` go into the findings unchanged.
    """
    checks: list[Check] = []
    left_out = list(case_file.not_checked)
    with progress("Checking") as status:
        for number, case in enumerate(case_file.cases, 1):
            status(f"Case {number:,} of {len(case_file.cases):,}")
            if case.reply:
                checks.append(check_call(case, case.reply, "cases"))
            if case.expected:
                checks.append(check_expected(case))
            if not case.reply and not case.expected:
                left_out.append(f"{case.name} has no result to compare with: add --scripts DIR.")
    has_typed_values = any(case.expected for case in case_file.cases)
    found = findings.gather(
        options.words(),
        inputs,
        [check.outcome for check in checks],
        noun="result" if has_typed_values else findings.CALL,
        not_checked=left_out,
        own_cases=[case_entry(check) for check in checks],
        replayed=case_file.replayed,
        run=case_file.run.as_stored() if case_file.run else None,
        **parts,
    )
    return conclude(found, options)


def conclude(found: findings.Findings, options: Invocation) -> int:
    """Print the findings, write the reports, and return the exit status."""
    click.echo(findings.as_text(found))
    options.write_reports(found, lambda: findings.as_html(found))
    return EXIT_STATUS[found["verdict"]]
