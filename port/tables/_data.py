"""Field data from files: as a DataFrame, as a function's arguments, or straight to estimates."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from port import study
from port._text import show
from port.errors import PortError, TableError
from port.rlang.conditions import r_function, warning
from port.rlang.random import Rng
from port.tables._header import Options, Shape
from port.tables._records import (
    HATCHERIES,
    PARENTS,
    PLANNED_YEARS,
    RECOVERIES,
    WHOLE_SURVEY,
    YEARS,
    Records,
    read_records,
)
from port.tables._sheets import Source

if TYPE_CHECKING:
    import pandas as pd

SHAPES = (YEARS, PARENTS, PLANNED_YEARS, RECOVERIES, HATCHERIES)


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def file_options(columns: Mapping[str, str] | None = None, by: Any = (), **others: Any) -> Options:
    """`Options` from the keyword arguments of `read`."""
    names = {
        "lambda_" if name == "lambda" else name: text for name, text in (columns or {}).items()
    }
    return Options(columns=names, by=list(dict.fromkeys(_as_list(by))), **others)


@r_function
def read(
    source: Source | Sequence[Source],
    shape: str | None = None,
    *,
    by: str | Sequence[str] = (),
    columns: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> pd.DataFrame:
    """Read and check CSV, TSV or xlsx files. Rows that are left out give a `PortWarning`.

    Parameters
    ----------
    source : path, open file, "-" for stdin, or a list of them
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

    Returns
    -------
    pandas.DataFrame
        The quantities under their usual names, after the ``by`` columns and, if there are several
        sources, ``file``.
    """
    import pandas as pd

    shapes = [each for each in SHAPES if shape in (None, each.name)]
    if not shapes:
        raise TableError(f"shape must be years, parents or hatcheries, but is {shape!r}")
    options = file_options(columns, by, sheet=sheet, encoding=encoding, decimal=decimal)
    records = read_records(_as_list(source), shapes, options)
    labels = {"file": records.files} if len(_as_list(source)) > 1 else {}
    labels |= {name: [group[i] for group in records.groups] for i, name in enumerate(options.by)}
    return pd.DataFrame(labels | {name.rstrip("_"): x for name, x in records.columns.items()})


def _split(records: Records) -> dict[tuple[str, ...], dict[str, list[Any]]]:
    """Each group's columns. The same year in two files stays two samples, named by file."""
    positions: dict[tuple[str, ...], list[int]] = {}
    for position, group in enumerate(records.groups):
        positions.setdefault(group, []).append(position)
    groups = {}
    for group, rows in sorted(positions.items()):
        columns = {name: [values[i] for i in rows] for name, values in records.columns.items()}
        files = [records.files[i] for i in rows]
        if "year" not in columns:
            if records.shape is PARENTS and len(set(files)) > 1:
                columns["year"] = files
        elif len(set(zip(columns["year"], files, strict=True))) > len(set(columns["year"])):
            columns["year"] = [
                f"{y} {file}" for y, file in zip(columns["year"], files, strict=True)
            ]
            warning(
                "The same year stands in several files. Each file's year is taken as a separate "
                "sample, with one RRS for them all; --by file gives each file its own."
            )
        groups[group] = columns
    return groups


def estimate_groups(
    sources: Sequence[Source], options: Options, **arguments: Any
) -> dict[tuple[str, ...], study.RrsEstimate]:
    """The estimate for each group of rows. An unestimable group gets a note, unless all are."""
    records = read_records(sources, (YEARS, PARENTS), options)
    results: dict[tuple[str, ...], study.RrsEstimate] = {}
    failures = []
    for group, columns in _split(records).items():
        try:
            if records.shape is PARENTS:
                results[group] = study.estimate_rrs_from_parents(columns, **arguments)
            else:
                counts: dict[str, Any] = columns
                results[group] = study.estimate_rrs(**counts, **arguments)
        except study.UnestimableError as error:
            failures.append(f"{show(group) or show(sorted(set(records.files)))}: {error}")
        except PortError as error:
            raise type(error)(f"{show(group)}: {error}" if group else str(error)) from None
    if not results:
        raise study.UnestimableError(failures[0])
    for failure in failures:
        warning(f"No estimate for {failure}.")
    return results


@r_function
def estimate(
    source: Source | Sequence[Source],
    *,
    level: float = 0.95,
    nsim: int = 0,
    rng: Rng = None,
    **options: Any,
) -> dict[tuple[str, ...], study.RrsEstimate]:
    """Estimate RRS from files of years or of parents, as ``salmon-port estimate`` does.

    ``options`` are the keyword arguments of `read`. The keys of the result are the values of the
    ``by`` columns; without ``by``, the one key is ``()``.
    """
    return estimate_groups(
        _as_list(source), file_options(**options), level=level, nsim=nsim, rng=rng
    )


def read_arguments(
    sources: Sequence[Source], shapes: Sequence[Shape], options: Options
) -> dict[str, Any]:
    """A table of years or hatcheries as keyword arguments. Parents are counted by year."""
    records = read_records(sources, shapes, options)
    (columns,) = _split(records).values()
    if records.shape is PARENTS:
        years = study.estimate_rrs_from_parents(columns).years
        return {name: [getattr(year, name) for year in years] for name in YEARS.required}
    return {name: x[0] if name in WHOLE_SURVEY else x for name, x in columns.items()}
