"""Compare a function's signature with R's ``formals``, and its result fields with R's."""

from __future__ import annotations

import inspect
from collections.abc import Iterable, Mapping
from typing import Any

from r_reference.cases.functions import can_simulate, in_python
from r_reference.tiers.check import Check, Order, relative_error


def check_interface(
    function: str, formals: Mapping[str, str] | None, calls: Iterable[Check], in_order: bool
) -> Check:
    """Compare a function's arguments with R's, and the result fields that its ``calls`` gave.

    The port follows the appendix's order. Against another copy (``in_order`` false), another order
    is noted and is no difference, since all calls and comparisons go by name.
    """
    check = Check("interface", function)
    if formals is None:
        check.problems.append("the script does not define this function")
        return check
    parameters = inspect.signature(in_python(function)).parameters.values()
    defaults = {p.name.rstrip("_"): p.default for p in parameters if p.kind is not p.KEYWORD_ONLY}
    keyword_only = [p.name for p in parameters if p.kind is p.KEYWORD_ONLY]
    wanted = ["rng"] if can_simulate(function) else []
    if keyword_only != wanted:
        check.problems.append(f"its keyword-only arguments are {keyword_only}")
    for name, default in defaults.items():
        if name in formals:
            _compare_default(check, name, default, formals[name])
    _compare_order(check, "arguments", Order(list(defaults), list(formals)), in_order)
    for call in calls:
        if call.field_order is not None:
            _compare_order(check, "fields", call.field_order, in_order)
    return check


def _compare_default(check: Check, name: str, ours: Any, theirs: str) -> None:
    """Require that an argument has the same default on both sides, or has none on either."""
    we_have_one, r_has_one = ours is not inspect.Parameter.empty, theirs != ""
    if not we_have_one and not r_has_one:
        return
    if we_have_one and r_has_one and relative_error(ours, theirs) < 1e-15:
        return
    here = repr(ours) if we_have_one else "none"
    in_r = theirs if r_has_one else "none"
    check.problems.append(f"the default of {name} is {in_r} in R, {here} here")


def _compare_order(check: Check, kind: str, order: Order, in_order: bool) -> None:
    """Require the same "arguments" or "fields" on both sides, in the same order if ``in_order``.

    Otherwise another order is no problem, and the names that have moved are only noted.
    """
    ours, theirs = order
    if ours == theirs:
        return
    same_names = set(ours) == set(theirs)
    if same_names and not in_order:
        check.moved[kind] = [name for name, own in zip(theirs, ours, strict=True) if name != own]
        return
    problem = f"its {kind} are {', '.join(theirs)} in R, but {', '.join(ours)} here"
    if problem in check.problems:  # from an earlier call of the same function
        return
    if kind == "fields" and not same_names:
        check.add_unshared(problem)  # a problem, marked as that of a field on one side only
    else:
        check.problems.append(problem)
