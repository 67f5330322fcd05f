"""Ask one question of many scenarios, and gather the answers in one table."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from port.errors import InputError, PortError
from port.questions.ask import ask
from port.questions.catalog import QUESTIONS
from port.questions.declaration import Question
from port.questions.scenarios import Scenarios
from port.rlang.random import LARGEST_SEED, as_seed, new_seed
from port.rlang.vectors import Floats
from port.study import in_order
from port.study.columnwise import ALONE
from port.support.messages import Wording, worded

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import pandas as pd

Progress: TypeAlias = Callable[[int, int], None]  # called with the rows done and the rows to do
Row: TypeAlias = dict[str, Any]  # of the table of answers, by column

_CHUNKS = 64  # at least, if there are as many rows, so that workers share them evenly
_LARGEST_CHUNK = 250  # rows


class _Task(NamedTuple):
    """All that a worker needs to answer one scenario."""

    question: str
    arguments: dict[str, Any]
    error: str  # why the scenario could not be read, if it could not
    wording: Wording  # how the front words messages


def _answer(task: _Task) -> Row:
    """Answer one scenario. If it fails, the row has its inputs and the error instead."""
    question, arguments = QUESTIONS[task.question], dict(task.arguments)
    seed = arguments.pop("seed", None)
    seed_column: Row = {}  # only a simulation has one
    try:
        if task.error:
            raise InputError(task.error)
        missing = question.missing(arguments)
        if missing:
            raise InputError(f"no value for {_names(missing)}")
        values = dict(arguments)
        if seed is not None and question.simulates(arguments):
            values["rng"] = as_seed(seed)
            seed_column["seed"] = values["rng"]
        reply = ask(question, values=values)
    except PortError as error:
        inputs = {_input_column(name): value for name, value in arguments.items()}
        return {**inputs, **seed_column, "notes": "", "error": worded(error.text, task.wording)}
    result = reply.answers[0].result
    columns = {name: value for name, value in result.to_dict().items() if name != "notes"}
    notes = [*getattr(result, "notes", ()), *reply.notes]
    notes_text = " ".join(worded(note, task.wording) for note in notes)
    return {**columns, **seed_column, "notes": notes_text, "error": ""}


def _names(arguments: list[str]) -> str:
    """List arguments as users spell them: ``lambda_`` is lambda."""
    return ", ".join(name.rstrip("_") for name in arguments)


def _input_column(argument: str) -> str:
    """Name the column in which results repeat an argument. In them, power is the power reached."""
    return "target_power" if argument == "power" else argument.rstrip("_")


def _answer_chunk(tasks: list[_Task]) -> list[Row]:
    return [_answer(task) for task in tasks]


def _answer_chunks(chunks: Iterator[list[_Task]], executor: Executor | None) -> Iterator[list[Row]]:
    """Yield the answers to each chunk in order, from the executor's workers if there is one.

    This uses ``submit``, because executors differ in what their ``map`` does.
    """
    if executor is None:
        yield from map(_answer_chunk, chunks)
        return
    futures = deque(executor.submit(_answer_chunk, chunk) for chunk in chunks)
    try:
        while futures:
            yield futures.popleft().result()
    finally:
        for future in futures:
            future.cancel()


def _typed_like(example: Any, values: Floats) -> Any:
    """Give a varied argument's values the type of ``example``, which is how a result repeats it."""
    if isinstance(example, tuple):  # one number stands for every year or hatchery
        numbers = (int(value) if value.is_integer() else value for value in values.tolist())
        return [(number,) * len(example) for number in numbers]
    if isinstance(example, int) and (values == values.round()).all():
        return values.astype(np.int64)
    return values


class _Run:
    """One batch in progress.

    A question's formula gives each row a kind. Rows of one kind have the same notes, and a row of
    the kind `ALONE` needs a call of its own.
    """

    def __init__(
        self,
        question: Question,
        scenarios: Scenarios,
        fixed: Mapping[str, Any],
        seed: int | None,
        wording: Wording,
    ) -> None:
        self.question, self.scenarios, self.wording = question, scenarios, wording
        self.fixed = {question.argument(name): value for name, value in fixed.items()}
        given_twice = self.fixed.keys() & scenarios.arguments.keys()
        if given_twice:
            name = min(given_twice).rstrip("_")  # lambda_ is lambda to users
            raise InputError(f"{name} is given both as a fixed value and by scenario")
        missing = question.missing(self.fixed | scenarios.arguments)
        if missing:
            raise InputError(f"{question.name} needs {_names(missing)}")
        # A row's seed depends on its position alone, not on which worker gets it.
        batch_seed = new_seed() if seed is None else as_seed(seed)
        seed_count = scenarios.count if "seed" in question.options else 0
        sequence = np.random.SeedSequence(batch_seed % 2**32)  # it takes no negative seed
        self.seeds = sequence.generate_state(seed_count) % LARGEST_SEED

    def task(self, row: int) -> _Task:
        """Gather the arguments of one scenario. A blank cell leaves its argument to the default."""
        arguments = dict(self.fixed)
        for name, column in self.scenarios.arguments.items():
            value = column.item(row)
            if value is not None:
                arguments[name] = value
        if self.seeds.size:
            arguments.setdefault("seed", self.seeds.item(row))
        error = ""
        if row in self.scenarios.errors:
            error = worded(self.scenarios.errors[row], self.wording)
        return _Task(self.question.name, arguments, error, self.wording)

    def columnwise(self) -> pd.DataFrame | None:
        """Answer at once all the rows that the question's formula can, or return None if none.

        The table has only those rows, and its index is their positions among the scenarios.
        """
        import pandas as pd

        formula, columns = self.question.formula, self.scenarios.arguments
        if not formula or not columns or not formula.applies(self.fixed):
            return None
        for name, column in columns.items():
            is_all_numbers = column.dtype != object
            if name not in formula.rules or not is_all_numbers:
                return None
        varying = {name: column.astype(np.float64) for name, column in columns.items()}
        rows = np.flatnonzero(formula.accepted(varying))
        if rows.size == 0:
            return None
        # One ordinary call checks the fixed arguments, and shows what a row looks like.
        first = _answer(self.task(rows[0]))
        if first["error"]:
            return None
        results = formula.answer(first, {name: values[rows] for name, values in varying.items()})
        is_answered = results["kind"] != ALONE
        if not is_answered.any():
            return None
        rows = rows[is_answered]
        results = {name: values[is_answered] for name, values in results.items()}
        table = self._columns_by_kind(list(first), rows, results.pop("kind"))
        for name, values in varying.items():
            header = name.rstrip("_")  # lambda_ is lambda to users
            table[header] = _typed_like(first[header], values[rows])
        return pd.DataFrame(table | results, index=rows, copy=False)

    def _columns_by_kind(self, names: list[str], rows: Any, kinds: Floats) -> dict[str, Any]:
        """Answer one row of each kind by an ordinary call, and copy it to the others of its kind.

        This gives the columns that the formula does not, such as the notes.
        """
        import pandas as pd

        _, first_of_kind, kind_of_row = np.unique(kinds, return_index=True, return_inverse=True)
        examples = [_answer(self.task(row)) for row in rows[first_of_kind]]
        columns = {}
        for name in names:
            by_kind = pd.Series([example[name] for example in examples])
            columns[name] = by_kind.array.take(kind_of_row)
        return columns

    def _chunks(self, rows: list[int]) -> Iterator[list[_Task]]:
        """Yield the tasks of these rows, in chunks of a size to hand to a worker."""
        size = max(1, min(_LARGEST_CHUNK, len(rows) // _CHUNKS))
        for start in range(0, len(rows), size):
            yield [self.task(row) for row in rows[start : start + size]]

    def rowwise(
        self, rows: list[int], executor: Executor | None, progress: Progress | None
    ) -> pd.DataFrame:
        """Answer these rows with one call each. Columns that only failed rows have come last."""
        import pandas as pd

        columns: dict[str, list[Any]] = {}
        of_answered_rows: dict[str, None] = {}  # the names of their columns, in order
        done = 0
        for answers in _answer_chunks(self._chunks(rows), executor):
            for answer in answers:
                for name, value in answer.items():
                    if name not in columns:
                        columns[name] = [None] * len(rows)
                    columns[name][done] = value
                if not answer["error"]:
                    of_answered_rows.update(dict.fromkeys(answer))
                done += 1
            if progress:
                progress(done, len(rows))
        names = dict.fromkeys([*of_answered_rows, *columns])
        return pd.DataFrame({name: _as_column(columns[name]) for name in names}, index=rows)


def _as_column(values: list[Any]) -> Any:
    """Prepare values for a DataFrame, so that whole numbers stay whole beside blanks."""
    import pandas as pd

    are_integers_and_blanks = set(map(type, values)) == {int, type(None)}
    if are_integers_and_blanks and all(value is None or abs(value) < 2**63 for value in values):
        return pd.array(values, dtype="Int64")
    return values


def _interleaved(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """Merge two tables in row order. A column of floats stays one if the other has it blank."""
    import pandas as pd

    for table, other in (first, second), (second, first):
        for name in table.columns.intersection(other.columns):
            if other[name].dtype == np.float64 and table[name].isna().all():
                table[name] = np.nan
    return pd.concat([first, second]).sort_index()


def run(
    question: Question,
    scenarios: Scenarios,
    fixed: Mapping[str, Any],
    seed: int | None,
    executor: Executor | None,
    progress: Progress | None,
    wording: Wording = str,
) -> pd.DataFrame:
    """Answer every scenario, and return a table with a row for each, after the user's own columns.

    A formula answers as many rows as it can at once, and the rest get a call each.
    """
    import pandas as pd

    job = _Run(question, scenarios, fixed, seed, wording)
    frame = job.columnwise()
    if frame is None:
        frame = job.rowwise(list(range(scenarios.count)), executor, progress)
    elif len(frame) < scenarios.count:
        rest = np.delete(np.arange(scenarios.count), frame.index.to_numpy()).tolist()
        frame = _interleaved(frame, job.rowwise(rest, executor, progress))
    frame = frame.reindex(columns=in_order(frame.columns))
    frame.index = pd.RangeIndex(scenarios.count)
    frame.attrs["meanings"] = question.column_meanings
    for position, (name, values) in enumerate(scenarios.labels.items()):
        while name in frame:  # the user's column gives way to a result of the same name
            name = f"input_{name}"
        frame.insert(position, name, values)
    return frame
