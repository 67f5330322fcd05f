"""The test of RRS = 1 that a study is planned for, and its power."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

import numpy as np
from scipy.special import expit, ndtr, ndtri

from port import limits
from port.errors import InputError
from port.rlang.vectors import Floats, Mask
from port.study import _exact, _inputs
from port.study._inputs import FAMILY_CV, PROBABILITY, RATIO
from port.study._model import Model, family_variance
from port.study._result import Numbers
from port.support.messages import command, option
from port.support.text import percent

Method = Literal["asymptotic", "exact"]
Alternative = Literal["two-sided", "less", "greater"]
Statistic = Literal["wald", "likelihood-ratio"]

BELOW, ABOVE = -1, 1  # the sides of RRS = 1, as signs of log(RRS)
SIDES = {"two-sided": (BELOW, ABOVE), "less": (BELOW,), "greater": (ABOVE,)}
# Where the formulas stop holding to 4 points of power. docs/methods.md has the measurements.
FEW_PROGENY = 50  # expected of either origin
FEW_FAMILIES = 25  # parents of either origin, over 1 + family_cv squared
TOO_LIBERAL = 1.6  # times alpha: a true size of 8% for a test at 5%
CAUTION = 1.2  # times the family CV, which a pilot study measures only roughly

EQUAL_FAMILIES = (
    "This plan assumes equal families. Real families are unequal, which lowers the power. Allow "
    "for them with " + option("family_cv") + "."
)
DISPERSION = (
    "A dispersion grows with the progeny sampled per parent, so this power holds only if the "
    "dispersion was measured at the planned n. To plan for any n, use " + option("family_cv") + "."
)
REJECTS_TOO_OFTEN = (
    "At this n the likelihood-ratio test rejects a true RRS of 1 too often, so an estimate will "
    "use an exact test, which has less power. Try a larger n."
)
APPROXIMATE = (
    "With so few parents or progeny for such unequal families, the real power can be more than 4 "
    "points from this. Plan for more power than you need."
)


def normal_power(shift: Floats, alpha: Floats | float, alternative: str) -> Floats:
    """Give the power when the test statistic is normal with mean ``shift``: RRS2 equation 16."""
    sides = SIDES[alternative]
    lower_quantile = ndtri(alpha / len(sides))
    rejection = sum(ndtr(side * shift + lower_quantile) for side in sides)
    return np.minimum(rejection, 1)


def few_progeny(n: Floats, offset: Floats, delta: Any) -> Mask:
    """Tell whether either origin expects few progeny, at RRS = 1 or at ``delta``.

    Years are in the first axis.
    """
    expected = []
    for log_rrs in (np.zeros_like(delta), delta):
        logit = offset + log_rrs
        wild = (n * expit(-logit)).sum(axis=0)
        hatchery = (n * expit(logit)).sum(axis=0)
        expected += [wild, hatchery]
    return np.min(expected, axis=0) < FEW_PROGENY


def _checked_family_cv(family_cv: Any) -> Numbers | None:
    """Check the family CV, and return it as None, one number, or a pair of wild and hatchery."""
    if family_cv is None:
        return None
    values = FAMILY_CV.many("family_cv", family_cv).tolist()
    if len(values) > 2:
        raise InputError(option("family_cv") + " must be one value, or two: wild, then hatchery")
    return tuple(values) if len(values) == 2 else values[0]


@dataclass(frozen=True)
class PlannedTest:
    """The test that a study is planned for, and what the plan assumes about families.

    Every `Plan` repeats these fields.
    """

    alpha: float
    method: str
    alternative: str
    dispersion: float
    family_cv: Numbers | None
    test: str

    @classmethod
    def checked(
        cls, alpha: Any, method: Any, alternative: Any, dispersion: Any, family_cv: Any, test: Any
    ) -> PlannedTest:
        """Make the test from a user's arguments, or raise an error that names the wrong one."""
        family_cv = _checked_family_cv(family_cv)
        planned = cls(
            alpha=PROBABILITY.one("alpha", alpha),
            method=_inputs.choice("method", method, get_args(Method)),
            alternative=_inputs.choice("alternative", alternative, list(SIDES)),
            dispersion=RATIO.one("dispersion", dispersion),
            family_cv=family_cv,
            test=_inputs.choice("test", test, get_args(Statistic)),
        )
        planned._refuse_conflicts()
        return planned

    def _refuse_conflicts(self) -> None:
        """Raise an error if unequal families are given in two ways, or with the exact method."""
        has_dispersion = self.dispersion != 1
        if has_dispersion and self.has_families:
            raise InputError(
                "give "
                + option("family_cv")
                + " or "
                + option("dispersion")
                + ", not both: they describe the same thing"
            )
        if self.exact and (has_dispersion or self.has_families):
            if self.has_families:
                rule = option("family_cv") + " must be 0"
            else:
                rule = option("dispersion") + " must be 1"
            raise InputError(
                rule + " for the exact method, which sums over binomial samples. Use the "
                "asymptotic method to allow for unequal family sizes"
            )

    @property
    def exact(self) -> bool:
        return self.method == "exact"

    @property
    def squared_cv(self) -> Floats:
        """The square of the family CV, for wild and then for hatchery parents."""
        cv = 0.0 if self.family_cv is None else self.family_cv
        return np.broadcast_to(cv, 2) ** 2

    @property
    def has_families(self) -> bool:
        """Whether the plan allows for unequal families by a family CV above 0."""
        return self.family_cv not in (None, 0, (0, 0))

    @property
    def cautious(self) -> PlannedTest:
        """A copy of this test whose family CV is a fifth larger."""
        larger_cv = CAUTION * np.sqrt(self.squared_cv)
        return replace(self, family_cv=tuple(larger_cv.tolist()))

    def _family_variance(self, model: Model, delta: Floats | float) -> Floats:
        """Give what unequal families add to the variance of log(RRS), at each ``delta``."""
        Sw, Sh, n = (x[:, None] for x in model.years)
        return family_variance(Sw, Sh, n, delta, self.squared_cv)

    def se(self, model: Model, delta: Floats | float) -> Floats:
        """Give the large-sample SE of log(RRS), with the family CV or dispersion allowed for."""
        if self.has_families:
            return np.sqrt(model.se(delta) ** 2 + self._family_variance(model, delta))
        return model.se(delta) * math.sqrt(self.dispersion)

    def ceiling(self, model: Model, delta: float) -> float | None:
        """Give the power that ever more progeny of these parents approach, given a family CV."""
        if not self.has_families:
            return None
        shift = delta / np.sqrt(self._family_variance(model, delta))
        return normal_power(shift, self.alpha, self.alternative).item()

    def power(self, model: Model, delta: float) -> float:
        """Give the chance that the test rejects RRS = 1 when the true log(RRS) is ``delta``."""
        if self.exact:
            return self._exact_power(model, delta)
        return normal_power(delta / self.se(model, delta), self.alpha, self.alternative).item()

    def _exact_power(self, model: Model, delta: float) -> float:
        """Add up the chances of all the samples in which the test rejects."""
        limits.EXACT.check(model.total, "the total of n")
        sample = _exact.distribution(model, delta)
        statistic = _exact.wald if self.test == "wald" else _exact.likelihood_ratio
        z, probability = statistic(model, sample)
        sides = SIDES[self.alternative]
        critical = -ndtri(self.alpha / len(sides))
        rejection = sum(probability[side * z > critical].sum() for side in sides)
        return min(float(rejection), 1.0)

    def rejects_too_often(self, model: Model) -> bool:
        """Tell whether the likelihood-ratio test is unsafe, as on some designs with few progeny."""
        if model.total > limits.EXACT.most or not few_progeny(model.n, model.offset, 0.0):
            return False
        exact = replace(self, method="exact", test="likelihood-ratio")
        return exact.power(model, 0) > TOO_LIBERAL * self.alpha

    def few_families(self, Sw: Floats, Sh: Floats) -> Mask:
        """Tell whether either origin has too few parents for the formula, given its family CV.

        Parents count by their effective number: that of equal families which would tell as much.
        """
        wild_squared_cv, hatchery_squared_cv = self.squared_cv
        wild = Sw.sum(axis=0) / (1 + wild_squared_cv)
        hatchery = Sh.sum(axis=0) / (1 + hatchery_squared_cv)
        return np.minimum(wild, hatchery) < FEW_FAMILIES

    def _least_power(self, model: Model, deltas: Sequence[float]) -> float:
        return min(self.power(model, delta) for delta in deltas)

    def cautions(self, model: Model, *deltas: float) -> dict[str, Any]:
        """Give the fields of a `Plan`, with its notes, that say how far its power can be trusted.

        The powers are the least over ``deltas``.
        """
        fields: dict[str, Any] = {}
        notes = []
        expects_few = any(few_progeny(model.n, model.offset, delta) for delta in deltas)
        if self.has_families:
            fields["cautious_power"] = self.cautious._least_power(model, deltas)
            Sw, Sh, _ = model.years
            if expects_few or self.few_families(Sw, Sh):
                notes.append(APPROXIMATE)
        elif self.dispersion != 1:
            notes.append(DISPERSION)
        else:
            if expects_few and not self.exact and model.total <= limits.EXACT.most:
                fields["exact_power"], note = self._exact_power_and_note(model, deltas)
                notes.append(note)
            if self.test != "wald" and self.rejects_too_often(model):
                notes.append(REJECTS_TOO_OFTEN)
            if self.family_cv is None:
                notes.append(EQUAL_FAMILIES)
        # The advice is to analyse at a confidence level of 1 - 2 alpha, which must be above 0.
        if self.alternative != "two-sided" and self.alpha < 0.5:
            notes.append(self._how_to_analyse())
        return {**fields, "notes": tuple(notes)}

    def _exact_power_and_note(self, model: Model, deltas: Sequence[float]) -> tuple[float, str]:
        """Give the exact power of this test, and a note that states it for both statistics."""
        wald = replace(self, method="exact", test="wald")._least_power(model, deltas)
        ratio = replace(self, method="exact", test="likelihood-ratio")._least_power(model, deltas)
        note = (
            f"Few progeny of one origin are expected, so the formula is rough. The exact "
            f"power is {percent(wald)} for the Wald test, and {percent(ratio)} for the "
            "likelihood-ratio test that an estimate reports. To plan by the exact power, "
            "use " + option("method", "exact") + "."
        )
        own_power = wald if self.test == "wald" else ratio
        return own_power, note

    def _how_to_analyse(self) -> str:
        """Write the note on how to analyse a study that was planned for a one-sided test.

        An estimate's interval is two-sided, so each of its ends must have all of alpha.
        """
        side = "below" if self.alternative == "less" else "above"
        level = round(1 - 2 * self.alpha, 12)
        return (
            "This plan is for a one-sided test. To get its power, analyse the study at a "
            f"confidence level of {100 * level:.10g}%, using "
            + command("study.estimate_rrs", level=level)
            + f". If the estimate is {side} 1, halve its two-sided p-value to get the one-sided "
            f"one. Claim a difference only if the interval lies wholly {side} 1."
        )
