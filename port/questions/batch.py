"""Ask one question of many scenarios, and gather the answers in one table."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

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

Progress: TypeAlias = Callable[[int, int], None]
# The question, its arguments, any error in reading them, and the front's wording of messages.
Task: TypeAlias = tuple[str, dict[str, Any], str | None, Wording]


def _answer(task: Task) -> dict[str, Any]:
    """One row of results, or of inputs and the reason why there are no results."""
    name, given, error, wording = task
    question, arguments = QUESTIONS[name], dict(given)
    seed = arguments.pop("seed", None)
    recorded: dict[str, int] = {}
    try:
        if error:
            raise InputError(error)
        if missing := question.missing(arguments):
            raise InputError(f"no value for {', '.join(each.rstrip('_') for each in missing)}")
        if seed is not None and question.simulates(arguments):
            recorded["seed"] = as_seed(seed)
        rng = {"rng": recorded["seed"]} if recorded else {}
        reply = ask(question, values=arguments | rng)
    except PortError as fault:
        echoed = {
            "target_power" if k == "power" else k.rstrip("_"): x for k, x in arguments.items()
        }
        return {**echoed, **recorded, "notes": "", "error": worded(fault.text, wording)}
    result = reply.answers[0].result
    row = {name: value for name, value in result.to_dict().items() if name != "notes"}
    notes = " ".join(worded(x, wording) for x in (*getattr(result, "notes", ()), *reply.notes))
    return {**row, **recorded, "notes": notes, "error": ""}


def _answer_all(tasks: list[Task]) -> list[dict[str, Any]]:
    return list(map(_answer, tasks))


def _spread(
    chunks: Iterator[list[Task]], executor: Executor | None
) -> Iterator[list[dict[str, Any]]]:
    """The answers to each chunk, in order. Executors differ in their ``map``, but not in this."""
    if executor is None:
        yield from map(_answer_all, chunks)
        return
    futures = deque(executor.submit(_answer_all, chunk) for chunk in chunks)
    try:
        while futures:
            yield futures.popleft().result()
    finally:
        for future in futures:
            future.cancel()


def _echoed(values: Floats, first: Any) -> Any:
    """A varied argument as results repeat it, going by how the ``first`` result does."""
    if isinstance(first, tuple):  # one number stands for every year or hatchery
        return [(int(x) if x.is_integer() else x,) * len(first) for x in values.tolist()]
    if isinstance(first, int) and (values == values.round()).all():
        return values.astype(np.int64)
    return values


class _Run:
    """One batch in progress."""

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
        if both := sorted(self.fixed.keys() & scenarios.arguments.keys()):
            raise InputError(
                f"{both[0].rstrip('_')} is given both as a fixed value and by scenario"
            )
        if missing := question.missing(self.fixed | scenarios.arguments):
            raise InputError(f"{question.name} needs {', '.join(n.rstrip('_') for n in missing)}")
        # A row's seed depends on its position alone, not on which worker gets it.
        entropy = (new_seed() if seed is None else as_seed(seed)) % 2**32
        rows = scenarios.count if "seed" in question.options else 0
        self.seeds = np.random.SeedSequence(entropy).generate_state(rows) % LARGEST_SEED

    def task(self, row: int) -> Task:
        cells = {name: values.item(row) for name, values in self.scenarios.arguments.items()}
        arguments = self.fixed | {name: x for name, x in cells.items() if x is not None}
        if self.seeds.size:
            arguments.setdefault("seed", self.seeds.item(row))
        error = self.scenarios.errors.get(row)
        return self.question.name, arguments, error and worded(error, self.wording), self.wording

    def columnwise(self) -> pd.DataFrame | None:
        """The rows that a formula can answer together, if there is one."""
        import pandas as pd

        formula, columns = self.question.formula, self.scenarios.arguments
        if not formula or not columns or not formula.applies(self.fixed):
            return None
        if any(name not in formula.rules or x.dtype == object for name, x in columns.items()):
            return None
        varying = {name: values.astype(np.float64) for name, values in columns.items()}
        rows = np.flatnonzero(formula.accepted(varying))
        first = _answer(self.task(rows[0])) if rows.size else None
        if not first or first["error"]:
            return None
        results = formula.answer(first, {name: values[rows] for name, values in varying.items()})
        kinds = results.pop("kind")
        rows, kinds, results = (
            rows[kinds != ALONE],
            kinds[kinds != ALONE],
            {name: x[kinds != ALONE] for name, x in results.items()},
        )
        if not rows.size:
            return None
        _, examples, kind = np.unique(kinds, return_index=True, return_inverse=True)
        answers = [_answer(self.task(row)) for row in rows[examples]]
        inputs = {name.rstrip("_"): values[rows] for name, values in varying.items()}
        inputs = {name: _echoed(values, first[name]) for name, values in inputs.items()}
        constants = {name: pd.Series([x[name] for x in answers]).array.take(kind) for name in first}
        return pd.DataFrame(constants | inputs | results, index=rows, copy=False)

    def rowwise(self, rows: list[int], executor: Executor | None, progress: Progress | None) -> Any:
        """The other rows, one call each."""
        import pandas as pd

        size = max(1, min(250, len(rows) // 64))
        chunks = (
            list(map(self.task, rows[start : start + size])) for start in range(0, len(rows), size)
        )
        columns: dict[str, list[Any]] = {}
        order: dict[str, None] = {}
        done = 0
        for answers in _spread(chunks, executor):
            for answer in answers:
                for name, value in answer.items():
                    if name not in columns:
                        columns[name] = [None] * len(rows)
                    columns[name][done] = value
                if not answer["error"]:
                    order.update(dict.fromkeys(answer))
                done += 1
            if progress:
                progress(done, len(rows))
        names = order | dict.fromkeys(columns)
        return pd.DataFrame({name: _series(columns[name]) for name in names}, index=rows)


def _series(values: list[Any]) -> Any:
    """Whole numbers stay whole beside the blanks of failed rows."""
    import pandas as pd

    gappy_integers = set(map(type, values)) == {int, type(None)}
    if gappy_integers and all(abs(value or 0) < 2**63 for value in values):
        return pd.array(values, dtype="Int64")
    return values


def _joined(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """Both tables in row order. Decimals stay decimals beside the other table's blanks."""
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
    """The table of answers, in the order of the scenarios."""
    import pandas as pd

    job = _Run(question, scenarios, fixed, seed, wording)
    frame = job.columnwise()
    if frame is None:
        frame = job.rowwise(list(range(scenarios.count)), executor, progress)
    elif len(frame) < scenarios.count:
        rest = np.delete(np.arange(scenarios.count), frame.index.to_numpy()).tolist()
        frame = _joined(frame, job.rowwise(rest, executor, progress))
    frame = frame.reindex(columns=in_order(frame.columns))
    frame.index = pd.RangeIndex(scenarios.count)
    frame.attrs["meanings"] = question.column_meanings
    for position, (name, values) in enumerate(scenarios.labels.items()):
        while name in frame:
            name = f"input_{name}"
        frame.insert(position, name, values)
    return frame
