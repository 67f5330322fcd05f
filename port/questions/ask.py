"""Ask a question. The command line, batches, `port.tables` and the web page all come here."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any, NamedTuple

from port import study
from port.errors import InputError, PortError, RError, UnestimableError, UnreachableError
from port.files import cautions, doubts
from port.files.account import Account
from port.files.doubts import Doubt
from port.files.formats.sources import Source
from port.files.header import TAG_ADVICE
from port.files.options import Options
from port.files.reader import Reading
from port.files.records import Records
from port.files.shapes import UNTAGGED
from port.questions import file_options, typed_text
from port.questions.declaration import DATA, Question
from port.questions.typed_text import Typed
from port.rlang.random import as_seed, new_seed
from port.study import other_answers
from port.support.messages import joined, option
from port.support.names import WHOLE_SURVEY
from port.support.notes import collecting, warning
from port.support.text import percent, show

_SURVEY_COUNTS = ("x1", "x2", "Eu")  # which no two surveys share


class Answer(NamedTuple):
    """A result, and the values of the ``by`` columns that it is for."""

    group: dict[str, str]
    result: Any
    arguments: Mapping[str, Any] = MappingProxyType({})  # of the call that gave it
    scope: str = ""  # which parents, if they were chosen by their offspring
    is_out_of_reach: bool = False  # the result shows why no design meets the target

    @property
    def heading(self) -> str:
        """The group and the scope in words, such as "sex = F". It is empty if there is neither."""
        words = [f"{name} = {show(value)}" for name, value in self.group.items()]
        if self.scope:
            words.append(self.scope)
        return ", ".join(words)


@dataclass
class Reply:
    """The answers, the notes that are not part of a result, and the seed if one was used."""

    answers: list[Answer]
    notes: list[str] = field(default_factory=list)
    seed: int | None = None
    accounts: list[Account] = field(default_factory=list)  # of the files that were read
    # The answers, and in its place each unestimable group, whose result is its `UnestimableError`.
    every_group: list[Answer] = field(default_factory=list)

    def __post_init__(self) -> None:
        if not self.every_group:
            self.every_group = self.answers


def ask(
    question: Question,
    typed: Typed | None = None,
    files: Sequence[Source] = (),
    *,
    values: Mapping[str, Any] | None = None,
    options: Options | None = None,
    answer_out_of_reach: bool = False,
) -> Reply:
    """Answer ``question`` from typed text and files.

    A caller in Python gives the function's own ``values``, and ``options`` for the files, instead
    of text. A `PortError` carries the ``notes`` that were made before it.

    A target that cannot be reached is an error too. With ``answer_out_of_reach``, it is instead an
    answer like any other, which shows why.
    """
    given = dict(values or {})
    if options is None:
        options = Options()
    seed, typed_doubts = None, []
    with collecting() as notes:
        try:
            if typed is not None:
                given = typed_text.values(question, typed) | given
                typed_doubts = typed_text.doubts(question, typed)
                seed = _take_seed(question, given)
                options = file_options.file_options(question, typed)
                if typed.get("example"):
                    given = _with_sample(question, given, files)
            if question.own_file_parameter:
                answer = _answer_from_own_files(question, given, files, options)
                answers, accounts = [answer], answer.result.accounts
            else:
                request = _Request(
                    question,
                    given,
                    reading=_open_files(question, given, files, options),
                    was_typed=typed is not None,
                    answer_out_of_reach=answer_out_of_reach,
                )
                answers, accounts = request.answer(typed_doubts)
        except PortError as error:
            if seed is not None and isinstance(error, RError):  # another seed may not stop
                error.add_context(after=f" (seed {seed})")
            error.notes = tuple(notes)
            raise
    return Reply(_estimable(answers), notes, seed, accounts, every_group=answers)


def out_of_reach(error: PortError) -> Answer | None:
    """Turn the error of a target that cannot be reached into the answer that shows why.

    Any other error, and one with nothing to show, gives None.
    """
    if isinstance(error, UnreachableError) and error.result is not None:
        return Answer({}, error.result, is_out_of_reach=True)
    return None


def lacks_seed(question: Question, typed: Typed) -> bool:
    """Whether asking this would pick a seed."""
    given = typed_text.values(question, typed)
    return question.simulates(given) and "seed" not in given


def _estimable(answers: list[Answer]) -> list[Answer]:
    """Leave out the groups that have no estimate."""
    return [answer for answer in answers if not isinstance(answer.result, UnestimableError)]


def _take_seed(question: Question, given: dict[str, Any]) -> int | None:
    """Replace ``seed`` by ``rng`` in ``given``, picking one if need be, and return that seed.

    If nothing is simulated, drop the seed, warn of the options that have no effect, and give None.
    """
    if not question.simulates(given):
        for name, argument in question.options.items():
            if argument.needs_simulation and name in given:
                warning(option(name) + " has no effect, because nothing is simulated.")
        given.pop("seed", None)
        return None
    given["rng"] = as_seed(given.pop("seed")) if "seed" in given else new_seed()
    return given["rng"]


def _with_sample(
    question: Question, given: dict[str, Any], files: Sequence[Source]
) -> dict[str, Any]:
    """Add the question's built-in data to the arguments, as ``--example`` asks."""
    if files:
        raise InputError("give " + option(DATA) + " or " + option("example") + ", not both")
    warning(question.sample_credit)
    return _with_table(question, given, question.sample)


def _with_table(
    question: Question, given: dict[str, Any], table: Mapping[str, Any]
) -> dict[str, Any]:
    """Add a table's columns to the arguments. Where both have a value, the one given is used.

    The column of a rate that the question solves for is left out.
    """
    supplied = {name: value for name, value in table.items() if question.takes(name)}
    for name in sorted(supplied.keys() & given.keys()):
        warning(option(name) + " is used instead of the value in the data.")
    if question.solved_for:
        unknown = question.solved_for(given).rstrip("_")
        supplied = {name: value for name, value in supplied.items() if name.rstrip("_") != unknown}
    arguments = supplied | given
    for name in question.lists:
        # Beside a file, R's default vectors would describe some other years or hatcheries.
        if name not in arguments and isinstance(question.defaults.get(name), tuple):
            lack = f"the table has no {name.rstrip('_')} column: add one, or give "
            raise InputError(lack + option(name))
    return arguments


def _refuse_missing(question: Question, given: dict[str, Any], has_file: bool) -> None:
    """Raise an error if a required argument is missing, and say where it could come from."""
    missing = question.missing(given)
    if not missing:
        return
    message = f"{question.name} needs " + joined(", ", map(option, missing))
    if not has_file and set(missing) <= set(question.lists):
        message += " or " + option(DATA)
    elif has_file and not question.own_file_parameter:
        message += (
            ", typed or as columns of the table. If one is there under another header, give "
            + option("columns", ..., key=missing[0].rstrip("_"))
        )
    raise InputError(message)


def _one_call_per_value(question: Question, given: dict[str, Any]) -> list[dict[str, Any]]:
    """Split the arguments into a call for each value of the one that repeats, if it has several."""
    for name, argument in question.options.items():
        if argument.repeats and isinstance(given.get(name), tuple):
            return [given | {name: value} for value in given[name]]
    return [given]


def _answer_from_own_files(
    question: Question, given: dict[str, Any], files: Sequence[Source], options: Options
) -> Answer:
    """Answer a question whose function reads the files itself, as a tally does."""
    if not files:
        raise InputError(
            f"{question.name} needs the {question.own_file_parameter} as " + option(DATA)
        )
    sources = list(files) if len(files) > 1 else files[0]
    arguments = given | {question.own_file_parameter: sources, "options": options}
    _refuse_missing(question, arguments, has_file=True)
    return Answer({}, question.function(**arguments), arguments)


def _open_files(
    question: Question, given: dict[str, Any], files: Sequence[Source], options: Options
) -> Reading | None:
    """Start to read the files, if there are any. Refuse the options that then make no sense."""
    if not files:
        for name in ("by", "where", "hatchery", "wild"):
            if getattr(options, name):
                raise InputError(option(name) + " needs " + option(DATA))
        return None
    if question.from_parents:  # an estimate of RRS, which takes all its counts from the files
        for name in question.lists:
            if name in given:
                raise InputError("give " + option(DATA) + " or " + option(name) + ", not both")
    return Reading(files, question.shapes, options, can_split=question.grouped)


def _require_one_marking_rate(records: Records, given: dict[str, Any]) -> None:
    """Refuse carcass records that come with no marking rate, with several, or with tags."""
    of_tags = [option(name) for name in (*_SURVEY_COUNTS, "pcwt") if name in given]
    if of_tags:
        problem = "carcass records are read without tags, so leave out " + joined(" and ", of_tags)
        raise InputError(problem + ". " + TAG_ADVICE)
    if isinstance(given.get("lambda_"), tuple):
        raise InputError("carcass records take one " + option("lambda_") + ". " + TAG_ADVICE)
    if "lambda_" not in given and "lambda_" not in records.values:
        raise InputError(
            "carcass records need " + option("lambda_") + ", the fraction of hatchery fish that "
            "are marked. It is 1 if every hatchery fish can be told from a natural one"
        )


@dataclass(frozen=True)
class _Request:
    """A question with its inputs, which can be answered again under another reading."""

    question: Question
    given: dict[str, Any]
    reading: Reading | None
    was_typed: bool
    answer_out_of_reach: bool

    def answer(self, typed_doubts: list[Doubt]) -> tuple[list[Answer], list[Account]]:
        """Return the answers and the accounts of the files, and note each doubt that matters."""
        if self.reading is None:
            answers = self._answer_without_files()
            self._note_doubts(typed_doubts, answers, records=None)
            return answers, []
        records = self.reading.records(self.reading.options)
        if records.shape in UNTAGGED:
            _require_one_marking_rate(records, self.given)
        answers = self._answer_each_group(records, self.reading.options.by)
        file_doubts = doubts.find(self.reading, records)
        for caution in cautions.find(records):
            warning(caution)
        self._note_doubts([*typed_doubts, *file_doubts], answers, records)
        return answers, records.accounts

    def _note_doubts(
        self, found: list[Doubt], answers: list[Answer], records: Records | None
    ) -> None:
        """Make a note of each doubt whose other reading moves the answers."""
        if not found:
            return
        readings = other_answers.OtherReadings(
            self.reading, records, self._answer_again, arguments=self.question.options
        )
        for note in readings.notes(found, self._gists(answers)):
            warning(note)

    def _answer_again(
        self, records: Records | None, by: Sequence[str], changed: Mapping[str, Any]
    ) -> other_answers.Gists:
        """Answer in brief from other records, or with some arguments changed.

        Nothing is simulated, so that the random stream is left alone.
        """
        given = dict(self.given)
        given.pop("rng", None)
        for argument in self.question.arguments:
            if argument.simulates:
                given.pop(argument.name, None)
        other = replace(self, given={**given, **changed})
        if records is None:
            return self._gists(other._answer_without_files())
        return self._gists(other._answer_each_group(records, by))

    def _gists(self, answers: list[Answer]) -> other_answers.Gists:
        """Put each answer in a few words, under the name by which a note calls it."""
        gists = {}
        for number, answer in enumerate(_estimable(answers), 1):
            if answer.group:
                name = answer._replace(scope="").heading
            elif len(answers) > 1:
                name = f"result {number}"
            else:
                name = ""
            if self.question.sentence:
                gists[name] = other_answers.quoted(self.question.sentence(answer.result))
            else:
                gists[name] = other_answers.gist(answer.result)
        return gists

    def _answer_without_files(self) -> list[Answer]:
        """Answer from the arguments alone. Only typed text can ask several questions at once."""
        _refuse_missing(self.question, self.given, has_file=False)
        if not self.was_typed:
            return [self._call(self.given)]
        return [self._call(call) for call in _one_call_per_value(self.question, self.given)]

    def _answer_each_group(self, records: Records, by: Sequence[str]) -> list[Answer]:
        """Answer for each group of rows.

        A group with no estimate has its error as its result, and gets a note. If no group has an
        estimate, that is an error.
        """
        groups = records.split()
        if len(groups) > 1:
            self._note_shared_counts()
        answers = []
        failures: dict[str, UnestimableError] = {}
        for group, group_records in groups.items():
            try:
                group_answers = self._answer_one_group(group_records)
            except UnestimableError as error:
                failures[_name_of_group(group, records)] = error
                group_answers = [Answer({}, error)]
            except PortError as error:
                if group:
                    error.add_context(f"{show(group)}: ")
                raise
            labels = dict(zip(by, group, strict=True))
            for answer in group_answers:
                answers.append(answer._replace(group=labels, scope=records.scope))
        if not _estimable(answers):
            name, first = next(iter(failures.items()))
            raise UnestimableError(f"{name}: " + first.text)
        _note_failures(failures)
        return answers

    def _note_shared_counts(self) -> None:
        """Warn if a count that belongs to one survey was typed, and so serves every group."""
        shared = [name for name in _SURVEY_COUNTS if name in self.given]
        if shared:
            warning(
                "The same " + joined(" and ", map(option, shared)) + " was used for every group. "
                "Each survey has its own counts, so give them as columns of the table."
            )

    def _answer_one_group(self, records: Records) -> list[Answer]:
        """Answer the question from the rows of one group, which are parents or else totals."""
        question = self.question
        assert self.reading
        origins = study.origin_names(self.reading.options.wild, self.reading.options.hatchery)
        if records.are_parents and question.from_parents:
            return [Answer({}, question.from_parents(records, origins=origins, **self.given))]
        table = {}
        for name, values in records.one_per_year().one_per_survey().lists().items():
            table[name] = self._survey_value(name, values) if name in WHOLE_SURVEY else values
        arguments = _with_table(question, self.given, table)
        _refuse_missing(question, arguments, has_file=True)
        if question.from_parents:  # an estimate of RRS from totals
            fit = study.with_origins(question.function(**arguments), origins)
            return [Answer({}, fit, arguments)]
        return [self._call(call) for call in _one_call_per_value(question, arguments)]

    def _survey_value(self, name: str, values: list[Any]) -> Any:
        """Return a value that belongs to the whole survey, such as theta, from its first row.

        Rows from several files may differ. That is an error, unless a given value replaces them.
        """
        if len(set(values)) > 1 and name not in self.given:
            advice = "Give one at a time"
            if self.question.grouped:
                advice = "For a result for each, give " + option("by", "file")
            raise InputError(
                f"{name} differs between the files or worksheets, so they are not one survey. "
                + advice
            )
        return values[0]

    def _call(self, arguments: dict[str, Any]) -> Answer:
        """Call the question's function once."""
        try:
            return Answer({}, self.question.function(**arguments), arguments)
        except PortError as error:
            answer = out_of_reach(error)
            if answer is None or not self.answer_out_of_reach:
                raise
            return answer._replace(arguments=arguments)


def _note_failures(failures: Mapping[str, UnestimableError]) -> None:
    """Say why these groups have no estimate, with one note for all that have the same reason.

    A survey with no tags has an interval all the same. Its ``reason`` leads up to that interval
    without giving it, so that one note can end with the interval of each group.
    """
    groups_of: dict[str, list[str]] = {}
    intervals_of: dict[str, list[str]] = {}
    for name, error in failures.items():
        reason = error.text
        if isinstance(error, study.UntaggedSurvey) and error.ci:
            reason = error.reason
            interval = " to ".join(map(percent, error.ci))
            intervals_of.setdefault(reason, []).append(f"{interval} for {name}")
        groups_of.setdefault(reason, []).append(name)
    for reason, groups in groups_of.items():
        note = f"No estimate for {'; '.join(groups)}: " + reason
        if reason in intervals_of:
            note += " " + "; ".join(intervals_of[reason])
        warning(note + ".")


def _name_of_group(group: tuple[str, ...], records: Records) -> str:
    """Name a group by its labels, or by its files if it has no labels."""
    labels = show(group)
    if labels:
        return labels
    return show(sorted(records.files.values))
