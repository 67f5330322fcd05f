"""Check the brood years of the pedigree against the years in which the list has each parent."""

from __future__ import annotations

from port.errors import TableError
from port.files.body import Body
from port.files.column import zipped
from port.files.faults import refuse
from port.pedigrees import ids
from port.pedigrees.candidates import Candidates
from port.pedigrees.join import Joined, NoRow
from port.pedigrees.links import Links
from port.pedigrees.programs import drop_missing_advice, ignoring
from port.pedigrees.settings import FILE, TallySettings
from port.rlang.vectors import Mask
from port.support import labels
from port.support.messages import joined, option
from port.support.notes import warning
from port.support.text import listing, plural


def check_years(
    links: Links, joins: Joined, candidates: Candidates, settings: TallySettings
) -> None:
    """Stop or make a note where the brood year is missing, or is not the parent's year."""
    if not settings.drop_missing:
        _refuse_missing_years(links, joins)
    _note_assumed_years(links, joins, candidates)
    _check_uncounted(links, joins, candidates)
    if any(links.years.values):
        _note_other_years(links, joins, candidates, settings)


def _refuse_missing_years(links: Links, joins: Joined) -> None:
    """Stop if a parent has rows of several years, and no brood year says which one is meant."""
    unsure = links.standing & joins.because(NoRow.NO_YEAR)
    if not unsure.any():
        return
    problem = (
        "the brood year is missing, and the list has the parent in several years: "
        + ids.quoted(links.parents.take(unsure).values)
    )
    if any(links.rows.years.values):
        advice = "Fill in those years, since those parents' counts are too low without them. "
        advice += drop_missing_advice("such assignments all the same")
    else:
        advice = _year_advice(links)
    refuse(links.rows.faults(links.row[unsure], problem), advice)


def _note_assumed_years(links: Links, joins: Joined, candidates: Candidates) -> None:
    """Point out offspring of no brood year that were counted in a parent's one chosen year."""
    in_several_years = links.parents.where(lambda fish: len(candidates.years.get(fish, ())) > 1)
    assumed = joins.counted & in_several_years & ~links.years.where(bool)
    if assumed.any():
        warning(
            "The list has some parents in other years too, but the pedigree gives no brood year "
            f"for their offspring: {ids.quoted(links.parents.take(assumed).values)}. Their counts "
            "are too high unless the pedigree is of the chosen year alone, because their offspring "
            "of every year were counted in that year. " + _year_advice(links) + "."
        )


def _check_uncounted(links: Links, joins: Joined, candidates: Candidates) -> None:
    """Point out the links that their brood year keeps from counting, and stop if none counts."""
    lost = links.standing & joins.because(NoRow.OTHER_YEAR, NoRow.NO_YEAR)
    if not lost.any():
        return
    why = (
        "because the brood year is missing or is not a year in which the list has the parent: "
        + _both_years(links, lost, candidates)
    )
    if not joins.counted.any():
        raise TableError(
            f"no offspring would be counted, {why}. The brood year must be the year in which "
            "the parents spawned, written as the list writes it"
        )
    warning(f"{_assignments_were(lost)} not counted, {why}.")


def _note_other_years(
    links: Links, joins: Joined, candidates: Candidates, settings: TallySettings
) -> None:
    """Point out where a fish that is listed in one year has been given offspring of another."""

    def is_listed_year(parent_and_year: tuple[str, str]) -> bool:
        fish, year = parent_and_year
        return year in candidates.years.get(fish, ())

    parent_has_year = links.parents.where(lambda fish: bool(candidates.years.get(fish)))
    agrees = zipped(links.parents, links.years).where(is_listed_year)
    differs = joins.counted & parent_has_year & links.years.where(bool) & ~agrees
    if not differs.any():
        return
    first_row = links.row[differs][0]
    body = links.rows.pedigrees[links.rows.files[first_row]].body
    title = body.title(body.index["brood year"])
    advice: str
    if (joins.counted & agrees).any():
        advice = (
            "That is right if the list has another kind of year, such as that of arrival. If these "
            "fish cannot be the parents, give " + option("brood_year_column", title)
        )
    elif any(len(years) > 1 for years in candidates.years.values()):
        # Ignoring the brood years is no remedy, as they tell apart the years of such a fish.
        advice = "The years never agree"
    else:
        advice = (
            f"The years never agree. If {title!r} is not the year in which the parents spawned, "
            "give " + ignoring(title, settings)
        )
    warning(
        f"{_assignments_were(differs)} counted although the brood year is not the parent's year: "
        f"{_both_years(links, differs, candidates)}. " + advice + "."
    )


def _unused_year_titles(body: Body) -> set[str]:
    """Find the headers of the unused columns that hold calendar years."""
    return {
        body.title(index)
        for index in body.unused()
        if labels.are_calendar_years(body.columns[index].values[:100])  # a sample is enough
    }


def _year_advice(links: Links) -> str:
    """Word the ways in which these pedigrees could give their brood years."""
    pedigrees = links.rows.pedigrees
    titles = [_unused_year_titles(pedigree.body) for pedigree in pedigrees]
    in_every_file = sorted(set.intersection(*titles))
    ways = [
        "Add a column 'brood year' to the pedigree, with the year in which the parents spawned, "
        "and not a later one in which the offspring were sampled"
    ]
    if in_every_file:
        choices = joined(" or ", (option("brood_year_column", title) for title in in_every_file))
        ways.append("If it has the year of spawning under another header, give " + choices)
    if all(pedigree.year_in_name for pedigree in pedigrees):
        ways.append(
            "If the file's name has the year of spawning, give " + option("brood_year_column", FILE)
        )
    return joined(". ", ways)


def _assignments_were(among: Mask) -> str:
    return plural(int(among.sum()), "assignment was", "assignments were")


def _both_years(links: Links, among: Mask, candidates: Candidates) -> str:
    """List a few of these links' parents, each with its years in the pedigree and in the list."""
    pairs = zipped(links.parents.take(among), links.rows.years.take(links.row[among]))
    examples = []
    for fish, year in pairs.values:
        in_list = listing(candidates.years[fish])
        examples.append(f"{fish!r} ({year or 'no year'} in the pedigree, {in_list} in the list)")
    return listing(examples, most=3)
