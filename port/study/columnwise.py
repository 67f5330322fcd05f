"""Answer a whole column of analytic designs at once, for the questions that allow it."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from port.rlang.vectors import Floats, Mask
from port.study._inputs import ESCAPEMENT, POSITIVE_COUNT, PROBABILITY, RATE, RATIO, Rule
from port.study._model import information
from port.study._phos_plan import precision
from port.study._power import normal_power
from port.support.batches import batches


def _power(x: Mapping[str, Any]) -> dict[str, Floats]:
    delta = np.log(x["rrs"][0])
    se = np.sqrt(x["dispersion"][0] / information(x["n"], np.log(x["Sh"] / x["Sw"]) + delta))
    return {"power": normal_power(delta / se, x["alpha"][0], x["alternative"]), "se": se}


def _phos_precision(x: Mapping[str, Any]) -> dict[str, Floats]:
    Nhos, lambda_, pcwt = np.broadcast_arrays(x["Nhos"], x["lambda_"], x["pcwt"], x["theta"])[:3]
    return precision(Nnos=x["Nnos"][0], Nhos=Nhos, theta=x["theta"][0], lambda_=lambda_, pcwt=pcwt)


class Formula(NamedTuple):
    """The arguments that may vary, and the results from arrays of years by designs."""

    rules: dict[str, Rule]
    results: Callable[[Mapping[str, Any]], dict[str, Floats]]
    applies: Callable[[Mapping[str, Any]], bool]  # to these fixed arguments

    def accepted(self, varying: Mapping[str, Floats]) -> Mask:
        """The designs whose varying arguments are in range."""
        return np.logical_and.reduce([self.rules[name].accepts(x) for name, x in varying.items()])

    def answer(self, first: Mapping[str, Any], varying: Mapping[str, Floats]) -> dict[str, Floats]:
        """The results, given the row that the question's own function made of one design."""
        fixed = {
            name: np.array(first[name.rstrip("_")], float).reshape(-1, 1) for name in self.rules
        }
        count = len(next(iter(varying.values())))
        results: dict[str, Floats] = {}
        for batch in batches(count, max(map(len, fixed.values()))):
            part = {name: values[None, batch] for name, values in varying.items()}
            for name, values in self.results({**first, **fixed, **part}).items():
                results.setdefault(name, np.empty(count))[batch] = values
        return results


POWER = Formula(
    dict.fromkeys(("Sw", "Sh", "n"), POSITIVE_COUNT)
    | {"rrs": RATIO, "alpha": PROBABILITY, "dispersion": RATIO},
    _power,
    applies=lambda fixed: fixed.get("method", "asymptotic") == "asymptotic",
)
PHOS_PRECISION = Formula(
    {"Nnos": ESCAPEMENT, "Nhos": RATIO} | dict.fromkeys(("theta", "lambda_", "pcwt"), RATE),
    _phos_precision,
    applies=lambda fixed: not fixed.get("nsim"),
)
