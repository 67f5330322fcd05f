"""``--replay``: let R run the commands of a saved console, and compare what it prints."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from port.support.text import lines_text
from r_reference.archive import accounting, alignment, in_r, printed, read_back
from r_reference.archive.accounting import Claims, Span
from r_reference.archive.caveats import Caveat, Caveats, gravest
from r_reference.archive.console import (
    TYPOGRAPHY,
    ArchivedSession,
    Console,
    Entry,
    claims,
    looks_like_command,
    outside_numbers,
    prose_note,
)
from r_reference.archive.in_r import RCommand, SessionSettings, Workplace
from r_reference.archive.printed import Line
from r_reference.archive.transcript import syntax
from r_reference.archive.transcript.programs import R_NAMES
from r_reference.cases import digits
from r_reference.cases.digits import NOT_CHECKED, SAME
from r_reference.cases.functions import LONG_CONDITION
from r_reference.cases.own_cases import CaseFile
from r_reference.live.backend import Reply

# The archive's R stopped at something that it lacked, before the command did anything.
_NEVER_RAN = re.compile(r"could not find function|cannot open the connection|cannot change working")
# These serve the work around them, and put no number of their own among its results.
_ADD_NO_NUMBER = {"system.time", "list.files", "dir", "ls", "library", "require"}
# For a console that does not show its version of R, the defaults of these are tried in turn.
_RECENT_R, _OLD_R = (4, 2), (3, 5)
# Signs of sample(), which changed in R 3.6, or of text read as factors, as it was before R 4.0.
_CHANGED_SINCE_OLD_R = re.compile(r"\bsample(\.int)?\(|Levels:|Factor w/|summary\(")
_ASKS_FOR_INPUT = re.compile(r"\b(scan\(\)|readline\()")
_LEADING_COMMENTS = re.compile(r"\A(\s|#.*)*")
_ONLY_IN_OLD_R = "R prints this only when it rounds, samples and reads text as it did before R 4.0."
_MAY_BE_TIMING = Caveat(
    "the output differs in the replay, but may be a timing: its command also uses the clock, or a "
    "detail of the computer. To settle it, copy the console, delete that part from the commands "
    "and from their output, and replay the copy"
)


class ArchivedNumber(NamedTuple):
    """One number in the archive, and what R prints today in its place."""

    line: int
    archived: str
    r: str
    outcome: str


class Failure(NamedTuple):
    """A command that stops today and did not then, or the reverse."""

    message: str
    doubt: Caveat  # falls on whatever depends on the command
    concerns_scripts: bool  # whether a call of the author's functions is lost or gained by it


@dataclass
class Replayed:
    """One command: its numbers, R's calls of the twenty functions, and the remarks on it."""

    entry: Entry
    reply: Reply
    rows: list[ArchivedNumber] = field(default_factory=list)
    calls: list[Reply] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    prose: list[int] = field(default_factory=list)  # lines with numbers that a person added
    other_layout: bool = False  # some numbers disagree, and today's lines are broken elsewhere
    is_timing: bool = False  # it prints the time, and nothing else
    doubt: Caveat | None = None  # about what it printed
    failure: Failure | None = None

    @property
    def code(self) -> str:
        """Its code, in full even if the console has only the start."""
        whole = _LEADING_COMMENTS.sub("", self.reply["whole"])  # they are entries of their own
        return whole or self.entry.code

    @property
    def agreed(self) -> int:
        """How many of its numbers were reproduced."""
        return sum(row.outcome == SAME for row in self.rows)

    @property
    def all_agree(self) -> bool:
        return self.agreed == len(self.rows)

    @property
    def is_complete(self) -> bool:
        """Whether all its numbers were reproduced, and no call of the scripts was lost."""
        if self.failure and self.failure.concerns_scripts:
            return False
        return self.all_agree


def _never_ran(entry: Entry) -> bool:
    """Whether the archive's R stopped for a missing function or file before it did anything."""
    may_have_several_steps = re.search(r"[;{\n]|apply", entry.code)
    if may_have_several_steps or not _NEVER_RAN.match(printed.error_in(entry.output)):
        return False
    return not printed.numbers_in(printed.results(entry.output))


def _echoes(entries: Sequence[Entry]) -> Iterator[str]:
    """Yield for each entry its text in the console, together with the comments above it.

    R echoes comments along with the next command, so an entry that has no code yields "".
    One that R cut short is a command, even if only its comments are shown.
    """
    shown = ""
    for entry in entries:
        shown += entry.shown
        code_before_comment, _, _ = entry.code.partition("#")
        if entry.is_cut or code_before_comment.strip():
            yield shown
            shown = ""
        else:
            yield ""


def _command_for_r(entry: Entry, echo: str, session: ArchivedSession, fit_width: bool) -> RCommand:
    """Prepare an archived command, so that today's R runs it as the archive's R did."""
    code = "" if _never_ran(entry) else entry.code
    width = 0  # leaves R's own
    if fit_width and entry.output:
        width = alignment.fitting_width(printed.results(entry.output))
    # Only R 4.2 and later stop at a vector in `if`, so that error shows that R was not old.
    stopped_at_vector = printed.error_in(entry.output).startswith(LONG_CONDITION)
    old_conditions = session.may_be_before(4, 2) and not stopped_at_vector
    return RCommand(code, width, old_conditions, echo, entry.is_cut, entry.follows_blank)


def _printed_today(statements: Sequence[Reply]) -> list[Line]:
    """List the lines that the statements printed. They are in no file, so each has the number 0."""
    text = "".join(statement["printed"] for statement in statements)
    text = text.translate(TYPOGRAPHY)  # as in the archive
    return [(0, line.rstrip()) for line in re.split(r"[\r\n]", text) if line.strip()]


def _stops_today(statements: Sequence[Reply]) -> bool:
    return any(statement["error"] for statement in statements)


def _is_incidental(statement: Reply) -> bool:
    """Whether a statement asks only about the clock, the machine or the workspace."""
    if statement["uses_data"] == "TRUE" or statement["calls"] or statement["files"]:
        return False
    return bool(statement["incidental"])


def _is_no_result(statements: Sequence[Reply]) -> bool:
    """Whether a command only shows something incidental, such as the time or sessionInfo().

    It may have other statements, if they neither print nor stop.
    """
    if not any(_is_incidental(statement) for statement in statements):
        return False
    others = [statement for statement in statements if not _is_incidental(statement)]
    return not any(statement["printed"] or statement["error"] for statement in others)


def _is_timing(statements: Sequence[Reply]) -> bool:
    """Whether a command reads the clock, and prints no result."""
    asked = {name for statement in statements for name in statement["incidental"]}
    return _is_no_result(statements) and not asked.isdisjoint(printed.CLOCKS)


def _judge_number(pair: alignment.Pair, doubt: Caveat | None) -> ArchivedNumber:
    """Compare an archived number with today's.

    Any doubt excuses a difference. A doubt that comes from chance also makes a match worthless.
    """
    if pair.today:
        outcome = digits.compare_figures(pair.archived, pair.today)
    else:
        outcome = f"{NOT_CHECKED}: R printed no number in its place in the replay"
    if doubt and (doubt.by_chance or outcome != SAME):
        outcome = f"{NOT_CHECKED}: {doubt.reason}"
    return ArchivedNumber(pair.line, pair.archived, pair.today, outcome)


def _error_today(reply: Reply) -> str:
    """Give the error of a command in today's R as one line, or "" if there is none."""
    errors = [statement["error"] for statement in reply["statements"] if statement["error"]]
    error = errors[0] if errors else reply["syntax_error"].split("\n")[0]
    if error.strip():
        return " ".join(error.split())
    return printed.error_in(_printed_today(reply["statements"]))  # one that try() has caught


def _is_still_cut(entry: Entry, reply: Reply) -> bool:
    """Whether the console has only the start of a command, and no script had the rest."""
    return entry.is_cut and not reply["whole"]


def _failure(entry: Entry, reply: Reply) -> Failure | None:
    """Describe an error that the command meets either today or in the archive, but not in both."""
    if _is_still_cut(entry, reply):
        message = (
            f"{entry.label}: R cut this command short, and the rest was not found. Put the sourced "
            "script, as it was then, in the same folder as the console, and check again."
        )
        return Failure(message, _not_run(entry.line), concerns_scripts=True)
    statements = reply["statements"]
    error_then, error_today = printed.error_in(entry.output), _error_today(reply)
    if error_today and not error_then:
        error_today = error_today.replace("<text>:", "at ")
        message = f"{entry.label}: R stopped in the replay ({error_today})."
        message += in_r.remedy(statements, "the console")
        reason = f"the output may depend on line {entry.line}, where R stopped in the replay"
        stopped = [statement for statement in statements if statement["error"]]
        loses_call = any(R_NAMES.intersection(statement["reads"]) for statement in stopped)
        return Failure(message, Caveat(reason), concerns_scripts=loses_call)
    if error_then and not error_today and not _never_ran(entry):
        message = f"{entry.label}: R stopped in the archive ({error_then}), but not in the replay."
        reason = f"the output may depend on line {entry.line}, where R stopped only in the archive"
        makes_call = any(statement["calls"] for statement in statements)
        return Failure(message, Caveat(reason), concerns_scripts=makes_call)
    return None


def _ends_in_prose(archived: Sequence[Line], today: Sequence[Line], is_mail: bool) -> bool:
    """Whether the last archived line is a person's text, which today's output does not need."""
    has_extra_lines = bool(today) and len(archived) > len(today)
    if not archived or not (is_mail or has_extra_lines):
        return False
    _, last_text = archived[-1]
    if not printed.is_prose(last_text, is_mail):
        return False
    return len(printed.numbers_in(archived[:-1])) >= len(printed.numbers_in(today))


def _archived_results(
    entry: Entry, statements: Sequence[Reply], today: Sequence[Line], is_mail: bool
) -> tuple[list[Line], list[Line]]:
    """Pick the archived lines of a command that are to be compared with the lines of ``today``.

    Gives those lines, and then any that a person wrote under them.
    """
    archived = printed.results(entry.output)
    if _is_no_result(statements):
        # An archived vector is the command's own only if the command prints one today as well.
        if any(printed.is_vector(text) for _, text in today):
            return [], []
        return [(number, text) for number, text in archived if printed.is_vector(text)], []
    if _stops_today(statements) and not printed.error_in(entry.output):
        return archived, []  # today's output is cut short, so it cannot show where R's ended
    prose = []
    while _ends_in_prose(archived, today, is_mail):
        prose.append(archived.pop())
    return archived, prose


def _first_escapement_fields(lines: Sequence[Line]) -> list[str]:
    """List the first two of the headings $Nhos and $Nnos, in the order that they were printed."""
    headings = [text for _, text in lines if text in ("$Nhos", "$Nnos")]
    return headings[:2]


def _fields_are_swapped(archived: Sequence[Line], today: Sequence[Line]) -> bool:
    """Whether $Nhos and $Nnos come in the reverse order today, as in the other hatchmark2.R."""
    fields_then, fields_today = _first_escapement_fields(archived), _first_escapement_fields(today)
    has_both = len(set(fields_then)) == 2
    return has_both and fields_then == list(reversed(fields_today))


def _lines_of_lost_commands(entry: Entry, today: Sequence[Line]) -> list[int]:
    """Find the archived output lines that look like commands, and that R does not print today."""
    texts_today = {" ".join(text.split()) for _, text in today}
    return [
        number
        for number, text in printed.results(entry.output)
        if looks_like_command(text) and " ".join(text.split()) not in texts_today
    ]


def _not_run(line: int) -> Caveat:
    return Caveat(f"the output may depend on code at line {line} that was not run")


def _unseen_code(entry: Entry, reply: Reply) -> Caveat | None:
    """Give a doubt if the archive's R may have run code here that today's R has not.

    That is the other hatchmark2.R, or code that the console has lost, hides, cuts short, garbles
    or asks a person for. Without any sign of these, the result is None.
    """
    statements = reply["statements"]
    today = _printed_today(statements)
    if _fields_are_swapped(entry.output, today):
        return Caveat("the archive's hatchmark2.R has Nhos and Nnos in another order than yours")
    lines_not_run = []
    if not _is_no_result(statements):
        lines_not_run += _lines_of_lost_commands(entry, today)
    if entry.hidden_code:  # a line's number, or 0 for none
        lines_not_run.append(entry.hidden_code)
    is_unreadable_today = reply["syntax_error"] and not printed.error_in(entry.output)
    if _ASKS_FOR_INPUT.search(entry.code) or is_unreadable_today or _is_still_cut(entry, reply):
        lines_not_run.append(entry.line)
    return _not_run(min(lines_not_run)) if lines_not_run else None


def _doubt_about_output(
    statements: Sequence[Reply], failure: Failure | None, doubts: Caveats
) -> Caveat | None:
    """Record a command's statements in ``doubts``, and give the gravest doubt about its output."""
    found = doubts.everything
    stops_today = _stops_today(statements)
    for statement in statements:
        # A failure is laid on the statement that stops today. If none does, it may be any of them.
        failure_doubt = None
        if failure and (statement["error"] or not stops_today):
            failure_doubt = failure.doubt
        doubt = doubts.follow(statement, failure_doubt)
        # "incidental" lists what it asks about the clock, the machine or the workspace.
        may_print_timing = not _ADD_NO_NUMBER.issuperset(statement["incidental"])
        if doubt is None and may_print_timing:
            doubt = _MAY_BE_TIMING
        # A statement that is silent today may have printed in the archive: if it now stops, or if
        # the command has no other.
        has_lost_output = statement["error"] and not _is_incidental(statement)
        if statement["printed"] or has_lost_output or len(statements) == 1:
            found = gravest(found, doubt)
    return found


def _words_per_line(lines: Sequence[Line]) -> list[int]:
    return [len(text.split()) for _, text in lines]


def _compare(
    entry: Entry, reply: Reply, doubts: Caveats, file_doubt: Caveat | None, is_mail: bool
) -> Replayed:
    """Compare one archived command with R's reply to it, and bring ``doubts`` up to date.

    ``file_doubt`` is there if the command prints something that was only read back from a file.
    """
    statements = reply["statements"]
    if doubts.everything is None:
        doubts.everything = _unseen_code(entry, reply)
    failure = _failure(entry, reply)
    doubt = gravest(_doubt_about_output(statements, failure, doubts), file_doubt)
    today = printed.results(_printed_today(statements))
    archived, prose = _archived_results(entry, statements, today, is_mail)
    command = Replayed(
        entry,
        reply,
        rows=[_judge_number(pair, doubt) for pair in alignment.pairs(archived, today)],
        calls=[call for statement in statements for call in statement["calls"]],
        prose=[number.line for number in printed.numbers_in(prose)],
        is_timing=_is_timing(statements),
        doubt=doubt,
        failure=failure,
    )
    if today and not command.all_agree:
        command.other_layout = _words_per_line(archived) != _words_per_line(today)
    return command


def _settings(session: ArchivedSession, as_old_r: bool) -> SessionSettings:
    """Choose the version of R whose defaults a session gets, and how it rounds a tie.

    An R before 4.0 may have rounded a tie either way. For such a session, R rounds as today but
    reports that it met a tie ("noted"), or with ``as_old_r`` it rounds the "other way".
    """
    if session.version:
        major, minor = session.version
    elif as_old_r:
        major, minor = _OLD_R
    else:
        major, minor = _RECENT_R
    if not session.may_be_before(4, 0):
        ties = "today"
    elif as_old_r:
        ties = "other way"
    else:
        ties = "noted"
    return SessionSettings(is_console=True, version=f"{major}.{minor}", ties=ties)


def _attempt(
    console: Console, workplace: Workplace, fit_width: bool, as_old_r: bool
) -> tuple[list[Replayed], list[Reply]]:
    """Run every session once, and give the compared commands and R's account of each session.

    Each session starts in a fresh R, and sees the files of those before.
    """
    replayed, accounts = [], []
    with workplace.mirror() as mirror:
        for session in console.sessions:
            commands = [
                _command_for_r(entry, echo, session, fit_width)
                for entry, echo in zip(session.entries, _echoes(session.entries), strict=True)
            ]
            account = workplace.run(commands, _settings(session, as_old_r), mirror)
            accounts.append(account)
            doubts, replies = Caveats(), account["commands"]
            file_doubts = read_back.doubts(replies)
            for entry, reply, file_doubt in zip(session.entries, replies, file_doubts, strict=True):
                replayed.append(_compare(entry, reply, doubts, file_doubt, console.is_mail))
    return replayed, accounts


def _old_r_may_differ(console: Console, accounts: Sequence[Reply]) -> bool:
    """Whether the console does something that an R before 4.0 did otherwise."""
    if any(account["met_tie"] == "TRUE" for account in accounts):
        return True
    for session in console.sessions:
        if session.version:
            continue  # it has already run with the defaults of its own version
        for entry in session.entries:
            texts = [entry.code] + [text for _, text in entry.output]
            if any(_CHANGED_SINCE_OLD_R.search(text) for text in texts):
                return True
    return False


def _take_better(replayed: list[Replayed], again: list[Replayed], note: str = "") -> None:
    """Update ``replayed`` with whatever the second attempt, ``again``, reproduced better.

    A command whose lines were broken elsewhere than the archive's takes all the new rows, if they
    mend that or if more of them agree. Otherwise only single numbers that now agree are taken.
    If there is a ``note``, each command that changes gets it, and the second attempt's calls too.
    """
    for first, second in zip(replayed, again, strict=True):
        rows_before = first.rows
        if first.other_layout and (not second.other_layout or second.agreed > first.agreed):
            first.rows, first.other_layout = second.rows, second.other_layout
        elif len(second.rows) == len(first.rows) and not second.other_layout:
            pairs = zip(first.rows, second.rows, strict=True)
            first.rows = [new if new.outcome == SAME else old for old, new in pairs]
        if note and first.rows != rows_before:
            first.notes.append(f"{first.entry.label}: {note}")
            first.calls += [call for call in second.calls if call not in first.calls]


def _best_attempt(console: Console, workplace: Workplace) -> tuple[list[Replayed], list[Reply]]:
    """Run the console up to three times, and keep the best outcome of each number.

    R first runs the commands as they stand. If numbers are then out of place, it runs them again
    at the archive's width. If some still differ, it runs them as an old R may have. The accounts
    of the sessions are those of the first run.
    """
    replayed, accounts = _attempt(console, workplace, fit_width=False, as_old_r=False)
    fit_width = any(command.other_layout for command in replayed)
    if fit_width:
        again, _ = _attempt(console, workplace, fit_width=True, as_old_r=False)
        _take_better(replayed, again)
    all_agree = all(command.all_agree for command in replayed)
    if not all_agree and _old_r_may_differ(console, accounts):
        again, _ = _attempt(console, workplace, fit_width=fit_width, as_old_r=True)
        _take_better(replayed, again, _ONLY_IN_OLD_R)
    return replayed, accounts


def _labelled_calls(replayed: Sequence[Replayed]) -> list[tuple[str, Reply]]:
    """List R's calls of the author's functions, each with a label that says where it stands."""
    labelled = []
    for command in replayed:
        for number, call in enumerate(command.calls, 1):
            label = f"Line {command.entry.line}"
            if len(command.calls) > 1:
                label += f", call {number}"
            labelled.append((label, call))
    return labelled


def _as_stored(command: Replayed) -> dict[str, Any]:
    """Give a command and its numbers in the form that reports and case files hold."""
    values = [row._asdict() for row in command.rows]
    return {"line": command.entry.line, "call": command.code, "values": values}


def _failure_messages(replayed: Sequence[Replayed]) -> tuple[list[str], list[str]]:
    """Divide the messages of the failures: those that left something unchecked, and the others."""
    doubts_that_matter = {command.doubt for command in replayed if not command.is_complete}
    failures = [command.failure for command in replayed if command.failure]
    grave = [
        failure.message
        for failure in failures
        if failure.concerns_scripts or failure.doubt in doubts_that_matter
    ]
    harmless = [failure.message for failure in failures if failure.message not in grave]
    return grave, harmless


def _passed_over_notes(replayed: Sequence[Replayed]) -> Iterator[str]:
    """Yield notes that name the lines whose numbers are no results, and so were not compared."""
    prose: list[int] = []
    timings: list[int] = []
    others: list[int] = []
    for command in replayed:
        prose += command.prose
        with_numbers = {number.line for number in printed.numbers_in(command.entry.output)}
        compared = {row.line for row in command.rows}
        passed_over = with_numbers - compared - set(command.prose)
        if command.is_timing:
            timings += passed_over
        else:
            others += passed_over
    if prose:
        yield prose_note(prose)
    if timings:
        yield f"{lines_text(timings)}: not compared, as a timing changes from run to run."
    if others:
        yield (
            f"{lines_text(others)}: not compared, as R is only reporting on its own work "
            "there, as in a warning, a timing or a version number."
        )


def _spans(command: Replayed) -> list[Span] | None:
    """Give the first and last line of each statement, or None if R did not parse the command."""
    entry, reply = command.entry, command.reply
    if reply["syntax_error"] or _never_ran(entry) or _is_still_cut(entry, reply):
        return None
    if entry.is_cut:  # R found all that is shown at the start of a statement of the script
        return [(1, len(entry.typed))]
    return [(int(first), int(last)) for first, last in reply["spans"]]


def _is_function_code(lines: Sequence[Line]) -> bool:
    """Whether the lines are the code of one function as R prints it, and nothing more."""
    # Under a function, R may add lines such as <bytecode: 0x55d0>.
    code = "\n".join(text for _, text in lines if not text.startswith("<"))
    try:
        statements = syntax.parse(code)
    except syntax.BadSyntax:
        return False
    return len(statements) == 1 and syntax.is_call_to(statements[0].node, "function")


def _claims(console: Console, replayed: Sequence[Replayed]) -> Claims:
    """Say what the replay did with each piece of the console."""
    found = claims(console, [_spans(command) for command in replayed])
    for command in replayed:
        output, statements = command.entry.output, command.reply["statements"]
        results = printed.results(output)
        found.values += [(row.line, row.archived) for row in command.rows]
        found.reports += printed.reports(output)
        found.prose += [(number, text) for number, text in results if number in command.prose]
        if not _is_no_result(statements):
            found.printed_today += [text for _, text in _printed_today(statements)]
        elif _is_function_code(results):
            found.reports += results  # as asides, they could be taken for lost commands
        else:
            found.asides += results
    return found


def replay(
    text: str, console: Console, workplace: Workplace
) -> tuple[CaseFile, list[Reply], list[str]]:
    """Run the commands of ``console``, read from ``text``, and compare what R prints with it.

    Gives the cases together with the compared numbers, R's account of each session, and notes.
    """
    replayed, accounts = _best_attempt(console, workplace)
    cases, unusable_calls = in_r.as_cases(_labelled_calls(replayed))
    grave_failures, harmless_failures = _failure_messages(replayed)
    not_checked, notes = outside_numbers(console)

    not_checked += grave_failures + unusable_calls
    not_checked += accounting.not_checked(text, _claims(console, replayed))
    if not cases and not unusable_calls:
        not_checked.append("R called none of the author's functions, so the port was not checked.")
    if not any(command.rows for command in replayed):
        not_checked.append("No command in the file is followed by a printed number.")

    notes += harmless_failures
    for command in replayed:
        notes += command.notes
    notes += read_back.notes([account["commands"] for account in accounts])
    notes += _passed_over_notes(replayed)

    stored = [_as_stored(command) for command in replayed if command.entry.code.strip()]
    return CaseFile(cases, not_checked, stored), accounts, notes
