"""The harness that checks `port` against R. Its interface is the ``salmon-parity`` command.

PARITY.md is its manual. The modules in this package are internal.
"""

__all__: list[str] = []
