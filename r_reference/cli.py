"""The ``salmon-parity`` command."""

from __future__ import annotations

import sys
import traceback
from pathlib import Path
from typing import Any

import click

from port import __version__
from port.errors import PortError
from port.support.console import prepare_console
from port.support.repeats import RepeatNotingCommand
from r_reference.live.backend import CannotRun, cannot_open
from r_reference.options import Invocation
from r_reference.run import audit
from r_reference.run_cases import check_stored_cases

COULD_NOT_RUN = 2


def _run(options: Invocation) -> int:
    """Do what the options ask, and return the exit status."""
    if options.transcript or options.replay or options.record:
        # Imported only here, so that an auditor of the port need not read the archive package.
        from r_reference.archive import commands

        return commands.check_archive(options)
    if options.cases and not options.scripts:  # with scripts, the audit runs the cases in R
        return check_stored_cases(options.cases, options)
    return audit(options)


_PATH = click.Path(path_type=Path)


@click.command(
    "salmon-parity",
    cls=RepeatNotingCommand,
    epilog="\b\nExample:\n  salmon-parity\n"
    "  salmon-parity --transcript 2015.Rout --python 2015.py\n"
    "  salmon-parity --scripts my-scripts --replay 2015.Rout --report 2015.html\n"
    "  salmon-parity --scripts my-scripts --fuzz 1000 --report run.html",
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
    "--rscript", metavar="FILE", help="The Rscript program, if it is not found by itself."
)
@click.option(
    "--accept",
    multiple=True,
    metavar="FINGERPRINT",
    help="Accept an edited function that you have read. The verdict says so. May be repeated.",
)
@click.option(
    "--reference",
    type=_PATH,
    metavar="DIR",
    help="Unedited copies of the scripts, to show what was changed.",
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
    "--cases",
    type=_PATH,
    metavar="FILE",
    help="Your own cases (JSON, CSV or xlsx). Those that hold results need no R.",
)
@click.option(
    "--transcript",
    type=_PATH,
    metavar="FILE",
    help="Check the numbers in a saved R console or .Rout file. Needs no R, and runs nothing.",
)
@click.option(
    "--python",
    type=_PATH,
    metavar="FILE.py",
    help="With --transcript, which may then be a plain .R file: write the same in Python.",
)
@click.option(
    "--replay",
    type=_PATH,
    metavar="FILE",
    help="With --scripts: this RUNS the commands of a saved console or knitted document in R. It "
    "checks that R prints the same numbers today, and that the port agrees on each call.",
)
@click.option(
    "--record",
    type=_PATH,
    metavar="FILE",
    help="With --scripts: this RUNS your .R or .Rmd file in R, and checks the port on each of its "
    "calls. What it writes goes to a temporary folder, but run only code that you trust.",
)
@click.option(
    "--save",
    type=_PATH,
    metavar="FILE.json",
    help="With --replay or --record: keep R's results, so that --cases can repeat the check.",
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
@click.version_option(__version__, prog_name="salmon-parity")
def main(**options: Any) -> None:
    """Check that salmon-port gives what Richard Hinrichsen's R scripts give.

    By default it compares with stored results from R, and needs no R. Exit status: 0 EQUIVALENT or
    REPRODUCED, 1 DIFFERENT, 2 NOT ESTABLISHED or could not run.
    """
    prepare_console()
    try:
        sys.exit(_run(Invocation(**options).checked()))
    except (CannotRun, PortError) as error:
        click.echo(f"Could not run: {error}", err=True)
    except OSError as error:
        click.echo(f"Could not run: {cannot_open(error)}", err=True)
    except KeyboardInterrupt:
        click.echo("Could not run: interrupted.", err=True)
    except Exception:  # Python's own status for a crash is 1, which here means a difference
        traceback.print_exc()
    sys.exit(COULD_NOT_RUN)
