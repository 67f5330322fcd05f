"""The verdict on archived work, and its reports."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

import click

from port.support.text import paragraph, plural, show, table
from r_reference.archive.digits import DIFFERENT, RUNS, SAME, WITHIN
from r_reference.options import Options
from r_reference.reports import evidence_text, hashes, page

Findings = dict[str, Any]
_COLUMNS = {"line": "Line", "field": "Value", "r": "R", "python": "Port", "outcome": "Outcome"}


def _sentence(outcomes: Sequence[str], unchecked: Sequence[str], noun: str) -> tuple[str, str]:
    same = outcomes.count(SAME)
    if different := outcomes.count(DIFFERENT):
        return (
            "different",
            f"DIFFERENT: the port does not give {different:,} of {plural(len(outcomes), noun)}.",
        )
    if not outcomes:
        return "not established", "NOT ESTABLISHED: there is nothing here that could be checked."
    if unchecked or same < len(outcomes):
        return "not established", (
            f"NOT ESTABLISHED: the port gives {same:,} of {plural(len(outcomes), noun)} and "
            "contradicts none, but not everything could be checked."
        )
    return "reproduced", f"REPRODUCED: the port gives all {plural(same, noun)}."


def gather(
    options: Options,
    inputs: Mapping[str, Path],
    outcomes: Sequence[str],
    noun: str,
    not_checked: Sequence[str],
    **parts: Any,
) -> Findings:
    """``outcomes`` has one for each ``noun``. ``parts`` are notes, and calls or own_cases."""
    beside = list(not_checked)
    if weak := outcomes.count(WITHIN):
        beside.append(
            f"{plural(weak, noun)} of simulations with no seed: within Monte Carlo error of {RUNS} "
            "runs of the port. That is weaker evidence, as a small difference would not show. Run "
            "them again in R after set.seed to settle it."
        )
    verdict, sentence = _sentence(outcomes, beside, noun)
    files = {name: hashes.file_hash(path) for name, path in inputs.items()}
    return {
        **hashes.header(options.words(), files),
        "verdict": verdict,
        "sentence": sentence,
        "not_checked": beside,
        **{"notes": [], "calls": [], "own_cases": [], **parts},
    }


def _rows(call: Mapping[str, Any]) -> list[list[Any]]:
    return [[row[name] for name in _COLUMNS] for row in call["values"]]


def _as_text(found: Findings) -> str:
    blocks = []
    for call in found["calls"]:
        rows = [[x if len(str(x)) < 50 else f"{x[:46]} ..." for x in row] for row in _rows(call)]
        code = " ".join(show(call["call"]).split())
        blocks.append(f"Line {call['line']}: {code}\n{table(rows, list(_COLUMNS.values()))}")
    blocks += map(evidence_text.case_text, found["own_cases"])
    blocks += [paragraph(f"Note: {note}") for note in found["notes"]]
    beside = (f"- {show(text)}" for text in found["not_checked"])
    return "\n\n".join([*blocks, "\n".join([paragraph(found["sentence"]), *beside])])


def _as_html(found: Findings) -> str:
    details = ["<h2>What R printed</h2>"] if found["calls"] else []
    for call in found["calls"]:
        values = page.table(list(_COLUMNS.values()), _rows(call), "values printed")
        details.append(
            f"<section><h3>Line {call['line']}</h3>{page.pre(call['call'])}{values}</section>"
        )
    scope = escape("This covers the calls listed here, and says nothing of other inputs.")
    details += page.own_cases(found["own_cases"])
    return page.whole(found, found["sentence"], found["not_checked"], [f"<p>{scope}</p>"], details)


def conclude(found: Findings, options: Options) -> int:
    """Print the findings and write the reports. Gives the exit status."""
    click.echo(_as_text(found))
    options.write_reports(found, lambda: _as_html(found))
    return evidence_text.STATUS[found["verdict"]]
