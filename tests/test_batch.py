"""Batches, sweeps, and the files that they write."""

import io
import json
import math
import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import openpyxl
import pandas as pd
import pytest

from port import PortWarning, rrs2, study, tables
from port.tables import _batch

SURVEY = {"Nnos": 200, "Nhos": [100, 100], "lambda_": [0.75, 0.25]}


@pytest.mark.parametrize(
    ("question", "grid", "fixed"),
    [
        (
            "power",
            {"n": [0, 50, 800], "rrs": [0.8, 1, -1], "dispersion": [1, 2.5]},
            {"Sw": 200, "Sh": 90},
        ),
        (
            "power",
            {"alpha": [0.01, 5], "rrs": [0.5, 2]},
            {"Sw": [9, 70], "Sh": 30, "n": [50, 9], "alternative": "less"},
        ),
        ("phos-precision", {"theta": [0.1, 1, 25], "pcwt": [0, 0.5, 1]}, SURVEY),
        ("phos-precision", {"Nhos": [0, 50], "lambda": [0.3, 1]}, {"Nnos": 0, "theta": 0.2}),
    ],
)
def test_whole_columns_give_what_single_calls_give(monkeypatch, question, grid, fixed):
    fast = tables.sweep(question, grid, **fixed)
    monkeypatch.setattr(_batch, "FORMULAS", {})
    slow = tables.sweep(question, grid, **fixed)
    assert list(fast) == list(slow)
    assert list(fast["error"]) == list(slow["error"])
    assert 0 < (fast["error"] == "").sum() < len(fast)
    for name in {"power", "se", "cv", "phos", "se_Nnos"} & set(fast):
        assert list(fast[name]) == pytest.approx(list(slow[name]), rel=1e-12, nan_ok=True)


def test_a_failed_row_carries_its_message_and_loses_no_other():
    text = "label,Sw,rrs,power,se\na,200,0.8,,x\nb,200,1,,y\nc,2OO,0.8,,z\n"
    text += "d,200; 200,1.2,90%,\ne,200 200,2,,\n"
    with pytest.warns(PortWarning, match="Column 'se' is not an argument"):
        table = tables.batch(study.sample_size, io.StringIO(text), Sh=200)
    assert list(table["label"]) == list("abcde")
    assert list(table["n"].dropna()) == [639, study.sample_size([200, 200], 200, 1.2, 0.9).n]
    assert "no difference to detect" in table["error"][1]
    assert "row 4, column 'Sw'" in table["error"][2]
    assert "write 200200 for one value, or 200; 200" in table["error"][4]


def test_seeded_results_do_not_depend_on_the_workers():
    def sweep(executor):
        grid = {"n": [(800, 200), (800, 200), (800, 6), (300, 300)]}
        return tables.sweep("rrs2", grid, MONTE=True, seed=5, executor=executor)

    alone = sweep(None)
    for pool in (
        ThreadPoolExecutor(3),
        ProcessPoolExecutor(2, multiprocessing.get_context("spawn")),
    ):
        with pool:
            pd.testing.assert_frame_equal(sweep(pool), alone)
    assert alone["SE.delta"][0] != alone["SE.delta"][1]
    assert rrs2.main(MONTE=True, rng=alone["seed"][1]).SE_delta == alone["SE.delta"][1]
    assert alone["seed"].notna().all()


def test_a_rows_own_seed_and_its_warnings_are_kept():
    table = tables.batch("rrs", [{"n": 800, "seed": 1}, {"n": 8, "seed": None}], MONTE=True, seed=1)
    assert table["power"][0] == 0.877
    assert "infinite" in table["notes"][1]


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: tables.sweep("powr", {"n": [1]}), "question must be one of"),
        (lambda: tables.sweep("power", {"m": [1]}), "no argument 'm'"),
        (lambda: tables.sweep("power", {"n": 1}), "list of values for n"),
        (lambda: tables.sweep("power", {"n": [1]}), "needs Sw, Sh, rrs"),
        (lambda: tables.sweep("rrs", {"n": [1]}, n=2), "n is given both"),
    ],
)
def test_a_bad_request_fails_as_a_whole(call, said):
    with pytest.raises(study.InputError, match=said):
        call()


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
