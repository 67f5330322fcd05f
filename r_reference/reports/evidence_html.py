"""The evidence as one self-contained, printable page."""

from __future__ import annotations

import base64
import io
from collections.abc import Sequence
from html import escape
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from port.plots import BLUE, GREY, VERMILION
from r_reference.live.provenance import SAID, place
from r_reference.reports import evidence_text, page
from r_reference.reports.evidence import Evidence
from r_reference.reports.evidence_text import error_text

FLOOR, CEILING = 1e-17, 1.0  # where errors of 0 and of 1 or more are drawn
_MARKERS = {  # the shape and colour of each tier's errors
    "analytic": ("o", BLUE),
    "seeded": ("s", VERMILION),
    "mathematics": ("^", "black"),
    "fuzz": ("x", GREY),
    "hunt": ("1", GREY),
    "cases": ("+", GREY),
}


def _chart(labels: Sequence[str]) -> Axes:
    """Start a chart with a row for each label, from the top down."""
    ax = Figure((8, 1.3 + 0.22 * len(labels)), layout="constrained").subplots()
    ax.set_yticks(range(len(labels)), labels, fontsize=9)
    ax.set_ylim(len(labels) - 0.4, -0.6)
    ax.grid(axis="y", color="0.92")
    ax.set_axisbelow(True)
    return ax


def _figure(ax: Axes, caption: str) -> str:
    """Add the legend, and embed the chart in the page as SVG."""
    figure, image = ax.figure, io.BytesIO()
    assert isinstance(figure, Figure)
    handles, labels = ax.get_legend_handles_labels()
    legend = dict(zip(labels, handles, strict=True))  # each label once
    figure.legend(legend.values(), legend, loc="outside upper center", ncols=6, frameon=False)
    figure.savefig(image, format="svg", metadata={"Date": None})
    source = f"data:image/svg+xml;base64,{base64.b64encode(image.getvalue()).decode()}"
    text = escape(caption)
    return f'<figure><img alt="{text}" src="{source}"><figcaption>{text}</figcaption></figure>'


def _errors_figure(evidence: Evidence) -> str:
    """Draw the worst error in each tier, for each function whose fields were compared."""
    functions = {
        name: tiers
        for name, tiers in evidence["functions"].items()
        if any(totals["fields"] for totals in tiers.values())
    }
    ax = _chart(list(functions))
    for row, tiers in enumerate(functions.values()):
        for tier, (marker, colour) in _MARKERS.items():
            error = tiers.get(tier, {}).get("worst_error")
            if error is not None:
                drawn_at = min(max(error, FLOOR), CEILING)
                ax.plot(drawn_at, row, marker, color=colour, markerfacecolor="none", label=tier)
    for tolerance in (1e-12, 1e-9):
        ax.axvline(tolerance, color=GREY, linestyle="--", linewidth=1)
    ax.set(xscale="log", xlim=(FLOOR / 4, CEILING * 4), xlabel="Worst relative error")
    ticks = [FLOOR, 1e-15, 1e-12, 1e-9, 1e-6, 1e-3, CEILING]
    ax.set_xticks(ticks, ["0", "1e-15", "1e-12", "1e-9", "1e-6", "0.001", "\u2265 1"])
    ax.minorticks_off()
    return _figure(
        ax,
        "The dashed lines are the tolerances of the analytic (1e-12) and seeded (1e-9) tiers. "
        "Against independent mathematics, functions that iterate show the scripts' own stopping "
        "rule of 1e-5; their tolerances are in the tables below.",
    )


def _equivalence_figure(evidence: Evidence) -> str:
    """Draw the interval of each equivalence test inside its margin."""
    intervals = evidence["equivalence"]["intervals"]
    if not intervals:
        return "<p>No equivalence test could be made.</p>"
    ax = _chart([f"{each['function']}: {each['field']}" for each in intervals])
    for row, each in enumerate(intervals):
        low, high, margin = each["low"], each["high"], each["margin"]
        ax.barh(
            row, 2 * margin, height=0.75, left=-margin, color="0.85", label="Equivalence margin"
        )
        if -margin < low and high < margin:
            ax.plot([low, high], [row, row], "|-", color=BLUE, label="90% interval")
        else:
            ax.plot([low, high], [row, row], "x-", color=VERMILION, label="Outside")
    ax.axvline(0, color=GREY, linewidth=0.8)
    ax.use_sticky_edges = False  # or the axis would start right at the edge of a bar
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.set_xlabel("Port less R, relative to R's value (for a bias, to R's CV)")
    return _figure(ax, "A field is equivalent if its whole interval lies inside its margin.")


def _field_errors(fields: dict[str, dict[str, float]]) -> str:
    """List each field's worst error and its limit, and then the fields that had no error."""
    parts, identical = [], []
    for name, field in fields.items():
        if field["worst_error"] == 0:
            identical.append(name)
        else:
            error, limit = error_text(field["worst_error"]), error_text(field["tolerance"])
            parts.append(f"{name} {error} (limit {limit})")
    if identical:
        parts.append(f"identical: {', '.join(identical)}")
    return "; ".join(parts)


def _function_section(name: str, tiers: dict[str, Any], example: dict[str, Any] | None) -> str:
    """Show one call of a function, and its totals in each tier."""
    header = ["Tier", "Checks", "R stops", "Failed", "Worst", "Worst relative error by field"]
    rows = []
    for tier, totals in tiers.items():
        counts = totals["checks"], totals["stops"], totals["failed"]
        worst = error_text(totals["worst_error"])
        rows.append([tier, *counts, worst, _field_errors(totals["fields"])])
    shown = page.side_by_side(example) if example else ""
    table = page.table(header, rows, kind="tiers")
    return f"<section><h3>{escape(name)}</h3>{shown}{table}</section>"


def _fingerprint_table(evidence: Evidence) -> str:
    """Tabulate each function's fingerprint, and how it stands to the appendix."""
    rows = []
    for row in evidence["fingerprints"]:
        script = row["file"] if row["file"] else row["script"]
        rows.append([row["function"], script, row["fingerprint"], SAID[row["status"]]])
    return page.table(["Function", "Script", "Fingerprint", "It"], rows, kind="values")


def _statement_rows(evidence: Evidence) -> list[list[str]]:
    """Say how each statement was treated, apart from the plain definitions of functions."""
    rows = []
    for row in evidence["statements"]:
        if row["doubt"]:
            rows.append([place(row), row["text"], f"UNACCOUNTED FOR: {row['doubt']}"])
        elif row["kind"] != "function":
            rows.append([place(row), row["text"], row["kind"]])
    return rows


def _scripts_section(evidence: Evidence) -> list[str]:
    """Show the scripts' edits, fingerprints and other statements, and any calls left out."""
    parts = ["<h2>The scripts</h2>"]
    for row in evidence_text.edited(evidence):
        parts.append(f"<h3>{escape(place(row))}: {escape(row['function'])}</h3>")
        parts += [page.pre(row[kind]) for kind in ("diff", "source") if row.get(kind)]
    parts.append(_fingerprint_table(evidence))
    statements = _statement_rows(evidence)
    if statements:
        parts.append(page.table(["Where", "Other statement", "Treated as"], statements))
    if evidence["left_out"]:
        parts.append("<h3>Left out, as they need R 4.2</h3>")
        parts.append(page.pre("\n".join(evidence["left_out"])))
    return parts


def as_html(evidence: Evidence) -> str:
    """Make the page of an audit."""
    overview = [
        page.table(*evidence_text.tier_table(evidence)),
        f"<p>{escape(evidence_text.coverage(evidence))} docs/harness.md gives each tier's method, "
        "and PARITY.md says what each verdict establishes.</p>",
    ]
    details = [
        *page.own_cases(evidence["own_cases"]),
        *_scripts_section(evidence),
        "<h2>Errors</h2>",
        _errors_figure(evidence),
        "<h2>Equivalence of simulations on NumPy's generator</h2>",
        _equivalence_figure(evidence),
        "<h2>Functions</h2>",
    ]
    for name, tiers in evidence["functions"].items():
        details.append(_function_section(name, tiers, evidence["examples"].get(name)))
    if evidence["differences"]:
        details.append("<h2>Differences</h2>")
        details += [
            page.pre(evidence_text.difference_text(each)) for each in evidence["differences"]
        ]
    verdict, beside = evidence_text.verdict(evidence), evidence_text.reservations(evidence)
    return page.whole(evidence, verdict, beside, overview, details)
