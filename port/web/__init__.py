"""The local web page: a thin front over `port.questions`. Only ``salmon-port serve`` imports it."""

from port.web._app import create_app
from port.web._server import listen

__all__ = ["create_app", "listen"]
