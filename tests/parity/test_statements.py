"""Each statement outside a function is accounted for, and none is run. Needs R: tox -e r."""

import pytest

from r_reference.live.backend import connect
from r_reference.live.scripts import find_scripts
from r_reference.reports import evidence_text
from r_reference.tiers.suite import Run

pytestmark = pytest.mark.r
UNACCOUNTED = [
    "formals(rrs.main)$alpha<-0.10",
    'source("local_fixes.R")',
    'RNGkind("Wichmann-Hill")',
    'set.seed(1, "Wichmann-Hill")',
    'set.seed(kind = "Knuth-TAOCP", 1)',
    "body(rrs)[[2]] <- quote(theta <- 1)",
    'assign("qnorm", qlogis)',
    "qnorm <- qlogis",
    "sqrt <- rrs",
    "mean.numeric <- rrs",
    "T <- 0",
    "T <- length(c())",
    "for (T in 0) print(1)",
    ".Random.seed <- c(10400, 1, 2, 3)",
    "if (TRUE) rrs <- function(...) 1",
    "x <- rrs <- function(...) 1",
    "rrs <- rrs.main()",
    "rrs.main(n = {get.estimate <<- c; 9})",
    'print(eval(parse(text = "1")))',
    'lapply("fix.R", source)',
    'sapply(FUN = "source", "fix.R")',
    'sapply(list(source), function(print) print("fix.R"))',
    '(source)("fix.R")',
    'base::source("fix.R")',
    "library(MASS)",
    "options(warn = 2)",
    "rm(list = ls())",
    "attach(list(x = 1))",
    'trace("rrs", quote(n <- 1))',
    "environment(rrs) <- baseenv()",
]
HARMLESS = """set.seed(1); options(digits = 4)
res <- rrs.main(n = 639, MONTE = T)
n <- 800; theta = -log(2); title <- "x"; T <- TRUE
power <- rrs.main
for (k in c(100, 200)) { p <- power(n = k)$power; cat(k, round(p, 3), "\\n") }
out <- data.frame(n = 1:3); out$power <- sapply(out$n, function(n) rrs(n = n)$power); out[1, ]
print(res)"""


def test_statements_that_could_change_a_result_are_each_named(audited, write):
    found = audited(write("rm(list=ls())", HARMLESS))
    assert (found["verdict"], evidence_text.reservations(found)[:-1]) == ("equivalent", [])
    assert "res <- rrs.main(n = 639" in evidence_text.as_text(found)
    backend = connect("rscript")
    for statement in UNACCOUNTED:
        run = Run(backend, find_scripts(write(after=statement), backend)[0])
        doubts = [(row["text"], row["line"]) for row in run.statements if row["doubt"]]
        assert doubts == [(statement, run.scripts["rrs"].code.count("\n"))]


def test_no_statement_is_run(audited, write, agency):
    mark = agency / "ran"
    found = audited(write(f'file.create("{mark}"); x <- file.create("{mark}"); stop("run")'))
    assert (found["verdict"], mark.exists()) == ("not established", False)
