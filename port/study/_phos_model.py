"""The HATCHMARK2 estimator and its variance. Arrays have one row per hatchery.

The script's variance formulas subtract large terms, which leaves rounding noise or 0/0 at times.
The same quantities are written here as sums of terms that cannot be negative.
"""

from typing import Any

import numpy as np

from port import limits
from port.errors import InputError
from port.rlang.vectors import NA, Floats, Mask, length
from port.study import _inputs
from port.study._inputs import FRACTION, RATE, Rule
from port.study._roots import newton
from port.support.batches import batches

FEW_TAGS = 5  # expected from one hatchery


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
        raise InputError(
            f"{name} needs one value for each of the {counts.size} hatcheries", argument=name
        )
    if not one_rate(marked) and not tagged.all():
        raise InputError(
            "pcwt must be given, and above 0 for every hatchery, when their lambda differ: only "
            "tags tell their fish apart",
            argument="pcwt",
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

    This is the maximum likelihood estimate, which is a fixed point of equation 9: the marked count
    of a hatchery is x1 / pcwt / (1 - c w), with c such that they add up to the marked fish seen.
    If no tag was found from the hatchery that tags least, c is at most that hatchery's 1 / w. Any
    marked fish that the other hatcheries do not account for at that c are assigned to it.
    """
    marked = x1.copy()
    solvable = np.flatnonzero(x2 > 0)
    untagged_share = 1 - pcwt[:, None]
    least_tagged = untagged_share == untagged_share.max()
    for batch in batches(solvable.size, len(x1)):
        columns = solvable[batch]
        tags = x1[:, columns]
        # The most untagged fish that the tags can stand for, with c at its limit.
        most = (
            tags * untagged_share / np.where(least_tagged, 1, untagged_share.max() - untagged_share)
        )
        rest = x2[columns] - most.sum(axis=0)
        capped = (rest > 0) & ~(tags * least_tagged).any(axis=0)
        marked[:, columns[capped]] += (most + least_tagged * rest / least_tagged.sum())[:, capped]
        marked[:, columns[~capped]] += share_out(
            tags[:, ~capped], x2[columns[~capped]], untagged_share
        )
    return marked


def share_out(tags: Floats, untagged: Floats, untagged_share: Floats) -> Floats:
    """The untagged fish of each hatchery, where all go to hatcheries with tags.

    In place of c, the unknown is g: the untagged fish per tag at the least tagged hatchery that was
    recovered. Where 1 - pcwt is r times as large, there are r g / (1 + g (1 - r)) per tag. On the
    log scale this equation is nearly linear, and it has no pole.
    """
    relative = np.where(tags > 0, untagged_share, 0)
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
    total[(x2 > 0) & ~x1.any(axis=0)] = NA  # the report's rule for a sample with no tags
    return total


def few_tags(Nhos: Floats, theta: Any, lambda_: Floats, pcwt: Floats) -> Mask:
    """The hatcheries that expect too few tags; all, if marks alone serve and those are too few."""
    marked = Nhos * theta * lambda_
    return np.where(one_rate(lambda_), marked.sum(axis=0), marked * pcwt) < FEW_TAGS
