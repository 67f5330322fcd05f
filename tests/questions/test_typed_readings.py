"""Typed values that could mean two things: `port.questions.typed_text` and `ask`."""

import pytest
from helpers.table_files import json_of

from port import study


@pytest.mark.parametrize("typed", ["1,200, 1,500", "1 263", "1,263 1,480", "1 263; 1 480", "1,200"])
def test_typed_thousands_are_not_read_as_years_of_one_fish(cli, typed):
    done = cli("power --Sw 200 --Sh 200 --rrs .85 --n", typed)
    assert (done.exit_code, "two readings" in done.stderr) == (1, True)


def test_typed_lists_that_could_be_thousands(cli):
    found = json_of(cli, "sample-size --Sw 12,500 --Sh 10,400 --rrs .8")
    assert (found["Sw"], found["Sh"]) == ([12, 500], [10, 400])
    assert f"Sample {study.sample_size(12500, 10400, 0.8).n} progeny" in found["stderr"]
    assert "--Sw 12500 --Sh 10400" in found["stderr"]
    for line in ("--Sw 1,263 --Sh 150,200 --n 90", "--Sw 120,500 --Sh 100,400 --n '1, 200'"):
        assert "As read" not in json_of(cli, f"power --rrs .8 {line}")["stderr"]


def test_counts_typed_once_are_not_applied_to_every_survey_in_silence(cli):
    line = "phos-estimate a.csv --by year --x2 5 --Eu 80 --lambda .5 --pcwt .5"
    assert "The same --x2 and --Eu" in json_of(cli, line, "year,x1\n2016,9\n2017,6\n")["stderr"]


@pytest.mark.parametrize(
    ("line", "number"),
    [
        ("rrs --delta -0,22", "-0.22"),
        ("rrs --delta -0,05", "-0.05"),
        ("phos-precision --Nnos 90 --Nhos 90 --theta .2 --lambda 0,05", "0.05"),
    ],
)
def test_the_advice_on_a_decimal_comma_gives_the_same_number(cli, line, number):
    assert cli(line).stderr.endswith(f" write {number}\n")


@pytest.mark.parametrize("command", ["sweep power --vary n=400,800", "batch power a.csv"])
def test_many_scenarios_note_lists_that_could_be_thousands(cli, folder, command):
    (folder / "a.csv").write_text("n\n400\n800\n")
    done = cli(f"{command} --rrs .8 --Sw 12,500 --Sh 10,400 --format json")
    assert "--Sw 12500 --Sh 10400" in done.stderr
    assert "written in thousands" in done.stdout
    assert "thousands" not in cli(f"{command} --rrs .8 --Sw 120,500 --Sh 100,400").stderr
