"""What all results of `port.study` can do."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import MISSING, dataclass, fields
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeAlias

from port.support.messages import Wording, worded
from port.support.text import Table, captioned, paragraph, table

if TYPE_CHECKING:
    import pandas as pd

PICKLE_VERSION = 1
STORED_EARLIER = (
    "An earlier release stored this result, so what has been added since is missing from it, "
    "whatever the data. Run it again before you report it."
)

Numbers: TypeAlias = float | tuple[float, ...]

# Programs find the columns of a table by position, so a new one goes at the end of this list.
LAST_COLUMNS = (
    "notes",
    "error",
    "general_rrs",
    "general_ci_low",
    "general_ci_high",
    "general_years",
    "rough",
    "rough_years",
    "family_cv_wild_ci_low",
    "family_cv_wild_ci_high",
    "family_cv_hatchery_ci_low",
    "family_cv_hatchery_ci_high",
    "cautious_power",
    "rates_p_value",
    "contradicts_rates",
)
_PLACES = {name: place for place, name in enumerate(LAST_COLUMNS, 1)}


def in_order(columns: Iterable[str]) -> list[str]:
    """Put the columns of `LAST_COLUMNS` last, in its order, and leave the others as they come."""
    return sorted(columns, key=lambda name: _PLACES.get(name, 0))


class Interval(NamedTuple):
    """A confidence interval. It is a tuple of its two limits."""

    low: float
    high: float


@dataclass(frozen=True, repr=False, kw_only=True)
class Record:
    """A frozen set of named values. A quantity that does not exist is None, never NaN."""

    def to_dict(self) -> dict[str, Any]:
        """Flatten the record into one row.

        An interval becomes ``_low`` and ``_high``, and the fields of an inner record get its name
        as a prefix. A field that is marked as a "part" is left out, unless it holds a record.
        """
        row: dict[str, Any] = {}
        for field in fields(self):
            name = field.name.rstrip("_")  # lambda_ is lambda in a table
            value = getattr(self, field.name)
            if isinstance(value, Record):
                row.update({f"{name}_{key}": item for key, item in value.to_dict().items()})
            elif name.endswith("ci"):
                low, high = (None, None) if value is None else value
                row[f"{name}_low"], row[f"{name}_high"] = low, high
            elif name == "notes":
                row[name] = " ".join(value)
            elif not field.metadata.get("part"):
                row[name] = value
        return {name: row[name] for name in in_order(row)}

    def to_pandas(self) -> pd.DataFrame:
        """Return `to_dict` as a DataFrame of one row."""
        import pandas as pd

        return pd.DataFrame([self.to_dict()])

    def __repr__(self) -> str:
        return table(self.to_dict().items())

    def __getstate__(self) -> tuple[int, dict[str, Any]]:
        return PICKLE_VERSION, self.__dict__

    def __setstate__(self, state: tuple[int, dict[str, Any]]) -> None:
        """Restore a pickled record, which an earlier release may have stored with fewer fields."""
        version, values = state
        if version > PICKLE_VERSION:
            raise ValueError(f"this result has format version {version}: upgrade salmon-port")
        if any(field.name not in values for field in fields(self)):
            self.__dict__["_stored_earlier"] = True  # `Result.summary` then adds a note
        # Defaults first, so that they remain for the fields that were not stored.
        for field in fields(self):
            if field.default is not MISSING:
                self.__dict__[field.name] = field.default
            elif field.default_factory is not MISSING:
                self.__dict__[field.name] = field.default_factory()
        for name, value in values.items():
            is_interval = name.endswith("ci") and value is not None  # may be a plain tuple
            self.__dict__[name] = Interval(*value) if is_interval else value


@dataclass(frozen=True, repr=False, kw_only=True)
class Result(Record):
    """A record that prints as tables and a plain sentence, followed by any ``notes``."""

    meanings: ClassVar[Mapping[str, str]] = {}  # of the columns of `to_dict`
    leads_with_sentence: ClassVar[bool] = False  # an estimate does; a plan first shows its design
    fits_in_a_row: ClassVar[bool] = False  # among groups, its `headline` is all that is shown

    notes: tuple[str, ...] = ()

    def headline(self) -> dict[str, Any]:
        """Give its row of a table that compares groups, by heading; empty if it has none."""
        return {}

    def headline_key(self) -> str:
        """Say what a reader needs to know about the row that `headline` gives."""
        return ""

    def key(self) -> list[str]:
        """List the sentences that explain its tables, so that groups can share them."""
        return []

    def to_rows(self, nested: bool = False) -> list[dict[str, Any]]:
        """Give its rows in a file.

        Most results have one. One with a row for each year gives, if ``nested``, a single row that
        holds the years as a list.
        """
        return [self.to_dict()]

    def tables(self) -> list[Table]:
        """Lay out its numbers as tables of text."""
        raise NotImplementedError

    def sentence(self) -> str:
        """Say what it means, in plain words."""
        raise NotImplementedError

    def summary(self, wording: Wording = str) -> str:
        """Write the text that printing shows. ``wording`` names the options and commands in it."""
        sentence = paragraph(worded(self.sentence(), wording))
        tables = [captioned(each) for each in self.tables() if each]
        blocks = [sentence, *tables] if self.leads_with_sentence else [*tables, sentence]
        notes = list(self.notes)
        if "_stored_earlier" in vars(self):
            notes.append(STORED_EARLIER)
        blocks += [paragraph("Note: " + worded(note, wording)) for note in notes]
        return "\n\n".join(blocks)

    def __repr__(self) -> str:
        return self.summary()
