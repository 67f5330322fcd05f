"""Compare a function's signature with R's ``formals``, and its result fields with R's."""

from __future__ import annotations

import inspect
from collections.abc import Iterable, Mapping

from r_reference.cases.functions import SIMULATORS, in_python
from r_reference.tiers.check import Check, relative_error


def check_interface(
    function: str, formals: Mapping[str, str] | None, calls: Iterable[Check], in_order: bool
) -> Check:
    """``calls`` are the checks of this function's results.

    The port follows the appendix's order. Against another copy (``in_order`` false), another order
    is noted and is no difference, since all calls and comparisons go by name.
    """
    check = Check("interface", function)
    if formals is None:
        check.problems.append("the script does not define this function")
        return check
    parameters = inspect.signature(in_python(function)).parameters.values()
    ours = {p.name.rstrip("_"): p.default for p in parameters if p.kind is not p.KEYWORD_ONLY}
    extras = [p.name for p in parameters if p.kind is p.KEYWORD_ONLY]
    if extras != ["rng"] * (function in SIMULATORS or function.endswith("main")):
        check.problems.append(f"its keyword-only arguments are {extras}")
    for name in filter(formals.__contains__, ours):
        default, theirs = ours[name], formals[name]
        required = (default is inspect.Parameter.empty, theirs == "")
        if not (all(required) or (not any(required) and relative_error(default, theirs) < 1e-15)):
            shown = "none" if required[0] else repr(default)
            check.problems.append(f"the default of {name} is {theirs or 'none'} in R, {shown} here")
    orders = [("arguments", list(ours), list(formals))]
    orders += [
        ("fields", *call.details["field_orders"])
        for call in calls
        if "field_orders" in call.details
    ]
    for kind, mine, theirs_in_order in orders:
        if mine == theirs_in_order:
            continue
        if in_order or set(mine) != set(theirs_in_order):
            problem = (
                f"its {kind} are {', '.join(theirs_in_order)} in R, but {', '.join(mine)} here"
            )
            if problem in check.problems:
                continue
            if kind == "fields" and set(mine) != set(theirs_in_order):
                check.unshared(problem)
            else:
                check.problems.append(problem)
        else:
            check.details.setdefault("reordered", {})[kind] = theirs_in_order
            moved = [a for a, b in zip(theirs_in_order, mine, strict=True) if a != b]
            check.details.setdefault("moved", {})[kind] = moved
    return check
