"""Repeat a saved console or a plain R file, one prompt after another."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import port
from r_reference.archive import alignment, console, printed
from r_reference.archive.accounting import Claims, Span
from r_reference.archive.console import Console, Entry
from r_reference.archive.transcript import compare, effects, syntax
from r_reference.archive.transcript.base_r import Arguments
from r_reference.archive.transcript.output import Output, read_output
from r_reference.archive.transcript.programs import R_NAMES
from r_reference.archive.transcript.session import Session, Step
from r_reference.archive.transcript.syntax import BadSyntax, Call, Node, Statement, text_of
from r_reference.archive.transcript.values import NotFollowed
from r_reference.cases import digits
from r_reference.live.backend import CannotRun

# R stopped before it ran anything, as it does on a slip of the finger.
_SLIP = re.compile(r"unexpected |could not find function|object .* not found")
_LOADS_HATCHMARK = re.compile(r"source\([^)]{0,300}(hatchmark|phos)", re.I)
# How each version of hatchmark2.R orders the fields of a result.
_FIELD_ORDERS = {"appendix": "Nnos Nhos theta lambda", "published": "Nhos Nnos theta lambda"}
_NO_RESULT = set(printed.NO_RESULT)
_CANNOT_FOLLOW = "--transcript cannot follow the command"


@dataclass
class FollowedPrompt:
    """One prompt: its code, what was done for each statement, and the comparison."""

    entry: Entry
    steps: list[Step] = field(default_factory=list)
    rows: list[compare.PrintedValue] = field(default_factory=list)
    uses_scripts: bool = False
    passed_over: bool = False  # it has no rows, and all that was not followed changes nothing
    spans: list[Span] | None = None  # the lines of its statements, if the grammar could parse it
    calls_made: int = 0  # of the author's functions
    claims: Claims = field(default_factory=Claims)  # on the output that has no row

    @property
    def not_followed(self) -> str:
        """The reason of its first statement that was not followed, or "" if all were."""
        for step in self.steps:
            if step.not_followed:
                return step.not_followed
        return ""

    @property
    def is_unchecked(self) -> bool:
        """Whether it has a statement that was not followed, and that may matter."""
        return bool(self.not_followed) and not self.passed_over

    def leave_unchecked(
        self, lines: Sequence[printed.Line], reason: str, replay_may_settle: bool = False
    ) -> None:
        """Add a row, as not checked, for each number in ``lines``.

        With ``replay_may_settle``, the user is advised to try --replay.
        """
        outcome = f"{digits.NOT_CHECKED}: {reason}"
        self.rows += [
            compare.PrintedValue(
                pair.line,
                field="",
                r=pair.archived,
                python="",
                outcome=outcome,
                replay_may_settle=replay_may_settle,
            )
            for pair in alignment.pairs(lines, [])
        ]


def _script_entries(text: str, name: str) -> list[Entry]:
    """Cut a plain R file into entries, as if it had been typed. Lines that are comments stay."""
    try:
        statements = syntax.parse(text)
    except BadSyntax as fault:
        raise CannotRun(f"{name} has no prompts, and is not plain R: {fault}") from None
    continuation_lines: set[int] = set()
    for statement in statements:
        continuation_lines.update(range(statement.first + 1, statement.last + 1))
    entries: list[Entry] = []
    for number, line in enumerate(text.split("\n"), 1):
        if number in continuation_lines:
            entries[-1].code += f"\n{line}"
        else:
            entries.append(Entry(number, line))
    return entries


def _versions_shown(output: Output) -> set[str]:
    """Find the versions of hatchmark2.R that the order of whole printed results points to."""
    tags = " ".join(item.tag for item in output.items)
    return {version for version, order in _FIELD_ORDERS.items() if order in tags}


def _calls_of(statements: Sequence[Statement]) -> list[Call]:
    """List every call in the statements, at any depth."""
    return [call for statement in statements for call in syntax.calls_in(statement.node)]


def _outermost_name(node: Node) -> str:
    """Name the function that a statement calls, or the variable that it prints."""
    return node.name if isinstance(node, Call) else text_of(node)


def _is_slip(statements: Sequence[Statement], output: Output) -> bool:
    """Whether R stopped at a slip in the command before that could print or change anything."""
    if not _SLIP.match(output.error) or output.items or len(statements) > 1:
        return False
    calls = _calls_of(statements)
    if any(call.name in ("{", "for", "source") for call in calls):
        return False
    may_draw = [
        call
        for call in calls
        if call.name not in syntax.ASSIGNMENTS and effects.of(call, own_functions=()).stream
    ]
    return len(may_draw) <= 1  # with two, one may have run before R stopped at the other


def _slip_step(entry: Entry, output: Output) -> Step:
    """Make the step for a command that R refused, which does nothing but leave a note."""
    return Step(note=f"Line {entry.line} was passed over: R stopped there ({output.error}).")


class _Follower:
    """Follows the prompts of one session, each of which is known by its position in it."""

    def __init__(self, saved: console.ArchivedSession, has_output: bool, is_mail: bool) -> None:
        self.entries = saved.entries
        self.has_output = has_output  # which a plain R file has not
        self.is_mail = is_mail  # whether a person's text may stand among the output
        # Before 4.2, R only warned of a vector in `if`, and went on.
        self.may_be_old = has_output and saved.may_be_before(4, 2)
        self.session = Session()
        self.outputs = [read_output(entry.output) for entry in self.entries]
        self.versions_shown = [_versions_shown(output) for output in self.outputs]
        self.hatchmark_loads = [
            position
            for position, entry in enumerate(self.entries)
            if _LOADS_HATCHMARK.search(entry.code)
        ]

    def _hatchmark_version(self, position: int, name: str, given: Arguments) -> str | None:
        """Tell which hatchmark2.R a call at this position used, or give None if that is not clear.

        The call's own output is asked first, then all the output while that copy was loaded, and
        last any Nhos or Nnos that is printed from the call's result.
        """
        if not name.startswith("phos."):
            return None
        loads = self.hatchmark_loads
        start = max((load for load in loads if load <= position), default=0)
        end = min((load for load in loads if load > position), default=len(self.entries))
        versions = self.versions_shown[position]
        if not versions:
            versions = set().union(*self.versions_shown[start:end])
        if not versions:
            versions = {
                version
                for version in _FIELD_ORDERS
                if self._echo_fits(position, end, name, given, version)
            }
        if len(versions) != 1:
            return None
        (version,) = versions
        return version

    def _echo_fits(
        self, position: int, end: int, name: str, given: Arguments, version: str
    ) -> bool:
        """Whether a call's result is kept, and its Nhos or Nnos is printed as ``version`` has it.

        Only prompts before ``end`` are searched, and only until the variable is set again.
        """
        assigns_result = rf"\s*(?P<variable>[\w.]+)\s*(<-|=)\s*{re.escape(name)}\b"
        kept = re.match(assigns_result, self.entries[position].code)
        if not kept:
            return False
        try:
            _, arguments = self.session.programs.bind(name, given, version)
        except NotFollowed:
            return False
        variable = re.escape(kept["variable"])
        for later in range(position + 1, end):
            code, items = self.entries[later].code, self.outputs[later].items
            if re.search(rf"(?<![\w.]){variable}\s*(<-|=)", code):
                return False
            echo = re.fullmatch(rf"\s*(?:print\()?{variable}\$(?P<field>N[hn]os)\)?\s*", code)
            if echo and items and echo["field"] in arguments:
                numbers, words = arguments[echo["field"]].fixed(), items[0].texts
                return len(words) == len(numbers) and all(map(digits.agrees, words, numbers))
        return False

    def repeat(self, position: int) -> FollowedPrompt:
        """Follow the command at one prompt, and compare its values with what R printed."""
        entry, output = self.entries[position], self.outputs[position]
        if entry.is_cut:
            return self._unreadable(entry, output, BadSyntax("R cut the command short"))
        try:
            statements = syntax.parse(entry.code)
        except BadSyntax as fault:
            return self._unreadable(entry, output, fault)
        spans = [(statement.first, statement.last) for statement in statements]
        if _is_slip(statements, output):
            prompt = FollowedPrompt(entry, [_slip_step(entry, output)], spans=spans)
            prompt.leave_unchecked(output.strange, "R stopped there")
            return prompt
        calls_before = self.session.calls_made
        prompt = FollowedPrompt(entry, self._run(position, statements), spans=spans)
        prompt.calls_made = self.session.calls_made - calls_before
        port_did_something = any(step.printed or step.stop or step.python for step in prompt.steps)
        if port_did_something:  # merely to name the scripts' functions is not to use them
            prompt.uses_scripts = any(call.name in R_NAMES for call in _calls_of(statements))
        if self.has_output:
            self._compare(prompt, statements, output)
        return prompt

    def _unreadable(self, entry: Entry, output: Output, fault: BadSyntax) -> FollowedPrompt:
        """Give the record of a command that cannot be parsed, with its numbers as not checked.

        Unless R could not parse it either, it may have changed anything, so all is forgotten.
        """
        if output.error.startswith("unexpected "):
            step = _slip_step(entry, output)
        else:
            self.session.line = entry.line
            self.session.forget(effects.ANYTHING)
            step = Step(not_followed=str(fault))
        prompt = FollowedPrompt(entry, [step])
        prompt.leave_unchecked(printed.results(entry.output), _CANNOT_FOLLOW)
        return prompt

    def _run(self, position: int, statements: Sequence[Statement]) -> list[Step]:
        """Follow the statements of one prompt in turn, until the port stops on one."""
        entry, output, session = self.entries[position], self.outputs[position], self.session
        session.find_version = partial(self._hatchmark_version, position)
        session.programs.warnings.clear()
        # An error may be R's stop at a vector in `if`, where an old R would have gone on.
        session.programs.old_conditions = self.may_be_old and not output.error
        if entry.hidden_code:
            session.doubt = (
                f"it may depend on code before line {entry.hidden_code} that is not shown"
            )
        steps = []
        for statement in statements:
            step = session.run(statement.node, entry.line)
            steps.append(step)
            if step.stop:
                break
        return steps

    def _compare(
        self, prompt: FollowedPrompt, statements: Sequence[Statement], output: Output
    ) -> None:
        """Give the prompt a row for each value that R printed, and note what is now in doubt."""
        steps = list(prompt.steps)  # without any step that is added below for its note
        results = printed.results(prompt.entry.output)
        names = {_outermost_name(statement.node) for statement in statements}
        # system.time also runs the code that it is given, which may print results.
        gives_no_result = bool(names) and names <= _NO_RESULT and "system.time" not in names
        is_silent = not any(step.printed or step.stop for step in steps)
        is_source = "source" in names
        if gives_no_result:
            others = [(number, text) for number, text in results if not printed.is_vector(text)]
            prompt.claims.asides = others
            if names.isdisjoint(printed.CLOCKS):  # a clock's vector is only the time
                vectors = [(number, text) for number, text in results if printed.is_vector(text)]
                prompt.leave_unchecked(vectors, "the command prints no such number")
        elif prompt.not_followed:
            prompt.leave_unchecked(results, _CANNOT_FOLLOW)
        elif is_silent and (is_source or any(step.is_housekeeping for step in steps)):
            source_failed = is_source and bool(output.error)
            self._leave_output_of_unread_code(prompt, results, source_failed)
            return
        else:
            own_output = replace(output, strange=self._without_prose(prompt, output.strange))
            warnings, doubt = self.session.programs.warnings, self.session.doubt
            prompt.rows = compare.rows(steps, own_output, warnings, prompt.entry.line, doubt)
            # Text that agrees gets no row, so any digits in it are accounted for here.
            text_vectors = [item for item in output.items if item.texts[0].startswith('"')]
            prompt.claims.values = [word for item in text_vectors for word in item.words]
        all_are_idle = all(step.is_idle for step in steps if step.not_followed)
        prompt.passed_over = all_are_idle and not prompt.rows
        # What sessionInfo and the like print may resemble a command. A comment prints nothing.
        if not names or not names <= _NO_RESULT:
            self._doubt_lost_commands(output)
        port_stopped = any(step.stop for step in steps)
        if bool(output.error) != port_stopped:
            self._forget_effects(statements)

    def _leave_output_of_unread_code(
        self, prompt: FollowedPrompt, results: Sequence[printed.Line], source_failed: bool
    ) -> None:
        """Mark as not checked the numbers after a command that prints none itself, like source().

        They, or an error in the sourced file, show that R ran code which the console lacks. The
        rest of the session is then in doubt.
        """
        lines = self._without_prose(prompt, results)
        prompt.leave_unchecked(
            lines, "the code that printed it was not read", replay_may_settle=True
        )
        has_numbers = bool(prompt.rows)
        if has_numbers or source_failed:
            self.session.doubt = f"the code that ran at line {prompt.entry.line} was not read"

    def _doubt_lost_commands(self, output: Output) -> None:
        """Put the session in doubt if a line of output may be a command that lost its prompt."""
        for number, text in output.strange:
            if console.looks_like_command(text):
                self.session.doubt = f"it may depend on line {number}, which may be a command"

    def _forget_effects(self, statements: Sequence[Statement]) -> None:
        """Forget all that the statements may change, since only one of R and the port stopped."""
        for statement in statements:
            if isinstance(statement.node, Call):
                self.session.forget(effects.of(statement.node, own_functions=()))

    def _without_prose(
        self, prompt: FollowedPrompt, lines: Sequence[printed.Line]
    ) -> list[printed.Line]:
        """Drop the sentences that the writer of an e-mail put among R's lines.

        If they hold numbers, the prompt gets a note. A line that may be a command is kept.
        """
        if not self.is_mail:
            return list(lines)
        prose, kept = [], []
        for number, text in lines:
            is_prose = printed.is_prose(text, in_mail=True)
            if is_prose:
                prose.append((number, text))
            if not is_prose or console.looks_like_command(text):
                kept.append((number, text))
        prompt.claims.prose = prose
        lines_with_numbers = [number.line for number in printed.numbers_in(prose)]
        if lines_with_numbers:
            prompt.steps.append(Step(note=console.prose_note(lines_with_numbers)))
        return kept


def repeat(
    saved: Console, text: str, name: str, status: Callable[[str], None]
) -> list[FollowedPrompt]:
    """Repeat each prompt of the console in the port. With no prompts, ``text`` is read as plain R.

    ``name`` is that of the file, and ``status`` is told of each line as it is reached.
    """
    has_output = bool(saved.sessions)
    followed_prompts: list[FollowedPrompt] = []
    try:
        if has_output:
            sessions = saved.sessions
        else:
            sessions = [console.ArchivedSession(_script_entries(text, name))]
        for session in sessions:
            follower = _Follower(session, has_output, saved.is_mail)
            is_restart = bool(followed_prompts)
            for position, entry in enumerate(session.entries):
                status(f"Line {entry.line:,}")
                prompt = follower.repeat(position)
                if is_restart and position == 0:
                    prompt.steps.insert(0, Step(["set_seed(None)  # R was started again"]))
                followed_prompts.append(prompt)
    finally:
        port.set_seed(None)
    return followed_prompts
