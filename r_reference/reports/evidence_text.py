"""The evidence in words, for the screen and for the page."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from port.support.text import paragraph, plural, show, table
from r_reference.live.provenance import KNOWN, place, standing
from r_reference.reports.evidence import Evidence
from r_reference.tiers.check import TIERS
from r_reference.verdict import NOT_ESTABLISHED

SHOWN = 10  # differences of each sort on the screen; the reports hold them all


def error_text(error: float | None) -> str:
    """Write an error or a tolerance to two digits."""
    return "-" if error is None else f"{error:.2g}"


def tier_table(evidence: Evidence) -> tuple[list[str], list[list[Any]]]:
    """Make the header and the rows of the summary, with a row for each tier."""
    rows = []
    for tier, totals in evidence["tiers"].items():
        worst = error_text(totals["worst_error"])
        rows.append([TIERS[tier], totals["source"], totals["checks"], totals["failed"], worst])
    return ["Tier", "R", "Checks", "Failed", "Worst error"], rows


def coverage(evidence: Evidence) -> str:
    """State the figures that the summary table has no column for."""
    intervals, branches = evidence["equivalence"]["intervals"], evidence["branches"]
    widest = max((interval["margin"] for interval in intervals), default=0)
    reached = f"all but {len(branches['unreached'])} of the" if branches["unreached"] else "all"
    whose = "under test" if evidence["mode"] == "live" else "that gave the stored results"
    return (
        f"The calls reach {reached} {branches['outcomes']} branch outcomes and "
        f"{branches['stops']} stops of the scripts {whose}. The sampler was compared on "
        f"{evidence['sampler_draws']:,} draws. The {len(intervals)} equivalence tests have margins "
        f"of {widest:.1%} or less, and a false-alarm rate of at most "
        f"{evidence['equivalence']['false_alarm_rate']:.1%} together."
    )


def version_line(evidence: Mapping[str, Any]) -> str:
    return f"Checked by salmon-port {evidence['versions']['salmon-port']}."


def edited(evidence: Evidence) -> list[dict[str, Any]]:
    """List the rows of the functions that are edited, added or missing."""
    return [row for row in evidence["fingerprints"] if row["status"] not in KNOWN]


def verdict(evidence: Evidence) -> str:
    """Word the verdict as a sentence that says what it covers."""
    scripts = ", ".join(evidence["scripts_verified"])
    differences = evidence["differences"]
    if differences:
        names = ", ".join(dict.fromkeys(difference["function"] for difference in differences))
        sentence = f"DIFFERENT: {plural(len(differences), 'check')} failed, in {names}."
        if evidence["shared_fields_agree"]:
            sentence += (
                " The only cause is a result field that one side has and the other lacks. All "
                "shared fields agree."
            )
        return sentence
    archived = evidence["archive_differences"]
    if archived:
        return (
            f"DIFFERENT: the port agrees with {scripts}, but R printed a different value for "
            f"{plural(len(archived), 'archived number')} when your console was replayed."
        )
    if evidence["verdict"] == NOT_ESTABLISHED:
        return (
            f"NOT ESTABLISHED: no call disagrees, but tests cannot show that the port equals "
            f"{scripts} while any of the following stands."
        )
    source = "run live" if evidence["mode"] == "live" else "as stored"
    accepted = [row["function"] for row in edited(evidence)]  # or it would not be EQUIVALENT
    if accepted:
        return (
            f"EQUIVALENT, with edits accepted by the auditor in {', '.join(accepted)}: the port "
            f"agrees with {scripts}, {source}."
        )
    return f"EQUIVALENT: the port agrees with {scripts}, {source}."


def reservations(evidence: Evidence) -> list[str]:
    """List all that is edited, accepted or not checked, to stand beside the verdict."""
    found = list(evidence["not_checked"])
    for row in edited(evidence):
        if row["accepted"]:
            found.append(
                f"{place(row)}: {standing(row)}. Accepted with --accept {row['fingerprint']}"
            )
        elif row["fingerprint"] and not evidence["differences"]:
            # A missing function has no fingerprint, and no --accept outweighs a difference.
            found.append(
                f"If you have read {row['function']} and its edit changes nothing, add --accept "
                f"{row['fingerprint']}"
            )
    found += evidence["other_files"]
    found += [f"Not checked: {text}." for text in evidence["branches"]["unreached"]]
    absent, calls = evidence["scripts_not_found"], evidence["left_out"]
    if absent:
        found.append(f"Not found, so not verified: {', '.join(absent)}.")
    if calls:
        version = evidence["versions"]["R, live"]
        found.append(f"Left out on R {version}: {plural(len(calls), 'case')} that need R 4.2.")
    return found


def calls_text(calls: list[str]) -> list[str]:
    """Label the call in R and, if there is one, the call in Python."""
    return [label + call for label, call in zip(("R:      ", "Python: "), calls, strict=False)]


def _indented(heading: str, lines: list[str]) -> str:
    return "\n".join([show(heading), *(f"  {show(line)}" for line in lines)])


def difference_text(difference: dict[str, Any]) -> str:
    """Write out a failed check, with its calls ready to paste."""
    heading = f"{difference['function']} ({difference['tier']})"
    return _indented(heading, [*difference["problems"], *calls_text(difference["calls"])])


def case_text(case: dict[str, Any]) -> str:
    """Write out one of the user's own cases, with every value."""
    values = table((row.values() for row in case["values"]), ["Field", "R", "Python"])
    heading = f"{case['name']}: {case['outcome']}"
    return _indented(heading, [*calls_text(case["calls"]), *values.split("\n"), *case["problems"]])


def _chosen_differences(evidence: Evidence) -> list[str]:
    """Write out the first few random designs that differ, and the first of each function and tier.

    The user's own cases are left out here, as each is shown in full.
    """
    differences = [each for each in evidence["differences"] if each["tier"] != "cases"]
    of_fuzz = [each for each in differences if each["tier"] == "fuzz"]
    # Each group is shown by its first difference, and is placed where its last one stands.
    firsts: dict[tuple[str, str], dict[str, Any]] = {}
    for difference in differences:
        if difference["tier"] != "fuzz":
            group = difference["function"], difference["tier"]
            first_of_group = firsts.pop(group, difference)
            firsts[group] = first_of_group
    chosen = [*of_fuzz[:SHOWN], *list(firsts.values())[:SHOWN]]
    blocks = [difference_text(difference) for difference in chosen]
    if len(differences) > len(chosen):
        blocks.append(f"{len(differences) - len(chosen)} more; --report lists them all.")
    return blocks


def _edited_code(evidence: Evidence) -> list[str]:
    """Quote each edited function, and its changes if there is a reference to compare it with."""
    blocks = []
    for row in edited(evidence):
        for kind, heading in (("source", row["function"]), ("diff", "its changes")):
            if row.get(kind):
                blocks.append(_indented(f"{place(row)}, {heading}:", row[kind].split("\n")))
    return blocks


def _harmless_statements(evidence: Evidence) -> list[str]:
    """List the statements outside the functions that raise no doubt, by what was done with them."""
    blocks = []
    harmless = [row for row in evidence["statements"] if not row["doubt"]]
    for kinds, heading in (
        (("constant", "alias"), "Constants and aliases that were loaded:"),
        (("passed over",), "Passed over, as they cannot change a function or the generator:"),
    ):
        lines = [f"{place(row)}: {row['text'][:80]}" for row in harmless if row["kind"] in kinds]
        if lines:
            blocks.append(_indented(heading, lines))
    return blocks


def verdict_block(sentence: str, beside: Sequence[str]) -> str:
    """Write the verdict's sentence, with a list under it of all that stands beside it."""
    return "\n".join([paragraph(sentence), *(f"- {show(text)}" for text in beside)])


def as_text(evidence: Evidence) -> str:
    """Write what the command prints at the end of an audit."""
    blocks = [*_edited_code(evidence), *_harmless_statements(evidence)]
    if evidence["left_out"]:
        blocks.append(_indented("Left out, as they need R 4.2:", evidence["left_out"]))
    blocks += _chosen_differences(evidence)
    blocks += [case_text(case) for case in evidence["own_cases"]]
    header, tiers = tier_table(evidence)
    blocks += [table(tiers, header), paragraph(coverage(evidence))]
    blocks += [paragraph(f"Note: {note}") for note in evidence["notes"]]
    blocks += [version_line(evidence), verdict_block(verdict(evidence), reservations(evidence))]
    return "\n\n".join(blocks)
