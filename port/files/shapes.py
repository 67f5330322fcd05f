"""The kinds of table."""

from typing import NamedTuple


class Shape(NamedTuple):
    """What one row is, the column that labels it, and its quantities."""

    name: str
    label: str
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    row: str = ""  # what one row is, for a message
    second_choices: tuple[tuple[str, str], ...] = ()  # of scenarios: a quantity and another header


YEARS = Shape("years", "year", ("Sw", "Sh", "nw", "nh"), row="brood year")
# With spawners, a row is the totals of a year and origin; with frequency, that many like parents.
PARENTS = Shape(
    "parents", "year", ("origin", "offspring"), ("id", "spawners", "frequency"), "parent"
)
PLANNED_YEARS = Shape("years", "year", ("Sw", "Sh"), ("n",), "brood year")
HATCHERIES = Shape(
    "hatcheries", "hatchery", ("Nhos",), ("lambda_", "pcwt", "Nnos", "theta"), "hatchery"
)
RECOVERIES = Shape(
    "hatcheries", "hatchery", ("x1",), ("lambda_", "pcwt", "x2", "Eu", "theta"), "hatchery"
)
SHAPES = (YEARS, PARENTS, PLANNED_YEARS, RECOVERIES, HATCHERIES)

CANDIDATES = Shape("candidate parents", "year", (), ("id", "origin"))
PEDIGREE = Shape("assignments", "child", ("child",), ("mother", "father", "probability"))

# The roles whose cells are labels, and those that count the fish of their own row.
TEXT = ("year", "hatchery", "scenario", "id", "origin", "child", "mother", "father")
COUNTS = ("Sw", "Sh", "nw", "nh", "n", "Nhos", "x1", "offspring", "spawners", "frequency")

KINDS = dict.fromkeys(("lambda_", "pcwt", "theta"), "fraction") | {
    "Nhos": "amount",
    "Nnos": "amount",
}
