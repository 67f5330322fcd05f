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


def _chart(labels: Sequence[str]) -> Axes:
    ax = Figure((8, 1.3 + 0.22 * len(labels)), layout="constrained").subplots()
    ax.set_yticks(range(len(labels)), labels, fontsize=9)
    ax.set_ylim(len(labels) - 0.4, -0.6)
    ax.grid(axis="y", color="0.92")
    ax.set_axisbelow(True)
    return ax


def _figure(ax: Axes, caption: str) -> str:
    figure, image = ax.figure, io.BytesIO()
    assert isinstance(figure, Figure)
    handles, labels = ax.get_legend_handles_labels()
    legend = dict(zip(labels, handles, strict=True))
    figure.legend(legend.values(), legend, loc="outside upper center", ncols=6, frameon=False)
    figure.savefig(image, format="svg", metadata={"Date": None})
    source = f"data:image/svg+xml;base64,{base64.b64encode(image.getvalue()).decode()}"
    text = escape(caption)
    return f'<figure><img alt="{text}" src="{source}"><figcaption>{text}</figcaption></figure>'


def _errors_figure(evidence: Evidence) -> str:
    styles = {"analytic": ("o", BLUE), "seeded": ("s", VERMILION), "mathematics": ("^", "black")}
    styles |= {"fuzz": ("x", GREY), "hunt": ("1", GREY), "cases": ("+", GREY)}
    functions = {
        name: tiers
        for name, tiers in evidence["functions"].items()
        if any(t["fields"] for t in tiers.values())
    }
    ax = _chart(list(functions))
    for row, tiers in enumerate(functions.values()):
        for tier, (marker, colour) in styles.items():
            if (error := tiers.get(tier, {}).get("worst_error")) is not None:
                x = min(max(error, FLOOR), CEILING)
                ax.plot(x, row, marker, color=colour, markerfacecolor="none", label=tier)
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
    intervals = evidence["equivalence"]["intervals"]
    if not intervals:
        return "<p>No equivalence test could be made.</p>"
    ax = _chart([f"{each['function']}: {each['field']}" for each in intervals])
    for row, each in enumerate(intervals):
        low, high, margin = each["low"], each["high"], each["margin"]
        ax.barh(row, 2 * margin, 0.75, -margin, color="0.85", label="Equivalence margin")
        inside = -margin < low and high < margin
        style, colour, label = (
            ("|-", BLUE, "90% interval") if inside else ("x-", VERMILION, "Outside")
        )
        ax.plot([low, high], [row, row], style, color=colour, label=label)
    ax.axvline(0, color=GREY, linewidth=0.8)
    ax.use_sticky_edges = False
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.set_xlabel("Port less R, relative to R's value (for a bias, to R's CV)")
    return _figure(ax, "A field is equivalent if its whole interval lies inside its margin.")


def _function_section(name: str, tiers: dict[str, Any], example: dict[str, Any] | None) -> str:
    def errors(fields: dict[str, dict[str, float]]) -> str:
        exact = [field for field, x in fields.items() if x["worst_error"] == 0]
        parts = [
            f"{field} {error_text(x['worst_error'])} (limit {error_text(x['tolerance'])})"
            for field, x in fields.items()
            if field not in exact
        ]
        return "; ".join(parts + [f"identical: {', '.join(exact)}"] * bool(exact))

    rows = [
        [
            tier,
            x["checks"],
            x["stops"],
            x["failed"],
            error_text(x["worst_error"]),
            errors(x["fields"]),
        ]
        for tier, x in tiers.items()
    ]
    header = ["Tier", "Checks", "R stops", "Failed", "Worst", "Worst relative error by field"]
    shown = page.side_by_side(example) if example else ""
    return f"<section><h3>{escape(name)}</h3>{shown}{page.table(header, rows, 'tiers')}</section>"


def _scripts(evidence: Evidence) -> list[str]:
    fingerprints = [
        [x["function"], x["file"] or x["script"], x["fingerprint"], SAID[x["status"]]]
        for x in evidence["fingerprints"]
    ]
    parts = ["<h2>The scripts</h2>"]
    for row in evidence_text.edited(evidence):
        parts.append(f"<h3>{escape(place(row))}: {escape(row['function'])}</h3>")
        parts += [page.pre(row[kind]) for kind in ("diff", "source") if row.get(kind)]
    parts.append(page.table(["Function", "Script", "Fingerprint", "It"], fingerprints, "values"))
    statements = [
        [
            place(x),
            x["text"],
            f"UNACCOUNTED FOR: {x['doubt']}" if x["doubt"] else x["kind"],
        ]
        for x in evidence["statements"]
        if x["kind"] != "function" or x["doubt"]
    ]
    if statements:
        parts.append(page.table(["Where", "Other statement", "Treated as"], statements))
    if evidence["left_out"]:
        parts += [
            "<h3>Left out, as they need R 4.2</h3>",
            page.pre("\n".join(evidence["left_out"])),
        ]
    return parts


def as_html(evidence: Evidence) -> str:
    """The page."""
    overview = [
        page.table(*evidence_text.tier_table(evidence)),
        f"<p>{escape(evidence_text.coverage(evidence))} PARITY.md gives each tier's method, and "
        "what each verdict establishes.</p>",
    ]
    details = [
        *page.own_cases(evidence["own_cases"]),
        *_scripts(evidence),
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
