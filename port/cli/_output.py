"""Results to stdout or to files, and notes to stderr."""

from __future__ import annotations

import math
import os
import re
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import click

from port import study
from port._files import check_output, replacing
from port._text import paragraph, percent, show
from port.errors import TableError
from port.rlang.named_list import NamedList
from port.tables import _write
from port.tables._questions import QUESTIONS

PLOT_FORMATS = ("png", "svg", "pdf")
MOST_PANELS = 24
PLOTS = {
    "estimate": "rrs_by_year",
    "power": "power_by_n",
    "sample-size": "power_by_n",
    "years": "power_by_years",
    "phos-precision": "phos_cv",
    "phos-design": "phos_cv",
}
_COMMANDS = {q.function.__name__: q.name for q in QUESTIONS.values() if q.in_study}


class Answer(NamedTuple):
    """A result, and the values of the ``--by`` columns that it is for."""

    group: dict[str, str]
    result: Any

    @property
    def heading(self) -> str:
        return ", ".join(f"{name} = {show(value)}" for name, value in self.group.items())


def for_commands(message: str) -> str:
    """A message that names a function of `port.study`, made to name its command."""

    def command(match: re.Match[str]) -> str:
        option = f" --{match[2]} {match[3]}" if match[2] else ""
        return f"'salmon-port {_COMMANDS[match[1]]}{option}'"

    return re.sub(
        rf'study\.({"|".join(_COMMANDS)})(?:\(\.\.\., (\w+)="?(\w+)"?\))?', command, message
    )


def note(message: str) -> None:
    click.echo(f"Note: {for_commands(message)}", err=True)


def output_options(plot: bool) -> list[click.Parameter]:
    options: list[click.Parameter] = [
        click.Option(
            ["--format", "form"],
            type=click.Choice(["text", "json", "csv"], case_sensitive=False),
            help="What to print.  [default: text]",
        ),
        click.Option(
            ["--output", "-o"],
            metavar="FILE",
            help="Write a .csv, .tsv, .xlsx or .json file instead.",
        ),
    ]
    figure = click.Option(["--plot"], metavar="FILE", help="Also draw a .png, .svg or .pdf figure.")
    return options + [figure] * plot


def check_outputs(given: Mapping[str, Any], inputs: Sequence[str]) -> None:
    """Refuse a bad output before any work is done."""
    if given.get("plot") is not None:
        check_output(given["plot"], PLOT_FORMATS, inputs)
    if (output := given["output"]) is None:
        return
    form = check_output(output, _write.FORMATS, inputs)
    if given["form"] not in (None, form):
        raise TableError(f"--format {given['form']} does not match --output {output}")
    redirected = False
    with suppress(OSError):  # no such file yet, or stdin is not a file
        redirected = "-" in inputs and os.path.samestat(
            os.stat(output), os.fstat(sys.stdin.fileno())
        )
    if redirected:
        raise TableError(f"{output} is the input, and will not be overwritten: choose another name")


def emit_table(header: Sequence[str], rows: _write.Rows, given: Mapping[str, Any]) -> None:
    """A table, to ``--output`` or to stdout."""
    if given["output"]:
        _write.write_rows(header, rows, given["output"])
    else:
        click.echo(_write.to_text(header, rows, given["form"]), nl=False)


def _emit_json(document: dict[str, Any], given: Mapping[str, Any]) -> None:
    if given["output"]:
        with replacing(given["output"]) as partial:
            partial.write_text(_write.to_json(document), encoding="utf-8")
    else:
        click.echo(_write.to_json(document), nl=False)


def form_of(given: Mapping[str, Any]) -> str:
    return (
        given["output"].rpartition(".")[2].lower() if given["output"] else given["form"] or "text"
    )


def _r_meaning(result: NamedList) -> str:
    if "phos" in result:
        cv = result.get("CV.phoshat", result.get("CV2.phoshat"))
        said = (
            f"This survey estimates a pHOS of {show(result['phos'], 3)} with a CV of {percent(cv)}."
        )
        return said if math.isfinite(cv) else ""
    delta, value = result["delta"], result.get("power", result["SE.delta"])
    if not isinstance(delta, float) or not abs(delta) < 700 or math.isnan(value):
        return ""
    rrs = show(math.exp(delta), 3)
    if "power" in result:
        return f"If the true RRS is {rrs}, the chance of rejecting RRS = 1 is {percent(value)}."
    return f"The estimated RRS, exp(delta), is {rrs}. 'salmon-port estimate' adds its interval."


def emit_named_list(result: NamedList, seed: int | None, given: Mapping[str, Any]) -> None:
    """R's fields in R's order, then the seed if there was a simulation."""
    full = NamedList({**result, **({} if seed is None else {"seed": seed})})
    fields = full.to_dict()
    if form_of(given) == "text":
        click.echo(f"{full}\n\n{paragraph(_r_meaning(result))}".rstrip())
    elif form_of(given) == "json":
        _emit_json(fields, given)
    else:
        count = max(len(value) if isinstance(value, list) else 1 for value in fields.values())
        columns = (x if isinstance(x, list) else [x] * count for x in fields.values())
        emit_table(list(fields), zip(*columns, strict=True), given)


def _rows(answer: Answer, nested: bool) -> list[dict[str, Any]]:
    """An answer's row. Its years are rows before it, or if ``nested`` a list inside it."""
    row, years = answer.result.to_dict(), []
    if isinstance(answer.result, study.RrsEstimate):
        years = [year.to_dict() for year in answer.result.years]
        if nested:
            row, years = {**row, "years": years}, []
        else:
            totals = {name: sum(year[name] for year in years) for name in ("Sw", "Sh", "nw", "nh")}
            row = {"year": "Pooled", **row, **totals}
    group = {f"by_{k}" if k in row or k == "year" else k: x for k, x in answer.group.items()}
    return [group | each for each in (*years, row)]


def emit_answers(answers: Sequence[Answer], given: Mapping[str, Any]) -> None:
    """Results of `port.study`."""
    form = form_of(given)
    if form == "text":
        blocks = [f"== {a.heading} ==\n\n" * bool(a.group) + a.result.summary() for a in answers]
        click.echo("\n\n".join(blocks))
        return
    for answer in answers:
        for text in answer.result.notes:
            note(f"{answer.heading}: {text}" if answer.group else text)
    rows = [row for answer in answers for row in _rows(answer, nested=form == "json")]
    if form == "json":
        body = {"rows": rows} if len(rows) > 1 or answers[0].group else rows[0]
        _emit_json({"format_version": _write.FORMAT_VERSION, **body}, given)
    else:
        header = sorted(dict.fromkeys(k for row in rows for k in row), key=lambda k: k == "notes")
        emit_table(header, ([row.get(name) for name in header] for row in rows), given)


def save_plot(command: str, answers: Sequence[Answer], path: str) -> None:
    """One panel per answer."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    from port import plots

    if len(answers) > MOST_PANELS:
        raise TableError(
            f"--plot would need {len(answers)} panels, past the limit of {MOST_PANELS}"
        )
    columns = min(len(answers), 2)
    rows = math.ceil(len(answers) / columns)
    width, height = plots.PANEL_INCHES
    figure = Figure((width * columns, height * rows), layout="constrained")
    for index, answer in enumerate(answers, 1):
        ax = getattr(plots, PLOTS[command])(answer.result, figure.add_subplot(rows, columns, index))
        if answer.group:
            ax.set_title(f"{answer.heading}\n{ax.get_title()}", fontsize=11, parse_math=False)
    with replacing(path) as partial, rc_context({"pdf.fonttype": 42}):
        figure.savefig(partial, format=check_output(path, PLOT_FORMATS), dpi=200)
