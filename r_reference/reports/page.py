"""The parts that every printed report has. All text from files or from R is escaped here."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

from r_reference.reports import evidence_text


def _table_row(tag: str, cells: Sequence[Any]) -> str:
    """Make a row of "th" or "td" cells. None is shown as a dash."""
    texts = ["-" if cell is None else escape(str(cell)) for cell in cells]
    return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"


def table(header: Sequence[str], rows: Iterable[Sequence[Any]], kind: str = "plain") -> str:
    """Make a table. ``kind`` is its class in report.css."""
    head = _table_row("th", header)
    body = "".join(_table_row("td", row) for row in rows)
    return f'<table class="{kind}"><thead>{head}</thead><tbody>{body}</tbody></table>'


def pre(text: str) -> str:
    return f"<pre>{escape(text)}</pre>"


def side_by_side(case: dict[str, Any]) -> str:
    """Show one call, with R's and Python's values."""
    rows = [list(row.values()) for row in case["values"]]
    calls = pre("\n".join([*evidence_text.calls_text(case["calls"]), *case["problems"]]))
    return calls + table(["Field", "R", "Python"], rows, "values")


def own_cases(cases: Sequence[dict[str, Any]], title: str = "Your own cases") -> list[str]:
    """Show the user's own cases in full, under a heading if there are any."""
    parts = [f"<h2>{title}</h2>"] if cases else []
    for case in cases:
        heading = escape(f"{case['name']}: {case['outcome']}")
        parts.append(f"<section><h3>{heading}</h3>{side_by_side(case)}</section>")
    return parts


def _signature(evidence: Mapping[str, Any], verdict: str) -> str:
    """Make the block to sign, which stays on one sheet with the verdict and its hashes."""
    return (
        f'<section class="signature"><h2>Signature</h2><p><b>{escape(verdict)}</b></p>'
        f"{table(['Source', 'SHA-256'], evidence['hashes'].items(), 'values')}"
        "<p>I have read this report, with its verdict and all that stands beside it.</p>"
        "<div><p>Name</p><p>Date</p><p>Signature</p></div></section>"
    )


def _footer(evidence: Mapping[str, Any]) -> str:
    """Write the style that prints the verdict, the port's hash and a number on every sheet."""
    text = (
        f"{evidence['verdict'].upper()}, salmon-port {evidence['versions']['salmon-port']}, "
        f"port {evidence['hashes']['port'][:16]}, {evidence['created']}"
    )
    return (
        f'@page {{ @bottom-left {{ content: "{text}"; font: 9px sans-serif; }} @bottom-right '
        '{ content: "Page " counter(page) " of " counter(pages); font: 9px sans-serif; } }'
    )


def _run_table(evidence: Mapping[str, Any]) -> str:
    """Tabulate when and how the run was made, and with which versions."""
    facts = {name: evidence.get(name) for name in ("created", "mode", "backend", "fuzz_seed")}
    facts |= evidence["versions"]
    rows = [(name, value) for name, value in facts.items() if value is not None]
    return table(["Item", "Value"], rows)


def whole(
    evidence: Mapping[str, Any],
    verdict: str,
    beside: Sequence[str],
    overview: Sequence[str],
    details: Sequence[str],
) -> str:
    """Assemble the page: verdict, ``overview``, what was tested, signature, and ``details``.

    ``verdict`` and the reservations ``beside`` it are plain text. ``overview`` and ``details``
    are HTML.
    """
    style = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
    items = "".join(f"<li>{escape(text)}</li>" for text in beside)
    parts = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta name="format_version" content="{evidence["format_version"]}">',
        "<title>salmon-port parity report</title>",
        f"<style>{style}{_footer(evidence)}</style></head><body>",
        "<h1>salmon-port parity report</h1>",
        f"<p>{escape(evidence_text.version_line(evidence))}</p>",
        f'<div class="verdict {evidence["verdict"].replace(" ", "-")}"><p>{escape(verdict)}</p>',
        f"<ul>{items}</ul></div>" if items else "</div>",
        *(f"<p><b>Note:</b> {escape(note)}</p>" for note in evidence["notes"]),
        *overview,
        "<h2>What was tested</h2><p>To repeat this run:</p>",
        pre(evidence["command"]),
        _run_table(evidence),
        _signature(evidence, verdict),
        *details,
        "</body></html>\n",
    ]
    return "\n".join(parts)
