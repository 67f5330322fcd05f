"""Which program wrote a pedigree, and what its columns mean."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np
from numpy.typing import NDArray

from port.errors import TableError
from port.files import selection
from port.files.account import Purpose, Use
from port.files.body import Body
from port.files.column import Column
from port.files.faults import refuse
from port.files.formats.sources import Source
from port.files.header import find_header, named
from port.files.numbers import BadValue
from port.files.options import Options
from port.files.shapes import PEDIGREE
from port.pedigrees import ids
from port.pedigrees.settings import FILE, TallySettings, listing_option
from port.rlang.vectors import Mask
from port.support import labels, names
from port.support.messages import option

ROLES = ("mother", "father")
# What a row can have once, or once for each parent, and the words for it in a header.
_OF_A_PARENT = {
    "probability": ("probability", "prob", "posterior"),
    "LOD": ("lod", "lodscore"),
    "mismatches": ("mismatches", "mismatch", "locimismatching", "mismatchingloci"),
}
_OWN_MEASURES = [f"{role} {name}" for role in ROLES for name in _OF_A_PARENT]
# The names by which `columns` can give a pedigree's columns, as keys, and their roles here.
NAMES = {names.key(name): name for name in (*ROLES, *_OF_A_PARENT, *_OWN_MEASURES)}
NAMES["offspring"] = "child"
DUMMY = re.compile(r"[FM]\d{4}")  # sequoia's name for a fish that it infers but was not sampled

# A header that only this program writes.
_PROGRAMS = {
    "pairconfidence": "CERVUS",
    "pairlodscore": "CERVUS",
    "offspcollection": "SNPPIT",
    "posteriorparent1": "FRANz",
    "inferredmum": "COLONY",
    "inferredmum1": "COLONY",
    "inferreddad1": "COLONY",
    "clusterindex": "COLONY",
    "llrdam": "sequoia",
    "ohdam": "sequoia",
}
# A measure that starts with a role is of that parent alone. The others are of the whole row.
_MEASURES = {
    "FDR": ("fdr",),
    "relationship": ("maxpprrelat",),
    "LOD": ("lod", "lodscore"),
    "mismatches": ("mismatches", "locimismatching", "mismatchingloci"),
    "mother probability": ("probmum1",),
    "father probability": ("probdad1",),
    "mother LOD": ("pairlodparent1", "llrdam"),
    "father LOD": ("pairlodparent2", "llrsire"),
    "mother mismatches": ("mikidma", "ohdam"),
    "father mismatches": ("mikidpa", "ohsire"),
    "trio LOD": ("triolodscore",),
    "trio confidence": ("trioconfidence",),
    "brood year": ("broodyear", "broodyr", "spawnyear", "spawningyear", "parentyear"),
}
# CERVUS repeats these after each parent. R and pandas add a number to a repeated header.
_PAIR = {"pairlodscore": "LOD", "pairconfidence": "confidence", "pairlocimismatching": "mismatches"}
_PLAIN_NUMBER = re.compile(r"-?\d{1,9}(\.\d+)?([eE][+-]?0*\d\d?)?", re.ASCII)
# The headers of a parent where each has a row of its own, and all that do not say its sex.
_ONE_A_ROW = ("parent", "parentid")
_OF_EITHER_SEX = (
    *_ONE_A_ROW,
    *"parent1 parent2 firstcandidateid secondcandidateid candidateid candidateparentid".split(),
)


@dataclass
class Pedigree:
    """One file of assignments. ``body.index`` has the column of each role and measure."""

    body: Body
    program: str
    has_sexes: bool  # its parents stand under their sex
    rows_each: int  # how many rows an assignment takes: 2 where a row holds one of two parents
    is_of_clusters: bool = False  # COLONY's .BestCluster
    _numbers: dict[str, NDArray[np.float64]] = field(default_factory=dict)

    @property
    def roles(self) -> list[str]:
        """The parents that have a column."""
        return [role for role in ROLES if role in self.body.index]

    def measure(self, role: str, name: str) -> str | None:
        """Name the column of a parent's own measure, or failing that of its row's, if any."""
        for candidate in (f"{role} {name}", name):
            if candidate in self.body.index:
                return candidate
        return None

    def _parse(self, name: str) -> NDArray[np.float64]:
        """Read a column as numbers, with NaN for a cell that holds none."""
        body = self.body
        index, kind = body.index[name], _kind(name)
        # Every LOD score is different, so the plainest ones are spared the full reading.
        may_be_plain = kind == "number" and body.notation.decimal != ","

        def read(cell: str) -> float:
            if may_be_plain and _PLAIN_NUMBER.fullmatch(cell):
                return float(cell)
            try:
                return body.parse(cell, index, kind)
            except BadValue:
                return math.nan

        column = body.columns[index]
        return np.array(list(map(read, column.values)), np.float64)[column.codes]

    def numbers(self, name: str) -> NDArray[np.float64]:
        """Return a measure's column as numbers, with NaN where there is none."""
        if name not in self._numbers:
            self._numbers[name] = self._parse(name)
        return self._numbers[name]

    def require(self, name: str, rows: Mask, advice: str = "") -> None:
        """Stop if one of these rows has no number in that column."""
        body = self.body
        index = body.index[name]
        rows_of_cell: dict[str, list[int]] = {}
        for row in np.flatnonzero(rows & np.isnan(self.numbers(name))).tolist():
            rows_of_cell.setdefault(body.columns[index][row], []).append(row)
        faults = []
        for cell, bad_rows in rows_of_cell.items():
            try:
                body.parse(cell, index, _kind(name))  # once more, to learn what is wrong with it
            except BadValue as fault:
                problem = f"{name} " + fault.problem
                remedy = self._remedy(cell, name)
                faults.append(body.fault(np.array(bad_rows), index, problem, remedy))
        refuse(faults, advice)

    def _remedy(self, cell: str, name: str) -> str:
        """Say what to do about a cell of a measure that cannot be read, if anything is known."""
        if self._could_be_percentage(cell, name):
            return "If the column holds percentages, add % to its header"
        if labels.is_missing(cell):
            return (
                "If a blank stands for a value, such as a probability of 1 for a known parent or 0 "
                "mismatches, fill it in. " + drop_missing_advice("such assignments")
            )
        return ""

    def _could_be_percentage(self, cell: str, name: str) -> bool:
        """Whether a cell that is no probability would be one with a per cent sign."""
        try:
            self.body.parse(f"{cell}%", self.body.index[name], _kind(name))
        except BadValue:
            return False
        return True

    def lacks(self, name: str) -> Mask:
        """Mark the rows that have a missing value in that column."""
        return self.body.column(name).where(labels.is_missing)

    def column(self, name: str, argument: str) -> Column:
        """Return the column that the option ``argument`` names. `FILE` is the file's name."""
        if _means_file_name(self.body, name):
            return Column.filled(self.body.name, len(self.body))
        return self.body.columns[self.body.find(name, argument)]

    @property
    def year_in_name(self) -> str | None:
        """The year in the file's name, if it has just one."""
        numbers = re.findall(r"\d+", os.path.basename(self.body.name))
        years = {number for number in numbers if labels.is_calendar_year(number)}
        return years.pop() if len(years) == 1 else None


def _means_file_name(body: Body, name: str) -> bool:
    """Whether a name that the user gives is `FILE`, and no column is called that."""
    return name == FILE and not named(body.header.cells, name)


def _without_parent(measure: str) -> str:
    """Return the last word of a measure's name, such as "LOD" for "mother LOD"."""
    return measure.split()[-1]


def _kind(measure: str) -> str:
    """Return the kind of number that a measure is, for `Body.parse`."""
    return "fraction" if _without_parent(measure) == "probability" else "number"


def drop_missing_advice(what: str) -> str:
    """Offer ``drop_missing`` as the way to leave out ``what``, a phrase such as "such rows"."""
    return f"To leave out {what}, use " + option("drop_missing", True)


def ignoring(title: str, settings: TallySettings) -> str:
    """Word the option that ignores this column, as well as those already ignored."""
    return listing_option("pedigree_ignore", [*settings.pedigree_ignore, title])


def roles_named(title: str) -> list[str]:
    """List the parents of which a header speaks, such as the mother in "Female (DNA)"."""
    words = {word.casefold() for word in re.findall("[A-Z]?[a-z]+|[A-Z]+", title)}  # DamLOD is two
    return [role for role in ROLES if words.intersection(names.PARENT_WORDS[role])]


def _known_measures(keys: list[str], chosen: Collection[str]) -> dict[str, int]:
    """Map each of `_MEASURES` that the table has to its column. ``keys`` are the table's headers.

    ``chosen`` are the roles whose columns the user has named, and those measures are left out.
    """
    found = {}
    for measure, headers in _MEASURES.items():
        present = [header for header in headers if header in keys]
        if present and _without_parent(measure) not in chosen:
            found[measure] = keys.index(present[0])
    return found


def _add_cervus_measures(roles: dict[str, int], keys: list[str]) -> None:
    """Add to ``roles`` CERVUS's measures of a pair. Each is of the last parent on its left."""
    parent_at = {roles[parent]: parent for parent in ROLES if parent in roles}
    parent = None
    for index, key in enumerate(keys):
        unnumbered = key.rstrip("0123456789")
        if index in parent_at:
            parent = parent_at[index]
        elif key.endswith("id"):  # some other fish, whose measures follow
            parent = None
        elif parent and unnumbered in _PAIR:
            roles.setdefault(f"{parent} {_PAIR[unnumbered]}", index)


def _add_own_measures(roles: dict[str, int], keys: list[str], chosen: Collection[str]) -> None:
    """Add to ``roles`` each column whose header names a parent and a measure, in either order.

    ``keys`` are the table's headers. A measure is skipped if the user has ``chosen`` its column.
    """
    parents = [parent for parent in ROLES if parent in roles]
    for parent, measure in product(parents, _OF_A_PARENT):
        # A probability of the whole row picks among an offspring's rows. The filter must read
        # the same one, and would prefer a parent's own.
        if measure in chosen or (measure == "probability" and measure in roles):
            continue
        parent_words = (keys[roles[parent]], *names.PARENT_WORDS[parent])
        headers = set()
        for parent_word, measure_word in product(parent_words, _OF_A_PARENT[measure]):
            headers |= {parent_word + measure_word, measure_word + parent_word}
        indices = [index for index, key in enumerate(keys) if key in headers]
        if indices:
            roles.setdefault(f"{parent} {measure}", indices[0])


def _add_chosen_measures(body: Body, roles: dict[str, int], measures: Mapping[str, str]) -> None:
    """Add the columns that the user has named for measures.

    A column that is given to one parent does not also serve for the whole row.
    """
    for measure, header in measures.items():
        roles[measure] = body.with_roles(roles).find(header, "columns")
        of_row = _without_parent(measure)
        if of_row not in measures and roles.get(of_row) == roles[measure]:
            del roles[of_row]


def _program_of(keys: list[str]) -> str:
    """Name the program that alone writes one of these headers, or return ""."""
    for key, program in _PROGRAMS.items():
        if key in keys:
            return program
    return ""


def _settle_roles(
    body: Body,
    ignored: Collection[int],
    chosen: Collection[str],
    measures: Mapping[str, str],
    settings: TallySettings,
) -> Pedigree:
    """Recognise the program that wrote a table, and settle the role of each column.

    ``chosen`` are the roles whose columns the user has named, and ``measures`` has the headers of
    those that are measures.
    """
    cells = body.header.cells
    keys = ["" if index in ignored else names.key(cell) for index, cell in enumerate(cells)]
    # The column of offspring is required, and so cannot be ignored.
    roles = {
        role: index for role, index in body.index.items() if index not in ignored or role == "child"
    }
    parent_keys = [keys[roles[parent]] for parent in ROLES if parent in roles]
    has_row_per_parent = len(parent_keys) == 1 and parent_keys[0] in _ONE_A_ROW

    roles |= _known_measures(keys, chosen)
    program = _program_of(keys)
    is_of_clusters = False
    if program == "CERVUS":
        _add_cervus_measures(roles, keys)
    elif keys[:3] == ["offspringid", "candidateid", "confidence"]:  # .Maternity or .Paternity
        program = "COLONY"
        roles.setdefault("probability", keys.index("confidence"))
        # The two files have the same headers, so only the name tells the candidate's sex.
        is_of_fathers = "paternity" in os.path.basename(body.name).casefold()
        if is_of_fathers and "mother" in roles and "mother" not in chosen:
            candidate = roles.pop("mother")
            roles.setdefault("father", candidate)
    elif "clusterindex probability offspringid" in " ".join(keys) and "probability" not in chosen:
        is_of_clusters = True
        roles.pop("probability", None)  # it is the cluster's, and not the assignment's
    _add_own_measures(roles, keys, chosen)
    _add_chosen_measures(body, roles, measures)
    year_column = settings.brood_year_column
    if year_column is not None and year_column != FILE:
        roles["brood year"] = body.with_roles(roles).find(year_column, "brood_year_column")
    return Pedigree(
        body.with_roles(roles),
        program,
        has_sexes=set(parent_keys).isdisjoint(_OF_EITHER_SEX),
        rows_each=2 if has_row_per_parent else 1,
        is_of_clusters=is_of_clusters,
    )


def _find_ignored(body: Body, settings: TallySettings) -> set[int]:
    """Find the columns that the user has said to ignore, and record that use."""
    ignored: set[int] = set()
    for name in settings.pedigree_ignore:
        ignored.update(named(body.header.cells, name))
    for index in sorted(ignored):
        body.other_uses[Use(Purpose.IGNORED, body.title(index))] = index
    return ignored


def _require_offspring(body: Body, settings: TallySettings) -> None:
    """Stop on the rows that do not say which offspring they are of, or drop them if asked."""
    identifying = [body.index["child"]]
    for name in settings.offspring_key:
        if not _means_file_name(body, name):
            index = body.find(name, "offspring_key")
            body.other_uses[Use(Purpose.OFFSPRING_KEY, name)] = index
            identifying.append(index)
    if settings.drop_missing:
        selection.drop_missing(body, identifying)
        if not len(body):
            raise TableError(f"no rows are left. {body.account()}")
    remedy = "If a blank means the same as the row above, fill it in. "
    remedy += drop_missing_advice("the rows that name no offspring")
    refuse(body.label_faults(identifying, remedy))


def read(source: Source, options: Options, settings: TallySettings) -> Pedigree:
    """Read one file of assignments. ``options.columns`` has the user's headers, by role."""
    # A pedigree's shape does not have these measures, so its header is found without them.
    measures, others = {}, {}
    for role, header in options.columns.items():
        if role in _MEASURES or role in _OWN_MEASURES:
            measures[role] = header
        else:
            others[role] = header
    header_options = replace(options, columns=others)
    body = Body(find_header(source, [PEDIGREE], header_options), header_options, ragged=True)
    body.notation.decimal_marks.add("," if body.header.sheet.delimiter == ";" else ".")
    ignored = _find_ignored(body, settings)
    pedigree = _settle_roles(body, ignored, options.columns.keys(), measures, settings)
    body = pedigree.body
    _require_offspring(body, settings)
    if not body.header.sheet.delimiter:  # a workbook may show an ID otherwise than it stores it
        body.columns[body.index["child"]] = body.column("child").map(ids.as_shown)
    return pedigree
