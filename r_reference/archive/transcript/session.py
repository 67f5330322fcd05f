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
from r_reference.archive.transcript import base_r, effects, excuses, limits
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
    is_call_to,
    text_of,
)
from r_reference.archive.transcript.values import (
    ATOM,
    NULL,
    NotFollowed,
    Value,
    match_arguments,
    vector,
)

# Names that a translated script cannot give to a variable.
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

# Tells the version of hatchmark2.R, if it can, from the name and the arguments of a call.
VersionFinder = Callable[[str, Arguments], str | None]


@dataclass
class Step:
    """What one statement did."""

    python: list[str] = field(default_factory=list)  # the lines that it translates into
    printed: Value | None = None
    digits: int = 0  # that it printed with, or 0 while no option has set them
    stop: Stop | None = None
    not_followed: str = ""  # the reason, if it was not followed
    note: str = ""
    is_housekeeping: bool = False
    is_idle: bool = False  # it was not followed, but plainly changes nothing


def _constant(node: Constant) -> Value:
    """Give the value of a constant. A string with an escape in it is not followed."""
    if node.kind == "character" and "\\" not in node.value:
        return Value("character", repr(node.value), texts=(node.value,))
    if node.kind == "NULL":
        return NULL
    if node.kind == "logical":
        code = {1: "True", 0: "False"}.get(node.value, "math.nan")
        return vector(node.value, code, "logical")
    if node.kind not in ("double", "integer"):
        raise NotFollowed(f"--transcript cannot follow this {node.kind} value")
    if np.isfinite(node.value):
        return vector(node.value, repr(node.value).removesuffix(".0"))
    return vector(node.value, f"math.{node.value}")  # math.inf or math.nan


def _digits(value: Value) -> int:
    """Read a number of digits to print. Refuses one that is out of range."""
    if not 1 <= value.single() <= 22:
        raise NotFollowed("`digits` must be from 1 to 22")
    return int(value.single())


def _removes_everything(rm: Call) -> bool:
    """Whether a call of rm is ``rm(list = ls())``."""
    if len(rm.args) != 1:
        return False
    name, value = rm.args[0]
    return name == "list" and is_call_to(value, "ls") and not value.args


class Session:
    """The variables, the options and the scripts of one R session, as far as they are known."""

    def __init__(self) -> None:
        self.variables: dict[str, Value | str] = {}  # a str says why the value is not known
        self.python_names: dict[str, str] = {}  # of the variables, by their names in R
        self.programs = Programs()
        self.digits = 0  # the option, or 0 while it has not been set
        self.doubt = ""  # names code that was not followed, and may have changed all that follows
        self.values_computed = 0
        self.calls_made = 0  # of the author's functions
        self.find_version: VersionFinder = lambda name, given: None
        self.line = 0

    def run(self, node: Node, line: int) -> Step:
        """Follow one statement. If it cannot be followed, forget whatever it may have changed."""
        self.line = line
        step = Step()
        try:
            with np.errstate(all="ignore"):
                self._statement(node, step)
        except Stop as stop:  # one of the author's functions was called, and gave an error
            self.calls_made += 1
            return Step(stop=stop)
        except (NotFollowed, PortError) as reason:
            effect = effects.of(node, self._possible_own_functions())
            uses_scripts = any(call.name in R_NAMES for call in calls_in(node))
            # An idle step may be passed over. A use of the scripts, or a PortError, may not.
            is_idle = effect.is_idle and not uses_scripts and not isinstance(reason, PortError)
            self.forget(effect)
            return Step(not_followed=str(reason), is_idle=is_idle)
        return step

    def _possible_own_functions(self) -> set[str]:
        """Give the names whose values are not known, since any of them may be a function."""
        return {name for name, value in self.variables.items() if isinstance(value, str)}

    def forget(self, effect: effects.Effects) -> None:
        """Give up what a statement that was not followed may have changed."""
        reason = f"it may depend on line {self.line}"
        variables = set(effect.names)
        if effect.variables:
            variables.update(self.variables)
        for name in variables:
            self.variables[name] = reason
        functions = R_NAMES if effect.functions else R_NAMES & effect.names
        for name in functions:
            self.programs.doubts[name] = reason
        stream_reason = f"the random numbers may depend on line {self.line}"
        if effect.stream:
            self.programs.stream.doubt = stream_reason
        if effect.generator:
            self.programs.stream.generator_doubt = stream_reason
        if effect.options and not self.doubt:
            self.doubt = reason

    def _statement(self, node: Node, step: Step) -> None:
        """Do what a top-level statement does, and record it in ``step``."""
        if isinstance(node, Call) and node.name not in self._possible_own_functions():
            self._top_level_call(node, step)
        elif isinstance(node, Name) and self._is_housekeeping_name(node.text):
            step.is_housekeeping = True
        else:
            self._print(self._evaluate(node), step)

    def _is_housekeeping_name(self, name: str) -> bool:
        """Whether a bare name is one like R.version, and not a variable of the session."""
        return name in HOUSEKEEPING and name not in self.variables

    def _top_level_call(self, call: Call, step: Step) -> None:
        """Follow a call that changes the session, or print the value of any other call."""
        if call.name in ASSIGNMENTS:
            self._assign(call, step)
        elif call.name == "source":
            self._source(call, step)
        elif call.name == "set.seed":
            self._set_seed(call, step)
        elif call.name == "options":
            self._options(call)
        elif call.name == "rm":
            self._rm(call)
        elif call.name in HOUSEKEEPING:
            self._arguments(call, may_be_paths=True)  # to refuse those that cannot be followed
            step.is_housekeeping = True
        elif call.name == "print":
            self._print_call(call, step)
        elif call.name == "(" and call.args and is_call_to(call.values[0], *ASSIGNMENTS):
            self._print(self._assign(call.values[0], step), step)
        else:
            self._print(self._evaluate(call), step)

    def _print(self, value: Value, step: Step, digits: int | None = None) -> None:
        """Record that the step prints a value, with these ``digits`` or else the session's."""
        step.printed = value
        step.digits = self.digits if digits is None else digits
        if step.digits:  # 0 stands for R's default
            step.python.append(f"show({value.code}, {step.digits})")
        else:
            step.python.append(f"show({value.code})")

    def _print_call(self, call: Call, step: Step) -> None:
        """Follow ``print(x, digits)``."""
        arguments = match_arguments(("x", "digits"), self._arguments(call))
        if "x" not in arguments:
            raise NotFollowed("it has nothing to print")
        digits = _digits(arguments["digits"]) if "digits" in arguments else None
        self._print(arguments["x"], step, digits)

    def _source(self, call: Call, step: Step) -> None:
        """Follow ``source(file)`` from the file's name alone, since no file is ever opened.

        A name that says nothing is taken for a copy of the scripts, if none has been read yet.
        """
        given = self._arguments(call, may_be_paths=True)
        file = match_arguments(("file", "local", "echo", "chdir", "encoding"), given).get("file")
        if not file or len(file.texts) != 1:
            raise NotFollowed("it does not name a file")
        (path,) = file.texts
        if not is_authors_name(path):
            self.doubt = f"the file sourced at line {self.line} was not read"
        has_read_scripts = bool(self.programs.owners)
        if script := script_of_file(path):
            self.programs.load(script)
        elif has_read_scripts or is_other_file(path):
            raise NotFollowed("it reads a file whose name is not that of one of the four scripts")
        else:
            # It may have set variables, and drawn numbers, which matters only for a known stream.
            self.forget(effects.Effects(variables=True, stream=self.programs.stream.is_known))
            step.note = f"Line {self.line} was taken to read a copy of the scripts."

    def _set_seed(self, call: Call, step: Step) -> None:
        """Follow ``set.seed(seed)``. A seed of NULL leaves the random numbers to chance."""
        seed = match_arguments(("seed",), self._arguments(call)).get("seed", NULL)
        if seed.kind == "NULL":
            self.programs.stream.restart(is_seeded=False)
            step.python.append("set_seed(None)")
        else:
            port.set_seed(int(seed.single()))
            self.programs.stream.restart(is_seeded=True)
            step.python.append(f"set_seed({seed.whole()})")

    def _options(self, call: Call) -> None:
        """Follow ``options(...)``. Of those that it accepts, only digits bears on a comparison."""
        for name, value in self._arguments(call):
            if name not in ("digits", "width", "scipen", "stringsAsFactors") or not value:
                raise NotFollowed("--transcript follows only the options digits, width and scipen")
            if name == "digits":
                self.digits = _digits(value)

    def _rm(self, call: Call) -> None:
        """Follow ``rm(list = ls())``, or ``rm`` of variables that the session has."""
        if _removes_everything(call):
            self.variables.clear()
            self.programs = Programs(stream=self.programs.stream)
            return
        # An argument that is named, or is an expression, names no variable and so counts as "".
        removed = {"" if name else text_of(value) for name, value in call.args}
        if not removed.issubset(self.variables):
            raise NotFollowed("it is not clear what it removes")
        for name in removed:
            del self.variables[name]

    def _python_name(self, name: str) -> str:
        """Give a variable's name in the translation, and choose a free one on its first use."""
        if name not in self.python_names:
            chosen = re.sub(r"[^A-Za-z0-9]", "_", name)
            if not chosen[0].isalpha():
                chosen = f"x{chosen}"
            while chosen in _TAKEN or chosen in self.python_names.values():
                chosen += "_"
            self.python_names[name] = chosen
        return self.python_names[name]

    def _assign(self, assignment: Call, step: Step) -> Value:
        """Follow an assignment, and give the value that was assigned, or NULL for a function."""
        if len(assignment.args) != 2:
            raise NotFollowed("--transcript cannot follow this kind of assignment")
        target, source = assignment.values
        name = text_of(target)
        if is_call_to(source, "function"):
            if not self.programs.define(name, source):
                raise NotFollowed("it defines a function that is not one of the author's")
            self.variables.pop(name, None)  # the function replaces any variable of that name
            return NULL
        if is_call_to(source, *ASSIGNMENTS):  # as in a <- b <- 1
            value = self._assign(source, step)
        else:
            value = self._evaluate(source)
        if is_call_to(target, "[") and len(target.args) == 2:
            self._assign_part(target, value, step)
            return value
        may_be_r_state = name.startswith(".")  # as .Random.seed is
        is_authors_function = name in self.programs.owners
        if not name or may_be_r_state or is_authors_function:
            raise NotFollowed("it assigns to something other than a plain variable")
        python_name = self._python_name(name)
        step.python.append(f"{python_name} = {value.code}")
        variable = replace(value, code=python_name, binding=ATOM)
        self.variables[name] = variable
        return variable

    def _assign_part(self, target: Call, value: Value, step: Step) -> None:
        """Follow ``x[index] <- value``, where x is a variable that holds several numbers."""
        variable, index = target.values
        whole = self._evaluate(variable)
        picked, index_code = base_r.places(self._evaluate(index), whole.fixed().size)
        is_vector_variable = isinstance(variable, Name) and whole.length > 1
        are_numbers = whole.kind == "double" and value.kind == "double"
        value_fits = value.length in (1, len(picked))
        if not (is_vector_variable and are_numbers and value_fits):
            raise NotFollowed("--transcript cannot follow this way of changing part of a variable")
        numbers = whole.numbers.copy()
        numbers[0, picked] = value.fixed()  # one row, as `fixed` refuses what varies by run
        changed = replace(whole, numbers=numbers)
        if changed.excuse is None:
            changed = replace(changed, excuse=value.excuse)
        self.variables[text_of(variable)] = changed
        step.python += [
            f"{whole.code} = {whole.code}.astype(float)",  # a copy, as R changes no other variable
            f"{whole.code}[{index_code}] = {value.code}",
        ]

    def _arguments(self, call: Call, may_be_paths: bool = False) -> Arguments:
        """Evaluate the arguments of a call.

        With ``may_be_paths``, a string may hold backslashes, as a path on Windows does.
        """
        given: list[tuple[str, Value | None]] = []
        for name, node in call.args:
            if may_be_paths and isinstance(node, Constant) and node.kind == "character":
                node = Constant("character", node.value.replace("\\", "/"))
            given.append((name, None if node == EMPTY else self._evaluate(node)))
        return given

    def _evaluate(self, node: Node) -> Value:
        """Give the value of an expression. Raises NotFollowed if it cannot be known."""
        if isinstance(node, Constant):
            return _constant(node)
        if isinstance(node, Name):
            return self._look_up(node.text)
        result, given = self._apply(node)
        self.values_computed += result.numbers.size
        self.values_computed += sum(part.numbers.size for part in result.fields.values())
        limits.VALUES.check(self.values_computed, "the work of this file")
        if result.excuse:
            return result
        inherited = excuses.foremost(value.excuse for _, value in given if value)
        return replace(result, excuse=inherited)

    def _look_up(self, name: str) -> Value:
        """Give the value of a variable, or of one of R's own such as pi."""
        value = self.variables.get(name, _BUILT_IN.get(name))
        if value is None:
            raise NotFollowed(f"`{name}` is not given a value in this file")
        if isinstance(value, str):
            raise NotFollowed(value)
        return value

    def _apply(self, call: Call) -> tuple[Value, Arguments]:
        """Make a call within an expression. Gives its result, and the arguments that it took."""
        name = call.name
        if name in R_NAMES:
            given = self._arguments(call)
            result = self.programs.call(name, given, self.find_version(name, given))
            self.calls_made += 1
            if "T" in self.variables:  # the scripts write T for TRUE
                result = replace(result, excuse=excuses.CHANGED_T)
            return result, given
        variable = self.variables.get(name)
        if isinstance(variable, str):  # the session may have a function of its own by this name
            raise NotFollowed(variable)
        if name == "$" and len(call.args) == 2:
            owner, member = call.values
            whole = self._evaluate(owner)
            return base_r.member(whole, text_of(member), partial_name=True), [("", whole)]
        if name in base_r.FUNCTIONS:
            given = self._arguments(call)
            return base_r.FUNCTIONS[name](given), given
        what = f"`{name}`" if name else "this call"
        raise NotFollowed(f"--transcript cannot follow {what}")
