"""Simulated carcass surveys, drawn in the script's order."""

import numpy as np

from port.rlang.random import Stream
from port.rlang.vectors import Floats


def draw(
    stream: Stream,
    Nsims: int,
    Nnos: Floats,
    Nhos: Floats,
    theta: Floats,
    lambda_: Floats,
    pcwt: Floats,
) -> tuple[Floats, Floats, Floats]:
    """``Emtot``, ``Eu`` and ``Emcwt``, with one column per replicate and one row per hatchery."""
    Ehatchsampled = np.empty((Nhos.size, Nsims))
    for jj in range(Nhos.size):
        Ehatchsampled[jj] = stream.rbinom(Nsims, size=Nhos.item(jj), prob=theta.item())
    Enatsampled = stream.rbinom(Nsims, size=Nnos.item(), prob=theta.item())
    Em, Emcwt = stream.rbinom_nested(Ehatchsampled, lambda_, pcwt)
    Emtot = Em.sum(axis=0)
    Eu = Ehatchsampled.sum(axis=0) - Emtot + Enatsampled
    return Emtot, Eu, Emcwt
