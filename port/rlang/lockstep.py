"""Run one of R's scalar loops on many replicates at once."""

from collections.abc import Iterator

import numpy as np

from port.rlang.vectors import NA, Floats, Mask

CELLS = 1 << 15  # per batch: small enough for the temporaries to stay in the processor's cache


def batches(count: int, rows: int) -> Iterator[slice]:
    """Slices of ``count`` replicates that hold ``rows`` numbers each."""
    step = max(256, CELLS // rows)
    for start in range(0, count, step):
        yield slice(start, min(start + step, count))


class Lockstep:
    """Replicates, one per column, that each leave the loop on the pass where R would leave it.

    ``kept`` holds what each had on leaving, and NA for those that never left.
    """

    def __init__(self, count: int, *shapes: tuple[int, ...]) -> None:
        self.inside = np.arange(count)
        self.kept = [np.full((*shape, count), NA) for shape in shapes]

    def leave(self, leaving: Mask, keep: list[Floats], carry: list[Floats]) -> list[Floats]:
        """Record ``keep`` for the columns that leave, and return ``carry`` without them."""
        gone = np.flatnonzero(leaving)
        if not gone.size:
            return carry
        for store, values in zip(self.kept, keep, strict=True):
            store[..., self.inside[gone]] = values.take(gone, axis=-1)
        staying = np.flatnonzero(~leaving)
        self.inside = self.inside[staying]
        return [values.take(staying, axis=-1) for values in carry]

    @property
    def finished(self) -> bool:
        """Whether every replicate has left."""
        return not self.inside.size
