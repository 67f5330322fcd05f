"""A run's evidence as one JSON-ready document, which the text and the page both show."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from r_reference import verdict
from r_reference.cases import r_replies
from r_reference.cases.functions import FUNCTIONS, SCRIPTS
from r_reference.cases.own_cases import CaseFile
from r_reference.reports import hashes
from r_reference.tiers import statistical
from r_reference.tiers.check import TIERS, Check
from r_reference.tiers.suite import Run

Evidence = dict[str, Any]

AGREES, DIFFERS = "agrees", "DIFFERS"  # the outcomes of a case, as the JSON report holds them

# The golden file of each tier that does not use calls.json.
_GOLDEN_OF_TIER = {"sampler": "sampler", "statistical": "runs", "mathematics": "mathematics"}


def gather(
    run: Run,
    checks: Sequence[Check],
    notes: Sequence[str],
    fuzz_seed: int | None,
    words: Sequence[str] = (),
    inputs: Mapping[str, str] | None = None,
    case_file: CaseFile | None = None,
) -> Evidence:
    """Gather the verdict and all that it rests on.

    ``words`` are the options that repeat the run, and ``inputs`` the hashes of the user's files.
    """
    if inputs is None:
        inputs = {}
    if case_file is None:
        case_file = CaseFile([], [], [])
    count = verdict.count_audit(checks, run.fingerprints, run.statements, case_file)
    header = hashes.header(words, _file_hashes(run, inputs))
    branches = run.branches()
    is_appendix = all(row["status"] == "same" for row in run.fingerprints)
    failed = [check for check in checks if check.problems]
    return {
        **header,
        "verdict": verdict.decide(count, verdict.EQUIVALENT),
        "not_checked": count.not_checked,
        "other_files": run.other_files,
        "archive_differences": verdict.differing_numbers(case_file.replayed),
        # `unshared` lists those of a check's problems that are a field which one side lacks.
        "shared_fields_agree": all(check.problems == check.unshared for check in failed),
        "mode": "live" if run.scripts else "stored",
        "backend": run.backend.name if run.backend else None,
        "scripts_verified": list(run.covered),
        "scripts_not_found": [name for name in SCRIPTS if name not in run.covered],
        "versions": {**header["versions"], **_r_versions(run)},
        "notes": [*notes, *_order_notes(checks)],
        "fingerprints": run.fingerprints,
        "statements": run.statements,
        "left_out": run.left_out,
        "branches": branches,
        # If the scripts differ from the appendix, its figures are the stored ones.
        "branches_of_appendix": branches if is_appendix else run.manifest["branches"],
        "examples": _examples(checks),
        "own_cases": [case_entry(check) for check in checks if check.tier == "cases"],
        "sampler_draws": sum(check.draws for check in checks),
        "fuzz_seed": fuzz_seed,
        "tiers": _tier_totals(run, checks),
        "functions": _function_totals(checks),
        "equivalence": _equivalence(checks),
        "differences": [_difference(check) for check in failed],
    }


def case_entry(check: Check) -> dict[str, Any]:
    """Describe one call, with R's and the port's values side by side."""
    if check.problems:
        outcome = DIFFERS
    elif check.typed_outcome is not None:
        outcome = check.typed_outcome
    else:
        outcome = AGREES
    return {
        "name": check.name,
        "function": check.function,
        "calls": list(check.calls),
        "values": [pair._asdict() for pair in check.values],
        "problems": check.problems,
        "outcome": outcome,
    }


def _file_hashes(run: Run, inputs: Mapping[str, str]) -> dict[str, str]:
    """List the hashes of the golden files, the scripts and the other ``inputs``, by label."""
    golden = sorted(r_replies.GOLDEN.glob("*.json"))
    found = {f"golden/{path.name}": hashes.file_hash(path) for path in golden}
    found |= {f"script {script.file}": script.sha256 for script in run.scripts.values()}
    return {**found, **inputs}


def _r_versions(run: Run) -> dict[str, str | None]:
    """Name the R of the stored results, any live R, and the kind of generator."""
    in_use = run.backend.version if run.backend else run.manifest
    return {
        "R, stored results": run.manifest["r_version"],
        "R, live": in_use["r_version"] if run.backend else None,
        "RNG kind": ", ".join(in_use["rng_kind"]),
    }


def _order_notes(checks: Sequence[Check]) -> list[str]:
    """Write a note on the arguments, and one on the fields, that a script has in another order."""
    notes = []
    for kind, advice in (
        ("arguments", "A call by position means something else there, so call by name."),
        ("fields", "They were compared by name."),
    ):
        reordered = [check for check in checks if kind in check.moved]
        if reordered:
            moved = dict.fromkeys(name for check in reordered for name in check.moved[kind])
            notes.append(
                f"In {', '.join(check.function for check in reordered)}, the script has these "
                f"{kind} in another order than the port: {', '.join(moved)}. {advice}"
            )
    return notes


def _examples(checks: Sequence[Check]) -> dict[str, dict[str, Any]]:
    """Pick for each function a short call on the case list, with ordinary results if it can."""
    listed = [check for check in checks if check.tier in ("analytic", "seeded")]
    examples = {}
    for name in FUNCTIONS:
        calls = [check for check in listed if check.function == name]
        if calls:
            examples[name] = case_entry(min(calls, key=_rank_as_example))
    return examples


def _rank_as_example(check: Check) -> tuple[bool, int, int]:
    """Rank a call, lowest best: by whether it stops, its fields that show nothing, and length."""
    dull_fields = sum(pair.r in ("NA", "NaN", "Inf", "-Inf", "0") for pair in check.values)
    r_call = check.calls[0]
    stops = check.r_stops or check.port_stops
    return stops, dull_fields, len(r_call)


def _by_tier(checks: Sequence[Check]) -> dict[str, list[Check]]:
    """Group the checks by tier, leaving out the tiers that have none."""
    groups = {tier: [check for check in checks if check.tier == tier] for tier in TIERS}
    return {tier: group for tier, group in groups.items() if group}


def _totals(checks: Sequence[Check]) -> dict[str, Any]:
    """Sum up some checks for a row of a table."""
    errors = [error for check in checks for error in check.errors.values()]
    return {
        "checks": len(checks),
        "failed": sum(bool(check.problems) for check in checks),
        "stops": sum(check.r_stops for check in checks),
        "worst_error": max(errors, default=None),
    }


def _tier_totals(run: Run, checks: Sequence[Check]) -> dict[str, dict[str, Any]]:
    """Sum up each tier, and say whether R's side of it was live or stored."""
    totals = {}
    for tier, group in _by_tier(checks).items():
        source = "live" if run.is_live(_GOLDEN_OF_TIER.get(tier, "calls")) else "stored"
        totals[tier] = {"source": source, **_totals(group)}
    return totals


def _function_totals(checks: Sequence[Check]) -> dict[str, dict[str, Any]]:
    """Sum up each function in each tier, with the worst error of each of its fields."""
    totals = {}
    for function in dict.fromkeys(check.function for check in checks):
        its_checks = [check for check in checks if check.function == function]
        totals[function] = {
            tier: {**_totals(group), "fields": _worst_by_field(group)}
            for tier, group in _by_tier(its_checks).items()
        }
    return totals


def _worst_by_field(checks: Sequence[Check]) -> dict[str, dict[str, float]]:
    """Find each result field's worst error, with the tolerance that applied to it."""
    worst: dict[str, dict[str, float]] = {}
    for check in checks:
        for name, error in check.errors.items():
            if name not in worst or error > worst[name]["worst_error"]:
                worst[name] = {"worst_error": error, "tolerance": check.tolerances[name]}
    return worst


def _equivalence(checks: Sequence[Check]) -> dict[str, Any]:
    """Gather the settings and the intervals of the equivalence tests."""
    return {
        "false_alarm_rate": statistical.FALSE_ALARM,
        "level": statistical.LEVEL,
        "intervals": [
            {"function": check.function, "field": name, **interval}
            for check in checks
            for name, interval in check.intervals.items()
        ],
    }


def _difference(check: Check) -> dict[str, Any]:
    """Describe a failed check."""
    return {
        "tier": check.tier,
        "function": check.function,
        "problems": check.problems,
        "calls": list(check.calls),
    }
