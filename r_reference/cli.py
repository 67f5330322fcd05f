"""The ``salmon-parity`` command."""

from __future__ import annotations

import sys
import tempfile
import traceback
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from port.errors import PortError
from port.files.replace import check_output, replacing
from port.files.write import to_json
from port.rlang.conditions import collecting
from port.rlang.random import new_seed
from port.support.progress import progress
from r_reference import evidence, truth
from r_reference.backend import Backend, CannotRun, connect, r_is_installed
from r_reference.designs import fuzz_designs
from r_reference.own_cases import read_cases
from r_reference.scripts import find_scripts
from r_reference.verify import Run

EQUIVALENT, DIFFERENT, COULD_NOT_RUN = 0, 1, 2


def _backend(wanted: str, live: bool, notes: list[str]) -> Backend | None:
    """R, if it is there. Only a run that did not ask for it may go without."""
    if live or wanted in ("rpy2", "rscript"):
        if wanted == "none":
            raise CannotRun("--scripts needs R, so it cannot go with --backend none")
        return connect(wanted)
    if wanted == "none" or not r_is_installed():
        return None
    try:
        return connect()
    except CannotRun as error:
        notes.append(f"R is installed but does not run, so every tier is stored: {error}")
        return None


def _introduce(run: Run) -> None:
    """Say what is being compared, before the long comparisons begin."""
    if not run.scripts:
        click.echo(f"Stored run, against results from R {run.manifest['r_version']}.")
    if run.backend:
        reason = f" ({run.backend.fallback})" if run.backend.fallback else ""
        what = "Live run" if run.scripts else "The sampler and the mathematics run live"
        click.echo(f"{what}, through {run.backend.name}{reason}.")
    for name, script in run.scripts.items():
        rows = [
            row for row in run.fingerprints() if row["script"] == name and row["status"] != "same"
        ]
        click.echo(f"{name}: {script.file}{'' if rows else ', every function as in the appendix'}")
        for row in rows:
            said = {
                "differs": "differs from",
                "added": "is not in",
                "missing": "is missing, unlike in",
            }
            click.echo(f"  {row['function']} {said[row['status']]} the appendix")
    click.echo()


def _write_reports(found: evidence.Evidence, reports: Sequence[Path]) -> None:
    for path in reports:
        if path.suffix.lower() == ".json":
            text = to_json(found)
        else:
            from r_reference.report import as_html

            text = as_html(found)
        with replacing(path) as partial:
            partial.write_bytes(text.encode("utf-8", "replace"))


def _run(
    scripts: Path | None,
    backend: str,
    fuzz: int,
    seed: int | None,
    cases: Path | None,
    report: Sequence[Path],
    regenerate: bool,
    golden: Path | None,
) -> int:
    for option, value in (("--fuzz", fuzz), ("--cases", cases), ("--regenerate", regenerate)):
        if value and not scripts:
            raise CannotRun(f"{option} needs live R: give --scripts DIR")
    if (seed is not None and not fuzz) or (golden and not regenerate):
        raise CannotRun("--seed goes with --fuzz, and --golden with --regenerate")
    if regenerate and (fuzz or cases or report):
        raise CannotRun(
            "--regenerate makes no comparison, so it takes no --fuzz, --cases or --report"
        )
    for path in report:
        check_output(path, ("html", "json"), [cases] if cases else [])
    with collecting() as notes:
        own = read_cases(cases) if cases else []
    with tempfile.TemporaryDirectory() as scratch, progress("Starting") as status:
        run = Run(_backend(backend, scripts is not None, notes), status=status)
        if scripts and run.backend:
            run.scripts, passed_over = find_scripts(scripts, run.backend, Path(scratch))
            notes += passed_over
            if regenerate:
                truth.regenerate(run.backend, run.scripts, golden or truth.GOLDEN, status)
                click.echo(f"Wrote {golden or truth.GOLDEN} through {run.backend.name}.")
                return EQUIVALENT
        _introduce(run)
        checks = run.extra_checks("cases", own) + run.checks()
        if fuzz:
            seed = new_seed() if seed is None else seed
            notes.append(f"To repeat the random designs: --fuzz {fuzz} --seed {seed}")
            checks += run.extra_checks("fuzz", fuzz_designs(fuzz, seed, run.covered))
        found = evidence.gather(run, checks, notes, seed)
    click.echo(evidence.as_text(found))
    _write_reports(found, report)
    return DIFFERENT if found["differences"] else EQUIVALENT


_PATH = click.Path(path_type=Path)


@click.command(
    "salmon-parity",
    epilog="\b\nExample:\n  salmon-parity\n"
    "  salmon-parity --scripts my-scripts --fuzz 1000 --report audit.html",
)
@click.option(
    "--scripts", type=_PATH, metavar="DIR", help="Run the R scripts in this folder, live."
)
@click.option(
    "--backend",
    type=click.Choice(["auto", "rpy2", "rscript", "none"], case_sensitive=False),
    default="auto",
    help="How to reach R. auto tries rpy2, then Rscript; none uses stored results only.",
)
@click.option(
    "--fuzz",
    type=click.IntRange(0, 10**6),
    default=0,
    metavar="N",
    help="Also compare N fresh random designs.",
)
@click.option(
    "--seed",
    type=int,
    metavar="K",
    help="Seed of those designs. If not given, one is picked and shown.",
)
@click.option(
    "--cases", type=_PATH, metavar="FILE", help="Also compare your own cases (JSON, CSV or xlsx)."
)
@click.option(
    "--report",
    type=_PATH,
    multiple=True,
    metavar="FILE",
    help="Write the evidence as .html or .json.",
)
@click.option("--regenerate", is_flag=True, help="Rewrite the stored results from --scripts.")
@click.option(
    "--golden", type=_PATH, metavar="DIR", help="With --regenerate, write them here instead."
)
def main(**options: Any) -> None:
    """Check that salmon-port gives what Richard Hinrichsen's R scripts give.

    By default it compares with stored results from R, and needs no R. Exit status: 0 equivalent,
    1 a difference, 2 could not run.
    """
    try:
        sys.exit(_run(**options))
    except (CannotRun, PortError, OSError) as error:
        click.echo(f"Could not run: {error}", err=True)
    except KeyboardInterrupt:
        click.echo("Could not run: interrupted.", err=True)
    except Exception:  # Python's own status for a crash is 1, which here means a difference
        traceback.print_exc()
    sys.exit(COULD_NOT_RUN)
