"""Compare one call: its value or error, its warnings, and the random stream after it."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

import port
from port.rlang.random import Stream, stream_for
from port.rlang.stream import RStream
from r_reference.cases.functions import Case, in_python
from r_reference.live.backend import Reply
from r_reference.tiers.check import (
    ANALYTIC_TOLERANCE,
    SEEDED_TOLERANCE,
    Check,
    Order,
    SideBySide,
    as_fields,
    as_r_text,
    numbers,
)

OVERFLOW = (
    "R's integers overflowed to NA, where the port computes with doubles. docs/harness.md lists "
    "this under Deliberate differences."
)


def set_state(stream: Stream, state: Sequence[int]) -> None:
    """Put the stream in ``state``: a position and 624 words, as in R's ``.Random.seed``."""
    position, *words = state
    key = np.array(words, dtype=np.uint32)
    stream.bits.state = {"bit_generator": "MT19937", "state": {"pos": position, "key": key}}


@contextmanager
def stream_of(case: Case) -> Iterator[None]:
    """Start the port's stream from the case's seed or recorded state, and end it afterwards."""
    if case.state:
        port.set_seed(0)  # any seed: it only makes the global stream, whose state is then replaced
        set_state(stream_for(rng=None), case.state)
    else:
        port.set_seed(case.seed)
    try:
        yield
    finally:
        port.set_seed(None)


def compare_stream(check: Check, stream: object, theirs: str) -> None:
    """Require that the next three uniforms, which are 96 bits of the state, are R's."""
    if not isinstance(stream, RStream) or stream.runif(3).tolist() != numbers(theirs):
        check.problems.append("the random numbers that follow the call are not R's")


def _compare_stops(check: Check, error: Exception | None, reply: Reply) -> None:
    """Require that both sides stop, given that one did. ``error`` is the port's, if it stopped.

    If the script itself worded R's message, the port's must begin with it.
    """
    theirs = reply.get("error")
    if error is None:
        check.problems.append(f"R stops ({theirs}), but the port returns")
    elif not isinstance(error, port.PortError):
        check.problems.append(f"the port crashes: {error!r}")
    elif theirs is None:
        check.problems.append(f"R returns, but the port stops ({error})")
    elif reply["error_from"] == "script" and not str(error).startswith(theirs):
        check.problems.append(f"R stops with {theirs!r}, the port with {str(error)!r}")


def _compare_warnings(check: Check, caught: list[warnings.WarningMessage], reply: Reply) -> None:
    """Require that the port warns, once, wherever R warns.

    A warning that the script spells out must be repeated. Any warning will do for one of R's own,
    except that an integer overflow is always a problem: R then has NA where the port has a number.
    """
    said = " ".join(str(warning.message) for warning in caught)
    if len(caught) > 1 or any(warning.category is not port.PortWarning for warning in caught):
        check.problems.append(f"the port must give one PortWarning at most, but gives: {said}")
    if any("integer overflow" in text for text in reply["r_warnings"]):
        check.problems.append(OVERFLOW)
    unmatched = [text for text in reply["warnings"] if text not in said]
    if not caught:
        unmatched += reply["r_warnings"]
    for text in unmatched:
        check.problems.append(f"R warns ({text}), but the port does not")


def _compare_values(check: Check, result: object, reply: Reply, tolerance: float) -> None:
    """Compare every field of the two results, and keep both for the reports."""
    ours, theirs = as_fields(result), reply["fields"]
    check.compare_fields(ours, theirs, tolerance)
    check.values = [
        SideBySide(name, theirs.get(name, "-"), as_r_text(ours.get(name)))
        for name in dict.fromkeys([*theirs, *ours])
    ]
    check.field_order = Order(list(ours), list(theirs))


def check_call(case: Case, reply: Reply, tier: str | None = None) -> Check:
    """Make the call in the port and compare it with R's ``reply``."""
    seeded = case.seed is not None or case.state is not None
    if tier is None:
        tier = "seeded" if seeded else "analytic"
    check = Check(tier, case.function, (case.r_call(), case.python_call()), name=case.name)
    error = None
    with stream_of(case):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                result = in_python(case.function)(**case.python_args)
            except Exception as raised:  # a crash is a finding, not a failure of the harness
                error = raised
        if seeded:
            compare_stream(check, stream_for(None), reply["stream"])
    check.r_stops, check.port_stops = "error" in reply, error is not None
    if check.r_stops or check.port_stops:
        ours = str(error) if check.port_stops else "no"
        check.values = [SideBySide("stops", reply.get("error", "no"), ours)]
        _compare_stops(check, error, reply)
    else:
        _compare_values(check, result, reply, SEEDED_TOLERANCE if seeded else ANALYTIC_TOLERANCE)
        _compare_warnings(check, caught, reply)
    return check
