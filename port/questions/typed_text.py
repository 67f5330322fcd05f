"""Text typed on the command line or into a form, as the values of arguments."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeAlias

from port import limits
from port.errors import InputError
from port.files.doubts import Doubt
from port.files.numbers import BadValue, Notation, parse, unwrap_list
from port.questions.declaration import Argument, Question
from port.support.messages import joined, option
from port.support.repeats import only_value
from port.support.text import show

Typed: TypeAlias = Mapping[str, Sequence[str]]  # by argument, the text of each time it was given

# A number with a comma or a space between its thousands, such as 12,500 or 1 200.
_GROUPED = re.compile(r"[1-9]\d?(,\d{3})+|[1-9]\d?([ \u00a0\u202f]\d{3})+")
# What may stand between such numbers, in the order in which it is tried.
_BETWEEN_GROUPED = (
    r", |\s*[;\t\n]\s*",  # 1,200, 900 or 1 200; 900
    r",? +|\s*[;\t\n]\s*",  # 1,200 900
    r"(?<=\d{3}) (?=\d\d? )",  # 1 200 3 400
)


def value(argument: Argument, text: str) -> Any:
    """Read one value. A point is always the decimal mark.

    A comma groups thousands in an amount. In other kinds, its meaning is left for `parse` to judge.
    """
    decimal = None if "," in text and argument.kind != "amount" else "."
    try:
        return parse(text.strip(), argument.kind, Notation(delimiter=",", decimal=decimal))
    except BadValue as fault:
        raise InputError(option(argument.name) + " " + fault.args[0]) from None


def _value_list(argument: Argument, text: str) -> list[Any]:
    """Read values between commas, semicolons or spaces. Refuse one number that looks cut in two."""
    inner = unwrap_list(text.strip())
    if inner is None:
        inner = text
    parts = re.split(r"\s*[,;]\s*|\s+", inner.strip())
    fault = option(argument.name) + f" is {text!r}: a comma or a space separates values, so"
    # 0,8 has a decimal comma, unless these are amounts of fish, which may well be 0 and 8.
    if argument.kind != "amount" and re.fullmatch(r"-?0,\d+%?", text):
        raise InputError(fault + f" write {text.replace(',', '.')}")
    if any(re.match(r"0\d", part) for part in parts[1:]):  # as in 10,000
        raise InputError(fault + " leave it out of a number")
    return [value(argument, part) for part in parts]


def _read_literally(question: Question, typed: Typed) -> dict[str, Any]:
    """Read each typed argument, taking every comma or space in a list to separate values."""
    literal: dict[str, Any] = {}
    for name, argument in question.options.items():
        texts = typed.get(name)
        if not texts:
            continue
        if argument.takes_list:
            items = [item for text in texts for item in _value_list(argument, text)]
            literal[name] = items[0] if len(items) == 1 else tuple(items)
        else:
            literal[name] = value(argument, only_value(option(name), texts))
    return literal


def _split_as_thousands(text: str) -> list[str]:
    """Split a list as if commas or spaces grouped thousands, as in "1,200, 900".

    The result is empty if the text cannot be read that way.
    """
    for separator in _BETWEEN_GROUPED:
        parts = re.split(separator, text.strip())
        has_grouped = any(_GROUPED.fullmatch(part) for part in parts)
        are_numbers = all(_GROUPED.fullmatch(part) or part.isdigit() for part in parts)
        if has_grouped and are_numbers:
            return parts
    return []


def _lists_in_doubt(
    question: Question, typed: Typed, literal: dict[str, Any]
) -> dict[str, list[str]]:
    """Find the lists of counts that could be written in thousands, and split them that way.

    The result is empty if one of them, read literally, is as long as a list that has only one
    reading. The lengths then agree, so the literal reading is taken to be meant.
    """
    given = question.defaults | literal
    doubted, doubted_lengths, sure_lengths = {}, set(), set()
    for name in question.lists:
        if not isinstance(given.get(name), tuple):
            continue
        parts = []
        if name in literal and question.options[name].kind == "amount":
            parts = _split_as_thousands("; ".join(typed[name]))
        if parts:
            doubted[name] = parts
            doubted_lengths.add(len(given[name]))
        else:
            sure_lengths.add(len(given[name]))
    if doubted_lengths & sure_lengths:
        return {}
    return doubted


def _without_marks(parts: list[str]) -> int | tuple[int, ...]:
    """Read numbers whose thousands are marked. Just one gives a number, and not a tuple."""
    numbers = tuple(int(re.sub(r"\D", "", part)) for part in parts)
    return numbers if len(numbers) > 1 else numbers[0]


def _is_too_doubtful(parts: list[str]) -> bool:
    """Whether any of these numbers has just one digit before its comma or space, as 1,263 has.

    As two values, that would be a year of fewer than 10 fish beside one of hundreds, which is too
    unlikely to assume.
    """
    return any(re.match(r"\d\D", part) for part in parts)


def values(question: Question, typed: Typed) -> dict[str, Any]:
    """Read the arguments that were typed. A comma or a space separates values.

    Text such as 1,263 is refused, since it is as likely to be one number as two.
    """
    literal = _read_literally(question, typed)
    doubted = _lists_in_doubt(question, typed, literal)
    if doubted and all(map(_is_too_doubtful, doubted.values())):
        name, parts = next(iter(doubted.items()))
        numbers = show(_without_marks(parts))
        if len(parts) > 1:
            as_thousands = f"'{numbers}' for {len(parts)} values"
        else:
            as_thousands = f"{numbers} for one value"
        raise InputError(
            option(name) + f" is {', '.join(typed[name])!r}, which has two readings: write "
            f"{as_thousands}, or '{show(literal[name])}' for {len(literal[name])} values"
        )
    return literal


def doubts(question: Question, typed: Typed) -> list[Doubt]:
    """List any doubt that text such as 12,500, which is read as two values, is one number."""
    literal = _read_literally(question, typed)
    doubted = _lists_in_doubt(question, typed, literal)
    if not doubted:
        return []
    first = next(iter(doubted))
    seen = option(first) + f" was read as {len(literal[first])} values, {show(literal[first])}"
    remedies = [option(name, _without_marks(parts)) for name, parts in doubted.items()]
    return [Doubt(seen, "the numbers are written in thousands", joined(" ", remedies))]


def grid(question: Question, varied: Sequence[str]) -> dict[str, list[Any]]:
    """Read the values of each ``--vary NAME=A,B,...`` or ``--vary NAME=FROM:TO:STEP``."""
    values_by_name: dict[str, list[Any]] = {}
    for text in varied:
        spelling, equals, listed = text.partition("=")
        if not equals:
            raise InputError(f"--vary needs NAME=A,B,... or NAME=FROM:TO:STEP, but is {text!r}")
        name = question.argument(spelling)
        if name in values_by_name:
            raise InputError(f"--vary names {spelling} twice")
        as_thousands = _split_as_thousands(listed)
        if len(as_thousands) > 1 and _is_too_doubtful(as_thousands):
            raise InputError(f"--vary {text} has two readings: write thousands without a mark")
        if ":" in listed:
            values_by_name[name] = _value_range(question.options[name], listed)
        else:
            values_by_name[name] = _value_list(question.options[name], listed)
    return values_by_name


def _value_range(argument: Argument, text: str) -> list[Any]:
    """List the values of FROM:TO:STEP, up to the last that is not past TO. STEP is 1 by default."""
    numbers = [value(argument, part) for part in text.split(":")]
    if len(numbers) not in (2, 3) or argument.kind in ("text", "flag"):
        raise InputError(f"--vary needs numbers as FROM:TO:STEP, but has {text!r}")
    if len(numbers) == 2:
        numbers.append(1)
    # In decimal, so that 0.1:0.3:0.1 ends on 0.3.
    start, stop, step = (Decimal(repr(number)) for number in numbers)
    if step <= 0 or stop < start:
        raise InputError(f"--vary {text}: STEP must be above 0, and TO at least FROM")
    count = int((stop - start) / step) + 1
    limits.SCENARIOS.check(count, f"the number of steps in {text}")
    number_type = int if all(isinstance(number, int) for number in numbers) else float
    return [number_type(start + index * step) for index in range(count)]
