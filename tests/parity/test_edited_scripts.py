"""Edited scripts must never pass as EQUIVALENT, and sound ones must. Needs R: tox -e r."""

import json

import pytest
from helpers.audits import QUANTILE
from helpers.live import changed, live

from r_reference.cases import hunt
from r_reference.cli import main
from r_reference.reports import evidence_text

pytestmark = pytest.mark.r
ALIASES = (
    "rrs.old<-rrs; rrs.new<-function(Sw,Sh,n,alpha,delta) rrs.old(Sw,Sh,n/2,alpha,delta); "
    "rrs<-rrs.new"
)
CHECKED = r"(?m)^  check.inputs\(.*"
EDITS = {
    "aliases": ("different", {"after": ALIASES}),
    "small samples": (
        "different",
        {"edit": (QUANTILE, "q<-if(min(Sw,Sh)<20) qt(1-alpha/2,Sw+Sh-2) else qnorm(1-alpha/2)")},
    ),
    "cap": ("different", {"edit": (CHECKED, r"\g<0>; NSIM<-min(NSIM,100000)")}),
    "cap in a constant": (
        "different",
        {"before": "CAP<-5*10^5", "edit": (CHECKED, r"\g<0>; NSIM<-min(NSIM,CAP)")},
    ),
    "one value": ("different", {"edit": (QUANTILE, r"\g<0>; if(Sw==4321) q<-2")}),
    "one level": ("different", {"edit": (QUANTILE, r"\g<0>; q[alpha==0.025]<-2.24")}),
    "masked function": ("different", {"after": "sqrt<-function(x) x^0.5001"}),
    "pHOS floor": (
        "different",
        {"script": "hatchmark2", "edit": ("var.phos<-", "theta[theta==0.0371]<-1; var.phos<-")},
    ),
    "beyond any test": (
        "not established",
        {"edit": (QUANTILE, r"\g<0>; if(Sw==4321 && Sh==77) q<-2")},
    ),
    "helper": ("not established", {"after": "twice<-function(x) 2*x"}),
    "replaced after a stop": ("not established", {"before": "rrs<-function() 1; log('a')"}),
    "equals for arrows": ("equivalent", {"edit": ("<-", "=")}),
    "arrows for equals": (
        "equivalent",
        {"script": "hatchmark2", "edit": (r"phos=sum", "phos<-sum")},
    ),
}


@pytest.mark.parametrize("name", EDITS)
def test_each_edit_gets_its_verdict(audited, write, name):
    verdict, how = EDITS[name]
    found = audited(write(**how))
    assert found["verdict"] == verdict
    if name == "beyond any test":
        assert (
            "rrs, rrs: if(Sw == 4321 && Sh == 77) is never TRUE" in found["branches"]["unreached"]
        )


@pytest.mark.parametrize("script", ["rrs", "rrs2", "rrs2e", "hatchmark2"])
def test_the_hunt_finds_nothing_in_a_sound_script(write, script):
    cases = hunt.hunting_cases(script, [1e-10, 1e-5, 0.001, 0.5, 0.99, 1, 2, 7, 100, 3000, 1e9])
    checks = live(write(script=script)).extra_checks("hunt", cases)
    assert len(checks) > 600
    assert [(check.calls, check.problems) for check in checks if check.problems] == []


def test_an_auditor_reads_an_edit_and_accepts_it(invoke, write, scripts, folder, calls_only):
    agency = write("ALPHA<-0.05", edit=("alpha=0.05", "alpha=ALPHA"))
    done = invoke(main, "--scripts", agency, "--reference", scripts, "--report", "a.json")
    assert done.exit_code == 2
    assert "NOT ESTABLISHED" in done.stdout
    assert "a.R, line 13: rrs.main differs" in done.stdout
    assert "+function(Sw = 200, Sh = 200, n = 800, alpha = ALPHA" in done.stdout
    assert "all 30 branch outcomes" in done.stdout
    prints = [
        x["fingerprint"] for x in evidence_text.edited(json.loads((folder / "a.json").read_text()))
    ]
    done = invoke(
        main, "--scripts", agency, *(f"--accept={x}" for x in prints), "--report", "a.html"
    )
    assert done.exit_code == 0
    for text in (done.stdout, (folder / "a.html").read_text(encoding="utf-8")):
        assert "EQUIVALENT, with edits accepted" in text
        assert f"Accepted with --accept {prints[0]}" in text
    # What was accepted includes the constant's value.
    write("ALPHA<-0.1", edit=("alpha=0.05", "alpha=ALPHA"))
    assert not any(row["accepted"] for row in live(agency, accepted=prints).fingerprints)


def test_the_authors_published_order_is_pinned(audited, write):
    def swapped(text):
        text = changed(text, r"(Nnos=\w+),\s*(Nhos=(c\(100,100\)|sum\(Nhos\)|\w+))", r"\2,\1")
        pair = r"(SE2?\.{0}(?:=|<-).*\s*CV2?\.{0}(?:=|<-).*\s*)"
        return changed(text, pair.format("Nnoshat") + pair.format("Nhoshat"), r"\2\1")

    path = write(script="hatchmark2") / "a.R"
    path.write_text(swapped(path.read_text("utf-8")), "utf-8")
    found = audited(path.parent)
    assert found["verdict"] == "equivalent"
    assert "another order than the port: Nhos, Nnos." in found["notes"][0]
    assert sorted(row["status"] for row in found["fingerprints"]) == ["published"] * 4 + ["same"]


def test_an_added_field_is_told_from_a_changed_one(audited, write, stored_branches):
    added = audited(write(edit=(r"power=res\$power", r"\g<0>, rrs=exp(delta)")))
    assert "All shared fields agree" in evidence_text.verdict(added)
    both = audited(write(edit=(r"power=res\$power", r"\g<0>/2, rrs=exp(delta)")))
    assert "shared fields" not in evidence_text.verdict(both)


def test_an_edit_is_named_first_and_gives_status_1(
    invoke, agency, source, calls_only, stored_branches
):
    (agency / "ours.txt").write_text(
        changed(source("hatchmark2"), "etol<-1.e-5", "etol<-1.e-3"), "utf-8"
    )
    done = invoke(main, "--scripts", agency, "--fuzz", 50, "--seed", 1)
    assert done.exit_code == 1
    assert done.stdout.index("get.nhoshat differs from the appendix") < done.stdout.index("R gives")
    assert "phos.get_nhoshat (fuzz)" in done.stdout
    assert "not verified: rrs, rrs2, rrs2e" in " ".join(done.stdout.split())


def test_another_order_of_arguments_and_fields_verifies(agency, source):
    text = changed(source("hatchmark2"), r"(Nnos=\d+), ?(Nhos=(c\(100,100\)|100))", r"\2,\1")
    (agency / "a.R").write_text(
        changed(text, r"Nnos=Nnos,\s+Nhos=Nhos", "Nhos=Nhos,Nnos=Nnos"), "utf-8"
    )
    checks = live(agency).checks(["calls"])
    assert not any(check.problems for check in checks)
    assert sum(len(check.moved) for check in checks) == 8


@pytest.mark.parametrize(
    ("old", "new"), [("NSIM=1000\\)", "NSIM=2000)"), ("get.estimate<-", "other<-")]
)
def test_a_changed_default_or_a_lost_function_is_a_difference(agency, source, old, new):
    (agency / "a.R").write_text(changed(source("rrs"), old, new))
    assert any(c.problems and c.tier == "interface" for c in live(agency).checks(["calls"]))
