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

from r_reference.measure.forked import Plugin, forked

FORMAT_VERSION = 1


class Reach(TypedDict):
    """What one test did with no mutation."""

    passed: bool
    seconds: float
    lines: list[str]


@functools.cache
def _line_names(path: str) -> dict[int, str]:
    """``file:function:text`` for each line in the body of a function."""
    source = Path(path).read_text(encoding="utf-8")
    texts, names = source.split("\n"), {}
    for node in ast.walk(ast.parse(source)):  # an inner function comes after the outer one
        if isinstance(node, ast.FunctionDef):
            for line in range(node.body[0].lineno, (node.end_lineno or 0) + 1):
                names[line] = f"{path}:{node.name}:{texts[line - 1].strip()}"
    return names


class _Recorder(Plugin):
    """Runs the tests that are not yet known. A shared fixture counts for each test that uses it."""

    def __init__(self, paths: Sequence[str], known: dict[str, Reach]) -> None:
        super().__init__()
        self.paths, self.known = paths, known
        self.coverage = importlib.import_module("coverage").Coverage(None, include=paths)
        self.coverage.set_option("run:core", "ctrace")  # the newer core has no contexts
        self.seconds: dict[str, float] = {}
        self.lines: dict[str, set[str]] = {}
        self.fixtures: dict[str, list[str]] = {}
        self.test, self.context, self.since = "", "", time.perf_counter()

    def _switch(self, context: str) -> None:
        spent = time.perf_counter() - self.since
        self.seconds[self.context] = self.seconds.get(self.context, 0) + spent
        self.coverage.switch_context(context)
        self.context, self.since = context, time.perf_counter()

    def pytest_collection_finish(self, session: Any) -> None:
        self.known = {
            x.nodeid: self.known[x.nodeid] for x in session.items if x.nodeid in self.known
        }
        session.items[:] = [item for item in session.items if item.nodeid not in self.known]
        self.fixtures = {item.nodeid: item.fixturenames for item in session.items}
        self.coverage.start()

    def pytest_runtest_logstart(self, nodeid: str) -> None:
        self.test = nodeid
        self._switch(nodeid)

    def pytest_fixture_setup(self, fixturedef: Any) -> None:
        if fixturedef.scope != "function":
            self._switch(fixturedef.argname)

    def pytest_runtest_call(self) -> None:
        self._switch(self.test)

    def record(self, file: str) -> dict[str, Reach]:
        if self.run([file]) not in (0, 1, 5):  # all passed, some failed, none was new
            raise RuntimeError(f"pytest could not run {file}")
        self._switch("")
        self.coverage.stop()
        data = self.coverage.get_data()
        for path in self.paths:
            names = _line_names(path)
            for line, contexts in data.contexts_by_lineno(str(Path(path).resolve())).items():
                for context in contexts if line in names else ():
                    self.lines.setdefault(context, set()).add(names[line])
        for test, fixtures in self.fixtures.items():
            parts = [test, *fixtures]
            self.known[test] = Reach(
                passed=test not in self.failed,
                seconds=sum(self.seconds.get(part, 0) for part in parts),
                lines=sorted({line for part in parts for line in self.lines.get(part, ())}),
            )
        return self.known


def _record(file: str, paths: Sequence[str], known: dict[str, Reach]) -> dict[str, Reach]:
    return _Recorder(paths, known).record(file)


def learn(files: Sequence[Path], paths: Sequence[str], cache: Path) -> dict[str, Reach]:
    """The reach in ``paths`` of each test in ``files``. Those that ``cache`` has are not run."""
    cache.mkdir(parents=True, exist_ok=True)
    everything: dict[str, Reach] = {}
    for file in files:
        kept = cache / f"{file.stem}.json"
        stored = json.loads(kept.read_text(encoding="utf-8")) if kept.exists() else {}
        known = stored["tests"] if stored.get("format_version") == FORMAT_VERSION else {}
        passing = {test: reach for test, reach in known.items() if reach["passed"]}
        known = forked(functools.partial(_record, str(file), paths, passing))
        kept.write_text(json.dumps({"format_version": FORMAT_VERSION, "tests": known}), "utf-8")
        everything |= known
    return everything


def reaching(known: dict[str, Reach], path: str, line: int) -> dict[str, float]:
    """The seconds of each passing test that reaches a line, quickest first.

    If none is known to, those that reach its function stand in, and then those that reach its file.
    """
    name = _line_names(path).get(line, f"{path}::")
    function = name.split(":")[1]
    for start in (name, f"{path}:{function}:", f"{path}:"):
        tests = [
            test
            for test, reach in known.items()
            if reach["passed"] and any(each.startswith(start) for each in reach["lines"])
        ]
        if tests:
            break
    tests.sort(key=lambda test: known[test]["seconds"])
    return {test: known[test]["seconds"] for test in tests}
