"""What is counted as agreed, differed and not checked, and the verdict that follows."""

import json

import pytest

from r_reference import verdict
from r_reference.cases import digits
from r_reference.cases.functions import Case
from r_reference.cases.own_cases import CaseFile, read_case_file
from r_reference.cli import main
from r_reference.reports import evidence, evidence_text
from r_reference.tiers.check import Check
from r_reference.tiers.expected import check_expected
from r_reference.tiers.suite import Run


@pytest.mark.parametrize("success", ["equivalent", "reproduced"])
@pytest.mark.parametrize(
    ("agreed", "differed", "not_checked", "failure", "status"),
    [
        (1, 0, [], None, 0),
        (0, 0, [], "not established", 2),
        (9, 0, ["one"], "not established", 2),
        (9, 1, [], "different", 1),
        (0, 1, ["one"], "different", 1),
    ],
)
def test_the_verdict_and_its_exit_status(success, agreed, differed, not_checked, failure, status):
    found = verdict.decide(verdict.Count(agreed, differed, not_checked), success)
    assert (found, verdict.EXIT_STATUS[found]) == (failure or success, status)


def test_stored_results_of_an_edited_script_establish_nothing(golden):
    fingerprint = Run().fingerprints[0]["fingerprint"]
    (golden / "manifest.json").write_text(
        (golden / "manifest.json").read_text().replace(fingerprint, "0")
    )
    found = evidence.gather(Run(), [], [], None)
    assert found["verdict"] == "not established"
    assert "rrs.main differs from the appendix" in evidence_text.reservations(found)[0]


@pytest.mark.r
def test_what_a_recording_left_out_withholds_the_verdict_in_a_live_run_too(audited, write, folder):
    cases = {"format_version": 2, "cases": [{"function": "rrs.main"}], "not_checked": ["Call 2."]}
    (folder / "a.json").write_text(json.dumps(cases))
    found = audited(write(), "--cases=a.json")
    assert (found["verdict"], found["not_checked"]) == ("not established", ["Not checked: Call 2."])
    row = {"line": 2, "archived": "0.5", "r": "0.6", "outcome": "DIFFERENT"}
    cases |= {"format_version": 3, "replayed": [{"line": 1, "call": "x", "values": [row]}]}
    (folder / "a.json").write_text(json.dumps(cases))
    assert "printed a different value for 1 archived number" in evidence_text.verdict(
        audited(write(), "--cases=a.json")
    )


# The row of a saved replay, and the verdict of an audit in which all else agrees.
SAVED_REPLAYS = {
    "the same": ({"r": "0.5", "outcome": "reproduced"}, "equivalent"),
    "differs": ({"r": "0.6", "outcome": "DIFFERENT"}, "different"),
    "differs, but says otherwise": ({"r": "0.6", "outcome": "reproduced"}, "different"),
    "not checked": ({"r": "", "outcome": "not checked: a lost file"}, "not established"),
}


def save_replay(path, row):
    """Save a replay of one number, with one case on which the port agrees."""
    command = {"line": 1, "call": "x", "values": [{"line": 2, "archived": "0.5", **row}]}
    case = {"function": "rrs.main", "expected": {"power": 0.88}}
    path.write_text(json.dumps({"format_version": 3, "cases": [case], "replayed": [command]}))
    return path


@pytest.mark.parametrize(("row", "expected"), SAVED_REPLAYS.values(), ids=SAVED_REPLAYS)
def test_a_saved_replay_counts_in_an_audit(folder, row, expected):
    case_file = read_case_file(save_replay(folder / "a.json", row))
    passed = [Check("interface", "rrs.rrs")]
    assert evidence.gather(Run(), passed, [], None, case_file=case_file)["verdict"] == expected


@pytest.mark.r
@pytest.mark.parametrize(("row", "expected"), SAVED_REPLAYS.values(), ids=SAVED_REPLAYS)
def test_a_saved_replay_counts_under_scripts_and_cases(
    audited, write, folder, stored_branches, row, expected
):
    found = audited(write(), "--cases", save_replay(folder / "a.json", row))
    assert (found["verdict"], found["differences"]) == (expected, [])


@pytest.mark.parametrize(("row", "in_an_audit"), SAVED_REPLAYS.values(), ids=SAVED_REPLAYS)
def test_a_saved_replay_counts_alike_with_no_r(invoke, folder, row, in_an_audit):
    done = invoke(main, "--cases", save_replay(folder / "a.json", row))
    assert done.exit_code == verdict.EXIT_STATUS[in_an_audit]


def test_an_audit_counts_each_check_once():
    checks = [
        Check("analytic", "f"),
        Check("analytic", "f"),
        Check("analytic", "f", problems=["one", "another"]),
        Check("cases", "f", name="2015", typed_outcome=digits.WITHIN),
    ]
    count = verdict.count_audit(checks, [], [], CaseFile([], [], []))
    assert count == (2, 1, ["2015: within Monte Carlo error. Only a seed would settle it."])


def test_a_case_that_could_not_be_checked_withholds_the_verdict(invoke, folder):
    too_long_to_repeat = {"MONTE": True, "NSIM": 600_000}
    cases = [
        {"function": "rrs.main", "expected": {"power": 0.88}},
        {"function": "rrs.main", "args": too_long_to_repeat, "expected": {"power": 0.1}},
    ]
    (folder / "cases.json").write_text(json.dumps(cases))
    done = invoke(main, "--cases", "cases.json")
    assert done.exit_code == 2
    assert "1 result could not be checked" in done.stdout


def test_an_audit_asks_for_no_seed_where_a_field_is_misspelt():
    check = check_expected(Case("rrs.main", name="2015", expected={"powr": ["0.88"]}))
    (sentence,) = verdict.count_audit([check], [], [], CaseFile([], [], [])).not_checked
    assert ("there is no field powr" in sentence, "seed" in sentence) == (True, False)
