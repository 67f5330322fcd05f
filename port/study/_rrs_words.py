"""What an estimate of RRS says: its sentence, and its notes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from port.study._likelihood import LEAST_EXPECTED
from port.study._result import Interval
from port.support.text import Cell, listing, p_value, percent, plural, show, span

if TYPE_CHECKING:
    from port.study._rrs_estimate import Constancy, RrsEstimate, YearEstimate

DIFFER, MAY_DIFFER = 0.01, 0.05  # p-values of the test across years
LEAST_YEARS = 3  # for an interval for brood years in general
MOST_LISTED = 6  # years whose values a sentence gives one by one
FEW_IN_A_YEAR = 5  # progeny of one origin; with fewer, the year's own interval is rough
ORIGINS = ("wild", "hatchery")


def ratio(value: float, digits: int = 3) -> str:
    """An RRS with enough digits to show on which side of 1 it lies."""
    while show(value, digits) == "1" and abs(value - 1) > 1e-9:
        digits += 1
    return show(value, digits)


def ratios(ci: Interval | None) -> Cell | None:
    return span(ci, ratio)


def year_name(label: Any) -> str:
    """'2014' as it is, but 'year 2' for years that are only numbered."""
    text = show(label)
    return f"year {text}" if text.isdigit() and len(text) < 4 else text


def _names(years: Sequence[YearEstimate]) -> str:
    return listing([year_name(each.year) for each in years])


def sentence(fit: RrsEstimate, across: Constancy | None, if_equal: bool) -> str:
    """``if_equal`` is whether the interval and the test ``across`` years assume equal families."""
    said = [_finding(fit, if_equal), _verdict(fit, if_equal)]
    if across and across.p_value < MAY_DIFFER:
        verb = "differs" if across.p_value < DIFFER else "may differ"
        condition = ", on the same assumption" if if_equal else ""
        said.append(f"RRS {verb} among the years ({p_value(across.p_value)}{condition}).")
        said.append(_year_by_year(fit.used_years))
    return " ".join([*said, _in_general(fit)])


def _finding(fit: RrsEstimate, if_equal: bool) -> str:
    years = fit.used_years
    if len(years) > 1:
        when = f"over the {len(years):,} years studied"
    elif len(fit.years) == 1 and show(years[0].year) == "1":  # it was given no label
        when = "in the year studied"
    else:
        when = f"in {_names(years)}"
    if fit.rrs in (0, math.inf):
        found = f"No progeny were assigned to {'wild' if fit.rrs else 'hatchery'} spawners"
    else:
        found = (
            f"Hatchery spawners left {ratio(fit.rrs)} times as many progeny each as wild spawners"
        )
    basis = "assuming equal families" if if_equal else "allowing for unequal families"
    return (
        f"{found} {when} ({100 * fit.level:g}% interval for RRS: {ratios(fit.reported_ci)}, "
        f"{basis})."
    )


def _verdict(fit: RrsEstimate, if_equal: bool) -> str:
    if fit.conclusion:
        start = "On that assumption, this" if if_equal else "That"
        return f"{start} is evidence of {fit.conclusion} hatchery success."
    if fit.reported_ci.low <= 1 <= fit.reported_ci.high:
        return "The data do not rule out equal success."
    return (
        "With so few progeny an exact test is safer than the interval, and it does not rule out "
        f"equal success ({p_value(fit.reported_p_value)})."
    )


def _year_by_year(years: Sequence[YearEstimate]) -> str:
    values = [(each.rrs, year_name(each.year)) for each in years if each.rrs is not None]
    sides = {
        "lower": sum(rrs < 1 for rrs, _ in values),
        "the same": sum(rrs == 1 for rrs, _ in values),
        "higher": sum(rrs > 1 for rrs, _ in values),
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
        return f"Hatchery success was {summary}, from {one(min(values))} to {one(max(values))}."
    return f"Hatchery success was {summary}: {listing(list(map(one, values)))}."


def _in_general(fit: RrsEstimate) -> str:
    if fit.general_ci is None or fit.general_rrs is None:
        enough = " with enough progeny" if len(fit.used_years) >= LEAST_YEARS else ""
        return f"An estimate for brood years in general needs at least {LEAST_YEARS} years{enough}."
    low, high = fit.general_ci
    verdict = "does not rule out equal success"
    if not low <= 1 <= high:
        verdict = f"is evidence of {'lower' if high < 1 else 'higher'} hatchery success"
    return (
        f"For brood years in general, the RRS is estimated at {ratio(fit.general_rrs)} "
        f"({100 * fit.level:g}% interval: {ratios(fit.general_ci)}, from "
        f"{len(fit.general_years):,} years), which {verdict}."
    )


def few_progeny(count: float, origin: str) -> str:
    """A cause of a rough interval, as in 'only 2 hatchery progeny'."""
    return f"only {count:.0f} {origin} progeny" if count else f"no {origin} progeny"


def sparse(year: YearEstimate) -> list[str]:
    """What makes a year's own interval rough, if anything."""
    pairs = zip((year.nw, year.nh), ORIGINS, strict=True)
    return [few_progeny(count, origin) for count, origin in pairs if count < FEW_IN_A_YEAR]


def notes(fit: RrsEstimate, causes: Sequence[str]) -> tuple[str, ...]:
    """The ``causes`` say what makes the pooled interval rough, if anything."""
    found = [
        _unused(fit),
        _rough(fit, causes) if causes else _rough_years(fit),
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


def _rough(fit: RrsEstimate, causes: Sequence[str]) -> str:
    start = f"The data have {', and '.join(causes)}, so"
    if fit.rrs in (0, math.inf):
        side = "lower" if fit.rrs else "upper"
        return f"{start} the interval is one-sided and rough. Report its {side} limit alone."
    return (
        f"{start} the interval and the p-value are rough. Say so when you report them, or add more "
        "data."
    )


def _rough_years(fit: RrsEstimate) -> str:
    rough = [f"{listing(sparse(y))} in {year_name(y.year)}" for y in fit.used_years if sparse(y)]
    if not rough:
        return ""
    if len(rough) > MOST_LISTED:
        rough = [*rough[:MOST_LISTED], f"as few in {plural(len(rough) - MOST_LISTED, 'more year')}"]
    whose = "that year's own interval" if len(rough) == 1 else "those years' own intervals"
    return (
        f"The data have {'; '.join(rough)}, so {whose} and the test across years are rough. Do "
        "not rest a conclusion on them."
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
    if zeros := [y for y in fit.used_years if show(y.year) in counted and not (y.nw and y.nh)]:
        found.append(
            f"One origin has no progeny in {_names(zeros)}. The estimate for brood years in "
            "general counts that as half a fish, so it is rough: report each year too."
        )
    studied, general = fit.reported_ci, fit.general_ci
    if general.high * studied.low < studied.high * general.low:
        found.append(
            "The interval for brood years in general is narrower than the pooled one, only because "
            "these years happen to agree closely. Do not present it as the stronger evidence."
        )
    return found
