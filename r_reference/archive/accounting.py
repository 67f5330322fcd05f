"""The last check of a console: every number in the file must be accounted for.

A route says what it did with each piece of text, in `Claims`. This module finds the digits in the
file for itself, and strikes out those of each claim that holds. It uses none of the code that
splits a console or finds its numbers, since it is there to catch that code's mistakes.
"""

from __future__ import annotations

import html
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from port.support.text import lines_text
from r_reference.archive import mail

Piece: TypeAlias = tuple[int, str]  # the number of a line, and some or all of its text
Span: TypeAlias = tuple[int, int]  # a statement's first and last line, from 1, within its command

_DIGITS = re.compile(r"\d+")
_ANSI_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_WEB_PAGE = re.compile(r"\s*<[!?a-z]", re.I)
_MARKUP = re.compile(r"<(script|style|title)\b.*?</\1>|<!--.*?-->|<[!?/a-z][^>]*>", re.I | re.S)
_HARMLESS_NUMBER = re.compile(
    r"\[,?\d+,?\]"  # an index
    r"|<\w+: \w+>"  # an address in memory
    r"|(?<![\d.])\d\d?\.\d\d?\.\d+(?:[.-]\d+)*"  # a version
    r"|(?:[A-Z][a-z]+ +\d\d? )?\d\d?:\d\d:\d\d(?: \d{4})?|\d{4}-\d\d-\d\d"  # a time or a date
    r"|[^\W\d]\.?\d+(?!\.?\d)"  # part of a name, such as V1
    r"|^\s*(?:```|~~~+ *\{).*"  # the options of a chunk
)
_CALL = re.compile(
    r"[> \t]*(?!character\(0\))(?:(?:for|if|while) \(.*|[A-Za-z.][\w.$]*(?: *<-.*|\(.*[){,]\S*))"
)
_VARIABLE = re.compile(r"(?:> ?)* ?[A-Za-z.][\w.$]*(?:\[.*\])?")
_VECTOR = re.compile(r"[>#\s]*\[\d+\] +-?\d")


class Typed(NamedTuple):
    """The lines that were taken for one command.

    ``spans`` come from R's parser or from the grammar, and are None if neither parsed the code.
    """

    lines: Sequence[Piece]
    spans: Sequence[Span] | None
    is_chunk: bool = False  # of a knitted document, where any line may start a statement
    was_refused: bool = False  # the archive shows an error for it


@dataclass
class Claims:
    """What a route says that it did with the text of a file."""

    commands: list[Typed] = field(default_factory=list)
    values: list[Piece] = field(default_factory=list)  # each was compared, or listed as not checked
    listed: set[int] = field(default_factory=set)  # whole lines that stand beside the verdict
    reports: list[Piece] = field(default_factory=list)  # R's banner, messages and timings
    asides: list[Piece] = field(default_factory=list)  # what library, sessionInfo and such print
    prose: list[Piece] = field(default_factory=list)  # a person's text
    printed_today: list[str] = field(default_factory=list)  # the lines of a replay's own output


def _wording(text: str) -> str:
    """Give a line without its numbers, its spaces and knitr's mark of output."""
    return re.sub(r"^\s*(##|#>)|[-.\d\s]", "", text)


def _parsed_code(command: Typed, lines: dict[int, str]) -> Iterator[Piece]:
    """Yield the lines of a command that are shown to be code.

    At a prompt, R reads on only while a statement is unfinished. So a later line is code only
    if a statement that began above it takes it in, or in a knitted document's chunk, where any
    line may start one. If no parser read the command, a line is code only if it has a prompt and
    the archive's R refused the command.
    """
    for place, (number, code) in enumerate(command.lines, 1):
        if command.spans is None:
            has_prompt = place == 1 or lines[number].lstrip("> \t").startswith("+")
            is_code = command.was_refused and has_prompt
        else:
            continues = any(first < place <= last for first, last in command.spans)
            is_code = place == 1 or continues or command.is_chunk
        if is_code:
            yield number, code


def _after_lost_prompt(
    lines: dict[int, str], code: Iterable[Piece], reports: Iterable[Piece], *forms: re.Pattern[str]
) -> set[int]:
    """Find the lines that may belong to a command whose prompt was lost, and give their numbers.

    Each stretch starts at a line that fits one of ``forms`` but was taken for neither code nor one
    of R's ``reports``. It ends before the next line of ``code``.
    """
    code_lines, report_lines = dict(code), dict(reports)
    found, is_lost = set(), False
    for number, text in lines.items():
        if number in code_lines:
            is_lost = False
        elif number not in report_lines and any(form.fullmatch(text) for form in forms):
            is_lost = True
        if is_lost:
            found.add(number)
    return found


def _passed_over(claims: Claims, lines: dict[int, str], code: Sequence[Piece]) -> Iterator[Piece]:
    """Yield the text whose numbers need no check: R's reports, asides, and a person's prose.

    The exceptions are a message that today's R prints with other numbers, text under what may be
    a command that lost its prompt, and prose that starts like ``[1] 0.88``.
    """
    messages_today = [text for text in claims.printed_today if re.match("Error|Warning", text)]
    wordings_today = set(map(_wording, messages_today))
    for number, text in claims.reports:
        # The user's own cat("Error:", x) is printed again today, and its number must not change.
        numbers_changed = _wording(text) in wordings_today and text not in messages_today
        if not numbers_changed:
            yield number, text
    under_call_or_variable = _after_lost_prompt(lines, code, claims.reports, _CALL, _VARIABLE)
    for number, text in claims.asides:
        if number not in under_call_or_variable:
            yield number, text
    under_call = _after_lost_prompt(lines, code, claims.reports, _CALL)
    for number, text in claims.prose:
        if number not in under_call and not _VECTOR.match(text):
            yield number, text


def _strike_out(left: dict[int, Counter[str]], pieces: Iterable[Piece], wraps: bool) -> set[int]:
    """Take the digits of each piece out of ``left``. Gives the lines that did not have them.

    ``left`` counts, for each line's number, the runs of digits that no piece has yet taken.
    With ``wraps``, a piece may have begun on an earlier line, as a table's row in a web page does.
    """
    overdrawn = set()
    for number, text in pieces:
        places = range(number, 0, -1) if wraps else [number]
        for digits in _DIGITS.findall(text):
            holder = next((place for place in places if left[place][digits] > 0), None)
            if holder is None:
                overdrawn.add(number)
            else:
                left[holder][digits] -= 1
    return overdrawn


def unaccounted_lines(text: str, claims: Claims) -> list[int]:
    """List the lines with a number that no claim covers, or that two claims cover.

    The lines in ``claims.listed`` are left out, since they already stand beside the verdict.
    """
    text = mail.body(_ANSI_COLOUR.sub("", text))
    is_web_page = bool(_WEB_PAGE.match(text))
    if is_web_page:
        text = _MARKUP.sub(lambda markup: " " + "\n" * markup.group().count("\n"), text)
    lines = {
        number: (html.unescape(line) if is_web_page else line).rstrip()
        for number, line in enumerate(text.split("\n"), 1)
    }
    wordings_today = set(map(_wording, claims.printed_today))
    code = [
        (number, typed)
        for command in claims.commands
        for number, typed in _parsed_code(command, lines)
        # What R prints is output, even if it parses.
        if _wording(lines[number]) not in wordings_today
    ]
    left = {number: Counter(_DIGITS.findall(line)) for number, line in lines.items()}
    overclaimed = _strike_out(left, [*code, *claims.values], is_web_page)
    _strike_out(left, _passed_over(claims, lines, code), is_web_page)  # these may overlap others
    unclaimed = set()
    for number, line in lines.items():
        harmless_digits = Counter(_DIGITS.findall(" ".join(_HARMLESS_NUMBER.findall(line))))
        if left[number] - harmless_digits:
            unclaimed.add(number)
    return sorted((overclaimed | unclaimed) - claims.listed)


def not_checked(text: str, claims: Claims) -> list[str]:
    """Write a sentence on whatever in the file is unaccounted for. Any of them withholds exit 0."""
    sentences = [
        f"The e-mail's attachment {name} was not read. Save it as a file, and check that."
        for name in mail.attached_texts(text)
    ]
    lines = unaccounted_lines(text, claims)
    if lines:
        sentences.append(
            f"{lines_text(lines)}: not checked, as a number there is neither in a command that "
            "could be read nor among the values that were compared."
        )
    return sentences
