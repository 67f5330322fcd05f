"""--cases: reading a case file, and comparing its cases with typed values and with R."""

import json
import re

import pytest
from helpers.table_files import workbook

import port
from port.errors import InputError
from r_reference.cases.digits import DIFFERENT, NOT_CHECKED, WITHIN
from r_reference.cases.functions import Case
from r_reference.cases.own_cases import read_cases
from r_reference.cli import main
from r_reference.live.backend import CannotRun
from r_reference.tiers.expected import check_expected


def test_own_cases_read_alike_from_json_and_a_table(folder):
    args = {"Nhos": [50, 70], "lambda": [0.5, 0.25], "Nsims": 100}
    listed = [
        {"function": "phos.mhatch.estimates1", "args": args, "seed": 7},
        {"function": "rrs.main"},
    ]
    (folder / "a.json").write_text(json.dumps({"format_version": 1, "cases": listed}), "utf-16")
    (folder / "a.csv").write_text(
        "function,Nhos,lambda,Nsims,seed\n"
        "phos.mhatch.estimates1,50; 70,50%; 25%,100,7\nrrs.main,,,,\n"
    )
    expected = [Case("phos.mhatch.estimates1", args, 7), Case("rrs.main")]
    assert read_cases(folder / "a.json") == read_cases(folder / "a.csv") == expected


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('[{"function": "system"}]', "case 1: function 'system'"),
        ('[{"function": "rrs.main", "args": {"m": 1}}]', "no argument 'm'"),
        ('[{"function": "rrs.main", "args": {"n": [1, "a"]}}]', "n must be"),
        ('[{"function": "rrs.main", "args": {"n": 1, "n": 2}}]', "repeated"),
        ('[{"function": "rrs.rrs2", "args": {"NSIM": 1e12}}]', "limit"),
        ('[{"function": "rrs2e.boot"}]', "needs NSIM"),
        ('{"format_version": 5, "cases": []}', "format version 5"),
        ("[]", "needs a list"),
    ],
)
def test_bad_own_cases_are_named(folder, text, said):
    (folder / "a.json").write_text(text)
    with pytest.raises(CannotRun, match=said):
        read_cases(folder / "a.json")


@pytest.mark.parametrize(
    ("seeded", "stops", "expected", "count", "outcome"),
    [
        (True, 0, {"n": ["2.50", "3"]}, 0, None),
        (True, 0, {"N": ["2.50", "3.1"]}, 1, None),
        (True, 0, {"n": ["2.5"]}, 1, None),
        (True, 0, {"n": ["2.5", "3", "3"]}, 1, None),
        (True, 0, {"lost": ["1"], "none": ["1"], "n": ["9", "9"]}, 2, NOT_CHECKED),
        (True, 0, {"power": ["0.4"]}, 1, None),
        (True, 1, {"power": ["0.5"]}, 1, None),
        (False, 0, {"power": ["0.4"]}, 0, WITHIN),
        (False, 0, {"power": ["1.2"]}, 1, DIFFERENT),
        (False, 0, {"power": ["0.5", "0.5"]}, 1, None),
        (False, 0, {"SE.x": ["NA"], "power": ["0.5"]}, 0, NOT_CHECKED),
        (False, 0, {"n": ["2.6", "3"]}, 1, None),
        (False, 1, {"power": ["9"]}, 0, NOT_CHECKED),
        (False, 100, {"power": ["0.5"]}, 1, None),
    ],
)
def test_values_typed_from_a_report(monkeypatch, seeded, stops, expected, count, outcome):
    runs = iter(range(100))

    def simulate(**_):
        if (run := next(runs)) < stops:
            raise InputError("it stops")
        return {"n": [2.5, 3], "power": 0.5 + run % 2 / 10, "SE.x": run, "none": None}

    monkeypatch.setattr(port.rrs, "rrs2", simulate)
    check = check_expected(Case("rrs.rrs2", seed=1, seed_given=seeded, expected=expected))
    found = check.typed_outcome
    assert (len(check.problems), found and found.partition(":")[0]) == (count, outcome)


@pytest.mark.r
def test_own_cases_through_the_command(invoke, agency, source, folder, calls_only):
    (agency / "a.R").write_text(source("rrs"))
    (folder / "a.csv").write_text("function,n,MONTE,seed\nrrs.main,639,,\nrrs.main,50,TRUE,9\n")
    assert (
        invoke(main, "--scripts", agency, "--cases", "a.csv", "--report", "a.json").exit_code == 0
    )
    assert json.loads((folder / "a.json").read_text())["tiers"]["cases"]["checks"] == 2
    (folder / "a.csv").write_text("function\nrrs2.main\n")
    assert invoke(main, "--scripts", agency, "--cases", "a.csv").exit_code == 2


@pytest.mark.r
def test_own_cases_stand_in_full_on_screen_and_in_both_reports(invoke, write, folder, calls_only):
    (folder / "a.csv").write_text("name,function,n\n<b>2015 plan,rrs.main,639\n")
    done = invoke(main, "--scripts", write(), "--cases=a.csv", "--report=a.json", "--report=a.html")
    for text in (done.stdout, *((folder / f"a.{x}").read_text("utf-8") for x in ("json", "html"))):
        assert "2015 plan" in text
        assert text.count("0.800368215877616") >= 2
    assert "<b>2015" not in text


@pytest.mark.parametrize("header", ["expected power", "expected_power", "Expected: power"])
@pytest.mark.parametrize(
    ("cells", "status"), [("0.11,0.88", 2), ("0.88,0.11", 2), ("0.11,", 1), ("0.88,0.88", 0)]
)
def test_a_second_column_for_a_field_hides_no_value(invoke, folder, header, cells, status):
    (folder / "a.csv").write_text(f"function,expected power,{header}\nrrs.main,{cells}\n")
    done = invoke(main, "--cases", "a.csv")
    assert done.exit_code == status
    assert ("two different values" in done.stderr) == (status == 2)


@pytest.mark.parametrize(
    ("table", "status"),
    [
        ('function,Nnos,expected Nnos\nphos.estimates2,1200,"1,200"', 2),
        ("function;Nnos;expected Nnos\nphos.estimates2;1,2;1,200", 0),
        ('function,expected power\nrrs.main,"0,880"', 0),
        ('function,expected power\nrrs.main,"88,0%"', 0),
    ],
)
def test_an_expected_value_with_two_readings_gets_no_verdict(invoke, folder, table, status):
    (folder / "a.csv").write_text(table)
    done = invoke(main, "--cases", "a.csv")
    assert done.exit_code == status
    assert ("could be 1200 or 1.200" in done.stderr) == (status == 2)


@pytest.mark.parametrize(
    ("table", "status", "said"),
    [
        ("function,n,expected power,|rrs.main,400,0.602,0.110", 2, "row 2.*has no header"),
        ("function,n,,expected power|rrs.main,400,0.110,0.602", 2, "row 2.*has no header"),
        ("function,n,expected power,|rrs.main,400,0.602,Table 3", 0, ""),
        (",function,n,expected power|1,rrs.main,400,0.602", 0, ""),  # R's row numbers
        (
            "function,n,expected power|rrs.main,400,0.602||"
            "function,n,expected SE.delta|rrs.main,800,0.880",
            2,
            "row 4.*a second table",
        ),
        (
            "function,n,expected power|rrs.main,400,0.602||"
            "function,n,expected power|rrs.main,800,0.880",
            0,
            "",
        ),
        ("function,n,expected power|rrs.main,400,0.602||Expected values are from Table 3", 0, ""),
        ("function,n,Expected power (%)|rrs.main,400,60.2", 0, ""),
        ("function,n,Expected power (%)|rrs.main,400,60.2%", 0, ""),
        ("function,n,Expected power (%)|rrs.main,400,60.3", 1, ""),
        ("function,n,expected se|rrs.main,400,0.101", 2, "there is no field se, only"),
        ("function,n,expected se,expected power|rrs.main,400,0.101,0.11", 1, ""),
    ],
)
@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_each_figure_is_compared_with_its_own_field(invoke, folder, form, table, status, said):
    if form == "csv":
        (folder / "a.csv").write_text(table.replace("|", "\n"))
    else:
        rows = [[cell or None for cell in line.split(",")] for line in table.split("|")]
        (folder / "a.xlsx").write_bytes(workbook(A=rows))
    done = invoke(main, "--cases", f"a.{form}")
    assert done.exit_code == status
    assert re.search(said, " ".join((done.stdout + done.stderr).split()))


@pytest.mark.parametrize(("cell", "status", "is_noted"), [(0.9, 0, True), ("0.90", 1, False)])
def test_a_workbooks_numbers_are_noted_to_lack_trailing_zeros(
    invoke, folder, cell, status, is_noted
):
    rows = [["function", "expected power"], ["rrs.main", cell]]
    (folder / "a.xlsx").write_bytes(workbook(A=rows))
    done = invoke(main, "--cases", "a.xlsx")
    assert (done.exit_code, "trailing zeros" in " ".join(done.stdout.split())) == (status, is_noted)
