"""The question that makes one table from others."""

from port.files import tally
from port.files.shapes import CANDIDATES
from port.questions.declaration import Argument, Question

TALLY = Question(
    name="tally",
    function=tally.tally,
    summary="Count each parent's offspring in a parentage program's output.",
    details="FILE is the output of FRANz, COLONY, SNPPIT or CERVUS, or a table of offspring, "
    "mother and father. The result is the list of parents with their offspring, zeros included, "
    "which 'salmon-port estimate' reads as it is.",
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
            "Least probability",
            "Count only assignments this likely, such as 0.9.",
        ),
        Argument(
            "max_fdr",
            "fraction",
            "Greatest FDR",
            "For SNPPIT: the false discovery rate to accept; 0.05 if not given.",
        ),
        Argument(
            "confidence",
            "text",
            "Confidence",
            "For CERVUS: strict (if not given), relaxed or any.",
            choices=("strict", "relaxed", "any"),
        ),
        Argument(
            "pedigree_sheet",
            "string",
            "Worksheet of the pedigree",
            "If the pedigree is one of several worksheets.",
            metavar="NAME",
        ),
    ),
    example={"min_probability": "0.9"},
    varied={},
    shapes=(CANDIDATES,),
    takes_file="pedigree",
)
