"""The operators and functions of base R that are followed."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from port.rlang.stats import r_mean, r_sum
from port.rlang.vectors import Floats
from r_reference.archive.transcript import runtime
from r_reference.archive.transcript import values as v
from r_reference.archive.transcript.values import (
    NotFollowed,
    Value,
    check_length,
    from_array,
    vector,
)

Arguments = Sequence[tuple[str, Value | None]]

_LAST_BITS = "it depends on the last digits of a number, which differ from one machine to another"
_OPERATORS: dict[str, tuple[Any, str, int]] = {
    "+": (np.add, "+", v.SUM),
    "-": (np.subtract, "-", v.SUM),
    "*": (np.multiply, "*", v.PRODUCT),
    "/": (np.divide, "/", v.PRODUCT),
    "^": (np.float_power, "**", v.POWER),
    "==": (np.equal, "==", v.COMPARISON),
    "!=": (np.not_equal, "!=", v.COMPARISON),
    "<": (np.less, "<", v.COMPARISON),
    ">": (np.greater, ">", v.COMPARISON),
    "<=": (np.less_equal, "<=", v.COMPARISON),
    ">=": (np.greater_equal, ">=", v.COMPARISON),
}


def _plain(given: Arguments, fewest: int, most: float) -> list[Value]:
    """Arguments that have no names and are all there."""
    found = [value for name, value in given if value and not name]
    if len(found) < len(given) or not fewest <= len(found) <= most:
        raise NotFollowed("its arguments are named, left empty, too few or too many")
    return found


def _matched(formals: str, given: Arguments) -> dict[str, Value]:
    """The arguments by name, of which the first is needed."""
    found = v.match_arguments(formals.split(), given)
    if formals.split()[0] not in found:
        raise NotFollowed(f"it lacks the argument {formals.split()[0]}")
    return found


def _as_double(x: Value) -> Value:
    return (
        x
        if x.kind != "logical"
        else vector(x.numbers, f"{x.bound(v.SIGN)} * 1.0", binding=v.PRODUCT)
    )


def _recycled(x: Value, length: int) -> Value:
    if x.numeric().shape[1] in (1, length):
        return x
    return vector(x.numbers[:, np.arange(length) % x.length], f"np.resize({x.code}, {length})")


def _hangs_on_last_bits(a: Floats, b: Floats) -> bool:
    """Whether two fractions are so close that their last bits, which may not be R's, would show."""
    return bool((np.isclose(a, b, rtol=1e-5, atol=0) & ((a % 1 != 0) | (b % 1 != 0))).any())


def _operate(operator: str, given: Arguments) -> Value:
    result = _arithmetic(operator, given)
    if len(given) == 2 and operator not in "*/^":
        left, right = (_recycled(x, result.length).numbers for x in _plain(given, 2, 2))
        if _hangs_on_last_bits(left, -right if operator == "+" else right):
            return replace(result, excuse=_LAST_BITS)
    return result


def _arithmetic(operator: str, given: Arguments) -> Value:
    function, symbol, binding = _OPERATORS[operator]
    operands = list(map(_as_double, _plain(given, 1 if binding == v.SUM else 2, 2)))
    if len(operands) == 1:
        (x,) = operands
        signed = -x.numeric() if operator == "-" else x.numeric()
        # Python's whole numbers have no -0, by which R gets -Inf.
        operand = x.bound(v.POWER) if signed.all() else f"({x.bound(v.SIGN)} * 1.0)"
        return vector(signed, symbol + operand, binding=v.SIGN)
    left, right = (_recycled(x, max(x.length for x in operands)) for x in operands)
    result = function(left.numbers, right.numbers)
    if binding == v.COMPARISON:
        if left.is_random or right.is_random or np.isnan(left.numbers - right.numbers).any():
            raise NotFollowed("it compares values that are missing or random")
        return vector(
            result, f"{left.bound(v.SUM)} {symbol} {right.bound(v.SUM)}", "logical", binding
        )
    if not (np.abs(result) < 2**53).all() or (
        operator == "^" and (result.size > 1 or right.numbers.min() < 0)
    ):
        # Python would raise an error, or NumPy's whole numbers overflow, where R goes on.
        return vector(result, f"np.{function.__name__}({left.code}, {right.bound(v.SIGN)} * 1.0)")
    tighter = v.ATOM if operator == "^" else binding
    code = f"{left.bound(tighter)} {symbol} {right.bound(binding + 1)}"
    return vector(result, code, binding=binding)


def _elementwise(name: str, x: Value) -> Value:
    result = getattr(np, name)(x.numeric())
    if result.size == 1 and np.isfinite(result).all() and np.isfinite(x.numbers).all():
        # The C library, as in R: NumPy's last bit can differ.
        return vector(getattr(math, name)(x.numbers.item()), f"math.{name}({x.code})")
    return vector(result, f"np.{name}({x.code})")


def _function_of_x(name: str, given: Arguments) -> Value:
    x = _as_double(_matched("x", given)["x"])
    result = _elementwise(name, x)
    if name in ("floor", "ceil") and _hangs_on_last_bits(x.numbers, np.rint(x.numbers)):
        return replace(result, excuse=_LAST_BITS)
    return result


def _log(given: Arguments) -> Value:
    found = {name: _as_double(x) for name, x in _matched("x base", given).items()}
    if "base" not in found:
        return _elementwise("log", found["x"])
    if found["base"].numeric().tolist() in ([[2]], [[10]]):  # R has exact functions for these
        return _elementwise(f"log{found['base'].single():.0f}", found["x"])
    return _operate("/", [("", _elementwise("log", found[name])) for name in ("x", "base")])


def _round(given: Arguments) -> Value:
    found = _matched("x digits", given)
    x, digits = _as_double(found["x"]), found.get("digits", vector(0, "0"))
    if digits.single() not in range(-15, 16):
        raise NotFollowed("it rounds to an unusual number of digits")
    rounded = runtime.r_round(x.numeric(), digits.single())
    result = vector(rounded, f"r_round({x.code}, {digits.code})")
    scaled = x.numbers * 10.0 ** digits.single()
    if (np.abs(scaled % 1 - 0.5) < 1e-9).any() and (x.numbers % 0.5 != 0).any():
        return replace(
            result,
            excuse="R 4.0 changed how a number that lies halfway is rounded",
        )
    return result


def _combine(given: Arguments) -> Value:
    parts = _plain(given, 1, math.inf)
    check_length(sum(part.length for part in parts))
    if len(parts) == 1:
        return parts[0]
    runs = max(len(part.numeric()) for part in parts)
    numbers = np.hstack([np.broadcast_to(part.numbers, (runs, part.length)) for part in parts])
    maker = "np.array" if all(part.length == 1 for part in parts) else "np.hstack"
    kind = "logical" if all(part.kind == "logical" for part in parts) else "double"
    return vector(numbers, f"{maker}([{', '.join(part.code for part in parts)}])", kind)


def _summary(name: str, given: Arguments) -> Value:
    x = _matched("x", given)["x"] if name == "mean" else _combine(given)
    functions: dict[str, Any] = {"sum": r_sum, "mean": r_mean}
    result = functions.get(name, partial(getattr(np, name), axis=0))(x.numeric().T)
    return vector(result[:, None], f"np.{name}({x.code})")


def _length(given: Arguments) -> Value:
    x = _matched("x", given)["x"]
    return vector(x.numeric().shape[1], f"np.size({x.code})")


def _rep(given: Arguments) -> Value:
    found = _matched("x times length.out each", given)
    x = found["x"]
    places, code = np.arange(x.numeric().shape[1]), f"np.ravel({x.code})"
    if each := found.get("each"):
        check_length(int(each.single()) * places.size)
        places, code = places.repeat(int(each.single())), f"np.repeat({x.code}, {each.whole()})"
    inner = code if each else x.code
    if out := found.get("length.out"):
        check_length(out.single())
        places, code = np.resize(places, int(out.single())), f"np.resize({inner}, {out.whole()})"
    elif (times := found.get("times")) and times.length == 1:
        check_length(int(times.single()) * places.size)
        places, code = np.tile(places, int(times.single())), f"np.tile({inner}, {times.whole()})"
    elif times:
        if times.length != places.size or not (times.fixed() >= 0).all():
            raise NotFollowed("its `times` does not fit the values to repeat")
        check_length(times.fixed().sum())
        places = places.repeat(times.fixed().astype(int))
        code = f"np.repeat({inner}, {times.bound(v.ATOM)}.astype(int))"
    return from_array(x.numbers[:, places], code, x.kind)


def _steps(start: Value, end: Value, by: Value | None = None) -> Value:
    if by is None and end.single() < start.single():
        by = vector(-1, "-1")
    step = by.single() if by else 1.0
    if not step or (end.single() - start.single()) / step < 0:
        raise NotFollowed("its step does not lead to its end")
    check_length((end.single() - start.single()) / step + 1)
    code = f"seq({', '.join(x.code for x in (start, end, by) if x)})"
    return from_array(runtime.seq(start.single(), end.single(), step), code)


def _seq(given: Arguments) -> Value:
    found, one = v.match_arguments(("from", "to", "by", "length.out"), given), vector(1, "1")
    start = found.get("from", one)
    if list(found) == ["from"]:
        return _steps(one, start)
    if "length.out" not in found:
        return _steps(start, found.get("to", one), found.get("by"))
    count = found["length.out"]
    check_length(count.single())
    if count.single() % 1 or ("to" in found and ("by" in found or "from" not in found)):
        raise NotFollowed("--transcript cannot follow this form of `seq`")
    if end := found.get("to"):
        numbers = np.linspace(start.single(), end.single(), int(count.single()))
        return from_array(numbers, f"np.linspace({start.code}, {end.code}, {count.whole()})")
    places = from_array(np.arange(count.single()), f"np.arange({count.whole()})")
    steps = _operate("*", [("", places), ("", found.get("by", one))])
    return _operate("+", [("", start), ("", steps)])


def member(x: Value, name: str, partial_name: bool) -> Value:
    """``x$name``, or ``x[["name"]]``."""
    if x.kind != "list":
        raise NotFollowed("it uses `$` on something that is not a result of the scripts")
    fitting = (
        [name] if name in x.fields else [f for f in x.fields if partial_name and f.startswith(name)]
    )
    if len(fitting) != 1:
        return v.NULL
    return replace(x.fields[fitting[0]], code=f'{x.bound(v.ATOM)}["{fitting[0]}"]')


def places(index: Value, length: int) -> tuple[list[int], str]:
    """The places, from 0, that an R index picks, and the Python index for them."""
    numbers = index.fixed()
    if not (np.abs(numbers) <= length).all():
        raise NotFollowed("its index is missing or out of range")
    if index.kind == "logical" and index.length == length > 1:
        return np.flatnonzero(numbers).tolist(), index.code
    if index.kind == "double" and (numbers >= 1).all():
        picked = (numbers.astype(int) - 1).tolist()
        if index.length > 1:
            return picked, f"{index.bound(v.ATOM)}.astype(int) - 1"
        return picked, str(picked[0]) if index.code.isdigit() else f"{index.whole()} - 1"
    if index.kind == "double" and (numbers <= -1).all():
        picked = sorted(set(range(length)) - set((-numbers.astype(int) - 1).tolist()))
        return picked, str(picked)
    raise NotFollowed("--transcript cannot follow this kind of index")


def _index(single: bool, given: Arguments) -> Value:
    x, index = _plain(given, 2, 2)
    if x.kind == "list":
        if index.kind == "character":
            names = list(index.texts)
        elif x.order_known:
            names = [list(x.fields)[place] for place in places(index, len(x.fields))[0]]
        else:
            raise NotFollowed("the two versions of hatchmark2.R order their fields differently")
        if single and len(names) == 1:
            return member(x, names[0], partial_name=False)
        if single or not names or set(names) - x.fields.keys() or len(set(names)) < len(names):
            raise NotFollowed("its index does not name fields")
        code = f"(lambda x: {{name: x[name] for name in {names}}})({x.code})"
        return Value("list", code, fields={name: x.fields[name] for name in names})
    picked, code = places(index, x.numeric().shape[1])
    code = f"{x.bound(v.ATOM) if x.length > 1 else f'np.ravel({x.code})'}[{code}]"
    gives_array = index.length > 1 or index.single() < 0
    return (from_array if gives_array else vector)(x.numbers[:, picked], code, x.kind)


def _c(given: Arguments) -> Value:
    parts = _plain(given, 1, math.inf)
    if all(len(part.texts) == 1 for part in parts):  # names of fields, for an index
        return Value(
            "character",
            f"[{', '.join(x.code for x in parts)}]",
            texts=sum((x.texts for x in parts), ()),
        )
    return _combine(given)


FUNCTIONS: dict[str, Callable[[Arguments], Value]] = {
    **{operator: partial(_operate, operator) for operator in _OPERATORS},
    **{name: partial(_function_of_x, name) for name in ("exp", "sqrt", "floor", "log10")},
    **{name: partial(_summary, name) for name in ("sum", "mean", "min", "max")},
    "abs": partial(_function_of_x, "fabs"),
    "ceiling": partial(_function_of_x, "ceil"),
    "log": _log,
    "round": _round,
    "length": _length,
    "c": _c,
    "rep": _rep,
    "seq": _seq,
    ":": lambda given: _steps(*_plain(given, 2, 2)),
    "(": lambda given: _plain(given, 1, 1)[0],
    "[": partial(_index, False),
    "[[": partial(_index, True),
}
