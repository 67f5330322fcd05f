"""Count each parent's offspring in a pedigree."""

from __future__ import annotations

import os
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from port.files.header import Options
from port.files.pedigree import Confidence
from port.files.sources import Source
from port.questions import of_files
from port.questions.ask import ask
from port.rlang.conditions import r_function
from port.tables._read import warn_of_reading

if TYPE_CHECKING:
    import pandas as pd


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
    warn_of_reading(reply.notes, reply.accounts)
    table = pd.DataFrame(reply.answers[0].result.rows, columns=reply.answers[0].result.header)
    table.attrs |= reply.answers[0].result.report | {"read": list(map(asdict, reply.accounts))}
    table.attrs["inputs"] = [
        os.path.abspath(x) for x in (pedigree, parents) if isinstance(x, str | os.PathLike)
    ]
    return table
