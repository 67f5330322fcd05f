"""The assignments of offspring to parents, as parentage programs write them."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from port.errors import InputError, TableError
from port.files.body import Body
from port.files.faults import refuse
from port.files.sheet import Row
from port.rlang.conditions import warning
from port.support import labels, names

Confidence = Literal["strict", "relaxed", "any"]

DEFAULT_FDR = 0.05
DOUBTFUL = 0.9  # a probability below this is pointed out where no threshold was given
_MARKS = {"strict": ("*",), "relaxed": ("*", "+")}
_NO_PARENT = re.compile(
    r"[*#]\d*|-+|0|unk(nown)?|un(assigned|sampled)|not assigned|no ?parent|missing", re.I
)
# A header that only this program writes.
_PROGRAMS = {
    "pairconfidence": "CERVUS",
    "pairlodscore": "CERVUS",
    "offspcollection": "SNPPIT",
    "posteriorparent1": "FRANz",
    "inferredmum": "COLONY",
    "clusterindex": "COLONY",
}


class Thresholds(NamedTuple):
    min_probability: float | None
    max_fdr: float | None
    confidence: Confidence | None

    @property
    def most_fdr(self) -> float:
        return DEFAULT_FDR if self.max_fdr is None else self.max_fdr


@dataclass
class Assignments:
    """Each offspring's accepted ``parents``. The ``filtered`` offspring lost all of theirs."""

    program: str
    rule: str = ""
    parents: dict[str, set[str]] = field(default_factory=dict)
    filtered: int = 0


class _Reader:
    def __init__(self, body: Body, listed: Collection[str]) -> None:
        self.body, self.listed = body, listed
        self.keys = [names.key(header) for header in body.header.cells]
        self.columns = [body.index[name] for name in ("mother", "father") if name in body.index]

    def parents(self, row: Row, columns: Collection[int] | None = None) -> set[str]:
        texts = (str(row[1][index]) for index in (self.columns if columns is None else columns))
        return {
            x
            for x in texts
            if x in self.listed or not (labels.is_missing(x) or _NO_PARENT.fullmatch(x))
        }

    def use(self, name: str, key: str, after: int = -1) -> bool:
        """Give a role to the first column of this header that follows ``after``."""
        if key in self.keys[after + 1 :]:
            self.body.index[name] = self.keys.index(key, after + 1)
        return name in self.body.index

    def measure(self, row: Row, name: str, kind: str = "fraction") -> float:
        """A row that names no parent may lack it."""
        text = row[1][self.body.index[name]]
        if (labels.is_missing(text) or set(text) == {"-"}) and not self.parents(row):
            return 0.0
        return self.body.value(row, name, kind)

    def plain(self, rows: list[Row]) -> set[str]:
        """Rows that repeat an offspring must not contradict each other."""
        most = 2 if self.keys[self.columns[0]] in ("parent", "parentid", "parent1") else 1
        for index in self.columns:
            if len(set().union(*(self.parents(row, [index]) for row in rows))) > most:
                raise TableError(
                    f"{self.body.place(rows[-1][0], index)}: this offspring has other parents in "
                    f"row {rows[0][0]}, and no probability tells which to believe"
                )
        return set().union(*map(self.parents, rows))

    def best(self, rows: list[Row]) -> list[Row]:
        """The likeliest assignment. In a table with one column of parents, each row is one."""
        ranked = sorted(rows, key=lambda row: -self.measure(row, "probability"))
        one_per_row = len(self.columns) == 1 and self.keys[self.columns[0]] in (
            "parent",
            "parentid",
        )
        return ranked[: 2 if one_per_row else 1]

    def cervus(self, rows: list[Row], confidence: str) -> set[str]:
        """The best trio that has the confidence; failing that, the best single parent."""

        def score(row: Row, name: str) -> float:
            return self.body.value(row, f"{name} LOD", "number")

        has_trios = "trio confidence" in self.body.index
        singles = [
            (name, [self.body.index[name]])
            for name in ("mother", "father")
            if f"{name} LOD" in self.body.index
        ]
        for kinds in ([("trio", self.columns)] if has_trios else [], singles):
            passing = [
                (score(row, name), sorted(self.parents(row, columns)))
                for name, columns in kinds
                for row in rows
                if self.parents(row, columns)
                and row[1][self.body.index[f"{name} LOD"]]
                and (
                    confidence == "any"
                    or row[1][self.body.index[f"{name} confidence"]] in _MARKS[confidence]
                )
            ]
            if passing:
                return set(max(passing, key=lambda pair: pair[0])[1])
        return set()


def _prepare(reader: _Reader, program: str, limits: Thresholds) -> str:
    """Find the columns that the thresholds need, and say what the rule is."""
    body, rules = reader.body, []
    if program == "CERVUS":
        for name, after in [
            *((n, body.index[n]) for n in ("mother", "father") if n in body.index),
            ("trio", -1),
        ]:
            kind = "trio" if name == "trio" else "pair"
            if reader.use(f"{name} LOD", f"{kind}lodscore", after) and not reader.use(
                f"{name} confidence", f"{kind}confidence", after
            ):
                raise TableError(f"{body.header.place}: no column of {kind} confidence")
        rules.append(f"{limits.confidence or 'strict'} confidence")
    elif limits.confidence:
        raise InputError(f"confidence is CERVUS's measure, but {body.name} is not from CERVUS")
    if reader.use("FDR", "fdr"):
        rules.append(f"an FDR of at most {limits.most_fdr:g}")
    elif limits.max_fdr is not None:
        raise InputError(f"max-fdr needs a column FDR, which {body.name} lacks")
    if limits.min_probability is not None:
        if "probability" not in body.index:
            other = (
                " Give --confidence instead"
                if program == "CERVUS"
                else " See --column probability=HEADER"
            )
            raise InputError(
                f"min-probability needs a column of probabilities, which {body.name} lacks.{other}"
            )
        rules.append(f"a probability of at least {limits.min_probability:g}")
    return " and ".join(rules)


def assignments(body: Body, listed: Collection[str], limits: Thresholds) -> Assignments:
    """``listed`` are the candidates' identifiers, none of which is taken to mean no parent."""
    reader = _Reader(body, listed)
    if not reader.columns:
        raise TableError(
            f"{body.header.place}: no column for mother or father. {body.header.listing}. "
            "--column mother=HEADER names one"
        )
    refuse(body.label_faults([body.index["child"]]))
    program = next((name for key, name in _PROGRAMS.items() if key in reader.keys), "")
    found = Assignments(program, _prepare(reader, program, limits))
    by_child: dict[str, list[Row]] = {}
    for row in body.rows:
        by_child.setdefault(str(row[1][body.index["child"]]), []).append(row)
    faults, doubtful = [], 0
    for child, rows in by_child.items():
        try:
            if "probability" in body.index:
                rows = reader.best(rows)
            kept = [row for row in rows if reader.parents(row)]
            proposed = bool(kept)
            if "FDR" in body.index:
                kept = [
                    row for row in kept if reader.measure(row, "FDR", "number") <= limits.most_fdr
                ]
            if "probability" in body.index:
                kept = [
                    row
                    for row in kept
                    if reader.measure(row, "probability") >= (limits.min_probability or 0)
                ]
                doubtful += any(reader.measure(row, "probability") < DOUBTFUL for row in kept)
            parents = (
                reader.cervus(kept, limits.confidence or "strict")
                if program == "CERVUS"
                else reader.plain(kept)
            )
        except TableError as error:
            faults.append(str(error))
        else:
            found.parents[child] = parents
            found.filtered += proposed and not parents
    if faults:
        raise TableError("\n".join(faults[:20]))
    if doubtful and limits.min_probability is None:
        warning(
            f"{doubtful:,} assignments that were counted have a probability below {DOUBTFUL}. "
            f"See --min-probability."
        )
    return found
