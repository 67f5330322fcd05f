"""Which generator a call draws from: R's stream or NumPy's."""

from __future__ import annotations

from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from port import limits
from port.errors import RError
from port.rlang.stream import RStream
from port.rlang.vectors import NA, Floats, known, scalar

Rng: TypeAlias = int | np.random.Generator | None

LARGEST_SEED = 2**31 - 1

_global_stream: RStream | None = None


class NumpyStream:
    """The draws of `RStream`, from a NumPy generator and in whatever order is fastest."""

    def __init__(self, generator: np.random.Generator) -> None:
        self.generator = generator
        self.bits = generator.bit_generator

    def rbinom(self, n: int, size: float | Floats, prob: float) -> Floats:
        valid = np.isfinite(size) & (size >= 0) & (size == np.floor(size)) & (0 <= prob <= 1)
        if not valid.all():
            return np.full(n, NA)  # a row of sizes comes from one draw, so it is all NA or none
        return self.generator.binomial(np.asarray(size, np.int64), prob, n).astype(np.float64)

    def _rows(self, n: int, size: Floats, prob: Floats) -> Floats:
        draws = np.empty((len(size), n))
        for row in range(len(size)):
            draws[row] = self.rbinom(n, size[row], prob[row])
        return draws

    rbinom_cycle = _rows

    def rbinom_nested(self, size: Floats, first: Floats, second: Floats) -> tuple[Floats, Floats]:
        outer = self._rows(size.shape[1], size, first)
        return outer, self._rows(size.shape[1], outer, second)


Stream: TypeAlias = RStream | NumpyStream


def as_seed(value: Any, name: str = "seed") -> int:
    """A seed that R's ``set.seed`` accepts."""
    seed: Any = value if isinstance(value, Real) and not isinstance(value, bool) else NA
    if not (abs(seed) <= LARGEST_SEED and seed == int(seed)):
        raise RError(
            f"{name} must be a whole number from {-LARGEST_SEED} to {LARGEST_SEED}"
            + (", or a numpy.random.Generator" if name == "rng" else ""),
            argument=name,
        )
    return int(seed)


def new_seed() -> int:
    """An unpredictable seed, for a simulation that has to record one."""
    return int(np.random.default_rng().integers(1, LARGEST_SEED))


def set_seed(seed: int | None) -> None:
    """Start R's random stream, as ``set.seed(seed)`` does.

    The stream continues from call to call and is shared by all threads; give each thread its own
    ``rng`` instead. ``set_seed(None)`` goes back to unseeded NumPy draws.

    Examples
    --------
    >>> from port import rrs, set_seed
    >>> set_seed(1)
    >>> rrs.main(MONTE=True).power
    0.877
    >>> set_seed(None)
    """
    global _global_stream
    _global_stream = None if seed is None else RStream(as_seed(seed))


def is_seeded() -> bool:
    """Whether `set_seed` is in force."""
    return _global_stream is not None


def stream_for(rng: Rng) -> Stream:
    """The stream that a call's ``rng`` argument asks for."""
    if rng is None:
        return _global_stream or NumpyStream(np.random.default_rng())
    if isinstance(rng, np.random.Generator):
        return NumpyStream(rng)
    return RStream(as_seed(rng, "rng"))


def replicates(name: str, value: Any, draws_each: int, fish: Floats) -> int:
    """How many replicates R runs for ``value``, once the size of the job has passed the limits."""
    count = float(known(name, scalar(name, value))[0])
    if count < 1:
        raise RError(f"{name} must be a positive integer")
    limits.REPLICATES.check(count, name, argument=name)
    limits.DRAWS.check(int(count) * draws_each, f"{name} times {draws_each} draws per replicate")
    limits.SIMULATED_FISH.check(fish[np.isfinite(fish) & (fish > 0)].sum(), "the number of fish")
    return int(count)
