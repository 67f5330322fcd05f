"""The findings on a case file or archived work: one JSON-ready document, its text and its page."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from port.support.text import lines_text, paragraph, plural, show, table
from r_reference import verdict
from r_reference.cases import digits
from r_reference.cases.digits import DIFFERENT, SAME
from r_reference.cases.own_cases import RunInR
from r_reference.reports import evidence_text, hashes, page
from r_reference.reports.evidence import AGREES
from r_reference.tiers.check import ANALYTIC_TOLERANCE, SEEDED_TOLERANCE
from r_reference.verdict import Command

Findings = dict[str, Any]
CALL = "call"  # the noun for comparisons that are each with R's whole result
SAVED = "cases"  # the mode in which R does not run, as its results come from a file
MOST_CASES = 20  # that agree and are still shown on the screen; the reports hold them all

# What --transcript and --replay set side by side, under the key of their commands in the findings.
_COLUMNS = {
    "calls": {"line": "Line", "field": "Value", "r": "R", "python": "Port", "outcome": "Outcome"},
    "replayed": {"line": "Line", "archived": "Archive", "r": "Replay", "outcome": "Outcome"},
}


def gather(
    words: Sequence[str],
    files: Mapping[str, str],
    outcomes: Sequence[str],
    noun: str,
    not_checked: Sequence[str],
    **parts: Any,
) -> Findings:
    """Gather the verdict and all that it rests on.

    ``words`` are the command line that repeats the run, and ``files`` the hashes of its inputs.
    ``outcomes`` has one for each ``noun`` that the port was compared with. ``parts`` are the mode,
    notes, own_cases, the calls and calls_made of a transcript, the commands that were replayed,
    and the run in R.
    """
    parts = {"notes": [], "calls": [], "replayed": [], "own_cases": [], "run": None, **parts}
    transcript, replayed = parts["calls"], parts["replayed"]
    count = verdict.count_reproduction(outcomes, noun, not_checked, transcript, replayed)
    decided = verdict.decide(count, success=verdict.REPRODUCED)
    sentence = _sentence(decided, outcomes, noun, parts)
    differing = verdict.differing_numbers([*transcript, *replayed])
    if differing:
        lines = lines_text([row["line"] for row in differing])
        sentence += f" See {lines.lower()}."
    if verdict.differing_numbers(replayed) and parts["run"]:
        sentence += _other_r(RunInR(**parts["run"]))
    return {
        **hashes.header(words, files),
        "verdict": decided,
        "sentence": sentence,
        "not_checked": count.not_checked,
        **parts,
    }


def _sentence(decided: str, of_port: Sequence[str], noun: str, parts: Mapping[str, Any]) -> str:
    """Word the verdict, from the port's outcomes and the rows of a replay against the archive.

    ``of_port`` has the outcome of each ``noun`` that the port was compared with.
    """
    replayed = verdict.printed_numbers(parts["replayed"])
    of_r = [row["outcome"] for row in replayed]
    r_prints = _r_prints(parts)

    def clauses(outcome: str) -> str:
        """Say how often the port, and R, had this ``outcome``, which is SAME or DIFFERENT."""
        said = []
        if outcome in of_port:
            said.append(_port_clause(outcome, of_port, noun, parts))
        if outcome in of_r:
            value = "the same value" if outcome == SAME else "a different value"
            said.append(f"{r_prints} {value} for {_share(of_r, 'archived number', outcome)}")
        return ", and ".join(said)

    if decided == verdict.DIFFERENT and set(of_port) == {SAME}:
        agreement = _port_clause(SAME, of_port, noun, parts)
        return f"DIFFERENT: only the archive differs, as {agreement}. {clauses(DIFFERENT)}."
    if decided == verdict.DIFFERENT:
        return f"DIFFERENT: {clauses(DIFFERENT)}."
    agreed = clauses(SAME)
    if decided == verdict.REPRODUCED:
        return f"REPRODUCED: {agreed}."
    if agreed:
        sentence = f"NOT ESTABLISHED: {agreed}, but not everything could be checked."
    else:
        sentence = "NOT ESTABLISHED: nothing here could be checked in full."
    # These differences have an excuse, so they count as not checked. They are still told.
    excused = sum(
        digits.compare_figures(row["archived"], row["r"]) == DIFFERENT
        for row in replayed
        if row["r"]
    )
    if excused:
        sentence += (
            f" {r_prints} a different value for {plural(excused, 'archived number')}, which "
            "may be for a reason given below."
        )
    return sentence


def _r_prints(parts: Mapping[str, Any]) -> str:
    """Begin a clause on which R printed a replay's numbers, and when: "R today prints"."""
    if parts["mode"] != SAVED or not parts["run"]:
        return "R today prints"
    run = RunInR(**parts["run"])
    which_r = f"R {run.r_version}".strip()
    when = f"on {run.day}" if run.day else "of unknown date"
    return f"{which_r}, in a replay {when}, printed"


def _port_clause(outcome: str, of_port: Sequence[str], noun: str, parts: Mapping[str, Any]) -> str:
    """Say how often the port had this ``outcome``, and how many calls stand behind that."""
    share = _share(of_port, noun, outcome)
    if noun == CALL:
        r_ran_earlier = parts["mode"] == SAVED
        port = "the port today" if r_ran_earlier else "the port"
        does = "agrees with" if outcome == SAME else "differs from"
        return f"{port} {does} R on {share} of the author's functions"
    if outcome != SAME:
        return f"the port differs on {share}"
    if "calls_made" not in parts:  # only a transcript counts them
        return f"the port gives {share}"
    calls = plural(parts["calls_made"], CALL)
    return f"the port gives {share}, with {calls} of the author's functions"


def _other_r(run: RunInR) -> str:
    """Give a sentence to add if the archive shows another version of R than that of the replay."""
    others = [version for version in run.archive_r_versions if version != run.r_version]
    if not others:
        return ""
    return (
        f" The archive is from R {' and '.join(others)} and the replay from R {run.r_version}, "
        "which may be the cause."
    )


def _share(outcomes: Sequence[str], noun: str, outcome: str) -> str:
    """Say how many have this ``outcome``: 'all 3 results', 'the one result' or '2 of 3 results'."""
    count = outcomes.count(outcome)
    if len(outcomes) == 1:
        return f"the one {noun}"
    if count == len(outcomes) and outcome == SAME:
        return f"all {plural(count, noun)}"
    return f"{count:,} of {plural(len(outcomes), noun)}"


def as_text(found: Findings) -> str:
    """Write what the command prints."""
    blocks = []
    for kind in _COLUMNS:
        blocks += [_command_text(kind, command) for command in found[kind] if command["values"]]
    blocks += _cases_text(found)
    blocks += [paragraph(f"Note: {show(note)}") for note in found["notes"]]
    blocks.append(evidence_text.version_line(found))
    blocks.append(evidence_text.verdict_block(found["sentence"], found["not_checked"]))
    return "\n\n".join(blocks)


def _table(kind: str, values: Sequence[dict[str, Any]]) -> tuple[list[str], list[list[Any]]]:
    """Make the header and rows for some printed numbers. An outcome is shown without its reason."""
    columns = _COLUMNS[kind]
    brief = [row | {"outcome": digits.kind_of(row["outcome"])} for row in values]
    return list(columns.values()), [[row[name] for name in columns] for row in brief]


def _command_text(kind: str, command: Command) -> str:
    """Write one command on a line, above a table of the numbers that it printed."""
    heading = f"Line {command['line']}: {' '.join(show(command['call']).split())}"
    values = command["values"]
    if kind == "replayed":  # a console may print thousands, so those that agree are only counted
        not_reproduced = [row for row in values if row["outcome"] != SAME]
        heading += f"\n  Reproduced: {len(values) - len(not_reproduced):,} of {len(values):,}"
        values = not_reproduced
    if not values:
        return heading
    header, rows = _table(kind, values)
    clipped = [[_clipped(cell) for cell in row] for row in rows]
    return f"{heading}\n{table(clipped, header)}"


def _clipped(cell: Any) -> Any:
    """Cut a long text, so that its table fits the screen."""
    return cell if len(str(cell)) < 50 else f"{cell[:46]} ..."


def _cases_text(found: Findings) -> list[str]:
    """Write out each case. In a replay, or if they are many, those that agree are only counted."""
    cases = found["own_cases"]
    others = [case for case in cases if case["outcome"] != AGREES]
    agreeing = len(cases) - len(others)
    if agreeing > MOST_CASES or (agreeing and found["replayed"]):
        total = (
            f"The port agrees with R on {plural(agreeing, 'call')}. --report shows each in full."
        )
        return [*map(evidence_text.case_text, others), total]
    return [evidence_text.case_text(case) for case in cases]


def as_html(found: Findings) -> str:
    """Make the page of the findings."""
    details: list[str] = []
    for kind in _COLUMNS:
        if found[kind]:
            # A transcript's "calls" are only those of its "commands" that printed a value.
            commands: Any = found.get("commands", found[kind])
            details += ["<h2>The console, by line</h2>", *_commands_html(kind, commands)]
    details += page.own_cases(found["own_cases"], "Calls, in R and in the port")
    scope = (
        "<p>This covers the calls listed here, and says nothing of other inputs. A printed number "
        "must agree to its last digit. A call must agree with R to a relative error of "
        f"{ANALYTIC_TOLERANCE:g}, or {SEEDED_TOLERANCE:g} if it simulates.</p>"
    )
    return page.whole(found, found["sentence"], found["not_checked"], [scope], details)


def _commands_html(kind: str, commands: Sequence[Command]) -> Iterator[str]:
    """Show every command in turn, so that a reader sees the calls and seeds behind each value."""
    pending: list[str] = []  # the commands since the last that printed a value
    for command in commands:
        pending.append(f"{command['line']:>4}> " + command["call"].replace("\n", "\n    + "))
        if command["values"]:
            values = page.table(*_table(kind, command["values"]), "values printed")
            yield _section(pending, values)
            pending = []
    if pending:
        yield _section(pending, "")


def _section(commands: Sequence[str], values: str) -> str:
    code = page.pre("\n".join(commands))
    return f"<section>{code}{values}</section>"
