"""A reply as text, as a table and as JSON. docs/results.md gives the shapes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple, Protocol, runtime_checkable

from port import study
from port.files.account import Account
from port.files.output import write
from port.files.output.replace import PathLike, check_output, replacing
from port.questions.ask import Answer, Reply
from port.questions.declaration import Question
from port.questions.render.wording import command_line, for_commands
from port.rlang.named_list import NamedList, r_text
from port.support.messages import joined
from port.support.text import Table, captioned, cell, listing, paragraph, show, table


def _r_fields(reply: Reply) -> NamedList | None:
    """Return the fields of an R function's result and any seed, or None for other results."""
    result = reply.answers[0].result
    if not isinstance(result, NamedList):
        return None
    if reply.seed is None:
        return result
    return NamedList({**result, "seed": reply.seed})


@runtime_checkable
class Data(Protocol):
    """A result that is itself a table of data, which every format then holds as it is."""

    header: list[str]
    rows: list[list[Any]]
    report: dict[str, Any]  # what JSON says beside the rows

    def sentence(self) -> str: ...


def made_data(reply: Reply) -> Data | None:
    """Return the reply's result if it is a table of data, as a tally is."""
    result = reply.answers[0].result
    return result if isinstance(result, Data) else None


class AnswerLayout(NamedTuple):
    """One answer, for a page to lay out."""

    heading: str
    sentence: str
    tables: Sequence[Table]
    notes: Sequence[str] = ()


def parts(question: Question, reply: Reply) -> list[AnswerLayout]:
    """Lay out a reply for the page or for a report."""
    fields = _r_fields(reply)
    if question.sentence and fields is not None:
        sentence = question.sentence(reply.answers[0].result)
        return [AnswerLayout("", sentence, [_table_of_r_fields(question, fields)])]
    return study_parts(reply)


def _table_of_r_fields(question: Question, fields: NamedList) -> Table:
    """Make a table with a row for each field: its name, its value as R prints it, its meaning."""
    meanings = {argument.spelling: argument.label for argument in question.arguments}
    meanings.update(question.meanings)
    rows = []
    for name, value in fields.to_dict().items():
        values = value if isinstance(value, list) else [value]
        text = " ".join(map(r_text, values))
        rows.append((name, cell(text, *values), meanings.get(name, "")))
    return table(rows, ["Field", "Value", "Meaning"])


def study_parts(reply: Reply) -> list[AnswerLayout]:
    """Lay out results that bring their own tables.

    Several groups begin with a table that compares them, which has their key and their notes.
    """
    if _has_groups(reply):
        return [_across_groups(reply), *_each_group(reply)]
    layouts = []
    for answer in reply.answers:
        result = answer.result
        layouts.append(
            AnswerLayout(answer.heading, result.sentence(), result.tables(), result.notes)
        )
    return layouts


def _has_groups(reply: Reply) -> bool:
    """Whether the reply has several groups, with main figures by which to compare them."""
    first = reply.answers[0]
    return len(reply.every_group) > 1 and bool(first.group) and bool(first.result.headline())


def _each_group(reply: Reply) -> list[AnswerLayout]:
    """Lay out the sentence and the bare tables of each group that needs more than a row."""
    layouts = []
    for answer in reply.answers:
        result = answer.result
        if not result.fits_in_a_row:
            tables = [table(each.rows, each.header) for each in result.tables()]
            layouts.append(AnswerLayout(answer.heading, result.sentence(), tables))
    return layouts


def _headline(result: Any) -> dict[str, Any]:
    """Return a group's main figures, by column. An unestimable group has few, or none."""
    if isinstance(result, study.UntaggedSurvey):
        return result.headline
    if isinstance(result, study.UnestimableError):
        return {}
    return dict(result.headline())


def _is_rough(result: Any) -> bool:
    """Whether a result reports an estimate, and calls it rough."""
    return bool(getattr(result, "rough", False) and result.reported_ci)


def _across_groups(reply: Reply) -> AnswerLayout:
    """Lay out the table that compares the groups, with a row even for one that has no estimate."""
    first = reply.answers[0]
    results = [answer.result for answer in reply.answers]
    names = list(dict.fromkeys(name for result in results for name in result.headline()))
    header = [*first.group, *names]
    rows = []
    for answer in reply.every_group:
        headline = _headline(answer.result)
        rows.append([*answer.group.values(), *map(headline.get, names)])
    explanations = [result.headline_key() for result in results]
    if any(map(_is_rough, results)):
        header.append("Caution")
        for row, answer in zip(rows, reply.every_group, strict=True):
            row.append("rough" if _is_rough(answer.result) else None)
        explanations.append('A result marked "rough" rests on sparse data, as the notes explain.')
    explanations += [sentence for result in results for sentence in result.key()]
    caption = " ".join(sentence for sentence in dict.fromkeys(explanations) if sentence)
    heading = f"All groups, {first.scope}" if first.scope else "All groups"
    return AnswerLayout(heading, "", [table(rows, header, caption)], _notes_of_results(reply))


def _notes_of_results(reply: Reply) -> list[str]:
    """List each note of the results once, after the names of its groups unless it is about all."""
    groups_of: dict[str, list[dict[str, str]]] = {}
    for answer in reply.answers:
        for note in getattr(answer.result, "notes", ()):
            groups_of.setdefault(note, []).append(answer.group)
    notes = []
    for note, groups in groups_of.items():
        is_about_all = len(groups) == len(reply.answers)
        groups_have_names = bool(groups[0])
        if is_about_all or not groups_have_names:
            notes.append(note)
        else:
            notes.append(f"{_names_of(groups)}: " + note)
    return notes


def _names_of(groups: Sequence[dict[str, str]]) -> str:
    """Name every one of these groups, as in "stream and year = Bear 2019 and Elk 2021"."""
    columns = listing(list(groups[0]))
    labels = [" ".join(map(show, group.values())) for group in groups]
    return f"{columns} = {listing(labels, most=len(labels))}"


def as_text(question: Question, reply: Reply) -> str:
    """Write the reply for a terminal. Data comes as CSV, and an R function's result as in R."""
    if made_data(reply) is not None:
        header, rows = as_table(reply)
        return write.to_text(header, rows, "csv").removesuffix("\n")
    if question.sentence:  # it is about an R function, whose result has no sentence of its own
        sentence = for_commands(question.sentence(reply.answers[0].result))
        return f"{_r_fields(reply)}\n\n{paragraph(sentence)}".rstrip()
    if _has_groups(reply):  # the comparison comes last, so that it stays in view
        sections = [_layout_text(each) for each in [*_each_group(reply), _across_groups(reply)]]
    else:
        sections = [
            _under_heading(answer.heading, answer.result.summary(command_line))
            for answer in reply.answers
        ]
    return "\n\n".join(sections)


def _layout_text(layout: AnswerLayout) -> str:
    """Write a part for a terminal: its heading, any sentence, its tables and its notes."""
    blocks = [paragraph(for_commands(layout.sentence))] if layout.sentence else []
    blocks += map(captioned, layout.tables)
    blocks += [paragraph("Note: " + for_commands(note)) for note in layout.notes]
    return _under_heading(layout.heading, "\n\n".join(blocks))


def _under_heading(heading: str, text: str) -> str:
    return f"== {heading} ==\n\n{text}" if heading else text


def _answer_rows(answer: Answer, nested: bool) -> list[dict[str, Any]]:
    """Make the rows of one answer, each after the labels of its group. The last has the notes.

    With ``nested``, an estimate's years are a list within its one row. A label's column begins
    with "by_" if a result may have a column of that name.
    """
    rows = answer.result.to_rows(nested)
    last_row = rows[-1]
    last_row["notes"] = for_commands(joined(" ", answer.result.notes))
    labels = {}
    for name, label in answer.group.items():
        is_taken = name in last_row or name == "year"
        labels[f"by_{name}" if is_taken else name] = label
    return [labels | row for row in rows]


def _reply_rows(reply: Reply, nested: bool) -> list[dict[str, Any]]:
    return [row for answer in reply.answers for row in _answer_rows(answer, nested)]


def _r_rows(fields: NamedList) -> write.Rows:
    """Make a row for each element of R's vectors. A single value is repeated on every row."""
    values = fields.to_dict().values()
    count = max(len(value) if isinstance(value, list) else 1 for value in values)
    columns = [value if isinstance(value, list) else [value] * count for value in values]
    return zip(*columns, strict=True)


def as_table(reply: Reply) -> tuple[Sequence[str], write.Rows]:
    """Return the header and the rows of a table with every value of the reply."""
    data = made_data(reply)
    if data is not None:
        return data.header, data.rows
    fields = _r_fields(reply)
    if fields is not None:
        return list(fields), _r_rows(fields)
    rows = _reply_rows(reply, nested=False)
    header = study.in_order(dict.fromkeys(name for row in rows for name in row))
    return header, ([row.get(name) for name in header] for row in rows)


def about(notes: Sequence[str], accounts: Sequence[Account]) -> dict[str, Any]:
    """Gather what JSON says beside the results: every note, and what was read."""
    return {"notes": for_commands(joined(" ", notes)), "read": list(map(asdict, accounts))}


def all_notes(reply: Reply) -> list[str]:
    """List the notes of the results, and then the reply's own."""
    return _notes_of_results(reply) + reply.notes


def as_json(reply: Reply) -> str:
    """Write the reply as JSON. A single row with no group stands at the top level."""
    beside = about(all_notes(reply), reply.accounts)
    data = made_data(reply)
    if data is not None:
        return write.to_text(data.header, data.rows, "json", data.report | beside)
    fields = _r_fields(reply)
    if fields is not None:
        return write.to_json(fields.to_dict())
    rows = _reply_rows(reply, nested=True)
    is_single = len(rows) == 1 and not reply.answers[0].group
    body = rows[0] if is_single else {"rows": rows}
    return write.to_json({**write.versions(), **body, **beside})


def save(reply: Reply, path: PathLike, meanings: Mapping[str, str]) -> None:
    """Write the reply in the format that the name of ``path`` asks for."""
    if check_output(path, write.FORMATS) == "json":
        with replacing(path) as partial:
            partial.write_text(as_json(reply), encoding="utf-8")
    else:
        write.write_rows(*as_table(reply), path, meanings=meanings)
