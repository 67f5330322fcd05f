"""Read tables of field data, and estimate RRS from them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, Literal

from port import study
from port.errors import TableError
from port.files import records
from port.files.account import Account
from port.files.header import Options
from port.files.shapes import SHAPES
from port.files.sources import Source
from port.questions import of_study
from port.questions.ask import ask
from port.rlang.conditions import r_function, warning
from port.rlang.random import Rng

if TYPE_CHECKING:
    import pandas as pd


def as_sources(source: Any) -> list[Source]:
    sources = list(source) if isinstance(source, list | tuple) else [source]
    if not sources:
        raise TableError("no file was given")
    return sources


def warn_of_reading(notes: Sequence[str], accounts: Sequence[Account]) -> None:
    """Rows that ``where`` leaves out were asked for by value, but gaps are worth knowing of."""
    gappy = [str(each) for each in accounts if "with a missing value" in each.left_out]
    for note in (*notes, *gappy):
        warning(note)


@r_function
def read(
    source: Source | Sequence[Source],
    shape: Literal["years", "parents", "hatcheries"] | None = None,
    *,
    by: str | Sequence[str] = (),
    columns: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    where: Mapping[str, Any] | None = None,
    drop_missing: bool = False,
    hatchery: str | Sequence[str] = (),
    wild: str | Sequence[str] = (),
    ignore: str | Sequence[str] = (),
) -> pd.DataFrame:
    """Read and check tables of field data. Rows that are left out give a `PortWarning`.

    Parameters
    ----------
    source : path, open file, DataFrame, "-" for stdin, or a list of them
    shape : {"years", "parents", "hatcheries"}, optional
        What one row is. By default the header decides. `batch` reads tables of scenarios.
    by : str or list of str
        Columns that tell groups apart, such as sex. They are kept in the result.
    columns : dict, optional
        Headers for quantities, such as ``{"offspring": "Adult returns"}``.
    sheet : str or int, optional
        A worksheet's name, or its number from 1.
    encoding : str, optional
        For text with no byte-order mark. By default UTF-8, or failing that Windows-1252.
    decimal : {".", ","}, optional
        The decimal mark, for files that leave it open.
    where : dict, optional
        Use only the rows with these values, such as ``{"year": [2013, 2014]}``.
    drop_missing : bool
        Leave out the rows with a missing value.
    hatchery, wild : str or list of str
        The labels of each origin. Rows with other labels are left out.
    ignore : str or list of str
        Columns that do not matter, although they look like years, counts or groups.

    Returns
    -------
    pandas.DataFrame
        The quantities under their usual names, after the ``by`` columns and, if there are several
        sources, ``file``. `estimate` takes it, and a function of `port.study` takes ``**table``.
        ``attrs["read"]`` says what was read and left out.
    """
    import pandas as pd

    shapes = [each for each in SHAPES if shape in (None, each.name)]
    if not shapes:
        raise TableError(f"shape must be years, parents or hatcheries, but is {shape!r}")
    options = Options.of(
        columns=columns,
        by=by,
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
        where=where,
        drop_missing=drop_missing,
        hatchery=hatchery,
        wild=wild,
        ignore=ignore,
    )
    found = records.read_records(as_sources(source), shapes, options)
    labels = {"file": found.files} if len(set(found.files)) > 1 else {}
    labels |= {name: [group[i] for group in found.groups] for i, name in enumerate(options.by)}
    table = pd.DataFrame(labels | {name.rstrip("_"): x for name, x in found.columns.items()})
    table.attrs["read"] = list(map(asdict, found.accounts))
    warn_of_reading([], found.accounts)
    return table


@r_function
def estimate(
    source: Source | Sequence[Source],
    *,
    level: float = 0.95,
    nsim: int = 0,
    rng: Rng = None,
    **options: Any,
) -> dict[tuple[str, ...], study.RrsEstimate]:
    """Estimate RRS from tables of years or of parents, as ``salmon-port estimate`` does.

    ``options`` are the keyword arguments of `read`. The keys of the result are the values of the
    ``by`` columns; without ``by``, the one key is ``()``.
    """
    reply = ask(
        of_study.ESTIMATE,
        files=as_sources(source),
        values={"level": level, "nsim": nsim, "rng": rng},
        options=Options.of(**options),
    )
    warn_of_reading(reply.notes, reply.accounts)
    return {tuple(answer.group.values()): answer.result for answer in reply.answers}
