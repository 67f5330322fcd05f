"""The harness must catch realistic porting mistakes, each in the tier meant for it."""

import __future__

import inspect
import textwrap

import pytest

from port import phos, rrs, rrs2
from port.phos import _nhoshat, _single, mhatch, survey
from port.rlang import binomial, random, stats, stream
from port.shared import checks, formulas, scoring
from port.study import _model, _phos_model
from r_reference.cases import r_replies
from r_reference.cases.listed import all_cases
from r_reference.tiers import statistical
from r_reference.tiers.suite import Run


@pytest.fixture
def plant(monkeypatch):
    """Replace a piece of a function's source for the length of one test."""

    def planted(function, old, new):
        function = inspect.unwrap(function)
        source = textwrap.dedent(inspect.getsource(function))
        assert source.count(old) == 1, f"{old!r} must stand once in {function.__name__}"
        namespace = dict(function.__globals__)
        flags = __future__.annotations.compiler_flag
        exec(compile(source.replace(old, new), "<planted>", "exec", flags), namespace)
        mutant = inspect.unwrap(namespace[function.__name__])
        monkeypatch.setattr(function, "__code__", mutant.__code__)
        monkeypatch.setattr(function, "__defaults__", mutant.__defaults__)
        binomial.sampler.cache_clear()

    yield planted
    binomial.sampler.cache_clear()


@pytest.fixture
def keep_calls_of(monkeypatch):
    """Cut the stored calls down to those of one function."""

    def keep(function):
        pairs = zip(all_cases(), r_replies.stored("calls"), strict=True)
        kept = [(case, reply) for case, reply in pairs if case.function == function]
        monkeypatch.setattr(Run, "_with_replies", lambda run, part: kept)

    return keep


# The tier that must catch it, in which function, and the edit.
MISTAKES = {
    "changed default": (
        "interface",
        "rrs.main",
        rrs.main,
        "NSIM: float = 1000",
        "NSIM: float = 999",
    ),
    "Nhos before Nnos": (
        "interface",
        "phos.estimates2",
        phos.estimates2,
        "Nnos: ArrayLike = 100, Nhos",
        "Nhos: ArrayLike = 100, Nnos",
    ),
    "tidied field order": (
        "interface",
        "phos.mhatch.estimates1",
        mhatch.estimates1,
        "**first, ",
        "",
    ),
    "one-sided quantile": ("analytic", "rrs.rrs", formulas.normal_power, "alpha / 2", "alpha"),
    "looser scoring": ("analytic", "rrs2e.main", scoring.fisher_scoring, "1.0e-5", "1.0e-4"),
    "tighter etol": ("analytic", "phos.get_nhoshat", _nhoshat._iterate, "1.0e-5", "1.0e-6"),
    "mended one-hatchery test": (
        "analytic",
        "phos.mhatch.estimates2",
        mhatch._mytest,
        "return False",
        "return True",
    ),
    "zero accepted": ("analytic", "rrs.check_inputs", checks.positive_integer, "x <= 0", "x < 0"),
    "reworded stop": ("analytic", "rrs2.main", checks.alpha, "between zero and 1.0", "in (0, 1)"),
    "lost warning": (
        "analytic",
        "rrs2.get_estimate",
        scoring.estimate,
        "(fit.exhausted, negative",
        "(0, negative",
    ),
    "population variance": ("seeded", "rrs.rrs2", stats.mean_and_var, "(x.size - 1)", "x.size"),
    "swapped draw order": (
        "seeded",
        "phos.mhatch.estimates1",
        survey.draw,
        "in range(Nhos.size)",
        "in range(Nhos.size)[::-1]",
    ),
    "hatchery share drawn": (
        "seeded",
        "rrs2.monte",
        rrs2.monte,
        "prob = Sw /",
        "prob = Sh * theta /",
    ),
    "stream overrun at a stop": (
        "seeded",
        "rrs2.main",
        scoring.simulate,
        "(ii + 1, n",
        "(ii + 2, n",
    ),
    "first block of sizes reused": (
        "seeded",
        "phos.mhatch.estimates1",
        stream.RStream.rbinom_nested,
        "size[:, part]",
        "size[:, : min(step, columns - start)]",
    ),
    "first batch of counts reused": (
        "seeded",
        "phos.mhatch.estimates1",
        _nhoshat.replicate_nhoshat,
        "x2[batch]",
        "x2[: batch.stop - batch.start]",
    ),
    "mended Stirling terms": (
        "sampler",
        "rbinom",
        binomial._Heights._height,
        "+ _stirling(x1) + ",
        "- _stirling(x1) - ",
    ),
    "boundary on the wrong side": (
        "sampler",
        "rbinom",
        binomial.sampler,
        "p < INVERSION",
        "p <= INVERSION",
    ),
    "uniforms not given back": (
        "sampler",
        "rbinom",
        stream.RStream._give_back,
        "(spent,",
        "(spent + 1,",
    ),
    "misread variance": (
        "mathematics",
        "phos.estimates2",
        _single.theoretical,
        "- phos * (1",
        "+ phos * (1",
    ),
    "tagging variance left out": (
        "mathematics",
        "study.phos_precision",
        _phos_model.marking_variance,
        " + tagging",
        "",
    ),
    "deviance not doubled": (
        "mathematics",
        "study.estimate_rrs",
        _model.deviance,
        "return 2 * ",
        "return ",
    ),
}


@pytest.mark.parametrize("name", MISTAKES)
def test_mistake_is_caught_by_its_tier(plant, keep_calls_of, name):
    tier, function, *edit = MISTAKES[name]
    plant(*edit)
    if tier in ("sampler", "mathematics"):
        found = Run().checks([tier])
    else:
        keep_calls_of(function)
        found = Run().checks(["calls"])
    assert (tier, function) in {(c.tier, c.function) for c in found if c.problems}


@pytest.mark.parametrize("factor", ["1.02", "0.98"])
def test_bias_in_numpy_draws_is_seen_by_the_statistical_tier_alone(plant, factor):
    plant(random.NumpyStream.rbinom, "np.int64), prob, n)", f"np.int64), prob * {factor}, n)")
    assert not any(check.problems for check in Run().checks(["calls", "mathematics"]))
    assert statistical.check_statistically(
        statistical.DESIGNS[0], r_replies.stored("runs")[0]
    ).problems


@pytest.mark.parametrize("index", range(len(statistical.DESIGNS)))
def test_standard_errors_two_percent_too_large_are_not_equivalent(plant, index):
    plant(stats.mean_and_var, "(x.size - 1)", "(x.size - 1) * 1.02**2")
    check = statistical.check_statistically(
        statistical.DESIGNS[index], r_replies.stored("runs")[index]
    )
    assert any(problem.startswith("SE.") for problem in check.problems)


def test_noisy_runs_are_no_evidence_of_equivalence():
    reply = r_replies.stored("runs")[0]
    reply["fields"]["power"] = " ".join(["0.786", "0.986"] * (statistical.R_RUNS // 2))
    (problem,) = statistical.check_statistically(statistical.DESIGNS[0], reply).problems
    assert "too variable" in problem
