"""The R code of an R Markdown or Quarto file, with every line where it was."""

from __future__ import annotations

import re
from typing import NamedTuple

_OPENING = re.compile(r"[\s>]*(`{3,})\s*\{(\w+)(.*)\}\s*")
_INLINE = re.compile(r"`\{?r\}? ([^`]+)`")
_OPTIONAL = re.compile(r"\b(eval|purl)\s*[=:](?!\s*(TRUE|true|T)\b)")
_SKIPPED = re.compile(r"\beval\s*[=:]\s*(FALSE|false|F)\b")
_ELSEWHERE = re.compile(r"\b(child|code|file|ref[.-]label|engine)\s*[=:]")


class Code(NamedTuple):
    """``optional`` lines are in chunks that may be skipped, and ``skipped`` ones surely are.

    ``unread`` chunks are not plain R.
    """

    code: str
    optional: set[int]
    unread: dict[int, str]
    skipped: set[int]


def code_of(text: str) -> Code:
    """The code in ``text``, which is all of it unless it has chunks."""
    lines = text.split("\n")
    if not any(_OPENING.fullmatch(line) for line in lines):
        return Code(text, set(), {}, set())
    kept: list[str] = []
    optional: set[int] = set()
    skipped: set[int] = set()
    unread: dict[int, str] = {}
    fence, is_r, options = "", False, ""
    for number, line in enumerate(lines, 1):
        code, settings = "", ""
        if not fence and (opening := _OPENING.fullmatch(line)):
            fence, is_r, options, settings = opening[1], opening[2].lower() == "r", "", opening[3]
            if not is_r:
                unread[number] = line.strip()
        elif not fence:
            code = "; ".join(_INLINE.findall(line))
        elif re.fullmatch(rf"[\s>]*{fence}`*\s*", line):
            fence = ""
        elif line.lstrip().startswith("#|"):
            settings = line
        elif is_r:
            code = line
            if _OPTIONAL.search(options):
                optional.add(number)
            if _SKIPPED.search(options):
                skipped.add(number)
        options += f" {settings}"
        if _ELSEWHERE.search(settings):
            unread[number] = line.strip()
        kept.append(code)
    return Code("\n".join(kept), optional, unread, skipped)
