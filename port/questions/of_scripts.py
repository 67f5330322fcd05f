"""The four R programs as questions."""

import inspect
import math
from collections.abc import Mapping
from typing import Any

from port import phos, rrs, rrs2, rrs2e
from port.files.shapes import HATCHERIES, PARENTS, PLANNED_YEARS, YEARS
from port.questions import arguments, of_study
from port.questions.arguments import per
from port.questions.declaration import PROGRAMS, Argument, Question
from port.rlang.named_list import NamedList
from port.rlang.random import Rng
from port.support.messages import command
from port.support.text import percent, show

_IN_R = inspect.signature(phos.mhatch.estimates2).parameters
# What the fields of a result mean, after the reports' appendices. Arguments have their own labels.
_RRS_FIELDS = {
    "delta": "Natural log of RRS",
    "SE.delta": "Standard error of the estimate of delta",
    "CV.delta": "That standard error over delta",
    "BIAS.delta": "Simulated bias over delta",
    "power": "Chance of rejecting RRS = 1",
}
_ESTIMATES = {
    "Nnoshat": "natural-origin escapement",
    "Nhoshat": "hatchery escapement",
    "phoshat": "pHOS",
}
_AS_IN_R = "It gives what the script gives, faults included"
_LARGEST_DELTA = 700  # exp overflows a little above this


def _phos_fields() -> dict[str, str]:
    """Say what each field of the pHOS script's results means, such as ``SE2.phoshat``."""
    meanings = {"phos": "True pHOS", "BIAS.phoshat": "Simulated bias over true pHOS"}
    for measure, meaning in (("SE", "standard error"), ("CV", "coefficient of variation")):
        for suffix, how in (("", "Simulated"), ("2", "Theoretical")):
            for field, what in _ESTIMATES.items():
                meanings[f"{measure}{suffix}.{field}"] = f"{how} {meaning} of estimated {what}"
    return meanings


def _phos(
    Nnos: Any = _IN_R["Nnos"].default,
    Nhos: Any = _IN_R["Nhos"].default,
    theta: Any = _IN_R["theta"].default,
    lambda_: Any = _IN_R["lambda_"].default,
    pcwt: Any = _IN_R["pcwt"].default,
    MONTE: bool = False,
    Nsims: int | None = None,
    rng: Rng = None,
) -> NamedList:
    """Simulate if MONTE or Nsims is given, and else use the formulas. The script has no main."""
    design = {"Nnos": Nnos, "Nhos": Nhos, "theta": theta, "lambda_": lambda_, "pcwt": pcwt}
    if Nsims is not None:
        return phos.mhatch.estimates1(Nsims, **design, rng=rng)
    if MONTE:
        return phos.mhatch.estimates1(**design, rng=rng)
    return phos.mhatch.estimates2(**design)


def _phos_function(values: Mapping[str, Any]) -> str:
    """Name the R function that `_phos` calls for these values."""
    if values.get("MONTE") or "Nsims" in values:
        return "phos.mhatch.estimates1"
    return "phos.mhatch.estimates2"


def _has_one_rrs(result: NamedList) -> bool:
    """Whether delta is a single number, and one whose exp can be shown."""
    return isinstance(result.delta, float) and abs(result.delta) < _LARGEST_DELTA


def _power_sentence(result: NamedList) -> str:
    """Put the result of rrs.main or rrs2.main in a sentence, if it has one RRS and a power."""
    if not _has_one_rrs(result) or math.isnan(result.power):
        return ""
    ratio = show(math.exp(result.delta), digits=3)
    return (
        f"If the true RRS is {ratio}, the chance of rejecting RRS = 1 is {percent(result.power)}."
    )


def _estimate_sentence(result: NamedList) -> str:
    """Put the result of rrs2e.main in a sentence, if it has an estimate with an SE."""
    if not _has_one_rrs(result) or math.isnan(result.SE_delta):
        return ""
    ratio = show(math.exp(result.delta), digits=3)
    return (
        f"The estimated RRS, exp(delta), is {ratio}. "
        + command("study.estimate_rrs")
        + " adds its interval."
    )


def _phos_sentence(result: NamedList) -> str:
    """Put a result of the pHOS script in a sentence: its simulated CV, or else that of theory."""
    cv = result.get("CV.phoshat", result.get("CV2.phoshat"))
    if not math.isfinite(cv):
        return ""
    true_phos = show(result.phos, digits=3)
    return f"This survey estimates a pHOS of {true_phos} with a CV of {percent(cv)}."


RRS = Question(
    name="rrs",
    function=rrs.main,
    summary="R's rrs.main: power of a one-year study.",
    title="RRS",
    topic=PROGRAMS,
    meanings=_RRS_FIELDS,
    guide=f"{_AS_IN_R}, and assumes equal families.",
    arguments=(
        arguments.SW,
        arguments.SH,
        arguments.N,
        arguments.ALPHA,
        *per("result", arguments.DELTA),
        arguments.MONTE,
        *arguments.R_REPLICATES,
    ),
    example={"MONTE": "true", "seed": "1"},
    varied={"n": "400,800"},
    r_function=lambda values: "rrs.main",
    sentence=_power_sentence,
)
RRS2 = Question(
    name="rrs2",
    function=rrs2.main,
    summary="R's rrs2.main: power of a study over several years.",
    title="RRS2",
    topic=PROGRAMS,
    table=of_study.DESIGN_FILE,
    meanings=_RRS_FIELDS,
    guide=f"{_AS_IN_R}, and assumes equal families.",
    arguments=(
        *per("year", arguments.SW, arguments.SH, arguments.N),
        arguments.ALPHA,
        arguments.DELTA,
        arguments.MONTE,
        *arguments.R_REPLICATES,
    ),
    example={"Sw": "200,200", "Sh": "200,200", "n": "800,200"},
    varied={"alpha": "0.05,0.1"},
    shapes=(PLANNED_YEARS,),
    r_function=lambda values: "rrs2.main",
    sentence=_power_sentence,
)
RRS2E = Question(
    name="rrs2e",
    function=rrs2e.main,
    summary="R's rrs2e.main: estimate log(RRS).",
    title="RRS2E",
    topic=PROGRAMS,
    table="One row per brood year (year, Sw, Sh, nw, nh), or one row per parent.",
    meanings=_RRS_FIELDS,
    guide=f"{_AS_IN_R}, and assumes equal families.",
    arguments=(
        *per("year", arguments.SW, arguments.SH, arguments.NW, arguments.NH),
        Argument(
            "BOOT", "flag", "Bootstrap", "Bootstrap instead of using the formulas.", simulates=True
        ),
        *arguments.R_REPLICATES,
    ),
    example={**of_study.COUNTS, "BOOT": "true", "seed": "1"},
    varied={"NSIM": "1000,10000"},
    shapes=(YEARS, PARENTS),
    r_function=lambda values: "rrs2e.main",
    sentence=_estimate_sentence,
    **of_study.PINK_SALMON,
)
PHOS = Question(
    name="phos",
    function=_phos,
    summary="R's phos.mhatch.estimates1 and 2: precision of pHOS.",
    title="HATCHMARK2",
    topic=PROGRAMS,
    table=of_study.SURVEY_FILE,
    meanings=_phos_fields(),
    guide=f"{_AS_IN_R}. MONTE alone simulates R's 10000 replicates.",
    arguments=(
        *arguments.SURVEY,
        arguments.MONTE,
        Argument(
            "Nsims", "amount", "Replicates", "How many replicates to simulate.", simulates=True
        ),
        arguments.SEED,
    ),
    example={**of_study.SURVEY, "MONTE": "true", "Nsims": "10000", "seed": "1"},
    varied={"theta": "0.25,0.5"},
    shapes=(HATCHERIES,),
    r_function=_phos_function,
    sentence=_phos_sentence,
)

QUESTIONS = (RRS, RRS2, RRS2E, PHOS)
