"""--transcript, from a saved console to its verdict and its translation, with no R."""

import json
import runpy

import pytest
from helpers import ROOT
from helpers.consoles import POWER, SEED, SIMULATED, WRONG
from hypothesis import given
from hypothesis import strategies as st

from r_reference.archive.transcript import limits, translate
from r_reference.archive.transcript.examine import examine
from r_reference.live.backend import CannotRun

VECTOR = "> rrs.main(n=c(400,800))$power\n[1] 0.6016779 0.8802471\n"
BY_POSITION = "> x <- phos.estimates2(50, 80)\n> x$phos\n[1] 0.3846154\n"


@pytest.mark.parametrize(
    ("text", "status", "said"),
    [
        (SEED + SIMULATED, 0, "gives the one printed value"),
        ((SEED + SIMULATED).replace("\n", "\r\n").encode("utf-16"), 0, "REPRODUCED"),
        ("  > rrs.main()$power\n  [1]\u00a00.8802471\n", 0, "REPRODUCED"),
        (SEED + SIMULATED * 2, 1, "5 0.877"),
        (POWER.replace("0.8802471", "1"), 1, "DIFFERENT"),
        ("> options(digits=7)\n" + POWER.replace("02471", ""), 1, "DIFFERENT"),
        (POWER.replace("471", "471 0.5"), 1, "2 values"),
        (POWER + "[1] 3\n", 1, "nothing"),
        ("> rrs.main(n=0)\nError in f(x) :\n  n must be a positive integer\n", 0, "REPRODUCED"),
        ("> rrs.main(n=0)\nError in f(x) : Sw must be a positive integer\n", 1, "DIFFERENT"),
        ("> rrs.main()\nError: n must be a positive integer\n", 1, "DIFFERENT"),
        ("> rrs.main(n=0)$power\n[1] 0.05\n", 1, "DIFFERENT"),
        (SIMULATED, 2, "weaker evidence"),
        (SIMULATED.replace("0.877", "0.777"), 1, "DIFFERENT"),
        ("", 2, "nothing here"),
        ("> 1 + 1\n[1] 2\n", 2, "nothing here"),
        ("> x <- rrs.main()\n", 2, "nothing here"),
        (POWER + "> rrs.main()\n$MONTE\n[1] FALSE\n", 2, "not printed"),
        (POWER + "0.5 more\n", 2, "unreadable"),
        (SEED + "> u <- runif(1)\n" + SIMULATED, 2, "numbers may depend on line 2"),
        ("> u <- runif(1)\n" + SEED + SIMULATED, 2, "gives the one printed value"),
        ("> RNGkind('Knuth-TAOCP')\n" + SEED + SIMULATED, 2, "numbers may depend on line 1"),
        ("> n <- 800\n> for (n in 1:9) 1\n> rrs.main(n=n)$power\n[1] 0.1\n", 2, "depend on line 2"),
        ("> n <- 800\n> load('x')\n> n\n[1] 9\n", 2, "depend on line 2"),
        ("> source('rrs.R')\n> source('fixes.R')\n" + POWER, 2, "depend on line 2"),
        ("> source('helpers.R')\n" + POWER, 2, "depend on line 1"),
        ("> source('rrs.R', echo=FALSE)\n" + POWER, 0, "REPRODUCED"),
        ('> rrs.mian()\nError in f() : could not find function "f"\n' + POWER, 0, "passed over"),
        (
            "> source('rrs.R'); source('rrs2e.R')\n> rrs.main()\nError: unused argument (NSIM)\n",
            2,
            "read later",
        ),
        ("> rrs <- function(...) 1\n" + POWER, 2, "depend on line 1"),
        ("> sqrt <- function(x) x\n" + POWER, 2, "depend on line 1"),
        ("> formals(rrs.main)$n <- 9\n" + POWER, 2, "depend on line 1"),
        ("> source('C:\\\\R\\\\ours.txt')\n" + POWER, 0, "taken to read a copy"),
        ("> get.estimate(200,200,800,444)$se\n[1] 0.0711424\n", 2, "several scripts"),
        ("> source('rrs-3-6-2014.s')\n> get.estimate(200,200,800,444)$se\n[1] 0.0711424\n", 0, ""),
        ("> source('rrs.R'); source('rrs2e.R')\n" + POWER.replace("88", "77"), 2, "read later"),
        (BY_POSITION, 2, "by position"),
        (BY_POSITION + "> x$Nhos\n[1] 50\n", 0, "REPRODUCED"),
        (BY_POSITION + "> x$Nhos\n[1] 80\n", 1, "DIFFERENT"),
        (
            BY_POSITION
            + "> x[1:4]\n$Nhos\n[1] 50\n$Nnos\n[1] 80\n$theta\n[1] 0.25\n$lambda\n[1] 0.75\n",
            0,
            "all 5",
        ),
        # R prints 7 digits unless it is told otherwise.
        (POWER.replace("02471", ""), 1, "DIFFERENT"),
        (POWER.replace("471", ""), 2, "R prints more digits"),
        ("> options(digits=4)\n" + POWER.replace("471", ""), 0, "REPRODUCED"),
        ("> options(digits=5)\n" + POWER.replace("471", ""), 1, "DIFFERENT"),
        (POWER.replace("471", "472"), 1, "DIFFERENT"),
        (POWER.replace("471", "470"), 1, "DIFFERENT"),
        (POWER.replace("0.8802471", "NA"), 1, "DIFFERENT"),
        ("> rrs.main()$BIAS.delta\n[1] 0.5\n", 1, "DIFFERENT"),
        ("> rrs.main()$MONTE\n[1] TRUE\n", 1, "DIFFERENT"),
        ("> rrs.main()$MONTE\n[1] FALSE\n", 0, "REPRODUCED"),
        ("> rrs.main(n=1)$n\n[1] TRUE\n", 1, "DIFFERENT"),
        # A number that is not compared withholds exit 0.
        ("[1] 0.5\n" + POWER, 2, "Line 1: not checked, as the command is not in the file"),
        (POWER + "> q()\n[1] 0.5\n", 2, "Line 4: not checked"),
        (POWER + "> \nRRS = 0.5\n", 2, "Line 4: not checked"),
        ("> setwd('a'); source('rrs.R')\n[1] 0.5\n" + POWER, 2, "Line 2: not checked"),
        ("> getwd()\n[1] 0.5\n" + POWER, 2, "Line 2: not checked"),
        (POWER + "Warning message:\nIn f() : odd\nRRS 0.5\n", 2, "Line 5: not checked"),
        (POWER + "> cat(2/3)\n0.6666667\n", 2, "--scripts DIR --replay a.txt"),
        (POWER + "> f(\n+ ))\nError: unexpected ')' in \"1))\"\n[1] 3\n", 2, "Line 6: not"),
        # What plainly changes nothing, or is no result, does not.
        ('> x <- 1:3\n> plot(x); abline(h=.8)\n> class(x)\n[1] "integer"\n' + POWER, 0, "2-3"),
        ("> pdf('a.pdf')\n> dev.off()\nnull device\n          1\n" + POWER, 0, "REPRODUCED"),
        (POWER + "> proc.time()\n   user  system elapsed\n  0.3   0.1   1.5\n", 0, "REPRODUCED"),
        (POWER + "> plot(rrs.main()$power)\n", 2, "--transcript cannot follow `plot`"),
        (POWER + "> for (i in 1) cat('2,600 0.4-0.5')\n2,600 0.4-0.5\n", 2, "4 0.4-0.5 not"),
        ("From: a\nHi, with an RRS of 0.8:\n" + POWER + "\nCall 555-1234\n", 0, "Line 6: read as"),
        ("Hello,\n" + POWER.replace("471", "461") + "Thanks\n", 1, "DIFFERENT"),
        # DIFFERENT needs a call that was fully understood.
        ("> source('power.R')\n[1] 0.8\n", 2, "code that printed it was not read"),
        ("> source('rrs_old.R')\n" + POWER.replace("88", "77"), 2, "sourced at line 1"),
        ("> source('rrs.R')\n" + POWER.replace("88", "77"), 1, "DIFFERENT"),
        (SEED + "\nRestarting R session...\n\n" + SIMULATED.replace("877", "881"), 2, "no seed"),
        ("> n <- 6\n> cat(n)\n6> n <- 800\n> rrs.main(n=n)$power\n[1] 0.8802471\n", 2, "1 of 2"),
        ("> n <- 6\nn <- 800\n> rrs.main(n=n)$power\n[1] 0.8802471\n", 2, "may be a command"),
        ("> rrs(n=c(400,800))$power\n[1] 0.6016779\n", 2, "does not show all"),
        (VECTOR, 0, "all 2"),
        (VECTOR.replace("0.60", "0.61"), 1, "DIFFERENT"),
        ("R version 4.2.0 (2022-04-22)\n" + VECTOR, 1, "DIFFERENT"),
        (VECTOR.replace("n=", "MONTE=T, n="), 2, "R before 4.2"),
        (POWER + "> round(0.815, 2)\n[1] 0.82\n", 2, "lies halfway"),
        (POWER + "> round(0.8151, 2)\n[1] 0.81\n", 1, "DIFFERENT"),
        (POWER + "> rrs.main()$power - 0.88024713\n[1] 1e-09\n", 2, "last digits"),
        (POWER + "> floor(log(1000, 10))\n[1] 3\n", 0, "all 2"),
        ("> rrs.main(delta=-log(1))$CV.delta\n[1] -Inf\n", 0, "REPRODUCED"),
        (
            "> source('rrs.R'); rrs(9000L, 9000L, 90L)$power\n[1] NA\n"
            "Warning message:\nIn n * Sh * Sw : NAs produced by integer overflow\n",
            1,
            "Deliberate differences",
        ),
        (POWER + "> # a\nWarning message:\nIn a * b : NAs produced by integer overflow\n", 0, ""),
        (POWER + "> `(`()\n", 0, "passed over"),
        (POWER + "> # a .... [TRUNCATED] \n", 2, "R cut the command short"),
        (POWER + "> x <- 1:1e9\n", 2, "100,000 values in a vector"),
        (POWER + "> " + "(" * 500 + "1" + ")" * 500, 2, "100 levels of nesting"),
        (POWER + "> 1" + "+1" * 5000, 2, "100 levels of nesting"),
        (POWER + "> x <- 1:1e5\n" + "> x <- x + 1\n" * 250, 2, "values computed in all"),
        (b" " * 5_000_001, 2, "5,000,000 bytes"),
    ],
    ids=lambda value: value[-30:] if isinstance(value, str) else "",
)
def test_what_a_console_establishes(check, text, status, said):
    found, output = check(text)
    assert (found, said in output) == (status, True), output


@pytest.mark.parametrize(
    ("text", "is_advised"),
    [
        ("> source('rrs.R')\n[1] 0.8\n", True),
        ("> source('rrs_old.R')\n" + WRONG, True),
        ("> source('rrs_old.R')\n" + POWER, False),
        ("> source('rrs_old.R')\n> round(0.815, 2)\n[1] 0.82\n", False),
        (WRONG, False),
    ],
)
def test_a_replay_is_advised_only_for_numbers_that_unread_code_leaves_open(text, is_advised):
    found, _ = examine(text, "a.txt", [], "")
    assert any("--replay a.txt" in note for note in found["notes"]) == is_advised


def test_a_file_is_never_executed_and_its_text_stays_text(check, folder):
    code = (
        "> system('touch ran')\n> x <- \"'); open('ran', 'w'); ('\"\n> # <b>\x0copen('ran', 'w')\n"
    )
    code += "> `open('ran','w')` <- 1 # <b>\n"
    assert check(POWER + code, "--python=a.py", "--report=a.html", "--report=a.json")[0] == 2
    runpy.run_path("a.py")
    assert not (folder / "ran").exists()
    assert "<b>\x0c" not in (folder / "a.html").read_text("utf-8")
    found = json.loads((folder / "a.json").read_text())
    assert (found["verdict"], found["calls"][0]["values"][0]["r"]) == (
        "not established",
        "0.8802471",
    )
    assert "transcript a.txt" in found["hashes"]


def test_the_manual_states_each_limit():
    manual = " ".join((ROOT / "docs" / "archives.md").read_text("utf-8").split())
    for limit in (limits.BYTES, limits.DEPTH, limits.LENGTH, limits.VALUES):
        assert f"{limit.most:,} {limit.unit}" in manual


pieces = st.sampled_from(
    [
        *r"""( ) [ ] [[ { } , ; <- = -> + - * / ^ : $ ! == 1 0 2.5 1e400 NA T NULL x 'power' " `
    # \ if else function c rep seq log round print set.seed source options rm
    rrs.main rrs() digits""".split(),
        "\n",
        "\n> ",
        "\n+ ",
        "\n[1] ",
        "\n$n\n",
        "\nError: ",
    ]
)


@given(st.lists(pieces | st.text(max_size=2), max_size=14))
def test_fuzzed_files_give_findings_or_a_message(parts):
    for start in ("", "> x <- 1:3\n> ", "```r\n", "<pre>> "):
        try:
            _, repeated = examine(start + " ".join(parts), "fuzzed.txt", [], "")
        except CannotRun as error:
            assert "fuzzed.txt" in str(error)  # noqa: PT017
        else:
            compile(translate.as_python(repeated, "a"), "a.py", "exec")


@pytest.mark.parametrize("above", ["# a note", "y <- 2"])
def test_a_command_that_lost_its_prompt_gives_no_difference(check, above):
    status, said = check(f"> x <- 1\n> {above}\nx <- 5\n> x\n[1] 5\n")
    assert (status, "line 3, which may be a command" in said) == (2, True)
