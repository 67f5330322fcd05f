"""The one place where ``salmon-parity`` decides. PARITY.md says what each verdict establishes."""

from __future__ import annotations

from collections.abc import Sequence

EQUIVALENT, REPRODUCED = "equivalent", "reproduced"
DIFFERENT, NOT_ESTABLISHED = "different", "not established"
EXIT_STATUS = {EQUIVALENT: 0, REPRODUCED: 0, DIFFERENT: 1, NOT_ESTABLISHED: 2}


def decide(agreed: int, differed: int, not_checked: Sequence[str], success: str) -> str:
    """The verdict on a run, from how many comparisons agreed and differed, and what was left.

    ``success`` is EQUIVALENT for an audit of the scripts, and REPRODUCED for archived work.
    """
    if differed:
        return DIFFERENT
    if not_checked or not agreed:
        return NOT_ESTABLISHED
    return success
