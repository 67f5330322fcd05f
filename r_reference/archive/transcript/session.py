"""Follow the statements of an R session in the port, and translate each into Python."""

from __future__ import annotations

import builtins
import keyword
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

import port
from port.errors import PortError
from r_reference.archive import printed
from r_reference.archive.transcript import base_r, effects, limits
from r_reference.archive.transcript.base_r import Arguments
from r_reference.archive.transcript.programs import (
    R_NAMES,
    Programs,
    Stop,
    is_authors_name,
    is_other_file,
    script_of_file,
)
from r_reference.archive.transcript.syntax import (
    ASSIGNMENTS,
    EMPTY,
    Call,
    Constant,
    Name,
    Node,
    calls_in,
    text_of,
)
from r_reference.archive.transcript.values import NULL, NotFollowed, Value, match_arguments, vector

_TAKEN = {*keyword.kwlist, *dir(builtins), "np", "math", "show", "seq", "r_round", "error"}
_TAKEN |= {*port.__all__, "Any", "Mapping", "sys"}
_BUILT_IN = {
    "T": vector(1, "True", "logical"),
    "F": vector(0, "False", "logical"),
    "pi": vector(np.pi, "math.pi"),
}
# They change nothing that is followed, and what they print is no result.
HOUSEKEEPING = {*printed.NO_RESULT, "setwd", "q", "quit", "savehistory", "save.image"}
HOUSEKEEPING -= {"library", "require", "system.time"}  # these run code

Version = Callable[[str, Arguments], str | None]  # of hatchmark2.R, for a call's name and arguments


@dataclass
class Step:
    """What one statement did. ``digits`` is 0 while no option has set it."""

    python: list[str] = field(default_factory=list)
    printed: Value | None = None
    digits: int = 0
    stop: Stop | None = None
    not_followed: str = ""
    note: str = ""
    is_housekeeping: bool = False
    is_idle: bool = False  # it was not followed, but plainly changes nothing


def _constant(node: Constant) -> Value:
    if node.kind == "character" and "\\" not in node.value:
        return Value("character", repr(node.value), texts=(node.value,))
    if node.kind == "NULL":
        return NULL
    if node.kind not in ("double", "integer", "logical"):
        raise NotFollowed(f"--transcript cannot follow this {node.kind} value")
    code = repr(node.value).removesuffix(".0") if np.isfinite(node.value) else f"math.{node.value}"
    if node.kind != "logical":
        return vector(node.value, code)
    return vector(node.value, {"1": "True", "0": "False"}.get(code, code), "logical")


class Session:
    """The variables, the options and the stream. The stream itself is that of `port.set_seed`."""

    def __init__(self) -> None:
        self.variables: dict[str, Value | str] = {}  # a str says why the value is not known
        self.python_names: dict[str, str] = {}
        self.programs = Programs()
        self.digits = 0
        self.generator_doubt = ""  # set.seed does not mend another kind of generator
        self.doubt = ""  # why anything from here on may be other than it was in R
        self.computed = 0
        self.version: Version = lambda name, given: None
        self.line = 0

    def run(self, node: Node, line: int) -> Step:
        self.line, step = line, Step()
        try:
            with np.errstate(all="ignore"):
                self._statement(node, step)
        except Stop as stop:
            step = Step(stop=stop)
        except (NotFollowed, PortError) as reason:
            effect = effects.of(node, self._own_functions())
            uses_scripts = any(call.name in R_NAMES for call in calls_in(node))
            is_idle = effect.is_idle and not uses_scripts and not isinstance(reason, PortError)
            step = Step(not_followed=str(reason), is_idle=is_idle)
            self.forget(effect)
        return step

    def _own_functions(self) -> set[str]:
        """The names that the session has bound to what may be a function."""
        return {name for name, value in self.variables.items() if isinstance(value, str)}

    def forget(self, effect: effects.Effects) -> None:
        """Give up what a statement that was not followed may have changed."""
        reason = f"it may depend on line {self.line}"
        for name in {*effect.names, *(self.variables if effect.variables else ())}:
            self.variables[name] = reason
        for name in R_NAMES if effect.functions else R_NAMES & effect.names:
            self.programs.doubts[name] = reason
        if effect.stream:
            self.programs.stream = f"the random numbers may depend on line {self.line}"
        if effect.generator:
            self.generator_doubt = self.programs.stream
        if effect.options:
            self.doubt = self.doubt or reason

    def _statement(self, node: Node, step: Step) -> None:
        name = (
            node.name if isinstance(node, Call) and node.name not in self._own_functions() else ""
        )
        if isinstance(node, Call) and name in ASSIGNMENTS:
            self._assign(node, step)
        elif isinstance(node, Call) and name in ("source", "set.seed", "options", "rm"):
            getattr(self, f"_{name.replace('.', '_')}")(node, step)
        elif isinstance(node, Call) and name in HOUSEKEEPING:
            self._arguments(node, raw_text=True)
            step.is_housekeeping = True
        elif isinstance(node, Name) and node.text in HOUSEKEEPING - self.variables.keys():
            step.is_housekeeping = True
        elif isinstance(node, Call) and name == "print":
            found = match_arguments(("x", "digits"), self._arguments(node))
            if "x" not in found:
                raise NotFollowed("it has nothing to print")
            self._print(found["x"], step, self._digits(found["digits"]) if "digits" in found else 0)
        elif isinstance(node, Call) and name == "(" and _is_assignment(node.values[0]):
            self._print(self._assign(node.values[0], step), step)
        else:
            self._print(self._evaluate(node), step)

    def _print(self, value: Value, step: Step, digits: int = 0) -> None:
        step.printed, step.digits = value, digits or self.digits
        step.python.append(f"show({value.code}{f', {step.digits}' if step.digits else ''})")

    @staticmethod
    def _digits(value: Value) -> int:
        if not 1 <= value.single() <= 22:
            raise NotFollowed("`digits` must be from 1 to 22")
        return int(value.single())

    def _source(self, node: Call, step: Step) -> None:
        given = self._arguments(node, raw_text=True)
        file = match_arguments(("file", "local", "echo", "chdir", "encoding"), given).get("file")
        if not file or len(file.texts) != 1:
            raise NotFollowed("it does not name a file")
        if not is_authors_name(file.texts[0]):
            self.doubt = f"the file sourced at line {self.line} was not read"
        if script := script_of_file(file.texts[0]):
            self.programs.load(script)
        elif self.programs.owners or is_other_file(file.texts[0]):
            raise NotFollowed("it reads a file whose name is not that of one of the four scripts")
        else:
            self.forget(effects.Effects(variables=True, stream=self.programs.stream == "seeded"))
            step.note = f"Line {self.line} was taken to read a copy of the scripts."

    def _set_seed(self, node: Call, step: Step) -> None:
        seed = match_arguments(("seed",), self._arguments(node)).get("seed", NULL)
        if seed.kind == "NULL":
            self.programs.stream = "unseeded"
            step.python.append("set_seed(None)")
        else:
            port.set_seed(int(seed.single()))
            self.programs.stream = "seeded"
            step.python.append(f"set_seed({seed.whole()})")
        self.programs.stream = self.generator_doubt or self.programs.stream

    def _options(self, node: Call, step: Step) -> None:
        for name, value in self._arguments(node):
            if name not in ("digits", "width", "scipen", "stringsAsFactors") or not value:
                raise NotFollowed("--transcript follows only the options digits, width and scipen")
            if name == "digits":
                self.digits = self._digits(value)

    def _rm(self, node: Call, step: Step) -> None:
        everything = [(n, x.name if isinstance(x, Call) else "") for n, x in node.args] == [
            ("list", "ls")
        ]
        names = {text_of(x) if not n else "" for n, x in node.args}
        if everything and not any(x.args for x in node.values if isinstance(x, Call)):
            self.variables.clear()
            self.programs = Programs(stream=self.programs.stream)
        elif names <= self.variables.keys():
            self.variables = {n: x for n, x in self.variables.items() if n not in names}
        else:
            raise NotFollowed("it is not clear what it removes")

    def _python_name(self, name: str) -> str:
        if name not in self.python_names:
            plain = re.sub(r"[^A-Za-z0-9]", "_", name)
            plain = plain if plain[0].isalpha() else f"x{plain}"
            while plain in _TAKEN or plain in self.python_names.values():
                plain += "_"
            self.python_names[name] = plain
        return self.python_names[name]

    def _assign(self, node: Node, step: Step) -> Value:
        assert isinstance(node, Call)
        if len(node.args) != 2:
            raise NotFollowed("--transcript cannot follow this kind of assignment")
        target, source = node.values
        name = text_of(target)
        if isinstance(source, Call) and source.name == "function":
            if not self.programs.define(name, source):
                raise NotFollowed("it defines a function that is not one of the author's")
            self.variables.pop(name, None)
            return NULL
        value = self._assign(source, step) if _is_assignment(source) else self._evaluate(source)
        if isinstance(target, Call) and target.name == "[" and len(target.args) == 2:
            return self._assign_part(target, value, step)
        if not name or name.startswith(".") or name in self.programs.owners:
            raise NotFollowed("it assigns to something other than a plain variable")
        step.python.append(f"{self._python_name(name)} = {value.code}")
        self.variables[name] = value = replace(
            value, code=self._python_name(name), binding=NULL.binding
        )
        return value

    def _assign_part(self, target: Call, value: Value, step: Step) -> Value:
        whole, index = map(self._evaluate, target.values)
        picked, code = base_r.places(index, whole.fixed().size)
        kinds = {whole.kind, value.kind}
        plain = isinstance(target.values[0], Name) and whole.length > 1 and kinds == {"double"}
        if not plain or value.length not in (1, len(picked)):
            raise NotFollowed("--transcript cannot follow this way of changing part of a variable")
        numbers = whole.numbers.copy()
        numbers[0, picked] = value.fixed()
        self.variables[text_of(target.values[0])] = replace(
            whole, numbers=numbers, excuse=whole.excuse or value.excuse
        )
        step.python += [
            f"{whole.code} = {whole.code}.astype(float)",
            f"{whole.code}[{code}] = {value.code}",
        ]
        return value

    def _arguments(self, node: Call, raw_text: bool = False) -> Arguments:
        """With ``raw_text``, a string may hold escapes, as a path on Windows does."""
        found: list[tuple[str, Value | None]] = []
        for name, part in node.args:
            if raw_text and isinstance(part, Constant) and part.kind == "character":
                part = Constant("character", part.value.replace("\\", "/"))
            found.append((name, None if part == EMPTY else self._evaluate(part)))
        return found

    def _evaluate(self, node: Node) -> Value:
        if isinstance(node, Constant):
            return _constant(node)
        if isinstance(node, Name):
            value = self.variables.get(node.text) or _BUILT_IN.get(node.text)
            if not isinstance(value, Value):
                raise NotFollowed(value or f"`{node.text}` is not given a value in this file")
            return value
        name = node.name
        if isinstance(doubt := self.variables.get(name), str) and name not in R_NAMES:
            raise NotFollowed(doubt)
        if name == "$" and len(node.args) == 2:
            given: Arguments = [("", whole := self._evaluate(node.values[0]))]
            result = base_r.member(whole, text_of(node.values[1]), partial_name=True)
        elif name in R_NAMES:
            given = self._arguments(node)
            result = self.programs.call(name, given, self.version(name, given))
            if "T" in self.variables:
                result = replace(result, excuse="the session changed `T`, which the scripts use")
        elif name in base_r.FUNCTIONS:
            result = base_r.FUNCTIONS[name](given := self._arguments(node))
        else:
            raise NotFollowed(f"--transcript cannot follow {f'`{name}`' if name else 'this call'}")
        self.computed += result.numbers.size + sum(x.numbers.size for x in result.fields.values())
        limits.VALUES.check(self.computed, "the work of this file")
        return replace(
            result, excuse=result.excuse or max((x.excuse for _, x in given if x), default="")
        )


def _is_assignment(node: Node) -> bool:
    return isinstance(node, Call) and node.name in ASSIGNMENTS
