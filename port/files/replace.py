"""Write a file so that it appears whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from port.errors import TableError

PathLike: TypeAlias = str | os.PathLike[str]


def check_output(path: PathLike, suffixes: Collection[str], inputs: Iterable[PathLike] = ()) -> str:
    """The format that the name of ``path`` asks for, if it is safe to write there."""
    target = Path(path)
    suffix = target.suffix.lower().lstrip(".")
    if suffix not in suffixes:
        raise TableError(f"{path}: the name must end in {', '.join('.' + s for s in suffixes)}")
    if not target.parent.is_dir():
        raise TableError(f"{path}: the folder {target.parent} does not exist")
    if target.exists():
        if not target.is_file():
            raise TableError(f"{path} is not an ordinary file")
        if any(os.path.exists(source) and target.samefile(source) for source in inputs):
            raise TableError(
                f"{path} is an input, and will not be overwritten: choose another name"
            )
    return suffix


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A temporary path that takes the place of ``path`` once the block has finished."""
    target = Path(path).resolve()
    partial = target.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        yield partial
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    except OSError as error:
        raise TableError(f"{path} cannot be written: {error.strerror or error}") from None
    finally:
        partial.unlink(missing_ok=True)
