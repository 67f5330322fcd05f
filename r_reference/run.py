"""An audit: compare the port with the scripts, or with their stored results."""

from __future__ import annotations

import click

from port.support.notes import collecting
from port.support.progress import progress
from r_reference.cases import r_replies
from r_reference.cases.designs import fuzz_designs
from r_reference.cases.functions import Case
from r_reference.cases.own_cases import CaseFile, carried_over, read_case_file
from r_reference.live import provenance
from r_reference.live.backend import Backend, CannotRun, connect
from r_reference.live.locate import find_rscript
from r_reference.live.scripts import Script, find_scripts, other_files
from r_reference.options import Invocation
from r_reference.reports import evidence, evidence_text, hashes
from r_reference.tiers.calls import check_call
from r_reference.tiers.check import Check
from r_reference.tiers.expected import check_expected
from r_reference.tiers.suite import Run
from r_reference.verdict import EXIT_STATUS


def audit(options: Invocation) -> int:
    """Compare, print the evidence and write the reports. Return the exit status."""
    case_file, inputs = CaseFile([], [], []), {}
    with collecting() as notes:
        if options.cases:
            case_file = read_case_file(options.cases)
            inputs[f"cases {options.cases.name}"] = hashes.file_hash(options.cases)
            saved_notes, saved_hashes = carried_over(case_file, options.cases.name)
            notes += saved_notes
            inputs |= saved_hashes
    with progress("Starting") as status:
        run = _prepare(options, status, notes)
        if options.regenerate and run.backend:
            folder = options.golden or r_replies.GOLDEN
            r_replies.regenerate(run.backend, run.scripts, folder, status)
            click.echo(f"Wrote {folder} through {run.backend.name}.")
            return 0
        notes += _unused_acceptances(run)
        _introduce(run)
        checks = _own_checks(run, case_file.cases)
        checks += run.checks()
        checks += run.extra_checks("hunt", run.hunted)  # more calls, if a function is edited
        if options.seed is not None:  # there is a seed exactly when --fuzz was given
            notes.append(
                f"To repeat the random designs: --fuzz {options.fuzz} --seed {options.seed}"
            )
            designs = fuzz_designs(options.fuzz, options.seed, run.covered)
            checks += run.extra_checks("fuzz", designs)
        words = options.words()
        found = evidence.gather(run, checks, notes, options.seed, words, inputs, case_file)
    click.echo(evidence_text.as_text(found))
    options.write_reports(found, lambda: _as_html(found))
    return EXIT_STATUS[found["verdict"]]


def _prepare(options: Invocation, status: r_replies.Status, notes: list[str]) -> Run:
    """Reach R and read the scripts, as far as the options ask. Add any remarks to ``notes``."""
    accepted = {text.strip().lower() for text in options.accept}
    run = Run(_backend(options, notes), status=status, accepted=accepted)
    if options.scripts and run.backend:
        run.scripts, passed_over = find_scripts(options.scripts, run.backend)
        notes += passed_over
        run.other_files = other_files(options.scripts, run.scripts)
        if options.reference:
            run.references, _ = find_scripts(options.reference, run.backend)
    return run


def _backend(options: Invocation, notes: list[str]) -> Backend | None:
    """Connect to R, or return None to go without. A run that asked for R raises if it fails."""
    if options.backend == "none":
        return None
    if options.scripts or options.rscript or options.backend != "auto":
        return connect(options.backend, options.rscript)
    try:
        return connect() if find_rscript() else None
    except CannotRun as error:
        notes.append(f"R is installed but does not run, so its stored results are used: {error}")
        return None


def _unused_acceptances(run: Run) -> list[str]:
    """Write a note on each --accept that names no edited function."""
    used = {row["fingerprint"] for row in run.fingerprints if row["accepted"]}
    return [
        f"--accept {text} is not the fingerprint of an edited function."
        for text in sorted(set(run.accepted) - used)
    ]


def _own_checks(run: Run, cases: list[Case]) -> list[Check]:
    """Compare the user's cases with live R, and with any results that their file holds."""
    checks = run.extra_checks("cases", cases)
    checks += [check_call(case, case.reply, "cases") for case in cases if case.reply]
    checks += [check_expected(case) for case in cases if case.expected]
    return checks


def _introduce(run: Run) -> None:
    """Say what is being compared, before the long comparisons begin."""
    if not run.scripts:
        click.echo(f"Stored run, against results from R {run.manifest['r_version']}.")
    if run.backend:
        reason = f" ({run.backend.fallback})" if run.backend.fallback else ""
        what = "Live run" if run.scripts else "The sampler and the mathematics run live"
        click.echo(f"{what}, through {run.backend.name}{reason}.")
    for name, script in run.scripts.items():
        click.echo(_script_summary(run, name, script))
    click.echo()


def _script_summary(run: Run, name: str, script: Script) -> str:
    """Name a script's file, and list whatever in it is not as in the appendix."""
    remarks = [
        f"  {provenance.standing(row)}"
        for row in run.fingerprints
        if row["script"] == name and row["status"] != "same"
    ]
    remarks += [
        f"  line {row['line']} is unaccounted for"
        for row in run.statements
        if row["file"] == script.file and row["doubt"]
    ]
    if not remarks:
        return f"{name}: {script.file}, every function as in the appendix"
    return "\n".join([f"{name}: {script.file}", *remarks])


def _as_html(found: evidence.Evidence) -> str:
    """Make the page. Its module is imported only here, as matplotlib is slow to load."""
    from r_reference.reports.evidence_html import as_html

    return as_html(found)
