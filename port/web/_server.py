"""The server, which only this computer can reach."""

from typing import Any

from waitress import create_server

from port.web._app import MOST_BYTES, create_app

HOST = "127.0.0.1"
THREADS = 8  # so that long work does not block other pages


def listen(port: int) -> Any:
    """A server that is listening, and serves once it is ``run``. Port 0 is any free one."""
    return create_server(
        create_app(), host=HOST, port=port, threads=THREADS, max_request_body_size=2 * MOST_BYTES
    )
