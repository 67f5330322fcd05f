"""What each command is for, and an example of it. Tests run the examples."""

from typing import NamedTuple


class Help(NamedTuple):
    """``varied`` turns the example into a sweep."""

    summary: str
    example: str
    details: str = ""
    varied: str = ""


_DESIGN = "FILE has one row per brood year, with the columns year, Sw, Sh and n."
_SURVEY = "FILE has one row per hatchery, with the columns hatchery, Nhos, lambda and pcwt."
_RATES = "--lambda 0.75,0.25 --pcwt 0.5,0.9"

HELP = {
    "estimate": Help(
        "Estimate RRS, with its interval, from field data.",
        "--Sw 131,105 --Sh 280,271 --nw 60,102 --nh 4,125",
        "Each FILE is CSV, TSV or xlsx ('-' is stdin), with one row per brood year (year, Sw, Sh, "
        "nw, nh) or one row per parent (year, origin, offspring). Parents also give an interval "
        "that allows for unequal family sizes.",
        "level=0.9,0.95",
    ),
    "power": Help(
        "Find the power of an RRS study.",
        "--Sw 200 --Sh 200 --n 800 --rrs 0.8",
        _DESIGN,
    ),
    "sample-size": Help(
        "Find how many progeny to sample for a target power.",
        "--Sw 200 --Sh 200 --rrs 0.8",
        "FILE has one row per brood year, with the columns year, Sw and Sh. With several years, n "
        "is the sample from each.",
        "power=0.7,0.8,0.9",
    ),
    "years": Help(
        "Find how many brood years give a target power.",
        "--Sw 200 --Sh 200 --n 100 --rrs 0.8",
        "Sw, Sh and n describe one typical year.",
        "power=0.7,0.8,0.9",
    ),
    "detectable": Help(
        "Find the RRS nearest to 1 that a study can detect.",
        "--Sw 200 --Sh 200 --n 800",
        _DESIGN,
        "power=0.7,0.8,0.9",
    ),
    "phos-precision": Help(
        "Find how precisely a carcass survey estimates pHOS.",
        f"--Nnos 200 --Nhos 100,100 --theta 25% {_RATES}",
        _SURVEY,
    ),
    "phos-design": Help(
        "Find the sampling, marking or tagging rate for a target CV.",
        f"--Nnos 200 --Nhos 100,100 {_RATES} --target-cv 15%",
        f"{_SURVEY} Leave out the rate that you solve for.",
    ),
    "phos-estimate": Help(
        "Estimate pHOS, with its interval, from carcass counts.",
        f"--x1 9,6 --x2 10 --Eu 75 --theta 25% {_RATES}",
        "FILE has one row per hatchery, with the columns hatchery, x1, lambda and pcwt.",
        "level=0.9,0.95",
    ),
    "rrs": Help("R's rrs.main: power of a one-year study.", "--MONTE --seed 1", "", "n=400,800"),
    "rrs2": Help(
        "R's rrs2.main: power of a study over several years.",
        "--Sw 200,200 --Sh 200,200 --n 800,200",
        _DESIGN,
        "alpha=0.05,0.1",
    ),
    "rrs2e": Help(
        "R's rrs2e.main: estimate log(RRS).",
        "--Sw 131,105 --Sh 280,271 --nw 60,102 --nh 4,125 --BOOT --seed 1",
        "FILE has one row per brood year (year, Sw, Sh, nw, nh) or one row per parent.",
        "NSIM=1000,10000",
    ),
    "phos": Help(
        "R's phos.mhatch.estimates2, or estimates1 with --MONTE.",
        f"--Nnos 200 --Nhos 100,100 {_RATES} --Nsims 10000 --seed 1",
        f"{_SURVEY} --MONTE alone simulates R's 10000 replicates.",
        "theta=0.25,0.5",
    ),
}

_VARIED_EXAMPLES = {  # where the usual example leaves nothing worth varying
    "power": ("--Sw 200 --Sh 200 --vary rrs=0.8,1.2", "n=100:1000:100"),
    "phos-precision": (f"--Nnos 200 --Nhos 100,100 {_RATES}", "theta=0.1:0.5:0.1"),
    "phos-design": (f"--Nnos 200 --Nhos 100,100 {_RATES}", "target-cv=0.1,0.15,0.2"),
}


def sweep_example(name: str) -> str:
    """An example of ``salmon-port sweep NAME``."""
    fixed, varied = _VARIED_EXAMPLES.get(name, (HELP[name].example, HELP[name].varied))
    return f"sweep {name} {fixed} --vary {varied}"


def epilog(*examples: str) -> str:
    """Examples that click leaves unwrapped."""
    return "\b\nExample:\n" + "\n".join(f"  salmon-port {example}" for example in examples)
