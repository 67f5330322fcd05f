"""The ``salmon-benchmark`` command: the port and the R scripts, timed in one run.

Each side is timed inside its own process, so neither pays for starting up. ``repeats`` is the
number of runs of which the best counts. Quick work is run a multiple of that.
"""

from __future__ import annotations

import math
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np

from port import study, tables
from port.phos import survey
from port.rlang.random import Rng, stream_for
from port.support.batches import batches
from port.support.notes import collecting
from port.support.progress import progress
from port.support.text import table
from r_reference.cases.functions import SCRIPTS, Case, in_python
from r_reference.live.backend import CannotRun, connect
from r_reference.live.locate import find_rscript
from r_reference.live.scripts import find_scripts, load_requests
from r_reference.measure import large_files
from r_reference.tiers.check import numbers

Row = list[Any]  # each section of the report yields its header, and then its rows
TimeInR = Callable[..., float]  # gives R's best time for a case


def _case_of_years(count: int, replicates: int, *, alike: bool) -> Case:
    """Make a simulation of ``count`` brood years, which are all alike or all different."""
    Sw = [200] * count if alike else list(range(200, 200 + count))
    args = {"Sw": Sw, "Sh": [200] * count, "n": [100] * count, "MONTE": True, "NSIM": replicates}
    return Case("rrs2.main", args)


def _case_of_hatcheries(count: int, replicates: int) -> Case:
    """Make a simulation of a survey of ``count`` hatcheries with different marking rates."""
    marked = np.linspace(0.4, 0.9, count).tolist()
    args = {"Nsims": replicates, "Nhos": [100] * count, "lambda": marked, "pcwt": [0.8] * count}
    return Case("phos.mhatch.estimates1", args)


WORKLOADS = [
    ("rrs.main, 10^6", Case("rrs.main", {"MONTE": True, "NSIM": 10**6})),
    ("rrs2.main, 10^5", Case("rrs2.main", {"MONTE": True, "NSIM": 10**5})),
    ("rrs2.main, 10 years, 10^5", _case_of_years(10, 10**5, alike=True)),
    ("rrs2e.main, 10^5", Case("rrs2e.main", {"BOOT": True, "NSIM": 10**5})),
    ("phos.mhatch.estimates1, 10^5", Case("phos.mhatch.estimates1", {"Nsims": 10**5})),
]
REAL_DESIGNS = [
    (
        "10 unlike years",
        Case(
            "rrs2.main",
            {
                "Sw": [131, 105, 393, 221, 190, 109, 418, 137, 260, 175],
                "Sh": [280, 271, 94, 230, 162, 166, 69, 206, 120, 340],
                "n": [264, 227, 151, 644, 146, 246, 178, 594, 380, 420],
                "MONTE": True,
                "NSIM": 10_000,
            },
        ),
    ),
    (
        "5 hatcheries",
        Case(
            "phos.mhatch.estimates1",
            {
                "Nnos": 900,
                "Nhos": [420, 310, 180, 650, 240],
                "lambda": [0.95, 0.75, 0.5, 0.25, 0.85],
                "pcwt": [0.5, 0.6, 0.7, 0.9, 0.8],
            },
        ),
    ),
    (
        "escapements near 10,000",
        Case("phos.mhatch.estimates1", {"Nnos": 12_000, "Nhos": [9_000, 11_000]}),
    ),
    (
        "3 hatcheries of 18,000 to 45,000",
        Case(
            "phos.mhatch.estimates1",
            {
                "Nnos": 60_000,
                "Nhos": [18_000, 45_000, 27_000],
                "lambda": [0.9, 0.6, 0.35],
                "pcwt": [0.3, 0.5, 0.8],
            },
        ),
    ),
    (
        "3 hatcheries of 200,000 to 450,000",
        Case(
            "phos.mhatch.estimates1",
            {
                "Nnos": 500_000,
                "Nhos": [200_000, 450_000, 300_000],
                "lambda": [0.9, 0.6, 0.35],
                "pcwt": [0.3, 0.5, 0.8],
            },
        ),
    ),
]
STREAMS: dict[str, Callable[[], Rng]] = {
    "R's": lambda: 1,
    "NumPy's": lambda: np.random.default_rng(1),
}


def seconds(work: Callable[[], object], repeats: int) -> float:
    """Run ``work`` several times, and give the least time that it took."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def _simulate(case: Case, rng: Callable[[], Rng]) -> Any:
    return in_python(case.function)(**case.python_args, rng=rng())


def _draws_alone(result: Any, rng: Callable[[], Rng]) -> None:
    """Make only the random draws of the simulation that gave ``result``, to time them apart."""
    stream = stream_for(rng())
    arrays = {name: np.atleast_1d(value) for name, value in result.items()}
    if "Nsims" in result:  # a pHOS survey; the RRS scripts call it NSIM
        design = [arrays[name] for name in ("Nnos", "Nhos", "theta", "lambda", "pcwt")]
        survey.draw(stream, int(result.Nsims), *design)
        return
    n = arrays["n"] if "n" in arrays else arrays["nw"] + arrays["nh"]
    wild_share = arrays["Sw"] / (arrays["Sw"] + arrays["Sh"] * np.exp(result.delta))
    for batch in batches(int(result.NSIM), n.size):
        stream.rbinom_cycle(batch.stop - batch.start, n, wild_share)


def _ms(time_taken: float) -> str:
    """Write seconds as milliseconds, with decimals only below 10 ms."""
    decimals = 0 if time_taken >= 0.01 else 2
    return f"{1000 * time_taken:,.{decimals}f} ms"


def _as_ratio(ratio: float) -> str:
    return f"{ratio:,.1f}x"


def _simulations(in_r: TimeInR, repeats: int) -> Iterator[Row]:
    """Time large simulations on each stream, and then their random draws alone."""
    yield ["Simulation", "Stream", "R", "Port", "Draws alone", "Speed"]
    for name, case in WORKLOADS:
        theirs = in_r(case)
        for stream, rng in STREAMS.items():
            ours = seconds(partial(_simulate, case, rng), 2 * repeats)
            draws = seconds(partial(_draws_alone, _simulate(case, rng), rng), repeats)
            times = [_ms(theirs), _ms(ours), _ms(draws)]
            yield [name, stream, *times, _as_ratio(theirs / ours)]


def _interactive(in_r: TimeInR, repeats: int) -> Iterator[Row]:
    """Time the planning questions against one default simulation in R, and then the sweeps."""
    yield ["Interactive work", "R", "Port", "Speed"]
    theirs = in_r(Case("rrs2.main", {"MONTE": True}))
    rates: dict[str, Any] = {"lambda_": [0.75, 0.25], "pcwt": [0.5, 0.9], "target_cv": 0.15}
    works: dict[str, Callable[[], object]] = {
        "exact power, 10 unlike years of 1,000": lambda: study.power(
            range(200, 300, 10), 200, 1000, 0.8, method="exact"
        ),
        "sample_size": lambda: study.sample_size(200, 200, 0.8),
        "years_needed": lambda: study.years_needed(200, 200, 100, 0.8),
        "detectable_rrs": lambda: study.detectable_rrs(200, 200, 800),
        "phos_design": lambda: study.phos_design(200, [100, 100], **rates),
    }
    for name, work in works.items():
        ours = seconds(work, 2 * repeats)
        yield [name, _ms(theirs), _ms(ours), _as_ratio(theirs / ours)]
    yield from _sweeps(in_r, repeats)


def _sweeps(in_r: TimeInR, repeats: int) -> Iterator[Row]:
    """Time sweeps of 100,000 values against a loop over the same values in R."""
    sizes = list(range(1, 100_001))
    fractions = np.linspace(0.01, 1, 100_000).tolist()
    design: dict[str, Any] = {
        "Nnos": 200,
        "Nhos": [100, 100],
        "lambda_": [0.75, 0.25],
        "pcwt": [0.5, 0.9],
    }
    for question, function, name, values, fixed in (
        ("power", "rrs.main", "n", sizes, {"Sw": 200, "Sh": 200, "rrs": 0.8}),
        ("phos-precision", "phos.mhatch.estimates2", "theta", fractions, design),
    ):
        theirs = in_r(Case(function, {name: values}), loop=name)
        sweep: Callable[..., object] = tables.sweep
        ours = seconds(partial(sweep, question, {name: values}, **fixed), 2 * repeats)
        label = f"sweep of 100,000: {question}"
        yield [label, _ms(theirs), _ms(ours), _as_ratio(theirs / ours)]


def _python(*arguments: str) -> str:
    """Run a fresh Python with these arguments, and give what it printed."""
    with tempfile.TemporaryDirectory() as folder:  # so that the installed package is the one run
        return subprocess.check_output(
            [sys.executable, *arguments], cwd=folder, stderr=subprocess.DEVNULL, text=True
        )


def _first_calls(in_r: TimeInR, repeats: int) -> Iterator[Row]:
    """Time each side's first call in a fresh process, in turns, so that both meet the same load."""
    yield ["First call, 10,000 replicates", "R", "Port", "Speed"]
    for name, case in REAL_DESIGNS:
        code = (
            "import port, time; port.set_seed(1); start = time.perf_counter(); "
            f"{case.python_call()}; print(time.perf_counter() - start)"
        )
        theirs = ours = math.inf
        for _ in range(5 * repeats):
            theirs = min(theirs, in_r(case, times=1))
            ours = min(ours, float(_python("-c", code)))
        yield [name, _ms(theirs), _ms(ours), _as_ratio(theirs / ours)]


def _start_up(repeats: int) -> Iterator[Row]:
    """Time whole commands, in turns with a Python that only imports NumPy and SciPy."""
    yield ["Start-up", "Baseline", "Command", "Ratio"]
    import_libraries = partial(_python, "-c", "import numpy, scipy.special")
    for line in ("rrs", "sample-size --Sw 200 --Sh 200 --rrs 0.8", "estimate --example"):
        command, *options = line.split()
        run_command = partial(_python, "-m", "port", command, *options)
        baseline = ours = math.inf
        for _ in range(3 * repeats):
            baseline = min(baseline, seconds(import_libraries, 1))
            ours = min(ours, seconds(run_command, 1))
        yield [command, _ms(baseline), _ms(ours), _as_ratio(ours / baseline)]


def _large_files(scratch: Path, repeats: int) -> Iterator[Row]:
    """Time an estimate from large files against R's glm, and the tally of a large pedigree."""
    yield ["200,000 rows, whole process", "R", "Port", "Ratio"]
    rscript = find_rscript()
    if not rscript:
        yield ["measured only where Rscript is found", "", "", ""]
        return
    large_files.write_files(scratch)
    for form in ("csv", "xlsx"):
        name = f"estimate --by sex, from {form}"
        if form == "xlsx" and not large_files.has_readxl(rscript):
            yield [f"{name}: measured only where R has readxl", "", "", ""]
        else:
            theirs, ours = large_files.estimate_times(scratch, form, rscript, 2 * repeats)
            yield [name, _ms(theirs), _ms(ours), _as_ratio(ours / theirs)]
    yield ["tally", "", _ms(large_files.tally_time(scratch, 2 * repeats)), ""]


def _estimate_of_rows(scratch: Path, rows: int) -> Callable[[], object]:
    """Write a file of this many parents, and give the work of estimating RRS from it."""
    lines = ["id,year,origin,n\n"]
    for row in range(rows):
        origin = "H" if row % 2 == 0 else "W"
        lines.append(f"{row},{2000 + row % 5},{origin},{row % 7}\n")
    path = scratch / f"{rows}.csv"
    path.write_text("".join(lines))
    return partial(tables.estimate, path)


def _exact_power_of_years(years: int) -> Callable[[], object]:
    """Give the work of finding the exact power of this many unlike years."""
    return partial(study.power, range(200, 200 + years), 200, 1000, 0.8, method="exact")


def _growth(scratch: Path, repeats: int) -> Iterator[Row]:
    """Time each kind of work at one size and at ten times that, to show that it grows linearly."""
    yield ["Ten times the", "Before", "After", "Ratio"]
    scales = (1, 10)
    pairs = {
        "file rows (20,000)": [_estimate_of_rows(scratch, 20_000 * k) for k in scales],
        "unlike years (10), exact power": [_exact_power_of_years(10 * k) for k in scales],
    }
    simulations = {
        "replicates (50,000)": [_case_of_years(2, 50_000 * k, alike=False) for k in scales],
        "unlike years (10)": [_case_of_years(10 * k, 10_000, alike=False) for k in scales],
        "hatcheries (10)": [_case_of_hatcheries(10 * k, 10_000) for k in scales],
    }
    for stream, rng in STREAMS.items():
        for name, cases in simulations.items():
            pairs[f"{name}, {stream} stream"] = [partial(_simulate, case, rng) for case in cases]
    for name, (small, large) in pairs.items():
        before, after = seconds(small, repeats), seconds(large, repeats)
        yield [name, _ms(before), _ms(after), _as_ratio(after / before)]


def _peak_megabytes(code: str) -> float:
    """Run code in a fresh Python, and read the most memory that it held from Linux's record."""
    status = _python("-c", f"{code}; print(open('/proc/self/status').read())")
    _, _, after_label = status.partition("VmHWM:")
    kilobytes = int(after_label.split()[0])
    return kilobytes * 1024 / 1e6


def _memory() -> Iterator[Row]:
    """Measure the peak memory of the largest simulations, on each stream."""
    yield ["Peak memory, 10^6 replicates", "Stream", "Process"]
    if not Path("/proc/self/status").exists():
        yield ["measured on Linux only", "", ""]
        return
    for name, case in (
        ("10 years", _case_of_years(10, 10**6, alike=False)),
        ("10 hatcheries", _case_of_hatcheries(10, 10**6)),
    ):
        # A seed starts R's stream, and None leaves the draws to NumPy.
        for stream, seed in zip(STREAMS, (1, None), strict=True):
            peak = _peak_megabytes(f"import port; port.set_seed({seed}); {case.python_call()}")
            yield [name, stream, f"{peak:.0f} MB"]


def _benchmark(scripts: Path, scratch: Path, repeats: int) -> None:
    """Find R and the four scripts, and print each section of the report as it is measured."""
    backend = connect()
    found, _ = find_scripts(scripts, backend)
    if len(found) < len(SCRIPTS):
        raise CannotRun(f"all four scripts are needed, but {scripts} has {', '.join(found)}")

    def in_r(case: Case, times: int = repeats, **extra: str) -> float:
        """Give R's best seconds in ``times`` runs. ``loop=name`` loops over that argument."""
        request = ("time", case.request(times=times, **extra))
        replies = backend.run([*load_requests(found), request])
        return min(numbers(replies[-1]))

    version = backend.version["r_version"]
    click.echo(
        f"R {version}, Python {platform.python_version()}, NumPy {np.__version__}, "
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    )
    sections = (
        _first_calls(in_r, repeats),
        _simulations(in_r, repeats),
        _interactive(in_r, repeats),
        _start_up(repeats),
        _large_files(scratch, repeats),
        _growth(scratch, repeats),
        _memory(),
    )
    for header, *rows in sections:
        click.echo(f"\n{table(rows, header)}")


@click.command("salmon-benchmark", epilog="\b\nExample:\n  salmon-benchmark --scripts my-scripts")
@click.option(
    "--scripts",
    type=click.Path(path_type=Path),
    required=True,
    metavar="DIR",
    help="Folder of the four R scripts.",
)
@click.option(
    "--repeats", type=click.IntRange(min=1), default=3, help="Runs in R, of which the best counts."
)
def main(scripts: Path, repeats: int) -> None:
    """Time the port against the R scripts, and measure start-up, growth and memory."""
    with tempfile.TemporaryDirectory() as folder, progress("Timing", every=15), collecting():
        try:
            _benchmark(scripts, Path(folder), repeats)
        except CannotRun as error:
            raise click.ClickException(str(error)) from None
