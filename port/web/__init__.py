"""The local web page: a thin front over `port.questions`. ``salmon-port serve`` starts it."""

from port.web._app import create_app
from port.web._checks import Check, Verdict
from port.web._server import listen

__all__ = ["Check", "Verdict", "create_app", "listen"]
