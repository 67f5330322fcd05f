"""The evidence in words, for the screen and for the page."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from port.support.text import paragraph, plural, show, table
from r_reference.live.provenance import KNOWN, SAID, place
from r_reference.reports.evidence import Evidence
from r_reference.tiers.check import TIERS

SHOWN = 10  # differences and statements on the screen; the reports hold them all


def error_text(error: float | None) -> str:
    """An error or tolerance to two digits."""
    return "-" if error is None else f"{error:.2g}"


def tier_table(evidence: Evidence) -> tuple[list[str], list[list[Any]]]:
    """The header and rows of the summary."""
    rows = [
        [TIERS[name], x["source"], x["checks"], x["failed"], error_text(x["worst_error"])]
        for name, x in evidence["tiers"].items()
    ]
    return ["Tier", "R", "Checks", "Failed", "Worst error"], rows


def coverage(evidence: Evidence) -> str:
    """The figures that the summary table has no column for."""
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
    return [row for row in evidence["fingerprints"] if row["status"] not in KNOWN]


def verdict(evidence: Evidence) -> str:
    """The verdict as a sentence that says what it covers."""
    scripts = ", ".join(evidence["scripts_verified"])
    if differences := evidence["differences"]:
        names = ", ".join(dict.fromkeys(difference["function"] for difference in differences))
        sentence = f"DIFFERENT: {plural(len(differences), 'check')} failed, in {names}."
        if evidence["shared_fields_agree"]:
            sentence += (
                " The only cause is a result field that one side has and the other lacks. All "
                "shared fields agree."
            )
        return sentence
    if rows := evidence["archive_differences"]:
        return (
            f"DIFFERENT: the port agrees with {scripts}, but R printed a different value for "
            f"{plural(len(rows), 'archived number')} when your console was replayed."
        )
    if evidence["verdict"] == "not established":
        return (
            f"NOT ESTABLISHED: no call disagrees, but tests cannot show that the port equals "
            f"{scripts} while any of the following stands."
        )
    source = "run live" if evidence["mode"] == "live" else "as stored"
    if accepted := [row["function"] for row in edited(evidence)]:
        return (
            f"EQUIVALENT, with edits accepted by the auditor in {', '.join(accepted)}: the port "
            f"agrees with {scripts}, {source}."
        )
    return f"EQUIVALENT: the port agrees with {scripts}, {source}."


def reservations(evidence: Evidence) -> list[str]:
    """All that is edited, accepted or not checked. It stands beside the verdict."""
    found = list(evidence["not_checked"])
    for row in edited(evidence):
        if row["accepted"]:
            found.append(
                f"{place(row)}: {row['function']} {SAID[row['status']]}. Accepted with --accept "
                f"{row['fingerprint']}"
            )
        elif row["fingerprint"] and not evidence["differences"]:
            found.append(
                f"If you have read {row['function']} and its edit changes nothing, add --accept "
                f"{row['fingerprint']}"
            )
    found += evidence["other_files"]
    found += [f"Not checked: {text}." for text in evidence["branches"]["unreached"]]
    if absent := evidence["scripts_not_found"]:
        found.append(f"Not found, so not verified: {', '.join(absent)}.")
    if calls := evidence["left_out"]:
        version = evidence["versions"]["R, live"]
        found.append(f"Left out on R {version}: {plural(len(calls), 'case')} that need R 4.2.")
    return found


def calls_text(calls: list[str]) -> list[str]:
    return [label + call for label, call in zip(("R:      ", "Python: "), calls, strict=False)]


def _indented(heading: str, lines: list[str]) -> str:
    return "\n".join([show(heading), *(f"  {show(line)}" for line in lines)])


def difference_text(difference: dict[str, Any]) -> str:
    """A failed check, with its calls ready to paste."""
    heading = f"{difference['function']} ({difference['tier']})"
    return _indented(heading, [*difference["problems"], *calls_text(difference["calls"])])


def case_text(case: dict[str, Any]) -> str:
    """One of the user's own cases, in full."""
    values = table((row.values() for row in case["values"]), ["Field", "R", "Python"])
    heading = f"{case['name']}: {case['outcome']}"
    return _indented(heading, [*calls_text(case["calls"]), *values.split("\n"), *case["problems"]])


def _differences(evidence: Evidence) -> list[str]:
    """The first of each function and tier, and the first few random designs."""
    differences = [each for each in evidence["differences"] if each["tier"] != "cases"]
    firsts = list({(d["function"], d["tier"]): d for d in reversed(differences)}.values())[::-1]
    chosen = [d for d in differences if d["tier"] == "fuzz"][:SHOWN]
    chosen += [d for d in firsts if d["tier"] != "fuzz"][:SHOWN]
    blocks = list(map(difference_text, chosen))
    if len(differences) > len(chosen):
        blocks.append(f"{len(differences) - len(chosen)} more; --report lists them all.")
    return blocks


def as_text(evidence: Evidence) -> str:
    """What the command prints at the end."""
    blocks = []
    for row in edited(evidence):
        for kind, heading in (("source", row["function"]), ("diff", "its changes")):
            if row.get(kind):
                blocks.append(_indented(f"{place(row)}, {heading}:", row[kind].split("\n")))
    for kinds, heading in (
        (("constant", "alias"), "Constants and aliases that were loaded:"),
        (("passed over",), "Passed over, as they cannot change a function or the generator:"),
    ):
        rows = [x for x in evidence["statements"] if x["kind"] in kinds and not x["doubt"]]
        if rows:
            blocks.append(_indented(heading, [f"{place(x)}: {x['text'][:80]}" for x in rows]))
    if evidence["left_out"]:
        blocks.append(_indented("Left out, as they need R 4.2:", evidence["left_out"]))
    header, tiers = tier_table(evidence)
    blocks += [*_differences(evidence), *map(case_text, evidence["own_cases"])]
    blocks += [table(tiers, header), paragraph(coverage(evidence))]
    blocks += [paragraph(f"Note: {note}") for note in evidence["notes"]]
    blocks.append(version_line(evidence))
    beside = (f"- {show(text)}" for text in reservations(evidence))
    return "\n\n".join([*blocks, "\n".join([paragraph(verdict(evidence)), *beside])])
