import os
from pathlib import Path

import pytest
from click.testing import CliRunner
from helpers import ROOT
from hypothesis import settings

import port
from port.cli import main
from r_reference.live.backend import connect
from r_reference.live.scripts import find_scripts
from r_reference.tiers.suite import Run

os.environ["MPLBACKEND"] = "Agg"
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=150
)
settings.register_profile("thorough", deadline=None, database=None, max_examples=5000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))


@pytest.fixture(autouse=True)
def _unseeded():
    yield
    port.set_seed(None)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working directory."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="session")
def invoke():
    """Run a click command, with stderr apart from stdout in every supported click."""
    try:
        runner = CliRunner(mix_stderr=False)
    except TypeError:
        runner = CliRunner()

    def run(command, *words, stdin=None):
        return runner.invoke(command, list(map(str, words)), input=stdin, catch_exceptions=False)

    return run


@pytest.fixture
def cli(folder, invoke):
    """Run salmon-port; the first argument is split at spaces."""
    return lambda line, *more, stdin=None: invoke(main, *line.split(), *more, stdin=stdin)


@pytest.fixture(scope="session")
def scripts():
    """The R scripts. A live test without them fails; it is never skipped."""
    path = Path(os.environ.get("SALMON_SCRIPTS", ROOT.parent / "shared" / "appendix"))
    assert path.is_dir(), "set SALMON_SCRIPTS to the folder of the four R scripts"
    return path


@pytest.fixture
def agency(folder):
    """An empty folder for an agency's scripts."""
    (folder / "agency").mkdir()
    return folder / "agency"


@pytest.fixture(scope="session")
def source(scripts):
    """The text of a script, whatever its file is called."""
    found, _ = find_scripts(scripts, connect("rscript"))
    return lambda name: found[name].code


@pytest.fixture
def stored_branches(monkeypatch):
    """Take the branches that the calls reach from the golden files, instead of counting them."""
    monkeypatch.setattr(Run, "branches", lambda run: run.manifest["branches"])


@pytest.fixture(scope="session")
def field_data():
    """The pink salmon files of Shedd et al., which the project does not ship."""
    path = Path(os.environ.get("SALMON_DATA", ROOT.parent / "shared" / "data" / "pink-salmon"))
    if not path.is_dir():
        assert not os.environ.get("CI"), f"CI needs the field data at {path}"
        pytest.skip("set SALMON_DATA to the folder of the pink salmon parent files")
    return path
