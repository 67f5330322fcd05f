"""Users' files in, tidy tables out. docs/files.md describes the formats."""

from port.errors import TableError
from port.tables._batch import batch, sweep
from port.tables._data import estimate, read
from port.tables._write import write

__all__ = ["TableError", "batch", "estimate", "read", "sweep", "write"]
