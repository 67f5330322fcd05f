"""--cases with no R: typed values, and the case files that earlier releases stored."""

import json

import pytest
from helpers import ROOT

from r_reference.cases.own_cases import carried_over, read_case_file
from r_reference.cli import main

STORED = ROOT / "tests" / "stored"


@pytest.mark.parametrize(
    ("case", "status"),
    [
        ('"expected": {"power": 0.88, "SE_delta": "7.1%"}', 0),
        ('"expected": {"power": 0.8800}', 1),
        ('"expected": {"powr": 0.88}', 2),
        ('"args": {"MONTE": true}, "seed": 1, "expected": {"power": 0.877}', 0),
        ('"args": {"MONTE": true}, "expected": {"power": 0.877}', 2),
        ('"args": {"MONTE": true}, "expected": {"power": 0.7}', 1),
        ('"expected": {"power": 0.88}}, {"function": "rrs2.main"', 2),
        ('"expected": {"power": "high"}', 2),
        ('"r": {"fields": 1}', 2),
    ],
)
def test_values_typed_from_a_report_are_checked_with_no_r(invoke, folder, case, status):
    (folder / "a.json").write_text(f'[{{"function": "rrs.main", {case}}}]')
    done = invoke(main, "--cases", "a.json")
    assert (done.exit_code, "Traceback" in done.stderr) == (status, False)


@pytest.mark.parametrize("option", ["--cases", "--transcript"])
def test_a_file_that_is_not_there_is_named(invoke, folder, option):
    done = invoke(main, option, "gone.json")
    assert (done.exit_code, "gone.json was not found. Check" in done.stderr) == (2, True)


def test_a_version_2_case_file_opens_whole(invoke):
    said = " ".join(invoke(main, "--cases", STORED / "cases-v2.json").stdout.split())
    assert "REPRODUCED: the port today agrees with R on all 3 calls" in said
    assert "format version 2, and lacks the date of that run, its notes, and the hashes" in said


def test_a_version_3_case_file_opens_whole(invoke, folder):
    stored = STORED / "cases-v3.json"
    said = " ".join(invoke(main, "--cases", stored).stdout.split())
    assert "REPRODUCED: the port today agrees with R on all 2 calls" in said
    assert "R 4.2.2, in a replay of unknown date, printed the same value for all 2 archived" in said
    assert "format version 3, and lacks the date of that run, its notes, and the hashes" in said
    for old, new, status in (
        ('"archived": "0.877"', '"archived": "0.878"', 1),
        ("archived", "a", 2),
    ):
        (folder / "a.json").write_text(stored.read_text().replace(old, new))
        assert invoke(main, "--cases", "a.json").exit_code == status


def test_a_version_1_case_file_is_said_to_lack_results(invoke):
    path = STORED / "v1" / "cases.json"
    assert "holds no results" in invoke(main, "--cases", path).stderr
    (note,), _ = carried_over(read_case_file(path), "a.json")
    assert "format version 1, which holds calls but no results" in note


def test_a_version_4_case_file_keeps_all_that_its_replay_said(invoke, folder):
    stored = STORED / "cases-v4.json"
    run = json.loads(stored.read_text())["run"]
    done = invoke(main, "--cases", stored, "--report=a.json", "--report=a.html")
    found, page = (
        json.loads((folder / "a.json").read_text()),
        (folder / "a.html").read_text("utf-8"),
    )
    assert (done.exit_code, found["run"]) == (0, run)
    assert f"R 4.2.2, in a replay on {run['created'][:10]}, printed the same" in found["sentence"]
    assert "R today" not in page
    assert len(run["hashes"]) == 6
    assert all(text in page for text in [*run["hashes"].values(), *run["notes"]])


def test_a_difference_in_the_archive_alone_is_said_first_and_names_both_versions(invoke, folder):
    text = (STORED / "cases-v4.json").read_text().replace('"archived": "0.8', '"archived": "0.9')
    (folder / "a.json").write_text(text)
    said = " ".join(invoke(main, "--cases", "a.json").stdout.split())
    assert "DIFFERENT: only the archive differs, as the port today agrees with R on" in said
    assert "The archive is from R 3.2.2 and the replay from R 4.2.2, which may be the" in said
    (folder / "a.json").write_text(text.replace('"power": "0.8', '"power": "0.7'))
    assert "DIFFERENT: the port today differs from R" in invoke(main, "--cases", "a.json").stdout


@pytest.mark.parametrize("run", [[], {"note": []}, {"notes": "a"}, {"hashes": []}, {"created": 1}])
def test_a_damaged_account_of_the_run_is_refused(invoke, folder, run):
    saved = json.loads((STORED / "cases-v4.json").read_text())
    (folder / "a.json").write_text(json.dumps(saved | {"run": run}))
    assert "run is not as --save writes it" in invoke(main, "--cases", "a.json").stderr
