"""Compare the binomial sampler alone with R's ``rbinom``, draw for draw."""

from __future__ import annotations

import hashlib
from dataclasses import asdict, dataclass

import numpy as np

from port.rlang.stream import RStream
from port.rlang.vectors import Floats
from r_reference.backend import Reply, Request
from r_reference.checks import Check
from r_reference.tiers.calls import compare_stream


@dataclass(frozen=True)
class Draws:
    """``count`` draws that cycle through the parameters. With ``then``, each has a nested draw."""

    seed: int
    count: int
    size: list[float]
    prob: list[float]
    then: list[float] | None = None

    def request(self) -> Request:
        return "rbinom", {f".{name}": x for name, x in asdict(self).items() if x is not None}

    def __str__(self) -> str:
        size, prob = (", ".join(map(str, x)) for x in (self.size, self.prob))
        nested = f"  # each followed by a draw from it at {self.then}" if self.then else ""
        return f"set.seed({self.seed}); rbinom({self.count}, c({size}), c({prob})){nested}"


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
_ALL = [*_INVERSION, *_BOUNDARY, *_BTPE, *_CERTAIN]

SAMPLES = [
    # Whole arrays, with extra draws where the Stirling corrections decide most often.
    *(Draws(seed, 40_000, [n], [p]) for seed, (n, p) in enumerate(_ALL[: -len(_CERTAIN)], -5)),
    Draws(2**31 - 1, 400_000, [190], [0.5]),
    # One draw at a time.
    Draws(1, 10_000 * len(_ALL), [n for n, _ in _ALL], [p for _, p in _ALL]),
    Draws(2, 200_000, [190, 260], [0.5, 0.4]),
    Draws(3, 60_000, [25, 120, 900], [0.75, 0.5, 0.3], [0.9, 0.5, 1.0]),
]


def _digest(text: str) -> dict[str, object]:
    words = text.split()
    return {
        "count": len(words),
        "first": " ".join(words[:8]),
        "sha256": hashlib.sha256(text.encode()).hexdigest(),
    }


def condense(reply: Reply) -> Reply:
    """R's reply with a digest in place of the draws, which is how it is stored."""
    return {**_digest(reply["draws"]), "stream": reply["stream"]}


def _draw(stream: RStream, sample: Draws) -> Floats:
    size, prob = np.array(sample.size, float), np.array(sample.prob)
    rounds = sample.count // size.size
    if sample.then is None:
        return stream.rbinom_cycle(rounds, size, prob).T.ravel()
    sizes = size[:, None].repeat(rounds, axis=1)
    return np.array(stream.rbinom_nested(sizes, prob, np.array(sample.then))).T.ravel()


def check_sampler(sample: Draws, reply: Reply) -> Check:
    """Every draw must be R's, and so must the state afterwards."""
    stream = RStream(sample.seed)
    text = " ".join("NA" if x != x else str(int(x)) for x in _draw(stream, sample).tolist())
    check, ours = Check("sampler", "rbinom", (str(sample),)), _digest(text)
    check.details["draws"] = reply["count"]
    if ours["sha256"] != reply["sha256"]:
        check.problems.append(
            f"the draws differ. R's begin {reply['first']}, the port's {ours['first']}"
        )
    compare_stream(check, stream, reply["stream"])
    return check
