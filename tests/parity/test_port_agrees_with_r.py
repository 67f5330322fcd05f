"""The port agrees with R's stored replies to the case list, and the list reaches far enough."""

import re

import numpy as np
import pytest

from port import RError, phos, rrs2
from port.rlang import binomial, stats, stream
from port.support.batches import batches
from r_reference.cases import r_replies
from r_reference.cases.functions import FUNCTIONS, SIMULATORS
from r_reference.cases.listed import all_cases
from r_reference.tiers import statistical
from r_reference.tiers.calls import check_call
from r_reference.tiers.suite import Run


def failures(checks):
    assert checks
    return [(check.calls, check.problems) for check in checks if check.problems]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_calls_agree_with_r(function):
    pairs = zip(all_cases(), r_replies.stored("calls"), strict=True)
    assert not failures([check_call(*pair) for pair in pairs if pair[0].function == function])


@pytest.mark.parametrize("part", ["sampler", "mathematics"])
def test_binomial_draws_and_the_mathematics_agree_with_r(part):
    assert not failures(Run().checks([part]))


@pytest.mark.parametrize("index", range(len(statistical.DESIGNS)))
def test_numpy_draws_are_equivalent_to_r(index):
    reply = r_replies.stored("runs")[index]
    assert not failures([statistical.check_statistically(statistical.DESIGNS[index], reply)])


def test_stored_cases_hold_where_long_double_is_a_double(monkeypatch):
    """As on Windows and Apple silicon."""
    monkeypatch.setattr(stats, "ACCUMULATOR", np.float64)
    assert not failures(Run().checks(["calls"]))


@pytest.mark.parametrize("function", [*SIMULATORS, "rrs.main", "rrs2.main", "rrs2e.main"])
def test_a_case_of_each_simulation_runs_past_a_batch_and_a_block(function):
    def crosses(case, reply):
        rows = len(reply["fields"].get("Sw", reply["fields"].get("Nhos")).split())
        count = int(case.replicates)
        return len(list(batches(count, rows))) > 1 and count * rows > stream.BLOCK

    pairs = zip(all_cases(), r_replies.stored("calls"), strict=True)
    assert any(
        crosses(c, r) for c, r in pairs if c.function == function and c.seed and "fields" in r
    )


def test_a_case_stops_in_a_later_batch_and_one_fills_the_cache_of_samplers():
    (late,) = [case for case in all_cases() if case.args.get("n") == [800, 27]]
    with pytest.raises(RError, match=r"replicate \d+") as caught:
        rrs2.main(**late.args, rng=late.seed)
    assert int(re.search(r"replicate (\d+)", str(caught.value))[1]) > next(batches(10**6, 2)).stop
    (vast,) = [case for case in all_cases() if "9000000, 8000000" in case.r_call()]
    binomial.sampler.cache_clear()
    phos.mhatch.estimates1(**vast.python_args, rng=1)
    assert binomial.sampler.cache_info().misses > 2 * binomial.KEPT_SAMPLERS
