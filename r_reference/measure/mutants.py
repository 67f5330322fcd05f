"""Measure how many automatic mutants are caught: ``tox -e mutants``. See docs/maintaining.md.

cosmic-ray makes the mutants. Those of the port meet the stored run, and those of the code that
gives verdicts, counts offspring, chooses rows and computes intervals meet the tests.
cosmic-ray is imported only where it is used, so that the tests can check `TARGETS` without it.
"""

from __future__ import annotations

import ast
import difflib
import functools
import multiprocessing
import os
import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import click

from r_reference.measure import against_tests, forked, reach
from r_reference.measure.against_tests import Fate, Outcome

ROOT = Path(__file__).parents[2]
TARGETS = {
    "stored-run": "port/rrs*.py port/phos/*.py port/shared/*.py port/rlang/*.py".split(),
    "tests": """
        port/files/ambiguous_headers.py port/files/body.py port/files/carcasses.py
        port/files/cautions.py port/files/doubts.py port/files/records.py port/files/roles.py
        port/files/selection.py port/files/summaries.py port/files/values.py port/pedigrees/*.py
        port/study/_families.py port/study/_family_cv.py port/study/_jackknife.py
        port/study/_likelihood.py port/study/_phos_estimate.py port/study/_phos_interval.py
        port/study/_rrs_estimate.py port/study/other_answers.py r_reference/archive/accounting.py
        r_reference/archive/alignment.py r_reference/archive/caveats.py
        r_reference/archive/printed.py r_reference/archive/read_back.py
        r_reference/archive/replay.py r_reference/archive/transcript/compare.py
        r_reference/archive/transcript/excuses.py r_reference/cases/digits.py r_reference/run.py
        r_reference/run_cases.py r_reference/tiers/calls.py r_reference/tiers/check.py
        r_reference/tiers/expected.py r_reference/verdict.py
    """.split(),
}
SECONDS = 120  # ten times what the stored run takes
_STORED_RUN = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2)
from r_reference.cases import listed, r_replies
from r_reference.tiers import suite
from r_reference.tiers.calls import check_call
pairs = list(zip(listed.all_cases(), r_replies.stored("calls")))
for simulates in (False, True):
    for case, reply in pairs:
        if bool(case.simulates) == simulates and check_call(case, reply).problems:
            sys.exit(1)  # most mutants end here, quickly
sys.exit(any(check.problems for check in suite.Run().checks()))
"""


Position = tuple[int, int]  # a line and a column


class Mutant(NamedTuple):
    """One change: a cosmic-ray operator, and which of its places in the file it is applied to."""

    path: Path
    line: int
    operator: str
    occurrence: int

    def source(self) -> str:
        """Give the text of the whole file with the change made."""
        from cosmic_ray import plugins
        from cosmic_ray.mutating import mutate_code

        old = self.path.read_text(encoding="utf-8")
        return mutate_code(old, plugins.get_operator(self.operator)(), self.occurrence)

    def change(self) -> str:
        """Give the last changed line, as a diff marks it and with its indent removed."""
        old = self.path.read_text(encoding="utf-8")
        lines = difflib.ndiff(old.splitlines(), self.source().splitlines())
        changed = [line for line in lines if line.startswith(("+", "-"))]
        if not changed:
            return ""
        return " ".join(changed[-1].split())


def _annotations(source: str) -> list[tuple[Position, Position]]:
    """Find where each type annotation starts and ends.

    Annotations are not run, so a change there is no mistake.
    """
    spans = []
    for node in ast.walk(ast.parse(source)):
        for field in ("annotation", "returns"):
            annotation = getattr(node, field, None)
            if annotation:
                start = (annotation.lineno, annotation.col_offset)
                end = (annotation.end_lineno, annotation.end_col_offset)
                spans.append((start, end))
    return spans


def target_paths(root: Path, against: str) -> list[Path]:
    """List the files to mutate, once each.

    A target that matches nothing is an error, or a module that was moved would go unmeasured.
    """
    paths: set[Path] = set()
    for target in TARGETS[against]:
        matches = list(root.glob(target))
        if not matches:
            raise click.ClickException(f"{target}, in TARGETS of mutants.py, matches no file")
        paths.update(matches)
    return sorted(paths)


def _places(path: Path) -> list[list[Mutant]]:
    """List, for each place in a file, the mutants that can be made there."""
    from cosmic_ray import plugins
    from cosmic_ray.ast import ast_nodes, get_ast

    source = path.read_text(encoding="utf-8")
    nodes = list(ast_nodes(get_ast(source)))
    annotations = _annotations(source)
    places: dict[tuple[Position, Position], list[Mutant]] = {}
    for name in sorted(plugins.operator_names()):
        operator = plugins.get_operator(name)
        if operator.arguments():  # it needs to be told which variables to change
            continue
        positions = operator().mutation_positions
        spans = [span for node in nodes for span in positions(node)]
        for occurrence, (start, end) in enumerate(spans):
            if any(first <= start < last for first, last in annotations):
                continue
            line, _ = start
            places.setdefault((start, end), []).append(Mutant(path, line, name, occurrence))
    return list(places.values())


def _meet_stored_run(mutant: Mutant | None) -> Outcome:
    """Compare a copy of the project, with the mutant in it if there is one, with R's replies."""
    with tempfile.TemporaryDirectory() as folder:
        for package in ("port", "r_reference"):
            ignore = shutil.ignore_patterns("__pycache__")
            shutil.copytree(ROOT / package, Path(folder, package), ignore=ignore)
        if mutant:
            Path(folder, mutant.path.relative_to(ROOT)).write_text(mutant.source(), "utf-8")
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        command = [sys.executable, "-c", _STORED_RUN]
        try:
            done = subprocess.run(
                command, cwd=folder, env=environment, capture_output=True, timeout=SECONDS
            )
        except subprocess.TimeoutExpired:
            return Outcome(Fate.NEVER_FINISHED)
        return Outcome(Fate.SURVIVED if done.returncode == 0 else Fate.CAUGHT)


def _meet_tests(cap: float, mutant: Mutant, tests: dict[str, float]) -> Outcome:
    """Run ``tests``, given with their seconds, on the mutant for up to ``cap`` seconds."""
    return against_tests.meet(tests, mutant.path.as_posix(), mutant.source(), cap)


def _sample(paths: Sequence[Path], count: int, seed: int) -> list[Mutant]:
    """Draw ``count`` places in these files, and then one mutant at each."""
    rng = random.Random(seed)
    places = [place for path in paths for place in _places(path)]
    drawn = rng.sample(places, min(count, len(places)))
    sample = sorted(rng.choice(mutants) for mutants in drawn)
    click.echo(f"{len(sample)} mutants from {len(places)} places, seed {seed}")
    return sample


def _report(sample: Sequence[Mutant], outcomes: Iterable[Outcome]) -> None:
    """Print each mutant that was not caught, as its outcome comes, and then the totals."""
    counts: Counter[Fate] = Counter()
    for mutant, (fate, detail) in zip(sample, outcomes, strict=True):
        counts[fate] += 1
        if fate is not Fate.CAUGHT:
            said = f"{fate.value}, {detail}" if detail else fate.value
            click.echo(f"{os.path.relpath(mutant.path)}:{mutant.line} {mutant.change()}  [{said}]")
    click.echo(", ".join(f"{number} {fate.value}" for fate, number in counts.items()))


def _against_stored_run(count: int, seed: int, jobs: int) -> None:
    """Try mutants of the port on the stored run, once that is known to pass without them."""
    paths = target_paths(ROOT, "stored-run")
    if _meet_stored_run(mutant=None).fate is not Fate.SURVIVED:
        raise click.ClickException("the stored run fails with no mutation")
    sample = _sample(paths, count, seed)
    with ThreadPoolExecutor(jobs) as threads:
        _report(sample, threads.map(_meet_stored_run, sample))


def _learn_reach(
    paths: Sequence[Path], without: Sequence[str], cache: Path
) -> dict[str, reach.Reach]:
    """Give the lines of ``paths`` that each test reaches, and print the tests that already fail.

    ``without`` names the files of tests to leave out.
    """
    files = [file for file in sorted(Path("tests").rglob("test_*.py")) if file.name not in without]
    known = reach.learn(files, [path.as_posix() for path in paths], cache)
    failing = [test for test, found in known.items() if not found["passed"]]
    if failing:
        click.echo("\n  ".join(["These tests fail with no mutation, and are not used:", *failing]))
    return known


@click.command()
@click.option("--against", type=click.Choice(list(TARGETS)), default="stored-run")
@click.option("--count", type=click.IntRange(min=1), default=240, show_default=True)
@click.option("--seed", type=int, required=True)
@click.option("--jobs", type=click.IntRange(min=1), default=os.cpu_count() or 1)
@click.option("--cap", default=30.0, show_default=True, help="Seconds of tests for one mutant.")
@click.option("--without", multiple=True, help="A slow test file to leave out, by its name.")
@click.option(
    "--cache",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    default=ROOT / ".tox" / "reach",
    help="The folder that keeps which lines each test reaches.",
)
def main(
    against: str, count: int, seed: int, jobs: int, cap: float, without: Sequence[str], cache: Path
) -> None:
    """Try one mutant at each of COUNT random places, and list those that are not caught."""
    if against == "stored-run":
        _against_stored_run(count, seed, jobs)
        return
    with forked.frozen(ROOT):
        paths = target_paths(Path(), against)
        known = _learn_reach(paths, without, cache)
        sample = _sample(paths, count, seed)
        tests = [reach.reaching(known, x.path.as_posix(), x.line) for x in sample]
        with ProcessPoolExecutor(jobs, multiprocessing.get_context("fork")) as pool:
            _report(sample, pool.map(functools.partial(_meet_tests, cap), sample, tests))


if __name__ == "__main__":
    main()
