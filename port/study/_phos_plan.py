"""Plan a carcass survey: the precision of pHOS, and the rate that meets a target."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from port.errors import InputError, UnreachableError
from port.phos import survey
from port.rlang.random import Rng
from port.rlang.vectors import Floats
from port.study import _inputs, _meanings, _phos_model
from port.study._inputs import COUNT, ESCAPEMENT, RATE, SMALLEST, echo, takes_table
from port.study._result import Numbers, Record, Result
from port.study._roots import threshold
from port.support.messages import command, option
from port.support.text import Table, percent, show, table

Rate = Literal["theta", "lambda_", "lambda", "pcwt"]
RATES = {"theta": "sampling rate", "lambda_": "marking rate", "pcwt": "tagging rate"}


@dataclass(frozen=True, repr=False, kw_only=True)
class PhosSimulation(Record):
    """Simulated ``se``, ``cv`` and ``relative_bias`` of pHOS, each with its Monte Carlo error.

    They leave out the ``unestimable`` share of replicates and the ``empty`` share that found no
    carcass, and are None if fewer than two remain.
    """

    nsim: int
    seed: int | None
    unestimable: float
    empty: float
    se: float | None = None
    se_mc_error: float | None = None
    cv: float | None = None
    cv_mc_error: float | None = None
    relative_bias: float | None = None
    relative_bias_mc_error: float | None = None


@dataclass(frozen=True, repr=False, kw_only=True)
class Survey(Result):
    """A survey design, its true ``phos``, and the ``se`` and ``cv`` of the estimate."""

    meanings = _meanings.SURVEY

    Nnos: float
    Nhos: Numbers
    theta: float
    lambda_: Numbers
    pcwt: Numbers
    phos: float
    se: float
    cv: float

    def _rows(self) -> list[tuple[str, Any]]:
        return [
            ("Natural-origin spawners (Nnos)", self.Nnos),
            ("Hatchery-origin spawners (Nhos)", self.Nhos),
            ("Sampling rate (theta)", self.theta),
            ("Marking rate (lambda)", self.lambda_),
            ("Tagging rate (pcwt)", self.pcwt),
            ("True pHOS", self.phos),
            ("SE of pHOS", self.se),
            ("CV of pHOS", self.cv),
        ]

    def tables(self) -> list[Table]:
        return [table(self._rows())]


@dataclass(frozen=True, repr=False, kw_only=True)
class PhosPrecision(Survey):
    """The result of `phos_precision`, with the SEs of both escapements and any ``simulation``."""

    se_Nhos_total: float
    se_Nnos: float
    simulation: PhosSimulation | None = field(metadata={"part": True})

    def tables(self) -> list[Table]:
        rows = [
            *self._rows(),
            ("SE of total Nhos", self.se_Nhos_total),
            ("SE of Nnos", self.se_Nnos),
        ]
        if not (sim := self.simulation):
            return [table(rows)]
        simulated = [
            ("Replicates", sim.nsim, ""),
            ("Seed", sim.seed, ""),
            ("SE of pHOS", sim.se, sim.se_mc_error),
            ("CV of pHOS", sim.cv, sim.cv_mc_error),
            ("Relative bias", sim.relative_bias, sim.relative_bias_mc_error),
            ("Share unestimable", sim.unestimable, ""),
        ]
        return [table(rows), table(simulated, ["Simulation", "Value", "Monte Carlo error"])]

    def sentence(self) -> str:
        return (
            f"This survey estimates a pHOS of {show(self.phos, 3)} with a standard error of "
            f"{show(self.se, 3)}, which is a CV of {percent(self.cv)}."
        )


@dataclass(frozen=True, repr=False, kw_only=True)
class PhosDesign(Survey):
    """The result of `phos_design`: the ``rate`` found, and the design that uses it."""

    target_cv: float
    solve_for: str
    rate: float

    def sentence(self) -> str:
        if self.rate <= SMALLEST:
            return (
                f"The {RATES[self.solve_for]} does not limit this design: in large samples its "
                f"CV is {percent(self.target_cv)} or better at any rate."
            )
        where = "" if self.solve_for == "theta" else " at every hatchery"
        rounded_up = max(math.ceil(round(self.rate * 1000, 8)), 1) / 1000
        few = _tag_notes({name: np.atleast_1d(getattr(self, name)) for name in ("Nhos", *RATES)})
        if few:
            return (
                f"By the formula, a {RATES[self.solve_for]} of {percent(rounded_up)}{where} "
                f"gives a CV of {percent(self.target_cv)}, but too few fish would be found to "
                f"rely on it."
            )
        return (
            f"A {RATES[self.solve_for]} of {percent(rounded_up)}{where} is enough to estimate pHOS "
            f"with a CV of {percent(self.target_cv)} or better."
        )


@dataclass(frozen=True, repr=False, kw_only=True)
class RateOutOfReach(Survey):
    """The ``result`` of an `UnreachableError`: the design with the rate ``solve_for`` at 1."""

    target_cv: float
    solve_for: str

    def sentence(self) -> str:
        return (
            f"You cannot reach a CV of {percent(self.target_cv)} by the {RATES[self.solve_for]} "
            f"alone: even at 100% the CV is {percent(self.cv)}. Raise another rate too."
        )


def _checked(Nnos: Any, Nhos: Any, theta: Any, lambda_: Any, pcwt: Any) -> dict[str, Any]:
    Nhos, lambda_, pcwt = _phos_model.hatcheries("Nhos", ESCAPEMENT, Nhos, lambda_, pcwt)
    if not Nhos.any():
        raise InputError(
            "Nhos must be above 0 for some hatchery: a pHOS of 0 has no CV", argument="Nhos"
        )
    Nnos, theta = ESCAPEMENT.one("Nnos", Nnos), RATE.one("theta", theta)
    return {"Nnos": Nnos, "Nhos": Nhos, "theta": theta, "lambda_": lambda_, "pcwt": pcwt}


def precision(**design: Any) -> dict[str, Floats]:
    """The analytic fields of `PhosPrecision`, for one design or for a column of each."""
    se, se_Nhos_total, se_Nnos = _phos_model.standard_errors(**design)
    H = design["Nhos"].sum(axis=0)
    phos = H / (H + design["Nnos"])
    return {
        "phos": phos,
        "se": se,
        "cv": se / phos,
        "se_Nhos_total": se_Nhos_total,
        "se_Nnos": se_Nnos,
    }


def _tag_notes(design: dict[str, Any]) -> list[str]:
    """A warning for each hatchery that expects too few tags."""
    few = _phos_model.few_tags(*(design[name] for name in ("Nhos", *RATES)))
    advice = (
        "The real CV can be far from the formula's. Raise a rate, or check the CV by simulation, "
        "as in " + command("study.phos_precision", nsim=10000) + "."
    )
    if not few.any():
        return []
    if _phos_model.one_rate(design["lambda_"]):
        return [f"Fewer than {_phos_model.FEW_TAGS} marked fish are expected. " + advice]
    which = " and from ".join(f"hatchery {index + 1}" for index in np.flatnonzero(few))
    return [
        f"Fewer than {_phos_model.FEW_TAGS} tags are expected from {which}, and a survey may find "
        "none. " + advice
    ]


def _echo(design: dict[str, Any]) -> dict[str, Any]:
    return {name: echo(np.atleast_1d(value)) for name, value in design.items()}


def _simulate(design: dict[str, Any], phos: float, nsim: int, rng: Rng) -> PhosSimulation:
    Nnos, Nhos, theta, lambda_, pcwt = map(np.atleast_1d, design.values())
    COUNT.many("for a simulation, Nnos", Nnos)
    COUNT.many("for a simulation, Nhos", Nhos)
    if Nhos.size > 1 and _phos_model.one_rate(lambda_):  # pooled, as in the script
        Nhos, lambda_, pcwt = Nhos.sum(keepdims=True), lambda_[:1], np.zeros(1)
    count, stream, seed = _inputs.simulation(nsim, rng, 3 * Nhos.size + 1, np.append(Nhos, Nnos))
    marked, unmarked, x1 = survey.draw(stream, count, Nnos, Nhos, theta, lambda_, pcwt)
    H = _phos_model.hatchery_total(x1, marked - x1.sum(axis=0), theta.item(), lambda_, pcwt)
    carcasses = marked + unmarked
    usable = ~np.isnan(H) & (carcasses > 0)
    estimates = H[usable] * theta / carcasses[usable]
    values: dict[str, Any] = {}
    if estimates.size > 1:
        se = float(estimates.std(ddof=1))
        # The delta-method error of a standard deviation, which does not assume normal estimates.
        squares = (estimates - estimates.mean()) ** 2
        error = float(squares.std(ddof=1)) / (2 * se * math.sqrt(estimates.size)) if se else 0.0
        values = {
            "se": se,
            "se_mc_error": error,
            "cv": se / phos,
            "cv_mc_error": error / phos,
            "relative_bias": float(estimates.mean()) / phos - 1,
            "relative_bias_mc_error": se / math.sqrt(estimates.size) / phos,
        }
    unestimable, empty = float(np.isnan(H).mean()), float((carcasses == 0).mean())
    return PhosSimulation(nsim=count, seed=seed, unestimable=unestimable, empty=empty, **values)


@takes_table
def phos_precision(
    Nnos: float,
    Nhos: ArrayLike,
    theta: float,
    lambda_: ArrayLike,
    pcwt: ArrayLike | None = None,
    *,
    nsim: int = 0,
    rng: Rng = None,
) -> PhosPrecision:
    """How precisely a carcass survey will estimate pHOS.

    Parameters
    ----------
    Nnos : float
        Natural-origin spawners.
    Nhos : float or array_like
        Spawners from each hatchery.
    theta : float
        Fraction of spawners sampled.
    lambda_ : float or array_like
        Fraction of each hatchery's fish that is visibly marked.
    pcwt : float or array_like, optional
        Fraction of each hatchery's marked fish that is tagged. Needed only if ``lambda_`` differ.
    nsim : int
        Replicates to simulate; none by default.
    rng : int or numpy.random.Generator, optional
        As in `estimate_rrs`.

    Returns
    -------
    PhosPrecision

    References
    ----------
    Hinrichsen and Sharma (2012), "HATCHMARK2", equations 13, 19 and 26.

    Examples
    --------
    >>> round(phos_precision(200, [100, 100], 0.25, [0.75, 0.25], [0.5, 0.9]).cv, 4)
    0.2067
    """
    design = _checked(Nnos, Nhos, theta, lambda_, pcwt)
    values: dict[str, Any] = {name: float(x) for name, x in precision(**design).items()}
    simulation, notes = None, _tag_notes(design)
    if COUNT.one("nsim", nsim):
        simulation = _simulate(design, values["phos"], nsim, rng)
        for share, fault in (
            (simulation.unestimable, "had marked fish that no tag could trace (unestimable)"),
            (simulation.empty, "found no carcass"),
        ):
            if share:
                notes.append(f"Of the replicates, {percent(share)} {fault} and are left out.")
    return PhosPrecision(**_echo(design), **values, simulation=simulation, notes=tuple(notes))


@takes_table
def phos_design(
    Nnos: float,
    Nhos: ArrayLike,
    theta: float | None = None,
    lambda_: ArrayLike | None = None,
    pcwt: ArrayLike | None = None,
    target_cv: float | None = None,
    solve_for: Rate = "theta",
) -> PhosDesign:
    """The smallest sampling, marking or tagging rate at which pHOS has ``target_cv``.

    Parameters
    ----------
    Nnos, Nhos, theta, lambda_, pcwt
        As in `phos_precision`. The one being solved for may be left out.
    target_cv : float
        Required. 0.15 is a CV of 15%.
    solve_for : {"theta", "lambda_", "pcwt"}
        A marking or tagging rate is solved as one rate for all hatcheries.

    Returns
    -------
    PhosDesign

    Raises
    ------
    UnreachableError
        If a rate of 1 is not enough. Its ``best`` is the CV there.

    References
    ----------
    Hinrichsen and Sharma (2012), "HATCHMARK2", equations 19 and 20.

    Examples
    --------
    >>> plan = phos_design(200, [100, 100], lambda_=[0.75, 0.25], pcwt=[0.5, 0.9], target_cv=0.15)
    >>> round(plan.rate, 3)
    0.452
    """
    solve_for = "lambda_" if solve_for == "lambda" else solve_for
    name = _inputs.choice("solve_for", solve_for, list(RATES)).rstrip("_")
    target = RATE.one("target_cv", target_cv)
    rates = {"theta": theta, "lambda_": lambda_, "pcwt": pcwt}
    notes: list[str] = []
    if rates[solve_for] is not None:
        _inputs.FRACTION.many(name, rates[solve_for])
        notes.append("The " + option(solve_for) + " that was given is replaced by the solution.")
    design = _checked(Nnos, Nhos, **{**rates, solve_for: 1})

    def at(rate: float) -> dict[str, Any]:
        return {**design, solve_for: design[solve_for] * rate}

    def cv(rate: float) -> float:
        return float(precision(**at(rate))["cv"])

    def survey_at(rate: float) -> dict[str, Any]:
        values = precision(**at(rate))
        found = {name: float(values[name]) for name in ("phos", "se", "cv")}
        return {**_echo(at(rate)), **found, "target_cv": target, "solve_for": solve_for}

    if (best := cv(1)) > target:
        error = UnreachableError(
            f"no {RATES[solve_for]} ({name}) gives a CV of {target:g}: the best reachable CV is "
            f"{best:.4g}, at {name} = 1. Raise another rate too",
            best,
        )
        error.result = RateOutOfReach(**survey_at(1))
        raise error
    if solve_for == "pcwt" and _phos_model.one_rate(design["lambda_"]):
        rate = 0.0
        notes.append("All hatcheries mark at the same rate, so tags do not affect the CV.")
    elif cv(SMALLEST) <= target:
        rate = SMALLEST
    else:
        rate = threshold(lambda x: cv(x) <= target, SMALLEST, 1)
    notes += _tag_notes(at(rate))
    return PhosDesign(**survey_at(rate), rate=float(rate), notes=tuple(notes))
