"""What a statement that is not followed may have changed. The unknown may change anything."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field

from r_reference.archive import printed
from r_reference.archive.transcript import base_r
from r_reference.archive.transcript.programs import R_NAMES
from r_reference.archive.transcript.syntax import ASSIGNMENTS, Call, Name, Node, calls_in, text_of

_WITHOUT_EFFECT = """$ { if for while repeat break next function return ! & | && || %% %/% %in% ~
print cat paste paste0 sprintf format message str summary head tail names unlist list matrix
data.frame as.data.frame cbind rbind numeric as.numeric as.integer nrow ncol seq_along seq_len
which ifelse is.na signif sd var range table subset qnorm pnorm read.csv read.table
read.delim write.csv try write.table plot lines points abline legend title axis hist
par pdf png dev.off invisible class typeof mode dim attributes colnames rownames is.list is.numeric
is.null matplot barplot boxplot curve contour image text mtext grid box segments arrows polygon
layout jpeg tiff postscript windows win.graph x11 X11 quartz dev.new graphics.off savePlot
expression View flush.console"""
_INERT = {*base_r.FUNCTIONS, *ASSIGNMENTS, *_WITHOUT_EFFECT.split(), *printed.NO_RESULT}
_INERT -= {"library", "require"}
_DRAWING = {*R_NAMES, "runif", "rnorm", "rbinom", "rpois", "rgamma", "rexp", "rnbinom", "sample"}
_APPLYING = ("sapply", "lapply", "vapply", "apply", "replicate")


@dataclass
class Effects:
    names: set[str] = field(default_factory=set)  # the variables that it assigns to
    variables: bool = False  # any variable
    functions: bool = False  # any of the scripts' functions
    stream: bool = False
    generator: bool = False  # its kind
    options: bool = False

    @property
    def is_idle(self) -> bool:
        """Whether it changes nothing, except perhaps the stream."""
        return self == Effects(stream=self.stream)


ANYTHING = Effects(set(), True, True, True, True, True)


def _target(node: Node) -> str:
    while isinstance(node, Call) and node.args:
        node = node.values[0]
    return text_of(node)


def _called(call: Call) -> str:
    """The function that a call runs; for sapply and its like, the one that it is given."""
    if call.name not in _APPLYING:
        return call.name
    position = 2 if call.name == "apply" else 1
    if any(name for name, _ in call.args[: position + 1]) or len(call.args) <= position:
        return ""
    applied = call.values[position]
    return "function" if isinstance(applied, Call) else text_of(applied)


def of(node: Node, own_functions: Collection[str]) -> Effects:
    """``own_functions`` are names that may no longer mean what they do in R."""
    if isinstance(node, Call) and node.name in ASSIGNMENTS and len(node.args) == 2:
        target, value = node.values
        if isinstance(target, Name) and isinstance(value, Call) and value.name == "function":
            if target.text not in _INERT | _DRAWING - R_NAMES | {"mean", "apply"}:
                return Effects({target.text})  # a definition runs nothing
            return Effects({target.text}, functions=True)  # but this one hides one of R's own
    found = Effects()
    for call in calls_in(node):
        name = _called(call)
        if name in (*ASSIGNMENTS, "for") and call.args:
            found.names.add(_target(call.values[0]))
        if call.head is None or (name in _INERT and name not in own_functions):
            continue
        if name in _DRAWING or (name == "set.seed" and len(call.args) == 1):
            found.stream = True
        elif name in ("RNGkind", "RNGversion", "set.seed"):
            found.stream = found.generator = True
        elif name == "options":
            found.options = True
        elif name in ("library", "require"):  # a package cannot hide what the session defined
            found.stream = True
        else:
            found.variables = found.functions = found.stream = found.options = True
    if ".Random.seed" in found.names:
        found.stream = found.generator = True
    return found
