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

_WITH_EQUALS = re.compile(r"([^=]+?)\s*(!=|<=|>=|==?)(.*)", re.S)
_WITHOUT = re.compile(r"([^<>]+?)\s*([<>])(.*)", re.S)
_KEY = re.compile(r"(.*?)\s*(!=|<=|>=|<|>)?", re.S)


def listed(text: str) -> list[str]:
    """Values between commas. One that holds a comma goes in double quotation marks."""
    cells = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True))
    return [value.strip() for value in cells]


def _texts(value: Any) -> list[str]:
    many = isinstance(value, Iterable) and not isinstance(value, str)
    return list(dict.fromkeys(map(str, value if many else [value])))


class Condition(NamedTuple):
    """One test of ``where``. With "=" a row must have one of the values, and with "!=" none."""

    column: str
    sign: str
    values: Sequence[str]

    @classmethod
    def of(cls, given: Any) -> Condition:
        """From text such as ``year>=2020``, or from a pair such as ``("year>=", 2020)``."""
        if not isinstance(given, str):
            key = _KEY.fullmatch(str(given[0]))
            assert key
            return cls(key[1], key[2] or "=", _texts(given[1]))
        if not (found := _WITH_EQUALS.fullmatch(given) or _WITHOUT.fullmatch(given)):
            raise InputError(
                option("where") + " needs a column, one of = != < <= > >=, and a value, such as "
                f"year=2014, but is {given!r}"
            )
        return cls(found[1].strip(), found[2].replace("==", "="), listed(found[3]) or [""])

    def __str__(self) -> str:
        csv.writer(values := io.StringIO(), lineterminator="").writerow(self.values)
        return f"{self.column}{self.sign}{values.getvalue()}"

    def __repr__(self) -> str:
        return repr(str(self))


def without(column: str, values: Iterable[object]) -> Message:
    """The option that leaves out the rows with these values."""
    return option("where", str(Condition(column, "!=", list(map(str, values)))))


@dataclass(frozen=True)
class Options:
    """`port.tables.read` describes them."""

    sheet: str | int | None = None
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

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise TableError(option("decimal") + f" must be '.' or ',', but is {self.decimal!r}")
        if both := set(map(self.spelling, self.hatchery)) & set(map(self.spelling, self.wild)):
            raise TableError(
                f"{min(both)!r} is given both as hatchery and as wild", argument="wild"
            )

    @classmethod
    def of(
        cls, columns: Mapping[str, str] | None = None, where: Any = None, **others: Any
    ) -> Options:
        """From the keyword arguments of `port.tables.read`."""
        headers = {"lambda_" if n == "lambda" else n: text for n, text in (columns or {}).items()}
        if isinstance(where, Mapping):
            where = where.items()
        elif isinstance(where, str):
            where = [where]
        for name in others.keys() & {"by", "ignore", "hatchery", "wild"}:
            others[name] = _texts(others[name])
        return cls(columns=headers, where=list(map(Condition.of, where or ())), **others)

    def spelling(self, label: str) -> str:
        """What a label shares with its other spellings."""
        return label if self.keep_spellings else labels.spelling(label)

    def following(self, remedy: Option) -> Options:
        """These options, and what a message advises."""
        value: Any = remedy.value
        if remedy.name == "columns":
            value = {**self.columns, remedy.key: value}
        elif remedy.name == "where":
            value = [*self.where, Condition.of(value)]
        elif remedy.name in ("by", "ignore"):
            value = [*getattr(self, remedy.name), value]
        return replace(self, **{remedy.name: value})
