"""The server, which only this computer can reach."""

import sys
from typing import Any

from waitress import create_server
from waitress.buffers import OverflowableBuffer
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser

from port.web import _app
from port.web._load import THREADS

HOST = "127.0.0.1"


class _Body(OverflowableBuffer):  # type: ignore[misc]
    """A buffer for a request's body, which drops what comes after the limit has been passed.

    Waitress's own limit hangs up on a browser that is still sending, which then shows no message.
    So the whole upload is received, and the page refuses it for its length.
    """

    def append(self, data: bytes) -> None:
        if len(self) <= _app.MOST_BYTES:
            super().append(data)


class _Parser(HTTPRequestParser):  # type: ignore[misc]
    """Waitress's parser of requests, with `_Body` as its buffer."""

    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        if self.body_rcv is not None:
            self.body_rcv.buf = _Body(self.adj.inbuf_overflow)


class _Channel(HTTPChannel):  # type: ignore[misc]
    """Waitress's connection to a browser, with `_Parser` as its parser."""

    parser_class = _Parser


def listen(port: int) -> Any:
    """Make a server that is listening, and serves once it is ``run``. Port 0 is any free one."""
    # Waitress's limit on a request's size is lifted, as `_Channel` applies the page's own.
    server = create_server(
        _app.create_app(), host=HOST, port=port, threads=THREADS, max_request_body_size=sys.maxsize
    )
    server.channel_class = _Channel
    return server
