"""The kinds of table."""

from typing import NamedTuple


class Shape(NamedTuple):
    """What one row is, the column that labels it, and its quantities."""

    name: str
    label: str
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()


YEARS = Shape("years", "year", ("Sw", "Sh", "nw", "nh"))
# With spawners, a row is the totals of a year and origin; with frequency, that many like parents.
PARENTS = Shape("parents", "year", ("origin", "offspring"), ("id", "spawners", "frequency"))
PLANNED_YEARS = Shape("years", "year", ("Sw", "Sh"), ("n",))
HATCHERIES = Shape("hatcheries", "hatchery", ("Nhos",), ("lambda_", "pcwt", "Nnos", "theta"))
RECOVERIES = Shape("hatcheries", "hatchery", ("x1",), ("lambda_", "pcwt", "x2", "Eu", "theta"))
SHAPES = (YEARS, PARENTS, PLANNED_YEARS, RECOVERIES, HATCHERIES)

CANDIDATES = Shape("candidate parents", "year", (), ("id", "origin"))
PEDIGREE = Shape("assignments", "child", ("child",), ("mother", "father", "probability"))

KINDS = dict.fromkeys(("lambda_", "pcwt", "theta"), "fraction") | {
    "Nhos": "amount",
    "Nnos": "amount",
}
