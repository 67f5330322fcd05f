"""Run a user's commands in R, and keep each outermost call of the twenty functions as a case.

r/session.R does the running, and r/files.R keeps it from changing the user's files.
"""

from __future__ import annotations

import math
import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

from r_reference.archive import old_r, printed
from r_reference.archive.transcript.programs import R_NAMES, script_of_file
from r_reference.cases.functions import LONG_CONDITION, PYTHON_NAMES, Case
from r_reference.live.backend import Backend, Reply
from r_reference.live.pinned import PINNED
from r_reference.live.scripts import MARKERS, Script, sha256
from r_reference.tiers.check import holds_numbers, numbers

_R_CODE = Path(__file__).with_name("r")
_MERSENNE_TWISTER = 3  # the last two digits of .Random.seed[1]
_SOURCED = re.compile(r"""source\([^)]*?([^/\\"']+)["']\s*[,)]""")


class RCommand(NamedTuple):
    """Code to run. A ``width`` of 0 leaves R's own, and ``old_conditions`` is as in r/old_r.R.

    The other fields are for r/echo.R. ``echo`` is what the console shows of the command, together
    with the comments above it.
    """

    code: str
    width: int = 0
    old_conditions: bool = True
    echo: str = ""
    is_cut: bool = False
    follows_blank: bool = False


class SessionSettings(NamedTuple):
    """How to run one session.

    A console goes on after an error, and a script does not. ``version`` is the R whose defaults
    hold. ``ties`` says how to round a tie: as R does "today", the same but "noted", or the
    "other way".
    """

    is_console: bool
    version: str = "4.2"
    ties: str = "today"


@dataclass(frozen=True)
class Workplace:
    """R and the scripts, with which to run the commands of a user's file."""

    backend: Backend
    scripts: Mapping[str, Script]
    users_folder: Path  # that holds the user's file
    scripts_folder: Path

    @contextmanager
    def mirror(self) -> Iterator[Path]:
        """Make an empty temporary folder, for all that the sessions of one run write."""
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            yield Path(folder).resolve()

    def run(self, commands: Sequence[RCommand], settings: SessionSettings, mirror: Path) -> Reply:
        """Run one session in a fresh R. ``run_session`` in r/session.R makes the reply."""
        folders = (self.users_folder, self.scripts_folder)
        stand_ins = self._stand_ins(commands)
        request = {
            "commands": [command.code for command in commands],
            "widths": [command.width for command in commands],
            "old_conditions": [command.old_conditions for command in commands],
            "echoes": [command.echo for command in commands],
            "are_cut": [command.is_cut for command in commands],
            "follow_blanks": [command.follows_blank for command in commands],
            **settings._asdict(),
            "mirror": mirror.as_posix(),
            "folders": [folder.resolve().as_posix() for folder in folders],
            "scripts": list(dict.fromkeys(script.code for script in self.scripts.values())),
            "lost_names": list(stand_ins),
            "lost_scripts": list(stand_ins.values()),
            "names": sorted(R_NAMES),
            "clocks": printed.CLOCKS,
            "no_result": printed.NO_RESULT,
        }
        return self.backend.run([("session", request)], patience=math.inf, extension=_R_CODE)[0]

    def _stand_ins(self, commands: Sequence[RCommand]) -> dict[str, str]:
        """Map each sourced file named like a script to that script's code, in case it is lost."""
        found = {}
        for command in commands:
            for file in _SOURCED.findall(command.code):
                script = script_of_file(file)
                if script is not None and script in self.scripts:
                    found[file] = self.scripts[script].code
        return found

    def notes(self, replies: Sequence[Reply]) -> list[str]:
        """Say what the sessions did with files, and which of their functions were edited."""
        notes = [note for reply in replies for note in reply["notes"]]
        for kind in ("written", "removed"):
            paths = {self.shown(path) for reply in replies for path in reply[kind]}
            if paths:
                notes.append(
                    f"The code would have {kind} {', '.join(sorted(paths))}. That was done in a "
                    "temporary folder instead, and those files were not compared."
                )
        definitions = [each for reply in replies for each in reply["definitions"]]
        edited = {each["name"] for each in definitions if _pinned_script(each) is None}
        if edited:
            notes.append(
                f"Not as the author wrote them: {', '.join(sorted(edited))}. To examine the edits, "
                "run salmon-parity with --scripts and no other option."
            )
        return list(dict.fromkeys(notes))

    def shown(self, path: str) -> str:
        """Write a path from the folder of the user's file, if it is within that folder."""
        return path.removeprefix(f"{self.users_folder.resolve().as_posix()}/")


def remedy(statements: Sequence[Reply], beside: str) -> str:
    """Give a sentence of advice if a statement stopped at a lost file, and "" if none did.

    ``beside`` is what the sentence calls the user's own file, such as "the console".
    """
    for statement in statements:
        if statement["lost"]:
            name = PureWindowsPath(statement["lost"]).name  # which knows both kinds of slash
            return f" Put {name} in the same folder as {beside}, and check again."
    return ""


def as_cases(calls: Sequence[tuple[str, Reply]]) -> tuple[list[Case], list[str]]:
    """Turn labelled calls into cases. Gives those, and a sentence on each that cannot be one.

    A faulty call that R itself refused is in neither list, as there is nothing to check.
    """
    cases, unusable = [], []
    for label, call in calls:
        case_or_reason = as_case(call, label)
        if isinstance(case_or_reason, Case):
            cases.append(case_or_reason)
        elif case_or_reason is not None:
            unusable.append(f"{label}: {case_or_reason}.")
    return cases, unusable


def as_case(call: Reply, label: str) -> Case | str | None:
    """Turn a call that R recorded into a case, or say why it cannot be one.

    Return None for a faulty call that R itself refused, as there is then nothing to check.
    """
    name, reply = call["name"], call["reply"]
    r_refused = "error" in reply
    texts = dict(call["args"])  # R writes an empty named list as []
    for argument, text in texts.items():
        if not text or not holds_numbers(text):
            return None if r_refused else f"its {argument} is not numbers"
    script = _script_of(call)
    if script is None:
        return f"it is not clear which script's {name} this is"
    args = {argument: _argument(text) for argument, text in texts.items()}
    case = Case(PYTHON_NAMES[script, name], args, name=label)
    unknown = case.args.keys() - case.parameters.keys()
    if unknown:
        return f"the port has no argument {min(unknown)}"
    if case.missing_arguments:
        return None if r_refused else "it lacks an argument that the port needs"
    if any(LONG_CONDITION in text for text in reply["r_warnings"]):
        return None if r_refused else _as_in_old_r(case, reply, call["state"])
    return _with_reply(case, reply, call["state"])


def _as_in_old_r(case: Case, reply: Reply, state: str) -> Case | str:
    """Make a case of a call that put a vector in an ``if``, or say why it cannot be one.

    Only R before 4.2 finishes such a call. ``state`` is the ``.Random.seed`` before it.
    """
    vectorised = old_r.for_vectors(case)
    if vectorised is None:
        return "it gives a vector in place of one number, which the port refuses, as R now does"
    other_warnings = [text for text in reply["r_warnings"] if LONG_CONDITION not in text]
    return _with_reply(vectorised, reply | {"r_warnings": other_warnings}, state)


def _with_reply(case: Case, reply: Reply, state: str) -> Case | str:
    """Add R's reply to a case and, if it simulates, the ``.Random.seed`` that it started from.

    If that seed, ``state``, is not of R's default generator, gives a reason in place of the case.
    """
    if not case.simulates:
        return replace(case, reply={key: part for key, part in reply.items() if key != "stream"})
    kind, *words = map(_unsigned, numbers(state))
    generator = kind % 100  # the higher digits are R's methods for normal draws and for sample()
    if generator != _MERSENNE_TWISTER:
        return "it used a random number generator other than R's default"
    return replace(case, state=tuple(words), reply=reply)


def _unsigned(integer: float) -> int:
    """Read one of R's integers as 32 bits without a sign. NA has only the highest bit set."""
    return 0x80000000 if math.isnan(integer) else int(integer) % 2**32


def _argument(text: str) -> Any:
    """Read an argument that R recorded, as one value or a list of them."""
    words = text.split()
    items: list[Any]
    if set(words) <= {"TRUE", "FALSE"}:
        items = [word == "TRUE" for word in words]
    else:
        items = [_number(word) for word in words]
    return items[0] if len(items) == 1 else items


def _number(word: str) -> float | None:
    """Read one number, as an int if it is whole. NA is None."""
    (value,) = numbers(word)
    if math.isnan(value):
        return None
    # R's -0 stays a double, as it gives -Inf where 0 gives Inf.
    if value.is_integer() and abs(value) < 2**53 and word != "-0":
        return int(value)
    return value


def _pinned_script(definition: Reply) -> str | None:
    """Name the script that has this very function, if it is as the author wrote it."""
    fingerprint = sha256(definition["tree"])
    for script, functions in PINNED.items():
        if fingerprint in functions.get(definition["name"], {}):
            return script
    return None


def _script_of(definition: Reply) -> str | None:
    """Name the script of a function, or give None if that is not clear.

    An edited function is placed by its name and by those of the functions defined beside it.
    """
    pinned = _pinned_script(definition)
    if pinned is not None:
        return pinned
    name = definition["name"]
    marked = {MARKERS[each] for each in (name, *definition["beside"]) if each in MARKERS}
    owners = [script for script in marked if name in PINNED[script]]
    return owners[0] if len(owners) == 1 else None
