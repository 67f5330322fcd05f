"""The ``salmon-port`` command."""

from port.cli._app import main

__all__ = ["main"]
