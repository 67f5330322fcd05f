"""Numbers as people type them: `port.files.numbers`."""

import io

import openpyxl
import pytest
from helpers.table_files import csv, formatted, read_columns, workbook, xlsx

from port import tables


def test_fractions():
    text = "hatchery;Nhos;lambda;pcwt (%)\nA;100;0,75;0,5\nTotal Creek;100;7 %;90\n"
    columns, _ = read_columns(text)
    assert (columns["lambda"], columns["pcwt"]) == ([0.75, 0.07], [0.005, 0.9])
    book = openpyxl.load_workbook(io.BytesIO(workbook(A=[["Nhos", "lambda %"], [1.125, 0.07]])))
    book.active["B2"].number_format = "0%"
    book.save(file := io.BytesIO())
    assert read_columns(file.getvalue())[0] == {"Nhos": [1.125], "lambda": [0.07]}


@pytest.mark.parametrize("text", ["Nhos;lambda\n100;1,000\n", "Nhos,lambda\n100,1.000\n"])
def test_a_rate_with_three_decimals_takes_the_mark_that_goes_with_the_delimiter(text):
    assert read_columns(text)[0]["lambda"] == [1]


def test_a_per_cent_sign_that_a_workbook_only_shows_makes_a_percentage():
    table = xlsx([["Nhos", "lambda"], [9, 40]], formatted("B2:B2", r"0\%"))
    assert read_columns(table)[0]["lambda"] == [0.4]


TABLES_OF_FISH = (
    ("Sw", "Sh", "nw", "nh"),
    ("Sw", "Sh", "n"),
    ("Nhos", "Nnos"),
    ("x1", "x2", "Eu"),
)


@pytest.mark.parametrize(
    ("header", "name"), [(header, name) for header in TABLES_OF_FISH for name in header]
)
def test_a_number_of_fish_written_1_point_263_is_refused_until_the_mark_is_given(header, name):
    """Even Nhos, which need not be whole, may have been meant as 1263."""
    table = csv(header, ["1.263" if each == name else 2000 for each in header])
    with pytest.raises(tables.TableError, match=rf"{name} is '1\.263', which could be 1263 or"):
        read_columns(table)
    assert read_columns(table, decimal=",")[0][name] == [1263]
    if name in ("Nhos", "Nnos"):
        assert read_columns(table, decimal=".")[0][name] == [1.263]
    else:
        with pytest.raises(tables.TableError, match=f"{name} must be a whole number"):
            read_columns(table, decimal=".")
