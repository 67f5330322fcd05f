"""Fixtures that run salmon-parity on a console or a script."""

import pytest
from helpers.live import type_into_r

from r_reference.archive import commands
from r_reference.cases.functions import SCRIPTS
from r_reference.cli import main
from r_reference.live.backend import connect
from r_reference.live.scripts import find_scripts


@pytest.fixture
def check(invoke, folder):
    def run(text, *options):
        (folder / "a.txt").write_bytes(text.encode() if isinstance(text, str) else text)
        done = invoke(main, "--transcript", "a.txt", *options)
        return done.exit_code, " ".join((done.stdout + done.stderr).split())

    return run


@pytest.fixture(scope="module")
def backend_name():
    """The back end of ``found``. A test file may name the other."""
    return "rscript"


@pytest.fixture(scope="module")
def found(scripts, backend_name):
    backend = connect(backend_name)
    return backend, find_scripts(scripts, backend)


@pytest.fixture
def looked_for_once(found, monkeypatch):
    """Give a replay or a recording the R and the scripts that were already found."""
    monkeypatch.setattr(commands, "connect", lambda *options: found[0])
    monkeypatch.setattr(commands, "find_scripts", lambda *where: found[1])


@pytest.fixture
def run(invoke, folder, scripts, looked_for_once):
    """Save ``text`` as a.txt, and replay or record it."""

    def ran(text, *options, how="--replay"):
        (folder / "a.txt").write_text(text, "utf-8")
        done = invoke(main, "--scripts", scripts, "--backend=rscript", how, "a.txt", *options)
        return done.exit_code, " ".join((done.stdout + done.stderr).split())

    return ran


@pytest.fixture
def typed_into_r(folder, source):
    for name in SCRIPTS:
        (folder / f"{name}.R").write_text(source(name), "utf-8")
    return lambda code: type_into_r(code, folder)
