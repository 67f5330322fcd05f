"""Compare what R printed at one prompt with what the port gives for its statements."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from port.support.text import plural
from r_reference.archive import printed
from r_reference.archive.transcript import excuses
from r_reference.archive.transcript.output import Output, Printed
from r_reference.archive.transcript.programs import Stop
from r_reference.archive.transcript.session import Step
from r_reference.archive.transcript.values import Value
from r_reference.cases import digits
from r_reference.cases.digits import DIFFERENT, NOT_CHECKED, SAME
from r_reference.tiers.calls import OVERFLOW

_FILE_IS_CUT = "the file does not show all that R printed there"
_CUT_SHORT = f"{NOT_CHECKED}: {_FILE_IS_CUT}"
_FOREIGN_ERROR = "R stopped there with an error that does not come from the scripts"
# The scripts' warning, which the port gives in the same words.
_SCRIPTS_WARNING = "maximum number of iterations was reached"
# R's own errors, for which the port gives the cause instead.
_CRYPTIC = re.compile(
    "missing value where TRUE|the condition has length|non-numeric argument|not interpretable as"
    "|invalid argument|invalid '|invalid type|argument is of length zero"
)
_SCRIPTS_ERROR = re.compile(rf" must |{_CRYPTIC.pattern}|iterations")


class PrintedValue(NamedTuple):
    """One printed number, error or warning."""

    line: int
    field: str
    r: str
    python: str
    outcome: str
    replay_may_settle: bool = False  # it is not checked because some code was not followed

    def as_stored(self) -> dict[str, Any]:
        """Give the row in the form that reports hold."""
        return {
            "line": self.line,
            "field": self.field,
            "r": self.r,
            "python": self.python,
            "outcome": self.outcome,
        }


def _as_r_words(value: Value) -> list[str]:
    """Write each element of the port's value in R's spelling, with 15 digits for a number."""
    if value.kind == "NULL":
        return ["NULL"]
    if value.kind == "character":
        return [f'"{text}"' for text in value.texts]
    first_run = value.numbers[0].tolist()  # only an unseeded simulation has further runs
    if value.kind == "logical":
        return [{1: "TRUE", 0: "FALSE"}.get(number, "NA") for number in first_run]
    return [f"{number:.15g}".replace("nan", "NA").replace("inf", "Inf") for number in first_run]


def _number_outcome(word: str, ours: float, digits_option: int) -> str:
    """Judge a printed number against the port's, as SAME, DIFFERENT or not checked.

    ``digits_option`` is 0 if none was set. Only then is a number that agrees to fewer than R's
    usual digits left as not checked.
    """
    if word in ("TRUE", "FALSE"):
        return DIFFERENT
    if digits_option:
        return SAME if digits.agrees(word, ours, digits_option) else DIFFERENT
    if digits.agrees(word, ours, digits.R_DIGITS):
        return SAME
    return digits.NOT_CHECKED_SHORTENED if digits.is_shortened(word, ours) else DIFFERENT


def _vector_rows(item: Printed, value: Value, digits_option: int) -> Iterator[PrintedValue]:
    """Compare a printed vector with the port's, in a row for each element.

    Vectors of different lengths get one row. Text is no result, and gets one only if it differs.
    """
    our_words = _as_r_words(value)
    if value.kind == "character":
        if item.texts != " ".join(our_words).split():
            outcome = f"{NOT_CHECKED}: it is text"
            yield PrintedValue(item.first_line, "text", item.texts[0], our_words[0], outcome)
        return
    r_length, our_length = len(item.words), len(our_words)
    if our_length != r_length:
        outcome = _CUT_SHORT if our_length > r_length else DIFFERENT
        r_count, our_count = plural(r_length, "value"), plural(our_length, "value")
        yield PrintedValue(item.first_line, item.tag, r_count, our_count, outcome)
        return
    for place, (line, word) in enumerate(item.words):
        name = f"{item.tag}[{place + 1}]" if our_length > 1 else item.tag
        ours = our_words[place]
        if value.is_random:
            outcome, ours = digits.by_chance(word, value.numbers[:, place])
        elif value.kind == "double":
            outcome = _number_outcome(word, value.numbers[0, place], digits_option)
        else:
            outcome = SAME if word == ours else DIFFERENT
        yield PrintedValue(line, name, word, ours, outcome)


def _take_rows(
    value: Value, digits_option: int, items: list[Printed], line: int
) -> list[PrintedValue]:
    """Give the rows that compare a value with the leading ``items``, and remove those items.

    A vector uses one item. A list uses one for each field, and its fields are compared by name.
    Whatever R is not seen to print gets one last row, as not checked.
    """
    pending = dict(value.fields) if value.fields else {"": value}
    found: list[PrintedValue] = []
    while items and items[0].tag in pending:
        item = items.pop(0)
        found += _vector_rows(item, pending.pop(item.tag), digits_option)
    if pending:
        found.append(PrintedValue(line, ", ".join(pending), "not printed", "printed", _CUT_SHORT))
    return found


def _error_row(r_error: str, stop: Stop | None, line: int) -> PrintedValue:
    """Compare R's error with the port's, where at least one of the two stopped."""
    if stop is None:
        return PrintedValue(line, "error", r_error, "none", DIFFERENT)
    our_error = str(stop)
    if not r_error:
        return PrintedValue(line, "error", "none", our_error, DIFFERENT)
    # Where R's own message is cryptic, the port names the cause, so the words cannot be compared.
    is_alike = our_error.startswith(r_error) or _CRYPTIC.search(r_error)
    return PrintedValue(line, "error", r_error, our_error, SAME if is_alike else DIFFERENT)


def _warning_row(our_warnings: Sequence[str], line: int) -> PrintedValue:
    """Check that the port gave the scripts' warning, where R has given it."""
    if any(_SCRIPTS_WARNING in warning for warning in our_warnings):
        return PrintedValue(line, "warning", _SCRIPTS_WARNING, "the same", SAME)
    return PrintedValue(line, "warning", _SCRIPTS_WARNING, "none", DIFFERENT)


def _unusual_line(number: int) -> str:
    return f"line {number} is not R's usual output"


def _unreadable_rows(output: Output) -> Iterator[PrintedValue]:
    """Yield a row, as not checked, for each strange line that holds a number."""
    for number, text in output.strange:
        if printed.numbers_in([(number, text)]):
            outcome = f"{NOT_CHECKED}: {_unusual_line(number)}"
            yield PrintedValue(number, "", "unreadable", "", outcome)


def _local_excuse(
    found: Sequence[PrintedValue], steps: Sequence[Step], output: Output, line: int
) -> str:
    """Find a reason within this prompt why a difference need not be the port's fault, or "".

    Output that may have been misread comes before an excuse that one of the values carries.
    """
    # Strange lines after the last vector are no excuse. With no vector, the line after the
    # prompt's is where one would have stood.
    last_vector_line = max((item.first_line for item in output.items), default=line + 1)
    strange_before = [number for number, _ in output.strange if number <= last_vector_line]
    if strange_before:
        return _unusual_line(strange_before[-1])
    if any(row.outcome == _CUT_SHORT for row in found):
        return _FILE_IS_CUT
    carried = [step.printed.excuse for step in steps if step.printed]
    carried += [step.stop.excuse for step in steps if step.stop]
    excuse = excuses.foremost(carried)
    return excuse.reason if excuse else ""


def _excused(
    found: Sequence[PrintedValue], reason: str, replay_may_settle: bool = False
) -> list[PrintedValue]:
    """Turn each row that differs into one that is not checked, for this ``reason``."""
    outcome = f"{NOT_CHECKED}: {reason}"
    excused = []
    for row in found:
        if row.outcome == DIFFERENT:
            row = row._replace(outcome=outcome, replay_may_settle=replay_may_settle)
        excused.append(row)
    return excused


def rows(
    steps: Sequence[Step], output: Output, warnings: Sequence[str], line: int, doubt: str
) -> list[PrintedValue]:
    """Compare R's ``output`` at one prompt with the port's ``steps``, which were all followed.

    ``warnings`` are the port's. ``doubt`` names earlier code that was not followed, if there is
    any, by which the session may differ from R's. If R overflowed, the last step gets a note.
    """
    stop = steps[-1].stop if steps else None
    found: list[PrintedValue] = []
    unused = list(output.items)
    for step in steps:
        r_had_stopped = output.error and not unused
        if step.printed and not r_had_stopped:
            found += _take_rows(step.printed, step.digits, unused, line)
    if stop or output.error:
        found.append(_error_row(output.error, stop, line))
    if _SCRIPTS_WARNING in output.warnings and not stop:
        found.append(_warning_row(warnings, line))
    for item in unused:
        found.append(PrintedValue(item.first_line, item.tag, item.texts[0], "nothing", DIFFERENT))
    found += _unreadable_rows(output)
    if steps and "integer overflow" in output.warnings:
        steps[-1].note = f"Line {line}: {OVERFLOW}"

    if reason := _local_excuse(found, steps, output, line):
        return _excused(found, reason)
    if doubt:
        return _excused(found, doubt, replay_may_settle=True)
    if output.error and not stop and not _SCRIPTS_ERROR.search(output.error):
        return _excused(found, _FOREIGN_ERROR)
    return found
