"""Read tables of field data, in stages that each cell passes once.

1. Cells: `formats` turns a file or a DataFrame into text.
2. Columns: `header` finds the table, and `roles` settles the role of each column.
3. Rows: `body` leaves out remarks, `summaries` totals, and `selection` what options exclude.
4. Values: `values` reads numbers and labels, and stops on bad or contradictory ones. Where an
   option asks for it, `gaps` supplies zeros and `repeated_fish` leaves out copies.
5. Doubts: `doubts` lists the other readings that the values allow, and `cautions` what else looks
   wrong. Neither changes anything.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from port.errors import TableError
from port.files import carcasses, gaps, repeated_fish, roles, selection, survey_years, values
from port.files.account import Account, Purpose, Use
from port.files.ambiguous_headers import COUNTING_ROLES
from port.files.body import Body
from port.files.column import Column, combinations, stacked, zipped
from port.files.faults import Fault, Refusal, refuse
from port.files.formats.frames import Frame
from port.files.formats.sources import Source, name_of
from port.files.header import Header, find_headers, named
from port.files.options import Options
from port.files.records import Group, Records
from port.files.shapes import CARCASSES, PARENTS, Shape
from port.files.summaries import leave_out_summaries
from port.support import labels, names
from port.support.notes import warning

_MOST_NAMED = 10  # groups in a note


class Reading:
    """Tables that have been parsed once, and can give their records under any options.

    Attributes
    ----------
    can_split : whether a remedy may be to split the rows with ``by``
    files : a short label for each table
    thousands : by source, a number that was read as thousands though its mark could be decimal
    without_zeros : by source, the header of a column whose missing values could have been zeros
    """

    def __init__(
        self,
        sources: Sequence[Source],
        shapes: Sequence[Shape],
        options: Options,
        can_split: bool = True,
    ) -> None:
        self.options = options
        self.can_split = can_split
        self.bodies: list[Body] = []
        self.files: list[str] = []
        for source, file in zip(sources, _file_labels(sources), strict=True):
            headers = find_headers(source, shapes, options)
            self.bodies += [Body(header, options) for header in headers]
            self.files += _sheet_labels(headers, file, is_only_file=len(sources) == 1)
        self.thousands: dict[str, str] = {}
        self.without_zeros: dict[str, str] = {}
        self._chosen_groups: list[Group] = []  # those that have rows once `where` is applied
        _refuse_copies(self.bodies)

    def records(self, options: Options) -> Records:
        """Read the rows of all the tables, which must have the same quantities."""
        settled = [roles.settle(body, options, blank_is_absent=True) for body in self.bodies]
        settled = [survey_years.with_year_of_dates(body, options) for body in settled]
        selection.refuse_unmatched(settled, options)
        self._chosen_groups = []
        bodies, parts = self._read_each(settled, options)
        accounts = [_account(body) for body in bodies]
        parts = [part for part in parts if part.numbers.size]
        if not parts:
            raise TableError(f"no rows are left. {accounts[0]}")
        records = _stack_files(parts)
        _note_emptied_groups(self._chosen_groups, records.groups.values, options)
        scope = selection.scope(bodies[0], options)
        groups = _merge_spellings(records.groups, options)
        return replace(records, groups=groups, scope=scope, accounts=accounts)

    def _read_each(
        self, settled: Sequence[Body], options: Options
    ) -> tuple[list[Body], list[Records]]:
        """Return each table's body as it was read, and its records. One error names all faults."""
        bodies, parts = [], []
        faults: list[Fault] = []
        advice = ""
        for table, file in zip(settled, self.files, strict=True):
            try:
                body, part = self._read(table, options, file)
            except Refusal as error:
                faults += error.faults
                if not advice:
                    advice = error.advice
            else:
                bodies.append(body)
                parts.append(part)
        refuse(faults, advice)
        return bodies, parts

    def _read(self, body: Body, options: Options, file: str) -> tuple[Body, Records]:
        """Choose the rows of one table and read their values. Return its body as it was read."""
        by = _find_group_columns(body, options)
        file_index = _find_file_column(body)
        leave_out_summaries(body)
        gaps.settle(body, options)
        selection.keep_where(body, options)
        if by:
            self._chosen_groups += zipped(*_group_columns(body, by, file, options)).values
        selection.keep_origins(body, options)
        found = values.read_values(body, options, [index for index in by if index is not None])

        files = Column.filled(file, len(body)) if file_index is None else body.columns[file_index]
        groups = _group_columns(body, by, file, options)
        samples = combinations(files, *(column.map(options.spelling) for column in groups))
        if options.drop_repeats:
            kept = repeated_fish.leave_out_copies(body, options.drop_repeats, samples, found)
            found = {role: column.take(kept) for role, column in found.items()}
            groups = [column.take(kept) for column in groups]
            files, samples = files.take(kept), samples.take(kept)
        if body.header.shape is PARENTS and len(body):
            year_and_origin = [found[role] for role in ("year", "origin") if role in found]
            strata = combinations(samples, *year_and_origin)
            # A row may stand for many parents. Only the values can show which column counts them.
            body = roles.with_counts(body, options, strata, found["offspring"])
            _read_counts(body, found)
        values.fill_survey_values(body, found, samples, self.can_split)
        values.name_release_groups(body, found, samples)
        values.refuse_repeats(body, options, found, samples, self.can_split)
        if body.header.shape is CARCASSES:
            found = carcasses.as_counts(found)
        if body.notation.inferred:
            self.thousands[body.name] = body.notation.inferred
        if body.may_be_zeros:
            self.without_zeros[body.name] = body.title(body.may_be_zeros[0])
        return body, Records(
            shape=body.header.shape,
            values=found,
            others=_columns_open_to_doubt(body, options),
            groups=zipped(*groups) if groups else Column.filled((), len(body)),
            files=files,
            sources=Column.filled(body.name, len(body)),
            numbers=body.numbers,
            headers={role: body.title(index) for role, index in body.index.items()},
        )


def _file_labels(sources: Sequence[Source]) -> list[str]:
    """Label each source by its bare file name, and number them all if two are alike."""
    file_names = [os.path.basename(name_of(source)) for source in sources]
    stems = [os.path.splitext(name)[0] for name in file_names]
    if len(set(stems)) == len(stems):
        return stems
    return [f"{stem} #{position}" for position, stem in enumerate(stems, 1)]


def _sheet_labels(headers: Sequence[Header], file: str, is_only_file: bool) -> list[str]:
    """Label the tables of one file: a lone table by the file, and several by worksheet."""
    if len(headers) == 1:
        return [file]
    titles = [str(header.sheet.title) for header in headers]
    return titles if is_only_file else [f"{file} {title}" for title in titles]


def _account(body: Body) -> Account:
    """Say what was read, and name the layout if a column counts parents."""
    for role, layout in COUNTING_ROLES.items():
        if role in body.index:
            return body.account(layout)
    return body.account()


def _columns_open_to_doubt(body: Body, options: Options) -> dict[str, Column]:
    """Return, by header, the columns that have no role and are not to be ignored."""
    closed = {*body.index.values(), *body.ignored(options)}
    indices = [index for index in range(body.width) if index not in closed]
    return {body.title(index): body.columns[index] for index in indices}


def _group_columns(
    body: Body, by: Sequence[int | None], file: str, options: Options
) -> list[Column]:
    """Return the labels of each ``by``. An index of None stands for the file's name."""
    columns = []
    for name, index in zip(options.by, by, strict=True):
        column = Column.filled(file, len(body)) if index is None else body.columns[index].map(str)
        is_parents_year = body.header.shape is PARENTS and index == body.index.get("year")
        if is_parents_year and names.is_year_header(name) and not options.keep_spellings:
            column = _one_label_per_year(column)  # so that a brood year is not split into groups
        columns.append(column)
    return columns


def _one_label_per_year(column: Column) -> Column:
    """Give all that is read as one year the first of its spellings, or the year of a date."""
    year_of, _ = labels.parents_years(column.values)
    first_of, _ = labels.merged(column.values, year_of.get)
    return column.map(lambda text: labels.year_if_date(first_of[text]))


def _note_emptied_groups(chosen: Sequence[Group], kept: Sequence[Group], options: Options) -> None:
    """Name the groups that get no result, because all their rows were left out.

    Rows with a missing label were never a group, so they are not named.
    """
    seen = {tuple(map(options.spelling, group)) for group in kept}
    emptied = []
    for group in chosen:
        spelled = tuple(map(options.spelling, group))
        if spelled not in seen and not any(map(labels.is_missing, group)):
            seen.add(spelled)
            pairs = zip(options.by, group, strict=True)
            emptied.append(", ".join(f"{name} = {label}" for name, label in pairs))
    if emptied:
        more = f"; and {len(emptied) - _MOST_NAMED} more" if len(emptied) > _MOST_NAMED else ""
        listed = "; ".join(emptied[:_MOST_NAMED]) + more
        warning(f"These have no result, because all their rows were left out: {listed}.")


def _find_group_columns(body: Body, options: Options) -> list[int | None]:
    """Find the column of each ``by``, and record its use. None stands for the file's name."""
    indices: list[int | None] = []
    for name in options.by:
        if names.key(name) == "file" and not named(body.header.cells, name):
            indices.append(None)
        else:
            index = body.find(name, "by")
            body.other_uses[Use(Purpose.BY, name)] = index
            indices.append(index)
    return indices


def _find_file_column(body: Body) -> int | None:
    """Find the column of file names that `tables.read` gives a DataFrame, and record its use."""
    if not isinstance(body.header.sheet, Frame) or "file" not in body.header.cells:
        return None
    index = body.header.cells.index("file")
    body.other_uses[Use(Purpose.FILE)] = index
    return index


def _read_counts(body: Body, found: values.Values) -> None:
    """Add to ``found`` the number of parents behind each row, in the layouts that have one."""
    faults: list[Fault] = []
    for role in COUNTING_ROLES:
        if role in body.index and role not in found:
            found[role] = values.read_numbers(body, role, faults)
    # Remedies are withheld: `drop_missing`, for one, acted before these columns had their roles.
    refuse([fault._replace(remedy="") for fault in faults])
    if "spawners" in found and "frequency" in found:
        raise TableError(body.header.place + ": give spawners or frequency, not both")


def _refuse_copies(bodies: Sequence[Body]) -> None:
    """Stop if two tables hold the same cells, since their fish would count twice."""
    if len(bodies) < 2:
        return
    seen: dict[object, str] = {}
    for body in bodies:
        # A hashable copy of the cells: each column's distinct values, and which of them is where.
        content = tuple((tuple(column.values), column.codes.tobytes()) for column in body.columns)
        if content in seen:
            raise TableError(f"{body.name} is a duplicate of {seen[content]}")
        seen[content] = body.name


def _stack_files(parts: Sequence[Records]) -> Records:
    """Put the rows of several files together, or stop if their quantities differ.

    Where layouts differ, family sizes first become a row per parent, and totals a row per year.
    """
    layouts = {frozenset(part.values) for part in parts}
    if len(layouts) > 1:
        parts = [
            part.one_per_parent() if part.are_parents else part.one_per_year() for part in parts
        ]
    first = parts[0]
    for part in parts:
        if part.values.keys() != first.values.keys():
            raise TableError(
                f"{part.sources[0]}: this file has {', '.join(part.values)}, but "
                f"{first.sources[0]} has {', '.join(first.values)}"
            )
    shared = [header for header in first.others if all(header in part.others for part in parts)]
    return replace(
        first,
        values={name: stacked([part.values[name] for part in parts]) for name in first.values},
        others={header: stacked([part.others[header] for part in parts]) for header in shared},
        groups=stacked([part.groups for part in parts]),
        files=stacked([part.files for part in parts]),
        sources=stacked([part.sources for part in parts]),
        numbers=np.concatenate([part.numbers for part in parts]),
    )


def _merge_spellings(groups: Column, options: Options) -> Column:
    """Put each group under the first of its spellings, and say which were merged."""
    first_spellings = []  # for each column of ``by``
    for position, name in enumerate(options.by):
        written = [group[position] for group in groups.values]
        first_of, _ = labels.merged(written, options.spelling)
        first_spellings.append(first_of)
        selection.note_spellings(name, written, options.spelling)

    def respelt(group: Group) -> Group:
        pairs = zip(first_spellings, group, strict=True)
        return tuple(first_of[label] for first_of, label in pairs)

    return groups.map(respelt)
