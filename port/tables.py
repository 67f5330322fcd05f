"""Users' files in, tidy tables out. docs/files.md describes the formats."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, Literal

from port import study
from port.errors import InputError, TableError
from port.files import records
from port.files.account import Account
from port.files.frames import is_frame
from port.files.header import Options
from port.files.pedigree import Confidence
from port.files.replace import PathLike, check_output
from port.files.shapes import SHAPES
from port.files.sources import Source
from port.files.write import FORMATS, frame_rows, write_rows
from port.questions import batch as batches
from port.questions import documents, of_files, of_study
from port.questions import scenarios as scenario_rows
from port.questions.ask import Answer, Reply, ask
from port.questions.batch import Progress
from port.questions.catalog import find_question
from port.rlang.conditions import r_function, warning
from port.rlang.random import Rng

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import pandas as pd

__all__ = ["TableError", "batch", "estimate", "read", "sweep", "tally", "write"]


def _sources(source: Any) -> list[Source]:
    sources = list(source) if isinstance(source, list | tuple) else [source]
    if not sources:
        raise TableError("no file was given")
    return sources


def _warn(notes: Sequence[str], accounts: Sequence[Account]) -> None:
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
    found = records.read_records(_sources(source), shapes, options)
    labels = {"file": found.files} if len(set(found.files)) > 1 else {}
    labels |= {name: [group[i] for group in found.groups] for i, name in enumerate(options.by)}
    table = pd.DataFrame(labels | {name.rstrip("_"): x for name, x in found.columns.items()})
    table.attrs["read"] = list(map(asdict, found.accounts))
    _warn([], found.accounts)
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
        files=_sources(source),
        values={"level": level, "nsim": nsim, "rng": rng},
        options=Options.of(**options),
    )
    _warn(reply.notes, reply.accounts)
    return {tuple(answer.group.values()): answer.result for answer in reply.answers}


@r_function
def tally(
    pedigree: Source,
    parents: Source,
    *,
    min_probability: float | None = None,
    max_fdr: float | None = None,
    confidence: Confidence | None = None,
    pedigree_sheet: str | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Count each candidate parent's offspring, as ``salmon-port tally`` does.

    Parameters
    ----------
    pedigree : path, open file or DataFrame
        The output of FRANz, COLONY, SNPPIT or CERVUS, or a table of offspring, mother and father.
    parents : path, open file or DataFrame
        All candidate parents, with an identifier, an origin and usually a year.
    min_probability : float, optional
        Count only the assignments that are this likely.
    max_fdr : float, optional
        For SNPPIT; 0.05 by default.
    confidence : {"strict", "relaxed", "any"}, optional
        For CERVUS; "strict" by default.
    pedigree_sheet : str, optional
        The pedigree's worksheet.
    **options
        As in `read`, for ``parents``. ``columns`` may also name the pedigree's offspring, mother,
        father and probability.

    Returns
    -------
    pandas.DataFrame
        The parents' columns, as text, and then ``offspring``. `estimate` takes it. ``attrs`` has
        the numbers ``assigned``, ``unassigned`` and ``filtered``, and ``parents_not_listed``.

    Examples
    --------
    >>> import pandas as pd
    >>> pedigree = pd.DataFrame({"offspring": ["x", "y"], "mother": ["a", "a"], "father": None})
    >>> fish = pd.DataFrame({"id": ["a", "b"], "origin": ["wild", "hatchery"]})
    >>> tally(pedigree, fish)["offspring"].tolist()
    [2, 0]
    """
    import pandas as pd

    values = {"parents": parents, "min_probability": min_probability, "max_fdr": max_fdr}
    values |= {"confidence": confidence, "pedigree_sheet": pedigree_sheet}
    reply = ask(of_files.TALLY, files=[pedigree], values=values, options=Options.of(**options))
    _warn(reply.notes, reply.accounts)
    table = pd.DataFrame(reply.answers[0].result.rows, columns=reply.answers[0].result.header)
    table.attrs |= reply.answers[0].result.report | {"read": list(map(asdict, reply.accounts))}
    table.attrs["inputs"] = [
        os.path.abspath(x) for x in (pedigree, parents) if isinstance(x, str | os.PathLike)
    ]
    return table


@r_function
def batch(
    question: str | Callable[..., Any],
    scenarios: Any,
    *,
    seed: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    file: Mapping[str, Any] | None = None,
    **fixed: Any,
) -> pd.DataFrame:
    """Ask ``question`` of every row of a table.

    Parameters
    ----------
    question : str or function
        A command's name, such as "sample-size", or its function, such as `study.sample_size`.
    scenarios : DataFrame, list of dicts, path or open file
        One column per argument. A blank takes the default, and other columns are copied through.
    seed : int, optional
        Gives each simulated row a seed of its own, which the ``seed`` column records.
    executor : concurrent.futures.Executor or a Dask client, optional
        Spreads the rows over workers. The results do not depend on it.
    progress : function, optional
        Called with the rows done and the rows to do.
    file : dict, optional
        ``sheet``, ``encoding``, ``decimal`` or ``columns``, as in `read`.
    **fixed
        Arguments that are the same in every row.

    Returns
    -------
    pandas.DataFrame
        Inputs, results, ``notes``, and ``error``, which is empty unless the row failed. It has
        the index of a DataFrame of scenarios.

    Examples
    --------
    >>> batch("sample-size", [{"rrs": 0.8}, {"rrs": 1.2}], Sw=200, Sh=200)["n"].tolist()
    [639, 953]
    """
    asked, options = find_question(question), Options.of(**(file or {}))
    if isinstance(scenarios, str | os.PathLike) or callable(getattr(scenarios, "read", None)):
        rows = scenario_rows.from_file(asked, scenarios, options)
    else:
        rows = scenario_rows.from_frame(asked, scenarios, options)
    table = batches.run(asked, rows, fixed, seed, executor, progress)
    if isinstance(scenarios, str | os.PathLike):
        table.attrs["inputs"] = [os.path.abspath(scenarios)]
    elif is_frame(scenarios):
        table.index = scenarios.index
    return table


@r_function
def sweep(
    question: str | Callable[..., Any],
    grid: Mapping[str, Any],
    *,
    seed: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **fixed: Any,
) -> pd.DataFrame:
    """Ask ``question`` of every combination of the values in ``grid``. The rest is as in `batch`.

    Examples
    --------
    >>> table = sweep("power", {"n": [400, 800], "rrs": [0.8, 1.2]}, Sw=200, Sh=200)
    >>> table["power"].round(2).tolist()
    [0.6, 0.44, 0.88, 0.73]
    """
    asked = find_question(question)
    return batches.run(asked, scenario_rows.from_grid(asked, grid), fixed, seed, executor, progress)


def _answers(results: Any) -> list[Answer]:
    answers = [Answer({}, results)]
    if isinstance(results, dict):
        answers = []
        for group, result in results.items():
            labels = enumerate(group if isinstance(group, tuple) else [group], 1)
            answers.append(Answer({f"group_{i}": label for i, label in labels}, result))
    if not answers or not all(hasattr(answer.result, "to_pandas") for answer in answers):
        raise InputError("table must be a DataFrame, a result, or what estimate returns")
    return answers


def write(table: Any, path: PathLike, *, inputs: Iterable[PathLike] = ()) -> None:
    """Write ``table`` as .csv, .tsv, .xlsx or .json. An old file goes only once the new is whole.

    Parameters
    ----------
    table : DataFrame, a result, or what `estimate` returns
        A result is written as its command's ``--output`` writes it.
    path : path
    inputs : list of paths
        Files that must not be overwritten. The file that `batch` made ``table`` from is always
        one of them.
    """
    if is_frame(table):
        check_output(path, FORMATS, [*inputs, *table.attrs.get("inputs", ())])
        write_rows(*frame_rows(table), path)
    else:
        check_output(path, FORMATS, inputs)
        documents.save(Reply(_answers(table)), path)
