"""``salmon-calibrate``: how often the intervals, tests and plans of `port.study` hold."""

from __future__ import annotations

import math
import multiprocessing
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from typing import NamedTuple

import click
import numpy as np

from port import study
from port.support.progress import progress
from r_reference.measure import grid
from r_reference.measure.trials import Design

NOTED = 0.9  # a design counts as noted if this share of its results carry a warning
# The first of these phrases that a measure's name holds gives its target.
TARGETS = {
    "pHOS interval": (0.92, 1.0),
    "variance": (0.8, 1.25),
    "power": (-0.04, 0.04),
    "test": (0.0, 0.08),
    "false conclusion": (0.0, 0.08),
    "family CV": (0.92, 1.0),
    "": (0.93, 0.97),
}


class Finding(NamedTuple):
    """One measure on one design: its mean, its Monte Carlo error, and the share with a note."""

    measure: str
    design: str
    value: float
    error: float
    noted: float

    @property
    def target(self) -> tuple[float, float]:
        return next(target for phrase, target in TARGETS.items() if phrase in self.measure)

    @property
    def misses(self) -> bool:
        """Whether it is outside its target by more than chance explains."""
        low, high = self.target
        return not low - 2 * self.error <= self.value <= high + 2 * self.error


def measure(design: Design, samples: int, seed: Sequence[int]) -> list[Finding]:
    """Samples that have no estimate are left out, as is a measure that few samples show."""
    rng, outcomes = np.random.default_rng(seed), defaultdict(list)
    for _ in range(samples):
        try:
            for name, outcome in design.trial(rng).items():
                outcomes[name].append(outcome)
        except study.UnestimableError:
            continue
    found = []
    for name, pairs in outcomes.items():
        if len(pairs) < samples / 4:
            continue
        values, noted = np.array(pairs, float).T
        error = values.std() / math.sqrt(values.size)
        found.append(Finding(name, str(design), values.mean(), error, noted.mean()))
    return found


def _range(findings: Sequence[Finding]) -> str:
    values = [each.value for each in findings]
    return f"{min(values):.1%} to {max(values):.1%}" if values else "-"


def report(findings: Sequence[Finding]) -> Iterator[str]:
    """A Markdown table, and then each miss that carries no note."""
    yield (
        "| Measure | Target | Designs | Median | Worst cases | Designs with no note | "
        "Their worst cases |"
    )
    yield "| --- | --- | --- | --- | --- | --- | --- |"
    for name in sorted({each.measure for each in findings}):
        group = [each for each in findings if each.measure == name]
        plain = [each for each in group if each.noted < NOTED]
        low, high = group[0].target
        median = np.median([each.value for each in group])
        yield (
            f"| {name} | {low:.0%} to {high:.0%} | {len(group)} | {median:.1%} | {_range(group)} | "
            f"{len(plain)} | {_range(plain)} |"
        )
    for each in findings:
        if each.misses and each.noted < NOTED:
            yield (
                f"\nMISSED, noted in {each.noted:.0%}: {each.measure} {each.value:.1%}, "
                f"{each.design}"
            )


@click.command("salmon-calibrate")
@click.option(
    "--samples",
    type=click.IntRange(min=100),
    default=10_000,
    show_default=True,
    help="Simulated studies of each design.",
)
@click.option(
    "--designs",
    type=click.IntRange(min=0),
    default=30,
    show_default=True,
    help="Random designs of each kind, beside the chosen ones.",
)
@click.option("--seed", type=click.IntRange(min=0), default=1, show_default=True)
@click.option("--jobs", type=click.IntRange(1, 61), default=1, help="Processes to use.")
@click.option("--each", is_flag=True, help="Also list every design's figures.")
def main(samples: int, designs: int, seed: int, jobs: int, each: bool) -> None:
    """Simulate studies over a grid of designs, and report typical and worst cases."""
    todo = [*grid.chosen(), *grid.drawn(seed, designs)]
    seeds = [(seed, number) for number in range(len(todo))]
    findings: list[Finding] = []
    with (
        progress("Simulating", 15) as status,
        ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn")) as pool,
    ):
        for done, found in enumerate(pool.map(measure, todo, repeat(samples), seeds), 1):
            findings += found
            status(f"{done} of {len(todo)} designs")
    click.echo("\n".join(report(findings)))
    for one in findings if each else ():
        click.echo(f"{one.measure}: {one.value:.1%}, noted in {one.noted:.0%}. {one.design}")
