"""Choose uniforms on either side of each decision of the binomial sampler.

Random draws almost never land that near, so they cannot see a small mistake in where a decision
falls. ``python -m r_reference.measure.probes`` rewrites tiers/probes.json. Those are only inputs:
R gives the draws that they must lead to.
"""

import json
import math
from collections.abc import Iterator

from port.rlang.binomial import GRID, Btpe, Inversion
from r_reference.tiers.sampler import PROBES

WORDS = 620  # the generator's state holds 624
INVERSION = [
    (1, 0.5),
    (4, 0.25),
    (9, 0.5),
    (20, 0.5),
    (32, 0.5),
    (59, 0.5),
    (2999, 0.01),
    (4000, 0.007),
]
BTPE = [
    (60, 0.5),
    (100, 0.3),
    (180, 0.5),
    (190, 0.5),
    (260, 0.4),
    (800, 0.45),
    (3000, 0.02),
    (5000, 0.02),
    (9000, 0.25),
]


def _around(uniform: float) -> list[int]:
    word = math.floor(uniform / GRID)
    return [near for near in (word - 1, word, word + 1) if 0 <= near < 2**32]


def _inversion(n: int, p: float) -> list[int]:
    return [0, 2**32 - 1, *(word for edge in Inversion(n, p).edges for word in _around(edge))]


def _attempts(sampler: Btpe, y: int) -> Iterator[tuple[int, int]]:
    """Pairs of uniforms that propose ``y`` at nearly the greatest height that accepts it."""
    p1, p2, p3, p4, c, left, middle, right, left_rate, right_rate = sampler.shape
    x, height = y + 0.5, sampler.heights[y]
    if left <= x <= right:
        u = round(((x - left) * c + p1) / p4 / GRID)
        x = left + (u * GRID * p4 - p1) / c
        yield from ((u, v) for v in _around((height - 1 + abs(middle - x) / p1) / c)[1:])
        return
    start, end, rate = (p2, p3, left_rate) if x < left else (p3, p4, right_rate)
    v = max(round(math.exp(-rate * max(left - x, x - right)) / GRID), 1)
    if (u_at_height := start + height / (v * GRID * rate)) < end:
        yield from ((u, v) for u in _around(u_at_height / p4)[1:])


def _btpe(n: int, p: float) -> list[int]:
    sampler = Btpe(n, p)
    nearest_first = sorted(range(n + 1), key=lambda y: abs(y - n * p))[: WORDS // 4]
    return [0, 0, *(word for y in nearest_first for pair in _attempts(sampler, y) for word in pair)]


if __name__ == "__main__":
    found = [(n, p, _inversion(n, p)) for n, p in INVERSION] + [
        (n, p, _btpe(n, p)) for n, p in BTPE
    ]
    lines = ",\n".join(
        json.dumps({"size": n, "prob": p, "words": words[:WORDS]}) for n, p, words in found
    )
    PROBES.write_text(f'{{"format_version": 1, "probes": [\n{lines}\n]}}\n')
