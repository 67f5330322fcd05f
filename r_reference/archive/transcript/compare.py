"""Compare what R printed at one prompt with what the port gives for its statements."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from port.support.text import plural
from r_reference.archive import digits
from r_reference.archive.console import Output, Printed
from r_reference.archive.digits import DIFFERENT, NOT_CHECKED, SAME
from r_reference.archive.transcript.session import Step
from r_reference.archive.transcript.values import Value

FEWEST_DIGITS = 3  # assumed of R's printing until an option in the file says more
_OWN_WARNING = "maximum number of iterations was reached"
# R's own errors, for which the port gives the cause instead.
_CRYPTIC = re.compile(
    "missing value where TRUE|the condition has length|non-numeric argument|not interpretable as"
    "|invalid argument|invalid '|invalid type|argument is of length zero"
)


class Row(NamedTuple):
    """One printed number, error or warning."""

    line: int
    field: str
    r: str
    python: str
    outcome: str


def _words(value: Value) -> list[str]:
    if value.kind in ("NULL", "character"):
        return [f'"{text}"' for text in value.texts] or ["NULL"]
    if value.kind == "logical":
        return [{1: "TRUE", 0: "FALSE"}.get(x, "NA") for x in value.numbers[0].tolist()]
    return [f"{x:.15g}".replace("nan", "NA").replace("inf", "Inf") for x in value.numbers[0]]


def _vector(printed: Printed, value: Value, significant: int) -> Iterator[Row]:
    ours = _words(value)
    if value.kind == "character":  # text is no result
        if [word for _, word in printed.words] != " ".join(ours).split():
            yield Row(printed.words[0][0], "text", printed.words[0][1], ours[0], NOT_CHECKED)
        return
    if len(ours) != len(printed.words):
        counts = (plural(len(words), "value") for words in (printed.words, ours))
        yield Row(printed.words[0][0], printed.tag, next(counts), next(counts), DIFFERENT)
        return
    for place, ((line, word), text) in enumerate(zip(printed.words, ours, strict=True)):
        name = printed.tag + (f"[{place + 1}]" if len(ours) > 1 else "")
        if value.is_random:
            outcome, text = digits.by_chance(word, value.numbers[:, place])
        elif value.kind == "double":
            outcome = (
                SAME if digits.agrees(word, value.numbers[0, place], significant) else DIFFERENT
            )
        else:
            outcome = SAME if word == text else DIFFERENT
        yield Row(line, name, word, text, outcome)


def _printed(step: Step, items: list[Printed], line: int) -> Iterator[Row]:
    """Take from ``items`` what this step printed. A list's fields are compared by name."""
    assert step.printed
    pending = dict(step.printed.fields) or {"": step.printed}
    while pending and items and items[0].tag in pending:
        printed = items.pop(0)
        yield from _vector(printed, pending.pop(printed.tag), step.digits or FEWEST_DIGITS)
    if pending:  # the copy may have been cut short, or output sent elsewhere
        outcome = DIFFERENT if items else NOT_CHECKED
        yield Row(line, ", ".join(pending), "not printed", "printed", outcome)


def _stop(message: str, theirs: str, line: int) -> Row:
    alike = theirs and (message.startswith(theirs) or _CRYPTIC.search(theirs))
    return Row(line, "error", theirs or "none", message, SAME if alike else DIFFERENT)


def rows(steps: Sequence[Step], output: Output, warnings: Sequence[str], line: int) -> list[Row]:
    """A row for all that was printed by ``steps``, which were all followed."""
    found: list[Row] = []
    items = list(output.items)
    for step in steps:
        if step.printed and (items or not output.error):
            found += _printed(step, items, line)
    if stop := steps[-1].stop if steps else None:
        found.append(_stop(str(stop), output.error, line))
    elif output.error:
        found.append(Row(line, "error", output.error, "none", DIFFERENT))
    if _OWN_WARNING in output.warnings and not stop:
        said = any(_OWN_WARNING in text for text in warnings)
        found.append(
            Row(
                line,
                "warning",
                _OWN_WARNING,
                "the same" if said else "none",
                SAME if said else DIFFERENT,
            )
        )
    for item in items:
        found.append(Row(item.words[0][0], item.tag, item.words[0][1], "nothing", DIFFERENT))
    excuse = max((x.excuse for step in steps for x in (step.printed, step.stop) if x), default="")
    if output.strange:
        excuse = f"line {output.strange[0]} is not R's usual output"
        found.append(Row(output.strange[0], "", "unreadable", "", NOT_CHECKED))
    if excuse:
        return [
            x._replace(outcome=f"{NOT_CHECKED}: {excuse}") if x.outcome == DIFFERENT else x
            for x in found
        ]
    return found
