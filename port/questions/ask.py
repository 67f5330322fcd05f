"""Ask a question. The command line, batches, `port.tables` and the web page all come here."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, NamedTuple

from port import study
from port.errors import InputError, PortError, RError, TableError, UnestimableError
from port.files.account import Account
from port.files.header import Options
from port.files.records import Records, read_records
from port.files.shapes import PARENTS, YEARS, Shape
from port.files.sources import Source
from port.questions import reading
from port.questions import typed as typed_text
from port.questions.declaration import DATA, Question
from port.questions.typed import Typed
from port.rlang.conditions import collecting, warning
from port.rlang.random import as_seed, new_seed
from port.support.names import WHOLE_SURVEY
from port.support.text import show


class Answer(NamedTuple):
    """A result, and the values of the ``by`` columns that it is for."""

    group: dict[str, str]
    result: Any
    arguments: Mapping[str, Any] = MappingProxyType({})  # of the call that gave it

    @property
    def heading(self) -> str:
        return ", ".join(f"{name} = {show(value)}" for name, value in self.group.items())


@dataclass
class Reply:
    """The answers, the notes that are not part of a result, and the seed if one was used."""

    answers: list[Answer]
    notes: list[str] = field(default_factory=list)
    seed: int | None = None
    accounts: list[Account] = field(default_factory=list)  # of the files that were read


def ask(
    question: Question,
    typed: Typed | None = None,
    files: Sequence[Source] = (),
    *,
    values: Mapping[str, Any] | None = None,
    options: Options | None = None,
) -> Reply:
    """Answer ``question`` from typed text and files.

    A caller in Python gives the function's own ``values``, and ``options`` for the files, instead
    of text. A `PortError` carries the ``notes`` that were made before it.
    """
    seed, accounts = None, []
    with collecting() as notes:
        try:
            given = dict(values or {})
            if typed is not None:
                given = typed_text.values(question, typed) | given
                seed = _take_seed(question, given)
                options = reading.file_options(question, typed)
                if typed.get("example"):
                    given = _with_sample(question, given, files)
            options = options or Options()
            if question.takes_file:
                answers = _from_own_files(question, given, files, options)
                accounts = answers[0].result.accounts
            elif files:
                records = _read(question, given, files, options)
                answers, accounts = (
                    _from_records(question, given, records, options),
                    records.accounts,
                )
            elif chosen := [x for x in ("by", "where", "hatchery", "wild") if getattr(options, x)]:
                raise InputError(f"--{chosen[0]} needs a FILE")
            else:
                answers = _results(question, given, typed is not None)
        except PortError as error:
            if seed is not None and isinstance(error, RError):  # another seed may not stop
                error.add_context(after=f" (seed {seed})")
            error.notes = tuple(notes)
            raise
    return Reply(answers, notes, seed, accounts)


def lacks_seed(question: Question, typed: Typed) -> bool:
    """Whether asking this would pick a seed."""
    given = typed_text.values(question, typed)
    return question.simulates(given) and "seed" not in given


def fields_at_fault(question: Question, error: PortError) -> list[str]:
    """The arguments that an error is about. Messages name those first."""
    message = str(error)
    arguments = [*question.options.values(), *reading.file_arguments(question)]
    flags = re.findall(r"--[\w-]+", message)
    flagged = [x.name for flag in flags for x in arguments if x.flag == flag]
    if message.startswith(f"{question.name} needs"):
        wants_file = "one FILE" in message or (question.from_parents and "a FILE" in message)
        return [DATA] if wants_file else flagged
    if message.startswith("--") or "FILE or" in message:
        return flagged[:1]
    if isinstance(error, TableError):
        return [DATA]
    spellings = {x.name.rstrip("_"): x.name for x in arguments if x.name in question.options}
    return [spellings[word] for word in re.findall(r"\w+", message)[:8] if word in spellings][:1]


def _take_seed(question: Question, given: dict[str, Any]) -> int | None:
    """Replace ``seed`` by ``rng``, picking a seed if a simulation has none."""
    if not question.simulates(given):
        for name, argument in question.options.items():
            if argument.needs_simulation and name in given:
                warning(f"{argument.flag} has no effect, because nothing is simulated.")
        given.pop("seed", None)
        return None
    given["rng"] = as_seed(given.pop("seed"), "--seed") if "seed" in given else new_seed()
    return given["rng"]


def _with_sample(
    question: Question, given: dict[str, Any], files: Sequence[Source]
) -> dict[str, Any]:
    if files:
        raise InputError("give FILE or --example, not both")
    warning(question.sample_credit)
    return _merged(question, question.sample, given)


def _merged(question: Question, table: Mapping[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """The arguments that a table supplies, under those that were given."""
    found = {name: value for name, value in table.items() if question.takes(name)}
    for name in sorted(found.keys() & given.keys()):
        warning(f"{question.options[name].flag} is used instead of the value in the data.")
    if question.solved_for:
        solved = question.solved_for(given).rstrip("_")
        found = {name: value for name, value in found.items() if name.rstrip("_") != solved}
    for name in question.lists:
        # Beside a file, R's default vectors would describe some other years or hatcheries.
        if isinstance(question.defaults.get(name), tuple) and name not in found | given:
            raise InputError(
                f"the file has no {name.rstrip('_')} column: add one, or give "
                f"{question.options[name].flag}"
            )
    return found | given


def _results(
    question: Question, given: dict[str, Any], repeat: bool, has_file: bool = False
) -> list[Answer]:
    """One result, or with ``repeat`` one for each value of an argument that repeats."""
    if missing := question.missing(given):
        flags = ", ".join(question.options[name].flag for name in missing)
        instead = " or a FILE" if set(missing) <= set(question.lists) and not has_file else ""
        raise InputError(f"{question.name} needs {flags}{instead}")
    calls = [given]
    for name, argument in question.options.items():
        if repeat and argument.repeats and isinstance(given.get(name), tuple):
            calls = [given | {name: each} for each in given[name]]
    return [Answer({}, question.function(**call), call) for call in calls]


def _from_table(
    question: Question, given: dict[str, Any], shape: Shape, columns: dict[str, list[Any]]
) -> list[Answer]:
    if shape is PARENTS and question.from_parents:
        return [Answer({}, question.from_parents(columns, **given))]
    if shape is PARENTS:
        years = study.estimate_rrs_from_parents(columns).years
        columns = {name: [getattr(year, name) for year in years] for name in YEARS.required}
    table = {name: x[0] if name in WHOLE_SURVEY else x for name, x in columns.items()}
    return _results(question, _merged(question, table, given), repeat=True, has_file=True)


def _from_own_files(
    question: Question, given: dict[str, Any], files: Sequence[Source], options: Options
) -> list[Answer]:
    if len(files) != 1:
        raise InputError(f"{question.name} needs one FILE, the {question.takes_file}")
    given = {**given, question.takes_file: files[0], "options": options}
    return _results(question, given, repeat=False, has_file=True)


def _read(
    question: Question, given: dict[str, Any], files: Sequence[Source], options: Options
) -> Records:
    if question.from_parents and (both := [name for name in question.lists if name in given]):
        raise InputError(f"give FILE or {question.options[both[0]].flag}, not both")
    return read_records(files, question.shapes, options)


def _from_records(
    question: Question, given: dict[str, Any], records: Records, options: Options
) -> list[Answer]:
    """The answers for each group of rows. An unestimable group gets a note, unless all are."""
    answers, failures = [], []
    for group, columns in records.split().items():
        try:
            results = _from_table(question, given, records.shape, columns)
        except UnestimableError as error:
            failures.append(f"{show(group) or show(sorted(set(records.files)))}: {error}")
        except PortError as error:
            if group:
                error.add_context(f"{show(group)}: ")
            raise
        else:
            answers += [
                x._replace(group=dict(zip(options.by, group, strict=True))) for x in results
            ]
    if not answers:
        raise UnestimableError(failures[0])
    for failure in failures:
        warning(f"No estimate for {failure}.")
    return answers
