"""The question that makes one table from others."""

from port.files.output import write
from port.files.shapes import CANDIDATES, PEDIGREE
from port.pedigrees import tally
from port.questions.declaration import ANALYSE, DATA, Argument, NextQuestion, Question

_EXAMPLE_TABLES = {
    DATA: "offspring,mother,father,probability\nJ1,A1,none,0.99\nJ2,A1,B1,0.97\nJ3,A2,B1,0.6\n"
    "J4,A3,none,1\nJ5,none,none,1\n",
    "parents": "id,year,sex,origin\nA1,2020,F,wild\nA2,2020,F,wild\nA3,2020,F,hatchery\n"
    "A4,2020,F,hatchery\nB1,2020,M,wild\n",
}


def _offer_estimate(result: tally.Tally) -> NextQuestion | None:
    """Offer to estimate RRS from the counts, unless the result has a row for each offspring."""
    if result.is_per_offspring:
        return None
    table = write.to_bytes(result.header, result.rows, "csv")
    return NextQuestion("Estimate RRS from this", "estimate", typed={}, table=table)


TALLY = Question(
    name="tally",
    function=tally.tally,
    summary="Count each parent's offspring in a parentage program's output.",
    title="Count offspring from a pedigree",
    topic=ANALYSE,
    guide="The result is the list of parents with their offspring, zeros included. You can then "
    "estimate RRS from that list.",
    table="The output of FRANz, COLONY, SNPPIT, CERVUS or sequoia, or a table of offspring, mother "
    "and father. There may be several, such as one for each year.",
    example_tables=lambda: _EXAMPLE_TABLES,
    example_with_tables={"min_probability": "0.9"},
    in_tables="tally",
    arguments=(
        Argument(
            "parents",
            "file",
            "List of parents",
            "All candidate parents, with id, origin and year.",
            metavar="FILE",
        ),
        Argument(
            "min_probability",
            "fraction",
            "Minimum probability",
            "Count only assignments this likely, such as 0.9.",
        ),
        Argument(
            "max_fdr",
            "fraction",
            "Maximum FDR",
            "For SNPPIT: the false discovery rate to accept; 0.05 if not given.",
            is_rare=True,
        ),
        Argument(
            "confidence",
            "text",
            "Confidence",
            "For CERVUS: strict (if not given), relaxed or any.",
            choices=("strict", "relaxed", "any"),
            is_rare=True,
        ),
        Argument(
            "pedigree_sheet",
            "string",
            "Worksheet of the pedigree",
            "If the pedigree is one of several worksheets.",
            metavar="NAME",
            is_rare=True,
        ),
        Argument(
            "max_mismatches",
            "amount",
            "Maximum mismatching loci",
            "Count a parent only if it mismatches its offspring at no more loci than this.",
            is_rare=True,
        ),
        Argument(
            "min_lod",
            "number",
            "Minimum LOD score",
            "Count a parent only if its LOD score is at least this, such as 0.",
            is_rare=True,
        ),
        Argument(
            "per_offspring",
            "flag",
            "One row for each offspring",
            "Instead of the counts, list each offspring with the parents that were counted, their "
            "origins, and why any was left out.",
        ),
        Argument(
            "no_parent",
            "string",
            "Codes for no parent",
            "Further codes in the pedigree that mean no parent, such as XX,-9.",
            metavar="CODES",
            is_rare=True,
        ),
        Argument(
            "match_ids",
            "text",
            "IDs that nearly match",
            "For IDs that a spreadsheet may have changed, such as 904 and 0904: loose takes them "
            "as one fish, and exact as two.",
            choices=("loose", "exact"),
            is_rare=True,
        ),
        Argument(
            "offspring_key",
            "string",
            "Offspring are numbered within",
            "A column of the pedigree, such as the sample year, that tells apart offspring with "
            "the same ID; or 'file'.",
            metavar="COLUMN",
            is_rare=True,
        ),
        Argument(
            "brood_year_column",
            "string",
            "Column of brood year",
            "The pedigree's column of the year in which the parents spawned; or 'file' for the "
            "year in the file's name. An offspring then counts only in that year.",
            metavar="HEADER",
            is_rare=True,
        ),
        Argument(
            "pedigree_ignore",
            "string",
            "Ignore in the pedigree",
            "Columns of the pedigree to treat as if they were not there.",
            metavar="COLUMNS",
            is_rare=True,
        ),
        Argument(
            "drop_conflicts",
            "flag",
            "Leave out contradictions",
            "Go on without the offspring, and the listed fish, whose rows contradict each other. "
            "This is for a few stray errors.",
            is_rare=True,
        ),
    ),
    example={},
    varied={},
    shapes=(CANDIDATES,),
    own_file_parameter="pedigree",
    file_shapes=(PEDIGREE,),
    file_example="pedigree.csv --parents fish.csv --min-probability 0.9 -o parents.csv",
    next_step=_offer_estimate,
)
