"""--record on scripts that real R runs. Needs R: tox -e r."""

import json

import pytest

from r_reference.cli import main
from r_reference.tiers.suite import Run

pytestmark = pytest.mark.r
ANALYSIS = """rm(list = ls()); T <- TRUE; c <- 3; digits <- "ours"
source("C:/old laptop/rrs.R")
plans <- read.csv("plans.csv")
set.seed(2015)
for (i in 1:nrow(plans)) {
  noise <- runif(2)
  res <- try(rrs.main(n = plans$n[i], MONTE = TRUE, NSIM = 200), silent = TRUE)
}
cat(res$power, runif(1), file = "out.txt")
rrs.main(delta = scan("out.txt")[2])
local({ source("rrs2.R", local = TRUE); rrs2(200, 200, 800, .05, rrs.main()$delta) })
x <- phos.mhatch.estimates1(100, Nhos = c(50, 90))
q("no")
stop("not reached")
"""


@pytest.fixture(scope="module")
def backend_name():
    return "rpy2"


@pytest.mark.parametrize("backend", ["rpy2", "rscript"])
def test_a_recorded_script_becomes_a_suite_that_needs_no_r(
    invoke, folder, agency, typed_into_r, stored_branches, monkeypatch, backend
):
    (agency / "analysis.R").write_text(ANALYSIS)
    (agency / "plans.csv").write_text("n\n300\n0\n8\n639\n")
    recording = ("--scripts", folder, "--backend", backend)
    done = invoke(main, *recording, "--record", agency / "analysis.R", "--save", "ours.json")
    assert done.exit_code == 0, done.stdout
    saved = json.loads((folder / "ours.json").read_text())
    assert [case["function"] for case in saved["cases"]] == [
        *["rrs.main"] * 6,
        "rrs2.rrs2",
        "phos.mhatch.estimates1",
    ]
    assert saved["cases"][1]["r"]["error"] == "n must be a positive integer"
    # Recording changed nothing that the script computes.
    assert not (agency / "out.txt").exists()
    typed_into_r('setwd("agency")\n' + ANALYSIS.replace("C:/old laptop", ".."))
    assert saved["cases"][4]["args"]["delta"] == float((agency / "out.txt").read_text().split()[1])
    if backend == "rscript":  # the saved cases agree with live R; the listed ones are not at issue
        monkeypatch.setattr(Run, "checks", lambda run: [])
        assert invoke(main, *recording, "--cases", "ours.json").exit_code == 0

    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("R_HOME", raising=False)
    assert invoke(main, "--cases", "ours.json").exit_code == 0
    saved["cases"][3]["r"]["fields"]["power"] = "0.5"
    (folder / "ours.json").write_text(json.dumps(saved))
    assert invoke(main, "--cases", "ours.json").exit_code == 1


@pytest.mark.parametrize(
    ("code", "status", "said"),
    [
        ("x <- 1", 2, "nothing here"),
        ("rrs.main()\nlog('a')", 2, "stopped at line 2"),
        ("readRDS('old/n.rds')", 2, "not found). Put n.rds in the same folder as a.R"),
        ("rrs.main(); RNGkind('Wichmann-Hill'); rrs.main(MONTE=TRUE)", 2, "other than R's default"),
        ("source('rrs.R'); rrs <- function(...) list(power=1); rrs.main()", 1, "Not as the author"),
        ("rrs.main(MONTE=TRUE)", 2, "says nothing of a number in your archive"),
        ("set.seed(Sys.time()); rrs.main(MONTE=TRUE)", 2, "ran with no seed"),
        ("setwd('C:/Old/Work'); source('rrs.R'); rrs.main()", 0, "with R on the one call"),
        ("parallel::mclapply(1:3 * 99, function(n) rrs.main(n=n), mc.cores=2)", 0, "all 3 calls"),
        (
            "cl <- parallel::makeCluster(2); parallel::parSapply(cl, 1:2, function(n) rrs(n=n))",
            0,
            "all 2 calls",
        ),
        (
            "Text\n```{r}\nknitr::opts_chunk$set(echo=TRUE)\nknitr::kable(rrs.main()$n)\n```\n"
            "```{r, eval=FALSE}\nstop()\n```\nIt is `r rrs.main(n=9)$power`.",
            0,
            "all 2 calls",
        ),
        (
            "unlockBinding('.Platform', baseenv()); .Platform$OS.type <<- 'windows'\n"
            "parallel::makeCluster(2)",
            2,
            "only where R can fork, and on Windows it cannot",
        ),
        ("> rrs.main()\n", 2, "use --replay"),
        ("source('rrs.R'); formals(rrs.main)$alpha <- 0.1; rrs.main()", 0, "alpha=0.1"),
    ],
)
def test_a_recording_says_what_it_could_not_check(
    invoke, scripts, looked_for_once, agency, code, status, said
):
    (agency / "a.R").write_text(code)
    done = invoke(main, "--scripts", scripts, "--record", agency / "a.R")
    assert (done.exit_code, said in " ".join((done.stdout + done.stderr).split())) == (
        status,
        True,
    ), done.stdout
