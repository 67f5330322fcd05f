"""Measure how often the 95% intervals of `port.study` hold the truth.

``python -m r_reference.intervals`` prints the table in docs/methods.md. The data are drawn here
from the models' definitions, with none of the package's own simulation code.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import click
import numpy as np

from port import study
from port.support.progress import progress

Trial = Callable[[np.random.Generator], list[bool]]


def _holds(ci: tuple[float, float] | None, truth: float) -> bool:
    return ci is not None and ci[0] <= truth <= ci[1]


def _counts(
    Sw: list[int], Sh: list[int], n: list[int], rrs: float, rng: np.random.Generator
) -> list[bool]:
    nh = rng.binomial(n, np.multiply(Sh, rrs) / (np.multiply(Sh, rrs) + Sw))
    fit = study.estimate_rrs(Sw, Sh, n - nh, nh, nsim=1000, rng=rng)
    return [_holds(fit.ci, rrs), _holds(fit.bootstrap.ci if fit.bootstrap else None, rrs)]


def _families(
    Sw: int, Sh: int, rrs: float, dispersion: float, rng: np.random.Generator
) -> list[bool]:
    mean = np.repeat([1.0, rrs], [Sw, Sh])
    if dispersion > 1:  # a gamma mixture of Poissons is negative binomial
        mean = rng.gamma(mean / (dispersion - 1), dispersion - 1)
    fit = study.estimate_rrs_from_parents(
        {"origin": ["W"] * Sw + ["H"] * Sh, "n": rng.poisson(mean)}
    )
    return [_holds(fit.ci, rrs), _holds(fit.family_ci, rrs)]


def _survey(
    Nnos: int, Nhos: list[int], theta: float, marked: Any, tagged: Any, rng: np.random.Generator
) -> list[bool]:
    sampled = rng.binomial(Nhos, theta)
    seen = rng.binomial(sampled, marked)
    x1 = rng.binomial(seen, tagged)
    Eu = int((sampled - seen).sum() + rng.binomial(Nnos, theta))
    fit = study.estimate_phos(x1, int((seen - x1).sum()), Eu, theta, marked, tagged)
    return [_holds(fit.ci, sum(Nhos) / (sum(Nhos) + Nnos))]


def _designs() -> Iterator[tuple[str, list[str], Trial]]:
    for Sw, Sh, n, rrs in (
        ([200], [200], [800], 0.8),
        ([131, 105], [280, 271], [64, 227], 0.3),
        ([200], [200], [20], 0.8),
        ([400], [90], [50], 0.17),
    ):
        yield (
            f"Sw {Sw}, Sh {Sh}, n {n}, RRS {rrs}",
            ["profile", "bootstrap"],
            partial(_counts, Sw, Sh, n, rrs),
        )
    for wild, hatchery, dispersion in ((105, 271, 1), (105, 271, 3), (105, 271, 10), (30, 30, 3)):
        name = f"{wild} wild and {hatchery} hatchery parents, RRS 0.5, dispersion {dispersion}"
        yield name, ["profile", "family size"], partial(_families, wild, hatchery, 0.5, dispersion)
    for survey in (
        (200, [100, 100], 0.25, [0.75, 0.25], [0.5, 0.9]),
        (2000, [1000, 1000], 0.25, [0.75, 0.25], [0.5, 0.9]),
        (200, [20, 20], 0.25, [0.75, 0.25], [0.5, 0.9]),
        (20, [180], 0.25, [0.5], [0.5]),
    ):
        name = "Nnos {}, Nhos {}, theta {}, lambda {}, pcwt {}".format(*survey)
        yield name, ["pHOS score"], partial(_survey, *survey)


def measure(samples: int) -> Iterator[tuple[str, dict[str, float]]]:
    """Each design, with each interval's coverage among the samples that have an estimate."""
    for seed, (name, intervals, trial) in enumerate(_designs()):
        rng, outcomes = np.random.default_rng(seed), []
        for _ in range(samples):
            try:
                outcomes.append(trial(rng))
            except study.UnestimableError:
                continue
        yield name, dict(zip(intervals, np.mean(outcomes, axis=0).tolist(), strict=True))


@click.command()
@click.option("--samples", type=click.IntRange(min=100), default=10_000, show_default=True)
def main(samples: int) -> None:
    """Print the coverage of each interval as a Markdown table."""
    click.echo("| Design | Coverage |\n| --- | --- |")
    with progress("Simulating", 15):
        for name, found in measure(samples):
            click.echo(f"| {name} | {', '.join(f'{k} {x:.1%}' for k, x in found.items())} |")


if __name__ == "__main__":
    main()
