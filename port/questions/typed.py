"""Text typed on the command line or into a form, as the values of arguments."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeAlias

from port import limits
from port.errors import InputError
from port.files.numbers import BadValue, Notation, parse, unwrap_list
from port.questions.declaration import Argument, Question

Typed: TypeAlias = Mapping[str, Sequence[str]]  # by argument, the text of each time it was given

_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+")


def value(argument: Argument, text: str) -> Any:
    """One value. A point is always decimal here, but a comma in a ratio needs a second look."""
    decimal = None if "," in text and argument.kind != "amount" else "."
    try:
        return parse(text.strip(), argument.kind, Notation(",", decimal))
    except BadValue as fault:
        raise InputError(f"{argument.flag} {fault}") from None


def _listed(argument: Argument, text: str) -> list[Any]:
    inner = unwrap_list(text.strip())
    parts = re.split(r"\s*[,;]\s*|\s+", (text if inner is None else inner).strip())
    fault = f"{argument.flag} is {text!r}: a comma separates values, so"
    if any(re.match(r"0\d", part) for part in parts[1:]):
        raise InputError(f"{fault} leave it out")
    if argument.kind != "amount" and re.fullmatch(r"-?0,\d+%?", text):
        raise InputError(f"{fault} write 0.{parts[1]}")
    return [value(argument, part) for part in parts]


def values(question: Question, typed: Typed) -> dict[str, Any]:
    """The arguments that were typed."""
    found: dict[str, Any] = {}
    for name, argument in question.options.items():
        if not (texts := typed.get(name)):
            continue
        if argument.takes_list:
            items = [item for text in texts for item in _listed(argument, text)]
            found[name] = items[0] if len(items) == 1 else tuple(items)
        elif len(texts) > 1:
            raise InputError(f"{argument.flag} is given {len(texts)} times, but takes one value")
        else:
            found[name] = value(argument, texts[0])
    _refuse_thousands(question, typed, found)
    return found


def _refuse_thousands(question: Question, typed: Typed, found: dict[str, Any]) -> None:
    """Commas make lists, so 1,263 would be read as two years. Stop where that looks unmeant."""
    given = question.defaults | found
    lists = [name for name in question.lists if isinstance(given.get(name), tuple)]
    if not lists or not all(n in found and _THOUSANDS.fullmatch(typed[n][0]) for n in lists):
        return
    # Several options that agree on a number of years are good evidence of lists.
    if all(found[name][0] < (100 if len(lists) == 1 else 10) for name in lists):
        text = typed[lists[0]][0]
        raise InputError(
            f"{question.options[lists[0]].flag} is {text!r}: write {text.replace(',', '')} for "
            f"one value, or '{text.replace(',', ', ')}' for several"
        )


def grid(question: Question, varied: Sequence[str]) -> dict[str, list[Any]]:
    """The values of each ``--vary NAME=A,B,...`` or ``--vary NAME=FROM:TO:STEP``."""
    found: dict[str, list[Any]] = {}
    for text in varied:
        spelling, equals, listed = text.partition("=")
        if not equals:
            raise InputError(f"--vary needs NAME=A,B,... or NAME=FROM:TO:STEP, but is {text!r}")
        name = question.argument(spelling)
        if name in found:
            raise InputError(f"--vary names {spelling} twice")
        found[name] = (_steps if ":" in listed else _listed)(question.options[name], listed)
    return found


def _steps(argument: Argument, text: str) -> list[Any]:
    ends = [value(argument, part) for part in text.split(":")]
    if len(ends) not in (2, 3) or argument.kind in ("text", "flag"):
        raise InputError(f"--vary needs numbers as FROM:TO:STEP, but has {text!r}")
    # In decimal, so that 0.1:0.3:0.1 ends on 0.3.
    start, stop, step = (Decimal(repr(end)) for end in [*ends, 1][:3])
    if step <= 0 or stop < start:
        raise InputError(f"--vary {text}: STEP must be above 0, and TO at least FROM")
    count = int((stop - start) / step) + 1
    limits.SCENARIOS.check(count, f"the number of steps in {text}")
    kind = int if all(isinstance(end, int) for end in ends) else float
    return [kind(start + index * step) for index in range(count)]
