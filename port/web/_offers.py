"""The columns and values of the tables that were read, as choices for the fields that take them.

A choice's value is the text that could have been typed, so it needs no reading of its own.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from port.errors import PortError
from port.files.doubts import MOST_GROUPS
from port.files.options import Condition
from port.files.shapes import RECOVERIES, TEXT
from port.questions.declaration import DATA
from port.questions.render.wording import in_list
from port.support.labels import are_calendar_years
from port.support.names import key
from port.support.text import listing
from port.web._form import ORIGINS, Form
from port.web._outline import Outline
from port.web._words import column_label, condition_label


class Choice(NamedTuple):
    """A tick, or an entry of a menu. ``value`` is what it sends, and ``hint`` follows its label."""

    value: str
    label: str
    hint: str = ""


class Menu(NamedTuple):
    """A list from which one choice is picked. ``unset`` is the label of picking none."""

    id: str
    label: str
    unset: str
    choices: list[Choice]
    chosen: str = ""


class Offer(NamedTuple):
    """What takes the place of a field. Whatever is set, and in no menu, is among the ``ticks``."""

    ticks: list[Choice]
    menus: list[Menu]
    help: str = ""
    or_type: str = ""  # the label of a field for what is not on offer
    usual: Sequence[str] = ()  # the ticks that hold as long as the field is not set


def _roles_first(table: Outline) -> list[str]:
    """Sort the headers: the columns that have a role first, and then by fewest values."""
    with_role = set(table.found.values())

    def rank(header: str) -> tuple[bool, int]:
        return header not in with_role, len(table.values.get(header, ()))

    return sorted(table.headers, key=rank)


def _is_one_survey(table: Outline) -> bool:
    """Whether this is a table of tags from a single survey, which must not be split.

    It is if the count of unmarked fish, Eu, has no column or is the same throughout.
    """
    if RECOVERIES not in table.shapes:
        return False
    if "Eu" not in table.found:
        return True
    counts = table.values.get(table.found["Eu"])
    if counts is None:  # there are too many to list, or the rows were not read
        return False
    return len(set(counts) - {"NA"}) < 2


def _splits(table: Outline) -> Iterator[Choice]:
    """Offer the columns that hold years, or a few other values."""
    of_years = ("year", "brood_year")
    quantities = [header for role, header in table.found.items() if role not in of_years]
    for header in _roles_first(table):
        values = table.values.get(header, [])
        are_few = len(values) <= MOST_GROUPS or are_calendar_years(values)
        if header not in quantities and len(values) > 1 and are_few:
            yield Choice(in_list(header), header, hint=listing(values, most=3))


def _by_offer(form: Form, table: Outline) -> Offer:
    """Offer the columns that can split the table, and "file" if there are several tables."""
    ticks = [] if _is_one_survey(table) else list(_splits(table))
    if len(table.dates) == 1:
        ticks.insert(0, Choice("year", "year", f"the calendar year of {table.dates[0]}"))
    if len(form.typed.get("sheet", ())) > 1:
        ticks.append(Choice("file", "file", "each worksheet on its own"))
    elif len(form.sources(DATA)) > 1:
        ticks.append(Choice("file", "file", "each file on its own"))
    help = "You get a result for each value."
    return Offer(ticks, menus=[], help=help, or_type="Type the header of any column")


def _can_be_typed(condition: Condition) -> bool:
    """Whether a condition's text reads back as itself. It does not if its header holds a sign."""
    try:
        return Condition.of(str(condition)) == condition
    except PortError:
        return False


def _conditions(table: Outline, sign: str) -> Iterator[Choice]:
    """Offer a condition with this sign for each value of each column that tells rows apart."""
    numbers = [header for role, header in table.found.items() if role not in TEXT]
    for header in _roles_first(table):
        values = table.values.get(header, [])
        if len(values) < 2 or header in numbers:
            continue
        for value in values:
            condition = Condition(header, sign, [value])
            if _can_be_typed(condition):
                yield Choice(str(condition), f"{header} is {value}")


def _where_offer(table: Outline) -> Offer:
    """Offer a menu of rows to keep, and one of rows to leave out."""
    menus = [
        Menu("where-is", "Keep only", unset="", choices=list(_conditions(table, "="))),
        Menu("where-not", "Leave out", unset="", choices=list(_conditions(table, "!="))),
    ]
    return Offer(
        ticks=[],
        menus=[menu for menu in menus if menu.choices],
        help="A row must meet every condition. You can add more each time that you calculate.",
        or_type="Or type a condition, such as year>=2020",
    )


def _ignore_offer(table: Outline) -> Offer:
    """Offer a tick for each column that was recognised, but that the question can do without."""
    optional = {name for shape in table.shapes for name in (shape.label, *shape.optional)}
    ticks = [Choice(header, header) for role, header in table.found.items() if role in optional]
    return Offer(ticks, menus=[], help="A ticked column is treated as if it were not there.")


def _origin_offer(form: Form, table: Outline, origin: str) -> Offer:
    """Offer the table's origin labels as ticks, for the field "hatchery" or the field "wild".

    Until the user sets the field, the labels that usually mean this origin are ticked, apart from
    those that the user gave to the other origin.
    """
    usual = []
    if origin not in form.typed:
        taken = [label for name in ORIGINS for label in form.typed.get(name, ())]
        recognised = map(in_list, table.usual_labels(is_hatchery=origin == "hatchery"))
        usual = [label for label in recognised if label not in taken]
    return Offer(
        ticks=[Choice(in_list(label), label) for label in table.origins],
        menus=[],
        help="Once you change a tick, rows with a label of neither origin are left out.",
        usual=usual,
    )


def _column_menu(form: Form, table: Outline, role: str) -> Menu:
    """Make the menu that chooses which column holds one quantity."""
    name = "offspring" if role == "child" else role.rstrip("_")  # as a user types the role
    choices = [Choice(f"{name}={header}", header) for header in table.headers]
    typed_by_role = {key(text.partition("=")[0]): text for text in form.typed.get("column", ())}
    chosen = typed_by_role.get(key(name), "")
    if chosen not in [choice.value for choice in choices]:
        chosen = ""
    if chosen:
        label_of_no_choice = "Go by the headers"
    elif role in table.found:
        label_of_no_choice = f"Found: {table.found[role]}"
    else:
        label_of_no_choice = "No header recognised"
    label = column_label(form.question, name)
    return Menu(f"column-{name}", label, label_of_no_choice, choices, chosen)


def _column_offer(form: Form) -> Offer:
    """Offer a menu of columns for each quantity of each table."""
    menus = []
    for table in form.outlines.values():
        menus += [_column_menu(form, table, role) for role in table.roles]
    return Offer(ticks=[], menus=menus, or_type="Or type one, as in year=Season")


def _add_typed_ticks(form: Form, name: str, offer: Offer) -> None:
    """Give a tick to whatever the field holds that is not on offer, so that it can be undone."""
    shown = [tick.value for tick in offer.ticks] + [menu.chosen for menu in offer.menus]
    for text in dict.fromkeys(form.typed.get(name, ())):
        if text not in shown:
            label = condition_label(text) if name == "where" else text
            offer.ticks.append(Choice(text, label))


def offers(form: Form) -> dict[str, Offer]:
    """Make the ticks and menus that replace fields once the tables are read, by argument.

    The options that choose rows are about the question's last table.
    """
    if not form.tables:
        return {}
    table = form.outlines.get(form.tables[-1].name)
    if table is None:
        return {}
    by_argument = {
        "by": _by_offer(form, table),
        "where": _where_offer(table),
        "ignore": _ignore_offer(table),
        "column": _column_offer(form),
    }
    if table.origins:
        for origin in ORIGINS:
            by_argument[origin] = _origin_offer(form, table, origin)
    for name, offer in by_argument.items():
        _add_typed_ticks(form, name, offer)
    return by_argument
