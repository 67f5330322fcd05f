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
from r_reference.measure.trials import Design, Score, Target

NOTED = 0.9  # a design counts as noted if this share of its results carry a warning


class Finding(NamedTuple):
    """One measure on one design: its mean, its Monte Carlo error, and the share with a note."""

    measure: str
    design: str
    value: float
    error: float
    noted: float
    target: Target

    @property
    def misses(self) -> bool:
        """Whether it is outside its target by more than chance explains."""
        low, high = self.target
        return not low - 2 * self.error <= self.value <= high + 2 * self.error


def _finding(name: str, design: Design, scores: Sequence[Score]) -> Finding:
    """Sum up the scores of one measure over the simulated studies."""
    values = np.array([score.value for score in scores], float)
    noted = np.array([score.noted for score in scores], float)
    error = values.std() / math.sqrt(values.size)
    return Finding(name, str(design), values.mean(), error, noted.mean(), scores[0].target)


def measure(design: Design, samples: int, seed: Sequence[int]) -> list[Finding]:
    """Simulate ``samples`` studies of a design, and give a finding for each measure.

    Studies that have no estimate are left out, as is a measure that under a quarter of them show.
    """
    rng = np.random.default_rng(seed)
    by_measure = defaultdict(list)
    for _ in range(samples):
        try:
            trial = design.trial(rng)
        except study.UnestimableError:
            continue
        for name, score in trial.items():
            by_measure[name].append(score)
    return [
        _finding(name, design, scores)
        for name, scores in by_measure.items()
        if len(scores) >= samples / 4
    ]


def _range(findings: Sequence[Finding]) -> str:
    """Write the lowest and the highest value, or a dash if there are none."""
    values = [each.value for each in findings]
    return f"{min(values):.1%} to {max(values):.1%}" if values else "-"


def report(findings: Sequence[Finding]) -> Iterator[str]:
    """Yield the lines of a Markdown table, and then each miss that carries no note."""
    yield (
        "| Measure | Target | Designs | Median | Worst cases | Designs with no note | "
        "Their worst cases |"
    )
    yield "| --- | --- | --- | --- | --- | --- | --- |"
    for name in sorted({each.measure for each in findings}):
        group = [each for each in findings if each.measure == name]
        unnoted = [each for each in group if each.noted < NOTED]
        low, high = group[0].target
        median = np.median([each.value for each in group])
        yield (
            f"| {name} | {low:.0%} to {high:.0%} | {len(group)} | {median:.1%} | {_range(group)} | "
            f"{len(unnoted)} | {_range(unnoted)} |"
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
    # A design's place in the list seeds its studies, so a new kind goes at the end.
    todo = [*grid.chosen(), *grid.drawn(seed, designs), *grid.lightly_marked(seed, designs)]
    seeds = [(seed, number) for number in range(len(todo))]
    findings: list[Finding] = []
    with (
        progress("Simulating", every=15) as status,
        ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn")) as pool,
    ):
        for done, found in enumerate(pool.map(measure, todo, repeat(samples), seeds), 1):
            findings += found
            status(f"{done} of {len(todo)} designs")
    click.echo("\n".join(report(findings)))
    if each:
        for one in findings:
            click.echo(f"{one.measure}: {one.value:.1%}, noted in {one.noted:.0%}. {one.design}")
