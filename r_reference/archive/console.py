"""Split a saved console into what was typed and what R printed."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from port.support.text import lines_text
from r_reference.archive import knitted, mail, printed
from r_reference.archive.accounting import Claims, Span, Typed
from r_reference.archive.printed import Line

_PROMPT = re.compile(r">(?: |$)")
_CONTINUATION = re.compile(r"\+(?: |$)")
# A prompt follows on the same line as output that has no line end, as from cat(x).
_LATE_PROMPT = re.compile(
    r"(?!.*<[\w: ]+>)"  # the > of <NA> and its like is no prompt
    r"(?P<output>.*?[^-=<])>"
    r"(?: (?P<command>[A-Za-z.][\w.:]*(?:[($\[]| *<-| *= ).*|(?:for|if|while) \(.*|#.*)"
    r"|(?<=\S>) (?P<variable>[\w.]+)"  # after "0.77> x", but not "power > target"
    r"|)"  # or nothing was typed
)
_COMMAND = re.compile(r"(^|> )\s*[A-Za-z.][\w.$]*(\s*<-|\(.*\)\S*$)")
# How source(echo=TRUE) ends a command that it has cut short.
_CUT = re.compile(r'(\.{4}|\.{3}["\u201d] \.{3})\s\[TRUNCATED\]$')
_SCANNED = re.compile(r"\d+:(?P<numbers> [-+\d.eE ]*)?|Read \d+ items?")
_QUIT = re.compile(r"\s*(q|quit)\(.*\)\s*")
_RESTART = re.compile(r'Restarting R session|R version \d.* -- "|Copyright \(C\) \d+ The R Found')
_VERSION = re.compile(r"R version (?P<whole>(?P<major>\d+)\.(?P<minor>\d+)(\.\d+)?)")
_MAIL = re.compile(
    r"(From|Sent|Subject): |(Hi|Hello|Dear|Hey)\b|On .* wrote:$"
    r"|(Thanks|Thank you|Cheers|(Best |Kind )?[Rr]egards|Best)\b.{0,20}$"
)
_QUOTED_CODE = re.compile(r"(?P<marks>(?: ?>)+) .*(\w\(|<-)")
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
# Undoes the curled quotes and long dashes of a word processor or a mail program.
TYPOGRAPHY = str.maketrans("\u201c\u201d\u2018\u2019\u2013\u2212", "\"\"''--")
_STRING_OR_COMMENT = re.compile(r""""(\\.|[^"\\])*"|'(\\.|[^'\\])*'|`[^`]*`|#[^\n]*""", re.S)


@dataclass
class Entry:
    """One prompt: its line, the code typed, and the numbered lines printed before the next."""

    line: int
    code: str
    output: list[Line] = field(default_factory=list)
    hidden_code: int = 0  # a line before it with the output of code that is not shown
    typed: list[Line] = field(default_factory=list)  # its code, as the file has it
    scanned: list[Line] = field(default_factory=list)  # what was typed at the prompts of scan()
    follows_blank: bool = False

    @property
    def is_cut(self) -> bool:
        """Whether R showed only the start of the command."""
        return bool(_CUT.search(self.code))

    @property
    def shown(self) -> str:
        """Its code as the file has it, without R's mark of a cut."""
        return _CUT.sub("", "\n".join(text for _, text in self.typed))

    @property
    def label(self) -> str:
        """Its place and the start of its code, for a message."""
        code = " ".join(self.code.split())
        if len(code) > 70:
            code = f"{code[:66]} ..."
        return f"Line {self.line}, {code}"


@dataclass
class ArchivedSession:
    """The prompts from one start of R to the next. ``version`` is R's, if it is shown."""

    entries: list[Entry] = field(default_factory=list)
    version: tuple[int, int] | None = None
    version_text: str = ""  # in full, as in 3.2.2

    def may_be_before(self, major: int, minor: int) -> bool:
        """Whether its R was older than this version, or is not known."""
        return self.version is None or self.version < (major, minor)


@dataclass
class Console:
    """A saved console, an e-mail that quotes one, or a knitted document, as R sessions."""

    sessions: list[ArchivedSession]
    outside: list[Line] = field(default_factory=list)  # the lines that follow no command
    prose: list[Line] = field(default_factory=list)  # a knitted document's own text
    is_mail: bool = False
    is_knitted: bool = False

    @property
    def entries(self) -> list[Entry]:
        return [entry for session in self.sessions for entry in session.entries]


def looks_like_command(text: str) -> bool:
    """Whether a line among the output may be a command that has lost its prompt."""
    return bool(_COMMAND.search(text))


def _placeholder(string_or_comment: re.Match[str]) -> str:
    """Give what stands for a comment, which is nothing, or for a string, which is a name."""
    return "" if string_or_comment.group().startswith("#") else "x"


def _is_unfinished(code: str) -> bool:
    """Whether code plainly needs more: a bracket or a " is open, or it ends in a sign like +."""
    bare = _STRING_OR_COMMENT.sub(_placeholder, code).rstrip()
    opened = sum(bare.count(bracket) for bracket in "([{")
    closed = sum(bare.count(bracket) for bracket in ")]}")
    return opened > closed or '"' in bare or bare.endswith(tuple("+-*/^=,$"))


def _unquoted(lines: list[Line]) -> list[Line]:
    """Remove the > marks that a reply to an e-mail puts before a quoted console."""
    most_marks = 0
    for _, text in lines:
        if quoted_code := _QUOTED_CODE.match(text):
            most_marks = max(most_marks, quoted_code["marks"].count(">"))
    depth = most_marks - 1  # the last mark is R's prompt
    if depth < 1:
        return lines
    if any("unexpected '>'" in text for _, text in lines):  # the extra mark was typed into R
        return lines
    marks = re.compile(rf"^(?: ?>){{1,{depth}}} ?")
    return [(number, marks.sub("", text)) for number, text in lines]


def _without_indent(lines: list[Line]) -> list[Line]:
    """Remove the indent of the first prompt from every line that has it."""
    indent = ""
    for _, text in lines:
        if prompt := re.match(r"(?P<indent>\s*)> +\S", text):
            indent = prompt["indent"]
            break
    return [(number, text.removeprefix(indent)) for number, text in lines]


def _note_version(text: str, session: ArchivedSession) -> None:
    """Set the session's version of R, if this line states it."""
    if version := _VERSION.match(text):
        session.version = int(version["major"]), int(version["minor"])
        session.version_text = version["whole"]


def _more_code(entry: Entry, text: str) -> str | None:
    """Give the code on a line that continues the command of ``entry``, or None if it does not."""
    if entry.output or entry.is_cut:
        return None
    if _CONTINUATION.match(text):
        return text[len("+ ") :]
    if not text.startswith("Error") and _is_unfinished(entry.code):
        return text  # a mail program broke a long command, with no "+"
    return None


def _split_at_late_prompt(entry: Entry, text: str) -> tuple[str, str] | None:
    """Split a line like ``0.77> f(9)`` into the last output of ``entry`` and the next command.

    Gives None if the line has no prompt within it. A > in an error or a warning is no prompt.
    """
    late = _LATE_PROMPT.fullmatch(text)
    if not late:
        return None
    line = (0, text)  # its number does not matter here
    # The line before is given too, since a message may begin there.
    outside_messages, _ = printed.split_messages([*entry.output[-1:], line])
    if line not in outside_messages:
        return None
    parts = late.groupdict(default="")
    return parts["output"], parts["command"] + parts["variable"]  # at most one of these is there


def _start_entry(
    number: int, code: str, console: Console, follows_blank: bool = False
) -> Entry | None:
    """Add the command at line ``number`` to the console, and give its entry to receive output.

    Gives None for an empty prompt, and for q(), after which a new session starts.
    """
    session = console.sessions[-1]
    entry = Entry(number, code, typed=[(number, code)], follows_blank=follows_blank)
    session.entries.append(entry)
    if _QUIT.fullmatch(code):
        console.sessions.append(ArchivedSession(version=session.version))
        return None
    return entry if code.strip() else None


def _from_prompts(lines: Sequence[Line], is_mail: bool) -> Console:
    """Read a console in which each command follows a > prompt."""
    console = Console([ArchivedSession()], is_mail=is_mail)
    entry: Entry | None = None  # the one that the next line of output belongs to
    blank_lines = {number for number, text in lines if not text}
    for number, text in lines:
        if _CUT.match(text.lstrip()):  # R's [TRUNCATED] stands alone, so restore its prompt
            text = f"+ {text}" if entry else f"> {text}"
        if _RESTART.match(text):
            entry = None
            if console.sessions[-1].entries:
                console.sessions.append(ArchivedSession())
        _note_version(text, console.sessions[-1])
        if _PROMPT.match(text):
            follows_blank = number - 1 in blank_lines
            entry = _start_entry(number, text[len("> ") :], console, follows_blank)
        elif not text:
            continue
        elif entry is None:
            console.outside.append((number, text))
        elif (code := _more_code(entry, text)) is not None:
            entry.code += f"\n{code}"
            entry.typed.append((number, code))
        elif halves := _split_at_late_prompt(entry, text):
            output, command = halves
            entry.output.append((number, output))
            entry = _start_entry(number, command, console)
        else:
            entry.output.append((number, text))
    return console


def _from_document(lines: Sequence[Line]) -> Console:
    """Read a knitted document as one session, in which each chunk of code is a command."""
    session = ArchivedSession()
    console = Console([session], is_knitted=True)
    entry: Entry | None = None  # the one that the next block of output belongs to
    first_stray_line = 0  # where output with no code above it first shows that code is hidden
    for block in knitted.blocks(lines):
        if not block.lines:
            continue
        first_number, first_text = block.lines[0]
        if block.kind == knitted.CODE:
            code = "\n".join(text for _, text in block.lines)
            entry = Entry(first_number, code, hidden_code=first_stray_line, typed=block.lines)
            session.entries.append(entry)
        elif block.kind == knitted.PROSE:
            console.prose += block.lines
            # Figures, captions and markup stand among a chunk's output. Other text ends it.
            if not first_text.startswith(("![", "Table:", "<")):
                entry = None
        else:
            for _, text in block.lines:
                _note_version(text, session)
            if entry:
                entry.output += block.lines
            else:
                console.outside += block.lines
                if not first_stray_line:
                    first_stray_line = first_number
    return console


def _starts_chunk_with_prompt(lines: Sequence[Line]) -> bool:
    """Whether a block of R code starts with a prompt, as a console pasted into Markdown does."""
    for block in knitted.blocks(lines):
        if block.kind == knitted.CODE:
            _, first_text = block.lines[0]
            if _PROMPT.match(first_text):
                return True
    return False


def _undo_typography(entry: Entry) -> None:
    """Straighten the quotes and dashes that a word processor or a mail program has changed.

    Code that has a straight quote, or at which R stopped, is taken to be as it was typed.
    """
    if not re.search("[\"']", entry.code) and not printed.error_in(entry.output):
        entry.code = entry.code.translate(TYPOGRAPHY)
    entry.output = [(number, text.translate(TYPOGRAPHY)) for number, text in entry.output]


def _take_typed_numbers(entry: Entry) -> None:
    """Move the numbers that were typed at the prompts of scan() from the output into the code."""
    if entry.code.count("scan()") != 1:
        return
    numbers: list[str] = []
    typed_lines = 0
    for _, text in entry.output:
        scanned = _SCANNED.fullmatch(text)
        if not scanned:
            break
        typed_lines += 1
        if scanned["numbers"]:
            numbers += scanned["numbers"].split()
    if typed_lines:
        typed = " ".join(numbers)
        entry.code = entry.code.replace("scan()", f'scan(text = "{typed}", quiet = TRUE)')
        entry.scanned = entry.output[:typed_lines]
        del entry.output[:typed_lines]


def read(text: str) -> Console:
    """Read the console in ``text``, which may also be an e-mail or a knitted document."""
    text = _COLOUR.sub("", text)
    body = mail.body(text)
    lines = [
        (number, line.replace("\u00a0", " ").rstrip()) for number, line in knitted.lines_of(body)
    ]
    fenced = knitted.with_fences(lines)
    if knitted.has_chunks(fenced) and not _starts_chunk_with_prompt(fenced):
        console = _from_document(fenced)
    else:
        unquoted = _unquoted(lines)
        was_encoded, was_quoted = body != text, unquoted != lines
        is_mail = was_encoded or was_quoted or any(_MAIL.match(line.strip()) for _, line in lines)
        console = _from_prompts(_without_indent(knitted.without_fences(unquoted)), is_mail)
    for entry in console.entries:
        _undo_typography(entry)
        _take_typed_numbers(entry)
    console.sessions = [session for session in console.sessions if session.entries]
    return console


def _stray_lines(console: Console) -> list[int]:
    """Find the lines with numbers that follow no command, and that R may have printed."""
    return [
        number
        for number, text in printed.results(console.outside)
        if printed.numbers_in([(number, text)]) and not printed.is_prose(text, console.is_mail)
    ]


def claims(console: Console, spans: Sequence[Sequence[Span] | None]) -> Claims:
    """Say what was done with each piece of a console, except for the output of its commands.

    ``spans`` has for each entry the lines of its statements, or None if it was not parsed.
    """
    found = Claims(listed=set(_stray_lines(console)), reports=printed.reports(console.outside))
    found.prose = console.prose + printed.results(console.outside)
    for entry, entry_spans in zip(console.entries, spans, strict=True):
        was_refused = bool(printed.error_in(entry.output))
        found.commands.append(Typed(entry.typed, entry_spans, console.is_knitted, was_refused))
        found.values += entry.scanned
    return found


def outside_numbers(console: Console) -> tuple[list[str], list[str]]:
    """Report the numbers that follow no command. Gives what is not checked, and then notes.

    Those that R may have printed count as not checked. Those in a person's text get only a note.
    """
    stray_lines = _stray_lines(console)
    all_numbers = printed.numbers_in(printed.results(console.outside) + console.prose)
    prose_lines = [number.line for number in all_numbers if number.line not in stray_lines]
    not_checked, notes = [], []
    if stray_lines:
        not_checked.append(
            f"{lines_text(stray_lines)}: not checked, as the command is not in the file."
        )
    if prose_lines:
        notes.append(prose_note(prose_lines))
    return not_checked, notes


def prose_note(lines: Sequence[int]) -> str:
    """Word the note that the numbers on these lines were taken for a person's writing."""
    return f"{lines_text(lines)}: read as a person's text, so no number there was checked."
