"""Writing tables and results from Python: port/tables/_write.py and port/files/output/write.py."""

import json
import math

import openpyxl
import pandas as pd
import pytest
from helpers.outputs import row_of, sheet

import port
from port import rrs2, study, tables

TABLE = pd.DataFrame(
    {
        "=label": ["=1+1", "@\u00e9\x07", "-2"],
        "x": [-1.5, math.nan, math.inf],
        "Sw": [(1, 2), 3, None],
    }
)


def test_text_stays_text_in_every_format(folder):
    for form in ("xlsx", "csv", "json"):
        tables.write(TABLE, f"out.{form}")
    sheet = openpyxl.load_workbook("out.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"][:2]] == [
        ("=label", "s"),
        ("=1+1", "s"),
    ]
    assert [cell.value for cell in sheet["B"]] == ["x", -1.5, None, "Inf"]
    assert (folder / "out.csv").read_text(
        "utf-8-sig"
    ) == "'=label,x,Sw\n'=1+1,-1.5,1; 2\n'@\u00e9\x07,,3\n-2,Inf,\n"
    document = json.loads((folder / "out.json").read_text(), parse_constant=pytest.fail)
    assert document["format_version"] == 1
    assert document["rows"][0] == {"=label": "=1+1", "x": -1.5, "Sw": [1, 2]}


def test_a_failed_write_leaves_the_old_file_and_nothing_else(folder):
    (folder / "out.xlsx").write_text("old")
    with pytest.raises(tables.TableError, match="too long"):
        tables.write(pd.DataFrame({"a": ["x", "y" * 40_000]}), "out.xlsx")
    assert [(path.name, path.read_text()) for path in folder.iterdir()] == [("out.xlsx", "old")]


def test_an_input_is_never_overwritten(folder):
    (folder / "in.csv").write_text("n\n100\n")
    (folder / "link.csv").hardlink_to("in.csv")
    with pytest.raises(tables.TableError, match="is an input"):
        tables.write(tables.batch("rrs", "in.csv"), "link.csv")


@pytest.mark.parametrize(
    ("line", "result"),
    [
        ("rrs2", lambda: rrs2.main()),
        (
            "estimate --Sw 9,9 --Sh 8,8 --nw 7,7 --nh 6,5",
            lambda: study.estimate_rrs([9, 9], [8, 8], [7, 7], [6, 5]),
        ),
    ],
)
def test_a_result_is_written_as_its_command_writes_it(cli, folder, line, result):
    tables.write(result(), "ours.csv")
    assert (folder / "ours.csv").read_text() == cli(f"{line} --format csv").stdout
    with pytest.raises(study.InputError, match="must be a DataFrame"):
        tables.write([1, 2], "a.csv")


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
