"""Learn which tests reach each line, and how long each test takes.

A line is known by its file, function and text, not by its number, so what was learnt outlives most
edits. It only chooses the tests to run: if it is out of date, fewer mutants are caught, never more.
"""

from __future__ import annotations

import ast
import functools
import importlib
import json
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypedDict

from r_reference.measure.forked import ALL_PASSED, NO_TESTS, SOME_FAILED, Plugin, forked

FORMAT_VERSION = 1


class Reach(TypedDict):
    """What one test did with no mutation."""

    passed: bool
    seconds: float
    lines: list[str]


@functools.cache
def _line_names(path: str) -> dict[int, str]:
    """Name each line in the body of a function as ``file:function:text``, by its number."""
    source = Path(path).read_text(encoding="utf-8")
    texts = source.split("\n")
    names = {}
    for node in ast.walk(ast.parse(source)):  # an inner function comes after the outer one
        if isinstance(node, ast.FunctionDef):
            assert node.end_lineno is not None
            for line in range(node.body[0].lineno, node.end_lineno + 1):
                names[line] = f"{path}:{node.name}:{texts[line - 1].strip()}"
    return names


class _Recorder(Plugin):
    """Runs the tests that are not yet known. A shared fixture counts for each test that uses it."""

    def __init__(self, paths: Sequence[str], known: dict[str, Reach]) -> None:
        super().__init__()
        self.paths, self.known = paths, known
        self.coverage = importlib.import_module("coverage").Coverage(data_file=None, include=paths)
        self.coverage.set_option("run:core", "ctrace")  # the newer core has no contexts
        self.seconds: dict[str, float] = {}  # by context: a test, or a shared fixture
        self.fixtures: dict[str, list[str]] = {}  # by test
        self.test = ""  # the one that is running
        self.context = ""  # the one that lines and time now count towards
        self.since = time.perf_counter()  # when that context began

    def _switch(self, context: str) -> None:
        """Count lines and time towards another context from here on."""
        spent = time.perf_counter() - self.since
        self.seconds[self.context] = self.seconds.get(self.context, 0) + spent
        self.coverage.switch_context(context)
        self.context, self.since = context, time.perf_counter()

    def pytest_collection_finish(self, session: Any) -> None:
        """Forget the known tests that are gone, and run only the tests that are not known."""
        collected = [item.nodeid for item in session.items]
        self.known = {test: self.known[test] for test in collected if test in self.known}
        session.items[:] = [item for item in session.items if item.nodeid not in self.known]
        self.fixtures = {item.nodeid: item.fixturenames for item in session.items}
        self.coverage.start()

    def pytest_runtest_logstart(self, nodeid: str) -> None:
        self.test = nodeid
        self._switch(nodeid)

    def pytest_fixture_setup(self, fixturedef: Any) -> None:
        """Give a shared fixture its own context, since it is set up only for its first test."""
        if fixturedef.scope != "function":
            self._switch(fixturedef.argname)

    def pytest_runtest_call(self) -> None:
        self._switch(self.test)

    def _lines_by_context(self) -> dict[str, set[str]]:
        """Gather the names of the lines that each test and shared fixture reached."""
        data = self.coverage.get_data()
        lines: dict[str, set[str]] = {}
        for path in self.paths:
            names = _line_names(path)
            for line, contexts in data.contexts_by_lineno(str(Path(path).resolve())).items():
                if line in names:
                    for context in contexts:
                        lines.setdefault(context, set()).add(names[line])
        return lines

    def record(self, file: str) -> dict[str, Reach]:
        """Run the new tests of a file under coverage, and give the reach of all its tests."""
        if self.run([file]) not in (ALL_PASSED, SOME_FAILED, NO_TESTS):
            raise RuntimeError(f"pytest could not run {file}")
        self._switch("")  # so that the last context's time is counted
        self.coverage.stop()
        lines = self._lines_by_context()
        for test, fixtures in self.fixtures.items():
            contexts = [test, *fixtures]
            reached = {line for context in contexts for line in lines.get(context, ())}
            self.known[test] = Reach(
                passed=test not in self.failed,
                seconds=sum(self.seconds.get(context, 0) for context in contexts),
                lines=sorted(reached),
            )
        return self.known


def _record(file: str, paths: Sequence[str], known: dict[str, Reach]) -> dict[str, Reach]:
    return _Recorder(paths, known).record(file)


def _cached_passing(kept: Path) -> dict[str, Reach]:
    """Read the tests that a file of the cache has as passing. Those that failed are tried again."""
    if not kept.exists():
        return {}
    stored = json.loads(kept.read_text(encoding="utf-8"))
    if stored.get("format_version") != FORMAT_VERSION:
        return {}
    return {test: reach for test, reach in stored["tests"].items() if reach["passed"]}


def learn(files: Sequence[Path], paths: Sequence[str], cache: Path) -> dict[str, Reach]:
    """Find the reach in ``paths`` of each test in ``files``. Those that ``cache`` has are not run.

    ``files`` are relative to the project. The cache has their folders too, as two files of tests
    may have the same name.
    """
    everything: dict[str, Reach] = {}
    for file in files:
        kept = cache / file.with_suffix(".json")
        known = forked(functools.partial(_record, str(file), paths, _cached_passing(kept)))
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_text(json.dumps({"format_version": FORMAT_VERSION, "tests": known}), "utf-8")
        everything |= known
    return everything


def _passing_tests_at(known: dict[str, Reach], start: str) -> list[str]:
    """List the passing tests that reach a line whose name begins with ``start``."""
    return [
        test
        for test, reach in known.items()
        if reach["passed"] and any(name.startswith(start) for name in reach["lines"])
    ]


def reaching(known: dict[str, Reach], path: str, line: int) -> dict[str, float]:
    """Give the seconds of each passing test that reaches a line, quickest first.

    If none is known to, those that reach its function stand in, and then those that reach its file.
    """
    name = _line_names(path).get(line, f"{path}::")  # outside any function, it matches no line
    _, function, _ = name.split(":", 2)
    for start in (name, f"{path}:{function}:", f"{path}:"):
        tests = _passing_tests_at(known, start)
        if tests:
            break
    tests.sort(key=lambda test: known[test]["seconds"])
    return {test: known[test]["seconds"] for test in tests}
