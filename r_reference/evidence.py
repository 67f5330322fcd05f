"""A run's evidence as one JSON-ready document, which the text and the HTML page both show."""

from __future__ import annotations

import platform
from collections.abc import Sequence
from datetime import datetime, timezone
from typing import Any

import numpy
import scipy

import port
from port.support.text import paragraph, table
from r_reference.checks import TIERS, Check
from r_reference.functions import SCRIPTS
from r_reference.tiers import statistical
from r_reference.verify import Run

FORMAT_VERSION = 1
SHOWN = 10  # differences in the text; the reports hold them all

Evidence = dict[str, Any]

_PARTS = {"sampler": "sampler", "statistical": "runs", "mathematics": "mathematics"}


def _worst(checks: Sequence[Check]) -> float | None:
    return max((error for check in checks for error in check.errors.values()), default=None)


def _tally(checks: Sequence[Check]) -> dict[str, Any]:
    return {
        "checks": len(checks),
        "failed": sum(bool(check.problems) for check in checks),
        "stops": sum(bool(check.details.get("stops")) for check in checks),
        "worst_error": _worst(checks),
    }


def _by_tier(checks: Sequence[Check]) -> dict[str, list[Check]]:
    groups = {tier: [check for check in checks if check.tier == tier] for tier in TIERS}
    return {tier: group for tier, group in groups.items() if group}


def _fields(checks: Sequence[Check]) -> dict[str, dict[str, float]]:
    worst: dict[str, dict[str, float]] = {}
    for check in checks:
        for name, error in check.errors.items():
            if name not in worst or error > worst[name]["worst_error"]:
                worst[name] = {"worst_error": error, "tolerance": check.tolerances[name]}
    return worst


def _order_notes(checks: Sequence[Check]) -> list[str]:
    notes = []
    for kind, advice in (
        ("arguments", "A call by position means something else there, so call by name."),
        ("fields", "They were compared by name."),
    ):
        if names := [c.function for c in checks if kind in c.details.get("reordered", {})]:
            notes.append(f"The script has another order of {kind} in {', '.join(names)}. {advice}")
    return notes


def gather(
    run: Run, checks: Sequence[Check], notes: Sequence[str], fuzz_seed: int | None
) -> Evidence:
    """Everything that the verdict rests on."""
    live = run.backend.version if run.backend else None
    functions = dict.fromkeys(check.function for check in checks)
    return {
        "format_version": FORMAT_VERSION,
        "verdict": "different" if any(check.problems for check in checks) else "equivalent",
        "created": datetime.now(timezone.utc).isoformat(timespec="seconds"),
        "mode": "live" if run.scripts else "stored",
        "backend": run.backend.name if run.backend else None,
        "scripts_verified": list(run.covered),
        "scripts_not_found": [name for name in SCRIPTS if name not in run.covered],
        "versions": {
            "salmon-port": port.__version__,
            "Python": platform.python_version(),
            "NumPy": numpy.__version__,
            "SciPy": scipy.__version__,
            "platform": f"{platform.system()} {platform.machine()}",
            "R, stored results": run.manifest["r_version"],
            "R, live": live and live["r_version"],
            "RNG kind": ", ".join((live or run.manifest)["rng_kind"]),
        },
        "notes": [*notes, *_order_notes(checks)],
        "fingerprints": run.fingerprints(),
        "branches_of_appendix": run.manifest["branches"],
        "sampler_draws": sum(check.details.get("draws", 0) for check in checks),
        "fuzz_seed": fuzz_seed,
        "tiers": {
            tier: {
                "source": "live" if run.is_live(_PARTS.get(tier, "calls")) else "stored",
                **_tally(group),
            }
            for tier, group in _by_tier(checks).items()
        },
        "functions": {
            function: {
                tier: {**_tally(group), "fields": _fields(group)}
                for tier, group in _by_tier([c for c in checks if c.function == function]).items()
            }
            for function in functions
        },
        "equivalence": {
            "false_alarm_rate": statistical.FALSE_ALARM,
            "level": statistical.LEVEL,
            "intervals": [
                {"function": check.function, "field": name, **interval}
                for check in checks
                for name, interval in check.details.get("intervals", {}).items()
            ],
        },
        "differences": [
            {"tier": c.tier, "function": c.function, "problems": c.problems, "calls": list(c.calls)}
            for c in checks
            if c.problems
        ],
    }


def error_text(error: float | None) -> str:
    """An error or tolerance to two digits."""
    return "-" if error is None else f"{error:.2g}"


def tier_table(evidence: Evidence) -> tuple[list[str], list[list[Any]]]:
    """The header and rows of the summary."""
    rows = [
        [
            TIERS[name],
            tier["source"],
            tier["checks"],
            tier["failed"],
            error_text(tier["worst_error"]),
        ]
        for name, tier in evidence["tiers"].items()
    ]
    return ["Tier", "R", "Checks", "Failed", "Worst error"], rows


def coverage(evidence: Evidence) -> str:
    """The figures that the summary table has no column for."""
    intervals, branches = evidence["equivalence"]["intervals"], evidence["branches_of_appendix"]
    widest = max((interval["margin"] for interval in intervals), default=0)
    reached = f"all but {len(branches['unreached'])} of the" if branches["unreached"] else "all"
    return (
        f"The case list reaches {reached} {branches['outcomes']} branch outcomes and "
        f"{branches['stops']} stops of the appendix scripts. The sampler was compared on "
        f"{evidence['sampler_draws']:,} draws. The {len(intervals)} equivalence tests have margins "
        f"of {widest:.1%} or less, and a false-alarm rate of "
        f"{evidence['equivalence']['false_alarm_rate']:.1%} together."
    )


def verdict(evidence: Evidence) -> str:
    """The verdict as a sentence that says what it covers."""
    if differences := evidence["differences"]:
        names = ", ".join(dict.fromkeys(difference["function"] for difference in differences))
        text = f"DIFFERENT: {len(differences)} checks failed, in {names}."
        edited = [row["function"] for row in evidence["fingerprints"] if row["status"] != "same"]
        text += f" Not as in the appendix: {', '.join(edited)}." * bool(edited)
    else:
        source = (
            "run live" if evidence["mode"] == "live" else "as stored from the reports' appendix"
        )
        text = (
            f"EQUIVALENT: the port agrees with {', '.join(evidence['scripts_verified'])}, {source}."
        )
    absent = evidence["scripts_not_found"]
    return text + f" Not found, so not verified: {', '.join(absent)}." * bool(absent)


def difference_text(difference: dict[str, Any]) -> str:
    """A failed check, with its calls ready to paste."""
    calls = zip(("R:      ", "Python: "), difference["calls"], strict=False)
    lines = [*difference["problems"], *(label + call for label, call in calls)]
    return f"{difference['function']} ({difference['tier']})\n" + "\n".join(f"  {x}" for x in lines)


def as_text(evidence: Evidence) -> str:
    """What the command prints at the end."""
    differences = evidence["differences"]
    firsts = list({(d["function"], d["tier"]): d for d in reversed(differences)}.values())[::-1]
    shown = [d for d in differences if d["tier"] in ("fuzz", "cases")][:SHOWN]
    shown += [d for d in firsts if d["tier"] not in ("fuzz", "cases")][:SHOWN]
    header, rows = tier_table(evidence)
    blocks = [*map(difference_text, shown)]
    if len(differences) > len(shown):
        blocks.append(f"{len(differences) - len(shown)} more; --report lists them all.")
    blocks += [table(rows, header), paragraph(coverage(evidence))]
    blocks += [paragraph(f"Note: {note}") for note in evidence["notes"]]
    return "\n\n".join([*blocks, paragraph(verdict(evidence))])
