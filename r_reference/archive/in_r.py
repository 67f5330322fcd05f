"""Run an agency's own script in R, and keep each outermost call of the twenty functions."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from r_reference.archive.transcript.programs import R_NAMES
from r_reference.cases.functions import PYTHON_NAMES, Case
from r_reference.cases.own_cases import CaseFile
from r_reference.live.backend import Backend, Reply
from r_reference.live.pinned import PINNED
from r_reference.live.scripts import MARKERS, Script, read_text, sha256
from r_reference.tiers.check import numbers

_MERSENNE_TWISTER = 3  # the last two digits of .Random.seed[1]


def _argument(text: str) -> Any:
    words = text.split()
    items: list[Any] = [
        None if math.isnan(x) else int(x) if abs(x) < 2**53 and x % 1 == 0 else x
        for x in numbers(text)
    ]
    if set(words) <= {"TRUE", "FALSE"}:
        items = list(map(bool, items))
    return items[0] if len(items) == 1 else items


def _script(definition: Reply) -> tuple[str | None, bool]:
    """Whose function this is, and whether it is as the author wrote it."""
    name, fingerprint = definition["name"], sha256(definition["tree"])
    for script, functions in PINNED.items():
        if fingerprint in functions.get(name, {}):
            return script, True
    beside = {MARKERS[x] for x in (name, *definition["beside"]) if x in MARKERS}
    owners = [script for script in beside if name in PINNED[script]]
    return (owners[0] if len(owners) == 1 else None), False


def _case(call: Reply, script: str | None, name: str, label: str) -> Case | str:
    """The call as a case, or why it cannot be one."""
    if script is None:
        return f"it is not clear which script's {name} this is"
    texts = call["args"] or {}
    if odd := [n for n, text in texts.items() if not text or text == "NULL" or "<" in text]:
        return f"its {odd[0]} is not numbers"
    case = Case(PYTHON_NAMES[script, name], {n: _argument(x) for n, x in texts.items()}, name=label)
    if unknown := case.args.keys() - case.parameters.keys():
        return f"the port has no argument {min(unknown)}"
    reply = call["reply"]
    if not case.simulates:
        return replace(case, reply={key: x for key, x in reply.items() if key != "stream"})
    kind, *state = (0x80000000 if math.isnan(x) else int(x) % 2**32 for x in numbers(call["state"]))
    if kind % 100 != _MERSENNE_TWISTER:
        return "it drew from a generator other than R's default"
    return replace(case, state=tuple(state), reply=reply)


def record(
    driver: Path, folder: Path, scripts: Mapping[str, Script], backend: Backend
) -> tuple[CaseFile, list[str]]:
    """The recorded cases, and notes."""
    request = {
        ".text": read_text(driver.read_bytes()),
        ".folder": str(driver.resolve().parent),
        ".scripts_folder": str(folder.resolve()),
        ".scripts": list(dict.fromkeys(script.code for script in scripts.values())),
        ".names": sorted(R_NAMES),
    }
    (reply,) = backend.run([("record", request)], patience=math.inf)
    definitions = [(each["name"], *_script(each)) for each in reply["definitions"]]
    found, notes = CaseFile([], []), list(reply["notes"])
    for number, call in enumerate(reply["calls"], 1):
        name, script, _ = definitions[int(call["definition"]) - 1]
        label = f"{driver.name}, line {call['line']}, call {number}"
        case = _case(call, script, name, label)
        if isinstance(case, Case):
            found.cases.append(case)
        else:
            found.not_checked.append(f"{label}: {case}.")
    if reply["error"]:
        found.not_checked.append(f"{driver.name} stopped at line {reply['line']}: {reply['error']}")
    if edited := sorted({name for name, _, known in definitions if not known}):
        notes.append(
            f"Not as the author wrote them: {', '.join(edited)}. --scripts alone audits them."
        )
    return found, notes
