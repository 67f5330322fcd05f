"""Measure the case list's strength on automatic mutants of the port: ``tox -e mutants``.

cosmic-ray makes the mutants. Each is written into a copy of the packages and meets the stored run.
"""

from __future__ import annotations

import ast
import difflib
import os
import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import click
from cosmic_ray import plugins
from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code

ROOT = Path(__file__).parents[2]
TARGETS = ("rrs*.py", "phos/*.py", "shared/*.py", "rlang/*.py")
SECONDS = 120  # ten times what the stored run takes
_STORED_RUN = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2)
from r_reference.cases import listed
from r_reference.cases import r_replies
from r_reference.tiers import suite
from r_reference.tiers.calls import check_call
pairs = zip(listed.all_cases(), r_replies.stored("calls"))
for pair in sorted(pairs, key=lambda p: p[0].simulates):
    if check_call(*pair).problems:  # most mutants end here, quickly
        sys.exit(1)
sys.exit(any(check.problems for check in suite.Run().checks()))
"""


class Mutant(NamedTuple):
    path: Path
    line: int
    operator: str
    occurrence: int


def _annotations(source: str) -> list[tuple[tuple[int, int], tuple[int, int]]]:
    """Where the type annotations are. They are not run, so a change there is no mistake."""
    found = [
        getattr(node, field, None)
        for node in ast.walk(ast.parse(source))
        for field in ("annotation", "returns")
    ]
    return [((x.lineno, x.col_offset), (x.end_lineno, x.end_col_offset)) for x in found if x]


def _places() -> Iterator[list[Mutant]]:
    """For each place in the code, the mutants that can be made there."""
    operators = {name: plugins.get_operator(name) for name in sorted(plugins.operator_names())}
    for path in sorted(path for target in TARGETS for path in (ROOT / "port").glob(target)):
        source = path.read_text(encoding="utf-8")
        nodes, skipped = list(ast_nodes(get_ast(source))), _annotations(source)
        places: dict[object, list[Mutant]] = {}
        for name, operator in operators.items():
            if operator.arguments():  # it needs to be told which variables to change
                continue
            spans = (span for node in nodes for span in operator().mutation_positions(node))
            for occurrence, (start, end) in enumerate(spans):
                if not any(first <= start < last for first, last in skipped):
                    mutant = Mutant(path, start[0], name, occurrence)
                    places.setdefault((start, end), []).append(mutant)
        yield from places.values()


def _try(mutant: Mutant | None) -> tuple[str, str]:
    """The outcome, and the lines that were changed."""
    with tempfile.TemporaryDirectory() as folder:
        for package in ("port", "r_reference"):
            ignore = shutil.ignore_patterns("__pycache__")
            shutil.copytree(ROOT / package, Path(folder, package), ignore=ignore)
        change = ""
        if mutant:
            old = mutant.path.read_text(encoding="utf-8")
            new = mutate_code(old, plugins.get_operator(mutant.operator)(), mutant.occurrence)
            Path(folder, mutant.path.relative_to(ROOT)).write_text(new, encoding="utf-8")
            lines = difflib.ndiff(old.splitlines(), new.splitlines())
            marked = [line for line in lines if line[0] in "+-"]
            change = " ".join(" ".join(marked[-1:]).split())
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        command = [sys.executable, "-c", _STORED_RUN]
        try:
            done = subprocess.run(
                command, cwd=folder, env=environment, capture_output=True, timeout=SECONDS
            )
        except subprocess.TimeoutExpired:
            return "never finished", change
        return "caught" if done.returncode else "survived", change


@click.command()
@click.option("--count", type=click.IntRange(min=1), default=240, show_default=True)
@click.option("--seed", type=int, required=True)
@click.option("--jobs", type=click.IntRange(min=1), default=os.cpu_count() or 1)
def main(count: int, seed: int, jobs: int) -> None:
    """Try one mutant at each of COUNT random places, and list those that survive."""
    if _try(None)[0] != "survived":
        raise click.ClickException("the stored run fails with no mutation")
    draw, places = random.Random(seed), list(_places())
    sample = sorted(draw.choice(each) for each in draw.sample(places, min(count, len(places))))
    outcomes: Counter[str] = Counter()
    with ThreadPoolExecutor(jobs) as pool:
        for mutant, (outcome, change) in zip(sample, pool.map(_try, sample), strict=True):
            outcomes[outcome] += 1
            if outcome == "survived":
                click.echo(f"{mutant.path.relative_to(ROOT)}:{mutant.line} {change}")
    tally = ", ".join(f"{number} {outcome}" for outcome, number in outcomes.items())
    click.echo(f"{len(sample)} mutants from {len(places)} places, seed {seed}: {tally}")


if __name__ == "__main__":
    main()
