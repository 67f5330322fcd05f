"""Find the scripts in a folder by the functions that they define, and account for all they hold."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from port.files.formats.sources import decode
from r_reference.cases.functions import BY_UNIQUE_R_NAME, FUNCTIONS, SCRIPTS
from r_reference.live import markdown
from r_reference.live.backend import Backend, CannotRun, Reply, Request

LARGEST_SCRIPT = 2 * 10**6  # bytes

_R_NAMES = {function.r_name for function in FUNCTIONS.values()}
# A marker is a function that only one script has, so it shows which script a file is.
MARKERS = {r_name: FUNCTIONS[name].script for r_name, name in BY_UNIQUE_R_NAME.items()}
_DEFINITION = re.compile(r"(?<![\w.])([\w.]+)[`\"']?\s*(?:<<?-|=)\s*(?:#.*\s*)?(?:function\b|\\)")


@dataclass(frozen=True)
class Script:
    """A script's file and R code, its functions and constants, and a row per statement."""

    file: str
    sha256: str
    code: str
    functions: dict[str, dict[str, Any]]
    constants: dict[str, str]
    statements: list[dict[str, Any]]

    def source(self, function: str) -> str:
        """Give the lines of the file that define ``function``."""
        first, last = self.functions[function]["lines"]
        return "\n".join(self.code.split("\n")[first - 1 : last])


class _TextFile(NamedTuple):
    """A file that could be R code. ``sha256`` is of its bytes."""

    name: str
    sha256: str
    text: str

    @property
    def defined(self) -> list[str]:
        """The author's functions that it seems to define, without asking R."""
        names = dict.fromkeys(_DEFINITION.findall(self.text))
        return [name for name in names if name in _R_NAMES]


def sha256(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()


def plain_line_ends(text: str) -> str:
    """End each line with a line feed alone, and drop the end-of-file mark of DOS."""
    return re.sub("\r\n?", "\n", text).rstrip("\x1a")


def _as_on_screen(text: str) -> str:
    """Remove what a terminal adds where a typed command reaches the edge of the screen."""
    if "\n" not in text:  # then a carriage return ends each line
        return text
    # At the very edge it steps back and writes the last character again.
    up, right, erase = r"\x1b\[A", r"\x1b\[C", r"\x1b\[K"  # the terminal's codes
    text = re.sub(rf". \r{up}({right})+{erase}|\r{erase}", "", text)

    # Elsewhere in a long command, it wraps the line with a space and a carriage return.
    def unwrapped(command: re.Match[str]) -> str:
        return re.sub(r" \r(?=.)", "", command.group())

    long_command = r"^[>+] .{70,}"  # R's prompt, and enough to near the edge of 80 columns
    return re.sub(long_command, unwrapped, text, flags=re.M)


def read_text(data: bytes) -> str:
    """Decode a file of R code or output, in any encoding, and give it plain line ends."""
    text = decode(data)[0]
    return plain_line_ends(_as_on_screen(text))


def _text_files(folder: Path) -> Iterator[_TextFile]:
    """Read each file in ``folder`` that is text, and is small enough to be a script."""
    if not folder.is_dir():
        raise CannotRun(f"{folder} is not a folder")
    for path in sorted(folder.iterdir()):
        if not path.is_file() or path.stat().st_size > LARGEST_SCRIPT:
            continue
        data = path.read_bytes()
        try:
            text = read_text(data)
        except UnicodeDecodeError:
            continue
        yield _TextFile(path.name, hashlib.sha256(data).hexdigest(), text)


def _scripts_marked_by(functions: Iterable[str]) -> set[str]:
    """Name the scripts that a file with these functions holds."""
    return {MARKERS[name] for name in functions if name in MARKERS}


def find_scripts(folder: Path, backend: Backend) -> tuple[dict[str, Script], list[str]]:
    """Find the scripts in ``folder``. Return them by name, with notes on files passed over."""
    files = [file for file in _text_files(folder) if _scripts_marked_by(file.defined)]
    codes = [markdown.code_of(file.text) for file in files]
    replies = backend.run([("describe", {".text": each.code}) for each in codes])
    scripts: dict[str, Script] = {}
    unparsed: dict[str, str] = {}  # R's complaint, by the script that the file seems to be
    notes = []
    for file, code, reply in zip(files, codes, replies, strict=True):
        if "error" in reply:  # R writes its place as <text>:12:3
            problem = f"R cannot parse {file.name}: {reply['error'].replace('<text>', 'line')}"
            unparsed |= dict.fromkeys(_scripts_marked_by(file.defined), problem)
            notes.append(f"{file.name} was passed over, because R cannot parse it.")
        else:
            _add_script(scripts, _script(file, code, reply))
    lost = unparsed.keys() - scripts.keys()
    if lost:
        raise CannotRun(unparsed[min(lost)])
    if not scripts:
        raise CannotRun(f"no file in {folder} defines the functions of {', '.join(SCRIPTS)}")
    return {name: scripts[name] for name in SCRIPTS if name in scripts}, notes


def _add_script(scripts: dict[str, Script], script: Script) -> None:
    """Enter a file under each script that it holds. Refuse two different copies of one.

    Of two files that hold different parts of one script, the one with more functions is kept.
    """
    names = _scripts_marked_by(script.functions)
    rrs_scripts = names - {"hatchmark2"}  # the pHOS script shares no name with the other three
    if len(rrs_scripts) > 1:
        raise CannotRun(
            f"{script.file} joins scripts whose function names clash: keep one in each file"
        )
    for name in sorted(names):
        earlier = scripts.setdefault(name, script)
        if earlier.functions.keys().isdisjoint(script.functions):
            scripts[name] = max(earlier, script, key=lambda part: len(part.functions))
        elif _meaning(earlier) != _meaning(script):
            raise CannotRun(
                f"{earlier.file} and {script.file} are different copies of {name}: keep one"
            )


def _meaning(script: Script) -> object:
    """Gather all that can bear on a script's results, so that two copies can be compared."""
    fingerprints = {name: facts["with_arrows"] for name, facts in script.functions.items()}
    in_doubt = [row["text"] for row in script.statements if row["doubt"]]
    return fingerprints, script.constants, in_doubt


def _script(file: _TextFile, code: markdown.Code, reply: Reply) -> Script:
    """Make a script from R's description of a file."""
    # R writes an empty named list as [], so each goes through dict.
    functions = {name: _function_facts(each) for name, each in dict(reply["functions"]).items()}
    statements = _statements(file.name, code, reply["statements"])
    return Script(
        file.name, file.sha256, code.code, functions, dict(reply["constants"]), statements
    )


def _function_facts(described: Reply) -> dict[str, Any]:
    """Convert R's description of a function, from r/scripts.R, to the facts that are kept on it."""
    return {
        "fingerprint": sha256(described["tree"]),
        "with_arrows": sha256(described["tree_with_arrows"]),  # as if it assigned only with <-
        "formals": dict(described["formals"]),  # each argument's default, or "" for none
        "lines": tuple(map(int, described["lines"])),  # its first and last
        "alias": described["alias"] == "TRUE",  # it is only another name for a function
        "numbers": list(map(float, described["numbers"])),
        "deparsed": described["deparsed"],
        "reads": described["reads"],  # the names that it reads
        "free": described["free"],  # those of them that it does not define itself
    }


def _statements(file: str, code: markdown.Code, described: Reply) -> list[dict[str, Any]]:
    """Make a row for each statement that R described and each unread chunk, in order of line.

    A row's ``doubt`` says why it could change a result, and is empty if it cannot.
    """

    def row(line: int, text: str, kind: str, name: str, doubt: str) -> dict[str, Any]:
        return {
            "file": file,
            "line": line,
            "text": text,
            "kind": kind,
            "name": name,
            "doubt": doubt,
        }

    lines = code.code.split("\n")
    rows = []
    for statement in described:
        line, doubt = int(statement["first"]), statement["doubt"]
        binds_a_name = statement["kind"] != "passed over"  # only those that do are loaded
        if line in code.optional and binds_a_name:
            doubt = "it is in a chunk that may not be run"
        text = lines[line - 1].strip()
        if statement["last"] != statement["first"]:
            text += " ..."
        rows.append(row(line, text, statement["kind"], statement["name"], doubt))
    for line, text in code.unread.items():
        rows.append(row(line, text, "chunk", "", "it brings in code that cannot be read here"))
    return sorted(rows, key=lambda each: each["line"])


def other_files(folder: Path, scripts: Mapping[str, Script]) -> list[str]:
    """Write a sentence on each further file in ``folder`` that could change what the scripts give.

    It raises CannotRun if such a file holds a function that its script lacks.
    """
    used = {script.sha256 for script in scripts.values()}
    sentences, other_code = [], []
    for file in _text_files(folder):
        if file.sha256 in used:
            continue
        if file.defined:
            _refuse_a_split_script(file, scripts)
            sentences.append(
                f"{file.name} also defines {', '.join(file.defined)}. That file was not checked, "
                "so this says nothing of work that sourced it."
            )
        elif Path(file.name).suffix.lower() in (".r", ".s", ".rmd", ".qmd"):
            other_code.append(file.name)
    for name in (".Rprofile", ".RData"):
        if (folder / name).is_file():
            sentences.append(
                f"{name} was not read. R reads it on starting in this folder, and it can change a "
                "function or the random generator."
            )
    if other_code:
        sentences.append(f"Other R code in the folder was not checked: {', '.join(other_code)}.")
    return sentences


def _refuse_a_split_script(other: _TextFile, scripts: Mapping[str, Script]) -> None:
    """Raise CannotRun if the ``other`` file defines a function that one of the scripts lacks."""
    lacking = {}  # the script's file, by the function that it lacks
    for script, r_name in FUNCTIONS.values():
        if script in scripts and r_name not in scripts[script].functions:
            lacking[r_name] = scripts[script].file
    for name in other.defined:
        if name in lacking:
            raise CannotRun(
                f"{lacking[name]} lacks {name}, which is in {other.name}. A script is "
                "checked as one file, so check a copy in which the two are joined."
            )


def load_requests(scripts: Mapping[str, Script]) -> list[Request]:
    """Write the requests that make the scripts callable in a fresh R process."""
    return [("load", {".script": name, ".text": script.code}) for name, script in scripts.items()]
