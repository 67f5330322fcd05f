"""The pages: a home page, and one for each question."""

from __future__ import annotations

from typing import Any

from flask import Flask, Response, abort, redirect, render_template, request
from werkzeug.exceptions import HTTPException

from port import __version__, limits
from port.errors import PortError, UnreachableError
from port.questions.ask import Answer, Reply, ask, lacks_seed
from port.questions.catalog import QUESTIONS
from port.questions.declaration import DATA, TOPICS
from port.rlang.random import new_seed
from port.web import _guard, _result
from port.web._form import Form

MOST_BYTES = limits.FILE_BYTES.most
_CROSS_SITE = "Another site sent this request, so it was not run. If you want it, press the button."


def _home() -> str:
    topics = {topic: [x for x in QUESTIONS.values() if x.topic == topic] for topic in TOPICS}
    return render_template("home.html", topics=topics)


def _page(form: Form, **shown: Any) -> str:
    return render_template("question.html", form=form, question=form.question, **shown)


def _failed(form: Form, error: PortError) -> tuple[str, int]:
    message = form.worded(error.text)
    form.errors = dict.fromkeys(form.at_fault(error), message)
    figures = {}
    if isinstance(error, UnreachableError) and error.result:
        figures = _result.figures(form.question, Reply([Answer({}, error.result)]))
    return _page(form, error=message, notes=error.notes, figures=figures), 400


def _question(name: str) -> Any:
    if name not in QUESTIONS:
        abort(404)
    form = Form(QUESTIONS[name])
    if request.method != "POST" and not request.args:
        return _page(form)
    is_foreign = _guard.is_cross_site(request)
    if is_foreign and request.method == "POST":
        abort(403, "Another site sent this request.")
    try:
        form.read(request)
        if is_foreign:
            return _page(form, error=_CROSS_SITE), 403
        if needs_seed := lacks_seed(form.question, form.typed):
            form.typed["seed"] = [str(new_seed())]
        if not form.pasted and not form.uploaded and (needs_seed or request.method == "POST"):
            return redirect(form.url, 303)
        others = {x.name: found[0] for x in form.tables[1:] if (found := form.sources(x.name))}
        reply = ask(form.question, form.changed, form.sources(DATA), values=others)
    except PortError as error:
        return _failed(form, error)
    return _page(form, **_result.shown(form, reply))


def _refuse_other_hosts() -> None:
    if not _guard.has_own_host(request):
        abort(403, "This page answers only as 127.0.0.1 or localhost.")


def _with_headers(response: Response) -> Response:
    response.headers.update(_guard.HEADERS)
    return response


def _problem(error: HTTPException) -> tuple[str, int]:
    said = {
        413: f"The files are past the limit of {MOST_BYTES:,} bytes.",
        500: "This is a fault of salmon-port. The window that started it has the details.",
    }
    code = error.code or 500
    return render_template(
        "problem.html", name=error.name, text=said.get(code, error.description)
    ), code


def create_app() -> Flask:
    app = Flask("port.web")
    app.config.update(MAX_CONTENT_LENGTH=MOST_BYTES, MAX_FORM_MEMORY_SIZE=MOST_BYTES)
    app.jinja_env.globals["version"] = __version__
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.before_request(_refuse_other_hosts)
    app.after_request(_with_headers)
    app.register_error_handler(HTTPException, _problem)
    app.add_url_rule("/", view_func=_home)
    app.add_url_rule("/<name>", view_func=_question, methods=["GET", "POST"])
    return app
