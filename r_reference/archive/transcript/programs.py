"""Calls of the scripts' functions in a session, and what is known of the scripts that R had."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from port.errors import LimitError, PortError
from port.support.notes import collecting
from r_reference.archive import old_r
from r_reference.archive.transcript import excuses
from r_reference.archive.transcript.base_r import Arguments
from r_reference.archive.transcript.excuses import Excuse
from r_reference.archive.transcript.syntax import Node, tree
from r_reference.archive.transcript.values import NULL, NotFollowed, Value, match_arguments, vector
from r_reference.cases import digits
from r_reference.cases.functions import FUNCTIONS, PYTHON_NAMES, Case, in_python
from r_reference.live.pinned import PINNED
from r_reference.live.scripts import MARKERS, sha256

R_NAMES = {function.r_name for function in FUNCTIONS.values()}
# What the name of a copy of each script holds. The first that fits is taken.
_FILES = {
    "hatchmark2": "hatchmark|phos",
    "rrs2e": "rrs.?2.?e(?![a-z])",
    "rrs2": r"rrs2(?!\d)",
    "rrs": "rrs",
}
_NOT_A_SCRIPT = "fix|patch|local|edit|mod|helper|util|run|driver|analys|input|data|param|setup"


class Stop(Exception):
    """The port stops on a call, whose Python is ``code``."""

    def __init__(self, error: PortError, code: str, excuse: Excuse | None) -> None:
        super().__init__(str(error))
        self.code, self.excuse = code, excuse


def _file_name(path: str) -> str:
    """Give the last part of a path from any system, in lower case."""
    return re.split(r"[/\\]", path)[-1].lower()


def is_other_file(path: str) -> bool:
    """Whether a file's name says that it is not a plain copy of a script."""
    return bool(re.search(_NOT_A_SCRIPT, _file_name(path)))


def is_authors_name(path: str) -> bool:
    """Whether a file has a script's own name, perhaps with the date that the author put in it."""
    return bool(re.fullmatch(r"(rrs|rrs2e?|hatchmark2?)(-\d+-\d+-\d{4})?\.\w+", _file_name(path)))


def script_of_file(path: str) -> str | None:
    """Name the script that a file's name points to, if it points to one."""
    if is_other_file(path):
        return None
    for script, pattern in _FILES.items():
        if re.search(pattern, _file_name(path)):
            return script
    return None


def _in_published_order(names: list[str]) -> list[str]:
    """Put arguments or fields of hatchmark2.R in the order of the author's published file.

    The port has the order of the appendix. The published file has Nhos before Nnos, and after
    phos it has the fields on Nhoshat, then those on Nnoshat, and then those on phoshat.
    """
    if "Nnos" not in names:
        return names

    def new_place(name: str) -> int:
        """Give the key to sort a name by. Names with the same key keep their order."""
        if name == "Nhos":
            return names.index("Nnos")
        if name == "Nnos":
            return names.index("Nnos") + 1
        if "hat" not in name:
            return names.index(name)
        if "phos" in name:
            return names.index(name) + 2  # last, behind the fields on Nnoshat and Nhoshat
        if "Nnos" in name:
            return names.index("phos") + 2
        return names.index("phos") + 1  # a field on Nhoshat

    return sorted(names, key=new_place)


def _codes(arguments: Mapping[str, Value]) -> dict[str, str]:
    return {name: value.code for name, value in arguments.items()}


def _match_in_version(
    formals: list[str], given: Arguments, version: str | None
) -> dict[str, Value]:
    """Match arguments in the order that this ``version`` of hatchmark2.R has.

    If the version is not known, both orders must give the same match.
    """
    if version == "published":
        return match_arguments(_in_published_order(formals), given)
    arguments = match_arguments(formals, given)
    if version is None:
        as_published = match_arguments(_in_published_order(formals), given)
        if _codes(arguments) != _codes(as_published):
            raise NotFollowed(
                "it gives Nhos or Nnos by position, and nothing printed shows which version of "
                "hatchmark2.R was used"
            )
    return arguments


def _call_code(case: Case, arguments: Mapping[str, Value]) -> str:
    """Write the Python that makes this call of the port."""
    names = zip(case.python_args, case.args, strict=True)
    listed = ", ".join(f"{python_name}={arguments[r_name].code}" for python_name, r_name in names)
    return f"{case.function}({listed})"


def _as_vector(runs: list[Any], code: str, is_random: bool) -> Value:
    """Make a vector of what each run gave, or of what the first gave if chance plays no part."""
    first = np.atleast_1d(runs[0])
    kind = "logical" if first.dtype == bool else "double"
    if is_random:
        return vector([np.atleast_1d(run) for run in runs], code, kind)
    return vector(first, code, kind)


def _as_value(runs: list[Any], code: str, version: str | None) -> Value:
    """Turn the port's result into R's: NULL, a vector, or a list in the order of ``version``."""
    first = runs[0]
    if first is None:
        return replace(NULL, code=code)
    if not isinstance(first, Mapping):
        return _as_vector(runs, code, is_random=False)
    names = list(first)
    if version == "published":
        names = _in_published_order(names)
    fields = {}
    for name in names:
        is_random = name.startswith(digits.RANDOM_FIELDS)
        fields[name] = _as_vector([run[name] for run in runs], "", is_random)
    order_known = version is not None or "Nnos" not in names
    return Value("list", code, fields=fields, order_known=order_known)


@dataclass
class RandomStream:
    """What is known of R's random numbers. The numbers themselves are those of `port.set_seed`."""

    is_seeded: bool = False
    doubt: str = ""  # why R's next numbers may not be the port's
    generator_doubt: str = ""  # why R may use another generator, which no seed mends

    @property
    def is_known(self) -> bool:
        """Whether the port's next random numbers are the very ones that R drew."""
        return self.is_seeded and not self.doubt

    def restart(self, is_seeded: bool) -> None:
        """Take in a call of set.seed, which ends every doubt but that about the generator."""
        self.is_seeded = is_seeded
        self.doubt = self.generator_doubt


@dataclass
class Programs:
    """The scripts' functions as an R session has them, and the means to call them in the port."""

    owners: dict[str, str] = field(default_factory=dict)  # the script that last defined each name
    doubts: dict[str, str] = field(default_factory=dict)  # why a name may mean something else
    version: str | None = None  # of hatchmark2.R, if its definitions were shown
    stream: RandomStream = field(default_factory=RandomStream)
    warnings: list[str] = field(default_factory=list)  # that the port has given
    old_conditions: bool = False  # whether R only warned of a vector in `if`, as before 4.2

    def load(self, script: str) -> None:
        """Take in that R has read the whole of a script."""
        for name in PINNED[script]:
            self.owners[name] = script
            self.doubts.pop(name, None)
        if script == "hatchmark2":
            self.version = None  # the file may be another version than any that was shown before

    def define(self, name: str, function: Node) -> bool:
        """Take in a definition if it is one of the author's, and say whether it is."""
        fingerprint = sha256(tree(function))
        for script, functions in PINNED.items():
            versions = functions.get(name, {})
            if fingerprint in versions:
                self.owners[name] = script
                self.doubts.pop(name, None)
                # hatchmark2.R is the one script whose version matters.
                if name.startswith("phos."):
                    self.version = versions[fingerprint]
                return True
        return False

    def _script_of(self, name: str) -> str:
        """Name the script whose function this is. Refuses if any of its functions is in doubt."""
        script = self.owners.get(name, MARKERS.get(name))
        if script is None:
            raise NotFollowed(f"several scripts define {name}, and no source() says which is meant")
        for needed in PINNED[script]:
            if needed in self.doubts:
                raise NotFollowed(self.doubts[needed])
        return script

    def _excuse_for(self, script: str) -> Excuse | None:
        """Give an excuse if a later script has replaced one of the functions of this one."""
        for name in PINNED[script]:
            owner = self.owners.get(name, script)
            if owner != script:
                return excuses.replaced_function(name, owner)
        return None

    def bind(
        self, name: str, given: Arguments, version: str | None
    ) -> tuple[str, dict[str, Value]]:
        """Find the port's name for R's function ``name``, and match the arguments to it."""
        function = PYTHON_NAMES[self._script_of(name), name]
        parameters = Case(function).parameters
        arguments = _match_in_version(list(parameters), given, version)
        for formal, parameter in parameters.items():
            if parameter.default is parameter.empty and formal not in arguments:
                raise NotFollowed(f"it lacks the argument {formal}")
        return function, arguments

    def call(self, name: str, given: Arguments, version: str | None) -> Value:
        """Make a call in the port, and give its result. Raises Stop if the port stops on it.

        ``version`` is that of hatchmark2.R which the printed fields show. If the console shows
        that script's definitions, their version is used instead.

        An old R went on with a vector where one number belongs. The port then makes the call that
        gives the same result, if there is one, and is excused if it stops.
        """
        if self.version is not None:
            version = self.version
        function, arguments = self.bind(name, given, version)
        case = Case(function, {formal: value.for_port() for formal, value in arguments.items()})
        has_vector = any(value.length > 1 for value in arguments.values())
        old_r_went_on = self.old_conditions and has_vector
        if old_r_went_on and (vectorised := old_r.for_vectors(case)):
            case = vectorised
        code = _call_code(case, arguments)
        excuse = self._excuse_for(case.script)

        runs = self._run(case)
        errors = [run for run in runs if isinstance(run, PortError)]
        if isinstance(runs[0], LimitError):
            raise NotFollowed(str(runs[0]))
        if len(errors) == len(runs):
            raise Stop(errors[0], code, excuses.VECTOR_FOR_NUMBER if old_r_went_on else excuse)
        if errors:
            raise NotFollowed("it has no seed, and stops in some runs but not in others")
        return replace(_as_value(runs, code, version), excuse=excuse)

    def _run(self, case: Case) -> list[Any]:
        """Run a call, and list its result or its error. A simulation with no seed has many runs."""
        if case.simulates and self.stream.doubt:
            raise NotFollowed(self.stream.doubt)
        if case.simulates and not self.stream.is_seeded:
            runs = digits.many_runs(case)
            if not runs:
                raise NotFollowed("it has no seed, and is too long to repeat many times")
            return runs
        try:
            with collecting() as warnings:
                result = in_python(case.function)(**case.python_args)
        except PortError as error:
            return [error]
        self.warnings += warnings
        return [result]
