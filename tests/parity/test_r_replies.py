"""The golden files: what they hold, when they are refused, and how they are made again."""

import pytest
from helpers.audits import QUANTILE, edit
from helpers.live import live

from r_reference.cases import r_replies
from r_reference.cli import main
from r_reference.reports import evidence
from r_reference.tiers.suite import Run


def test_golden_files_keep_missing_values_and_conditions_apart():
    replies = r_replies.stored("calls")
    words = {
        word for r in replies for text in r.get("fields", {}).values() for word in text.split()
    }
    assert {"NA", "NaN", "Inf", "-Inf", "TRUE", "NULL"} <= words
    assert {reply.get("error_from") for reply in replies} == {None, "script", "R"}
    assert any(reply["warnings"] for reply in replies)
    assert any(reply["r_warnings"] for reply in replies)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"format_version": 1', '"format_version": 2', "format version 2"),
        ("n=639", "n=640", "case list"),
        ("{", "", "cannot be read"),
    ],
)
def test_unusable_golden_files_give_status_2(invoke, golden, no_r, old, new, said):
    edit(golden / "calls.json", old, new)
    done = invoke(main)
    assert done.exit_code == 2
    assert said in done.stderr


@pytest.mark.r
def test_golden_files_regenerate_unchanged(invoke, folder, scripts):
    options = ("--backend=rscript", "--regenerate", "--golden", folder)
    assert invoke(main, "--scripts", scripts, *options).exit_code == 0
    made, kept = (
        {p.name: p.read_bytes() for p in x.glob("*.json")} for x in (folder, r_replies.GOLDEN)
    )
    assert made == kept


@pytest.mark.r
def test_regenerating_from_an_edited_script_does_not_make_it_the_appendix(
    write, folder, monkeypatch
):
    for name in ("rrs2", "rrs2e", "hatchmark2"):
        write(script=name, name=f"{name}.R")
    run = live(write("library(MASS)", edit=(QUANTILE, r"\g<0>+0")))
    monkeypatch.setattr(
        r_replies, "PARTS", {"calls": r_replies.PARTS["calls"]._replace(items=list)}
    )
    r_replies.regenerate(run.backend, run.scripts, folder, print)
    monkeypatch.setattr(r_replies, "GOLDEN", folder)
    found = evidence.gather(Run(), [], [], None)
    assert (found["verdict"], len(found["not_checked"])) == ("not established", 2)
