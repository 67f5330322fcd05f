"""Read the code and the output in a document that knitr made, as Markdown or as HTML."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from html.parser import HTMLParser
from typing import NamedTuple

from r_reference.archive.printed import Line

CODE, OUTPUT, PROSE = "code", "output", "prose"

_FENCE = re.compile(r"\s*(```+|~~~+)\s*(.*)")
_R_FENCE = re.compile(r"\s*(```+|~~~+)\s*\{?\s*\.?[rR]\b")
_COMMENTED = re.compile(r"\s*(##|#>)( |$)")
_PLAINLY_OUTPUT = re.compile(r"\s*(#>|## +(\[\d|\$))")


class Block(NamedTuple):
    kind: str
    lines: list[Line]


class _AsMarkdown(HTMLParser):
    """Gives fences for ``pre``, rows with bars for a table, and the rest as plain lines."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[Line] = []
        self.text, self.hidden, self.in_pre = "", False, False

    def _end_line(self, number: int = 0) -> None:
        if self.text.strip():
            self.lines.append((number or self.getpos()[0], self.text))
        self.text = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        is_r = {"r", "language-r"} & set((dict(attrs).get("class") or "").lower().split())
        if tag in ("script", "style", "title"):
            self.hidden = True
        elif tag == "pre":
            self._end_line()
            self.in_pre = True
            self.lines.append((self.getpos()[0], "```r" if is_r else "```"))
        elif tag == "code" and is_r and self.in_pre:
            self.lines[-1] = (self.getpos()[0], "```r")
        elif tag in ("td", "th"):
            self.text += "| "
        elif tag in ("br", "p", "div", "tr"):
            self._end_line()

    def handle_endtag(self, tag: str) -> None:
        self.hidden = False
        if tag in ("pre", "p", "div", "tr", "li", "body") or re.fullmatch(r"h\d", tag):
            self._end_line()
        if tag == "pre":
            self.in_pre = False
            self.lines.append((self.getpos()[0], "```"))

    def handle_data(self, data: str) -> None:
        if self.in_pre:
            *whole, rest = data.split("\n")
            for number, text in enumerate(whole, self.getpos()[0]):
                self.text += text
                self._end_line(number)
            self.text += rest
        elif not self.hidden:
            self.text += re.sub(r"[ \t\n]+", " ", data if self.text else data.lstrip(" \t\n"))


def lines_of(text: str) -> list[Line]:
    """The numbered lines of a file. Those of a web page come as Markdown."""
    if not re.match(r"\s*<(!doctype|html|head|body|meta|div|pre|p|h\d|\?xml|!--)\b", text, re.I):
        return list(enumerate(text.split("\n"), 1))
    parser = _AsMarkdown()
    parser.feed(f"{text}</body>")
    return parser.lines


def without_fences(lines: Sequence[Line]) -> list[Line]:
    return [line for line in lines if not _FENCE.fullmatch(line[1])]


def has_chunks(lines: Sequence[Line]) -> bool:
    return any(_R_FENCE.match(text) for _, text in lines)


def _raw_blocks(lines: Sequence[Line]) -> Iterator[Block]:
    """Fenced blocks whole, and other lines one by one. Tables and indented ## lines are output."""
    fenced: Block | None = None
    for number, text in lines:
        if _FENCE.fullmatch(text):
            if fenced:
                yield fenced
            fenced = None if fenced else Block(CODE if _R_FENCE.match(text) else OUTPUT, [])
        elif fenced:
            fenced.lines.append((number, text))
        elif text.startswith("|") or (text.startswith("    ") and _COMMENTED.match(text)):
            yield Block(OUTPUT, [(number, text)])
        elif text.strip():
            yield Block(PROSE, [(number, text)])
    if fenced:
        yield fenced


def _uncommented(lines: Sequence[Line]) -> list[Line]:
    bare = ((n, _COMMENTED.sub("", x, 1) if _COMMENTED.match(x) else x) for n, x in lines)
    return [(number, text.rstrip()) for number, text in bare if text.strip()]


def blocks(lines: Sequence[Line]) -> Iterator[Block]:
    """Code, output and prose in turn. Output that was collapsed into its code is taken out."""
    found = list(_raw_blocks(lines))
    has_output_blocks = any(
        x.kind == OUTPUT and _COMMENTED.match(t) for x in found for _, t in x.lines
    )
    for block in found:
        if block.kind != CODE:
            yield Block(block.kind, _uncommented(block.lines)) if block.kind == OUTPUT else block
            continue
        collapsed = not has_output_blocks or any(_PLAINLY_OUTPUT.match(x) for _, x in block.lines)
        code: list[Line] = []
        for position, line in enumerate(block.lines):
            if collapsed and position and _COMMENTED.match(line[1]):
                if code:
                    yield Block(CODE, code)
                yield Block(OUTPUT, _uncommented([line]))
                code = []
            else:
                code.append(line)
        if code:
            yield Block(CODE, code)
