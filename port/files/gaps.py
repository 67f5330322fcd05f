"""Missing counts that may be zeros, as a join or a pivot leaves them."""

from __future__ import annotations

from port.files.body import Body
from port.files.options import Options
from port.support import labels
from port.support.notes import warning
from port.support.text import plural

_OFTEN_ZERO = ("offspring", "nw", "nh", "x1", "marked", "unmarked")


def settle(body: Body, options: Options) -> None:
    """Find the columns of counts that have missing values and no zeros.

    With ``missing_as_zero`` they are filled with 0. Otherwise they go in ``body.may_be_zeros``.
    This comes before any row is chosen, since a zero in any row shows that zeros were written.
    """
    for role in _OFTEN_ZERO:
        if role not in body.index:
            continue
        index, column = body.index[role], body.column(role)
        gaps = column.where(labels.is_missing)
        if not gaps.any() or gaps.all():
            continue
        where = body.place([], index)
        if 0 in map(labels.whole, column.values):
            if options.missing_as_zero:
                warning(where + " has zeros too, so its missing values were not read as 0.")
        elif options.missing_as_zero:
            body.columns[index] = column.map(lambda cell: "0" if labels.is_missing(cell) else cell)
            count = plural(int(gaps.sum()), "missing value was", "missing values were")
            warning(where + f": {count} read as 0.")
        else:
            body.may_be_zeros += (index,)
