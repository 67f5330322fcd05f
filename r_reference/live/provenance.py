"""How the scripts under test stand to the pinned versions, and what leaves a verdict in doubt."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Mapping
from typing import Any

from r_reference.live.pinned import PINNED
from r_reference.live.scripts import Script, sha256

# A function's status says how it stands to the pinned versions. SAID has each status in words.
KNOWN = ("same", "published")
EDITED = ("differs", "added")
SAID = {
    "same": "is the appendix's",
    "published": "is the author's published version",
    "differs": "differs from the appendix",
    "added": "is not in the appendix",
    "missing": "is missing",
}

Row = dict[str, Any]


def place(row: Row) -> str:
    """Name the file and line of a function or statement."""
    file = row["file"] if row["file"] else f"the {row['script']} of the stored results"
    return f"{file}, line {row['line']}" if row["line"] else file


def standing(row: Row) -> str:
    """Say how a function stands to the appendix, as in "rrs.main is missing"."""
    return f"{row['function']} {SAID[row['status']]}"


def _status(script: str, name: str, facts: Mapping[str, Any] | None) -> str:
    """Give a function's status, a key of SAID. ``facts`` is None if the script lacks it."""
    if facts is None:
        return "missing"
    if name not in PINNED[script]:
        return "added"
    version_by_fingerprint = PINNED[script][name]
    for kind in ("fingerprint", "with_arrows"):  # as written, and as if it assigned only with <-
        version = version_by_fingerprint.get(facts.get(kind, ""))
        if version is not None:
            return "same" if version == "appendix" else "published"
    return "differs"


def _expected_and_found(script: str, found: Collection[str]) -> list[str]:
    """List the names of the functions that the script should have, and then of any others."""
    return list(dict.fromkeys([*PINNED[script], *found]))


def _row(script: str, name: str, facts: Mapping[str, Any] | None, accepted: Collection[str]) -> Row:
    """Make the row of one function, without its place in a file."""
    status = _status(script, name, facts)
    fingerprint = None if facts is None else facts["fingerprint"]
    return {
        "script": script,
        "file": None,
        "line": None,
        "function": name,
        "fingerprint": fingerprint,
        "status": status,
        "accepted": status not in KNOWN and fingerprint in accepted,
    }


def stored_rows(manifest: Mapping[str, Any], accepted: Collection[str]) -> list[Row]:
    """Make a row for each function of the scripts that the golden files were made from."""
    return [
        _row(script, name, functions.get(name), accepted)
        for script, functions in manifest["scripts"].items()
        for name in _expected_and_found(script, functions)
    ]


def live_rows(
    scripts: Mapping[str, Script], accepted: Collection[str], references: Mapping[str, Script]
) -> list[Row]:
    """Make a row for each function of the scripts, with the text of those that are edited."""
    rows = []
    for name, script in scripts.items():
        functions = own_functions(name, scripts)
        for function in _expected_and_found(name, functions):
            row = _row(name, function, functions.get(function), accepted)
            row["file"] = script.file
            if function in functions:
                row["line"], _ = functions[function]["lines"]
            if row["status"] in EDITED:
                row["source"] = script.source(function)
                if name in references:
                    row["diff"] = _diff(function, script, references[name])
            rows.append(row)
    return rows


def own_functions(name: str, scripts: Mapping[str, Script]) -> dict[str, dict[str, Any]]:
    """Give the facts on each function of one script, by the function's name.

    Mere aliases are left out, and so are the functions of another script in the same file.
    An edited function's fingerprint covers the constants that it reads, so that accepting the
    function accepts their values and no others.
    """
    script = scripts[name]
    of_other_scripts: set[str] = set()
    for other in scripts:
        if other != name and scripts[other] is script:
            of_other_scripts.update(PINNED[other])
    found = {}
    for function, facts in script.functions.items():
        if function not in PINNED[name] and (facts["alias"] or function in of_other_scripts):
            continue
        constants = sorted(
            (constant, value)
            for constant, value in script.constants.items()
            if constant in facts["reads"]
        )
        if constants and _status(name, function, facts) not in KNOWN:
            facts = facts | {"fingerprint": sha256(f"{facts['fingerprint']} {constants}")}
        found[function] = facts
    return found


def _diff(function: str, script: Script, reference: Script) -> str:
    """Compare two copies of a function as R prints them, so layout and comments do not show."""
    old = reference.functions.get(function, {}).get("deparsed", [])
    new = script.functions[function]["deparsed"]
    labels = f"reference {reference.file}", script.file
    return "\n".join(difflib.unified_diff(old, new, *labels, lineterm="", n=2))


def statements(scripts: Mapping[str, Script]) -> list[Row]:
    """List each top-level statement of each file. A ``doubt`` says why it is unaccounted for."""
    rows_by_file: dict[str, list[Row]] = {}
    for name, script in scripts.items():
        if script.file not in rows_by_file:
            rows_by_file[script.file] = [dict(row) for row in script.statements]
        must_stay = _names_that_must_stay(name, script)
        for row in rows_by_file[script.file]:
            if row["kind"] in ("constant", "alias") and row["name"] in must_stay:
                row["doubt"] = f"it changes {row['name']}, which the functions use"
    return [row for rows in rows_by_file.values() for row in rows]


def _names_that_must_stay(name: str, script: Script) -> set[str]:
    """Find the names that the author's functions take from outside, such as R's own T."""
    taken = set()
    for function, facts in script.functions.items():
        if _status(name, function, facts) in KNOWN:
            taken.update(facts["free"])
    if script.constants.get("T") == "logical:TRUE":  # T <- TRUE changes nothing
        taken.discard("T")
    return taken
