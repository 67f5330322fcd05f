"""Run the tiers against one source of truth."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from r_reference import truth
from r_reference.backend import Backend, CannotRun, Reply
from r_reference.checks import Check
from r_reference.functions import FUNCTIONS, SCRIPTS, Case
from r_reference.scripts import Script
from r_reference.tiers.calls import check_call
from r_reference.tiers.interface import check_interface
from r_reference.tiers.mathematics import check_mathematics
from r_reference.tiers.sampler import check_sampler
from r_reference.tiers.statistical import check_statistically


@dataclass
class Run:
    """With ``scripts``, all of it is live. With a ``backend`` alone, what needs no script is."""

    backend: Backend | None = None
    scripts: dict[str, Script] = field(default_factory=dict)
    status: truth.Status = lambda text: None

    @cached_property
    def manifest(self) -> dict[str, Any]:
        return truth.read_golden("manifest")

    @property
    def covered(self) -> Sequence[str]:
        """The scripts that this run verifies."""
        return list(self.scripts) or SCRIPTS

    def is_live(self, part: str) -> bool:
        return bool(self.scripts if truth.PARTS[part].needs_scripts else self.backend)

    def definitions(self, script: str) -> dict[str, dict[str, Any]]:
        """The fingerprint and formals of each function in the script under test."""
        return self.scripts[script].functions if self.scripts else self.manifest["scripts"][script]

    def fingerprints(self) -> list[dict[str, Any]]:
        """How each function of the scripts stands to the appendix."""
        rows = []
        for script in self.covered:
            found, appendix = self.definitions(script), self.manifest["scripts"][script]
            for name in {**appendix, **found}:
                ours, theirs = (x.get(name, {}).get("fingerprint") for x in (found, appendix))
                status = "missing" if not ours else "added" if not theirs else "differs"
                rows.append(
                    {
                        "script": script,
                        "file": self.scripts[script].file if self.scripts else None,
                        "function": name,
                        "fingerprint": ours,
                        "status": "same" if ours == theirs else status,
                    }
                )
        return rows

    def _pairs(self, part: str, items: Sequence[Any] | None = None) -> Iterator[tuple[Any, Reply]]:
        """Each item of ``part``, or each of other ``items``, with R's reply."""
        items = truth.PARTS[part].items() if items is None else items
        if self.backend and self.is_live(part):
            items = [x for x in items if not isinstance(x, Case) or x.script in self.covered]
            replies = truth.ask(part, items, self.backend, self.scripts, self.status)
        else:
            replies = truth.stored(part)
        for done, pair in enumerate(zip(items, replies, strict=True)):
            self.status(f"Port, {part}: {done:,} of {len(items):,}")
            yield pair

    def _calls(self) -> list[Check]:
        calls = [check_call(*pair) for pair in self._pairs("calls")]
        edited = {row["script"] for row in self.fingerprints() if row["status"] != "same"}
        interface = [
            check_interface(
                name,
                self.definitions(function.script).get(function.r_name, {}).get("formals"),
                (call for call in calls if call.function == name),
                in_order=function.script not in edited,
            )
            for name, function in FUNCTIONS.items()
            if function.script in self.covered
        ]
        return interface + calls

    def checks(self, parts: Collection[str] = tuple(truth.PARTS)) -> list[Check]:
        """The checks of the case list."""
        checks = self._calls() if "calls" in parts else []
        if "sampler" in parts:
            checks += [check_sampler(*pair) for pair in self._pairs("sampler")]
        if "runs" in parts:
            checks += [check_statistically(*pair) for pair in self._pairs("runs")]
        if "mathematics" in parts:
            checks += [c for pair in self._pairs("mathematics") for c in check_mathematics(*pair)]
        return checks

    def extra_checks(self, tier: str, cases: Sequence[Case]) -> list[Check]:
        """Checks of cases that are not on the list, which only live scripts can answer."""
        if not cases:
            return []
        for case in cases:
            if case.script not in self.scripts:
                raise CannotRun(f"a case calls {case.function}, but {case.script} was not found")
        return [check_call(case, reply, tier) for case, reply in self._pairs("calls", cases)]
