"""Plan a carcass survey: the precision of pHOS, and the rate that meets a target."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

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
        """List the rows that the table of every survey starts with."""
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
        simulation = self.simulation
        if simulation is None:
            return [table(rows)]
        simulated = [
            ("Replicates", simulation.nsim, ""),
            ("Seed", simulation.seed, ""),
            ("SE of pHOS", simulation.se, simulation.se_mc_error),
            ("CV of pHOS", simulation.cv, simulation.cv_mc_error),
            ("Relative bias", simulation.relative_bias, simulation.relative_bias_mc_error),
            ("Share unestimable", simulation.unestimable, ""),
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

    @property
    def _expects_few_tags(self) -> bool:
        Nhos, lambda_, pcwt = np.atleast_1d(self.Nhos, self.lambda_, self.pcwt)
        return bool(_phos_model.few_tags(Nhos, self.theta, lambda_, pcwt).any())

    def sentence(self) -> str:
        if self.rate <= SMALLEST:
            return (
                f"The {RATES[self.solve_for]} does not limit this design: in large samples its "
                f"CV is {percent(self.target_cv)} or better at any rate."
            )
        where = "" if self.solve_for == "theta" else " at every hatchery"
        thousandths = round(self.rate * 1000, 8)  # so that noise in the last digits rounds down
        rounded_up = max(math.ceil(thousandths), 1) / 1000
        if self._expects_few_tags:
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


class _Design(NamedTuple):
    """The true spawners and the rates of a survey, after checking."""

    Nnos: float
    Nhos: Floats
    theta: float
    lambda_: Floats
    pcwt: Floats

    def as_fields(self) -> dict[str, Any]:
        """Give these inputs as the fields of a `Survey`."""
        return {name: echo(np.atleast_1d(value)) for name, value in self._asdict().items()}


def _checked_design(Nnos: Any, Nhos: Any, theta: Any, lambda_: Any, pcwt: Any) -> _Design:
    """Check the arguments that describe a planned survey, and gather them."""
    Nhos, lambda_, pcwt = _phos_model.checked_hatcheries("Nhos", ESCAPEMENT, Nhos, lambda_, pcwt)
    if not Nhos.any():
        raise InputError(
            "Nhos must be above 0 for some hatchery: a pHOS of 0 has no CV", argument="Nhos"
        )
    return _Design(ESCAPEMENT.one("Nnos", Nnos), Nhos, RATE.one("theta", theta), lambda_, pcwt)


def precision(
    Nnos: Any, Nhos: Floats, theta: Any, lambda_: Floats, pcwt: Floats
) -> dict[str, Floats]:
    """Work out the analytic fields of `PhosPrecision`, for one design or for one in each column."""
    se, se_Nhos_total, se_Nnos = _phos_model.standard_errors(Nnos, Nhos, theta, lambda_, pcwt)
    hatchery = Nhos.sum(axis=0)
    phos = hatchery / (hatchery + Nnos)
    return {
        "phos": phos,
        "se": se,
        "cv": se / phos,
        "se_Nhos_total": se_Nhos_total,
        "se_Nnos": se_Nnos,
    }


def _tag_notes(design: _Design) -> list[str]:
    """Give a note if too few tags or marks are expected for the formula to hold."""
    few = _phos_model.few_tags(design.Nhos, design.theta, design.lambda_, design.pcwt)
    if not few.any():
        return []
    advice = (
        "The real CV can be far from the formula's. Raise a rate, or check the CV by simulation, "
        "as in " + command("study.phos_precision", nsim=10000) + "."
    )
    if _phos_model.one_rate(design.lambda_):
        return [f"Fewer than {_phos_model.FEW_TAGS} marked fish are expected. " + advice]
    which = " and from ".join(f"hatchery {index + 1}" for index in np.flatnonzero(few))
    return [
        f"Fewer than {_phos_model.FEW_TAGS} tags are expected from {which}, and a survey may find "
        "none. " + advice
    ]


def _simulated_precision(estimates: Floats, phos: float) -> dict[str, Any]:
    """Sum up simulated estimates of the true ``phos``, as fields of `PhosSimulation`."""
    if estimates.size < 2:
        return {}
    se = float(estimates.std(ddof=1))
    root_count = math.sqrt(estimates.size)
    # The delta-method error of a standard deviation, which does not assume normal estimates.
    squares = (estimates - estimates.mean()) ** 2
    se_error = float(squares.std(ddof=1)) / (2 * se * root_count) if se else 0.0
    return {
        "se": se,
        "se_mc_error": se_error,
        "cv": se / phos,
        "cv_mc_error": se_error / phos,
        "relative_bias": float(estimates.mean()) / phos - 1,
        "relative_bias_mc_error": se / root_count / phos,
    }


def _simulate(design: _Design, phos: float, nsim: int, rng: Rng) -> PhosSimulation:
    """Draw ``nsim`` surveys as the script does, and estimate pHOS from each."""
    Nnos, Nhos, theta, lambda_, pcwt = np.atleast_1d(*design)
    # Only whole fish can be drawn, so refuse any other numbers.
    COUNT.many("for a simulation, Nnos", Nnos)
    COUNT.many("for a simulation, Nhos", Nhos)
    if Nhos.size > 1 and _phos_model.one_rate(lambda_):  # pooled, as in the script
        Nhos, lambda_, pcwt = Nhos.sum(keepdims=True), lambda_[:1], np.zeros(1)
    draws_each = 3 * Nhos.size + 1  # each hatchery's sampled, marked and tagged; natural sampled
    count, stream, seed = _inputs.simulation(nsim, rng, draws_each, np.append(Nhos, Nnos))
    marked, unmarked, x1 = survey.draw(stream, count, Nnos, Nhos, theta, lambda_, pcwt)
    x2 = marked - x1.sum(axis=0)
    hatchery = _phos_model.hatchery_total(x1, x2, design.theta, lambda_, pcwt)
    carcasses = marked + unmarked
    unestimable, empty = np.isnan(hatchery), carcasses == 0
    usable = ~unestimable & ~empty
    estimates = hatchery[usable] * theta / carcasses[usable]
    return PhosSimulation(
        nsim=count,
        seed=seed,
        unestimable=float(unestimable.mean()),
        empty=float(empty.mean()),
        **_simulated_precision(estimates, phos),
    )


def _simulation_notes(simulation: PhosSimulation) -> list[str]:
    """Give a note for each kind of replicate that the simulation had to leave out."""
    left_out = [
        (simulation.unestimable, "had marked fish that no tag could trace (unestimable)"),
        (simulation.empty, "found no carcass"),
    ]
    return [
        f"Of the replicates, {percent(share)} {fault} and are left out."
        for share, fault in left_out
        if share > 0
    ]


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
    design = _checked_design(Nnos, Nhos, theta, lambda_, pcwt)
    analytic: dict[str, Any] = {name: float(value) for name, value in precision(*design).items()}
    notes = _tag_notes(design)
    simulation = None
    if COUNT.one("nsim", nsim) > 0:
        simulation = _simulate(design, analytic["phos"], nsim, rng)
        notes += _simulation_notes(simulation)
    return PhosPrecision(
        **design.as_fields(), **analytic, simulation=simulation, notes=tuple(notes)
    )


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
    if solve_for == "lambda":
        solve_for = "lambda_"
    _inputs.choice("solve_for", solve_for, list(RATES))
    name = solve_for.rstrip("_")  # as messages spell it
    target = RATE.one("target_cv", target_cv)
    rates = {"theta": theta, "lambda_": lambda_, "pcwt": pcwt}
    notes: list[str] = []
    if rates[solve_for] is not None:
        _inputs.FRACTION.many(name, rates[solve_for])  # refuse a bad value, though it is unused
        notes.append("The " + option(solve_for) + " that was given is replaced by the solution.")
    rates[solve_for] = 1
    at_full_rate = _checked_design(Nnos, Nhos, **rates)

    def design_at(rate: float) -> _Design:
        """Set the rate that is solved for to ``rate``, at every hatchery."""
        scaled = getattr(at_full_rate, solve_for) * rate
        return at_full_rate._replace(**{solve_for: scaled})

    def cv_at(rate: float) -> float:
        return float(precision(*design_at(rate))["cv"])

    def fields_at(rate: float) -> dict[str, Any]:
        """Give the fields that `PhosDesign` and `RateOutOfReach` share."""
        design = design_at(rate)
        analytic = precision(*design)
        found = {key: float(analytic[key]) for key in ("phos", "se", "cv")}
        return {**design.as_fields(), **found, "target_cv": target, "solve_for": solve_for}

    best_cv = cv_at(1)
    if best_cv > target:
        error = UnreachableError(
            f"no {RATES[solve_for]} ({name}) gives a CV of {target:g}: the best reachable CV is "
            f"{best_cv:.4g}, at {name} = 1. Raise another rate too",
            best_cv,
        )
        error.result = RateOutOfReach(**fields_at(1))
        raise error
    if solve_for == "pcwt" and _phos_model.one_rate(at_full_rate.lambda_):
        rate = 0.0
        notes.append("All hatcheries mark at the same rate, so tags do not affect the CV.")
    elif cv_at(SMALLEST) <= target:
        rate = SMALLEST
    else:
        rate = threshold(lambda tried: cv_at(tried) <= target, fails=SMALLEST, holds=1)
    notes += _tag_notes(design_at(rate))
    return PhosDesign(**fields_at(rate), rate=float(rate), notes=tuple(notes))
