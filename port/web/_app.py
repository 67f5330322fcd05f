"""The pages: a home page, and for each question a form, its help and its templates."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import Any

from flask import Flask, Response, abort, current_app, render_template, request, send_file
from werkzeug.exceptions import HTTPException

from port import __version__, limits
from port.questions.catalog import QUESTIONS
from port.questions.declaration import TOPICS, Question
from port.web import _guard, _question, _sample_tables, _verdict_forms
from port.web._form import Form
from port.web._verdict_forms import VerdictForm
from port.web._words import Words

MOST_BYTES = limits.FILE_BYTES.most


def _find(name: str) -> Question | VerdictForm:
    """Find the question or verdict form with this name, or else answer "not found"."""
    forms = current_app.config["FORMS"]
    if name not in forms:
        abort(404)
    return forms[name]


def _home() -> str:
    """Show the home page, which lists the forms by topic."""
    topics: dict[str, list[Question | VerdictForm]] = {topic: [] for topic in TOPICS}
    for each in current_app.config["FORMS"].values():
        topics.setdefault(each.topic, []).append(each)
    return render_template("home.html", topics=topics)


def _form_page(name: str) -> Any:
    """Show a form, with the result of whatever the request has put in it.

    The form either asks a question, or is the harness's, which gives a verdict on an R console.
    """
    found = _find(name)
    if isinstance(found, VerdictForm):
        return _verdict_forms.page(found)
    return _question.page(found)


def _help(name: str) -> str:
    """Show the help page of a form."""
    found = _find(name)
    if isinstance(found, VerdictForm):
        return render_template("help.html", question=found)
    form = Form(found)
    return render_template("help.html", question=found, form=form, words=Words(form))


def _template(file: str) -> Response:
    """Send the CSV template that has this file name."""
    for question in QUESTIONS.values():
        for name in question.tables:
            for template in _sample_tables.of_table(question, name):
                if template.file == file:
                    content = io.BytesIO(template.to_bytes())
                    return send_file(content, "text/csv", as_attachment=True, download_name=file)
    abort(404)


def _refuse_others() -> None:
    """Refuse a request that is addressed to another host, and a form that another site sent."""
    if not _guard.has_own_host(request):
        abort(403, "This page answers only as 127.0.0.1 or localhost.")
    if request.method == "POST" and _guard.is_cross_site(request):
        abort(403, "Another site sent this request.")


def _add_security_headers(response: Response) -> Response:
    response.headers.update(_guard.HEADERS)
    return response


def _problem(error: HTTPException) -> tuple[str, int]:
    """Show an HTTP error as a page, in our own words where the standard ones would not help."""
    code = error.code or 500
    name, text = error.name, error.description
    if code == 413:
        name = "The upload is too large"
        text = (
            f"The files are past the limit of {MOST_BYTES // 10**6} MB in all. Go back, and give "
            "fewer of them, or save them without the columns that are not needed."
        )
    elif code == 500:
        text = "This is a fault of salmon-port. The window that started it has the details."
    return render_template("problem.html", name=name, text=text), code


def create_app(checks: Sequence[VerdictForm] | None = None) -> Flask:
    """Build the Flask application, with a form for each question and for each of ``checks``.

    The ``checks`` are verdict forms: by default, those that the installed packages offer.
    """
    app = Flask("port.web")
    checks = _verdict_forms.offered() if checks is None else checks
    app.config.update(
        MAX_CONTENT_LENGTH=MOST_BYTES,
        MAX_FORM_MEMORY_SIZE=MOST_BYTES,
        FORMS=QUESTIONS | {form.name: form for form in checks},
    )
    app.jinja_env.globals.update(version=__version__, templates_of=_sample_tables.of_table)
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.before_request(_refuse_others)
    app.after_request(_add_security_headers)
    app.register_error_handler(HTTPException, _problem)
    app.add_url_rule("/", view_func=_home)
    app.add_url_rule("/<name>", view_func=_form_page, methods=["GET", "POST"])
    app.add_url_rule("/help/<name>", view_func=_help)
    app.add_url_rule("/templates/<file>", view_func=_template)
    return app
