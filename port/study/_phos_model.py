"""The HATCHMARK2 estimator and its variance. Arrays have one row per hatchery.

``x1`` counts the carcasses with a mark and a tag, and ``x2`` those with a mark but no tag.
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
    """Tell whether all hatcheries mark alike, so that tags are not needed (equation 11)."""
    return lambda_.min(axis=0) == lambda_.max(axis=0)


def checked_hatcheries(name: str, rule: Rule, counts: Any, lambda_: Any, pcwt: Any) -> list[Floats]:
    """Check each hatchery's count, marking rate and tagging rate, and return the three arrays.

    ``name`` and ``rule`` are those of the counts. One rate may stand for all hatcheries.
    """
    counts_given = length(counts)
    arguments = {
        name: (rule, counts),
        "lambda": (RATE, lambda_),
        "pcwt": (FRACTION, 0 if pcwt is None else pcwt),
    }
    counts, marking, tagging = _inputs.aligned(limits.HATCHERIES, repeat=True, **arguments)
    if counts_given != counts.size:
        raise InputError(
            f"{name} needs one value for each of the {counts.size} hatcheries", argument=name
        )
    if not one_rate(marking) and not tagging.all():
        raise InputError(
            "pcwt must be given, and above 0 for every hatchery, when their lambda differ: only "
            "tags tell their fish apart",
            argument="pcwt",
        )
    return [counts, marking, tagging]


def untagged_odds(pcwt: Floats) -> Floats:
    """Give w = (1 - pcwt) / pcwt. It is not needed where pcwt is 0, and is given as 0 there."""
    return np.divide(1 - pcwt, pcwt, out=np.zeros(pcwt.shape), where=pcwt > 0)


def marking_variance(Nhos: Floats, theta: Any, lambda_: Floats, pcwt: Floats) -> Floats:
    """Work out what incomplete marking and tagging add to the variance of either escapement."""
    marking = (Nhos * (1 - lambda_) / lambda_).sum(axis=0)
    # A marked fish stands for 1 / lambda fish. Missing tags matter as far as that differs among
    # the hatcheries, so their term is a weighted sum of squares of 1 / lambda.
    weight = Nhos * untagged_odds(pcwt) * lambda_
    total_weight = weight.sum(axis=0)
    mean = (weight / lambda_).sum(axis=0) / np.where(total_weight > 0, total_weight, 1)
    squares = (weight * (1 / lambda_ - mean) ** 2).sum(axis=0)
    tagging = np.where(one_rate(lambda_), 0, squares)
    return (marking + tagging) / theta


def standard_errors(
    Nnos: Any, Nhos: Floats, theta: Any, lambda_: Floats, pcwt: Floats
) -> tuple[Floats, Floats, Floats]:
    """Give the SEs of pHOS, total Nhos and Nnos: equations 19, 13 and 26."""
    marking = marking_variance(Nhos, theta, lambda_, pcwt)
    sampling = (1 - theta) / theta  # the variance that each spawner adds
    hatchery = Nhos.sum(axis=0)
    spawners = hatchery + Nnos
    se_phos = np.sqrt(marking + sampling * hatchery * Nnos / spawners) / spawners
    se_Nhos_total = np.sqrt(marking + sampling * hatchery)
    se_Nnos = np.sqrt(marking + sampling * Nnos)
    return se_phos, se_Nhos_total, se_Nnos


def hatchery_standard_errors(Nhos: Floats, theta: float, lambda_: Floats, pcwt: Floats) -> Floats:
    """Give the SE of each hatchery's escapement: the diagonal of equation 8."""
    seen = theta * lambda_  # the chance that a fish is both sampled and marked
    weight = Nhos * untagged_odds(pcwt) * seen
    total_weight = weight.sum() if weight.any() else 1
    share_of_others = 1 - weight / total_weight
    return np.sqrt(Nhos * (1 - seen) / seen + weight * share_of_others / seen**2)


def marked_by_hatchery(x1: Floats, x2: Floats, pcwt: Floats) -> Floats:
    """Estimate how many of the marked carcasses each hatchery gave, for each column of ``x1``.

    This is the maximum likelihood estimate, which is a fixed point of equation 9: the marked count
    of a hatchery is x1 / pcwt / (1 - c w), where w is (1 - pcwt) / pcwt, and c is such that they
    add up to the marked fish seen.

    If no tag was found from the hatchery that tags least, c is at most that hatchery's 1 / w. Any
    marked fish that the other hatcheries do not account for at that c are assigned to it.
    """
    marked = x1.copy()
    with_untagged = np.flatnonzero(x2 > 0)
    untagged_share = 1 - pcwt[:, None]
    least_tagged = untagged_share == untagged_share.max()
    # The 1 only avoids a division by 0: the least tagged have no tags wherever `most` is used.
    gap = np.where(least_tagged, 1, untagged_share.max() - untagged_share)
    for batch in batches(with_untagged.size, len(x1)):
        columns = with_untagged[batch]
        tags, untagged = x1[:, columns], x2[columns]
        # The most untagged fish that the tags can stand for, with c at its limit.
        most = tags * untagged_share / gap
        left_over = untagged - most.sum(axis=0)
        least_tagged_was_found = (tags * least_tagged).any(axis=0)
        capped = (left_over > 0) & ~least_tagged_was_found
        if_capped = most + least_tagged * left_over / least_tagged.sum()
        marked[:, columns[capped]] += if_capped[:, capped]
        free = ~capped
        marked[:, columns[free]] += share_out(tags[:, free], untagged[free], untagged_share)
    return marked


def share_out(tags: Floats, untagged: Floats, untagged_share: Floats) -> Floats:
    """Share the ``untagged`` marked fish among the hatcheries from which tags were found.

    Return how many each hatchery gets, for each column of ``tags``. The unknown is g: the untagged
    fish per tag at the least tagged hatchery that was recovered. Where ``untagged_share``, such as
    1 - pcwt, is r times as large, there are r g / (1 + g (1 - r)) per tag. These must add up to
    ``untagged``. On the log scale that equation is nearly linear, and it has no pole.
    """
    r = np.where(tags > 0, untagged_share, 0)
    r /= r.max(axis=0)

    def shares_and_damping(log_g: Floats) -> tuple[Floats, Floats]:
        g = np.exp(log_g)
        damping = 1 / (1 + g * (1 - r))  # also the slope of log(share) in log(g)
        return tags * r * g * damping, damping

    def equation(log_g: Floats) -> tuple[Floats, Floats]:
        shares, damping = shares_and_damping(log_g)
        total = shares.sum(axis=0)
        return np.log(total / untagged), (shares * damping).sum(axis=0) / total

    low = np.log(untagged / (tags * r).sum(axis=0))  # the root with no damping
    high = np.log(untagged / (tags * (r == 1)).sum(axis=0))  # if the least tagged took them all
    shares, _ = shares_and_damping(newton(equation, low, high, start=low))
    return shares


def hatchery_total(x1: Floats, x2: Floats, theta: float, lambda_: Floats, pcwt: Floats) -> Floats:
    """Estimate the total hatchery escapement for each column of ``x1``; NA if unestimable."""
    if one_rate(lambda_):
        return (x1.sum(axis=0) + x2) / (theta * lambda_[0])  # equation 11
    total = (1 / (theta * lambda_)) @ marked_by_hatchery(x1, x2, pcwt)
    total[(x2 > 0) & ~x1.any(axis=0)] = NA  # the report's rule for a sample with no tags
    return total


def few_tags(Nhos: Floats, theta: Any, lambda_: Floats, pcwt: Floats) -> Mask:
    """Flag the hatcheries from which too few tags are expected.

    With one marking rate tags are not needed, and all are flagged if too few marks are expected.
    """
    marked = Nhos * theta * lambda_
    expected = np.where(one_rate(lambda_), marked.sum(axis=0), marked * pcwt)
    return expected < FEW_TAGS
