"""Users' files in, tidy tables out. docs/files.md describes the formats."""

from port.errors import TableError
from port.tables._many import batch, sweep
from port.tables._read import estimate, read
from port.tables._tally import tally
from port.tables._write import write

__all__ = ["TableError", "batch", "estimate", "read", "sweep", "tally", "write"]
