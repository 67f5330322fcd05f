"""The R code of an R Markdown or Quarto file, with every line where it was."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import NamedTuple

_OPENING = re.compile(r"[\s>]*(?P<fence>`{3,})\s*\{(?P<language>\w+)(?P<options>.*)\}\s*")
_INLINE = re.compile(r"`\{?r\}? ([^`]+)`")
_OPTIONAL = re.compile(r"\b(eval|purl)\s*[=:](?!\s*(TRUE|true|T)\b)")
_SKIPPED = re.compile(r"\beval\s*[=:]\s*(FALSE|false|F)\b")
_ELSEWHERE = re.compile(r"\b(child|code|file|ref[.-]label|engine)\s*[=:]")


class Code(NamedTuple):
    """The R code of a file, and the numbers of the lines that may not have been run."""

    code: str
    optional: set[int]  # in chunks that may be skipped
    unread: dict[int, str]  # that open a chunk which is not plain R, with their text
    skipped: set[int]  # in chunks that surely are skipped


@dataclass
class _Chunk:
    """The chunk that is being read. ``options`` are those that it has given so far."""

    fence: str
    is_r: bool
    options: str

    def ends_at(self, line: str) -> bool:
        return bool(re.fullmatch(rf"[\s>]*{self.fence}`*\s*", line))


def code_of(text: str) -> Code:
    """Extract the R code of ``text``, which is all of it unless it has chunks.

    If it has, the R chunks and any inline R are kept, and every other line is left blank. A chunk
    is ``unread`` if it is in another language, or an option gives it another source or engine.
    """
    lines = text.split("\n")
    if not any(_OPENING.fullmatch(line) for line in lines):
        return Code(text, optional=set(), unread={}, skipped=set())
    kept: list[str] = []
    optional: set[int] = set()
    skipped: set[int] = set()
    unread: dict[int, str] = {}
    chunk = None
    for number, line in enumerate(lines, 1):
        code = ""
        if chunk is None:
            opening = _OPENING.fullmatch(line)
            if opening:
                is_r = opening["language"].lower() == "r"
                chunk = _Chunk(opening["fence"], is_r, opening["options"])
                if not is_r or _ELSEWHERE.search(chunk.options):
                    unread[number] = line.strip()
            else:
                code = "; ".join(_INLINE.findall(line))
        elif chunk.ends_at(line):
            chunk = None
        elif line.lstrip().startswith("#|"):  # an option on a line of its own
            chunk.options += f" {line}"
            if _ELSEWHERE.search(line):
                unread[number] = line.strip()
        elif chunk.is_r:
            code = line
            if _OPTIONAL.search(chunk.options):
                optional.add(number)
            if _SKIPPED.search(chunk.options):
                skipped.add(number)
        kept.append(code)
    return Code("\n".join(kept), optional, unread, skipped)
