"""Equivalence tests of simulations on NumPy's generator against independent runs in R.

For each of the eight simulating functions, R makes 50 runs of 5,000 replicates and the port makes
200. For each SE, bias and power, the 90% interval of the difference must lie inside a margin. That
amounts to two one-sided t tests at 5%.

The margin is (t[0.95] + t[1 - f / 2m]) * s, for m tests and a false-alarm rate f. Here s is the
Monte Carlo error of the difference, estimated from R's runs alone. A margin over 2% fails as
inconclusive. Differences are relative to R's value, or for a bias to R's CV.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from port.rlang.vectors import Floats
from port.support.notes import collecting
from r_reference.cases.functions import Case, in_python
from r_reference.cases.listed import HOGAN, TWO_YEARS
from r_reference.live.backend import Reply, Request
from r_reference.tiers.check import Check, numbers

REPLICATES, R_RUNS, PORT_RUNS = 5000, 50, 200
LEVEL = 0.05  # of each one-sided test
FALSE_ALARM = 0.001  # for a faithful port, over all tests together
WIDEST_MARGIN = 0.02  # of the scale; a wider one would let a 2% bias through

_FIELDS = {  # that are tested, by script
    "rrs": ["SE.delta", "BIAS.delta", "power"],
    "rrs2": ["SE.delta", "BIAS.delta", "power"],
    "rrs2e": ["SE.delta", "BIAS.delta"],
    "hatchmark2": ["SE.Nnoshat", "SE.Nhoshat", "SE.phoshat", "BIAS.phoshat"],
}
# A difference is relative to R's value. A bias is near 0, so its scale is R's CV.
_SCALES = {"BIAS.delta": "CV.delta", "BIAS.phoshat": "CV.phoshat"}
DESIGNS = [
    Case("rrs.main", {"MONTE": True, "NSIM": REPLICATES}, 101),
    Case("rrs.rrs2", {"NSIM": REPLICATES, "Sh": 60, "n": 120, "delta": 0.6}, 102),
    Case("rrs2.main", {"MONTE": True, "NSIM": REPLICATES}, 103),
    Case("rrs2.monte", {"NSIM": REPLICATES, **TWO_YEARS}, 104),
    Case("rrs2e.main", {"BOOT": True, "NSIM": REPLICATES}, 105),
    Case("rrs2e.boot", {"NSIM": REPLICATES, **HOGAN}, 106),
    Case("phos.mhatch.estimates1", {"Nsims": REPLICATES}, 107),
    Case("phos.estimates1", {"Nsims": REPLICATES}, 108),
]

TESTS = sum(len(_FIELDS[case.script]) for case in DESIGNS)


def request(case: Case) -> Request:
    """Ask R for the tested fields of each of its runs, and for their scales."""
    tested = _FIELDS[case.script]
    scales = [_SCALES[name] for name in tested if name in _SCALES]
    return "runs", case.request(runs=R_RUNS, fields=[*tested, *scales])


def check_statistically(case: Case, reply: Reply) -> Check:
    """Run the simulation many times in the port, and test each field against R's runs."""
    check = Check("statistical", case.function, (case.r_call(),))
    if "error" in reply:
        check.problems.append(f"R stops: {reply['error']}")
        return check
    simulate, generator = in_python(case.function), np.random.default_rng(case.seed)
    try:
        with collecting():
            runs = [simulate(**case.python_args, rng=generator) for _ in range(PORT_RUNS)]
    except Exception as error:  # a crash is a finding, not a failure of the harness
        check.problems.append(f"the port stops: {error!r}")
        return check
    theirs = {name: np.array(numbers(text)) for name, text in reply["fields"].items()}
    for name in _FIELDS[case.script]:
        relative_to = _SCALES.get(name, name)  # the CV for a bias, and else the field itself
        scale = abs(float(theirs[relative_to].mean()))
        if scale == 0:
            scale = math.nan  # which fails the test
        _test_equivalence(check, name, [run[name] for run in runs], theirs[name], scale)
    return check


def _test_equivalence(
    check: Check, name: str, ours: Sequence[float], theirs: Floats, scale: float
) -> None:
    """Require that the 90% interval for the difference in one field lies inside its margin."""
    one_sided = float(stdtrit(R_RUNS - 1, 1 - LEVEL))
    allowance = float(stdtrit(R_RUNS - 1, 1 - FALSE_ALARM / (2 * TESTS)))
    difference = (np.mean(ours) - theirs.mean()) / scale
    # R's runs alone give the error, so a noisy port cannot widen its own margin.
    error_of_difference = theirs.std(ddof=1) * math.sqrt(1 / R_RUNS + 1 / PORT_RUNS) / scale
    half_width = one_sided * error_of_difference
    margin = (one_sided + allowance) * error_of_difference
    check.intervals[name] = {
        "low": difference - half_width,
        "high": difference + half_width,
        "margin": margin,
    }
    # Each test is written with "not", so that NaN fails it.
    if not margin <= WIDEST_MARGIN:
        check.problems.append(f"{name}: R's runs are too variable to show equivalence")
    elif not abs(difference) + half_width < margin:
        check.problems.append(
            f"{name}: the port differs by {difference:+.2%} \u00b1 {half_width:.2%}, outside the "
            f"margin of {margin:.2%}"
        )
