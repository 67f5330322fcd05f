"""Read the auditor's own scenarios for ``--cases``, from JSON or from a table."""

from __future__ import annotations

import inspect
import json
from pathlib import Path
from typing import Any

from port import limits
from port.errors import PortError
from port.files.body import Body
from port.files.header import Options, Shape, find_header
from port.files.sources import decode
from port.questions import of_scripts
from port.rlang.random import as_seed
from r_reference.backend import CannotRun
from r_reference.functions import FUNCTIONS, Case, in_python

FORMAT_VERSION = 1
DEFAULT_SEED = 1

_KINDS = {x.spelling: x.kind for q in of_scripts.QUESTIONS for x in q.arguments} | {
    "phi": "fraction"
}
_R_NAMES = [function.r_name for function in FUNCTIONS.values()]
_NAMES = {f.r_name: name for name, f in FUNCTIONS.items() if _R_NAMES.count(f.r_name) == 1}
_NAMES |= {name: name for name in FUNCTIONS}


def _arguments(function: str) -> dict[str, inspect.Parameter]:
    parameters = inspect.signature(in_python(function)).parameters
    return {name.rstrip("_"): p for name, p in parameters.items() if name != "rng"}


def _is_r_value(value: Any) -> bool:
    items = value if isinstance(value, list) else [value]
    kinds = set(map(type, items))
    if kinds <= {int, float, type(None)}:
        return bool(items) and all(abs(item) < 10**308 for item in items if isinstance(item, int))
    return kinds == {bool} or (kinds == {str} and not any("\0" in item for item in items))


def _case(where: str, function: Any, args: Any, seed: Any, label: Any) -> Case:
    if not isinstance(function, str) or function not in _NAMES:
        raise CannotRun(f"{where}: function {function!r} is not one of {', '.join(FUNCTIONS)}")
    if not isinstance(args, dict):
        raise CannotRun(f"{where}: args must be an object of arguments by name")
    function, known = _NAMES[function], _arguments(_NAMES[function])
    args = {"lambda" if name == "lambda_" else name: value for name, value in args.items()}
    for name, value in args.items():
        if name not in known:
            raise CannotRun(
                f"{where}: {function} has no argument {name!r}; it has {', '.join(known)}"
            )
        if not _is_r_value(value):
            raise CannotRun(f"{where}: {name} must be a value or a flat list of values of one kind")
    if missing := [name for name, p in known.items() if p.default is p.empty and name not in args]:
        raise CannotRun(f"{where}: {function} needs {', '.join(missing)}")
    try:
        seed = as_seed(DEFAULT_SEED if seed is None else seed)
        for name in args.keys() & {"NSIM", "Nsims"}:
            if isinstance(args[name], int | float):
                limits.REPLICATES.check(args[name], name)
    except PortError as error:
        raise CannotRun(f"{where}: {error}") from None
    seed = seed if Case(function, args).simulates else None
    return Case(function, args, seed, str(label or where))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise ValueError(f"a key is repeated among {', '.join(key for key, _ in pairs)}")
    return dict(pairs)


def _from_json(path: Path) -> list[Case]:
    try:
        limits.FILE_BYTES.check(path.stat().st_size, "its size")
        document = json.loads(decode(path.read_bytes())[0], object_pairs_hook=_without_repeats)
    except (OSError, ValueError, RecursionError) as error:
        raise CannotRun(f"{path} cannot be read as JSON: {error}") from None
    if not isinstance(document, dict):
        document = {"cases": document}
    if document.get("format_version", FORMAT_VERSION) != FORMAT_VERSION:
        raise CannotRun(
            f"{path} has format version {document['format_version']!r}, not {FORMAT_VERSION}"
        )
    if not isinstance(entries := document.get("cases"), list) or not entries:
        raise CannotRun(f'{path} needs a list of "cases"; PARITY.md shows the format')
    cases = []
    for number, entry in enumerate(entries, 1):
        where = f"{path}, case {number}"
        if not isinstance(entry, dict) or entry.keys() - {"function", "args", "seed", "name"}:
            raise CannotRun(f"{where}: a case is an object with function, args, seed and name")
        cases.append(
            _case(
                where,
                entry.get("function"),
                entry.get("args", {}),
                entry.get("seed"),
                entry.get("name"),
            )
        )
    return cases


def _from_table(path: Path) -> list[Case]:
    names = tuple(dict.fromkeys(name for function in FUNCTIONS for name in _arguments(function)))
    shape = Shape("cases", "scenario", ("function",), (*names, "seed"))
    body = Body(find_header(path, [shape], Options()), Options())
    for index, header in enumerate(body.header.cells):
        if header and index not in body.index.values():
            raise CannotRun(
                f"{body.header.place}: column {header!r} is not an argument of any function"
            )
    cases = []
    for row in body.rows:
        args = {}
        for name in [n for n in shape.optional if n in body.index and row[1][body.index[n]]]:
            kind = _KINDS.get(name, "amount")
            value = body.value(row, name, kind, many=kind not in ("flag", "seed"))
            args[name] = list(value) if isinstance(value, tuple) else value
        seed = args.pop("seed", None)
        function, label = (
            row[1][body.index[n]] if n in body.index else "" for n in ("function", "scenario")
        )
        cases.append(_case(f"{body.name}, row {row[0]}", function, args, seed, label))
    return cases


def read_cases(path: Path) -> list[Case]:
    """The cases in a .json file, or in a CSV, TSV or xlsx table."""
    return _from_json(path) if path.suffix.lower() == ".json" else _from_table(path)
