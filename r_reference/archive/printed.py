"""Find the numbers in what R printed, and pass over what is no result.

docs/archives.md lists what is passed over, and must be kept in step with this file.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from r_reference.cases.digits import PRINTED_NUMBER

Line: TypeAlias = tuple[int, str]  # its number in the file, and its text

# What these give describes the clock, the machine or the workspace, so it is no result.
CLOCKS = ("proc.time", "system.time", "Sys.time", "Sys.Date", "date")
NO_RESULT = (
    *CLOCKS,
    *"""sessionInfo version R.version R.version.string R.Version Sys.info packageVersion citation
    library require install.packages getwd list.files dir ls gc warnings traceback""".split(),
)

_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*"
_NOT_NUMBERS = re.compile(
    r"^\s*\[\d+\]|\[\[\d+\]\]|\[\d+,\]|\[,\d+\]"  # R's own counting of places
    r"|<\w+: [0-9a-fA-Fx]+>"  # an address in memory
    r"|(?<![\d.])\d+\.\d+\.\d+(?:[.-]\d+)*"  # a version
    rf"|{_MONTH} +\d\d? \d\d:\d\d:\d\d \d{{4}}|\b\d{{4}}-\d\d-\d\d\b|\b\d\d?:\d\d:\d\d\b"
)
_BANNER_OR_PROGRESS = re.compile(
    r"R version \d|Copyright \(C\)|ISBN |Platform: |\[R\.app GUI|\[(Workspace|History) "
    r"|Time difference of |Timing stopped at|\s*\|[= ]*\| +\d+%$|Saving [\d.]+ x [\d.]+ in image"
)
# The line after each of these holds a timing, or the number of a graphics device.
_TIMING_OR_DEVICE_HEADING = re.compile(
    r"\s*((user|system|elapsed|user\.self|sys\.self)\s*)+"
    r"|\s*(null device|RStudioGD|windows|quartz|X11(cairo)?|pdf|png)\s*"
)
_MESSAGE = re.compile(
    r"Error( in |:| :)|(In addition: )?(Warning( messages?:| in )|There were \d+ .*warnings)"
    r"|Warning:(?!.* \d+\.\d+(?!\.\d))"  # with a decimal number, it may be the user's own cat()
    r"|Calls: |Execution halted"
)
_WORD = re.compile(r"[^\W\d_]{2,}")
_APART = " "  # the gap before a number that is not tied to the one before it


class Number(NamedTuple):
    """A printed number, or NA, TRUE and their like.

    ``2,600`` and ``0.459-0.589`` each hold two. A hyphen counts as a sign, since it may be one.
    ``gap`` is what ties a number to the one before it, and is a space if nothing does.
    """

    line: int
    word: str
    gap: str = _APART


def _gap(previous: str, between: str, word: str) -> str:
    """Give the text that ties ``word`` to the ``previous`` number, or a space if they are apart.

    A comma ties thousands, as in 2,600. In a range such as 2-4 or 2%-4%, the hyphen is part of
    ``word``, so the tie is "" or "%".
    """
    if not previous:
        return _APART
    if between in ("", "%") and word.startswith("-"):
        return between
    if between == "," and re.fullmatch(r"-?\d{1,3},\d{3}(\.\d+)?", f"{previous},{word}"):
        return between
    return _APART


def numbers_in(lines: Iterable[Line]) -> list[Number]:
    """Find the numbers in the lines, apart from R's indices, addresses, versions and dates."""
    found = []
    for line, whole_text in lines:
        text = _NOT_NUMBERS.sub(" ", whole_text)
        previous, previous_end = "", 0
        for match in PRINTED_NUMBER.finditer(text):
            word = match.group()
            between = text[previous_end : match.start()]
            found.append(Number(line, word, _gap(previous, between, word)))
            previous, previous_end = word, match.end()
    return found


def figures(numbers: Sequence[Number]) -> list[slice]:
    """Give a slice of ``numbers`` for each run that a reader sees as one figure, like ``2,600``."""
    starts = [place for place, number in enumerate(numbers) if number.gap == _APART]
    return [slice(start, end) for start, end in pairwise([*starts, len(numbers)])]


def as_written(numbers: Sequence[Number]) -> str:
    """Join the numbers of one figure into the text that was printed."""
    first, *rest = numbers
    return first.word + "".join(number.gap + number.word for number in rest)


def is_vector(text: str) -> bool:
    """Whether a line is of the form ``[1] 0.88``."""
    return bool(re.match(r"\s*\[\d+\] +-?\d", text))


def _continues(message: str, text: str) -> bool:
    """Whether the line ``text`` is more of the error or warning whose start is ``message``."""
    if is_vector(text):
        return False
    if message.endswith(":"):
        return True
    if "Warning messages:" in message and re.match(r"\d+: ", text):  # the next of a numbered list
        return True
    if " unexpected " in message and not message.endswith('"'):  # R is still quoting the bad code
        return True
    is_indented_sentence = re.match(r"  [A-Za-z]+ [a-z]+ [a-z]", text)
    return bool(is_indented_sentence)


def split_messages(lines: Sequence[Line]) -> tuple[list[Line], list[str]]:
    """Take R's errors and warnings out of the lines.

    Gives the lines that are left, and then each message, joined into one line.
    """
    others: list[Line] = []
    messages: list[str] = []
    in_message = False
    for number, text in lines:
        if _MESSAGE.match(text):
            messages.append(text.strip())
            in_message = True
        elif in_message and _continues(messages[-1], text):
            messages[-1] += f" {text.strip()}"
        else:
            others.append((number, text))
            in_message = False
    return others, messages


def error_in(lines: Sequence[Line]) -> str:
    """Give the text of the last error, without the call that R names before it, or "" if none."""
    _, messages = split_messages(lines)
    errors = [message for message in messages if message.startswith("Error")]
    if not errors:
        return ""
    return re.sub(r"^Error( ?: | in .*? : )", "", errors[-1])


def results(lines: Sequence[Line]) -> list[Line]:
    """Keep the lines that may be results: all but messages, banners, timings and device names."""
    without_messages, _ = split_messages(lines)
    kept: list[Line] = []
    after_heading = False
    for number, text in without_messages:
        is_heading = bool(_TIMING_OR_DEVICE_HEADING.fullmatch(text))
        belongs_to_heading = after_heading and re.fullmatch(r"[\d.\s]+", text)
        if not (is_heading or belongs_to_heading or _BANNER_OR_PROGRESS.match(text)):
            kept.append((number, text))
        after_heading = is_heading
    return kept


def reports(lines: Sequence[Line]) -> list[Line]:
    """Keep the lines that are no results: messages, banners, timings and device names."""
    kept = set(results(lines))
    return [line for line in lines if line not in kept]


def is_prose(text: str, in_mail: bool) -> bool:
    """Whether a line that no command accounts for is a person's writing, and not R's.

    A line with a decimal number counts as R's, unless it is a sentence in an e-mail.
    """
    starts_with_index = re.match(r"\s*\[\d+\]", text)
    has_only_values = re.fullmatch(r"(\s*-?[\d.]+(\s|$))+|\s*(NA|NULL)", text)
    if starts_with_index or has_only_values:
        return False
    word_count = len(_WORD.findall(text))
    has_decimal = any("." in number.word for number in numbers_in([(0, text)]))
    if has_decimal:
        return in_mail and word_count >= 3
    if in_mail:
        return True
    ends_in_labelled_count = re.search(r"[:=]\s*\d+$", text)  # as in "Sample size: 639"
    return word_count >= 2 and not ends_in_labelled_count
