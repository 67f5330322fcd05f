"""The columns and values of the tables that were read, as choices for the fields that take them.

A choice's value is the text that could have been typed, so it needs no reading of its own.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from port.errors import PortError
from port.files.options import Condition
from port.files.shapes import TEXT
from port.questions.declaration import DATA
from port.questions.outline import Outline
from port.questions.wording import in_list
from port.support.names import key
from port.support.text import listing
from port.web._form import Form
from port.web._words import column_label


class Choice(NamedTuple):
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


def _groups(form: Form, table: Outline) -> Iterator[Choice]:
    quantities = [header for role, header in table.found.items() if role != "year"]
    for header in table.headers:
        values = table.values.get(header, [])
        if header not in quantities and (len(values) > 1 or not table.values):
            yield Choice(in_list(header), header, listing(values, 3))
    if form.sources(DATA)[1:]:
        yield Choice("file", "file", "each file on its own")


def _conditions(table: Outline, sign: str, verb: str) -> Iterator[Choice]:
    numbers = [header for role, header in table.found.items() if role not in TEXT]
    for header, values in table.values.items():
        for value in values if len(values) > 1 and header not in numbers else ():
            condition = Condition(header, sign, [value])
            with suppress(PortError):  # a header that holds a sign cannot be named in a condition
                if Condition.of(str(condition)) == condition:
                    yield Choice(str(condition), f"{header} {verb} {value}")


def _column_menus(form: Form) -> Iterator[Menu]:
    chosen = {key(text.partition("=")[0]): text for text in form.typed.get("column", ())}
    for table in form.outlines.values():
        for role in table.roles:
            name = "offspring" if role == "child" else role.rstrip("_")
            choices = [Choice(f"{name}={header}", header) for header in table.headers]
            picked = chosen.get(key(name), "")
            if picked not in (x.value for x in choices):
                picked = ""
            found = f": {table.found[role]}" if role in table.found and not picked else ""
            label = column_label(form.question, name)
            yield Menu(f"column-{name}", label, f"By its header{found}", choices, picked)


def offers(form: Form) -> dict[str, Offer]:
    """By argument. The options that choose rows are about the question's last table."""
    if not form.tables or not (table := form.outlines.get(form.tables[-1].name)):
        return {}
    origins = [Choice(in_list(x), x) for x in table.values.get(table.found.get("origin", ""), ())]
    origins = [x for x in origins if x.label != "NA"]
    optional = {name for shape in table.shapes for name in (shape.label, *shape.optional)}
    menus = [
        Menu("where-is", "Keep only", "", list(_conditions(table, "=", "is"))),
        Menu("where-not", "Leave out", "", list(_conditions(table, "!=", "is"))),
    ]
    found = {
        "by": Offer(list(_groups(form, table)), [], "You get a result for each value."),
        "where": Offer(
            [],
            [menu for menu in menus if menu.choices],
            "A row must meet every condition. You can add more each time that you calculate.",
            or_type="Or type a condition, such as year>=2020",
        ),
        "ignore": Offer(
            [Choice(header, header) for role, header in table.found.items() if role in optional],
            [],
            "A ticked column is treated as if it were not there.",
        ),
        "column": Offer([], list(_column_menus(form)), or_type="Or type one, as in year=Season"),
    }
    if origins:
        for name in ("hatchery", "wild"):
            said = "Once you tick any, rows with a label of neither origin are left out."
            found[name] = Offer(list(origins), [], said)
    for name, offer in found.items():
        listed = [*(x.value for x in offer.ticks), *(menu.chosen for menu in offer.menus)]
        set_by_hand = dict.fromkeys(x for x in form.typed.get(name, ()) if x not in listed)
        offer.ticks.extend(Choice(text, text) for text in set_by_hand)
    return found
