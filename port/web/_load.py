"""How much work may run at once. What is left of the server's threads serves the other pages."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager

LONG, QUICK, SPARE = 3, 8, 5  # requests
THREADS = LONG + QUICK + SPARE


class BusyError(Exception):
    def __str__(self) -> str:
        return (
            "salmon-port is busy with other calculations, so this one was not started. Your inputs "
            "are still here: try again when one of the others has finished."
        )


class Room:
    """Places for work that may be long, and others for work that is quick."""

    def __init__(self) -> None:
        self._places = {True: threading.Semaphore(LONG), False: threading.Semaphore(QUICK)}

    @contextmanager
    def place(self, may_be_long: bool) -> Iterator[None]:
        """A request never waits for a place, since it would hold a thread while it did."""
        places = self._places[may_be_long]
        if not places.acquire(blocking=False):
            raise BusyError
        try:
            yield
        finally:
            places.release()


ROOM = Room()
