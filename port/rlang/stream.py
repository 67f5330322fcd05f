"""R's default random stream: the Mersenne Twister, seeded and spent as R does it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, cycle, islice, repeat
from operator import length_hint, sub
from typing import Any

import numpy as np

from port.rlang.binomial import GRID, KEPT_SAMPLERS, sampler
from port.rlang.vectors import NA, Floats

BLOCK = 1 << 15  # uniforms at a time: small enough to stay in the processor's cache


def _certain(size: float, prob: float) -> float | None:
    """The outcome where ``rbinom`` spends no uniform, else None."""
    if not (0 <= size < math.inf and size == int(size) and 0 <= prob <= 1):
        return NA
    if size == 0 or prob == 0:
        return 0
    return size if prob == 1 else None


def _draws(size: float, prob: float, uniforms: Iterator[float]) -> Iterator[float]:
    certain = _certain(size, prob)
    if certain is not None:
        return repeat(certain)
    n = int(size)
    draws = sampler(n, prob).each(uniforms)
    return map(sub, repeat(n), draws) if prob > 0.5 else draws


class RStream:
    """The stream that ``set.seed(seed)`` starts."""

    def __init__(self, seed: int) -> None:
        words = []
        for _ in range(50 + 625):
            seed = (69069 * seed + 1) % 2**32
            words.append(seed)
        self.bits = np.random.MT19937(0)
        key = np.array(words[-624:], dtype=np.uint32)
        self.bits.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": 624}}

    def runif(self, n: int) -> Floats:
        """``runif(n)``, which never gives 0."""
        uniforms = self.bits.random_raw(n).view(np.int64) * GRID
        return np.maximum(uniforms, 0.5 / (2**32 - 1), out=uniforms)

    def _give_back(self, state: Any, spent: int) -> None:
        """Leave the stream ``spent`` uniforms after ``state``, undoing any read-ahead."""
        self.bits.state = state
        self.bits.random_raw(spent, output=False)

    @contextmanager
    def _uniforms(self, expected: int) -> Iterator[Iterator[float]]:
        """Uniforms one by one, read ahead in blocks; those not taken go back to the stream."""
        size = min(BLOCK, 3 * expected + 16)
        state = self.bits.state
        block = iter(self.runif(size).tolist())

        def blocks() -> Iterator[Iterator[float]]:
            nonlocal state, block
            while True:
                yield block
                state = self.bits.state
                block = iter(self.runif(size).tolist())

        try:
            yield chain.from_iterable(blocks())
        finally:
            self._give_back(state, size - length_hint(block))

    def rbinom(self, n: int, size: float, prob: float) -> Floats:
        """``rbinom(n, size, prob)`` for one size and one probability."""
        certain = _certain(size, prob)
        if certain is not None:
            return np.full(n, certain, dtype=np.float64)
        method = sampler(int(size), prob)
        draws = np.empty(n)
        filled = 0
        while filled < n:
            # No more attempts than draws still wanted, so no uniform is ever read too early.
            attempts = min(n - filled, BLOCK)
            if attempts < 64:
                with self._uniforms(attempts) as uniforms:
                    draws[filled:] = list(islice(method.each(uniforms), attempts))
                break
            counts, accepted = method.block(self.runif(attempts * method.width))
            draws[filled : filled + accepted.size] = counts[accepted]
            filled += accepted.size
        return np.subtract(size, draws, out=draws) if prob > 0.5 else draws

    def rbinom_cycle(self, n: int, size: Floats, prob: Floats) -> Floats:
        """``n`` rounds of one draw per (size, prob) pair. Each round is a column."""
        pairs = list(zip(size.tolist(), prob.tolist(), strict=True))
        total = n * len(pairs)
        if len(set(pairs)) == 1:
            draws = self.rbinom(total, *pairs[0])
        else:
            with self._uniforms(total) as uniforms:
                rounds = zip(*(_draws(*pair, uniforms) for pair in pairs), strict=False)
                draws = np.fromiter(chain.from_iterable(rounds), np.float64, total)
        return np.ascontiguousarray(draws.reshape(n, -1).T)

    def rbinom_nested(self, size: Floats, first: Floats, second: Floats) -> tuple[Floats, Floats]:
        """Down each column in turn: a draw from ``size``, then a draw from that draw.

        ``first`` and ``second`` hold one probability per row.
        """
        rows, columns = size.shape
        outer, inner = np.empty_like(size), np.empty_like(size)
        step = max(1, BLOCK // rows)
        with self._uniforms(2 * size.size) as uniforms:
            # For each probability, the endless draws of every size met so far.
            by_prob: dict[float, dict[float, Iterator[float]]] = {}
            chances = np.nan_to_num([first, second], nan=-1).T.tolist()
            plan = [
                (p, by_prob.setdefault(p, {}), q, by_prob.setdefault(q, {})) for p, q in chances
            ]
            for start in range(0, columns, step):
                part = slice(start, start + step)
                # A negative size or probability gives NA as NA does, and unlike NaN it can be a
                # key.
                sizes = np.nan_to_num(size[:, part].T, nan=-1).astype(np.int64).ravel().tolist()
                kept: list[float] = []
                kept_again: list[float] = []
                for count, (p, at_p, q, at_q) in zip(sizes, cycle(plan), strict=False):
                    try:
                        draw = next(at_p[count])
                    except KeyError:
                        draw = next(at_p.setdefault(count, _draws(count, p, uniforms)))
                    kept.append(draw)
                    try:
                        draw = next(at_q[draw])
                    except KeyError:
                        draw = next(at_q.setdefault(draw, _draws(draw, q, uniforms)))
                    kept_again.append(draw)
                outer[:, part] = np.fromiter(kept, float, len(kept)).reshape(-1, rows).T
                inner[:, part] = np.fromiter(kept_again, float, len(kept)).reshape(-1, rows).T
                if sum(map(len, by_prob.values())) > KEPT_SAMPLERS:
                    for draws in by_prob.values():
                        draws.clear()
        return outer, inner
