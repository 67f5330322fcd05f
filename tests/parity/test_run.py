"""The real ``salmon-parity`` command takes every step of an audit, and each step counts."""

import json
from functools import partialmethod

import pytest
from helpers.audits import edit
from helpers.live import live

from r_reference import run as audit
from r_reference.cases import hunt, r_replies
from r_reference.cli import main
from r_reference.live.backend import CannotRun
from r_reference.reports import evidence, evidence_text
from r_reference.tiers.suite import Run


@pytest.mark.parametrize(
    ("options", "is_installed", "tried", "status"),
    [
        ([], False, [], 0),
        ([], True, [()], 0),
        (["--backend=none"], True, [], 0),
        (["--backend=rscript"], False, [("rscript", None)], 2),
        (["--backend=rpy2"], False, [("rpy2", None)], 2),
        (["--rscript=R"], False, [("auto", "R")], 2),
        (["--scripts=."], False, [("auto", None)], 2),
    ],
)
def test_only_a_run_that_did_not_ask_for_r_goes_without(
    invoke, folder, short, monkeypatch, options, is_installed, tried, status
):
    def connect(*how):
        asked.append(how)
        raise CannotRun("R is broken")

    asked = []
    monkeypatch.setattr(audit, "connect", connect)
    monkeypatch.setattr(audit, "find_rscript", lambda: is_installed)
    done = invoke(main, *options)
    assert (done.exit_code, asked) == (status, tried), done.stdout + done.stderr
    assert ("R is broken" in " ".join((done.stdout + done.stderr).split())) == bool(tried)


def test_a_fingerprint_that_fits_no_edit_is_noted(invoke, short):
    done = invoke(main, "--backend=none", "--accept= ABC")
    assert (done.exit_code, done.stdout.count("--accept abc")) == (0, 1)


def test_a_difference_gives_status_1_and_both_calls(invoke, golden, no_r, calls_only):
    edit(golden / "calls.json", '"power": "0.877"', '"power": "0.878"')
    done = invoke(main)
    assert done.exit_code == 1
    assert "set.seed(1); rrs.main(MONTE=TRUE)" in done.stdout
    assert "port.set_seed(1); port.rrs.main(MONTE=True)" in done.stdout


@pytest.mark.r
def test_the_hunt_the_random_designs_and_own_cases_all_count(
    invoke, folder, agency, source, short, stored_branches, monkeypatch
):
    monkeypatch.setattr(hunt, "RANDOM_DESIGNS", 0)
    monkeypatch.setattr(hunt, "MOST_NUMBERS", 1)
    edited = source("rrs").replace("q<-qnorm(1-alpha/2)", "q<-qnorm(1-alpha/2)+(Sw==4321)", 1)
    (agency / "rrs.R").write_text(edited, "utf-8")
    (folder / "own.csv").write_text("function,Sw,expected power\nrrs.rrs,200,0.89\nrrs.rrs,4321,\n")
    options = "--backend=rscript --fuzz=2 --seed=1 --cases=own.csv --report=a.json".split()
    done = invoke(main, "--scripts", agency, *options)
    assert done.exit_code == 1, done.stdout + done.stderr
    found = json.loads((folder / "a.json").read_text())
    differences = {(x["tier"], "Sw=4321" in x["calls"][0]) for x in found["differences"]}
    assert differences == {("hunt", True), ("cases", True), ("cases", False)}
    assert ("fuzz" in found["tiers"], "cases own.csv" in found["hashes"]) == (True, True)


@pytest.mark.r
@pytest.mark.parametrize(
    ("backend", "seed", "parts"),
    # Rscript answers all the parts in test_golden_files_regenerate_unchanged.
    [("rpy2", 1, tuple(r_replies.PARTS)), ("rscript", 2, ["calls"])],
)
def test_live_run_with_fuzz(invoke, folder, scripts, monkeypatch, backend, seed, parts):
    monkeypatch.setattr(Run, "checks", partialmethod(Run.checks, parts))
    options = f"--backend={backend} --fuzz=2000 --seed={seed} --report=a.json".split()
    done = invoke(main, "--scripts", scripts, *options)
    assert done.exit_code == 0, done.stdout
    found = json.loads((folder / "a.json").read_text())
    assert found["backend"].lower() == backend
    assert {tier["source"] for tier in found["tiers"].values()} == {"live"}
    assert found["tiers"]["fuzz"]["checks"] == 2000
    assert found["tiers"]["fuzz"]["stops"] > 50
    assert [row["status"] for row in found["fingerprints"]] == ["same"] * 20


@pytest.mark.r
def test_without_scripts_the_sampler_and_the_mathematics_are_live(invoke, folder):
    assert invoke(main, "--report", "a.json").exit_code == 0
    tiers = json.loads((folder / "a.json").read_text())["tiers"]
    assert [name for name in tiers if tiers[name]["source"] == "live"] == ["sampler", "mathematics"]


@pytest.mark.r
def test_before_r_4_2_the_cases_that_need_it_are_left_out_and_listed(write):
    run = live(write())
    run.backend.version["r_version"] = "4.1.3"
    found = evidence.gather(run, run.checks(["calls"]), [], None)
    assert found["verdict"] == "equivalent"
    assert "rrs: rrs.main(Sw=c(20, 30)" in " ".join(found["left_out"])
    assert found["tiers"]["analytic"]["checks"] + len(found["left_out"]) == sum(
        case.script == "rrs" and not case.seed for case in r_replies.all_cases()
    )
    assert "Left out on R 4.1.3: 8 cases" in evidence_text.as_text(found)


@pytest.mark.r
def test_nothing_is_shown_of_a_script_that_was_not_found(write):
    names = {check.function for check in live(write(script="rrs2")).checks(["mathematics"])}
    assert {name.split(".")[0] for name in names} == {"rrs2", "study"}
