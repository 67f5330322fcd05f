"""Split a saved console into what was typed and what R printed."""

from __future__ import annotations

import re
import textwrap
from dataclasses import dataclass, field
from typing import NamedTuple

_PROMPT = re.compile(r">(?: |$)")
_CONTINUATION = re.compile(r"\+(?: |$)")
_VECTOR = re.compile(r"\s*\[(\d{1,9})\]((?:\s+\S+)+)")
_WARNING = re.compile(
    r"(In addition: )?(Warning( messages?:| in |:)|There were \d+ (or more )?warn)"
)
_ERROR = re.compile(r"Error( in |:)")
_NOISE = re.compile(r"Execution halted|Calls: .*")


@dataclass
class Entry:
    """One prompt: its line, the code typed, and the numbered lines printed before the next."""

    line: int
    code: str
    output: list[tuple[int, str]] = field(default_factory=list)


class Printed(NamedTuple):
    """A vector or NULL, under the ``tag`` of its list element if it has one."""

    tag: str
    words: list[tuple[int, str]]  # each with its line


@dataclass
class Output:
    """What R printed. ``strange`` lines are none of the kinds that this reads."""

    items: list[Printed] = field(default_factory=list)
    error: str = ""
    warnings: str = ""
    strange: list[int] = field(default_factory=list)


def entries(text: str) -> list[Entry]:
    """The prompts of a console. What stands before the first is R's greeting."""
    found: list[Entry] = []
    for number, line in enumerate(textwrap.dedent(text.replace("\u00a0", " ")).split("\n"), 1):
        if _PROMPT.match(line):
            found.append(Entry(number, line[2:]))
        elif found and not found[-1].output and _CONTINUATION.match(line):
            found[-1].code += "\n" + line[2:]
        elif found and line.strip():
            found[-1].output.append((number, line.rstrip()))
    return found


def read_output(lines: list[tuple[int, str]]) -> Output:
    output, tag, within = Output(), "", ""
    for number, line in lines:
        vector = _VECTOR.fullmatch(line)
        if vector or line == "NULL":
            words = [(number, word) for word in (vector[2].split() if vector else [line])]
            start = int(vector[1]) if vector else 1
            if start == 1:
                output.items.append(Printed(tag, words))
            elif output.items and not tag and start == len(output.items[-1].words) + 1:
                output.items[-1].words.extend(words)
            else:
                output.strange.append(number)
            tag, within = "", ""
        elif re.fullmatch(r"\$[\w.]+", line):
            if tag:
                output.strange.append(number)
            tag, within = line[1:], ""
        elif not _NOISE.fullmatch(line):
            within = (
                "error" if _ERROR.match(line) else "warnings" if _WARNING.match(line) else within
            )
            if within == "error":
                output.error += f" {line.strip()}"
            elif within == "warnings":
                output.warnings += f" {line.strip()}"
            else:
                output.strange.append(number)
    if tag:
        output.strange.append(lines[-1][0])
    output.error = re.sub(r"^ Error(: | in .*? : )", "", output.error).strip()
    return output
