"""Run the tiers against one source of truth."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from r_reference.cases import r_replies
from r_reference.cases.functions import FUNCTIONS, LONG_CONDITION, SCRIPTS, Case
from r_reference.cases.hunt import hunting_cases
from r_reference.cases.listed import all_cases
from r_reference.live import provenance
from r_reference.live.backend import Backend, CannotRun, Reply
from r_reference.live.scripts import Script
from r_reference.tiers.calls import check_call
from r_reference.tiers.check import Check
from r_reference.tiers.interface import check_interface
from r_reference.tiers.mathematics import check_mathematics
from r_reference.tiers.sampler import check_sampler
from r_reference.tiers.statistical import check_statistically


@dataclass
class Run:
    """The comparisons of one audit, and where R's replies to them come from.

    With ``scripts``, every reply is live. With a ``backend`` alone, only those that need no script
    are live. The rest are read from the golden files.
    """

    backend: Backend | None = None
    scripts: dict[str, Script] = field(default_factory=dict)
    status: r_replies.Status = lambda text: None
    accepted: Collection[str] = ()  # fingerprints
    references: dict[str, Script] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)  # the calls that need a newer R
    other_files: list[str] = field(default_factory=list)  # a sentence on each, beside the verdict

    @cached_property
    def manifest(self) -> dict[str, Any]:
        """What the golden files were made with: the version of R, and the scripts."""
        return r_replies.read_golden("manifest")

    @property
    def covered(self) -> Sequence[str]:
        """The scripts that this run verifies."""
        return list(self.scripts) if self.scripts else SCRIPTS

    def is_live(self, part: str) -> bool:
        """Whether R answers this part of the case list live."""
        if r_replies.PARTS[part].needs_scripts:
            return bool(self.scripts)
        return self.backend is not None

    def definitions(self, script: str) -> dict[str, dict[str, Any]]:
        """Give the fingerprint and formals of each function in the script under test."""
        if self.scripts:
            return self.scripts[script].functions
        return self.manifest["scripts"][script]

    @cached_property
    def fingerprints(self) -> list[provenance.Row]:
        """How each function of the scripts stands to the pinned versions."""
        if self.scripts:
            return provenance.live_rows(self.scripts, self.accepted, self.references)
        return provenance.stored_rows(self.manifest, self.accepted)

    @cached_property
    def statements(self) -> list[provenance.Row]:
        """The scripts' statements. Stored results keep only those that were in doubt."""
        if self.scripts:
            return provenance.statements(self.scripts)
        return self.manifest.get("unaccounted", [])

    @cached_property
    def hunted(self) -> list[Case]:
        """Further calls of each script that has an edited function."""
        mentioned: dict[str, list[float]] = {}  # the numbers in the edited functions, by script
        for row in self.fingerprints:
            if self.scripts and row["status"] in provenance.EDITED:
                function = self.scripts[row["script"]].functions[row["function"]]
                mentioned.setdefault(row["script"], []).extend(function["numbers"])
        cases = []
        for script, numbers in mentioned.items():
            cases += hunting_cases(script, numbers)
        return cases

    def branches(self) -> dict[str, Any]:
        """Measure how much of the scripts under test the case list and the hunt reach."""
        if not self.backend or not self.scripts:
            return self.manifest["branches"]
        self.status("R, counting branches")
        cases = [case for case in all_cases() if case.script in self.scripts]
        return r_replies.branches(self.backend, self.scripts, cases, self.hunted)

    def checks(self, parts: Collection[str] = tuple(r_replies.PARTS)) -> list[Check]:
        """Make the checks of the case list, or of some ``parts`` of it."""
        checks = []
        if "calls" in parts:
            calls = [check_call(case, reply) for case, reply in self._with_replies("calls")]
            checks += [*self._interface_checks(calls), *calls]
        if "sampler" in parts:
            checks += [check_sampler(*pair) for pair in self._with_replies("sampler")]
        if "runs" in parts:
            checks += [check_statistically(*pair) for pair in self._with_replies("runs")]
        if "mathematics" in parts:
            checks += self._mathematics_checks()
        return checks

    def extra_checks(self, tier: str, cases: Sequence[Case]) -> list[Check]:
        """Check cases that are not on the list, which only live scripts can answer."""
        if not cases:
            return []
        for case in cases:
            if case.script not in self.scripts:
                raise CannotRun(f"a case calls {case.function}, but {case.script} was not found")
        return [check_call(case, reply, tier) for case, reply in self._with_replies("calls", cases)]

    def _interface_checks(self, calls: Sequence[Check]) -> list[Check]:
        """Check the signature of each function, and the fields that it gave in ``calls``."""
        edited = {row["script"] for row in self.fingerprints if row["status"] != "same"}
        checks = []
        for name, function in FUNCTIONS.items():
            if function.script not in self.covered:
                continue
            formals = self.definitions(function.script).get(function.r_name, {}).get("formals")
            its_calls = [call for call in calls if call.function == name]
            # Only the appendix's own copy must have its arguments and fields in the port's order.
            in_order = function.script not in edited
            checks.append(check_interface(name, formals, its_calls, in_order))
        return checks

    def _mathematics_checks(self) -> list[Check]:
        """Check the mathematics, leaving out the functions of any script that was not found."""
        absent = [name for name, each in FUNCTIONS.items() if each.script not in self.covered]
        checks = []
        for problem, reply in self._with_replies("mathematics"):
            checks += check_mathematics(problem, reply)
        return [check for check in checks if check.function not in absent]

    def _with_replies(
        self, part: str, items: Sequence[Any] | None = None
    ) -> Iterator[tuple[Any, Reply]]:
        """Pair each item of ``part``, or each of other ``items`` of its kind, with R's reply.

        A case of a script that was not found is skipped. One that needs a newer R is skipped too,
        and is added to ``left_out``.
        """
        if items is None:
            items = r_replies.PARTS[part].items()
        if self.backend and self.is_live(part):
            items = [item for item in items if self._can_answer(item)]
            replies = r_replies.ask(part, items, self.backend, self.scripts, self.status)
        else:
            replies = r_replies.stored(part)
        for done, (item, reply) in enumerate(zip(items, replies, strict=True)):
            self.status(f"Port, {part}: {done:,} of {len(items):,}")
            if part == "calls" and self._needs_newer_r(item, reply):
                self.left_out.append(f"{item.script}: {item.r_call()}")
            else:
                yield item, reply

    def _can_answer(self, item: object) -> bool:
        """Whether the item needs no script, or needs one that was found."""
        return not isinstance(item, Case) or item.script in self.covered

    def _needs_newer_r(self, case: Case, reply: Reply) -> bool:
        """Whether the live R is before 4.2, and this case puts a vector in an ``if``."""
        if not self.backend or not self.scripts or self.backend.release >= (4, 2):
            return False
        warned = any(text.startswith(LONG_CONDITION) for text in reply["r_warnings"])
        return warned or case in self._stopped_by_a_vector

    @cached_property
    def _stopped_by_a_vector(self) -> list[Case]:
        """The listed cases at which the stored R stopped, because an ``if`` met a vector."""
        pairs = zip(all_cases(), r_replies.stored("calls"), strict=True)
        return [case for case, reply in pairs if reply.get("error") == LONG_CONDITION]
