"""How the scripts under test stand to the pinned versions, and what leaves a verdict in doubt."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Mapping
from typing import Any

from r_reference.live.pinned import PINNED
from r_reference.live.scripts import Script, sha256

KNOWN = ("same", "published")
SAID = {
    "same": "is the appendix's",
    "published": "is the author's published version",
    "differs": "differs from the appendix",
    "added": "is not in the appendix",
    "missing": "is missing",
}

Row = dict[str, Any]


def place(row: Row) -> str:
    """The file and line of a function or statement."""
    file = row["file"] or f"the {row['script']} of the stored results"
    return f"{file}, line {row['line']}" if row["line"] else file


def _status(pins: Mapping[str, str] | None, function: Mapping[str, Any] | None) -> str:
    if function is None:
        return "missing"
    if pins is None:
        return "added"
    for kind in ("fingerprint", "with_arrows"):
        if version := pins.get(function.get(kind, "")):
            return "same" if version == "appendix" else "published"
    return "differs"


def stored_rows(manifest: Mapping[str, Any], accepted: Collection[str]) -> list[Row]:
    """A row for each function of the scripts that the golden files were made from."""
    return [
        _row(script, name, functions.get(name), accepted)
        for script, functions in manifest["scripts"].items()
        for name in {**PINNED[script], **functions}
    ]


def _row(
    script: str, name: str, function: Mapping[str, Any] | None, accepted: Collection[str]
) -> Row:
    status = _status(PINNED[script].get(name), function)
    fingerprint = function and function["fingerprint"]
    return {
        "script": script,
        "file": None,
        "line": None,
        "function": name,
        "fingerprint": fingerprint,
        "status": status,
        "accepted": status not in KNOWN and fingerprint in accepted,
    }


def own_functions(name: str, scripts: Mapping[str, Script]) -> dict[str, dict[str, Any]]:
    """The functions of one script: not mere aliases, nor those of a script in the same file.

    An edited function's fingerprint covers the constants that it reads, so that accepting the
    function accepts their values and no others.
    """
    script = scripts[name]
    others = {
        f for other in scripts if other != name and scripts[other] is script for f in PINNED[other]
    }
    found = {}
    for function, described in script.functions.items():
        if function in PINNED[name] or not (described["alias"] or function in others):
            constants = {k: x for k, x in script.constants.items() if k in described["reads"]}
            if constants and _status(PINNED[name].get(function), described) not in KNOWN:
                both = f"{described['fingerprint']} {sorted(constants.items())}"
                described = described | {"fingerprint": sha256(both)}
            found[function] = described
    return found


def _diff(function: str, script: Script, reference: Script) -> str:
    """Both as R prints them, so that layout and comments do not show."""
    old, new = (x.functions.get(function, {}).get("deparsed", []) for x in (reference, script))
    names = f"reference {reference.file}", script.file
    return "\n".join(difflib.unified_diff(old, new, *names, lineterm="", n=2))


def live_rows(
    scripts: Mapping[str, Script], accepted: Collection[str], references: Mapping[str, Script]
) -> list[Row]:
    """A row for each function of the scripts, with the text of those that are edited."""
    rows = []
    for name, script in scripts.items():
        functions = own_functions(name, scripts)
        for function in {**PINNED[name], **functions}:
            row = _row(name, function, functions.get(function), accepted) | {"file": script.file}
            if function in functions:
                row["line"] = functions[function]["lines"][0]
            if row["status"] in ("differs", "added"):
                row["source"] = script.source(function)
                if name in references:
                    row["diff"] = _diff(function, script, references[name])
            rows.append(row)
    return rows


def statements(scripts: Mapping[str, Script]) -> list[Row]:
    """Each top-level statement of each file. A ``doubt`` says why it is unaccounted for."""
    rows: dict[str, list[Row]] = {}
    for name, script in scripts.items():
        # The author's functions take nothing from outside but R's own T.
        taken = {
            variable
            for function, described in script.functions.items()
            if _status(PINNED[name].get(function), described) in KNOWN
            for variable in described["free"]
        }
        for row in rows.setdefault(script.file, list(map(dict, script.statements))):
            changed = row["name"] != "T" or script.constants.get("T") != "logical:TRUE"
            if row["kind"] in ("constant", "alias") and row["name"] in taken and changed:
                row["doubt"] = f"it changes {row['name']}, which the functions use"
    return [row for file in rows.values() for row in file]
