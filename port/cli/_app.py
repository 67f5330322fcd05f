"""The tree of commands, and how errors and notes reach the user."""

from __future__ import annotations

import errno
from typing import Any

import click

from port import __version__, examples
from port.cli import _many, _output, _serve, _single
from port.cli._options import epilog
from port.errors import PortError
from port.files.output.write import to_text
from port.questions import of_study
from port.questions.catalog import QUESTIONS, REPEATABLE
from port.questions.render.recipes import sweep_example
from port.questions.render.wording import for_commands
from port.support.console import prepare_console
from port.support.notes import collecting
from port.support.repeats import RepeatNotingCommand

INTERRUPTED = 130


class _Group(click.Group):
    """Lists its commands in the order given: everyday ones first, R's names last."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


class _Main(_Group):
    """Runs a command, prints its notes, and turns the errors that users meet into messages."""

    def invoke(self, ctx: click.Context) -> Any:
        """Run the command. Turn each expected failure into a message, and print the notes last."""
        prepare_console()
        with collecting() as notes:
            try:
                return super().invoke(ctx)
            except PortError as error:
                notes += error.notes
                raise click.ClickException(for_commands(error.text)) from None
            except OSError as error:
                if error.errno == errno.EPIPE:
                    raise  # click ends quietly
                raise click.ClickException(str(error)) from None
            except MemoryError:
                raise click.ClickException("this job needs more memory than is free") from None
            except KeyboardInterrupt:
                click.echo("Interrupted.", err=True)
                ctx.exit(INTERRUPTED)
            finally:
                for text in notes:
                    _output.note(text)


@click.group(
    "salmon-port",
    cls=_Main,
    context_settings={
        "token_normalize_func": lambda token: token.lower().replace("_", "-"),
        "help_option_names": ["--help", "-h"],
        "max_content_width": 100,
    },
    epilog=epilog("estimate --example", "sample-size --Sw 200 --Sh 200 --rrs 0.8 --plot power.png"),
)
@click.version_option(__version__, prog_name="salmon-port")
def main() -> None:
    """Plan and analyse studies of hatchery salmon: relative reproductive success (RRS) and the
    proportion of hatchery-origin spawners (pHOS).

    rrs, rrs2, rrs2e and phos give what Richard Hinrichsen's R scripts give. The other commands also
    work where the scripts fail. Each command has its own --help.
    """


@click.command(
    "example", cls=RepeatNotingCommand, epilog=epilog("example --stream stockdale --sex M")
)
@click.option("--stream", default="hogan", show_default=True, help="hogan or stockdale.")
@click.option("--sex", default="F", show_default=True, help="F or M.")
@click.option("--parents", is_flag=True, help="One row per parent, not per year.")
def _example(stream: Any, sex: Any, parents: bool) -> None:
    """Print the built-in pink salmon counts as CSV."""
    columns: dict[str, Any] = {"year": examples.YEARS, **examples.pink_salmon(stream, sex)}
    if parents:
        columns = examples.pink_salmon_parents(stream, sex)
    click.echo(to_text(list(columns), zip(*columns.values(), strict=True), "csv"), nl=False)
    _output.note(examples.CREDIT)


main.add_command(_serve.serve)
for _question in QUESTIONS.values():
    main.add_command(_single.command(_question))
main.add_command(
    _Group(
        "batch",
        [_many.batch_command(question) for question in REPEATABLE.values()],
        help="Run a command on every row of a table of scenarios.",
        epilog=epilog("batch sample-size scenarios.csv --output results.xlsx"),
    )
)
main.add_command(
    _Group(
        "sweep",
        [_many.sweep_command(question) for question in REPEATABLE.values()],
        help="Run a command on a grid of values.",
        epilog=epilog(sweep_example(of_study.POWER)),
    )
)
main.add_command(_example)
