"""Case files for ``--cases``: JSON or a table. docs/archives.md gives the formats."""

from __future__ import annotations

import base64
import json
import struct
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

from port import limits
from port.errors import PortError
from port.files.formats.sources import decode
from port.files.output.replace import replacing
from port.rlang.random import as_seed
from r_reference.cases import case_table, digits
from r_reference.cases.functions import BY_UNIQUE_R_NAME, FUNCTIONS, STATE_WORDS, Case
from r_reference.live.backend import CannotRun, cannot_open
from r_reference.tiers.check import holds_numbers, numbers

# Version 2 added stream, r, expected and not_checked to version 1. Version 3 added replayed.
# Version 4 added run.
FORMAT_VERSION = 4
DEFAULT_SEED = 1

_STATE = struct.Struct(f">{1 + STATE_WORDS}I")  # the stream's position, and then its words
_KEYS = ("function", "args", "seed", "name", "stream", "r", "expected")
_R_WORDS = {"None": "NA", "True": "TRUE", "False": "FALSE"}

# A case may name its function as Python does, or as R does if only one script has that name.
_FUNCTION_NAMES = BY_UNIQUE_R_NAME | {name: name for name in FUNCTIONS}


class RunInR(NamedTuple):
    """The replay or recording that gave a file's results. An older file leaves most of it empty."""

    r_version: str = ""
    created: str = ""
    command: str = ""
    archive_r_versions: Sequence[str] = ()  # that the console shows
    notes: Sequence[str] = ()
    hashes: Mapping[str, str] = MappingProxyType({})  # of the files that it read, by their labels

    @property
    def day(self) -> str:
        return self.created.partition("T")[0]

    def as_stored(self) -> dict[str, Any]:
        """Give it in the form that reports and case files hold."""
        return self._asdict() | {"hashes": dict(self.hashes)}


class CaseFile(NamedTuple):
    """The cases, what a recording could not turn into one, and the commands of a replay."""

    cases: list[Case]
    not_checked: list[str]
    replayed: list[dict[str, Any]]
    run: RunInR | None = None
    version: int = FORMAT_VERSION


class _Typed(float):
    """A number that remembers its digits: 0.80 says more than 0.8."""

    def __init__(self, text: str) -> None:
        self.text = text


def read_case_file(path: Path) -> CaseFile:
    """Read a .json file of cases, or a table of them."""
    if path.suffix.lower() == ".json":
        return _from_json(path)
    return CaseFile(_from_table(path), not_checked=[], replayed=[])


def read_cases(path: Path) -> list[Case]:
    return read_case_file(path).cases


def save(recorded: CaseFile, path: Path, run: RunInR) -> None:
    """Write recorded cases as JSON, one to a line."""
    lines = []
    for case in recorded.cases:
        entry = {"name": case.name, "function": case.function, "args": case.args, "r": case.reply}
        if case.state:
            entry["stream"] = base64.b64encode(_STATE.pack(*case.state)).decode()
        lines.append(json.dumps(entry))
    head = {
        "format_version": FORMAT_VERSION,
        "r_version": run.r_version,
        "run": run.as_stored(),
        "not_checked": recorded.not_checked,
        "replayed": recorded.replayed,
    }
    opening = json.dumps(head).removesuffix("}")
    cases = ",\n".join(lines)
    with replacing(path) as partial:
        partial.write_bytes(f'{opening}, "cases": [\n{cases}\n]}}\n'.encode())


def _from_json(path: Path) -> CaseFile:
    """Read a JSON case file, which is an object with "cases", or just the list of them."""
    document = _load_json(path)
    if not isinstance(document, dict):
        document = {"cases": document}
    version = document.get("format_version", FORMAT_VERSION)
    if version not in range(1, FORMAT_VERSION + 1):
        raise CannotRun(f"{path} has format version {version!r}: upgrade salmon-port")
    entries = document.get("cases")
    if not isinstance(entries, list) or not entries:
        raise CannotRun(f'{path} needs a list of "cases"; docs/archives.md shows the format')
    cases = [_json_case(f"{path}, case {n}", entry) for n, entry in enumerate(entries, 1)]
    not_checked = document.get("not_checked", [])
    if not isinstance(not_checked, list):
        raise CannotRun(f"{path}: not_checked must be a list")
    replayed = _replayed(path, document.get("replayed", []))
    has_saved_results = replayed or any(case.reply for case in cases)
    run = _saved_run(path, document) if has_saved_results else None
    return CaseFile(cases, list(map(str, not_checked)), replayed, run, version)


def _saved_run(path: Path, document: dict[str, Any]) -> RunInR:
    """Read what a file says of the run that made it. Before version 4, that is only R's version."""
    try:
        run = RunInR(**document.get("run", {"r_version": document.get("r_version", "")}))
        lists = (run.archive_r_versions, run.notes)
        texts = [run.r_version, run.created, run.command, *run.hashes.values(), *chain(*lists)]
        has_text_for_a_list = any(isinstance(x, str) for x in lists)
        if all(isinstance(x, str) for x in texts) and not has_text_for_a_list:
            return run
    except (TypeError, AttributeError):
        pass
    raise CannotRun(f"{path}: run is not as --save writes it")


def carried_over(case_file: CaseFile, name: str) -> tuple[list[str], dict[str, str]]:
    """Give the notes and the hashes that a report takes over from the case file ``name``."""
    run = case_file.run
    if run is None:
        calls_only = f"{name} has format version 1, which holds calls but no results from R."
        notes = [calls_only] if case_file.version == 1 else []
        return notes, {}
    which_r = f"R {run.r_version}" if run.r_version else "an unknown version of R"
    if not run.created:
        lacks = (
            f"{name} holds results from {which_r}. It has format version {case_file.version}, "
            "and lacks the date of that run, its notes, and the hashes of the files that it read. "
            'Where its remarks say "today", they mean the day of that run.'
        )
        return [lacks], {}
    origin = f"{name} holds results from {which_r}, saved on {run.day} by: {run.command}"
    notes = [origin, *(f"From that run: {note}" for note in run.notes)]
    return notes, {f"{label}, on {run.day}": digest for label, digest in run.hashes.items()}


def _load_json(path: Path) -> Any:
    """Parse a JSON file, keeping the digits of each number and refusing a repeated key."""
    try:
        limits.FILE_BYTES.check(path.stat().st_size, "its size")
        text = decode(path.read_bytes())[0]
        return json.loads(text, object_pairs_hook=_without_repeats, parse_float=_Typed)
    except OSError as error:
        raise CannotRun(cannot_open(error)) from None
    except (ValueError, RecursionError) as error:
        raise CannotRun(f"{path} cannot be read as JSON: {error}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Make a JSON object, but refuse a repeated key, of which json would keep only the last."""
    if len(dict(pairs)) < len(pairs):
        raise ValueError(f"a key is repeated among {', '.join(key for key, _ in pairs)}")
    return dict(pairs)


def _json_case(where: str, entry: Any) -> Case:
    """Make a case from one entry of a JSON file. ``where`` names the entry in errors."""
    if not isinstance(entry, dict) or any(key not in _KEYS for key in entry):
        raise CannotRun(f"{where}: a case is an object with the keys {', '.join(_KEYS)}")
    function, args = entry.get("function"), entry.get("args", {})
    case = _case(where, function, args, entry.get("seed"), entry.get("name"))
    case = replace(case, expected=_expected(where, entry.get("expected", {})))
    return _with_recording(where, case, entry)


def _with_recording(where: str, case: Case, entry: dict[str, Any]) -> Case:
    """Add to ``case`` the state of the stream and R's reply, if `save` wrote them."""
    reply = entry.get("r")
    try:
        if "stream" in entry:
            state = _STATE.unpack(base64.b64decode(entry["stream"], validate=True))
            position = state[0]
            if position > STATE_WORDS or "seed" in entry:
                raise ValueError("it has a seed too, or no position")
            case = replace(case, seed=None, state=state, seed_given=True)
        if reply:
            _check_reply(reply, case.simulates)
    except (ValueError, TypeError, AttributeError, struct.error) as error:
        raise CannotRun(f"{where}: its stream or r is not as --save writes it ({error})") from None
    return replace(case, reply=reply)


def _check_reply(reply: Any, simulates: bool) -> None:
    """Raise ValueError if a saved reply lacks a part, or has numbers that cannot be read."""
    needed = {"warnings", "r_warnings", "error_from" if "error" in reply else "fields"}
    if simulates:
        needed.add("stream")
    lacking = needed - reply.keys()
    if lacking:
        raise ValueError(f"it lacks {min(lacking)}")
    for text in reply.get("fields", {}).values():
        if holds_numbers(text):
            numbers(text)


def _replayed(path: Path, commands: Any) -> list[dict[str, Any]]:
    """Read the commands of a saved replay.

    Each pair of numbers is compared anew, so an edited outcome cannot pass a difference as
    agreement. Only a pair that was saved as not checked keeps its outcome.
    """

    def row(line: int, archived: str, r: str, outcome: str) -> dict[str, Any]:
        if not outcome.startswith(digits.NOT_CHECKED):
            outcome = digits.compare_figures(archived, r)
        return {"line": int(line), "archived": str(archived), "r": str(r), "outcome": outcome}

    try:
        return [
            {
                "line": int(command["line"]),
                "call": str(command["call"]),
                "values": [row(**saved) for saved in command["values"]],
            }
            for command in commands
        ]
    except (ValueError, TypeError, KeyError, AttributeError):
        raise CannotRun(f"{path}: replayed is not as --save writes it") from None


def _from_table(path: Path) -> list[Case]:
    """Read a table with a case on each row."""
    cases = []
    for row in case_table.read(path):
        case = _case(row.where, row.function, row.args, row.seed, row.label)
        cases.append(replace(case, expected=_expected(row.where, row.expected)))
    return cases


def _case(where: str, function: Any, args: Any, seed: Any, label: Any) -> Case:
    """Check what the user wrote for one call, and make it a case.

    A simulation with no seed gets DEFAULT_SEED. A call that does not simulate keeps no seed.
    """
    if not isinstance(function, str) or function not in _FUNCTION_NAMES:
        raise CannotRun(f"{where}: function {function!r} is not one of {', '.join(FUNCTIONS)}")
    if not isinstance(args, dict):
        raise CannotRun(f"{where}: args must be an object of arguments by name")
    r_args = {}
    for name, value in args.items():
        r_name = "lambda" if name == "lambda_" else name
        r_args[r_name] = _with_plain_floats(value)
    name = str(label) if label else where
    case = Case(_FUNCTION_NAMES[function], r_args, name=name, seed_given=seed is not None)
    _check_arguments(where, case)
    try:
        start = as_seed(DEFAULT_SEED if seed is None else seed)
        for name in ("NSIM", "Nsims"):
            if isinstance(r_args.get(name), int | float):
                limits.REPLICATES.check(r_args[name], name)
    except PortError as error:
        raise CannotRun(f"{where}: {error}") from None
    return replace(case, seed=start) if case.simulates else case


def _check_arguments(where: str, case: Case) -> None:
    """Refuse an argument that is unknown, is missing, or cannot be sent to R."""
    known = case.parameters
    for name, value in case.args.items():
        if name not in known:
            raise CannotRun(
                f"{where}: {case.function} has no argument {name!r}; it has {', '.join(known)}"
            )
        if not _is_r_value(value):
            raise CannotRun(f"{where}: {name} must be a value or a flat list of values of one kind")
    if case.missing_arguments:
        raise CannotRun(f"{where}: {case.function} needs {', '.join(case.missing_arguments)}")


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _with_plain_floats(value: Any) -> Any:
    """Turn a number that remembers its digits, or a list of them, into plain floats."""
    items = [float(item) if isinstance(item, _Typed) else item for item in _as_list(value)]
    return items if isinstance(value, list) else items[0]


def _is_r_value(value: Any) -> bool:
    """Whether R can hold it as one vector of doubles, logicals or strings."""
    items = _as_list(value)
    if not items:
        return False
    kinds = set(map(type, items))
    if kinds <= {int, float, type(None)}:
        return all(abs(item) < 10**308 for item in items if isinstance(item, int))
    if kinds == {str}:
        return not any("\0" in item for item in items)
    return kinds == {bool}


def _expected(where: str, typed: Any) -> dict[str, list[str]]:
    """Check the values that were typed from a report, and give the words of each field."""
    if not isinstance(typed, dict):
        raise CannotRun(f"{where}: expected must be an object of values by field")
    found = {}
    for name, value in typed.items():
        words = [_as_word(item) for item in _as_list(value)]
        if not words or any(digits.read(word) is None for word in words):
            raise CannotRun(f"{where}: the expected {name} must be numbers, but is {value!r}")
        found[name] = words
    return found


def _as_word(value: Any) -> str:
    """Write an expected value with the digits that were typed, or with R's word for it."""
    word = value.text if isinstance(value, _Typed) else str(value).strip()
    return _R_WORDS.get(word, word)
