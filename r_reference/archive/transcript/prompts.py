"""Repeat a saved console or a plain R file, one prompt after another."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import port
from r_reference.archive import console, digits
from r_reference.archive.console import Entry, Output
from r_reference.archive.transcript import compare, effects, limits, syntax
from r_reference.archive.transcript.base_r import Arguments
from r_reference.archive.transcript.programs import R_NAMES
from r_reference.archive.transcript.session import Session, Step
from r_reference.archive.transcript.syntax import BadSyntax, Call, Statement
from r_reference.archive.transcript.values import NotFollowed
from r_reference.live.backend import CannotRun
from r_reference.live.scripts import read_text

# R stopped before it ran anything, as it does on a slip of the finger.
_SLIP = re.compile(r"unexpected |could not find function|object .* not found")
_LOADS_HATCHMARK = re.compile(r"source\([^)]{0,300}(hatchmark|phos)", re.I)


@dataclass
class Repeated:
    """One prompt: its code, what was done for each statement, and the comparison."""

    line: int
    code: str
    steps: list[Step] = field(default_factory=list)
    rows: list[compare.Row] = field(default_factory=list)
    uses_scripts: bool = False

    @property
    def not_followed(self) -> str:
        return next((step.not_followed for step in self.steps if step.not_followed), "")


def _script_entries(text: str, name: str) -> list[Entry]:
    """A plain file's statements, as if they had been typed. Lines that are comments stay."""
    try:
        statements = syntax.parse(text)
    except BadSyntax as fault:
        raise CannotRun(f"{name} has no prompts, and is not plain R: {fault}") from None
    joined = {line for each in statements for line in range(each.first + 1, each.last + 1)}
    entries: list[Entry] = []
    for number, line in enumerate(text.split("\n"), 1):
        if number in joined:
            entries[-1].code += f"\n{line}"
        else:
            entries.append(Entry(number, line))
    return entries


def _order_shown(output: Output) -> set[str]:
    """The versions of hatchmark2.R that the order of whole printed results points to."""
    tags = " ".join(item.tag for item in output.items)
    orders = {"appendix": "Nnos Nhos theta lambda", "published": "Nhos Nnos theta lambda"}
    return {version for version, order in orders.items() if order in tags}


class _Replay:
    def __init__(self, entries: list[Entry], has_output: bool) -> None:
        self.entries, self.has_output, self.session = entries, has_output, Session()
        self.outputs = [console.read_output(entry.output) for entry in entries]
        self.orders = list(map(_order_shown, self.outputs))
        self.loads = [i for i, x in enumerate(entries) if _LOADS_HATCHMARK.search(x.code)]

    def _version(self, position: int, name: str, given: Arguments) -> str | None:
        """Which hatchmark2.R was in use, from what is printed while that copy is loaded."""
        if not name.startswith("phos."):
            return None
        start = max((i for i in self.loads if i <= position), default=0)
        end = min((i for i in self.loads if i > position), default=len(self.entries))
        shown = self.orders[position] or set().union(*self.orders[start:end])
        if not shown:
            shown = {
                x for x in ("appendix", "published") if self._echoed(position, end, name, given, x)
            }
        return next(iter(shown)) if len(shown) == 1 else None

    def _echoed(self, position: int, end: int, name: str, given: Arguments, version: str) -> bool:
        """Whether the result is kept, and its Nhos or Nnos then printed as ``version`` has it."""
        kept = re.match(rf"\s*([\w.]+)\s*(<-|=)\s*{re.escape(name)}\b", self.entries[position].code)
        try:
            arguments = self.session.programs.bind(name, given, version)[1]
        except NotFollowed:
            return False
        for index in range(position + 1, end if kept else 0):
            code, items = self.entries[index].code, self.outputs[index].items
            variable = re.escape(kept[1] if kept else "")
            if re.search(rf"(?<![\w.]){variable}\s*(<-|=)", code):
                break
            echo = re.fullmatch(rf"\s*(?:print\()?{variable}\$(N[hn]os)\)?\s*", code)
            if echo and items and echo[1] in arguments:
                numbers, words = arguments[echo[1]].fixed(), [word for _, word in items[0].words]
                return len(words) == len(numbers) and all(map(digits.agrees, words, numbers))
        return False

    def _is_slip(self, statements: list[Statement], output: Output) -> bool:
        if not _SLIP.match(output.error) or output.items or len(statements) > 1:
            return False
        calls = [call for each in statements for call in syntax.calls_in(each.node)]
        effect = [x for x in calls if x.name not in syntax.ASSIGNMENTS and effects.of(x, ()).stream]
        return len(effect) <= 1 and not any(x.name in ("{", "for", "source") for x in calls)

    def repeat(self, position: int) -> Repeated:
        entry, output, session = self.entries[position], self.outputs[position], self.session
        done = Repeated(entry.line, entry.code)
        slip = Step(note=f"Line {entry.line} was passed over: R stopped there ({output.error}).")
        try:
            statements = syntax.parse(entry.code)
        except BadSyntax as fault:
            if not output.error.startswith("unexpected "):
                session.line = entry.line
                session.forget(effects.ANYTHING)
                slip = Step(not_followed=str(fault))
            done.steps.append(slip)
            return done
        if self._is_slip(statements, output):
            done.steps.append(slip)
            return done
        session.version = partial(self._version, position)
        session.programs.warnings.clear()
        for each in statements:
            done.steps.append(session.run(each.node, entry.line))
            if done.steps[-1].stop:
                break
        calls = (call for each in statements for call in syntax.calls_in(each.node))
        done.uses_scripts = any(
            step.printed or step.stop or step.python for step in done.steps
        ) and any(call.name in R_NAMES for call in calls)
        if self.has_output:
            self._compare(done, statements, output)
        return done

    def _compare(self, done: Repeated, statements: list[Statement], output: Output) -> None:
        if any(step.is_housekeeping for step in done.steps) and not any(
            step.printed for step in done.steps
        ):
            return
        if not done.not_followed:
            done.rows = compare.rows(done.steps, output, self.session.programs.warnings, done.line)
        if bool(output.error) != any(step.stop for step in done.steps):
            # One side stopped and the other went on, so what follows stands on different ground.
            for each in statements:
                if isinstance(each.node, Call):
                    self.session.forget(effects.of(each.node, ()))


def repeat(path: Path, status: Callable[[str], None]) -> tuple[list[Repeated], bool]:
    """Each prompt of the file, and whether the file is a console rather than plain R."""
    limits.BYTES.check(path.stat().st_size, f"the size of {path}")
    try:
        text = read_text(path.read_bytes())
    except UnicodeDecodeError as error:
        raise CannotRun(f"{path} is not text in its encoding: {error}") from None
    entries = console.entries(text)
    replay = _Replay(entries or _script_entries(text, path.name), bool(entries))
    repeated = []
    try:
        for position, entry in enumerate(replay.entries):
            status(f"Line {entry.line:,}")
            repeated.append(replay.repeat(position))
    finally:
        port.set_seed(None)
    return repeated, bool(entries)
