"""The HATCHMARK2 estimator and its variance. Arrays have one row per hatchery.

The script's variance formulas subtract large terms, which leaves rounding noise or 0/0 at times.
The same quantities are written here as sums of terms that cannot be negative.
"""

from typing import Any

import numpy as np

from port import limits
from port.errors import InputError
from port.rlang.vectors import NA, Floats, length
from port.study import _inputs
from port.study._inputs import FRACTION, RATE, Rule
from port.study._roots import newton
from port.support.batches import batches


def one_rate(lambda_: Floats) -> Any:
    """Whether all hatcheries mark alike, so that tags are not needed (equation 11)."""
    return lambda_.min(axis=0) == lambda_.max(axis=0)


def hatcheries(name: str, rule: Rule, counts: Any, lambda_: Any, pcwt: Any) -> list[Floats]:
    """Checked counts, marking rates and tagging rates. One rate may stand for all hatcheries."""
    given = length(counts)
    rates = {"lambda": (RATE, lambda_), "pcwt": (FRACTION, 0 if pcwt is None else pcwt)}
    counts, marked, tagged = _inputs.aligned(
        limits.HATCHERIES, True, **{name: (rule, counts)}, **rates
    )
    if given != counts.size:
        raise InputError(f"{name} needs one value for each of the {counts.size} hatcheries")
    if not one_rate(marked) and not tagged.all():
        raise InputError(
            "pcwt must be given, and above 0 for every hatchery, when their lambda differ: only "
            "tags tell their fish apart"
        )
    return [counts, marked, tagged]


def untagged_odds(pcwt: Floats) -> Floats:
    """w = (1 - pcwt) / pcwt. It is not needed where pcwt is 0, and is given as 0 there."""
    return np.divide(1 - pcwt, pcwt, out=np.zeros(pcwt.shape), where=pcwt > 0)


def marking_variance(Nhos: Floats, theta: Any, lambda_: Floats, pcwt: Floats) -> Floats:
    """What incomplete marking and tagging add to the variance of either escapement."""
    weight = Nhos * untagged_odds(pcwt) * lambda_
    total = weight.sum(axis=0)
    centre = (weight / lambda_).sum(axis=0) / np.where(total > 0, total, 1)
    tagging = np.where(one_rate(lambda_), 0, (weight * (1 / lambda_ - centre) ** 2).sum(axis=0))
    return ((Nhos * (1 - lambda_) / lambda_).sum(axis=0) + tagging) / theta


def standard_errors(
    Nnos: Any, Nhos: Floats, theta: Any, lambda_: Floats, pcwt: Floats
) -> tuple[Floats, Floats, Floats]:
    """SEs of pHOS, total Nhos and Nnos: equations 19, 13 and 26."""
    marking, sampling = marking_variance(Nhos, theta, lambda_, pcwt), (1 - theta) / theta
    H = Nhos.sum(axis=0)
    return (
        np.sqrt(marking + sampling * H * Nnos / (H + Nnos)) / (H + Nnos),
        np.sqrt(marking + sampling * H),
        np.sqrt(marking + sampling * Nnos),
    )


def hatchery_standard_errors(Nhos: Floats, theta: float, lambda_: Floats, pcwt: Floats) -> Floats:
    """The SE of each hatchery's escapement: the diagonal of equation 8."""
    seen = theta * lambda_
    weight = Nhos * untagged_odds(pcwt) * seen
    others = 1 - weight / (weight.sum() or 1)
    return np.sqrt(Nhos * (1 - seen) / seen + weight * others / seen**2)


def marked_by_hatchery(x1: Floats, x2: Floats, pcwt: Floats) -> Floats:
    """Each hatchery's share of the marked fish, theta * lambda * H, for each column of ``x1``.

    This is the one fixed point of equation 9 with no negative escapement: the marked count of a
    hatchery is x1 / pcwt / (1 - c w), with c such that they add up to the marked fish seen.
    Untagged fish stay unassigned where no tag from a partly tagged hatchery was recovered.
    """
    marked = x1.copy()
    solvable = np.flatnonzero(x1[pcwt < 1].any(axis=0) & (x2 > 0))
    for batch in batches(solvable.size, len(x1)):
        columns = solvable[batch]
        marked[:, columns] += _share_out(x1[:, columns], x2[columns], pcwt)
    return marked


def _share_out(tags: Floats, untagged: Floats, pcwt: Floats) -> Floats:
    """The untagged fish of each hatchery.

    In place of c, the unknown is g: the untagged fish per tag at the least tagged hatchery that was
    recovered. Where 1 - pcwt is r times as large, there are r g / (1 + g (1 - r)) per tag. On the
    log scale this equation is nearly linear, and it has no pole.
    """
    relative = np.where(tags > 0, 1 - pcwt[:, None], 0)
    relative /= relative.max(axis=0)

    def shares(log_g: Floats) -> tuple[Floats, Floats]:
        g = np.exp(log_g)
        damping = 1 / (1 + g * (1 - relative))
        return tags * relative * g * damping, damping

    def equation(log_g: Floats) -> tuple[Floats, Floats]:
        share, damping = shares(log_g)
        total = share.sum(axis=0)
        return np.log(total / untagged), (share * damping).sum(axis=0) / total

    low = np.log(untagged / (tags * relative).sum(axis=0))
    high = np.log(untagged / (tags * (relative == 1)).sum(axis=0))
    return shares(newton(equation, low, high, low))[0]


def hatchery_total(x1: Floats, x2: Floats, theta: float, lambda_: Floats, pcwt: Floats) -> Floats:
    """Total hatchery escapement for each column of ``x1``; NA where the sample is unestimable."""
    if one_rate(lambda_):
        return (x1.sum(axis=0) + x2) / (theta * lambda_[0])  # equation 11
    total = (1 / (theta * lambda_)) @ marked_by_hatchery(x1, x2, pcwt)
    partly = pcwt < 1
    stray = (x2 > 0) & ~x1[partly].any(axis=0)
    if stray.any():
        # They can only be from partly tagged hatcheries, which is enough if those mark alike.
        alike = one_rate(lambda_[partly])
        total[stray] += x2[stray] / (theta * lambda_[partly][0]) if alike else NA
        total[stray & ~x1.any(axis=0)] = NA  # the report's rule for a sample with no tags
    return total
