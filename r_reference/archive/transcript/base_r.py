"""The operators and functions of base R that are followed: worked out, and written as Python.

A `Value` has ``numbers``, with a row for each simulated run and a column for each element, and the
``code`` that gives them. ``as_operand(SUM)`` is that code, in parentheses if it binds less tightly
than a sum. The order is COMPARISON, SUM, PRODUCT, UNARY, POWER and, tightest, ATOM.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from port.rlang.stats import r_mean, r_sum
from port.rlang.vectors import Floats
from r_reference.archive.transcript import excuses, runtime
from r_reference.archive.transcript.values import (
    ATOM,
    COMPARISON,
    NULL,
    POWER,
    PRODUCT,
    SUM,
    UNARY,
    NotFollowed,
    Value,
    check_length,
    from_array,
    match_arguments,
    vector,
)

Arguments = Sequence[tuple[str, Value | None]]  # (name or "", value or None if it is left empty)


class _Operator(NamedTuple):
    """An operator of R: the NumPy function for it, and its symbol and binding in Python."""

    function: np.ufunc
    symbol: str
    binding: int


_OPERATORS = {
    "+": _Operator(np.add, "+", SUM),
    "-": _Operator(np.subtract, "-", SUM),
    "*": _Operator(np.multiply, "*", PRODUCT),
    "/": _Operator(np.divide, "/", PRODUCT),
    "^": _Operator(np.float_power, "**", POWER),
    "==": _Operator(np.equal, "==", COMPARISON),
    "!=": _Operator(np.not_equal, "!=", COMPARISON),
    "<": _Operator(np.less, "<", COMPARISON),
    ">": _Operator(np.greater, ">", COMPARISON),
    "<=": _Operator(np.less_equal, "<=", COMPARISON),
    ">=": _Operator(np.greater_equal, ">=", COMPARISON),
}
# Each of these reduces every column of an array to one number.
_SUMMARIES: dict[str, Callable[[Floats], Any]] = {
    "sum": r_sum,
    "mean": r_mean,
    "min": partial(np.min, axis=0),
    "max": partial(np.max, axis=0),
}
_ONE = vector(1, "1")


def _positional(given: Arguments, fewest: int, most: float) -> list[Value]:
    """Give the values of the arguments. Refuses any that is named or empty, and a wrong count."""
    values = [value for name, value in given if value and not name]
    if len(values) < len(given) or not fewest <= len(values) <= most:
        raise NotFollowed("its arguments are named, left empty, too few or too many")
    return values


def _by_name(given: Arguments, needed: str, *optional: str) -> dict[str, Value]:
    """Match the arguments to a function's formals, of which the first must be given."""
    arguments = match_arguments([needed, *optional], given)
    if needed not in arguments:
        raise NotFollowed(f"it lacks the argument {needed}")
    return arguments


def _as_double(x: Value) -> Value:
    """Turn TRUE and FALSE into 1 and 0, and leave any other value as it is."""
    if x.kind != "logical":
        return x
    return vector(x.numbers, f"{x.as_operand(UNARY)} * 1.0", binding=PRODUCT)


def _numeric_length(x: Value) -> int:
    """Give the length of a vector. Refuses a value that is not numbers."""
    return x.numeric().shape[1]


def _recycled(x: Value, length: int) -> Value:
    """Repeat a short vector up to ``length``, as R does. NumPy itself repeats a single number."""
    if _numeric_length(x) in (1, length):
        return x
    return vector(x.numbers[:, np.arange(length) % x.length], f"np.resize({x.code}, {length})")


def _hangs_on_last_bits(a: Floats, b: Floats) -> bool:
    """Whether two fractions are so close that their last bits, which may not be R's, would show."""
    are_close = np.isclose(a, b, rtol=1e-5, atol=0)
    has_fraction = (a % 1 != 0) | (b % 1 != 0)
    return bool((are_close & has_fraction).any())


def _operate(operator: str, given: Arguments) -> Value:
    """Apply an operator to two operands, or a sign to one."""
    fewest = 1 if operator in ("+", "-") else 2
    operands = _positional(given, fewest, 2)
    if len(operands) == 1:
        return _signed(operator, _as_double(operands[0]))
    left, right = operands
    return _binary(operator, left, right)


def _signed(sign: str, x: Value) -> Value:
    """Work out ``-x`` or ``+x``."""
    numbers = -x.numeric() if sign == "-" else x.numeric()
    if (numbers == 0).any():  # Python's whole numbers have no -0, by which R gets -Inf
        return vector(numbers, f"{sign}({x.as_operand(UNARY)} * 1.0)", binding=UNARY)
    return vector(numbers, f"{sign}{x.as_operand(POWER)}", binding=UNARY)


def _binary(operator: str, left: Value, right: Value) -> Value:
    """Work out ``left operator right``, with an excuse if that hangs on their last bits."""
    length = max(left.length, right.length)
    left, right = _recycled(_as_double(left), length), _recycled(_as_double(right), length)
    if _OPERATORS[operator].binding == COMPARISON:
        result = _comparison(operator, left, right)
    else:
        result = _arithmetic(operator, left, right)
    if operator in ("*", "/", "^"):
        return result
    # The others all take one number from another, so that close numbers cancel.
    subtracted = -right.numbers if operator == "+" else right.numbers
    if _hangs_on_last_bits(left.numbers, subtracted):
        return replace(result, excuse=excuses.LAST_BITS)
    return result


def _comparison(operator: str, left: Value, right: Value) -> Value:
    """Compare two vectors that have been recycled to fit each other."""
    function, symbol, binding = _OPERATORS[operator]
    numbers = function(left.numbers, right.numbers)
    # The difference is NaN if either is missing, or if both are the same infinity.
    if left.is_random or right.is_random or np.isnan(left.numbers - right.numbers).any():
        raise NotFollowed("it compares values that are missing or random")
    return vector(
        numbers, f"{left.as_operand(SUM)} {symbol} {right.as_operand(SUM)}", "logical", binding
    )


def _arithmetic(operator: str, left: Value, right: Value) -> Value:
    """Apply + - * / or ^ to two vectors that have been recycled to fit each other."""
    function, symbol, binding = _OPERATORS[operator]
    numbers = function(left.numbers, right.numbers)
    is_huge_or_missing = not (np.abs(numbers) < 2**53).all()
    is_risky_power = operator == "^" and (numbers.size > 1 or right.numbers.min() < 0)
    if is_huge_or_missing or is_risky_power:
        # Python would raise an error, or NumPy's whole numbers overflow, where R goes on.
        # In a power, NumPy's whole numbers can overflow, and they refuse a negative exponent.
        return vector(
            numbers, f"np.{function.__name__}({left.code}, {right.as_operand(UNARY)} * 1.0)"
        )
    left_code = left.as_operand(ATOM if operator == "^" else binding)
    right_code = right.as_operand(binding + 1)  # so that a - (b - c) keeps its parentheses
    return vector(numbers, f"{left_code} {symbol} {right_code}", binding=binding)


def _elementwise(name: str, x: Value) -> Value:
    """Apply to each element the function that has this ``name`` in both NumPy and `math`."""
    result = getattr(np, name)(x.numeric())
    if result.size == 1 and np.isfinite(result).all() and np.isfinite(x.numbers).all():
        # The C library, as in R: NumPy's last bit can differ.
        return vector(getattr(math, name)(x.numbers.item()), f"math.{name}({x.code})")
    return vector(result, f"np.{name}({x.code})")


def _function_of_x(name: str, given: Arguments) -> Value:
    """Follow a function of one argument, such as exp or floor. ``name`` is Python's for it."""
    x = _as_double(_by_name(given, "x")["x"])
    result = _elementwise(name, x)
    if name in ("floor", "ceil") and _hangs_on_last_bits(x.numbers, np.rint(x.numbers)):
        return replace(result, excuse=excuses.LAST_BITS)
    return result


def _log(given: Arguments) -> Value:
    """Follow ``log(x)`` or ``log(x, base)``."""
    arguments = _by_name(given, "x", "base")
    x = _as_double(arguments["x"])
    if "base" not in arguments:
        return _elementwise("log", x)
    base = _as_double(arguments["base"])
    if base.numeric().size == 1 and base.numbers.item() in (2, 10):  # R has exact functions
        return _elementwise(f"log{base.single():.0f}", x)
    return _binary("/", _elementwise("log", x), _elementwise("log", base))


def _round(given: Arguments) -> Value:
    """Follow ``round(x, digits)``, with an excuse for a tie that an old R may round otherwise."""
    arguments = _by_name(given, "x", "digits")
    x = _as_double(arguments["x"])
    digits = arguments.get("digits", vector(0, "0"))
    if digits.single() not in range(-15, 16):
        raise NotFollowed("it rounds to an unusual number of digits")
    rounded = runtime.r_round(x.numeric(), digits.single())
    result = vector(rounded, f"r_round({x.code}, {digits.code})")
    scaled = x.numbers * 10.0 ** digits.single()
    has_tie = (np.abs(scaled % 1 - 0.5) < 1e-9).any()
    are_exact_halves = (x.numbers % 0.5 == 0).all()  # which every R rounds alike
    if has_tie and not are_exact_halves:
        return replace(result, excuse=excuses.ROUNDED_TIE)
    return result


def _combine(given: Arguments) -> Value:
    """Join vectors of numbers into one. If any is random, the others are repeated for each run."""
    parts = _positional(given, 1, math.inf)
    check_length(sum(part.length for part in parts))
    if len(parts) == 1:
        return parts[0]
    runs = max(len(part.numeric()) for part in parts)
    numbers = np.hstack([np.broadcast_to(part.numbers, (runs, part.length)) for part in parts])
    maker = "np.array" if all(part.length == 1 for part in parts) else "np.hstack"
    kind = "logical" if all(part.kind == "logical" for part in parts) else "double"
    return vector(numbers, f"{maker}([{_listed_code(parts)}])", kind)


def _listed_code(values: Sequence[Value]) -> str:
    return ", ".join(value.code for value in values)


def _c(given: Arguments) -> Value:
    """Follow ``c(...)``, of numbers or of the names of fields that an index may pick."""
    parts = _positional(given, 1, math.inf)
    if all(len(part.texts) == 1 for part in parts):
        texts = tuple(part.texts[0] for part in parts)
        return Value("character", f"[{_listed_code(parts)}]", texts=texts)
    return _combine(given)


def _summary(name: str, given: Arguments) -> Value:
    """Follow mean, which takes one vector, or sum, min or max, which take any number of them."""
    x = _by_name(given, "x")["x"] if name == "mean" else _combine(given)
    one_per_run = _SUMMARIES[name](x.numeric().T)
    return vector(one_per_run[:, np.newaxis], f"np.{name}({x.code})")


def _length(given: Arguments) -> Value:
    x = _by_name(given, "x")["x"]
    return vector(_numeric_length(x), f"np.size({x.code})")


def _rep(given: Arguments) -> Value:
    """Follow ``rep``, which applies `each` first, and then `length.out` or else `times`."""
    arguments = _by_name(given, "x", "times", "length.out", "each")
    x = arguments["x"]
    each = arguments.get("each")
    length_out = arguments.get("length.out")
    times = arguments.get("times")
    picked = np.arange(_numeric_length(x))  # the place in x of each element of the result
    code = x.code
    if each:
        check_length(int(each.single()) * picked.size)
        picked = picked.repeat(int(each.single()))
        code = f"np.repeat({code}, {each.whole()})"
    if length_out:
        check_length(length_out.single())
        picked = np.resize(picked, int(length_out.single()))
        code = f"np.resize({code}, {length_out.whole()})"
    elif times and times.length == 1:
        check_length(int(times.single()) * picked.size)
        picked = np.tile(picked, int(times.single()))
        code = f"np.tile({code}, {times.whole()})"
    elif times:
        if times.length != picked.size or not (times.fixed() >= 0).all():
            raise NotFollowed("its `times` does not fit the values to repeat")
        check_length(times.fixed().sum())
        picked = picked.repeat(times.fixed().astype(int))
        code = f"np.repeat({code}, {times.as_operand(ATOM)}.astype(int))"
    elif not each:
        code = f"np.ravel({code})"
    return from_array(x.numbers[:, picked], code, x.kind)


def _stepped_sequence(start: Value, end: Value, by: Value | None = None) -> Value:
    """Make the sequence from ``start`` to ``end``, in steps of ``by``, or else of 1 or -1."""
    if by is None and end.single() < start.single():
        by = vector(-1, "-1")
    step = by.single() if by else 1.0
    if step == 0 or (end.single() - start.single()) / step < 0:
        raise NotFollowed("its step does not lead to its end")
    check_length((end.single() - start.single()) / step + 1)
    arguments = [start, end, by] if by else [start, end]
    numbers = runtime.seq(start.single(), end.single(), step)
    return from_array(numbers, f"seq({_listed_code(arguments)})")


def _colon(given: Arguments) -> Value:
    start, end = _positional(given, 2, 2)
    return _stepped_sequence(start, end)


def _seq(given: Arguments) -> Value:
    """Follow ``seq``, with an end or a length."""
    arguments = match_arguments(("from", "to", "by", "length.out"), given)
    start = arguments.get("from", _ONE)
    if list(arguments) == ["from"]:  # seq(5) is 1:5
        return _stepped_sequence(_ONE, start)
    if "length.out" not in arguments:
        return _stepped_sequence(start, arguments.get("to", _ONE), arguments.get("by"))
    count = arguments["length.out"]
    check_length(count.single())
    end = arguments.get("to")
    has_start_and_no_step = "from" in arguments and "by" not in arguments
    if count.single() % 1 != 0 or (end and not has_start_and_no_step):
        raise NotFollowed("--transcript cannot follow this form of `seq`")
    if end:
        numbers = np.linspace(start.single(), end.single(), int(count.single()))
        return from_array(numbers, f"np.linspace({start.code}, {end.code}, {count.whole()})")
    steps_taken = from_array(np.arange(count.single()), f"np.arange({count.whole()})")
    distances = _binary("*", steps_taken, arguments.get("by", _ONE))
    return _binary("+", start, distances)


def _parentheses(given: Arguments) -> Value:
    (inner,) = _positional(given, 1, 1)
    return inner


def member(x: Value, name: str, partial_name: bool) -> Value:
    """Give the field of a result that has this name, or NULL if none has.

    With ``partial_name``, the name may be just the start of a field's, if only one field starts so.
    R allows that in ``x$name``, but not in ``x[["name"]]``.
    """
    if x.kind != "list":
        raise NotFollowed("it uses `$` on something that is not a result of the scripts")
    if name not in x.fields:
        fitting = [field for field in x.fields if field.startswith(name)]
        if not partial_name or len(fitting) != 1:
            return NULL
        (name,) = fitting
    return replace(x.fields[name], code=f'{x.as_operand(ATOM)}["{name}"]')


def places(index: Value, length: int) -> tuple[list[int], str]:
    """Find the places, from 0, that an R index picks, and write the Python index for them."""
    numbers = index.fixed()
    if not (np.abs(numbers) <= length).all():
        raise NotFollowed("its index is missing or out of range")
    if index.kind == "logical" and index.length == length and length > 1:
        return np.flatnonzero(numbers).tolist(), index.code
    if index.kind == "double" and (numbers >= 1).all():
        picked = (numbers.astype(int) - 1).tolist()
        if index.length > 1:
            return picked, f"{index.as_operand(ATOM)}.astype(int) - 1"
        if index.code.isdigit():
            return picked, str(picked[0])
        return picked, f"{index.whole()} - 1"
    if index.kind == "double" and (numbers <= -1).all():
        left_out = set((-numbers.astype(int) - 1).tolist())
        picked = [place for place in range(length) if place not in left_out]
        return picked, str(picked)
    raise NotFollowed("--transcript cannot follow this kind of index")


def _fields_picked(x: Value, index: Value) -> list[str]:
    """Name the fields of a result that an index picks, by name or by place."""
    if index.kind == "character":
        return list(index.texts)
    if not x.order_known:
        raise NotFollowed("the two versions of hatchmark2.R order their fields differently")
    names = list(x.fields)
    picked, _ = places(index, len(names))
    return [names[place] for place in picked]


def _index_list(x: Value, index: Value, double_brackets: bool) -> Value:
    """Pick one field of a result, as ``x[[index]]`` does, or a shorter list, as ``x[index]``."""
    names = _fields_picked(x, index)
    if double_brackets and len(names) == 1:
        return member(x, names[0], partial_name=False)
    has_unknown = any(name not in x.fields for name in names)
    has_repeats = len(set(names)) < len(names)
    if double_brackets or not names or has_unknown or has_repeats:
        raise NotFollowed("its index does not name fields")
    code = f"(lambda x: {{name: x[name] for name in {names}}})({x.code})"
    return Value("list", code, fields={name: x.fields[name] for name in names})


def _index_vector(x: Value, index: Value) -> Value:
    """Pick the elements of a vector that an index names."""
    picked, index_code = places(index, _numeric_length(x))
    array_code = x.as_operand(ATOM) if x.length > 1 else f"np.ravel({x.code})"
    code = f"{array_code}[{index_code}]"
    code_gives_array = index.length > 1 or index.single() < 0  # -1 becomes a list of the others
    if code_gives_array:
        return from_array(x.numbers[:, picked], code, x.kind)
    return vector(x.numbers[:, picked], code, x.kind)


def _index(given: Arguments, double_brackets: bool) -> Value:
    """Follow ``x[index]`` or ``x[[index]]``."""
    x, index = _positional(given, 2, 2)
    if x.kind == "list":
        return _index_list(x, index, double_brackets)
    return _index_vector(x, index)


FUNCTIONS: dict[str, Callable[[Arguments], Value]] = {
    **{operator: partial(_operate, operator) for operator in _OPERATORS},
    **{name: partial(_function_of_x, name) for name in ("exp", "sqrt", "floor", "log10")},
    **{name: partial(_summary, name) for name in _SUMMARIES},
    "abs": partial(_function_of_x, "fabs"),
    "ceiling": partial(_function_of_x, "ceil"),
    "log": _log,
    "round": _round,
    "length": _length,
    "c": _c,
    "rep": _rep,
    "seq": _seq,
    ":": _colon,
    "(": _parentheses,
    "[": partial(_index, double_brackets=False),
    "[[": partial(_index, double_brackets=True),
}
