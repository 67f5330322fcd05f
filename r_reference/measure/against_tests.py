"""Meet one mutant with the tests that reach its line."""

from __future__ import annotations

import functools
import math
import sys
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from r_reference.measure.forked import Plugin, Replacement, forked

FIRST_BATCH = 2.0  # seconds of tests; each later batch is four times as long
GRACE = 90  # seconds that a batch may run on past the cap


class Outcome(NamedTuple):
    name: str  # caught, survived or never finished
    detail: str


class _Batch(Plugin):
    """Runs these tests in this order, until one fails or they have taken ``seconds``."""

    def __init__(self, tests: Sequence[str], seconds: float) -> None:
        super().__init__()
        self.tests, self.seconds = tests, seconds
        self.ran: list[str] = []

    def pytest_collection_finish(self, session: Any) -> None:
        items = {item.nodeid: item for item in session.items}
        session.items[:] = [items[test] for test in self.tests if test in items]
        self.session = session

    def pytest_runtest_logstart(self, nodeid: str) -> None:
        self.ran.append(nodeid)

    def pytest_runtest_logreport(self, report: Any) -> None:
        super().pytest_runtest_logreport(report)
        self.seconds -= report.duration
        if self.seconds <= 0:
            self.session.shouldstop = "out of time"


class _Done(NamedTuple):
    ran: list[str]
    failed: bool
    seconds_left: float


def _file(test: str) -> str:
    return test.partition("::")[0]


def _run(tests: Sequence[str], seconds: float, mutant: Replacement | None = None) -> _Done:
    def work() -> tuple[list[str], bool, float]:
        if mutant:
            sys.meta_path.insert(0, mutant)
        batch = _Batch(tests, seconds)
        status = batch.run(["-x", *dict.fromkeys(map(_file, tests))])
        cannot_load = status == 4  # conftest.py, which imports the project
        return batch.ran, bool(batch.failed) or cannot_load, batch.seconds

    try:
        return _Done(*forked(work, seconds + GRACE if mutant else None))
    except EOFError:  # Python itself crashed
        return _Done([], True, seconds)


@functools.cache
def _pass_unmutated(tests: tuple[str, ...]) -> bool:
    return not _run(tests, math.inf).failed


def _batches(tests: Mapping[str, float]) -> list[list[str]]:
    """Ever longer batches, so that a quick catch does not wait for every file to be imported."""
    batches: list[list[str]] = []
    limit, spent = 0.0, 0.0
    for test, seconds in tests.items():
        spent += seconds
        if spent >= limit:
            batches.append([])
            limit = max(4 * limit, FIRST_BATCH)
        batches[-1].append(test)
    return batches


def meet(tests: Mapping[str, float], path: str, source: str, cap: float) -> Outcome:
    """What these tests make of ``source`` in place of ``path``, in ``cap`` seconds.

    A failure is a catch only if the same tests, in the same order, pass with no mutation.
    """
    count = 0
    for batch in _batches(tests):
        files = list(map(_file, batch))
        batch.sort(key=lambda test: files.index(_file(test)))  # a file's tests share fixtures
        try:
            ran, failed, cap = _run(batch, cap, Replacement(path, source))
        except TimeoutError:
            return Outcome("never finished", "")
        if failed and _pass_unmutated(tuple(ran or batch)):
            return Outcome("caught", "".join(ran[-1:]))
        count += len(ran)
        if cap <= 0:
            break
    return Outcome("survived", f"{count} of {len(tests)} tests run")
