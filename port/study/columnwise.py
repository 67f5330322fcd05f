"""Answer a whole column of analytic designs at once, for the questions that allow it.

Arrays have a row per year or hatchery, and a column per design. The formulas give numbers but no
notes. Instead they give each design a ``kind``: designs of one kind have the same notes, so the
caller asks the question itself only once for each kind.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from port.rlang.vectors import Floats, Mask
from port.study._inputs import ESCAPEMENT, POSITIVE_COUNT, PROBABILITY, RATE, RATIO, Rule
from port.study._model import family_variance, information
from port.study._phos_model import few_tags, one_rate
from port.study._phos_plan import precision
from port.study._significance import CAUTION, PlannedTest, few_progeny, normal_power
from port.support.batches import batches

ALONE = -1.0  # the kind of a design that needs a call of its own
_FLOAT_BITS = 53  # of a whole number that a float holds exactly


def _power(designs: Mapping[str, Any]) -> dict[str, Floats]:
    """Work out the asymptotic fields of `Power`, and the kind, for each design."""
    # These three have one row. They are broadcast only to give the counts a column per design.
    rrs, alpha, dispersion = designs["rrs"][0], designs["alpha"][0], designs["dispersion"][0]
    Sw, Sh, n, *_ = np.broadcast_arrays(
        designs["Sw"], designs["Sh"], designs["n"], rrs, alpha, dispersion
    )
    delta, offset = np.log(rrs), np.log(Sh / Sw)
    test = PlannedTest(
        alpha=0.05,  # not used, since alpha and the dispersion can vary among the designs
        method="asymptotic",
        alternative=designs["alternative"],
        dispersion=1,
        family_cv=designs["family_cv"],
        test=designs["test"],
    )

    def power_with(variance: Floats) -> Floats:
        return normal_power(delta / np.sqrt(variance), alpha, test.alternative)

    results = {}
    variance = dispersion / information(n, offset + delta)
    has_dispersion = dispersion != 1
    needs_own_call = few_progeny(n, offset, delta)
    if test.has_families:
        from_families = family_variance(Sw, Sh, n, delta, test.squared_cv)
        variance = variance + from_families
        results["ceiling"] = power_with(from_families)
        added_by_larger_cv = (CAUTION**2 - 1) * from_families  # at CAUTION times the CV
        results["cautious_power"] = power_with(variance + added_by_larger_cv)
        needs_own_call = needs_own_call | test.few_families(Sw, Sh) | has_dispersion

    kind = np.where(has_dispersion, 1.0, 0.0)  # a dispersion has a note of its own
    if test.alternative != "two-sided":  # a note then gives a level that depends on alpha
        kind = kind + alpha  # which is under 1, so the dispersion still shows
    return {
        "kind": np.where(needs_own_call, ALONE, kind),
        **results,
        "power": power_with(variance),
        "se": np.sqrt(variance),
    }


def _phos_precision(designs: Mapping[str, Any]) -> dict[str, Floats]:
    """Work out the analytic fields of `PhosPrecision`, and the kind, for each design."""
    Nnos, theta = designs["Nnos"][0], designs["theta"][0]  # these have one row
    Nhos, lambda_, pcwt, _ = np.broadcast_arrays(
        designs["Nhos"], designs["lambda_"], designs["pcwt"], theta
    )
    # The note depends on whether there is one marking rate, and on which hatcheries have few tags.
    flags = np.vstack([one_rate(lambda_), few_tags(Nhos, theta, lambda_, pcwt)])
    if len(flags) <= _FLOAT_BITS:  # the kind has a bit for each flag
        bit_values = 2.0 ** np.arange(len(flags))
        kind = bit_values @ flags
    else:
        kind = np.array(ALONE)
    return precision(Nnos, Nhos, theta, lambda_, pcwt) | {"kind": kind}


class Formula(NamedTuple):
    """How a question is answered for many designs at once."""

    rules: dict[str, Rule]  # of the arguments that may vary
    results: Callable[[Mapping[str, Any]], dict[str, Floats]]  # from arrays of the arguments
    applies: Callable[[Mapping[str, Any]], bool]  # whether it holds for these fixed arguments

    def accepted(self, varying: Mapping[str, Floats]) -> Mask:
        """Mark the designs whose varying arguments are all in range."""
        in_range = [self.rules[name].accepts(values) for name, values in varying.items()]
        return np.logical_and.reduce(in_range)

    def answer(self, first: Mapping[str, Any], varying: Mapping[str, Floats]) -> dict[str, Floats]:
        """Work out the results of all the designs, in batches.

        ``first`` is the row that the question's own function made of one design. It supplies the
        arguments that do not vary, already checked.
        """
        fixed = {}
        for name in self.rules:
            value = first[name.rstrip("_")]  # lambda_ is lambda in a row
            fixed[name] = np.array(value, float).reshape(-1, 1)
        row_count = max(len(values) for values in fixed.values())
        design_count = max(len(values) for values in varying.values())
        results: dict[str, Floats] = {}
        for batch in batches(design_count, row_count):
            in_batch = {name: values[None, batch] for name, values in varying.items()}
            for name, values in self.results({**first, **fixed, **in_batch}).items():
                if name not in results:
                    results[name] = np.empty(design_count)
                results[name][batch] = values
        return results


POWER = Formula(
    rules={
        "Sw": POSITIVE_COUNT,
        "Sh": POSITIVE_COUNT,
        "n": POSITIVE_COUNT,
        "rrs": RATIO,
        "alpha": PROBABILITY,
        "dispersion": RATIO,
    },
    results=_power,
    applies=lambda fixed: fixed.get("method", "asymptotic") == "asymptotic",
)
PHOS_PRECISION = Formula(
    rules={"Nnos": ESCAPEMENT, "Nhos": RATIO, "theta": RATE, "lambda_": RATE, "pcwt": RATE},
    results=_phos_precision,
    applies=lambda fixed: not fixed.get("nsim"),
)
