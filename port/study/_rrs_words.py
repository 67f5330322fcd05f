"""What an estimate of RRS says: its sentence, and its notes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from port.study._likelihood import LEAST_EXPECTED, Likelihood
from port.study._result import Interval
from port.support.text import Cell, listing, p_value, percent, plural, show, span

if TYPE_CHECKING:
    from port.study._rrs_estimate import Constancy, RrsEstimate, YearEstimate

DIFFER, MAY_DIFFER = 0.01, 0.05  # p-values of the test across years
LEAST_YEARS = 3  # for an interval for brood years in general
MOST_LISTED = 6  # years whose values a sentence gives one by one
FEW_IN_A_YEAR = 5  # progeny of one origin; with fewer, the year's own interval is rough
TOO_WIDE = 100  # an interval's upper limit over its lower one; past this it says next to nothing
ORIGINS = ("wild", "hatchery")


def ratio(value: float, digits: int = 3) -> str:
    """An RRS with enough digits to show on which side of 1 it lies."""
    while show(value, digits) == "1" and abs(value - 1) > 1e-9:
        digits += 1
    return show(value, digits)


def ratios(ci: Interval | None) -> Cell | None:
    return span(ci, ratio)


def too_wide(ci: Interval) -> bool:
    return ci.high > TOO_WIDE * ci.low


def year_name(label: Any) -> str:
    """'2014' as it is, but 'year 2' for years that are only numbered."""
    text = show(label)
    return f"year {text}" if text.isdigit() and len(text) < 4 else text


def _names(years: Sequence[YearEstimate]) -> str:
    return listing([year_name(each.year) for each in years])


def sentence(fit: RrsEstimate, across: Constancy | None, if_equal: bool, scope: str = "") -> str:
    """``if_equal`` is whether the interval and the test ``across`` years assume equal families.

    ``scope`` says which parents the estimate is of, as in "among successful parents".
    """
    finding = ", ".join(filter(None, [scope, _finding(fit, if_equal)]))
    said = [finding[0].upper() + finding[1:], _verdict(fit, if_equal)]
    if fit.rrs in (0, math.inf):
        said.append(_exactly(fit))
    if across and across.p_value < MAY_DIFFER:
        said += [_across_years(fit, across, if_equal), _year_by_year(fit.used_years)]
    return " ".join([*said, *_in_general(fit)])


def _across_years(fit: RrsEstimate, across: Constancy, if_equal: bool) -> str:
    test = p_value(across.p_value) + (", on the same assumption" if if_equal else "")
    verb = "differs" if across.p_value < DIFFER else "may differ"
    is_rough = fit.rough or _expecting_few(fit)
    caveat = ", but sparse data make that test rough" if is_rough else ""
    return f"RRS {verb} among the years ({test}){caveat}."


def _likelihood(fit: RrsEstimate) -> Likelihood:
    return Likelihood(*np.array([(y.Sw, y.Sh, y.nw, y.nh) for y in fit.used_years], float).T)


def _expecting_few(fit: RrsEstimate) -> list[YearEstimate]:
    """The years that expect few progeny of one origin, however many were found."""
    pairs = zip(fit.used_years, _likelihood(fit).ample(), strict=True)
    return [year for year, is_ample in pairs if not is_ample]


def _exactly(fit: RrsEstimate) -> str:
    """The exact limit and p-value, where all progeny have one origin.

    The deviance of such a sample is -2 times the logarithm of its chance. The limit is the RRS at
    which that chance is 1 - level, and the p-value is twice the chance at an RRS of 1.
    """
    likelihood = _likelihood(fit)
    low, high = likelihood.interval(-2 * math.log1p(-fit.level))
    origin, side, limit = ("wild", "lower", low) if fit.rrs else ("hatchery", "upper", high)
    p = min(2 * math.exp(-likelihood.deviance(0) / 2), 1.0)
    is_weak = fit.conclusion and p > 1 - fit.level
    return (
        f"With no {origin} progeny, that result is rough: if families are equal, the exact "
        f"one-sided {100 * fit.level:g}% {side} limit for RRS is {ratio(limit)}, and the exact "
        f"test gives a two-sided {p_value(p)}{', so the evidence is weak' if is_weak else ''}."
    )


def _finding(fit: RrsEstimate, if_equal: bool) -> str:
    years = fit.used_years
    if len(years) > 1:
        when = f"over the {len(years):,} years studied"
    elif len(fit.years) == 1 and show(years[0].year) == "1":  # it was given no label
        when = "in the year studied"
    else:
        when = f"in {_names(years)}"
    if fit.rrs in (0, math.inf):
        found = f"no progeny were assigned to {'wild' if fit.rrs else 'hatchery'} spawners"
    else:
        times = "" if ratio(fit.rrs) == "1" else f"{ratio(fit.rrs)} times "
        found = f"hatchery spawners left {times}as many progeny each as wild spawners"
    basis = "assuming equal families" if if_equal else "allowing for unequal families"
    return (
        f"{found} {when} ({100 * fit.level:g}% interval for RRS: {ratios(fit.reported_ci)}, "
        f"{basis})."
    )


def _verdict(fit: RrsEstimate, if_equal: bool) -> str:
    if fit.conclusion:
        start = "On that assumption, this" if if_equal else "That"
        return (
            f"{start} is evidence of {fit.conclusion} hatchery success at the "
            f"{100 * (1 - fit.level):g}% level (two-sided {p_value(fit.reported_p_value)})."
        )
    if fit.reported_ci.low <= 1 <= fit.reported_ci.high:
        return "The data do not rule out equal success."
    return (
        "With so few progeny an exact test is safer than the interval, and it does not rule out "
        f"equal success (two-sided {p_value(fit.reported_p_value)})."
    )


def _year_by_year(years: Sequence[YearEstimate]) -> str:
    values = [(each.rrs, year_name(each.year)) for each in years if each.rrs is not None]
    sides = {
        "below 1": sum(rrs < 1 for rrs, _ in values),
        "exactly 1": sum(rrs == 1 for rrs, _ in values),
        "above 1": sum(rrs > 1 for rrs, _ in values),
    }
    seen = {side: count for side, count in sides.items() if count}
    if len(seen) == 1:
        every = "both" if len(values) == 2 else f"all {len(values):,}"
        summary = f"{next(iter(seen))} in {every} years"
    else:
        summary = listing([f"{side} in {plural(count, 'year')}" for side, count in seen.items()])

    def one(value: tuple[float, str]) -> str:
        return f"{ratio(value[0], 2)} in {value[1]}"

    if len(values) > MOST_LISTED:
        return f"The estimate was {summary}, from {one(min(values))} to {one(max(values))}."
    return f"The estimate was {summary}: {listing(list(map(one, values)))}."


def _in_general(fit: RrsEstimate) -> list[str]:
    if fit.general_ci is None or fit.general_rrs is None:
        enough = " with enough progeny" if len(fit.used_years) >= LEAST_YEARS else ""
        return [
            f"An estimate for brood years in general needs at least {LEAST_YEARS} years{enough}."
        ]
    interval, years = f"{100 * fit.level:g}% interval", f"{len(fit.general_years):,} years"
    zeros = _zeros(fit)
    half = f", with half a fish in place of {zeros}" if zeros else ""
    if too_wide(fit.general_ci):
        return [
            f"For brood years in general, the {interval} (from {years}{half}) is too wide to "
            "give a useful estimate."
        ]
    said = [
        f"For brood years in general, the RRS is estimated at {ratio(fit.general_rrs)} "
        f"({interval}: {ratios(fit.general_ci)}, from {years}{half}), "
        f"{_general_verdict(fit, fit.general_ci)}."
    ]
    if _narrower(fit.general_ci, fit.reported_ci):
        said.append(
            "That interval is narrower than the one for the years studied only because these years "
            "happen to agree closely."
        )
    return said


def _general_verdict(fit: RrsEstimate, ci: Interval) -> str:
    """It claims nothing that the years studied do not show."""
    if ci.low <= 1 <= ci.high:
        return "which does not rule out equal success"
    side = "lower" if ci.high < 1 else "higher"
    if side == fit.conclusion:
        return f"which is evidence of {side} hatchery success"
    return f"but that is not evidence of {side} hatchery success, as the years studied give none"


def _narrower(one: Interval, other: Interval) -> bool:
    """On the log scale."""
    return one.high * other.low < other.high * one.low


def _zeros(fit: RrsEstimate) -> str:
    """The counts of 0 among `general_years`, as in 'the 0 hatchery progeny of 2020'."""
    counted = set(map(show, fit.general_years))
    years = [year for year in fit.used_years if show(year.year) in counted]
    lacking = ([y for y in years if not y.nw], [y for y in years if not y.nh])
    pairs = zip(ORIGINS, lacking, strict=True)
    return listing([f"the 0 {origin} progeny of {_names(each)}" for origin, each in pairs if each])


def few_progeny(count: float, origin: str) -> str:
    """A cause of a rough interval, as a clause."""
    if not count:
        return f"there are no {origin} progeny"
    return f"there {'is' if count == 1 else 'are'} only {count:.0f} {origin} progeny"


def sparse(year: YearEstimate) -> list[str]:
    """The counts that make a year's own interval rough, as in '2 hatchery'."""
    pairs = zip((year.nw, year.nh), ORIGINS, strict=True)
    return [f"{count} {origin}" for count, origin in pairs if count < FEW_IN_A_YEAR]


def notes(fit: RrsEstimate, causes: Sequence[str]) -> tuple[str, ...]:
    """The ``causes`` say what makes the pooled interval rough, if anything."""
    found = [
        _unused(fit),
        _rough(causes),
        " ".join(filter(None, [_rough_years(fit), _rough_test(fit)])) if fit.constancy else "",
        *_of_years_in_general(fit),
    ]
    if fit.bootstrap and fit.bootstrap.infinite:
        found.append(
            f"In {percent(fit.bootstrap.infinite)} of bootstrap replicates the estimate is 0 or "
            "infinite. The bootstrap's SE and bias leave those out, so report the interval in the "
            "first table instead."
        )
    return tuple(filter(None, found))


def _unused(fit: RrsEstimate) -> str:
    def lacking(year: YearEstimate) -> str:
        if year.Sw and year.Sh:
            return "progeny"
        return "hatchery spawners" if year.Sw else "wild spawners" if year.Sh else "spawners"

    unused = [f"{year_name(y.year)} has no {lacking(y)}" for y in fit.years if y.rrs is None]
    if not unused:
        return ""
    return f"The estimate leaves out {plural(len(unused), 'year')}: {listing(unused)}."


def _rough(causes: Sequence[str]) -> str:
    if not causes:
        return ""
    return (
        f"The interval and the p-value are rough, because {', and '.join(causes)}. Say so when you "
        "report them, or add more data."
    )


def _rough_years(fit: RrsEstimate) -> str:
    rough = [f"{year_name(y.year)} ({', '.join(sparse(y))})" for y in fit.used_years if sparse(y)]
    if not rough:
        return ""
    start = f"The counts of progeny are small in {listing(rough, MOST_LISTED)}, so"
    if len(rough) == 1:
        return f"{start} that year's own interval is rough. Say so if you report it."
    return f"{start} those years' own intervals are rough. Say so if you report them."


def _rough_test(fit: RrsEstimate) -> str:
    if not (years := _expecting_few(fit)):
        return ""
    return (
        f"The test across years is rough, because fewer than {LEAST_EXPECTED} progeny of one "
        f"origin are expected in {_names(years)}."
    )


def _of_years_in_general(fit: RrsEstimate) -> list[str]:
    if fit.general_ci is None:
        return []
    found = []
    counted = set(map(show, fit.general_years))
    if left_out := [each for each in fit.used_years if show(each.year) not in counted]:
        found.append(
            f"The estimate for brood years in general leaves out {_names(left_out)}, where fewer "
            f"than {LEAST_EXPECTED} progeny of one origin are expected. The pooled estimate still "
            f"includes {'it' if len(left_out) == 1 else 'them'}."
        )
    if zeros := _zeros(fit):
        found.append(
            f"The estimate for brood years in general hangs on the half a fish that stands for "
            f"{zeros}, so it is rough. Say so if you report it."
        )
    if _narrower(fit.general_ci, fit.reported_ci):
        found.append(
            "Do not present the narrower interval for brood years in general as stronger evidence "
            "than the pooled one."
        )
    return found
