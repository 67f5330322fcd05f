"""What an estimate of RRS says: its sentence, and its notes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from port.study._likelihood import LEAST_EXPECTED, Likelihood
from port.study._result import Interval
from port.support.names import is_hatchery
from port.support.text import Cell, listing, p_value, percent, plural, show, span

if TYPE_CHECKING:
    from port.study._rrs_estimate import Constancy, RrsEstimate, YearEstimate

DIFFER, MAY_DIFFER = 0.01, 0.05  # p-values of the test across years
LEAST_YEARS = 3  # for an interval for brood years in general
MOST_LISTED = 6  # sparse years that a note names one by one
FEW_IN_A_YEAR = 5  # progeny of one origin; with fewer, the year's own interval is rough
TOO_WIDE = 100  # an interval's upper limit over its lower one; past this it says next to nothing
ORIGINS = ("wild", "hatchery")


def origin_names(wild: Sequence[str], hatchery: Sequence[str]) -> tuple[str, str]:
    """Name the two origins by the labels that were given for them, unless all are usual ones."""
    wild_is_usual = all(is_hatchery(label) is False for label in wild)  # None is an unknown label
    hatchery_is_usual = all(is_hatchery(label) for label in hatchery)
    if wild_is_usual and hatchery_is_usual:
        return ORIGINS
    return "/".join(wild) or "wild", "/".join(hatchery) or "hatchery"


def ratio(value: float, digits: int = 3) -> str:
    """Write an RRS with enough digits to show on which side of 1 it lies."""
    while show(value, digits) == "1" and abs(value - 1) > 1e-9:
        digits += 1
    return show(value, digits)


def ratios(ci: Interval | None) -> Cell | None:
    """Write an interval for RRS, with each limit as `ratio` writes it."""
    return span(ci, ratio)


def too_wide(ci: Interval) -> bool:
    """Tell whether an interval for RRS is so wide that it says next to nothing."""
    return ci.high > TOO_WIDE * ci.low


def covers_one(ci: Interval) -> bool:
    """Tell whether an interval for RRS includes equal success."""
    return ci.low <= 1 <= ci.high


def is_sparse(year: YearEstimate) -> bool:
    """Tell whether a year has so few progeny of an origin that its own interval is rough."""
    return min(year.nw, year.nh) < FEW_IN_A_YEAR


def _has_one_origin(fit: RrsEstimate) -> bool:
    """Tell whether all the progeny are wild, or all are from the hatchery."""
    return fit.rrs in (0, math.inf)


def _missing_origin(fit: RrsEstimate) -> str:
    """Name the origin that has no progeny, where only one has any."""
    wild, hatchery = fit.origins
    return hatchery if fit.rrs == 0 else wild


def _success(fit: RrsEstimate, side: str) -> str:
    """Name a difference in success, as in 'lower hatchery success'."""
    _, hatchery = fit.origins
    return f"{side} {hatchery} success"


def year_name(label: Any) -> str:
    """Name a year: '2014' as it is, but 'year 2' for years that are only numbered."""
    text = show(label)
    return f"year {text}" if text.isdigit() and len(text) < 4 else text


def _names(years: Sequence[YearEstimate]) -> str:
    """List years by name, as in '2013 and 2014'."""
    return listing([year_name(each.year) for each in years])


def sentence(
    fit: RrsEstimate, constancy: Constancy | None, assumes_equal: bool, scope: str = ""
) -> str:
    """Say what was found and what it shows, for the years studied and for years in general.

    ``assumes_equal`` is whether the interval and the test of ``constancy`` assume equal families.
    ``scope`` says which parents the estimate is of, as in "among successful parents".
    """
    finding = _finding(fit, assumes_equal)
    if scope:
        finding = f"{scope}, {finding}"
    _, hatchery = fit.origins
    starts_with_users_label = not scope and not _has_one_origin(fit) and hatchery != "hatchery"
    if not starts_with_users_label:  # a user's label keeps its case
        finding = finding[0].upper() + finding[1:]
    said = [finding, _verdict(fit, assumes_equal)]
    if _has_one_origin(fit):
        said.append(_exact_result(fit))
    if constancy and constancy.p_value < MAY_DIFFER:
        said.append(_across_years(fit, constancy, assumes_equal))
    if fit.general_rrs is not None and fit.general_ci:
        said.append(_in_general(fit, fit.general_rrs, fit.general_ci))
    return " ".join(said)


def _across_years(fit: RrsEstimate, constancy: Constancy, assumes_equal: bool) -> str:
    """Say that RRS differs, or may differ, among the years, and over what range."""
    test = p_value(constancy.p_value)
    if assumes_equal:
        test += ", on the same assumption"
    verb = "differs" if constancy.p_value < DIFFER else "may differ"
    is_rough = fit.rough or bool(_years_expecting_few(fit))
    caveat = ", but sparse data make that test rough" if is_rough else ""
    return f"RRS {verb} among the years ({test}), {_range(fit.used_years)}{caveat}."


def _likelihood(fit: RrsEstimate) -> Likelihood:
    """Rebuild the likelihood from the counts, since a result does not keep it."""
    counts = [(year.Sw, year.Sh, year.nw, year.nh) for year in fit.used_years]
    Sw, Sh, nw, nh = np.array(counts, float).T
    return Likelihood(Sw, Sh, nw, nh)


def _years_expecting_few(fit: RrsEstimate) -> list[YearEstimate]:
    """List the years that expect few progeny of one origin, however many were found."""
    pairs = zip(fit.used_years, _likelihood(fit).ample(), strict=True)
    return [year for year, is_ample in pairs if not is_ample]


def _exact_result(fit: RrsEstimate) -> str:
    """State the exact limit and p-value, for a sample in which all progeny have one origin.

    The deviance of such a sample is -2 times the logarithm of its chance. The limit is the RRS at
    which that chance is 1 - level, and the p-value is twice the chance at an RRS of 1.
    """
    likelihood = _likelihood(fit)
    low, high = likelihood.interval(-2 * math.log1p(-fit.level))
    side, limit = ("upper", high) if fit.rrs == 0 else ("lower", low)
    p = min(2 * math.exp(-likelihood.deviance(delta=0) / 2), 1.0)
    is_weak = fit.conclusion is not None and p > 1 - fit.level
    caveat = ", so the evidence is weak" if is_weak else ""
    return (
        f"If families are equal, the exact one-sided {100 * fit.level:g}% {side} limit for RRS is "
        f"{ratio(limit)}, and the exact test gives a two-sided {p_value(p)}{caveat}."
    )


def _when(fit: RrsEstimate) -> str:
    """Say which years the estimate is of, as in 'in 2014'."""
    years = fit.used_years
    if len(years) > 1:
        return f"over the {len(years):,} years studied"
    has_default_label = len(fit.years) == 1 and show(years[0].year) == "1"
    if has_default_label:
        return "in the year studied"
    return f"in {_names(years)}"


def _finding(fit: RrsEstimate, assumes_equal: bool) -> str:
    """State the estimate and its interval. It has no capital, since a scope may come first."""
    if _has_one_origin(fit):
        found = f"no progeny were assigned to {_missing_origin(fit)} spawners"
    else:
        wild, hatchery = fit.origins
        times = "" if ratio(fit.rrs) == "1" else f"{ratio(fit.rrs)} times "
        found = f"{hatchery} spawners left {times}as many progeny each as {wild} spawners"
    basis = "assuming equal families" if assumes_equal else "allowing for unequal families"
    return (
        f"{found} {_when(fit)} ({100 * fit.level:g}% interval for RRS: {ratios(fit.reported_ci)}, "
        f"{basis})."
    )


def _verdict(fit: RrsEstimate, assumes_equal: bool) -> str:
    """Say whether the years studied are evidence of a difference in success."""
    if fit.conclusion:
        start = "On that assumption, this" if assumes_equal else "That"
        return (
            f"{start} is evidence of {_success(fit, fit.conclusion)} at the "
            f"{100 * (1 - fit.level):g}% level (two-sided {p_value(fit.reported_p_value)})."
        )
    if covers_one(fit.reported_ci):
        return "The data do not rule out equal success."
    return (
        "With so few progeny an exact test is safer than the interval, and it does not rule out "
        f"equal success (two-sided {p_value(fit.reported_p_value)})."
    )


def _range(years: Sequence[YearEstimate]) -> str:
    """Give the lowest and the highest yearly estimate, as in 'from 0.3 in 2013 to 2 in 2014'."""
    estimates = [(each.rrs, year_name(each.year)) for each in years if each.rrs is not None]
    (low, low_year), (high, high_year) = min(estimates), max(estimates)
    return f"from {ratio(low, 2)} in {low_year} to {ratio(high, 2)} in {high_year}"


def _in_general(fit: RrsEstimate, rrs: float, ci: Interval) -> str:
    """State the estimate for brood years in general, or that its interval is too wide for one."""
    interval = f"{100 * fit.level:g}% interval"
    basis = f"from {len(fit.general_years):,} years"
    zeros = _zeros(fit)
    if zeros:
        basis += f"; rough, with half a fish in place of {listing(zeros)}"
    if too_wide(ci):
        return (
            f"For brood years in general, the {interval} ({basis}) is too wide to give a useful "
            "estimate."
        )
    return (
        f"For brood years in general, the RRS is estimated at {ratio(rrs)} ({interval}: "
        f"{ratios(ci)}, {basis}), {_general_verdict(fit, ci)}."
    )


def _general_verdict(fit: RrsEstimate, ci: Interval) -> str:
    """Say, as a clause, what the interval for years in general shows.

    It claims nothing that the years studied do not show.
    """
    if covers_one(ci):
        return "which does not rule out equal success"
    side = "lower" if ci.high < 1 else "higher"
    if side == fit.conclusion:
        return f"which is evidence of {_success(fit, side)}"
    return f"but that is not evidence of {_success(fit, side)}, as the years studied give none"


def _split_by_general(fit: RrsEstimate) -> tuple[list[YearEstimate], list[YearEstimate]]:
    """Split the used years into those that the estimate for years in general has, and the rest."""
    labels = {show(label) for label in fit.general_years}
    included = [year for year in fit.used_years if show(year.year) in labels]
    left_out = [year for year in fit.used_years if show(year.year) not in labels]
    return included, left_out


def _zeros(fit: RrsEstimate) -> list[str]:
    """Name the counts of 0 among `general_years`, as in 'the 0 hatchery progeny of 2020'."""
    included, _ = _split_by_general(fit)
    without_wild = [year for year in included if year.nw == 0]
    without_hatchery = [year for year in included if year.nh == 0]
    return [
        f"the 0 {origin} progeny of {_names(years)}"
        for origin, years in zip(fit.origins, (without_wild, without_hatchery), strict=True)
        if years
    ]


def few_progeny(count: float, origin: str) -> str:
    """Say, as a clause, that an origin has few progeny or none."""
    if count == 0:
        return f"there are no {origin} progeny"
    verb = "is" if count == 1 else "are"
    return f"there {verb} only {count:.0f} {origin} progeny"


def _with_small_counts(year: YearEstimate, origins: tuple[str, str]) -> str:
    """Name a sparse year with the counts that make it so, as in '2013 (2 hatchery)'."""
    pairs = zip((year.nw, year.nh), origins, strict=True)
    small = [f"{count} {origin}" for count, origin in pairs if count < FEW_IN_A_YEAR]
    return f"{year_name(year.year)} ({', '.join(small)})"


def notes(fit: RrsEstimate, causes: Sequence[str]) -> tuple[str, ...]:
    """Write the notes of an estimate: what it leaves out, and what is rough in it.

    The ``causes`` are clauses that say what makes the pooled interval rough, if anything.
    """
    found = []
    unused = [year for year in fit.years if year.rrs is None]
    if unused:
        found.append(_note_on_unused_years(unused, fit.origins))
    if causes:
        found.append(
            f"The interval and the p-value are rough, because {', and '.join(causes)}. Say so when "
            "you report them, or add more data."
        )
    if fit.constancy:  # there are several years to compare
        found += _notes_on_sparse_years(fit)
    found += _notes_on_years_in_general(fit)
    if fit.bootstrap and fit.bootstrap.infinite:
        found.append(
            f"In {percent(fit.bootstrap.infinite)} of bootstrap replicates the estimate is 0 or "
            "infinite. The bootstrap's SE and bias leave those out, so report the interval in the "
            "first table instead."
        )
    return tuple(found)


def _lacking(year: YearEstimate, origins: tuple[str, str]) -> str:
    """Name what an unused year has none of."""
    wild, hatchery = origins
    if year.Sw == 0 and year.Sh == 0:
        return "spawners"
    if year.Sw == 0:
        return f"{wild} spawners"
    if year.Sh == 0:
        return f"{hatchery} spawners"
    return "progeny"


def _note_on_unused_years(unused: Sequence[YearEstimate], origins: tuple[str, str]) -> str:
    reasons = [f"{year_name(year.year)} has no {_lacking(year, origins)}" for year in unused]
    return f"The estimate leaves out {plural(len(unused), 'year')}: {listing(reasons)}."


def _notes_on_sparse_years(fit: RrsEstimate) -> list[str]:
    """Give a note that names the years whose own intervals are rough, if there are any."""
    sparse = [_with_small_counts(year, fit.origins) for year in fit.used_years if is_sparse(year)]
    if not sparse:
        return []
    subject = (
        "that year's own interval is" if len(sparse) == 1 else "those years' own intervals are"
    )
    return [f"Progeny are few in {listing(sparse, MOST_LISTED)}, so {subject} rough."]


def _notes_on_years_in_general(fit: RrsEstimate) -> list[str]:
    """Give a note if sparse years are left out of the estimate for years in general, or prevent it.

    A study that has too few years for that estimate in any case gets no note.
    """
    _, left_out = _split_by_general(fit)
    if not left_out or len(fit.used_years) < LEAST_YEARS:
        return []
    if fit.general_ci is None:
        return [
            f"An estimate for brood years in general needs {LEAST_YEARS} years with enough progeny."
        ]
    return [
        f"Only the estimate for brood years in general leaves out {_names(left_out)}, where fewer "
        f"than {LEAST_EXPECTED} progeny of one origin are expected."
    ]
