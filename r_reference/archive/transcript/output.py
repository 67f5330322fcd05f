"""Read what R printed at one prompt, as far as it is vectors, lists, errors and warnings."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from r_reference.archive import printed
from r_reference.archive.printed import Line

_VECTOR = re.compile(r"\s*\[(\d{1,9})\]((?:\s+\S+)+)")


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
    strange: list[Line] = field(default_factory=list)


def read_output(lines: Sequence[Line]) -> Output:
    warnings = (text for text in printed.split_messages(lines)[1] if not text.startswith("Error"))
    output, tag = Output(error=printed.error_in(lines), warnings=" ".join(warnings)), ""
    for number, line in printed.results(lines):
        vector = _VECTOR.fullmatch(line)
        if vector or line == "NULL":
            words = [(number, word) for word in (vector[2].split() if vector else [line])]
            start = int(vector[1]) if vector else 1
            if start == 1:
                output.items.append(Printed(tag, words))
            elif output.items and not tag and start == len(output.items[-1].words) + 1:
                output.items[-1].words.extend(words)
            else:
                output.strange.append((number, line))
            tag = ""
        elif re.fullmatch(r"\$[\w.]+", line):
            tag = line[1:]
        else:
            output.strange.append((number, line))
    return output
