"""What was read from a table, and what was not."""

from __future__ import annotations

from dataclasses import dataclass, field

from port.support.text import plural, show

SHOWN = 12  # headers of unused columns; JSON has them all


@dataclass
class Account:
    """``columns`` has the header of each quantity, and ``left_out`` the rows by reason."""

    source: str
    shape: str
    columns: dict[str, str]
    unused_columns: list[str]
    rows_used: int
    left_out: dict[str, int] = field(default_factory=dict)

    def __str__(self) -> str:
        # The keys of the columns that options name are those options, as JSON has them.
        roles = {name: text for name, text in self.columns.items() if not name.startswith("--")}
        used = (name if name == text else f"{name} = {text!r}" for name, text in roles.items())
        text = (
            f"Read {self.source}: {plural(self.rows_used, 'row')} of {self.shape}, with "
            f"{', '.join(used)}."
        )
        if choosing := {x: None for name, x in self.columns.items() if name not in roles}:
            text += f" Rows were chosen or split by {', '.join(map(repr, choosing))}."
        if self.left_out:
            reasons = "; ".join(
                f"{plural(count, 'row')} {why}" for why, count in self.left_out.items()
            )
            text += f" Left out: {reasons}."
        if unused := self.unused_columns:
            more = f" and {len(unused) - SHOWN} more" if len(unused) > SHOWN else ""
            text += f" Columns not used: {', '.join(unused[:SHOWN])}{more}."
        return show(text)
