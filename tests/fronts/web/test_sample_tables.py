"""The templates of tables work as they are downloaded."""

import re

import pytest
from helpers.pages import (
    Forms,
    fields,
    file,
    found,
    get,
    post,
    press,
    recipes,
    run_python,
    said,
    shares,
)

from port.questions.catalog import QUESTIONS
from port.web import _sample_tables

pytestmark = pytest.mark.usefixtures("no_drawing")


BESIDE = {"rrs": "0.8", "target-cv": "0.15", "by": "year"}


@pytest.mark.parametrize("name", [name for name, x in QUESTIONS.items() if x.shapes])
def test_each_template_works_as_it_is_and_has_every_column(name):
    question, form = QUESTIONS[name], get(f"/{name}")
    files = [get(link) for link in found('href="(/templates/.*?)"', form)]
    assert len(files) == sum(map(len, question.tables.values()))
    if question.own_file_parameter:
        page = post(f"/{name}", data=file(files[0].data), parents=file(files[1].data))
        assert press(page, "Estimate RRS from this").status_code == 200
        return
    for template, shape in zip(files, question.shapes, strict=True):
        page = post(f"/{name}", data=file(template.data), **BESIDE)
        assert page.status_code == 200, said(page, "fault")
        assert "table-" not in " ".join(Forms(page).offered)
        (read,) = said(page, "read")
        assert read.partition("Columns not used: ")[2] in ("", "sex.", "year."), read
        assert f"rows of {shape.name}" in read


def test_the_template_of_carcass_counts_gives_each_year_its_own_answer():
    template, *_ = _sample_tables.of_table(QUESTIONS["phos-estimate"])
    page = post("/phos-estimate", data=file(template.to_bytes()))
    assert (fields(page)["by"], shares(press(page, by=""))) == ("year", [])
    assert (shares(page)[0], len(set(shares(page)))) == ("51.1", 3)  # its first year is the example
    assert re.findall(r"year = (\d+)", run_python(recipes(page)[1])) == ["2021", "2022", "2023"]
