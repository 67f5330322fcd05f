"""What was read from a table, and what was not."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import InitVar, dataclass, field
from enum import Enum
from typing import NamedTuple

from port.support.text import plural, show

SHOWN = 12  # headers of unused columns; JSON has them all


class Purpose(Enum):
    """What a column with no role is used for. The value is the form of its key in JSON."""

    BY = "--by {}"
    WHERE = "--where {}"
    REPEATS = "--drop-repeats {}"
    FILE = "file"
    YEAR = "year"  # dates, which give it
    IGNORED = "ignored {}"
    OFFSPRING_KEY = "offspring key {}"


class Use(NamedTuple):
    """One use of a column, with the name by which the user asked for that column."""

    purpose: Purpose
    name: str = ""

    @property
    def key(self) -> str:
        """The key of the column in `Account.columns`."""
        return self.purpose.value.format(self.name)

    @property
    def chooses_rows(self) -> bool:
        return self.purpose in (Purpose.BY, Purpose.WHERE, Purpose.REPEATS)


@dataclass
class Account:
    """How one table was read. Its fields are the keys of its JSON, and `str` gives a sentence.

    Attributes
    ----------
    columns : the header of each column that was used, by its role or by `Use.key`
    left_out : the number of rows that were left out, by reason
    choosing_keys : the keys of the columns that chose or split rows. JSON does not have it.
    """

    source: str
    shape: str
    columns: dict[str, str]
    unused_columns: list[str]
    rows_used: int
    left_out: dict[str, int] = field(default_factory=dict)
    choosing_keys: InitVar[Collection[str]] = ()

    def __post_init__(self, choosing_keys: Collection[str]) -> None:
        # It is no field, so `asdict` leaves it out. Under its own name, `replace` still copies it.
        self.choosing_keys = choosing_keys  # type: ignore[attr-defined]

    def __str__(self) -> str:
        quantities, choosing = [], []
        for key, header in self.columns.items():
            if key in self.choosing_keys:  # type: ignore[attr-defined]
                choosing.append(repr(header))
            elif key == header:
                quantities.append(key)
            else:
                quantities.append(f"{key} = {header!r}")
        rows = plural(self.rows_used, "row")
        text = f"Read {self.source}: {rows} of {self.shape}, with {', '.join(quantities)}."
        if choosing:
            text += f" Rows were chosen or split by {', '.join(dict.fromkeys(choosing))}."
        if self.left_out:
            reasons = [f"{plural(count, 'row')} {why}" for why, count in self.left_out.items()]
            text += f" Left out: {'; '.join(reasons)}."
        if self.unused_columns:
            unused = ", ".join(self.unused_columns[:SHOWN])
            if len(self.unused_columns) > SHOWN:
                unused += f" and {len(self.unused_columns) - SHOWN} more"
            text += f" Columns not used: {unused}."
        return show(text)  # which turns unprintable characters into spaces
