"""``salmon-parity --transcript`` as a form of the web page, which finds it by its entry point."""

from __future__ import annotations

import hashlib
import threading

from port.errors import InputError
from port.questions.declaration import PROGRAMS
from port.support.text import Table, table
from port.web import Verdict, VerdictForm
from r_reference import verdict
from r_reference.archive.transcript import examine, limits
from r_reference.cases import digits
from r_reference.live.backend import CannotRun
from r_reference.live.scripts import read_text
from r_reference.reports import findings

_RANDOM_STREAM_LOCK = threading.Lock()  # a console's set.seed sets the stream of the whole process
_TONES = {verdict.REPRODUCED: "good", verdict.DIFFERENT: "bad"}
_RANKS = {digits.DIFFERENT: 0, digits.SAME: 2}  # in the table
_RANK_OF_OTHERS = 1


def _values(found: findings.Findings) -> Table:
    """Tabulate every printed value with its command. Differences come first, and matches last."""
    values = [(row, command["call"]) for command in found["calls"] for row in command["values"]]
    values.sort(key=lambda value: _RANKS.get(value[0]["outcome"], _RANK_OF_OTHERS))
    rows = [
        [row["line"], digits.kind_of(row["outcome"]), row["r"], row["python"], row["field"], call]
        for row, call in values
    ]
    return table(rows, ["Line", "Outcome", "R", "Port", "Value", "Command"])


def _run(content: bytes, name: str) -> Verdict:
    """Check a console that was uploaded or pasted, and give what the page shows of it."""
    limits.BYTES.check(len(content), f"the size of {name}")
    digest = hashlib.sha256(content).hexdigest()
    try:
        with _RANDOM_STREAM_LOCK:
            found, _ = examine.examine(read_text(content), name, ["--transcript", name], digest)
    except UnicodeDecodeError:
        raise InputError(f"{name} is not text. Save the console as a text file.") from None
    except CannotRun as error:
        raise InputError(str(error)) from None
    text, html = findings.as_text(found), findings.as_html(found)
    tone = _TONES.get(found["verdict"], "unsure")
    notes = [*found["not_checked"], *found["notes"]]
    return Verdict(found["verdict"], found["sentence"], text, html, tone, _values(found), notes)


CONSOLE = VerdictForm(
    name="console",
    title="Do I get the numbers in our old R console?",
    topic=PROGRAMS,
    summary="Compare what R once printed with what salmon-port gives for the same commands.",
    label="The console",
    guide="Give the commands, each after its > prompt, together with what R printed for them.",
    help=(
        "A console is the text of an R session: the commands that were typed, and what R printed. "
        "It may have been copied from the R window, or saved as an .Rout file. It can have up to "
        f"{limits.BYTES.most // 10**6} MB.",
        "salmon-port repeats each call of the four R programs, and compares its values with the "
        "printed ones, to the digits that were printed. It does not run R, and it opens no file "
        "that the console names.",
        "The verdict is \u201creproduced\u201d if every value agrees, and \u201cdifferent\u201d if "
        "one does not. It is \u201cnot established\u201d if some part could not be checked, such "
        "as a simulation with no set.seed before it. The report lists every value, and says what "
        "was not checked and why.",
    ),
    example='> source("rrs.R")\n'
    "> rrs.main(Sw=200, Sh=200, n=800, alpha=0.05, delta=log(0.8))$power\n"
    "[1] 0.8802471\n"
    "> set.seed(1)\n"
    "> rrs.main(MONTE=TRUE)$power\n"
    "[1] 0.877\n",
    run=_run,
)
