"""The one place where ``salmon-parity`` counts and decides.

The reports only show what is worked out here. PARITY.md says what each verdict establishes.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from port.support.text import lines_text, plural
from r_reference.cases import digits
from r_reference.cases.own_cases import CaseFile
from r_reference.live import provenance
from r_reference.tiers.check import Check

EQUIVALENT, REPRODUCED = "equivalent", "reproduced"
DIFFERENT, NOT_ESTABLISHED = "different", "not established"
EXIT_STATUS = {EQUIVALENT: 0, REPRODUCED: 0, DIFFERENT: 1, NOT_ESTABLISHED: 2}

Command = Mapping[str, Any]  # one command of a console; "values" has a row per printed number


class Count(NamedTuple):
    """How many comparisons agreed and differed, and a sentence on each thing left unchecked."""

    agreed: int
    differed: int
    not_checked: list[str]


def decide(count: Count, success: str) -> str:
    """Give the verdict on a run.

    ``success`` is EQUIVALENT for an audit of the scripts, and REPRODUCED for archived work.
    """
    if count.differed:
        return DIFFERENT
    if count.not_checked or not count.agreed:
        return NOT_ESTABLISHED
    return success


def count_audit(
    checks: Sequence[Check],
    fingerprints: Sequence[provenance.Row],
    statements: Sequence[provenance.Row],
    case_file: CaseFile,
) -> Count:
    """Count an audit: its checks, the scripts' functions and statements, and any --cases file."""
    not_checked = [
        *_edits_not_accepted(fingerprints),
        *_statements_in_doubt(statements),
        *_unsettled_checks(checks),
        *(f"Not checked: {text}" for text in case_file.not_checked),
        *_numbers_not_checked(case_file.replayed),
    ]
    return _count([check.outcome for check in checks], case_file.replayed, not_checked)


def count_reproduction(
    outcomes: Sequence[str],
    noun: str,
    left_out: Sequence[str],
    transcript: Sequence[Command],
    replayed: Sequence[Command],
) -> Count:
    """Count a check of a case file or of archived work.

    ``outcomes`` has one for each ``noun`` that the port was compared with. ``left_out`` has a
    sentence on each thing that could not be compared at all. The differences in ``transcript`` are
    among the ``outcomes``. Those in ``replayed`` are between R and the archive, and are added.
    """
    not_checked = [*left_out, *_numbers_not_checked([*transcript, *replayed])]
    unseeded = outcomes.count(digits.WITHIN)
    if unseeded:
        not_checked.append(
            f"With no seed, {plural(unseeded, noun)} could only be shown to lie within Monte Carlo "
            f"error of {digits.RUNS} runs of the port. That is weaker evidence, as a small "
            "difference would not show. Only a run in R after set.seed can settle it."
        )
    return _count(outcomes, replayed, not_checked)


def _count(outcomes: Sequence[str], replayed: Sequence[Command], not_checked: list[str]) -> Count:
    """Count the port's outcomes. An archived number that R printed otherwise differs too.

    An outcome that neither agreed nor differed is never lost, even if no sentence names it.
    """
    agreed = outcomes.count(digits.SAME)
    unsettled = len(outcomes) - agreed - outcomes.count(digits.DIFFERENT)
    if unsettled and not not_checked:
        not_checked = [f"{plural(unsettled, 'result')} could not be checked, as shown above."]
    differed = outcomes.count(digits.DIFFERENT) + len(differing_numbers(replayed))
    return Count(agreed, differed, not_checked)


def printed_numbers(commands: Sequence[Command]) -> list[dict[str, Any]]:
    """List the row of every number that these commands printed."""
    return [row for command in commands for row in command["values"]]


def differing_numbers(commands: Sequence[Command]) -> list[dict[str, Any]]:
    """List the rows of the printed numbers that were compared and found to differ."""
    return [row for row in printed_numbers(commands) if row["outcome"] == digits.DIFFERENT]


def _numbers_not_checked(commands: Sequence[Command]) -> list[str]:
    """Write a sentence for each reason why printed numbers were not checked, with their lines."""
    lines_by_reason: dict[str, list[int]] = {}
    for row in printed_numbers(commands):
        if row["outcome"].startswith(digits.NOT_CHECKED):
            lines_by_reason.setdefault(digits.reason_of(row["outcome"]), []).append(row["line"])
    sentences = []
    for reason, lines in lines_by_reason.items():
        because = f", as {reason}" if reason else ""
        sentences.append(f"{lines_text(lines)}: not checked{because}.")
    return sentences


def _edits_not_accepted(fingerprints: Sequence[provenance.Row]) -> list[str]:
    """Name each function that is not the author's, unless the auditor has accepted it."""
    return [
        f"{provenance.place(row)}: {provenance.standing(row)}."
        for row in fingerprints
        if row["status"] not in provenance.KNOWN and not row["accepted"]
    ]


def _statements_in_doubt(statements: Sequence[provenance.Row]) -> list[str]:
    """Name each statement of the scripts that was not run, and could change a result."""
    return [
        f"{provenance.place(row)}: {row['text'][:80]} is unaccounted for: {row['doubt']}. Check a "
        "copy without it, or with its effect written into the function."
        for row in statements
        if row["doubt"]
    ]


def _unsettled_checks(checks: Sequence[Check]) -> list[str]:
    """Name each check that neither agreed nor differed, with its outcome."""
    sentences = []
    for check in checks:
        if check.outcome == digits.WITHIN:
            sentences.append(f"{check.name}: {check.outcome}. Only a seed would settle it.")
        elif check.outcome not in (digits.SAME, digits.DIFFERENT):
            sentences.append(f"{check.name}: {check.outcome}.")
    return sentences
