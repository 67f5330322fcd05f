"""The command that opens the web page."""

from __future__ import annotations

import webbrowser

import click

from port.cli._options import epilog
from port.support.repeats import RepeatNotingCommand

USUAL_PORT = 8642  # always the same if it is free, so that bookmarks keep working


@click.command("serve", cls=RepeatNotingCommand, epilog=epilog("serve"))
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help=f"[default: {USUAL_PORT}, or any that is free]",
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def serve(port: int | None, no_browser: bool) -> None:
    """Open these commands as forms in your browser."""
    from port import web

    try:
        server = web.listen(USUAL_PORT if port is None else port)
    except OSError as error:
        if port is not None:
            raise click.ClickException(f"--port {port} cannot be used: {error.strerror}") from None
        server = web.listen(0)  # 0 asks for any free port
    address = f"http://{server.effective_host}:{server.effective_port}/"
    click.echo(f"salmon-port is at {address}\nKeep this window open. Ctrl-C stops it.")
    if not no_browser:
        webbrowser.open(address)
    server.run()
