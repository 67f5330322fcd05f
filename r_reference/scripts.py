"""Find the scripts in a folder by the functions that they define, and fingerprint those."""

from __future__ import annotations

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from port.files.sources import decode
from r_reference.backend import Backend, CannotRun, Request
from r_reference.functions import FUNCTIONS, SCRIPTS

LARGEST_SCRIPT = 2 * 10**6  # bytes

_NAMES = [function.r_name for function in FUNCTIONS.values()]
# The names that belong to one script only.
_MARKERS = {f.r_name: f.script for f in FUNCTIONS.values() if _NAMES.count(f.r_name) == 1}


@dataclass(frozen=True)
class Script:
    """A script's file, a UTF-8 copy for R, and its functions' fingerprints and formals."""

    file: str
    copy: Path
    functions: dict[str, dict[str, Any]]


def _candidates(folder: Path, scratch: Path) -> list[tuple[str, Path, set[str]]]:
    """Each file that seems to define a marker: its name, its copy, and the scripts it may be."""
    if not folder.is_dir():
        raise CannotRun(f"{folder} is not a folder")
    found = []
    for number, path in enumerate(sorted(folder.iterdir())):
        if not path.is_file() or path.stat().st_size > LARGEST_SCRIPT:
            continue
        try:
            text = re.sub("\r\n?", "\n", decode(path.read_bytes())[0]).rstrip("\x1a")
        except UnicodeDecodeError:
            continue
        defined = re.findall(
            r"(?<![\w.])([\w.]+)[`\"']?\s*(?:<<?-|=)\s*(?:#.*\s*)?function\b", text
        )
        if scripts := {_MARKERS[name] for name in defined if name in _MARKERS}:
            copy = scratch / f"{number}.R"
            copy.write_bytes(text.encode("utf-8", "replace") + b"\n")
            found.append((path.name, copy, scripts))
    return found


def _described(reply: dict[str, Any]) -> dict[str, dict[str, Any]]:
    return {
        name: {
            "fingerprint": hashlib.sha256(function["tree"].encode()).hexdigest(),
            "formals": function["formals"] or {},
        }
        for name, function in (reply["functions"] or {}).items()
    }


def find_scripts(
    folder: Path, backend: Backend, scratch: Path
) -> tuple[dict[str, Script], list[str]]:
    """The scripts in ``folder`` by name, and notes on files that were passed over."""
    candidates = _candidates(folder, scratch)
    replies = backend.run([("describe", {".path": str(copy)}) for _, copy, _ in candidates])
    scripts: dict[str, Script] = {}
    unreadable: dict[str, str] = {}
    notes = []
    for (file, copy, suspected), reply in zip(candidates, replies, strict=True):
        if "error" in reply:
            problem = f"R cannot parse {file}: {reply['error'].replace(str(copy), file)}"
            unreadable |= dict.fromkeys(suspected, problem)
            notes.append(f"{file} was passed over, because R cannot parse it.")
            continue
        script = Script(file, copy, _described(reply))
        names = {_MARKERS[name] for name in script.functions if name in _MARKERS}
        if len(names - {"hatchmark2"}) > 1:
            raise CannotRun(
                f"{file} joins scripts whose function names clash: keep one in each file"
            )
        for name in names:
            first = scripts.setdefault(name, script)
            if first.functions != script.functions:
                raise CannotRun(f"{first.file} and {file} are different copies of {name}: keep one")
    for name in sorted(unreadable.keys() - scripts.keys()):
        raise CannotRun(unreadable[name])
    if not scripts:
        raise CannotRun(f"no file in {folder} defines the functions of {', '.join(SCRIPTS)}")
    return {name: scripts[name] for name in SCRIPTS if name in scripts}, notes


def load_requests(scripts: dict[str, Script], instrument: bool = False) -> list[Request]:
    """The requests that make the scripts callable in a fresh R process."""
    return [
        ("load", {".script": name, ".path": str(script.copy), ".instrument": instrument})
        for name, script in scripts.items()
    ]
