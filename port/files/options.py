"""What the user can say about a file."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from port.errors import InputError, TableError
from port.support import labels
from port.support.messages import Message, Option, option

# A condition such as year>=2020.
_WITH_EQUALS = re.compile(r"(?P<column>[^=]+?)\s*(?P<sign>!=|<=|>=|==?)(?P<values>.*)", re.S)
_WITHOUT_EQUALS = re.compile(r"(?P<column>[^<>]+?)\s*(?P<sign>[<>])(?P<values>.*)", re.S)
_DICT_KEY = re.compile(r"(?P<column>.*?)\s*(?P<sign>!=|<=|>=|<|>)?", re.S)


def listed(text: str) -> list[str]:
    """Split text at its commas. A value that holds a comma goes in double quotation marks."""
    line = " ".join(text.splitlines())
    cells = next(csv.reader([line], skipinitialspace=True))
    return [value.strip() for value in cells]


def _distinct_texts(given: Any) -> list[str]:
    """Turn one value, or several, into a list of texts with no repeats."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        given = [given]
    return list(dict.fromkeys(map(str, given)))


class Condition(NamedTuple):
    """One test of ``where``. With "=" a row must have one of the values, and with "!=" none."""

    column: str
    sign: str
    values: Sequence[str]

    @classmethod
    def of(cls, given: Any) -> Condition:
        """Read text such as ``year>=2020``, or a pair such as ``("year>=", 2020)``."""
        if isinstance(given, str):
            return cls._of_text(given)
        key, values = given[0], given[1]
        parts = _DICT_KEY.fullmatch(str(key))
        assert parts  # the pattern matches any text
        sign = parts["sign"] if parts["sign"] else "="
        return cls(parts["column"], sign, _distinct_texts(values))

    @classmethod
    def _of_text(cls, text: str) -> Condition:
        """Read a condition as it is typed, such as ``year=2014`` or ``day>=5``."""
        # A sign with "=" is sought first, so that g=>60 asks for ">60".
        parts = _WITH_EQUALS.fullmatch(text)
        if not parts:
            parts = _WITHOUT_EQUALS.fullmatch(text)
        if not parts:
            raise InputError(
                option("where") + " needs a column, one of = != < <= > >=, and a value, such as "
                f"year=2014, but is {text!r}"
            )
        values = listed(parts["values"])
        if not values:  # nothing after the sign stands for a blank cell
            values = [""]
        return cls(parts["column"].strip(), parts["sign"].replace("==", "="), values)

    def __str__(self) -> str:
        values = io.StringIO()
        csv.writer(values, lineterminator="").writerow(self.values)
        return f"{self.column}{self.sign}{values.getvalue()}"

    def __repr__(self) -> str:
        return repr(str(self))


def without(column: str, values: Iterable[object]) -> Message:
    """Word the option that leaves out the rows with these values."""
    return option("where", str(Condition(column, "!=", list(map(str, values)))))


@dataclass(frozen=True)
class Options:
    """How to read a table, and which of its rows to use. `port.tables.read` describes each."""

    sheet: str | int | Sequence[str | int] | None = None
    encoding: str | None = None
    decimal: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    by: Sequence[str] = ()
    where: Sequence[Condition] = ()
    ignore: Sequence[str] = ()
    hatchery: Sequence[str] = ()
    wild: Sequence[str] = ()
    drop_missing: bool = False
    keep_spellings: bool = False
    missing_as_zero: bool = False
    drop_repeats: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise TableError(option("decimal") + f" must be '.' or ',', but is {self.decimal!r}")
        both = set(map(self.spelling, self.hatchery)) & set(map(self.spelling, self.wild))
        if both:
            raise TableError(
                f"{min(both)!r} is given both as hatchery and as wild", argument="wild"
            )

    @classmethod
    def of(
        cls, columns: Mapping[str, str] | None = None, where: Any = None, **others: Any
    ) -> Options:
        """Make options from the keyword arguments of `port.tables.read`."""
        headers = {}
        if columns:
            for role, header in columns.items():
                headers["lambda_" if role == "lambda" else role] = header
        if isinstance(where, Mapping):
            where = where.items()
        elif isinstance(where, str):
            where = [where]
        for name in ("by", "ignore", "hatchery", "wild"):
            if name in others:
                others[name] = _distinct_texts(others[name])
        conditions = list(map(Condition.of, where)) if where else []
        return cls(columns=headers, where=conditions, **others)

    @property
    def sheets(self) -> list[str]:
        """The worksheets that were asked for, by name or by number."""
        return [] if self.sheet is None else _distinct_texts(self.sheet)

    def spelling(self, label: str) -> str:
        """Return what a label shares with its other spellings, unless those are kept apart."""
        return label if self.keep_spellings else labels.spelling(label)

    def following(self, remedy: Option) -> Options:
        """Return these options with the remedy that a message advises added to them."""
        value: Any = remedy.value
        if remedy.name == "columns":
            value = {**self.columns, remedy.key: value}
        elif remedy.name == "where":
            value = [*self.where, Condition.of(value)]
        elif remedy.name in ("by", "ignore"):
            value = [*getattr(self, remedy.name), value]
        return replace(self, **{remedy.name: value})
