"""What a statement that is not followed may have changed. The unknown may change anything."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field

from r_reference.archive import printed
from r_reference.archive.transcript import base_r
from r_reference.archive.transcript.programs import R_NAMES
from r_reference.archive.transcript.syntax import (
    ASSIGNMENTS,
    Call,
    Name,
    Node,
    calls_in,
    is_call_to,
    text_of,
)

_WITHOUT_EFFECT = """$ { if for while repeat break next function return ! & | && || %% %/% %in% ~
print cat paste paste0 sprintf format message str summary head tail names unlist list matrix
data.frame as.data.frame cbind rbind numeric as.numeric as.integer nrow ncol seq_along seq_len
which ifelse is.na signif sd var range table subset qnorm pnorm read.csv read.table
read.delim write.csv try write.table plot lines points abline legend title axis hist
par pdf png dev.off invisible class typeof mode dim attributes colnames rownames is.list is.numeric
is.null matplot barplot boxplot curve contour image text mtext grid box segments arrows polygon
layout jpeg tiff postscript windows win.graph x11 X11 quartz dev.new graphics.off savePlot
expression View flush.console"""
# Functions that change nothing, apart from the variable that an assignment names.
_INERT = {*base_r.FUNCTIONS, *ASSIGNMENTS, *_WITHOUT_EFFECT.split(), *printed.NO_RESULT}
_INERT -= {"library", "require"}
# Functions that may draw random numbers.
_DRAWING = {*R_NAMES, "runif", "rnorm", "rbinom", "rpois", "rgamma", "rexp", "rnbinom", "sample"}
_APPLYING = ("sapply", "lapply", "vapply", "apply", "replicate")
# R's own functions that the scripts may call, so that to define one again may change a result.
_OF_BASE_R = _INERT | (_DRAWING - R_NAMES) | {"mean", "apply"}


@dataclass
class Effects:
    """The parts of a session that a statement may have changed."""

    names: set[str] = field(default_factory=set)  # the variables that it assigns to
    variables: bool = False  # any variable
    functions: bool = False  # any of the scripts' functions
    stream: bool = False  # the state of the random number generator
    generator: bool = False  # which generator is in use
    options: bool = False

    @property
    def is_idle(self) -> bool:
        """Whether it changes nothing, except perhaps the stream."""
        return not (
            self.names or self.variables or self.functions or self.generator or self.options
        )


ANYTHING = Effects(variables=True, functions=True, stream=True, generator=True, options=True)


def _assigned_variable(target: Node) -> str:
    """Name the variable that an assignment changes: x, for ``names(x)[2] <- ...``."""
    while isinstance(target, Call) and target.args:
        target = target.values[0]
    return text_of(target)


def _function_run_by(call: Call) -> str:
    """Name the function that a call runs, or give "" if that is not clear.

    For sapply and its like, that is the function which they are given. Code in that place counts
    as "function", which does nothing itself, since the calls within it are looked at in turn.
    """
    if call.name not in _APPLYING:
        return call.name
    position = 2 if call.name == "apply" else 1  # apply(X, MARGIN, FUN), but sapply(X, FUN)
    if len(call.args) <= position:
        return ""
    if any(name for name, _ in call.args[: position + 1]):  # a name may change the order
        return ""
    applied = call.values[position]
    return "function" if isinstance(applied, Call) else text_of(applied)


def _defined_function(node: Node) -> str | None:
    """Give the name f if the statement is ``f <- function(...) ...``, and otherwise None."""
    if not (is_call_to(node, *ASSIGNMENTS) and len(node.args) == 2):
        return None
    target, value = node.values
    if isinstance(target, Name) and is_call_to(value, "function"):
        return target.text
    return None


def of(node: Node, own_functions: Collection[str]) -> Effects:
    """Work out what a statement may change, from the functions that it calls.

    ``own_functions`` are names that the session has bound, so they may not be R's functions.
    """
    defined = _defined_function(node)
    if defined is not None:  # a definition runs nothing, but it may hide a function of R's
        return Effects({defined}, functions=defined in _OF_BASE_R)
    found = Effects()
    for call in calls_in(node):
        name = _function_run_by(call)
        if name in (*ASSIGNMENTS, "for") and call.args:
            found.names.add(_assigned_variable(call.values[0]))
        is_list_of_formals = call.head is None
        if is_list_of_formals or (name in _INERT and name not in own_functions):
            continue
        # With more than a seed, set.seed may also choose the generator.
        if name in _DRAWING or (name == "set.seed" and len(call.args) == 1):
            found.stream = True
        elif name in ("RNGkind", "RNGversion", "set.seed"):
            found.stream = found.generator = True
        elif name == "options":
            found.options = True
        elif name in ("library", "require"):
            # A package may draw as it loads, but it cannot hide what the session defined.
            found.stream = True
        else:
            found.variables = found.functions = found.stream = found.options = True
    if ".Random.seed" in found.names:
        found.stream = found.generator = True
    return found
