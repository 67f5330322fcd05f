"""The designs of the calibration: some chosen for their difficulty, and more drawn at random."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from port import examples, study
from port.support.families import one_row_per_parent
from r_reference.measure.trials import (
    Counts,
    Design,
    Parents,
    Resampled,
    SimulatedPlan,
    SimulatedSurvey,
)

# offspring:parents of wild and hatchery females in 2010, then 2011. McKenzie River Chinook of Sard
# et al. (2015), from the GitHub repository david-dayan/McKenzie_2022 (CC0).
MCKENZIE = (
    "0:41 1:2 2:1 5:2 9:1 10:2 16:1 17:1 18:1 20:1 27:1 30:2 54:1",
    "0:123 1:11 2:4 3:2 4:2 5:5 6:5 7:4 8:2 9:1 10:1 11:4 12:3 14:3 15:1 16:2 17:3 18:1 19:2 "
    "20:3 21:2 23:2 24:1 25:2 26:2 27:2 28:2 29:1 31:1 33:1 34:1 35:2 38:1 40:1 42:1 44:1 50:1 "
    "52:1 56:1 85:1",
    "0:83 1:1 2:5 3:5 4:3 5:4 6:4 7:3 8:3 10:1 11:3 12:2 13:2 14:1 15:3 16:4 17:1 19:1 20:1 21:1 "
    "23:2 25:1 26:1 27:1 28:2 34:2 36:1 37:1 41:1 44:1 45:1",
    "0:100 1:11 2:5 3:6 4:7 5:3 6:4 7:4 8:3 10:2 11:3 13:5 14:2 16:1 17:1 19:2 20:3 21:2 23:2 "
    "24:1 26:1 27:1 28:1 29:1 30:1 33:1 35:1 38:1 40:1 41:2 42:1",
)


def mckenzie_females() -> dict[str, list[Any]]:
    """Give the McKenzie River females with one row per parent."""
    return one_row_per_parent((2010, 2011), MCKENZIE)


def _resampled() -> Iterator[Design]:
    """Yield a design for each year of each set of real parents."""
    tables = {}
    groups: list[Any] = list(product(("hogan", "stockdale"), ("F", "M")))
    for stream, sex in groups:
        tables[f"{stream} {sex}"] = examples.pink_salmon_parents(stream, sex)
    tables["McKenzie F"] = mckenzie_females()
    for name, table in tables.items():
        years, origins, offspring = map(np.array, table.values())
        for year in np.unique(years):
            wild = offspring[(years == year) & (origins == "wild")]
            hatchery = offspring[(years == year) & (origins == "hatchery")]
            yield Resampled(f"{name} {year}", wild, hatchery)


def _chosen_estimates() -> Iterator[Design]:
    """Yield RRS studies with small or lopsided samples, very unequal families or unlike years."""
    for rrs in (1, 0.5):
        for Sw, Sh, n in (
            ([200], [200], [800]),
            ([131, 105], [280, 271], [64, 227]),
            ([200], [200], [20]),
            ([400], [20], [50]),
        ):
            yield Counts(Sw, Sh, n, rrs)
        for Sw, Sh, squared_cv in (
            ([105], [271], 0),
            ([105], [271], 3),
            ([105], [271], 10),
            ([30], [30], 3),
            ([400], [20], 1),
            ([131, 393, 60], [280, 94, 200], 3),
        ):
            yield Parents(Sw, Sh, mean=[1.0] * len(Sw), rrs=rrs, squared_cv=squared_cv)
    yield Counts([200] * 10, [60] * 10, n=[15] * 10, rrs=1)
    yield Parents([30] * 10, [20] * 10, mean=[1.0] * 10, rrs=1, squared_cv=10)
    yield Parents([15], [200], mean=[5.0], rrs=1, squared_cv=10)
    yield from _resampled()
    for years, year_sd in product((2, 3, 6), (0.1, 0.2, 0.3)):
        yield Parents(
            [180] * years, [140] * years, mean=[1.5] * years, rrs=1, squared_cv=1, year_sd=year_sd
        )
    yield Counts(
        [300, 300, 300, 400], [200, 200, 200, 15], n=[800, 880, 760, 6], rrs=0.5, year_sd=0.2
    )
    for Sw, Sh, cv in (([400], [40], 2.0), ([200], [200], 2.0), ([300], [60], 2.5)):
        yield Parents(Sw, Sh, mean=[2.0], rrs=0.8, squared_cv=cv**2, lognormal=True)


def _chosen_plans() -> Iterator[Design]:
    """Yield plans at the sample size that the package advises, and some at a size that is set."""
    for spawners, rrs, squared_cv in ((200, 0.7, 1), (200, 0.5, 3), (1000, 0.8, 1), (200, 0.8, 0)):
        n = [study.sample_size(spawners, spawners, rrs, family_cv=math.sqrt(squared_cv)).n]
        yield SimulatedPlan([spawners], [spawners], n, rrs, squared_cv)
    yield SimulatedPlan([200], [200], n=[2056], rrs=0.8, squared_cv=3)
    yield SimulatedPlan([400], [20], n=[58], rrs=3, squared_cv=0)
    yield SimulatedPlan([200], [200], n=[390], rrs=0.7, squared_cv=1, one_sided=True)
    yield SimulatedPlan([200], [200], n=[505], rrs=0.8, squared_cv=0, one_sided=True)


def _chosen_surveys() -> Iterator[Design]:
    """Yield surveys with few marks or tags, a pHOS near 0 or 1, or nearly every fish sampled."""
    # The arguments are Nnos, Nhos, theta, lambda_ and pcwt.
    yield SimulatedSurvey(200, [100, 100], 0.25, [0.75, 0.25], [0.5, 0.9])
    yield SimulatedSurvey(200, [20, 20], 0.25, [0.75, 0.25], [0.5, 0.9])
    yield SimulatedSurvey(20, [180], 0.25, [0.5], [0.5])
    yield SimulatedSurvey(12, [388], 0.25, [0.25], [0.5])
    yield SimulatedSurvey(0, [200, 200], 0.25, [0.75, 0.25], [0.5, 0.9])
    for Nhos in (2, 3, 8, 16):  # up to one marked fish is expected
        yield SimulatedSurvey(600, [Nhos], 0.25, [0.25], [0.5])
    yield SimulatedSurvey(500, [100, 400], 0.2, [1, 0.25], [0.5, 0.05])
    yield SimulatedSurvey(500, [100, 400], 0.2, [1, 0.25], [0.5, 0.02])
    yield SimulatedSurvey(500, [400, 0], 0.2, [1, 0.25], [0.5, 0.02])
    yield SimulatedSurvey(200, [60, 10], 0.95, [1, 0.9], [0.9, 0.5])
    yield SimulatedSurvey(2000, [1000, 1000], 0.95, [0.99, 0.9], [0.5, 0.1])


def chosen() -> Iterator[Design]:
    """Yield the designs that were chosen for their difficulty."""
    yield from _chosen_estimates()
    yield from _chosen_plans()
    yield from _chosen_surveys()


def _log_uniform(rng: np.random.Generator, low: float, high: float, size: int) -> list[float]:
    """Draw numbers that are spread evenly on a log scale."""
    logs = rng.uniform(math.log(low), math.log(high), size)
    return np.exp(logs).round(3).tolist()


def _fish(rng: np.random.Generator, low: float, high: float, size: int) -> list[int]:
    """Draw a typical number of fish, and then ``size`` counts within a factor of 2 of it."""
    (typical,) = _log_uniform(rng, low, high, 1)
    return [round(typical * factor) for factor in _log_uniform(rng, 0.5, 2, size)]


def _detectable_rrs(Sw: list[int], Sh: list[int], n: list[int], squared_cv: float) -> float:
    """Find the RRS below 1 that a design can just detect, or take 0.3 if it can detect none."""
    try:
        below = study.detectable_rrs(Sw, Sh, n, family_cv=math.sqrt(squared_cv)).below
    except study.UnreachableError:
        below = None
    return round(below, 3) if below else 0.3


def _drawn_rrs_studies(rng: np.random.Generator) -> Iterator[Design]:
    """Draw one set of spawners, and yield each kind of RRS study of them."""
    years = int(rng.choice([1, 2, 3, 4, 6, 10]))
    Sw = _fish(rng, 25, 600, years)
    Sh = _fish(rng, 25, 600, years)
    rrs = float(rng.choice([1, 1, 0.4, 0.8, 1.5]))
    squared_cv = float(rng.choice([0, 0.5, 1, 3, 10]))
    yield Counts(Sw, Sh, n=_fish(rng, 15, 800, years), rrs=rrs)
    yield Parents(Sw, Sh, mean=_log_uniform(rng, 0.3, 5, years), rrs=rrs, squared_cv=squared_cv)
    if years > 1:
        year_sd = float(rng.choice([0.1, 0.2, 0.3]))
        yield Counts(Sw, Sh, _fish(rng, 15, 800, years), rrs, year_sd)
        yield Parents(Sw, Sh, _log_uniform(rng, 0.3, 5, years), rrs, squared_cv, year_sd)
    n = _fish(rng, 60, 1500, years)
    yield SimulatedPlan(Sw, Sh, n, _detectable_rrs(Sw, Sh, n, squared_cv), squared_cv)


def _drawn_survey(rng: np.random.Generator) -> Design:
    """Draw a survey of one to five hatcheries."""
    hatcheries = int(rng.choice([1, 2, 2, 3, 5]))
    theta = float(rng.choice([0.05, 0.1, 0.25, 0.5, 0.95]))
    (Nnos,) = _fish(rng, 100, 3000, 1)
    Nhos = _fish(rng, 50, 2000, hatcheries)
    lambda_ = _log_uniform(rng, 0.2, 1, hatcheries)
    pcwt = _log_uniform(rng, 0.02, 1, hatcheries)
    return SimulatedSurvey(Nnos, Nhos, theta, lambda_, pcwt)


def drawn(seed: int, count: int) -> Iterator[Design]:
    """Draw ``count`` sets of spawners and as many surveys, and yield the designs made of them."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        yield from _drawn_rrs_studies(rng)
        yield _drawn_survey(rng)


def _drawn_lightly_marked(rng: np.random.Generator) -> Design:
    """Draw a survey in which one hatchery marks few fish, and is expected to yield 1 to 5 tags.

    One or two other hatcheries mark most of theirs.
    """
    others = int(rng.choice([1, 1, 2]))
    theta = float(rng.choice([0.1, 0.2, 0.25, 0.5]))
    (Nnos,) = _fish(rng, 200, 2000, 1)
    lambda_ = _log_uniform(rng, 0.7, 1, others) + _log_uniform(rng, 0.03, 0.3, 1)
    pcwt = _log_uniform(rng, 0.2, 1, others) + _log_uniform(rng, 0.5, 1, 1)
    (tags,) = _log_uniform(rng, 1, 5, 1)
    Nhos = [*_fish(rng, 50, 500, others), round(tags / (theta * lambda_[-1] * pcwt[-1]))]
    return SimulatedSurvey(Nnos, Nhos, theta, lambda_, pcwt)


def lightly_marked(seed: int, count: int) -> Iterator[Design]:
    """Yield surveys in which a hatchery that marks few of its fish often yields no tag.

    Three are chosen, and ``count`` are drawn from a random stream that `drawn` does not share.
    """
    # The arguments are Nnos, Nhos, theta, lambda_ and pcwt.
    yield SimulatedSurvey(700, [100, 200], 0.25, [0.95, 0.05], [0.5, 1])
    yield SimulatedSurvey(300, [100, 125], 0.2, [1, 0.1], [0.25, 1])
    yield SimulatedSurvey(300, [40, 45], 0.2, [0.75, 0.25], [0.5, 0.9])
    (stream,) = np.random.SeedSequence(seed).spawn(1)
    rng = np.random.default_rng(stream)
    for _ in range(count):
        yield _drawn_lightly_marked(rng)
