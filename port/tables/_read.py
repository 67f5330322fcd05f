"""Read tables of field data, and estimate RRS from them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, Literal

from port import study
from port.errors import TableError
from port.files.account import Account
from port.files.formats.sources import Source
from port.files.options import Options
from port.files.reader import Reading
from port.files.records import Records
from port.files.selection import MISSING
from port.files.shapes import CARCASSES, SHAPES
from port.questions import of_study
from port.questions.ask import ask
from port.rlang.random import Rng
from port.study import other_answers
from port.support.notes import r_function, warning

if TYPE_CHECKING:
    import pandas as pd


def as_sources(source: Any) -> list[Source]:
    """Make a list of one source or of several, and refuse an empty one."""
    sources = list(source) if isinstance(source, list | tuple) else [source]
    if not sources:
        raise TableError("no file was given")
    return sources


def warn_of_reading(notes: Sequence[str], accounts: Sequence[Account]) -> None:
    """Warn of each note, and of each file that had rows left out for a missing value.

    The rows that ``where`` leaves out need no warning, since the user named them.
    """
    for note in notes:
        warning(note)
    for account in accounts:
        if MISSING in account.left_out:
            warning(str(account))


def _as_frame(records: Records, by: Sequence[str]) -> pd.DataFrame:
    """Make the table that `read` returns: any file and ``by`` columns, then the quantities."""
    import pandas as pd

    columns = {}
    if len(records.files.values) > 1:
        columns["file"] = records.files.tolist()
    groups = records.groups.tolist()
    for position, name in enumerate(by):
        columns[name] = [group[position] for group in groups]
    for name, values in records.lists().items():
        columns[name.rstrip("_")] = values
    table = pd.DataFrame(columns)
    table.attrs["read"] = [asdict(account) for account in records.accounts]
    return table


@r_function
def read(
    source: Source | Sequence[Source],
    shape: Literal["years", "parents", "hatcheries", "carcasses"] | None = None,
    *,
    by: str | Sequence[str] = (),
    columns: Mapping[str, str] | None = None,
    sheet: str | int | Sequence[str | int] | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    where: Mapping[str, Any] | str | Sequence[str] | None = None,
    drop_missing: bool = False,
    hatchery: str | Sequence[str] = (),
    wild: str | Sequence[str] = (),
    ignore: str | Sequence[str] = (),
    keep_spellings: bool = False,
    missing_as_zero: bool = False,
    drop_repeats: str | None = None,
) -> pd.DataFrame:
    """Read and check tables of field data. Rows that are left out give a `PortWarning`.

    Parameters
    ----------
    source : path, open file, DataFrame, "-" for stdin, or a list of them
    shape : {"years", "parents", "hatcheries", "carcasses"}, optional
        What one row is. By default the header decides. `batch` reads tables of scenarios.
    by : str or list of str
        Columns that tell groups apart, such as sex. They are kept in the result.
    columns : dict, optional
        Headers for quantities, such as ``{"offspring": "Adult returns"}``.
    sheet : str, int or a list of them, optional
        A worksheet's name, or its number from 1. Several are read as several files are.
    encoding : str, optional
        For text with no byte-order mark. By default UTF-8, or failing that Windows-1252.
    decimal : {".", ","}, optional
        The decimal mark, for files that leave it open.
    where : dict, str or list of str, optional
        Use only some rows: ``{"year": [2013, 2014]}``, ``"sex!=M"`` or ``["offspring>0", ...]``.
    drop_missing : bool
        Leave out the rows with a missing value.
    hatchery, wild : str or list of str
        The labels of each origin. Rows with other labels are left out.
    ignore : str or list of str
        Columns to treat as if they were not there.
    keep_spellings : bool
        Keep apart the labels that differ only in case, accents, spacing or a usual short form.
    missing_as_zero : bool
        Read missing counts of offspring, tags or a visit's fish as 0, in a column with no zeros.
    drop_repeats : str, optional
        A column of parents' IDs. A row that repeats an ID with its year, origin and offspring is
        left out.

    Returns
    -------
    pandas.DataFrame
        The quantities under their usual names, after the ``by`` columns and, if there are several
        sources, ``file``. `estimate` takes it, and a function of `port.study` takes ``**table``.
        Carcasses are added up into a row for each group, for `study.estimate_phos` or `batch`.
        ``attrs["read"]`` says what was read and left out.
    """
    shapes = [each for each in SHAPES if shape in (None, each.name)]
    if not shapes:
        raise TableError(f"shape must be years, parents, hatcheries or carcasses, but is {shape!r}")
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
        keep_spellings=keep_spellings,
        missing_as_zero=missing_as_zero,
        drop_repeats=drop_repeats,
    )
    reading = Reading(as_sources(source), shapes, options)
    records = reading.records(options)
    for note in other_answers.notes_on(reading, records):
        warning(note)
    warn_of_reading(notes=[], accounts=records.accounts)
    # Carcasses of unknown origin are left out under a reason that `warn_of_reading` passes over.
    if records.shape is CARCASSES and drop_missing:
        for account in records.accounts:
            if account.left_out:
                warning(str(account))
    if records.are_parents:
        records = records.one_per_parent()
    else:
        records = records.one_per_year().one_per_survey()
    return _as_frame(records, options.by)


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
    ``by`` columns; without ``by``, the one key is ``()``. A group with no estimate is left out,
    with a warning.
    """
    reply = ask(
        of_study.ESTIMATE,
        files=as_sources(source),
        values={"level": level, "nsim": nsim, "rng": rng},
        options=Options.of(**options),
    )
    warn_of_reading(reply.notes, reply.accounts)
    return {tuple(answer.group.values()): answer.result for answer in reply.answers}
