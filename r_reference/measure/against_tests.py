"""Meet one mutant with the tests that reach its line."""

from __future__ import annotations

import functools
import math
import sys
from collections.abc import Mapping, Sequence
from enum import Enum
from typing import Any, NamedTuple

from r_reference.measure.forked import USAGE_ERROR, Plugin, Replacement, forked

FIRST_BATCH = 2.0  # seconds of tests; each later batch is four times as long
GRACE = 90  # seconds that a batch may run on past the cap


class Fate(Enum):
    """What became of a mutant. The value is the word for it in the report."""

    CAUGHT = "caught"
    SURVIVED = "survived"
    NEVER_FINISHED = "never finished"


class Outcome(NamedTuple):
    """A mutant's fate, and what more the report says of it."""

    fate: Fate
    detail: str = ""


class _Batch(Plugin):
    """Runs these tests in this order, until one fails or they have taken ``seconds``."""

    def __init__(self, tests: Sequence[str], seconds: float) -> None:
        super().__init__()
        self.tests, self.seconds = tests, seconds
        self.ran: list[str] = []

    def pytest_collection_finish(self, session: Any) -> None:
        """Keep only the batch's tests, in the batch's order."""
        items = {item.nodeid: item for item in session.items}
        session.items[:] = [items[test] for test in self.tests if test in items]
        self.session = session

    def pytest_runtest_logstart(self, nodeid: str) -> None:
        self.ran.append(nodeid)

    def pytest_runtest_logreport(self, report: Any) -> None:
        """Take the time that a test spent off what is left, and stop when none is."""
        super().pytest_runtest_logreport(report)
        self.seconds -= report.duration
        if self.seconds <= 0:
            self.session.shouldstop = "out of time"


class _BatchResult(NamedTuple):
    ran: list[str]
    failed: bool
    seconds_left: float


def _file_of(test: str) -> str:
    """Take the path of a test's file from its pytest ID."""
    return test.partition("::")[0]


def _run(tests: Sequence[str], seconds: float, mutant: Replacement | None = None) -> _BatchResult:
    """Run tests in a process of their own, with the mutant in place if there is one.

    They stop at the first failure, or after ``seconds``. A crash counts as a failure. Raises
    TimeoutError if a mutant runs on for `GRACE` seconds more.
    """

    def work() -> tuple[list[str], bool, float]:
        if mutant:
            sys.meta_path.insert(0, mutant)
        batch = _Batch(tests, seconds)
        files = dict.fromkeys(_file_of(test) for test in tests)
        status = batch.run(["-x", *files])
        cannot_load = status == USAGE_ERROR  # of conftest.py, which imports the project
        # A plain tuple, since the fork has unloaded this module and cannot pickle its classes.
        return batch.ran, bool(batch.failed) or cannot_load, batch.seconds

    timeout = seconds + GRACE if mutant else None
    try:
        return _BatchResult(*forked(work, timeout))
    except EOFError:  # Python itself crashed
        return _BatchResult(ran=[], failed=True, seconds_left=seconds)


@functools.cache
def _pass_unmutated(tests: tuple[str, ...]) -> bool:
    """Whether these tests pass, in this order, with no mutation."""
    return not _run(tests, math.inf).failed


def _batches(tests: Mapping[str, float]) -> list[list[str]]:
    """Divide tests, given with their seconds, into ever longer batches.

    A quick catch then does not wait for every file to be imported.
    """
    batches: list[list[str]] = []
    limit, spent = 0.0, 0.0
    for test, seconds in tests.items():
        spent += seconds
        if spent >= limit:
            batches.append([])
            limit = max(4 * limit, FIRST_BATCH)
        batches[-1].append(test)
    return batches


def _grouped_by_file(tests: Sequence[str]) -> list[str]:
    """Put the tests of each file together, since they share fixtures."""
    files = [_file_of(test) for test in tests]
    return sorted(tests, key=lambda test: files.index(_file_of(test)))


def meet(tests: Mapping[str, float], path: str, source: str, cap: float) -> Outcome:
    """Run these tests for up to ``cap`` seconds, with ``source`` in place of the file ``path``.

    ``tests`` maps each test to its usual seconds. A failure is a catch only if the same tests, in
    the same order, pass with no mutation.
    """
    count, seconds_left = 0, cap
    for batch in map(_grouped_by_file, _batches(tests)):
        try:
            ran, failed, seconds_left = _run(batch, seconds_left, Replacement(path, source))
        except TimeoutError:
            return Outcome(Fate.NEVER_FINISHED)
        if failed:
            suspects = ran if ran else batch  # none ran if the mutant broke an import
            if _pass_unmutated(tuple(suspects)):
                return Outcome(Fate.CAUGHT, ran[-1] if ran else "")
        count += len(ran)
        if seconds_left <= 0:
            break
    return Outcome(Fate.SURVIVED, f"{count} of {len(tests)} tests run")
