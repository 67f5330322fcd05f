"""``--record``: run an agency's own script or R Markdown file in R, and keep its calls."""

from __future__ import annotations

from collections.abc import Container, Sequence

from port.support.text import plural
from r_reference.archive import console, in_r
from r_reference.archive.in_r import RCommand, SessionSettings, Workplace
from r_reference.cases.functions import Case
from r_reference.cases.own_cases import CaseFile
from r_reference.live import markdown
from r_reference.live.backend import CannotRun, Reply


def _without_skipped_lines(code: str, skipped: Container[int]) -> str:
    """Empty the lines that are not to be run, so that the others keep their numbers."""
    lines = enumerate(code.split("\n"), 1)
    return "\n".join("" if number in skipped else line for number, line in lines)


def _syntax_message(error: str, text: str, name: str) -> str:
    """Say why R cannot read the file, and suggest --replay if its ``text`` has prompts."""
    problem = error.split("\n")[0].replace("<text>:", "line ")
    message = f"R cannot read {name} as a script ({problem})."
    if console.read(text).entries:
        message += " It looks like a console: use --replay."
    return message


def _cases(statements: Sequence[Reply], name: str) -> tuple[list[Case], list[str]]:
    """Make the calls of the script ``name`` into cases, and list what cannot be checked.

    A faulty call that R itself refused is passed over, as there is nothing to check.
    """
    cases, not_checked = [], []
    call_number = 0
    for statement in statements:
        place = f"{name}, line {statement['line']}"
        labelled = []
        for call in statement["calls"]:
            call_number += 1
            labelled.append((f"{place}, call {call_number}", call))
        its_cases, unusable = in_r.as_cases(labelled)
        cases += its_cases
        not_checked += unusable
        unseeded = sum(call["unseeded"] == "TRUE" for call in statement["calls"])
        if unseeded:
            not_checked.append(
                f"{place}: {plural(unseeded, 'simulation')} ran with no seed. The port was checked "
                "on today's random draws, which says nothing of a number in your archive."
            )
        error = statement["error"]
        if error:
            remedy = in_r.remedy([statement], name)
            not_checked.append(f"{name} stopped at line {statement['line']} ({error}).{remedy}")
    return cases, not_checked


def record(text: str, name: str, workplace: Workplace) -> tuple[CaseFile, list[Reply]]:
    """Run a script in R, and keep its calls of the author's functions as cases.

    Gives the cases together with what could not be checked, and a list of R's accounts: just
    one, as the script is run once.
    """
    chunks = markdown.code_of(text)
    code = _without_skipped_lines(chunks.code, chunks.skipped)
    with workplace.mirror() as mirror:
        account = workplace.run([RCommand(code)], SessionSettings(is_console=False), mirror)
    (command,) = account["commands"]
    if command["syntax_error"]:
        raise CannotRun(_syntax_message(command["syntax_error"], text, name))
    not_run = [f"{name}, line {line}: {what} was not run." for line, what in chunks.unread.items()]
    cases, not_checked = _cases(command["statements"], name)
    return CaseFile(cases, not_run + not_checked, replayed=[]), [account]
