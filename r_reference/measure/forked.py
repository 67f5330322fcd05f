"""Run pytest in a forked process, on a frozen copy of the project, with one module replaced."""

from __future__ import annotations

import contextlib
import gc
import importlib
import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from types import CodeType
from typing import Any, TypeVar

T = TypeVar("T")
ALL_PASSED, SOME_FAILED, USAGE_ERROR, NO_TESTS = 0, 1, 4, 5  # pytest's exit codes
_LIBRARIES = (
    "flask hypothesis lark matplotlib.figure odfdo openpyxl pandas pytest scipy.optimize "
    "scipy.stats statsmodels.api xlrd"
).split()
_MEMORY = 6 * 10**9  # bytes; a mutant may ask for any amount


@contextlib.contextmanager
def frozen(root: Path) -> Iterator[None]:
    """Work in a copy of the project, so that an edit during the run changes nothing.

    The copy is the working folder until the block ends. Its tests are told where the R scripts
    and the data are, since those lie beside the original.
    """
    shared = root.parent / "shared"
    os.environ.setdefault("SALMON_SCRIPTS", str(shared / "appendix"))
    os.environ.setdefault("SALMON_DATA", str(shared / "data" / "pink-salmon"))
    sys.dont_write_bytecode = False  # so that each fork need not compile the copy again
    for library in _LIBRARIES:  # imported once here, and not in every fork
        importlib.import_module(library)
    start = Path.cwd()
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "project")
        shutil.copytree(root, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "build"))
        os.chdir(copy)
        try:
            yield
        finally:
            os.chdir(start)


def _prepare_fork() -> None:
    """Limit a new fork's memory, and make it import the project afresh from the working folder."""
    import resource

    os.setsid()  # so that whatever it starts can be ended with it
    gc.freeze()  # else each collection would go through the libraries' objects
    resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))
    for name in list(sys.modules):
        package = name.partition(".")[0]
        if package in ("port", "r_reference"):
            del sys.modules[name]
    sys.path.insert(0, os.getcwd())
    os.environ["PYTHONPATH"] = os.getcwd()


def forked(work: Callable[[], T], seconds: float | None = None) -> T:
    """Call ``work`` in a process that has yet to import the project, and return its result.

    Raises TimeoutError if it takes longer than ``seconds``, and EOFError if the process dies.
    """
    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = os.fork()
    if child == 0:  # this is the fork
        try:
            _prepare_fork()
            sender.send(work())
        finally:
            os._exit(0)
    sender.close()
    try:
        if not receiver.poll(seconds):
            raise TimeoutError
        return receiver.recv()
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(child, signal.SIGKILL)
        os.waitpid(child, 0)


class Replacement(SourceFileLoader):
    """Imports a module from other text. Nothing on disk changes, and no bytecode is read for it."""

    def __init__(self, path: str, source: str) -> None:
        name = path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
        super().__init__(name, os.path.abspath(path))
        self.source = source

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        """Claim the import of the replaced module, and leave every other to Python."""
        return spec_from_file_location(name, self.path, loader=self) if name == self.name else None

    def get_code(self, fullname: str | None) -> CodeType:
        return compile(self.source, self.path, "exec", dont_inherit=True)


class Plugin:
    """A pytest plugin that runs tests and lists those that failed."""

    def __init__(self) -> None:
        self.failed: list[str] = []

    def pytest_sessionstart(self) -> None:
        """Keep Hypothesis from shrinking a failure, as any failing example will do."""
        hypothesis = importlib.import_module("hypothesis")
        phases = [hypothesis.Phase.explicit, hypothesis.Phase.generate]
        hypothesis.settings.register_profile("mutants", hypothesis.settings(), phases=phases)
        hypothesis.settings.load_profile("mutants")

    def pytest_runtest_logreport(self, report: Any) -> None:
        if report.failed:
            self.failed.append(report.nodeid)

    def pytest_collectreport(self, report: Any) -> None:
        if report.failed:
            self.failed.append(report.nodeid)

    def run(self, words: Sequence[str]) -> int:
        """Run pytest in silence, live-R tests included, and give its exit code."""
        with open(os.devnull, "w") as nowhere, tempfile.TemporaryDirectory() as folder:
            os.dup2(nowhere.fileno(), 1)  # stdout
            os.dup2(nowhere.fileno(), 2)  # stderr
            # This -m replaces that of pyproject.toml, which also leaves out the live-R tests.
            options = ["-m", "not browser", "--tb=no", "--basetemp", folder]
            options += ["-p", "no:cacheprovider", "--no-summary"]
            os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
            return importlib.import_module("pytest").main([*options, *words], plugins=[self])
