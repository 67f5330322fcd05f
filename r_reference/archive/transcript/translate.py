"""The Python script that does what a console or an R file did."""

from __future__ import annotations

import inspect
import re
from collections.abc import Sequence

from port.support.text import lines_text, show
from r_reference.archive.transcript import runtime
from r_reference.archive.transcript.prompts import FollowedPrompt
from r_reference.archive.transcript.session import Step

MARK = "# NOT TRANSLATED"
# The line that a script needs if it uses each of these names.
_IMPORTS = {
    "math": "import math",
    "sys": "import sys",
    "Mapping": "from collections.abc import Mapping",
    "Any": "from typing import Any",
    "np": "import numpy as np",
}
_FROM_PORT = ("PortError", "phos", "rrs", "rrs2", "rrs2e", "set_seed")


def _as_comments(r_code: str) -> list[str]:
    return [f"# R: {show(line)}".rstrip() for line in r_code.split("\n")]


def _step_lines(step: Step, line: int) -> list[str]:
    """Write the Python for one statement, or the mark that says why there is none."""
    if step.not_followed:
        return [*step.python, f"{MARK}, line {line}: {show(step.not_followed)}"]
    if step.stop:  # the port refuses this call, so the script prints the error and goes on
        return [
            *step.python,
            "try:",
            f"    {step.stop.code}",
            "except PortError as error:",
            '    print("Error:", error)',
        ]
    return step.python


def _prompt_lines(prompt: FollowedPrompt) -> list[str]:
    """Write the Python for one prompt, under its R code as a comment. R's comments are kept."""
    r_code = prompt.entry.code
    if not prompt.steps:
        if not r_code.lstrip().startswith("#"):
            return []
        return [f"# {show(line.strip().lstrip('# '))}" for line in r_code.split("\n")]
    comments = _as_comments(r_code)
    python = [line for step in prompt.steps for line in _step_lines(step, prompt.entry.line)]
    if not python:  # such as source(), or a definition that the port replaces
        return [f"{comments[0]}  (needs no line of its own)"]
    return ["", *comments, *python]


def _warning_lines(followed_prompts: Sequence[FollowedPrompt]) -> list[str]:
    """Write the statement by which a script says that it is incomplete, if it is."""
    left_out = [prompt.entry.line for prompt in followed_prompts if prompt.not_followed]
    if not left_out:
        return []
    warning = (
        f"This script is incomplete. {lines_text(left_out)} of the R file could not be translated, "
        "so results may be missing or wrong."
    )
    return ["print(", f'    "{warning}",', "    file=sys.stderr,", ")"]


def _helpers_used_by(code: str) -> list[str]:
    """Give the source of each function of runtime.py that the code calls."""
    return [
        inspect.getsource(function)
        for function in (runtime.show, runtime.r_round, runtime.seq)
        if re.search(rf"\b{function.__name__}\(", code)
    ]


def _imports_needed_by(code: str) -> list[str]:
    """List the import lines for the names that translated ``code`` uses."""
    imports = [line for name, line in _IMPORTS.items() if re.search(rf"\b{name}\b", code)]
    # After a quote, as in x["phos"], such a name is that of a field.
    from_port = [name for name in _FROM_PORT if re.search(rf'(?<!")\b{name}\b', code)]
    if from_port:
        imports.append(f"from port import {', '.join(from_port)}")
    return imports


def as_python(followed_prompts: Sequence[FollowedPrompt], name: str) -> str:
    """Write the whole script for the R file ``name``: its imports, its helpers and its work."""
    body = _warning_lines(followed_prompts)
    for prompt in followed_prompts:
        body += _prompt_lines(prompt)
    code = "\n".join(line for line in body if not line.startswith("#"))
    helpers = _helpers_used_by(code)
    head = ['"""Translated from R by salmon-parity."""', "", f"# From {show(name)}"]
    head += _imports_needed_by(code + "".join(helpers))
    parts = ["\n".join(head)]
    parts += [helper.rstrip() for helper in helpers]
    parts.append("\n".join(body).strip())
    return "\n\n\n".join(parts) + "\n"
