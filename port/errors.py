"""The errors and the warning that users can meet."""


class PortError(ValueError):
    """Base of every error about a user's input."""

    notes: tuple[str, ...] = ()  # what was noticed before it, where a command gathers that


class RError(PortError):
    """The R script stops on this call, or the port refuses it as PARITY.md lists."""


class LimitError(PortError):
    """A request is past one of the stated size limits."""


class InputError(PortError):
    """An argument is of the wrong kind or out of range."""


class UnreachableError(PortError):
    """No design meets the target. ``best`` is the best power or CV on offer, if there is one."""

    result: object = None  # a result whose figure shows why, if there is one

    def __init__(self, message: str, best: float | None = None) -> None:
        super().__init__(message)
        self.best = best


class UnestimableError(PortError):
    """The sample is valid but holds no information on the quantity asked for."""

    ci: tuple[float, float] | None = None  # an interval, where the sample bounds it all the same


class TableError(PortError):
    """A file cannot be read or written as asked."""


class PortWarning(UserWarning):
    """A result is missing, infinite or not to be trusted, or part of a file was left out."""
