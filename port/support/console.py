"""Make stdout and stderr safe for any label."""

import io
import sys


def prepare_console() -> None:
    """Redirected output is UTF-8, whatever the code page. A console escapes what it lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
