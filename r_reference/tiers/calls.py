"""Compare one call: its value or error, its warnings, and the random stream after it."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np

import port
from port.rlang.random import Stream, stream_for
from port.rlang.stream import RStream
from r_reference.cases.functions import Case, in_python
from r_reference.live.backend import Reply
from r_reference.tiers.check import ANALYTIC_TOLERANCE, SEEDED_TOLERANCE, Check, as_r_text, numbers

OVERFLOW = (
    "R's integers overflowed to NA, where the port computes with doubles. PARITY.md lists this "
    "under Deliberate differences."
)


def set_state(stream: Stream, state: Sequence[int]) -> None:
    """``state`` is the position and the 624 words, as in R's ``.Random.seed``."""
    key = np.array(state[1:], dtype=np.uint32)
    stream.bits.state = {"bit_generator": "MT19937", "state": {"pos": state[0], "key": key}}


@contextmanager
def stream_of(case: Case) -> Iterator[None]:
    """Start the port's stream from the case's seed or recorded state, and end it afterwards."""
    port.set_seed(0 if case.state else case.seed)
    if case.state:
        set_state(stream_for(None), case.state)
    try:
        yield
    finally:
        port.set_seed(None)


def compare_stream(check: Check, stream: object, theirs: str) -> None:
    """The next three uniforms, which are 96 bits of the state, must be R's."""
    if not isinstance(stream, RStream) or stream.runif(3).tolist() != numbers(theirs):
        check.problems.append("the random numbers that follow the call are not R's")


def _compare_stops(check: Check, error: Exception | None, reply: Reply) -> None:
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
    said = " ".join(str(each.message) for each in caught)
    if len(caught) > 1 or any(each.category is not port.PortWarning for each in caught):
        check.problems.append(f"the port must give one PortWarning at most, but gives: {said}")
    unmatched = [text for text in reply["warnings"] if text not in said]
    if any("integer overflow" in text for text in reply["r_warnings"]):
        check.problems.append(OVERFLOW)
    for text in unmatched + ([] if caught else reply["r_warnings"]):
        check.problems.append(f"R warns ({text}), but the port does not")


def check_call(case: Case, reply: Reply, tier: str | None = None) -> Check:
    """Make the call in the port and compare it with R's ``reply``."""
    seeded = case.seed is not None or case.state is not None
    tier = tier or ("seeded" if seeded else "analytic")
    check = Check(tier, case.function, (case.r_call(), case.python_call()))
    check.details["name"] = case.name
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
    if error or "error" in reply:
        check.details["stops"] = "error" in reply
        check.details["values"] = [("stops", reply.get("error", "no"), str(error or "no"))]
        _compare_stops(check, error, reply)
        return check
    fields = result if isinstance(result, Mapping) else {"value": result}
    check.compare_fields(
        fields, reply["fields"], SEEDED_TOLERANCE if seeded else ANALYTIC_TOLERANCE
    )
    check.details["values"] = [
        (name, reply["fields"].get(name, "-"), as_r_text(fields.get(name)))
        for name in {**reply["fields"], **fields}
    ]
    check.details["field_orders"] = (list(fields), list(reply["fields"]))
    _compare_warnings(check, caught, reply)
    return check
