"""The page of one question: its form, and its result or what is wrong."""

from __future__ import annotations

from typing import Any

from flask import redirect, render_template, request

from port.errors import PortError
from port.questions import file_options, typed_text
from port.questions.ask import ask, lacks_seed
from port.questions.declaration import DATA, Question
from port.rlang.random import new_seed
from port.web import _guard, _load, _result
from port.web._form import Form
from port.web._offers import offers
from port.web._words import Words


def _rendered(form: Form, error: PortError | None = None, **shown: Any) -> str:
    """Render the page. The fields that were changed, or that an error names, are unfolded."""
    words = Words(form)
    faulty = form.at_fault(error) if error else []
    named = words.named(error.message) if error else []
    unfolded = set(form.changed) | {argument.name for argument in (*faulty, *named)}
    return render_template(
        "question.html",
        form=form,
        question=form.question,
        words=words,
        offers=offers(form),
        shortcuts=file_options.SHORTCUTS.values(),
        error=error,
        faulty=faulty,
        unfolded=unfolded,
        **shown,
    )


def _may_be_long(form: Form) -> bool:
    """Whether the answer may take long: it reads a table, simulates, or sums exactly."""
    values = typed_text.values(form.question, form.typed)
    return form.uses_table or form.question.simulates(values) or values.get("method") == "exact"


def _answered(form: Form) -> str:
    """Ask the form's question, and render the page with its result."""
    form.look_at_tables()
    form.refuse_empty()
    form.refuse_lacking_columns()
    files = {}
    for table in form.tables:
        files[table.name] = [source.open() for source in form.sources(table.name)]
    data = files.pop(DATA, [])
    # Any other table, such as a tally's list of parents, is one file and an argument.
    file_arguments = {name: opened[0] for name, opened in files.items()}
    reply = ask(form.question, form.changed, data, values=file_arguments, answer_out_of_reach=True)
    return _rendered(form, **_result.shown(form, reply))


def page(question: Question) -> Any:
    """Respond to a request for a question's page: with its empty form, a result or an error."""
    form = Form(question)
    if request.method != "POST" and not request.args:
        return _rendered(form)
    try:
        form.read(request)
        if _guard.is_cross_site(request):
            return _rendered(form, PortError(_guard.NOT_RUN)), 403
        if form.came_from and form.empty:  # inputs from another question left needed fields empty
            return _rendered(form, is_unfinished=True)
        needs_seed = lacks_seed(question, form.typed)
        if needs_seed:
            form.typed["seed"] = [str(new_seed())]
        # A result with no table is shown at an address that repeats it, seed and all.
        fits_in_address = not form.uses_table and not form.empty
        if fits_in_address and (needs_seed or request.method == "POST"):
            return redirect(form.url, 303)
        with _load.ROOM.place(_may_be_long(form)):  # which limits the answers that run at once
            return _answered(form)
    except _load.BusyError as error:
        return _rendered(form, PortError(str(error))), 503
    except PortError as error:
        return _rendered(form, error), 400
