"""Compare a case with values that were typed from a report."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from port.errors import PortError
from port.support.names import key
from port.support.notes import collecting
from r_reference.cases import digits
from r_reference.cases.functions import Case, in_python
from r_reference.tiers.calls import stream_of
from r_reference.tiers.check import Check, SideBySide, as_fields, as_r_text


def check_expected(case: Case) -> Check:
    """Require that each typed value is the port's, to the digits typed.

    For a simulation with no seed, chance is allowed for.
    """
    # The calls that are shown leave out a seed that the user did not give.
    as_given = Case(case.function, case.args) if case.is_unseeded else case
    calls = (as_given.r_call(), as_given.python_call())
    check = Check("cases", case.function, calls, name=f"{case.name} (expected values)")
    results = _results(case)
    errors = [result for result in results if isinstance(result, PortError)]
    if errors and len(errors) == len(results):
        check.problems.append(f"the port stops: {errors[0]}")
        return check
    if errors or not results:
        check.typed_outcome = (
            f"{digits.NOT_CHECKED}: it has no seed, and is slow or stops in some runs"
        )
        return check
    runs = [as_fields(result) for result in results]
    first_run = runs[0]
    spellings = {key(name): name for name in first_run}
    unknown = []
    for typed_name, words in case.expected.items():
        name = spellings.get(key(typed_name))
        if name is None:
            unknown.append(typed_name)
        elif first_run[name] is None:
            check.problems.append(f"{name}: {' '.join(words)} is expected, the port gives NULL")
        else:
            is_random = case.is_unseeded and name.startswith(digits.RANDOM_FIELDS)
            _compare_field(check, name, words, runs, is_random)
    if unknown:
        reason = f"there is no field {' or '.join(unknown)}, only {', '.join(first_run)}"
        check.typed_outcome = f"{digits.NOT_CHECKED}: {reason}"
    return check


def _results(case: Case) -> list[Any]:
    """Run the case once, or many times if it has no seed. A run that stops gives its error.

    The list is empty if the many runs would be too slow.
    """
    if case.is_unseeded:
        return digits.many_runs(case)
    try:
        with stream_of(case), collecting():
            return [in_python(case.function)(**case.python_args)]
    except PortError as error:
        return [error]


def _compare_field(
    check: Check, name: str, words: list[str], runs: Sequence[Mapping[str, Any]], is_random: bool
) -> None:
    """Compare the typed ``words`` with one field: of the first run, or of all if it is random."""
    values = np.array([np.atleast_1d(run[name]) for run in runs], float)  # a row for each run
    ours, typed = as_r_text(runs[0][name]), " ".join(words)
    if len(words) != len(values[0]):
        agreed = False
    elif is_random:
        outcome, ours = digits.by_chance(words[0], values[:, 0])  # a random field has one value
        agreed = outcome != digits.DIFFERENT
        # One unchecked field leaves the case unchecked.
        if check.typed_outcome != digits.NOT_CHECKED:
            check.typed_outcome = outcome
    else:
        agreed = all(map(digits.agrees, words, values[0]))
    check.values.append(SideBySide(name, typed, ours))
    if not agreed:
        check.problems.append(f"{name}: {typed} is expected, the port gives {ours}")
