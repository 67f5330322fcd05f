"""Choose uniforms on either side of each decision of the binomial sampler.

Random draws almost never land that near, so they cannot see a small mistake in where a decision
falls. ``python -m r_reference.measure.probes`` rewrites tiers/probes.json. Those are only inputs:
R gives the draws that they must lead to. A word is one 32-bit output of the generator, and its
uniform is the word times `GRID`.
"""

import json
import math

from port.rlang.binomial import GRID, Btpe, Inversion
from r_reference.tiers.sampler import PROBES

WORDS = 620  # the generator's state holds 624
_PAST_LAST_WORD = 2**32
# The size and the probability of each binomial that is probed, by the method that R uses for it.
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


def _words_around(uniform: float) -> list[int]:
    """List the generator's word for a uniform, and its neighbours on either side."""
    word = math.floor(uniform / GRID)
    return [near for near in (word - 1, word, word + 1) if 0 <= near < _PAST_LAST_WORD]


def _words_astride(uniform: float) -> list[int]:
    """List the words just below and just above a uniform, by dropping the lowest of three."""
    return _words_around(uniform)[1:]


def _inversion_words(n: int, p: float) -> list[int]:
    """List the first and last words, and those around each step of the distribution function."""
    words = [0, _PAST_LAST_WORD - 1]
    for edge in Inversion(n, p).edges:
        words += _words_around(edge)
    return words


def _attempts(sampler: Btpe, y: int) -> list[tuple[int, int]]:
    """Find pairs of words that propose ``y`` at nearly the greatest height that accepts it.

    One pair falls just below that height and one just above. The list is empty if no pair reaches
    it. The sampler's steps are run backwards: p1 to p4 are where its triangle, parallelograms, left
    tail and right tail end on the scale of u, and c is the height of the parallelograms.
    """
    p1, p2, p3, p4, c, left, middle, right, left_rate, right_rate = sampler.shape
    x, height = y + 0.5, sampler.heights[y]
    if left <= x <= right:  # in a parallelogram, u gives the proposal and v the height
        u = round(((x - left) * c + p1) / p4 / GRID)
        x = left + (u * GRID * p4 - p1) / c
        v_at_height = (height - 1 + abs(middle - x) / p1) / c
        return [(u, v) for v in _words_astride(v_at_height)]
    # In a tail, v gives the proposal and u the height.
    if x < left:
        start, end, rate, distance = p2, p3, left_rate, left - x
    else:
        start, end, rate, distance = p3, p4, right_rate, x - right
    v = max(round(math.exp(-rate * distance) / GRID), 1)
    u_at_height = start + height / (v * GRID * rate)
    if u_at_height >= end:
        return []
    return [(u, v) for u in _words_astride(u_at_height / p4)]


def _btpe_words(n: int, p: float) -> list[int]:
    """List a pair of zeros, and then the attempts at the outcomes nearest to the mean."""
    sampler = Btpe(n, p)
    nearest_first = sorted(range(n + 1), key=lambda y: abs(y - n * p))
    words = [0, 0]  # R turns a word of 0 into a uniform just above 0
    for y in nearest_first[: WORDS // 4]:  # an outcome takes two pairs of words
        for pair in _attempts(sampler, y):
            words += pair
    return words


def main() -> None:
    """Write the file of probes, with one binomial on each line."""
    probes = [(n, p, _inversion_words(n, p)) for n, p in INVERSION]
    probes += [(n, p, _btpe_words(n, p)) for n, p in BTPE]
    lines = ",\n".join(
        json.dumps({"size": n, "prob": p, "words": words[:WORDS]}) for n, p, words in probes
    )
    PROBES.write_text(f'{{"format_version": 1, "probes": [\n{lines}\n]}}\n')


if __name__ == "__main__":
    main()
