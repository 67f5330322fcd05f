"""What leaves the screen: the table for a report, the meanings of columns, and the version."""

import csv
import json
import re
import shlex

import interface
import openpyxl
import pandas as pd
import pytest

import port
from port import examples, study, tables
from port.questions import recipes
from port.questions.catalog import QUESTIONS
from port.web import create_app

REPORTED = [name for name, question in QUESTIONS.items() if question.has_report]
MADE_WITH = f"salmon-port {port.__version__}"


def sheet(path, index=0):
    return [list(row) for row in openpyxl.load_workbook(path).worksheets[index].values]


def row_of(rows, label):
    return next(row for row in rows if row[0] == label)


@pytest.fixture
def parents(folder):
    both = [
        pd.DataFrame(examples.pink_salmon_parents("stockdale", sex)).assign(sex=sex) for sex in "FM"
    ]
    pd.concat(both).to_csv("parents.csv", index=False)


def test_the_report_has_what_the_screen_says_to_report(cli, parents):
    shown = cli("estimate parents.csv --where sex=F --report table.xlsx").stdout
    rows = sheet("table.xlsx")
    fit = study.estimate_rrs_from_parents(examples.pink_salmon_parents("stockdale"))
    year = dict(zip(row_of(rows, "Year"), rows[2], strict=True))
    limits = year["95% interval, lower limit"], year["95% interval, upper limit"]
    assert limits == pytest.approx((0.319, 0.554), abs=5e-4)
    assert (year["nh"], year["p"]) == (196, pytest.approx(1.8e-9, rel=0.03, abs=0))
    assert row_of(rows, "Pooled")[5:8] == pytest.approx([fit.rrs, *fit.family_ci])
    assert row_of(rows, "Result")[1] in " ".join(shown.split())
    assert "only 2 hatchery progeny in 2013" in row_of(rows, "Note")[1]
    assert "nw and nh their sampled progeny" in row_of(rows, "Key")[1]
    assert [row[:2] for row in rows[-2:]] == [["Made with", MADE_WITH], ["Report format", 1]]


def test_groups_are_compared_in_one_table(cli, parents):
    shown = cli("estimate parents.csv --by sex --report table.xlsx").stdout
    assert re.search(r"== All groups ==.*\nF +2 +0.412 +0.315 to 0.541", shown, re.S)
    rows, males = sheet("table.xlsx"), tables.estimate("parents.csv", by="sex")["M",]
    assert rows[3][:5] == ["M", 2, *map(pytest.approx, (males.rrs, *males.family_ci))]
    assert row_of(rows, "sex = M")


def test_surveys_are_compared_and_each_hatchery_has_its_own_cells(cli, folder):
    (folder / "a.csv").write_text(
        "year,hatchery,x1,x2,Eu\n2020,A,6,0,90\n2020,=B,4,0,90\n2021,A,9,0,80\n2021,=B,11,0,80\n"
    )
    cli("phos-estimate a.csv --by year --lambda 0.5 --pcwt 1 --theta 0.25 --report table.xlsx")
    rows = sheet("table.xlsx")
    assert [row[:4] for row in rows[2:4]] == [["2020", 100, 10, 0.2], ["2021", 100, 20, 0.4]]
    assert row_of(rows, "=B")[:5] == ["=B", 4, 0.5, 1, 32]
    cells = openpyxl.load_workbook("table.xlsx").active["A"]
    assert "f" not in {cell.data_type for cell in cells}


@pytest.mark.parametrize("name", REPORTED)
def test_every_question_has_a_report_and_explains_its_columns(cli, folder, name):
    example = shlex.split(recipes.example_options(QUESTIONS[name], QUESTIONS[name].example))
    assert cli(f"{name} --report table.csv -o all.xlsx", *example).exit_code == 0
    rows = list(csv.reader((folder / "table.csv").read_text("utf-8-sig").splitlines()))
    assert len(set(map(len, rows))) == 1
    assert row_of(rows, "Result")[1].endswith(".")
    assert not [
        x for row in rows for x in row if re.fullmatch(r"[\d.e-]+(( to |[;,]? )[\d.e-]+)+", x)
    ]
    explained = sheet("all.xlsx", 1)
    assert [row[0] for row in explained[1:-2]] == sheet("all.xlsx")[0]
    assert [row[0] for row in explained if "your own" in str(row[1:])] == []
    assert explained[-1] == ["Made with", MADE_WITH]


def test_the_columns_of_parents_simulations_and_batches_are_explained(cli, folder):
    interface.write_inputs(folder)
    for line in interface.LINES:
        if not line.startswith("tally"):
            cli(f"{line} -o all.xlsx")
            own = {row[0] for row in sheet("all.xlsx", 1) if "your own" in str(row[1:])}
            assert own <= {"sex", "by_year", "scenario"}, line


def test_python_writes_the_same_files(cli, folder):
    fit = study.estimate_rrs(105, 271, 102, 125)
    cli("estimate --Sw 105 --Sh 271 --nw 102 --nh 125 --report a.csv -o a.xlsx")
    tables.write(fit, "b.csv", report=True)
    tables.write(fit, "b.xlsx")
    assert (folder / "a.csv").read_text() == (folder / "b.csv").read_text()
    assert sheet("a.xlsx", 1) == sheet("b.xlsx", 1)
    tables.write(tables.sweep("power", {"n": [9, 99]}, Sw=9, Sh=9, rrs=2), "c.xlsx")
    assert row_of(sheet("c.xlsx", 1), "Sw")[1] == "Wild spawners."
    for other in (fit.per_year, port.rrs.main()):
        with pytest.raises(study.InputError, match="a report needs"):
            tables.write(other, "d.csv", report=True)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--report parents.csv", "is an input"),
        ("--report a.json", "must end in .xlsx, .csv"),
        ("--report a.csv -o ./a.csv", "both name"),
    ],
)
def test_a_report_overwrites_nothing_that_is_needed(cli, parents, options, said):
    assert said in cli(f"estimate parents.csv --by sex {options}").stderr


def test_the_report_is_the_first_download():
    page = create_app().test_client().get("/estimate?Sw=105&Sh=271&nw=102&nh=125").text
    names = re.findall(r'download="([^"]*)"', page)
    assert names[:3] == ["estimate-report.xlsx", "estimate-report.csv", "estimate.csv"]


@pytest.mark.parametrize("form", ["png", "svg", "pdf"])
def test_files_name_the_version_that_made_them(cli, folder, form):
    cli(f"estimate --example --plot a.{form} --report a.xlsx -o a.json")
    assert MADE_WITH.encode() in (folder / f"a.{form}").read_bytes()
    assert openpyxl.load_workbook("a.xlsx").properties.creator == MADE_WITH
    assert json.loads((folder / "a.json").read_text())["salmon_port_version"] == port.__version__
    assert "salmon_port_version" not in cli("rrs --format json").stdout


def test_a_sweep_by_formula_has_the_new_columns_and_notes_of_single_plans():
    fixed = {"Sw": 200, "Sh": 150, "n": 900, "alternative": "less", "family_cv": 1}
    swept = tables.sweep("power", {"alpha": [0.05, 0.1], "rrs": [0.7, 0.8]}, **fixed)
    assert list(swept)[-3:] == ["notes", "error", "cautious_power"]
    for row in swept.itertuples():
        plan = study.power(rrs=row.rrs, alpha=row.alpha, **fixed)
        assert (row.cautious_power, row.notes) == (pytest.approx(plan.cautious_power), *plan.notes)
