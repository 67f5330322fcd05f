"""Compare the binomial sampler alone with R's ``rbinom``, draw for draw."""

from __future__ import annotations

import hashlib
import json
import math
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from port.rlang import binomial
from port.rlang.random import NumpyStream
from port.rlang.stream import RStream
from port.rlang.vectors import Floats
from r_reference.cases.functions import STATE_WORDS
from r_reference.live.backend import Reply, Request
from r_reference.tiers.calls import compare_stream, set_state
from r_reference.tiers.check import Check, as_r_text

PROBES = Path(__file__).with_name("probes.json")  # from measure/probes.py


@dataclass(frozen=True)
class Draws:
    """``count`` draws that cycle through the parameters. With ``then``, each has a nested draw.

    ``state`` replaces the one that the seed gives.
    """

    seed: int
    count: int
    size: list[float]
    prob: list[float]
    then: list[float] | None = None
    state: list[int] | None = None

    def request(self) -> Request:
        fields = {f".{name}": value for name, value in asdict(self).items() if value is not None}
        return "rbinom", fields

    def __str__(self) -> str:
        """Write the draws as a call in R, which is also their key in the golden file."""
        size = ", ".join(map(str, self.size))
        prob = ", ".join(map(str, self.prob))
        call = f"rbinom({self.count}, c({size}), c({prob}))"
        if self.state:
            digest = hashlib.sha256(str(self.state).encode()).hexdigest()
            return f"{call}  # from chosen uniforms {digest[:8]}"
        nested = f"  # each followed by a draw from it at {self.then}" if self.then else ""
        return f"set.seed({self.seed}); {call}{nested}"


def _untempered(word: int) -> int:
    """Find the word of the Mersenne Twister's state that it puts out as ``word``.

    This undoes the four steps of tempering, from the last. A negative shift is to the right.
    """
    for shift, mask in ((-18, 2**32 - 1), (15, 0xEFC60000), (7, 0x9D2C5680), (-11, 2**32 - 1)):
        output = word
        for _ in range(5):  # each pass recovers at least 7 more of the 32 bits
            shifted = word << shift if shift > 0 else word >> -shift
            word = output ^ (shifted & mask)
    return word


def _probing() -> list[Draws]:
    """Make draws from uniforms that were chosen to lie on either side of the sampler's decisions.

    Each probe is drawn on whole arrays, and one at a time between draws that spend no uniform.
    """
    samples = []
    for probe in json.loads(PROBES.read_text(encoding="utf-8"))["probes"]:
        skipped = [1]
        filler = range(2**30, 2**32, 2**22)  # arbitrary words, to make up a whole state
        words = [*skipped, *probe["words"], *filler][:STATE_WORDS]
        position = len(skipped)  # of the next word to be used, which is the probe's first
        state = [position, *map(_untempered, words)]
        size, prob = probe["size"], probe["prob"]
        samples.append(Draws(seed=0, count=700, size=[size], prob=[prob], state=state))
        samples.append(Draws(seed=0, count=1400, size=[size, 0], prob=[prob, 0.5], state=state))
    return samples


# Pairs of size and prob: for each of R's two algorithms, their boundary, and neither.
_INVERSION = [(1, 0.5), (8, 0.55), (25, 0.75), (59, 0.5), (1000, 0.999), (5e7, 4e-7)]
_BOUNDARY = [
    (60, 0.5),
    (61, 0.5),
    (100, 0.3),
    (100, 0.7),
    (100, 0.2999),
    (3000, 0.01),
    (2999, 0.01),
]
_BTPE = [(200, 0.45), (300, 0.5), (800, 0.55), (5000, 0.02), (100000, 0.2), (5e7, 0.5)]
_CERTAIN = [(0, 0.5), (9, 0.0), (9, 1.0), (2.5, 0.5), (9, 1.5)]
_RANDOM = [*_INVERSION, *_BOUNDARY, *_BTPE]
_ALL = [*_RANDOM, *_CERTAIN]

SAMPLES = [
    # Whole arrays, with extra draws where the Stirling corrections decide most often.
    *(Draws(seed, 40_000, [n], [p]) for seed, (n, p) in enumerate(_RANDOM, start=-5)),
    Draws(2**31 - 1, 400_000, [190], [0.5]),
    # One draw at a time.
    Draws(1, 10_000 * len(_ALL), [n for n, _ in _ALL], [p for _, p in _ALL]),
    Draws(2, 200_000, [190, 260], [0.5, 0.4]),
    Draws(3, 60_000, [25, 120, 900], [0.75, 0.5, 0.3], [0.9, 0.5, 1.0]),
    *(Draws(4, 9, [n], [p]) for n, p in [*_CERTAIN, (-3, 0.5), (9, -0.5)]),
    *_probing(),
]


def _digest(text: str) -> dict[str, object]:
    """Stand for many draws by their number, the first few, and a hash of them all."""
    words = text.split()
    return {
        "count": len(words),
        "first": " ".join(words[:8]),
        "sha256": hashlib.sha256(text.encode()).hexdigest(),
    }


def condense(reply: Reply) -> Reply:
    """Replace the draws in R's reply by their digest, which is how they are stored."""
    return {**_digest(reply["draws"]), "stream": reply["stream"]}


def _draw(stream: RStream | NumpyStream, sample: Draws) -> Floats:
    """Make the draws in the port, and give them in the order in which R makes them.

    The stream gives a column for each round of the parameters, and R goes round by round.
    """
    size, prob = np.array(sample.size, float), np.array(sample.prob)
    rounds = sample.count // size.size
    if sample.then is None:
        return stream.rbinom_cycle(rounds, size, prob).T.ravel()
    sizes = size[:, None].repeat(rounds, axis=1)
    return np.array(stream.rbinom_nested(sizes, prob, np.array(sample.then))).T.ravel()


def _text(draws: Floats) -> str:
    """Write draws as the R driver writes them."""
    return " ".join("NA" if math.isnan(draw) else str(int(draw)) for draw in draws.tolist())


def check_sampler(sample: Draws, reply: Reply) -> Check:
    """Require that every draw is R's, and so is the state of the stream afterwards.

    Draws that need no random number must also come out the same on NumPy's generator.
    """
    stream = RStream(sample.seed)
    if sample.state:
        set_state(stream, sample.state)
    binomial.sampler.cache_clear()  # a sampler takes other paths while it is new
    text = _text(_draw(stream, sample))
    ours = _digest(text)
    check = Check("sampler", "rbinom", (str(sample),), draws=reply["count"])
    if ours["sha256"] != reply["sha256"]:
        check.problems.append(
            f"the draws differ. R's begin {reply['first']}, the port's {ours['first']}"
        )
    # A reply's "stream" is the three uniforms that follow the draws.
    untouched_stream = as_r_text(RStream(sample.seed).runif(3))
    r_spent_no_uniform = reply["stream"] == untouched_stream
    if r_spent_no_uniform and _text(_draw(NumpyStream(np.random.default_rng(0)), sample)) != text:
        check.problems.append("NumPy's generator gives another outcome where there is no chance")
    compare_stream(check, stream, reply["stream"])
    return check
