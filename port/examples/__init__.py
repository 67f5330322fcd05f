"""Built-in example data: pink salmon in two streams of Prince William Sound, Alaska.

The yearly counts are from Shedd et al. (2022), Evolutionary Applications, as reported in the
authors' repository ``krshedd/Relative-fitness-of-Pink-Salmon`` on GitHub.
"""

from typing import Literal

from port.errors import InputError

__all__ = ["CREDIT", "YEARS", "pink_salmon"]

CREDIT = "Pink salmon counts from Shedd et al. (2022), Evolutionary Applications."
YEARS = (2013, 2014)

_COUNTS = {  # Sw, Sh, nw, nh, each by year
    ("hogan", "F"): ((131, 105), (280, 271), (60, 102), (4, 125)),
    ("hogan", "M"): ((190, 109), (162, 166), (44, 106), (2, 140)),
    ("stockdale", "F"): ((393, 221), (94, 230), (49, 448), (2, 196)),
    ("stockdale", "M"): ((418, 137), (69, 206), (70, 417), (8, 177)),
}


def pink_salmon(
    stream: Literal["hogan", "stockdale"] = "hogan", sex: Literal["F", "M"] = "F"
) -> dict[str, tuple[int, int]]:
    """``Sw``, ``Sh``, ``nw`` and ``nh`` for the brood years in `YEARS`.

    Parameters
    ----------
    stream : {"hogan", "stockdale"}
    sex : {"F", "M"}

    Examples
    --------
    >>> pink_salmon()["nh"]
    (4, 125)
    """
    counts = _COUNTS.get((str(stream).lower(), str(sex).upper()))
    if counts is None:
        raise InputError('stream must be "hogan" or "stockdale", and sex must be "F" or "M"')
    return dict(zip(("Sw", "Sh", "nw", "nh"), counts, strict=True))
