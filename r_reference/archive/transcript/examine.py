"""The verdict on a console's text. It needs neither R nor a file."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from port.support.text import lines_text
from r_reference.archive import accounting, console, printed
from r_reference.archive.accounting import Claims
from r_reference.archive.transcript import prompts
from r_reference.archive.transcript.prompts import FollowedPrompt
from r_reference.cases import digits
from r_reference.cases.digits import DIFFERENT, SAME
from r_reference.reports import findings, hashes
from r_reference.reports.findings import Findings


def _replay_may_help(followed_prompts: Sequence[FollowedPrompt]) -> bool:
    """Whether something is left unchecked because code was not followed, which R could run."""
    for prompt in followed_prompts:
        if prompt.is_unchecked or any(row.replay_may_settle for row in prompt.rows):
            return True
    return False


def _notes_on_prompts(followed_prompts: Sequence[FollowedPrompt]) -> list[str]:
    """Gather the notes of the steps, and name the lines that were passed over as harmless."""
    notes = [step.note for prompt in followed_prompts for step in prompt.steps if step.note]
    idle_lines = [
        prompt.entry.line
        for prompt in followed_prompts
        if prompt.not_followed and prompt.passed_over
    ]
    if idle_lines:
        notes.append(f"{lines_text(idle_lines)}: passed over, as nothing was changed or printed.")
    return notes


def _outcomes_that_count(followed_prompts: Sequence[FollowedPrompt]) -> list[str]:
    """List the outcomes that go into the verdict.

    Printing its own arithmetic does not make a file a check of the port. So if it never calls the
    scripts, only its differences count.
    """
    outcomes = [row.outcome for prompt in followed_prompts for row in prompt.rows]
    if any(prompt.uses_scripts for prompt in followed_prompts):
        return outcomes
    return [outcome for outcome in outcomes if outcome == DIFFERENT]


def _as_stored(prompt: FollowedPrompt) -> dict[str, Any]:
    """Give a command and its rows in the form that reports hold."""
    values = [row.as_stored() for row in prompt.rows]
    return {"line": prompt.entry.line, "call": prompt.entry.code, "values": values}


def _claims(saved: console.Console, followed_prompts: Sequence[FollowedPrompt]) -> Claims:
    """Say what was done with each piece of the console, so that what was missed can be found."""
    found = console.claims(saved, [prompt.spans for prompt in followed_prompts])
    for prompt in followed_prompts:
        output = prompt.entry.output
        for row in prompt.rows:
            if row.outcome != SAME:
                found.listed.add(row.line)  # the report shows this line beside the verdict
            elif digits.read(row.r) is not None:  # a number, and not the text of an error
                found.values.append((row.line, row.r))
        found.values += prompt.claims.values
        found.asides += prompt.claims.asides
        found.prose += prompt.claims.prose
        # Under a command that was not followed, "Error: 0.05" may be the user's own output.
        if not (prompt.not_followed and printed.error_in(output)):
            found.reports += printed.reports(output)
    return found


def examine(
    text: str,
    name: str,
    words: Sequence[str],
    file_hash: str,
    status: Callable[[str], None] = lambda text: None,
) -> tuple[Findings, list[FollowedPrompt]]:
    """Repeat a console in the port, and give the findings and what was done at each prompt.

    ``name`` is that of the file, and ``words`` are the options of the run.
    """
    saved = console.read(text)
    followed_prompts = prompts.repeat(saved, text, name, status)
    not_checked = [
        f"{prompt.entry.label}: not checked, as {prompt.not_followed}."
        for prompt in followed_prompts
        if prompt.is_unchecked
    ]
    if saved.entries:
        strays, notes = console.outside_numbers(saved)
        not_checked += strays + accounting.not_checked(text, _claims(saved, followed_prompts))
        notes += _notes_on_prompts(followed_prompts)
        if _replay_may_help(followed_prompts):
            replay = hashes.command_line(["--scripts", "DIR", "--replay", name])
            notes.append(f"R itself can follow the rest. With the scripts in DIR, run: {replay}")
    else:
        notes = _notes_on_prompts(followed_prompts)
        notes.append(f"{name} has no prompts or printed results to compare with.")
    commands = [_as_stored(prompt) for prompt in followed_prompts if prompt.entry.code.strip()]
    found = findings.gather(
        words,
        {f"transcript {name}": file_hash},
        outcomes=_outcomes_that_count(followed_prompts),
        noun="printed value",
        not_checked=not_checked,
        mode="transcript",
        notes=list(dict.fromkeys(notes)),
        calls=[command for command in commands if command["values"]],
        commands=commands,
        calls_made=sum(prompt.calls_made for prompt in followed_prompts),
    )
    return found, followed_prompts
