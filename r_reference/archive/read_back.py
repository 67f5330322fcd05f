"""Find the commands that print what was only read back from a file, and not computed.

Data from a file are an input if they go into a call of the author's functions. Otherwise, or if
they have the fields of those functions' results, printing them checks nothing.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import NamedTuple

from r_reference.archive.caveats import Caveat
from r_reference.live.backend import Reply


class _Stored(NamedTuple):
    """Something that a file held. Each ``variable`` of a saved workspace is a thing of its own."""

    file: str
    variable: str = ""
    is_result: bool = False


class _Sources(NamedTuple):
    """What a value comes from: things that files held, and any call of the author's functions."""

    stored: frozenset[_Stored] = frozenset()
    has_call: bool = False


@dataclass
class _Flow:
    """The sources of each variable and written file, and all that has served as an input."""

    names: dict[str, _Sources] = field(default_factory=dict)
    inputs: set[_Stored] = field(default_factory=set)

    def follow(self, statement: Reply) -> _Sources:
        """Take in what a statement did, and give the sources of what it printed.

        Those are the sources of all that it read, and any files that it loaded. If it calls one of
        the author's functions, they count as inputs, and its value as computed.
        """
        reads, loaded = statement["reads"], statement["loaded"]
        used = [*reads, *statement["files"]]
        if "source" in reads and statement["calls"]:  # the file's code may have read any variable
            used = list(self.names)
        known = [self.names[name] for name in used if name in self.names]
        inherited = frozenset().union(*(each.stored for each in known))
        newly_loaded = {_Stored(file) for file in loaded}
        sources = _Sources(inherited | newly_loaded, any(each.has_call for each in known))
        # After attach(), a table's columns can reach a call under names that are not followed.
        if statement["calls"] or "attach" in reads:
            self.inputs |= sources.stored
        if statement["calls"]:
            # A table may still hold a file's old results, beside the new ones.
            old_results = frozenset(stored for stored in sources.stored if stored.is_result)
            kept = old_results if statement["makes_table"] == "TRUE" else frozenset()
            sources = _Sources(kept, has_call=True)
        for name in {*statement["changes"], *statement["files"]}.difference(loaded):
            self.names[name] = sources
        if loaded and not statement["calls"]:  # note what each variable got from the files
            for name in statement["changes"]:
                variable = name if "load" in reads else ""  # a saved workspace holds several
                own = {_Stored(file, variable, name in statement["results"]) for file in loaded}
                self.names[name] = sources._replace(stored=inherited | own)
        return sources

    def files_read_back(self, sources: _Sources) -> set[str]:
        """Name the files that a value was only read back from, once the session has ended."""
        meets_no_call = not sources.has_call and sources.stored.isdisjoint(self.inputs)
        return {stored.file for stored in sources.stored if stored.is_result or meets_no_call}


def _follow(replies: Sequence[Reply]) -> tuple[_Flow, list[list[_Sources]]]:
    """Follow a session. Gives its final flow, and for each command the sources of its output."""
    flow = _Flow()
    printed: list[list[_Sources]] = []
    for reply in replies:
        printed.append([])
        for statement in reply["statements"]:
            sources = flow.follow(statement)
            if statement["printed"]:
                printed[-1].append(sources)
    return flow, printed


def doubts(replies: Sequence[Reply]) -> list[Caveat | None]:
    """Give for each command of a session a doubt if it prints what was read back, or else None."""
    flow, printed = _follow(replies)
    found = []
    for of_command in printed:
        files = {file for sources in of_command for file in flow.files_read_back(sources)}
        found.append(_caveat(files))
    return found


def notes(sessions: Sequence[Sequence[Reply]]) -> list[str]:
    """Write a note on each file that served as an input, which may hold old results as well."""
    files: set[str] = set()
    for replies in sessions:
        flow, _ = _follow(replies)
        files.update(PurePosixPath(stored.file).name for stored in flow.inputs)
    return [
        f"{file} was taken for an input. Any earlier results in it were not computed again, even "
        "where the console prints them."
        for file in sorted(files)
    ]


def _caveat(files: set[str]) -> Caveat | None:
    """Give the caveat for output that was only read from these ``files``, if there are any."""
    if not files:
        return None
    names = ", ".join(sorted(PurePosixPath(file).name for file in files))
    reason = f"the output was only read back from {names}, so neither R nor the port computed it"
    return Caveat(reason, by_chance=True)  # as with chance, even a match shows nothing
