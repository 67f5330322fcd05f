"""Compare the port and `port.study` with r/maths.R, which shares nothing with the scripts.

Each solver answers one kind of problem, and returns `Values` under the name of each function used.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from port import phos, rrs, rrs2, rrs2e, study
from port.support.notes import collecting
from r_reference.cases.designs import Designs, expected_recoveries
from r_reference.cases.listed import HOGAN
from r_reference.live.backend import Reply, Request
from r_reference.tiers.check import Check

CLOSED_FORM = 1e-9  # what glm, uniroot and solve deliver, with room to spare
# The scripts stop iterating at a relative step of 1e-5, and the port must stop where they do.
DELTA_TOLERANCE = 1e-7  # Fisher scoring converges quadratically
SE_TOLERANCE = 1e-5  # get.estimate takes its information from before the last step
NHOSHAT_TOLERANCE = 1e-4  # equation 9 converges only linearly

Values = dict[str, tuple[Any, float]]  # by R's field: the port's value and its tolerance


class Problem(NamedTuple):
    """A function of r/maths.R and its arguments."""

    name: str
    args: dict[str, Any]

    def request(self) -> Request:
        return "maths", {".name": self.name, **self.args}

    def __str__(self) -> str:
        return f"{self.name} of r/maths.R with {self.args}"


@cache
def problems() -> tuple[Problem, ...]:
    """Draw ordinary designs and samples, on which the scripts are sound."""
    found = [Problem("rrs_estimate", HOGAN)]
    draw = Designs("mathematics")
    for size in (1, 1, 1, 2, 2, 3, 4, 6, 8, 10) * 2:
        found += _rrs_problems(draw, years=size)
        found += _phos_problems(draw, hatcheries=size)
    found += [_parents_problem(draw, years) for years in (1, 2, 3)]
    return tuple(found)


def _rrs_problems(draw: Designs, years: int) -> list[Problem]:
    """Draw a design to find the power of, and counts from it to estimate RRS from."""
    Sw = draw.counts(years, 100, 600)
    Sh = draw.counts(years, 100, 600)
    n = draw.counts(years, 100, 600)
    delta = draw.pick([-1, 1]) * draw.rate(0.3, 0.9)
    nw, nh = draw.progeny(Sw, Sh, n, rrs=draw.pick([0.4, 0.6, 1.8]), noise=(0.9, 1.1))
    return [
        Problem("rrs_power", {"Sw": Sw, "Sh": Sh, "n": n, "alpha": 0.05, "delta": delta}),
        Problem("rrs_estimate", {"Sw": Sw, "Sh": Sh, "nw": nw, "nh": nh}),
    ]


def _phos_problems(draw: Designs, hatcheries: int) -> list[Problem]:
    """Draw a survey to find the precision of, and counts from it to estimate pHOS from."""
    Nhos = draw.counts(hatcheries, 200, 900)
    marked = [draw.rate(0.3, 0.9) for _ in range(hatcheries)]
    tagged = [draw.rate(0.3, 0.9) for _ in range(hatcheries)]
    theta = draw.rate(0.2, 0.7)
    with_tag, without_tag = expected_recoveries(Nhos, theta, marked, tagged)
    x1 = [round(fish * draw.rate(0.85, 1.15)) for fish in with_tag]
    Nnos = draw.count(50, 900)
    rates = {"theta": theta, "lambda": marked}
    return [
        Problem("phos_precision", {"Nnos": Nnos, "Nhos": Nhos, **rates, "pcwt": tagged}),
        Problem("phos_estimate", {"x2": round(without_tag), "x1": x1, **rates, "phi": tagged}),
    ]


def _parents_problem(draw: Designs, years: int) -> Problem:
    """Draw a table of parents, in which those from the hatchery have fewer offspring."""
    columns: dict[str, list[int]] = {"year": [], "hatchery": [], "offspring": []}
    for year in range(years):
        for hatchery, most_offspring in ((0, 12), (1, 8)):
            parents = draw.count(25, 60)
            columns["year"] += [year] * parents
            columns["hatchery"] += [hatchery] * parents
            columns["offspring"] += draw.counts(parents, 0, most_offspring)
    return Problem("rrs_parents", columns)


def _closed_form(**values: Any) -> Values:
    """Give each value the tolerance of a result that is not found by iterating."""
    return {name: (value, CLOSED_FORM) for name, value in values.items()}


def _rrs_power(Sw: Any, Sh: Any, n: Any, alpha: float, delta: float) -> dict[str, Values]:
    """Find the SE and the power with each function that can."""
    functions: dict[str, Callable[..., Any]] = {"rrs2.main": rrs2.main, "rrs2.rrs2": rrs2.rrs2}
    if len(n) == 1:
        functions |= {"rrs.main": rrs.main, "rrs.rrs": rrs.rrs}
    found = {}
    for name, function in functions.items():
        result = function(Sw, Sh, n, alpha, delta)
        found[name] = _closed_form(se=result.SE_delta, power=result.power)
    planned = study.power(Sw, Sh, n, math.exp(delta), alpha)
    found["study.power"] = _closed_form(se=planned.se, power=planned.power)
    return found


def _rrs_estimate(Sw: Any, Sh: Any, nw: Any, nh: Any) -> dict[str, Values]:
    """Estimate RRS with each function that can."""
    n = [wild + hatchery for wild, hatchery in zip(nw, nh, strict=True)]
    results = {
        "rrs2e.main": rrs2e.main(Sw, Sh, nw, nh),
        "rrs2e.rrs2e": rrs2e.rrs2e(Sw, Sh, nw, nh),
        "rrs2e.get_estimate": rrs2e.get_estimate(Sw, Sh, nw, nh),
        "rrs2.get_estimate": rrs2.get_estimate(Sw, Sh, n, nw),
    }
    found: dict[str, Values] = {}
    for name, result in results.items():
        # Only get.estimate calls its SE "se". That one is from before the last step, so less exact.
        se = (result.se, SE_TOLERANCE) if "se" in result else (result.SE_delta, DELTA_TOLERANCE)
        found[name] = {"delta": (result.delta, DELTA_TOLERANCE), "se": se}
    fit = study.estimate_rrs(Sw, Sh, nw, nh)
    low, high = fit.ci
    values = _closed_form(delta=fit.delta, se=fit.se, low=low, high=high, p_value=fit.p_value)
    if fit.constancy is not None:
        values |= _closed_form(deviance=fit.constancy.statistic)
    else:  # there is one year, which rrs.R can take too
        found["rrs.get_estimate"] = _closed_form(**rrs.get_estimate(Sw, Sh, n, nw))
    found["study.estimate_rrs"] = values
    return found


def _rrs_parents(year: Any, hatchery: Any, offspring: Any) -> dict[str, Values]:
    """Estimate RRS from a table of parents, allowing for the spread of family sizes."""
    origin = ["H" if is_hatchery else "W" for is_hatchery in hatchery]
    fit = study.estimate_rrs_from_parents({"year": year, "origin": origin, "n": offspring})
    values = _closed_form(
        delta=fit.delta, se=fit.family_se, ci=fit.family_ci, p_value=fit.family_p_value
    )
    return {"study.estimate_rrs_from_parents": values}


def _phos_precision(
    Nnos: int, Nhos: Any, theta: float, lambda_: Any, pcwt: Any
) -> dict[str, Values]:
    """Find the SEs of a survey with each function that can."""
    results = {"phos.mhatch.estimates2": phos.mhatch.estimates2(Nnos, Nhos, theta, lambda_, pcwt)}
    if len(Nhos) == 1:
        results["phos.estimates2"] = phos.estimates2(Nnos, Nhos, theta, lambda_)
    found = {
        name: _closed_form(se=res.SE2_phoshat, se_Nhos=res.SE2_Nhoshat, se_Nnos=res.SE2_Nnoshat)
        for name, res in results.items()
    }
    plan = study.phos_precision(Nnos, Nhos, theta, lambda_, pcwt)
    found["study.phos_precision"] = _closed_form(
        se=plan.se, se_Nhos=plan.se_Nhos_total, se_Nnos=plan.se_Nnos
    )
    return found


def _phos_estimate(x2: int, x1: Any, theta: float, lambda_: Any, phi: Any) -> dict[str, Values]:
    """Estimate the hatchery escapement with each function that can."""
    fit = study.estimate_phos(x1, x2, 5000, theta, lambda_, phi)  # Eu does not enter these
    return {
        "phos.get_nhoshat": {
            "total": (phos.get_nhoshat(x2, x1, theta, lambda_, phi), NHOSHAT_TOLERANCE)
        },
        "study.estimate_phos": _closed_form(
            total=fit.Nhos_total, each=fit.Nhos, se_each=fit.se_Nhos
        ),
    }


_SOLVERS: dict[str, Callable[..., dict[str, Values]]] = {
    "rrs_power": _rrs_power,
    "rrs_parents": _rrs_parents,
    "rrs_estimate": _rrs_estimate,
    "phos_precision": _phos_precision,
    "phos_estimate": _phos_estimate,
}


def check_mathematics(problem: Problem, reply: Reply) -> list[Check]:
    """Compare R's reply with each function of the port that answers ``problem``."""
    calls = (str(problem),)
    if "error" in reply:
        return [Check("mathematics", problem.name, calls, [f"R stops: {reply['error']}"])]
    try:
        with collecting():
            answers = _SOLVERS[problem.name](*problem.args.values())
    except Exception as error:  # a crash is a finding, not a failure of the harness
        return [Check("mathematics", problem.name, calls, [f"the port stops: {error!r}"])]
    checks = []
    for function, values in answers.items():
        check = Check("mathematics", function, calls)
        for name, (value, tolerance) in values.items():
            check.compare(name, value, reply["fields"][name], tolerance)
        checks.append(check)
    return checks
