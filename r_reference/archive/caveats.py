"""Follow through a replayed session what R cannot do today as it did then."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import NamedTuple

from r_reference.archive.transcript.programs import is_authors_name
from r_reference.live.backend import Reply

# If one of these fails, there is no telling which variables it would have set.
_SETS_ANYTHING = {"source", "sys.source", "load", "attach", "assign", "data", "fix", "list2env"}


class Caveat(NamedTuple):
    """Why a number need not be the archive's. With ``by_chance``, a match shows nothing."""

    reason: str
    by_chance: bool = False


UNSEEDED = Caveat("the output follows a simulation that has no seed", by_chance=True)


def gravest(*doubts: Caveat | None) -> Caveat | None:
    """Pick the first doubt that comes from chance, or else the first of any kind."""
    present = [doubt for doubt in doubts if doubt]
    for doubt in present:
        if doubt.by_chance:
            return doubt
    return present[0] if present else None


def _as_excuse_only(doubt: Caveat) -> Caveat:
    """Weaken a doubt, so that it excuses a difference but lets a match count."""
    return Caveat(doubt.reason, by_chance=False)


@dataclass
class Caveats:
    """What is in doubt: variables and files by name, the random stream, or ``everything``."""

    names: dict[str, Caveat | None] = field(default_factory=dict)
    stream: Caveat | None = UNSEEDED
    everything: Caveat | None = None

    def follow(self, statement: Reply, failure: Caveat | None) -> Caveat | None:
        """Take in what a statement did, and give the doubt about what it printed.

        ``failure`` says how it went otherwise than in the archive, if it did.
        """
        inputs = [*statement["reads"], *statement["files"]]
        input_doubt = gravest(*[self.names.get(name) for name in inputs], _appended(statement))
        doubt = gravest(input_doubt, self._doubt_about_draws(statement), failure)
        self._mark_names(statement, doubt)
        if statement["seeded"] == "TRUE":
            self.stream = input_doubt  # a seed is as sure as what it was worked out from
        elif statement["seeded"] == "FALSE":  # left to chance; it is "" if the seed was left alone
            self.stream = UNSEEDED
        if doubt and (failure or statement["drew"] == "TRUE"):
            # It may have drawn more or fewer random numbers than it did in the archive.
            self.stream = gravest(self.stream, _as_excuse_only(doubt))
        if self.everything is None:
            self.everything = _doubt_about_everything(statement, failure)
        return gravest(doubt, self.everything)

    def _doubt_about_draws(self, statement: Reply) -> Caveat | None:
        """Give the doubt about the random numbers that a statement drew, if it drew any."""
        if any(call["unseeded"] == "TRUE" for call in statement["calls"]):
            return UNSEEDED
        return self.stream if statement["drew"] == "TRUE" else None

    def _mark_names(self, statement: Reply, doubt: Caveat | None) -> None:
        """Pass a statement's doubt on to the variables that it set and the files that it used.

        It may only have read a file. So a file's doubt is never cleared, and lets a match count.
        """
        for name in statement["changes"]:
            self.names[name] = doubt
        if doubt:
            for file in statement["files"]:
                self.names[file] = _as_excuse_only(doubt)


def _appended(statement: Reply) -> Caveat | None:
    """Give a doubt if a statement reads a file that the replay found on disk and appended to."""
    if not statement["appended"]:
        return None
    name = PurePosixPath(statement["appended"][0]).name
    reason = (
        f"the code appends to {name}, which may already hold the results of its first run. Move "
        "that file away, and check again"
    )
    return Caveat(reason, by_chance=True)  # as with chance, even a match shows nothing


def _doubt_about_everything(statement: Reply, failure: Caveat | None) -> Caveat | None:
    """Give a doubt if there is no telling which variables the statement set in the archive."""
    if failure and _SETS_ANYTHING.intersection(statement["reads"]):
        return failure
    for file in statement["guessed"]:  # each is lost, and one of the scripts was read in its place
        if not is_authors_name(file):  # it may have held more than the script
            return Caveat(f"the output may depend on {file}, which was not found")
    return None
