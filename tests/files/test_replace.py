"""A file appears whole or not at all: `port.files.output.replace`, and each command's use of it."""

import errno
from pathlib import Path

import pytest

from port.files.output.replace import replacing
from r_reference.cli import main as parity

ESTIMATE = "estimate --Sw 105 --Sh 271 --nw 102 --nh 125"


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.fixture
def fill_disk(monkeypatch):
    """From the call on, each write stops after its first bytes."""

    def write_part(path, *content, **options):
        with open(path, "wb") as file:
            file.write(b"part")
        raise OSError(errno.ENOSPC, "No space left on device")

    def fill():
        monkeypatch.setattr(Path, "write_bytes", write_part)
        monkeypatch.setattr(Path, "write_text", write_part)

    return fill


def test_the_old_file_stands_until_the_new_one_is_whole(folder):
    (folder / "a.csv").write_text("old")
    with replacing("a.csv") as partial:
        partial.write_text("new")
        assert (folder / "a.csv").read_text() == "old"
    assert contents(folder) == {"a.csv": "new"}


def test_ctrl_c_during_a_write_leaves_only_the_old_file(folder):
    def interrupted_write():
        with replacing("a.csv") as partial:
            partial.write_text("part")
            raise KeyboardInterrupt

    (folder / "a.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        interrupted_write()
    assert contents(folder) == {"a.csv": "old"}


@pytest.mark.parametrize(
    ("option", "file"),
    [
        ("-o", "a.csv"),
        ("-o", "a.xlsx"),
        ("-o", "a.json"),
        ("--report", "a.csv"),
        ("--plot", "a.svg"),
    ],
)
def test_a_full_disk_leaves_only_the_old_result(cli, folder, fill_disk, option, file):
    (folder / file).write_text("old")
    fill_disk()
    done = cli(ESTIMATE, option, file)
    assert done.exit_code == 1
    assert f"{file} cannot be written: No space left on device" in done.stderr
    assert contents(folder) == {file: "old"}


@pytest.mark.parametrize(("option", "file"), [("--report", "a.json"), ("--python", "a.py")])
def test_a_full_disk_leaves_only_the_old_evidence(invoke, folder, fill_disk, option, file):
    console = "> rrs.main()$power\n[1] 0.8802471\n"
    (folder / "a.Rout").write_text(console)
    (folder / file).write_text("old")
    fill_disk()
    done = invoke(parity, "--transcript", "a.Rout", option, file)
    assert done.exit_code == 2
    assert "No space left on device" in done.stderr
    assert contents(folder) == {"a.Rout": console, file: "old"}
