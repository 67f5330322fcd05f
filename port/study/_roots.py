"""Root finding for monotone equations.

`scipy.optimize` would double the start-up time of a command, and the supported versions solve one
equation at a time where simulations need a hundred thousand.
"""

from collections.abc import Callable

import numpy as np

from port.rlang.vectors import Floats


def newton(
    equation: Callable[[Floats], tuple[Floats, Floats]], low: Floats, high: Floats, start: Floats
) -> Floats:
    """Roots of increasing functions, which ``equation`` evaluates with their slopes.

    A Newton step that leaves the bracket or is slow to shrink gives way to bisection.
    """
    x, done = start, np.zeros(start.shape, dtype=bool)
    previous = step = np.full(start.shape, np.inf)
    for _ in range(500):
        value, slope = equation(x)
        low, high = np.where(value < 0, x, low), np.where(value > 0, x, high)
        with np.errstate(all="ignore"):
            proposal = np.where(value == 0, x, x - value / slope)
        good = (proposal >= low) & (proposal <= high) & (np.abs(proposal - x) <= previous / 2)
        proposal = np.where(done, x, np.where(good, proposal, (low + high) / 2))
        previous, step = step, np.abs(proposal - x)
        # Convergence is quadratic, so after a small Newton step the error is far smaller still.
        done |= step <= np.where(good, 1e-9, 1e-15) * (1 + np.abs(x))
        x = proposal
        if done.all():
            return x
    raise ArithmeticError("a bracketed root was not found; please report this as a bug")


def threshold(reached: Callable[[float], bool], fails: float, holds: float) -> float:
    """The point nearest ``fails`` at which ``reached`` holds, by bisection to 13 digits."""
    while abs(holds - fails) > 1e-13 * abs(holds):
        middle = (fails + holds) / 2
        if reached(middle):
            holds = middle
        else:
            fails = middle
    return holds
