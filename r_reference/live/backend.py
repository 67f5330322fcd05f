"""Run requests in R, through rpy2 or Rscript. r/wire.R describes the format."""

from __future__ import annotations

import json
import os
import shutil
import struct
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

from r_reference.live.locate import HOW_TO_POINT, find_rscript

DRIVER = Path(__file__).parent.with_name("r")
SILENCE_SECONDS = 600  # an edited script may never return

Request: TypeAlias = tuple[str, Mapping[str, Any]]
Reply: TypeAlias = Any

# rpy2 embeds R in a child process, because a broken build can crash whatever imports it.
_RPY2 = """
from rpy2.rinterface_lib import embedded
embedded.set_initoptions(("rpy2", "--quiet", "--vanilla"))
from rpy2 import rinterface
rinterface.initr()
rinterface.evalr('source(file.path(Sys.getenv("SALMON_DRIVER"), "main.R"))')
"""
_NO_RPY2 = "No module named 'rpy2'"  # as Python itself says it in that process
_NA = "7ff00000000007a2"  # the bytes of R's NA_real_


class CannotRun(Exception):
    """The check that was asked for cannot be made. This is never a verdict on the port."""


def cannot_open(error: OSError) -> str:
    """Word the system's complaint about a file, without its error number."""
    if not error.filename:
        return str(error)
    if isinstance(error, FileNotFoundError):
        return f"{error.filename} was not found. Check its name and its folder."
    return f"{error.filename} cannot be opened ({error.strerror})."


def _encode_request(request: Request) -> str:
    """Write a request as one line, which r/wire.R reads."""
    operation, fields = request
    encoded = [_encode_field(name, value) for name, value in fields.items()]
    return "\t".join([operation, *encoded]) + "\n"


def _encode_field(name: str, value: Any) -> str:
    """Write a value or a vector as name:type:values. Hex keeps doubles exact, and text inert."""
    items = list(value) if isinstance(value, list | tuple) else [value]
    if items and all(isinstance(item, bool) for item in items):
        kind = "l"
        texts = [str(int(item)) for item in items]
    elif items and all(isinstance(item, str) for item in items):
        kind = "s"
        # The x keeps R from losing an empty string when it splits at the commas.
        texts = ["x" + item.encode("utf-8", "replace").hex() for item in items]
    else:
        kind = "d"
        texts = [_NA if item is None else struct.pack(">d", item).hex() for item in items]
    return f"{name.encode().hex()}:{kind}:{','.join(texts)}"


@dataclass(frozen=True)
class Backend:
    """A way to reach R. ``fallback`` says why rpy2 was passed over, if it was."""

    name: str
    command: tuple[str, ...]
    fallback: str = ""

    @cached_property
    def version(self) -> Reply:
        """R's version and RNG kind."""
        return self.run([("version", {})])[0]

    @property
    def release(self) -> tuple[int, ...]:
        """R's major and minor version."""
        return tuple(map(int, self.version["r_version"].split(".")[:2]))

    def run(
        self,
        requests: Sequence[Request],
        on_progress: Callable[[int], None] | None = None,
        patience: float = SILENCE_SECONDS,
        extension: Path | None = None,
    ) -> list[Reply]:
        """Answer the requests in one fresh R process. Each may take ``patience`` seconds.

        ``extension`` is a folder of R files that add operations to those of r/operations.R.
        """
        with tempfile.TemporaryDirectory() as folder:
            job = Path(folder)
            (job / "requests").write_text("".join(map(_encode_request, requests)), encoding="ascii")
            (job / "replies").touch()
            if extension:
                (job / "extension").mkdir()
                for path in extension.glob("*.R"):
                    shutil.copyfile(path, job / "extension" / path.name)
            status = self._run_process(job, on_progress, patience)
            replies = (job / "replies").read_text(encoding="ascii").splitlines()
            if status != 0 or len(replies) != len(requests):
                raise CannotRun(f"{self.name} failed: {self._cause_of_failure(job, status)}")
            return [json.loads(reply) for reply in replies]

    def _cause_of_failure(self, job: Path, status: int) -> str:
        """Quote the end of the log: the last line of Python's traceback, or R's last three."""
        log = (job / "log").read_text(errors="replace").strip().splitlines()
        if not log:
            return f"exit status {status}"
        return log[-1] if self.name == "rpy2" else " ".join(log[-3:])

    def _run_process(
        self, job: Path, on_progress: Callable[[int], None] | None, patience: float
    ) -> int:
        """Run R in the folder ``job``, count its replies each second, and return its status."""
        settings = {"SALMON_DRIVER": str(DRIVER), "TMPDIR": str(job), "LANGUAGE": "en"}
        environment = {**os.environ, **settings}
        with (job / "log").open("wb") as log, (job / "replies").open("rb") as replies:
            process = subprocess.Popen(
                self.command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=environment,
                cwd=job,
            )
            try:
                answered = silent_seconds = 0
                while silent_seconds < patience:
                    try:
                        return process.wait(1)
                    except subprocess.TimeoutExpired:
                        new_replies = replies.read().count(b"\n")
                        answered += new_replies
                        silent_seconds = 0 if new_replies else silent_seconds + 1
                        if on_progress:
                            on_progress(answered)
                raise CannotRun(f"one call in R took more than {patience} seconds")
            finally:
                process.kill()
                process.wait()


def _answering(backend: Backend) -> Backend:
    """Return the back end once it has told its version. If it cannot, that raises CannotRun."""
    _ = backend.version
    return backend


def _through_rscript(program: str, fallback: str = "") -> Backend:
    command = (os.path.abspath(program), "--vanilla", str(DRIVER / "main.R"))
    return _answering(Backend("Rscript", command, fallback))


def connect(wanted: str = "auto", rscript: str | None = None) -> Backend:
    """Reach R. "auto" tries rpy2, then Rscript, unless ``rscript`` names the program to use."""
    if rscript:
        named = shutil.which(rscript)
        if wanted == "rpy2" or not named:
            raise CannotRun("--rscript must name the Rscript program, and cannot go with rpy2")
        return _through_rscript(named)
    fallback = ""
    if wanted != "rscript":
        try:
            return _answering(Backend("rpy2", (sys.executable, "-c", _RPY2)))
        except CannotRun as error:
            if wanted == "rpy2":
                raise
            fallback = "rpy2 is not installed" if _NO_RPY2 in str(error) else str(error)
    found = find_rscript()
    if not found:
        also = f" ({fallback})" if fallback else ""
        raise CannotRun(f"R is needed, but Rscript was not found{also}: {HOW_TO_POINT}")
    return _through_rscript(found, fallback)
