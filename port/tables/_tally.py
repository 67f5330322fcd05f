"""Count each parent's offspring in a pedigree."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from port.files.formats.sources import Source
from port.files.options import Options
from port.pedigrees.settings import Confidence, Matching
from port.questions import of_files
from port.questions.ask import ask
from port.support.notes import r_function
from port.tables._read import as_sources, warn_of_reading

if TYPE_CHECKING:
    import pandas as pd


@r_function
def tally(
    pedigree: Source | Sequence[Source],
    parents: Source,
    *,
    min_probability: float | None = None,
    max_fdr: float | None = None,
    confidence: Confidence | None = None,
    pedigree_sheet: str | None = None,
    max_mismatches: float | None = None,
    min_lod: float | None = None,
    per_offspring: bool = False,
    no_parent: str | Sequence[str] | None = None,
    match_ids: Matching | None = None,
    offspring_key: str | Sequence[str] | None = None,
    brood_year_column: str | None = None,
    pedigree_ignore: str | Sequence[str] | None = None,
    drop_conflicts: bool = False,
    **options: Any,
) -> pd.DataFrame:
    """Count each candidate parent's offspring, as ``salmon-port tally`` does.

    Parameters
    ----------
    pedigree : path, open file, DataFrame, or a list of them
        The output of FRANz, COLONY, SNPPIT, CERVUS or sequoia, or a table of offspring, mother and
        father.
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
    max_mismatches, min_lod : float, optional
        Count a parent only if it has no more mismatching loci, or no lower a LOD score, than this.
    per_offspring : bool
        Return a row for each offspring instead, with its parents and why any was left out.
    no_parent : str or list of str, optional
        Further codes that mean no parent.
    match_ids : {"loose", "exact"}, optional
        Whether IDs that a spreadsheet may have changed, such as 904 and 0904, are one fish or two.
        By default they are an error. "loose" also reads A-7 as a listed A_7.
    offspring_key : str or list of str, optional
        Columns of the pedigree that tell apart offspring with the same ID; or "file".
    brood_year_column : str, optional
        The pedigree's column of the year in which the parents spawned; or "file" for the year in
        the file's name. An offspring then counts only in that year.
    pedigree_ignore : str or list of str, optional
        Columns of the pedigree to treat as if they were not there.
    drop_conflicts : bool
        Leave out the offspring whose rows contradict each other, and the listed fish that have two
        origins or two sexes in one year.
    **options
        As in `read`, for ``parents``. ``columns`` may also name the pedigree's offspring, mother,
        father, probability, lod and mismatches, or one parent's own, such as "father mismatches".
        ``drop_missing`` leaves out the list's rows with no ID, origin or year, the pedigree's rows
        that name no offspring, and the assignments that lack a value that is needed.

    Returns
    -------
    pandas.DataFrame
        The parents' columns, as text, and then ``offspring``. `estimate` takes it. ``attrs`` has
        the numbers ``assigned``, ``unassigned`` and ``filtered``, the same for each of the
        ``files``, and ``parents_not_listed``.

    Notes
    -----
    **Headers.** These are known, besides those of the programs:

    - Offspring, Progeny or Juvenile, alone or with ID; Kid, Child. Failing those:
      offspring_sample_id, ID, Sample ID, Animal.
    - Mother or Dam, alone or with ID; Mum, Mom, Ma, momid, Female parent, Assigned mother.
    - Father or Sire, alone or with ID; Dad, Pa, dadid, Male parent, Assigned father.
    - Parent 1 and Parent 2, or Parent, for parents of unknown sex.
    - Probability, Prob, Posterior; LOD, LOD score; Mismatches, Loci mismatching.
    - Brood year, Spawn year, Spawning year, Parent year.

    **Measures.** A probability, LOD score or number of mismatches belongs to one parent if its
    header also names that parent, as "mother_mismatches" and "LOD sire" do. Each parent is then
    judged on its own. Otherwise the row's value decides for both. If a row has a probability, that
    one is used, and not those of each parent.

    **Known parents.** CERVUS can be told one parent, such as the mother from whom the eggs were
    taken, and then seeks only the other. The known mother needs no confidence, since CERVUS did not
    test her. A candidate father counts if the column "Trio confidence" marks him, as that judges
    him together with her. His own "Pair confidence" is used only where no trio was scored.

    **IDs** are compared as text. In a workbook, a whole number is read as the sheet shows it, such
    as 0904. If every ID in a column ends in .0, as pandas writes numbers, 1002.0 matches 1002. A
    spreadsheet may change zeros (904 for 0904) or case, or make an exponent (1e+05 for 100000) or a
    date (12-Mar for 3-12); ``match_ids`` is for those.

    A number of up to four digits can equal an ID by chance. So an offspring with its parent's
    number gets only a note. So does an unused column of such IDs, unless nothing would be counted.

    **Years** can be written with two digits: 19, '19 and BY19 all match 2019.

    Examples
    --------
    >>> import pandas as pd
    >>> pedigree = pd.DataFrame({"offspring": ["x", "y"], "mother": ["a", "a"], "father": None})
    >>> fish = pd.DataFrame({"id": ["a", "b"], "origin": ["wild", "hatchery"]})
    >>> tally(pedigree, fish)["offspring"].tolist()
    [2, 0]
    """
    arguments = dict(locals())  # the parameters above, by name
    import pandas as pd

    values = {name: arguments[name] for name in of_files.TALLY.options}
    files = as_sources(pedigree)
    reply = ask(of_files.TALLY, files=files, values=values, options=Options.of(**options))
    warn_of_reading(reply.notes, reply.accounts)
    result = reply.answers[0].result
    paths = [source for source in (*files, parents) if isinstance(source, str | os.PathLike)]
    table = pd.DataFrame(result.rows, columns=result.header)
    table.attrs |= result.report
    table.attrs["read"] = [asdict(account) for account in reply.accounts]
    # `write` will not overwrite these.
    table.attrs["inputs"] = [os.path.abspath(path) for path in paths]
    return table
